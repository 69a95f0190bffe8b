//! Where the day's travel times come from, and the places whose road times are in doubt.

use egui::{Align, Frame, Label, Layout, RichText, ScrollArea, Ui};
use egui_phosphor::regular as icon;

use super::dialog::{button, failure, progress};
use super::fetch::has_tables;
use super::pin::Subject;
use super::{Action, Tab};
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::theme::{GAP, RADIUS, palette};
use crate::app::widgets::{self, Look};
use crate::services::Suspect;
use crate::wording::{count, counted};

fn source(desk: &Desk) -> String {
    match desk.places.fetch.estimated {
        _ if !has_tables(desk.day()) => "Travel times are estimates, from straight-line distances.".into(),
        _ if !desk.day().travel.matrix.has_roads() => "Travel times are estimates, from the day’s distances.".into(),
        0 => "Travel times come from the day’s road table.".into(),
        some => {
            format!("Travel times come from the day’s road table, but are estimates for {}.", counted(some, "place"))
        }
    }
}

/// For the panel about the day.
pub fn summary(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    ui.add_space(GAP);
    widgets::muted(ui, source(desk));
    let (words, tab) = match desk.region.progress() {
        Some(done) => (format!("{}, {:.0}%…", done.stage.words(), 100.0 * done.share), Tab::Region),
        None if desk.places.fetch.is_running() => ("Fetching road times…".into(), Tab::Roads),
        None => ("Road times…".into(), Tab::Roads),
    };
    if ui.link(words).clicked() {
        out.push(Command::Places(Action::Show(tab)));
    }
}

pub fn show(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    let (fetch, colors) = (&desk.places.fetch, palette(ui));
    widgets::callout(ui, (colors.accent, colors.accent_wash), icon::INFO, &source(desk));
    ui.add_space(GAP / 2.0);
    ui.horizontal(|ui| {
        if let Some(done) = fetch.progress() {
            button(ui, desk, out, Look::Plain, Action::StopFetch);
            let words = match done.wanted {
                0 => "Working out the ways".into(),
                wanted => format!("Fetched {} of {}", count(done.fetched), counted(wanted, "way")),
            };
            return progress(ui, done.fetched, done.wanted, words);
        }
        if desk.region_for_roads().is_some() {
            button(ui, desk, out, Look::Primary, Action::FetchRoads);
        } else if desk.settings.servers.osrm.is_empty() {
            widgets::muted(ui, "For times along the roads,");
            if ui.link("give Runsheet a map of your region.").clicked() {
                out.push(Command::Places(Action::Show(Tab::Region)));
            }
        } else {
            button(ui, desk, out, Look::Primary, Action::FetchRoads);
            button(ui, desk, out, Look::Plain, Action::FetchAfresh);
        }
        if has_tables(desk.day()) {
            button(ui, desk, out, Look::Plain, Action::UseEstimates);
        }
    });
    match &fetch.outcome {
        Some(Ok(words)) => widgets::muted(ui, words),
        Some(Err(words)) => failure(ui, words),
        None => {}
    }
    if !fetch.suspects.is_empty() {
        widgets::section(ui, &format!("{} to check", counted(fetch.suspects.len(), "place")));
        let height = if desk.places.pin.borrow().is_some() { 96.0 } else { f32::INFINITY };
        ScrollArea::vertical().max_height(height).show(ui, |ui| {
            fetch.suspects.iter().for_each(|suspect| row(ui, desk, out, suspect));
        });
    }
    if let Some(pin) = desk.places.pin.borrow_mut().as_mut()
        && let Subject::Place(id) = &pin.subject
    {
        widgets::muted(ui, format!("Click the map where a car can stop for {id}."));
        pin.map(ui, desk, &[]);
    }
}

fn row(ui: &mut Ui, desk: &Desk, out: &mut Output, suspect: &Suspect) {
    let colors = palette(ui);
    Frame::new().fill(colors.warn_wash).corner_radius(RADIUS).inner_margin(8).show(ui, |ui| {
        ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
            button(ui, desk, out, Look::Plain, Action::Repin(suspect.place.id.clone()));
            if suspect.looks_swapped() {
                button(ui, desk, out, Look::Plain, Action::Unswap(suspect.place.id.clone()));
            }
            let words = Label::new(RichText::new(suspect.to_string()).color(colors.warn)).wrap();
            ui.with_layout(Layout::top_down(Align::Min), |ui| ui.add(words));
        });
    });
}
