//! The first plan of a solve.

use std::sync::Arc;

use super::{Method, Options};
use crate::assign::{Labels, Rapid};
use crate::problem::Problem;
use crate::schedule::Roster;
use crate::search::{Annealer, Deadline, Threads, first_plan};

/// Labelling makes a better first plan than insertion for so many drivers or more, with no more rides than this each.
const LARGE_FLEET: (usize, usize) = (500, 3);

fn labelling_wins(problem: &Problem, start: &Roster) -> bool {
    let (drivers, rides) = (problem.drivers.len(), &problem.rides);
    drivers >= LARGE_FLEET.0
        && rides.len() <= LARGE_FLEET.1 * drivers
        && rides.iter().all(|ride| !ride.shared)
        && start.shifts().next().is_none()
}

/// No worse than `start`. With the rides' prices, if it comes from adaptive labelling.
pub fn first(
    problem: &Problem,
    start: Roster,
    options: &Options,
    threads: &Threads,
    deadline: Deadline,
) -> (Roster, Option<Vec<f64>>) {
    let labels = match options.method {
        Method::Rapid(labels) => labels,
        Method::Ejection => return (Annealer::new(problem, threads, 0).build_longest_first(start, deadline), None),
        Method::Auto if labelling_wins(problem, &start) => Labels::Single,
        _ => return (first_plan(problem, start, options.seed, deadline), None),
    };
    let rapid = Rapid::with(labels, Arc::new(problem.clone()), threads, deadline);
    let labelled = first_plan(problem, rapid.roster(&start, deadline), options.seed, deadline);
    (if start.beats(&labelled) { start } else { labelled }, Some(rapid.prices()))
}
