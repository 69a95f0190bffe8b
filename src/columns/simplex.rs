//! The master as a linear program for HiGHS, with the limits on cars added as cuts (section 3.3.3).

use std::sync::Arc;

use super::column::Column;
use super::duals::Duals;
use super::highs::{Batch, Highs};
use super::master::{Farmed, Master};
use crate::problem::{Placement, RideIx};
use crate::search::Deadline;

/// Anything smaller is the simplex's own error.
const TOLERANCE: f64 = 1e-6;
/// Cars too many for which a cut is added: well above the simplex's own error.
const OVERFULL: f64 = 1e-3;

pub struct Optimum {
    pub value: f64,
    pub duals: Duals,
    /// For each crew, the value that a column must be below to improve on it.
    pub bars: Vec<f64>,
    pub shifts: Vec<(f64, Arc<Column>)>,
    pub farmed: Farmed,
}

enum Variable {
    Shift(Arc<Column>),
    Outside(RideIx, Placement),
    /// More cars of the pool at this position of the car rows.
    Hire(usize),
    /// A missed duty, a shift too few or a seat too few.
    Shortfall,
}

/// Its rows are the crews, the contractors, the open rides, the number of shifts, the reserves and the cuts.
pub struct Simplex {
    lp: Highs,
    variables: Vec<Variable>,
    /// The reserves' rows follow it.
    row_of_shifts: usize,
    row_of_ride: Vec<usize>,
    /// Car row, and row here.
    cuts: Vec<(usize, usize)>,
}

impl Simplex {
    pub fn new(master: &Master) -> Self {
        let (problem, mut lp, mut rows) = (master.problem, Highs::new(), Batch::default());
        for (crew, data) in master.crews.iter().enumerate() {
            let count = data.idle.len() as f64;
            rows.push(0.0, (if master.idle_value(crew) > 0.0 { count } else { f64::NEG_INFINITY }, count), []);
        }
        problem.all_contractors().for_each(|firm| rows.push(0.0, (f64::NEG_INFINITY, master.quota(firm)), []));
        let (mut variables, mut columns, mut row_of_ride) =
            (Vec::new(), Batch::default(), vec![0; master.is_open.len()]);
        for &ride in &master.rides {
            row_of_ride[ride.ix()] = rows.len();
            for &(to, cost) in &master.outside[ride.ix()] {
                let firm =
                    if let Placement::Contractor(firm) = to { Some(master.crews.len() + firm.ix()) } else { None };
                columns.push(cost, (0.0, f64::INFINITY), firm.into_iter().chain([rows.len()]).map(|row| (row, 1.0)));
                variables.push(Variable::Outside(ride, to));
            }
            rows.push(0.0, (1.0, 1.0), []);
        }
        for (position, cars) in master.cars.pools.iter().enumerate().filter(|(_, cars)| cars.for_hire > 0.0) {
            columns.push(problem[cars.pool].fixed_cost, (0.0, cars.for_hire), []);
            variables.push(Variable::Hire(position));
        }
        for crew in (0..master.crews.len()).filter(|&crew| master.idle_value(crew) > 0.0) {
            columns.push(master.idle_value(crew), (0.0, f64::INFINITY), [(crew, 1.0)]);
            variables.push(Variable::Shortfall);
        }
        let row_of_shifts = rows.len();
        let reserves = master.roster.seats_short(problem).into_iter().zip(&problem.reserves);
        let shifts = ((master.shifts.0 as f64, master.shifts.1 as f64), master.penalty);
        for (limits, cost) in
            [shifts].into_iter().chain(reserves.map(|(it, at)| ((it, f64::INFINITY), at.cost_per_seat)))
        {
            columns.push(cost, (0.0, f64::INFINITY), [(rows.len(), 1.0)]);
            variables.push(Variable::Shortfall);
            rows.push(0.0, limits, []);
        }
        lp.add_rows(&rows);
        lp.add_columns(&columns);
        Self { lp, variables, row_of_shifts, row_of_ride, cuts: Vec::new() }
    }

    pub fn add(&mut self, columns: &[Arc<Column>]) {
        let mut batch = Batch::default();
        for column in columns {
            let cuts = self.cuts.iter().filter(|cut| column.has_car_at(cut.0)).map(|cut| cut.1);
            let rows = column.rides.iter().map(|ride| self.row_of_ride[ride.ix()]).chain([column.crew]).chain(cuts);
            let counts = (self.row_of_shifts..).zip([1.0].iter().chain(&column.seats).copied()).filter(|it| it.1 > 0.0);
            batch.push(column.cost, (0.0, f64::INFINITY), rows.map(|row| (row, 1.0)).chain(counts));
            self.variables.push(Variable::Shift(Arc::clone(column)));
        }

        self.lp.add_columns(&batch);
    }

