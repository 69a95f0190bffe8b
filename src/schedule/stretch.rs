//! The fast path for pricing: a tour of private rides costs the sum of its stretches, its time out, and its pay.

use super::exact::best_breaks;
use super::fit::work_fit;
use super::pay::Hours;
use super::shift::{Timing, stops_of};
use super::timing::Attempt;
use super::walk::lateness;
use super::{Precision, Step, Violation};
use crate::problem::{DriverData, PlaceIx, Pool, Problem, RideIx, Seconds, StopData, Time};

/// Some driving, and the stops at its end.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stretch {
    pub km: f64,
    pub drive: Seconds,
    pub service: Seconds,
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
        (arrive.max(stop.opens) <= stop.closes)
            .then(|| (Self { km: leg.km, drive, service: Seconds::ZERO, lateness: lateness(stop, arrive) }, arrive))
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
        (drive < Seconds::ENDLESS).then(|| (Self { km: leg.km, drive, ..Self::default() }, free + drive))
    }
}

/// Times tours that leave at `leaves`, whatever the other shifts do. The shift is from `start`, and its last tour stays
/// out until `held`. Only the breaks are left to choose.
pub fn time_at(
    problem: &Problem,
    driver: &DriverData,
    work: &[Step],
    (start, held): (Time, Option<Time>),
    leaves: impl Iterator<Item = Time>,
    precision: Precision,
) -> Result<Timing, Violation> {
    let leaves: smallvec::SmallVec<[Time; 2]> = leaves.collect();
    if leaves[0] < start.max(driver.leave_earliest) {
        return Err(Violation::StartsOutsideLimits);
    }
    let fit = work_fit(problem, driver, work)?;
    let attempt =
        Attempt { leaves, standby: held.unwrap_or(Time::ALWAYS), ..Attempt::new(problem, driver, work, fit)? };
    let exact = (precision == Precision::Exact && !driver.breaks.is_empty()).then(|| best_breaks(&attempt, start));
    exact.flatten().map_or_else(|| attempt.drive_from(start), Ok)
}

/// The pay and call-out of the shortest shift from `start` that lasts until `back`, if the driver may work one.
#[inline]
pub fn least_pay(problem: &Problem, driver: &DriverData, start: Time, back: Time) -> Option<f64> {
    let hours = Hours::until(problem, driver, start, back);
    hours.check_end(driver).ok().map(|()| driver.fixed_cost + hours.total_pay(driver))
}

/// No shift of the driver's that holds these two times costs less in pay and call-out. None if they can work none.
pub fn pay_floor(problem: &Problem, driver: &DriverData, leave: Time, back: Time) -> Option<f64> {
    let start = Some(Hours::start_for(problem, driver, leave)).filter(|&start| start >= driver.start_earliest)?;
    let (pay, shortest) = (least_pay(problem, driver, start, back)?, Hours::until(problem, driver, start, back));
    let lowest_rate = driver.wage_per_s.min(driver.overtime_per_s);
    let sooner_may_pay = driver.overtime_from < Time::NEVER && start > driver.start_earliest;
    Some(if sooner_may_pay { driver.fixed_cost + lowest_rate * f64::from(shortest.end - start) } else { pay })
}

/// Among the shifts of drivers with a least paid distance, the share that go further; 1 where there are none. Any mix
/// of the distance and its least is no more than the larger, and this mix is near it.
pub fn paid_km_share<'a>(problem: &Problem, shifts: impl Iterator<Item = (&'a DriverData, &'a [Step])>) -> f64 {
    let (mut all, mut further) = (0.0, 0.0);
    for (driver, work) in shifts.filter(|(driver, work)| driver.has_least_distance() && work.len() > 1) {
        let (mut place, mut km) = (driver.base, 0.0);
        for stop in stops_of(problem, work) {
            (km, place) = (km + problem.leg_to(place, stop).km, stop.place);
        }
        all += 1.0;
        further += f64::from(km + problem.leg_home(place, driver).km >= driver.min_paid_km);
    }
    if all > 0.0 { further / all } else { 1.0 }
}
