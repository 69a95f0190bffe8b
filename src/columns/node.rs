//! The relaxation of one branch, by the simplex method and DRIVE's column management (section 3.2.1).

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::column::Column;
use super::duals::{Duals, Prices};
use super::master::{Farmed, Master};
use super::pricer::{Effort, Pricer, Request};
use super::simplex::Simplex;
use crate::schedule::Roster;
use crate::search::{Budget, Deadline, Threads};

/// Sets of disjoint columns that are taken from the pool for one solve.
const SETS_PER_ROUND: usize = 8;
/// The heuristics have failed after so many calls in a row that each gain less than this share: where exact pricing
/// can follow, and where it cannot.
const BEFORE_EXACT: (f64, usize) = (2e-3, 1);
const WITHOUT_EXACT: (f64, usize) = (2e-5, 3);
/// A relaxation this near its bound counts as solved.
const TAIL: f64 = 5e-4;
/// Any discount asks for the heuristics alone, so it is slight.
const DISCOUNT: f64 = 0.98;
/// Nor may more than this share of the way to the cutoff be open, or solving on could close the branch.
const TAIL_OF_GAP: f64 = 0.1;
/// The weight that one step of a dive rounds up. It grows as the budget is spent, so that the dive ends.
const FIRST_BOLDNESS: f64 = 0.5;
const BOLDNESS_GAINED: f64 = 4.0;
/// Few, since a dive needs columns for what is left and no bound.
const ROUNDS_PER_FIXING: usize = 2;
/// So few rounds leave the value above the optimum, so a dive gives up only a little past its cutoff.
const CUTOFF_MARGIN: f64 = 1.001;

pub struct Node<'a> {
    /// Its columns are the pool.
    pub master: Master<'a>,
    simplex: Simplex,
    /// The addresses of the columns that the simplex has.
    active: FxHashSet<usize>,
    prices: Prices,
    /// The value that a column of each crew must be below to enter.
    bars: Vec<f64>,
    pub shifts: Vec<(f64, Arc<Column>)>,
    farmed: Farmed,
    pub value: f64,
    pub bound: f64,
    /// No pricing that may be used has more to offer.
    pub is_solved: bool,
    fruitless: usize,
    seed: u64,
}

impl<'a> Node<'a> {
    pub fn new(master: Master<'a>, columns: &[Arc<Column>], seed: u64) -> Self {
        let mut node = Self {
            simplex: Simplex::new(&master),
            active: FxHashSet::default(),
            prices: Prices::new(Duals::zero(&master)),
            bars: vec![0.0; master.crews.len()],
            shifts: Vec::new(),
            farmed: Vec::new(),
            value: f64::INFINITY,
            bound: f64::NEG_INFINITY,
            is_solved: false,
            fruitless: 0,
            seed,
            master,
        };
        node.activate(columns.iter().filter(|column| node.master.allows(column)).cloned().collect());
        node
    }

    fn activate(&mut self, mut columns: Vec<Arc<Column>>) {
        columns.retain(|column| self.active.insert(Arc::as_ptr(column).addr()));
        self.simplex.add(&columns);
    }

    pub fn reduced_cost(&self, column: &Column) -> f64 {
        self.prices.value(column) - self.bars[column.crew]
    }

    /// Solves over the whole pool. False if the deadline comes first.
    pub fn solve_pool(&mut self, deadline: Deadline) -> bool {
        loop {
            let Some(optimum) = self.simplex.solve(&self.master, deadline) else { return false };
            (self.prices, self.bars) = (Prices::new(optimum.duals), optimum.bars);
            (self.value, self.shifts, self.farmed) = (optimum.value, optimum.shifts, optimum.farmed);
            let entering = self.select();
            if entering.is_empty() {
                return true;
            }
            self.activate(entering);
        }
    }

    /// Columns of the pool that price out, in sets that could be parts of a plan.
    fn select(&self) -> Vec<Arc<Column>> {
        let priced = self.master.columns.iter().map(|column| (self.reduced_cost(column), column));
        let is_new = |column: &Arc<Column>| !self.active.contains(&Arc::as_ptr(column).addr());
        let mut waiting: Vec<_> = priced.filter(|(cost, column)| *cost < -1e-6 && is_new(column)).collect();
        waiting.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut chosen = Vec::new();
        for _ in 0..SETS_PER_ROUND {
            let mut free = self.master.is_open.clone();
            let mut drivers: Vec<usize> = self.master.crews.iter().map(|crew| crew.idle.len()).collect();
            waiting.retain(|&(_, column)| {
                let fits = drivers[column.crew] > 0 && column.rides.iter().all(|ride| free[ride.ix()]);
                if fits {
                    drivers[column.crew] -= 1;
                    column.rides.iter().for_each(|ride| free[ride.ix()] = false);
                    chosen.push(Arc::clone(column));
                }
                !fits
            });
        }
        chosen
    }

