//! Whatever happens, a live day stays one that opens, keeps the rules of a day as driven, and has one cost.

use fastrand::Rng;
use serde_json::{Value, json};

use super::tests::{faults, go_live, report, visits_of, when};
use super::*;
use crate::day::Day;
use crate::problem::{Placement, Problem, Seconds};
use crate::testing::{add_limits, at, on_a_line, random_day, transfer};

fn flaws(live: &Live) -> Vec<String> {
    let day = match Day::from_json(&live.day().to_json()) {
        Ok(day) => day,
        Err(error) => return vec![error.to_string()],
    };
    let (problem, mut flaws) = (live.problem(), faults(&day));
    let in_tray = problem.all_rides().filter(|&ride| live.roster().placement(ride) == Placement::Bumped);
    flaws.extend(in_tray.filter(|&ride| problem.booking(ride).is_none()).map(|_| "an outing is lost".into()));
    flaws
}

#[test]
fn a_lock_that_an_event_makes_impossible_is_released_and_the_ride_goes_to_another() {
    let mut day = on_a_line(json!({
        "cars": [{"id": "C1", "base": "A", "seats": 4}, {"id": "C2", "base": "A", "seats": 4}],
        "drivers": [
            {"id": "D1", "base": "A", "start_earliest": at(480), "car": "C1", "on_duty": true},
            {"id": "D2", "base": "A", "start_earliest": at(480), "car": "C2"},
        ],
        "rides": [transfer("R1", "B", "C", 540)],
    }));
    day["rides"][0]["locked_to"] = json!("D1");
    let mut live = go_live(&day);
    let answer = report(&mut live, 400, json!({"kind": "breakdown", "car_id": "C1"})).unwrap();
    let words = "C1 has broken down; R1 is no longer locked to D1, who cannot serve it; \
                 D1 is no longer on duty, as no shift is possible";
    assert_eq!((answer.said.join("; "), answer.moves[0].to_string()), (words.into(), "R1 from D1 to D2".into()));
    assert_eq!(flaws(&live), Vec::<String>::new());
}

fn with_no_road_from_b_to_a(rides: Value) -> Value {
    let mut day = on_a_line(json!({"rides": rides}));
    day["travel"]["matrix"]["seconds"][1][0] = json!(null);
    day
}

#[test]
fn a_car_with_no_road_home_goes_by_way_of_another_place() {
    let day = with_no_road_from_b_to_a(json!([transfer("R1", "A", "B", 480), transfer("R2", "B", "C", 600)]));
    for event in [json!({"kind": "breakdown", "car_id": "C1"}), json!({"kind": "cancel", "ride_id": "R2"})] {
        let mut live = go_live(&day);
        report(&mut live, 500, event).unwrap();
        assert_eq!((visits_of(&live, 0).pop().unwrap(), flaws(&live)), ("C 08:30:00".into(), vec![]));
        assert_eq!(live.day().plan.as_ref().unwrap().shifts[0].tours[0].back.local, when(530).local);
    }
}

#[test]
fn an_overrun_never_leaves_a_day_that_does_not_open() {
    let mut live =
        go_live(&with_no_road_from_b_to_a(json!([transfer("R1", "B", "A", 480), transfer("R2", "A", "B", 480)])));
    let overrun = |id: &str| json!({"kind": "overrun", "ride_id": id, "minutes": 10_000});
    assert!(report(&mut live, 400, overrun("R1")).unwrap().ignored.is_some());
    let taken = (401..407).filter(|&minute| report(&mut live, minute, overrun("R2")).is_ok());
    assert_eq!((taken.count(), flaws(&live)), (4, vec![]));
}

#[test]
fn a_leg_keeps_the_time_of_the_traffic_in_which_it_began() {
    let mut live =
        go_live(&on_a_line(json!({"rides": [transfer("R1", "B", "C", 540), transfer("R2", "C", "D", 600)]})));
    report(&mut live, 545, json!({"kind": "traffic", "factor": 2})).unwrap();
    report(&mut live, 605, json!({"kind": "traffic", "factor": 1})).unwrap();
    let visits = visits_of(&live, 0);
    assert_eq!([&visits[1], &visits[3]], ["R1 09:10:00", "R2 10:20:00"]);
    assert_eq!(live.day().plan.as_ref().unwrap().shifts[0].tours[0].back.local, when(650).local);
    let reviewed = review::report(&Problem::new(live.day().clone()));
    assert_eq!((flaws(&live), reviewed.cost), (vec![], live.day().plan.as_ref().unwrap().cost));
}

