//! The parts of the supervisor's sheet that show how the drivers' hours meet the day's demand.

use super::{plain, table};
use crate::advice::report::Report;
use crate::day::When;
use crate::handout::itineraries::Itineraries;
use crate::handout::pdf::Column::{Left, Right};
use crate::handout::pdf::{Chart, Column, Table};
use crate::problem::Placement;
use crate::travel::seconds;
use crate::wording::{count, name_of, span};

const MOST_TICKS: usize = 12;

fn times(all: &Itineraries, from: When, to: When) -> String {
    all.format.times(all.format.time_of(&from), all.format.time_of(&to))
}

fn name(all: &Itineraries, id: &str) -> String {
    all.problem.names.driver(id).map_or(id, |driver| name_of(&all.problem, Placement::Driver(driver))).into()
}

pub fn demand(all: &Itineraries, report: &Report) -> Option<Chart> {
    let hours: Vec<_> = report.demand.iter().enumerate().filter(|(_, slot)| slot.from.local.minute() == 0).collect();
    let ticks = hours.iter().step_by(hours.len().div_ceil(MOST_TICKS).max(1));
    (!report.demand.is_empty()).then(|| Chart {
        heading: "Demand and drivers",
        legend: ["Rides under way", "Unserved", "Drivers at work"],
        slots: report.demand.iter().map(|slot| [slot.under_way, slot.short, slot.drivers]).collect(),
        ticks: ticks.map(|(position, slot)| (*position, all.format.time(all.format.time_of(&slot.from)))).collect(),
    })
}

pub fn shortfalls(all: &Itineraries, report: &Report) -> Table {
    const COLUMNS: &[Column] = &[Left("When", 2.0), Left("Cars short", 1.2), Left("Rides", 6.0)];
    let rows = report
        .shortfalls
        .iter()
        .map(|it| [times(all, it.from, it.to), count(it.short), format!("{:.300}", it.rides.join(", "))]);
    table("Shortfalls", COLUMNS, rows.map(|row| row.map(plain).into()))
}

pub fn without_a_break(all: &Itineraries, report: &Report) -> Table {
    const COLUMNS: &[Column] =
        &[Left("Driver", 3.0), Left("Shift", 2.0), Right("Length", 1.5), Right("Longest wait", 1.5)];
    let rows = report.without_a_break.iter().map(|it| {
        [
            name(all, &it.driver),
            times(all, it.start, it.end),
            span(seconds(it.shift_min)),
            span(seconds(it.longest_wait_min)),
        ]
    });
    table("Long shifts without a break", COLUMNS, rows.map(|row| row.map(plain).into()))
}

pub fn overtime(all: &Itineraries, report: &Report) -> Table {
    const COLUMNS: &[Column] = &[Left("Driver", 3.0), Left("Shift", 3.5), Right("Overtime", 1.5)];
    let mut shifts: Vec<_> = report.workloads.iter().filter(|it| it.overtime_min > 0.0).collect();
    shifts.sort_by(|a, b| b.overtime_min.total_cmp(&a.overtime_min));
    let rows = shifts
        .into_iter()
        .map(|it| [name(all, &it.driver), times(all, it.start, it.end), span(seconds(it.overtime_min))]);
    table("Overtime, most first", COLUMNS, rows.map(|row| row.map(plain).into()))
}

pub fn idle_gaps(all: &Itineraries, report: &Report) -> Table {
    const COLUMNS: &[Column] = &[Left("Driver", 3.0), Left("When", 3.5), Right("Idle for", 1.5)];
    let rows = report
        .idle_gaps
        .iter()
        .map(|it| [name(all, &it.driver), times(all, it.from, it.to), span(seconds(it.idle_min))]);
    table("Idle gaps, longest first", COLUMNS, rows.map(|row| row.map(plain).into()))
}
