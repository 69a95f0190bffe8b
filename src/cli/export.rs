//! `runsheet export`: run sheets, the roster, calendars and routes.

use std::path::PathBuf;
use std::process::ExitCode;

use super::{Failure, opened, print, warn};
use crate::handout::{self, Kind, Order, Paper, Whose};
use crate::journal::Change;
use crate::store::Claim;
use crate::wording::Units;

#[derive(clap::Args)]
pub struct Export {
    #[command(flatten)]
    day: super::which::Which,
    /// The file to write: run sheets (.pdf), the roster (.xlsx, .csv), a calendar (.ics), routes (.geojson) or the day itself (.json, .ron)
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Only the work of this driver or contractor
    #[arg(long, value_name = "ID", allow_hyphen_values = true, group = "whose")]
    driver: Option<String>,
    /// A file for each driver and contractor: `-o out/run.pdf` writes out/run-D1.pdf and so on
    #[arg(long, group = "whose")]
    each: bool,
    /// Only the sheets that have changed since they were handed out, with the changes marked
    #[arg(long, group = "whose")]
    changed: bool,
    /// Record in DAY that these run sheets or calendars are handed out
    #[arg(long, conflicts_with = "review")]
    record: bool,
    /// The supervisor's review in place of the run sheets (.pdf)
    #[arg(long, group = "whose")]
    review: bool,
    /// All jobs by time in place of the run sheets (.pdf)
    #[arg(long, conflicts_with_all = ["review", "record"])]
    jobs: bool,
    /// The size of a PDF's pages [default: letter for a day in USD, CAD or MXN, otherwise a4]
    #[arg(long, ignore_case = true)]
    paper: Option<Paper>,
    /// Draw routes (.geojson) along the roads of this OpenStreetMap extract
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Print on each run sheet a QR code that opens its driver's page for 14 days. The day must have been shared
    #[arg(long, conflicts_with_all = ["review", "jobs"])]
    links: bool,
    /// Give distances in miles
    #[arg(long)]
    miles: bool,
    /// Give times by the 12-hour clock
    #[arg(long)]
    twelve_hours: bool,
}

pub fn run(args: &Export) -> Result<ExitCode, Failure> {
    let path = args.day.path()?;
    if crate::day::Day::has_ending(&args.output) {
        let (output, stored) = (Claim::take(&args.output)?, opened::read(&path)?);
        output.save(&stored.history.put_into(stored.day))?;
        return print(&args.output.display().to_string()).map(|()| ExitCode::SUCCESS);
    }
    let refuse = |cause: &str| Failure::Export(format!("{}: {cause}", args.output.display()));
    let kind = match Kind::of_file(&args.output) {
        Some(Kind::Sheets) if args.review => Kind::Review,
        Some(Kind::Sheets) if args.jobs => Kind::Jobs,
        _ if args.jobs => return Err(refuse("the list of jobs is a PDF, so the name must end in .pdf")),
        _ if args.review => return Err(refuse("the review is a PDF, so the name must end in .pdf")),
        Some(kind) => kind,
        None => return Err(refuse("the name must end in .pdf, .xlsx, .csv, .ics, .geojson, .json or .ron")),
    };
    if args.record && !matches!(kind, Kind::Sheets | Kind::Calendar) {
        return Err(refuse("only run sheets (.pdf) and calendars (.ics) are handed out, and can be recorded"));
    }
    let claim = args.record.then(|| Claim::take(&path)).transpose()?;
    let stored = opened::read(&path)?;
    let (day, everyone) = (stored.day.clone(), if args.changed { Whose::Changed } else { Whose::All });
    let order = Order {
        kind,
        whose: args.driver.clone().map_or(if args.each { Whose::Each } else { everyone }, Whose::One),
        paper: args.paper.unwrap_or_else(|| Paper::usual_for(&day)),
        units: Units { miles: args.miles, twelve_hours: args.twelve_hours },
        issued: jiff::Timestamp::now(),
        is_what_if: false,
        links: args.links.then(|| crate::store::access::linker(path.clone())),
        region: args.map.as_deref().map(super::map::open).transpose()?.map(Into::into),
    };
    let written = handout::write(day, &order, &args.output).map_err(Failure::Export)?;
    if let Some(claim) = claim {
        let mut day = opened::Opened::new(stored, &path);
        day.apply(Change::HandOut { to: written.told })?;
        day.save(&claim)?;
    }
    written.warnings.iter().for_each(|warning| warn(warning));
    written.files.iter().try_for_each(|file| print(&file.display().to_string()))?;
    Ok(ExitCode::SUCCESS)
}
