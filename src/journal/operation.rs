//! What somebody meant to do to a day.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use serde::{Deserialize, Serialize};

use super::{Difference, Patch};
use crate::day::{Event, Happening, Plan, When, digest};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Operation {
    /// With `sequence`, this makes a repeat harmless.
    pub client: String,
    pub sequence: u64,
    pub by: String,
    /// When it happened.
    pub at: When,
    /// The last revision that its maker had seen.
    pub base_revision: u64,
    pub change: Change,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Change {
    /// With nobody to give them to, the rides are unassigned.
    Give {
        rides: Vec<String>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        to: Option<String>,
        /// Other rides may be moved out of the way.
        #[serde(default)]
        make_room: bool,
    },
    Force {
        ride: String,
        driver: String,
        reason: String,
    },
    Swap {
        drivers: [String; 2],
    },
    Lock {
        rides: Vec<String>,
        drivers: Vec<String>,
        locked: bool,
    },
    Approve {
        #[serde(default, skip_serializing_if = "String::is_empty")]
        note: String,
    },
    /// These drivers and contractors have been given their sheets.
    HandOut {
        to: Vec<String>,
    },
    /// From a driver's or a contractor's own page.
    Reply {
        reply: crate::day::Reply,
    },
    /// Of records, from a form, a sheet, a server or a what-if. The plan is then fitted to them.
    Edit {
        label: String,
        #[serde(default, skip_serializing_if = "Difference::is_empty")]
        patch: Box<Patch>,
    },
    /// An edit whose purpose is the moves that it brings.
    Remedy {
        label: String,
        #[serde(default, skip_serializing_if = "Difference::is_empty")]
        patch: Box<Patch>,
        /// On a live day, the plan for the rest of it.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        rest: Option<Box<Plan>>,
    },
    /// What a solver found, however late it comes.
    Plan {
        #[serde(default, skip_serializing_if = "Option::is_none")]
        found: Option<Arc<Found>>,
    },
    Undo {
        revision: u64,
    },
    /// `revision` is that of an undo.
    Redo {
        revision: u64,
    },
    /// Also opens a day again that was ended.
    GoLive,
    BackToPlan,
    EndDay,
    /// Time has passed, and the positions reported meanwhile count.
    Clock,
    Report {
        event: Happening,
    },
    Follow {
        #[serde(default, skip_serializing_if = "Option::is_none")]
        path: Option<String>,
    },
    /// A line of an events file that is no event, or trouble with the file.
    Unreadable {
        why: String,
    },
    /// A line of the log of a day that had no journal.
    Logged,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Found {
    /// The plan that the solver started from.
    pub base: Plan,
    /// With its bound, if one was proven.
    pub solved: Plan,
    /// Stands for the day and the locks that the solver worked on.
    pub terms: u64,
    /// It keeps promises, and so may cost more than the plan that it replaces.
    pub is_steady: bool,
    /// Rides that must stay where they are now.
    pub pinned: Vec<String>,
    /// The revision of an earlier result of the same solve, with which this one makes one step.
    pub continues: Option<u64>,
}

/// Numbers the operations of one window, command or program. Its clones are one client.
#[derive(Clone, Debug)]
pub struct Client {
    id: Arc<str>,
    last: Arc<AtomicU64>,
}

impl Client {
    /// `kind` says what it is, such as "desk".
    pub fn new(kind: &str) -> Self {
        Self { id: format!("{kind}-{:08x}", fastrand::u32(..)).into(), last: Arc::default() }
    }

    /// One that works for the client of this id, as a solver does for a desk. Its steps of undo are that client's.
    pub fn on_behalf_of(id: &str) -> Self {
        Self::new(&format!("{id}/for"))
    }

    /// For a desk whose server has given it its id.
    pub fn named(id: &str) -> Self {
        Self { id: id.into(), last: Arc::default() }
    }

    /// The program itself, which moves the clock on and re-plans.
    pub fn program() -> Self {
        Self::new(PROGRAM)
    }

    pub fn id(&self) -> &str {
        &self.id
    }

    pub fn operation(&self, by: &str, at: When, base_revision: u64, change: Change) -> Operation {
        let sequence = self.last.fetch_add(1, Ordering::Relaxed) + 1;
        Operation { client: self.id.to_string(), sequence, by: by.into(), at, base_revision, change }
    }
}

/// All events files are one client. A line has no number of its own, so its digest serves as one.
const FEED: &str = "events";
const FEED_NAME: &str = "Events file";
const PROGRAM: &str = "runsheet";
/// How the ids of these kinds of client begin.
pub const DESK: &str = "desk";
pub const PHONE: &str = "phone:";
pub const API: &str = "api:";

impl Operation {
    pub fn fed(event: Event, base_revision: u64) -> Self {
        let (sequence, Event { at, what, by }) = (event.digest(), event);
        let by = if by.is_empty() { FEED_NAME.into() } else { by };
        Self::of_feed(sequence, by, at, base_revision, Change::Report { event: what })
    }

    pub fn unreadable(why: String, at: When, base_revision: u64) -> Self {
        Self::of_feed(digest([why.as_str()]), FEED_NAME.into(), at, base_revision, Change::Unreadable { why })
    }

    fn of_feed(digest: u64, by: String, at: When, base_revision: u64, change: Change) -> Self {
        // Cut to what any reader of JSON holds exactly.
        let sequence = digest >> (u64::BITS - f64::MANTISSA_DIGITS);
        Self { client: FEED.into(), sequence, by, at, base_revision, change }
    }

    /// Nobody stands behind it who could take it back.
    pub fn is_automatic(&self) -> bool {
        self.client == FEED || self.client.starts_with(PROGRAM) || self.client.starts_with(API)
    }

    /// The client who can take it back.
    pub fn owner(&self) -> &str {
        self.client.split_once("/for-").map_or(&self.client, |(owner, _)| owner)
    }

    /// A decision, or what a desk has typed about a booking. Either may have been made without knowing of another's.
    pub fn is_choice(&self) -> bool {
        let is_of_booking = matches!(
            self.change,
            Change::Report { event: Happening::Edit { .. } | Happening::Retime { .. } | Happening::Cancel { .. } }
        );
        self.change.is_decision() || is_of_booking && (self.client.starts_with(DESK) || self.client.starts_with(API))
    }

    /// The digests by which a day with no journal may know this event.
    pub fn digests(&self) -> Vec<String> {
        let Change::Report { event } = &self.change else { return Vec::new() };
        let authors = [self.by.as_str()].into_iter().chain((self.by == FEED_NAME).then_some(""));
        authors
            .map(|by| format!("{:016x}", Event { at: self.at, what: event.clone(), by: by.into() }.digest()))
            .collect()
    }

    /// The driver, if this reports their position.
    pub fn position_of(&self) -> Option<&str> {
        match &self.change {
            Change::Report { event: Happening::Position { driver_id, .. } } => Some(driver_id),
            _ => None,
        }
    }

    /// Leaves out the records and plans that it carries. Its outcome has what came of them.
    pub fn without_bulk(mut self) -> Self {
        match &mut self.change {
            Change::Edit { patch, .. } => **patch = Patch::default(),
            Change::Remedy { patch, rest, .. } => (**patch, *rest) = Default::default(),
            Change::Plan { found } => *found = None,
            _ => {}
        }
        self
    }
}

impl Change {
    /// A person's choice about the plan, as opposed to news from the road or a solver's work.
    pub fn is_decision(&self) -> bool {
        use Change::*;
        matches!(self, Give { .. } | Force { .. } | Swap { .. } | Lock { .. } | Edit { .. } | Remedy { .. })
            || matches!(self, Undo { .. } | Redo { .. })
    }

    /// The rides, the drivers or contractors, and the cars that it names.
    pub fn names(&self) -> [Vec<String>; 3] {
        let one = |id: &String| vec![id.clone()];
        match self {
            Self::Give { rides, to, .. } => [rides.clone(), to.iter().cloned().collect(), Vec::new()],
            Self::Force { ride, driver, .. } => [one(ride), one(driver), Vec::new()],
            Self::HandOut { to } => [Vec::new(), to.clone(), Vec::new()],
            Self::Reply { reply } => [reply.declines.clone(), one(&reply.from), Vec::new()],
            Self::Swap { drivers } => [Vec::new(), drivers.to_vec(), Vec::new()],
            Self::Lock { rides, drivers, .. } => [rides.clone(), drivers.clone(), Vec::new()],
            Self::Edit { patch, .. } | Self::Remedy { patch, .. } => patch.records(),
            Self::Report { event } => event.names().map(|id| id.map_or_else(Vec::new, one)),
            _ => Default::default(),
        }
    }
}
