//! The menus, Solve, and the plan's headline figures.

use std::time::Duration;

use egui::{Align, Layout, RichText, ThemePreference, Ui};
use egui_phosphor::regular as icon;

use crate::app::command::{Command, Output};
use crate::app::desk::{Desk, Focus, Mode};
use crate::app::theme::{self, GAP, palette};
use crate::app::widgets::{self, Look};
use crate::app::{advise, build, format, review};

const SOLVE_SECONDS: [Option<u64>; 5] = [Some(10), Some(30), Some(120), Some(600), None];
/// What the cost and the rides served need of the header.
const FIGURES_WIDTH: f32 = 320.0;

pub fn show(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    ui.horizontal(|ui| {
        ui.set_height(28.0);
        ui.spacing_mut().interact_size.y = 28.0;
        ui.allocate_ui(egui::vec2(210.0, 28.0), |ui| egui::MenuBar::new().ui(ui, |ui| menus(ui, desk, out)));
        ui.separator();
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.spacing_mut().button_padding.x = 7.0;
        for mode in [Mode::Bookings, Mode::Plan, Mode::Review] {
            widgets::command(ui, desk, out, Look::Tab(mode == desk.mode), Command::Mode(mode));
        }
        ui.separator();
        for command in [Command::Save, Command::Undo, Command::Redo] {
            widgets::command(ui, desk, out, Look::Icon, command);
        }
        ui.spacing_mut().item_spacing.x = GAP;
        ui.spacing_mut().button_padding.x = 14.0;
        ui.add_space(GAP);
        ui.separator();
        let solve = if desk.solving.is_some() { Command::Stop } else { Command::Solve };
        widgets::command(ui, desk, out, Look::Primary, solve);
        ui.spacing_mut().button_padding.x = 10.0;
        let (_, how_long) = Command::SolveFor(desk.solve_time).face(desk);
        ui.add_enabled_ui(desk.solving.is_none(), |ui| {
            ui.menu_button(format!("{how_long}  {}", icon::CARET_DOWN), |ui| solve_times(ui, desk, out));
        });
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| figures(ui, desk));
    });
}

fn menus(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    use Command::*;
    ui.spacing_mut().button_padding.x = 7.0;
    ui.spacing_mut().item_spacing.x = 0.0;
    let on_driver = matches!(desk.selection, Some(Focus::Driver(_)));
    let locks: &[Command] = if on_driver { &[ToggleLock] } else { &[ToggleLock, ToggleShiftLock] };
    ui.menu_button("File", |ui| {
        items(ui, desk, out, &[&[Open, OpenSample], &[Save, SaveAs]]);
        actions(ui, desk, out, build::MENU, Build);
        ui.separator();
        items(ui, desk, out, &[&[Quit]]);
    });
    ui.menu_button("Edit", |ui| items(ui, desk, out, &[&[Undo, Redo], locks, &[Unassign], &[Find]]));
    ui.menu_button("Tools", |ui| {
        items(ui, desk, out, &[&[Solve, Stop]]);
        actions(ui, desk, out, advise::MENU, Advise);
        actions(ui, desk, out, review::MENU, Review);
    });
    ui.menu_button("View", |ui| {
        items(ui, desk, out, &[&[ZoomIn, ZoomOut, ZoomToFit], &[ToggleMap]]);
        ui.separator();
        let chosen = ui.ctx().options(|options| options.theme_preference);
        for theme in [ThemePreference::Light, ThemePreference::Dark, ThemePreference::System] {
            widgets::command(ui, desk, out, Look::Choice(theme == chosen), Theme(theme));
        }
    });
    ui.menu_button("Help", |ui| items(ui, desk, out, &[&[Help]]));
}

fn items(ui: &mut Ui, desk: &Desk, out: &mut Output, groups: &[&[Command]]) {
    ui.spacing_mut().item_spacing.y = 1.0;
    ui.spacing_mut().button_padding.x = GAP;
    for (position, group) in groups.iter().enumerate() {
        if position > 0 {
            ui.separator();
        }
        for command in *group {
            widgets::command(ui, desk, out, Look::MenuItem, command.clone());
        }
    }
}

fn actions<A: Clone>(ui: &mut Ui, desk: &Desk, out: &mut Output, groups: &[&[A]], wrap: fn(A) -> Command) {
    for group in groups {
        ui.separator();
        items(ui, desk, out, &[&group.iter().cloned().map(wrap).collect::<Vec<_>>()]);
    }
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
    let rides = board.bookings.len();
    let served_ink = if board.served < rides && !board.is_blank() { colors.warn } else { colors.text };
    let figures = [
        ("Cost", board.format.money(board.cost), colors.text),
        ("Served", format!("{} of {}", format::count(board.served), format::count(rides)), served_ink),
        ("Drivers", format::count(board.works().count()), colors.text),
    ];
    ui.spacing_mut().item_spacing.x = 6.0;
    super::gap::show(ui, desk, FIGURES_WIDTH);
    for (name, value, ink) in figures {
        if ui.available_width() < 120.0 {
            break;
        }
        ui.label(RichText::new(value).font(theme::strong(15.0)).color(ink));
        ui.label(RichText::new(name).color(colors.muted));
        ui.add_space(2.0 * GAP);
    }
}
