//! The fast path for pricers that build a tour forwards: a driver who sets off as soon as they can.

use super::stretch::least_pay;
use super::{Rates, Stretch, open_fit};
use crate::problem::{DriverIx, PlaceIx, PoolIx, Problem, RideIx, Time};

#[derive(Clone, Copy)]
pub struct Eager {
    pub driver: DriverIx,
    pub pool: PoolIx,
    pub rates: Rates,
    pub leave: Time,
}

impl Eager {
    /// One for each car that the driver may take.
    pub fn all(problem: &Problem, driver: DriverIx) -> impl Iterator<Item = Self> {
        let data = &problem[driver];
        let leave = problem.traffic.ceil(data.start_earliest.max(data.leave_earliest));
        let pools = data.pools.iter().filter(|_| data.start_earliest <= data.start_latest);
        pools.map(move |&pool| Self { driver, pool, rates: Rates::new(data, &problem[pool]), leave })
    }

    /// The cost of the match, unless a rule or a lock forbids it.
    pub fn fit(&self, problem: &Problem, ride: RideIx) -> Option<f64> {
        open_fit(problem, ride, self.driver, self.pool)
    }

    /// Pay, call-out and time out of a tour that is back at `back`. It never falls as `back` rises.
    #[inline]
    pub fn pay(&self, problem: &Problem, back: Time) -> Option<f64> {
        let driver = &problem[self.driver];
        let pay = least_pay(problem, driver, driver.start_earliest, back)?;
        Some(pay + self.rates.per_out_s * f64::from(back - self.leave))
    }

    /// What it costs to end the tour from here.
    #[inline]
    pub fn close(&self, problem: &Problem, from: PlaceIx, free: Time) -> Option<f64> {
        let (way, back) = Stretch::home(problem, &problem[self.driver], from, free)?;
        Some(self.rates.of(&way) + self.pay(problem, back)?)
    }
}
