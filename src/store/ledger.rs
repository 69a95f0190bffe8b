//! Where an open day is kept from one operation to the next: a checkpoint, and a journal beside it.

use std::path::{Path, PathBuf};

use super::journal_file::{JournalFile, journal_of};
use super::{Autosave, Home, KeepError, Keeper};
use crate::day::Day;
use crate::journal::{History, Line};

/// A longer journal is folded into a checkpoint, so that opening stays quick.
const LONGEST_JOURNAL: u64 = 32 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shelf {
    /// The day's own file, which a live day is kept in.
    Own,
    /// A copy in the user's folder, for changes that wait for a save.
    Copy,
}

/// The default keeps nothing, as for a what-if.
#[derive(Default)]
pub struct Ledger {
    keeper: Keeper,
    path: Option<PathBuf>,
    copy: Option<Autosave>,
    /// The last checkpoint that was written here, which a journal can continue.
    checkpoint: Option<(Shelf, PathBuf)>,
    journal: Option<JournalFile>,
    /// Others rely on what they are told, so a plan does not wait for a save.
    pub is_shared: bool,
}

impl Ledger {
    pub fn new(home: &Home, path: Option<PathBuf>, keeper: Keeper) -> Self {
        Self::with_copy(Autosave::new(home), path, keeper)
    }

    pub fn with_copy(copy: Autosave, path: Option<PathBuf>, keeper: Keeper) -> Self {
        Self { keeper, path, copy: Some(copy), checkpoint: None, journal: None, is_shared: false }
    }

    pub fn keeps_anything(&self) -> bool {
        self.copy.is_some()
    }

    /// An office keeps every operation at once, where a file's plan waits for a save.
    pub fn is_in_office(&self) -> bool {
        self.keeper.in_office().is_some()
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub fn keeper(&self) -> &Keeper {
        &self.keeper
    }

    /// `day` and `history` are as the lines leave them. All is on the disk when this returns.
    pub fn keep(&mut self, shelf: Shelf, lines: &[Line], day: &Day, history: &History) -> Result<(), KeepError> {
        if let Some(mut date) = self.keeper.in_office().as_ref().and_then(|claim| claim.date()) {
            return date.append(lines, day, history);
        }
        let has_room = self.journal.as_ref().is_none_or(|journal| journal.bytes < LONGEST_JOURNAL);
        // Taken meanwhile: after a failure the journal may end in half a line, and only a checkpoint can follow.
        let Some((_, path)) = self.checkpoint.take().filter(|(on, _)| *on == shelf && has_room) else {
            return self.write_checkpoint(shelf, day, history);
        };
        if shelf == Shelf::Own {
            self.keeper.check_unchanged()?;
        }
        let unwritten = |error| KeepError::Journal { path: journal_of(&path), error };
        let journal = match &mut self.journal {
            Some(journal) => journal,
            none => none.insert(JournalFile::create(&path, &history.id).map_err(unwritten)?),
        };
        journal.append(lines).map_err(unwritten)?;
        self.checkpoint = Some((shelf, path));
        Ok(())
    }

    pub fn write_checkpoint(&mut self, shelf: Shelf, day: &Day, history: &History) -> Result<(), KeepError> {
        match (shelf, self.path.clone(), &mut self.copy) {
            (_, _, None) => Ok(()),
            (Shelf::Own, Some(path), _) => self.save(day, history, &path, false),
            (_, path, Some(copy)) => {
                (self.checkpoint, self.journal) = (None, None);
                let written = copy.write(&history.put_into(day.clone()), path.as_deref(), self.keeper.stamp())?;
                self.checkpoint = Some((shelf, written.into()));
                Ok(())
            }
        }
    }

    /// The day's file is `path` from then on, but a day of an office stays there. With `replaces`, a person has chosen to replace whatever is there.
    pub fn save(&mut self, day: &Day, history: &History, path: &Path, replaces: bool) -> Result<(), KeepError> {
        let (whole, save) = (history.put_into(day.clone()), if replaces { Keeper::save_over } else { Keeper::save });
        if !self.keeps_anything() || self.is_in_office() && !self.keeper.holds(path) {
            return save(&Keeper::default(), &whole, path);
        }
        (self.checkpoint, self.journal) = (None, None);
        save(&self.keeper, &whole, path)?;
        self.drop_copy();
        (self.path, self.checkpoint) = (Some(path.into()), Some((Shelf::Own, path.into())));
        Ok(())
    }

    /// For when the work is saved, undone or given up.
    pub fn drop_copy(&mut self) {
        if self.checkpoint.take_if(|(shelf, _)| *shelf == Shelf::Copy).is_some() {
            self.journal = None;
        }
        self.copy.iter_mut().for_each(Autosave::clear);
    }
}