    fn add_cuts(&mut self, master: &Master, car_rows: Vec<usize>) {
        let (mut batch, first) = (Batch::default(), self.lp.size().0);
        for &car_row in &car_rows {
            let entries = self.variables.iter().enumerate().filter_map(|(position, variable)| match variable {
                Variable::Shift(column) if column.has_car_at(car_row) => Some((position, 1.0)),
                Variable::Hire(pool) if master.cars.pools[*pool].rows.contains(&car_row) => Some((position, -1.0)),
                _ => None,
            });
            batch.push(0.0, (f64::NEG_INFINITY, master.cars.room[car_row]), entries);
        }
        self.lp.add_rows(&batch);
        self.cuts.extend(car_rows.into_iter().zip(first..));
    }

    /// Adds the cuts that these values break. False if there are none.
    fn cut(&mut self, master: &Master, values: &[f64]) -> bool {
        let used = self.variables.iter().zip(values).filter(|(_, value)| **value > TOLERANCE);
        let usage = master.cars.usage(used.flat_map(|(variable, &value)| match variable {
            Variable::Shift(column) => column.car_rows.iter().map(|rows| (rows.clone(), value)).collect(),
            Variable::Hire(pool) => vec![(master.cars.pools[*pool].rows.clone(), -value)],
            _ => Vec::new(),
        }));
        let broken = master.cars.overfull(&usage, OVERFULL);
        let any = !broken.is_empty();
        self.add_cuts(master, broken);
        any
    }

    /// None if the deadline comes first.
    pub fn solve(&mut self, master: &Master, deadline: Deadline) -> Option<Optimum> {
        let mut solution = self.lp.solve(deadline)?;
        while self.cut(master, &solution.values) {
            solution = self.lp.solve(deadline)?;
        }
        let dual = |row: usize| solution.row_duals[row];
        let mut duals = Duals::zero(master);
        duals
            .contractors
            .iter_mut()
            .enumerate()
            .for_each(|(firm, price)| *price = (-dual(master.crews.len() + firm)).max(0.0));
        master.rides.iter().for_each(|ride| duals.rides[ride.ix()] = dual(self.row_of_ride[ride.ix()]));
        self.cuts.iter().for_each(|&(car_row, row)| duals.cars[car_row] = (-dual(row)).max(0.0));
        duals.shifts = dual(self.row_of_shifts);
        for ((row, price), reserve) in (self.row_of_shifts + 1..).zip(&mut duals.reserves).zip(&master.problem.reserves)
        {
            *price = dual(row).clamp(0.0, reserve.cost_per_seat);
        }
        let bars = (0..master.crews.len()).map(|crew| dual(crew) + duals.shifts).collect();
        let (shifts, farmed) = self.read(&solution.values);
        Some(Optimum { value: master.settled_cost() + solution.objective, duals, bars, shifts, farmed })
    }

    /// The shifts in use with their weights, and the rides that are mostly farmed.
    fn read(&self, values: &[f64]) -> (Vec<(f64, Arc<Column>)>, Farmed) {
        let (mut shifts, mut farmed) = (Vec::new(), Vec::new());
        for (variable, &value) in self.variables.iter().zip(values) {
            match variable {
                Variable::Shift(column) if value > TOLERANCE => shifts.push((value, Arc::clone(column))),
                Variable::Outside(ride, Placement::Contractor(firm)) if value > 0.5 => farmed.push((*ride, *firm)),
                _ => {}
            }
        }
        (shifts, farmed)
    }

    /// The best plan in whole numbers among the columns that are in, if one is found that costs less than `cutoff`.
    pub fn solve_whole(
        mut self,
        master: &Master,
        cutoff: f64,
        nodes: u32,
        deadline: Deadline,
    ) -> Option<(Vec<Arc<Column>>, Farmed)> {
        let solve = |simplex: &mut Self| simplex.lp.solve_whole(cutoff - master.settled_cost(), nodes, deadline);
        let mut values = solve(&mut self)?;
        while self.cut(master, &values) {
            values = solve(&mut self)?;
        }
        let (shifts, farmed) = self.read(&values);
        Some((shifts.into_iter().filter(|(weight, _)| *weight > 0.5).map(|(_, column)| column).collect(), farmed))
    }
}
