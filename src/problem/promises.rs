//! The cost of change: what it costs to depart from a plan that people have been given. Nobody is paid it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::rides::DEFAULT_BUMP_COST;
use super::{Placement, Problem, RideIx, Seconds, Time};

/// A driver on a live day is told of a ride, or of a shift, this long before it. From then on a change costs more and more.
pub const NOTICE: Seconds = Seconds::hours(2);
/// A change at the last moment costs this many times one that is far off.
const AT_THE_LAST: f64 = 2.0;

#[derive(Clone, Debug, Default)]
pub struct Promises {
    /// By the ride's id: the driver or contractor who has been told of it, and the cost of giving it to another.
    pub rides: FxHashMap<String, (String, f64)>,
    /// By the driver's id.
    pub hours: FxHashMap<String, PromisedHours>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Promise {
    pub to: Placement,
    pub cost: f64,
}

/// Each second of a shift outside them has a cost. A day off is hours of no length.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PromisedHours {
    pub start: Time,
    pub end: Time,
    pub cost_per_s: f64,
}

impl Promises {
    /// What a change that costs `cost` when it is far off costs with so long to go.
    pub fn cost_with(cost: f64, time_to_go: Seconds) -> f64 {
        let nearness = 1.0 - f64::from(time_to_go.clamp(Seconds::ZERO, NOTICE)) / f64::from(NOTICE);
        cost * (1.0 + (AT_THE_LAST - 1.0) * nearness.powi(3))
    }

    /// An hour outside them costs `cost`.
    pub fn promise_hours(&mut self, driver: &str, (start, end): (Time, Time), cost: f64) {
        self.hours.insert(driver.into(), PromisedHours { start, end, cost_per_s: cost / f64::from(Seconds::HOUR) });
    }
}

impl Problem {
    pub(super) fn compile_promises(&mut self) {
        let Some(promises) = self.promises.clone() else { return };
        for (id, (taker, cost)) in &promises.rides {
            let Some((ride, to)) = self.names.ride(id).zip(self.names.taker(taker)) else { continue };
            self.rides[ride.ix()].promise = Some(Promise { to, cost: *cost });
            if let Placement::Driver(driver) = to {
                self.drivers[driver.ix()].promised = Some(to);
            }
        }
        for (id, hours) in &promises.hours {
            self.names.driver(id).into_iter().for_each(|driver| self.drivers[driver.ix()].promised_hours = *hours);
        }
    }

    /// The same day, with these promises.
    pub fn keeping(&self, promises: Arc<Promises>) -> Self {
        Self::with(self.day.clone(), self.outset.clone(), Some(promises))
    }

    /// For a search only, since its costs are nobody's: a ride of a higher rank is worth more than any saving, and than
    /// any ride of a lower one. Rank 0 is worth what the day says. A roster has to be recounted for it.
    pub fn insisting(&self, rank: impl Fn(RideIx) -> u8) -> Self {
        let step = 2.0 * self.rides.iter().map(|ride| ride.bump_cost).fold(DEFAULT_BUMP_COST, f64::max);
        let mut problem = self.clone();
        self.booked_rides().for_each(|ride| problem.rides[ride.ix()].bump_cost += step * f64::from(rank(ride)));
        problem
    }
}
