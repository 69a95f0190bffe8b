//! The engine for other programs: a day in, the day with its plan out.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::advice::proven_plan;
use crate::day::{Day, DayError, Plan};
use crate::problem::Problem;
use crate::schedule::Roster;
use crate::solve::{Options, solve};

/// Plans days. Unless told otherwise it takes ten seconds, on every core.
#[derive(Clone, Debug)]
#[must_use]
pub struct Solver {
    options: Options,
}

impl Default for Solver {
    fn default() -> Self {
        Self { options: Options { time_limit: Some(Options::USUAL_TIME), ..Options::default() } }
    }
}

impl Solver {
    /// The longest that a solve takes. It ends sooner once its plan is proven the best.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.options.time_limit = Some(limit.min(Options::LONGEST_TIME));
        self
    }

    /// From 1 to 256; another number counts as the nearest of those.
    pub fn threads(mut self, threads: usize) -> Self {
        self.options.threads = threads.clamp(1, 256);
        self
    }

    /// The seed of the search's random choices.
    pub fn seed(mut self, seed: u64) -> Self {
        self.options.seed = seed;
        self
    }

    /// Plans the day, starting from its plan if it has one. Setting `stop`, from any thread, ends the solve early with
    /// the best plan so far.
    ///
    /// # Errors
    ///
    /// If the day is not valid, or some of it has been driven already.
    pub fn solve(&self, day: &Day, stop: &AtomicBool) -> Result<Solution, DayError> {
        day.check_plannable()?;
        let problem = Problem::new(Arc::new(day.clone()));
        let start = Roster::adopt(&problem, day.plan.as_ref()).0;
        let outcome = solve(&problem, start, &self.options, stop, &mut |_| {});
        let plan = proven_plan(&problem, &outcome);
        Ok(Solution { day: problem.day, plan, keeps_locks: outcome.roster.unmet() == 0 })
    }
}

/// A plan for a day.
#[derive(Clone, Debug)]
pub struct Solution {
    day: Arc<Day>,
    plan: Plan,
    keeps_locks: bool,
}

impl Solution {
    /// In the day's currency, with what its unassigned rides cost.
    pub fn cost(&self) -> f64 {
        self.plan.cost
    }

    /// A cost that no legal plan is below, if one was proven.
    pub fn lower_bound(&self) -> Option<f64> {
        self.plan.lower_bound
    }

    /// False if some locked ride or driver on duty could not be planned for. Every other rule is always kept.
    pub fn keeps_locks(&self) -> bool {
        self.keeps_locks
    }

    /// Each ride's id with that of its driver or contractor, or none if it is unassigned. A driver's rides come
    /// together, in the order of their pickups.
    pub fn assignments(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        let mut seen = std::collections::HashSet::new();
        self.plan.takers().filter(move |(ride, _)| seen.insert(*ride))
    }

    /// The day with this plan, which has every time and car: to write, or to read as JSON.
    pub fn to_day(&self) -> Day {
        self.day.with_plan(self.plan.clone())
    }
}
