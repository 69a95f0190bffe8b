//! The last few shifts of a dive. They are small enough for the simplex to give exact duals at once, and for a MIP to
//! choose among all of their columns.

use super::Relaxation;
use super::simplex::Simplex;
use crate::search::{Budget, Threads};

/// Rounds of pricing and nodes of the MIP. Few, since every dive and every part ends with them.
const MOST_ROUNDS: usize = 12;
const MOST_NODES: u32 = 200;

impl Relaxation<'_> {
    /// Leaves the best choice of whole shifts as the solution. False where there is none that costs less than `cutoff`.
    pub(super) fn solve_exactly(&mut self, cutoff: f64, threads: &Threads, budget: &Budget) -> bool {
        let mut simplex = Simplex::new(&self.master);
        let mut known = 0;
        for _ in 0..MOST_ROUNDS {
            simplex.add(&self.master.columns[known..]);
            known = self.master.columns.len();
            let Some(optimum) = simplex.solve(&self.master, budget.deadline) else { return budget.is_over() };
            if self.price(optimum.duals, 1.0, threads, budget) == 0 || self.best_bound >= cutoff {
                break;
            }
        }
        if self.best_bound >= cutoff {
            return false;
        }
        let Some((shifts, farmed)) = simplex.solve_whole(&self.master, cutoff, MOST_NODES, budget.deadline) else {
            return budget.is_over();
        };
        self.shifts = shifts.into_iter().map(|column| (1.0, column)).collect();
        farmed.into_iter().for_each(|(ride, firm)| self.master.farm(ride, firm));
        true
    }
}
