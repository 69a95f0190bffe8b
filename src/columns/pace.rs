//! Spreads the fixing of shifts over the budget of a dive.

use crate::search::Budget;

/// A running mean over about three steps, since they get quicker as the dive goes on.
const STEP_KEPT: f64 = 0.7;
const STEP_LEARNT: f64 = 0.3;
/// The steps to come take about this share of as many at the present pace.
const QUICKENING: f64 = 0.35;
/// Shares of the budget: the fixing aims to end a little early, and its pace stays finite past that.
const DONE_BY: f64 = 0.95;
const LEAST_LEFT: f64 = 0.01;

pub struct Pace {
    spent: f64,
    /// The share of the budget that a step has taken of late.
    step: f64,
}

impl Pace {
    pub fn new(budget: &Budget) -> Self {
        Self { spent: budget.spent(), step: 0.0 }
    }

    /// How many shifts the next step must fix. Steps get quicker as the day gets smaller.
    pub fn next(&mut self, shifts: f64, budget: &Budget) -> f64 {
        let spent = budget.spent();
        (self.step, self.spent) = (STEP_KEPT * self.step + STEP_LEARNT * (spent - self.spent), spent);
        QUICKENING * shifts * self.step / (DONE_BY - spent).max(LEAST_LEFT)
    }
}
