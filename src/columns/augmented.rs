//! Solves the restricted master approximately, and carries its duals and cuts from one round to the next. It stands
//! where the paper has the volume algorithm; `docs/proof.md` says why.

use fastrand::Rng;

use super::column::Standing;
use super::descent::{Descent, Variable};
use super::duals::Duals;
use super::master::Master;
use crate::problem::{ContractorIx, Placement, Problem, RideIx, Time};

/// A cut is added for more than this many cars too many, and dropped when it has no price and this many to spare.
const OVERFULL: f64 = 0.02;
const SPARE: f64 = 0.1;
/// The descent is inexact, so a price this small counts as none.
const NO_PRICE: f64 = 1e-4;

#[derive(Clone)]
pub struct Augmented {
    pub duals: Duals,
    /// Taken off the cost of a column in full use, and less off one in part, which draws the solution to whole numbers.
    pub favour: f64,
    crew_prices: Vec<f64>,
    /// The car rows that are looked at.
    cuts: Vec<usize>,
    /// For each ride its weight with each contractor, and for each pool of the car rows its hired cars.
    farmed: Vec<f32>,
    hired: Vec<f32>,
    /// For each reserve, the cars that it lacks.
    lacking: Vec<f32>,
    /// The Lagrangian at the present solution: near the value of the restricted master.
    pub value: f64,
    /// By how much the solution misses its rows: in rides, drivers and the like, and for cars at their prices.
    pub missed_rides: f64,
    pub overuse_cost: f64,
}

impl Augmented {
    pub fn new(master: &Master) -> Self {
        Self {
            duals: master.first_duals(),
            favour: 0.0,
            crew_prices: vec![0.0; master.crews.len()],
            cuts: Vec::new(),
            farmed: vec![0.0; master.is_open.len() * master.problem.contractors.len()],
            hired: vec![0.0; master.cars.pools.len()],
            lacking: vec![0.0; master.problem.reserves.len()],
            value: 0.0,
            missed_rides: 0.0,
            overuse_cost: 0.0,
        }
    }

    /// Starts from the prices of another master, which holds this one's rides and drivers.
    pub fn take_prices(&mut self, master: &Master, other: &Self, whole: &Master) {
        master.rides.iter().for_each(|ride| self.duals.rides[ride.ix()] = other.duals.rides[ride.ix()]);
        self.duals.contractors.clone_from(&other.duals.contractors);
        self.duals.reserves.clone_from(&other.duals.reserves);
        for cars in &whole.cars.pools {
            for &row in other.cuts.iter().filter(|row| cars.rows.contains(row)) {
                let here = master.cars.row(cars.pool, whole.cars.time_of(cars, row));
                if here < master.cars.row(cars.pool, Time::NEVER) {
                    self.duals.cars[here] += other.duals.cars[row];
                    self.cuts.push(here);
                }
            }
        }
        let kind = |crew: &super::master::Crew| master.problem[crew.driver].kind;
        for (crew, price) in master.crews.iter().zip(&mut self.crew_prices) {
            *price = whole
                .crews
                .iter()
                .position(|theirs| kind(theirs) == kind(crew))
                .map_or(0.0, |same| other.crew_prices[same]);
        }
    }

    /// The rides that the solution mostly gives to a contractor.
    pub fn mostly_farmed(&self, master: &Master) -> Vec<(RideIx, ContractorIx)> {
        farm_options(master)
            .filter(|&(slot, ..)| self.farmed[slot] > 0.5)
            .map(|(_, ride, firm, _)| (ride, firm))
            .collect()
    }

    /// Keeps the cuts that have a price or are nearly full, and adds the worst of each stretch that is overfull.
    fn choose_cuts(&mut self, master: &Master) {
        let columns = master.columns.iter().zip(&master.weights).filter(|(_, weight)| **weight > 0.0);
        let out = columns
            .flat_map(|(column, &weight)| column.car_rows.iter().map(move |rows| (rows.clone(), f64::from(weight))));
        let hired =
            master.cars.pools.iter().zip(&self.hired).map(|(cars, &hired)| (cars.rows.clone(), -f64::from(hired)));
        let usage = master.cars.usage(out.chain(hired));
        self.cuts.retain(|&row| self.duals.cars[row] > NO_PRICE || usage[row] > master.cars.room[row] - SPARE);

        self.cuts.extend(master.cars.overfull(&usage, OVERFULL));
        self.cuts.sort_unstable();
        self.cuts.dedup();
    }

    fn discount(&self, weight: f32) -> f64 {
        self.favour * f64::from(weight.min(1.0))
    }

