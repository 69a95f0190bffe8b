//! Spreads the fixing of shifts over the budget of a dive.

use crate::search::Budget;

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
        (self.step, self.spent) = (0.7 * self.step + 0.3 * (spent - self.spent), spent);
        0.35 * shifts * self.step / (0.95 - spent).max(0.01)
    }
}
