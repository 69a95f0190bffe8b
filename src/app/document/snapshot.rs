//! The document's plan on its way to another thread, and back. On a large day either way is several frames of work.

use std::sync::Arc;

use super::Document;
use crate::advice::Gap;
use crate::app::board::Board;
use crate::day::{Day, Plan};
use crate::problem::{Placement, Problem};
use crate::schedule::Roster;

/// About as many unassigned rides as the tray shows at once.
const EXPLAINED_AHEAD: usize = 8;

/// Cheap to take.
pub struct Snapshot {
    pub problem: Arc<Problem>,
    pub roster: Roster,
    lower_bound: Option<f64>,
}

impl Document {
    pub fn snapshot(&self) -> Snapshot {
        let lower_bound = self.gap().map(Gap::bound);
        Snapshot { problem: self.problem.clone(), roster: self.now.roster.clone(), lower_bound }
    }
}

impl Snapshot {
    pub fn plan(&self) -> Plan {
        Plan { lower_bound: self.lower_bound, ..self.roster.to_plan(&self.problem) }
    }

    pub fn to_day(&self) -> Day {
        self.problem.day.with_plan(self.plan())
    }
}

/// A plan with all that the views want of it.
pub struct Prepared {
    pub(super) roster: Roster,
    pub(super) board: Board,
}

impl Prepared {
    pub fn new(problem: &Problem, mut roster: Roster) -> Self {
        roster.settle_cars(problem);
        Self { board: Board::new(problem, &roster), roster }
    }

    /// Also works out what the tray would otherwise ask for in the first frame.
    pub fn in_full(problem: &Problem, roster: Roster) -> Self {
        let prepared = Self::new(problem, roster);
        for ride in prepared.board.rides_with(Placement::Bumped).take(EXPLAINED_AHEAD) {
            prepared.board.why_unassigned(problem, &prepared.roster, ride);
        }
        prepared
    }
}
