//! One driver's row.

use egui::{Align2, CursorIcon, Id, Painter, Rangef, Rect, Sense, Stroke, StrokeKind, Ui, vec2};
use egui_phosphor::regular as icon;

use super::axis::Scale;
use super::handles;
use super::marks::{Mark, absence, caption};
use super::rows::Choice;
use crate::app::arrange::{End, panel};
use crate::app::board::Lane;
use crate::app::command::{Command, Output};
use crate::app::desk::{Desk, Focus};
use crate::app::dispatch::past::{Driven, symbol};
use crate::app::drag::Drag;
use crate::app::format;
use crate::app::theme::{PAD, Palette, SMALL, palette, regular, strong};
use crate::app::views::{inspector, verdict};
use crate::app::widgets;
use crate::app::work::{Activity, Block, Work};
use crate::live::RideStatus;
use crate::problem::{DriverIx, Placement, Time};

pub struct Row<'a> {
    pub desk: &'a Desk,
    pub driver: DriverIx,
    pub rect: Rect,
    pub scale: Scale,
    /// Where a drag's verdict goes.
    pub verdicts: Rangef,
    pub choice: &'a Choice,
}

pub fn mark_of(activity: Activity) -> Mark {
    match activity {
        Activity::Empty => Mark::Empty,
        Activity::Loaded => Mark::Loaded,
        Activity::Waiting => Mark::Waiting,
        Activity::Break => Mark::Break,
    }
}

