//! The search for plain days: ruin and recreate on flat tables, after emptying routes to save vans.

mod anneal;
mod crew;
mod division;
mod emptying;
mod floor;
mod insertion;
mod limits;
mod nearby;
mod plan;
mod pool;
mod route;
mod ruin;
#[cfg(test)]
mod tests;
mod walker;

use fastrand::Rng;

use super::{Deadline, Threads};
use crate::problem::{DriverIx, Problem};
use crate::schedule::plain::Plain;
use crate::schedule::{Roster, Work};
use crew::{Crew, Resources};
use nearby::Nearby;
use plan::Layout;
use pool::RoutePool;

pub struct Router<'a> {
    problem: &'a Problem,
    plain: Plain,
    nearby: Nearby,
    pool: RoutePool,
    rng: Rng,
}

impl<'a> Router<'a> {
    /// None for a day that is not plain, or too large.
    pub fn new(problem: &'a Problem, seed: u64) -> Option<Self> {
        let plain = Plain::new(problem)?;
        let nearby = Nearby::new(&plain.tables);
        Some(Self { problem, plain, nearby, pool: RoutePool::default(), rng: Rng::with_seed(seed) })
    }

    /// Searches from `heat` (1 for a fresh run that also saves vans, less to polish), over `iterations` if given and
    /// otherwise until the deadline. After each round `report` hears of the best roster, and says whether to go on.
    pub fn improve(
        &mut self,
        start: &Roster,
        heat: f64,
        iterations: Option<u64>,
        deadline: Deadline,
        threads: &Threads,
        report: &mut dyn FnMut(&Roster) -> bool,
    ) {
        let (problem, plain) = (self.problem, &self.plain);
        let (mut best, mut last_cost) = (start.clone(), f64::INFINITY);
        let mut report = |layout: &Layout| {
            if layout.cost < last_cost {
                last_cost = layout.cost;
                let roster = plain.roster_with(problem, best.clone(), &layout.routes);
                debug_assert!(
                    roster.as_ref().is_some_and(|roster| agree(roster, layout)),
                    "the tables say {}, and the rules {:?}",
                    layout.cost,
                    roster.map(|roster| roster.cost())
                );
                if let Some(roster) = roster.filter(|roster| roster.beats(&best)) {
                    best = roster;
                }
            }
            report(&best)
        };
        let resources = Resources { iterations, deadline, threads, pool: &mut self.pool, report: &mut report };
        Crew::new(&plain.tables, &self.nearby, &plain.routes_of(problem, start), &mut self.rng, resources).search(heat);
    }

    /// A rough bound, if the day has one that takes no more than so many cells of a table.
    pub fn floor(&self, most_cells: usize) -> Option<f64> {
        floor::cells(&self.plain.tables)
            .filter(|&cells| cells <= most_cells)
            .and_then(|_| floor::floor(&self.plain.tables))
    }

    /// Distinct routes of the best plans met since the last call. Each may be driven by any driver of the same kind.
    pub fn take_routes(&mut self) -> Vec<(DriverIx, Work)> {
        self.pool.take().map(|(van, nodes)| self.plain.work(self.problem, van as usize, &nodes)).collect()
    }
}

/// The tables hold single precision, and price a broken lock.
fn agree(roster: &Roster, layout: &Layout) -> bool {
    roster.unmet() > 0 || (roster.cost() - layout.cost).abs() <= 1e-2 + 1e-5 * layout.cost.abs()
}
