//! The true optimum of tiny days, by trying every plan, and the engine's timings, bounds and plans held against it.
//! Each rule is tried alone and with each other.

mod days;
mod kindness;
mod plans;
mod rules;
mod shifts;

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock};

use rayon::prelude::*;
use serde_json::{Value, json};

use super::{Method, Options, Outcome, solve};
use crate::columns::{Pricing, bound_by};
use crate::problem::{DriverIx, Feature, Features, Problem, RideIx};
use crate::schedule::{Precision, Roster, Shift, Step, Work};
use crate::testing::{assert_sound, at, compile, on_a_line, transfer};
use days::{BESIDE_LIMITS, LIMITS, RULES, tiny_day};
use shifts::{Holding, Move, Outing, Shifts, every_shift};

const FLOAT_ERROR: f64 = 1e-5;
/// Days for each rule alone, and days with a handful of rules drawn by chance.
const ALONE: u64 = 6;
const MIXED: u64 = 150;
/// Days with some of the limits, in traffic, with breaks and so on.
const LIMITED: u64 = 200;

struct Case {
    name: String,
    rules: Vec<&'static str>,
    day: Value,
    problem: Problem,
    shifts: Vec<Shifts>,
    optimum: Option<f64>,
}

impl Case {
    /// How far the engine may be below brute force. A car that is back one second after a reserve is counted lets a
    /// padded shift start one second off the grid.
    fn slack(&self) -> f64 {
        if self.rules.contains(&"a reserve") { 0.02 } else { FLOAT_ERROR }
    }

    /// Whether a hold that no limit calls for may be what makes some work possible. The engine looks for none that
    /// spares time at the wheel, or that overtakes a sooner start by the rounding of a leg.
    fn holds_may_enable(&self) -> bool {
        let features = Features::of_day(&self.problem);
        features.has(Feature::RideLimitsInTraffic)
            && (features.has(Feature::DriveLimit) || features.has(Feature::OffGridTraffic))
    }
}

/// `RUNSHEET_BRUTE_FORCE=7` tries other days.
fn first_seed() -> u64 {
    std::env::var("RUNSHEET_BRUTE_FORCE").map_or(0, |number| number.parse::<u64>().unwrap() << 20)
}

static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let offset = first_seed();
    let alone = (0..RULES.len()).flat_map(|rule| (0..ALONE).map(move |_| vec![rule]));
    let pairs = (0..RULES.len()).flat_map(|second| (0..second).map(move |first| vec![first, second]));
    let mixed = (0..MIXED).map(|seed| {
        let mut rng = fastrand::Rng::with_seed(offset + seed);
        (0..RULES.len()).filter(|_| rng.u8(..6) == 0).collect()
    });
    let limited = (0..LIMITED).map(|seed| {
        let (mut rng, own) = (fastrand::Rng::with_seed(!(offset + seed)), LIMITS[seed as usize % LIMITS.len()]);
        let odds = |name| match name {
            _ if name == own => 1,
            _ if BESIDE_LIMITS.contains(&name) => 2,
            _ if LIMITS.contains(&name) => 4,
            _ => 30,
        };
        (0..RULES.len()).filter(|&rule| rng.u8(..odds(RULES[rule].0)) == 0).collect()
    });
    let choices: Vec<(Vec<usize>, u64)> = alone.chain(pairs).chain(mixed).chain(limited).zip(offset..).collect();
    let case = |(chosen, seed): (Vec<usize>, u64)| {
        let rules: Vec<_> = chosen.into_iter().map(|rule| RULES[rule]).collect();
        let (day, rules): (_, Vec<_>) = (tiny_day(seed, &rules), rules.iter().map(|rule| rule.0).collect());
        let shifts: Vec<Shifts> = (0..2).map(|driver| every_shift(&day, driver, Holding::LimitedRides)).collect();
        let name = format!("seed {seed} with {rules:?}: {day}");
        Case { name, rules, problem: compile(&day), optimum: plans::optimum(&day, &shifts), day, shifts }
    };
    choices.into_par_iter().map(case).collect()
});

/// Those that have a plan, each with its optimum.
fn solvable() -> impl Iterator<Item = (&'static Case, f64)> {
    CASES.iter().filter_map(|case| Some((case, case.optimum?)))
}

/// Solves the day, and checks that no bound is above the optimum and no plan below it.
fn solved_by(method: Method, iterations: u64, case: &Case, optimum: f64) -> Outcome {
    let Case { problem, name, .. } = case;
    let options = Options { method, iterations: Some(iterations), threads: 1, ..Options::default() };
    let start = Roster::adopt(problem, problem.day.plan.as_ref()).0;
    let outcome = solve(problem, start, &options, &AtomicBool::new(false), &mut |progress| {
        let bound = progress.lower_bound.unwrap_or(0.0);
        assert!(bound <= optimum + FLOAT_ERROR, "the bound {bound} is above the optimum {optimum}; {name}");
    });
    assert_sound(problem, &outcome.roster);
    let (cost, legal) = (outcome.roster.cost(), outcome.roster.unmet() == 0);
    assert!(!legal || cost >= optimum - 2.0 * case.slack(), "a plan costs {cost}, under the optimum {optimum}; {name}");
    outcome
}

