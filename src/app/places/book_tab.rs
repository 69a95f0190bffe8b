//! The address book's entries.

use egui::{Align, Label, Layout, ScrollArea, Ui};

use super::Action;
use super::dialog::{ROW, button, failure, field};
use crate::app::command::Output;
use crate::app::desk::Desk;
use crate::app::theme::GAP;
use crate::app::widgets::{self, Look};
use crate::travel::position;
use crate::wording::{counted, sentence};

pub fn show(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    let state = &desk.places.book;
    let book = match &state.loaded {
        Some(Ok(book)) => book,
        Some(Err(error)) => return failure(ui, &sentence(error)),
        None => return widgets::muted(ui, "Reading the address book…"),
    };
    ui.horizontal(|ui| {
        let label = ui.label("Find");
        ui.add(field(&mut state.filter.borrow_mut()).desired_width(260.0)).labelled_by(label.id);
        widgets::muted(ui, counted(book.places().len(), "place"));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            button(ui, desk, out, Look::Plain, Action::RememberDay)
        });
    });
    ui.add_space(GAP);
    if book.places().len() == 0 {
        return widgets::muted(ui, "Places that you import, look up or pin are kept here, so later days know them.");
    }
    let found: Vec<_> = book.containing(&state.filter.borrow()).collect();
    ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW, found.len(), |ui, rows| {
        for place in &found[rows] {
            let size = egui::vec2(ui.available_width(), ROW);
            ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
                button(ui, desk, out, Look::Plain, Action::Forget(place.label().into()));
                position(place).iter().for_each(|[lat, lon]| widgets::muted(ui, format!("{lat:.5}, {lon:.5}")));
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(Label::new(place.label()).truncate()));
            });
        }
    });
}
