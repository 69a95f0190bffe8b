//! What it costs to have one car out, at the master's prices: tolls and the cost of time, less the reserves covered.

use smallvec::SmallVec;

use crate::columns::cars::CarRows;
use crate::columns::duals::Prices;
use crate::columns::master::Master;
use crate::problem::{PoolIx, Time};

/// A tour costs its reading when it is back, less that when it leaves.
pub struct Meter<'a> {
    rows: &'a CarRows,
    /// The sum of the pool's car duals before each moment.
    tolls: &'a [f64],
    per_s: f64,
    /// Time is counted from about here, which keeps labels small.
    origin: Time,
    /// When each reserve with a price is counted, and what the car's seats are then worth.
    reserves: SmallVec<[(Time, f64); 2]>,
    /// Otherwise the car is gone for the day.
    returns: bool,
}

impl<'a> Meter<'a> {
    pub fn new(master: &'a Master, prices: &'a Prices, pool: PoolIx, per_s: f64, origin: Time, returns: bool) -> Self {
        let (rows, seats) = (&master.cars, f64::from(master.problem[pool].room.seats));
        let reserves = master.problem.reserves.iter().zip(&prices.duals.reserves).filter(|(_, price)| **price > 0.0);
        let reserves = reserves.map(|(reserve, price)| (reserve.at, price * seats)).collect();
        let tolls = &prices.tolls[rows.row(pool, Time::ALWAYS)..=rows.row(pool, Time::NEVER)];
        Self { rows, tolls, per_s, origin, reserves, returns }
    }

    #[inline(always)]
    fn toll(&self, time: Time) -> f64 {
        self.tolls[self.rows.moment(time).min(self.tolls.len() - 1)] - self.tolls[0]
    }

    #[inline(always)]
    fn rest(&self, time: Time) -> f64 {
        let covered: f64 = self.reserves.iter().filter(|reserve| reserve.0 < time).map(|reserve| reserve.1).sum();
        self.per_s * f64::from(time - self.origin) - covered
    }

    #[inline(always)]
    pub fn leaving(&self, time: Time) -> f64 {
        self.toll(time) + self.rest(time)
    }

    /// No reading up to then is higher.
    #[inline(always)]
    pub fn highest(&self, time: Time) -> f64 {
        self.toll(time) + self.per_s * f64::from(time - self.origin)
    }

    #[inline(always)]
    pub fn back(&self, time: Time) -> f64 {
        self.toll(if self.returns { time } else { Time::NEVER }) + self.rest(time)
    }
}
