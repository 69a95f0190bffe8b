//! Prices on cars by time of day, with which a search may pass through plans that have too few cars. They are no part
//! of a plan's cost: they stand in for the limit on cars, as in an augmented Lagrangian.

use crate::problem::{PoolIx, Problem, Seconds, Time};

const SLOT: Seconds = Seconds::minutes(10);

#[derive(Clone, Debug)]
pub struct Tolls {
    /// For each second that a tour has a car that is not there.
    pub loan_rate: f64,
    /// For each pool, the toll for being out from the clock's origin until each slot begins. Empty while there is none.
    running: Vec<Vec<f64>>,
}

impl Tolls {
    pub fn new(problem: &Problem) -> Self {
        Self { loan_rate: 0.0, running: vec![Vec::new(); problem.pools.len()] }
    }

    #[inline]
    pub(super) fn of(&self, pool: PoolIx, (from, until): (Time, Time)) -> f64 {
        let running = &self.running[pool.ix()];
        let by = |elapsed: Seconds| match running.get((elapsed / SLOT) as usize..) {
            Some([begin, end, ..]) => begin + (end - begin) * f64::from(elapsed % SLOT) / f64::from(SLOT),
            _ => running.last().copied().unwrap_or(0.0),
        };
        by(until.since_origin().max(Seconds::ZERO)) - by(from.since_origin().max(Seconds::ZERO))
    }

    /// Raises a pool's toll for each second by `step` for each car too many, and lowers it for each that stands idle.
    /// `stretches` are from, until, and how many cars are out.
    pub(super) fn adjust(
        &mut self,
        pool: usize,
        size: i32,
        stretches: impl Iterator<Item = (Time, Time, i32)>,
        step: f64,
    ) {
        let running = &mut self.running[pool];
        let mut car_seconds = vec![0.0; running.len().saturating_sub(1)];
        for (from, until, out) in stretches.filter(|stretch| stretch.2 > 0) {
            let (from, until) = (from.since_origin(), until.since_origin());
            for slot in from.max(Seconds::ZERO) / SLOT..=until / SLOT {
                car_seconds.resize(car_seconds.len().max(slot as usize + 1), 0.0);
                car_seconds[slot as usize] +=
                    f64::from(out) * f64::from(until.min((slot + 1) * SLOT) - from.max(slot * SLOT));
            }
        }
        let old = std::mem::replace(running, vec![0.0]);
        let mut total = 0.0;
        for (slot, used) in car_seconds.into_iter().enumerate() {
            let toll = old.get(slot + 1).map_or(0.0, |end| end - old[slot]);
            let excess = (used / f64::from(SLOT) - f64::from(size)).clamp(-2.0, 2.0);
            total += (toll + step * excess * f64::from(SLOT)).max(0.0);
            running.push(total);
        }
    }
}
