//! The Gantt chart: a row for each driver or car, of which only the visible ones are laid out.

mod axis;
mod block;
mod car_changes;
mod cars;
mod driven;
mod handles;
mod loads;
mod marks;
mod row;
mod rows;
mod scroll;

use egui::{Align2, Frame, Margin, Panel, Rangef, Rect, Sense, Stroke, Ui, pos2};

pub use marks::{LEGEND_WIDTH, legend};

use crate::app::command::{Command, Output};
use crate::app::desk::{Desk, Focus};
use crate::app::theme::{self, BODY, PAD, palette};
use crate::app::widgets;
use crate::problem::{DriverIx, Seconds, Time};
use axis::Axis;
use cars::CarRow;
use row::Row;
use rows::Choice;
use scroll::Scroll;

const ROW_HEIGHT: f32 = 26.0;
const RULER_HEIGHT: f32 = 24.0;
/// At least and at most, and what the car beside a name takes of it.
const NAMES_WIDTH: (f32, f32) = (128.0, 250.0);
const CAR_WIDTH: f32 = 84.0;
const VERDICTS_WIDTH: f32 = 290.0;

#[derive(Default)]
pub struct Chart {
    choice: Choice,
    axis: Axis,
    scroll: Scroll,
    to_reveal: Option<Focus>,
    drawn_rides: Vec<Rect>,
    /// The live day's time in the last frame.
    now: Option<Time>,
}

impl Chart {
    /// Brings a driver or ride into view in the next frame.
    pub fn reveal(&mut self, focus: Focus) {
        self.to_reveal = Some(focus);
    }

    /// Clears the search and the filter, and shows the whole day from the top.
    pub fn start_over(&mut self) {
        self.choice.show_all();
        (self.axis, self.scroll) = Default::default();
    }

    pub fn toggle_cars(&mut self) {
        (self.choice.by_car, self.scroll) = (!self.choice.by_car, Scroll::default());
    }

    /// A ride in the hand needs drivers to land on.
    pub fn is_by_car(&self, desk: &Desk) -> bool {
        self.choice.by_car && desk.drag.is_none()
    }

    pub fn rows(&self, desk: &Desk) -> Vec<DriverIx> {
        self.choice.rows(desk)
    }

    pub fn focus_search(&mut self) {
        self.choice.wants_keys = true;
    }

    pub fn zoom(&mut self, factor: f32) {
        self.axis.zoom(factor, 0.5);
    }

    pub fn fit(&mut self) {
        self.axis = Axis::default();
    }

    #[cfg(feature = "bench")]
    pub fn drawn_rides(&self) -> impl Iterator<Item = &Rect> {
        self.drawn_rides.iter()
    }

    pub fn show(&mut self, ui: &mut Ui, desk: &Desk, out: &mut Output) {
        let colors = palette(ui);
        let bar = Frame::new().fill(colors.panel).inner_margin(Margin::symmetric(PAD, 6));
        if Panel::top("chart controls").frame(bar).show(ui, |ui| self.choice.controls(ui, desk, out)).inner {
            self.scroll = Scroll::default();
        }
        let whole = ui.available_rect_before_wrap();
        let (ruler, below) = whole.split_top_bottom_at_y(whole.top() + RULER_HEIGHT);
        let (body, scrollbar) = below.split_left_right_at_x(below.right() - scroll::WIDTH);
        let track = body.with_min_x(body.left() + names_width(ui, desk, whole.width()));
        self.choice.by_car &= self.to_reveal.is_none();
        let row_height = ROW_HEIGHT + if desk.board().shares && !self.is_by_car(desk) { loads::HEIGHT } else { 0.0 };
        self.scroll.row_height = row_height;
        let drivers = self.rows_with_revealed(desk, body.height());
        let cars = self.is_by_car(desk).then(|| self.choice.cars(desk));
        let rows = cars.as_ref().map_or(drivers.len(), Vec::len);

        let background = ui.interact(whole, ui.id().with("background"), Sense::CLICK | Sense::DRAG);
        self.navigate(ui, desk, &background, track);
        self.scroll.bar(ui, scrollbar, desk, rows, &drivers);
        if let Some(now) = desk.now() {
            self.axis.follow(desk.board().span, self.now.replace(now), now);
        }
        let scale = self.axis.scale(desk.board().span, track.x_range());
        scale.paint_ruler(ui, ruler, track, desk.format(), desk.now());
        handles::hours(ui, desk, out, ruler, track, scale);

        let mut rows_ui = ui.new_child(egui::UiBuilder::new().max_rect(body));
        rows_ui.shrink_clip_rect(body);
        let band = dragged_times(desk).map(|(from, to)| scale.range(from, to));
        let verdicts = verdict_column(track, band);
        if let Some(band) = band {
            let rect = Rect::from_x_y_ranges(band, track.y_range()).intersect(track);
            rows_ui.painter().rect_filled(rect, 0, colors.accent.gamma_multiply(0.13));
        }
        if let Some(drag) = &desk.drag {
            let heading = Rect::from_x_y_ranges(verdicts, ruler.y_range().shrink(0.5));
            ui.painter().rect(heading, 0, colors.panel, Stroke::new(1.0, colors.line), egui::StrokeKind::Middle);
            let (at, words) = (
                heading.left_center() + egui::vec2(8.0, 0.0),
                format!("If this driver takes {}", desk.name_rides(&drag.rides)),
            );
            widgets::line(ui.painter(), at, heading.width() - 16.0, &words, theme::strong(theme::SMALL), colors.muted);
        }
        self.drawn_rides.clear();
        for position in self.scroll.visible(body.height(), rows) {
            let top = body.top() + position as f32 * row_height - self.scroll.offset.round();
            let rect = Rect::from_x_y_ranges(body.x_range(), top..=top + row_height);
            if let Some(cars) = &cars {
                CarRow { desk, car: cars[position], rect, scale }.show(&rows_ui, out);
                continue;
            }
            let row = Row { desk, driver: drivers[position], rect, scale, verdicts, choice: &self.choice };
            row.show(&rows_ui, out, &mut self.drawn_rides);
        }
        ui.painter().vline(track.left(), whole.y_range(), Stroke::new(1.0, colors.line));
        driven::now_line(ui, desk, ruler, track, scale);
        if rows == 0 {
            let words = if cars.is_some() {
                if desk.day().cars.is_empty() { "This day has no cars." } else { "No car matches the search." }
            } else if desk.day().drivers.is_empty() {
                "This day has no drivers."
            } else {
                "No driver matches. Clear the search, or show all drivers."
            };
            let at = pos2(track.center().x, track.top() + 60.0);
            ui.painter().text(at, Align2::CENTER_CENTER, words, theme::regular(BODY), colors.muted);
        }
        if background.clicked() {
            out.push(Command::Cancel);
        }
    }

