//! What shows of the sharing: who else is there, a lost connection, the sign-in, and a new link or password.

use egui::{Button, Color32, Frame, Grid, Label, Panel, Rect, RichText, TextEdit, Ui, Vec2};
use egui_phosphor::regular as icon;

use super::{Action, Joining, Overview, Page, Secret, access, phones};
use crate::app::command::{Command, Output};
use crate::app::desk::{Desk, Focus};
use crate::app::handout::{answers, modal};
use crate::app::theme::{GAP, SMALL, palette};
use crate::app::widgets::{self, Look};
use crate::server::remote::is_local;
use crate::session::Presence;
use crate::store::access::Holder;

pub(super) const FIELD_MARGIN: Vec2 = Vec2::new(7.0, 5.0);
const OTHERS_NAMED: usize = 3;
const CODE_SIDE: f32 = 240.0;
/// The white border that a QR code needs, in its own squares.
const QUIET_ZONE: usize = 4;

pub(super) fn in_words(Presence { name, looks_at, .. }: &Presence) -> String {
    looks_at.as_ref().map_or(name.clone(), |id| format!("{name} on {id}"))
}

/// For the status bar.
pub fn chip(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    let (Some(shared), colors) = (&desk.edition().shared, palette(ui)) else { return };
    let more =
        shared.others.len().checked_sub(OTHERS_NAMED).filter(|more| *more > 0).map(|more| format!("{more} more"));
    let others = shared.others.iter().take(OTHERS_NAMED).map(in_words).chain(more);
    let words = [format!("{}  Shared", icon::USERS)].into_iter().chain(others).collect::<Vec<_>>().join(" · ");
    let response =
        ui.add(Button::new(RichText::new(&words).size(SMALL).color(colors.accent)).fill(colors.accent_wash).small());
    widgets::name(&response, || words[icon::USERS.len()..].trim().into());
    if response.on_hover_text("The other desks, and what the drivers have seen").clicked() {
        out.push(Command::Share(Action::Show));
    }
}

pub fn warning(ui: &mut Ui, desk: &Desk) {
    let Some(why) = desk.edition().shared.as_ref().and_then(|shared| shared.lost.as_ref()) else { return };
    let colors = palette(ui);
    let words = format!(
        "No connection: {why}.\nThis is the day as it last came. What you do is sent once the connection is back."
    );
    Panel::top("no connection").frame(Frame::new().fill(colors.bad_wash)).show(ui, |ui| {
        widgets::callout(ui, (colors.bad, colors.bad_wash), icon::WIFI_SLASH, &words);
    });
}

/// For the inspector.
pub fn onlookers(ui: &mut Ui, desk: &Desk) {
    let (others, colors) = (desk.edition().shared.iter().flat_map(|shared| &shared.others), palette(ui));
    for other in others.filter(|other| other.looks_at.is_some() && other.looks_at.as_deref() == desk.selected_id()) {
        widgets::callout(
            ui,
            (colors.warn, colors.warn_wash),
            icon::EYE,
            &format!("{} is looking at this too", other.name),
        );
    }
}

pub fn link_of_selection(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    let Some((seat, id)) = desk.link.seat.as_ref().zip(desk.selected_id()) else { return };
    let holder = match desk.selection {
        Some(Focus::Ride(_)) => Holder::Passenger { ride: id.into(), date: seat.date },
        _ => Holder::Driver(id.into()),
    };
    widgets::command(ui, desk, out, Look::Plain, Command::Share(Action::Link(holder)));
}

pub fn dialogs(ui: &Ui, desk: &Desk, out: &mut Output) {
    let (state, mut buttons) = (&desk.share, vec![Action::Close]);
    let mut show = |title: &str, buttons: Vec<Action>, body: &mut dyn FnMut(&mut Ui, &mut Output)| {
        let is_closed = modal(ui, title, |ui| {
            body(ui, out);
            answers(ui, desk, out, buttons.into_iter().map(Command::Share));
        });
        out.commands.extend(is_closed.then_some(Command::Share(Action::Close)));
    };
    if desk.dialog.is_some() {
        return;
    }
    if let Some(secret) = &state.secret {
        show(&secret.title, buttons, &mut |ui, _| show_secret(ui, secret));
    } else if state.joining.borrow().is_some() {
        buttons.insert(0, Action::Join);
        show("Join a shared day", buttons, &mut |ui, _| {
            state.joining.borrow_mut().iter_mut().for_each(|it| sign_in(ui, it))
        });
    } else if let Some(overview) = &mut *state.overview.borrow_mut() {
        show("Desks and phones", buttons, &mut |ui, out| pages(ui, desk, overview, out));
    }
}

