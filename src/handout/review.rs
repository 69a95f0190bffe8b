//! The supervisor's sheet: the plan's figures, and what in it needs a decision.

use std::cell::LazyCell;

use jiff::Timestamp;

use super::itineraries::{Entry, Itineraries, Itinerary, Who};
use super::joined;
use super::pdf::Column::{Left, Right};
use super::pdf::Look::{Plain, Small, Strong};
use super::pdf::{Cell, Column, Document, Row, Section, Table};
use super::sheets::{dated, dates, extent, footer};
use crate::advice::Gap;
use crate::advice::report::{Comparison, TimeAboard};
use crate::live;
use crate::problem::{RideIx, Seconds};
use crate::travel::seconds;
use crate::wording::{CENT, count, sentence, span};

pub fn document(all: &Itineraries, issued: Timestamp) -> Document {
    let day = all.day();
    let broken = table("Broken rules", &[Left("Rule", 1.0)], all.faults.iter().map(|fault| vec![plain(fault)]));
    let aboard = day.plan.as_ref().map(|plan| TimeAboard::of_plan(&all.problem, plan)).unwrap_or_default();
    let average = aboard.average().map(|words| ("Time aboard", words));
    let section = Section {
        kind: "Supervisor’s review",
        title: if day.name.is_empty() { "The plan".into() } else { day.name.clone() },
        date: extent(&all.itineraries).map(|extent| dates(all, extent)).unwrap_or_default(),
        facts: facts(all).into_iter().chain(average).collect(),
        tables: vec![
            broken,
            unassigned(all),
            attention(all),
            overrides(all),
            cost(all),
            late(all),
            long(all, &aboard),
            farmed(all),
            workloads(all),
        ],
    };
    Document { title: joined(["Review", &day.name], " · "), footer: footer(all, issued), sections: vec![section] }
}

fn plain(text: impl Into<String>) -> Cell {
    vec![(Plain, text.into())]
}

/// The heading counts the rows.
fn table(heading: &str, columns: &'static [Column], rows: impl Iterator<Item = Vec<Cell>>) -> Table {
    let rows: Vec<_> = rows.map(|cells| Row { cells, ..Row::default() }).collect();
    Table { heading: format!("{heading} ({})", count(rows.len())), columns, rows }
}

fn facts(all: &Itineraries) -> Vec<(&'static str, String)> {
    let (day, format, cost) = (all.day(), &all.format, all.lines.total());
    let served = day.rides.len() - all.of(Who::Nobody).flat_map(Itinerary::rides).count();
    let of = |part, whole| format!("{} of {}", count(part), count(whole));
    // A bound says nothing of a plan that breaks a rule.
    let bound = day.plan.as_ref().and_then(|plan| plan.lower_bound).filter(|_| all.faults.is_empty());
    let gap = match bound.and_then(|bound| Gap::new(cost, bound)) {
        None => "Not proven".into(),
        Some(gap) if gap.is_closed() => "None: proven best".into(),
        Some(gap) => format!("At most {} ({:.2}%)", format.money(gap.amount()), gap.percent_of_cost()),
    };
    let approval = day.approved.as_ref().zip(day.plan.as_ref()).map_or("Not approved".into(), |(approval, plan)| {
        let is_same = Comparison::new(&all.problem, (&approval.rides, &approval.plan), plan).is_same();
        let when = dated(all, format.time_of(&approval.at));
        joined([approval.by.as_str(), &when, if is_same { "" } else { "Changed since" }], "\n")
    });
    let cars: std::collections::BTreeSet<_> = all.itineraries.iter().flat_map(Itinerary::cars).collect();
    let (drivers, cars) = (of(all.of(Who::Driver).count(), day.drivers.len()), of(cars.len(), day.cars.len()));
    vec![
        ("Cost", format.money(cost)),
        ("Left to save", gap),
        ("Rides served", of(served, day.rides.len())),
        ("Cost per ride served", if served > 0 { format.money(cost / served as f64) } else { "–".into() }),
        ("Drivers", drivers),
        ("Cars", cars),
        ("Distance", format.distance(all.of(Who::Driver).fold(0.0, |km, itinerary| km + itinerary.km()))),
        ("Approval", approval),
    ]
}

