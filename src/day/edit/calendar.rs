//! The date of a day, times as people type them, and the day after.

use std::collections::BTreeMap;

use jiff::civil::{Date, DateTime, Time};
use jiff::tz::TimeZone;
use jiff::{Span, Timestamp};

use super::Cause;
use crate::day::{Day, FORMAT, Ride, Rules, Stop, When};

/// With only a time to arrive by, a passenger could otherwise be left at the door hours before it.
pub const EARLY_FOR_APPOINTMENT_MIN: i32 = 30;

/// The date and zone that a bare clock time belongs to.
#[derive(Clone)]
pub struct Calendar {
    pub date: Date,
    pub twelve_hours: bool,
    zone: TimeZone,
}

impl Calendar {
    /// A file has no date of its own. It is the commonest among starts and pickups, or the date that the day is
    /// named after, unless the times contradict that.
    pub fn of(day: &Day) -> Self {
        let zone = day.zone();
        let calendar = Self { date: zone.to_datetime(Timestamp::now()).date(), twelve_hours: false, zone };
        let starts = day.drivers.iter().map(|driver| driver.start_earliest);
        let mut counts = BTreeMap::<Date, usize>::new();
        for time in starts.chain(day.rides.iter().filter_map(Ride::first_time)) {
            *counts.entry(calendar.local(time).date()).or_default() += 1;
        }
        let commonest = counts.into_iter().rev().max_by_key(|&(_, count)| count).map(|(date, _)| date);
        let named = day.name.get(..10).and_then(|date| date.parse::<Date>().ok());
        let named = named.filter(|&named| commonest.is_none_or(|date| (date - named).get_days().abs() <= 1));
        Self { date: named.or(commonest).unwrap_or(calendar.date), ..calendar }
    }

    /// For a day whose date is known.
    pub fn on(date: Date, day: &Day) -> Self {
        Self { date, twelve_hours: false, zone: day.zone() }
    }

    /// What is to `date` as `time` is to this calendar's own.
    pub fn same_time_on(&self, date: Date, time: When) -> When {
        When { local: self.local(time).saturating_add(date - self.date), offset: None }
    }

    pub fn move_ride(&self, ride: &mut Ride, to: Date) {
        let times = ride.stops.iter_mut().flat_map(|stop| [&mut stop.due, &mut stop.earliest, &mut stop.latest]);
        times.flatten().for_each(|time| *time = self.same_time_on(to, *time));
    }

    pub fn local(&self, time: When) -> DateTime {
        let moment = time.offset.and_then(|offset| offset.to_timestamp(time.local).ok());
        moment.map_or(time.local, |moment| self.zone.to_datetime(moment))
    }

    pub fn at_hour(&self, hour: i8) -> When {
        When { local: self.date.at(hour, 0, 0, 0), offset: None }
    }

    /// Of real time, from one to the other.
    pub fn minutes(&self, from: When, to: When) -> f64 {
        to.unix(&self.zone).saturating_sub(from.unix(&self.zone)) as f64 / 60.0
    }

    /// It has an offset only where the clock alone would not tell.
    pub fn after(&self, time: When, minutes: f64) -> When {
        let second = time.unix(&self.zone).saturating_add((minutes * 60.0).round() as i64);
        let Ok(moment) = Timestamp::from_second(second) else { return time };
        let local = When { local: self.zone.to_datetime(moment), offset: None };
        When { offset: (local.unix(&self.zone) != second).then(|| self.zone.to_offset(moment)), ..local }
    }

    /// `09:30`, or `01:30 +1` on the next date.
    pub fn write(&self, time: When) -> String {
        let local = self.local(time);
        let clock = local.strftime(match (self.twelve_hours, local.second()) {
            (true, 0) => "%-I:%M%P",
            (false, 0) => "%H:%M",
            _ => "%H:%M:%S",
        });
        match (local.date() - self.date).get_days() {
            0 => clock.to_string(),
            days @ -9..=9 => format!("{clock} {days:+}"),
            _ => local.to_string().replace('T', " "),
        }
    }

    /// Reads `9`, `930`, `9.30`, `9:30 pm`, `1:30 +1` and whole date-times.
    pub fn read(&self, text: &str) -> Result<When, String> {
        let friendly = || {
            let text = text.to_lowercase().replace(' ', "");
            let (clock, days) = match text.find(['+', '-']) {
                Some(sign) => (&text[..sign], text[sign..].parse::<i8>().ok()?),
                None => (text.as_str(), 0),
            };
            let date = self.date.checked_add(Span::new().days(days)).ok()?;
            Some(When { local: date.to_datetime(clock_time(clock)?), offset: None })
        };
        let time: When = friendly().or_else(|| text.parse().ok()).ok_or("type a time such as 9:30, 2pm or 1:30 +1")?;
        if time.offset.is_none() && self.after(time, 0.0).local != time.local && time.local.subsec_nanosecond() == 0 {
            return Err(time.local.strftime("there is no %H:%M on %-d %B: the clocks go forward past it").to_string());
        }
        Ok(time)
    }

    /// Moves all of a ride's times with its pickup. A ride with none gets a pickup at exactly that time.
    pub fn set_pickup(&self, ride: &mut Ride, to: When) {
        let Some(from) = ride.pickup_time() else {
            if let Some(first) = ride.stops.first_mut() {
                (first.earliest, first.latest) = (Some(to), Some(to));
            }
            return;
        };
        self.shift(&mut ride.stops, from, to);
    }

    /// As `set_pickup`, but the appointment stays, and the passenger may now be early for it.
    pub fn add_pickup(&self, ride: &mut Ride, to: When) {
        let kept = ride.appointment().zip(ride.stops.last().cloned());
        self.set_pickup(ride, to);
        if let Some(((by, kept), last)) = kept.zip(ride.stops.last_mut()) {
            *last = Stop { earliest: kept.earliest.filter(|&it| it != self.early_for(by)), ..kept };
        }
    }

