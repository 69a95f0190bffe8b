//! Solves the master's linear relaxation by generating columns, and keeps the best bound met on the way.

use std::sync::Arc;

use fastrand::Rng;

use super::augmented::Augmented;
use super::duals::{Duals, Prices};
use super::master::{Column, Master};
use super::pricer::{Pricer, Request, pricer_for};
use crate::problem::Problem;
use crate::schedule::Roster;
use crate::search::{Budget, Part, Threads};

/// The first, lowest and highest stiffness of the augmented Lagrangian, as shares of what a ride costs.
const STIFFNESS: (f64, f64, f64) = (0.1, 0.02, 0.3);
/// Its passes in the first round, and at most: early duals are not worth much care.
const PASSES: (usize, usize) = (10, 60);
/// While the bound lags by more than this share, only one round in so many prices exactly.
const LAGGING: f64 = 0.002;
const EXACT_EVERY: usize = 4;
const COLUMNS_PER_RIDE: usize = 8;
/// Rounds without gain after which the bound counts as final.
const STALL_ROUNDS: usize = 30;

#[derive(Clone)]
pub struct Relaxation<'a> {
    pub(super) master: Master<'a>,
    pub(super) pricer: Arc<dyn Pricer>,
    pub(super) solver: Augmented,
    /// The best bound so far and the last. They hold for the pricer's shifts, given what is fixed.
    pub(super) best_bound: f64,
    last_bound: f64,
    /// The shifts of the last solution, with their weights.
    pub(super) shifts: Vec<(f64, Arc<Column>)>,
    /// What an open ride costs in the plan that this started from.
    ride_cost: f64,
    stiffness: f64,
    rounds: usize,
    /// The last exact pricing found no new column.
    exhausted: bool,
    rng: Rng,
}

impl<'a> Relaxation<'a> {
    /// None where no pricer suits the part.
    pub fn new(
        problem: &'a Problem,
        roster: &Roster,
        part: &Part,
        seed: u64,
        threads: &Threads,
        budget: &Budget,
    ) -> Option<Self> {
        let master = Master::new(problem, roster, part);
        Some(Self {
            pricer: pricer_for(&master, threads, budget.deadline)?.into(),
            solver: Augmented::new(&master),
            best_bound: f64::NEG_INFINITY,
            last_bound: f64::NEG_INFINITY,
            shifts: Vec::new(),
            ride_cost: (roster.cost() - master.settled_cost()).max(1e-6) / master.rides.len().max(1) as f64,
            stiffness: STIFFNESS.0,
            rounds: 0,
            exhausted: false,
            rng: Rng::with_seed(seed),
            master,
        })
    }

    /// A copy that goes on by other chances.
    pub fn fork(&self, seed: u64) -> Self {
        Self { rng: Rng::with_seed(seed), ..self.clone() }
    }

    /// Takes the prices of a relaxation that holds this one's part.
    pub(super) fn start_from(&mut self, whole: &Self) {
        self.solver.take_prices(&self.master, &whole.solver, &whole.master);
        self.rounds = PASSES.1 / 2;
    }

    /// No plan that keeps what is outside the part, and what has been fixed, costs less.
    pub fn bound(&self) -> Option<f64> {
        (self.pricer.proves() && self.best_bound.is_finite()).then_some(self.best_bound)
    }

    pub fn is_exact(&self) -> bool {
        self.pricer.is_exact()
    }

    pub fn learn(&mut self, roster: &Roster) {
        self.master.learn(roster);
    }

    /// Asks the pricer for columns at these duals, and returns how many were new.
    pub(super) fn price(&mut self, duals: Duals, discount: f64, threads: &Threads, budget: &Budget) -> usize {
        let (prices, master) = (Prices::new(duals), &self.master);
        let (bars, seed, deadline) = (master.bars(&prices), self.rng.u64(..), budget.deadline);
        let priced =
            self.pricer.price(&Request { master, prices: &prices, bars: &bars, discount, seed, threads, deadline });
        let new = priced.offers.into_iter().map(|offer| usize::from(self.master.add(offer))).sum();
        if let Some(least) = priced.least {
            debug_assert!(
                !self.pricer.proves()
                    || self.master.columns.iter().all(|column| prices.value(column) >= least[column.crew] - 1e-6),
                "the pricer has missed a shift that the rules allow"
            );
            self.last_bound = self.master.bound(&prices, &least);
            self.best_bound = self.best_bound.max(self.last_bound);
        }
        new
    }

