//! `runsheet replay`: drives a day through its events, and says how it went.

use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::args::Replay;
use super::replayed::Account;
use super::summary::Summary;
use super::{Failure, print, warn};
use crate::day::{Day, EventLines, printable};
use crate::live::{Effort, replay};
use crate::problem::Problem;
use crate::schedule::Roster;
use crate::solve::{Options, solve};
use crate::store::Claim;

pub fn run(args: &Replay) -> Result<ExitCode, Failure> {
    let output = Claim::take(&args.output)?;
    let mut day = Day::read(&args.day)?;
    let lines = EventLines::read(&args.events)?;

    if args.output.canonicalize().is_ok_and(|output| args.events.canonicalize().is_ok_and(|events| events == output)) {
        return Err(Failure::OverEvents);
    }
    let threads = args.threads.map_or(Options::default().threads, usize::from);

    let problem = Problem::new(Arc::new(day.clone()));
    let plan = match day.plan.take() {
        Some(plan) if day.live.is_some() => plan,
        Some(plan) => {
            let (roster, notices) = Roster::adopt(&problem, Some(&plan));
            for notice in notices {
                warn(&printable(&notice));
            }
            roster.to_plan(&problem)
        }
        None => {
            let options = Options { time_limit: Some(args.plan_time), threads, ..Options::default() };
            let (empty, _) = Roster::adopt(&problem, None);
            solve(&problem, empty, &options, &AtomicBool::new(false), &mut |_| {}).roster.to_plan(&problem)
        }
    };
    let evening = Summary::new(&problem, &plan);
    day.plan = Some(plan);

    let replayed = replay(day, &lines, &Effort { event: args.event_time, replan: args.replan_time, threads });
    output.save(&replayed.driven)?;
    let account = Account::new(&evening, replayed);
    print(&if args.json { account.to_json() } else { format!("{account}\nWritten to {}.", args.output.display()) })?;
    Ok(ExitCode::SUCCESS)
}
