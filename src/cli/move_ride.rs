//! `runsheet move`: what dropping a ride does in the window.

use std::process::ExitCode;

use super::args::Move;
use super::opened::Opened;
use super::summary::{money, signed};
use super::{BROKEN_RULES, Failure, opened, print, warn};
use crate::advice::{Refusal, preview, taker_id};
use crate::day::printable;
use crate::journal::Change;
use crate::problem::Placement;
use crate::solve::Weakness;
use crate::store::Claim;

const TRAY: &str = "tray";

pub fn run(args: &Move) -> Result<ExitCode, Failure> {
    let path = args.day.path()?;
    let written_to = args.output.as_ref().unwrap_or(&path);
    let output = Claim::take(written_to)?;
    let mut day = Opened::new(opened::undriven(&path)?, &path);
    let (before, ride) = (day.session.state().clone(), day.ride(&args.ride)?);
    let problem = &**before.problem();
    let to = problem.names.taker(&args.to).or((args.to == TRAY).then_some(Placement::Bumped));
    let to = to.ok_or_else(|| opened::unknown(&path, "driver or contractor", &args.to))?;
    let (id, name) = (problem.ride_id(ride), taker_id(problem, to));
    let done = match preview(problem, before.roster(), ride, to) {
        Ok(preview) => {
            let to = (to != Placement::Bumped).then(|| name.into());
            day.apply(Change::Give { rides: vec![id.into()], to, make_room: false })?;
            let how = preview.car_change.map(|change| format!(", who {}", change.words(problem)));
            format!("Moved {id} to {name}{}: {}", how.unwrap_or_default(), signed(preview.change))
        }
        Err(Refusal::AlreadyThere) => format!("{id} is already with {name}"),
        Err(refusal) => {
            warn(&printable(&format!("{id} was not moved to {name}: {}", refusal.words(problem))));
            return Ok(ExitCode::from(BROKEN_RULES));
        }
    };
    let after = day.session.state();
    if after.proof().is_some_and(|proof| proof.is_disproved) {
        warn(&Weakness::Disproved.words(false));
    }
    let cost = money(after.plan().cost);
    day.save(&output)?;
    print(&format!("{}. The plan costs {cost}. Written to {}.", printable(&done), written_to.display()))?;
    Ok(ExitCode::SUCCESS)
}
