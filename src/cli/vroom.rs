//! `runsheet vroom`: problems in the JSON of the VROOM solver.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::which::Which;
use super::{Failure, opened, print, warn};
use crate::day::{limits, printable, replace_file};
use crate::problem::Problem;
use crate::schedule::Roster;
use crate::solve::{Options, solve};
use crate::store::Claim;
use crate::vroom::{Losses, Taken, problem_of};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Solve a VROOM problem, and print the solution as VROOM would
    Solve {
        problem: PathBuf,
        #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = super::args::seconds)]
        time_limit: Duration,
    },
    /// Make a day of a VROOM problem, to open in the window
    Read {
        problem: PathBuf,
        /// The day (.ron or .json)
        #[arg(short, long, value_name = "DAY")]
        output: PathBuf,
    },
    /// Make a VROOM problem of a day
    Write {
        #[command(flatten)]
        day: Which,
        #[arg(short, long, value_name = "PROBLEM")]
        output: PathBuf,
    },
}

fn failure(file: &Path, cause: impl ToString) -> Failure {
    Failure::Import(format!("{}: {}", file.display(), printable(&cause.to_string())))
}

fn name(losses: &Losses) {
    losses.lines().for_each(|line| warn(&printable(&line)));
}

fn read(file: &Path) -> Result<Taken, Failure> {
    let (opened, mut text) = (std::fs::File::open(file).map_err(|error| failure(file, error))?, String::new());
    if opened.take(limits::FILE_BYTES).read_to_string(&mut text).map_err(|error| failure(file, error))? as u64
        == limits::FILE_BYTES
    {
        return Err(failure(file, format!("is larger than {} MB", limits::FILE_BYTES >> 20)));
    }
    Taken::from_json(text.trim_start_matches('\u{feff}'))
        .inspect(|taken| name(&taken.losses))
        .map_err(|cause| failure(file, cause))
}

pub fn run(command: &Command) -> Result<ExitCode, Failure> {
    match command {
        Command::Solve { problem, time_limit } => {
            let (taken, options) = (read(problem)?, Options { time_limit: Some(*time_limit), ..Options::default() });
            let problem = Problem::new(Arc::new(taken.day.clone()));
            let outcome = solve(&problem, Roster::empty(&problem), &options, &AtomicBool::new(false), &mut |_| {});
            print(&taken.solution(&problem, &outcome.roster).to_string())?;
        }
        Command::Read { problem, output } => Claim::take(output)?.save(&read(problem)?.day)?,
        Command::Write { day, output } => {
            let path = day.path()?;
            if output.canonicalize().is_ok_and(|output| path.canonicalize().is_ok_and(|day| day == output)) {
                return Err(failure(output, "is the day itself: give the problem another name"));
            }
            let problem = Problem::new(Arc::new(opened::undriven(&path)?.day));
            let (json, losses) = problem_of(&problem).map_err(|cause| failure(&path, cause))?;
            replace_file(output, json.to_string().as_bytes()).map_err(|error| failure(output, error))?;
            name(&losses);
        }
    }
    Ok(ExitCode::SUCCESS)
}
