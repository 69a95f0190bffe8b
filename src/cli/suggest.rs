//! `runsheet suggest`: who could take a ride, and why the others cannot.

use std::process::ExitCode;
use std::sync::atomic::AtomicBool;

use serde_json::{Value, json};

use super::args::Suggest;
use super::summary::{signed, to_cents};
use super::{Failure, opened, print};
use crate::advice::{Choices, choices, remedies, taker_id, why_unassigned};
use crate::day::printable;
use crate::problem::{Placement, Problem, RideIx};
use crate::schedule::Roster;

pub fn run(args: &Suggest) -> Result<ExitCode, Failure> {
    let (problem, roster, ride) = opened::open(&args.day, &args.ride)?;
    let choices = choices(&problem, &roster, ride);
    print(&if args.json {
        to_json(&problem, &choices).to_string()
    } else {
        to_text(&problem, &roster, ride, &choices)
    })?;
    Ok(ExitCode::SUCCESS)
}

fn to_json(problem: &Problem, choices: &Choices) -> Value {
    let is_driver = |to| matches!(to, Placement::Driver(_));
    let options = choices.ranked.iter().map(|&(to, change)| {
        let kind = if is_driver(to) { "driver" } else { "contractor" };
        json!({kind: taker_id(problem, to), "cost_change": to_cents(change)})
    });
    let drivers = choices.refused.iter().filter(|(to, _)| is_driver(*to));
    let refused = drivers.map(|(to, why)| json!({"driver": taker_id(problem, *to), "reason": why.words(problem)}));
    json!({"options": options.collect::<Value>(), "refused": refused.collect::<Value>()})
}

fn to_text(problem: &Problem, roster: &Roster, ride: RideIx, choices: &Choices) -> String {
    let (id, name) = (problem.ride_id(ride), |to| taker_id(problem, to));
    let mut lines = vec![match roster.placement(ride) {
        Placement::Bumped => format!("{id} is unassigned. {}.", why_unassigned(problem, roster, ride)),
        holder => format!("{id} is with {}.", name(holder)),
    }];
    let options = choices.ranked.iter().map(|&(to, change)| format!("{:>12}  {}", signed(change), name(to)));
    let remedies = remedies(problem, roster, ride, &AtomicBool::new(false))
        .into_iter()
        .map(|remedy| format!("{:>12}  {}; {} takes it", signed(remedy.change), remedy.words, name(remedy.to)));
    let refused = choices.refused.iter().map(|(to, why)| format!("  {}: {}", name(*to), why.words(problem)));
    let sections: [(&str, Vec<String>); 3] = [
        ("Who can take it, by change in cost:", options.collect()),
        ("Remedies, by change in cost:", remedies.collect()),
        ("Who cannot:", refused.collect()),
    ];
    for (heading, rows) in sections.into_iter().filter(|(_, rows)| !rows.is_empty()) {
        lines.extend([String::new(), heading.into()].into_iter().chain(rows));
    }
    lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n")
}
