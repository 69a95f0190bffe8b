//! Time across the chart: zoom, pan and the ruler.

use egui::{Align2, Rangef, Rect, Stroke, Ui, pos2, vec2};

use crate::app::theme::{self, PAD, SMALL, palette};
use crate::problem::{Seconds, Time};
use crate::wording::Format;

const DAY: Seconds = Seconds::DAY;
const TICK_MINUTES: [i32; 10] = [1, 5, 15, 30, 60, 120, 180, 360, 720, 1440];
const LIVE_VIEW: f32 = 7.0 * 3600.0;
const NARROWEST: f32 = 1.0 / 200.0;

/// The part of the day in view, in fractions of the whole.
pub struct Axis {
    left: f32,
    width: f32,
}

impl Default for Axis {
    fn default() -> Self {
        Self { left: 0.0, width: 1.0 }
    }
}

impl Axis {
    /// `about` is the point that stays still, from 0 at the view's left to 1 at its right.
    pub fn zoom(&mut self, factor: f32, about: f32) {
        let width = (self.width / factor).clamp(NARROWEST, 1.0);
        self.left += (self.width - width) * about;
        self.width = width;
        self.pan(0.0);
    }

    pub fn pan(&mut self, views: f32) {
        self.left = (self.left + views * self.width).clamp(0.0, 1.0 - self.width);
    }

    pub fn reveal(&mut self, (first, last): (Time, Time), time: Time) {
        let views = ((time - first).to_f32() / (last - first).to_f32() - self.left) / self.width;
        if !(0.0..0.9).contains(&views) {
            self.pan(views - 0.4);
        }
    }

    /// Begins on the hours around `now`, and then keeps it in view unless the user has looked elsewhere.
    pub fn follow(&mut self, (first, last): (Time, Time), before: Option<Time>, now: Time) {
        let whole = (last - first).to_f32();
        if before.is_none() {
            self.width = (LIVE_VIEW / whole).clamp(NARROWEST, 1.0);
        }
        let views = |time: Time| ((time - first).to_f32() / whole - self.left) / self.width;
        let is_leaving = |before| before != now && (0.0..=1.0).contains(&views(before)) && views(now) > 0.5;
        if before.is_none_or(is_leaving) {
            self.pan(views(now) - 0.25);
        }
    }

    pub fn scale(&self, (first, last): (Time, Time), pixels: Rangef) -> Scale {
        let whole = (last - first).to_f32();
        let from = first + Seconds::from_f64((self.left * whole).into());
        Scale { from, pixels, per_second: pixels.span().max(1.0) / (self.width * whole) }
    }
}

/// From time to the screen, for one frame.
#[derive(Clone, Copy)]
pub struct Scale {
    from: Time,
    pub pixels: Rangef,
    per_second: f32,
}

impl Scale {
    /// Held a little way beyond the view, so that nothing long is drawn off the screen.
    pub fn x(&self, time: Time) -> f32 {
        let x = self.pixels.min + time.saturating_since(self.from).to_f32() * self.per_second;
        x.round().min(self.pixels.max + 60.0).max(self.pixels.min - 60.0)
    }

    pub fn time(&self, x: f32) -> Time {
        self.from.saturating_add(Seconds::from_f64(((x - self.pixels.min) / self.per_second).into()))
    }

    pub fn range(&self, from: Time, to: Time) -> Rangef {
        Rangef::new(self.x(from), self.x(to))
    }

    /// The hours along `ruler`, and their lines down `track`.
    pub fn paint_ruler(&self, ui: &Ui, ruler: Rect, track: Rect, format: &Format, now: Option<Time>) {
        let colors = palette(ui);
        ui.painter().hline(ruler.x_range(), ruler.bottom() - 0.5, Stroke::new(1.0, colors.line));
        let corner = ruler.left_center() + vec2(f32::from(PAD), 0.0);
        ui.painter().text(corner, Align2::LEFT_CENTER, format.date(self.from), theme::strong(SMALL), colors.muted);
        let fits = |step: &Seconds| step.to_f32() * self.per_second >= 62.0;
        let whole_days = || (62.0 / self.per_second / DAY.to_f32()).ceil() as i32 * DAY;
        let step = TICK_MINUTES.into_iter().map(Seconds::minutes).find(fits).unwrap_or_else(whole_days);
        let mut time = self.from - format.seconds_after_midnight(self.from) % step + step;
        while self.x(time) < self.pixels.max {
            let (x, clock) = (self.x(time), format.seconds_after_midnight(time));
            let (label, font, line) = match clock {
                Seconds::ZERO => (format.date(time), theme::strong(SMALL), colors.line),
                _ => (format.time(time), theme::regular(SMALL), colors.faint_line),
            };
            ui.painter().vline(x + 0.5, track.y_range(), Stroke::new(1.0, line));
            let galley = ui.painter().layout_no_wrap(label, font, colors.muted);
            let rect = Align2::CENTER_CENTER.anchor_size(pos2(x, ruler.center().y), galley.size());
            let under_now = now.is_some_and(|now| rect.x_range().expand(30.0).contains(self.x(now)));
            if !under_now && rect.left() > track.left() + 2.0 && rect.right() < ruler.right() {
                ui.painter().galley(rect.min, galley, colors.muted);
            }
            // Taken from the local clock each time, so that ticks stay on round hours after a clock change.
            time += step - clock % step;
        }
    }
}
