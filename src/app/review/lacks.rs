//! The unassigned rides by what they lack, and the cheapest remedies for all of them together.

use egui::{Context, RichText, ScrollArea, Ui};
use egui_phosphor::regular as icon;

use super::table::Column::{Number, Text};
use super::table::{Row, Table};
use super::{Action, parts};
use crate::advice::report::Report;
use crate::advice::{MOST_RIDES, Package, package};
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::theme::{self, BODY, palette};
use crate::app::widgets::{self, Look};
use crate::task::Task;
use crate::wording::{count, counted};

/// The search for a package, for one version of the day.
#[derive(Default)]
pub struct Search {
    version: Option<u64>,
    task: Option<Task<Option<Package>>>,
    found: Option<Package>,
}

impl Search {
    pub fn found(&self, desk: &Desk) -> Option<&Package> {
        self.found.as_ref().filter(|_| self.version == Some(desk.document.version()))
    }
}

impl Desk {
    pub(super) fn poll_package(&mut self, ctx: &Context, is_wanted: bool) {
        let (search, version) = (&mut self.review.search, Some(self.document.version()));
        if search.version != version {
            search.task.take().iter().for_each(Task::cancel);
            (search.version, search.found) = (None, None);
        }
        if let Some(found) = search.task.as_ref().and_then(Task::poll) {
            (search.task, search.found) = (None, found.ok().flatten());
        }
        if is_wanted && search.version.is_none() {
            let (problem, roster) = (self.document.problem().clone(), self.document.roster().clone());
            (search.version, search.task) =
                (version, Some(Task::spawn(ctx, move |stop| package(&problem, &roster, stop))));
        }
    }

    pub(super) fn take_package(&mut self) {
        let Some(found) = self.review.search.found(self) else { return };
        let (label, cured) = (format!("Serve {} more", counted(found.served, "ride")), found.day.clone());
        let done = format!("Served {} more. The remedies hold for this day only", counted(found.served, "ride"));
        self.edit(label, done, |day| {
            (day.rides, day.drivers, day.cars, day.contractors, day.plan) =
                (cured.rides, cured.drivers, cured.cars, cured.contractors, cured.plan);
        });
    }
}

pub fn show(ui: &mut Ui, desk: &Desk, report: &Report, out: &mut Output) {
    if report.bumped.is_empty() {
        return parts::empty(ui, &super::approval::all_served(desk));
    }
    let (left, right) = parts::beside(ui.max_rect(), ui.max_rect().width() - 420.0);
    parts::card(ui, left, "What the unassigned rides lack", |ui| {
        let columns = [Text("They lack", 5.0), Number("Rides", 0.9), Text("Which, and when", 5.0)];
        Table { desk, out, if_empty: "" }.show(ui, &report.lacks(), columns, |(lack, rides)| {
            let time = |when: Option<_>| when.map(|when| parts::time(desk, when)).unwrap_or_default();
            let which: Vec<String> =
                rides.iter().take(30).map(|it| format!("{} {}", it.ride, time(it.pickup.or(it.arrive_by)))).collect();
            let cells = [(*lack).into(), count(rides.len()), which.join(", ")];
            Row { cells, title: (*lack).into(), rides: rides.iter().map(|it| it.ride.clone()).collect() }
        });
    });
    parts::card(ui, right, "The cheapest way found to serve them", |ui| {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| remedies(ui, desk, report, out));
    });
}

fn remedies(ui: &mut Ui, desk: &Desk, report: &Report, out: &mut Output) {
    let (colors, search) = (palette(ui), &desk.review.search);
    let Some(found) = search.found(desk) else {
        let words = match search.task {
            _ if desk.live().is_some() => "On a live day, select a ride in Dispatch for its remedies.".into(),
            _ if desk.is_solving() => "Remedies are tried once the solve has ended.".into(),
            _ if report.bumped.len() > MOST_RIDES => {
                format!("Remedies are tried for up to {MOST_RIDES} rides. Solve, or add drivers, first.")
            }
            Some(_) => "Trying remedies…".into(),
            None => "None could be worked out.".into(),
        };
        return widgets::muted(ui, words);
    };
    for step in &found.steps {
        ui.add(egui::Label::new(format!("{}  {step}", icon::WRENCH)).wrap());
    }
    if found.steps.is_empty() && found.served > 0 {
        widgets::muted(ui, "No remedy is needed: there is room for them.");
    }
    ui.separator();
    widgets::fact(ui, "Rides served", format!("{} of {}", count(found.served), count(found.served + found.left.len())));
    widgets::fact(ui, "Money paid", RichText::new(desk.format().change(found.paid_change)).font(theme::strong(BODY)));
    if !found.left.is_empty() {
        widgets::callout(
            ui,
            (colors.warn, colors.warn_wash),
            icon::WARNING,
            &format!("Nothing helps {}.", found.left.join(", ")),
        );
    }
    widgets::muted(
        ui,
        "A passenger is asked to give way only where nothing else helps. Remedies hold for this day only.",
    );
    widgets::command(ui, desk, out, Look::Primary, Command::Review(Action::TakePackage));
}
