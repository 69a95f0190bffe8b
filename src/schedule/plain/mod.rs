//! The fast path for plain days, where a shift costs a fixed sum and a sum over its legs and stops, its limits are hard
//! windows, and shifts share nothing.

mod compile;
mod tables;

use std::sync::Arc;

pub use tables::{Hop, Hops, Job, Kind, Node, Tables, WHOLE_CAR};

use super::{Precision, Roster, Shift, Step, Work};
use crate::problem::{DriverIx, Placement, Problem, RideIx, StopIx};

/// The tables, and the way between their terms and a roster's. Jobs are numbered as the rides are.
pub struct Plain {
    pub tables: Tables,
    /// For each van.
    drivers: Vec<DriverIx>,
    /// For each node, its first stop and its last.
    stops: Vec<(StopIx, StopIx)>,
    /// For each ride, where it stands when no driver has it.
    outside: Vec<Placement>,
}

impl Plain {
    /// For each van, the nodes of its driver's shift.
    pub fn routes_of(&self, problem: &Problem, roster: &Roster) -> Vec<Vec<u32>> {
        let node = |step: &Step| match *step {
            Step::Stop(stop) => {
                let job = &self.tables.jobs[problem[stop].ride.ix()];
                [job.first, job.last].into_iter().find(|&node| self.stops[node as usize].0 == stop)
            }
            Step::Car(_) => None,
        };
        let nodes = |&driver| roster.shift(driver).iter().flat_map(|shift| &shift.work).filter_map(node).collect();
        self.drivers.iter().map(nodes).collect()
    }

    pub fn work(&self, problem: &Problem, van: usize, nodes: &[u32]) -> (DriverIx, Work) {
        let driver = self.drivers[van];
        let stops =
            nodes.iter().map(|&node| self.stops[node as usize]).flat_map(|(first, last)| first.ix()..=last.ix());
        let steps = stops.map(|stop| Step::Stop(StopIx::new(stop)));
        (driver, [Step::Car(problem[driver].pools[0])].into_iter().chain(steps).collect())
    }

    /// Makes `roster` the plan with these routes, timing each changed one under the full rules. None if they refuse.
    pub fn roster_with(&self, problem: &Problem, mut roster: Roster, routes: &[Vec<u32>]) -> Option<Roster> {
        let mut changed = Vec::new();
        for (van, nodes) in routes.iter().enumerate() {
            let (driver, work) = self.work(problem, van, nodes);
            let work = (!nodes.is_empty() || problem[driver].on_duty).then_some(work);
            if roster.shift(driver).map(|shift| &shift.work[..]) != work.as_deref() {
                roster.set_shift(problem, driver, None);
                changed.extend(work.map(|work| (driver, work)));
            }
        }
        for (driver, work) in changed {
            let draft = roster.draft(problem, driver, &work, Precision::Quick).ok()?;
            roster.set_shift(problem, driver, Some(Arc::new(Shift::of(problem, draft))));
        }
        for (ride, &outside) in self.outside.iter().enumerate().map(|(ride, outside)| (RideIx::new(ride), outside)) {
            if !matches!(roster.placement(ride), Placement::Driver(_)) {
                roster.place(problem, ride, outside);
            }
        }
        roster.recount(problem);
        Some(roster)
    }
}
