//! The true optimum of tiny days, by trying every plan, and the solver's bounds and plans held against it.

use std::collections::BTreeSet;
use std::sync::LazyLock;
use std::sync::atomic::AtomicBool;

use serde_json::{Value, json};

use super::{Method, Options, Outcome, solve};
use crate::columns::Pricing;
use crate::problem::{NEVER, Placement, Problem, RideIx};
use crate::schedule::every_shift::{Candidate, GRID, Outing, every_shift};
use crate::schedule::{Roster, farm_out};
use crate::testing::{assert_sound, at, compile, on_a_line, random_day, solved, transfer};

const DAYS: u64 = 300;
const FLOAT_ERROR: f64 = 1e-5;

/// The seed, the day and the optimum of each tiny day that has a plan.
static SOLVED_DAYS: LazyLock<Vec<(u64, Problem, f64)>> = LazyLock::new(|| {
    let days = (0..DAYS).map(|seed| (seed, tiny_day(seed)));
    days.filter_map(|(seed, problem)| optimum(&problem).map(|optimum| (seed, problem, optimum))).collect()
});

/// None if no plan keeps every lock and duty.
fn optimum(problem: &Problem) -> Option<f64> {
    let last_pickup = problem.rides.iter().map(|ride| problem[ride.first].latest).max()?;
    let shifts = problem.all_drivers().map(|driver| {
        // A standby may have to wait for a car to come back.
        every_shift(problem, driver, last_pickup + if problem[driver].on_duty { 3 * 3600 } else { 0 })
    });
    let least = cheapest_shifts(problem, &shifts.collect::<Vec<_>>(), &mut Vec::new(), 0);
    least.is_finite().then_some(least)
}

/// The least cost of the drivers from `driver` on and of the rides that they leave, beside the shifts `taken`.
fn cheapest_shifts(problem: &Problem, shifts: &[Vec<Candidate>], taken: &mut Vec<Candidate>, driver: usize) -> f64 {
    let served = taken.iter().fold(0, |served, shift| served | shift.rides);
    let Some(data) = problem.drivers.get(driver) else {
        let left: Vec<RideIx> = problem.all_rides().filter(|ride| served & 1 << ride.ix() == 0).collect();
        let mut room: Vec<u32> = problem.contractors.iter().map(|contractor| contractor.max_rides).collect();
        return cheapest_without_drivers(problem, &left, &mut room);
    };
    let must_work = data.on_duty || data.shift_locked;
    let mut least = if must_work { f64::INFINITY } else { cheapest_shifts(problem, shifts, taken, driver + 1) };
    for shift in shifts[driver].iter().filter(|shift| shift.rides & served == 0) {
        let others = || taken.iter().flat_map(|other| &other.outings);
        let clash = |a: &Outing, b: &Outing| a.0 == b.0 && a.1 < b.2 && b.1 < a.2;
        if shift.cost < least && !shift.outings.iter().any(|own| others().any(|other| clash(own, other))) {
            let new_cars: BTreeSet<_> =
                shift.outings.iter().map(|own| own.0).filter(|&car| others().all(|it| it.0 != car)).collect();
            let car_cost: f64 = new_cars.iter().map(|car| problem[problem.pool_of[car.ix()]].fixed_cost).sum();
            taken.push(shift.clone());
            least = least.min(shift.cost + car_cost + cheapest_shifts(problem, shifts, taken, driver + 1));
            taken.pop();
        }
    }
    least
}

fn cheapest_without_drivers(problem: &Problem, rides: &[RideIx], room: &mut [u32]) -> f64 {
    let Some((&ride, rest)) = rides.split_first() else { return 0.0 };
    let lock = problem[ride].locked_to;
    let mut least = match lock {
        None => problem[ride].bump_cost + cheapest_without_drivers(problem, rest, room),
        Some(_) => f64::INFINITY,
    };
    for firm in problem.all_contractors().filter(|&firm| lock.is_none_or(|lock| lock == Placement::Contractor(firm))) {
        if let Ok(lines) = farm_out(problem, ride, firm)
            && room[firm.ix()] > 0
        {
            room[firm.ix()] -= 1;
            least = least.min(lines.total() + cheapest_without_drivers(problem, rest, room));
            room[firm.ix()] += 1;
        }
    }
    least
}

/// A random day with its times on the grid, and without the rules that get no bound.
fn day_on_the_grid(seed: u64) -> Value {
    let mut day = random_day(seed, 4, 2 + seed as usize % 2);
    day["travel"]["round_s"] = json!(GRID);
    (day["rules"]["reserve"], day["rules"]["car_change_min"]) = (Value::Null, Value::Null);
    for ride in day["rides"].as_array_mut().unwrap() {
        ride["shared"] = Value::Null;
        ride["stops"].as_array_mut().unwrap().iter_mut().for_each(|stop| stop["dwell_min"] = json!(GRID / 60));
    }
    day
}

