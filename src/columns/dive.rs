//! Fix-and-price (section 4): from the relaxation's solution to a plan, by fixing what it is surest of and generating
//! columns for the rest.

use rustc_hash::FxHashMap;

use super::Relaxation;
use super::pace::Pace;
use super::pricer::pricer_for;
use crate::problem::RideIx;
use crate::schedule::Roster;
use crate::search::{Budget, Threads};

/// Rounds of pricing after each fixing, and the passes that then settle the weights.
pub(super) const ROUNDS_PER_FIXING: usize = 2;
const SETTLING_PASSES: usize = 100;
/// A follow-on with less weight is never fixed.
const SURE_FOLLOW_ON: f64 = 0.99;
/// The rides that a careful step settles, until the dive has shown it.
const STRIDE: f64 = 10.0;
/// Steps get quicker as rides are settled, so those to come take about this share of as many at the present pace.
const QUICKENING: f64 = 0.45;
/// With more haste than this, shifts are fixed at the pace that the time allows, and whole ones are favoured by a share
/// of what a ride costs.
const MOST_HASTE: f64 = 2.0;
const FAVOUR: f64 = 0.02;
/// With no more open rides than this, HiGHS finishes the dive.
const ENDGAME_RIDES: usize = 20;
/// Fixing at pace leaves a little of the budget for the careful steps at the end.
const PACED_SHARE: f64 = 0.9;
/// Rounds of pricing between two fixings at pace, where there is time for few.
const PACED_ROUNDS: usize = 2;
/// A whole solution this near its bound leaves nothing to dive for.
const SETTLED_GAP: f64 = 1e-3;
/// Steps differ widely, so the stride is a running mean over about four.
const STRIDE_KEPT: f64 = 0.75;
const STRIDE_LEARNT: f64 = 0.25;
/// The descent leaves no weight at exactly 0 or 1.
const NEARLY_NONE: f64 = 0.02;
pub(super) const NEARLY_WHOLE: f64 = 0.98;
/// Follow-ons that lack less than this in all leave the solution as it is.
const LEAST_ROUNDING: f64 = 0.05;
/// A shift that lacks no more of 1 is as good as fixed, so fixing it is no progress.
const NO_LACK: f64 = 0.01;
/// At the end, the rides of lighter shifts are left to insertion.
const WORTH_KEEPING: f64 = 0.1;

