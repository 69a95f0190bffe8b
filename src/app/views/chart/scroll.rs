//! The chart's place among its rows. During a drag its bar marks the rows that can take the ride.

use std::ops::Range;

use egui::{Rect, Sense, Stroke, Ui};

use crate::app::desk::Desk;
use crate::app::theme::palette;
use crate::app::widgets;
use crate::problem::{DriverIx, Placement};

pub const WIDTH: f32 = 12.0;

#[derive(Default)]
pub struct Scroll {
    /// Points from the top of the first row to the top of the view.
    pub offset: f32,
    pub row_height: f32,
}

impl Scroll {
    pub fn visible(&self, height: f32, rows: usize) -> Range<usize> {
        (self.offset / self.row_height) as usize..(((self.offset + height) / self.row_height).ceil() as usize).min(rows)
    }

    pub fn reveal(&mut self, position: usize, height: f32) {
        let top = position as f32 * self.row_height;
        if top < self.offset || top + self.row_height > self.offset + height {
            self.offset = top - (height - self.row_height) / 2.0;
        }
    }

    /// Also holds the offset within the rows.
    pub fn bar(&mut self, ui: &Ui, rect: Rect, desk: &Desk, rows: usize, drivers: &[DriverIx]) {
        let colors = palette(ui);
        // A spare row at the end keeps the last driver clear of the edge that scrolls.
        let total = (rows + 1) as f32 * self.row_height;
        let range = total - rect.height();
        if range <= 0.0 {
            self.offset = 0.0;
            return;
        }
        let thumb = (rect.height() * rect.height() / total).max(24.0);
        let travel = (rect.height() - thumb).max(1.0);
        let response = ui.interact(rect, ui.id().with("scrollbar"), Sense::DRAG);
        if let Some(pointer) = response.interact_pointer_pos() {
            let top = rect.top() + self.offset / range * travel;
            if response.drag_started() && !(top..=top + thumb).contains(&pointer.y) {
                self.offset = (pointer.y - rect.top() - thumb / 2.0) / travel * range;
            } else {
                self.offset += response.drag_delta().y / travel * range;
            }
        }
        self.offset = self.offset.clamp(0.0, range);
        let top = rect.top() + self.offset / range * travel;
        let ink = if response.hovered() || response.dragged() { colors.muted } else { colors.line };
        ui.painter().rect_filled(Rect::from_x_y_ranges(rect.x_range(), top..=top + thumb).shrink(2.5), 4, ink);
        let Some(drag) = &desk.drag else { return };
        for (position, &driver) in drivers.iter().enumerate() {
            if let Some(Ok(preview)) = drag.verdict(Placement::Driver(driver)) {
                let y = rect.top() + (position as f32 + 0.5) * self.row_height / total * rect.height();
                let ink = widgets::change_colors(colors, preview.change).0;
                ui.painter().hline(rect.x_range().shrink(1.0), y, Stroke::new(2.0, ink));
            }
        }
    }
}
