use std::sync::Arc;

use serde_json::{Value, json};

use super::paths::Paths;
use super::tree::Tree;
use super::{Brancher, PartEffort, Pricing, Relaxation, Resolver};
use crate::day::generate::{Kind, generate};
use crate::problem::{Feature, Problem};
use crate::schedule::{Roster, Step};
use crate::search::{Budget, Deadline, Part, Threads, first_plan};
use crate::testing::{assert_sound, compile, on_a_line, transfer};

fn rounds(count: u64) -> Budget<'static> {
    Budget::new(Deadline::none(), Some(count))
}

fn first_roster(problem: &Problem) -> Roster {
    first_plan(problem, Roster::adopt(problem, None).0, 1, Deadline::none())
}

/// Of the whole day, after so many rounds of pricing at most.
fn relaxed(problem: &Problem, most_rounds: u64) -> Relaxation<'_> {
    let (roster, threads, budget) = (first_roster(problem), Threads::new(1), rounds(most_rounds));
    let mut root = Relaxation::new(problem, &roster, &Part::whole(problem, &roster), 1, &threads, &budget).unwrap();
    root.converge(1e-5, &threads, &budget, &mut |_| true);
    root
}

/// What this pricer proves for a tiny day, whether or not the day calls for it.
pub fn bound_by(pricing: Pricing, problem: &Problem) -> Option<f64> {
    let (threads, budget) = (Threads::new(1), rounds(100));
    let mut roster = first_plan(problem, Roster::adopt(problem, problem.day.plan.as_ref()).0, 1, Deadline::none());
    if pricing == Pricing::Loads {
        let mut brancher = Brancher::new(problem, &roster, 1)?;
        while brancher.can_prove() && budget.tick() {
            let plans = brancher.step(&roster, &threads, &budget);
            roster = plans.into_iter().fold(roster, |best, plan| if plan.beats(&best) { plan } else { best });
        }
        return brancher.bound().map(|bound| bound.min(roster.cost())).filter(|_| roster.unmet() == 0);
    }
    let mut root = Relaxation::new(problem, &roster, &Part::whole(problem, &roster), 1, &threads, &budget)?;
    root.pricer = match pricing {
        Pricing::Paths => Arc::new(Paths::new(&root.master, &threads, budget.deadline)?),
        _ => Arc::new(Tree::new(&root.master, &threads)?),
    };
    root.proving = true;
    root.converge(1e-5, &threads, &budget, &mut |_| true);
    root.bound()
}

/// The only driver is locked to a party of six, who need the van. A long ride follows, which the cheap car could take.
fn day_with_a_locked_party(car_change_min: Value) -> Problem {
    let mut party = transfer("R1", "A", "B", 540);
    (party["load"], party["locked_to"]) = (json!(6), json!("D1"));
    compile(&on_a_line(json!({
        "rules": {"bump_cost": 500, "car_change_min": car_change_min},
        "cars": [
            {"id": "Car", "base": "A", "seats": 4, "cost_per_km": 1},
            {"id": "Van", "base": "A", "seats": 8, "cost_per_km": 2},
        ],
        "rides": [party, transfer("R2", "A", "D", 580)],
    })))
}

#[track_caller]
fn assert_proves(root: &Relaxation, optimum: f64) {
    let bound = root.bound().unwrap();
    assert!((0.99 * optimum..=optimum + 1e-5).contains(&bound), "{bound}");
}

#[test]
fn a_driver_is_priced_only_in_a_car_that_takes_their_locked_rides() {
    let problem = day_with_a_locked_party(Value::Null);
    let root = relaxed(&problem, 200);
    // 100 minutes, and 80 km in the van.
    assert_proves(&root, 260.0);
    for column in &root.master.columns {
        assert!(matches!(column.work[0], Step::Car(pool) if problem[pool].room.seats == 8), "{:?}", column.work);
    }
}

#[test]
fn a_locked_ride_leaves_the_other_cars_to_a_driver_who_may_change() {
    // 100 minutes, 20 km in the van and 60 km in the car.
    assert_proves(&relaxed(&day_with_a_locked_party(json!(10)), 200), 200.0);
}

#[test]
fn a_part_starts_from_known_prices_except_for_its_locked_rides() {
    let problem = day_with_a_locked_party(Value::Null);
    let mut part = relaxed(&problem, 0);
    let cold = part.ride_prices();
    part.start_from_prices(&[None, None]);
    assert_eq!(part.ride_prices(), cold);
    part.start_from_prices(&[Some(7.0), Some(9.0)]);
    assert_eq!(part.ride_prices(), [cold[0], 9.0]);
}

#[test]
fn parts_improve_a_plan_and_leave_prices_and_shifts_for_the_next() {
    let problem = Problem::new(Arc::new(generate(Kind::Sedan, 60, 1).unwrap()));
    let first = first_roster(&problem);
    let (mut best, mut resolver) = (first.clone(), Resolver::new(&problem, PartEffort::HURRIED, 1));
    assert_eq!(resolver.improve(&mut best, None, &Threads::new(1), &rounds(400)), Some(true));
    assert_sound(&problem, &best);
    assert!(best.beats(&first));
    assert!(resolver.prices.iter().all(|price| price.is_some_and(f64::is_finite)), "{:?}", resolver.prices);
    assert!(!resolver.columns.is_empty());
}

#[test]
fn a_dive_after_a_few_rounds_of_the_tree_pricer_beats_the_first_plan() {
    let problem = Problem::new(Arc::new(generate(Kind::Roadside, 80, 1).unwrap()));
    assert!(Pricing::of(&problem, &problem.all_rides().collect::<Vec<_>>()) == Pricing::Tree);
    let dived = relaxed(&problem, 7).fork(1).dive(f64::INFINITY, &Threads::new(1), &rounds(200)).unwrap();
    assert_sound(&problem, &dived);
    assert!(dived.beats(&first_roster(&problem)));
}

#[test]
fn shared_rides_in_too_many_combinations_keep_their_method_and_are_named_for_the_lost_proof() {
    let ride = |number: i64| {
        let mut ride = transfer(&format!("R{number}"), "A", "B", 500 + 12 * number);
        ride["shared"] = json!(number % 2 == 0);
        ride
    };
    let problem = compile(&on_a_line(json!({
        "cars": [{"id": "Coach", "base": "A", "seats": 30}], "rides": (0..34).map(ride).collect::<Value>(),
    })));
    let root = relaxed(&problem, 20);
    assert_eq!((root.bound(), root.coverage().cause), (None, Some(Feature::SharedRides)));
    let dived = root.fork(1).dive(f64::INFINITY, &Threads::new(1), &rounds(50)).unwrap();
    assert_sound(&problem, &dived);
    assert!(dived.shifts().flat_map(|shift| shift.rides(&problem)).count() >= 17);
}
