use std::sync::atomic::AtomicBool;

use serde_json::json;

use super::Outlook;
use crate::advice::choices;
use crate::problem::{DriverIx, Placement, Problem, RideIx};
use crate::schedule::Roster;
use crate::testing::{at, compile, on_a_line, random_day, solved, transfer};

fn outlook(problem: &Problem, roster: &Roster, prices: &[f64], ride: RideIx) -> (Vec<(Placement, f64)>, Outlook) {
    let ranked = choices(problem, roster, ride).ranked;
    let outlook = Outlook::new(problem, roster, prices, ranked.iter().map(|it| (ride, it.0)), &AtomicBool::new(false));
    (ranked, outlook)
}

/// R1 and R2 are at the same time, and worth 100 each. D1 costs 20 and alone can take R2; D2 costs 30.
fn one_specialist() -> Problem {
    let driver = |id, cost, skills: &[&str]| json!({"id": id, "base": "A", "start_earliest": at(360), "fixed_cost": cost, "skills": skills});
    let car = |id| json!({"id": id, "base": "A", "seats": 4});
    let mut rides = [transfer("R1", "A", "B", 540), transfer("R2", "A", "B", 540)];
    rides[1]["needs"] = json!(["badge"]);
    compile(&on_a_line(json!({
        "rules": {"bump_cost": 100}, "drivers": [driver("D1", 20, &["badge"]), driver("D2", 30, &[])],
        "cars": [car("C1"), car("C2")], "contractors": [{"id": "K", "cost_per_ride": 60}], "rides": rides,
    })))
}

#[test]
fn the_cheapest_driver_is_not_the_best_for_the_day_if_another_ride_needs_them() {
    let (problem, ride) = (one_specialist(), RideIx::new(0));
    let (mut ranked, mut outlook) = outlook(&problem, &Roster::empty(&problem), &[30.0, 100.0], ride);
    let both = |outlook: &Outlook, ranked: &[(Placement, f64)]| {
        ranked.iter().map(|&(to, now)| (now, outlook.change(ride, to).unwrap())).collect::<Vec<_>>()
    };
    // D1 would have had R2, and saved 100 for 20.
    assert_eq!(both(&outlook, &ranked), [(-80.0, 0.0), (-70.0, -70.0), (-40.0, -40.0)]);
    let (moves, threads): (Vec<_>, _) =
        (ranked.iter().map(|it| (ride, it.0)).collect(), crate::search::Threads::new(1));
    outlook.repair(&problem, &Roster::empty(&problem), &moves, &threads, &AtomicBool::new(false));
    assert_eq!(both(&outlook, &ranked), [(-80.0, 0.0), (-70.0, -70.0), (-40.0, -40.0)]);
    outlook.rank(&mut ranked, |it| (ride, it.0));
    assert_eq!(ranked[0].0, Placement::Driver(DriverIx::new(1)));
}

#[test]
fn a_move_that_costs_now_may_pay_by_freeing_its_driver() {
    let (problem, ride) = (one_specialist(), RideIx::new(0));
    let [first, second] = [0, 1].map(|driver| Placement::Driver(DriverIx::new(driver)));
    let mut roster = Roster::empty(&problem);
    crate::advice::preview(&problem, &roster, ride, first).unwrap().apply(&problem, &mut roster);
    let (ranked, outlook) = outlook(&problem, &roster, &[30.0, 100.0], ride);
    assert_eq!((ranked[0], outlook.change(ride, second)), ((second, 10.0), Some(-70.0)));
}

#[test]
fn with_every_other_ride_locked_the_outlook_is_the_immediate_change() {
    let mut checked = 0;
    for seed in 0..40 {
        let mut day = random_day(seed, 10, 4);
        // These tie drivers together, which an outlook does not see.
        (day["rules"]["reserve"], day["rules"]["weights"]) = (json!(null), json!(null));
        day["cars"].as_array_mut().unwrap().iter_mut().for_each(|car| car["fixed_cost"] = json!(0));
        let (open, ride) = (compile(&day), RideIx::new(seed as usize % 10));
        let roster = solved(&open, 3).roster;
        let others = open.all_rides().filter(|&other| other != ride).map(|other| (other, roster.placement(other)));
        let (ranked, locked) = outlook(&open.with_locks(others, &[]), &roster, &[500.0; 10], ride);
        for (to, change) in ranked {
            assert!((locked.change(ride, to).unwrap() - change).abs() < 1e-6, "seed {seed}");
            checked += 1;
        }
        let (ranked, priced) = outlook(&open, &roster, &[60.0; 10], ride);
        assert!(ranked.iter().all(|it| priced.change(ride, it.0).is_some_and(f64::is_finite)), "seed {seed}");
    }
    assert!(checked > 20, "{checked}");
}
