//! The rules of the week, as one day's limits and costs.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::TimeZone;

use super::{Diary, Worked, dates, days_after, monday_of};
use crate::day::{Allowed, Away, Car, Day, Driver, FromOffice, Pay, When, limits};
use crate::wording::counted;

/// How long after the last booked time a shift with no latest end may still be out.
const OPEN_END_S: i64 = 12 * 3600;
/// Stands for the length of a shift, where a price needs one and the driver's hours give none.
const LONG_SHIFT_MIN: f64 = 720.0;

/// The dates whose shifts can matter to this one.
pub fn reach(date: Date) -> RangeInclusive<Date> {
    let days = limits::DAYS_IN_A_ROW as i32;
    days_after(date, -days)..=days_after(date, days)
}

struct Week<'a> {
    date: Date,
    diary: &'a Diary,
    zone: TimeZone,
    /// No shift of this day begins sooner, or ends later.
    span: (i64, i64),
    strain: Option<f64>,
}

/// What the other dates of `diary` leave each driver and car. With a `strain`, the most hours and the most days in a
/// row are not limits but cost that many times the wage, which is how a week is planned together.
pub fn allow(day: &Day, date: Date, diary: &Diary, strain: Option<f64>) -> FromOffice {
    let zone = day.zone();
    let stops = day.rides.iter().flat_map(|ride| &ride.stops).flat_map(|stop| [stop.earliest, stop.due, stop.latest]);
    let open_end = stops.flatten().map(|time| time.unix(&zone) + OPEN_END_S).max().unwrap_or(i64::MIN);
    let first = day.drivers.iter().map(|driver| driver.start_earliest.unix(&zone)).min().unwrap_or(i64::MAX);
    let last = day.drivers.iter().map(|it| it.end_latest.map_or(open_end, |end| end.unix(&zone))).max();
    let week = Week { date, diary, zone, span: (first, last.unwrap_or(i64::MIN)), strain };

    let (mut shifts, mut tours) = (HashMap::<&str, Vec<_>>::new(), HashMap::<&str, Vec<_>>::new());
    for (&other, worked) in diary.range(reach(date)).filter(|(other, _)| **other != date) {
        for shift in worked {
            shifts.entry(&shift.driver).or_default().push((other, shift));
            shift.cars.iter().for_each(|(car, leave, back)| tours.entry(car).or_default().push((other, *leave, *back)));
        }
    }
    let drivers = day.drivers.iter().map(|it| week.driver(it, shifts.get(&*it.id).map_or(&[], Vec::as_slice)));
    let cars = day.cars.iter().map(|car| week.car(car, tours.get(&*car.id).map_or(&[], Vec::as_slice)));
    let basis = day.office.as_ref().map_or(0, |office| office.basis);
    FromOffice { basis, drivers: those_that_matter(drivers), cars: those_that_matter(cars) }
}

fn those_that_matter(all: impl Iterator<Item = Allowed>) -> Vec<Allowed> {
    let mut all: Vec<_> = all.filter(|it| *it != Allowed { id: it.id.clone(), ..Allowed::default() }).collect();
    all.sort_by(|a, b| a.id.cmp(&b.id));
    all
}

fn away_in_words(away: &Away, otherwise: &str) -> String {
    if away.why.is_empty() { otherwise.into() } else { format!("is away: {}", away.why) }
}

