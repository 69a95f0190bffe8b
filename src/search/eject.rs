//! The paper's InsertBump: a ride takes its place in a shift, and those in its way go elsewhere.

use smallvec::SmallVec;

use super::Editor;
use crate::problem::{DriverIx, Placement, RideIx};

/// The most rides that give way to one.
const MOST_EJECTED: usize = 4;

impl Editor<'_> {
    /// Gives a bumped ride to this driver, ejecting as few neighbouring rides as it takes, and inserts those again.
    /// Returns them, or none, with no change, where no room can be made.
    pub fn insert_and_bump(&mut self, ride: RideIx, driver: DriverIx) -> Option<Vec<RideIx>> {
        let problem = self.problem;
        let unlocked = |&other: &RideIx| problem[other].locked_to.is_none();
        let rides: SmallVec<[RideIx; 16]> = self.roster.shift(driver)?.rides(problem).filter(unlocked).collect();
        let start = self.mark();
        for count in 1..=MOST_EJECTED.min(rides.len()) {
            let mut best: Option<(f64, &[RideIx])> = None;
            for ejected in rides.windows(count) {
                if self.swap_in(ride, driver, ejected) && best.is_none_or(|best| self.change_since(start) < best.0) {
                    best = Some((self.change_since(start), ejected));
                }
                self.undo(start);
            }
            if let Some((_, ejected)) = best {
                self.swap_in(ride, driver, ejected);
                return Some(ejected.to_vec());
            }
        }
        None
    }

    fn swap_in(&mut self, ride: RideIx, driver: DriverIx, ejected: &[RideIx]) -> bool {
        let Some(room) = self.remove(driver, ejected).then(|| self.best_with(ride, driver)).flatten() else {
            return false;
        };
        self.set(driver, Some(room.draft));
        for &other in ejected {
            self.insert(other, self.problem[other].bump_cost, false);
        }
        true
    }

    /// Tries `insert_and_bump` with each of these drivers, and keeps the best if it improves the plan.
    pub(super) fn insert_and_bump_best(&mut self, ride: RideIx, drivers: &[DriverIx]) -> bool {
        debug_assert_eq!(self.roster.placement(ride), Placement::Bumped);
        let (start, mut best) = (self.mark(), (-1e-9, None));
        for &driver in drivers {
            if self.insert_and_bump(ride, driver).is_some() && self.change_since(start) < best.0 {
                best = (self.change_since(start), Some(driver));
            }
            self.undo(start);
        }
        best.1.is_some_and(|driver| self.insert_and_bump(ride, driver).is_some()) && self.settle(start, 0.0)
    }
}
