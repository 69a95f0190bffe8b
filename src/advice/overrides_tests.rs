use std::sync::Arc;

use serde_json::json;

use super::*;
use crate::day::{Day, When};
use crate::problem::{DriverIx, Placement, Problem, RideIx};
use crate::schedule::{Line, Roster, audit};
use crate::testing::{assert_sound, at, compile, on_a_line, random_day, solved, transfer};

fn open(day: Day) -> (Problem, Roster) {
    let problem = Problem::new(Arc::new(Day::from_json(&day.to_json()).unwrap()));
    let roster = repair(&problem, problem.day.plan.as_ref()).0;
    (problem, roster)
}

fn edited(problem: &Problem, roster: &Roster, edit: impl FnOnce(&mut Day)) -> (Problem, Roster) {
    let mut day = Day { plan: Some(roster.to_plan(problem)), ..Day::clone(&problem.day) };
    edit(&mut day);
    open(day)
}

#[test]
fn a_forced_ride_is_as_late_as_it_must_be_and_ends_with_its_lock() {
    let mut rides = [transfer("R1", "A", "D", 540), transfer("R2", "B", "A", 572)];
    (rides[0]["bump_cost"], rides[1]["needs"]) = (json!(5000), json!(["ramp"]));
    let problem = compile(&on_a_line(json!({"rides": rides})));
    let forced = force(&problem, &solved(&problem, 20).roster, RideIx::new(1), DriverIx::new(0)).unwrap();
    assert_eq!(forced.broke, ["D1: 18 min late for R2", "D1: no ramp"]);
    assert!((forced.change + 1000.0).abs() < 1e-6, "R2 is on the way home");
    let (problem, roster) = open(forced.into_day("desk", at(0).parse().unwrap(), "regular"));
    let checked = audit(&problem, &roster.to_plan(&problem));
    assert_eq!((checked.faults.len(), checked.overridden.len()), (0, 2));
    let (_, roster) = edited(&problem, &roster, |day| day.rides[1].locked_to = None);
    assert_eq!(roster.placement(RideIx::new(1)), Placement::Bumped);
}

#[test]
fn an_override_costs_what_was_shown_and_a_solve_breaks_no_more() {
    let mut forced_moves = 0;
    for seed in 0..120 {
        let problem = compile(&random_day(seed, 12, 4));
        let (roster, ride, driver) =
            (solved(&problem, 10).roster, RideIx::new(seed as usize % 12), DriverIx::new(seed as usize % 4));
        let Ok(forced) = force(&problem, &roster, ride, driver) else { continue };
        forced_moves += usize::from(!forced.broke.is_empty());
        let (shown, broke) = (roster.cost() + forced.change, forced.broke.len());
        let (problem, roster) = open(forced.into_day("desk", at(0).parse::<When>().unwrap(), ""));
        assert!((roster.cost() - shown).abs() < 1e-6, "seed {seed}");
        let after = solved(&problem, 60).roster;
        assert_sound(&problem, &after);
        assert_eq!(after.placement(ride), Placement::Driver(driver), "seed {seed}");
        assert!(audit(&problem, &after.to_plan(&problem)).overridden.len() <= broke, "seed {seed}");
    }
    assert!(forced_moves > 30, "only {forced_moves} moves broke a rule");
}

#[test]
fn swaps_and_moves_of_several_rides_cost_what_was_shown() {
    let mut made = [0, 0];
    for seed in 0..200 {
        let problem = compile(&random_day(seed, 10, 5));
        let (roster, [a, b]) = (solved(&problem, 10).roster, [seed, seed / 5].map(|n| DriverIx::new(n as usize % 5)));
        let several = move_all(&problem, &roster, &[RideIx::new(0), RideIx::new(1)], Placement::Driver(a)).ok();
        for (count, preview) in made.iter_mut().zip([swap_shifts(&problem, &roster, a, b).ok(), several]) {
            let (Some(preview), mut after) = (preview, roster.clone()) else { continue };
            preview.apply(&problem, &mut after);
            assert_sound(&problem, &after);
            assert!((after.cost() - roster.cost() - preview.change).abs() < 1e-6, "seed {seed}");
            *count += 1;
        }
    }
    assert!(made.iter().all(|&count| count > 20), "{made:?}");
}

#[test]
fn an_absence_moves_only_the_rides_that_it_touches() {
    for seed in 0..80 {
        let problem = compile(&random_day(seed, 14, 6));
        let roster = solved(&problem, 20).roster;
        let Some(driver) = roster.shifts().next().map(|shift| shift.driver) else { continue };
        let car = roster.cars(&problem)[driver.ix()][0];
        let (sick, without_driver) = edited(&problem, &roster, |day| day.drivers[driver.ix()].off_sick = true);
        let (broken, without_car) = edited(&problem, &roster, |day| day.cars[car.ix()].off_road = true);
        assert_sound(&sick, &without_driver);
        assert_sound(&broken, &without_car);
        assert!(
            without_driver.shift(driver).is_none()
                && !without_car.cars(&broken).iter().flatten().any(|&taken| taken == car)
        );
        for ride in problem.all_rides().filter(|&ride| roster.placement(ride) != Placement::Driver(driver)) {
            assert_eq!(without_driver.placement(ride), roster.placement(ride), "seed {seed}");
        }
    }
}

#[test]
fn pins_hold_a_shifts_ends_and_its_car_through_a_solve() {
    let car = |id: &str, cost: f64| json!({"id": id, "base": "A", "seats": 4, "cost_per_km": cost});
    let problem = compile(&on_a_line(
        json!({"cars": [car("C1", 1.0), car("C2", 2.0)], "rides": [transfer("R1", "A", "B", 540)]}),
    ));
    let (problem, _) = edited(&problem, &solved(&problem, 20).roster, |day| {
        let driver = &mut day.drivers[0];
        (driver.pinned_start, driver.pinned_end, driver.pinned_car) =
            (at(480).parse().ok(), at(600).parse().ok(), Some("C2".into()));
    });
    assert_eq!(solved(&problem, 200).roster.cost(), 120.0 + 40.0);
}

#[test]
fn the_cost_of_uneven_workloads_spreads_the_rides() {
    let day = |uneven_cost: f64| {
        let driver = |id: &str| json!({"id": id, "base": "A", "start_earliest": at(360), "fixed_cost": 50});
        let rides = [transfer("R1", "A", "B", 540), transfer("R2", "B", "A", 770)];
        compile(&on_a_line(
            json!({"rules": {"uneven_cost": uneven_cost, "fair_shift_min": 60}, "drivers": [driver("D1"), driver("D2")], "rides": rides}),
        ))
    };
    let (mild, stern) = (day(2.0), day(20.0));
    assert_eq!(solved(&mild, 200).roster.lines(&mild)[Line::Workload].round(), 2.0 * 3.0 * 3.0);
    assert_eq!(solved(&stern, 200).roster.shifts().count(), 2);
}
