//! The chart by car: who has each car when, and where it changes hands.

use egui::{Align2, Id, Rect, Sense, Stroke, StrokeKind, Ui, pos2, vec2};
use egui_phosphor::regular as icon;

use super::axis::Scale;
use super::marks::{Mark, absence, caption};
use crate::app::arrange::panel;
use crate::app::board::Outing;
use crate::app::command::{Command, Output};
use crate::app::desk::{Desk, Focus};
use crate::app::theme::{PAD, SMALL, palette, regular, strong};
use crate::app::views::inspector;
use crate::app::widgets;
use crate::wording;

pub struct CarRow<'a> {
    pub desk: &'a Desk,
    /// The position in the day's cars.
    pub car: usize,
    pub rect: Rect,
    pub scale: Scale,
}

impl CarRow<'_> {
    pub fn show(&self, ui: &Ui, out: &mut Output) {
        let (colors, painter, rect) = (palette(ui), ui.painter(), self.rect);
        let (car, outings) = (&self.desk.day().cars[self.car], &self.desk.board().outings[self.car]);
        painter.hline(rect.x_range(), rect.bottom() - 0.5, Stroke::new(1.0, colors.faint_line));
        let (at, right) = (rect.left_center() + vec2(f32::from(PAD), 0.0), self.scale.pixels.min - 6.0);
        let (font, ink) = if outings.is_empty() { (regular(12.0), colors.muted) } else { (strong(12.0), colors.text) };
        let x = (widgets::line(painter, at, right - at.x, &car.id, font, ink).right() + 6.0).max(at.x + 40.0);
        if right - x > 24.0 {
            widgets::line(painter, pos2(x, at.y), right - x, &car.name, regular(SMALL), colors.muted);
        }
        let response = ui.interact(rect.with_max_x(right), Id::new(("car", self.car)), Sense::hover());
        widgets::name(&response, || format!("Car {}{}", car.id, if car.off_road { ", off the road" } else { "" }));
        response.on_hover_text(format!("{} {} · {} seats · at {}", car.id, car.name, car.seats, car.base));
        if let Some(allowed) = self.desk.day().allowed_to_car(&car.id).filter(|it| !it.off.is_empty()) {
            absence(painter, colors, self.track(), &format!("{}  {} {}", icon::WRENCH, car.id, allowed.off));
        } else if car.off_road {
            absence(painter, colors, self.track(), &format!("{}  Off the road", icon::WRENCH));
        } else if outings.is_empty() {
            let at = self.track().left_center() + vec2(8.0, 0.0);
            painter.text(at, Align2::LEFT_CENTER, "Not used", regular(10.5), colors.muted.gamma_multiply(0.7));
        }
        outings.iter().for_each(|outing| self.outing(ui, out, outing));
        for pair in outings.windows(2).filter(|pair| pair[0].driver != pair[1].driver) {
            self.handover(ui, &pair[0], &pair[1]);
        }
    }

    fn track(&self) -> Rect {
        self.rect.with_min_x(self.scale.pixels.min)
    }

    fn outing(&self, ui: &Ui, out: &mut Output, outing: &Outing) {
        let (desk, colors, painter) = (self.desk, palette(ui), ui.painter().with_clip_rect(self.track()));
        let (lane, focus) = (desk.board().lane(outing.driver), Focus::Driver(outing.driver));
        let bar = Rect::from_x_y_ranges(self.scale.range(outing.from, outing.to), self.rect.y_range().shrink(2.0));
        let seen = bar.intersect(self.track());
        if !seen.is_positive() {
            return;
        }
        Mark::Shift.paint(&painter, colors, bar);
        let blocks = lane.work.iter().flat_map(|work| &work.blocks);
        for block in blocks.filter(|block| outing.from <= block.from && block.to <= outing.to) {
            let strip =
                Rect::from_x_y_ranges(self.scale.range(block.from, block.to), bar.bottom() - 5.0..=bar.bottom());
            Mark::Ride.paint(&painter, colors, strip);
        }
        let is_pinned = desk.day().drivers[outing.driver.ix()].pinned_car.is_some();
        let name = if is_pinned { format!("{} {}", icon::PUSH_PIN, lane.name) } else { lane.name.clone() };
        let long = format!("{name}   {}", desk.board().period(outing.from, outing.to));
        caption(&painter, seen.with_max_y(bar.bottom() - 4.0), &[&long, &name], colors.text);
        if desk.selected().iter().chain(&desk.hover).any(|&it| desk.driver_of(it) == Some(outing.driver)) {
            painter.rect_stroke(bar, 4, Stroke::new(1.5, colors.accent), StrokeKind::Inside);
        }
        let response = ui.interact(seen, Id::new(("outing", self.car, outing.from)), Sense::CLICK);
        widgets::name(&response, || format!("{} in {}", lane.name, desk.day().cars[self.car].id));
        if response.hovered() {
            out.hover = Some(focus);
        }
        out.commands.extend(Command::click(&response, desk, focus));
        response.context_menu(|ui| panel::context_menu(ui, desk, out));
        response.on_hover_ui_at_pointer(|ui| inspector::driver_tip(ui, desk, outing.driver));
    }

    fn handover(&self, ui: &Ui, first: &Outing, next: &Outing) {
        let (colors, painter) = (palette(ui), ui.painter().with_clip_rect(self.track()));
        let parked = Rect::from_x_y_ranges(self.scale.range(first.to, next.from), self.rect.y_range());
        let badge = Rect::from_center_size(parked.center(), vec2(16.0, 16.0));
        Mark::Waiting.paint(&painter, colors, parked);
        Mark::Handover.paint(&painter, colors, badge);
        let [from, to] = [first, next].map(|outing| &self.desk.board().lane(outing.driver).name);
        let (back, spare) = (self.desk.board().moment(first.to), wording::span(next.from - first.to));
        let words = format!("Handover from {from} to {to}: back at {back}, {spare} to spare");
        if badge.intersects(self.track()) {
            let response = ui.interact(badge, Id::new(("handover", self.car, first.to)), Sense::hover());
            widgets::name(&response, || words.clone());
            response.on_hover_text(words);
        }
    }
}
