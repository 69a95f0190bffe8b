//! The panel on the right: the move in hand, or else the selection, or else the day.

mod day;
mod driver;
mod moving;
mod ride;

use egui::{Frame, ScrollArea, Ui};

pub use driver::tip as driver_tip;
pub use moving::consequences;
pub use ride::{handle as handle_ride, tip as ride_tip};

use crate::app::arrange::panel;
use crate::app::command::{Command, Output};
use crate::app::desk::{Desk, Focus};
use crate::app::theme::{GAP, PAD};
use crate::app::widgets::{self, Look};
use crate::app::{dispatch, review, share};

pub fn show(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    let subject = format!("{:?} {}", desk.selection, desk.drag.is_some());
    ScrollArea::vertical().id_salt(subject).auto_shrink(false).show(ui, |ui| {
        Frame::new().inner_margin(PAD + 2).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 4.0;
            share::view::onlookers(ui, desk);
            match (&desk.drag, desk.selection) {
                (Some(drag), _) => moving::show(ui, desk, drag),
                (None, _) if desk.selected().len() > 1 => panel::group(ui, desk, out),
                (None, Some(Focus::Ride(ride))) => ride::show(ui, desk, out, ride),
                (None, Some(Focus::Driver(driver))) => driver::show(ui, desk, out, driver),
                (None, None) if desk.now().is_some() => dispatch::bar::summary(ui, desk, out),
                (None, None) => day::show(ui, desk, out),
            }
            if desk.drag.is_none() && desk.selected().len() == 1 {
                ui.add_space(GAP);
                widgets::command(ui, desk, out, Look::Plain, Command::Review(review::Action::HistoryOfSelection));
                share::view::link_of_selection(ui, desk, out);
            }
        });
    });
}
