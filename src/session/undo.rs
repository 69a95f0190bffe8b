//! Takes a client's own operation back, by a new one.

use std::sync::Arc;

use super::planning::check_records;
use super::state::{Made, Planning, Proof, Stage, State};
use crate::day::{Day, Move};
use crate::journal::{Difference, Patch};
use crate::live::{Declined, Live, give_back, moves_back};
use crate::problem::Problem;
use crate::schedule::Roster;

const MOST_STEPS: usize = 500;
/// Each holds a whole day, and little of a live day can be put right so much later.
const MOST_LIVE_STEPS: usize = 50;

/// All that it takes to undo one operation.
pub struct Step {
    pub revision: u64,
    pub label: String,
    back: Patch,
    moves_back: Vec<Move>,
    /// The records as it left them, and of a live day the plan too.
    after: Arc<Day>,
    /// Before and after.
    versions: [u64; 2],
    proof: Option<Proof>,
}

/// One client's.
#[derive(Default)]
pub struct Steps {
    pub undo: Vec<Step>,
    pub redo: Vec<Step>,
}

/// Where an operation set out from.
pub struct Origin {
    pub day: Arc<Day>,
    version: u64,
    proof: Option<Proof>,
}

impl Origin {
    pub fn of(state: &State) -> Self {
        Self { day: state.day.clone(), version: state.version, proof: state.proof().cloned() }
    }
}

impl Step {
    pub fn new(revision: u64, label: String, before: Origin, after: &State) -> Self {
        Self {
            revision,
            label,
            back: Patch::between(&after.day, &before.day),
            moves_back: moves_back(&before.day, &after.day),
            after: after.live().map_or(&after.problem().day, Live::day).clone(),
            versions: [before.version, after.version],
            proof: before.proof,
        }
    }

    /// `after` is the day as the step left it.
    pub fn origin(&self, after: &Day) -> Origin {
        let mut day = after.clone();
        self.back.apply(&mut day);
        Origin { day: Arc::new(day), version: self.versions[0], proof: self.proof.clone() }
    }

    /// `verb` is "undo" or "redo".
    pub fn take_back(&self, state: &State, verb: &str) -> Result<Made, Declined> {
        let label = &self.label;
        let made = if state.version == self.versions[1] {
            Ok((self.restore(state), Vec::new()))
        } else {
            self.put_right(state)
        };
        let (state, notes) = made.map_err(|(Declined::Ignored(why) | Declined::Invalid(why))| {
            Declined::Invalid(format!("Cannot {verb} “{label}”: {why}"))
        })?;
        let done = if verb == "undo" { "Undid" } else { "Redid" };
        Ok(Made { state, notes, words: format!("{done} “{label}”"), label: Some(label.clone()) })
    }

    /// Nothing has happened since.
    fn restore(&self, state: &State) -> State {
        let Origin { day, version, proof } = self.origin(&state.day);
        let Some(proof) = proof else { return State { version, ..State::driven(Live::open(day)) } };
        let has_same_records =
            day.plan.is_some() && state.problem().day.plan.is_some() && self.back.of_records().is_empty();
        let problem = if has_same_records { state.problem().clone() } else { Arc::new(Problem::new(day.clone())) };
        let roster = Roster::adopt(&problem, day.plan.as_ref()).0;
        State { version, ..State::as_edited(Planning { problem, roster, proof }) }
    }

    /// Keeps what others, or the clock, have done since.
    fn put_right(&self, state: &State) -> Result<(State, Vec<String>), Declined> {
        // A live day's places may have been driven to.
        let back =
            if state.live().is_some() { self.back.of_records().without_places() } else { self.back.of_records() };
        if let Some(what) = back.overlap(&Patch::between(&self.after, &state.day).of_records()) {
            return Err(Declined::Invalid(format!("{what} has been changed since")));
        }
        match &state.stage {
            Stage::Live(live) => {
                let (mut live, mut restored) = (live.clone(), Day::clone(&state.day));
                back.apply(&mut restored);
                check_records(&mut restored)?;
                let notes = live.put_right(restored, &self.origin(&self.after).day, &self.after)?;
                Ok((State::driven(live), notes))
            }
            Stage::Planning(planning) => {
                let (edited, notes) =
                    if back.is_empty() { (state.clone(), Vec::new()) } else { planning.edit(state, &back)? };
                let (problem, proof) = (edited.problem().clone(), edited.proof().unwrap_or(&planning.proof).clone());
                let roster = give_back(&problem, edited.roster().clone(), &self.moves_back);
                let undone = State::planned(Planning { problem, roster, proof });
                if undone.day == state.day {
                    return Err(Declined::Invalid("later changes stand in the way".into()));
                }
                Ok((undone, notes))
            }
        }
    }
}

impl Steps {
    pub fn push(&mut self, step: Step) {
        let most = if step.proof.is_some() { MOST_STEPS } else { MOST_LIVE_STEPS };
        self.undo.drain(..(self.undo.len() + 1).saturating_sub(most));
        self.undo.push(step);
    }

    pub fn find(&self, revision: u64, is_redo: bool) -> Option<&Step> {
        if is_redo { &self.redo } else { &self.undo }.iter().rfind(|step| step.revision == revision)
    }

    pub fn forget(&mut self, revision: u64) {
        [&mut self.undo, &mut self.redo].into_iter().for_each(|steps| steps.retain(|step| step.revision != revision));
    }
}
