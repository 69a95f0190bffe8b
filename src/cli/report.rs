//! `runsheet report`: the figures of the Review mode, for people and for programs.

use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use super::summary::{counted, money};
use super::{Failure, opened, print, warn};
use crate::advice::report::{Approved, Report, Scorecard, Standing, Use};
use crate::day::{When, printable};
use crate::live::{self, Totals, Turnout};
use crate::problem::Problem;
use crate::schedule::Roster;

#[derive(serde::Serialize)]
struct Whole {
    #[serde(flatten)]
    report: Report,
    #[serde(skip_serializing_if = "Option::is_none")]
    turnout: Option<Turnout>,
}

pub fn run(day: &Path, json: bool) -> Result<ExitCode, Failure> {
    let problem = Problem::new(Arc::new(opened::read(day)?.day));
    if problem.day.plan.is_none() {
        warn("the day has no plan, so its rides count as unassigned: make one with `runsheet solve`");
    }
    let report = if problem.day.is_driven() { live::review::report(&problem) } else { as_repaired(&problem) };
    let whole = Whole { turnout: Turnout::of(&problem.day, &report), report };
    print(&if json { serde_json::to_string(&whole).expect("its maps have text for keys") } else { text(&whole) })?;
    Ok(ExitCode::SUCCESS)
}

fn as_repaired(problem: &Problem) -> Report {
    let (roster, repairs) = Roster::adopt(problem, problem.day.plan.as_ref());
    for repair in repairs {
        warn(&format!("the figures are for the plan as repaired: {}", printable(&repair)));
    }
    Report::new(problem, &roster)
}

/// Headed tables, one under another.
#[derive(Default)]
pub struct Page(pub Vec<String>);

impl Page {
    /// A table with no rows is left out. `align` has `<` or `>` for each column.
    pub fn table<const N: usize>(&mut self, heading: &str, align: &str, rows: impl IntoIterator<Item = [String; N]>) {
        let rows: Vec<_> = rows.into_iter().map(|row| row.map(|cell| printable(&cell).to_string())).collect();
        let widths: [usize; N] =
            std::array::from_fn(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(60));
        let lines = rows.iter().map(|row| {
            let cells = row.iter().zip(widths).zip(align.chars()).map(|((cell, width), side)| match side {
                '>' => format!("  {cell:>width$}"),
                _ => format!("  {cell:<width$}"),
            });
            format!("\n{}", cells.collect::<String>().trim_end())
        });
        if !rows.is_empty() {
            self.0.push(printable(heading).to_string() + &lines.collect::<String>());
        }
    }
}

fn clock(when: When) -> String {
    when.local.strftime("%a %H:%M").to_string()
}

fn between(from: When, to: When) -> String {
    format!("{} to {}", clock(from), clock(to))
}

fn dated(when: When) -> String {
    when.local.strftime("%Y-%m-%d %H:%M").to_string()
}

fn min(minutes: f64) -> String {
    format!("{} min", minutes.ceil())
}

fn text(Whole { report, turnout }: &Whole) -> String {
    let mut page = Page::default();
    totals(&mut page, report);
    turnout.iter().for_each(|turnout| planned_and_driven(&mut page, turnout));
    scorecard(&mut page, report);
    lists(&mut page, report);
    let shifts = report.workloads.iter().map(|shift| {
        let (hours, rides) = (format!("{:.1} h", shift.shift_min / 60.0), format!("rides: {}", shift.rides.len()));
        let driving = format!("{:.1} h at the wheel", shift.driving_min / 60.0);
        [shift.driver.clone(), between(shift.start, shift.end), hours, rides, money(shift.cost), driving]
    });
    page.table("Drivers", "<<><>>", shifts);
    let slots = report.demand.iter().map(|slot| {
        let [rides, short, drivers, cars] =
            [slot.under_way, slot.short, slot.drivers, slot.cars].map(|n| n.to_string());
        [clock(slot.from), rides, short, drivers, cars]
    });
    let head = report.demand.first().map(|_| ["From", "Rides", "Short", "Drivers", "Cars"].map(String::from));
    page.table("Demand", "<>>>>", head.into_iter().chain(slots));
    if let Some(approved) = &report.approved {
        since(&mut page, approved);
    }
    page.0.join("\n\n")
}

