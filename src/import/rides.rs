//! A row as a ride.

use jiff::civil::Date;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Role;
use super::address::Address;
use super::crew::Words;
use super::line::{Line, Taken};
use super::places::{ENDS, Gazetteer};
use super::reader::Reader;
use super::stamp::{self, Stamp};
use super::standing::Standing;
use super::vocabulary::{self, says};
use crate::day::edit::EARLY_FOR_APPOINTMENT_MIN;
use crate::day::{FAVOURITE_COST, Ride, Stop, Usual, When, digest, fold};

/// How late a pickup may be, at the day's cost for lateness, unless its row or the firm's rules say.
const GRACE_MIN: f64 = 15.0;
/// A longer time between pickup and drop-off is a meter left running.
const LONGEST_LEG_MIN: f64 = 16.0 * 60.0;
/// An appointment that is further off was before the pickup, and not on the next day.
const LONGEST_TO_APPOINTMENT_MIN: i64 = 12 * 60;

pub struct Rides<'a> {
    date: Date,
    grace_min: f64,
    pub words: Words,
    pub places: Gazetteer<'a>,
    /// Rows whose drop-off time could not be used.
    pub untimed: Vec<usize>,
    /// How often each made-up id has been given out.
    made_up: FxHashMap<String, usize>,
    /// The two ends of every row, by which a way back is known.
    ways: FxHashSet<[String; 2]>,
}

fn way(line: &Line) -> [String; 2] {
    ENDS.map(|end| match super::places::coordinates(line.reader, line.row, end) {
        Some(Ok([lat, lon])) => format!("{lat:.4} {lon:.4}"),
        _ => fold(line.value(end[0])),
    })
}

impl<'a> Rides<'a> {
    pub fn new(reader: &Reader, date: Date, usual: Option<&Usual>, words: Words, places: Gazetteer<'a>) -> Self {
        let ways = reader.lines().map(|line| way(&line)).collect();
        Self {
            date,
            grace_min: usual.map_or(GRACE_MIN, |it| it.grace_min),
            words,
            places,
            untimed: Vec::new(),
            made_up: FxHashMap::default(),
            ways,
        }
    }

    pub fn read(&mut self, mut line: Line) -> Taken<Ride> {
        let standing = line.standing();
        let (pickup, appointment) = self.times(&mut line, standing);
        let id = match line.value(Role::Id) {
            "" => self.make_up_id(&line, pickup.or(appointment)),
            id if line.row.is_return => format!("{id}-R"),
            id => id.into(),
        };
        if let Standing::Dropped(what) = standing {
            return Taken { dropped: Some(what), ..line.finish(Ride { id, ..Ride::default() }) };
        }
        let shared = line.is_shared();
        let stops = self.stops(&mut line, [pickup, appointment], shared);
        let (category, kind) = self.words.vehicle(&line);
        let (seats, takes) = line.seats_and_spaces();
        let ride = Ride {
            id,
            stops,
            load: Some(seats).filter(|&load| load != 1),
            takes,
            // Exports write 0 for no limit.
            max_ride_min: line.minutes(Role::MaxRide, 1.0).filter(|&minutes| minutes > 0.0),
            shared,
            category,
            needs: self.words.tags(&line, Role::Needs).into_iter().chain(kind).collect(),
            locked_to: self.driver(&mut line),
            prefers: self
                .words
                .drivers(&line, Role::Favourite)
                .into_iter()
                .map(|driver| (driver, FAVOURITE_COST))
                .collect(),
            barred: self.words.drivers(&line, Role::Barred),
            vip: vocabulary::flag(line.value(Role::Vip)).unwrap_or(says(line.value(Role::Vip), "=vip")),
            fare: line.fare(),
            passenger: line.full_name(Role::Passenger),
            phone: line.text(Role::Phone),
            flight: line.text(Role::Flight),
            notes: line.reader.texts(line.row, Role::Notes).join("; "),
            ..Ride::default()
        };
        line.finish(ride)
    }

    fn stops(&mut self, line: &mut Line, [pickup, appointment]: [Option<When>; 2], shared: bool) -> Vec<Stop> {
        let grace = line.minutes(Role::Grace, 1.0).or_else(|| line.pickup_window()).unwrap_or(self.grace_min);
        let latest = pickup.map(|time| line.after(time, grace));
        let mut stops = vec![Stop { due: pickup, earliest: pickup, latest, ..self.end(line, 0) }];
        let leg_min = line.minutes(Role::Duration, 1.0).or_else(|| self.time_on_board(line, pickup?));
        if let Some(minutes) = line.minutes_on_the_spot(leg_min) {
            stops[0].dwell_min = minutes;
            return stops;
        }
        for name in line.stops_on_the_way() {
            stops.push(Stop { place: self.places.on_the_way(line, name), ..Stop::default() });
        }
        let early = appointment
            .filter(|_| pickup.is_none())
            .map(|time| line.after(time, -f64::from(EARLY_FOR_APPOINTMENT_MIN)));
        let mut last = Stop { earliest: early, latest: appointment, ..self.end(line, 1) };
        // A whole ride's length says nothing of its last leg, and a shared ride's way is not known.
        if stops.len() == 1 && !shared {
            (last.leg_min, last.leg_km) = (leg_min, line.km(Role::Distance).filter(|&km| km > 0.0));
        }
        stops.push(last);
        stops
    }

    fn end(&mut self, line: &mut Line, end: usize) -> Stop {
        Stop { place: self.places.end(line, ENDS[end]), label: Address::of(line, ENDS[end]).label, ..Stop::default() }
    }

