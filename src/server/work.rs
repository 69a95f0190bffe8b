//! One driver's or contractor's work on one day, as their page shows it. Nothing of anybody else's is in it.

use std::collections::{HashMap, HashSet};

use jiff::civil::Date;
use serde::Serialize;

use super::hub::Reading;
use crate::day::edit::Calendar;
use crate::day::{Acceptance, Day, Happening, PlanShift, PlanVisit, Replies, Ride, When, spaces};
use crate::journal::{Change, PHONE};

/// A job that nobody has reported on is past this long after it was to end.
const PAST_AFTER_MIN: f64 = 30.0;
/// Positions are taken from so long before a shift.
const BEFORE_SHIFT_MIN: f64 = 15.0;

#[derive(Serialize)]
pub struct Work {
    date: Date,
    label: String,
    /// Until a day is approved, its plan is only a draft and is not shown.
    is_ready: bool,
    is_live: bool,
    pub is_on_shift: bool,
    shift: Option<Shift>,
    pub items: Vec<Item>,
    /// The ids of the rides that were theirs, and are not any more.
    gone: Vec<String>,
}

#[derive(Serialize)]
struct Shift {
    hours: String,
    cars: Vec<String>,
    start: When,
    is_seen: bool,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Item {
    Job(Box<Job>),
    Break { time: String, minutes: f64, is_past: bool },
}

#[derive(Serialize)]
pub struct Job {
    id: String,
    digest: String,
    acceptance: Acceptance,
    progress: Progress,
    pub is_past: bool,
    stops: Vec<Call>,
    passenger: String,
    phone: String,
    flight: String,
    notes: String,
    /// Seats, spaces and needs, each in words.
    needs: Vec<String>,
}

#[derive(Serialize)]
struct Call {
    time: String,
    /// Where that is not the booked time.
    expected: Option<String>,
    place: String,
    at: Option<[f64; 2]>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Progress {
    #[default]
    Waiting,
    OnMyWay,
    Arrived,
    PickedUp,
    DroppedOff,
}

impl Reading {
    /// What has been reported of each ride, and not taken back. The clock's own guess does not count.
    pub fn progress(&self) -> HashMap<&str, Progress> {
        let done = || self.entries.iter().filter(|entry| entry.is_done());
        let undone = done()
            .filter_map(|it| if let Change::Undo { revision } = it.operation.change { Some(revision) } else { None });
        let undone: HashSet<u64> = undone.collect();
        let steps = done().filter(|entry| !undone.contains(&entry.revision)).filter_map(|entry| {
            let Change::Report { event } = &entry.operation.change else { return None };
            let (ride, progress) = match event {
                Happening::Dispatch { ride_id } if entry.operation.client.starts_with(PHONE) => {
                    (ride_id, Progress::OnMyWay)
                }
                Happening::Arrive { ride_id } => (ride_id, Progress::Arrived),
                Happening::Pickup { ride_id } => (ride_id, Progress::PickedUp),
                Happening::Dropoff { ride_id } => (ride_id, Progress::DroppedOff),
                Happening::TakeBack { ride_id } | Happening::Restore { ride_id } => (ride_id, Progress::Waiting),
                _ => return None,
            };
            Some((ride.as_str(), progress))
        });
        steps.collect()
    }
}

pub fn shift_of<'a>(day: &'a Day, driver: &str) -> Option<&'a PlanShift> {
    day.plan.as_ref()?.shifts.iter().find(|shift| shift.driver == driver)
}

pub fn visits(shift: &PlanShift) -> impl Iterator<Item = &PlanVisit> {
    shift.tours.iter().flat_map(|tour| &tour.visits)
}

pub fn is_on_shift(day: &Day, driver: &str, at: When) -> bool {
    let (calendar, is_running) =
        (Calendar::on(at.local.date(), day), day.live.as_ref().is_some_and(|live| !live.ended));
    let is_within = |shift: &PlanShift| {
        calendar.minutes(at, shift.start) <= BEFORE_SHIFT_MIN && calendar.minutes(at, shift.end) >= 0.0
    };
    is_running && shift_of(day, driver).is_some_and(is_within)
}

pub fn clock(calendar: &Calendar, time: When) -> String {
    calendar.local(time).strftime("%H:%M").to_string()
}

