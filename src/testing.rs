//! Small days for tests: written by hand, or drawn from a seed.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use fastrand::Rng;
use serde_json::{Value, json};

use crate::day::Day;
use crate::problem::Problem;
use crate::schedule::{Roster, Timeline, What, audit};
use crate::solve::{Options, Outcome, solve};

pub fn compile(day: &Value) -> Problem {
    Problem::new(Arc::new(Day::from_json(&day.to_string()).unwrap_or_else(|error| panic!("{error}\n{day}"))))
}

/// Minutes after midnight on the test date.
pub fn at(minutes: i64) -> String {
    format!("2026-03-{:02}T{:02}:{:02}:00", 10 + minutes / 1440, minutes / 60 % 24, minutes % 60)
}

/// Places A, B, C and D along one road, ten minutes and ten kilometres apart; `rest` adds or replaces fields.
pub fn on_a_line(rest: Value) -> Value {
    let table =
        |unit: i64| -> Vec<Vec<i64>> { (0..4).map(|a: i64| (0..4).map(|b| (a - b).abs() * unit).collect()).collect() };
    let mut day = json!({
        "format": 1, "timezone": "UTC",
        "places": [{"id": "A"}, {"id": "B"}, {"id": "C"}, {"id": "D"}],
        "travel": {"matrix": {"metres": table(10_000), "seconds": table(600)}},
        "cars": [{"id": "C1", "base": "A", "seats": 4, "cost_per_km": 1}],
        "drivers": [{"id": "D1", "base": "A", "start_earliest": at(360), "wage_per_h": 60}],
    });
    day.as_object_mut().unwrap().extend(rest.as_object().unwrap().clone());
    day
}

/// A private ride at a fixed time.
pub fn transfer(id: &str, from: &str, to: &str, minutes: i64) -> Value {
    json!({"id": id, "stops": [{"place": from, "earliest": at(minutes), "latest": at(minutes)}, {"place": to}]})
}

pub fn solved(problem: &Problem, iterations: u64) -> Outcome {
    let options = Options { iterations: Some(iterations), threads: 1, ..Options::default() };
    let start = Roster::adopt(problem, problem.day.plan.as_ref()).0;
    solve(problem, start, &options, &AtomicBool::new(false), &mut |_| {})
}

/// The written plan breaks no rule but the locks and duties that the roster owns up to, and costs what the roster says.
#[track_caller]
pub fn assert_sound(problem: &Problem, roster: &Roster) {
    let audit = audit(problem, &roster.to_plan(problem));
    assert_eq!(audit.faults.len(), roster.unmet() as usize, "{:?}\n{}", audit.faults, problem.day.to_json());
    assert!(
        audit.faults.iter().all(|fault| fault.rule == "lock" || fault.text.contains("on duty")),
        "{:?}",
        audit.faults
    );
    assert!((audit.lines.total() - roster.cost()).abs() < 1e-5, "{} != {}", audit.lines.total(), roster.cost());
}

/// Seconds of waiting and of breaks, for each ride that sits through them.
pub fn idle_aboard(problem: &Problem, roster: &Roster) -> i64 {
    let shifts = problem.all_drivers().filter_map(|driver| roster.shift(driver));
    let mut idle = 0;
    for tour in shifts.flat_map(|shift| Timeline::of(problem, shift).tours) {
        for (before, visit) in tour.visits.iter().zip(tour.visits.iter().skip(1)) {
            let until = if matches!(visit.what, What::Break(_)) { visit.end } else { visit.start };
            idle += visit.rides_aboard as i64 * i64::from(visit.depart - before.end + (until - visit.arrive));
        }
    }
    idle
}

