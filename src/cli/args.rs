//! The command line's grammar and help.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Parser, Subcommand, value_parser};

use super::which::Which;
use crate::assign::Labels;
use crate::solve::{Method, Options};

const LONGEST_SOLVE_S: f64 = Options::LONGEST_TIME.as_secs_f64();

/// Plans a day of booked rides: who drives what, in which car, and when.
///
/// With no command, opens the window.
#[derive(Parser)]
#[command(
    name = "runsheet",
    version,
    args_conflicts_with_subcommands = true,
    after_help = "Examples:
  runsheet                                    open a sample day in the window
  runsheet import --rides bookings.xlsx --timezone Europe/Paris -o day.ron
  runsheet solve day.ron -o day.ron --time-limit 30
  runsheet export day.ron -o sheets.pdf

Exit status: 0 done (even with unassigned rides), 1 broken rules or a refused move, 2 bad input."
)]
pub struct Args {
    /// The day (.ron or .json), the office, or the address of a shared one, to open in the window [default: the last one]
    pub day: Option<PathBuf>,
    /// The date to open in an office
    #[arg(long, value_parser = super::which::date, requires = "day")]
    pub date: Option<jiff::civil::Date>,
    /// Take road times, addresses and streets from this OpenStreetMap extract (.osm.pbf), from now on
    #[arg(long, value_name = "FILE")]
    pub map: Option<PathBuf>,
    /// Draw the map without fetching tiles
    #[arg(long)]
    pub offline: bool,
    #[command(subcommand)]
    pub command: Option<Command>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Make or update a day from spreadsheets of rides, drivers, cars and places
    Import(Box<super::import::Import>),
    /// Plan a day, starting from the plan that it has, and write it
    Solve(Solve),
    /// Give a day its road times and distances, from a map of the region or an OSRM server
    Roads(super::roads::Roads),
    /// Find an address or a named place on a map of the region
    Find(super::map::Find),
    /// List a plan's broken rules and its cost by line
    Check(Check),
    /// Rank the drivers and contractors who could take a ride, and say why the others cannot
    Suggest(Suggest),
    /// Give a ride to a driver or a contractor, or unassign it, if the rules allow
    Move(Move),
    /// Give a plan's figures: service, cost, staffing, workloads and overrides
    Report(Report),
    /// List who did what to a day, or to one ride, driver or car
    History(super::history::History),
    /// Write run sheets, the supervisor's review, the roster, calendars or routes
    Export(super::export::Export),
    /// Drive a day through a file of events on a simulated clock, and write it as driven
    Replay(Replay),
    /// Work on an office as a whole: its calendar, its week, its payroll, its backups
    #[command(subcommand)]
    Office(super::office::Command),
    /// Share a day or an office with other desks, the drivers' phones and other programs
    Serve(super::serve::Serve),
    /// Give out and revoke the accounts, links and keys of a shared day or office
    Access(super::access::Access),
    /// Solve, read or write a problem in the JSON of the VROOM solver
    #[command(subcommand)]
    Vroom(super::vroom::Command),
    /// Invent a day of any kind and size, to try Runsheet or to time it
    Generate(super::generate::Generate),
    /// Print a script that completes these commands in a shell
    Completions {
        /// The shell that will read it
        shell: clap_complete::Shell,
    },
    /// Add Runsheet, with its icon, to the menu of a Linux desktop
    Desktop,
}