/// For each rule, the share of its days on which something holds.
fn shares(results: &[(&Case, bool)]) -> Vec<(&'static str, f64)> {
    let share = |rule: &'static str| {
        let own: Vec<_> = results.iter().filter(|(case, _)| case.rules.contains(&rule)).collect();
        (rule, own.iter().filter(|(_, holds)| *holds).count() as f64 / own.len() as f64)
    };
    RULES.iter().map(|rule| share(rule.0)).collect()
}

#[test]
fn the_optimum_of_a_day_worked_by_hand() {
    let rides = [transfer("R1", "A", "B", 540), transfer("R2", "B", "A", 560), transfer("R3", "A", "C", 545)];
    let driver =
        |id| json!({"id": id, "base": "A", "start_earliest": at(500), "end_latest": at(600), "wage_per_h": 60});
    let day = on_a_line(json!({"rules": {"bump_cost": 100}, "drivers": [driver("D1"), driver("D2")], "rides": rides}));
    // R1 and R2 take the only car for 30 minutes and 20 km, and R3 is bumped.
    assert_eq!(optimum_of(&day), Some(150.0));
}

fn optimum_of(day: &Value) -> Option<f64> {
    plans::optimum(day, &[0, 1].map(|driver| every_shift(day, driver, Holding::LimitedRides)))
}

#[test]
fn the_optimum_of_a_day_with_a_hold_worked_by_hand() {
    let stops = json!([{"place": "A", "due": at(520), "latest": at(560)}, {"place": "B", "earliest": at(570)}]);
    let driver = |id| json!({"id": id, "base": "A", "start_earliest": at(500), "end_latest": at(600)});
    let day = on_a_line(json!({
        "rules": {"bump_cost": 100, "late_cost_per_min": 1}, "drivers": [driver("D1"), driver("D2")],
        "rides": [{"id": "R1", "stops": stops, "max_ride_min": 15}],
    }));
    // It boards at 09:15, which is 35 minutes late, and the car goes 20 km.
    assert!((optimum_of(&day).unwrap() - 55.0).abs() < FLOAT_ERROR);
}

#[test]
fn the_tiny_days_have_every_feature() {
    for &feature in Feature::ALL {
        assert!(solvable().any(|(case, _)| Features::of_day(&case.problem).has(feature)), "{feature:?}");
    }
}

#[test]
fn the_search_reaches_the_optimum_of_most_tiny_days_under_each_rule() {
    let reaches = |(case, optimum): (&'static Case, f64)| {
        let roster = solved_by(Method::Search, 300, case, optimum).roster;
        (case, roster.unmet() == 0 && roster.cost() <= optimum + FLOAT_ERROR)
    };
    let results: Vec<_> = solvable().map(reaches).collect();
    let missed = results.iter().filter(|(_, reached)| !reached).count();
    let shares = shares(&results);
    assert!(missed <= results.len() / 10 && shares.iter().all(|share| share.1 >= 0.6), "{missed} missed: {shares:?}");
}

#[test]
fn a_solve_proves_no_more_than_the_optimum_and_under_each_rule_often_that() {
    for method in [Method::Columns, Method::Auto] {
        let is_tight = |(case, optimum): (&'static Case, f64)| {
            let outcome = solved_by(method, 1000, case, optimum);
            assert!(outcome.lower_bound.is_some() || outcome.weakness.is_some(), "no cause is given; {}", case.name);
            (case, outcome.lower_bound.is_some_and(|bound| bound >= 0.99 * optimum))
        };
        let shares = shares(&solvable().map(is_tight).collect::<Vec<_>>());
        assert!(shares.iter().all(|share| share.1 >= 0.4), "{method:?}: {shares:?}");
    }
}

#[test]
fn no_pricer_proves_more_than_the_optimum_of_a_day_that_it_claims() {
    for (pricing, least_tight) in [(Pricing::Paths, 400), (Pricing::Tree, 30), (Pricing::Loads, 40)] {
        let mut tight = 0;
        for (case, optimum) in solvable() {
            let Some(bound) = bound_by(pricing, &case.problem) else { continue };
            assert!(bound <= optimum + FLOAT_ERROR, "{pricing:?} proves {bound}, above {optimum}; {}", case.name);
            tight += usize::from(bound >= 0.99 * optimum);
        }
        assert!(tight >= least_tight, "{pricing:?}: {tight}");
    }
}

