//! `runsheet replay`: drives a day through its events, and says how it went.

use std::process::ExitCode;
use std::sync::atomic::AtomicBool;

use super::args::Replay;
use super::opened::Opened;
use super::replayed::Account;
use super::summary::Summary;
use super::{Failure, opened, print};
use crate::day::{EventLines, Plan};
use crate::problem::Problem;
use crate::session::replay::{Effort, replay};
use crate::solve::{Options, solve};
use crate::store::Claim;

pub fn run(args: &Replay) -> Result<ExitCode, Failure> {
    let path = args.day.path()?;
    let output = Claim::take(&args.output)?;
    let stored = opened::read(&path)?;
    let lines = EventLines::read(&args.events)?;

    if args.output.canonicalize().is_ok_and(|output| args.events.canonicalize().is_ok_and(|events| events == output)) {
        return Err(Failure::OverEvents);
    }
    let threads = args.threads.map_or(Options::default().threads, usize::from);

    let mut day = Opened::new(stored, &path);
    let start = day.session.state().clone();
    if start.day.plan.is_none() {
        let options = Options { time_limit: Some(args.plan_time), threads, seed: args.seed, ..Options::default() };
        let outcome = solve(start.problem(), start.roster().clone(), &options, &AtomicBool::new(false), &mut |_| {});
        day.apply(start.found(outcome.roster.to_plan(start.problem()), false))?;
    }
    let planned = day.session.state().day.clone();
    let evening = Summary::new(&Problem::new(planned.clone()), planned.plan.as_ref().unwrap_or(&Plan::default()));

    let replayed = replay(
        day.session,
        &lines,
        &Effort { event: args.event_time, replan: args.replan_time, threads, seed: args.seed },
    );
    output.save(&replayed.driven)?;
    let account = Account::new(&evening, replayed);
    print(&if args.json { account.to_json() } else { format!("{account}\nWritten to {}.", args.output.display()) })?;
    Ok(ExitCode::SUCCESS)
}