impl Work {
    pub fn of(reading: &Reading, taker: &str, now: When) -> Self {
        let (day, date, calendar) = (&*reading.day, reading.date, Calendar::on(reading.date, &reading.day));
        let (is_ready, is_live) =
            (day.is_promised() || day.live.is_some(), day.live.as_ref().is_some_and(|live| !live.ended));
        let label = date.strftime("%A %-d %B").to_string();
        let mut work = Self {
            date,
            label,
            is_ready,
            is_live,
            is_on_shift: is_on_shift(day, taker, now),
            shift: None,
            items: Vec::new(),
            gone: Vec::new(),
        };
        if !is_ready {
            return work;
        }
        let (none, shift, progress) = (Replies::default(), shift_of(day, taker), reading.progress());
        let (replies, has_ended) =
            (day.replies_of(taker).unwrap_or(&none), day.live.as_ref().is_some_and(|live| live.ended));
        let job = |ride: &Ride| {
            let planned = |nth: usize| {
                shift.and_then(|it| visits(it).find(|it| it.ride.as_ref() == Some(&ride.id) && it.stop == Some(nth)))
            };
            let call = |(nth, stop): (usize, &crate::day::Stop)| {
                let place = day.places.iter().find(|place| place.id == stop.place);
                let booked = if nth == 0 {
                    ride.pickup_time()
                } else {
                    ride.appointment().filter(|_| nth + 1 == ride.stops.len())
                };
                let [booked, expected] =
                    [booked, planned(nth).map(|visit| visit.start)].map(|it| it.map(|time| clock(&calendar, time)));
                Call {
                    expected: expected.clone().filter(|it| booked.as_ref().is_some_and(|booked| booked != it)),
                    time: booked.or(expected).unwrap_or_default(),
                    place: stop.called(place.map_or("", |place| place.label())),
                    at: place.and_then(crate::travel::position),
                }
            };
            let (progress, end) =
                (progress.get(&*ride.id).copied().unwrap_or_default(), planned(ride.stops.len() - 1).map(|it| it.end));
            let is_long_past = end.or(ride.first_time()).is_some_and(|end| calendar.minutes(end, now) > PAST_AFTER_MIN);
            let seats = (ride.load() != 1).then(|| crate::wording::counted(ride.load() as usize, "seat"));
            let needs = seats
                .into_iter()
                .chain([spaces::in_words(&ride.takes)])
                .chain(ride.needs.clone())
                .chain(ride.vip.then(|| "VIP".into()));
            let Ride { id, passenger, phone, flight, notes, .. } = ride.clone();
            Item::Job(Box::new(Job {
                digest: ride.as_shown().digest,
                acceptance: replies.acceptance(ride),
                is_past: has_ended || progress == Progress::DroppedOff || is_long_past,
                stops: ride.stops.iter().enumerate().map(call).collect(),
                needs: needs.filter(|need| !need.is_empty()).collect(),
                id,
                progress,
                passenger,
                phone,
                flight,
                notes,
            }))
        };
        let mut rides: Vec<&Ride> = day.rides_of(taker).collect();
        work.items = match shift {
            Some(shift) => {
                let item = |visit: &PlanVisit| match (&visit.ride, visit.stop, visit.rest) {
                    (Some(id), Some(0), _) => rides.iter().find(|ride| ride.id == *id).map(|ride| job(ride)),
                    (_, _, Some(_)) => Some(Item::Break {
                        time: clock(&calendar, visit.start),
                        minutes: calendar.minutes(visit.start, visit.end),
                        is_past: calendar.minutes(visit.end, now) > 0.0,
                    }),
                    _ => None,
                };
                visits(shift).filter_map(item).collect()
            }
            None => {
                rides.sort_by_key(|ride| ride.first_time().map(|time| calendar.local(time)));
                rides.iter().map(|ride| job(ride)).collect()
            }
        };
        let car = |id: &String| {
            day.cars
                .iter()
                .find(|car| car.id == *id)
                .map_or(id.clone(), |car| format!("{id} {}", car.name).trim().into())
        };
        work.shift = shift.map(|shift| Shift {
            hours: format!("{}–{}", clock(&calendar, shift.start), clock(&calendar, shift.end)),
            cars: shift.tours.iter().map(|tour| car(&tour.car)).collect(),
            start: shift.start,
            is_seen: replies.start.is_some_and(|seen| calendar.minutes(seen, shift.start) == 0.0)
                || calendar.minutes(shift.start, now) > 0.0,
        });
        work.gone = day.rides_taken_from(taker).into_iter().cloned().collect();
        work
    }
}
