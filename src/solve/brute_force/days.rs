//! Tiny days for brute force: three rides and two drivers over four hours, with any choice of further rules.

use fastrand::Rng;
use serde_json::{Value, json};

use super::rules::time;
use crate::testing::{at, compile, solved};

/// In minutes.
const GRID: i64 = 10;

pub type Rule = (&'static str, fn(&mut Value, &mut Rng));

/// A day has them in this order.
pub const RULES: &[Rule] = &[
    ("a road table", road_table),
    ("traffic", |day, _| {
        let band = |from: &str, factor: f64| json!({"from": from, "factor": factor});
        day["travel"]["traffic"] =
            json!([band("06:00", 0.9), band("08:15", 2.2), band("08:45", 0.8), band("09:30", 1.6)]);
    }),
    ("grace", |day, rng| each(day, "rides", |ride| widen(ride, GRID * rng.i64(1..4)))),
    ("wide windows", |day, rng| each(day, "rides", |ride| widen(ride, GRID * rng.i64(6..10)))),
    ("lateness", |day, rng| {
        day["rules"]["late_cost_per_min"] = json!([0.1, 1.0][rng.usize(..2)]);
        each(day, "rides", |ride| ride["stops"][0]["due"] = json!(at(pickup(ride) - GRID * rng.i64(0..3))));
    }),
    ("booking times", |day, rng| {
        each(day, "rides", |it| it["booked_at"] = json!(at(pickup(it) - GRID * rng.i64(1..5))))
    }),
    ("shared rides", |day, rng| share(day, rng, false)),
    ("shared rides of three stops", |day, rng| share(day, rng, true)),
    ("rides of no length", |day, rng| {
        let (place, minutes) = (json!(format!("P{}", rng.usize(..2))), pickup(&day["rides"][0]));
        for ride in 0..2 {
            let stop = json!({"place": place, "earliest": at(minutes), "latest": at(minutes + GRID * rng.i64(0..2))});
            day["rides"][ride]["stops"] = if rng.bool() { json!([stop]) } else { json!([stop, {"place": place}]) };
        }
    }),
    ("a set start", |day, _| each(day, "drivers", |driver| driver["start_latest"] = driver["start_earliest"].clone())),
    ("no hourly pay", |day, _| each(day, "drivers", |it| (it["wage_per_h"], it["fixed_cost"]) = (json!(0), json!(30)))),
    ("shift limits", |day, rng| {
        day["rules"]["shift_step_min"] = json!([0, 20, 30][rng.usize(..3)]);
        each(day, "drivers", |it| {
            (it["min_shift_min"], it["max_shift_min"]) = (json!(GRID * rng.i64(6..14)), json!(150))
        });
    }),
    ("overtime", |day, rng| {
        each(day, "drivers", |driver| {
            (driver["overtime_per_h"], driver["overtime_after_min"]) = (json!(60), json!(100));
            (driver["overtime_from"], driver["min_shift_min"]) = (json!(at(520 + GRID * rng.i64(0..6))), json!(90));
        });
    }),
    ("a break by the clock", |day, rng| {
        let opens = 480 + GRID * rng.i64(0..7);
        add_break(day, json!({"minutes": 20, "earliest": at(opens), "latest": at(opens + GRID * rng.i64(0..5))}));
    }),
    ("a break from the start", |day, rng| {
        let after = GRID * rng.i64(3..8);
        add_break(
            day,
            json!({"minutes": GRID * rng.i64(1..4), "after_min": after, "before_min": after + GRID * rng.i64(1..5)}),
        );
    }),
    ("a break at some places", |day, rng| {
        let places = [json!([]), json!(["P0", "P2"]), json!(["P3"])][rng.usize(..3)].clone();
        add_break(
            day,
            json!({"minutes": 10, "earliest": at(520), "latest": at(560), "places": places, "away_cost": 8}),
        );
    }),
    ("four breaks", |day, _| {
        let rule = |opens: i64| json!({"minutes": 10, "earliest": at(opens), "latest": at(opens + 20)});
        day["drivers"][0]["breaks"] = [470, 510, 550, 590].map(rule).into();
    }),
    ("paid waiting", |day, rng| each(day, "drivers", |it| it["wait_cost_per_h"] = json!([3, 40][rng.usize(..2)]))),
    ("paid driving", |day, _| {
        each(day, "drivers", |it| (it["drive_cost_per_h"], it["service_cost_per_h"]) = (json!(25), json!(7)))
    }),
    ("a least distance", |day, rng| {
        each(day, "drivers", |it| (it["pay_per_km"], it["min_paid_km"]) = (json!(1), json!(rng.i64(5..40))))
    }),
    ("a reserve", |day, rng| {
        let mut reserve = || json!({"at": at(460 + GRID * rng.i64(0..16)), "seats": 5, "cost_per_seat": rng.i64(1..9)});
        day["rules"]["reserve"] = json!([reserve(), reserve()]);
    }),
    ("unlike cars", |day, rng| {
        (day["cars"][1]["category"], day["cars"][1]["seats"], day["cars"][1]["cost_per_km"]) =
            (json!(1), json!(6), json!(0.9));
        (day["rules"]["upgrade_cost"], day["rides"][rng.usize(..3)]["category"]) = (json!(9), json!(1));
    }),
    ("changes of car", |day, rng| {
        (day["rules"]["car_change_min"], day["rules"]["max_upgrade"]) = (json!(GRID * rng.i64(0..2)), json!(0));
        (day["cars"][1]["category"], day["rides"][2]["category"]) = (json!(1), json!(1));
    }),
    ("one car", |day, _| day["cars"].as_array_mut().unwrap().truncate(1)),
    ("cars that cost", |day, _| each(day, "cars", |car| car["fixed_cost"] = json!(25))),
    ("another end", |day, _| {
        (day["drivers"][0]["ends_anywhere"], day["drivers"][1]["end"]) = (json!(true), json!("P1"))
    }),
    ("a duty", |day, _| {
        (day["drivers"][1]["on_duty"], day["drivers"][1]["end_earliest"]) = (json!(true), json!(at(510)))
    }),
    ("a contractor", |day, _| day["contractors"] = json!([{"id": "K", "cost_per_ride": 35, "max_rides": 1}])),
    ("a locked ride", |day, rng| day["rides"][rng.usize(..3)]["locked_to"] = json!("D1")),
    ("times off the grid", |day, rng| {
        // Shifts that may start at any second are more than brute force can try.
        day["rules"]["shift_step_min"] = json!(GRID);
        each(day, "rides", |ride| ride["stops"][0]["dwell_min"] = json!(rng.i64(1..9)));
    }),
    ("longest rides", limit_rides),
    ("longest shared rides", |day, rng| {
        overlap(day, rng);
        limit_rides(day, rng);
    }),
    ("a limit for all shared rides", |day, rng| {
        overlap(day, rng);
        let (minutes, percent) =
            [(Some(0), None), (Some(20), None), (None, Some(100)), (Some(10), Some(200))][rng.usize(..4)];
        (day["rules"]["max_detour_min"], day["rules"]["max_detour_pct"]) = (json!(minutes), json!(percent));
    }),
    ("spaces", |day, rng| {
        overlap(day, rng);
        each(day, "cars", |car| (car["seats"], car["spaces"]) = (json!(6), json!({"chair": 1, "bag": rng.i64(1..4)})));
        each(day, "rides", |ride| ride["takes"] = json!({"chair": rng.i64(0..2), "bag": rng.i64(0..3)}));
        if day["contractors"].is_array() {
            day["contractors"][0]["spaces"] = [json!(null), json!({}), json!({"bag": 2})][rng.usize(..3)].clone();
        }
    }),
    ("hours at the wheel", |day, rng| each(day, "drivers", |it| it["max_drive_min"] = json!(GRID * rng.i64(3..9)))),
    ("breaks in an empty car", |day, rng| {
        overlap(day, rng);
        day["rules"]["breaks_when_empty"] = json!(true);
        if day["drivers"][0]["breaks"].is_null() {
            let opens = 500 + GRID * rng.i64(0..4);
            add_break(day, json!({"minutes": GRID, "earliest": at(opens), "latest": at(opens + 30)}));
        }
    }),
    ("an appointment", |day, rng| {
        halve_odd_dwells(day);
        let ride = &mut day["rides"][1];
        let (by, place) = (pickup(ride) + 40, ride["stops"][0]["place"].clone());
        let last = json!({"place": "P3", "earliest": rng.bool().then(|| at(by - GRID)), "latest": at(by)});
        (ride["stops"], ride["max_ride_min"]) = (json!([{"place": place, "dwell_min": GRID}, last]), json!(30));
    }),
    ("a locked shift", |day, _| {
        let problem = compile(day);
        let mut plan = solved(&problem, 1).roster.to_plan(&problem);
        plan.shifts.truncate(1);
        if let Some(driver) = plan.shifts.first().and_then(|shift| problem.names.driver(&shift.driver)) {
            (day["drivers"][driver.ix()]["shift_locked"], day["plan"]) =
                (json!(true), serde_json::to_value(plan).unwrap());
        }
    }),
];

/// The rules for passengers and at the wheel, and those that bear on them most.
pub const LIMITS: [&str; 7] = [
    "longest rides",
    "longest shared rides",
    "a limit for all shared rides",
    "spaces",
    "hours at the wheel",
    "breaks in an empty car",
    "an appointment",
];
pub const BESIDE_LIMITS: [&str; 6] =
    ["traffic", "lateness", "a set start", "a break by the clock", "a break from the start", "a contractor"];

pub fn tiny_day(seed: u64, rules: &[Rule]) -> Value {
    let rng = &mut Rng::with_seed(seed);
    let place = |number| json!({"id": format!("P{number}"), "lat": 40.7 + 0.04 * rng.f64(), "lon": 0.06 * rng.f64()});
    let places: Value = (0..4).map(place).collect();
    let driver = |number: i64| {
        let (start, wage) = (420 + GRID * rng.i64(0..3), 18 + 6 * number);
        json!({"id": format!("D{number}"), "base": "P0", "start_earliest": at(start), "start_latest": at(start + 70), "end_latest": at(660), "wage_per_h": wage})
    };
    let drivers: Value = (0..2).map(driver).collect();
    let ride = |number: i64| {
        let (minutes, [from, to]) =
            (at(470 + 30 * number + GRID * rng.i64(0..6)), [(); 2].map(|()| format!("P{}", rng.usize(..4))));
        let first = json!({"place": from, "earliest": minutes, "latest": minutes, "dwell_min": GRID});
        json!({"id": format!("R{number}"), "load": rng.i64(1..3), "stops": [first, {"place": to}]})
    };
    let mut day = json!({
        "format": 1, "timezone": "UTC", "travel": {"round_s": 60 * GRID}, "rules": {"bump_cost": 120},
        "places": places, "drivers": drivers, "rides": (0..3).map(ride).collect::<Value>(),
        "cars": (["C0", "C1"].map(|id| json!({"id": id, "base": "P0", "seats": 3, "cost_per_km": 0.5}))),
    });
    rules.iter().for_each(|(_, add)| add(&mut day, rng));
    day
}

fn each(day: &mut Value, list: &str, change: impl FnMut(&mut Value)) {
    day[list].as_array_mut().unwrap().iter_mut().for_each(change);
}

fn pickup(ride: &Value) -> i64 {
    time(&ride["stops"][0]["earliest"]).unwrap() / 60
}

fn widen(ride: &mut Value, minutes: i64) {
    ride["stops"][0]["latest"] = json!(at(pickup(ride) + minutes));
}

fn add_break(day: &mut Value, rule: Value) {
    each(day, "drivers", |driver| match driver["breaks"].as_array_mut() {
        Some(breaks) => breaks.push(rule.clone()),
        None => driver["breaks"] = json!([rule]),
    });
}

fn share(day: &mut Value, rng: &mut Rng, with_a_third_stop: bool) {
    let count = rng.usize(2..=3);
    for ride in day["rides"].as_array_mut().unwrap().iter_mut().take(count) {
        (ride["shared"], ride["stops"][1]["latest"]) = (json!(true), json!(rng.bool().then(|| at(pickup(ride) + 90))));
    }
    if with_a_third_stop {
        (day["rides"][0]["load"], day["rides"][0]["stops"][1]["unload"]) = (json!(2), json!(1));
        day["rides"][0]["stops"].as_array_mut().unwrap().push(json!({"place": "P3"}));
    }
}

/// Holds are tried on a grid that has every dwell on it, and one of minutes would be too fine.
fn halve_odd_dwells(day: &mut Value) {
    each(day, "rides", |ride| {
        if ride["stops"][0]["dwell_min"].as_i64().is_some_and(|dwell| dwell % GRID > 0) {
            ride["stops"][0]["dwell_min"] = json!(GRID / 2);
        }
    });
}

/// Rides 0 and 1 are shared, at about the same time and with some leeway.
pub fn overlap(day: &mut Value, rng: &mut Rng) {
    halve_odd_dwells(day);
    let opens = pickup(&day["rides"][0]);
    for (number, ride) in day["rides"].as_array_mut().unwrap().iter_mut().take(2).enumerate() {
        let opens = opens + number as i64 * GRID * rng.i64(1..5);
        (ride["shared"], ride["stops"][0]["earliest"]) = (json!(true), json!(at(opens)));
        widen(ride, GRID * rng.i64(1..4));
        for stop in &mut ride["stops"].as_array_mut().unwrap()[1..] {
            stop["latest"] = json!(stop["latest"].is_string().then(|| at(opens + 90)));
            stop["earliest"] = json!(stop["earliest"].is_string().then(|| at(opens + 50)));
        }
        if ride["stops"][0]["due"].is_string() {
            ride["stops"][0]["due"] = json!(at(opens + GRID * rng.i64(-1..2)));
        }
        if ride["booked_at"].is_string() {
            ride["booked_at"] = json!(at(opens - GRID * rng.i64(1..5)));
        }
    }
}

/// Half of the rides may not end before some time, so that they would wait on board.
pub fn open_late(day: &mut Value, rng: &mut Rng) {
    each(day, "rides", |ride| {
        let opens = pickup(ride) + GRID * rng.i64(3..7);
        if ride["stops"][1].is_object() && rng.bool() {
            let last = ride["stops"].as_array_mut().unwrap().last_mut().unwrap();
            (last["earliest"], last["latest"]) = (json!(at(opens)), json!(rng.bool().then(|| at(opens + 20))));
            widen(ride, GRID * rng.i64(1..5));
        }
    });
}

fn limit_rides(day: &mut Value, rng: &mut Rng) {
    halve_odd_dwells(day);
    open_late(day, rng);
    each(day, "rides", |ride| {
        if ride["stops"][1].is_object() {
            ride["max_ride_min"] = json!(GRID * rng.i64(2..6));
        }
    });
}

/// With short cuts, ways of no length, and some that there are not.
fn road_table(day: &mut Value, rng: &mut Rng) {
    let mut table = |choices: &[Option<i64>]| -> Value {
        let mut cell = |from, to| if from == to { Some(0) } else { choices[rng.usize(..choices.len())] };
        (0..4).map(|from| (0..4).map(|to| cell(from, to)).collect::<Value>()).collect()
    };
    let seconds = table(&[Some(0), Some(300), Some(500), Some(700), Some(1100), Some(1100), Some(2900), None]);
    day["travel"]["matrix"] =
        json!({"seconds": seconds, "metres": table(&[Some(0), Some(2000), Some(6000), Some(19_000)])});
}
