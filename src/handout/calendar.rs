//! Shifts, rides and breaks as an iCalendar file (RFC 5545). Times are in UTC, which no clock change makes ambiguous.

use jiff::Timestamp;

use super::itineraries::{Act, Entry, Itineraries, Itinerary};
use super::{joined, sheets};
use crate::day::{Day, spaces};
use crate::problem::{RideIx, Time};

const LONGEST_LINE: usize = 75;
/// The start of 2020. Seconds since then number an event's versions, so that a newer file replaces an older.
const FIRST_VERSION: i64 = 1_577_836_800;

struct Event<'a> {
    /// What the event stands for within its day, whatever its time.
    key: String,
    times: (Time, Time),
    summary: String,
    at: &'a Entry,
    description: String,
}

pub fn text(all: &Itineraries, itineraries: &[&Itinerary], issued: Timestamp) -> String {
    let whose = if let [itinerary] = itineraries { itinerary.title() } else { String::new() };
    calendar(&whose, event_lines(all, itineraries, issued))
}

/// One driver's work on all of these days, for a calendar that asks again and again.
pub fn feed(days: &[std::sync::Arc<Day>], driver: &str, issued: Timestamp) -> String {
    let of_day = |day: &std::sync::Arc<Day>| {
        let all = Itineraries::new(Day::clone(day), Default::default());
        event_lines(&all, &all.itineraries.iter().filter(|it| it.id == driver).collect::<Vec<_>>(), issued)
    };
    calendar(driver, days.iter().flat_map(of_day).collect())
}

fn calendar(whose: &str, events: Vec<String>) -> String {
    let heading = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//Runsheet//Runsheet//EN"].map(String::from);
    let name = format!("X-WR-CALNAME:{}", escaped(&joined(["Runsheet", whose], " · ")));
    heading.into_iter().chain([name]).chain(events).chain(["END:VCALENDAR".into()]).map(|line| folded(&line)).collect()
}

fn event_lines(all: &Itineraries, itineraries: &[&Itinerary], issued: Timestamp) -> Vec<String> {
    let utc = |moment: Timestamp| moment.strftime("%Y%m%dT%H%M%SZ").to_string();
    let at = |time| utc(all.problem.clock.zoned(time).timestamp());
    let (date, identity, mut lines) = (all.date.as_deref().unwrap_or_default(), all.day().identity(), Vec::new());
    for itinerary in itineraries {
        for event in events(all, itinerary) {
            let key: String = url::form_urlencoded::byte_serialize(event.key.as_bytes()).collect();
            let summary =
                if itineraries.len() > 1 { format!("{}: {}", itinerary.id, event.summary) } else { event.summary };
            let ((start, end), place) = (event.times, &all.day().places[event.at.place.ix()]);
            lines.extend([
                "BEGIN:VEVENT".into(),
                format!("UID:{date}-{identity:016x}-{key}@runsheet"),
                format!("DTSTAMP:{}", utc(issued)),
            ]);
            lines.push(format!("SEQUENCE:{}", (issued.as_second() - FIRST_VERSION).clamp(0, i32::MAX.into())));
            lines.push(format!("DTSTART:{}", at(start)));
            lines.extend((end > start).then(|| format!("DTEND:{}", at(end))));
            lines.extend([format!("SUMMARY:{}", escaped(&summary)), format!("LOCATION:{}", escaped(place.label()))]);
            lines.extend(place.lat.zip(place.lon).map(|(lat, lon)| format!("GEO:{lat:.6};{lon:.6}")));
            lines.extend(
                (!event.description.is_empty()).then(|| format!("DESCRIPTION:{}", escaped(&event.description))),
            );
            lines.push("END:VEVENT".into());
        }
    }
    lines
}

fn events<'a>(all: &'a Itineraries, itinerary: &'a Itinerary) -> impl Iterator<Item = Event<'a>> {
    let steps = |entries: Vec<&Entry>| joined(entries.into_iter().map(|entry| step(all, entry)), "\n");
    let shift = itinerary.hours.zip(itinerary.entries.first()).map(|(times, at)| {
        let ends = itinerary.entries.iter().filter(|entry| matches!(entry.act, Act::Leave | Act::Return));
        let summary = format!("Shift in {}", joined(itinerary.cars().into_iter().map(|car| all.car(car)), ", then "));
        Event { key: format!("shift-{}", itinerary.id), times, summary, at, description: steps(ends.collect()) }
    });
    let rides = itinerary.rides().filter_map(move |(ride, stops)| {
        let stays = || stops.iter().filter_map(|stop| stop.stay);
        let (times, at) = ((stays().next()?.start, stays().next_back()?.end), stops[0]);
        let (id, way) = (&all.ride(ride).id, joined(stops.iter().map(|stop| all.place(stop)), " → "));
        let description = joined([steps(stops), booking(all, ride)], "\n");
        Some(Event { key: format!("ride-{id}"), times, summary: format!("{id} {way}"), at, description })
    });
    let breaks = itinerary.entries.iter().filter_map(|at| {
        let (Act::Break(rule), Some(stay)) = (at.act, at.stay) else { return None };
        let key = format!("break-{rule}-{}", itinerary.id);
        Some(Event { key, times: (stay.start, stay.end), summary: "Break".into(), at, description: String::new() })
    });
    shift.into_iter().chain(rides).chain(breaks)
}

fn step(all: &Itineraries, entry: &Entry) -> String {
    let time = entry.stay.map(|stay| all.format.time(stay.start)).unwrap_or_default();
    joined([time, format!("{}: {}", all.verb(entry.act), all.place(entry))], " ")
}

fn booking(all: &Itineraries, ride: RideIx) -> String {
    let ride = all.ride(ride);
    let facts = [("Passenger", &ride.passenger), ("Phone", &ride.phone), ("Flight", &ride.flight)];
    let facts = facts.into_iter().filter(|fact| !fact.1.is_empty()).map(|(name, value)| format!("{name}: {value}"));
    let takes = spaces::in_words(&ride.takes);
    joined(facts.chain([takes, sheets::arrive_by(all, ride), sheets::load(ride), ride.notes.clone()]), "\n")
}

fn escaped(text: &str) -> String {
    let mut out = String::new();
    for letter in text.replace("\r\n", "\n").chars() {
        match letter {
            '\\' | ';' | ',' => out.extend(['\\', letter]),
            '\n' | '\r' => out.push_str("\\n"),
            _ => out.push(if letter.is_control() { ' ' } else { letter }),
        }
    }
    out
}

/// In lines of at most 75 bytes, never cut within a character.
fn folded(line: &str) -> String {
    let (mut out, mut used) = (String::new(), 0);
    for letter in line.chars() {
        if used + letter.len_utf8() > LONGEST_LINE {
            out.push_str("\r\n ");
            used = 1;
        }
        out.push(letter);
        used += letter.len_utf8();
    }
    out + "\r\n"
}
