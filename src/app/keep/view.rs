//! The read-only banner, and the offer to recover work.

use egui::{Align, Frame, Id, Label, Layout, Margin, Modal, Panel, RichText, Ui};
use egui_phosphor::regular as icon;

use super::Action;
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::theme::{self, BODY, GAP, PAD, palette};
use crate::app::widgets::{self, Look};

pub fn banner(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    let (watch, colors) = (desk.edition(), palette(ui));
    let Some(path) = watch.path.as_ref().filter(|_| !desk.link.can_write()) else { return };
    let words = match &watch.editor {
        Some(editor) => format!("This day is being edited by {editor}. What they save appears here."),
        None => "Nobody is editing this day any more.".into(),
    };
    let frame = Frame::new().fill(colors.accent_wash).inner_margin(Margin::symmetric(PAD, 6));
    Panel::top("read-only").frame(frame).show(ui, |ui| {
        ui.horizontal(|ui| {
            ui.set_height(26.0);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if watch.editor.is_none() {
                    widgets::command(ui, desk, out, Look::Primary, Command::EditHere(path.clone()));
                } else if Command::SaveAs.is_enabled(desk) {
                    widgets::command(ui, desk, out, Look::Plain, Command::SaveAs);
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    let title = RichText::new(format!("{}  Read-only", icon::EYE));
                    ui.label(title.font(theme::strong(BODY)).color(colors.accent));
                    ui.add(Label::new(words).truncate());
                });
            });
        });
    });
}

pub fn dialogs(ui: &Ui, desk: &Desk, out: &mut Output) {
    let Some(orphan) = desk.orphans.first().filter(|_| desk.dialog.is_none()) else { return };
    let modal = Modal::new(Id::new("recover")).frame(Frame::popup(ui.style()).inner_margin(20).corner_radius(10));
    let response = modal.show(ui.ctx(), |ui| {
        ui.set_width(460.0);
        widgets::title(ui, format!("Recover your changes to {}?", orphan.title));
        let at = orphan.at.to_zoned_datetime(jiff::tz::TimeZone::system()).strftime("%H:%M on %A %-d %B");
        widgets::muted(ui, format!("Runsheet ended before they were saved. The last is from {at}."));
        ui.add_space(2.0 * GAP);
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                widgets::command(ui, desk, out, Look::Primary, Command::Keep(Action::Recover));
                for answer in [Action::RecoverLater, Action::DiscardRecovered] {
                    widgets::command(ui, desk, out, Look::Plain, Command::Keep(answer));
                }
            })
        });
    });
    if response.should_close() {
        out.push(Command::Keep(Action::RecoverLater));
    }
}
