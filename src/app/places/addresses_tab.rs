//! The unknown addresses, and beside them the matches and the map for the chosen one.

use egui::{Button, CentralPanel, Frame, Key, Margin, Panel, RadioButton, RichText, ScrollArea, Ui, vec2};
use egui_phosphor::regular as icon;

use super::dialog::{ROW, button, failure, field, progress};
use super::lookup::can_search;
use super::pin::{Pin, Subject};
use super::{Action, Tab};
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::theme::{self, BODY, GAP, PAD, SMALL, palette};
use crate::app::widgets::{self, Look};
use crate::wording::count;

const MOST_SHOWN: usize = 5;

pub fn show(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    let (unknown, lookup, colors) = (desk.day().unknown_places(), &desk.places.lookup, palette(ui));
    if unknown.is_empty() {
        let words = "Every address in this day has its place. Those that an import does not know will wait here.";
        return widgets::callout(ui, (colors.good, colors.good_wash), icon::CHECK_CIRCLE, words);
    }
    ui.horizontal(|ui| {
        if let Some((done, total)) = lookup.progress() {
            button(ui, desk, out, Look::Plain, Action::StopLookUp);
            progress(ui, done, total, format!("Looked up {} of {}", count(done), count(total)));
        } else if !can_search(desk) {
            widgets::muted(ui, "Pin each address by hand, or have them found:");
            if ui.link("give Runsheet a map of your region.").clicked() {
                out.push(Command::Places(Action::Show(Tab::Region)));
            }
        } else {
            button(ui, desk, out, Look::Plain, Action::LookUp);
            widgets::muted(
                ui,
                format!("{} to place. Clear matches are taken, and the rest wait here.", count(unknown.len())),
            );
        }
    });
    lookup.error.iter().for_each(|error| failure(ui, error));
    ui.add_space(GAP);
    let frame = Frame::new().inner_margin(Margin { right: PAD, ..Margin::ZERO });
    Panel::left("unknown").frame(frame).resizable(false).exact_size(290.0).show(ui, |ui| {
        ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW, unknown.len(), |ui, rows| {
            unknown[rows].iter().for_each(|address| row(ui, desk, out, address));
        });
    });
    CentralPanel::no_frame().frame(Frame::new().inner_margin(Margin { left: PAD, ..Margin::ZERO })).show(ui, |ui| {
        desk.places.pin.borrow_mut().iter_mut().for_each(|pin| decision(ui, desk, out, pin));
    });
}

fn row(ui: &mut Ui, desk: &Desk, out: &mut Output, address: &str) {
    let chosen = desk.places.pin.borrow().iter().any(|pin| pin.subject.is_address(address));
    let state = match desk.places.lookup.doubts.get(address) {
        Some(doubt) if doubt.candidates.is_empty() => "not found",
        Some(_) => "decide",
        None => "",
    };
    let state = RichText::new(state).size(SMALL).color(palette(ui).warn);
    let row =
        Button::selectable(chosen, address).right_text(state).truncate().min_size(vec2(ui.available_width(), ROW));
    let response = ui.add(row);
    widgets::name(&response, || address.into());
    if response.clicked() && !chosen {
        out.push(Command::Places(Action::Pin(address.into())));
    }
}

fn decision(ui: &mut Ui, desk: &Desk, out: &mut Output, pin: &mut Pin) {
    let Subject::Address(address) = &pin.subject else { return };
    let doubt = desk.places.lookup.doubts.get(address);
    let heading = ui.add(egui::Label::new(RichText::new(address).font(theme::strong(BODY))).truncate());
    if can_search(desk) {
        ui.horizontal(|ui| {
            let field = field(&mut pin.words).desired_width(ui.available_width() - 100.0);
            let entered =
                ui.add(field).labelled_by(heading.id).lost_focus() && ui.input(|it| it.key_pressed(Key::Enter));
            if entered && Action::Search.is_enabled(desk) {
                out.push(Command::Places(Action::Search));
            }
            button(ui, desk, out, Look::Plain, Action::Search);
        });
    }
    let candidates = doubt.map_or(&[][..], |doubt| &doubt.candidates[..doubt.candidates.len().min(MOST_SHOWN)]);
    let hint = if candidates.is_empty() { "Click the map where it is." } else { "Choose one, or click the map." };
    widgets::muted(ui, format!("{} {hint}", doubt.map_or("", |doubt| &doubt.why)).trim_start());
    ui.scope(|ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
        (ui.spacing_mut().item_spacing.y, ui.spacing_mut().interact_size.y) = (0.0, 20.0);
        for (candidate, number) in candidates.iter().zip(1..) {
            if ui
                .add(RadioButton::new(pin.at == Some(candidate.at), format!("{number}. {}", candidate.label)))
                .clicked()
            {
                pin.offer(std::slice::from_ref(candidate));
            }
        }
    });
    pin.map(ui, desk, candidates);
}
