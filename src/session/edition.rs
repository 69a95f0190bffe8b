//! What a session tells its clients.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use super::State;
use super::dispatching::DispatchStatus;
use super::solving::{SolveStatus, Steadied};
use super::upstream::Shared;
use crate::journal::{Entry, History, Line};
use crate::solve::Weakness;

/// All that there is to show at one moment. Cheap to clone.
#[derive(Clone)]
pub struct Edition {
    pub state: State,
    pub revision: u64,
    pub history: Arc<Vec<Arc<Entry>>>,
    pub path: Option<PathBuf>,
    pub is_saved: bool,
    /// The revision and the name of the client's own last step.
    pub undo: LastStep,
    pub redo: LastStep,
    /// During a what-if or a simulation, the day that is set aside.
    pub real: Option<State>,
    pub solve: SolveStatus,
    pub dispatch: DispatchStatus,
    /// Why nothing newer is shown: it cannot be written.
    pub unwritten: Option<String>,
    /// Of a day that is watched, who has it open.
    pub editor: Option<String>,
    /// Present at a desk of a day that a server owns.
    pub shared: Option<Shared>,
    /// What each desk could undo and redo, by its id.
    pub steps: Arc<HashMap<String, [LastStep; 2]>>,
}

/// Its revision and its name.
pub type LastStep = Option<(u64, String)>;

pub enum Answer {
    Entry(Arc<Entry>),
    Saved(PathBuf),
    NotSaved(String),
    Done(String),
    Trouble(String),
    /// A steady solve has ended.
    Steadied(Box<Steadied>),
    SolverFailed,
    /// All that was kept, for whoever passes it on.
    Lines(Vec<Line>),
}

pub struct News<P> {
    pub edition: Edition,
    /// What the client wants worked out off its own thread. Present when the state's version is new.
    pub presented: Option<P>,
    pub answers: Vec<Answer>,
    /// How many of the client's requests this takes account of.
    pub(super) handled: u64,
}

impl Edition {
    pub(super) fn of(state: State, history: &History, path: Option<PathBuf>) -> Self {
        let (undo, redo, real, solve, dispatch, unwritten, editor, shared, steps) = Default::default();
        let (revision, history) = (history.revision, history.entries.clone());
        Self {
            state,
            revision,
            history,
            path,
            is_saved: true,
            undo,
            redo,
            real,
            solve,
            dispatch,
            unwritten,
            editor,
            shared,
            steps,
        }
    }

    /// What is asked for now is not answered until the disk, or the server, is back.
    pub fn is_stalled(&self) -> bool {
        self.unwritten.is_some() || self.shared.as_ref().is_some_and(|shared| shared.lost.is_some())
    }

    pub fn is_simulation(&self) -> bool {
        self.real.is_some() && self.state.live().is_some()
    }

    /// What is set aside, during a what-if.
    pub fn behind_trial(&self) -> Option<&State> {
        self.real.as_ref().filter(|_| !self.is_simulation())
    }

    /// Why nothing is proven, or little, as a sentence.
    pub fn proof_note(&self) -> Option<String> {
        self.solve.proof_note(&self.state)
    }
}

impl SolveStatus {
    pub(super) fn proof_note(&self, state: &State) -> Option<String> {
        let gap = state.gap();
        let is_disproved = state.proof()?.is_disproved.then_some(Weakness::Disproved);
        // An earlier solve's bound may stand beside a later one that sought none.
        let applies = |it: &Weakness| {
            gap.is_none_or(|gap| !gap.is_closed() && matches!(it, Weakness::Relaxed(_) | Weakness::Time))
        };
        is_disproved.or_else(|| self.lesson(state)?.weakness).filter(applies).map(|it| it.words(gap.is_some()))
    }
}