/// Drivers who start at a set time, and rides in wide windows: private ones, or loads that may share a car.
fn wide_day(seed: u64, shared: bool) -> Problem {
    let mut day = day_on_the_grid(seed);
    for driver in day["drivers"].as_array_mut().unwrap() {
        driver["start_latest"] = driver["start_earliest"].clone();
        driver["breaks"] = Value::Null;
    }
    let mut rng = fastrand::Rng::with_seed(seed);
    for ride in day["rides"].as_array_mut().unwrap() {
        let (opens, open_for) = (420 + 5 * rng.i64(0..18), if shared { 45 } else { 240 });
        let first = &mut ride["stops"][0];
        (first["earliest"], first["latest"], first["due"]) =
            (json!(at(opens)), json!(at(opens + open_for)), json!(at(opens + 20)));
        ride["booked_at"] = Value::Null;
        if shared {
            ride["shared"] = json!(true);
            ride["stops"].as_array_mut().unwrap().iter_mut().for_each(|stop| stop["leg_min"] = Value::Null);
        }
    }
    compile(&day)
}

/// Two drivers who may change between two unlike cars, and three rides over four hours.
fn day_of_changes(seed: u64) -> Problem {
    let mut day = day_on_the_grid(seed);
    let rules = &mut day["rules"];
    (rules["car_change_min"], rules["max_upgrade"], rules["shift_step_min"]) = (json!(10), json!(seed % 2), json!(30));
    let car = |category| json!({"id": format!("C{category}"), "base": "P0", "seats": 3, "category": category, "cost_per_km": 0.4, "fixed_cost": 10 * (seed % 3)});
    day["cars"] = json!([car(0), car(1)]);
    day["drivers"].as_array_mut().unwrap().truncate(2);
    for driver in day["drivers"].as_array_mut().unwrap() {
        for (field, value) in
            [("base", json!("P0")), ("start_earliest", json!(at(390))), ("start_latest", json!(at(450)))]
        {
            driver[field] = value;
        }
        ["car", "breaks", "on_duty", "ends_anywhere"].into_iter().for_each(|field| driver[field] = Value::Null);
    }
    let ride = |number: u64| {
        let place = |draw: u64| format!("P{}", (seed / draw + number) % 8);
        let mut ride =
            transfer(&format!("R{number}"), &place(1), &place(8), 440 + (50 + 5 * (seed as i64 % 7)) * number as i64);
        (ride["category"], ride["stops"][1]["leg_min"]) = (json!((number + seed / 2) % 2), json!(10));
        ride
    };
    day["rides"] = (0..3).map(ride).collect();
    compile(&day)
}

/// Some have a locked shift.
fn tiny_day(seed: u64) -> Problem {
    let mut day = day_on_the_grid(seed);
    if seed.is_multiple_of(11) {
        let unlocked = compile(&day);
        let plan = solved(&unlocked, 1).roster.to_plan(&unlocked);
        if let Some(driver) = plan.shifts.first().and_then(|shift| unlocked.names.driver(&shift.driver)) {
            day["drivers"][driver.ix()]["shift_locked"] = json!(true);
            day["plan"] = serde_json::to_value(&plan).unwrap();
        }
    }
    compile(&day)
}