fn planned_and_driven(page: &mut Page, Turnout { planned, driven, cancelled, .. }: &Turnout) {
    let row = |name: &str, figure: fn(&Totals) -> String| [name.into(), figure(planned), figure(driven)];
    let rows = [
        ["", "Planned", "Driven"].map(String::from),
        row("Cost", |it| money(it.cost)),
        row("Served", |it| format!("{} of {}", it.served, it.rides)),
        row("Late rides", |it| it.late_rides.to_string()),
        row("Lateness", |it| min(it.late_min)),
        row("Hours", |it| format!("{:.1} h", it.paid_min / 60.0)),
        row("Driven empty", |it| format!("{:.0} km", it.empty_km)),
    ];
    page.table("Planned and driven", "<>>", rows);
    let what = |no_show| if no_show { "no-show" } else { "cancelled" }.into();
    page.table(
        "Cancelled",
        "<<<<",
        cancelled.iter().map(|it| [it.ride.clone(), what(it.no_show), clock(it.at), it.by.clone()]),
    );
}

fn totals(page: &mut Page, report: &Report) {
    let used = |of: &Use| format!("{} of {}, busy {:.0}% of the time", of.used, of.available, of.busy_percent);
    let service = [
        ("Served", format!("{} of {}", report.served.len(), report.rides)),
        ("Unassigned", report.bumped.len().to_string()),
        ("With contractors", report.farmed.len().to_string()),
        ("Late", report.late.len().to_string()),
        ("Overtime", min(report.overtime_min.value)),
        ("Driven empty", format!("{:.1} of {:.1} km", report.empty_km.value, report.distance_km.value)),
        ("Drivers", used(&report.drivers)),
        ("Cars", used(&report.cars)),
    ];
    let aboard = report.time_aboard.average().map(|words| ("Time aboard", words));
    page.table("Service", "<<", service.into_iter().chain(aboard).map(|(name, value)| [name.into(), value]));
    let lines = report.lines.iter().map(|(line, figure)| (line.label(), figure.value)).filter(|line| line.1 != 0.0);
    let totals = [("Total", report.cost), ("Of that, money paid", report.paid)];
    let sums = totals
        .into_iter()
        .chain(report.fares.map(|fares| ("Fares", fares)))
        .chain(report.cost_per_ride.map(|cost| ("Per ride served", cost)));
    let rows = lines.chain(sums).map(|(name, amount)| [name.into(), money(amount)]);
    page.table(format!("Cost {}", report.currency).trim_end(), "<>", rows);
}

fn scorecard(page: &mut Page, report: &Report) {
    let row = |name: &str, card: &Scorecard| {
        let [drivers, cars] = [card.drivers, card.cars].map(|count| count.to_string());
        let (assigned, upgrades) = (format!("{:.2}%", card.assigned_percent), card.upgrades.to_string());
        [name.into(), assigned, drivers, cars, upgrades, min(card.empty_min), min(card.waiting_min)]
    };
    let head = ["", "Work assigned", "Drivers", "Cars", "Upgrades", "Empty driving", "Waiting"].map(String::from);
    let approved = report.approved.iter().map(|approved| row("Approved", &approved.scorecard));
    page.table("Scorecard", "<>>>>>>", [head, row("This plan", &report.scorecard)].into_iter().chain(approved));
}

