//! The supervisor's sheet: the plan's figures, and what in it needs a decision.

mod cover;

use std::collections::HashMap;

use jiff::Timestamp;

use super::itineraries::{Entry, Itineraries, Itinerary, Who};
use super::joined;
use super::pdf::Column::{Left, Right};
use super::pdf::Look::{Plain, Small, Strong};
use super::pdf::{Cell, Column, Document, Row, Section, Table};
use super::sheets::{dates, extent, footer, pattern};
use crate::advice::Gap;
use crate::advice::report::{Report, TimeAboard};
use crate::live;
use crate::problem::{RideIx, Seconds};
use crate::travel::seconds;
use crate::wording::{CENT, count, sentence, span};

/// A longer list is only counted. The window and `runsheet report` have all of it.
const MOST_ROWS: usize = 15;

pub fn document(all: &Itineraries, issued: Timestamp) -> Document {
    let day = all.day();
    let broken = table("Broken rules", &[Left("Rule", 1.0)], all.faults.iter().map(|fault| vec![plain(fault)]));
    let report = live::review::report(&all.problem);
    let average = report.time_aboard.average().map(|words| ("Time aboard", words));
    let section = Section {
        kind: "Supervisor’s review",
        title: if day.name.is_empty() { "The plan".into() } else { day.name.clone() },
        date: extent(&all.itineraries).map(|extent| dates(all, extent)).unwrap_or_default(),
        firm: all.firm(),
        facts: facts(all, &report).into_iter().chain(average).collect(),
        chart: cover::demand(all, &report),
        tables: vec![
            broken,
            unassigned(all, &report),
            cover::shortfalls(all, &report),
            attention(all),
            overrides(all),
            cover::without_a_break(all, &report),
            cost(all),
            late(all),
            long(all, &report.time_aboard),
            farmed(all),
            cover::overtime(all, &report),
            cover::idle_gaps(all, &report),
            workloads(all),
        ],
        ..Section::default()
    };
    Document { title: joined(["Review", &day.name], " · "), footer: footer(all, issued), sections: vec![section] }
}

fn plain(text: impl Into<String>) -> Cell {
    vec![(Plain, text.into())]
}

/// The heading counts the rows.
fn table(heading: &str, columns: &'static [Column], mut rows: impl Iterator<Item = Vec<Cell>>) -> Table {
    let shown: Vec<_> = rows.by_ref().take(MOST_ROWS).map(|cells| Row { cells, ..Row::default() }).collect();
    let how_many = match rows.count() {
        0 => count(shown.len()),
        more => format!("the first {MOST_ROWS} of {}", count(MOST_ROWS + more)),
    };
    Table { heading: format!("{heading} ({how_many})"), columns, rows: shown }
}

fn facts(all: &Itineraries, report: &Report) -> Vec<(&'static str, String)> {
    let (day, format, cost) = (all.day(), &all.format, all.lines.total());
    let served = day.rides.len() - all.of(Who::Nobody).flat_map(Itinerary::rides).count();
    let of = |part, whole| format!("{} of {}", count(part), count(whole));
    // A bound says nothing of a plan that breaks a rule.
    let bound = day.plan.as_ref().and_then(|plan| plan.lower_bound).filter(|_| all.faults.is_empty());
    let gap = match bound.and_then(|bound| Gap::new(cost, bound)) {
        None => "Not known: no bound was proven".into(),
        Some(gap) if gap.is_closed() => "None: proven best".into(),
        Some(gap) => format!("At most {} ({:.2}%)", format.money(gap.amount()), gap.percent_of_cost()),
    };
    // By its own clock: the day's knows nothing of a clock change since then.
    let approval = report.approved.as_ref().map_or("Not approved".into(), |approved| {
        let when = approved.at.local.strftime(pattern(all)).to_string();
        joined(
            [approved.by.as_str(), &when, &approved.note, if approved.since.is_same() { "" } else { "Changed since" }],
            "\n",
        )
    });
    let cars: std::collections::BTreeSet<_> = all.itineraries.iter().flat_map(Itinerary::cars).collect();
    let (drivers, cars) = (of(all.of(Who::Driver).count(), day.drivers.len()), of(cars.len(), day.cars.len()));
    vec![
        ("Money paid", format.money(report.paid)),
        ("With penalties", format.money(cost)),
        ("Left to save", gap),
        ("Rides served", of(served, day.rides.len())),
        ("Paid per ride served", if served > 0 { format.money(report.paid / served as f64) } else { "–".into() }),
        ("Drivers", drivers),
        ("Cars", cars),
        (
            "Distance",
            format!("{}, {} empty", format.distance(report.distance_km.value), format.distance(report.empty_km.value)),
        ),
        ("Overtime", span(seconds(report.overtime_min.value))),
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

fn unassigned(all: &Itineraries, report: &Report) -> Table {
    const COLUMNS: &[Column] = &[Left("Pickup", 13.0), Left("Ride", 19.0), Left("Way", 36.0), Left("Why", 32.0)];
    let causes: HashMap<&String, &String> = report.bumped.iter().map(|it| (&it.ride, &it.cause)).collect();
    let cause = |ride| causes.get(&all.ride(ride).id).map_or("", |cause| cause.as_str());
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
        let when = forced.at.map(|at| at.local.strftime(pattern(all)).to_string()).unwrap_or_default();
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
    let (total, paid) = (all.lines.total(), all.lines.paid());
    let part = |is_paid: bool, name: &'static str, sum: f64| {
        let lines = all.lines.iter().filter(move |line| line.0.is_paid() == is_paid && line.1.abs() >= CENT);
        lines.map(|(line, amount)| (false, line.label(), amount)).chain([(true, name, sum)])
    };
    let lines = part(true, "Money paid", paid).chain(part(false, "Penalties, which nobody is paid", total - paid));
    let rows = lines.map(|(is_sum, name, amount)| {
        let cells =
            [name.into(), all.format.money(amount)].map(|text| vec![(if is_sum { Strong } else { Plain }, text)]);
        Row { cells: cells.into(), shaded: is_sum, runs_on: true }
    });
    Table { heading: "Cost".into(), columns: &[Left("Line", 4.0), Right("Amount", 1.5)], rows: rows.collect() }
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
