//! Days of jobs and loads in wide windows.

use serde_json::{Value, json};

use super::{City, GARAGES, at, own_car, way};

/// Freight goes this far into the country west of the city.
const HINTERLAND: (f64, f64, f64) = (41.0, -75.2, 1.0);

pub fn roadside(city: &mut City, count: usize) -> Value {
    let now = 900;
    let job = |_| {
        let called = now - city.rng.i64(0..25);
        let stop = json!({"place": city.address().0, "earliest": at(called), "due": at(called + 60), "dwell_min": city.rng.u8(10..30)});
        json!({"stops": [stop], "load": 0, "needs": city.tags(&["tow", "battery"], 0.15)})
    };
    let (rides, fleet): (Value, _) = ((0..count).map(job).collect(), 0..2 + count * 2 / 5);
    let mut unit = |number| {
        let (here, home) = (city.address().0, city.address().0);
        let driver = json!({
            "base": here, "end": home, "car": own_car(number), "on_duty": true, "start_earliest": at(now), "start_latest": at(now),
            "overtime_from": at(now + city.rng.i64(45..420)), "overtime_per_h": 200, "drive_cost_per_h": 30, "service_cost_per_h": 15,
        });
        (driver, json!({"base": here, "seats": 0, "features": city.tags(&["tow", "battery"], 0.6)}))
    };
    let (drivers, cars): (Vec<Value>, Vec<Value>) = fleet.map(&mut unit).unzip();
    json!({
        "now": at(now), "rules": {"late_cost_per_min": 10, "bump_cost": 100_000}, "rides": rides, "drivers": drivers, "cars": cars,
        "contractors": [{"id": "Towing", "cost_per_ride": 200, "notice_min": 45, "skills": ["tow", "battery"]}],
    })
}

pub fn drayage(city: &mut City, count: usize) -> Value {
    let load = |_| {
        let (terminal, customer) = (city.airport(), city.address());
        let (from, to) = if city.chance(0.5) { (terminal, customer) } else { (customer, terminal) };
        let (opens, (km, minutes)) = (city.rng.i64(360..900), way(&from, &to));
        let closes = (opens + city.pick(&[0, 120, 300, 600])).min(1080);
        let stops = json!([
            {"place": from.0, "earliest": at(opens), "latest": at(closes), "dwell_min": 15},
            {"place": to.0, "leg_min": minutes, "leg_km": km, "dwell_min": 15},
        ]);
        json!({"stops": stops, "bump_cost": (40.0 + 2.2 * km).round()})
    };
    let rides: Value = (0..count).map(load).collect();
    let truck = |number| {
        let (base, start) = (city.address().0, at(60 * city.rng.i64(6..9)));
        let driver = json!({
            "base": base, "ends_anywhere": true, "car": own_car(number), "start_earliest": start, "start_latest": start,
            "max_shift_min": 60 * city.rng.i64(10..13),
        });
        (driver, json!({"base": base, "seats": 1, "cost_per_km": 1.1}))
    };
    let (drivers, cars): (Vec<Value>, Vec<Value>) = (0..1 + count / 8).map(truck).unzip();
    json!({"rides": rides, "drivers": drivers, "cars": cars})
}

pub fn parcels(city: &mut City, count: usize) -> Value {
    let parcel = |_| {
        let (from, to) = (city.address(), city.address());
        let opens = city.rng.i64(480..660);
        let due = opens + way(&from, &to).1 + city.rng.i64(0..40);
        let stop =
            |place, opens| json!({"place": place, "earliest": at(opens), "latest": at(opens + 90), "dwell_min": 5});
        json!({"stops": [stop(from.0, opens), stop(to.0, due)], "load": city.rng.u8(1..9), "shared": true})
    };
    let (rides, fleet, base): (Value, _, _) = ((0..count).map(parcel).collect(), 0..2 + count / 4, GARAGES[0].0);
    let driver = |number| json!({"base": base, "car": own_car(number), "start_earliest": at(450), "end_latest": at(900), "fixed_cost": 1000});
    json!({
        "rules": {"bump_cost": 10_000}, "rides": rides, "drivers": fleet.clone().map(driver).collect::<Value>(),
        "cars": fleet.map(|_| json!({"base": base, "seats": 20, "cost_per_km": 1})).collect::<Value>(),
    })
}

pub fn freight(city: &mut City, count: usize) -> Value {
    let load = |_| {
        let (opens, pallets) = (60 * city.rng.i64(7..14), city.rng.u8(2..15));
        let mut stop = |opens, closes, unload: u8| json!({"place": city.near(HINTERLAND).0, "earliest": at(opens), "latest": at(closes), "dwell_min": 20, "unload": unload});
        let mut stops = vec![stop(opens, opens + 180, 0)];
        stops.extend((pallets > 10).then(|| stop(opens, 1200, 4)));
        stops.push(if pallets % 3 == 0 { stop(1440 + 420, 1440 + 720, 0) } else { stop(opens, 1200, 0) });
        json!({"stops": stops, "load": pallets, "shared": true})
    };
    let rides: Value = (0..count).map(load).collect();
    let truck = |number| {
        let (base, lunch) = (
            city.near(HINTERLAND).0,
            |day: i64| json!({"minutes": 45, "earliest": at(day + 660), "latest": at(day + 795)}),
        );
        let night = json!({"minutes": 540, "earliest": at(1080), "latest": at(1320), "away_cost": 45});
        let driver = json!({
            "base": base, "car": own_car(number), "start_earliest": at(330), "end_latest": at(1440 + 1380),
            "pay_per_km": 1.2, "min_paid_km": 260, "breaks": [lunch(0), night, lunch(1440)],
        });
        (driver, json!({"base": base, "seats": city.pick(&[16, 26, 33])}))
    };
    let (drivers, cars): (Vec<Value>, Vec<Value>) = (0..2 + count * 2 / 5).map(truck).unzip();
    json!({
        "travel": {"estimate": {"town_kmh": 30, "open_kmh": 70}}, "rides": rides, "drivers": drivers, "cars": cars,
        "rules": {"bump_cost": 3000, "reserve": [{"at": at(1440 + 600), "seats": 4 * count, "cost_per_seat": 60}]},
    })
}