#[derive(clap::Args)]
pub struct Solve {
    #[command(flatten)]
    pub day: Which,
    /// Where to write the day with its plan (.ron or .json); may be DAY itself [default for an office: its own date]
    #[arg(short, long, value_name = "OUT", required_unless_present = "date")]
    pub output: Option<PathBuf>,
    /// Stop this long after starting [default: 10, or no limit with --iterations]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
    /// Stop after this many search steps. The same seed, iterations and threads give the same plan
    #[arg(long, value_name = "N")]
    pub iterations: Option<u64>,
    /// Stop once it is proven that no plan saves more than this share of the cost
    #[arg(long, value_name = "PERCENT", value_parser = percent, allow_negative_numbers = true)]
    pub gap: Option<f64>,
    /// How to plan
    #[arg(long, default_value = "auto", value_parser = methods())]
    pub method: Method,
    /// Threads to search on [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=256))]
    pub threads: Option<u16>,
    /// Change the plan only where that saves more than the change is worth, and say what a full re-plan would save
    #[arg(long)]
    pub steady: bool,
    /// Seed of the search's random choices
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    /// Print the summary as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(clap::Args)]
pub struct Check {
    #[command(flatten)]
    pub day: Which,
    /// Judge a day as it turned out: allow lateness, overrun shifts, missed breaks and wasted ways. Implied for a live day
    #[arg(long)]
    pub driven: bool,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(clap::Args)]
pub struct Suggest {
    #[command(flatten)]
    pub day: Which,
    /// The ride to ask about
    #[arg(long, value_name = "ID", allow_hyphen_values = true)]
    pub ride: String,
    /// Print the options and refusals as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(clap::Args)]
pub struct Move {
    #[command(flatten)]
    pub day: Which,
    /// The ride to move
    #[arg(long, value_name = "ID", allow_hyphen_values = true)]
    pub ride: String,
    /// The id of a driver or a contractor, or `tray` to unassign the ride
    #[arg(long, value_name = "DRIVER", allow_hyphen_values = true)]
    pub to: String,
    /// Where to write the day with its new plan (.ron or .json); may be DAY itself [default for an office: its own date]
    #[arg(short, long, value_name = "OUT", required_unless_present = "date")]
    pub output: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct Report {
    #[command(flatten)]
    pub day: Which,
    /// Print the figures as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(clap::Args)]
pub struct Replay {
    #[command(flatten)]
    pub day: Which,
    /// The events, one JSON object a line, in order of time
    pub events: PathBuf,
    /// Where to write the day as driven (.ron or .json)
    #[arg(short, long, value_name = "DRIVEN")]
    pub output: PathBuf,
    /// Time to answer each event
    #[arg(long, value_name = "SECONDS", default_value = "0.05", value_parser = seconds, allow_negative_numbers = true)]
    pub event_time: Duration,
    /// Time for each re-plan, every 15 minutes of the day; 0 for none
    #[arg(long, value_name = "SECONDS", default_value = "0.3", value_parser = seconds, allow_negative_numbers = true)]
    pub replan_time: Duration,
    /// Time to make the evening's plan, if DAY has none
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds, allow_negative_numbers = true)]
    pub plan_time: Duration,
    /// Seed of the random choices in planning and re-planning
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    /// Threads to plan and re-plan on [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=256))]
    pub threads: Option<u16>,
    /// Print the summary as JSON
    #[arg(long)]
    pub json: bool,
}

fn methods() -> impl TypedValueParser<Value = Method> {
    let names = [
        PossibleValue::new("auto").help("Whatever suits the day"),
        PossibleValue::new("search").help("Local search alone, which proves no bound"),
        PossibleValue::new("columns").help("Column generation, which proves a bound where the day's rules allow"),
        PossibleValue::new("rapid-sl")
            .help("Adaptive labelling by repeated assignment: a quick plan for a large fleet"),
        PossibleValue::new("rapid-ml").help("Adaptive labelling by auction, which does better where drivers are short"),
        PossibleValue::new("ejection").help("Annealing over ejection chains, for unlike drivers and cars"),
    ];
    PossibleValuesParser::new(names).map(|name| match name.as_str() {
        "search" => Method::Search,
        "columns" => Method::Columns,
        "rapid-sl" => Method::Rapid(Labels::Single),
        "rapid-ml" => Method::Rapid(Labels::Multiple),
        "ejection" => Method::Ejection,
        _ => Method::Auto,
    })
}

fn percent(text: &str) -> Result<f64, String> {
    let percent = text.strip_suffix('%').unwrap_or(text).parse().ok();
    percent.filter(|percent| (0.0..=100.0).contains(percent)).ok_or_else(|| "give a percentage from 0 to 100".into())
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().filter(|seconds: &f64| (0.0..=LONGEST_SOLVE_S).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or_else(|| format!("give a number of seconds from 0 to {LONGEST_SOLVE_S}"))
}
