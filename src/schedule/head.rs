//! The fast path for methods that grow a tour ride by ride: where a driver is, and what the next ride adds.

use super::stretch::least_pay;
use super::{Hours, Rates, Stretch, ride_fit};
use crate::problem::{DriverIx, PlaceIx, Placement, PoolIx, Problem, RideIx, Seconds, Time};

/// A driver after the rides so far, each carried alone. Breaks and the limits on cars are left out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Head {
    pub driver: DriverIx,
    pub free: Time,
    place: PlaceIx,
    /// None before the first ride.
    outing: Option<Outing>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Outing {
    pool: PoolIx,
    start: Time,
    leave: Time,
    /// The time at the wheel, without the way home.
    driving: Seconds,
    /// What it costs to end the shift now, with all its pay.
    closing: f64,
}

impl Head {
    pub fn at_base(problem: &Problem, driver: DriverIx) -> Self {
        let data = &problem[driver];
        let free = problem.traffic.ceil(data.start_earliest.max(data.leave_earliest));
        Self { driver, free, place: data.base, outing: None }
    }

    /// In the plainest car that suits the first ride, and just in time for it where a later start can pay.
    fn set_off(&self, problem: &Problem, ride: RideIx) -> Option<Outing> {
        let (driver, stop) = (&problem[self.driver], &problem[problem[ride].first]);
        let pool = *driver.pools.iter().find(|&&pool| ride_fit(problem, ride, driver, pool).is_ok())?;
        let in_time = || {
            let leg = problem.leg_to(driver.base, stop);
            problem.traffic.floor(problem.traffic.latest_departure(&leg, stop.opens.min(stop.due)))
        };
        let leave = if driver.starts_freely() { in_time().max(self.free) } else { self.free };
        let start = Hours::start_for(problem, driver, leave);
        (start >= driver.start_earliest && !driver.shift_locked).then_some(Outing {
            pool,
            start,
            leave,
            driving: Seconds::ZERO,
            closing: 0.0,
        })
    }

    /// The driver after one more ride, and what that adds to the cost of the shift.
    #[inline]
    pub fn take(&self, problem: &Problem, ride: RideIx) -> Option<(Self, f64)> {
        let (driver, data) = (&problem[self.driver], &problem[ride]);
        if !data.may_go_to(Placement::Driver(self.driver)) {
            return None;
        }
        let (outing, stop) = (self.outing.or_else(|| self.set_off(problem, ride))?, &problem[data.first]);
        let (way, arrive) = Stretch::to(problem, self.place, self.free.max(outing.leave), stop)?;
        let fit = ride_fit(problem, ride, driver, outing.pool).ok()?;
        let (whole, free) = Stretch::through(problem, ride, arrive.max(stop.opens))?;
        let (place, car) = (problem[data.last].place, &problem[outing.pool]);
        let ((home, back), rates) = (Stretch::home(problem, driver, place, free)?, Rates::new(driver, car));
        let pay = least_pay(problem, driver, outing.start, back)? + rates.per_out_s * f64::from(back - outing.leave);
        let (driving, aboard) = (outing.driving + way.drive + whole.drive, whole.drive + whole.service - stop.dwell);
        if driving + home.drive > driver.max_drive || aboard - problem[data.last].dwell > data.max_ride {
            return None;
        }
        let closing = rates.of(&home) + pay + car.fixed_cost;
        let cost = fit + rates.of(&way) + rates.of(&whole) + closing - outing.closing;
        Some((Self { driver: self.driver, free, place, outing: Some(Outing { driving, closing, ..outing }) }, cost))
    }
}
