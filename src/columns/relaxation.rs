//! Solves the master's linear relaxation by generating columns, and keeps the best bound met on the way.

use std::sync::Arc;
use std::time::{Duration, Instant};

use fastrand::Rng;

use super::augmented::Augmented;
use super::column::{Column, Standing};
use super::dive::ROUNDS_PER_FIXING;
use super::duals::{Duals, Prices};
use super::master::Master;
use super::pricer::{Effort, Pricer, Request, pricer_for};
use crate::problem::{Coverage, Problem};
use crate::schedule::Roster;
use crate::search::{Budget, Part, Threads};

/// The first, lowest and highest stiffness of the augmented Lagrangian, as shares of what a ride costs.
const STIFFNESS: (f64, f64, f64) = (0.1, 0.02, 0.3);
/// Its passes in the first round, and at most: early duals are not worth much care.
const PASSES: (usize, usize) = (10, 60);
/// Where pricing is dear, the master gets so many times the passes and the stiffness, and this much of a gap may stay.
const WITH_DEAR_PRICING: (usize, f64, f64) = (10, 2.0, 0.0004);
/// While the bound lags by more than this share, only one round in so many prices exactly.
const LAGGING: f64 = 0.002;
const EXACT_EVERY: usize = 4;
/// A pricing that can be cut down is thorough once the residuals are below this share, and in any case once in
/// so many rounds. Thorough rounds may take so many times as long as the others together.
const THOROUGH_BELOW: f64 = 0.01;
const THOROUGH_EVERY: usize = 24;
const THOROUGH_TIME: usize = 3;
/// For each crew: a round with more raises the threshold for an offer.
const MANY_OFFERS: usize = 4;
/// Every solve of the master looks at every column, so the pool is kept to this size.
const COLUMNS_PER_RIDE: usize = 8;
/// The share of a solution that may break a rule before the search has better plans than a dive.
const MOST_ILLEGAL: f64 = 0.25;
/// Rounds without gain after which the bound counts as final.
const STALL_ROUNDS: usize = 30;
/// So early, small residuals say little: the master has hardly any columns.
const FIRST_ROUNDS: usize = 4;
/// Rows that are not quite kept count for this much less in the gap than a bound that lags.
const PRIMAL_DISCOUNT: f64 = 10.0;
/// The descent is inexact, so a weight this small counts as none.
const NO_WEIGHT: f32 = 1e-4;
/// Prices are discounted by the bound's lag, within these shares, so that new shifts fit together.
const LEAST_DISCOUNT: f64 = 0.01;
const MOST_DISCOUNT: f64 = 0.2;
/// The stiffness moves only when one residual is this many times the other, and in small steps, so as not to swing.
const IMBALANCE: f64 = 3.0;
const STIFFER: f64 = 1.1;
const SOFTER: f64 = 0.9;
/// With a wider gap, a bound that stands still is not taken as final.
const STALL_GAP: f64 = 0.01;
/// Kept on top of those for each ride, since a small master is quick anyway.
const LEAST_COLUMNS: usize = 200;
/// The pool may outgrow its size by this fraction, so that it is not thinned in every round.
const SLACK_ONE_IN: usize = 4;

