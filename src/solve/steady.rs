//! A solve that keeps its promises, and then finds out what a full re-plan would save.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::{Options, Outcome, Progress};
use crate::problem::{Problem, Promises};
use crate::schedule::Roster;

/// The steady part has one in so many of the budget. It changes little, and mostly ends well before that.
const STEADY_ONE_IN: u32 = 2;

pub fn solve(
    problem: &Problem,
    start: &Roster,
    promises: &Arc<Promises>,
    options: &Options,
    stop: &AtomicBool,
    report: &mut dyn FnMut(Progress),
) -> Outcome {
    let began = Instant::now();
    let held =
        problem.keeping(promises.clone()).insisting(|ride| promises.rides.contains_key(problem.ride_id(ride)).into());
    let carry = |roster: &Roster, from: &Problem, to: &Problem| Roster::adopt(to, Some(&roster.to_plan(from))).0;
    let free = Options {
        promises: None,
        iterations: options.iterations.map(|all| all.div_ceil(STEADY_ONE_IN.into())),
        ..options.clone()
    };
    let first = Options { time_limit: options.time_limit.map(|limit| limit / STEADY_ONE_IN), ..free.clone() };
    let steady = super::solve(&held, carry(start, problem, &held), &first, stop, &mut |progress| {
        if let Some(roster) = progress.roster.map(|roster| carry(roster, &held, problem)) {
            report(Progress { cost: roster.cost(), roster: Some(&roster), ..progress });
        }
    });
    let roster = carry(&steady.roster, &held, problem);
    if stop.load(Ordering::Relaxed) || !options.pinned.is_empty() || !options.frozen.is_empty() {
        return Outcome { roster, lower_bound: None, weakness: None, prices: None, full_replan: None };
    }
    report(Progress { elapsed: began.elapsed(), cost: roster.cost(), lower_bound: None, roster: Some(&roster) });
    let rest = Options { time_limit: options.time_limit.map(|limit| limit.saturating_sub(began.elapsed())), ..free };
    let full = super::solve(problem, roster.clone(), &rest, stop, &mut |Progress { lower_bound, .. }| {
        report(Progress { elapsed: began.elapsed(), cost: roster.cost(), lower_bound, roster: None });
    });
    Outcome { full_replan: Some(full.roster).filter(|full| full.beats(&roster)), roster, ..full }
}