    /// The pickup time and the time to arrive by. A will-call has neither yet.
    fn times(&self, line: &mut Line, standing: Standing) -> (Option<When>, Option<When>) {
        let faults = line.lacks.len();
        let (role, moment) = line.start();
        let time = line.when(role, &moment.stamp, moment.date.unwrap_or(self.date));
        if standing == Standing::WillCall || (role == Role::Time && self.is_open_return(line, &moment.stamp)) {
            line.lacks.truncate(faults);
            line.lack(Role::Time, crate::office::WILL_CALL.into());
            return (None, None);
        }
        let undated = moment.date.is_none() && line.reader.dated;
        if line.lacks.len() == faults && (time.is_none() || undated) {
            line.lack(Role::Time, format!("it has no pickup {}", if time.is_none() { "time" } else { "date" }));
        }
        if role == Role::Appointment { (None, time) } else { (time, time.and_then(|it| line.appointment_after(it))) }
    }

    /// Booking systems give a return whose time is not known yet the first or the last minute of the day.
    fn is_open_return(&self, line: &Line, pickup: &Stamp) -> bool {
        let is_placeholder = pickup.time.is_some_and(|time| [0, 23 * 3600 + 59 * 60].contains(&time.as_secs()));
        if !is_placeholder || (vocabulary::flag(line.value(Role::WillCall)) == Some(false) && !line.row.is_return) {
            return false;
        }
        let ([from, to], leg, notes) = (way(line), line.value(Role::Leg), line.value(Role::Notes));
        let id = line.value(Role::Id).strip_suffix(['B', 'R']);
        line.row.is_return
            || says(leg, "=return")
            || vocabulary::flag(leg) == Some(true)
            || ["=return", "=will-call"].iter().any(|meaning| vocabulary::mentions(notes, meaning))
            || id.is_some_and(|id| !id.ends_with(char::is_alphabetic))
            || self.ways.contains(&[to, from])
    }

    /// A drop-off time that makes no sense costs the ride only its known duration.
    fn time_on_board(&mut self, line: &mut Line, pickup: When) -> Option<f64> {
        if line.value(Role::DropoffTime).is_empty() {
            return None;
        }
        let (zone, faults) = (line.reader.zone, line.lacks.len());
        let minutes = line.end(Role::DropoffTime, pickup).map(|end| (end.unix(zone) - pickup.unix(zone)) as f64 / 60.0);
        line.lacks.truncate(faults);
        let minutes = minutes.filter(|&minutes| minutes > 0.0 && minutes <= LONGEST_LEG_MIN);
        if minutes.is_none() {
            self.untimed.push(line.row.number);
        }
        minutes.map(|minutes| (minutes * 100.0).round() / 100.0)
    }

    fn driver(&self, line: &mut Line) -> Option<String> {
        let name = line.value(Role::Driver);
        let found = self.words.taker(name);
        if found.is_none() && !name.is_empty() && !says(name, "=nobody") {
            line.lack_of(Role::Driver, name, format!("its driver \"{name:.60}\" is not in the day"));
        }
        found
    }

    /// From what the booking is, and not from where it stands in the file, so that a later export gives the same.
    fn make_up_id(&mut self, line: &Line, pickup: Option<When>) -> String {
        let [from, to] = way(line);
        let time = pickup.map(|time| time.to_string()).unwrap_or_default();
        let parts = [time, from, to, fold(line.value(Role::Passenger))];
        let clock = pickup.map(|time| time.local.strftime("%H%M").to_string()).unwrap_or_default();
        let id = format!("R{clock}-{:04X}", digest(parts.iter().map(String::as_str)) % 65_521);
        let count = self.made_up.entry(id.clone()).or_default();
        *count += 1;
        if *count == 1 { id } else { format!("{id}-{count}") }
    }
}

impl<'a> Line<'a> {
    fn is_shared(&mut self) -> bool {
        let (shared, private) = (["=shared", "=private"], ["=private", "=shared"]);
        let stated = self.flag(Role::Shared, shared).or_else(|| self.flag(Role::Private, private).map(|it| !it));
        stated.unwrap_or_else(|| says(self.value(Role::Leg), "=shared"))
    }

    fn stops_on_the_way(&self) -> Vec<&'a str> {
        let names =
            self.reader.texts(self.row, Role::Via).into_iter().flat_map(|text| text.split([';', '|', '\n', '>']));
        names.map(str::trim).filter(|name| !super::number::is_nothing(name)).collect()
    }

    /// The minutes of a pickup time such as `08:00-08:20`.
    fn pickup_window(&self) -> Option<f64> {
        let (from, until) = stamp::range(self.value(Role::Time));
        let [from, until] = [from, until].map(|text| Stamp::parse(text)?.time);
        Some((until? - from?).as_secs_f64() / 60.0).filter(|minutes| *minutes >= 0.0)
    }

    /// Ways back have 00:00 for no appointment.
    fn appointment_after(&mut self, pickup: When) -> Option<When> {
        let (time, zone) = (self.end(Role::Appointment, pickup)?, self.reader.zone);
        let minutes = (time.unix(zone) - pickup.unix(zone)) / 60;
        if time.local.time() == jiff::civil::Time::midnight() && !(1..=120).contains(&minutes) {
            return None;
        }
        let is_after = (1..=LONGEST_TO_APPOINTMENT_MIN).contains(&minutes);
        if is_after { Some(time) } else { self.unreadable(Role::Appointment, "soon after the pickup") }
    }

    /// A booking by the hour has a duration and no drop-off.
    fn minutes_on_the_spot(&self, minutes: Option<f64>) -> Option<f64> {
        minutes
            .filter(|_| !self.value(Role::Duration).is_empty() && ENDS[1].iter().all(|&it| self.value(it).is_empty()))
    }
}
