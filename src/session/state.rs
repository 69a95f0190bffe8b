//! A day at one revision, with all that is compiled from it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::advice::Gap;
use crate::day::{Day, Plan};
use crate::journal::{Change, Found};
use crate::live::Live;
use crate::problem::Problem;
use crate::schedule::{Roster, audit, disproves};

/// Cheap to clone.
#[derive(Clone)]
pub struct State {
    /// As its file would hold it, less its history.
    pub day: Arc<Day>,
    /// The same only for the same records and plan, in any session of this process. A better bound leaves it.
    pub version: u64,
    pub(super) stage: Stage,
}

#[derive(Clone)]
pub(super) enum Stage {
    Planning(Planning),
    Live(Live),
}

#[derive(Clone)]
pub(super) struct Planning {
    /// Its day's plan is stale: `roster` is the plan.
    pub problem: Arc<Problem>,
    pub roster: Roster,
    pub proof: Proof,
}

#[derive(Clone)]
pub struct Proof {
    /// One number for the day as it was last edited, and one for each lock since. A bound that was proven on any of
    /// them still holds, since a lock only rules plans out.
    pub terms: Vec<u64>,
    pub lower_bound: Option<f64>,
    /// A plan has turned out cheaper than the bound that was held.
    pub is_disproved: bool,
}

/// What an operation makes.
pub(super) struct Made {
    pub state: State,
    pub words: String,
    pub notes: Vec<String>,
    /// Its name in the menu, if it can be undone.
    pub label: Option<String>,
}

pub(super) fn fresh_number() -> u64 {
    static LAST: AtomicU64 = AtomicU64::new(0);
    LAST.fetch_add(1, Ordering::Relaxed) + 1
}

impl Proof {
    pub(super) fn new(lower_bound: Option<f64>) -> Self {
        Self { terms: vec![fresh_number()], lower_bound, is_disproved: false }
    }

    pub fn present_terms(&self) -> u64 {
        self.terms.last().copied().unwrap_or_default()
    }

    fn gap(&self, roster: &Roster) -> Option<Gap> {
        self.lower_bound.filter(|_| roster.unmet() == 0).and_then(|bound| Gap::new(roster.cost(), bound))
    }
}

impl Made {
    pub fn new(state: State, words: impl Into<String>) -> Self {
        Self { state, words: words.into(), notes: Vec::new(), label: None }
    }
}

impl State {
    /// Also says what had to be changed in the plan to fit the day.
    pub fn open(day: Day) -> (Self, Vec<String>) {
        let day = Arc::new(day);
        if day.live.is_some() {
            return (Self::driven(Live::open(day)), Vec::new());
        }
        let problem = Arc::new(Problem::new(day.clone()));
        let (roster, repairs) = Roster::adopt(&problem, day.plan.as_ref());
        // For a bound with no fingerprint, only a plan that no longer agrees with its day shows that the day has changed.
        let is_sound = |plan: &&Plan| plan.lower_bound.is_some() && audit(&problem, plan).faults.is_empty();
        let lower_bound = day.without_stale_bound().plan.as_ref().filter(is_sound).and_then(|plan| plan.lower_bound);
        (Self::as_edited(Planning { problem, roster, proof: Proof::new(lower_bound) }), repairs)
    }

    pub(super) fn driven(live: Live) -> Self {
        Self { day: live.day().clone(), version: fresh_number(), stage: Stage::Live(live) }
    }

    /// Every change to a plan ends here, so the day and its bound cannot go stale.
    pub(super) fn planned(mut planning: Planning) -> Self {
        let Planning { problem, roster, proof } = &mut planning;
        roster.settle_cars(problem);
        let is_disproved = |bound: &mut f64| roster.unmet() == 0 && disproves(roster.cost(), *bound);
        proof.is_disproved |= proof.lower_bound.take_if(is_disproved).is_some();
        let plan = Plan { lower_bound: proof.gap(roster).map(Gap::bound), ..roster.to_plan(problem) };
        Self { day: Arc::new(problem.day.with_plan(plan)), version: fresh_number(), stage: Stage::Planning(planning) }
    }

    /// As `planned`, but a day that has no plan gets none.
    pub(super) fn as_edited(planning: Planning) -> Self {
        if planning.problem.day.plan.is_some() {
            return Self::planned(planning);
        }
        Self { day: planning.problem.day.clone(), version: fresh_number(), stage: Stage::Planning(planning) }
    }

    pub fn live(&self) -> Option<&Live> {
        if let Stage::Live(live) = &self.stage { Some(live) } else { None }
    }

    /// Of a live day, the rest of it.
    pub fn problem(&self) -> &Arc<Problem> {
        match &self.stage {
            Stage::Planning(planning) => &planning.problem,
            Stage::Live(live) => live.problem(),
        }
    }

    pub fn roster(&self) -> &Roster {
        match &self.stage {
            Stage::Planning(planning) => &planning.roster,
            Stage::Live(live) => live.roster(),
        }
    }

    /// The plan of `problem`.
    pub fn plan(&self) -> Plan {
        self.roster().to_plan(self.problem())
    }

    /// The change that takes a plan which was solved from this state.
    pub fn found(&self, solved: Plan, is_steady: bool) -> Change {
        let terms = self.proof().map_or(0, Proof::present_terms);
        Change::Plan {
            found: Some(Arc::new(Found { base: self.plan(), solved, terms, is_steady, ..Found::default() })),
        }
    }

    pub fn proof(&self) -> Option<&Proof> {
        if let Stage::Planning(planning) = &self.stage { Some(&planning.proof) } else { None }
    }

    /// None without a bound, or while the plan breaks a lock or a duty.
    pub fn gap(&self) -> Option<Gap> {
        self.proof()?.gap(self.roster())
    }
}