/// Gives a random day longest rides, appointments, spaces and hours at the wheel.
pub fn add_limits(day: &mut Value, seed: u64) {
    let rng = &mut Rng::with_seed(seed);
    day["rules"]["breaks_when_empty"] = json!(rng.bool());
    day["rules"]["max_detour_min"] = json!(rng.bool().then_some(25));
    for car in day["cars"].as_array_mut().unwrap() {
        car["spaces"] = json!({"chair": rng.u8(1..3), "bag": rng.u8(1..5)});
    }
    for driver in day["drivers"].as_array_mut().unwrap() {
        driver["max_drive_min"] = json!(rng.bool().then(|| rng.u8(80..220)));
    }
    for ride in day["rides"].as_array_mut().unwrap() {
        ride["takes"] = json!({"chair": rng.u8(..2), "bag": rng.u8(..3)});
        if ride["stops"].as_array().unwrap().len() != 2 {
            continue;
        }
        ride["max_ride_min"] = json!(rng.bool().then(|| rng.u8(20..60)));
        let (time, [from, to]) = (rng.i64(450..660), [0, 1].map(|stop| ride["stops"][stop]["place"].clone()));
        let (first, last) = match rng.u8(..4) {
            0 => continue,
            1 => (json!({}), json!({"earliest": rng.bool().then(|| at(time + 30)), "latest": at(time + 45)})),
            2 => (json!({"earliest": at(time), "latest": at(time + 40)}), json!({"earliest": at(time + 60)})),
            _ => (json!({"earliest": at(time), "latest": at(time + 30)}), json!({})),
        };
        (ride["stops"], ride["shared"]) = (json!([first, last]), json!(rng.u8(..4) > 0));
        (ride["stops"][0]["place"], ride["stops"][1]["place"]) = (from, to);
        (ride["stops"][0]["dwell_min"], ride["booked_at"]) = (json!(3), json!(rng.bool().then(|| at(time - 45))));
    }
}

/// A day with a random choice of the rules.
pub fn random_day(seed: u64, rides: usize, drivers: usize) -> Value {
    let mut draw = Draw { rng: Rng::with_seed(seed), flavour: Rng::with_seed(!seed).u64(..) };
    let places = (0..8).map(
        |i| json!({"id": format!("P{i}"), "lat": 40.7 + 0.1 * draw.rng.f64(), "lon": -74.0 + 0.1 * draw.rng.f64()}),
    );
    let mut day =
        json!({"format": 1, "timezone": "America/New_York", "places": places.collect::<Vec<_>>(), "travel": {}});
    if draw.has(0, 2) {
        day["travel"]["traffic"] = json!([{"from": "08:00", "factor": 1.7}, {"from": "09:15", "factor": 0.9}, {"from": "11:00", "factor": 1.3}]);
    }
    day["rules"] = json!({
        "bump_cost": draw.pick(&[90, 200, 600]), "late_cost_per_min": draw.pick(&[0.0, 0.2, 1.5]),
        "shift_step_min": draw.pick(&[0, 15, 30]), "upgrade_cost": draw.pick(&[0, 6]),
        "max_upgrade": draw.has(1, 5).then_some(0), "car_change_min": draw.has(2, 4).then_some(if draw.has(41, 3) { 0 } else { 10 }),
        "reserve": draw.has(3, 6).then(|| json!([{"at": at(600), "seats": 6, "cost_per_seat": 30}])),
        "weights": draw.has(40, 6).then(|| json!({
            "unserved_per_h": 80, "driver": 15, "car": 10, "upgrade": 3, "driving_per_h": 9, "waiting_per_h": 2,
        })),
    });
    let cars = draw.rng.usize(drivers.div_ceil(2)..=drivers + 1);
    day["cars"] = (0..cars).map(|number| draw.car(number)).collect();
    day["drivers"] = (0..drivers).map(|number| draw.driver(number, cars)).collect();
    day["contractors"] = json!(
        draw.has(4, 3).then(|| [json!({"id": "K", "cost_per_ride": 70, "cost_per_km": 1, "max_rides": 1, "seats": 3})])
    );
    day["rides"] = (0..rides).map(|number| draw.ride(number, drivers)).collect();
    day
}

struct Draw {
    rng: Rng,
    /// Decides which rules the whole day has.
    flavour: u64,
}

impl Draw {
    /// One day in `odds` has this feature.
    fn has(&self, feature: u64, odds: u64) -> bool {
        Rng::with_seed(self.flavour.wrapping_add(feature)).u64(..odds) == 0
    }