/// The cells that tell a ride: its pickup time, its id and passenger, and its way.
fn ride_cells(all: &Itineraries, ride: RideIx, stops: &[&Entry], last: Cell) -> Vec<Cell> {
    let (ride, pickup) = (all.ride(ride), stops.first().and_then(|stop| stop.stay));
    let time = pickup.map(|stay| {
        let is_that_day = Some(all.problem.clock.zoned(stay.start).date().to_string()) == all.date;
        let date = (!is_that_day).then(|| (Small, all.format.date(stay.start)));
        [(Plain, all.format.time(stay.start))].into_iter().chain(date).collect()
    });
    let way = joined(stops.iter().map(|stop| all.place(stop)), " → ");
    let time = time.or_else(|| all.by(ride).map(plain));
    vec![time.unwrap_or_default(), vec![(Strong, ride.id.clone()), (Small, ride.passenger.clone())], plain(way), last]
}

fn unassigned(all: &Itineraries) -> Table {
    const COLUMNS: &[Column] = &[Left("Pickup", 13.0), Left("Ride", 19.0), Left("Way", 36.0), Left("Why", 32.0)];
    let cause = LazyCell::new(|| live::review::causes(&all.problem));
    let rides = all.of(Who::Nobody).flat_map(Itinerary::rides);
    let rows = rides.map(|(ride, stops)| ride_cells(all, ride, &stops, plain(cause(ride))));
    table("Unassigned rides", COLUMNS, rows)
}

fn attention(all: &Itineraries) -> Table {
    const COLUMNS: &[Column] = &[Left("Row", 20.0), Left("As it was written", 48.0), Left("Why", 32.0)];
    let rows = all.day().attention.iter().map(|row| {
        let cells = joined(row.cells.iter().map(|cell| &cell.text), " · ");
        let origin = format!("{} · row {}", row.file, row.row);
        vec![vec![(Strong, row.id.clone()), (Small, origin)], vec![(Small, cells)], plain(sentence(&row.cause()))]
    });
    table("Rows needing attention, not in the plan", COLUMNS, rows)
}

fn late(all: &Itineraries) -> Table {
    const COLUMNS: &[Column] = &[Left("Pickup", 13.0), Left("Ride", 19.0), Left("Way", 36.0), Left("Late by", 32.0)];
    let rides = all.itineraries.iter().flat_map(|itinerary| itinerary.rides().map(move |ride| (itinerary, ride)));
    let rows = rides.filter_map(|(itinerary, (ride, stops))| {
        let late = stops.iter().map(|stop| stop.late).max().filter(|&late| late > Seconds::ZERO)?;
        Some((late, ride_cells(all, ride, &stops, plain(format!("{} · {}", span(late), itinerary.title())))))
    });
    let mut rows: Vec<_> = rows.collect();
    rows.sort_by_key(|&(late, _)| -late);
    table("Late rides, worst first", COLUMNS, rows.into_iter().map(|(_, cells)| cells))
}

fn long(all: &Itineraries, aboard: &TimeAboard) -> Table {
    const COLUMNS: &[Column] = &[Left("Pickup", 13.0), Left("Ride", 19.0), Left("Way", 36.0), Left("Aboard", 32.0)];
    let rows = aboard.worst_rides().iter().filter_map(|it| {
        let itinerary = all.itineraries.iter().find(|itinerary| itinerary.id == it.driver)?;
        let (ride, stops) = itinerary.rides().find(|(ride, _)| all.ride(*ride).id == it.ride)?;
        let [aboard, direct] = [it.aboard_min, it.direct_min].map(|minutes| span(seconds(minutes)));
        let limit = it.limit_min.map(|limit| format!("{} at most", span(seconds(limit)))).unwrap_or_default();
        let cell =
            vec![(Plain, format!("{aboard}, {direct} direct")), (Small, joined([limit, itinerary.title()], " · "))];
        Some(ride_cells(all, ride, &stops, cell))
    });
    let (worst, long) = (table("", COLUMNS, rows), count(aboard.long_rides().len()));
    Table { heading: format!("Long rides, worst first ({} of {long})", worst.rows.len()), ..worst }
}

