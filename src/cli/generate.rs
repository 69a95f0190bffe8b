//! `runsheet generate`: writes an invented day.

use std::path::PathBuf;
use std::process::ExitCode;

use super::{Failure, print};
use crate::day::generate::{Kind, generate};
use crate::store::Claim;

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
    /// Where to write the day (.ron or .json)
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
}

pub fn run(args: &Generate) -> Result<ExitCode, Failure> {
    let output = Claim::take(&args.output)?;
    let day = generate(args.kind, args.rides as usize, args.seed)?;
    output.save(&day)?;
    let (rides, drivers, cars) = (day.rides.len(), day.drivers.len(), day.cars.len());
    print(&format!("Rides: {rides}. Drivers: {drivers}. Cars: {cars}. Written to {}.", args.output.display()))?;
    Ok(ExitCode::SUCCESS)
}
