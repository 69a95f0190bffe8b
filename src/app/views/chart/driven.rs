//! A live day on the chart: the now-line, and the part of each row that can no longer change.

use egui::{Align2, Id, Painter, Rect, Sense, Stroke, Ui, pos2, vec2};

use super::axis::Scale;
use super::loads::paint_stop;
use super::marks::{Mark, caption};
use super::row::{Row, mark_of};
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::dispatch::Action;
use crate::app::dispatch::past::{Past, symbol_for};
use crate::app::theme::{self, SMALL, palette};
use crate::app::widgets;
use crate::live::RideStatus;
use crate::problem::Seconds;
use crate::wording::span;

pub fn now_line(ui: &Ui, desk: &Desk, ruler: Rect, track: Rect, scale: Scale) {
    let Some(now) = desk.now().filter(|&now| track.x_range().contains(scale.x(now))) else { return };
    let (colors, painter, x) = (palette(ui), ui.painter(), scale.x(now));
    painter.vline(x, track.y_range(), Stroke::new(1.5, colors.bad));
    let galley = painter.layout_no_wrap(desk.format().time(now), theme::strong(SMALL), colors.surface);
    let text = Align2::CENTER_CENTER.anchor_size(pos2(x, ruler.center().y + 1.0), galley.size());
    painter.rect_filled(text.expand2(vec2(7.0, 3.0)), 9, colors.bad);
    painter.galley(text.min, galley, colors.surface);
}

impl Row<'_> {
    pub(super) fn show_driven(&self, ui: &Ui, out: &mut Output, painter: &Painter, past: &Past, goes_on: bool) {
        let (Some(driven), colors) = (past.driven(self.driver), palette(ui)) else { return };
        if !goes_on {
            Mark::Shift.paint(painter, colors, self.between(driven.start, driven.end, 2.0));
        }
        for stretch in &driven.stretches {
            mark_of(stretch.activity).paint(painter, colors, self.between(stretch.from, stretch.to, 4.0));
        }
        for (position, fixed) in driven.rides.iter().enumerate() {
            let rect = self.ride_rect(fixed.from, fixed.to).intersect(self.track());
            if !rect.is_positive() {
                continue;
            }
            let status = past.statuses.get(&fixed.ride).copied().unwrap_or(RideStatus::Done);
            let (mark, ink) = match status {
                // A shared ride is on board through all its stops, of which some are over and some to come.
                _ if fixed.stop.is_some() && fixed.to <= past.now => (Mark::Over, colors.muted),
                _ if fixed.stop.is_some() && fixed.from > past.now => (Mark::OnTheWay, colors.on_accent),
                RideStatus::Done | RideStatus::Missed => (Mark::Over, colors.muted),
                RideStatus::OnBoard => (Mark::OnBoard, colors.surface),
                _ => (Mark::OnTheWay, colors.on_accent),
            };
            mark.paint(painter, colors, rect);
            let (symbol, status) = (symbol_for(status, fixed.is_job), status.label_for(fixed.is_job));
            let short = format!("{symbol} {}", fixed.ride);
            match fixed.stop {
                Some(stop) => paint_stop(painter, rect, stop, &fixed.ride, ink),
                None => caption(painter, rect, &[&format!(" {short}   {} ", fixed.route), &short, symbol], ink),
            }
            if fixed.late > Seconds::ZERO {
                Mark::Late.paint(painter, colors, rect.translate(vec2(0.0, -2.0)));
            }
            let response = ui.interact(rect, Id::new(("driven", self.driver.ix(), position)), Sense::click());
            widgets::name(&response, || format!("Ride {}, {}", fixed.ride, status));
            if response.clicked() {
                out.push(Command::Dispatch(Action::Open(fixed.ride.clone())));
            }
            if response.contains_pointer() && self.desk.drag.is_none() {
                let times = self.desk.board().period(fixed.from, fixed.to);
                let times =
                    if fixed.late > Seconds::ZERO { format!("{times} · {} late", span(fixed.late)) } else { times };
                response.on_hover_text_at_pointer(format!("{} · {} · {times}\n{}", fixed.ride, status, fixed.route));
            }
        }
    }
}
