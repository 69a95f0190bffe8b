use std::sync::Arc;

use serde_json::{Value, json};

use super::*;
use crate::schedule::audit;
use crate::testing::{assert_sound, at, compile, on_a_line, random_day, solved, transfer};

/// The remedies of the day's last ride, which must be unassigned once the day is solved. One more driver nearly always
/// helps, and is left out.
fn offered(rest: Value) -> Vec<(String, f64)> {
    let problem = compile(&on_a_line(rest));
    let (roster, ride) = (solved(&problem, 20).roster, RideIx::new(problem.rides.len() - 1));
    assert_eq!(roster.placement(ride), Placement::Bumped);
    let found = remedies(&problem, &roster, ride, &AtomicBool::new(false));
    let found = found.into_iter().filter(|remedy| !remedy.words.starts_with("One more driver"));
    found.map(|remedy| (remedy.words, remedy.change.round())).collect()
}

fn words(rest: Value) -> Vec<String> {
    let mut words: Vec<String> = offered(rest).into_iter().map(|(words, _)| words).collect();
    words.sort();
    words
}

fn with(mut record: Value, field: &str, value: Value) -> Value {
    record[field] = value;
    record
}

fn driver(id: &str) -> Value {
    json!({"id": id, "base": "A", "start_earliest": at(360), "wage_per_h": 60})
}

#[test]
fn a_ride_before_the_first_shift_needs_a_later_pickup_or_an_earlier_start() {
    // D1 can be at B by 06:10. Twenty minutes and twenty kilometres then save the bump cost of 1,000.
    assert_eq!(
        offered(json!({"rides": [transfer("R0", "B", "A", 358)]})),
        [("Pick up 15 minutes later".into(), -960.0), ("Let D1 start 15 minutes earlier".into(), -960.0)]
    );
}

#[test]
fn a_ride_past_the_end_of_the_shift_needs_an_earlier_pickup_or_a_longer_shift() {
    let drivers = [with(driver("D1"), "end_latest", json!(at(600)))];
    assert_eq!(
        words(json!({"drivers": drivers, "rides": [transfer("R0", "A", "C", 590)]})),
        ["Let D1 work 30 minutes longer", "Pick up 30 minutes earlier"]
    );
}

#[test]
fn a_driver_without_a_car_needs_one_more() {
    let rides = [with(transfer("R0", "A", "D", 540), "locked_to", json!("D1")), transfer("R1", "B", "A", 560)];
    let found = words(json!({"drivers": [driver("D1"), driver("D2")], "rides": rides}));
    assert_eq!(found, ["One more car like C1 at A", "Pick up 30 minutes earlier", "Pick up 30 minutes later"]);
}

#[test]
fn skills_and_needs_change_only_where_nothing_else_helps() {
    let rides = [with(transfer("R0", "A", "B", 540), "needs", json!(["ramp"]))];
    assert_eq!(words(json!({"rides": rides})), ["Drop the need for ramp", "Qualify D1 for ramp"]);
    let late = with(with(driver("D2"), "skills", json!(["ramp"])), "start_earliest", json!(at(545)));
    assert_eq!(
        words(json!({"drivers": [driver("D1"), late], "rides": rides})),
        ["Let D2 start 5 minutes earlier", "Pick up 5 minutes later"]
    );
}

#[test]
fn nothing_is_offered_for_a_ride_that_cannot_pay_or_that_no_car_holds() {
    for (field, value) in [("bump_cost", 1), ("load", 9)] {
        assert_eq!(offered(json!({"rides": [with(transfer("R0", "A", "D", 540), field, json!(value))]})), []);
    }
}