    /// On such a day, half of the records do.
    fn some<T>(&mut self, feature: u64, odds: u64, value: T) -> Option<T> {
        (self.has(feature, odds) && self.rng.bool()).then_some(value)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn base(&self, number: usize) -> String {
        format!("P{}", if self.has(5, 3) { number % 2 } else { 0 })
    }

    fn car(&mut self, number: usize) -> Value {
        let large = self.some(6, 2, ()).is_some();
        json!({
            "id": format!("C{number}"), "base": self.base(number), "seats": if large { 6 } else { 3 },
            "category": u8::from(large), "cost_per_km": if large { 0.6 } else { 0.4 },
            "fixed_cost": self.has(7, 4).then_some(25), "features": self.some(8, 5, ["seat"]),
        })
    }

    fn driver(&mut self, number: usize, cars: usize) -> Value {
        let start = self.pick(&[360, 420, 435, 540]);
        let clock_break = json!([{"minutes": 20, "earliest": at(570), "latest": at(630), "away_cost": 5}]);
        let relative_break = json!([{"minutes": 15, "after_min": 60, "before_min": 150, "places": ["P0", "P3"]}]);
        json!({
            "id": format!("D{number}"), "base": self.base(number), "start_earliest": at(start),
            "start_latest": self.some(9, 1, at(start + 90)), "end_latest": self.some(10, 2, at(start + 420)),
            "end_earliest": self.some(11, 8, at(start + 200)), "min_shift_min": self.some(12, 2, 120),
            "max_shift_min": self.some(13, 2, 270), "wage_per_h": if self.has(14, 5) { 0 } else { self.pick(&[20, 26]) },
            "overtime_after_min": self.some(15, 2, 150), "overtime_from": self.some(16, 6, at(660)), "overtime_per_h": 39,
            "fixed_cost": self.has(17, 3).then_some(30), "skills": self.some(18, 2, ["badge"]),
            "drive_cost_per_h": self.has(19, 4).then_some(12), "wait_cost_per_h": self.has(20, 5).then_some(4),
            "service_cost_per_h": self.has(21, 6).then_some(7), "pay_per_km": self.has(22, 6).then_some(0.5),
            "min_paid_km": self.has(23, 2).then_some(30), "on_duty": self.some(24, 8, true),
            "car": self.some(25, 4, format!("C{number}")).filter(|_| number < cars),
            "ends_anywhere": self.some(26, 8, true), "breaks": self.some(27, 6, clock_break).or(self.some(28, 8, relative_break)),
        })
    }

    fn ride(&mut self, number: usize, drivers: usize) -> Value {
        let time = 420 + 5 * self.rng.i64(0..60);
        let window = if self.has(29, 3) { self.pick(&[0, 10, 15]) } else { self.some(30, 6, 90).unwrap_or(0) };
        let mut place = || format!("P{}", self.rng.usize(..8));
        let (from, to, beyond) = (place(), place(), place());
        let mut stops = vec![
            json!({"place": from, "earliest": at(time), "latest": at(time + window), "due": self.has(31, 2).then(|| at(time - 10)), "dwell_min": 5}),
            json!({"place": to, "dwell_min": 2, "leg_min": self.some(32, 2, 25), "due": self.some(33, 8, at(time + 25))}),
        ];
        if self.some(42, 5, ()).is_some() {
            // A ride of no length.
            (stops[0]["dwell_min"], stops[1]) = (json!(0), json!({"place": stops[0]["place"]}));
        }
        stops.extend(self.some(34, 6, json!({"place": beyond, "earliest": at(time + 50)})));
        stops.truncate(if self.some(35, 8, ()).is_some() { 1 } else { 3 });
        let rare = self.rng.u8(..3) == 0;
        let lock = format!("D{}", self.rng.usize(..drivers));
        json!({
            "id": format!("R{number}"), "stops": stops, "load": self.pick(&[1, 1, 2, 3]), "shared": self.some(36, 5, true),
            "category": self.some(6, 2, 1).filter(|_| rare), "needs": self.some(18, 2, ["badge"]).filter(|_| rare),
            "prefers": self.some(8, 5, json!({"seat": 12})), "barred": self.some(37, 8, ["D0"]).filter(|_| rare),
            "locked_to": self.some(38, 4, lock).filter(|_| rare), "booked_at": self.some(39, 10, at(time - 40)),
        })
    }
}