    /// Moves the last stop's times with the time to arrive by, or takes them away with it.
    pub fn set_appointment(&self, ride: &mut Ride, to: Option<When>) {
        let (from, has_pickup) = (ride.appointment(), ride.pickup_time().is_some());
        let [_, .., last] = &mut ride.stops[..] else { return };
        match (from, to) {
            (_, None) => (last.due, last.earliest, last.latest) = (None, None, None),
            (Some(from), Some(to)) => self.shift(std::slice::from_mut(last), from, to),
            (None, Some(to)) => {
                last.latest = Some(to);
                last.earliest = last.earliest.or((!has_pickup).then(|| self.early_for(to)));
            }
        }
    }

    fn early_for(&self, appointment: When) -> When {
        let early = Span::new().minutes(EARLY_FOR_APPOINTMENT_MIN);
        When { local: self.local(appointment).saturating_sub(early), offset: None }
    }

    fn shift(&self, stops: &mut [Stop], from: When, to: When) {
        let by = self.local(to).duration_since(self.local(from));
        for time in stops.iter_mut().flat_map(|stop| [&mut stop.due, &mut stop.earliest, &mut stop.latest]).flatten() {
            *time = When { local: self.local(*time).saturating_add(by), offset: None };
        }
    }
}

/// A time of day, from text in lower case with no spaces.
pub fn clock_time(text: &str) -> Option<Time> {
    let half = |suffix: &str| text.strip_suffix('m').unwrap_or(text).strip_suffix(suffix);
    let (digits, noon) =
        half("a").map(|it| (it, Some(0))).or(half("p").map(|it| (it, Some(12)))).unwrap_or((text, None));
    let parts: Vec<&str> = match digits.len() {
        3 | 4 if digits.bytes().all(|byte| byte.is_ascii_digit()) => {
            <[_; 2]>::from(digits.split_at(digits.len() - 2)).into()
        }
        _ => digits.split([':', '.', 'h']).collect(),
    };
    if parts.len() > 3 || parts[1..].iter().any(|part| part.len() != 2) {
        return None;
    }
    let part = |index: usize| parts.get(index).map_or(Some(0), |part| part.parse::<i8>().ok());
    let hour = match noon {
        Some(noon) => part(0).filter(|hour| (1..=12).contains(hour))? % 12 + noon,
        None => part(0)?,
    };
    Time::new(hour, part(1)?, part(2)?, 0).ok()
}

impl Ride {
    pub(crate) fn pickup_time(&self) -> Option<When> {
        self.stops.first().and_then(|stop| stop.earliest.or(stop.due).or(stop.latest))
    }

    /// The time to arrive by.
    pub(crate) fn appointment(&self) -> Option<When> {
        self.destination().and_then(|stop| stop.due.or(stop.latest))
    }

    /// The time that places the ride in its day.
    pub(crate) fn first_time(&self) -> Option<When> {
        self.pickup_time().or_else(|| self.appointment())
    }
}

impl Rules {
    /// A file that says nothing keeps its old meaning, so a new day has to say it.
    pub(crate) fn of_a_new_day() -> Self {
        Self { breaks_when_empty: true, ..Self::default() }
    }
}

impl Day {
    pub(crate) const YEARS: std::ops::RangeInclusive<i16> = crate::day::limits::YEARS;

    /// A day with nothing in it, named after its date.
    pub(crate) fn empty(date: Date, timezone: &str, currency: &str) -> Result<Self, Vec<Cause>> {
        let (timezone, currency) = (timezone.trim().into(), currency.trim().to_uppercase());
        let (id, name, rules) = (Self::new_id(), date.to_string(), Rules::of_a_new_day());
        Self { format: FORMAT, id, name, timezone, currency, rules, ..Self::default() }.checked()
    }

    /// The same fleet, places and costs at the same clock times a calendar day later, with no rides.
    pub(crate) fn tomorrow(&self) -> Result<Self, Vec<Cause>> {
        let date = Calendar::of(self).date;
        let next = date.saturating_add(Span::new().days(1));
        Self { id: Self::new_id(), name: next.to_string(), ..self.lasting().moved(date, next) }.checked()
    }

    /// The fleet, the places and the costs, less all that holds for this day only.
    pub(crate) fn lasting(&self) -> Self {
        let mut day = Self { now: None, overrides: Vec::new(), office: None, ..self.with_rides(Vec::new()) };
        day.end_extras();
        day.cars.iter_mut().for_each(|car| car.off_road = false);
        day.drivers.iter_mut().for_each(crate::day::Driver::forget_today);
        day
    }

    /// The fleet and the rides at the same clock times, so many calendar days later as `to` is after `from`.
    pub(crate) fn moved(mut self, from: Date, to: Date) -> Self {
        let calendar = Calendar::on(from, &self);
        let reserves = self.rules.reserve.iter_mut().map(|reserve| &mut reserve.at);
        let hours = self.drivers.iter_mut().flat_map(|driver| {
            let limits =
                [&mut driver.start_latest, &mut driver.end_earliest, &mut driver.end_latest, &mut driver.overtime_from];
            let breaks = driver.breaks.iter_mut().flat_map(|rest| [&mut rest.earliest, &mut rest.latest]);
            limits.into_iter().chain(breaks).flatten().chain([&mut driver.start_earliest])
        });
        reserves.chain(hours).for_each(|time| *time = calendar.same_time_on(to, *time));
        self.rides.iter_mut().for_each(|ride| calendar.move_ride(ride, to));
        self
    }
}
