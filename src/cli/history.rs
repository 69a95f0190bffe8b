//! `runsheet history`: who did what to a day, and what came of it.

use std::path::PathBuf;
use std::process::ExitCode;

use super::{Failure, opened, print};
use crate::day::printable;
use crate::journal::{Entry, Filter, Subject, export};

#[derive(clap::Args)]
pub struct History {
    #[command(flatten)]
    day: super::which::Which,
    /// Only what concerns this ride
    #[arg(long, value_name = "ID", allow_hyphen_values = true, group = "subject")]
    ride: Option<String>,
    /// Only what concerns this driver or contractor
    #[arg(long, value_name = "ID", allow_hyphen_values = true, group = "subject")]
    driver: Option<String>,
    /// Only what concerns this car
    #[arg(long, value_name = "ID", allow_hyphen_values = true, group = "subject")]
    car: Option<String>,
    /// Only what this person or program did
    #[arg(long, value_name = "NAME")]
    by: Option<String>,
    /// Only entries that have all of these words
    #[arg(long, value_name = "WORDS")]
    find: Option<String>,
    /// Only what was refused, was ignored or failed
    #[arg(long)]
    refused: bool,
    /// Leave out solves and re-plans
    #[arg(long)]
    no_solver: bool,
    /// Write the entries to a spreadsheet (.csv)
    #[arg(short, long, value_name = "FILE", conflicts_with = "json")]
    output: Option<PathBuf>,
    /// Print the entries as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: &History) -> Result<ExitCode, Failure> {
    let path = args.day.path()?;
    let history = opened::read(&path)?.history;
    let taker = || args.driver.clone().map(Subject::Driver);
    let filter = Filter {
        subject: args.ride.clone().map(Subject::Ride).or_else(taker).or_else(|| args.car.clone().map(Subject::Car)),
        by: args.by.clone(),
        words: args.find.clone().unwrap_or_default(),
        only_not_done: args.refused,
        without_solver: args.no_solver,
    };
    let entries: Vec<&Entry> = history.entries.iter().map(|it| &**it).filter(|entry| filter.admits(entry)).collect();
    let line = |entry: &&Entry| {
        let (at, by) = (entry.operation.at.local.strftime("%Y-%m-%d %H:%M"), &entry.operation.by);
        let fate = if entry.is_refused() { format!("{}: ", entry.outcome.fate.label()) } else { String::new() };
        printable(&format!("{at}  {by}  {fate}{}", filter.text(entry)))
    };
    print(&match &args.output {
        Some(path) => {
            export(&history.entries, &filter, path).map_err(Failure::Export)?;
            path.display().to_string()
        }
        None if args.json => serde_json::to_string(&entries).expect("an entry's maps have text for keys"),
        None if history.entries.is_empty() => "This day has no history yet.".into(),
        None if entries.is_empty() => "Nothing in this day's history matches.".into(),
        None => entries.iter().map(line).collect::<Vec<_>>().join("\n"),
    })?;
    Ok(ExitCode::SUCCESS)
}
