//! The run sheet of each driver, and the list of each contractor.

use jiff::Timestamp;

use super::itineraries::{Act, Entry, Itineraries, Itinerary, Who};
use super::joined;
use super::pdf::Column::{Left, Right};
use super::pdf::Look::{Badge, Plain, Small, Strong, Warning};
use super::pdf::{Cell, Column, Document, Row, Section, Table};
use crate::day::{Ride, SheetChanges, spaces};
use crate::problem::{Seconds, Time};
use crate::travel::seconds;
use crate::wording::{count, counted, span, span_of};

/// The last is left blank, for the driver to write the real time.
const COLUMNS: &[Column] = &[
    Left("Time", 13.5),
    Left("What", 12.5),
    Left("Where", 25.0),
    Left("Passenger and notes", 31.0),
    Right("Drive", 10.0),
    Right("Actual", 8.0),
];

pub fn document(all: &Itineraries, itineraries: &[&Itinerary], issued: Timestamp) -> Document {
    let sections = itineraries.iter().map(|itinerary| section(all, itinerary)).collect();
    Document { title: joined(["Run sheets", &all.day().name], " · "), footer: footer(all, issued), sections }
}

pub fn footer(all: &Itineraries, issued: Timestamp) -> String {
    let (day, format) = (all.day(), &all.format);
    let issued = issued.to_zoned_datetime(all.problem.clock.zoned(Time::ORIGIN).time_zone().clone());
    let live = day.live.as_ref().map(|live| format!("As driven until {}", dated(all, format.time_of(&live.clock))));
    let (issued, zone) = (format!("Issued {}", issued.strftime(pattern(all))), format!("Times in {}", day.timezone));
    joined([issued, live.unwrap_or_default(), zone, day.name.clone()], " · ")
}

pub fn dated(all: &Itineraries, time: Time) -> String {
    format!("{} {}", all.format.date(time), all.format.time(time))
}

