//! Holds advice against solving again.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use crate::advice::{Outlook, choices, preview};
use crate::assign::Rapid;
use crate::day::Day;
use crate::problem::{Placement, Problem, RideIx};
use crate::schedule::Roster;
use crate::search::Threads;
use crate::solve::{Options, Outcome, solve};

const CANDIDATES: usize = 4;

/// One ride's candidates, each with the change in the day's cost.
pub struct Trial {
    /// After making the move and solving again.
    pub solved_again: Vec<f64>,
    /// As each kind of advice has it, with the time that it took for all of the ride's choices.
    pub advised: Vec<(&'static str, Vec<f64>, Duration)>,
}

fn solve_for(problem: &Problem, start: Roster, time: Duration, threads: usize) -> Outcome {
    let options = Options { time_limit: Some(time), threads, ..Options::default() };
    solve(problem, start, &options, &AtomicBool::new(false), &mut |_| {})
}

/// Solves the day for `first`. Then, for so many rides drawn from those with a choice, locks the ride to each of its
/// cheapest candidates and solves from that plan for `again`, on one thread.
pub fn bench_outlook(day: Day, rides: usize, first: Duration, again: Duration) -> Vec<Trial> {
    let (problem, threads) = (&Arc::new(Problem::new(Arc::new(day))), Threads::new(Options::default().threads));
    let start = Roster::adopt(problem, problem.day.plan.as_ref()).0;
    let Outcome { roster, prices, .. } = &solve_for(problem, start, first, threads.count());
    let sources = [
        ("the solve's prices", prices.clone()),
        ("RAPID's prices", Some(Rapid::new(problem.clone(), &threads).prices())),
    ];
    let mut open: Vec<RideIx> =
        problem.all_rides().filter(|&ride| choices(problem, roster, ride).ranked.len() > 1).collect();
    fastrand::Rng::with_seed(1).shuffle(&mut open);
    let trial = |&ride: &RideIx| {
        let began = Instant::now();
        let ranked = choices(problem, roster, ride).ranked;
        let best = &ranked[..ranked.len().min(CANDIDATES)];
        let mut advised = vec![("the change now", best.iter().map(|it| it.1).collect(), began.elapsed())];
        for (name, prices) in sources.iter().filter_map(|(name, prices)| Some((*name, prices.as_ref()?))) {
            let (began, moves) = (Instant::now(), ranked.iter().map(|it| (ride, it.0)));
            let outlook = Outlook::new(problem, roster, prices, moves, &AtomicBool::new(false));
            advised.push((name, best.iter().filter_map(|it| outlook.change(ride, it.0)).collect(), began.elapsed()));
        }
        let (began, moves, mut outlook): (_, Vec<_>, _) =
            (Instant::now(), best.iter().map(|it| (ride, it.0)).collect(), Outlook::default());
        outlook.repair(problem, roster, &moves, &threads, &AtomicBool::new(false));
        advised.push((
            "a short repair",
            best.iter().filter_map(|it| outlook.change(ride, it.0)).collect(),
            began.elapsed(),
        ));
        let solve_again = |_, &(to, _): &(Placement, f64)| {
            let mut moved = roster.clone();
            preview(problem, roster, ride, to).expect("it was a choice").apply(problem, &mut moved);
            solve_for(&problem.with_locks([(ride, to)], &[]), moved, again, 1).roster.cost() - roster.cost()
        };
        Trial { solved_again: threads.map(best, solve_again), advised }
    };
    open.iter().take(rides).map(trial).collect()
}
