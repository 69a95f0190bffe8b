//! Live days with longest rides, spaces, appointments and time at the wheel. A, B, C and D are ten minutes apart.

use std::sync::Arc;

use serde_json::{Value, json};

use super::tests::{faults, go_live, report, when};
use super::*;
use crate::advice::force;
use crate::day::Day;
use crate::day::Ride;
use crate::problem::{DriverIx, Problem};
use crate::schedule::audit;
use crate::testing::{at, on_a_line, transfer};

fn shared(id: &str, from: &str, to: &str, pickup: i64) -> Value {
    let mut ride = transfer(id, from, to, pickup);
    ride["shared"] = json!(true);
    ride
}

fn with(mut record: Value, field: &str, value: Value) -> Value {
    record[field] = value;
    record
}

fn appointment(id: &str, from: &str, to: &str, by: i64) -> Value {
    json!({"id": id, "shared": true, "stops": [{"place": from}, {"place": to, "latest": at(by)}]})
}

/// Whether it gets a driver who is on time.
fn book(live: &mut Live, minutes: i64, ride: Value) -> bool {
    let id = ride["id"].as_str().unwrap().to_owned();
    report(live, minutes, json!({"kind": "book", "ride": ride})).unwrap();
    live.calls().iter().all(|call| call.ride != id)
}

fn starts(live: &Live, id: &str) -> Vec<String> {
    let visits = live.day().plan.iter().flat_map(|plan| &plan.shifts).flat_map(heads::visits);
    visits.filter(|it| it.ride.as_deref() == Some(id)).map(|it| it.start.local.strftime("%H:%M").to_string()).collect()
}

/// Also those that a delay may excuse.
fn all_faults(live: &Live) -> Vec<String> {
    let problem = Problem::new(Arc::new(live.finish()));
    let faults = audit(&problem, problem.day.plan.as_ref().unwrap()).faults.into_iter();
    faults.filter(|fault| fault.rule != "live").map(|fault| fault.text).collect()
}

/// From A at 09:00 by way of B to D, which takes 30 minutes.
fn by_way_of_b() -> Value {
    let mut ride = shared("R1", "A", "D", 540);
    ride["stops"] = json!([ride["stops"][0], {"place": "B"}, {"place": "D"}]);
    ride
}

fn slow_to_board(id: &str, minutes: i64) -> Value {
    let mut ride = shared(id, "C", "D", 560);
    ride["stops"][0]["dwell_min"] = json!(minutes);
    ride
}

#[test]
fn a_passenger_on_board_keeps_what_is_left_of_their_longest_ride() {
    let own = json!({"rides": [with(by_way_of_b(), "max_ride_min", json!(36))]});
    for mut day in [own, json!({"rides": [by_way_of_b()], "rules": {"max_detour_min": 6}})] {
        day["rules"]["max_late_min"] = json!(0);
        let mut live = go_live(&on_a_line(day));
        assert!(!book(&mut live, 545, slow_to_board("R2", 7)));
        assert!(book(&mut live, 545, slow_to_board("R3", 6)));
        assert_eq!((starts(&live, "R1").pop().unwrap(), all_faults(&live)), ("09:36".into(), vec![]));
    }
}

#[test]
fn a_passenger_on_board_keeps_their_space() {
    let chair = |ride| with(ride, "takes", json!({"wheelchair": 1}));
    let cars = json!([{"id": "C1", "base": "A", "seats": 4, "spaces": {"wheelchair": 1}}]);
    let mut live =
        go_live(&on_a_line(json!({"rules": {"max_late_min": 0}, "cars": cars, "rides": [chair(by_way_of_b())]})));
    assert!(!book(&mut live, 545, chair(shared("R2", "C", "D", 560))));
    assert!(book(&mut live, 545, shared("R3", "C", "D", 560)));
    assert_eq!(all_faults(&live), [""; 0]);
}

