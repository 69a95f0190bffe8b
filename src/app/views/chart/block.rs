//! One ride in a driver's row.

use egui::{Align2, CursorIcon, Id, Painter, Rect, Sense, Stroke, StrokeKind, Ui, vec2};
use egui_phosphor::regular as icon;

use super::loads;
use super::marks::{Mark, caption};
use super::row::Row;
use crate::app::cargo::{mark, marks};
use crate::app::command::{Command, Output};
use crate::app::desk::Focus;
use crate::app::dispatch::past::symbol;
use crate::app::theme::{Palette, regular};
use crate::app::views::inspector;
use crate::app::widgets;
use crate::app::work::Block;
use crate::live::RideStatus;
use crate::problem::Seconds;

impl Row<'_> {
    pub(super) fn paint_block(&self, painter: &Painter, colors: &Palette, block: &Block, rect: Rect, is_ghost: bool) {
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
        let record = &desk.day().rides[block.ride.ix()];
        let (sign, signs, lock) =
            (mark(&record.takes), marks(record), if locked { format!("{badge} ") } else { String::new() });
        let (short, marked) = (format!("{lock}{sign}{id}"), format!("{lock}{signs}{id}"));
        let named =
            if record.passenger.is_empty() { marked.clone() } else { format!(" {marked}  {} ", record.passenger) };
        let long = format!(" {}   {} ", named.trim(), booking.route);
        // Where a name and the id do not both fit, the name says more.
        let name =
            if record.passenger.is_empty() { marked.clone() } else { format!(" {lock}{signs}{} ", record.passenger) };
        // Where "R107" does not fit, "107" may.
        let number = format!("{sign}{}", id.trim_start_matches(char::is_alphabetic));
        let shortest = if locked { badge } else { &number };
        if record.shared && !record.is_job() {
            loads::paint_stop(painter, rect, block.stop, &short, ink);
        } else {
            caption(painter, rect, &[&long, &named, &name, &marked, &short, shortest, sign], ink);
        }
        if record.is_job() && (selected || desk.hover == Some(focus)) {
            self.paint_deadline(painter, colors, block);
        }
        if booking.forced && rect.width() < 12.0 {
            painter.text(rect.right_center(), Align2::LEFT_CENTER, icon::FLAG, regular(12.0), ink);
        }
        if block.late > Seconds::ZERO {
            Mark::Late.paint(painter, colors, rect.translate(vec2(0.0, -2.0)));
        }
        if !is_ghost
            && booking.exposure.as_ref().is_some_and(|it| it.is_tight())
            && booking.driven.is_some_and(|it| it.0 == block.from)
        {
            Mark::Tight.paint(painter, colors, rect.translate(vec2(0.0, 2.0)));
        }
        if selected || desk.hover == Some(focus) || self.choice.finds_ride(desk, block.ride) {
            painter.rect_stroke(rect, 3, Stroke::new(1.5, colors.accent), StrokeKind::Outside);
        }
    }

    /// A line from when a job was called in to when it is due, and on in red to a late arrival.
    fn paint_deadline(&self, painter: &Painter, colors: &Palette, block: &Block) {
        let (desk, y) = (self.desk, self.line().bottom() - 2.0);
        let first = desk.day().rides[block.ride.ix()].stops.first();
        let Some(due) = first.and_then(|stop| desk.document.problem().clock.promised(stop)) else { return };
        let asked = desk.board().ride(block.ride).asked.unwrap_or(due).min(due);
        painter.hline(self.scale.range(asked, due), y, Stroke::new(2.0, colors.text));
        painter.hline(self.scale.range(due, due + block.late), y, Stroke::new(2.0, colors.bad));
        painter.vline(self.scale.x(due), y - 6.0..=y + 1.0, Stroke::new(2.0, colors.text));
    }

    pub(super) fn respond_to_block(&self, ui: &Ui, out: &mut Output, block: &Block, position: usize, rect: Rect) {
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
}
