//! `runsheet solve`: plans a day within a budget and writes it.

use std::process::{self, ExitCode};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::args::Solve;
use super::opened::Opened;
use super::progress::Meter;
use super::steady::Steady;
use super::summary::{SolveReport, Summary};
use super::{Failure, opened, print, warn};
use crate::advice::{promises, proven_plan};
use crate::solve::{Method, Options, solve};
use crate::store::Claim;

/// Wrappers such as `timeout` deliver one signal twice, and that must not lose the plan.
const SAME_INTERRUPT: Duration = Duration::from_secs(2);
const INTERRUPTED: i32 = 130;

static STOP: AtomicBool = AtomicBool::new(false);

pub fn run(args: &Solve, started: Instant) -> Result<ExitCode, Failure> {
    let path = args.day.path()?;
    let written_to = args.output.as_ref().unwrap_or(&path);
    if args.gap.is_some() && !matches!(args.method, Method::Auto | Method::Columns) {
        return Err(Failure::GapWithoutBound);
    }
    stop_on_interrupt();
    let output = Claim::take(written_to)?;
    let mut stored = opened::undriven(&path)?;
    // The output has the bound that this run proves, and no other.
    stored.day.plan.iter_mut().for_each(|plan| (plan.lower_bound, plan.proven_for) = (None, None));
    let given = stored.day.plan.clone().unwrap_or_default();
    let mut day = Opened::new(stored, &path);
    let start = day.session.state().clone();
    let problem = &**start.problem();

    let time_limit = args.time_limit.or(args.iterations.is_none().then_some(Options::USUAL_TIME));
    let (defaults, now) = (Options::default(), problem.clock.in_zone(jiff::Timestamp::now()));
    let options = Options {
        method: args.method,
        gap_percent: args.gap,
        time_limit: time_limit.map(|limit| limit.saturating_sub(started.elapsed())),
        iterations: args.iterations,
        threads: args.threads.map_or(defaults.threads, usize::from),
        seed: args.seed,
        promises: args.steady.then(|| Arc::new(promises(problem, start.roster(), &given, problem.clock.time(&now)))),
        ..defaults
    };
    let meter = Meter::new(&start.day.currency, options.time_limit);
    let outcome = solve(problem, start.roster().clone(), &options, &STOP, &mut |progress| meter.show(&progress));
    drop(meter);

    let solved = proven_plan(problem, &outcome);
    day.apply(start.found(solved, args.steady))?;
    let plan = day.session.state().day.plan.clone().unwrap_or_else(|| start.plan());
    if args.gap.is_some() && plan.lower_bound.is_none() {
        warn("no bound was proven, so --gap had no effect");
    }
    let mut summary = Summary::new(problem, &plan);
    day.save(&output)?;
    let note = outcome.weakness.map(|weakness| weakness.words(outcome.lower_bound.is_some()));
    let report = SolveReport::new(started.elapsed(), STOP.load(Ordering::Relaxed), note);
    summary.steady = args.steady.then(|| Steady::new(problem, start.roster(), &outcome));
    let steady = summary.steady.as_ref().map(ToString::to_string).unwrap_or_default();
    let ending = format!("{steady}{report} Written to {}.", written_to.display());
    summary.solve = Some(report);
    print(&if args.json { summary.to_json() } else { format!("{summary}\n{ending}") })?;
    Ok(summary.exit_code())
}

/// Ctrl-C ends the search and keeps its best plan. A later one gives up at once.
fn stop_on_interrupt() {
    let mut first: Option<Instant> = None;
    let handler = move || {
        STOP.store(true, Ordering::Relaxed);
        if first.get_or_insert_with(Instant::now).elapsed() > SAME_INTERRUPT {
            process::exit(INTERRUPTED);
        }
    };
    if let Err(error) = ctrlc::set_handler(handler) {
        warn(&format!("Ctrl-C will not keep the best plan: {error}"));
    }
}