impl Row<'_> {
    pub fn show(&self, ui: &Ui, out: &mut Output, drawn_rides: &mut Vec<Rect>) {
        let (desk, colors) = (self.desk, palette(ui));
        let track = ui.painter().with_clip_rect(self.track());
        self.paint_background(ui.painter(), colors);
        self.paint_name(ui.painter(), colors);
        self.respond(ui, out);
        let ghost = desk.drag.as_ref().and_then(|drag| drag.ghost(self.driver));
        // The row that the ride leaves keeps showing it, so that the eye can go back there.
        let ghost = ghost.filter(|_| desk.drag.as_ref().is_some_and(|drag| drag.from != Some(self.placement())));
        let work = ghost.unwrap_or(self.lane().work.as_ref());
        match work {
            Some(work) => {
                self.paint_shift(&track, colors, work, ghost.is_some());
                for (position, block) in work.blocks.iter().enumerate() {
                    let rect = self.ride_rect(block.from, block.to).intersect(self.track().expand(4.0));
                    if rect.is_positive() {
                        self.paint_block(&track, colors, block, rect, ghost.is_some());
                        self.respond_to_block(ui, out, block, position, rect);
                        drawn_rides.push(rect);
                    }
                }
                if desk.now().is_none() {
                    End::BOTH.into_iter().for_each(|end| handles::shift_end(ui, out, self, work, end));
                }
            }
            None if self.driven().is_some() => {}
            None if self.is_sick() => absence(&track, colors, self.track(), &format!("{}  Off sick", icon::FIRST_AID)),
            None => self.paint_availability(&track, colors),
        }
        if let Some(past) = desk.document.past() {
            self.show_driven(ui, &track, past, work.is_some());
        }
        if let Some(drag) = &desk.drag {
            self.show_verdict(ui, out, drag);
        }
    }

    fn lane(&self) -> &Lane {
        self.desk.board().lane(self.driver)
    }

    fn is_sick(&self) -> bool {
        let is_off = self.desk.day().drivers[self.driver.ix()].off_sick;
        self.desk.document.past().map_or(is_off, |past| past.is_sick(self.driver))
    }

    fn driven(&self) -> Option<&Driven> {
        self.desk.document.past()?.driven(self.driver)
    }

    fn placement(&self) -> Placement {
        Placement::Driver(self.driver)
    }

    pub(super) fn track(&self) -> Rect {
        self.rect.with_min_x(self.scale.pixels.min)
    }

    pub(super) fn between(&self, from: Time, to: Time, inset: f32) -> Rect {
        Rect::from_x_y_ranges(self.scale.range(from, to), self.rect.y_range().shrink(inset))
    }

    pub(super) fn ride_rect(&self, from: Time, to: Time) -> Rect {
        let rect = self.between(from, to, 4.0);
        rect.with_max_x((rect.right() - 1.0).max(rect.left() + 4.0))
    }

    fn is_on(&self, focus: Option<Focus>) -> bool {
        focus.and_then(|focus| self.desk.driver_of(focus)) == Some(self.driver)
    }

    fn paint_background(&self, painter: &Painter, colors: &Palette) {
        let desk = self.desk;
        if let Some(drag) = desk.drag.as_ref().filter(|drag| drag.is_aimed_at(self.placement())) {
            painter.rect_filled(self.rect, 0, verdict::aim_colors(colors, drag).1.gamma_multiply(0.6));
        } else if desk.selected().iter().any(|&focus| self.is_on(Some(focus))) {
            painter.rect_filled(self.rect, 0, colors.accent.gamma_multiply(0.1));
            painter.rect_filled(self.rect.with_max_x(self.rect.left() + 3.0), 0, colors.accent);
        } else if self.is_on(desk.hover) {
            painter.rect_filled(self.rect, 0, colors.muted.gamma_multiply(0.07));
        }
        painter.hline(self.rect.x_range(), self.rect.bottom() - 0.5, Stroke::new(1.0, colors.faint_line));
    }

    fn paint_name(&self, painter: &Painter, colors: &Palette) {
        let lane = self.lane();
        let at = self.rect.left_center() + vec2(f32::from(PAD), 0.0);
        let mut right = self.scale.pixels.min - 6.0;
        if self.desk.is_locked(Focus::Driver(self.driver)) {
            let corner = egui::pos2(right, at.y);
            right = painter.text(corner, Align2::RIGHT_CENTER, icon::LOCK, regular(13.0), colors.text).left();
        }
        if self.desk.day().drivers[self.driver.ix()].pinned_car.is_some() {
            let corner = egui::pos2(right, at.y);
            right = painter.text(corner, Align2::RIGHT_CENTER, icon::PUSH_PIN, regular(12.0), colors.text).left();
        }
        let (font, ink) = if lane.work.is_some() { (strong(12.0), colors.text) } else { (regular(12.0), colors.muted) };
        let name = widgets::line(painter, at, right - at.x, &lane.name, font, ink);
        let car = lane.work.as_ref().and_then(|work| work.cars.first().copied()).or_else(|| self.driven()?.car);
        let car = car.filter(|_| !self.is_sick()).map(|car| &self.desk.day().cars[car]);
        let note = car.map_or(if self.is_sick() { "Sick" } else { "Off" }, |car| {
            if car.name.is_empty() { &car.id } else { &car.name }
        });
        let x = (name.right() + 6.0).max(at.x + 40.0);
        if right - x > 24.0 {
            widgets::line(painter, egui::pos2(x, at.y), right - x, note, regular(SMALL), colors.muted);
        }
    }

    /// The hours in which a driver who is not working could be called in.
    fn paint_availability(&self, painter: &Painter, colors: &Palette) {
        let lane = self.lane();
        let rect = self.between(lane.free_from, lane.free_until.unwrap_or(Time::MAX), 4.0);
        painter.rect_filled(rect, 4, colors.shift.gamma_multiply(0.35));
        let at = egui::pos2(rect.left().max(self.scale.pixels.min) + 8.0, rect.center().y);
        if rect.right() - at.x > 56.0 {
            painter.text(at, Align2::LEFT_CENTER, "Available", regular(10.5), colors.muted.gamma_multiply(0.7));
        }
    }

    fn paint_shift(&self, painter: &Painter, colors: &Palette, work: &Work, is_ghost: bool) {
        let shift = self.between(work.start, work.end, 2.0);
        Mark::Shift.paint(painter, colors, shift);
        if work.overtime > 0 {
            Mark::Overtime.paint(painter, colors, self.between(work.end - work.overtime, work.end, 2.0));
        }
        for stretch in &work.stretches {
            mark_of(stretch.activity).paint(painter, colors, self.between(stretch.from, stretch.to, 4.0));
        }
        if is_ghost {
            let corners =
                [shift.left_top(), shift.right_top(), shift.right_bottom(), shift.left_bottom(), shift.left_top()];
            painter.extend(egui::Shape::dashed_line(&corners, Stroke::new(1.0, colors.accent), 4.0, 3.0));
        } else if self.desk.is_locked(Focus::Driver(self.driver)) {
            painter.rect_stroke(shift, 4, Stroke::new(1.0, colors.locked), StrokeKind::Inside);
        }
    }

    fn paint_block(&self, painter: &Painter, colors: &Palette, block: &Block, rect: Rect, is_ghost: bool) {
        let (desk, focus) = (self.desk, Focus::Ride(block.ride));
        let booking = desk.board().ride(block.ride);
        if !is_ghost && desk.drag.as_ref().is_some_and(|drag| drag.rides.contains(&block.ride)) {
            painter.rect(rect, 3, colors.surface, Stroke::new(1.0, colors.accent), StrokeKind::Inside);
            return caption(painter, rect, &[desk.ride_id(block.ride)], colors.accent);
        }
        let locked = desk.is_held(block.ride);
        let selected = desk.is_selected(focus);
        let ink = if booking.forced {
            Mark::Forced.paint(painter, colors, rect);
            colors.warn
        } else if locked {
            Mark::Locked.paint(painter, colors, rect);
            colors.on_locked
        } else if selected || booking.placement != self.placement() {
            painter.rect_filled(rect, 3, colors.accent);
            colors.on_accent
        } else {
            Mark::Ride.paint(painter, colors, rect);
            colors.on_ride
        };
        let id = desk.ride_id(block.ride);
        let sent = desk.document.past().is_some_and(|past| past.statuses.get(id) == Some(&RideStatus::Dispatched));
        let badge = match (booking.forced, sent) {
            (true, _) => icon::FLAG,
            (_, true) => symbol(RideStatus::Dispatched),
            _ => icon::LOCK,
        };
        let short = if locked { format!("{badge} {id}") } else { id.into() };
        let long = format!(" {short}   {} ", booking.route);
        // Where "R107" does not fit, "107" may.
        let shortest = if locked { badge } else { id.trim_start_matches(char::is_alphabetic) };
        caption(painter, rect, &[&long, &short, shortest], ink);
        if booking.forced && rect.width() < 12.0 {
            painter.text(rect.right_center(), Align2::LEFT_CENTER, icon::FLAG, regular(12.0), ink);
        }
        if block.late > 0 {
            Mark::Late.paint(painter, colors, rect.translate(vec2(0.0, -2.0)));
        }
        if selected || desk.hover == Some(focus) || self.choice.finds_ride(desk, block.ride) {
            painter.rect_stroke(rect, 3, Stroke::new(1.5, colors.accent), StrokeKind::Outside);
        }
    }

    fn respond_to_block(&self, ui: &Ui, out: &mut Output, block: &Block, position: usize, rect: Rect) {
        // Named by the ride where that is enough, so that a press survives a change of plan.
        let first = self.desk.board().ride(block.ride).driven.is_some_and(|(from, _)| from == block.from);
        let id = Id::new(("ride", block.ride.ix(), self.driver.ix(), (!first).then_some(position)));
        let response = ui.interact(rect.intersect(self.track()), id, Sense::CLICK | Sense::DRAG);
        let response = response.on_hover_cursor(CursorIcon::Grab);
        let flag = if self.desk.board().ride(block.ride).forced { ", forced" } else { "" };
        widgets::name(&response, || format!("Ride {}{flag}", self.desk.ride_id(block.ride)));
        inspector::handle_ride(&response, self.desk, out, block.ride);
        if response.clicked() {
            out.commands.extend(Command::click(&response, self.desk, Focus::Ride(block.ride)));
        }
    }

    fn respond(&self, ui: &Ui, out: &mut Output) {
        let (desk, focus) = (self.desk, Focus::Driver(self.driver));
        let response = ui.interact(self.rect, Id::new(("driver", self.driver.ix())), Sense::CLICK);
        widgets::name(&response, || {
            format!("Driver {}{}", self.lane().name, if self.is_sick() { ", off sick" } else { "" })
        });
        if desk.drag.is_some() {
            return;
        }
        out.commands.extend(Command::click(&response, desk, focus));
        response.context_menu(|ui| panel::context_menu(ui, desk, out));
        let Some(pointer) = response.hover_pos() else { return };
        out.hover = Some(focus);
        let mut stretches = self.lane().work.iter().flat_map(|work| &work.stretches);
        if pointer.x < self.scale.pixels.min {
            response.on_hover_ui_at_pointer(|ui| inspector::driver_tip(ui, desk, self.driver));
        } else if let Some(it) = stretches.find(|it| self.scale.range(it.from, it.to).contains(pointer.x)) {
            let (times, length) = (desk.format().times(it.from, it.to), format::span(it.to - it.from));
            response.on_hover_text_at_pointer(format!("{} · {times} · {length}", mark_of(it.activity).name()));
        }
    }

    fn show_verdict(&self, ui: &Ui, out: &mut Output, drag: &Drag) {
        let (colors, painter) = (palette(ui), ui.painter());
        let cell = Rect::from_x_y_ranges(self.verdicts, self.rect.y_range());
        painter.rect_filled(cell, 0, colors.panel);
        painter.hline(cell.x_range(), cell.bottom() - 0.5, Stroke::new(1.0, colors.faint_line));
        for x in [cell.left(), cell.right()] {
            painter.vline(x, cell.y_range(), Stroke::new(1.0, colors.line));
        }
        verdict::show(ui, painter, cell.shrink2(vec2(8.0, 0.0)), self.desk, drag, self.placement());
        if drag.is_aimed_at(self.placement()) {
            painter.rect_stroke(
                self.rect,
                2,
                Stroke::new(1.0, verdict::aim_colors(colors, drag).0),
                StrokeKind::Inside,
            );
        }
        if ui.rect_contains_pointer(self.rect) {
            out.aim = Some(self.placement());
        }
    }
}
