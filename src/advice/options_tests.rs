use serde_json::json;

use super::options::{choices, openings, rides_that_fit};
use super::preview;
use crate::problem::{DriverIx, Placement, Problem, RideIx, Seconds};
use crate::schedule::{Roster, audit};
use crate::testing::{compile, on_a_line, random_day, solved, transfer};

/// By the audit of the written plans, which shares no running total with a preview.
fn real_change(problem: &Problem, roster: &Roster, ride: RideIx, to: Placement) -> f64 {
    let cost = |roster: &Roster| audit(problem, &roster.to_plan(problem)).lines.total();
    let mut after = roster.clone();
    preview(problem, roster, ride, to).unwrap().apply(problem, &mut after);
    cost(&after) - cost(roster)
}

#[test]
fn everybody_gets_a_verdict_and_every_change_is_the_real_one() {
    let mut checked = 0;
    for seed in 0..40 {
        let problem = compile(&random_day(seed, 10, 5));
        let roster = solved(&problem, 3).roster;
        let fits: Vec<_> = problem.all_drivers().map(|driver| rides_that_fit(&problem, &roster, driver)).collect();
        for ride in problem.all_rides() {
            let found = choices(&problem, &roster, ride);
            let holders = usize::from(roster.placement(ride) != Placement::Bumped);
            let takers = problem.drivers.len() + problem.contractors.len();
            assert_eq!(found.ranked.len() + found.refused.len() + holders, takers);
            assert!(found.ranked.is_sorted_by_key(|choice| choice.1));
            for &(to, change) in &found.ranked {
                assert!((real_change(&problem, &roster, ride, to) - change).abs() < 1e-5, "seed {seed}");
                checked += 1;
            }
            for driver in problem.all_drivers() {
                let for_ride = found.ranked.iter().find(|choice| choice.0 == Placement::Driver(driver));
                let for_driver = fits[driver.ix()].iter().find(|fitting| fitting.ride == ride);
                assert_eq!(for_ride.map(|choice| choice.1), for_driver.map(|fitting| fitting.change));
            }
        }
    }
    assert!(checked > 200, "{checked}");
}

#[test]
fn a_gap_holds_only_the_rides_picked_up_in_it() {
    let mut rides = [(540, "B"), (660, "B"), (600, "C"), (800, "B")]
        .map(|(minutes, to)| transfer(&format!("R{minutes}"), "A", to, minutes));
    (rides[2]["bump_cost"], rides[3]["bump_cost"]) = (json!(1), json!(1));
    let problem = compile(&on_a_line(json!({"rides": rides})));
    let (roster, driver) = (solved(&problem, 20).roster, DriverIx::new(0));
    let [gap] = openings(&problem, &roster, driver)[..] else { panic!("there is one gap") };
    assert_eq!([gap.from, gap.to].map(|time| problem.clock.hhmm(time)), ["09:10", "11:00"]);
    assert_eq!(gap.idle, Seconds::minutes(100));
    let fits = rides_that_fit(&problem, &roster, driver);
    let fits: Vec<_> = fits.iter().map(|fit| (problem.ride_id(fit.ride), gap.holds(fit), fit.change.round())).collect();
    // Within paid time a ride costs its 40 km; after it, 140 more minutes and 20 km.
    assert_eq!(fits, [("R600", true, 39.0), ("R800", false, 159.0)]);
}