/// A row of a grid.
pub(super) fn field(ui: &mut Ui, name: &str, edit: TextEdit) -> egui::Response {
    let label = ui.label(name);
    let response = ui.add(edit.margin(FIELD_MARGIN).desired_width(f32::INFINITY)).labelled_by(label.id);
    ui.end_row();
    response
}

/// Whether Enter was pressed in a field. It must not go on to close the dialog.
pub(super) fn takes_enter(ui: &Ui, field: &egui::Response) -> bool {
    field.lost_focus() && ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, egui::Key::Enter))
}

fn sign_in(ui: &mut Ui, Joining { sign_in, is_waiting, refusal, .. }: &mut Joining) {
    let colors = palette(ui);
    Grid::new("sign in").num_columns(2).spacing([2.0 * GAP, GAP]).show(ui, |ui| {
        let fields = [
            (
                sign_in.address.is_empty(),
                field(ui, "Address", TextEdit::singleline(&mut sign_in.address).hint_text("https://cars.example:8642")),
            ),
            (sign_in.name.is_empty(), field(ui, "Name", TextEdit::singleline(&mut sign_in.name))),
            (
                sign_in.password.is_empty(),
                field(ui, "Password", TextEdit::singleline(&mut sign_in.password).password(true)),
            ),
        ];
        // With the focus nowhere, Enter signs in.
        if let Some((_, empty)) = fields.iter().find(|it| it.0).filter(|_| ui.memory(|it| it.focused().is_none())) {
            empty.request_focus();
        }
    });
    match refusal {
        _ if *is_waiting => widgets::muted(ui, "Signing in…"),
        Some(why) => widgets::callout(ui, (colors.bad, colors.bad_wash), icon::WARNING, why),
        None => widgets::muted(ui, "Whoever shares the day gives you these."),
    }
}

fn pages(ui: &mut Ui, desk: &Desk, overview: &mut Overview, out: &mut Output) {
    let shared_at = desk.edition().shared.as_ref().map(|shared| &shared.address);
    let address = desk.link.server.as_ref().map(|server| &server.url).or(shared_at).cloned().unwrap_or_default();
    let is_here = desk.link.server.is_some() && is_local(&address);
    let reach = if is_here { ", for this computer only" } else { "" };
    ui.add(Label::new(format!("Shared at {address}{reach}")).selectable(true));
    ui.horizontal(|ui| {
        let network = desk.link.server.as_ref().map(|_| (Page::Network, "Network"));
        for (page, name) in
            [(Page::Phones, "Drivers’ phones"), (Page::Desks, "Desks and programs")].into_iter().chain(network)
        {
            if ui.add(widgets::tab(palette(ui), name, overview.page == page)).clicked() {
                overview.page = page;
            }
        }
    });
    ui.separator();
    let height = (ui.ctx().content_rect().height() - 290.0).min(400.0);
    ui.allocate_ui(Vec2::new(ui.available_width(), height), |ui| {
        ui.set_height(height);
        match overview.page {
            Page::Phones => phones::show(ui, desk, &mut overview.filter, out),
            Page::Desks => access::desks(ui, desk, overview, out),
            Page::Network => access::network(ui, desk, overview, out),
        }
    });
}

fn show_secret(ui: &mut Ui, Secret { about, text, .. }: &Secret) {
    widgets::muted(ui, about);
    if is_local(text) {
        let words = "This link opens only on this computer. For phones, share on your network: see Network, under Shared in the window that shares. Then make a new link.";
        widgets::callout(ui, (palette(ui).warn, palette(ui).warn_wash), icon::WARNING, words);
    } else if let Some(code) = text.starts_with("http").then(|| qrcode::QrCode::new(text).ok()).flatten() {
        let square = (CODE_SIDE / (code.width() + 2 * QUIET_ZONE) as f32).floor();
        let side = Vec2::splat(square * (code.width() + 2 * QUIET_ZONE) as f32);
        let rect = ui.vertical_centered(|ui| ui.allocate_space(side).1).inner;
        ui.painter().rect_filled(rect, 0, Color32::WHITE);
        for (nth, _) in code.to_colors().iter().enumerate().filter(|it| *it.1 == qrcode::Color::Dark) {
            let at = Vec2::from([nth % code.width(), nth / code.width()].map(|it| (it + QUIET_ZONE) as f32 * square));
            ui.painter().rect_filled(Rect::from_min_size(rect.min + at, Vec2::splat(square)), 0, Color32::BLACK);
        }
    }
    ui.horizontal(|ui| {
        if ui.button(format!("{}  Copy", icon::COPY)).clicked() {
            ui.ctx().copy_text(text.clone());
        }
        ui.add(Label::new(RichText::new(text).monospace()).selectable(true).wrap());
    });
}
