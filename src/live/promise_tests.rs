//! A late car before none, and what a dispatcher can do about a mishap.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use fastrand::Rng;
use serde_json::{Value, json};

use super::calls::waits;
use super::mishap_tests::random_event;
use super::tests::{faults, go_live, report, visits_of, when};
use super::*;
use crate::advice::{Lift, Refusal, force};
use crate::problem::{Placement, Seconds, Time};
use crate::schedule::Violation;
use crate::testing::{at, on_a_line, random_day, transfer};

fn fleet(size: usize, rides: Value) -> Value {
    let car = |number: usize| json!({"id": format!("C{number}"), "base": "A", "seats": 4, "cost_per_km": 1});
    let driver = |number: usize| json!({"id": format!("D{number}"), "base": "A", "start_earliest": at(360), "wage_per_h": 30 * number, "car": format!("C{number}")});
    on_a_line(
        json!({"cars": Value::from_iter((1..=size).map(car)), "drivers": Value::from_iter((1..=size).map(driver)), "rides": rides}),
    )
}

fn taker<'a>(live: &'a Live, ride: &str) -> Option<&'a str> {
    live.day().plan.as_ref().unwrap().taker_of(ride)
}

fn calls(live: &Live) -> Vec<String> {
    live.calls().iter().map(|call| format!("{} {}", call.ride, call.words())).collect()
}

#[test]
fn a_new_booking_gets_a_contractor_a_late_car_or_none_but_never_anothers() {
    let book = |live: &mut Live| {
        let mut ride = transfer("T1", "B", "C", 540);
        ride["bump_cost"] = json!(5000);
        report(live, 400, json!({"kind": "book", "ride": ride})).unwrap().said.remove(0)
    };
    let mut day = fleet(1, json!([transfer("R1", "B", "D", 540)]));
    let mut live = go_live(&day);
    // After R1, which ends at D at 09:20, the car is back at B at 09:40. Before it, R1 would be late.
    assert_eq!(
        (book(&mut live), calls(&live)),
        ("T1 is booked: D1 comes at 09:40 in C1".into(), vec!["T1 will wait 40 min".into()])
    );
    assert_eq!((visits_of(&live, 0)[0].as_str(), faults(live.day())), ("R1 09:00:00", vec![]));

    day["rules"] = json!({"max_late_min": 30});
    let (before, mut live) = (go_live(&day), go_live(&day));
    assert_eq!((book(&mut live), live.harm_since(&before)), ("T1 is noted".into(), vec!["T1 has no car".into()]));
    let found = live.replan(Arc::default(), 0).run(Duration::from_millis(20), 1, &AtomicBool::new(false));
    assert!(live.reconciled(&found.base, &found.solved).is_none() && taker(&live, "R1") == Some("D1"));
    live.advance(when(700), &[]);
    assert_eq!(calls(&live), ["T1 has no car"], "the alarm outlasts the ride's time");
    report(&mut live, 701, json!({"kind": "rung", "ride_id": "T1"})).unwrap();
    assert!(calls(&live).is_empty());

    day["contractors"] = json!([{"id": "Metro", "cost_per_ride": 9000}]);
    let mut live = go_live(&day);
    assert_eq!(book(&mut live), "T1 is booked: Metro takes it");
}

#[test]
fn a_breakdown_sickness_or_a_dispatcher_frees_a_ride_whose_driver_is_on_the_way() {
    for event in [
        json!({"kind": "breakdown", "car_id": "C1"}),
        json!({"kind": "sick", "driver_id": "D1"}),
        json!({"kind": "take_back", "ride_id": "R1"}),
    ] {
        let mut live = go_live(&fleet(2, json!([transfer("R1", "D", "A", 540)])));
        let is_reassigned = event["kind"] != "take_back";
        report(&mut live, 515, event).unwrap();
        assert_eq!((visits_of(&live, 0), faults(live.day())), (vec!["D 09:00:00".into()], vec![]));
        assert_eq!(taker(&live, "R1"), is_reassigned.then_some("D2"));
        assert_eq!(calls(&live), [if is_reassigned { "R1 will wait 5 min" } else { "R1 has no car" }]);
    }
}

#[test]
fn a_passenger_on_board_a_broken_car_is_rescued_from_where_it_stands() {
    let mut day = fleet(2, json!([transfer("R1", "A", "D", 540)]));
    for (position, place) in day["places"].as_array_mut().unwrap().iter_mut().enumerate() {
        (place["lat"], place["lon"]) = (json!(40.0 + 0.03 * position as f64), json!(-74.0));
    }
    let mut live = go_live(&day);
    report(&mut live, 550, json!({"kind": "breakdown", "car_id": "C1"})).unwrap();
    assert_eq!(live.attention()[0].concern, Concern::Stranded);
    report(&mut live, 550, json!({"kind": "rescue", "ride_id": "R1"})).unwrap();
    let day = live.finish();
    assert_eq!((day.places[4].lat, taker(&live, "R1-2")), (Some(40.03), Some("D2")));
    assert_eq!(
        (visits_of(&live, 0), day.validate(), faults(&day)),
        (vec!["R1 09:00:00".into(), "R1 09:10:00".into()], vec![], vec![])
    );
}

