//! The open day with its plan, and the history that undo walks.

mod snapshot;
mod trial;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::board::Board;
use super::dispatch::past::Past;
use crate::advice::{self, Gap};
use crate::day::{Day, Plan};
use crate::problem::Problem;
use crate::schedule::{Roster, audit, disproves};
use crate::solve::Weakness;
use crate::wording::Units;
pub use snapshot::{Prepared, Snapshot};

const UNDO_STEPS: usize = 500;

/// Stands for a day and for all that later locks make of it: a bound proven earlier on the same terms still holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Terms(u64);

#[derive(Clone)]
struct Version {
    /// Unique among the document's versions.
    revision: u64,
    /// Its `plan` is stale: `roster` is the plan.
    day: Arc<Day>,
    roster: Roster,
    terms: Terms,
    lower_bound: Option<f64>,
    /// Why the last solve on these terms proved nothing, or little.
    weakness: Option<Weakness>,
}

struct Step {
    label: String,
    version: Version,
}

pub struct Document {
    pub path: Option<PathBuf>,
    now: Version,
    problem: Arc<Problem>,
    board: Board,
    undo: Vec<Step>,
    redo: Vec<Step>,
    last_revision: u64,
    saved_revision: u64,
    repairs: Vec<String>,
    real_day: Option<trial::RealDay>,
    /// Present if this is the snapshot of a live day.
    past: Option<Past>,
}

impl Document {
    pub fn open(day: Day, path: Option<PathBuf>) -> Self {
        let day = Arc::new(day);
        Self::of(Arc::new(Problem::new(day)), path)
    }

    pub fn of(problem: Arc<Problem>, path: Option<PathBuf>) -> Self {
        let day = problem.day.clone();
        let (roster, repairs) = Roster::adopt(&problem, day.plan.as_ref());
        // For a bound with no fingerprint, only a plan that no longer agrees with its day shows that the day has changed.
        let is_sound = |plan: &&Plan| plan.lower_bound.is_some() && audit(&problem, plan).faults.is_empty();
        let lower_bound = day.without_stale_bound().plan.as_ref().filter(is_sound).and_then(|plan| plan.lower_bound);
        Self {
            path,
            board: Board::new(&problem, &roster),
            now: Version { revision: 0, day, roster, terms: Terms(0), lower_bound, weakness: None },
            problem,
            undo: Vec::new(),
            redo: Vec::new(),
            last_revision: 0,
            saved_revision: 0,
            repairs,
            real_day: None,
            past: None,
        }
    }

    pub fn past(&self) -> Option<&Past> {
        self.past.as_ref()
    }

    pub fn set_past(&mut self, past: Past) {
        past.frame(&mut self.board);
        self.past = Some(past);
    }

    /// Becomes `next`, in the same units and under a revision not used before. Returns what it was.
    pub fn succeed(&mut self, mut next: Self) -> Self {
        let revision = self.next_revision();
        (next.now.revision, next.last_revision, next.saved_revision) = (revision, revision, revision);
        next.set_units(self.board.format.units);
        std::mem::replace(self, next)
    }

    pub fn problem(&self) -> &Arc<Problem> {
        &self.problem
    }

    pub fn roster(&self) -> &Roster {
        &self.now.roster
    }

    pub fn board(&self) -> &Board {
        &self.board
    }

    pub fn set_units(&mut self, units: Units) {
        self.board.format.units = units;
    }

    pub fn revision(&self) -> u64 {
        self.now.revision
    }

    pub fn is_changed(&self) -> bool {
        self.now.revision != self.saved_revision
            || self.real_day().is_some_and(|real| real.revision() != self.saved_revision)
    }

    /// For work that is in no file yet.
    pub fn mark_unsaved(&mut self) {
        self.saved_revision = u64::MAX;
    }

    pub fn mark_saved(&mut self, revision: u64, path: PathBuf) {
        (self.saved_revision, self.path) = (revision, Some(path));
    }

    pub fn title(&self) -> String {
        match self.path.as_deref().and_then(Path::file_name) {
            Some(file) => file.to_string_lossy().into_owned(),
            None if self.now.day.name.is_empty() => "Untitled day".into(),
            None => self.now.day.name.clone(),
        }
    }

    /// What had to be changed in the plan to fit the day, since this was last asked.
    pub fn take_repairs(&mut self) -> Vec<String> {
        std::mem::take(&mut self.repairs)
    }

    pub fn plan(&self) -> Plan {
        self.snapshot().plan()
    }

    /// The day as it would be saved.
    pub fn to_day(&self) -> Day {
        self.snapshot().to_day()
    }

    /// Replaces the plan, as one step of undo.
    pub fn set_roster(&mut self, label: String, roster: Roster) {
        self.set_prepared(Some(label), Prepared::new(&self.problem, roster));
    }

