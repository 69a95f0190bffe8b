//! The commands: the window, and those that need none.

mod access;
mod args;
mod attention;
mod check;
mod desktop;
mod export;
mod generate;
mod history;
mod import;
mod map;
mod move_ride;
mod office;
mod opened;
mod progress;
mod replay;
mod replayed;
mod report;
mod roads;
mod serve;
mod solve;
mod steady;
mod suggest;
mod summary;
mod vroom;
mod which;
mod window;

use std::io::{self, Write};
use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;

use self::args::{Args, Command};
use crate::day::DayError;

const BROKEN_RULES: u8 = 1;
const BAD_INPUT: u8 = 2;

#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error(transparent)]
    Day(#[from] DayError),
    #[error(transparent)]
    Keep(#[from] crate::store::KeepError),
    #[error("{0}\n{commands}", commands = window::COMMANDS)]
    NoWindow(String),
    #[cfg(feature = "gui")]
    #[error("{0}")]
    Window(String),
    #[error(transparent)]
    Service(#[from] crate::services::ServiceError),
    #[error("--gap needs a bound, which only --method auto and columns prove")]
    GapWithoutBound,
    #[error("{0}")]
    Import(String),
    #[error("{file} has no {kind} \"{id}\"")]
    Unknown { file: String, kind: &'static str, id: String },
    #[error(
        "{0} is a live day or a day as driven, and this command would plan its past again. \
         Open it in the window, or use `runsheet check` or `report`"
    )]
    Driven(String),
    #[error("the output is the events file: give the day as driven another name")]
    OverEvents,
    #[error("{0}")]
    Refused(String),
    #[error("{0}")]
    Export(String),
    #[error("{0}")]
    Map(String),
    #[error("{0}")]
    Office(String),
    #[error("{0}")]
    Sharing(String),
    #[error("Runsheet cannot be added to the desktop's menu: {0}")]
    Desktop(io::Error),
    #[error("the summary cannot be printed: {0}")]
    Output(io::Error),
}

/// The whole `runsheet` program, on this process's command line.
pub fn main() -> ExitCode {
    let started = Instant::now();
    crate::store::fault_log::watch_panics();
    let args = Args::parse();
    let outcome = match args.command {
        Some(Command::Import(files)) => import::run(&files),
        Some(Command::Solve(solve)) => solve::run(&solve, started),
        Some(Command::Check(check)) => check::run(&check),
        Some(Command::Suggest(suggest)) => suggest::run(&suggest),
        Some(Command::Move(change)) => move_ride::run(&change),
        Some(Command::Roads(roads)) => roads::run(&roads),
        Some(Command::Find(find)) => map::find(&find),
        Some(Command::Export(export)) => export::run(&export),
        Some(Command::Report(asked)) => asked.day.path().and_then(|day| report::run(&day, asked.json)),
        Some(Command::History(asked)) => history::run(&asked),
        Some(Command::Replay(replay)) => replay::run(&replay),
        Some(Command::Office(command)) => office::run(&command),
        Some(Command::Serve(serve)) => serve::run(&serve),
        Some(Command::Access(access)) => access::run(&access),
        Some(Command::Vroom(command)) => vroom::run(&command),
        Some(Command::Generate(generate)) => generate::run(&generate),
        Some(Command::Completions { shell }) => desktop::completions(shell),
        Some(Command::Desktop) => desktop::install(),
        None => window::run(args),
    };
    outcome.unwrap_or_else(|failure| {
        warn(&failure.to_string());
        ExitCode::from(BAD_INPUT)
    })
}

/// Unlike `println!`, takes it calmly when the reader has gone, as `head` does.
fn print(text: &str) -> Result<(), Failure> {
    match writeln!(io::stdout(), "{text}") {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure::Output(error)),
        _ => Ok(()),
    }
}

fn warn(text: &str) {
    // There is nowhere left to report a failure to.
    let _ = writeln!(io::stderr(), "runsheet: {text}");
}