    /// The rows to show, scrolled to whatever was asked to be revealed.
    fn rows_with_revealed(&mut self, desk: &Desk, height: f32) -> Vec<DriverIx> {
        let mut drivers = self.choice.rows(desk);
        let Some(focus) = self.to_reveal.take() else { return drivers };
        if let Some(driver) = desk.driver_of(focus) {
            if !drivers.contains(&driver) {
                self.choice.show_all();
                drivers = self.choice.rows(desk);
            }
            self.scroll.reveal(drivers.iter().position(|&row| row == driver).unwrap_or(0), height);
        }
        if let Focus::Ride(ride) = focus {
            let booking = desk.board().ride(ride);
            if let Some(time) = booking.driven.map(|(from, _)| from).or(booking.asked) {
                self.axis.reveal(desk.board().span, time);
            }
        }
        drivers
    }

    fn navigate(&mut self, ui: &Ui, desk: &Desk, background: &egui::Response, track: Rect) {
        let mut pan = background.drag_delta();
        let pointer = ui.input(|input| input.pointer.latest_pos());
        if let Some(pointer) = pointer.filter(|_| ui.rect_contains_pointer(background.rect)) {
            let (wheel, zoom, seconds) =
                ui.input(|input| (input.smooth_scroll_delta(), input.zoom_delta(), input.stable_dt.min(0.05)));
            pan += wheel;
            self.axis.zoom(zoom, ((pointer.x - track.left()) / track.width()).clamp(0.0, 1.0));
            // A ride held over the ruler or at the bottom edge scrolls the rows.
            let beyond = (track.top() - pointer.y).max(0.0) - (pointer.y - track.bottom() + 16.0).max(0.0);
            if desk.drag.is_some() && beyond != 0.0 {
                pan.y += beyond * 45.0 * seconds;
                ui.ctx().request_repaint();
            }
        }
        self.axis.pan(-pan.x / track.width());
        self.scroll.offset -= pan.y;
    }
}

/// Wide enough for the longest name.
fn names_width(ui: &Ui, desk: &Desk, room: f32) -> f32 {
    let longest = desk.board().lanes.iter().map(|lane| &lane.name).max_by_key(|name| name.len()).cloned();
    let name = ui.painter().layout_no_wrap(longest.unwrap_or_default(), theme::strong(12.0), palette(ui).text).size().x;
    (name + CAR_WIDTH).min(room / 4.0).clamp(NAMES_WIDTH.0, NAMES_WIDTH.1).round()
}

/// When the dragged ride takes place, as far as that is known.
fn dragged_times(desk: &Desk) -> Option<(Time, Time)> {
    let ride = desk.drag.as_ref()?.ride;
    let booking = desk.board().ride(ride);
    let stops = &desk.day().rides[ride.ix()].stops;
    let minutes: f64 = stops.iter().map(|stop| stop.dwell_min + stop.leg_min.unwrap_or(0.0)).sum();
    let as_booked = |asked: Time| match booking.is_by_appointment {
        true => (asked.saturating_sub(desk.document.problem()[ride].direct), asked),
        false => (asked, asked.saturating_add(Seconds::from_f64(minutes * 60.0))),
    };
    booking.driven.or(booking.asked.map(as_booked))
}

/// Verdicts cover one end of the rows: the end farther from the dragged ride.
fn verdict_column(track: Rect, band: Option<Rangef>) -> Rangef {
    let width = VERDICTS_WIDTH.max(track.width() * 0.25).min(track.width() * 0.45);
    match band {
        Some(band) if band.center() > track.center().x => Rangef::new(track.left(), track.left() + width),
        _ => Rangef::new(track.right() - width, track.right()),
    }
}
