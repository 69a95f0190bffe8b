//! Picks and combines methods within a budget, reports progress, and can be stopped.

mod findings;
mod opening;
mod portfolio;
mod steady;
mod weakness;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use crate::assign::Labels;
use crate::problem::{DriverIx, Problem, Promises, RideIx};
use crate::schedule::Roster;
use crate::search::{Deadline, Threads, as_familiar_as_can_be, in_plainest_cars, serve_what_pays, time_exactly};
use findings::Findings;
use portfolio::Portfolio;
pub use weakness::Weakness;

/// The first and the last pass over bumped rides may take this long past the deadline.
const GRACE: Duration = Duration::from_millis(700);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    /// Whatever suits the day.
    #[default]
    Auto,
    /// Local search alone, which proves nothing.
    Search,
    /// Column generation, with no more of the search than its first plan and a last polish.
    Columns,
    /// Adaptive labelling alone. It ends once its labels have settled.
    Rapid(Labels),
    /// Longest rides first, then annealing over ejection chains alone.
    Ejection,
}

#[derive(Clone, Debug)]
pub struct Options {
    pub method: Method,
    /// Ends the solve once (cost - bound) / cost is at most this many percent.
    pub gap_percent: Option<f64>,
    /// With neither limit, the solve goes on until it is stopped.
    pub time_limit: Option<Duration>,
    pub iterations: Option<u64>,
    pub threads: usize,
    pub seed: u64,
    /// Rides that stay with their present driver or contractor, or in the tray, as if locked.
    pub pinned: Vec<RideIx>,
    /// Drivers whose shifts, or days off, stay as they are.
    pub frozen: Vec<DriverIx>,
    /// With these, the solve is steady: a change must save more than breaking its promise costs.
    pub promises: Option<Arc<Promises>>,
}

impl Options {
    pub const USUAL_TIME: Duration = Duration::from_secs(10);
    pub const LONGEST_TIME: Duration = Duration::from_secs(30 * 86_400);
}

impl Default for Options {
    fn default() -> Self {
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        Self {
            method: Method::Auto,
            gap_percent: None,
            time_limit: None,
            iterations: None,
            threads,
            seed: 1,
            pinned: Vec::new(),
            frozen: Vec::new(),
            promises: None,
        }
    }
}

pub struct Progress<'a> {
    pub elapsed: Duration,
    pub cost: f64,
    pub lower_bound: Option<f64>,
    /// Present when it is better than the last one reported.
    pub roster: Option<&'a Roster>,
}

pub struct Outcome {
    pub roster: Roster,
    pub lower_bound: Option<f64>,
    /// Present if there is no bound, and where a weak one has a known cause.
    pub weakness: Option<Weakness>,
    /// For each ride, what it costs the rest of the day to serve it, where a method has worked that out.
    pub prices: Option<Vec<f64>>,
    /// After a steady solve, a cheaper plan that keeps no promises, if one was found.
    pub full_replan: Option<Roster>,
}

/// Never returns a worse roster than `start`, unless to serve a ride that was promised.
pub fn solve(
    problem: &Problem,
    start: Roster,
    options: &Options,
    stop: &AtomicBool,
    report: &mut dyn FnMut(Progress),
) -> Outcome {
    if let Some(promises) = &options.promises {
        return steady::solve(problem, &start, promises, options, stop, report);
    }
    let (began, old) = (Instant::now(), start.clone());
    let pins = options.pinned.iter().map(|&ride| (ride, start.placement(ride)));
    let pinned =
        (!options.pinned.is_empty() || !options.frozen.is_empty()).then(|| problem.with_locks(pins, &options.frozen));
    let problem = pinned.as_ref().unwrap_or(problem);
    let deadline = Deadline { at: options.time_limit.and_then(|limit| began.checked_add(limit)), stop };
    let with_grace = |at: Option<Instant>| Deadline { at: at.map(|at| at + GRACE), ..Deadline::none() };

    let threads = Threads::new(options.threads);
    let (best, prices) =
        opening::first(problem, start, options, &threads, Deadline { stop, ..with_grace(deadline.at) });
    let (is_free, gap_percent) = (pinned.is_none() && problem.promises.is_none(), options.gap_percent.unwrap_or(0.0));
    let mut found = Findings { began, best, proven: -1.0, may_prove: is_free, gap_percent, report };
    found.tell(true);
    let mut portfolio = Portfolio::new(problem, options, &threads, found);
    portfolio.until(deadline);
    let (prices, limit, mut found) = (portfolio.prices().or(prices), portfolio.limit_of_proof(), portfolio.found);
    let last = with_grace(Some(Instant::now()));
    found.offer(&time_exactly(problem, serve_what_pays(problem, found.best.clone(), last), last));
    if is_free {
        found.best = in_plainest_cars(problem, found.best, with_grace(Some(Instant::now())));
    }
    found.best = as_familiar_as_can_be(problem, &old, found.best, with_grace(Some(Instant::now())));
    found.best.be_kind(problem, problem.all_drivers());
    Outcome {
        lower_bound: found.bound(),
        weakness: found.weakness(limit),
        roster: found.best,
        prices,
        full_replan: None,
    }
}

#[cfg(test)]
mod brute_force;
#[cfg(test)]
mod steady_tests;
#[cfg(test)]
mod tests;
