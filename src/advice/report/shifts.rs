//! What each shift adds to a report: its hours and distance, late rides, idle gaps and tight connections.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{ids, minutes, rounded};
use crate::day::{PlanShift, Usual, When};
use crate::problem::{CarIx, DriverIx, Problem, RideIx, Seconds, Time};
use crate::schedule::{Timeline, Visit, What};

/// A wait of this many minutes or more is an idle gap.
pub const IDLE_MIN: i32 = 30;
/// A connection with fewer minutes to spare is tight.
pub const TIGHT_MIN: i32 = 5;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Workload {
    pub driver: String,
    pub start: When,
    pub end: When,
    pub shift_min: f64,
    pub busy_min: f64,
    pub driving_min: f64,
    pub max_drive_min: Option<f64>,
    pub overtime_min: f64,
    pub distance_km: f64,
    pub cost: f64,
    pub rides: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Late {
    pub ride: String,
    pub driver: String,
    pub late_min: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct IdleGap {
    pub driver: String,
    pub from: When,
    pub to: When,
    pub idle_min: f64,
    pub last_ride: Option<String>,
    pub next_ride: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Connection {
    pub driver: String,
    pub last_ride: String,
    pub next_ride: String,
    pub arrive: When,
    pub spare_min: f64,
}

/// A long shift with no break.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Unbroken {
    pub driver: String,
    pub start: When,
    pub end: When,
    pub shift_min: f64,
    pub longest_wait_min: f64,
}

pub(super) struct Worked {
    pub driver: DriverIx,
    pub timeline: Timeline,
    /// One for each tour.
    pub cars: Vec<CarIx>,
    pub rides: Vec<RideIx>,
    pub km: f64,
    pub empty_km: f64,
    /// The rides that an empty drive leads to, or home from.
    pub empty_for: Vec<RideIx>,
    /// Seconds of driving, at stops, or waiting with somebody on board.
    pub busy: Seconds,
    /// The rest of the shift but for its breaks, in order.
    waits: Vec<(Time, Time)>,
}

fn ride_of(problem: &Problem, visit: &Visit) -> Option<RideIx> {
    match visit.what {
        What::Stop(stop) => Some(problem[stop].ride),
        What::Break(_) | What::Wasted => None,
    }
}

/// Seconds of moving, loaded or empty, by the shift's own times.
pub fn at_the_wheel(timeline: &Timeline) -> Seconds {
    let legs = timeline.tours.iter().flat_map(|tour| {
        let way_home = (tour.visits.last().map_or(tour.leave, |last| last.end), tour.home_at);
        tour.visits.iter().map(|visit| (visit.depart, visit.arrive)).chain([way_home])
    });
    legs.map(|(from, to)| to.saturating_since(from).max(Seconds::ZERO)).fold(Seconds::ZERO, Seconds::saturating_add)
}

impl Worked {
    /// None if the day lacks its driver or a car of it.
    pub fn of(problem: &Problem, shift: &PlanShift) -> Option<Self> {
        let driver = problem.names.driver(&shift.driver)?;
        let cars = shift.tours.iter().map(|tour| problem.names.car(&tour.car)).collect::<Option<_>>()?;
        let timeline = Timeline::as_written(problem, driver, shift);
        let (mut km, mut empty_km, mut empty_for) = (0.0, 0.0, Vec::new());
        let (mut waits, mut free_from, mut busy) = (Vec::new(), timeline.start, Seconds::ZERO);
        let mut occupy = |from: Time, to: Time, is_work: bool| {
            waits.extend((free_from < from).then_some((free_from, from)));
            busy = busy.saturating_add(if is_work { to - from } else { Seconds::ZERO });
            free_from = to;
        };
        for tour in &timeline.tours {
            for visit in &tour.visits {
                let (ride, loaded) = (ride_of(problem, visit), visit.rides_aboard > 0);
                km += visit.km;
                if !loaded && visit.km > 0.0 {
                    empty_km += visit.km;
                    empty_for.extend(ride);
                }
                let driven_until = if loaded { visit.start } else { visit.arrive };
                if visit.depart < driven_until {
                    occupy(visit.depart, driven_until, true);
                }
                occupy(visit.start, visit.end, ride.is_some());
            }
            if let Some(last) = tour.visits.last() {
                occupy(last.end, tour.home_at, true);
                empty_for.extend(ride_of(problem, last).filter(|_| tour.home_km > 0.0));
            }
            km += tour.home_km;
            empty_km += tour.home_km;
        }
        occupy(timeline.end, timeline.end, false);
        empty_for.sort_unstable();
        empty_for.dedup();
        let visits = timeline.tours.iter().flat_map(|tour| &tour.visits);
        let picks_up =
            |visit: &Visit| ride_of(problem, visit).filter(|&ride| visit.what == What::Stop(problem[ride].first));
        let rides = visits.filter_map(picks_up).collect();
        Some(Self { driver, timeline, cars, rides, km, empty_km, empty_for, busy, waits })
    }

    pub fn length(&self) -> Seconds {
        self.timeline.end - self.timeline.start
    }

    pub fn overtime(&self) -> Seconds {
        self.timeline.end - self.timeline.overtime_from
    }

    /// The visits that are not breaks, in order.
    pub fn stops<'a>(&'a self, problem: &'a Problem) -> impl Iterator<Item = (RideIx, &'a Visit)> {
        let visits = self.timeline.tours.iter().flat_map(|tour| &tour.visits);
        visits.filter_map(|visit| Some((ride_of(problem, visit)?, visit)))
    }

    pub fn workload(&self, problem: &Problem) -> Workload {
        Workload {
            driver: problem.driver_id(self.driver).into(),
            start: problem.clock.when(self.timeline.start),
            end: problem.clock.when(self.timeline.end),
            shift_min: minutes(self.length()),
            busy_min: minutes(self.busy),
            driving_min: minutes(at_the_wheel(&self.timeline)),
            max_drive_min: problem.day.drivers[self.driver.ix()].max_drive_min,
            overtime_min: minutes(self.overtime()),
            distance_km: rounded(self.km),
            cost: rounded(self.timeline.lines.without_weights()),
            rides: ids(problem, self.rides.iter().copied()),
        }
    }

    pub fn unbroken(&self, problem: &Problem) -> Option<Unbroken> {
        let stated = problem.day.usual.as_ref().map(|usual| usual.break_after_min).filter(|&after| after > 0.0);
        let is_long = minutes(self.length()) > stated.unwrap_or(Usual::sensible().break_after_min);
        let mut visits = self.timeline.tours.iter().flat_map(|tour| &tour.visits);
        (is_long && !visits.any(|visit| matches!(visit.what, What::Break(_)))).then(|| Unbroken {
            driver: problem.driver_id(self.driver).into(),
            start: problem.clock.when(self.timeline.start),
            end: problem.clock.when(self.timeline.end),
            shift_min: minutes(self.length()),
            longest_wait_min: minutes(self.waits.iter().map(|&(from, to)| to - from).max().unwrap_or_default()),
        })
    }

    /// A ride is as late as its latest stop.
    pub fn late(&self, problem: &Problem) -> impl Iterator<Item = Late> {
        let mut worst = BTreeMap::new();
        for (ride, visit) in self.stops(problem).filter(|(_, visit)| visit.late > Seconds::ZERO) {
            worst.entry(ride).and_modify(|late: &mut Seconds| *late = visit.late.max(*late)).or_insert(visit.late);
        }
        worst.into_iter().map(|(ride, late)| Late {
            ride: problem.ride_id(ride).into(),
            driver: problem.driver_id(self.driver).into(),
            late_min: minutes(late),
        })
    }

    pub fn idle_gaps(&self, problem: &Problem) -> impl Iterator<Item = IdleGap> {
        let id = |(ride, _): (RideIx, &Visit)| problem.ride_id(ride).to_owned();
        self.waits.iter().filter(|&&(from, to)| to - from >= Seconds::minutes(IDLE_MIN)).map(move |&(from, to)| {
            IdleGap {
                driver: problem.driver_id(self.driver).into(),
                from: problem.clock.when(from),
                to: problem.clock.when(to),
                idle_min: minutes(to - from),
                last_ride: self.stops(problem).take_while(|(_, visit)| visit.end <= from).last().map(id),
                next_ride: self.stops(problem).find(|(_, visit)| visit.start >= to).map(id),
            }
        })
    }

    /// Pickups straight after another ride's stop that are on time, but only just.
    pub fn tight_connections(&self, problem: &Problem) -> impl Iterator<Item = Connection> {
        self.timeline.tours.iter().flat_map(|tour| tour.visits.windows(2)).filter_map(|pair| {
            let (last, What::Stop(stop)) = (ride_of(problem, &pair[0])?, pair[1].what) else { return None };
            let (stop, arrive) = (&problem[stop], pair[1].arrive);
            let spare = stop.due.min(stop.latest) - arrive;
            (stop.index == 0 && (Seconds::ZERO..Seconds::minutes(TIGHT_MIN)).contains(&spare)).then(|| Connection {
                driver: problem.driver_id(self.driver).into(),
                last_ride: problem.ride_id(last).into(),
                next_ride: problem.ride_id(stop.ride).into(),
                arrive: problem.clock.when(arrive),
                spare_min: minutes(spare),
            })
        })
    }
}
