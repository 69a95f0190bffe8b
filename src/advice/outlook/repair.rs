//! Makes a move, and plans the shifts around it again for a moment. The effort is counted, so the answer repeats.

use crate::advice::preview;
use crate::columns::{PartEffort, Pricing, Resolver};
use crate::problem::{Placement, Problem, RideIx};
use crate::schedule::Roster;
use crate::search::{Annealer, Budget, Deadline, Threads, serve_what_pays};

/// Two parts of the day.
const ROUNDS: u64 = 100;
/// Where no pricer is quick enough, a cool annealing stands in.
const ITERATIONS: u64 = 400;
const HEAT: f64 = 0.1;

/// The day's cost afterwards, with the ride held where it was put.
pub fn cost_after(
    problem: &Problem,
    roster: &Roster,
    (ride, to): (RideIx, Placement),
    deadline: Deadline,
) -> Option<f64> {
    let mut moved = roster.clone();
    if roster.placement(ride) != to {
        preview(problem, roster, ride, to).ok()?.apply(problem, &mut moved);
    }
    let (problem, alone, budget) =
        (&problem.with_locks([(ride, to)], &[]), Threads::new(1), Budget::new(deadline, Some(ROUNDS)));
    let mut resolver = Resolver::new(problem, PartEffort::HURRIED, 1);
    resolver.focus = vec![ride];
    let has_pricer = Pricing::of(problem, &problem.all_rides().collect::<Vec<_>>()) != Pricing::Loads;
    if !has_pricer || resolver.improve(&mut moved, None, &alone, &budget).is_none() {
        moved = serve_what_pays(problem, moved, deadline);
        Annealer::new(problem, &alone, 1).cool(moved.clone(), HEAT, Some(ITERATIONS), deadline, &mut |found| {
            if found.beats(&moved) {
                moved = found.clone();
            }
            true
        });
    }
    (!deadline.passed()).then(|| moved.cost())
}
