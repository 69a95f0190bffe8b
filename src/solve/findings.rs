//! The best plan and the best bound of a solve so far.

use std::time::Instant;

use super::{Progress, Weakness};
use crate::schedule::{Roster, disproves};

/// A gap this small, in percent, is float error: the plan is the best possible.
const NO_GAP: f64 = 0.002;
/// On a cheap day, that is less than what costs are written to.
const CENT: f64 = 0.01;

/// Above this share of the cost, a gap is worth explaining.
const WEAK: f64 = 0.02;

/// What has been found, and who is told.
pub struct Findings<'a> {
    pub began: Instant,
    pub best: Roster,
    /// Negative until something is.
    pub proven: f64,
    /// False where the problem has locks that the day has not.
    pub may_prove: bool,
    pub gap_percent: f64,
    pub report: &'a mut dyn FnMut(Progress),
}

impl Findings<'_> {
    pub fn tell(&mut self, new_roster: bool) {
        let lower_bound = self.bound();
        (self.report)(Progress {
            elapsed: self.began.elapsed(),
            cost: self.best.cost(),
            lower_bound,
            roster: new_roster.then_some(&self.best),
        });
    }

    pub fn offer(&mut self, roster: &Roster) {
        let better = roster.beats(&self.best);
        if better {
            self.best = roster.clone();
        }
        self.tell(better);
    }

    /// None while the best plan breaks a lock or a duty, since it may then cost less than any that keeps them.
    pub fn bound(&self) -> Option<f64> {
        (self.may_prove && self.best.unmet() == 0 && self.proven >= 0.0 && !self.is_disproved()).then_some(self.proven)
    }

    fn is_disproved(&self) -> bool {
        disproves(self.best.cost(), self.proven)
    }

    /// `limit` is what kept the methods from proving more, if anything did.
    pub fn weakness(&self, limit: Option<Weakness>) -> Option<Weakness> {
        match self.bound() {
            Some(bound) => limit.filter(|_| bound < (1.0 - WEAK) * self.best.cost() && !self.good_enough()),
            None if !self.may_prove => Some(Weakness::Pinned),
            None if self.best.unmet() > 0 => Some(Weakness::Unmet),
            None if self.is_disproved() => Some(Weakness::Disproved),
            None => limit.filter(|limit| !matches!(limit, Weakness::Relaxed(_))).or(Some(Weakness::Time)),
        }
    }

    pub fn prove(&mut self, bound: Option<f64>) {
        if let Some(bound) = bound.filter(|&bound| bound > self.proven) {
            self.proven = bound;
            self.tell(false);
        }
    }

    pub fn good_enough(&self) -> bool {
        let cost = self.best.cost();
        self.bound().is_some_and(|bound| cost - bound <= (self.gap_percent.max(NO_GAP) * cost / 100.0).max(CENT))
    }
}
