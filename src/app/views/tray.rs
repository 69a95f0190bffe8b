//! The rides that no driver has: unassigned, or with a contractor. Rides are dragged from it and dropped on it.

use egui::{Align2, CursorIcon, Id, ScrollArea, Sense, Stroke, StrokeKind, Ui, pos2, vec2};
use egui_phosphor::regular as icon;

use super::{inspector, verdict};
use crate::app::build::{self, attention};
use crate::app::cargo::mark;
use crate::app::command::{Command, Output};
use crate::app::desk::{Desk, Focus};
use crate::app::import;
use crate::app::theme::{BODY, GAP, RADIUS, SMALL, palette, regular, strong};
use crate::app::widgets::{self, Look};
use crate::problem::{Placement, RideIx};
use crate::wording;

const HEADING: f32 = 24.0;
const CARD: f32 = 44.0;

pub struct Tray {
    /// Whose rides are listed.
    open: Placement,
}

impl Default for Tray {
    fn default() -> Self {
        Self { open: Placement::Bumped }
    }
}

impl Tray {
    pub fn show(&mut self, ui: &mut Ui, desk: &Desk, out: &mut Output) {
        if matches!(self.open, Placement::Contractor(open) if open.ix() >= desk.day().contractors.len()) {
            self.open = Placement::Bumped;
        }
        let contractors = desk.document.problem().all_contractors().map(Placement::Contractor);
        ui.spacing_mut().item_spacing.y = 2.0;
        let headings = ScrollArea::vertical().id_salt("holders").min_scrolled_height(0.0);
        headings.max_height(ui.available_height() * 0.45).show(ui, |ui| {
            for holder in [Placement::Bumped].into_iter().chain(contractors) {
                self.heading(ui, desk, out, holder);
            }
        });
        waiting_rows(ui, desk, out);
        if import::Action::AddFleet.is_enabled(desk) {
            ui.vertical_centered_justified(|ui| {
                widgets::command(ui, desk, out, Look::Plain, Command::Import(import::Action::AddFleet));
            });
        }
        ui.add_space(4.0);
        ui.spacing_mut().item_spacing.y = 4.0;
        let area = ui.available_rect_before_wrap();
        let rides: Vec<RideIx> = desk.board().rides_with(self.open).collect();
        if rides.is_empty() {
            let words = match self.open {
                Placement::Bumped if desk.now().is_some() => {
                    "No ride waits for a driver.\nDrop one here to unassign it."
                }
                Placement::Bumped if desk.day().rides.is_empty() => {
                    "This day has no rides.\nDrop a spreadsheet here to import some."
                }
                Placement::Bumped if !desk.day().attention.is_empty() => {
                    "Every other ride is served.\nDrop one here to unassign it."
                }
                Placement::Bumped => "Every ride is served.\nDrop one here to unassign it.",
                _ => "No rides yet.\nDrop one here to farm it out.",
            };
            let middle = egui::Layout::centered_and_justified(egui::Direction::TopDown).with_cross_justify(false);
            ui.with_layout(middle, |ui| widgets::muted(ui, words));
        } else {
            ScrollArea::vertical().id_salt("rides").auto_shrink(false).show_rows(ui, CARD, rides.len(), |ui, rows| {
                rides[rows].iter().for_each(|&ride| card(ui, desk, out, ride));
            });
        }
        let Some(drag) = &desk.drag else { return };
        if ui.rect_contains_pointer(area) {
            out.aim = Some(self.open);
        }
        if drag.is_aimed_at(self.open) && drag.from != Some(self.open) {
            let (ink, wash) = verdict::aim_colors(palette(ui), drag);
            let zone = area.with_max_y(area.bottom() - GAP);
            ui.painter().rect(zone, RADIUS, wash.gamma_multiply(0.5), Stroke::new(1.5, ink), StrokeKind::Inside);
        }
    }

