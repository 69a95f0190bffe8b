//! The checks that many fields share: numbers in range, times near the day's, and ids that exist.

use std::ops::RangeInclusive;

use jiff::tz::TimeZone;
use rustc_hash::FxHashSet;

use crate::day::cause::{Report, closest};
use crate::day::{Day, When, limits};

const DAY_S: i64 = 86_400;

/// A time with the name of its field.
type Named = (&'static str, Option<When>);

pub fn number(report: &mut Report, field: &'static str, value: impl Into<Option<f64>>, range: RangeInclusive<f64>) {
    if let Some(text) = value.into().and_then(|value| out_of_range(value, &range)) {
        report.add_at(field, text);
    }
}

pub fn out_of_range(value: f64, range: &RangeInclusive<f64>) -> Option<String> {
    if range.contains(&value) {
        return None;
    }
    let shown = if value.abs() < 1e15 { value.to_string() } else { format!("{value:e}") };
    Some(if !value.is_finite() {
        format!("{shown} is not a finite number")
    } else if value < 0.0 && *range.start() >= 0.0 {
        format!("{shown} is negative")
    } else if value < *range.start() {
        format!("{shown} is below the limit of {}", range.start())
    } else {
        format!("{shown} is above the limit of {}", range.end())
    })
}

pub fn at_most(report: &mut Report, field: &'static str, count: usize, most: usize) {
    if count > most {
        report.add_at(field, format!("has {count} entries, above the limit of {most}"));
    }
}

/// Reports a field that names none of the `known` ids. `kind` is what it should name.
pub fn reference(report: &mut Report, id: &str, kind: &str, known: &FxHashSet<&str>) {
    if known.contains(id) {
        return;
    }
    // Ids that differ by a character are usually different things, so only case and spaces earn a suggestion.
    let alike = known.iter().copied().filter(|other| other.trim().eq_ignore_ascii_case(id.trim()));
    match report.is_short().then(|| closest(id, alike)).flatten() {
        Some(meant) => report.add(format!("unknown {kind} \"{id}\"; did you mean \"{meant}\"?")),
        None => report.add(format!("unknown {kind} \"{id}\"")),
    }
}

pub struct Context<'a> {
    zone: TimeZone,
    /// The allowed span that holds most of the day's times, so that a mistyped date is the one blamed.
    span: Option<RangeInclusive<i64>>,
    places: FxHashSet<&'a str>,
}

impl<'a> Context<'a> {
    pub fn new(day: &'a Day, zone: TimeZone) -> Self {
        let plausible = times(day).filter(|time| limits::YEARS.contains(&time.local.year()));
        let mut times: Vec<_> = plausible.map(|time| time.unix(&zone)).collect();
        times.sort_unstable();
        let length = limits::SPAN_DAYS * DAY_S;
        let held = |&first: &usize| times.partition_point(|&time| time <= times[first] + length) - first;
        let span = (0..times.len()).rev().max_by_key(held).map(|first| times[first]..=times[first] + length);
        Self { zone, span, places: day.places.iter().map(|place| place.id.as_str()).collect() }
    }

    pub fn place(&self, report: &mut Report, id: &str) {
        reference(report, id, "place", &self.places);
    }

    pub fn place_at(&self, report: &mut Report, field: &'static str, id: Option<&String>) {
        if let Some(id) = id {
            report.field(field, |report| self.place(report, id));
        }
    }

    pub fn time(&self, report: &mut Report, field: &'static str, time: impl Into<Option<When>>) {
        if let Some(time) = time.into() {
            self.near(report, field, time, limits::SPAN_DAYS, self.span.clone());
        }
    }

    /// When a person did something, which may be long before or after the day.
    pub fn stamp(&self, report: &mut Report, field: &'static str, time: When) {
        self.near(report, field, time, limits::SPAN_DAYS, None);
    }

    /// As `time`, but it may also lie as far before the span: moving a booking can leave an old waiver behind.
    pub fn waived_time(&self, report: &mut Report, field: &'static str, time: Option<When>) {
        let span = self.span.as_ref().map(|span| span.start() - limits::SPAN_DAYS * DAY_S..=*span.end());
        if let Some(time) = time {
            self.near(report, field, time, limits::SPAN_DAYS, span);
        }
    }

    pub fn plan_times(&self, report: &mut Report, times: impl IntoIterator<Item = (&'static str, When)>) {
        let room = limits::PLAN_DAYS * DAY_S;
        for (field, time) in times {
            let span = self.span.as_ref().map(|span| span.start() - room..=span.start() + room);
            self.near(report, field, time, limits::PLAN_DAYS, span);
        }
    }

    fn near(&self, report: &mut Report, field: &'static str, time: When, days: i64, span: Option<RangeInclusive<i64>>) {
        if !limits::YEARS.contains(&time.local.year()) {
            let (first, last) = limits::YEARS.into_inner();
            report.add_at(field, format!("{time} is outside the years {first} to {last}"));
        } else if span.is_some_and(|span| !span.contains(&time.unix(&self.zone))) {
            report.add_at(field, format!("{time} is too far from the day's other times: the limit is {days} days"));
        }
    }

    pub fn minutes(&self, from: When, to: When) -> f64 {
        (to.unix(&self.zone) - from.unix(&self.zone)) as f64 / 60.0
    }

    /// Checks a time, and reports the first of its limits that it passes.
    pub fn between(&self, report: &mut Report, (field, time): Named, floors: &[Named], ceilings: &[Named]) {
        let Some(time) = time else { return };
        let passed = |limits: &[Named], word: &str, sign: f64| {
            limits.iter().find_map(|&(name, limit)| {
                let limit = limit.filter(|&limit| sign * self.minutes(limit, time) > 0.0)?;
                Some(format!("{time} is {word} {name} ({limit})"))
            })
        };
        match passed(floors, "before", -1.0).or_else(|| passed(ceilings, "after", 1.0)) {
            Some(text) => report.add_at(field, text),
            None => self.time(report, field, time),
        }
    }

    /// Reports a window that ends before it starts.
    pub fn ordered(
        &self,
        report: &mut Report,
        opens: (&'static str, Option<When>),
        closes: (&'static str, Option<When>),
    ) {
        if let (Some(first), Some(last)) = (opens.1, closes.1)
            && last.unix(&self.zone) < first.unix(&self.zone)
        {
            report.add_at(closes.0, format!("{last} is before {} ({first})", opens.0));
        }
    }
}

/// Every time of the problem, as opposed to the plan.
fn times(day: &Day) -> impl Iterator<Item = When> {
    let reserves = day.rules.reserve.iter().map(|reserve| Some(reserve.at));
    let drivers = day.drivers.iter().flat_map(|driver| {
        let breaks = driver.breaks.iter().flat_map(|rest| [rest.earliest, rest.latest]);
        [Some(driver.start_earliest), driver.start_latest, driver.end_earliest, driver.end_latest, driver.overtime_from]
            .into_iter()
            .chain(breaks)
    });
    let rides = day.rides.iter().flat_map(|ride| {
        ride.stops.iter().flat_map(|stop| [stop.due, stop.earliest, stop.latest]).chain([ride.booked_at])
    });
    reserves.chain(drivers).chain(rides).chain([day.now]).flatten()
}
