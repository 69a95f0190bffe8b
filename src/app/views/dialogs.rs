//! Questions and messages that hold the window.

use egui::{Align, Frame, Id, Layout, Modal, ScrollArea, Ui};

use super::inspector;
use crate::app::arrange::Action;
use crate::app::command::{Command, Output};
use crate::app::desk::{Desk, Dialog};
use crate::app::dispatch::panels;
use crate::app::keys::KEYS;
use crate::app::review;
use crate::app::theme::GAP;
use crate::app::widgets::{self, Look};

const MOUSE: [(&str, &str); 10] = [
    ("Move a ride", "Drag it to a row or the tray"),
    ("Lock, swap or unassign", "Right-click"),
    ("Select several", "Ctrl+click, or Shift+arrows"),
    ("Select a driver", "Click, or the up and down arrows"),
    ("Select a ride", "Click, or the left and right arrows"),
    ("Pin a shift’s start or end", "Drag that end"),
    ("Select hours", "Drag along the ruler"),
    ("Pan the chart", "Drag its background"),
    ("Scroll through time", "Shift+wheel"),
    ("Zoom at the pointer", "Ctrl+wheel"),
];

pub fn show(ui: &Ui, desk: &Desk, out: &mut Output) {
    let Some(dialog) = &desk.dialog else { return };
    let tallest = ui.ctx().content_rect().height() - 200.0;
    let modal = Modal::new(Id::new("dialog")).frame(Frame::popup(ui.style()).inner_margin(20).corner_radius(10));
    let response = modal.show(ui.ctx(), |ui| {
        if let Dialog::Arrange(asked) = dialog {
            ui.set_width(480.0);
            return asked.1.borrow_mut().show(ui, desk, &asked.0, out);
        }
        ui.set_width(
            if matches!(dialog, Dialog::Message { .. } | Dialog::Weights(_) | Dialog::Steadied(_) | Dialog::Welcome) {
                560.0
            } else {
                420.0
            },
        );
        ScrollArea::vertical()
            .max_height(tallest)
            .min_scrolled_height(tallest)
            .show(ui, |ui| body(ui, desk, dialog, out));
        ui.add_space(2.0 * GAP);
        ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), |ui| answers(ui, desk, dialog, out)));
    });
    if response.should_close() {
        out.push(Command::Cancel);
    }
}

fn body(ui: &mut Ui, desk: &Desk, dialog: &Dialog, out: &mut Output) {
    match dialog {
        Dialog::Unsaved { .. } => {
            widgets::title(ui, format!("Save the changes to {}?", desk.document.title()));
            widgets::muted(ui, "They will be lost otherwise.");
        }
        Dialog::Message { title, body } => {
            widgets::title(ui, title);
            ui.add(egui::Label::new(body).selectable(true).wrap());
        }
        Dialog::Confirm { title, body, .. } => {
            widgets::title(ui, *title);
            widgets::muted(ui, *body);
        }
        Dialog::MakeRoom(offer) => {
            widgets::title(ui, format!("Make room for {} with {}?", desk.ride_id(offer.ride), desk.name_of(offer.to)));
            widgets::muted(ui, format!("As the shift stands: {}.", offer.reason));
            inspector::consequences(ui, desk, &[offer.ride], &offer.preview);
        }
        Dialog::Steadied(steadied) => crate::app::steadied::body(ui, desk, steadied),
        Dialog::Arrange(_) => {}
        Dialog::Welcome => crate::app::welcome::body(ui, desk, out),
        Dialog::Approve(typed) => review::approval::body(ui, desk, &mut typed.borrow_mut()),
        Dialog::Weights(weights) => review::weights::body(ui, desk, *weights, out),
        Dialog::Help => {
            widgets::title(ui, "Mouse and keys");
            widgets::section(ui, "Mouse");
            MOUSE.into_iter().for_each(|(action, how)| widgets::fact(ui, action, how));
            widgets::section(ui, "Keys");
            for same in KEYS.chunk_by(|a, b| a.0 == b.0) {
                let command = &same[0].0;
                let key = command.shortcut().map(|shortcut| ui.ctx().format_shortcut(&shortcut));
                widgets::fact(ui, &command.face(desk).1, key.unwrap_or_default());
            }
            widgets::section(ui, "Keys in Dispatch");
            panels::Chore::ALL.into_iter().for_each(|chore| widgets::fact(ui, chore.face().1, chore.key().name()));
        }
    }
}

/// Laid out from the right. Enter gives the first.
fn answers(ui: &mut Ui, desk: &Desk, dialog: &Dialog, out: &mut Output) {
    let commands: &[Command] = match dialog {
        Dialog::Unsaved { .. } => &[Command::SaveAndGoOn, Command::DiscardAndGoOn, Command::Cancel],
        Dialog::Confirm { then, .. } => &[then.clone(), Command::Cancel],
        Dialog::MakeRoom(_) => &[Command::AcceptOffer, Command::Arrange(Action::ForceInstead), Command::Cancel],
        Dialog::Weights(weights) => &[Command::Review(review::Action::SetWeights(*weights)), Command::Cancel],
        Dialog::Approve(_) => &[Command::Review(review::Action::Approve), Command::Cancel],
        Dialog::Steadied(it) if it.full_replan.is_some() => &[Command::Dismiss, Command::TakeFullReplan],
        Dialog::Steadied(_) | Dialog::Message { .. } | Dialog::Help | Dialog::Welcome | Dialog::Arrange(_) => {
            &[Command::Dismiss]
        }
    };
    let nothing_focused = ui.memory(|memory| memory.focused().is_none());
    if nothing_focused && ui.input(|input| input.key_pressed(egui::Key::Enter)) {
        out.push(commands[0].clone());
    }
    for (position, command) in commands.iter().enumerate() {
        widgets::command(ui, desk, out, if position == 0 { Look::Primary } else { Look::Plain }, command.clone());
    }
}
