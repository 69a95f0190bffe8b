//! The map file from which road times, addresses and the street map come.

use egui::Ui;
use egui_phosphor::regular as icon;

use super::Action;
use super::dialog::{button, failure, progress};
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::theme::{GAP, palette};
use crate::app::widgets::{self, Look};
use crate::region::WHERE_FROM;
use crate::wording::{count, counted};

/// The button that chooses a map, or how far that has got. The import shows it too.
pub fn controls(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    ui.horizontal(|ui| match (desk.region.progress(), &desk.region.ready) {
        (Some(done), _) => {
            button(ui, desk, out, Look::Plain, Action::StopRegion);
            progress(ui, (done.share * 100.0) as usize, 100, done.stage.words().into());
        }
        (None, None) => button(ui, desk, out, Look::Primary, Action::ChooseRegion),
        (None, Some(_)) => {
            [Action::ChooseRegion, Action::ForgetRegion]
                .into_iter()
                .for_each(|it| button(ui, desk, out, Look::Plain, it));
        }
    });
    desk.region.error.iter().for_each(|error| failure(ui, error));
}

pub fn show(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    let (colors, file) = (palette(ui), desk.settings.region.as_ref());
    if let Some(region) = &desk.region.ready {
        let name = file.and_then(|file| file.file_name()).unwrap_or_default().to_string_lossy();
        let (km, houses) = (count(region.roads.km() as usize), counted(region.addresses.houses(), "house number"));
        let words = format!("{name} is in use, with {km} km of roads and {houses}.");
        widgets::callout(ui, (colors.good, colors.good_wash), icon::CHECK_CIRCLE, &words);
    }
    ui.add_space(GAP / 2.0);
    ui.label(
        "One map file gives Runsheet your region’s road times, addresses and streets. Nothing leaves this computer.",
    );
    widgets::muted(
        ui,
        format!("{WHERE_FROM} Choose the file here, or drop it on the window. A newer one replaces it."),
    );
    ui.add_space(GAP);
    controls(ui, desk, out);
    if desk.is_sample() && desk.region.ready.is_some() {
        next_step(ui, desk, out);
    }
    if let Some(file) = file.filter(|_| desk.region.ready.is_some()) {
        widgets::section(ui, "Speeds");
        widgets::muted(ui, "The speed on each kind of road, and the time for turns and signals, are in a text file.");
        ui.horizontal(|ui| {
            button(ui, desk, out, Look::Plain, Action::EditSpeeds);
            button(ui, desk, out, Look::Plain, Action::UseRegion(file.clone()));
        });
    }
}

/// The sample is of another town, so it shows nothing of the map.
fn next_step(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    widgets::section(ui, "Next");
    widgets::muted(ui, "Bring in your bookings, and their addresses are found on this map.");
    let mut chosen = Output::default();
    ui.horizontal(|ui| {
        widgets::command(ui, desk, &mut chosen, Look::Primary, Command::Import(crate::app::import::Action::Choose))
    });
    out.commands.extend(chosen.commands.into_iter().flat_map(|command| [Command::Places(Action::Close), command]));
}
