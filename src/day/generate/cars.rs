//! Days of passengers at fixed times.

use jiff::ToSpan;
use jiff::civil::DateTime;
use serde_json::{Value, json};

use super::{AIRPORTS, City, GARAGES, at, own_car, way};

/// The hours at which rides begin and at which shifts may, each as often as it is listed.
const PICKUP_HOURS: [i64; 24] = [5, 6, 6, 7, 7, 7, 8, 8, 9, 10, 11, 12, 13, 14, 15, 16, 16, 17, 17, 18, 18, 19, 20, 21];
const SHIFT_HOURS: [i64; 10] = [3, 4, 5, 5, 6, 8, 11, 13, 14, 15];
const LANGUAGES: [&str; 4] = ["french", "german", "spanish", "japanese"];
const EQUIPMENT: [&str; 3] = ["bar", "screen", "child-seat"];

pub fn traffic() -> Value {
    let bands = [("00:00", 1.0), ("07:00", 1.4), ("08:00", 1.65), ("10:00", 1.5), ("16:00", 1.6), ("20:00", 1.2)];
    json!({"traffic": bands.map(|(from, factor)| json!({"from": from, "factor": factor}))})
}

/// Two in five go to or from an airport. With the pickup, in minutes.
fn transfer(city: &mut City) -> (Value, i64) {
    let (from, to) = match city.rng.u8(..5) {
        0 => (city.airport(), city.address()),
        1 => (city.address(), city.airport()),
        _ => (city.address(), city.address()),
    };
    let (pickup, (km, minutes)) = (60 * city.pick(&PICKUP_HOURS) + 5 * city.rng.i64(0..12), way(&from, &to));
    let stops = json!([
        {"place": from.0, "earliest": at(pickup), "latest": at(pickup), "dwell_min": 5},
        {"place": to.0, "leg_min": minutes, "leg_km": km, "dwell_min": 3},
    ]);
    (json!({"stops": stops, "bump_cost": 180 + 3 * minutes}), pickup)
}

pub fn garage(number: usize) -> &'static str {
    GARAGES[[0, 1, 0, 1, 0, 2][number % 6]].0
}

fn waged_driver(city: &mut City, number: usize) -> Value {
    let (start, wage) = (60 * city.pick(&SHIFT_HOURS) + city.pick(&[0, 30]), city.pick(&[20, 22, 24, 26]));
    json!({
        "base": garage(number), "start_earliest": at(start), "start_latest": at(start + 120), "end_latest": at(start + 780),
        "max_shift_min": 660, "wage_per_h": wage, "overtime_after_min": 480, "overtime_per_h": wage * 3 / 2,
    })
}

pub fn sedan(city: &mut City, count: usize) -> Value {
    let ride = |_| {
        let (mut ride, pickup) = transfer(city);
        let at_airport = AIRPORTS.iter().any(|airport| ride["stops"][0]["place"] == airport.0);
        ride["stops"][0]["due"] = json!(at(pickup - 10));
        (ride["category"], ride["needs"]) =
            (json!(city.pick(&[0, 0, 0, 0, 0, 0, 1, 2])), json!(at_airport.then_some(["badge"])));
        ride["prefers"] = json!(city.chance(0.2).then(|| json!({"senior": 10})));
        ride
    };
    let rides: Vec<Value> = (0..count).map(ride).collect();
    let driver = |number| {
        let mut driver = waged_driver(city, number);
        driver["skills"] = json!([city.tags(&["badge"], 0.75), city.tags(&["senior"], 0.35)].concat());
        driver["min_shift_min"] = json!(300);
        driver
    };
    let drivers: Vec<Value> = (0..4 + count / 4).map(driver).collect();
    let car = |number: usize| {
        let (seats, category, per_km) =
            [(6, 2, 0.6), (3, 0, 0.35), (3, 1, 0.5), (3, 0, 0.35)][(number + number / 12) % 4];
        json!({"base": garage(number), "seats": seats, "category": category, "cost_per_km": per_km})
    };
    json!({
        "travel": traffic(), "rules": {"shift_step_min": 30, "late_cost_per_min": 1.5, "upgrade_cost": 6},
        "rides": rides, "drivers": drivers, "cars": (0..6 + count / 8).map(car).collect::<Value>(),
    })
}