fn lists(page: &mut Page, report: &Report) {
    let pickup = |when: Option<When>, by: Option<When>| {
        when.map(clock).or(by.map(|by| format!("by {}", clock(by)))).unwrap_or_default()
    };
    let bumped = report
        .bumped
        .iter()
        .map(|it| [it.ride.clone(), pickup(it.pickup, it.arrive_by), money(it.cost), it.cause.clone()]);
    page.table("Unassigned rides", "<<><", bumped);
    page.table(
        "What they lack",
        "<<",
        report.lacks().into_iter().map(|(lack, rides)| [lack.into(), counted(rides.len(), "ride")]),
    );
    let unbroken = report.without_a_break.iter().map(|it| [it.driver.clone(), between(it.start, it.end)]);
    page.table("Long shifts without a break", "<<", unbroken);
    let farmed = report
        .farmed
        .iter()
        .map(|it| [it.ride.clone(), pickup(it.pickup, it.arrive_by), money(it.cost), it.contractor.clone()]);
    page.table("With contractors", "<<><", farmed);
    page.table(
        "Late rides",
        "<<>",
        report.late.iter().map(|it| [it.ride.clone(), it.driver.clone(), min(it.late_min)]),
    );
    let long = report.time_aboard.worst_rides().iter().map(|it| {
        let limit = it.limit_min.map(|limit| format!("{} at most", min(limit))).unwrap_or_default();
        let [aboard, direct] = [it.aboard_min, it.direct_min].map(min);
        [it.ride.clone(), it.driver.clone(), clock(it.pickup), aboard + " aboard", direct + " direct", limit]
    });
    page.table("Furthest over the direct time", "<<<>>>", long);
    let short = report
        .shortfalls
        .iter()
        .map(|it| [between(it.from, it.to), format!("{} short", it.short), it.rides.join(", ")]);
    page.table("Shortfalls", "<><", short);
    let idle = report.idle_gaps.iter().map(|it| [it.driver.clone(), between(it.from, it.to), min(it.idle_min)]);
    page.table("Idle gaps", "<<>", idle);
    let tight = report.tight_connections.iter().map(|it| {
        let rides = format!("{} to {}", it.last_ride, it.next_ride);
        [it.driver.clone(), rides, clock(it.arrive), format!("{} min to spare", it.spare_min.floor())]
    });
    page.table("Tight connections", "<<<>", tight);
    let overrides = report.overrides.iter().map(|it| {
        let (what, at) = (format!("{} to {}", it.ride, it.driver), it.at.map(dated).unwrap_or_default());
        [what, it.by.clone(), at, money(it.cost_change), it.broke.join("; "), it.reason.clone()]
    });
    page.table("Overrides", "<<<><<", overrides);
}

fn since(page: &mut Page, Approved { by, at, since, .. }: &Approved) {
    let (who, changed) = (format!("{} {by}", dated(*at)), if since.is_same() { "no" } else { "yes" });
    let facts = [("Approved", who), ("Changed since", changed.into()), ("Change in cost", money(since.cost_change))];
    page.table("Approval", "<<", facts.map(|(name, value)| [name.into(), value]));
    page.table(
        "Edited since",
        "<<",
        since.edits.iter().map(|it| [format!("{} {}", it.record, it.id), it.change.clone()]),
    );
    let side = |standing: &Option<Standing>| {
        let Some(standing) = standing else { return "-".to_owned() };
        let taker = Some(standing.taker().unwrap_or("unassigned").to_owned());
        [taker, standing.car.clone(), standing.pickup.map(clock)].into_iter().flatten().collect::<Vec<_>>().join(" ")
    };
    let rides =
        since.rides.iter().map(|it| [it.ride.clone(), it.change.label().into(), side(&it.before), side(&it.after)]);
    page.table("Rides changed since: then and now", "<<<<", rides);
    let shifts = since.shifts.iter().map(|it| {
        let [before, after] =
            [it.before, it.after].map(|hours| hours.map_or("off".into(), |at| between(at.start, at.end)));
        [it.driver.clone(), before, after]
    });
    page.table("Shifts changed since: then and now", "<<<", shifts);
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::testing::{compile, on_a_line, solved, transfer};

    #[test]
    fn the_text_has_aligned_tables_and_leaves_out_empty_ones() {
        let rides = [transfer("R1", "B", "C", 540), transfer("R\u{1b}2", "A", "B", 300)];
        let problem = compile(&on_a_line(json!({"rides": rides})));
        let text = text(&Whole { report: Report::new(&problem, &solved(&problem, 10).roster), turnout: None });
        assert!(text.starts_with("Service\n  Served            1 of 2\n"), "{text}");
        assert!(
            text.contains("\n  Wages                   40.00\n")
                && text.contains("\n  Total                1,080.00\n  Of that, money paid     80.00\n"),
            "{text}"
        );
        assert!(
            text.contains("No suitable driver can reach it")
                && !text.contains("Late rides")
                && !text.contains('\u{1b}')
        );
    }
}
