//! What the first start offers.

use egui::Ui;

use super::command::{Command, Output};
use super::desk::Desk;
use super::theme::GAP;
use super::widgets::{self, Look};
use super::{build, import, places};
use crate::day::Sample;

pub fn body(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    let mut chosen = Output::default();
    widgets::title(ui, "Welcome to Runsheet");
    let own = [
        (
            "Plan from your own sheet",
            "Bookings in Excel, ODS or CSV. You can also drop the file on this window.",
            Look::Primary,
            Command::Import(import::Action::Choose),
        ),
        (
            "Keep every date in one office",
            "Bookings weeks ahead, standing orders, and drivers’ hours over the week, in one file.",
            Look::Plain,
            Command::Office(super::office::Action::ChooseNew),
        ),
        (
            "Give it your region’s roads and addresses",
            "From one free OpenStreetMap file, with no server and no network.",
            Look::Plain,
            Command::Places(places::Action::Show(places::Tab::Region)),
        ),
        (
            "Begin with an empty day",
            "Type in your cars, drivers and rides.",
            Look::Plain,
            Command::Build(build::Action::NewDay),
        ),
    ];
    for (heading, words, look, command) in own {
        widgets::section(ui, heading);
        widgets::muted(ui, words);
        widgets::command(ui, desk, &mut chosen, look, command);
        ui.add_space(GAP / 2.0);
    }
    widgets::section(ui, "Go on with what your firm has");
    ui.horizontal(|ui| {
        for command in [Command::Open, Command::Share(super::share::Action::AskToJoin)] {
            widgets::command(ui, desk, &mut chosen, Look::Plain, command);
        }
    });
    ui.add_space(GAP / 2.0);
    widgets::section(ui, "Look around a sample, with invented bookings");
    ui.horizontal_wrapped(|ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        Sample::ALL
            .into_iter()
            .for_each(|sample| widgets::command(ui, desk, &mut chosen, Look::Plain, Command::OpenSample(sample)));
    });
    out.commands.extend(chosen.commands.into_iter().flat_map(|command| [Command::Dismiss, command]));
}
