//! What came of an operation.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashSet};

use serde::{Deserialize, Serialize};

use super::{Change, Difference, Operation, Patch};
use crate::day::{Day, Move, Plan, When, is_default};

/// Beyond so many, an entry's text only counts the rides that moved.
const MOST_MOVES_NAMED: usize = 12;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub revision: u64,
    pub received: When,
    pub operation: Operation,
    pub outcome: Outcome,
}

/// An entry with all that it changed. Applying the patch needs no solver, clock or rule.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Line {
    pub entry: std::sync::Arc<Entry>,
    #[serde(default, skip_serializing_if = "Difference::is_empty")]
    pub patch: Patch,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Fate {
    #[default]
    Done,
    /// It is sound, but comes too late to change anything.
    Ignored,
    Refused,
    /// A fault of the program's own, which is in its log file.
    Failed,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Outcome {
    pub fate: Fate,
    /// Who has lost their car, or will wait. It is said before anything else.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub harm: Vec<String>,
    /// What was done, or why nothing was.
    pub words: String,
    /// What else had to give way.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub moves: Vec<Move>,
    /// Those that it named or changed, beside the rides and takers of `moves`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rides: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub drivers: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cars: Vec<String>,
    /// The day was live afterwards.
    #[serde(skip_serializing_if = "is_default")]
    pub live: bool,
    /// An earlier result of the same solve, which this entry sums up and replaces.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub replaces: Option<u64>,
}

impl Fate {
    pub fn label(self) -> &'static str {
        match self {
            Self::Done => "Done",
            Self::Ignored => "Ignored",
            Self::Refused => "Refused",
            Self::Failed => "Failed",
        }
    }
}

impl Outcome {
    /// A ride's history is also that of whoever had it, and of the car.
    pub fn name_what_changed(&mut self, patch: &Patch, before: &Day, after: &Day) {
        let nobody =
            || Plan { bumped: before.rides.iter().map(|ride| ride.id.clone()).collect(), ..Default::default() };
        let was = before.plan.as_ref().map_or_else(|| Cow::Owned(nobody()), Cow::Borrowed);
        self.moves = after.plan.as_ref().map_or_else(Vec::new, |plan| was.moves_to(plan));
        let mut names = patch.records().map(BTreeSet::from_iter);
        let [rides, drivers, cars] = &mut names;
        rides.extend(self.rides.drain(..));
        let moved: HashSet<&String> = self.moves.iter().map(|it| &it.ride).collect();
        for shift in [before, after].into_iter().flat_map(|day| &day.plan).flat_map(|plan| &plan.shifts) {
            for tour in &shift.tours {
                let carried = || tour.visits.iter().filter_map(|visit| visit.ride.as_ref());
                drivers.extend(carried().any(|id| rides.contains(id)).then(|| shift.driver.clone()));
                cars.extend(carried().any(|id| rides.contains(id) || moved.contains(id)).then(|| tour.car.clone()));
            }
        }
        drivers.extend(self.drivers.drain(..));
        cars.extend(self.cars.drain(..));
        [self.rides, self.drivers, self.cars] = names.map(Vec::from_iter);
    }
}

impl Entry {
    pub fn is_done(&self) -> bool {
        self.outcome.fate == Fate::Done
    }

    pub fn is_refused(&self) -> bool {
        matches!(self.outcome.fate, Fate::Refused | Fate::Failed)
    }

    /// A position, a minute in which nothing happened, or a plan that was no better: of no use to anybody afterwards.
    pub fn is_routine(&self) -> bool {
        let Outcome { fate, harm, notes, moves, .. } = &self.outcome;
        match self.operation.change {
            Change::Clock => *fate == Fate::Done && harm.is_empty() && notes.is_empty() && moves.is_empty(),
            Change::Plan { .. } => *fate == Fate::Ignored,
            // Only an office makes one with no words: new limits from the other days.
            Change::Edit { ref label, .. } => {
                *fate == Fate::Done && label.is_empty() && notes.is_empty() && moves.is_empty()
            }
            _ => self.operation.position_of().is_some() && *fate != Fate::Failed,
        }
    }

    /// Whether a desk is told of it.
    pub fn is_news(&self) -> bool {
        !self.is_routine() || !self.operation.is_automatic() && !self.operation.client.starts_with(super::PHONE)
    }

    /// All of it in a line, with those of its moves that are `wanted`.
    pub fn text_with(&self, wanted: impl Fn(&Move) -> bool) -> String {
        let Outcome { fate, harm, words, notes, moves, .. } = &self.outcome;
        let is_said = |it: &Move| match &self.operation.change {
            Change::Give { rides, .. } => rides.contains(&it.ride),
            Change::Force { ride, .. } => *ride == it.ride,
            _ if it.to.is_none() && !harm.is_empty() => true,
            _ => notes.iter().any(|note| note.strip_prefix(&it.ride).is_some_and(|rest| rest.starts_with(" goes to"))),
        };
        let moves: Vec<String> = moves.iter().filter(|it| wanted(it) && !is_said(it)).map(Move::to_string).collect();
        let (named, others) = moves.split_at(moves.len().min(MOST_MOVES_NAMED));
        let more = (!others.is_empty()).then(|| format!("and {} more", others.len()));
        let words = if *fate == Fate::Ignored { format!("Ignored: {words}") } else { words.clone() };
        let mut parts: Vec<&String> = harm.iter().chain([&words]).chain(notes).chain(named).chain(&more).collect();
        let mut last = None;
        parts.retain(|part| !part.is_empty() && last.replace(*part) != Some(*part));
        parts.into_iter().map(String::as_str).collect::<Vec<_>>().join("; ")
    }

    pub fn text(&self) -> String {
        self.text_with(|_| true)
    }
}
