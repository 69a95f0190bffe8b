//! The master's limits on cars: for each pool that needs them, a row for each moment of a fine grid.

use std::ops::Range;

use crate::problem::{DriverData, PoolIx, Problem, Seconds, Time};
use crate::schedule::{Roster, Tour, occupied};

/// The grid is coarser on a day too long for this many minutes. Fewer rows only weaken the bound.
const MOST_MOMENTS: i32 = 3000;
/// Neighbouring moments say much the same, so an hour of them gets one cut.
const MOMENTS_PER_CUT: usize = 60;

#[derive(Clone)]
pub struct CarPool {
    pub pool: PoolIx,
    pub rows: Range<usize>,
    /// How many more cars than are paid for already may be used, at the pool's fixed cost each.
    pub for_hire: f64,
}

#[derive(Clone)]
pub struct CarRows {
    first: Time,
    step: Seconds,
    pub pools: Vec<CarPool>,
    /// For each pool of the day, its position in `pools`.
    position: Vec<Option<usize>>,
    /// For each row, how many cars are free and paid for.
    pub room: Vec<f64>,
}

impl CarRows {
    /// Rows for the pools of these drivers, from the first moment that a tour can leave to the last.
    pub fn new(problem: &Problem, drivers: &[&DriverData], last_leave: Time) -> Self {
        let first =
            problem.traffic.floor(drivers.iter().map(|driver| driver.start_earliest).min().unwrap_or(Time::ORIGIN));
        let span = (last_leave - first).max(Seconds::ZERO);
        let step = problem.traffic.round_s.max(Seconds::MINUTE) * (1 + span / Seconds::MINUTE / MOST_MOMENTS);
        let moments = (span / step + 1) as usize;
        let (mut pools, mut position) = (Vec::new(), vec![None; problem.pools.len()]);
        for &pool in drivers.iter().flat_map(|driver| &driver.pools) {
            let data = &problem[pool];
            if (data.scarce || (data.fixed_cost > 0.0 && !data.kept)) && position[pool.ix()].is_none() {
                position[pool.ix()] = Some(pools.len());
                pools.push(CarPool { pool, rows: pools.len() * moments..(pools.len() + 1) * moments, for_hire: 0.0 });
            }
        }
        Self { first, step, room: vec![0.0; pools.len() * moments], pools, position }
    }

    pub fn has(&self, pool: PoolIx) -> bool {
        self.position[pool.ix()].is_some()
    }

    /// The first moment of the grid at `time` or later.
    #[inline(always)]
    pub fn moment(&self, time: Time) -> usize {
        let ahead = ((time - self.first).max(Seconds::ZERO) + self.step - Seconds::ONE).raw() as usize;
        // A constant divisor is several times quicker, and it is nearly always this one.
        if self.step == Seconds::MINUTE { ahead / 60 } else { ahead / self.step.raw() as usize }
    }

    pub fn time_of(&self, cars: &CarPool, row: usize) -> Time {
        self.first + (row - cars.rows.start) as i32 * self.step
    }

    /// The pool's first row at `time` or later; 0 for a pool with no rows.
    #[inline]
    pub fn row(&self, pool: PoolIx, time: Time) -> usize {
        let Some(position) = self.position[pool.ix()] else { return 0 };
        let rows = &self.pools[position].rows;
        (rows.start + self.moment(time)).min(rows.end)
    }

    pub fn rows_of(&self, driver: &DriverData, tour: &Tour) -> Range<usize> {
        let (from, until) = occupied(driver, tour);
        self.row(tour.pool, from)..self.row(tour.pool, until)
    }

    /// Leaves room for what the roster's shifts do not use.
    pub fn count(&mut self, problem: &Problem, roster: &Roster) {
        let tours =
            roster.shifts().flat_map(|shift| shift.timing.tours.iter().map(|tour| (&problem[shift.driver], tour)));
        let out = self.usage(tours.map(|(driver, tour)| (self.rows_of(driver, tour), 1.0)));
        let (first, step) = (self.first, self.step);
        for cars in &mut self.pools {
            let size = problem[cars.pool].cars.len();
            let paid_for = if problem[cars.pool].fixed_cost > 0.0 { roster.cars_paid_for(cars.pool) } else { size };
            cars.for_hire = (size - paid_for) as f64;
            let (back, taken) = problem[cars.pool].at_hand;
            for (moment, row) in (0..).zip(cars.rows.clone()) {
                let is_at_hand = (back..taken).contains(&(first + moment * step));
                self.room[row] = if is_at_hand { (paid_for as f64 - out[row]).max(0.0) } else { 0.0 };
            }
        }
    }

    /// Of each stretch of time, or each hour of one, with more than `slack` cars too many, the worst moment.
    pub fn overfull(&self, usage: &[f64], slack: f64) -> Vec<usize> {
        let (excess, mut worst) = (|row: usize| usage[row] - self.room[row], Vec::new());
        for cars in &self.pools {
            let over: Vec<usize> = cars.rows.clone().filter(|&row| excess(row) > slack).collect();
            let stretches = over.chunk_by(|a, b| a + 1 == *b).flat_map(|stretch| stretch.chunks(MOMENTS_PER_CUT));
            worst.extend(
                stretches
                    .filter_map(|stretch| stretch.iter().copied().max_by(|&a, &b| excess(a).total_cmp(&excess(b)))),
            );
        }
        worst
    }

    /// For each row, the weight of the stretches that hold it.
    pub fn usage(&self, stretches: impl Iterator<Item = (Range<usize>, f64)>) -> Vec<f64> {
        let mut usage = vec![0.0; self.room.len() + 1];
        for (rows, weight) in stretches {
            usage[rows.start] += weight;
            usage[rows.end] -= weight;
        }
        (1..usage.len()).for_each(|row| usage[row] += usage[row - 1]);
        usage
    }
}
