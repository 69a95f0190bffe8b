//! The fast path for pricing: a tour of private rides costs the sum of its stretches, its time out, and its pay.

use super::fit::work_fit;
use super::pay::Hours;
use super::shift::Timing;
use super::timing::Attempt;
use super::walk::lateness;
use super::{Step, Violation};
use crate::problem::{DriverData, NEVER, PlaceIx, Pool, Problem, RideIx, StopData, Time};

/// Some driving, and the stops at its end.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stretch {
    pub km: f64,
    pub drive: Time,
    pub service: Time,
    pub lateness: f64,
}

/// What stretches cost with one driver and car. Waiting is what is left of the time out, so its rate is charged on all
/// of that time and taken off the other two.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rates {
    pub per_km: f64,
    pub per_drive_s: f64,
    pub per_service_s: f64,
    pub per_out_s: f64,
}

impl Rates {
    pub fn new(driver: &DriverData, car: &Pool) -> Self {
        Self {
            per_km: car.cost_per_km + driver.pay_per_km,
            per_drive_s: driver.drive_cost_per_s - driver.wait_cost_per_s,
            per_service_s: driver.service_cost_per_s - driver.wait_cost_per_s,
            per_out_s: driver.wait_cost_per_s,
        }
    }

    #[inline]
    pub fn of(&self, stretch: &Stretch) -> f64 {
        self.per_km * stretch.km
            + self.per_drive_s * f64::from(stretch.drive)
            + self.per_service_s * f64::from(stretch.service)
            + stretch.lateness
    }
}

impl Stretch {
    /// The way to a stop for a driver who is free at `free`, and the arrival, if that is in time.
    #[inline]
    pub fn to(problem: &Problem, from: PlaceIx, free: Time, stop: &StopData) -> Option<(Self, Time)> {
        let (leg, depart) = (problem.leg_to(from, stop), free.max(stop.booked));
        let drive = problem.traffic.duration(&leg, depart);
        let arrive = depart + drive;
        (arrive <= stop.latest)
            .then(|| (Self { km: leg.km, drive, service: 0, lateness: lateness(stop, arrive) }, arrive))
    }

    /// A ride from the start of its first stop, and the end of its last.
    pub fn through(problem: &Problem, ride: RideIx, start: Time) -> Option<(Self, Time)> {
        let first = &problem[problem[ride].first];
        let (mut whole, mut place, mut clock) =
            (Self { service: first.dwell, ..Self::default() }, first.place, start + first.dwell);
        for stop in problem[ride].stops().skip(1).map(|stop| &problem[stop]) {
            let (way, arrive) = Self::to(problem, place, clock, stop)?;
            (whole.km, whole.lateness) = (whole.km + way.km, whole.lateness + way.lateness);
            (whole.drive, whole.service) = (whole.drive + way.drive, whole.service + stop.dwell);
            (place, clock) = (stop.place, arrive.max(stop.earliest) + stop.dwell);
        }
        Some((whole, clock))
    }

    /// The way to the end of a tour, and the arrival.
    pub fn home(problem: &Problem, driver: &DriverData, from: PlaceIx, free: Time) -> Option<(Self, Time)> {
        let leg = problem.leg_home(from, driver);
        let drive = problem.traffic.duration(&leg, free);
        (drive < NEVER).then(|| (Self { km: leg.km, drive, ..Self::default() }, free + drive))
    }
}

/// Times tours that leave at `leaves` in a shift from `start`, whatever the other shifts do.
pub fn time_at(
    problem: &Problem,
    driver: &DriverData,
    work: &[Step],
    start: Time,
    leaves: impl Iterator<Item = Time>,
) -> Result<Timing, Violation> {
    let leaves: smallvec::SmallVec<[Time; 2]> = leaves.collect();
    if leaves[0] < start.max(driver.leave_earliest) {
        return Err(Violation::StartsOutsideLimits);
    }
    let fit = work_fit(problem, driver, work)?;
    Attempt { problem, driver, work, fit, leaves, hold: -NEVER }.drive_from(start)
}

/// The pay and call-out of the shortest shift from `start` that lasts until `back`, if the driver may work one.
#[inline]
pub fn least_pay(problem: &Problem, driver: &DriverData, start: Time, back: Time) -> Option<f64> {
    let hours = Hours::until(problem, driver, start, back);
    hours.check_end(driver).ok().map(|()| driver.fixed_cost + hours.total_pay(driver))
}

/// No shift of the driver's costs less in pay and call-out.
pub fn pay_floor(problem: &Problem, driver: &DriverData) -> f64 {
    let shortest = Hours::until(problem, driver, driver.start_latest, driver.start_latest);
    let length = (driver.end_earliest - driver.start_latest).max(driver.min_shift);
    let one_start = driver.start_earliest == driver.start_latest;
    driver.fixed_cost
        + if one_start {
            shortest.total_pay(driver)
        } else {
            driver.wage_per_s.min(driver.overtime_per_s) * f64::from(length)
        }
}