pub fn office(city: &mut City, count: usize) -> Value {
    let mut day = sedan(city, count);
    for driver in day["drivers"].as_array_mut().into_iter().flatten() {
        driver["breaks"] = json!([{"minutes": 30, "after_min": 180, "before_min": 330}]);
    }
    for ride in day["rides"].as_array_mut().into_iter().flatten() {
        let pickup: DateTime =
            ride["stops"][0]["earliest"].as_str().and_then(|time| time.parse().ok()).unwrap_or_default();
        let after = |minutes: i64| json!(pickup.saturating_add(minutes.minutes()).to_string());
        ride["stops"][0]["latest"] = after(10);
        if city.chance(0.05) {
            (ride["shared"], ride["stops"][1]) =
                (json!(true), json!({"place": ride["stops"][1]["place"], "latest": after(150)}));
        }
    }
    day
}

pub fn plain(city: &mut City, count: usize) -> Value {
    let (rides, fleet): (Value, _) = ((0..count).map(|_| transfer(city).0).collect(), 0..4 + count / 4);
    let driver = |number| {
        let mut driver = waged_driver(city, number);
        (driver["car"], driver["fixed_cost"]) = (json!(own_car(number)), json!(40));
        driver
    };
    let car = |number| json!({"base": garage(number), "seats": 4, "cost_per_km": 0.4});
    json!({"rides": rides, "drivers": fleet.clone().map(driver).collect::<Value>(), "cars": fleet.map(car).collect::<Value>()})
}

pub fn depots(city: &mut City, count: usize) -> Value {
    let (rides, fleet): (Value, _) =
        ((0..count).map(|_| json!({"stops": transfer(city).0["stops"]})).collect(), 0..4 + count / 4);
    let driver =
        |number| json!({"base": garage(number), "car": own_car(number), "start_earliest": at(180), "fixed_cost": 1000});
    let car = |number| json!({"base": garage(number), "seats": 1, "cost_per_km": 1});
    json!({
        "rules": {"bump_cost": 10_000}, "rides": rides,
        "drivers": fleet.clone().map(driver).collect::<Value>(), "cars": fleet.map(car).collect::<Value>(),
    })
}

pub fn limousine(city: &mut City, count: usize) -> Value {
    let ride = |_| {
        let mut ride = transfer(city).0;
        if city.chance(0.4) {
            ride["stops"][1]["leg_min"] = json!(city.pick(&[120, 180, 240, 360]));
        }
        ride["bump_cost"] = json!(ride["stops"][1]["leg_min"].as_i64().map(|minutes| 300 + 10 * minutes));
        (ride["category"], ride["load"]) =
            (json!(city.pick(&[0, 0, 0, 1, 1, 1, 2, 2, 3, 3, 4, 5, 6])), json!(city.rng.u8(1..4)));
        ride["needs"] = json!([city.tags(&LANGUAGES, 0.12), city.tags(&EQUIPMENT, 0.12)].concat());
        ride
    };
    let (rides, base): (Value, _) = ((0..count).map(ride).collect(), GARAGES[0].0);
    let driver = |number| {
        json!({
            "base": base, "start_earliest": at(180), "max_shift_min": 60 * city.rng.i64(10..14), "fixed_cost": 100,
            "drive_cost_per_h": 12, "wait_cost_per_h": 4, "skills": city.tags(&LANGUAGES, 0.4),
            "car": (number % 3 != 0).then(|| own_car(number)),
        })
    };
    let drivers: Value = (0..3 + count * 2 / 5).map(driver).collect();
    let car = |_| {
        let (seats, category) = (city.pick(&[3, 3, 4, 6, 7]), city.pick(&[0, 1, 1, 2, 2, 3, 3, 4, 5, 6]));
        json!({"base": base, "seats": seats, "category": category, "fixed_cost": 100, "features": city.tags(&EQUIPMENT, 0.4)})
    };
    json!({
        "travel": traffic(), "rules": {"max_upgrade": 3, "upgrade_cost": 10, "car_change_min": 15},
        "rides": rides, "drivers": drivers, "cars": (0..5 + count * 3 / 5).map(car).collect::<Value>(),
    })
}