/// Each place keeps a road to the next, so that there is always some way.
pub(crate) fn table_with_gaps(rng: &mut Rng) -> Value {
    let mut cell = |from: usize, to: usize| match (to + 8 - from) % 8 {
        0 => Some(0),
        1 => Some(rng.u32(60..900)),
        _ => (rng.u8(..5) > 0).then(|| rng.u32(60..1500)),
    };
    (0..8).map(|from| (0..8).map(|to| json!(cell(from, to))).collect::<Value>()).collect()
}

pub(crate) fn random_event(rng: &mut Rng, live: &Live, spare: &Value) -> Value {
    let day = live.day();
    let under_way = day.drivers.iter().filter_map(|driver| live.committed(&driver.id));
    let under_way: Vec<_> = under_way.filter_map(|shift| heads::visits(&shift).last()?.ride.clone()).collect();
    let ride = rng.choice(under_way).filter(|_| rng.bool()).unwrap_or_else(|| format!("R{}", rng.usize(..12)));
    let (driver, car) = (&day.drivers[rng.usize(..day.drivers.len())].id, &day.cars[rng.usize(..day.cars.len())].id);
    match rng.u8(..21) {
        15 => json!({"kind": rng.choice(["take_back", "rescue", "rescue", "rung"]), "ride_id": ride}),
        16 => json!({"kind": "late", "ride_id": ride, "minutes": rng.u32(1..40)}),
        17 => json!({"kind": "extend", "driver_id": driver, "minutes": 60}),
        18 => json!({"kind": rng.choice(["repair", "swap_car"]), "driver_id": driver, "car_id": car}),
        19 if rng.bool() => {
            json!({"kind": "add_car", "car": {"id": format!("H{}", day.cars.len()), "base": day.cars[0].base, "seats": 4}})
        }
        19 => {
            json!({"kind": "add_driver", "driver": {"id": format!("H{}", day.drivers.len()), "base": day.cars[0].base, "start_earliest": at(400), "wage_per_h": 20}})
        }
        20 => {
            json!({"kind": "traffic", "factor": 2, "until": live.real().clock.when(live.real().clock.time(&live.now()) + Seconds::minutes(20))})
        }
        0 => json!({"kind": "book", "ride": spare}),
        1 => json!({"kind": "edit", "ride": {"id": ride, "stops": spare["stops"], "shared": spare["shared"]}}),
        2 => json!({"kind": "retime", "ride_id": ride, "minutes": rng.i32(-30..60)}),
        3 => json!({"kind": "overrun", "ride_id": ride, "minutes": rng.u32(..60)}),
        4 => json!({"kind": "breakdown", "car_id": car}),
        5 => json!({"kind": "traffic", "factor": rng.choice([0.7, 1.0, 1.5, 3.0])}),
        6 => json!({"kind": "position", "driver_id": driver, "lat": 40.75, "lon": -73.95}),
        7 | 8 => json!({"kind": rng.choice(["sick", "call_in"]), "driver_id": driver}),
        _ => {
            let kind = rng.choice(["cancel", "no_show", "restore", "dispatch", "arrive", "pickup", "dropoff"]);
            json!({"kind": kind, "ride_id": ride})
        }
    }
}

#[test]
fn random_days_with_gaps_in_their_roads_stay_sound_under_every_kind_of_event() {
    let (mut flawed, mut taken) = (Vec::new(), 0);
    // On the last two, a driver at base wants a car that is still out.
    for seed in (0..200).chain([878, 997]) {
        let (mut day, mut rng) = (random_day(seed, 40, 4), Rng::with_seed(seed));
        if seed % 2 == 0 {
            day["travel"]["matrix"] = json!({"seconds": table_with_gaps(&mut rng)});
        }
        if seed % 5 == 0 {
            add_limits(&mut day, seed);
        }
        let spare = day["rides"].as_array_mut().unwrap().split_off(12);
        let mut live = go_live(&day);
        for (minutes, spare) in (400..).step_by(14).zip(&spare) {
            let event = random_event(&mut rng, &live, spare);
            live.advance(when(minutes), &[]);
            let delay = if rng.u8(..4) == 0 { rng.i64(0..60) } else { 0 };
            taken +=
                usize::from(report(&mut live, minutes - delay, event.clone()).is_ok_and(|it| it.ignored.is_none()));
            let flaws = flaws(&live);
            if !flaws.is_empty() {
                flawed.push(format!("seed {seed}, minute {minutes}, {}: {flaws:?}", event["kind"]));
                break;
            }
        }
    }
    assert!(flawed.is_empty() && taken > 2000, "{taken} events taken\n{}", flawed.join("\n"));
}
