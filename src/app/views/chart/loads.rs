//! Shared loads in a row: a mark for each stop, and under them the loads on board, stacked against the car's capacity.

use egui::{Color32, Painter, Rect, Shape, Stroke, pos2};

use super::ROW_HEIGHT;
use super::marks::caption;
use super::row::Row;
use crate::app::cargo::{Level, mark};
use crate::app::desk::Focus;
use crate::app::theme::Palette;
use crate::app::work::Work;
use crate::day::spaces;

pub const HEIGHT: f32 = 24.0;

/// Points up for a pickup and down for a drop, with the ride's id beside it where that fits.
pub fn paint_stop(painter: &Painter, rect: Rect, stop: usize, id: &str, ink: Color32) {
    let (half, has_room) = ((rect.width() / 2.0 - 0.5).min(3.5), rect.width() > 16.0 + 7.0 * id.chars().count() as f32);
    let (x, y) = (if has_room { rect.left() + 7.0 } else { rect.center().x }, rect.center().y);
    let tip = if stop == 0 { -3.5 } else { 3.5 };
    let corners =
        vec![pos2(x, y + tip), pos2(x - half * tip.signum(), y - tip), pos2(x + half * tip.signum(), y - tip)];
    painter.add(Shape::convex_polygon(corners, ink, Stroke::NONE));
    if has_room {
        caption(painter, rect.with_min_x(rect.left() + 11.0), &[id], ink);
    }
}

impl Row<'_> {
    /// What is driven, then what is planned.
    pub(super) fn levels<'a>(&'a self, work: Option<&'a Work>) -> impl Iterator<Item = &'a Level> {
        let driven = self.driven().map(|driven| &driven.cargo);
        driven.into_iter().chain(work.map(|work| &work.cargo)).flat_map(|cargo| &cargo.levels)
    }

    pub(super) fn paint_loads(&self, painter: &Painter, colors: &Palette, work: Option<&Work>) {
        let (desk, top, floor) = (self.desk, self.rect.top() + ROW_HEIGHT, self.rect.bottom() - 3.0);
        let dragged = desk.drag.iter().flat_map(|drag| &drag.rides).map(|&ride| Focus::Ride(ride));
        let lit = desk.selected().iter().copied().chain(desk.hover).chain(dragged).filter_map(|focus| match focus {
            Focus::Ride(ride) => Some(desk.ride_id(ride)),
            Focus::Driver(_) => None,
        });
        let lit: Vec<&str> = lit.collect();
        for level in self.levels(work) {
            let xs = self.scale.range(level.from, level.to);
            let (unit, mut bottom) = ((floor - top) / level.seats.max(level.size()).max(1) as f32, floor);
            let whole = Rect::from_x_y_ranges(xs, top..=floor);
            painter.rect_filled(whole, 0, colors.muted.gamma_multiply(0.07));
            painter.hline(xs, top, Stroke::new(1.0, colors.muted.gamma_multiply(0.5)));
            let mut has_lit = false;
            for load in &level.aboard {
                let band = Rect::from_x_y_ranges(xs, bottom - load.size() as f32 * unit..=bottom);
                let is_lit = lit.contains(&load.ride.as_str());
                let gap = if band.height() > 2.5 { 1.0 } else { 0.0 };
                painter.rect_filled(
                    band.with_min_y(band.top() + gap),
                    0,
                    if is_lit { colors.accent } else { colors.ride },
                );
                (bottom, has_lit) = (band.top(), has_lit || is_lit);
            }
            if !has_lit {
                let (load, seen) = (level.load(), whole.intersect(self.track()).shrink(2.0));
                let (takes, fill) = (level.takes(), format!(" {} ", level.fill()));
                let (sign, unseated) = (mark(&takes), spaces::unseated(&takes));
                let choices = match unseated {
                    0 => [fill, load.to_string(), String::new()],
                    _ if load == 0 => [format!(" {unseated}{sign} "), sign.into(), String::new()],
                    _ => [fill, format!("{load}+{sign}"), sign.into()],
                };
                caption(painter, seen, &choices.each_ref().map(String::as_str), colors.text);
            }
        }
    }
}
