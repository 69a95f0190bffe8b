//! `runsheet generate`: writes an invented day.

use std::path::PathBuf;
use std::process::ExitCode;

use jiff::civil::Date;

use super::{Failure, print};
use crate::day::generate::{Kind, generate};
use crate::office::{dates, days_after, invent, monday_of};
use crate::store::{Claim, is_office};

/// Every kind stays within the limits on places and drivers up to here.
const MOST_RIDES: i64 = 25_000;

#[derive(clap::Args)]
pub struct Generate {
    /// The kind of fleet
    kind: Kind,
    /// How many rides; the fleet grows with them
    #[arg(long, value_name = "N", default_value_t = 200, value_parser = clap::value_parser!(u32).range(1..=MOST_RIDES))]
    rides: u32,
    /// The same kind, size and seed give the same day
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// For an office, the first date [default: next Monday]
    #[arg(long, value_name = "DATE", value_parser = super::which::date)]
    from: Option<Date>,
    /// For an office, how many dates. Fridays have the most rides, and Sundays the fewest
    #[arg(long, value_name = "N", default_value_t = 7, value_parser = clap::value_parser!(u16).range(1..=3660))]
    days: u16,
    /// Where to write the day (.ron or .json), or a new office (.office)
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
}

pub fn run(args: &Generate) -> Result<ExitCode, Failure> {
    if is_office(&args.output) {
        return print(&office(args).map_err(Failure::Office)?).map(|()| ExitCode::SUCCESS);
    }
    let output = Claim::take(&args.output)?;
    let day = generate(args.kind, args.rides as usize, args.seed)?;
    output.save(&day)?;
    let (rides, drivers, cars) = (day.rides.len(), day.drivers.len(), day.cars.len());
    print(&format!("Rides: {rides}. Drivers: {drivers}. Cars: {cars}. Written to {}.", args.output.display()))?;
    Ok(ExitCode::SUCCESS)
}

fn office(args: &Generate) -> Result<String, String> {
    let basis = invent::basis(args.kind, args.rides as usize, args.seed).map_err(|error| error.to_string())?;
    let clerk = super::office::post(None).create(&args.output, &basis)?;
    let first = args.from.unwrap_or_else(|| days_after(monday_of(basis.today()), 7));
    let (last, book) = (days_after(first, i32::from(args.days) - 1), |date| {
        clerk.invent(args.kind, args.rides as usize, args.seed, date)
    });
    let rides = dates(first, last).map(book).sum::<Result<usize, _>>()?;
    let (drivers, cars) = (basis.fleet.drivers.len(), basis.fleet.cars.len());
    Ok(format!(
        "Rides: {rides}, from {first} to {last}. Drivers: {drivers}. Cars: {cars}. Written to {}.",
        args.output.display()
    ))
}