impl Week<'_> {
    fn when(&self, unix: i64) -> When {
        When::from(&Timestamp::from_second(unix).unwrap_or_default().to_zoned_datetime(self.zone.clone()))
    }

    fn clock(&self, unix: i64) -> String {
        let time = self.when(unix).local;
        time.strftime(if time.date() == self.date { "%H:%M" } else { "%a %H:%M" }).to_string()
    }

    fn car(&self, car: &Car, tours: &[(Date, i64, i64)]) -> Allowed {
        let back = tours.iter().filter(|tour| tour.0 < self.date).map(|tour| tour.2).max();
        let taken = tours.iter().filter(|tour| tour.0 > self.date).map(|tour| tour.1).min();
        Allowed {
            id: car.id.clone(),
            off: Away::on(&car.away, self.date).map(|it| away_in_words(it, "is in the workshop")).unwrap_or_default(),
            from: back.filter(|&back| back > self.span.0).map(|back| self.when(back)),
            until: taken.filter(|&taken| taken < self.span.1).map(|taken| self.when(taken)),
            ..Allowed::default()
        }
    }

    fn driver(&self, driver: &Driver, shifts: &[(Date, &Worked)]) -> Allowed {
        let unix = |time: When| time.unix(&self.zone);
        let (opens, closes) = (unix(driver.start_earliest), driver.end_latest.map_or(self.span.1, unix));
        let rest = (driver.min_rest_h.unwrap_or(0.0) * 3600.0).ceil() as i64;
        let rested =
            shifts.iter().filter(|it| it.0 < self.date).map(|it| it.1.end + rest).max().filter(|&it| it > opens);
        let resting =
            shifts.iter().filter(|it| it.0 > self.date).map(|it| it.1.start - rest).min().filter(|&it| it < closes);
        let this_week = || shifts.iter().filter(|it| monday_of(it.0) == monday_of(self.date)).map(|it| it.1);
        let hours: f64 = this_week().map(Worked::hours).sum();
        let regular = hours - this_week().map(|shift| shift.overtime_h).sum::<f64>();
        // To a second, and never more than is left.
        let left_min = driver.max_week_h.map(|most| ((most - hours) * 3600.0 + 1e-6).floor().max(0.0) / 60.0);
        let run = |step: i32| {
            (1..).take_while(|days| shifts.iter().any(|it| it.0 == days_after(self.date, days * step))).count()
        };
        let too_many_days = driver.max_days_in_row.filter(|&most| run(-1) + 1 + run(1) > most as usize);

        let start = rested.unwrap_or(opens);
        let is_too_short = |end: i64| ((end - start) as f64) < (driver.min_shift_min * 60.0).max(1.0);
        let last_start = driver.pinned_start.or(driver.start_latest).map_or(i64::MAX, unix);
        let is_hard = self.strain.is_none();
        let barred = if rested.is_some() && (start > last_start || driver.end_latest.is_some() && is_too_short(closes))
        {
            Some(format!("must rest until {}", self.clock(start)))
        } else if let Some(end) = resting.filter(|&end| {
            is_too_short(end) || [driver.end_earliest, driver.pinned_end].into_iter().flatten().any(|it| unix(it) > end)
        }) {
            Some(format!("must rest from {}, before the next shift", self.clock(end)))
        } else if left_min.is_some_and(|left| is_hard && left < driver.min_shift_min.max(1.0)) {
            Some("has no hours left this week".into())
        } else {
            too_many_days
                .filter(|_| is_hard)
                .map(|most| format!("may work only {} in a row", counted(most as usize, "day")))
        };
        if let Some(off) = barred {
            return Allowed { id: driver.id.clone(), off, ..Allowed::default() };
        }
        let window = driver.end_latest.map(|end| (unix(end) - opens) as f64 / 60.0);
        let longest = driver.max_shift_min.into_iter().chain(window).reduce(f64::min);
        let most_min = left_min.filter(|&left| longest.is_none_or(|longest| left < longest));
        let strained_after = if too_many_days.is_some() { Some(0.0) } else { most_min };
        let strain = self.strain.zip(strained_after).map(|(times, after)| (after, times * driver.wage_per_h.max(1.0)));
        let off = match Away::on(&driver.away, self.date) {
            Some(away) => away_in_words(away, "is on leave"),
            None if driver.works_on(self.date) => String::new(),
            None => format!("does not work on {}s", self.date.strftime("%A")),
        };
        Allowed {
            id: driver.id.clone(),
            may_be_called: !off.is_empty(),
            off,
            from: rested.map(|time| self.when(time)),
            until: resting.map(|time| self.when(time)),
            most_min: most_min.filter(|_| is_hard),
            pay: self.pay(driver, [hours, regular], strain, longest.unwrap_or(LONG_SHIFT_MIN)),
        }
    }

    /// Contracted hours are paid anyway, so what is left of them is free, in equal parts for the days still to plan.
    fn free_min(&self, driver: &Driver, hours: f64) -> f64 {
        let later = dates(days_after(self.date, 1), days_after(monday_of(self.date), 6));
        let days = 1 + later.filter(|date| !self.diary.contains_key(date) && driver.works_on(*date)).count();
        driver.contracted_h.map_or(0.0, |paid| ((paid - hours).max(0.0) * 60.0 / days as f64).round())
    }

    /// An hour's price rises in steps, each at some length of shift. A day can state one step, so that is the first,
    /// at the rate which is right for the longest shift.
    fn pay(
        &self,
        driver: &Driver,
        [hours, regular]: [f64; 2],
        strain: Option<(f64, f64)>,
        longest: f64,
    ) -> Option<Pay> {
        let (wage, free_min) = (driver.wage_per_h, self.free_min(driver, hours));
        let by_week = driver.week_overtime_after_h.map(|after| ((after - regular).max(0.0) * 60.0).round());
        let by_week = by_week.filter(|&after| after < driver.overtime_after_min.unwrap_or(longest).min(longest));
        if by_week.is_none() && free_min == 0.0 && strain.is_none() {
            return None;
        }
        let overtime =
            by_week.or(driver.overtime_after_min).map(|at| (at, driver.overtime_per_h.unwrap_or(wage) - wage));
        let steps = || [Some((free_min, wage)), overtime, strain].into_iter().flatten().filter(|step| step.0 < longest);
        let wage_per_h = steps().filter(|step| step.0 == 0.0).fold(0.0, |rate, step| rate + step.1).max(0.0);
        let first = steps().map(|step| step.0).filter(|&after| after > 0.0).reduce(f64::min);
        let rise = |first: f64| {
            steps().filter(|it| it.0 > 0.0).map(|it| it.1 * (longest - it.0) / (longest - first)).sum::<f64>()
        };
        let overtime_per_h = first.map(|first| (((wage_per_h + rise(first)) * 1e4).round() / 1e4).max(0.0));
        // Overtime by the clock keeps its premium, though no step is left.
        let by_clock = driver.overtime_from.and(driver.overtime_per_h).map(|rate| (wage_per_h + rate - wage).max(0.0));
        let by_clock = by_clock.filter(|_| by_week != Some(0.0));
        Some(Pay { wage_per_h, overtime_after_min: first, overtime_per_h: overtime_per_h.or(by_clock) })
    }
}
