//! A day of patients who are taken to their appointments and brought home.

use serde_json::{Value, json};

use super::cars::{garage, traffic};
use super::{City, DISTRICTS, Spot, at, way};
use crate::day::spaces::WHEELCHAIR;

/// The hours at which appointments and shifts begin, each as often as it is listed.
const APPOINTMENT_HOURS: [i64; 12] = [7, 7, 8, 8, 9, 9, 10, 11, 12, 13, 14, 15];
const SHIFT_HOURS: [i64; 5] = [5, 6, 9, 5, 11];
/// How far from their clinic patients live, in degrees.
const CATCHMENT: f64 = 0.035;

/// The way to an appointment, and for most the way back.
fn visit(city: &mut City, clinic: &Spot) -> Vec<Value> {
    let home = city.near((clinic.1, clinic.2, CATCHMENT));
    let appointment = 60 * city.pick(&APPOINTMENT_HOURS) + 15 * city.rng.i64(0..4);
    let ready = appointment + city.pick(&[60, 90, 120, 240]);
    let (in_wheelchair, escorts) = (city.chance(0.3), u32::from(city.chance(0.2)));
    let (boarding, longest) = (if in_wheelchair { 7 } else { 3 }, (2 * way(&home, clinic).1 + 29) / 5 * 5);
    let ride = |stops: Value| {
        json!({
            "stops": stops, "shared": true, "load": u32::from(!in_wheelchair) + escorts, "max_ride_min": longest,
            "takes": in_wheelchair.then(|| json!({WHEELCHAIR: 1})),
        })
    };
    let out = ride(json!([
        {"place": home.0, "dwell_min": boarding},
        {"place": clinic.0, "earliest": at(appointment - 30), "latest": at(appointment), "dwell_min": boarding},
    ]));
    let back = ride(json!([
        {"place": clinic.0, "earliest": at(ready), "latest": at(ready + 30), "dwell_min": boarding},
        {"place": home.0, "dwell_min": boarding},
    ]));
    if city.chance(0.85) { vec![out, back] } else { vec![out] }
}

pub fn patients(city: &mut City, count: usize) -> Value {
    let clinics: Vec<Spot> =
        (0..3 + count / 60).map(|number| city.near(DISTRICTS[(1 + number) % DISTRICTS.len()])).collect();
    let mut rides = Vec::new();
    while rides.len() < count {
        let clinic = &clinics[city.rng.u32(..clinics.len() as u32) as usize];
        rides.extend(visit(city, clinic));
    }
    rides.truncate(count);
    let driver = |number: usize| {
        let start = 60 * SHIFT_HOURS[number % SHIFT_HOURS.len()];
        json!({
            "base": garage(number), "start_earliest": at(start), "end_latest": at(start + 720), "min_shift_min": 240,
            "max_shift_min": 600, "max_drive_min": city.pick(&[360, 420]), "wage_per_h": city.pick(&[21, 23, 25]),
            "fixed_cost": 20, "breaks": [{"minutes": 30, "after_min": 180, "before_min": 330}],
        })
    };
    let drivers: Value = (0..4 + count / 7).map(driver).collect();
    let car = |number: usize| {
        let (seats, wheelchairs, per_km) =
            [(4, 2, 0.55), (3, 1, 0.45), (4, 0, 0.3), (6, 1, 0.55), (3, 1, 0.45)][number % 5];
        let spaces = (wheelchairs > 0).then(|| json!({WHEELCHAIR: wheelchairs}));
        json!({"base": garage(number), "seats": seats, "spaces": spaces, "cost_per_km": per_km})
    };
    json!({
        "travel": traffic(), "rules": {"bump_cost": 400, "shift_step_min": 15, "breaks_when_empty": true},
        "rides": rides, "drivers": drivers, "cars": (0..4 + count / 8).map(car).collect::<Value>(),
    })
}
