//! What `solve --steady` says about its changes, and about a full re-plan.

use std::fmt;

use serde::Serialize;

use super::summary::{counted, money, signed};
use crate::advice::Changes;
use crate::day::printable;
use crate::problem::Problem;
use crate::schedule::Roster;
use crate::solve::Outcome;

#[derive(Serialize)]
pub struct Steady {
    #[serde(flatten)]
    changes: Changes,
    /// From the steady plan. Null if none was cheaper.
    full_replan: Option<Changes>,
}

impl Steady {
    pub fn new(problem: &Problem, start: &Roster, outcome: &Outcome) -> Self {
        let full_replan = outcome.full_replan.as_ref().map(|full| Changes::between(problem, &outcome.roster, full));
        Self { changes: Changes::between(problem, start, &outcome.roster), full_replan }
    }
}

impl fmt::Display for Steady {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "Moved {}.", counted(self.changes.moved, "ride"))?;
        for group in &self.changes.groups {
            let moves: Vec<String> = group.moves.iter().map(ToString::to_string).collect();
            writeln!(out, "  {:>10}  {}", signed(-group.saving), printable(&moves.join(", ")))?;
        }
        let Some(full) = &self.full_replan else { return Ok(()) };
        let lost = if full.lost.is_empty() {
            String::new()
        } else {
            format!("leave {} without a car, ", printable(&full.lost.join(", ")))
        };
        writeln!(
            out,
            "A full re-plan would {lost}move {} and save {}.",
            counted(full.moved, "ride"),
            money(full.saving)
        )
    }
}
