//! Every job of the day by its time, on one page for the desk.

use jiff::Timestamp;

use super::itineraries::{Itineraries, Itinerary, Who};
use super::joined;
use super::pdf::Column::Left;
use super::pdf::Look::{Plain, Strong, Warning};
use super::pdf::{Column, Document, Row, Section, Table};
use super::sheets::{dates, extent, footer};
use crate::day::spaces;

const COLUMNS: &[Column] = &[
    Left("Time", 7.0),
    Left("Ride", 7.0),
    Left("Passenger", 16.0),
    Left("From", 20.0),
    Left("To", 20.0),
    Left("Note", 13.0),
    Left("Driver", 16.0),
    Left("Car", 6.0),
];

pub fn document(all: &Itineraries, itineraries: &[&Itinerary], issued: Timestamp) -> Document {
    let rides = itineraries.iter().flat_map(|&itinerary| itinerary.rides().map(move |ride| (itinerary, ride)));
    let mut rows: Vec<_> = rides
        .map(|(itinerary, (ride, stops))| {
            let (ride, first, last) = (all.ride(ride), stops[0], stops[stops.len() - 1]);
            let booked = ride.pickup_time().map(|when| all.format.time_of(&when)).or(first.stay.map(|stay| stay.start));
            let time = booked.map(|time| all.format.time(time)).or_else(|| all.by(ride));
            let chair = if spaces::unseated(&ride.takes) > 0 { "Wheelchair" } else { "" };
            let note = joined([if ride.vip { "VIP" } else { "" }, chair, &ride.flight], " ");
            let driver = match itinerary.who {
                Who::Nobody => (Warning, "Unassigned".into()),
                _ => (Plain, if itinerary.name.is_empty() { &itinerary.id } else { &itinerary.name }.clone()),
            };
            let to = if ride.is_job() { String::new() } else { all.place(last) };
            let cells = [
                (Strong, time.unwrap_or_default()),
                (Plain, ride.id.clone()),
                (Plain, ride.passenger.clone()),
                (Plain, all.place(first)),
                (Plain, to),
                (Strong, note),
                driver,
                (Plain, first.car.clone()),
            ];
            let order = booked.or(ride.appointment().map(|when| all.format.time_of(&when)));
            (order, Row { cells: cells.map(|cell| vec![cell]).into(), ..Row::default() })
        })
        .collect();
    rows.sort_by_key(|row| row.0);
    let section = Section {
        kind: "Job list",
        title: "All jobs by time".into(),
        date: extent(itineraries.iter().copied()).map(|extent| dates(all, extent)).unwrap_or_default(),
        firm: all.firm(),
        tables: vec![Table {
            heading: String::new(),
            columns: COLUMNS,
            rows: rows.into_iter().map(|row| row.1).collect(),
        }],
        is_dense: true,
        ..Section::default()
    };
    Document { title: joined(["Jobs", &all.day().name], " · "), footer: footer(all, issued), sections: vec![section] }
}
