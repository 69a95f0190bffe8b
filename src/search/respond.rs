//! The paper's Respond, without its rip-up and redo, which is the annealer: from any roster to a sensible one, at once.

use super::{Deadline, Editor};
use crate::problem::{DriverIx, Placement, Problem, RideIx};
use crate::schedule::{Inserter, Precision, Roster, Work, ride_fit};

/// InsertBump is for the few rides left over; it looks at this many pairs of ride and driver.
const EJECTION_BUDGET: usize = 600;

/// Inserts every bumped ride that pays, locked ones first and then in order of time, and makes room for those left.
pub fn first_plan(problem: &Problem, start: Roster, seed: u64, deadline: Deadline) -> Roster {
    let mut editor = Editor::new(problem, start, seed);
    let mut rides = bumped(problem, &editor.roster);
    rides.sort_by_key(|&ride| problem.urgency(ride));
    editor.respond(&rides, deadline);
    serve_what_pays(problem, editor.roster, deadline)
}

fn bumped(problem: &Problem, roster: &Roster) -> Vec<RideIx> {
    problem.all_rides().filter(|&ride| roster.placement(ride) == Placement::Bumped).collect()
}

impl Editor<'_> {
    /// Finds places for these bumped rides, moving others only where one has none. Locks outlast the deadline.
    pub fn respond(&mut self, rides: &[RideIx], deadline: Deadline) {
        let left = self.insert_each(rides, deadline);
        self.make_room_for(left, deadline);
    }

    /// Returns those that found no place.
    pub fn insert_each(&mut self, rides: &[RideIx], deadline: Deadline) -> Vec<RideIx> {
        let problem = self.problem;
        let mut left = Vec::new();
        for &ride in rides.iter().filter(|&&ride| problem[ride].locked_to.is_some() || !deadline.passed()) {
            let mark = self.mark();
            let inserted = self.insert(ride, problem[ride].bump_cost, false);
            self.settle(mark, f64::INFINITY);
            match problem[ride].locked_to {
                Some(Placement::Driver(driver)) if !inserted && self.drivers.contains(&driver) => {
                    self.insert_and_bump_best(ride, &[driver]);
                }
                None if !inserted => left.push(ride),
                _ => {}
            }
        }
        left
    }

    pub fn make_room_for(&mut self, left: Vec<RideIx>, deadline: Deadline) {
        let (problem, mut budget) = (self.problem, EJECTION_BUDGET);
        for ride in left {
            let stop = &problem[problem[ride].first];
            let about = |&driver: &DriverIx| {
                let hours = self.roster.shift(driver).map(|shift| shift.timing.hours);
                hours.is_some_and(|hours| hours.start <= stop.closes && stop.opens <= hours.end)
                    && problem[driver].pools.iter().any(|&pool| ride_fit(problem, ride, &problem[driver], pool).is_ok())
            };
            let drivers: Vec<DriverIx> = self.drivers.iter().copied().filter(about).take(budget).collect();
            if budget == 0 || deadline.passed() {
                break;
            }
            budget -= drivers.len();
            self.insert_and_bump_best(ride, &drivers);
        }
    }
}

/// Leaves no ride bumped that an idle driver could take for less than the bump costs. Every position is timed here,
/// where the search trusts its estimates.
pub fn serve_what_pays(problem: &Problem, roster: Roster, deadline: Deadline) -> Roster {
    let mut editor = Editor::new(problem, roster, 0);
    let mut inserter = Inserter::new(problem, true);
    loop {
        let mut changed = false;
        for ride in bumped(problem, &editor.roster).into_iter().take_while(|_| !deadline.passed()) {
            let (mark, worth) = (editor.mark(), problem[ride].bump_cost);
            if !editor.insert(ride, worth, false) && problem[ride].locked_to.is_none() {
                inserter.begin(ride, worth);
                for &driver in editor.drivers.iter().filter(|&&driver| editor.roster.shift(driver).is_none()) {
                    if Inserter::opening_cost(problem, driver) < worth {
                        inserter.scan(&editor.roster, driver);
                    }
                }
                if let Some(found) = inserter.best(&editor.roster, usize::MAX, || false) {
                    editor.set(found.draft.driver, Some(found.draft));
                }
            }
            changed |= editor.settle(mark, -1e-9);
        }
        if !changed {
            editor.roster.recount(problem);
            return editor.roster;
        }
    }
}

/// Gives each shift the best times for its work, and the best car, where the search has only guessed at them.
pub fn time_exactly(problem: &Problem, roster: Roster, deadline: Deadline) -> Roster {
    let mut editor = Editor::new(problem, roster, 0);
    for driver in editor.drivers.clone().into_iter().take_while(|_| !deadline.passed()) {
        let Some(work) = editor.roster.shift(driver).map(|shift| Work::from_slice(&shift.work)) else { continue };
        let mark = editor.mark();
        if let Ok(draft) = editor.roster.redraft(problem, driver, work, Precision::Exact) {
            editor.set(driver, draft);
        }
        editor.settle(mark, -1e-9);
    }
    editor.roster
}
