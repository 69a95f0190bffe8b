//! The kindest of equally cheap timings, on days worked by hand and on random ones.

use serde_json::{Value, json};

use super::Roster;
use super::limit_tests::{driven, shared, starts, window, with};
use crate::day::Day;
use crate::problem::Problem;
use crate::search::{Deadline, first_plan};
use crate::testing::{add_limits, assert_sound, at, compile, idle_aboard, on_a_line, random_day, solved, transfer};

fn kindest(day: &Value, rides: &[usize]) -> String {
    let problem = compile(day);
    let mut roster = driven(&problem, rides).unwrap();
    let cost = roster.cost();
    roster.be_kind(&problem, problem.all_drivers());
    assert_sound(&problem, &roster);
    assert!((roster.cost() - cost).abs() < 1e-6, "{} after {cost}", roster.cost());
    starts(&problem, &roster)
}

/// R1 leaves the car at B at 08:10, and R3 takes it from C at noon.
fn between_two_rides(ride: Value) -> Value {
    on_a_line(json!({"rides": [transfer("R1", "A", "B", 480), ride, transfer("R3", "C", "A", 720)]}))
}

#[test]
fn the_car_waits_before_boarding_as_far_as_the_pickup_allows() {
    let day = |first: Value| between_two_rides(shared("R2", first, window("C", 600, 630)));
    assert_eq!(kindest(&day(window("B", 480, 620)), &[0, 0, 1, 1]), "08:00, 08:10, 09:50, 10:00");
    assert_eq!(kindest(&day(window("B", 480, 540)), &[0, 0, 1, 1]), "08:00, 08:10, 09:00, 10:00");
    let promised = with(window("B", 480, 620), "due", json!(at(510)));
    assert_eq!(kindest(&day(promised), &[0, 0, 1, 1]), "08:00, 08:10, 08:30, 10:00");
}

#[test]
fn a_pickup_with_no_wait_ahead_is_not_put_off() {
    let day = between_two_rides(shared("R2", window("B", 480, 620), json!({"place": "C"})));
    assert_eq!(kindest(&day, &[0, 0, 1, 1, 2, 2]), "08:00, 08:10, 08:10, 08:20, 12:00, 12:20");
}

#[test]
fn a_ride_with_only_an_appointment_is_picked_up_just_in_time() {
    let ends = [json!({"latest": at(600)}), json!({"due": at(600)}), json!({"due": at(600), "latest": at(630)})];
    // One that says when it may arrive is brought for that time.
    let ends = ends.into_iter().chain([
        window("C", 600, 600),
        window("C", 600, 615),
        json!({"earliest": at(600), "due": at(615)}),
    ]);
    for last in ends.map(|last| with(last, "place", json!("C"))) {
        for choice in 0..16 {
            let [is_shared, is_paid, costs_lateness, has_limit] = [1, 2, 4, 8].map(|bit| choice & bit > 0);
            let mut day = between_two_rides(shared("R2", json!({"place": "B", "dwell_min": 5}), last.clone()));
            (day["rides"][1]["shared"], day["rides"][1]["max_ride_min"]) =
                (json!(is_shared), json!(has_limit.then_some(40)));
            day["drivers"][0]["wage_per_h"] = json!(if is_paid { 60 } else { 0 });
            day["rules"] = json!({"late_cost_per_min": if costs_lateness { 5 } else { 0 }});
            assert_eq!(kindest(&day, &[0, 0, 1, 1, 2, 2]), "08:00, 08:10, 09:45, 10:00, 12:00, 12:20", "{day}");
            assert_eq!(kindest(&day, &[1, 1]), "09:45, 10:00", "{day}");
        }
    }
}

#[test]
fn an_appointment_is_kept_early_where_waiting_for_it_would_be_paid() {
    let day = between_two_rides(shared("R2", json!({"place": "B"}), json!({"place": "C", "latest": at(600)})));
    assert_eq!(kindest(&day, &[0, 0, 1, 1]), "08:00, 08:10, 08:10, 08:20");
}

#[test]
fn two_appointments_in_one_car_are_collected_together() {
    let ride = |id, from| shared(id, json!({"place": from}), json!({"place": "D", "latest": at(600)}));
    let day = on_a_line(
        json!({"rides": [transfer("R1", "A", "B", 480), ride("R2", "B"), ride("R3", "C"), transfer("R4", "D", "A", 720)]}),
    );
    assert_eq!(kindest(&day, &[0, 0, 1, 2, 1, 2, 3, 3]), "08:00, 08:10, 09:40, 09:50, 10:00, 10:00, 12:00, 12:30");
}

#[test]
fn a_break_goes_where_the_car_is_empty_unless_that_costs() {
    let mut day = between_two_rides(shared("R2", window("B", 540, 540), window("C", 600, 600)));
    day["drivers"][0]["breaks"] = json!([{"minutes": 20, "earliest": at(550), "latest": at(610)}]);
    assert_eq!(kindest(&day, &[1, 1, 2, 2]), "09:00, 10:00, break 10:00, 12:00, 12:20");
    assert_eq!(kindest(&day, &[1, 1]), "09:00, break 09:10, 10:00");
}

#[test]
fn a_locked_shift_keeps_its_times() {
    let mut day = between_two_rides(shared("R2", window("B", 480, 620), window("C", 600, 630)));
    let problem = compile(&day);
    day["plan"] = serde_json::to_value(driven(&problem, &[0, 0, 1, 1]).unwrap().to_plan(&problem)).unwrap();
    day["drivers"][0]["shift_locked"] = json!(true);
    let problem = compile(&day);
    assert_eq!(starts(&problem, &solved(&problem, 5).roster), "08:00, 08:10, 08:10, 10:00");
}

fn random_day_with_limits(seed: u64) -> Problem {
    let mut day = random_day(seed, 12, 4);
    add_limits(&mut day, seed);
    compile(&day)
}

#[test]
fn kindness_adds_no_cost_and_no_waiting_and_breaks_no_rule() {
    let mut bettered = 0;
    for seed in 0..400 {
        let problem = random_day_with_limits(seed);
        let mut roster = first_plan(&problem, Roster::adopt(&problem, None).0, seed, Deadline::none());
        let (cost, idle) = (roster.cost(), idle_aboard(&problem, &roster));
        roster.be_kind(&problem, problem.all_drivers());
        assert_sound(&problem, &roster);
        assert!(roster.cost() <= cost + 1e-5 && idle_aboard(&problem, &roster) <= idle, "seed {seed}");
        bettered += usize::from(idle_aboard(&problem, &roster) < idle);
    }
    assert!(bettered > 100, "{bettered}");
}

#[test]
fn a_solved_plan_is_the_same_when_saved_and_opened_again() {
    for seed in 0..150 {
        let problem = random_day_with_limits(seed);
        let plan = solved(&problem, 10).roster.to_plan(&problem);
        let saved = Day { plan: Some(plan.clone()), ..Day::clone(&problem.day) }.to_json();
        let opened = compile(&serde_json::from_str(&saved).unwrap());
        let (roster, notices) = Roster::adopt(&opened, opened.day.plan.as_ref());
        assert_eq!((roster.to_plan(&opened).shifts, notices), (plan.shifts, vec![]), "seed {seed}");
    }
}
