//! Shifts that a search has met, kept for recombining.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::problem::Problem;
use crate::schedule::{Roster, Shift, seats_out};

/// Recombining prices them all, and each is a whole shift in memory.
const MOST_SHIFTS: usize = 30_000;
/// A full pool drops this fraction at once, the oldest, so that it is seldom thinned.
const DROPPED_ONE_IN: usize = 3;

/// The cheapest shift for each kind of driver and set of rides, and when it was last met.
#[derive(Default)]
pub struct ShiftPool {
    shifts: FxHashMap<u64, (u64, Arc<Shift>)>,
    rosters: u64,
}

impl ShiftPool {
    pub fn note(&mut self, problem: &Problem, roster: &Roster) {
        self.rosters += 1;
        for shift in problem.all_drivers().filter_map(|driver| roster.shared_shift(driver)) {
            let rides =
                shift.rides(problem).fold(0, |set, ride| set ^ fastrand::Rng::with_seed(ride.ix() as u64).u64(..));
            let covers = problem.reserves.iter().map(|reserve| seats_out(problem, &shift.timing.tours, reserve.at));
            let key = FxBuildHasher.hash_one((problem[shift.driver].kind, rides, covers.collect::<Vec<_>>()));
            let (met, known) = self.shifts.entry(key).or_insert_with(|| (0, Arc::clone(&shift)));
            *met = self.rosters;
            if shift.timing.cost < known.timing.cost {
                *known = shift;
            }
        }
        if self.shifts.len() > MOST_SHIFTS {
            let mut ages: Vec<u64> = self.shifts.values().map(|(met, _)| *met).collect();
            let oldest = *ages.select_nth_unstable(MOST_SHIFTS / DROPPED_ONE_IN).1;
            self.shifts.retain(|_, (met, _)| *met > oldest);
        }
    }

    pub fn shifts(&self) -> Vec<Arc<Shift>> {
        self.shifts.values().map(|(_, shift)| Arc::clone(shift)).collect()
    }
}
