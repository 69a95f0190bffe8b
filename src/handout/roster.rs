//! The roster as a table: in CSV its rides, and in Excel also its shifts and every step of them.

use super::itineraries::{Act, Itineraries, Itinerary, Who};
use super::joined;
use super::table::{self, Sheet, Value, text, workbook};
use crate::day::spaces;
use crate::problem::{Seconds, Time};

/// The most UTF-16 units in a cell of Excel.
const LONGEST_CELL: usize = 32_767;

fn moment(all: &Itineraries, time: Option<Time>) -> Value {
    Value::Moment(time.map(|time| all.problem.clock.zoned(time)))
}

fn hours(seconds: Seconds) -> Value {
    Value::Number((f64::from(seconds) / 36.0).round() / 100.0)
}

fn distance(all: &Itineraries, km: f64) -> Value {
    Value::Number((all.format.length(km) * 10.0).round() / 10.0)
}

fn distance_head(all: &Itineraries) -> &'static str {
    if all.format.units.miles { "Miles" } else { "Km" }
}

fn rides(all: &Itineraries, itineraries: &[&Itinerary]) -> Sheet {
    let mut heads = vec!["Ride", "Status", "Driver", "Name", "Car", "Pickup", "From", "Via", "Drop-off", "To"];
    heads.extend(["UTC offset", "Late min", distance_head(all), "Load", "Passenger", "Phone", "Flight", "Notes"]);
    heads.extend(["Arrive by", "Takes", "Aboard min", "Booked for", "Class", "Needs", "VIP", "Fare"]);
    let mut rows = Vec::new();
    for itinerary in itineraries {
        let status = match itinerary.who {
            Who::Driver => "assigned",
            Who::Contractor => "contractor",
            Who::Nobody => "unassigned",
        };
        for (ride, stops) in itinerary.rides() {
            let (ride, first, last) = (all.ride(ride), stops[0], stops[stops.len() - 1]);
            let [pickup, dropoff] = [first, last].map(|stop| stop.stay.map(|stay| stay.start));
            let via = joined(stops[..stops.len() - 1].iter().skip(1).map(|stop| all.place(stop)), "; ");
            let offset = pickup.map(|time| all.problem.clock.zoned(time).strftime("UTC%:z").to_string());
            let late = stops.iter().map(|stop| stop.late).max().unwrap_or(Seconds::ZERO);
            let mut row: Vec<_> = [&ride.id, status, &itinerary.id, &itinerary.name, &first.car].map(text).into();
            row.extend([moment(all, pickup), text(&all.place(first)), text(&via)]);
            row.extend([
                moment(all, dropoff),
                text(&if ride.is_job() { String::new() } else { all.place(last) }),
                text(&offset.unwrap_or_default()),
            ]);
            row.push(Value::Number((f64::from(late) / 60.0).ceil()));
            row.push(distance(all, stops[1..].iter().fold(0.0, |km, stop| km + stop.km)));
            row.push(Value::Number(ride.load().into()));
            row.extend([&ride.passenger, &ride.phone, &ride.flight, &ride.notes].map(|it| text(it)));
            row.push(moment(all, ride.appointment().map(|when| all.format.time_of(&when))));
            row.push(text(&spaces::in_words(&ride.takes)));
            let aboard = first.stay.zip(last.stay).filter(|_| itinerary.who == Who::Driver && stops.len() > 1);
            row.push(aboard.map_or(text(""), |(on, off)| Value::Number((f64::from(off.start - on.end) / 60.0).ceil())));
            row.push(moment(all, ride.pickup_time().map(|when| all.format.time_of(&when))));
            let class =
                (ride.category > 0 || !all.day().firm.classes.is_empty()).then(|| all.day().class_name(ride.category));
            row.extend(
                [class.unwrap_or_default().as_str(), &ride.needs.join(", "), if ride.vip { "yes" } else { "" }]
                    .map(text),
            );
            row.push(ride.fare.map_or(text(""), Value::Number));
            rows.push(row);
        }
    }
    Sheet { name: "Rides", heads, rows }
}

fn shifts(all: &Itineraries, itineraries: &[&Itinerary]) -> Sheet {
    let rows = itineraries.iter().filter_map(|itinerary| {
        let (start, end) = itinerary.hours?;
        let mut row: Vec<_> = [&itinerary.id, &itinerary.name, &itinerary.cars().join(", ")].map(|it| text(it)).into();
        row.extend([start, end].map(|time| moment(all, Some(time))));
        row.extend([hours(end - start), Value::Number(itinerary.rides().count() as f64)]);
        row.extend([distance(all, itinerary.km()), hours(itinerary.driving.0)]);
        Some(row)
    });
    let heads =
        vec!["Driver", "Name", "Car", "Start", "End", "Hours", "Rides", distance_head(all), "Hours at the wheel"];
    Sheet { name: "Shifts", heads, rows: rows.collect() }
}

fn steps(all: &Itineraries, itineraries: &[&Itinerary]) -> Sheet {
    let entries = itineraries
        .iter()
        .filter(|itinerary| itinerary.who == Who::Driver)
        .flat_map(|itinerary| itinerary.entries.iter().map(move |it| (itinerary, it)));
    let rows = entries.map(|(itinerary, entry)| {
        let ride = if let Act::Stop(ride, _) = entry.act { all.ride(ride).id.as_str() } else { "" };
        let mut row: Vec<_> =
            [&itinerary.id, &entry.car, all.verb(entry.act), ride, &all.place(entry)].map(text).into();
        row.extend(entry.stay.iter().flat_map(|it| [it.arrive, it.start, it.end]).map(|time| moment(all, Some(time))));
        row.push(distance(all, entry.km));
        row
    });
    let heads = vec!["Driver", "Car", "What", "Ride", "Place", "Arrive", "Start", "End", distance_head(all)];
    Sheet { name: "Steps", heads, rows: rows.collect() }
}

pub fn csv(all: &Itineraries, itineraries: &[&Itinerary]) -> Result<Vec<u8>, csv::Error> {
    table::csv(rides(all, itineraries))
}

pub fn excel(all: &Itineraries, itineraries: &[&Itinerary]) -> Result<Vec<u8>, String> {
    let sheets = [rides(all, itineraries), shifts(all, itineraries), steps(all, itineraries)];
    let is_too_long = |value: &Value| matches!(value, Value::Text(text) if text.encode_utf16().count() > LONGEST_CELL);
    if let Some([Value::Text(ride), ..]) =
        sheets[0].rows.iter().find(|row| row.iter().any(is_too_long)).map(Vec::as_slice)
    {
        return Err(format!("ride {ride:.60} has a text longer than the {LONGEST_CELL} characters of an Excel cell"));
    }
    workbook(&sheets, all.format.units.twelve_hours).map_err(|error| error.to_string())
}
