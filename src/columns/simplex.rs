//! The master as a linear program for HiGHS, with the limits on cars added as cuts (section 3.3.3).

use std::sync::Arc;

use super::duals::Duals;
use super::highs::{Batch, Highs};
use super::master::{Column, Master};
use crate::problem::{ContractorIx, Placement, RideIx};
use crate::search::Deadline;

const TOLERANCE: f64 = 1e-6;

pub type Farmed = Vec<(RideIx, ContractorIx)>;

enum Variable {
    Shift(Arc<Column>),
    Outside(RideIx, Placement),
    /// More cars of the pool at this position of the car rows.
    Hire(usize),
    MissedDuty,
}

/// Its rows are the crews, the contractors, the open rides and the cuts. The master may only gain columns meanwhile.
pub struct Simplex {
    lp: Highs,
    variables: Vec<Variable>,
    /// How many of the master's columns are in.
    known: usize,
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
            variables.push(Variable::MissedDuty);
        }
        lp.add_rows(&rows);
        lp.add_columns(&columns);
        Self { lp, variables, known: 0, row_of_ride, cuts: Vec::new() }
    }

    pub fn add_new_columns(&mut self, master: &Master) {
        let mut batch = Batch::default();
        for column in &master.columns[self.known..] {
            let cuts = self.cuts.iter().filter(|cut| column.has_car_at(cut.0)).map(|cut| cut.1);
            let rows = column.rides.iter().map(|ride| self.row_of_ride[ride.ix()]).chain([column.crew]).chain(cuts);
            batch.push(column.cost, (0.0, f64::INFINITY), rows.map(|row| (row, 1.0)));
            self.variables.push(Variable::Shift(Arc::clone(column)));
        }
        self.known = master.columns.len();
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
        let broken = master.cars.overfull(&usage, 1e-3);
        let any = !broken.is_empty();
        self.add_cuts(master, broken);
        any
    }

    /// The duals of the optimum, unless the deadline comes first.
    pub fn solve(&mut self, master: &Master, deadline: Deadline) -> Option<Duals> {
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
        Some(duals)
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
        let (mut shifts, mut farmed) = (Vec::new(), Vec::new());
        for (variable, _) in self.variables.into_iter().zip(values).filter(|(_, value)| *value > 0.5) {
            match variable {
                Variable::Shift(column) => shifts.push(column),
                Variable::Outside(ride, Placement::Contractor(firm)) => farmed.push((ride, firm)),
                _ => {}
            }
        }
        Some((shifts, farmed))
    }
}