#[test]
fn a_delay_past_the_longest_ride_and_the_time_at_the_wheel_strands_nobody() {
    let drivers = json!([{"id": "D1", "base": "A", "start_earliest": at(360), "max_drive_min": 60}]);
    let day = on_a_line(json!({"drivers": drivers, "rides": [with(by_way_of_b(), "max_ride_min", json!(30))]}));
    let mut live = go_live(&day);
    report(&mut live, 545, json!({"kind": "traffic", "factor": 2})).unwrap();
    for minute in [550, 570, 585] {
        live.advance(when(minute), &[]);
        assert_eq!(starts(&live, "R1"), ["09:00", "09:10", "09:50"]);
        assert_eq!(live.statuses()["R1"], RideStatus::OnBoard);
    }
    assert_eq!(live.day().plan.as_ref().unwrap().shifts[0].tours[0].back.local, when(650).local);
}

#[test]
fn only_the_driving_done_counts_against_the_time_at_the_wheel() {
    let drivers = json!([{"id": "D1", "base": "A", "start_earliest": at(360), "max_drive_min": 80}]);
    let rides = [transfer("R1", "A", "D", 480), transfer("R2", "D", "A", 600)];
    let mut live = go_live(&on_a_line(json!({"drivers": drivers, "rides": rides})));
    assert!(!book(&mut live, 610, transfer("R3", "A", "C", 660)));
    assert!(book(&mut live, 610, transfer("R4", "A", "B", 660)));
    assert_eq!((starts(&live, "R2").len(), all_faults(&live)), (2, vec![]));
}

#[test]
fn an_override_made_on_the_road_is_recorded_in_the_terms_of_the_whole_day() {
    let drivers = json!([{"id": "D1", "base": "A", "start_earliest": at(360), "max_drive_min": 60}]);
    let rides = [transfer("R0", "A", "A", 480), with(by_way_of_b(), "max_ride_min", json!(36))];
    let mut live = go_live(&on_a_line(json!({"drivers": drivers, "rides": rides})));
    for ride in [slow_to_board("R2", 9), transfer("R3", "A", "B", 660)] {
        let id = ride["id"].as_str().unwrap().to_owned();
        assert!(!book(&mut live, 545, ride));
        let forced = force(live.problem(), live.roster(), live.problem().names.ride(&id).unwrap(), DriverIx::new(0));
        live.take_edit(&forced.unwrap().into_day("desk", when(545), ""), "Forced");
    }
    let [long, far] = &live.day().overrides[..] else { panic!("{:?}", live.day().overrides) };
    assert_eq!((long.waives.long[0].max_ride_min, far.waives.max_drive_min), (39.0, Some(80.0)));
    assert!(!book(&mut live, 546, slow_to_board("R4", 1)), "the override goes no further");
    live.advance(when(620), &[]);
    assert_eq!((starts(&live, "R3").len(), all_faults(&live)), (2, vec![]));
}

fn day_with_an_appointment() -> Value {
    let rides = [transfer("R1", "A", "B", 480), appointment("R2", "C", "D", 600), transfer("R3", "D", "A", 660)];
    on_a_line(json!({"rides": rides}))
}

#[test]
fn a_held_pickup_stays_held_and_is_not_taken_for_boarded() {
    for is_locked in [false, true] {
        let mut live = go_live(&day_with_an_appointment());
        let mut edited = Day { plan: Some(live.roster().to_plan(live.problem())), ..Day::clone(&live.problem().day) };
        edited.drivers[0].shift_locked = is_locked;
        live.take_edit(&edited, "Locked");
        for (minute, status) in [(485, RideStatus::Planned), (560, RideStatus::Planned), (580, RideStatus::OnTheWay)] {
            live.advance(when(minute), &[]);
            assert_eq!((live.statuses()["R2"], starts(&live, "R2")), (status, vec!["09:50".into(), "10:00".into()]));
        }
        report(&mut live, 583, json!({"kind": "arrive", "ride_id": "R2"})).unwrap();
        assert_eq!((live.statuses()["R2"], &*starts(&live, "R2")[0]), (RideStatus::Waiting, "09:50"));
        assert_eq!(report(&mut live, 588, json!({"kind": "cancel", "ride_id": "R2"})).unwrap().ignored, None);
    }
}

#[test]
fn a_retime_moves_an_appointment_and_a_quote_gives_its_kind_pickup() {
    let mut live = go_live(&day_with_an_appointment());
    report(&mut live, 500, json!({"kind": "retime", "ride_id": "R2", "minutes": 25})).unwrap();
    assert_eq!(starts(&live, "R2"), ["10:15", "10:25"]);
    let ride: Ride = serde_json::from_value(with(appointment("R4", "B", "C", 570), "shared", json!(false))).unwrap();
    assert_eq!(live.real().clock.hhmm(live.quote(&ride, &[], &[]).unwrap()[0].pickup.unwrap()), "09:20");
    assert_eq!(all_faults(&live), [""; 0]);
}

