//! `runsheet suggest`: who could take a ride, and why the others cannot.

use std::process::ExitCode;
use std::sync::atomic::AtomicBool;

use serde_json::{Value, json};

use super::args::Suggest;
use super::summary::{signed, to_cents};
use super::{Failure, opened, print};
use crate::advice::{Choices, Outlook, remedies, taker_id, verdicts, why_unassigned};
use crate::day::printable;
use crate::problem::{Placement, Problem, RideIx};
use crate::schedule::Roster;
use crate::search::Threads;
use crate::solve::Options;

pub fn run(args: &Suggest) -> Result<ExitCode, Failure> {
    let path = args.day.path()?;
    let day = opened::Opened::new(opened::undriven(&path)?, &path);
    let (problem, roster, ride) = (day.session.state().problem(), day.session.state().roster(), day.ride(&args.ride)?);
    let choices = verdicts(problem, roster, ride);
    let outlook = if choices.ranked.is_empty() {
        Outlook::default()
    } else {
        let moves: Vec<_> = choices.ranked.iter().map(|&(to, _)| (ride, to)).collect();
        let (threads, stop) = (Threads::new(Options::default().threads), AtomicBool::new(false));
        let prices = Outlook::quick_prices(problem, roster, &moves, &threads);
        let mut outlook = Outlook::new(problem, roster, &prices, moves.iter().copied(), &stop);
        outlook.repair(problem, roster, &moves, &threads, &stop);
        outlook
    };
    print(&if args.json {
        to_json(problem, ride, &choices, &outlook).to_string()
    } else {
        to_text(problem, roster, ride, &choices, &outlook)
    })?;
    Ok(ExitCode::SUCCESS)
}

fn to_json(problem: &Problem, ride: RideIx, choices: &Choices, outlook: &Outlook) -> Value {
    let is_driver = |to| matches!(to, Placement::Driver(_));
    let options = choices.ranked.iter().map(|&(to, change)| {
        let kind = if is_driver(to) { "driver" } else { "contractor" };
        let day_change = outlook.change(ride, to).map(to_cents);
        let mut option =
            json!({kind: taker_id(problem, to), "cost_change": to_cents(change), "day_change": day_change});
        if let Some(change) = choices.car_change(to) {
            option["changes_to_car"] = json!(problem.day.cars[change.car.ix()].id);
        }
        option
    });
    let drivers = choices.refused.iter().filter(|(to, _)| is_driver(*to));
    let refused = drivers.map(|(to, why)| json!({"driver": taker_id(problem, *to), "reason": why.words(problem)}));
    json!({"options": options.collect::<Value>(), "refused": refused.collect::<Value>()})
}

fn to_text(problem: &Problem, roster: &Roster, ride: RideIx, choices: &Choices, outlook: &Outlook) -> String {
    let (id, name) = (problem.ride_id(ride), |to| taker_id(problem, to));
    let mut lines = vec![match roster.placement(ride) {
        Placement::Bumped => format!("{id} is unassigned. {}.", why_unassigned(problem, roster, ride)),
        holder => format!("{id} is with {}.", name(holder)),
    }];
    let options = choices.ranked.iter().map(|&(to, change)| {
        let how = choices.car_change(to).map(|change| format!(", who {}", change.words(problem)));
        let ahead = outlook.change(ride, to).map(signed).unwrap_or_default();
        format!("{:>12}{ahead:>12}  {}{}", signed(change), name(to), how.unwrap_or_default())
    });
    let remedies = remedies(problem, roster, ride, &AtomicBool::new(false))
        .into_iter()
        .map(|remedy| format!("{:>12}  {}; {} takes it", signed(remedy.change), remedy.words, remedy.taker));
    let refused = choices.refused.iter().map(|(to, why)| format!("  {}: {}", name(*to), why.words(problem)));
    let sections: [(&str, Vec<String>); 3] = [
        ("Who can take it, with the change in cost now and an estimate for the whole day:", options.collect()),
        ("Remedies, by change in cost:", remedies.collect()),
        ("Who cannot:", refused.collect()),
    ];
    for (heading, rows) in sections.into_iter().filter(|(_, rows)| !rows.is_empty()) {
        lines.extend([String::new(), heading.into()].into_iter().chain(rows));
    }
    lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n")
}
