//! The engine's kindest timings, held against every timing of the same work with any ride held.

use std::sync::Arc;

use fastrand::Rng;
use rayon::prelude::*;

use super::days::{RULES, open_late, overlap, tiny_day};
use super::shifts::{Holding, Move, every_shift};
use super::{FLOAT_ERROR, first_seed, work_of};
use crate::problem::DriverIx;
use crate::schedule::{Precision, Roster, Shift};
use crate::testing::{compile, idle_aboard};

const DAYS: u64 = 90;
/// None under which a hold can lower the cost.
const DRAWN_FROM: [&str; 9] = [
    "lateness",
    "booking times",
    "shared rides of three stops",
    "a set start",
    "no hourly pay",
    "shift limits",
    "a break by the clock",
    "paid waiting",
    "longest rides",
];

/// Returns how many timings were made kinder.
fn hold_against_brute_force(seed: u64) -> usize {
    let rng = &mut Rng::with_seed(!seed);
    let rules: Vec<_> = RULES.iter().copied().filter(|rule| DRAWN_FROM.contains(&rule.0) && rng.u8(..4) == 0).collect();
    let mut day = tiny_day(seed, &rules);
    overlap(&mut day, rng);
    open_late(&mut day, rng);
    day["cars"].as_array_mut().unwrap().truncate(1);
    let (problem, driver, mut bettered) = (&compile(&day), DriverIx::new(0), 0);
    let shifts = every_shift(&day, 0, Holding::AnyRide);
    for (moves, shifts) in shifts.iter().filter(|(moves, _)| matches!(moves.last(), Some(Move::Stop(..)))) {
        let mut roster = Roster::empty(problem);
        let draft = roster.draft(problem, driver, &work_of(problem, moves), Precision::Exact).unwrap();
        let as_cheap = shifts.iter().filter(|shift| shift.cost <= draft.net + FLOAT_ERROR);
        let least = as_cheap.map(|shift| shift.idle_aboard).min();
        roster.set_shift(problem, driver, Some(Arc::new(Shift::of(problem, draft))));
        let before = idle_aboard(problem, &roster);
        roster.be_kind(problem, [driver]);
        let after = idle_aboard(problem, &roster);
        assert_eq!(Some(after), least, "{moves:?}, seed {seed}: {day}");
        bettered += usize::from(after < before);
    }
    bettered
}

#[test]
fn no_timing_of_equal_cost_has_less_waiting_on_board() {
    let bettered: usize = (first_seed()..first_seed() + DAYS).into_par_iter().map(hold_against_brute_force).sum();
    assert!(bettered > 30, "{bettered}");
}