    /// Returns how many columns are new, and whether there was a bound.
    fn price(&mut self, pricer: &dyn Pricer, discount: f64, threads: &Threads, deadline: Deadline) -> (usize, bool) {
        let used: FxHashSet<usize> = self.shifts.iter().map(|(_, column)| Arc::as_ptr(column).addr()).collect();
        let weight = |column: &Arc<Column>| f32::from(used.contains(&Arc::as_ptr(column).addr()));
        self.master.weights = self.master.columns.iter().map(weight).collect();
        self.seed += 1 << 8;
        let (master, prices, bars, seed, effort) =
            (&self.master, &self.prices, &self.bars, self.seed, Effort::default());
        let priced =
            pricer.price(&Request { master, prices, bars, discount, effort, proving: false, seed, threads, deadline });
        if let Some(least) = priced.least.as_ref().filter(|_| priced.is_complete) {
            master.check_least(prices, least);
            self.bound = self.bound.max(master.bound(prices, least));
        }
        (
            priced.offers.into_iter().map(|offer| usize::from(self.master.add(offer))).sum(),
            priced.is_complete && priced.least.is_some(),
        )
    }

    /// Prices by heuristics while they gain, and then exactly. Clears `exact` if that runs out of room.
    pub fn round(&mut self, pricer: &dyn Pricer, exact: &mut bool, cutoff: f64, threads: &Threads, deadline: Deadline) {
        if self.value.is_infinite() && !self.solve_pool(deadline) {
            return;
        }
        let (before, (least_gain, patience)) = (self.value, if *exact { BEFORE_EXACT } else { WITHOUT_EXACT });
        // Longest rides leave so few labels that the exact pricing is the quicker.
        let proving = *exact && (self.fruitless >= patience || self.master.problem.limits_rides);
        let (new, proven) = self.price(pricer, if proving { 1.0 } else { DISCOUNT }, threads, deadline);
        if proving && !proven && !deadline.passed() {
            *exact = false;
        }
        let exhausted = proven && new == 0;
        if !self.solve_pool(deadline) {
            return;
        }
        let gained = before - self.value > least_gain * self.value.abs();
        self.fruitless = if gained && !proving { 0 } else { self.fruitless + 1 };
        // The last hundredths of a relaxation take many rounds, and matter only where they may close the branch.
        let near = self.value - self.bound < (TAIL_OF_GAP * (cutoff - self.value)).min(TAIL * self.value.abs());
        self.is_solved = exhausted || near || self.bound >= cutoff || (!*exact && self.fruitless >= WITHOUT_EXACT.1);
    }

    pub fn columns_in_use(&self) -> Vec<Arc<Column>> {
        self.shifts.iter().map(|(_, column)| Arc::clone(column)).collect()
    }

    /// A plan of the solution's shifts, the heaviest first.
    pub fn rounded(&self) -> Roster {
        let mut shifts: Vec<_> = self.shifts.iter().collect();
        shifts.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.master.clone().complete(shifts.into_iter().map(|(_, column)| &**column), self.farmed.clone())
    }

    /// Fixes the heaviest shifts and prices again, until all are whole. None once the relaxation reaches `cutoff`.
    pub fn dive(mut self, pricer: &dyn Pricer, cutoff: f64, threads: &Threads, budget: &Budget) -> Option<Roster> {
        while !self.shifts.iter().all(|(weight, _)| (weight - weight.round()).abs() < 1e-5) && !budget.is_over() {
            self.shifts.sort_by(|a, b| b.0.total_cmp(&a.0));
            let boldness = FIRST_BOLDNESS + BOLDNESS_GAINED * budget.spent();
            let mut rounded_up = 0.0;
            for (weight, column) in &self.shifts {
                let lack = (1.0 - weight).max(0.0);
                if rounded_up > 1e-3 && rounded_up + lack > boldness {
                    break;
                }
                if !self.master.fix(column) {
                    self.master.ban(column);
                }
                rounded_up += lack;
            }
            self.master.tidy();
            let columns = self.columns_in_use();
            self = Self::new(self.master, &columns, self.seed);
            if !self.solve_pool(budget.deadline) {
                self.shifts = columns.into_iter().map(|column| (0.5, column)).collect();
                break;
            }
            for _ in (0..ROUNDS_PER_FIXING).take_while(|_| budget.tick()) {
                self.price(pricer, DISCOUNT, threads, budget.deadline);
                self.solve_pool(budget.deadline);
            }
            if self.value >= cutoff * CUTOFF_MARGIN {
                return None;
            }
        }
        Some(self.rounded())
    }
}