#[derive(Clone)]
pub struct Relaxation<'a> {
    pub(super) master: Master<'a>,
    pub(super) pricer: Arc<dyn Pricer>,
    /// How many rides were open when the pricer was made.
    pub(super) priced_for: usize,
    /// And when near misses were last listed.
    pub(super) listed_for: usize,
    pub(super) solver: Augmented,
    /// The best bound so far and the last. They hold for the pricer's shifts, given what is fixed.
    pub(super) best_bound: f64,
    last_bound: f64,
    /// A dive or a part needs no true bound, and may go by a pricing that was not complete.
    pub(super) proving: bool,
    /// The most rounds of pricing that a dive spends after a fixing.
    pub(super) rounds_per_fixing: usize,
    /// About what a round would take on one thread.
    pub(super) round_work: Duration,
    /// The last round whose bound counted.
    counted_at: usize,
    /// The shifts of the last solution, with their weights.
    pub(super) shifts: Vec<(f64, Arc<Column>)>,
    /// What an open ride costs in the plan that this started from.
    pub(super) ride_cost: f64,
    stiffness: f64,
    pub(super) effort: Effort,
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
        let pricer: Arc<dyn Pricer> = pricer_for(&master, threads, budget.deadline)?.into();
        Some(Self {
            proving: pricer.coverage().proves(),
            pricer,
            solver: Augmented::new(&master),
            priced_for: master.rides.len(),
            listed_for: 0,
            best_bound: f64::NEG_INFINITY,
            last_bound: f64::NEG_INFINITY,
            shifts: Vec::new(),
            rounds_per_fixing: ROUNDS_PER_FIXING,
            round_work: Duration::ZERO,
            counted_at: 0,
            ride_cost: (roster.cost() - master.settled_cost()).max(1e-6) / master.rides.len().max(1) as f64,
            stiffness: STIFFNESS.0,
            effort: Effort::default(),
            exhausted: false,
            rng: Rng::with_seed(seed),
            master,
        })
    }

    /// A copy that goes on by other chances, towards a plan.
    pub fn fork(&self, seed: u64) -> Self {
        let mut fork = Self { rng: Rng::with_seed(seed), proving: false, ..self.clone() };
        fork.master.keep_legal();
        fork.shifts.retain(|(_, column)| column.standing == Standing::Legal);
        fork
    }

    /// Takes the prices of a relaxation that holds this one's part.
    pub(super) fn start_from(&mut self, whole: &Self) {
        self.solver.take_prices(&self.master, &whole.solver, &whole.master);
        self.effort.round = PASSES.1 / 2;
    }

    /// Takes the prices that earlier parts left for their rides.
    pub(super) fn start_from_prices(&mut self, known: &[Option<f64>]) {
        // A locked ride's price is really its driver's, and is of no use in another part.
        for ride in self.master.rides.iter().filter(|&&ride| self.master.problem[ride].locked_to.is_none()) {
            let price = &mut self.solver.duals.rides[ride.ix()];
            *price = known[ride.ix()].unwrap_or(*price);
        }
    }

    /// No plan that keeps what is outside the part, and what has been fixed, costs less.
    pub fn bound(&self) -> Option<f64> {
        (self.proving && self.pricer.coverage().proves() && self.best_bound.is_finite()).then_some(self.best_bound)
    }

    pub fn ride_prices(&self) -> Vec<f64> {
        self.solver.duals.rides.clone()
    }

    pub fn coverage(&self) -> Coverage {
        self.pricer.coverage()
    }

    /// Whether the shifts that the pricer likes keep the rules, by and large, so that a dive needs little mending.
    pub fn is_faithful(&self) -> bool {
        if self.pricer.is_dear() {
            return self.coverage().is_exact();
        }
        let illegal = self.shifts.iter().filter(|(_, column)| column.standing == Standing::Illegal);
        illegal.map(|shift| shift.0).sum::<f64>() <= MOST_ILLEGAL * self.shifts.iter().map(|shift| shift.0).sum::<f64>()
    }

    pub fn learn(&mut self, roster: &Roster) {
        self.master.learn(roster);
    }

    /// Asks the pricer for columns at these duals, and returns how many were new.
    pub(super) fn price(&mut self, duals: Duals, discount: f64, threads: &Threads, budget: &Budget) -> usize {
        let (prices, master) = (Prices::new(duals), &self.master);
        let (bars, seed, deadline) = (master.bars(&prices), self.rng.u64(..), budget.deadline);
        let wait =
            if self.is_nearly_feasible() { self.pricer.cost_of_thoroughness() / THOROUGH_TIME } else { usize::MAX };
        let due = self.effort.round >= self.counted_at + wait.min(THOROUGH_EVERY);
        let (prices, bars, proving) = (&prices, &bars, self.proving);
        let effort = Effort { thorough: self.proving && discount >= 1.0 && due, ..self.effort };
        let priced =
            self.pricer.price(&Request { master, prices, bars, discount, effort, proving, seed, threads, deadline });
        self.effort = effort.next(priced.offers.len(), MANY_OFFERS * master.crews.len(), self.ride_cost);
        let new = priced.offers.into_iter().map(|offer| usize::from(self.master.add(offer))).sum();
        if let Some(least) = priced.least {
            if self.pricer.coverage().proves() && priced.is_complete {
                self.master.check_least(prices, &least);
            }
            self.last_bound = self.master.bound(prices, &least);
            if priced.is_complete || !self.proving {
                (self.best_bound, self.counted_at) = (self.best_bound.max(self.last_bound), self.effort.round);
            }
        }
        new
    }

    fn is_nearly_feasible(&self) -> bool {
        self.effort.round > FIRST_ROUNDS && self.residuals().0 < THOROUGH_BELOW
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
    pub fn estimated_gap(&self) -> f64 {
        let (primal, dual) = self.residuals();
        // Where paths leave a rule out, the bound stays below any solution.
        let dual = dual.max((self.last_bound - self.best_bound) / self.open_cost());
        (primal / PRIMAL_DISCOUNT).max(if self.exhausted && !self.coverage().is_exact() { 0.0 } else { dual })
    }

    pub(super) fn solve_master(&mut self, passes: usize) {
        let (more, stiffer) = if self.pricer.is_dear() { (WITH_DEAR_PRICING.0, WITH_DEAR_PRICING.1) } else { (1, 1.0) };
        self.solver.improve(&mut self.master, passes * more, self.ride_cost * self.stiffness * stiffer, &mut self.rng);
        let weighted = self.master.weights.iter().zip(&self.master.columns).filter(|(weight, _)| **weight > NO_WEIGHT);
        self.shifts = weighted.map(|(&weight, column)| (f64::from(weight), Arc::clone(column))).collect();
    }

    pub(super) fn round(&mut self, threads: &Threads, budget: &Budget) {
        let began = Instant::now();
        self.solve_master((PASSES.0 + self.effort.round).min(PASSES.1));
        let lag = self.residuals().1;
        let exact_is_due =
            self.effort.round.is_multiple_of(EXACT_EVERY) || (self.pricer.is_dear() && self.is_nearly_feasible());
        if lag > LAGGING && !exact_is_due {
            self.price(self.solver.duals.clone(), 1.0 - lag.clamp(LEAST_DISCOUNT, MOST_DISCOUNT), threads, budget);
        } else {
            let new = self.price(self.solver.duals.clone(), 1.0, threads, budget);
            self.exhausted = new == 0 && self.counted_at == self.effort.round;
            // Stiffer rows bring the solution into line, and softer ones calm the duals.
            let (primal, dual) = self.residuals();
            if primal > IMBALANCE * dual || self.exhausted {
                self.stiffness = (self.stiffness * STIFFER).min(STIFFNESS.2);
            } else if dual > IMBALANCE * primal {
                self.stiffness = (self.stiffness * SOFTER).max(STIFFNESS.1);
            }
        }
        self.thin_pool(1);
        let dearer = if self.effort.thorough { self.pricer.cost_of_thoroughness().max(1) } else { 1 };
        let work = began.elapsed() * threads.count() as u32 / dearer as u32;
        self.round_work = if self.round_work.is_zero() { work } else { (self.round_work + work) / 2 };
    }

    /// Generates columns until the estimated gap is below `tolerance`, the bound stalls, or `go_on` says no.
    pub fn converge(
        &mut self,
        tolerance: f64,
        threads: &Threads,
        budget: &Budget,
        go_on: &mut dyn FnMut(&Self) -> bool,
    ) {
        let (mut history, tolerance) =
            (Vec::new(), if self.pricer.is_dear() { tolerance.max(WITH_DEAR_PRICING.2) } else { tolerance });
        while self.estimated_gap() > tolerance && budget.tick() {
            self.round(threads, budget);
            history.push(self.best_bound);
            let gained = history.len().checked_sub(STALL_ROUNDS).map(|then| self.best_bound - history[then]);
            if !go_on(self)
                || (gained.is_some_and(|gained| gained < tolerance * self.open_cost())
                    && self.estimated_gap() < STALL_GAP)
            {
                break;
            }
        }
    }

    /// Drops the idle columns with the greatest reduced costs, beyond so many times the usual number.
    pub(super) fn thin_pool(&mut self, times: usize) {
        let (master, most) = (&self.master, LEAST_COLUMNS + times * COLUMNS_PER_RIDE * self.master.rides.len());
        if master.columns.len() > most + most / SLACK_ONE_IN {
            let costs = master.reduced_costs(&Prices::new(self.solver.duals.clone()));
            self.master.keep_cheapest(&costs, most);
        }
    }
}
