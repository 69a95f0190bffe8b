//! `runsheet check`: holds a day's plan against the rules.

use std::process::ExitCode;
use std::sync::Arc;

use super::args::Check;
use super::attention::{Waiting, attention};
use super::summary::Summary;
use super::{Failure, opened, print};
use crate::problem::Problem;

pub fn run(args: &Check) -> Result<ExitCode, Failure> {
    let path = args.day.path()?;
    let day = Arc::new(opened::read(&path)?.day);
    let Some(plan) = &day.plan else {
        let rides = day.rides.len();
        print(&if args.json {
            let mut summary = serde_json::json!({ "rides": rides, "cost": null, "faults": [], "overridden": [] });
            if !day.attention.is_empty() {
                summary["attention"] = serde_json::json!(Waiting::all(&day));
            }
            summary.to_string()
        } else {
            format!("The day is valid, and has no plan yet. Rides: {rides}. Make a plan with `runsheet solve`.")
                + &attention(&day)
        })?;
        return Ok(ExitCode::SUCCESS);
    };
    let summary = Summary::new(&Problem::new(day.clone()), plan);
    let summary = if args.driven || day.live.is_some() { summary.driven() } else { summary };
    print(&if args.json { summary.to_json() } else { summary.to_string() + &attention(&day) })?;
    Ok(summary.exit_code())
}
