//! The session: puts operations in order, has each decided, and records what came of it.

use std::collections::{HashMap, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

use jiff::Timestamp;

use super::driving;
use super::keeping::Keeping;
use super::state::{Made, Stage, State};
use super::undo::{Origin, Step, Steps};
use crate::day::{Day, When};
use crate::journal::{Change, Client, Difference, Entry, Fate, History, Line, Operation, Outcome, PHONE, Patch};
use crate::live::Declined;
use crate::office::changes_in_words;
use crate::store::{Dated, Home, Ledger, Office, Stored, fault_log};

/// Long enough to make room for a ride, and too short to be felt.
const EVENT_TIME: Duration = Duration::from_millis(50);
pub const PROGRAM: &str = "Runsheet";
const PHONES_THAT_CAN_UNDO: usize = 24;
const OFFICE: &str = "The office";

pub type WallClock = Arc<dyn Fn() -> Timestamp + Send + Sync>;

pub struct Session {
    pub(super) state: State,
    pub(super) history: History,
    pub(super) keeping: Keeping,
    /// Without one, as in a replay, operations are received by the day's own clock.
    pub wall_clock: Option<WallClock>,
    pub event_time: Duration,
    pub(super) program: Client,
    pub(super) steps: HashMap<String, Steps>,
    /// The client and the sequence of each operation that must not count twice.
    seen: HashSet<(String, u64)>,
    pub(super) home: Home,
    dated: Option<Dated>,
}

impl Session {
    /// Also says what had to be changed in the plan to fit the day.
    pub fn open(Stored { day, history, dated, .. }: Stored, ledger: Ledger, home: &Home) -> (Self, Vec<String>) {
        let (state, mut repairs) = State::open(day);
        let mut session = Self { dated, ..Self::on(state, history, ledger, home) };
        repairs.extend(session.follow_office());
        (session, repairs)
    }

    /// Takes in what has changed in the day's office, and what the other dates now allow. Says what that took.
    pub fn follow_office(&mut self) -> Vec<String> {
        let Some(Dated { office, date }) = self.dated.as_ref().filter(|_| self.state.live().is_none()) else {
            return Vec::new();
        };
        let (updated, trouble) = match Office::open(office).and_then(|office| office.updated(&self.state.day, *date)) {
            Ok(updated) => updated,
            Err(error) => return vec![error.to_string()],
        };
        let (label, patch) =
            (changes_in_words(&self.state.day, &updated), Box::new(Patch::between(&self.state.day, &updated)));
        if patch.is_empty() {
            return Vec::from_iter(trouble);
        }
        let Entry { outcome, .. } = &*self.apply_now(&self.program.clone(), OFFICE, Change::Edit { label, patch });
        let refusal = (outcome.fate != Fate::Done).then(|| outcome.words.clone());
        outcome.notes.iter().cloned().chain(refusal).chain(trouble).collect()
    }

    pub fn dated(&self) -> Option<&Dated> {
        self.dated.as_ref()
    }

    fn on(state: State, history: History, ledger: Ledger, home: &Home) -> Self {
        Self {
            keeping: Keeping::new(ledger, &state),
            seen: history.entries.iter().map(|it| (it.operation.client.clone(), it.operation.sequence)).collect(),
            state,
            history,
            wall_clock: Some(Arc::new(Timestamp::now)),
            event_time: EVENT_TIME,
            program: Client::program(),
            steps: HashMap::new(),
            home: home.clone(),
            dated: None,
        }
    }

    /// A session on a copy, which keeps nothing.
    pub(super) fn fork(&self, state: State) -> Self {
        Self {
            wall_clock: self.wall_clock.clone(),
            ..Self::on(state, self.history.clone(), Ledger::default(), &self.home)
        }
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    pub fn revision(&self) -> u64 {
        self.history.revision
    }

    /// The day with its history, as its file would hold it.
    pub fn to_day(&self) -> Day {
        self.history.put_into(Day::clone(&self.state.day))
    }

    /// In the day's zone, to the second. Without a wall clock, the time on a live day's own.
    pub fn now(&self) -> When {
        let clock = &self.state.problem().clock;
        match (&self.wall_clock, self.state.live()) {
            (Some(wall_clock), _) => clock.in_zone(wall_clock()),
            (None, Some(live)) => live.now(),
            (None, None) => clock.in_zone(Timestamp::now()),
        }
    }

    /// The one way in. None for a repeat. Nobody may be shown the result until `keep` has put it on the disk.
    pub fn apply(&mut self, operation: Operation) -> Option<Arc<Entry>> {
        (!self.is_repeat(&operation)).then(|| self.apply_new(operation))
    }

    /// For a client in this process, who has seen every revision and repeats nothing.
    pub fn apply_now(&mut self, client: &Client, by: &str, change: Change) -> Arc<Entry> {
        self.apply_new(client.operation(by, self.now(), self.revision(), change))
    }

    /// The same, where a live day of another date stands still and so has a present of its own.
    pub fn apply_at_present(&mut self, client: &Client, by: &str, change: Change) -> Arc<Entry> {
        self.apply_new(client.operation(by, self.present(), self.revision(), change))
    }

    pub fn present(&self) -> When {
        let is_running = self.wall_clock.as_ref().is_some_and(|clock| super::is_today(&self.state, clock()));
        self.state.live().filter(|_| !is_running).map_or_else(|| self.now(), |live| live.now())
    }

    /// What came of an operation that has been applied before.
    pub fn answer_to(&self, client: &str, sequence: u64) -> Option<Arc<Entry>> {
        let is_it = |entry: &&Arc<Entry>| entry.operation.sequence == sequence && entry.operation.client == client;
        self.history.entries.iter().rfind(is_it).cloned()
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    /// For a desk's copy of a day that a server owns.
    pub(super) fn mirror(&mut self, day: Option<&Day>, history: History) {
        day.into_iter().for_each(|day| self.state = State::open(day.clone()).0);
        self.history = history;
    }

    fn apply_new(&mut self, operation: Operation) -> Arc<Entry> {
        if let Some(at) = self.state.live().and_then(|live| driving::clock_before(live, &operation, &self.history)) {
            self.move_clock(at);
        }
        self.record(operation)
    }

    pub(super) fn move_clock(&mut self, to: When) {
        self.record(self.program.operation(PROGRAM, to, self.revision(), Change::Clock));
    }

    fn is_repeat(&self, operation: &Operation) -> bool {
        // A day from before the journal has digests of its events, and the words of its complaints.
        let digests = self.state.day.live.as_ref().map_or(&[][..], |state| &state.seen);
        let is_logged = |why: &String| self.history.entries.iter().any(|entry| entry.outcome.words == *why);
        self.seen.contains(&(operation.client.clone(), operation.sequence))
            || !digests.is_empty() && operation.digests().iter().any(|digest| digests.contains(digest))
            || matches!(&operation.change, Change::Unreadable { why } if is_logged(why))
    }

    fn record(&mut self, operation: Operation) -> Arc<Entry> {
        let revision = self.history.revision + 1;
        let [rides, drivers, cars] = operation.change.names();
        let mut outcome = Outcome { rides, drivers, cars, ..Outcome::default() };
        let mut patch = Patch::default();
        // Deciding changes nothing, so a panic leaves the day as it was.
        match catch_unwind(AssertUnwindSafe(|| self.decide(&operation))) {
            Ok(Ok(Verdict::Noted(words))) => outcome.words = words,
            Ok(Ok(Verdict::Made(made))) => patch = self.take(*made, &operation, revision, &mut outcome),
            Ok(Err(Declined::Ignored(why))) => (outcome.fate, outcome.words) = (Fate::Ignored, why),
            Ok(Err(Declined::Invalid(why))) => (outcome.fate, outcome.words) = (Fate::Refused, why),
            Err(panic) => {
                let during = serde_json::to_string(&operation.clone().without_bulk()).unwrap_or_default();
                (outcome.fate, outcome.words) = (Fate::Failed, fault_log::report(&self.home, &*panic, &during));
            }
        }
        outcome.live = self.state.live().is_some();
        let received = self.now();
        let entry = Arc::new(Entry { revision, received, operation: operation.without_bulk(), outcome });
        if entry.operation.position_of().is_none() && entry.operation.change != Change::Clock {
            self.seen.insert((entry.operation.client.clone(), entry.operation.sequence));
        }
        self.history.add(entry.clone());
        self.keeping.add(Line { entry: entry.clone(), patch });
        entry
    }

    fn decide(&self, operation: &Operation) -> Result<Verdict, Declined> {
        #[cfg(test)]
        assert!(operation.by != super::tests::SABOTEUR, "on purpose");
        let state = &self.state;
        self.check_order(operation)?;
        if let Some(position) = state.live().and_then(|live| driving::position(live, operation)) {
            return position.map(Verdict::Noted);
        }
        let arranged = match &operation.change {
            Change::Unreadable { why } => return Err(Declined::Invalid(why.clone())),
            Change::Undo { revision } => return self.take_back(operation, *revision, false).map(Verdict::from),
            Change::Redo { revision } => return self.take_back(operation, *revision, true).map(Verdict::from),
            Change::Reply { reply } => return Ok(state.reply(reply).into()),
            Change::HandOut { to } => return Ok(state.hand_out(to, operation).into()),
            Change::Give { rides, to, make_room } => Some(state.give(rides, to.as_deref(), *make_room)?),
            Change::Force { ride, driver, reason } => Some(state.force(ride, driver, reason, operation)?),
            Change::Swap { drivers } => Some(state.swap(drivers)?),
            Change::Lock { rides, drivers, locked } => Some(state.lock(rides, drivers, *locked)?),
            _ => None,
        };
        Ok(Verdict::from(match (&state.stage, arranged) {
            (Stage::Planning(planning), Some(arranged)) => planning.arrange(arranged),
            (Stage::Planning(planning), None) => planning.decide(state, operation)?,
            (Stage::Live(live), Some(arranged)) => driving::arrange(live, arranged),
            (Stage::Live(live), None) => driving::decide(live, operation, &self.history, self.event_time)?,
        }))
    }

    /// Refuses what comes after the day's end, and a decision about something that another has decided on meanwhile.
    fn check_order(&self, operation: &Operation) -> Result<(), Declined> {
        let has_ended = self.state.live().is_some_and(|live| live.has_ended());
        if has_ended && !matches!(operation.change, Change::GoLive | Change::Follow { .. } | Change::Unreadable { .. })
        {
            return Err(Declined::Invalid("the day has ended".into()));
        }
        if !operation.is_choice() {
            return Ok(());
        }
        let [rides, drivers, cars] = operation.change.names();
        let is_edit = |change: &Change| matches!(change, Change::Edit { .. } | Change::Remedy { .. });
        let is_anothers =
            |it: &&Arc<Entry>| it.is_done() && it.operation.is_choice() && it.operation.client != operation.client;
        for entry in self.history.since(operation.base_revision).filter(is_anothers) {
            let (theirs, both_edit) = (&entry.outcome, is_edit(&operation.change) && is_edit(&entry.operation.change));
            let ride =
                rides.iter().find(|id| theirs.rides.contains(id) || theirs.moves.iter().any(|it| it.ride == **id));
            let mut others = drivers
                .iter()
                .filter(|id| theirs.drivers.contains(id))
                .chain(cars.iter().filter(|id| theirs.cars.contains(id)));
            if let Some(id) = ride.or_else(|| others.next().filter(|_| both_edit)) {
                return Err(Declined::Invalid(format!("{} got to {id} first: {}", entry.operation.by, theirs.words)));
            }
        }
        Ok(())
    }

    fn take_back(&self, operation: &Operation, revision: u64, is_redo: bool) -> Result<Made, Declined> {
        let verb = if is_redo { "redo" } else { "undo" };
        let step = self.steps.get(operation.owner()).and_then(|steps| steps.find(revision, is_redo));
        step.ok_or_else(|| Declined::Invalid(format!("there is nothing of yours to {verb}")))?
            .take_back(&self.state, verb)
    }

    /// Each step holds a whole day. So a phone can take back only its last tap, and only while few others have tapped since.
    fn make_room_for_a_phone(&mut self, phone: &str) {
        let last = |(id, steps): (&String, &Steps)| {
            steps.undo.iter().chain(&steps.redo).map(|it| it.revision).max().filter(|_| id.starts_with(PHONE))
        };
        let mut revisions: Vec<u64> = self.steps.iter().filter_map(last).collect();
        revisions.sort_unstable();
        let oldest_kept = revisions.iter().rev().nth(PHONES_THAT_CAN_UNDO).copied().unwrap_or_default();
        self.steps.retain(|id, steps| id != phone && last((id, steps)).is_none_or(|revision| revision > oldest_kept));
    }

    /// Makes it the state, completes its outcome, and returns what it changed.
    fn take(&mut self, made: Made, operation: &Operation, revision: u64, outcome: &mut Outcome) -> Patch {
        let Made { state, words, notes, mut label } = made;
        let (patch, mut origin) = (Patch::between(&self.state.day, &state.day), Origin::of(&self.state));
        if state.live().is_some() != self.state.live().is_some() {
            self.steps.clear();
        }
        if label.is_some() && operation.client.starts_with(PHONE) {
            self.make_room_for_a_phone(operation.owner());
        }
        let mut none = Steps::default();
        let steps = if label.is_some() && !operation.is_automatic() {
            self.steps.entry(operation.owner().into()).or_default()
        } else {
            self.steps.get_mut(operation.owner()).unwrap_or(&mut none)
        };
        if let Change::Plan { found: Some(found) } = &operation.change
            && let Some(earlier) =
                found.continues.filter(|&earlier| self.history.entries.last().is_some_and(|it| it.revision == earlier))
        {
            outcome.replaces = Some(earlier);
            if let Some(step) = steps.undo.pop_if(|step| step.revision == earlier) {
                (origin, label) = (step.origin(&self.state.day), Some(step.label));
            }
        }
        (outcome.words, outcome.notes) = (words, notes);
        outcome.harm =
            state.live().zip(self.state.live()).map_or_else(Vec::new, |(after, before)| after.harm_since(before));
        outcome.name_what_changed(&patch, &origin.day, &state.day);
        if let Some(label) = label.filter(|_| !operation.is_automatic()) {
            let step = Step::new(revision, label, origin, &state);
            match operation.change {
                Change::Undo { revision } => {
                    steps.forget(revision);
                    steps.redo.push(step);
                }
                Change::Redo { revision } => {
                    steps.forget(revision);
                    steps.push(step);
                }
                _ => {
                    steps.redo.clear();
                    steps.push(step);
                }
            }
        }
        self.state = state;
        patch
    }
}

enum Verdict {
    Made(Box<Made>),
    /// The day stays as it is.
    Noted(String),
}

impl From<Made> for Verdict {
    fn from(made: Made) -> Self {
        Self::Made(Box::new(made))
    }
}
