//! How far a plan can be from the best possible. Every figure is rounded so that it claims less than is proven.

use crate::day::Plan;
use crate::problem::Problem;
use crate::schedule::disproves;
use crate::solve::Outcome;

/// Keeps float error from costing a figure its last digit.
const DUST: f64 = 1e-6;

/// A plan's cost and a proven bound, in whole cents.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gap {
    cost: f64,
    bound: f64,
}

impl Gap {
    /// None where the plan disproves the bound.
    pub fn new(cost: f64, bound: f64) -> Option<Self> {
        let cents = (cost * 100.0).round();
        (!disproves(cost, bound))
            .then(|| Self { cost: cents, bound: (bound * 100.0 + DUST).floor().min(cents).max(0.0) })
    }

    /// Rounded down to a cent, and never above the cost as it is written.
    pub fn bound(self) -> f64 {
        self.bound / 100.0
    }

    /// The most that another plan could save.
    pub fn amount(self) -> f64 {
        (self.cost - self.bound) / 100.0
    }

    /// Whether no plan is cheaper by more than the cent that rounding may take.
    pub fn is_closed(self) -> bool {
        self.cost - self.bound <= 1.0
    }

    /// The most that another plan could save, in percent of this one's cost, rounded up to two decimals.
    pub fn percent_of_cost(self) -> f64 {
        self.percent_of(self.cost.max(1.0), 100.0)
    }

    /// The most that this plan costs above the best, in percent of the best, rounded up to one decimal.
    pub fn percent_above_best(self) -> Option<f64> {
        (self.bound > 0.0).then(|| self.percent_of(self.bound, 10.0))
    }

    fn percent_of(self, whole: f64, steps_in_one: f64) -> f64 {
        ((self.cost - self.bound) * 100.0 * steps_in_one / whole).ceil() / steps_in_one
    }
}

/// A solve's plan with its bound, as a file holds them.
pub fn proven_plan(problem: &Problem, outcome: &Outcome) -> Plan {
    let plan = outcome.roster.to_plan(problem);
    Plan { lower_bound: outcome.lower_bound.and_then(|bound| Gap::new(plan.cost, bound)).map(Gap::bound), ..plan }
}

#[cfg(test)]
mod tests {
    use super::Gap;

    #[test]
    fn a_bound_is_rounded_down_once_and_stays_within_the_written_cost() {
        assert_eq!(Gap::new(500.0, 410.079).unwrap().bound(), 410.07);
        assert!(
            (0..100_000)
                .map(|cents| f64::from(cents) / 100.0)
                .all(|bound| Gap::new(1e3, bound).unwrap().bound() == bound)
        );
        assert_eq!([100.02, -3.0].map(|bound| Gap::new(100.004, bound).unwrap().bound()), [100.0, 0.0]);
    }

    #[test]
    fn a_bound_above_the_cost_is_no_gap() {
        assert_eq!(Gap::new(100.0, 100.2), None);
    }

    #[test]
    fn percentages_are_rounded_up_and_each_has_its_own_base() {
        let both = |cost, bound| {
            (Gap::new(cost, bound).unwrap().percent_of_cost(), Gap::new(cost, bound).unwrap().percent_above_best())
        };
        assert_eq!(both(125.0, 100.0), (20.0, Some(25.0)));
        assert_eq!(both(10_000.02, 10_000.0), (0.01, Some(0.1)));
        assert_eq!(both(50.0, 0.0), (100.0, None));
        assert_eq!(both(0.0, 0.0), (0.0, None));
    }
}