/// The first and last of some times.
pub fn extent<'a>(itineraries: impl IntoIterator<Item = &'a Itinerary>) -> Option<(Time, Time)> {
    let stays = itineraries.into_iter().flat_map(|itinerary| &itinerary.entries).filter_map(|entry| entry.stay);
    stays.map(|stay| (stay.start, stay.start)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

pub fn dates(all: &Itineraries, (first, last): (Time, Time)) -> String {
    let clock = &all.problem.clock;
    if clock.date(first) == clock.date(last) {
        clock.zoned(first).strftime("%A %-d %B %Y").to_string()
    } else {
        format!("{} – {}", all.format.date(first), clock.zoned(last).strftime("%a %-d %b %Y"))
    }
}

fn section(all: &Itineraries, itinerary: &Itinerary) -> Section {
    let (format, clock, extent) = (&all.format, &all.problem.clock, extent([itinerary]));
    let mut facts = Vec::new();
    if let Some((start, end)) = itinerary.hours {
        let cars = joined(itinerary.cars().into_iter().map(|car| all.car(car)), ", then ");
        facts.extend([("Shift", format.times(start, end)), ("Car", cars)]);
    }
    let length = itinerary.hours.map(|(start, end)| span(end - start)).unwrap_or_default();
    let name = if length.is_empty() { "Distance" } else { "Time and distance" };
    facts.extend([
        ("Rides", count(itinerary.rides().count())),
        (name, joined([length, format.distance(itinerary.km())], " · ")),
    ]);
    if let (driving, limit @ Some(_)) = itinerary.driving {
        facts.push(("At the wheel", span_of(driving, limit)));
    }

    // A band marks each new date, and each change of the clocks.
    let reading = |time| (clock.date(time), clock.zoned(time).offset());
    let mut shown = extent.map(|(first, _)| reading(first));
    let changes = all.changes_of(&itinerary.id).filter(|changes| changes.since.is_some());
    let band =
        |changes| Row { cells: vec![vec![(Warning, what_has_changed(all, changes))]], shaded: true, runs_on: true };
    let mut rows = Vec::from_iter(changes.map(band));
    for (position, entry) in itinerary.entries.iter().enumerate() {
        let is_timed = itinerary.who == Who::Driver || matches!(entry.act, Act::Stop(_, 0));
        if let Some(time) = entry.stay.map(|stay| stay.start).filter(|_| is_timed)
            && let Some((_, offset)) = shown.replace(reading(time)).filter(|&before| before != reading(time))
        {
            let change = if offset == reading(time).1 { "" } else { "The clocks have changed" };
            let words = joined([&dates(all, (time, time)), change], " · ");
            rows.push(Row { cells: vec![vec![(Strong, words)]], shaded: true, runs_on: true });
        }
        let next = itinerary.entries.get(position + 1).map(|next| next.act);
        let runs_on = matches!((entry.act, next), (Act::Stop(ride, _), Some(Act::Stop(next, _))) if ride == next);
        let mut cells = cells(all, itinerary, entry);
        if let Some((changes, Act::Stop(ride, 0))) = changes.zip(Some(entry.act)) {
            let marks = [(&changes.added, "NEW"), (&changes.altered, "CHANGED")].into_iter();
            cells[1].extend(
                marks.filter(|(ids, _)| ids.contains(&all.ride(ride).id)).map(|(_, mark)| (Warning, mark.into())),
            );
        }
        rows.push(Row { cells, shaded: matches!(entry.act, Act::Break(_)), runs_on });
    }
    Section {
        kind: if itinerary.who == Who::Driver { "Run sheet" } else { "Contractor’s rides" },
        title: itinerary.title(),
        date: extent.map(|extent| dates(all, extent)).unwrap_or_default(),
        facts,
        firm: all.firm(),
        tables: vec![Table { heading: String::new(), columns: COLUMNS, rows }],
        has_room_to_write: itinerary.who == Who::Driver,
        ..Section::default()
    }
}

fn what_has_changed(all: &Itineraries, changes: &SheetChanges) -> String {
    let list = |name: &str, ids: &[String]| {
        if ids.is_empty() { String::new() } else { format!("{name}: {}.", ids.join(", ")) }
    };
    let say = |is_so: bool, words: &str| if is_so { words } else { "" }.to_owned();
    let since = changes.since.map(|at| format!("Replaces the sheet of {}.", at.local.strftime(pattern(all))));
    let parts = [
        since.unwrap_or_default(),
        say(changes.has_other_hours, "Other hours."),
        say(changes.has_other_cars, "Another car."),
        list("New", &changes.added),
        list("Changed", &changes.altered),
        list("No longer yours", &changes.removed),
    ];
    joined(parts, " ")
}

pub fn pattern(all: &Itineraries) -> &'static str {
    if all.format.units.twelve_hours { "%-d %b %Y, %-I:%M%P" } else { "%-d %b %Y, %H:%M" }
}

fn cells(all: &Itineraries, itinerary: &Itinerary, entry: &Entry) -> Vec<Cell> {
    let format = &all.format;
    let look = if matches!(entry.act, Act::Stop(_, 0)) { Strong } else { Plain };
    let (mut time, mut what, mut details) = (Cell::new(), vec![(look, all.verb(entry.act).to_owned())], Cell::new());
    if let Some(stay) = entry.stay {
        time.push((look, format.time(stay.start)));
        if stay.start - stay.arrive >= Seconds::MINUTE {
            time.push((Small, format!("arrive {}", format.time(stay.arrive))));
        }
        if let Act::Stop(ride, stop) = entry.act
            && let Some(due) = all.problem.clock.promised(&all.ride(ride).stops[stop])
            && entry.late >= Seconds::MINUTE
        {
            time.push((Warning, format!("due {}", format.time(due))));
        }
        let is_overnight = all.problem.clock.date(stay.end) != all.problem.clock.date(stay.start);
        let until = if is_overnight { dated(all, stay.end) } else { format.time(stay.end) };
        if matches!(entry.act, Act::Break(_)) {
            details.push((Plain, format!("{}, until {until}", span(stay.end - stay.start))));
        } else if stay.end - stay.start >= Seconds::minutes(10) {
            time.push((Small, format!("until {until}")));
        }
    }
    match entry.act {
        Act::Leave | Act::Return => {
            details.extend([(Plain, all.car(&entry.car)), (Strong, handover(all, itinerary, entry))])
        }
        Act::Wasted => details.push((Small, "The ride was cancelled or moved".into())),
        Act::Break(_) => {}
        Act::Stop(ride, 0) => {
            let ride = all.ride(ride);
            what.push((Small, ride.id.clone()));
            details.extend([(Strong, ride.passenger.clone()), (Plain, ride.phone.clone())]);
            details.extend(badges(ride).into_iter().map(|words| (Badge, words)));
            let luggage = Some(spaces::in_words(&ride.takes)).filter(|_| spaces::unseated(&ride.takes) == 0);
            details.extend([(Strong, luggage.unwrap_or_default()), (Plain, arrive_by(all, ride))]);
            details.extend([(Small, load(ride)), (Plain, ride.notes.clone())]);
            time.extend(ride.appointment().filter(|_| entry.stay.is_none()).map(|_| (Plain, "In time".into())));
        }
        Act::Stop(ride, stop) => {
            let ride = all.ride(ride);
            what.push((Small, ride.id.clone()));
            details.extend(ride.shared.then(|| (Plain, ride.passenger.clone())));
            if stop + 1 == ride.stops.len() {
                details.push((Small, joined([spaces::in_words(&ride.takes), arrive_by(all, ride)], " · ")));
            }
            details.extend(
                (ride.stops[stop].unload > 0).then(|| (Small, format!("Set down {}", ride.stops[stop].unload))),
            );
        }
    }
    let drive = if entry.km > 0.0 { format.distance(entry.km) } else { String::new() };
    let blank = if matches!(entry.act, Act::Wasted) { "" } else { "_____" };
    vec![time, what, vec![(look, all.place(entry))], details, vec![(Small, drive)], vec![(Small, blank.into())]]
}

/// What a driver must not overlook.
pub fn badges(ride: &Ride) -> Vec<String> {
    let chair = (spaces::unseated(&ride.takes) > 0).then(|| spaces::in_words(&ride.takes));
    let flight = (!ride.flight.is_empty()).then(|| format!("Flight\u{a0}{}", ride.flight));
    [ride.vip.then(|| "VIP".into()), chair, flight].into_iter().flatten().collect()
}

/// Who brings the car in before the driver leaves in it, or takes it out after they park it.
fn handover(all: &Itineraries, own: &Itinerary, entry: &Entry) -> String {
    let Some((moves, stay)) = all.car_moves.get(&entry.car).zip(entry.stay) else { return String::new() };
    let is_own = |&(time, act, driver): &(Time, Act, usize)| {
        (time, act) == (stay.start, entry.act) && all.itineraries[driver].id == own.id
    };
    let position = moves.iter().position(is_own);
    let other = position.and_then(|at| moves.get(if entry.act == Act::Leave { at.checked_sub(1)? } else { at + 1 }));
    let Some(&(time, _, driver)) = other.filter(|it| all.itineraries[it.2].id != own.id) else { return String::new() };
    let (who, when) = (all.itineraries[driver].title(), all.format.time(time));
    if entry.act == Act::Leave {
        format!("From {who}, back at {when}")
    } else {
        format!("To {who}, who leaves at {when}")
    }
}

pub fn arrive_by(all: &Itineraries, ride: &Ride) -> String {
    let Some(by) = ride.appointment().map(|when| all.format.time_of(&when)) else { return String::new() };
    let date = |time| all.problem.clock.date(time);
    let is_same_day = ride.first_time().is_some_and(|first| date(all.format.time_of(&first)) == date(by));
    format!("Arrive by {}", if is_same_day { all.format.time(by) } else { dated(all, by) })
}

pub fn load(ride: &Ride) -> String {
    // Beside a wheelchair, one seat is somebody else's.
    let seats = match (ride.load(), spaces::unseated(&ride.takes)) {
        (1, 0) | (0, 1..) => String::new(),
        (seats, _) => counted(seats as usize, "seat"),
    };
    let longest = ride.max_ride_min.map(|minutes| format!("{} aboard at most", span(seconds(minutes))));
    joined(
        [seats.as_str(), if ride.shared { "Shared" } else { "" }, &longest.unwrap_or_default(), &ride.needs.join(", ")],
        " · ",
    )
}