impl Relaxation<'_> {
    /// None where the relaxation shows that the plan would cost `cutoff` or more.
    pub fn dive(mut self, cutoff: f64, threads: &Threads, budget: &Budget) -> Option<Roster> {
        if self.pricer.is_dear() {
            return self.dive_with_retreats(cutoff, threads, budget);
        }
        self.fix_at_pace(threads, &budget.beside(PACED_SHARE));
        let (budget, mut stride) = (&budget.share(1.0), STRIDE);
        while !budget.is_over() {
            let (open, haste) = (self.master.rides.len(), self.haste(stride, budget) / threads.count() as f64);
            let rounds = self.rounds_per_fixing.min(if haste > 2.0 * MOST_HASTE { 1 } else { usize::MAX });
            for _ in (0..rounds).take_while(|_| budget.tick()) {
                self.round(threads, budget);
            }
            self.solve_master(SETTLING_PASSES);
            if self.best_bound >= cutoff {
                return None;
            }
            if self.shifts.is_empty() || (self.is_whole() && self.estimated_gap() < SETTLED_GAP) {
                break;
            }
            if open <= ENDGAME_RIDES {
                return self.solve_exactly(cutoff, threads, budget).then(|| self.finish());
            }
            let boldness = (haste * rounds as f64 / self.rounds_per_fixing as f64).max(1.0);
            let followed = self.fix_follow_ons(boldness);
            self.fix_shifts(if followed { 0.0 } else { boldness });
            self.master.tidy();
            self.narrow_pricer(threads, budget);
            if !followed {
                stride = STRIDE_KEPT * stride + STRIDE_LEARNT * (open - self.master.rides.len()) as f64 / boldness;
            }
        }
        Some(self.finish())
    }

    /// How many times the time left it would take one thread to end the dive in steps that each settle `stride` rides.
    fn haste(&self, stride: f64, budget: &Budget) -> f64 {
        let steps = self.master.rides.len() as f64 / stride.max(1.0);
        QUICKENING * steps * (self.rounds_per_fixing as f64 + 0.5) / budget.affords(self.round_work)
    }

    /// Whether a dive on one thread would have no time for careful steps.
    pub fn must_hurry(&self, budget: &Budget) -> bool {
        self.haste(STRIDE, budget) > MOST_HASTE
    }

    /// Until there is time for careful steps.
    fn fix_at_pace(&mut self, threads: &Threads, budget: &Budget) {
        let mut pace = Pace::new(budget);
        while self.must_hurry(budget) && self.master.rides.len() > ENDGAME_RIDES && !budget.is_over() {
            self.solver.favour = FAVOUR * self.ride_cost;
            for _ in (0..PACED_ROUNDS).take_while(|_| budget.tick()) {
                self.round(threads, budget);
            }
            let planned = pace.next(self.shifts.iter().map(|(weight, _)| weight).sum(), budget);
            self.fix_shifts(planned.max(1.0));
            self.master.tidy();
            self.narrow_pricer(threads, budget);
        }
    }

    pub(super) fn is_whole(&self) -> bool {
        self.shifts.iter().all(|&(weight, _)| !(NEARLY_NONE..NEARLY_WHOLE).contains(&weight))
    }

    /// Makes the pricer anew once a third of its rides are settled.
    pub(super) fn narrow_pricer(&mut self, threads: &Threads, budget: &Budget) {
        if 3 * self.master.rides.len() < 2 * self.priced_for {
            self.priced_for = self.master.rides.len();
            if let Some(pricer) = pricer_for(&self.master, threads, budget.deadline) {
                self.pricer = pricer.into();
            }
        }
    }

    /// Fixes the pairs of rides that follow one another in nearly all of the solution, and a few of the next surest
    /// (section 4.2). False if that changes nothing in the solution.
    fn fix_follow_ons(&mut self, boldness: f64) -> bool {
        let (problem, mut weights) = (self.master.problem, FxHashMap::<(RideIx, RideIx), f64>::default());
        for (weight, column) in &self.shifts {
            let pairs = (1..column.rides.len()).filter_map(|at| Some((column.before(at)?, column.rides[at])));
            // Other stops may come between a shared ride and its neighbours.
            let pairs = pairs.filter(|&(first, second)| !problem[first].shared && !problem[second].shared);
            pairs.for_each(|pair| *weights.entry(pair).or_default() += weight);
        }
        let mut pairs: Vec<_> = weights.into_iter().filter(|&(_, weight)| weight > SURE_FOLLOW_ON).collect();
        pairs.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        let (master, mut rounded_up) = (&mut self.master, 0.0);
        for ((first, second), weight) in pairs {
            if master.next[first.ix()].is_none() && master.previous[second.ix()].is_none() && rounded_up < boldness {
                (master.next[first.ix()], master.previous[second.ix()]) = (Some(second), Some(first));
                rounded_up += (1.0 - weight).max(0.0);
            }
        }
        rounded_up > LEAST_ROUNDING
    }

    /// Fixes the heaviest shifts while what they lack of 1 adds up to less than `boldness` (section 4.3).
    fn fix_shifts(&mut self, boldness: f64) {
        let mut shifts = std::mem::take(&mut self.shifts);
        shifts.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut rounded_up, mut progress) = (0.0, boldness == 0.0);
        for (weight, column) in &shifts {
            let lack = (1.0 - weight).max(0.0);
            if lack > NO_LACK && progress && rounded_up + lack >= boldness {
                break;
            }
            if self.master.fix(column) {
                rounded_up += lack;
                progress |= lack > NO_LACK;
            } else if self.master.allows(column) {
                self.master.ban(column);
                progress = true;
            }
        }
        self.shifts = shifts;
    }

    /// Takes what still fits of the last solution, and lets the search place the rest.
    pub(super) fn finish(mut self) -> Roster {
        self.shifts.retain(|&(weight, _)| weight > WORTH_KEEPING);
        self.fix_shifts(f64::INFINITY);
        let farmed = self.solver.mostly_farmed(&self.master);
        self.master.complete(std::iter::empty(), farmed)
    }
}