fn farmed(all: &Itineraries) -> Table {
    const COLUMNS: &[Column] = &[Left("Pickup", 13.0), Left("Ride", 19.0), Left("Way", 36.0), Left("Contractor", 32.0)];
    let rides = all.of(Who::Contractor).flat_map(|itinerary| itinerary.rides().map(move |ride| (itinerary, ride)));
    table(
        "With contractors",
        COLUMNS,
        rides.map(|(itinerary, (ride, stops))| ride_cells(all, ride, &stops, plain(itinerary.title()))),
    )
}

fn overrides(all: &Itineraries) -> Table {
    const COLUMNS: &[Column] =
        &[Left("Ride", 16.0), Left("Rules broken", 29.0), Left("Reason", 25.0), Left("By", 18.0), Right("Cost", 12.0)];
    let rows = all.day().overrides_in_force().map(|forced| {
        let when = forced.at.map(|at| dated(all, all.format.time_of(&at))).unwrap_or_default();
        vec![
            vec![(Strong, forced.ride.clone()), (Small, format!("to {}", forced.driver))],
            plain(forced.broke.join("\n")),
            plain(&forced.reason),
            vec![(Plain, forced.by.clone()), (Small, when)],
            plain(all.format.change(forced.cost_change)),
        ]
    });
    table("Overrides", COLUMNS, rows)
}

fn cost(all: &Itineraries) -> Table {
    let total = all.lines.total();
    let lines =
        all.lines.iter().filter(|line| line.1.abs() >= CENT).map(|(line, amount)| (Plain, line.label(), amount));
    let rows = lines.chain([(Strong, "Total", total)]).map(|(look, name, amount)| {
        let share = if total > 0.0 { format!("{:.0}%", 100.0 * amount / total) } else { String::new() };
        [name.into(), share, all.format.money(amount)].map(|text| vec![(look, text)]).into()
    });
    let mut rows: Vec<_> = rows.map(|cells| Row { cells, shaded: false, runs_on: true }).collect();
    rows.iter_mut().rev().take(1).for_each(|total| total.shaded = true);
    Table { heading: "Cost".into(), columns: &[Left("Line", 4.0), Right("Share", 1.0), Right("Amount", 1.5)], rows }
}

fn workloads(all: &Itineraries) -> Table {
    const COLUMNS: &[Column] = &[
        Left("Driver", 23.0),
        Left("Car", 10.0),
        Left("Shift", 23.0),
        Right("Length", 14.0),
        Right("At the wheel", 15.0),
        Right("Rides", 8.0),
        Right("Distance", 14.0),
    ];
    let mut shifts: Vec<_> =
        all.itineraries.iter().filter_map(|itinerary| Some((itinerary, itinerary.hours?))).collect();
    shifts.sort_by_key(|&(_, (start, end))| start - end);
    let rows = shifts.into_iter().map(|(itinerary, (start, end))| {
        let (shift, rides, distance) =
            (all.format.times(start, end), itinerary.rides().count(), all.format.distance(itinerary.km()));
        let limit = itinerary.driving.1.map(|minutes| (Small, format!("of {}", span(seconds(minutes)))));
        let mut cells: Vec<_> =
            [itinerary.title(), itinerary.cars().join(", "), shift, span(end - start)].map(plain).into();
        cells.push(plain(span(itinerary.driving.0)).into_iter().chain(limit).collect());
        cells.extend([count(rides), distance].map(plain));
        cells
    });
    table("Workloads, longest first", COLUMNS, rows)
}
