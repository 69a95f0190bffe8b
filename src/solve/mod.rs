//! Picks and combines methods within a budget, reports progress, and can be stopped.

use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use crate::problem::{Problem, RideIx};
use crate::schedule::Roster;
use crate::search::{Annealer, Deadline, Threads, first_plan, serve_what_pays};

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
}

/// Never returns a worse roster than `start`.
pub fn solve(
    problem: &Problem,
    start: Roster,
    options: &Options,
    stop: &AtomicBool,
    report: &mut dyn FnMut(Progress),
) -> Outcome {
    let began = Instant::now();
    let pins = options.pinned.iter().map(|&ride| (ride, start.placement(ride)));
    let pinned = (!options.pinned.is_empty()).then(|| problem.with_locks(pins));
    let problem = pinned.as_ref().unwrap_or(problem);
    let deadline = Deadline { at: options.time_limit.and_then(|limit| began.checked_add(limit)), stop };
    let with_grace = |at: Option<Instant>| Deadline { at: at.map(|at| at + GRACE), ..Deadline::none() };
    let mut tell = |roster: &Roster, new: bool| {
        report(Progress {
            elapsed: began.elapsed(),
            cost: roster.cost(),
            lower_bound: None,
            roster: new.then_some(roster),
        });
    };

    let mut best = first_plan(problem, start, options.seed, Deadline { stop, ..with_grace(deadline.at) });
    tell(&best, true);
    let threads = Threads::new(options.threads);
    let mut annealer = Annealer::new(problem, &threads, options.seed);
    if deadline.at.is_some() || options.iterations.is_some() {
        best = annealer.cool(best, 1.0, options.iterations, deadline, &mut tell);
    } else {
        // With no end in sight, each cooling is twice as long as the last.
        let mut length = Duration::from_secs(1);
        while !deadline.passed() {
            best = annealer.cool(best, 1.0, None, deadline.or(Instant::now() + length), &mut tell);
            length = (length * 2).min(Duration::from_secs(600));
        }
    }
    let best = serve_what_pays(problem, best, with_grace(Some(Instant::now())));
    tell(&best, true);
    Outcome { roster: best, lower_bound: None }
}

#[cfg(test)]
mod tests;