#[test]
fn every_remedy_serves_the_ride_at_the_stated_cost_once_saved_and_opened() {
    let mut offered = Vec::new();
    for seed in 0..40 {
        let problem = compile(&random_day(seed, 12, 4));
        let roster = solved(&problem, seed % 3).roster;
        let before = audit(&problem, &roster.to_plan(&problem)).lines.total();
        let is_served = |roster: &Roster, ride| roster.placement(ride) != Placement::Bumped;
        for ride in problem.all_rides().filter(|&ride| !is_served(&roster, ride)).take(3) {
            for remedy in remedies(&problem, &roster, ride, &AtomicBool::new(false)) {
                let context = format!("seed {seed}: {}", remedy.words);
                let edited = Problem::new(Arc::new(Day::from_json(&remedy.day.to_json()).unwrap()));
                let plan = edited.day.plan.as_ref().unwrap();
                let (after, notices) = Roster::adopt(&edited, Some(plan));
                assert_sound(&edited, &after);
                assert!(notices.is_empty() && is_served(&after, ride), "{context}");
                assert_eq!(crate::advice::taker_id(&edited, after.placement(ride)), remedy.taker, "{context}");
                assert!(problem.all_rides().all(|ride| is_served(&after, ride) || !is_served(&roster, ride)));
                for cost in [after.cost(), audit(&edited, plan).lines.total()] {
                    assert!((cost - before - remedy.change).abs() < 1e-5, "{context}");
                }
                offered.push(remedy.words);
            }
        }
    }
    for kind in ["minutes later", "start", "longer", "One more car", "One more driver", "Move", "Qualify", "Drop"] {
        assert!(offered.iter().any(|words| words.contains(kind)), "no remedy with \"{kind}\"");
    }
}

fn short_staffed() -> Value {
    let rides: Vec<Value> = [540, 540, 600, 600, 660, 660]
        .into_iter()
        .zip(1..)
        .map(|(minutes, number)| transfer(&format!("R{number}"), "A", "D", minutes))
        .collect();
    let cars = ["C1", "C2"].map(|id| json!({"id": id, "base": "A", "seats": 4}));
    let driver = json!({"id": "D1", "base": "A", "start_earliest": at(480), "end_latest": at(720), "wage_per_h": 30});
    on_a_line(
        json!({"rides": rides, "cars": cars, "drivers": [driver], "contractors": [{"id": "Metro", "cost_per_ride": 50, "max_rides": 0}]}),
    )
}

#[test]
fn the_cheapest_package_is_one_more_driver_or_more_rides_from_the_contractor_and_neither_lasts() {
    let mut day = short_staffed();
    for (fee, step, paid) in
        [(50, "One more driver from 09:00 to 12:00", 90.0), (20, "Let Metro take 3 more rides", 60.0)]
    {
        day["contractors"][0]["cost_per_ride"] = json!(fee);
        let problem = std::sync::Arc::new(compile(&day));
        let found = package(&problem, &solved(&problem, 30).roster, &AtomicBool::new(false)).unwrap();
        assert_eq!((found.steps, found.served, found.paid_change.round()), (vec![step.to_owned()], 3, paid));
        let cured = Problem::new(found.day.into());
        assert_eq!(crate::schedule::audit(&cured, cured.day.plan.as_ref().unwrap()).faults, []);
        let tomorrow = cured.day.tomorrow().unwrap();
        assert_eq!((tomorrow.drivers.len(), tomorrow.contractors[0].max_rides), (1, Some(0)));
    }
}

#[test]
fn longer_hours_hold_for_their_day_only_unless_they_are_set_anew() {
    let mut day = short_staffed();
    day["rides"] = json!([transfer("R1", "A", "D", 715)]);
    let problem = compile(&day);
    let found = remedies(&problem, &Roster::empty(&problem), RideIx::new(0), &AtomicBool::new(false));
    let mut cured = found.into_iter().find(|it| it.words == "Let D1 work 55 minutes longer").unwrap().day;
    let end = |day: &Day| day.tomorrow().unwrap().drivers[0].end_latest.unwrap().local.to_string();
    assert_eq!(end(&cured), "2026-03-11T12:00:00");
    cured.drivers[0].end_latest = at(840).parse().ok();
    assert_eq!(end(&cured), "2026-03-11T14:00:00");
}

#[test]
fn one_more_driver_comes_with_the_hours_and_the_skill_that_the_ride_needs() {
    let problem =
        compile(&on_a_line(json!({"rides": [with(transfer("R0", "B", "C", 540), "needs", json!(["japanese"]))]})));
    let found = remedies(&problem, &Roster::empty(&problem), RideIx::new(0), &AtomicBool::new(false));
    assert!(
        found
            .iter()
            .any(|it| it.words == "One more driver from 08:45 to 09:30, with japanese" && it.taker == "Extra-1")
    );
}
