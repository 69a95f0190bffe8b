//! Backups, and erasing passengers' details.

use egui::{ScrollArea, TextEdit, Ui, vec2};
use jiff::Span;

use super::Action;
use super::glance::Glance;
use super::view::{View, button};
use crate::app::command::Output;
use crate::app::desk::Desk;
use crate::app::theme::GAP;
use crate::app::widgets::{self, Look};
use crate::office::erase::Whom;

pub fn show(ui: &mut Ui, view: &mut View, desk: &Desk, glance: &Glance, out: &mut Output) {
    widgets::title(ui, "Erase passengers’ details");
    widgets::muted(
        ui,
        "Their rides stay, with no name, phone, flight, notes or address, so that hours and costs still add up.",
    );
    ui.horizontal(|ui| {
        let field =
            TextEdit::singleline(&mut view.to_erase).hint_text("A whole name, or a phone").margin(vec2(7.0, 5.0));
        let response = ui.add(field.desired_width(220.0));
        ui.ctx().accesskit_node_builder(response.id, |node| node.set_label("Passenger to erase"));
        button(ui, desk, out, Look::Plain, Action::AskToErase(Whom::Passenger(view.to_erase.trim().into())));
    });
    ui.horizontal(|ui| {
        ui.set_height(28.0);
        let before = view.erase_before.get_or_insert_with(|| glance.today.saturating_sub(Span::new().years(1)));
        widgets::muted(ui, "Everybody before");
        view.dates.show(ui, "First date that is kept", *before, before);
        button(ui, desk, out, Look::Plain, Action::AskToErase(Whom::Before(*before)));
    });
    ui.add_space(3.0 * GAP);
    widgets::title(ui, "Backups");
    widgets::muted(
        ui,
        "One is made on each day of use, and the last 14 are kept, in a folder beside the office. Copy that to another disk now and then.",
    );
    button(ui, desk, out, Look::Plain, Action::BackUp);
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        for backup in &glance.backups {
            ui.horizontal(|ui| {
                button(ui, desk, out, Look::Plain, Action::AskToRestore(backup.clone()));
                ui.label(backup.file_stem().unwrap_or_default().to_string_lossy())
                    .on_hover_text(backup.display().to_string());
            });
        }
    });
}
