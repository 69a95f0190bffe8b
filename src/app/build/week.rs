//! The fields that count only in an office: a driver's week, and days away.

use egui::Ui;

use super::fields::rows;
use super::form::Form;
use crate::app::widgets::{muted, section};
use crate::day::{Away, Driver, WorkDay};

const WEEKDAYS: [&str; 7] = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

pub fn driver(form: &mut Form, ui: &mut Ui, driver: &mut Driver) {
    section(ui, "Over the week");
    muted(ui, "The hours above hold for this date only. All else holds for every date that is not live yet.");
    rows!(form, ui, driver;
        min_rest_h: "Rest between shifts, h", "none";
        max_week_h: "Most hours a week", "no limit";
        max_days_in_row: "Most days in a row", "no limit";
        week_overtime_after_h: "Overtime after, h a week", "never";
        contracted_h: "Contracted, h a week", "none";
    );
    let mut has_pattern = !driver.pattern.is_empty();
    form.flag(ui, "Weekly pattern", "Not every day alike", &mut has_pattern);
    if has_pattern == driver.pattern.is_empty() {
        let days = (1..=5).filter(|_| has_pattern);
        driver.pattern = days.map(|weekday| WorkDay { weekday, ..WorkDay::default() }).collect();
    }
    if has_pattern {
        let day = |(weekday, name): (u32, &str)| {
            let mut day = driver.pattern.iter().find(|day| day.weekday == weekday).cloned();
            form.field(ui, &format!("pattern.{name}"), name, "off", &mut day);
            Some(WorkDay { weekday, ..day? })
        };
        let typed: Vec<_> = (1..).zip(WEEKDAYS).filter_map(day).collect();
        // With no day left it would mean every day.
        driver.pattern = if typed.is_empty() { std::mem::take(&mut driver.pattern) } else { typed };
    }
    if driver.called_in || form.day.allowed_to_driver(&driver.id).is_some_and(|allowed| allowed.may_be_called) {
        form.flag(ui, "Called in", "Works on this day off", &mut driver.called_in);
    }
    section(ui, "Leave and sickness");
    away(form, ui, &mut driver.away, "leave");
}

pub fn away(form: &mut Form, ui: &mut Ui, all: &mut Vec<Away>, usual_cause: &str) {
    let new = Away { from: form.calendar.date, until: form.calendar.date, why: String::new() };
    form.parts(
        ui,
        ("away", "time away"),
        all,
        || new,
        |form, ui, _, away| {
            rows!(form, ui, away; from: "First day", ""; until: "Last day", ""; why: "Why", usual_cause;);
        },
    );
}