    /// Replaces the plan; with no label, as part of the last step of undo.
    pub fn set_prepared(&mut self, label: Option<String>, Prepared { roster, board }: Prepared) {
        label.into_iter().for_each(|label| self.record(label));
        let revision = self.next_revision();
        self.show_on(board, Version { revision, roster, day: self.now.day.clone(), ..self.now });
    }

    /// None without a bound, or while the plan breaks a lock or a duty.
    pub fn gap(&self) -> Option<Gap> {
        let Version { roster, lower_bound, .. } = &self.now;
        lower_bound.filter(|_| roster.unmet() == 0).and_then(|bound| Gap::new(roster.cost(), bound))
    }

    pub fn terms(&self) -> Terms {
        self.now.terms
    }

    /// Takes a bound proven for this version or one that led to it, if it still holds and is the highest yet.
    pub fn raise_bound(&mut self, proven_on: Terms, bound: f64) {
        if proven_on == self.now.terms && self.now.lower_bound.is_none_or(|held| held < bound) {
            self.now.lower_bound = Some(bound);
        }
    }

    pub fn note_weakness(&mut self, found_on: Terms, weakness: Option<Weakness>) {
        if found_on == self.now.terms {
            self.now.weakness = weakness;
        }
    }

    /// Why nothing is proven, or little, as a sentence.
    pub fn proof_note(&self) -> Option<String> {
        let gap = self.gap();
        // An earlier solve's bound may stand beside a later one that sought none.
        let applies = |it: &Weakness| {
            gap.is_none_or(|gap| !gap.is_closed() && matches!(it, Weakness::Relaxed(_) | Weakness::Time))
        };
        self.now.weakness.filter(applies).map(|weakness| weakness.words(gap.is_some()))
    }

    /// Changes the day and fits the plan to it, as one step of undo. The bound is withdrawn.
    pub fn edit_day(&mut self, label: String, edit: impl FnOnce(&mut Day)) {
        self.add_lock(label, edit);
        (self.now.terms, self.now.lower_bound, self.now.weakness) = (Terms(self.now.revision), None, None);
    }

    /// Takes another day with its plan, as one step of undo. The bound is withdrawn.
    pub fn replace_day(&mut self, label: String, day: Day) {
        self.edit_day(label, |edited| *edited = day);
    }

    /// As `edit_day`, for an edit that cannot change which plan is best, and so keeps the bound.
    pub fn annotate(&mut self, label: String, edit: impl FnOnce(&mut Day)) {
        self.add_lock(label, edit);
    }

    /// As `edit_day`, for an edit that only rules plans out, and so keeps the bound.
    pub fn add_lock(&mut self, label: String, edit: impl FnOnce(&mut Day)) {
        let mut day = self.to_day();
        edit(&mut day);
        self.record(label);
        let day = Arc::new(day);
        self.problem = Arc::new(self.problem.for_day(day.clone()));
        let (roster, repairs) = advice::repair(&self.problem, day.plan.as_ref());
        self.repairs = repairs;
        let revision = self.next_revision();
        self.show(Version { revision, day, roster, ..self.now });
    }

    pub fn undo_label(&self) -> Option<&str> {
        self.undo.last().map(|step| step.label.as_str())
    }

    pub fn redo_label(&self) -> Option<&str> {
        self.redo.last().map(|step| step.label.as_str())
    }

    /// Returns the label of the step that was undone.
    pub fn undo(&mut self) -> Option<String> {
        let Step { label, version } = self.undo.pop()?;
        self.redo.push(Step { label: label.clone(), version: self.now.clone() });
        self.show(version);
        Some(label)
    }

    pub fn redo(&mut self) -> Option<String> {
        let Step { label, version } = self.redo.pop()?;
        self.undo.push(Step { label: label.clone(), version: self.now.clone() });
        self.show(version);
        Some(label)
    }

    fn record(&mut self, label: String) {
        if self.undo.len() == UNDO_STEPS {
            self.undo.remove(0);
        }
        self.undo.push(Step { label, version: self.now.clone() });
        self.redo.clear();
    }

    fn next_revision(&mut self) -> u64 {
        self.last_revision += 1;
        self.last_revision
    }

    fn show(&mut self, version: Version) {
        if !Arc::ptr_eq(&version.day, &self.problem.day) {
            self.problem = Arc::new(self.problem.for_day(version.day.clone()));
        }
        self.show_on(Board::new(&self.problem, &version.roster), version);
    }

    /// Every change ends here, so what is derived from the version cannot go stale.
    fn show_on(&mut self, board: Board, mut version: Version) {
        let roster = &version.roster;
        if version.lower_bound.take_if(|&mut bound| roster.unmet() == 0 && disproves(roster.cost(), bound)).is_some() {
            version.weakness = Some(Weakness::Disproved);
        }
        let old = std::mem::replace(&mut self.board, board);
        self.set_units(old.format.units);
        // Freeing a large day's board takes longer than a frame's layout. Without a thread it is freed here.
        _ = std::thread::Builder::new().spawn(move || drop(old));
        self.past.iter().for_each(|past| past.frame(&mut self.board));
        self.now = version;
    }
}
