//! A row as a ride.

use jiff::SignedDuration;
use jiff::civil::Date;
use rustc_hash::FxHashMap;

use super::Role;
use super::crew::Words;
use super::line::{Line, Taken};
use super::places::{ENDS, Gazetteer};
use crate::day::{Ride, Stop, When, digest, fold};

/// How late a pickup may be, at the day's cost for lateness.
const GRACE: SignedDuration = SignedDuration::from_mins(15);
/// A longer time between pickup and drop-off is a meter left running.
const LONGEST_LEG_MIN: f64 = 16.0 * 60.0;

pub struct Rides<'a> {
    pub date: Date,
    pub words: Words,
    pub places: Gazetteer<'a>,
    /// Rows whose drop-off time could not be used.
    pub untimed: Vec<usize>,
    /// How often each made-up id has been given out.
    pub made_up: FxHashMap<String, usize>,
}

impl Rides<'_> {
    pub fn read(&mut self, mut line: Line) -> Taken<Ride> {
        let pickup = self.pickup_time(&mut line);
        let latest = pickup.map(|time| after(time, GRACE, &line));
        let place = self.places.end(&mut line, ENDS[0]);
        let mut stops = vec![Stop { place, due: pickup, earliest: pickup, latest, ..Stop::default() }];
        let leg_min = line.minutes(Role::Duration, 1.0).or_else(|| self.time_on_board(&mut line, pickup?));
        match line.minutes_on_the_spot(leg_min) {
            Some(minutes) => stops[0].dwell_min = minutes,
            None => {
                let place = self.places.end(&mut line, ENDS[1]);
                let leg_km = line.km(Role::Distance).filter(|&km| km > 0.0);
                stops.push(Stop { place, leg_min, leg_km, ..Stop::default() });
            }
        }
        let (category, kind) = self.words.vehicle(&line);
        let mut ride = Ride {
            id: line.value(Role::Id).into(),
            stops,
            load: line.count(Role::Passengers).filter(|&load| load != 1),
            category,
            needs: self.words.tags(&line, Role::Needs).into_iter().chain(kind).collect(),
            locked_to: self.driver(&mut line),
            passenger: line.text(Role::Passenger),
            phone: line.text(Role::Phone),
            flight: line.text(Role::Flight),
            notes: line.text(Role::Notes),
            ..Ride::default()
        };
        if ride.id.is_empty() {
            ride.id = self.make_up_id(&line, pickup);
        }
        line.finish(ride)
    }

    fn pickup_time(&self, line: &mut Line) -> Option<When> {
        let faults = line.lacks.len();
        let moment = line.moment(Role::Time);
        let undated = moment.date.is_none() && line.reader.dated;
        let time = line.when(Role::Time, &moment.stamp, moment.date.unwrap_or(self.date));
        if line.lacks.len() == faults && (time.is_none() || undated) {
            line.lack(Role::Time, format!("it has no pickup {}", if time.is_none() { "time" } else { "date" }));
        }
        time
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
        if found.is_none() && !["", "unassigned", "any", "tbd", "tba"].contains(&fold(name).as_str()) {
            line.lack_of(Role::Driver, name, format!("its driver \"{name:.60}\" is not in the day"));
        }
        found
    }

    /// From what the booking is, and not from where it stands in the file, so that a later export gives the same.
    fn make_up_id(&mut self, line: &Line, pickup: Option<When>) -> String {
        let end = |end: [Role; 3]| match super::places::coordinates(line.reader, line.row, end) {
            Some(Ok([lat, lon])) => format!("{lat:.4} {lon:.4}"),
            _ => fold(line.value(end[0])),
        };
        let time = pickup.map(|time| time.to_string()).unwrap_or_default();
        let parts = [time, end(ENDS[0]), end(ENDS[1]), fold(line.value(Role::Passenger))];
        let clock = pickup.map(|time| time.local.strftime("%H%M").to_string()).unwrap_or_default();
        let id = format!("R{clock}-{:04X}", digest(parts.iter().map(String::as_str)) % 65_521);
        let count = self.made_up.entry(id.clone()).or_default();
        *count += 1;
        if *count == 1 { id } else { format!("{id}-{count}") }
    }
}

impl Line<'_> {
    /// A booking by the hour has a duration and no drop-off.
    fn minutes_on_the_spot(&self, minutes: Option<f64>) -> Option<f64> {
        minutes
            .filter(|_| !self.value(Role::Duration).is_empty() && ENDS[1].iter().all(|&it| self.value(it).is_empty()))
    }
}

/// In real time, which across a clock change is not the clock's.
fn after(time: When, by: SignedDuration, line: &Line) -> When {
    let zone = line.reader.zone;
    jiff::Timestamp::from_second(time.unix(zone) + by.as_secs()).map_or(time, |moment| line.on_clock(moment))
}
