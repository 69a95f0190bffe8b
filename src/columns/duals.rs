//! Prices on the master's rows, and the bound that they prove.

use super::column::{Column, Standing};
use super::master::Master;
use crate::problem::{Placement, RideIx};

/// The duals, but for the crews', which follow from these. Those of contractors and cars are not negative.
#[derive(Clone)]
pub struct Duals {
    pub rides: Vec<f64>,
    pub contractors: Vec<f64>,
    pub cars: Vec<f64>,
    /// For a seat, between nothing and what its lack costs.
    pub reserves: Vec<f64>,
    /// For the number of shifts, where a branch limits it. It is no part of a column's value.
    pub shifts: f64,
}

impl Duals {
    pub fn zero(master: &Master) -> Self {
        let (rides, contractors) = (vec![0.0; master.is_open.len()], vec![0.0; master.problem.contractors.len()]);
        let (cars, reserves) = (vec![0.0; master.cars.room.len()], vec![0.0; master.problem.reserves.len()]);
        Self { rides, contractors, cars, reserves, shifts: 0.0 }
    }
}

/// Duals, ready for valuing shifts.
pub struct Prices {
    pub duals: Duals,
    /// The sum of the car duals before each row.
    pub tolls: Vec<f64>,
}

impl Prices {
    pub fn new(duals: Duals) -> Self {
        let sums = duals.cars.iter().scan(0.0, |sum, dual| {
            *sum += dual;
            Some(*sum)
        });
        Self { tolls: std::iter::once(0.0).chain(sums).collect(), duals }
    }

    /// With its cars and the reserves that it covers at their prices.
    #[inline]
    pub fn tolled_cost(&self, column: &Column) -> f64 {
        let tolls: f64 = column.car_rows.iter().map(|rows| self.tolls[rows.end] - self.tolls[rows.start]).sum();
        let cover: f64 = column.seats.iter().zip(&self.duals.reserves).map(|(seats, price)| seats * price).sum();
        column.cost + tolls - cover
    }

    /// The reduced cost, but for the crew's dual.
    #[inline]
    pub fn value(&self, column: &Column) -> f64 {
        self.tolled_cost(column) - column.rides.iter().map(|ride| self.duals.rides[ride.ix()]).sum::<f64>()
    }
}

impl Master<'_> {
    /// The cheapest way to leave a ride out of every shift, at these duals.
    fn best_outside(&self, ride: RideIx, duals: &Duals) -> f64 {
        let charged = |&(to, cost): &(Placement, f64)| {
            if let Placement::Contractor(firm) = to { cost + duals.contractors[firm.ix()] } else { cost }
        };
        self.outside[ride.ix()].iter().map(charged).fold(f64::INFINITY, f64::min)
    }

    /// The Lagrangian of the master, less the crews' part: see `bound`.
    fn lagrangian_base(&self, prices: &Prices) -> f64 {
        let (problem, duals) = (self.problem, &prices.duals);
        let rides: f64 =
            self.rides.iter().map(|&ride| duals.rides[ride.ix()].min(self.best_outside(ride, duals))).sum();
        let firms: f64 = problem.all_contractors().map(|firm| duals.contractors[firm.ix()] * self.quota(firm)).sum();
        let room: f64 = duals.cars.iter().zip(&self.cars.room).map(|(dual, room)| dual * room).sum();
        let hired = self.cars.pools.iter().map(|cars| {
            cars.for_hire
                * (problem[cars.pool].fixed_cost - (prices.tolls[cars.rows.end] - prices.tolls[cars.rows.start]))
                    .min(0.0)
        });
        let cover: f64 =
            self.roster.seats_short(problem).iter().zip(&duals.reserves).map(|(seats, it)| seats * it).sum();
        let shifts = duals.shifts * if duals.shifts > 0.0 { self.shifts.0 } else { self.shifts.1 } as f64;
        self.settled_cost() + rides - firms - room + hired.sum::<f64>() + cover + shifts
    }

    /// No plan that keeps what is settled costs less than this, whatever the prices, if no shift of a crew has a value
    /// below its `least` (section 3.2).
    pub fn bound(&self, prices: &Prices, least: &[f64]) -> f64 {
        let crews = self.crews.iter().enumerate().filter(|(_, crew)| !crew.idle.is_empty());
        self.lagrangian_base(prices)
            + crews
                .map(|(ix, crew)| crew.idle.len() as f64 * (least[ix] - prices.duals.shifts).min(self.idle_value(ix)))
                .sum::<f64>()
    }

    pub fn check_least(&self, prices: &Prices, least: &[f64]) {
        debug_assert!(
            (self.columns.iter().filter(|column| column.standing == Standing::Legal))
                .all(|column| prices.value(column) >= least[column.crew] - 1e-6),
            "the pricer has missed a shift that the rules allow"
        );
    }

    /// For each crew, the value of the last column that it would work at these prices.
    pub fn bars(&self, prices: &Prices) -> Vec<f64> {
        let mut values = vec![Vec::new(); self.crews.len()];
        for column in &self.columns {
            let value = prices.value(column);
            values[column.crew].extend((value < self.idle_value(column.crew)).then_some(value));
        }
        let bar = |(crew, mut values): (usize, Vec<f64>)| match self.crews[crew].idle.len() {
            0 => f64::NEG_INFINITY,
            count if count <= values.len() => *values.select_nth_unstable_by(count - 1, f64::total_cmp).1,
            _ => self.idle_value(crew),
        };
        values.into_iter().enumerate().map(bar).collect()
    }

    pub fn reduced_costs(&self, prices: &Prices) -> Vec<f64> {
        let bars = self.bars(prices);
        self.columns.iter().map(|column| prices.value(column) - bars[column.crew]).collect()
    }

    /// A first guess: the rides of each known shift share its cost.
    pub fn first_duals(&self) -> Duals {
        let mut duals = Duals { rides: vec![f64::INFINITY; self.is_open.len()], ..Duals::zero(self) };
        for column in &self.columns {
            column.rides.iter().for_each(|ride| duals.rides[ride.ix()] = column.cost / column.rides.len() as f64);
        }
        let typical = self.columns.iter().map(|column| column.cost).fold(0.0, f64::max);
        for ride in self.problem.all_rides() {
            let most = if self.is_open[ride.ix()] { self.best_outside(ride, &duals) } else { 0.0 };
            duals.rides[ride.ix()] = duals.rides[ride.ix()].min(most).min(typical);
        }
        duals
    }
}