fn features(problem: &Problem) -> [(&'static str, bool); 7] {
    let (rides, drivers) = (&problem.rides, &problem.drivers);
    [
        ("traffic", !problem.day.travel.traffic.is_empty()),
        ("lateness", problem.stops.iter().any(|stop| stop.due < NEVER && stop.late_cost_per_s > 0.0)),
        ("windows", rides.iter().any(|ride| problem[ride.first].earliest < problem[ride.first].latest)),
        ("scarce cars", problem.pools.iter().any(|pool| pool.scarce)),
        ("locks", rides.iter().any(|ride| ride.locked_to.is_some()) || drivers.iter().any(|data| data.shift_locked)),
        ("breaks", drivers.iter().any(|driver| !driver.breaks.is_empty())),
        ("contractors", !problem.contractors.is_empty()),
    ]
}

/// Solves the day, and checks that its plan is not below the optimum.
fn solved_by(method: Method, iterations: u64, problem: &Problem, optimum: f64, seed: u64) -> Outcome {
    let options = Options { method, iterations: Some(iterations), threads: 1, ..Options::default() };
    let start = Roster::adopt(problem, problem.day.plan.as_ref()).0;
    let outcome = solve(problem, start, &options, &AtomicBool::new(false), &mut |progress| {
        let bound = progress.lower_bound.unwrap_or(0.0);
        assert!(bound <= optimum + FLOAT_ERROR, "seed {seed}: reported the bound {bound}, above the optimum {optimum}");
    });
    assert_sound(problem, &outcome.roster);
    let (cost, legal) = (outcome.roster.cost(), outcome.roster.unmet() == 0);
    assert!(!legal || cost >= optimum - FLOAT_ERROR, "seed {seed}: a plan costs {cost}, under the optimum {optimum}");
    outcome
}

#[test]
fn the_optimum_of_a_day_worked_by_hand() {
    let rides = [transfer("R1", "A", "B", 540), transfer("R2", "B", "A", 560), transfer("R3", "A", "C", 545)];
    let driver = |id| json!({"id": id, "base": "A", "start_earliest": at(360), "wage_per_h": 60});
    let day = on_a_line(json!({"rules": {"bump_cost": 100}, "drivers": [driver("D1"), driver("D2")], "rides": rides}));
    // R1 and R2 take the only car for 30 minutes and 20 km, and R3 is bumped.
    assert!((optimum(&compile(&day)).unwrap() - 150.0).abs() < FLOAT_ERROR);
}

#[test]
fn the_search_reaches_the_optimum_of_nine_tiny_days_in_ten() {
    let mut missed = Vec::new();
    for &(seed, ref problem, optimum) in &*SOLVED_DAYS {
        let roster = solved_by(Method::Search, 300, problem, optimum, seed).roster;
        if roster.unmet() > 0 || roster.cost() > optimum + FLOAT_ERROR {
            missed.push(seed);
        }
    }
    assert!(missed.len() <= SOLVED_DAYS.len() / 10, "seeds {missed:?}");
}

#[test]
fn no_bound_is_above_the_optimum_and_under_each_rule_many_are_tight() {
    let mut tally = std::collections::BTreeMap::<&str, (u32, u32)>::new();
    for &(seed, ref problem, optimum) in &*SOLVED_DAYS {
        let bound = solved_by(Method::Columns, 2000, problem, optimum, seed).lower_bound;
        assert!(bound.is_none_or(|bound| bound <= optimum + FLOAT_ERROR), "seed {seed}: {bound:?} is above {optimum}");
        for (feature, present) in features(problem) {
            let (days, tight) = tally.entry(feature).or_default();
            *days += u32::from(present);
            *tight += u32::from(present && bound.is_some_and(|bound| bound >= 0.99 * optimum));
        }
    }
    assert!(tally.values().all(|&(days, tight)| tight >= 20.max(days / 3)), "days, and those within 1%: {tally:?}");
}

/// How many of the days have a plan, and on how many of those the bound is within 1% of the optimum.
fn tight_bounds(pricing: Pricing, days: impl Iterator<Item = (u64, Problem)>) -> (usize, usize) {
    let (mut solved, mut tight) = (0, 0);
    for (seed, problem) in days {
        assert!(Pricing::of(&problem, &problem.all_rides().collect::<Vec<_>>()) == pricing, "seed {seed}");
        let Some(optimum) = optimum(&problem) else { continue };
        let bounds =
            [Method::Columns, Method::Auto].map(|method| solved_by(method, 2000, &problem, optimum, seed).lower_bound);
        assert!(
            bounds.iter().flatten().all(|&bound| bound <= optimum + FLOAT_ERROR),
            "seed {seed}: {bounds:?} above {optimum}"
        );
        solved += 1;
        tight += usize::from(bounds[0].is_some_and(|bound| bound >= 0.99 * optimum));
    }
    (solved, tight)
}

#[test]
fn the_tree_pricer_proves_no_more_than_the_optimum_and_often_that() {
    let (solved, tight) = tight_bounds(Pricing::Tree, (0..80).map(|seed| (seed, wide_day(seed, false))));
    assert!(tight >= 20.max(solved / 4), "{tight} of {solved}");
}

#[test]
fn branching_on_shared_loads_proves_no_more_than_the_optimum_and_often_that() {
    let (solved, tight) = tight_bounds(Pricing::Loads, (0..120).map(|seed| (seed, wide_day(seed, true))));
    assert!(tight >= 30.max(solved / 3), "{tight} of {solved}");
}

#[test]
fn paths_with_changes_of_car_prove_no_more_than_the_optimum_and_often_that() {
    let days = || (0..40).map(|seed| (seed, day_of_changes(seed)));
    let (solved_days, tight) = tight_bounds(Pricing::Paths, days());
    assert!(tight >= 10.max(solved_days / 3), "{tight} of {solved_days}");
    let changes = |problem: &Problem| solved(problem, 200).roster.shifts().any(|shift| shift.timing.tours.len() > 1);
    assert!(days().filter(|(_, problem)| changes(problem)).count() >= 8);
}
