//! A fleet to start with, for a day that has only rides.

use std::collections::BTreeSet;

use jiff::SignedDuration;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Role;
use super::crew::Words;
use super::merge::admit;
use super::places::{centre, km_between, point};
use crate::day::edit::Calendar;
use crate::day::{Car, Day, Driver, Ride, Usual, When, limits, spaces};
use crate::travel::{PlaceIx, Roads};

const SHIFT_MIN: f64 = 600.0;
/// Without a least shift and a cost for turning out, a first plan spends its drivers on a ride or two each.
const CALL_OUT: f64 = 40.0;
const LEAST_SEATS: u32 = 4;
/// How long before the first pickup a driver may start.
const LEAD: SignedDuration = SignedDuration::from_hours(4);
/// One spare driver for this many.
const SPARE_EVERY: usize = 10;

/// The fleet's own base, or a place called so, or else the pickup nearest to the middle of them all.
fn base(day: &Day) -> Option<&str> {
    let own = day.cars.first().map(|car| &car.base).or(day.drivers.first().map(|driver| &driver.base));
    let named = || day.places.iter().find(|it| ["garage", "depot", "base"].contains(&&*it.label().to_lowercase()));
    let middle = || {
        let pickups: FxHashSet<_> = day.rides.iter().filter_map(|ride| Some(&ride.stops.first()?.place)).collect();
        let pickups: Vec<_> = day.places.iter().filter(|place| pickups.contains(&place.id)).collect();
        let middle = centre(&pickups.iter().filter_map(|place| point(place)).collect::<Vec<_>>());
        let away = |place| point(place).zip(middle).map_or(f64::MAX, |(at, middle)| km_between(at, middle));
        pickups.into_iter().min_by(|a, b| away(a).total_cmp(&away(b)))
    };
    own.or_else(|| Some(&named().or_else(middle)?.id)).map(String::as_str)
}

/// How many drivers serve nearly all the rides: as many as it takes to give each ride, in order of time, to the
/// nearest driver who is free for it, and some to spare.
pub fn fleet_size(day: &Day) -> usize {
    struct Busy {
        since: f64,
        until: f64,
        at: PlaceIx,
    }
    let (roads, zone) = (Roads::new(day), day.zone());
    let index: FxHashMap<_, _> = day.places.iter().enumerate().map(|(at, it)| (&*it.id, PlaceIx::new(at))).collect();
    let Some(&base) = base(day).and_then(|base| index.get(base)) else { return 0 };
    let minutes = |from, to| (roads.leg(from, to).free_flow_s / 60.0).ceil();
    let job = |ride: &Ride| {
        let (start, from) = (ride.first_time()?.unix(&zone) as f64 / 60.0, *index.get(&*ride.stops.first()?.place)?);
        let mut busy = Busy { since: start, until: start, at: from };
        for stop in &ride.stops {
            let next = *index.get(&*stop.place)?;
            busy.until += stop.leg_min.unwrap_or_else(|| minutes(busy.at, next)) + stop.dwell_min;
            busy.at = next;
        }
        if ride.pickup_time().is_none() {
            // Its time is that of the arrival.
            (busy.since, busy.until) = (start - (busy.until - start), start);
        }
        Some((from, busy))
    };
    let mut jobs: Vec<_> = day.rides.iter().filter_map(job).collect();
    jobs.sort_by(|a, b| a.1.since.total_cmp(&b.1.since));
    let (mut drivers, mut count) = (Vec::<Busy>::new(), 0_usize);
    for (from, job) in jobs {
        drivers.retain(|driver| job.since - driver.since < SHIFT_MIN);
        let home = job.until + minutes(job.at, base);
        let free = drivers.iter_mut().filter(|driver| driver.until <= job.since && home - driver.since <= SHIFT_MIN);
        let near =
            free.map(|driver| (minutes(driver.at, from), driver)).filter(|(way, it)| it.until + way <= job.since);
        match near.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, driver)) => (driver.until, driver.at) = (job.until, job.at),
            None => {
                drivers.push(Busy { since: job.since - minutes(base, from), ..job });
                count += 1;
            }
        }
    }
    (count + count.div_ceil(SPARE_EVERY)).clamp(1, limits::DRIVERS)
}

/// Brings the day up to this many drivers and cars, each fit for any of its rides.
pub fn with_fleet(mut day: Day, drivers: usize) -> Day {
    let Some(base) = base(&day).map(str::to_owned) else { return day };
    let calendar = Calendar::of(&day);
    let first = day.rides.iter().filter_map(Ride::first_time).map(|time| calendar.local(time)).min();
    let first = first.map_or(calendar.at_hour(0).local, |first| first.date().at(first.hour(), 0, 0, 0));
    let start = When { local: first.saturating_sub(LEAD), offset: None };
    let rides: Vec<_> = day.rides.iter().chain(day.attention.iter().flat_map(|row| &row.ride)).collect();
    let skills: BTreeSet<_> = rides.iter().flat_map(|ride| ride.needs.iter().cloned()).collect();
    let driver = Driver {
        base: base.clone(),
        start_earliest: start,
        max_shift_min: Some(SHIFT_MIN),
        fixed_cost: CALL_OUT,
        skills: skills.into_iter().collect(),
        ..Driver::default()
    };
    let car = Car {
        base,
        seats: rides.iter().map(|ride| ride.load()).fold(LEAST_SEATS, u32::max),
        spaces: spaces::most_taken(rides.iter().copied()),
        category: rides.iter().map(|ride| ride.category).max().unwrap_or(0),
        ..Car::default()
    };
    let usual = day.usual.clone().unwrap_or(Usual { break_min: 0.0, ..Usual::sensible() });
    let (driver, car) = (usual.driver(driver, &calendar), usual.car(car));
    let ids = day.drivers.iter().map(|it| &it.id).chain(day.contractors.iter().map(|it| &it.id));
    let taken: FxHashSet<_> = ids.chain(day.cars.iter().map(|car| &car.id)).cloned().collect();
    let free = |prefix: char, have: usize| {
        let ids = (1..).map(move |number| format!("{prefix}{number}")).filter(|id| !taken.contains(id));
        ids.take(drivers.min(limits::DRIVERS).saturating_sub(have))
    };
    day.drivers.extend(free('D', day.drivers.len()).map(|id| Driver { id, ..driver.clone() }));
    day.cars.extend(free('C', day.cars.len()).map(|id| Car { id, ..car.clone() }));
    // A row may have waited for a driver with one of the new ids.
    let words = Words::of(&day);
    let admitted = admit(&mut day, |lack| words.taker(&lack.name).filter(|_| lack.field == Role::Driver.key()));
    if let Some(plan) = &mut day.plan {
        plan.bumped.extend(admitted);
        plan.lower_bound = None;
    }
    day
}