    fn heading(&mut self, ui: &mut Ui, desk: &Desk, out: &mut Output, holder: Placement) {
        let colors = palette(ui);
        let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), HEADING), Sense::click());
        let (name, rides) = (desk.name_of(holder), desk.board().rides_with(holder).count());
        widgets::name(&response, || format!("{name}: {}", wording::counted(rides, "ride")));
        if response.clicked() {
            self.open = holder;
        }
        let painter = ui.painter();
        if let Some(drag) = desk.drag.as_ref().filter(|drag| drag.is_aimed_at(holder)) {
            let (ink, wash) = verdict::aim_colors(colors, drag);
            painter.rect(rect, RADIUS, wash, Stroke::new(1.0, ink), StrokeKind::Inside);
        } else if !desk.day().contractors.is_empty() && (self.open == holder || response.hovered()) {
            painter.rect_filled(rect, RADIUS, colors.shift);
        }
        let symbol = if holder == Placement::Bumped { icon::TRAY } else { icon::HANDSHAKE };
        let font = if self.open == holder { strong(BODY) } else { regular(BODY) };
        let at = rect.left_center() + vec2(6.0, 0.0);
        let written = widgets::line(painter, at, rect.width() * 0.6, &format!("{symbol}  {name}"), font, colors.text);
        match &desk.drag {
            Some(drag) => {
                let left = match drag.verdict(holder) {
                    Some(Ok(_)) if drag.ranked.first().is_none_or(|(best, _)| *best != holder) => rect.right() - 84.0,
                    _ => written.right() + 2.0 * GAP,
                };
                verdict::show(ui, painter, rect.with_min_x(left), desk, drag, holder);
                if ui.rect_contains_pointer(rect) {
                    out.aim = Some(holder);
                }
            }
            None => {
                let (at, words) = (rect.right_center() - vec2(GAP, 0.0), wording::counted(rides, "ride"));
                painter.text(at, Align2::RIGHT_CENTER, words, regular(12.0), colors.muted);
            }
        }
    }
}

/// Imported rows that are not rides yet, which a plan that serves every ride must not hide.
fn waiting_rows(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    let (colors, rows) = (palette(ui), &desk.booked_day().attention);
    let Some(first) = rows.first() else { return };
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), HEADING), Sense::click());
    let (words, painter) = (attention::headline(rows.len()), ui.painter());
    widgets::name(&response, || words.clone());
    painter.rect_filled(rect, RADIUS, colors.warn_wash);
    let (at, text) = (rect.left_center() + vec2(6.0, 0.0), format!("{}  {words}", icon::WARNING));
    widgets::line(painter, at, rect.width() - 30.0, &text, regular(BODY), colors.warn);
    painter.text(
        rect.right_center() - vec2(GAP, 0.0),
        Align2::RIGHT_CENTER,
        icon::CARET_RIGHT,
        regular(12.0),
        colors.warn,
    );
    if response.on_hover_cursor(CursorIcon::PointingHand).clicked() {
        out.push(Command::Build(build::Action::Show(build::Tab::List(attention::list_of(first)))));
    }
}

fn card(ui: &mut Ui, desk: &Desk, out: &mut Output, ride: RideIx) {
    let (colors, board, focus) = (palette(ui), desk.board(), Focus::Ride(ride));
    let (booking, id) = (board.ride(ride), desk.ride_id(ride));
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), CARD));
    let response = ui.interact(rect, Id::new("card").with(ride.ix()), Sense::click_and_drag());
    let response = response.on_hover_cursor(CursorIcon::Grab);
    widgets::name(&response, || format!("Ride {id}"));
    let (fill, edge) = match (desk.is_selected(focus), desk.hover == Some(focus)) {
        (true, _) => (colors.accent_wash, colors.accent),
        (false, true) => (colors.surface, colors.accent),
        _ if desk.spotlight.as_ref().is_some_and(|it| it.rides.contains(&ride)) => (colors.surface, colors.accent),
        (false, false) => (colors.surface, colors.line),
    };
    let painter = ui.painter();
    painter.rect(rect, RADIUS, fill, Stroke::new(1.0, edge), StrokeKind::Inside);
    let inner = rect.shrink2(vec2(10.0, 0.0));
    let write = |x: f32, y: f32, text: &str, font, ink| {
        widgets::line(painter, pos2(x, rect.top() + y), inner.right() - x, text, font, ink).right() + GAP
    };
    let record = &desk.day().rides[ride.ix()];
    let lock = if desk.is_locked(focus) { format!("{} ", icon::LOCK) } else { String::new() };
    let mut x = write(inner.left(), 14.0, &format!("{lock}{}{id}", mark(&record.takes)), strong(12.5), colors.text);
    let due = record.stops.first().and_then(|stop| stop.due).filter(|_| record.is_job());
    let due = due.map(|due| format!("due {}", board.moment(board.format.time_of(&due))));
    if let Some(time) = due.or(board.booked_for(ride)) {
        x = write(x, 14.0, &time, regular(12.5), colors.text);
    }
    if booking.placement == Placement::Bumped && !board.is_blank() {
        write(x, 14.0, &booking.route, regular(12.5), colors.muted);
        let why = board.why_unassigned(desk.document.problem(), desk.document.roster(), ride);
        write(inner.left(), 31.0, why, regular(SMALL), colors.warn);
    } else {
        write(inner.left(), 31.0, &booking.route, regular(SMALL), colors.muted);
    }
    inspector::handle_ride(&response, desk, out, ride);
    match Command::click(&response, desk, focus).filter(|_| response.clicked()) {
        Some(Command::Select(_)) => out.push(Command::Reveal(focus)),
        other => out.commands.extend(other),
    }
}
