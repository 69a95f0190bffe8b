//! What each operation makes of a day that has not gone live.

use std::sync::Arc;

use super::arranging::{Arranged, Arrangement};
use super::state::{Made, Planning, Proof, State, fresh_number};
use crate::advice;
use crate::advice::report::as_it_stands;
use crate::day::{Approval, Day, Plan};
use crate::journal::{Change, Difference, Found, Operation, Patch};
use crate::live::{self, Declined, Live};
use crate::problem::Problem;
use crate::schedule::Roster;
use crate::wording::Format;

impl Planning {
    pub fn decide(&self, state: &State, operation: &Operation) -> Result<Made, Declined> {
        match &operation.change {
            Change::Edit { label, patch } | Change::Remedy { label, patch, .. } => {
                let (state, notes) = self.edit(state, patch)?;
                Ok(Made { state, notes, words: label.clone(), label: Some(label.clone()) })
            }
            Change::Approve { note } => {
                let plan =
                    state.day.plan.clone().ok_or_else(|| Declined::Invalid("there is no plan to approve".into()))?;
                let approval = Approval {
                    at: operation.at,
                    by: operation.by.clone(),
                    note: note.clone(),
                    ..as_it_stands(&self.problem, plan)
                };
                let (state, notes) =
                    fitted(Day { approved: Some(approval), ..Day::clone(&state.day) }, self.proof.clone());
                let words = "Approved the plan: later changes are listed in Review".into();
                Ok(Made { state, notes, words, label: Some("Approve the plan".into()) })
            }
            Change::Plan { found: Some(found) } => self.take_found(state, found),
            Change::GoLive => {
                let live = Live::begin(Day::clone(&state.day), operation.at, &operation.by);
                Ok(Made::new(State::driven(live), "The day is live"))
            }
            _ => Err(Declined::Invalid("the day is not live".into())),
        }
    }

    pub fn arrange(&self, Arranged { result, label, words }: Arranged) -> Made {
        let (state, notes) = match result {
            Arrangement::Plan(roster) => (State::planned(Self { roster, ..self.clone() }), Vec::new()),
            Arrangement::Day { day, only_adds_locks: false } => fitted(*day, Proof::new(None)),
            Arrangement::Day { day, only_adds_locks: true } => {
                let mut proof = self.proof.clone();
                proof.terms.push(fresh_number());
                fitted(*day, proof)
            }
        };
        Made { state, words, notes, label: Some(label) }
    }

    pub fn edit(&self, state: &State, patch: &Patch) -> Result<(State, Vec<String>), Declined> {
        let mut day = Day::clone(&state.day);
        patch.apply(&mut day);
        day.live = None;
        check_records(&mut day)?;
        let mut proof = if patch.changes_terms(&state.day) { Proof::new(None) } else { self.proof.clone() };
        // One that comes with the edit, as from a what-if, holds if it was proven for the day that the edit makes.
        let is_new = |plan: &&Plan| {
            plan.proven_for.is_some() && plan.lower_bound != state.day.plan.as_ref().and_then(|it| it.lower_bound)
        };
        if day.plan.as_ref().filter(is_new).is_some() {
            proof.raise(day.without_stale_bound().plan.as_ref().and_then(|plan| plan.lower_bound));
        }
        Ok(fitted(day, proof))
    }

    /// A result for the plan as it stands takes its place. A later one is joined with what has been done meanwhile.
    fn take_found(&self, state: &State, found: &Found) -> Result<Made, Declined> {
        let (problem, own) = (&*self.problem, state.plan());
        let is_same = |a: &Plan, b: &Plan| (&a.shifts, &a.farmed) == (&b.shifts, &b.farmed);
        let better = if is_same(&found.solved, &own) {
            state.day.plan.is_none().then(|| self.roster.clone())
        } else if found.terms == self.proof.present_terms() && is_same(&found.base, &own) {
            Some(Roster::adopt(problem, Some(&found.solved)).0)
                .filter(|roster| found.is_steady || !self.roster.beats(roster))
        } else {
            let merged = live::reconcile(problem, &found.base, &own, &found.solved);
            // Reconciling knows only of the last edit, and might undo an earlier one.
            let mut pinned = found.pinned.iter().filter_map(|id| problem.names.ride(id));
            let keeps_pins = pinned.all(|ride| merged.placement(ride) == self.roster.placement(ride));
            (keeps_pins && merged.beats(&self.roster) && (!found.is_steady || merged.serves_all_of(&self.roster)))
                .then_some(merged)
        };
        let mut proof = self.proof.clone();
        proof.raise(found.solved.lower_bound.filter(|_| proof.terms.contains(&found.terms)));
        if better.is_none() && proof.lower_bound == self.proof.lower_bound {
            return Err(Declined::Ignored("that plan is no better".into()));
        }
        let (label, roster) = (better.is_some().then(|| "Solve".into()), better.unwrap_or_else(|| self.roster.clone()));
        let words = format!("Solved: the plan costs {}", Format::new(problem).money(roster.cost()));
        let mut solved = State::planned(Self { problem: self.problem.clone(), roster, proof });
        if label.is_none() {
            solved.version = state.version;
        }
        Ok(Made { label, ..Made::new(solved, words) })
    }
}

impl Proof {
    fn raise(&mut self, bound: Option<f64>) {
        self.lower_bound = self.lower_bound.into_iter().chain(bound).reduce(f64::max);
    }
}

/// Fits the plan to the day, and says what that took.
pub fn fitted(day: Day, proof: Proof) -> (State, Vec<String>) {
    let problem = Arc::new(Problem::new(Arc::new(day)));
    let (roster, repairs) = advice::repair(&problem, problem.day.plan.as_ref());
    (State::as_edited(Planning { problem, roster, proof }), repairs)
}

/// The plan is left out, since it is fitted to them next.
pub fn check_records(day: &mut Day) -> Result<(), Declined> {
    let plan = day.plan.take();
    let cause = day.validate().into_iter().next();
    day.plan = plan;
    cause.map_or(Ok(()), |cause| Err(Declined::Invalid(cause.to_string())))
}
