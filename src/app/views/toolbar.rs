//! The menus, Solve, and the plan's headline figures.

use std::time::Duration;

use egui::{Align, Layout, RichText, Ui};
use egui_phosphor::regular as icon;

use crate::app::command::{Command, Output};
use crate::app::desk::{Desk, Mode};
use crate::app::theme::{self, GAP, palette};
use crate::app::widgets::{self, Look};
use crate::app::{dispatch, menus};
use crate::wording;

const SOLVE_SECONDS: [Option<u64>; 5] = [Some(10), Some(30), Some(120), Some(600), None];
/// What the cost and the rides served need of the header.
const FIGURES_WIDTH: f32 = 300.0;

pub fn show(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    ui.horizontal(|ui| {
        ui.set_height(28.0);
        ui.spacing_mut().interact_size.y = 28.0;
        ui.allocate_ui(egui::vec2(210.0, 28.0), |ui| egui::MenuBar::new().ui(ui, |ui| menus(ui, desk, out)));
        ui.separator();
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.spacing_mut().button_padding.x = 7.0;
        let office = desk.dated().map(|_| Mode::Office);
        for mode in office.into_iter().chain([Mode::Bookings, Mode::Plan, Mode::Review, Mode::Dispatch]) {
            widgets::command(ui, desk, out, Look::Tab(mode == desk.mode), Command::Mode(mode));
        }
        ui.separator();
        if desk.mode == Mode::Office {
            return;
        }
        if desk.live().is_some() {
            for command in [Command::Undo, Command::Redo] {
                widgets::command(ui, desk, out, Look::Icon, command);
            }
            share(ui, desk, out);
            ui.spacing_mut().item_spacing.x = GAP;
            ui.add_space(GAP);
            dispatch::bar::clock(ui, desk, out);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| figures(ui, desk));
            return;
        }
        for command in (office.is_none() && desk.link.seat.is_none())
            .then_some(Command::Save)
            .into_iter()
            .chain([Command::Undo, Command::Redo])
        {
            widgets::command(ui, desk, out, Look::Icon, command);
        }
        share(ui, desk, out);
        ui.spacing_mut().item_spacing.x = GAP;
        ui.spacing_mut().button_padding.x = 14.0;
        ui.add_space(GAP);
        let solve = if desk.is_solving() { Command::Stop } else { Command::Solve };
        widgets::command(ui, desk, out, Look::Primary, solve);
        ui.spacing_mut().button_padding.x = 10.0;
        let (_, how_long) = Command::SolveFor(desk.solve_time).face(desk);
        ui.add_enabled_ui(!desk.is_solving(), |ui| {
            ui.menu_button(format!("{how_long}  {}", icon::CARET_DOWN), |ui| solve_times(ui, desk, out));
        });
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| figures(ui, desk));
    });
}

fn share(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    if desk.link.seat.is_none() && desk.edition().path.is_some() && desk.edition().real.is_none() {
        widgets::command(ui, desk, out, Look::Icon, Command::Share(crate::app::share::Action::Start));
    }
}

fn menus(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    ui.spacing_mut().button_padding.x = 7.0;
    ui.spacing_mut().item_spacing.x = 0.0;
    for (name, groups) in menus::all(desk) {
        let tallest = ui.ctx().content_rect().height() - 60.0;
        let menu = egui::ScrollArea::vertical().max_height(tallest).min_scrolled_height(tallest);
        ui.menu_button(name, |ui| menu.show(ui, |ui| items(ui, desk, out, groups)));
    }
}

fn items(ui: &mut Ui, desk: &Desk, out: &mut Output, groups: Vec<Vec<Command>>) {
    let grouped = |(group, commands): (usize, Vec<Command>)| commands.into_iter().map(move |command| (group, command));
    let entries: Vec<(usize, Command)> = groups.into_iter().enumerate().flat_map(grouped).collect();
    let mut last_group = None;
    for run in entries.chunk_by(|a, b| menus::submenu(&a.1) == menus::submenu(&b.1)) {
        let Some((symbol, name)) = menus::submenu(&run[0].1) else {
            run.iter().for_each(|entry| item(ui, desk, out, entry, &mut last_group));
            continue;
        };
        let button = egui::Button::new(format!("{symbol}  {name}")).right_text(icon::CARET_RIGHT);
        let button = egui::containers::menu::SubMenuButton::from_button(button.min_size(egui::vec2(220.0, 26.0)));
        let (response, _) = button.ui(ui, |ui| {
            let mut last_group = None;
            run.iter().for_each(|entry| item(ui, desk, out, entry, &mut last_group));
        });
        widgets::name(&response, || name.into());
    }
}

/// With a line above it where a new group begins.
fn item(ui: &mut Ui, desk: &Desk, out: &mut Output, (group, command): &(usize, Command), last: &mut Option<usize>) {
    ui.spacing_mut().item_spacing.y = 1.0;
    ui.spacing_mut().button_padding.x = GAP;
    if last.replace(*group).is_some_and(|last| last != *group) {
        ui.separator();
    }
    let units = desk.format().units;
    let look = match *command {
        Command::Theme(it) => Look::Choice(it == ui.ctx().options(|options| options.theme_preference)),
        Command::Miles(it) => Look::Choice(it == units.miles),
        Command::TwelveHours(it) => Look::Choice(it == units.twelve_hours),
        _ => Look::MenuItem,
    };
    widgets::command(ui, desk, out, look, command.clone());
}

fn solve_times(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    ui.spacing_mut().item_spacing.y = 1.0;
    ui.spacing_mut().button_padding.x = GAP;
    for time in SOLVE_SECONDS.map(|seconds| seconds.map(Duration::from_secs)) {
        widgets::command(ui, desk, out, Look::Choice(time == desk.solve_time), Command::SolveFor(time));
    }
}

/// Laid out from the right.
fn figures(ui: &mut Ui, desk: &Desk) {
    let (board, colors) = (desk.board(), palette(ui));
    let (cost, served, rides, drivers) = match desk.document.past() {
        Some(past) => (past.cost, past.served, past.rides, past.drivers),
        None => (board.cost, board.served, board.bookings.len(), board.works().count()),
    };
    let served_ink = if served < rides && !board.is_blank() { colors.warn } else { colors.text };
    let figures = [
        ("Cost", board.format.money(cost), colors.text),
        ("Served", format!("{} of {}", wording::count(served), wording::count(rides)), served_ink),
        ("Drivers", wording::count(drivers), colors.text),
    ];
    ui.spacing_mut().item_spacing.x = 6.0;
    if desk.now().is_none() {
        super::gap::show(ui, desk, FIGURES_WIDTH);
    }
    for (name, value, ink) in figures {
        if ui.available_width() < 120.0 {
            break;
        }
        ui.label(RichText::new(value).font(theme::strong(15.0)).color(ink));
        ui.label(RichText::new(name).color(colors.muted));
        ui.add_space(2.0 * GAP);
    }
}