#[test]
fn an_appointment_with_no_driver_has_a_time_in_the_queue_until_it_is_missed() {
    let mut live = go_live(&day_with_an_appointment());
    assert!(!book(&mut live, 400, with(appointment("R4", "A", "D", 720), "load", json!(9))));
    assert_eq!(live.real().clock.hhmm(live.attention()[0].pickup.unwrap()), "11:30");
    live.advance(when(775), &[]);
    assert_eq!(live.statuses()["R4"], RideStatus::Unassigned, "a late car might still take it");
    live.advance(when(785), &[]);
    assert_eq!(live.statuses()["R4"], RideStatus::Missed);
}

/// Out to an appointment at D, or home from there.
fn patient(rng: &mut fastrand::Rng, number: usize, after: i64) -> Value {
    let (home, time) = (["A", "B", "C"][rng.usize(..3)], after + 5 * rng.i64(12..70));
    let mut clinic = json!({"place": "D", "earliest": at(time), "latest": at(time + 20), "dwell_min": 3});
    let (home, is_outward) = (json!({"place": home, "dwell_min": 4}), rng.bool());
    if is_outward && rng.bool() {
        clinic["earliest"] = Value::Null;
    }
    let stops = if is_outward { [home, clinic] } else { [clinic, home] };
    json!({"id": format!("P{number}"), "shared": true, "stops": stops, "takes": {"wheelchair": rng.u32(..2)}})
}

#[test]
fn days_of_patients_are_driven_within_the_rules() {
    for seed in 0..8 {
        let (mut rng, has_delays) = (fastrand::Rng::with_seed(seed), seed % 2 == 1);
        let car = |n| json!({"id": format!("C{n}"), "base": "A", "seats": 3, "cost_per_km": 0.3, "spaces": {"wheelchair": 1}});
        let driver = |n| {
            json!({"id": format!("D{n}"), "base": "A", "start_earliest": at(360), "wage_per_h": 15, "max_drive_min": 220,
                "breaks": [{"minutes": 30, "after_min": 120, "before_min": 240}]})
        };
        let mut live = go_live(&on_a_line(json!({
            "rules": {"breaks_when_empty": true, "max_detour_min": 15, "shift_step_min": 15, "max_late_min": 0},
            "cars": Vec::from_iter((0..4).map(car)), "drivers": Vec::from_iter((0..4).map(driver)),
            "rides": Vec::from_iter((0..16).map(|number| patient(&mut rng, number, 400))),
        })));
        for (number, now) in (16..).zip((430..800).step_by(13)) {
            let ride_id = live.day().rides[rng.usize(..live.day().rides.len())].id.clone();
            live.advance(when(now), &[]);
            let aboard: Vec<_> = live.statuses().into_iter().filter(|it| it.1 == RideStatus::OnBoard).collect();
            let event = match (rng.u32(..6), aboard.iter().map(|it| &it.0).min()) {
                (0, _) => json!({"kind": "cancel", "ride_id": ride_id}),
                (1, _) => json!({"kind": "retime", "ride_id": ride_id, "minutes": 20}),
                (2 | 3, Some(id)) if has_delays => json!({"kind": "overrun", "ride_id": id, "minutes": 25}),
                _ if number == 30 => json!({"kind": "breakdown", "car_id": "C0"}),
                _ => json!({"kind": "book", "ride": patient(&mut rng, number, now - 40)}),
            };
            report(&mut live, now, event).unwrap();
            assert!(
                aboard.iter().all(|(id, _)| starts(&live, id).len() == 2 || *id == ride_id),
                "seed {seed} at {now}"
            );
            let broken = if has_delays { faults(&live.finish()) } else { all_faults(&live) };
            assert_eq!(broken, [""; 0], "seed {seed} at {now}");
        }
        assert!(live.statuses().values().filter(|&&status| status == RideStatus::Done).count() > 8, "seed {seed}");
    }
}