    fn open_cost(&self) -> f64 {
        self.ride_cost * self.master.rides.len().max(1) as f64
    }

    /// How far the solution is from keeping its rows, and how far from the bound, each as a share of the open cost.
    fn residuals(&self) -> (f64, f64) {
        let Augmented { missed_rides, overuse_cost, value, .. } = self.solver;
        (
            (missed_rides * self.ride_cost + overuse_cost) / self.open_cost(),
            (value - self.last_bound).abs() / self.open_cost(),
        )
    }

    /// About the share of the open cost by which the bound can still rise.
    pub fn doubt(&self) -> f64 {
        let (primal, dual) = self.residuals();
        // Where paths leave a rule out, the bound stays below any solution.
        (primal / 10.0).max(if self.exhausted && !self.is_exact() { 0.0 } else { dual })
    }

    pub(super) fn solve_master(&mut self, passes: usize) {
        self.solver.improve(&mut self.master, passes, self.ride_cost * self.stiffness, &mut self.rng);
        let weighted = self.master.weights.iter().zip(&self.master.columns).filter(|(weight, _)| **weight > 1e-4);
        self.shifts = weighted.map(|(&weight, column)| (f64::from(weight), Arc::clone(column))).collect();
    }

    pub(super) fn round(&mut self, threads: &Threads, budget: &Budget) {
        self.solve_master((PASSES.0 + self.rounds).min(PASSES.1));
        let lag = self.residuals().1;
        if !self.rounds.is_multiple_of(EXACT_EVERY) && lag > LAGGING {
            self.price(self.solver.duals.clone(), 1.0 - lag.clamp(0.01, 0.2), threads, budget);
        } else {
            self.exhausted = self.price(self.solver.duals.clone(), 1.0, threads, budget) == 0;
            // Stiffer rows bring the solution into line, and softer ones calm the duals.
            let (primal, dual) = self.residuals();
            if primal > 3.0 * dual || self.exhausted {
                self.stiffness = (self.stiffness * 1.1).min(STIFFNESS.2);
            } else if dual > 3.0 * primal {
                self.stiffness = (self.stiffness * 0.9).max(STIFFNESS.1);
            }
        }
        self.rounds += 1;
        self.thin_pool();
    }

    /// Generates columns until the doubt is below `doubt`, the bound stalls, or `go_on` says no.
    pub fn converge(&mut self, doubt: f64, threads: &Threads, budget: &Budget, go_on: &mut dyn FnMut(&Self) -> bool) {
        let mut history = Vec::new();
        while self.doubt() > doubt && budget.tick() {
            self.round(threads, budget);
            history.push(self.best_bound);
            let gained = history.len().checked_sub(STALL_ROUNDS).map(|then| self.best_bound - history[then]);
            if !go_on(self) || (gained.is_some_and(|gained| gained < doubt * self.open_cost()) && self.doubt() < 0.01) {
                break;
            }
        }
    }

    /// Drops the idle columns with the greatest reduced costs.
    fn thin_pool(&mut self) {
        let (master, most) = (&self.master, 200 + COLUMNS_PER_RIDE * self.master.rides.len());
        if master.columns.len() > most + most / 4 {
            let prices = Prices::new(self.solver.duals.clone());
            let bars = master.bars(&prices);
            let costs: Vec<f64> =
                master.columns.iter().map(|column| prices.value(column) - bars[column.crew]).collect();
            let bar = *costs.clone().select_nth_unstable_by(most, f64::total_cmp).1;
            // No pricer offers a standby again.
            let keep = |position: usize| {
                costs[position] <= bar || master.weights[position] > 0.0 || master.columns[position].rides.is_empty()
            };
            self.master.retain_columns(&(0..costs.len()).map(keep).collect::<Vec<_>>());
        }
    }
}
