//! Puts a session's operations on the disk: an office's in the office, a live day's beside its file, and a plan's beside
//! a copy until it is saved.

use std::path::Path;
use std::time::{Duration, Instant};

use super::{Session, State};
use crate::journal::Line;
use crate::store::{KeepError, Ledger, Shelf};

/// A live day's own file is at most this far behind its journal, for programs that read only the file.
const CHECKPOINT_EVERY: Duration = Duration::from_secs(5);
/// Unless writing it would then take more than one part in so many of the time.
const CHECKPOINT_ONE_IN: u32 = 50;

pub struct Keeping {
    ledger: Ledger,
    unwritten: Vec<Line>,
    /// The version that the day's own file and its journal hold.
    saved: Option<u64>,
    /// Whether the day was live, and had ended, when it was last kept.
    stage: Option<bool>,
    /// Whether the file is behind its journal.
    is_behind: bool,
    next_checkpoint: Instant,
}

/// What may now be shown.
#[derive(Default)]
pub struct Kept {
    pub lines: Vec<Line>,
    /// Why a plan's changes have no copy. They still count, since its file is only written when somebody saves it.
    pub no_copy: Option<KeepError>,
}

fn stage(state: &State) -> Option<bool> {
    state.live().map(|live| live.has_ended())
}

impl Keeping {
    pub fn new(ledger: Ledger, state: &State) -> Self {
        let (saved, stage) = (Some(state.version), stage(state));
        Self { ledger, unwritten: Vec::new(), saved, stage, is_behind: false, next_checkpoint: Instant::now() }
    }

    pub fn add(&mut self, line: Line) {
        self.unwritten.push(line);
    }

    fn note_checkpoint(&mut self, began: Instant) {
        self.is_behind = false;
        self.next_checkpoint = Instant::now() + CHECKPOINT_EVERY.max(began.elapsed() * CHECKPOINT_ONE_IN);
    }
}

impl Session {
    pub fn ledger(&self) -> &Ledger {
        &self.keeping.ledger
    }

    /// Whether closing would lose nothing.
    pub fn is_saved(&self) -> bool {
        self.keeping.saved == Some(self.state.version)
    }

    /// Whether `catch_up` has something to do.
    pub fn is_behind(&self) -> bool {
        self.keeping.is_behind
    }

    /// For work that is in no file yet.
    pub fn mark_unsaved(&mut self) {
        self.keeping.saved = None;
    }

    /// Appends and syncs all that has been applied. After a failure it is all still to be kept, here or by `save`.
    pub fn keep(&mut self) -> Result<Kept, KeepError> {
        let (is_saved, mut no_copy) = (self.is_saved(), None);
        let Self { keeping, state, history, .. } = self;
        let (lines, ledger, began) = (&keeping.unwritten, &mut keeping.ledger, Instant::now());
        if lines.is_empty() {
            return Ok(Kept::default());
        }
        if keeping.stage.is_none() && stage(state).is_none() && !ledger.is_in_office() && !ledger.is_shared {
            if is_saved {
                ledger.drop_copy();
            } else {
                no_copy = ledger.keep(Shelf::Copy, lines, &state.day, history).err();
            }
        } else {
            if keeping.stage == stage(state) {
                ledger.keep(Shelf::Own, lines, &state.day, history)?;
                keeping.is_behind = true;
            } else {
                ledger.write_checkpoint(Shelf::Own, &state.day, history)?;
                keeping.note_checkpoint(began);
            }
            keeping.saved = keeping.ledger.path().map(|_| state.version);
        }
        keeping.stage = stage(state);
        Ok(Kept { lines: std::mem::take(&mut keeping.unwritten), no_copy })
    }

    /// Brings a live day's file up to its journal, `now` or when that is due. A failure shows at the next `keep`.
    pub fn catch_up(&mut self, now: bool) {
        let (keeping, began) = (&mut self.keeping, Instant::now());
        if keeping.is_behind && keeping.unwritten.is_empty() && (now || began >= keeping.next_checkpoint) {
            _ = keeping.ledger.write_checkpoint(Shelf::Own, &self.state.day, &self.history);
            keeping.note_checkpoint(began);
        }
    }

    /// The day's file is `path` from then on. With `replaces`, a person has chosen to replace whatever is there.
    pub fn save(&mut self, path: &Path, replaces: bool) -> Result<Kept, KeepError> {
        if self.ledger().is_in_office() && self.ledger().path() != Some(path) {
            // It is only a copy.
            let kept = self.keep()?;
            return self.keeping.ledger.save(&self.state.day, &self.history, path, replaces).map(|()| kept);
        }
        let (keeping, began) = (&mut self.keeping, Instant::now());
        keeping.ledger.save(&self.state.day, &self.history, path, replaces)?;
        keeping.note_checkpoint(began);
        (keeping.saved, keeping.stage) = (Some(self.state.version), stage(&self.state));
        Ok(Kept { lines: std::mem::take(&mut keeping.unwritten), no_copy: None })
    }

    /// Gives up the copy of what was not saved.
    pub fn discard(&mut self) {
        self.keeping.ledger.drop_copy();
    }
}
