//! One driver's row.

use egui::{Align2, Id, Painter, Rangef, Rect, Sense, Stroke, StrokeKind, Ui, vec2};
use egui_phosphor::regular as icon;

use super::axis::Scale;
use super::marks::{Mark, absence};
use super::rows::Choice;
use super::{ROW_HEIGHT, handles};
use crate::app::arrange::{End, panel};
use crate::app::board::Lane;
use crate::app::cargo::Level;
use crate::app::command::{Command, Output};
use crate::app::desk::{Desk, Focus};
use crate::app::dispatch::past::Driven;
use crate::app::drag::Drag;
use crate::app::theme::{PAD, Palette, SMALL, palette, regular, strong};
use crate::app::views::{inspector, verdict};
use crate::app::widgets;
use crate::app::work::{Activity, Work};
use crate::problem::{DriverIx, Placement, Seconds, Time};
use crate::wording;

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
        Activity::Night { away } => Mark::Night { away },
        Activity::Standby => Mark::Standby,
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
        if desk.board().shares {
            self.paint_loads(&track, colors, work);
        }
        match work {
            Some(work) => {
                if let Some(until) = self.lane().on_call_until.filter(|&until| until > work.end) {
                    self.paint_hours(&track, colors, work.end, until, "On call");
                }
                self.paint_shift(&track, colors, work, ghost.is_some());
                for (position, block) in work.blocks.iter().enumerate() {
                    let rect = self.ride_rect(block.from, block.to).intersect(self.track().expand(4.0));
                    if rect.is_positive() {
                        self.paint_block(&track, colors, block, rect, ghost.is_some());
                        self.respond_to_block(ui, out, block, position, rect);
                        drawn_rides.push(rect);
                    }
                }
                self.show_car_changes(ui, &track, work);
                if desk.now().is_none() {
                    End::BOTH.into_iter().for_each(|end| handles::shift_end(ui, out, self, work, end));
                }
            }
            None if self.driven().is_some() => {}
            None if self.is_sick() => absence(&track, colors, self.track(), &format!("{}  Off sick", icon::FIRST_AID)),
            None if let Some(why) = self.why_off() => {
                absence(&track, colors, self.track(), &format!("{}  {why}", icon::MOON));
            }
            None => {
                let (from, until) = (self.lane().free_from, self.lane().free_until.unwrap_or(Time::MAX));
                self.paint_hours(&track, colors, from, until, "Available");
            }
        }
        if let Some(past) = desk.document.past() {
            self.show_driven(ui, out, &track, past, work.is_some());
        }
        if let Some(drag) = &desk.drag {
            self.show_verdict(ui, out, drag);
        }
    }

    fn lane(&self) -> &Lane {
        self.desk.board().lane(self.driver)
    }

    fn why_off(&self) -> Option<String> {
        let is_off = matches!(self.desk.document.problem().absence(self.driver), Some(crate::problem::Absence::Off(_)));
        self.desk.absence(self.driver).filter(|_| is_off)
    }

    fn is_sick(&self) -> bool {
        self.desk.document.problem().absence(self.driver) == Some(crate::problem::Absence::Sick)
    }

    pub(super) fn driven(&self) -> Option<&Driven> {
        self.desk.document.past()?.driven(self.driver)
    }

    pub(super) fn placement(&self) -> Placement {
        Placement::Driver(self.driver)
    }

    pub(super) fn track(&self) -> Rect {
        self.rect.with_min_x(self.scale.pixels.min)
    }

    /// The row without the loads under it.
    pub(super) fn line(&self) -> Rect {
        self.rect.with_max_y(self.rect.top() + ROW_HEIGHT)
    }

    pub(super) fn between(&self, from: Time, to: Time, inset: f32) -> Rect {
        Rect::from_x_y_ranges(self.scale.range(from, to), self.line().y_range().shrink(inset))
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
        let at = self.line().left_center() + vec2(f32::from(PAD), 0.0);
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
        let mut cars: Vec<_> = lane.work.iter().flat_map(|work| &work.cars).collect();
        cars.dedup();
        let ids = || cars.iter().map(|&&car| self.desk.day().cars[car].id.as_str()).collect::<Vec<_>>().join(" → ");
        let note = &if cars.len() > 1 { ids() } else { note.to_owned() };
        let x = (name.right() + 6.0).max(at.x + 40.0);
        if right - x > 24.0 {
            widgets::line(painter, egui::pos2(x, at.y), right - x, note, regular(SMALL), colors.muted);
        }
    }

    /// Hours in which a driver has no work but could be given some.
    fn paint_hours(&self, painter: &Painter, colors: &Palette, from: Time, until: Time, words: &str) {
        let rect = self.between(from, until, 4.0);
        painter.rect_filled(rect, 4, colors.shift.gamma_multiply(0.35));
        let at = egui::pos2(rect.left().max(self.scale.pixels.min) + 8.0, rect.center().y);
        if rect.right() - at.x > 56.0 {
            painter.text(at, Align2::LEFT_CENTER, words, regular(10.5), colors.muted.gamma_multiply(0.7));
        }
    }

    fn paint_shift(&self, painter: &Painter, colors: &Palette, work: &Work, is_ghost: bool) {
        let shift = self.between(work.start, work.end, 2.0);
        Mark::Shift.paint(painter, colors, shift);
        if work.overtime > Seconds::ZERO {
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
        } else if pointer.y > self.line().bottom() {
            let is_pointed_at = |level: &&Level| self.scale.range(level.from, level.to).contains(pointer.x);
            if let Some(level) = self.levels(self.lane().work.as_ref()).find(is_pointed_at) {
                response.on_hover_text_at_pointer(format!(
                    "{}\n{}",
                    level.words(),
                    desk.board().period(level.from, level.to)
                ));
            }
        } else if let Some(it) = stretches.find(|it| self.scale.range(it.from, it.to).contains(pointer.x)) {
            let (times, length) = (desk.board().period(it.from, it.to), wording::span(it.to - it.from));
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
