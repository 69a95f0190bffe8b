use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use serde_json::{Value, json};

use super::{Method, Options, Outcome, solve};
use crate::advice::{Changes, promises};
use crate::assign::Labels;
use crate::problem::{DriverIx, Placement, Problem, Time};
use crate::schedule::{Line, Roster};
use crate::search::{Deadline, as_familiar_as_can_be};
use crate::testing::{assert_sound, at, compile, on_a_line, random_day, solved, transfer};

fn steadily(problem: &Problem, start: &Roster, method: Method) -> Outcome {
    let promises = Some(Arc::new(promises(problem, start, &start.to_plan(problem), Time::ALWAYS)));
    let options = Options { method, iterations: Some(60), threads: 1, promises, ..Options::default() };
    solve(problem, start.clone(), &options, &AtomicBool::new(false), &mut |_| {})
}

/// D2 has the only ride, which takes 40 minutes there and back.
fn with_wages(wages: [u32; 2], bump_cost: u32) -> (Problem, Roster) {
    let driver = |number: usize| json!({"id": format!("D{}", number + 1), "base": "A", "start_earliest": at(360), "wage_per_h": wages[number]});
    let day = json!({"drivers": Value::from_iter((0..2).map(driver)), "rules": {"bump_cost": bump_cost}, "rides": [transfer("R1", "B", "C", 540)]});
    let problem = compile(&on_a_line(day));
    let mut roster = Roster::empty(&problem);
    let ride = problem.all_rides().next().unwrap();
    crate::advice::preview(&problem, &roster, ride, Placement::Driver(DriverIx::new(1)))
        .unwrap()
        .apply(&problem, &mut roster);
    (problem, roster)
}

#[test]
fn every_method_keeps_a_promise_before_a_small_saving_and_prices_the_full_replan() {
    for method in [
        Method::Auto,
        Method::Search,
        Method::Columns,
        Method::Rapid(Labels::Single),
        Method::Rapid(Labels::Multiple),
        Method::Ejection,
    ] {
        let (problem, start) = with_wages([54, 60], 1000);
        let outcome = steadily(&problem, &start, method);
        assert_eq!(Changes::between(&problem, &start, &outcome.roster).moved, 0, "{method:?}");
        if method == Method::Auto {
            let full = Changes::between(&problem, &start, &outcome.full_replan.unwrap());
            assert_eq!(
                (full.saving, full.groups[0].saving, full.groups[0].moves[0].to_string()),
                (4.0, 4.0, "R1 from D2 to D1".into())
            );
        }
    }
    let (problem, start) = with_wages([6, 600], 1000);
    assert_eq!(Changes::between(&problem, &start, &steadily(&problem, &start, Method::Auto).roster).saving, 396.0);
}

#[test]
fn a_promised_ride_is_not_given_up_to_save_money() {
    let (problem, start) = with_wages([60, 60], 1);
    let outcome = steadily(&problem, &start, Method::Auto);
    assert!(outcome.roster.serves_all_of(&start));
    assert_eq!(Changes::between(&problem, &start, &outcome.full_replan.unwrap()).lost, ["R1"]);
}

#[test]
fn hours_outside_those_that_were_promised_have_a_cost() {
    let (problem, start) = with_wages([60, 60], 1000);
    let mut promises = crate::problem::Promises::default();
    promises.promise_hours("D2", (problem.clock.time(&at(540).parse().unwrap()), Time::NEVER), 12.0);
    let held = problem.keeping(Arc::new(promises));
    let lines = Roster::adopt(&held, Some(&start.to_plan(&problem))).0.lines(&held);
    // The shift starts at 08:50.
    assert!((lines[Line::Change] - 2.0).abs() < 1e-9 && (lines.of_plan() - start.cost()).abs() < 1e-9);
}

#[test]
fn equal_drivers_keep_their_shifts_and_a_steady_solve_loses_no_ride() {
    for seed in 0..40 {
        let mut day = random_day(seed, 16, 6);
        let problem = compile(&day);
        let first = solved(&problem, 3).roster;
        let steady = steadily(&problem, &first, Method::Auto).roster;
        assert_sound(&problem, &steady);
        assert!(steady.serves_all_of(&first), "seed {seed}");

        let mut like = day["drivers"][0].clone();
        (like["car"], like["on_duty"]) = (json!(null), json!(false));
        for driver in day["drivers"].as_array_mut().unwrap() {
            like["id"] = driver["id"].clone();
            driver.clone_from(&like);
        }
        day["rides"].as_array_mut().unwrap().iter_mut().for_each(|ride| {
            ["locked_to", "barred", "prefers"].into_iter().for_each(|field| ride[field] = json!(null))
        });
        let problem = compile(&day);
        let old = solved(&problem, 20).roster;
        let mut plan = old.to_plan(&problem);
        plan.shifts
            .iter_mut()
            .for_each(|shift| shift.driver = format!("D{}", (shift.driver[1..].parse::<usize>().unwrap() + 1) % 6));
        let matched = as_familiar_as_can_be(&problem, &old, Roster::adopt(&problem, Some(&plan)).0, Deadline::none());
        assert_eq!(
            (Changes::between(&problem, &old, &matched).moved, matched.cars(&problem)),
            (0, old.cars(&problem)),
            "seed {seed}"
        );
    }
}