    /// The rows are the crews, the contractors and the rides; the variables the columns, the farming and the hiring.
    fn pack(&self, master: &Master, stiffness: f64) -> Descent {
        let (problem, mut descent) = (master.problem, Descent::new(stiffness));
        for (crew, data) in master.crews.iter().enumerate() {
            descent.add_row(self.crew_prices[crew], -master.idle_value(crew), data.idle.len() as f64);
        }
        for firm in problem.all_contractors() {
            descent.add_row(self.duals.contractors[firm.ix()], 0.0, master.quota(firm));
        }
        let mut row_of = vec![0; master.is_open.len()];
        for &ride in &master.rides {
            row_of[ride.ix()] = descent.add_row(-self.duals.rides[ride.ix()], -master.bump_cost(ride), 1.0);
        }
        let car = seats_of_a_car(problem);
        let reserves = self.duals.reserves.iter().zip(master.roster.seats_short(problem));
        let reserves: Vec<u32> =
            reserves.map(|(price, seats)| descent.add_row(price * car, 0.0, -seats / car)).collect();
        let mut cuts_before = vec![0; master.cars.room.len() + 1];
        for &row in &self.cuts {
            cuts_before[row + 1] = 1;
            descent.add_cut(self.duals.cars[row], master.cars.room[row]);
        }
        (1..cuts_before.len()).for_each(|row| cuts_before[row] += cuts_before[row - 1]);
        let cuts = |rows: &std::ops::Range<usize>| (cuts_before[rows.start], cuts_before[rows.end]);

        for (column, &weight) in master.columns.iter().zip(&master.weights) {
            let rows = column.rides.iter().map(|ride| row_of[ride.ix()]).chain([column.crew as u32]);
            descent.add(
                Variable::new(column.cost - self.discount(weight), weight, f64::INFINITY, 1.0)
                    .repeating(column.standing == Standing::Illegal),
                rows,
                column.car_rows.iter().map(cuts),
                reserves.iter().zip(&column.seats).map(|(&row, seats)| (row, (-seats / car) as f32)),
            );
        }
        for (slot, ride, firm, cost) in farm_options(master) {
            descent.add(
                Variable::new(cost, self.farmed[slot], 1.0, 1.0),
                [row_of[ride.ix()], (master.crews.len() + firm.ix()) as u32],
                [],
                [],
            );
        }
        for (cars, &hired) in master.cars.pools.iter().zip(&self.hired) {
            descent.add(
                Variable::new(problem[cars.pool].fixed_cost, hired, cars.for_hire, -1.0),
                [],
                [cuts(&cars.rows)],
                [],
            );
        }
        for ((reserve, &lacking), &row) in problem.reserves.iter().zip(&self.lacking).zip(&reserves) {
            descent.add(Variable::new(reserve.cost_per_seat * car, lacking, f64::INFINITY, 1.0), [], [], [(row, -1.0)]);
        }
        descent
    }

    /// `stiffness` is the change in a ride's price for each unit by which it is covered too little.
    pub fn improve(&mut self, master: &mut Master, passes: usize, stiffness: f64, rng: &mut Rng) {
        self.choose_cuts(master);
        let mut descent = self.pack(master, stiffness);
        descent.run(passes, rng);

        let mut prices = descent.row_prices();
        self.crew_prices
            .iter_mut()
            .chain(&mut self.duals.contractors)
            .zip(&mut prices)
            .for_each(|(own, price)| *own = price);
        self.duals.contractors.iter_mut().for_each(|price| *price = price.max(0.0));
        master.rides.iter().zip(&mut prices).for_each(|(ride, price)| self.duals.rides[ride.ix()] = -price);
        let car = seats_of_a_car(master.problem);
        for ((own, price), reserve) in self.duals.reserves.iter_mut().zip(prices).zip(&master.problem.reserves) {
            *own = (price / car).clamp(0.0, reserve.cost_per_seat);
        }
        self.duals.cars.fill(0.0);
        self.cuts.iter().zip(descent.cut_prices()).for_each(|(&row, price)| self.duals.cars[row] = price.max(0.0));
        let mut weights = descent.weights();
        let mut discounts = 0.0;
        for (own, weight) in master.weights.iter_mut().zip(&mut weights) {
            discounts += self.discount(std::mem::replace(own, weight)) * f64::from(weight);
        }
        farm_options(master).zip(&mut weights).for_each(|((slot, ..), weight)| self.farmed[slot] = weight);
        self.hired.iter_mut().chain(&mut self.lacking).zip(weights).for_each(|(own, weight)| *own = weight);
        self.value = master.settled_cost() + descent.value() + discounts;
        (self.missed_rides, self.overuse_cost) = descent.misses();
    }
}

/// A reserve's row counts in the largest cars, so that it is about as stiff as the others.
fn seats_of_a_car(problem: &Problem) -> f64 {
    problem.pools.iter().map(|pool| pool.room.seats).fold(1, i32::max).into()
}

/// Each way to farm an open ride out: its slot in `farmed`, the ride, the contractor and the cost.
fn farm_options<'m>(master: &'m Master) -> impl Iterator<Item = (usize, RideIx, ContractorIx, f64)> + 'm {
    let firms = master.problem.contractors.len();
    master.rides.iter().flat_map(move |&ride| {
        master.outside[ride.ix()].iter().filter_map(move |&(to, cost)| match to {
            Placement::Contractor(firm) => Some((ride.ix() * firms + firm.ix(), ride, firm, cost)),
            _ => None,
        })
    })
}