#[test]
fn more_drivers_cars_hours_or_capacity_serve_a_ride_that_had_no_car() {
    let mut day = fleet(1, json!([transfer("R1", "B", "C", 540)]));
    (day["drivers"][0]["end_latest"], day["contractors"]) = (json!(at(600)), json!([{"id": "Metro", "max_rides": 0}]));
    let hired = [
        json!({"kind": "add_driver", "driver": {"id": "D2", "base": "A", "start_earliest": at(400)}}),
        json!({"kind": "add_car", "car": {"id": "C2", "base": "A", "seats": 4}}),
    ];
    let longer = [json!({"kind": "extend", "driver_id": "D1", "minutes": 180})];
    let more = [json!({"kind": "capacity", "contractor_id": "Metro", "rides": 1})];
    for (events, to) in [(&hired[..], "D2"), (&longer, "D1"), (&more, "Metro")] {
        let mut live = go_live(&day);
        report(&mut live, 400, json!({"kind": "book", "ride": transfer("T1", "B", "C", 700)})).unwrap();
        assert_eq!(taker(&live, "T1"), None);
        events.iter().for_each(|event| _ = report(&mut live, 401, event.clone()).unwrap());
        assert_eq!((taker(&live, "T1"), calls(&live)), (Some(to), vec![]));
    }
}

#[test]
fn a_driver_goes_on_in_a_repaired_or_a_spare_car_and_traffic_ends_by_itself() {
    let mut day = fleet(1, json!([transfer("R1", "A", "D", 540), transfer("R2", "D", "C", 700)]));
    day["cars"].as_array_mut().unwrap().push(json!({"id": "Spare", "base": "A", "seats": 4}));
    for cure in
        [json!({"kind": "repair", "car_id": "C1"}), json!({"kind": "swap_car", "driver_id": "D1", "car_id": "Spare"})]
    {
        let mut live = go_live(&day);
        report(&mut live, 545, json!({"kind": "breakdown", "car_id": "C1"})).unwrap();
        assert_eq!(calls(&live), ["R2 has no car"]);
        report(&mut live, 550, cure).unwrap();
        report(&mut live, 560, json!({"kind": "traffic", "factor": 2, "until": at(600)})).unwrap();
        assert_eq!(live.advance(when(610), &[]), ["Traffic is as usual again"]);
        assert_eq!(
            (&visits_of(&live, 0)[2..], faults(&live.finish())),
            (&["R2 11:35:00".into(), "R2 11:50:00".into()][..], vec![])
        );
    }
}

#[test]
fn a_driver_who_is_late_to_the_pickup_keeps_the_passenger_waiting() {
    let mut live = go_live(&fleet(1, json!([transfer("R1", "D", "A", 540)])));
    report(&mut live, 520, json!({"kind": "late", "ride_id": "R1", "minutes": 12})).unwrap();
    assert_eq!((calls(&live), faults(live.day())), (vec!["R1 will wait 12 min".into()], vec![]));
}

#[test]
fn a_wait_counts_from_the_booked_time_and_not_from_when_the_driver_was_due() {
    let mut ride = transfer("R1", "D", "A", 540);
    ride["stops"][0]["due"] = json!(at(530));
    let mut live = go_live(&fleet(1, json!([ride])));
    report(&mut live, 510, json!({"kind": "late", "ride_id": "R1", "minutes": 12})).unwrap();
    assert_eq!(calls(&live), ["R1 will wait 12 min"]);
    assert_eq!(live.attention()[0].concern, super::Concern::Late { by: crate::problem::Seconds::minutes(12) });
}

#[test]
fn every_stated_lateness_is_what_forcing_gives_and_no_ride_is_lost_while_a_late_car_could_take_it() {
    let (mut wrong, mut stated, mut lost, mut late) = (Vec::new(), 0, 0, 0);
    for seed in 0..120 {
        let (mut day, mut rng) = (random_day(seed, 26, 4), Rng::with_seed(seed));
        let spare = day["rides"].as_array_mut().unwrap().split_off(14);
        let mut live = go_live(&day);
        for (minutes, spare) in (400..).step_by(25).zip(&spare) {
            let event =
                if rng.bool() { json!({"kind": "book", "ride": spare}) } else { random_event(&mut rng, &live, spare) };
            let is_taken =
                event["kind"] != "take_back" && report(&mut live, minutes, event).is_ok_and(|it| it.ignored.is_none());
            let (problem, calls) = (live.problem(), live.calls());
            late += calls.iter().filter(|call| call.wait.is_some()).count();
            for ride in problem.booked_rides().filter(|_| is_taken) {
                let (id, lift) = (problem.ride_id(ride), Lift::new(problem, live.roster(), ride));
                let is_lost = calls.contains(&Call { ride: id.into(), wait: None });
                lost += usize::from(is_lost);
                for driver in problem.all_drivers() {
                    let (verdict, what) = (
                        lift.verdict(Placement::Driver(driver)),
                        format!("seed {seed}, minute {minutes}, {id}, {driver:?}"),
                    );
                    wrong.extend((is_lost && verdict.is_ok()).then(|| format!("{what}: it fits")));
                    let (Err(Refusal::Breaks(Violation::Late { stop, by })), Ok(forced)) =
                        (verdict, force(problem, live.roster(), ride, driver))
                    else {
                        continue;
                    };
                    let forced = forced.into_day("", when(minutes), "");
                    let wait = waits(problem, forced.plan.as_ref(), Time::ALWAYS)
                        .get(problem.ride_id(problem[stop].ride))
                        .copied();
                    stated += 1;
                    wrong.extend(
                        (wait != Some(problem[stop].wait(by)))
                            .then(|| format!("{what}: said {:?}, gave {wait:?}", problem[stop].wait(by))),
                    );
                    let mut waives = forced.overrides.last().unwrap().waives.clone();
                    waives.late.retain(|late| late.ride != id);
                    let is_only_late = waives == Default::default() && wait <= Some(Seconds::HOUR);
                    wrong.extend((is_lost && is_only_late).then(|| format!("{what}: a late car could take it")));
                }
            }
        }
    }
    assert!(
        wrong.is_empty() && stated > 500 && lost > 50 && late > 50,
        "{stated} stated, {lost} lost, {late} late\n{}",
        wrong.join("\n")
    );
}
