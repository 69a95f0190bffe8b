//! How long passengers are aboard, against the direct way and their limit.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::shifts::Worked;
use super::{minutes, rounded};
use crate::day::When;
use crate::problem::{Problem, RideIx, Seconds, Time};
use crate::schedule::{Timeline, What};

/// A ride that takes this many minutes more than the direct way is long.
pub const LONG_MIN: i32 = 5;
/// As many long rides as a printed page names.
const WORST: usize = 15;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Aboard {
    pub ride: String,
    pub driver: String,
    pub pickup: When,
    pub aboard_min: f64,
    pub direct_min: f64,
    pub limit_min: Option<f64>,
}

/// Over the rides that drivers have.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct TimeAboard {
    pub aboard_min: f64,
    pub direct_min: f64,
    /// The furthest over its direct time first.
    pub rides: Vec<Aboard>,
}

impl Aboard {
    pub fn extra_min(&self) -> f64 {
        self.aboard_min - self.direct_min
    }
}

/// Each ride that a shift carries from first stop to last, with the start of its pickup and its seconds aboard.
pub fn carried(problem: &Problem, timeline: &Timeline) -> Vec<(RideIx, Time, Seconds)> {
    let (mut pickups, mut rides) = (FxHashMap::default(), Vec::new());
    for visit in timeline.tours.iter().flat_map(|tour| &tour.visits) {
        let What::Stop(stop) = visit.what else { continue };
        let ride = problem[stop].ride;
        if stop == problem[ride].first {
            pickups.insert(ride, visit);
        } else if stop == problem[ride].last {
            rides.extend(
                pickups.remove(&ride).map(|first| (ride, first.start, visit.start.saturating_since(first.end))),
            );
        }
    }
    rides
}

/// The longest that a ride may be aboard, by its own limit or the day's.
pub fn limit(problem: &Problem, ride: RideIx) -> Option<Seconds> {
    Some(problem[ride].max_ride).filter(|&limit| limit < Seconds::ENDLESS)
}

impl TimeAboard {
    pub(super) fn of(problem: &Problem, worked: &[Worked]) -> Self {
        let mut rides = Vec::new();
        for shift in worked {
            rides.extend(carried(problem, &shift.timeline).into_iter().map(|(ride, pickup, aboard)| Aboard {
                ride: problem.ride_id(ride).into(),
                driver: problem.driver_id(shift.driver).into(),
                pickup: problem.clock.when(pickup),
                aboard_min: minutes(aboard),
                direct_min: minutes(direct(problem, ride, aboard)),
                limit_min: limit(problem, ride).map(minutes),
            }));
        }
        rides.sort_by(|a, b| b.extra_min().total_cmp(&a.extra_min()));
        let sum = |of: fn(&Aboard) -> f64| rounded(rides.iter().map(of).sum());
        Self { aboard_min: sum(|it| it.aboard_min), direct_min: sum(|it| it.direct_min), rides }
    }

    pub fn long_rides(&self) -> &[Aboard] {
        &self.rides[..self.rides.partition_point(|ride| ride.extra_min() >= LONG_MIN.into())]
    }

    pub fn worst_rides(&self) -> &[Aboard] {
        let long = self.long_rides();
        &long[..long.len().min(WORST)]
    }

    /// "24 min a ride, 18 min direct". None if no driver carries anyone.
    pub fn average(&self) -> Option<String> {
        let [aboard, direct] = [self.aboard_min, self.direct_min].map(|sum| sum / self.rides.len() as f64);
        (!self.rides.is_empty()).then(|| format!("{aboard:.0} min a ride, {direct:.0} min direct"))
    }
}

/// No way is more direct than the one that was driven, which may have met lighter traffic than was reckoned with.
pub fn direct(problem: &Problem, ride: RideIx, aboard: Seconds) -> Seconds {
    problem[ride].direct.min(aboard)
}
