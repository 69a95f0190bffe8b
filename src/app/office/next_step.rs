//! What an office lacks before its days can be planned, and the button that mends it.

use egui::Ui;
use egui_phosphor::regular as icon;

use super::Action;
use super::glance::Glance;
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::import;
use crate::app::theme::{GAP, palette};
use crate::app::widgets::{self, Look};
use crate::office::{Stage, short_date};
use crate::wording::counted;

pub fn show(ui: &mut Ui, desk: &Desk, glance: &Glance, out: &mut Output) {
    let (date, fleet, import) = (glance.of.chosen, &glance.basis.fleet, Command::Import(import::Action::Choose));
    let is_plan = glance.calendar.get(&date).is_some_and(|day| day.state < Stage::Live);
    let waiting = glance.listings.iter().filter(|it| is_plan && it.needs_attention()).count();
    let (words, commands) = if waiting > 0 {
        let words = format!("{} of {} cannot be planned yet.", counted(waiting, "booking"), short_date(date));
        (words, vec![Command::Office(Action::Attend(date))])
    } else if glance.is_empty {
        ("Begin with a sheet of bookings, of any number of dates, or with New booking.".into(), vec![import])
    } else if glance.basis.lacks_fleet() {
        let lacks = if fleet.drivers.is_empty() { "drivers" } else { "cars" };
        (
            format!("The office has no {lacks} yet. Have some made up, import yours, or type them in under Bookings."),
            vec![Command::Office(Action::AddFleet), import],
        )
    } else {
        return;
    };
    let colors = palette(ui);
    widgets::callout(ui, (colors.accent, colors.accent_wash), icon::INFO, &words);
    ui.horizontal(|ui| commands.into_iter().for_each(|it| widgets::command(ui, desk, out, Look::Plain, it)));
    ui.add_space(GAP);
}
