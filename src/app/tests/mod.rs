//! The window, driven through its pointer and keys on a day small enough to work out by hand.

mod advice;
mod arranging;
mod bound;
mod building;
mod dispatching;
mod drag;
mod editing;
mod evening;
mod files;
mod fleets;
mod handing_out;
mod importing;
mod keeping;
mod office;
mod patients;
mod pictures;
mod places;
mod queue;
mod region;
mod review;
mod sharing;
mod solving;

use std::time::{Duration, Instant};

use egui::{Event, Key, Modifiers, PointerButton, Pos2, pos2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use serde_json::{Value, json};

use super::App;
use super::command::Command;
use super::desk::Desk;
use super::opening::Opener;
use crate::day::Day;
use crate::store::Home;

/// Every ride goes from the base and back in an hour, so a shift costs its driver's wage for each hour it spans.
/// D1 ($10) has R1 at 09:00 and R2 at 10:00, and D2 ($20) has R3 at 09:00. D3 ($30) is off, and alone has the
/// badge that R4, unassigned at 12:00, needs. Metro takes any other ride for $50.
fn small_day() -> Day {
    let at = |hour: u32| format!("2026-03-10T{hour:02}:00:00+00:00");
    let driver = |id: &str, wage: u32, skills: &[&str]| json!({"id": id, "base": "B", "start_earliest": at(6), "end_latest": at(18), "wage_per_h": wage, "skills": skills});
    let ride = |id: &str, hour: u32, needs: &[&str]| {
        let stops = json!([{"place": "B", "earliest": at(hour), "latest": at(hour)}, {"place": "B", "leg_min": 60}]);
        json!({"id": id, "stops": stops, "needs": needs, "bump_cost": 100})
    };
    let shift = |driver: &str, car: &str, rides: &[(&str, u32)]| {
        let visit = |ride: &str, stop: u32, hour| json!({"ride": ride, "stop": stop, "arrive": at(hour), "start": at(hour), "end": at(hour)});
        let visits: Vec<Value> =
            rides.iter().flat_map(|&(id, hour)| [visit(id, 0, hour), visit(id, 1, hour + 1)]).collect();
        let (start, end) = (at(9), at(9 + rides.len() as u32));
        json!({"driver": driver, "start": start, "end": end, "tours": [{"car": car, "leave": start, "back": end, "visits": visits}]})
    };
    let cars = ["C1", "C2", "C3"].map(|id| json!({"id": id, "base": "B", "seats": 3}));
    let shifts = [shift("D1", "C1", &[("R1", 9), ("R2", 10)]), shift("D2", "C2", &[("R3", 9)])];
    let day = json!({
        "format": 1, "timezone": "UTC", "currency": "USD",
        "places": [{"id": "B", "lat": 40.75, "lon": -73.98}],
        "cars": cars,
        "drivers": [driver("D1", 10, &[]), driver("D2", 20, &[]), driver("D3", 30, &["badge"])],
        "contractors": [{"id": "Metro", "cost_per_ride": 50}],
        "rides": [ride("R1", 9, &[]), ride("R2", 10, &[]), ride("R3", 9, &[]), ride("R4", 12, &["badge"])],
        "plan": {"cost": 140, "shifts": shifts, "bumped": ["R4"]},
    });
    serde_json::from_value(day).unwrap()
}

struct Window(Harness<'static, App>);

impl Window {
    fn small() -> Self {
        Self::on(small_day())
    }

    fn on(day: Day) -> Self {
        Self::with(|ctx| {
            let opener = Opener::at(ctx, Home::scratch());
            App::on(&opener, opener.day(day).unwrap(), true)
        })
    }

    fn with(start: impl FnOnce(&egui::Context) -> App) -> Self {
        let builder = Harness::builder().with_size([1366.0, 768.0]).with_step_dt(0.02);
        let mut window = Self(builder.build_eframe(|creation| start(&creation.egui_ctx)));
        window.settle();
        window
    }

    fn is_saved(&self) -> bool {
        self.desk().edition().is_saved
    }

    fn undo_label(&self) -> Option<&str> {
        self.desk().edition().undo.as_ref().map(|(_, label)| label.as_str())
    }

    fn order(&mut self, command: Command) {
        let ctx = self.0.ctx.clone();
        self.0.state_mut().apply(&ctx, command);
        self.settle();
    }

    fn desk(&self) -> &Desk {
        &self.0.state().desk
    }

    fn cost(&self) -> f64 {
        (self.desk().board().cost * 100.0).round() / 100.0
    }

    /// Who has each ride, in the day's order.
    fn holders(&self) -> Vec<&str> {
        self.desk().board().bookings.iter().map(|booking| self.desk().name_of(booking.placement)).collect()
    }

    /// Runs frames until the session has answered, unless something is in the way of that.
    fn settle(&mut self) {
        let (deadline, version) = (Instant::now() + Duration::from_secs(60), self.desk().document.version());
        self.0.run_steps(3);
        while self.desk().link.is_waiting()
            && !self.0.state().is_closed
            && self.desk().drag.is_none()
            && self.desk().edition().unwritten.is_none()
        {
            assert!(Instant::now() < deadline, "the session never answered");
            std::thread::sleep(Duration::from_millis(1));
            self.0.step();
        }
        if self.desk().document.version() != version {
            self.0.run_steps(3);
        }
    }

    /// Runs frames until another thread has done its part. The deadline only keeps a failure from hanging.
    fn wait_until(&mut self, done: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(60);
        while !done(self) {
            assert!(Instant::now() < deadline, "it never happened");
            std::thread::sleep(Duration::from_millis(5));
            self.0.step();
        }
        self.settle();
    }

    fn shows(&self, words: &str) -> bool {
        self.0.query_all_by_label_contains(words).next().is_some()
    }

    /// A point on a widget; on a driver's row, on the name.
    fn point(&self, label: &str) -> Pos2 {
        let rect = self.0.get_all_by_label(label).last().unwrap().rect();
        pos2(rect.center().x.min(rect.left() + 40.0), rect.center().y)
    }

    fn move_to(&mut self, at: Pos2) {
        self.0.hover_at(at);
        self.settle();
    }

    fn button(&mut self, pressed: bool) {
        let pos = self.0.ctx.pointer_latest_pos().unwrap();
        self.0.event(Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers: Modifiers::NONE });
        self.settle();
    }

    fn click(&mut self, label: &str) {
        self.move_to(self.point(label));
        self.button(true);
        self.button(false);
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.0.key_press_modifiers(modifiers, key);
        self.settle();
    }

    /// Picks a ride up and holds it over a widget.
    fn hold(&mut self, ride: &str, over: &str) {
        let from = self.point(&format!("Ride {ride}"));
        self.move_to(from);
        self.button(true);
        self.move_to(from + egui::vec2(10.0, 0.0));
        self.move_to(self.point(over));
    }

    fn drag(&mut self, ride: &str, onto: &str) {
        self.hold(ride, onto);
        self.button(false);
    }
}

const AS_OPENED: [&str; 4] = ["D1", "D1", "D2", "Unassigned"];

#[test]
fn the_sample_opens_planned_and_only_its_visible_rows_are_laid_out() {
    let window = Window::on(crate::day::sample());
    let board = window.desk().board();
    assert!(window.desk().dialog.is_none(), "its plan needed no repair");
    assert!(board.served > 100 && board.served < board.bookings.len());
    let rows = window.0.query_all_by_label_contains("Driver D").count();
    assert!(rows > 5 && rows < board.lanes.len(), "{rows} rows");
}

#[test]
fn a_day_with_nothing_in_it_says_so() {
    let window = Window::on(serde_json::from_value(json!({"format": 1, "timezone": "UTC"})).unwrap());
    assert!(window.shows("This day has no rides"));
}
