//! `runsheet move`: what dropping a ride does in the window.

use std::process::ExitCode;

use super::args::Move;
use super::summary::{money, signed};
use super::{BROKEN_RULES, Failure, opened, print, warn};
use crate::advice::{Refusal, preview, taker_id};
use crate::day::printable;
use crate::problem::Placement;
use crate::schedule::{audit, disproves};
use crate::solve::Weakness;
use crate::store::Claim;

const TRAY: &str = "tray";

pub fn run(args: &Move) -> Result<ExitCode, Failure> {
    let output = Claim::take(&args.output)?;
    let (problem, mut roster, ride) = opened::open(&args.day, &args.ride)?;
    let to = problem.names.taker(&args.to).or((args.to == TRAY).then_some(Placement::Bumped));
    let to = to.ok_or_else(|| opened::unknown(&args.day, "driver or contractor", &args.to))?;
    let (id, name) = (problem.ride_id(ride), taker_id(&problem, to));
    let done = match preview(&problem, &roster, ride, to) {
        Ok(preview) => {
            preview.apply(&problem, &mut roster);
            let how = preview.car_change.map(|change| format!(", who {}", change.words(&problem)));
            format!("Moved {id} to {name}{}: {}", how.unwrap_or_default(), signed(preview.change))
        }
        Err(Refusal::AlreadyThere) => format!("{id} is already with {name}"),
        Err(refusal) => {
            warn(&printable(&format!("{id} was not moved to {name}: {}", refusal.words(&problem))));
            return Ok(ExitCode::from(BROKEN_RULES));
        }
    };
    let mut plan = roster.to_plan(&problem);
    // A move leaves the day as it was, so a bound stands, unless the old plan shows that it was for another day.
    let sound = problem.day.plan.as_ref().filter(|old| audit(&problem, old).faults.is_empty());
    plan.lower_bound = sound.and_then(|old| old.lower_bound);
    if plan.lower_bound.take_if(|&mut bound| disproves(plan.cost, bound)).is_some() {
        warn(&Weakness::Disproved.words(false));
    }
    let cost = money(plan.cost);
    output.save(&problem.day.with_plan(plan))?;
    print(&format!("{}. The plan costs {cost}. Written to {}.", printable(&done), args.output.display()))?;
    Ok(ExitCode::SUCCESS)
}