fn work_of(problem: &Problem, moves: &[Move]) -> Work {
    let step = |step: &Move| match *step {
        Move::Car(car) => Step::Car(problem.pool_of[car]),
        Move::Stop(ride, stop) => Step::Stop(problem[RideIx::new(ride)].stops().nth(stop).unwrap()),
    };
    moves.iter().map(step).collect()
}

/// The roster in which the second driver has some shift that it finds, and that shift as brute force has it.
fn with_the_other_driver(case: &Case) -> Option<(Roster, shifts::Shift)> {
    let (problem, driver, mut roster) = (&case.problem, DriverIx::new(1), Roster::empty(&case.problem));
    let (moves, known) = case.shifts[1].iter().find(|(moves, _)| moves.len() == 3 && moves[1] == Move::Stop(1, 0))?;
    let draft = roster.draft(problem, driver, &work_of(problem, moves), Precision::Quick).ok()?;
    let seconds = |time| problem.clock.second_of_day(time).into();
    let (leave, back) = (seconds(draft.timing.tours[0].leave), seconds(draft.timing.tours[0].back));
    let freed = if problem[driver].returns_to_base() { rules::Seconds::max(back, leave + 1) } else { rules::LONG };
    roster.set_shift(problem, driver, Some(Arc::new(Shift::of(problem, draft))));
    Some((
        roster,
        shifts::Shift { outings: vec![Outing { leave, back, freed, ..known[0].outings[0] }], ..known[0].clone() },
    ))
}

/// Every order of these rides in one tour, each carried alone.
fn orders(day: &Value, car: usize) -> Vec<Vec<Move>> {
    let stops =
        |ride: usize| (0..rules::list(&day["rides"][ride]["stops"]).len()).map(move |stop| Move::Stop(ride, stop));
    let orders = [&[0][..], &[2], &[0, 2], &[2, 0], &[0, 1, 2], &[1, 0, 2], &[0, 2, 1]];
    orders.map(|rides| [Move::Car(car)].into_iter().chain(rides.iter().flat_map(|&ride| stops(ride))).collect()).into()
}

#[test]
fn exact_timing_finds_the_cheapest_times_and_refuses_only_what_has_none() {
    let (mut timed, mut refused, mut bettered) = (0, 0, 0);
    for case in CASES.iter().filter(|case| !case.rules.iter().any(|rule| rule.starts_with("a locked"))) {
        let (problem, driver) = (&case.problem, DriverIx::new(0));
        // Two equal cars stand in for one another, so only a day with no such pair has another driver out.
        let other = with_the_other_driver(case).filter(|_| problem.pools.iter().all(|pool| pool.cars.len() == 1));
        let (roster, others) = other.map_or((Roster::empty(problem), None), |(roster, shift)| (roster, Some(shift)));
        let others: Vec<&shifts::Shift> = others.iter().collect();
        let before = plans::shared_cost(&case.day, &others).unwrap();
        let one_car_each = |moves: &&Vec<Move>| {
            let is_first =
                |step: &Move| !matches!(*step, Move::Car(car) if problem[problem.pool_of[car]].cars[0].ix() != car);
            let is_empty = |pair: &[Move]| matches!(pair, [Move::Car(_), Move::Car(_)]);
            moves.iter().all(is_first)
                && !moves.windows(2).any(is_empty)
                && matches!(moves.last(), Some(Move::Stop(..)))
        };
        for moves in case.shifts[0].keys().chain(&orders(&case.day, 0)).filter(one_car_each) {
            let net = |shift: &shifts::Shift| {
                Some(shift.cost + plans::shared_cost(&case.day, &[&others[..], &[shift]].concat())? - before)
            };
            let best = case.shifts[0].get(moves).into_iter().flatten().filter_map(net).min_by(f64::total_cmp);
            let [quick, exact] = [Precision::Quick, Precision::Exact].map(|precision| {
                roster.draft(problem, driver, &work_of(problem, moves), precision).ok().map(|it| it.net)
            });
            let agree = |a: Option<f64>, b: Option<f64>| {
                a.zip(b).map_or(a == b, |(a, b)| (-case.slack()..FLOAT_ERROR).contains(&(a - b)))
            };
            let is_no_lower = exact.is_none_or(|exact| best.is_some_and(|best| exact >= best - case.slack()));
            let holds_may_save = exact.is_some() && Features::of_day(problem).has(Feature::SavingHolds);
            let is_right = agree(exact, best) || (is_no_lower && (holds_may_save || case.holds_may_enable()));
            assert!(is_right, "{moves:?} are timed at {exact:?}, not {best:?}; {}", case.name);
            (timed, refused) = (timed + usize::from(best.is_some()), refused + usize::from(best.is_none()));
            bettered += usize::from(!agree(quick, exact));
        }
    }
    assert!(timed > 3000 && refused > 1000 && bettered > 100, "{timed} timed, {refused} refused, {bettered} bettered");
}
