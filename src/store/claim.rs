//! The right to write one day: its file, or its date in an office.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;
use std::{fs, io};

use serde::{Deserialize, Serialize};

use super::lock::Lock;
use super::office::OpenDate;
use super::{Dated, Stored, journal_of};
use crate::day::{Day, DayError, follow_links, remove_drafts, replace_file_like};

#[derive(Debug, thiserror::Error)]
pub enum KeepError {
    #[error(transparent)]
    Day(#[from] DayError),
    #[error("{}: is open for editing by {editor}. Close it there, or write to another name", path.display())]
    Held { path: PathBuf, editor: String },
    #[error("{}: another program has changed it meanwhile. Save under another name to keep both", .0.display())]
    Changed(PathBuf),
    #[error("{}: the backup cannot be written, so the day is left as it was: {error}", path.display())]
    Backup { path: PathBuf, error: io::Error },
    #[error("{}: cannot be written: {error}", path.display())]
    Journal { path: PathBuf, error: io::Error },
    #[error("{}: {cause}", path.display())]
    History { path: PathBuf, cause: String },
    #[error("{}: {}", path.display(), crate::day::printable(cause))]
    Office { path: PathBuf, cause: String },
}

/// Tells one version of a file from another without reading it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stamp {
    bytes: u64,
    modified: Option<SystemTime>,
}

impl Stamp {
    pub fn of(path: &Path) -> Option<Self> {
        let found = fs::metadata(path).ok()?;
        Some(Self { bytes: found.len(), modified: found.modified().ok().filter(|&at| at >= SystemTime::UNIX_EPOCH) })
    }
}

/// The version on disk that ours was made from.
struct Seen {
    stamp: Option<Stamp>,
    /// We read or wrote it, so it needs no check to become the backup.
    is_good: bool,
}

pub struct Claim {
    path: PathBuf,
    seen: Mutex<Seen>,
    /// Present for a date of an office, which has no file of its own.
    date: Option<Mutex<OpenDate>>,
    _lock: Option<Lock>,
}

impl Claim {
    /// For a file that is about to be written. Fails now for what would make `save` fail after long work.
    pub fn take(path: &Path) -> Result<Self, KeepError> {
        let claim = Self::hold(path)?;
        if claim.date.is_none() {
            Day::check_writable(path)?;
        }
        Ok(claim)
    }

    pub(super) fn hold(path: &Path) -> Result<Self, KeepError> {
        let date = Dated::of(path).as_ref().map(OpenDate::new).transpose()?.map(Mutex::new);
        let lock = Lock::take(path).map_err(|editor| KeepError::Held { path: path.into(), editor })?;
        if lock.is_some() && date.is_none() {
            let target = follow_links(path).unwrap_or_else(|_| path.into());
            remove_drafts(&backup_of(&target));
            remove_drafts(&target);
        }
        Ok(Self {
            path: path.into(),
            seen: Mutex::new(Seen { stamp: Stamp::of(path), is_good: false }),
            date,
            _lock: lock,
        })
    }

    pub fn is_for(&self, path: &Path) -> bool {
        let real = |path: &Path| match Dated::of(path) {
            Some(Dated { office, date }) => office.canonicalize().map(|office| Dated { office, date }.path()),
            None => path.canonicalize(),
        };
        self.path == path || real(&self.path).is_ok_and(|ours| real(path).is_ok_and(|it| it == ours))
    }

    pub(super) fn stamp(&self) -> Option<Stamp> {
        self.seen().stamp
    }

    pub(super) fn date(&self) -> Option<MutexGuard<'_, OpenDate>> {
        self.date.as_ref().map(|date| date.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub(super) fn read(&self) -> Result<Stored, KeepError> {
        if let Some(mut date) = self.date() {
            return date.read();
        }
        let mut seen = self.seen();
        let stamp = Stamp::of(&self.path);
        let day = Day::read(&self.path)?;
        *seen = Seen { stamp, is_good: true };
        let mut stored = Stored::continuing(day, &self.path)?;
        stored.set_unread_aside(&self.path);
        Ok(stored)
    }

    /// Takes whatever is on disk now as the version to replace.
    pub(super) fn overlook_changes(&self) {
        let (mut seen, stamp) = (self.seen(), Stamp::of(&self.path));
        *seen = Seen { stamp, is_good: seen.is_good && seen.stamp == stamp };
    }

    /// Fails if the file is gone, or another program has written it.
    pub(super) fn check_unchanged(&self) -> Result<(), KeepError> {
        if self.seen().stamp == Stamp::of(&self.path) { Ok(()) } else { Err(KeepError::Changed(self.path.clone())) }
    }

    /// Replaces the file and ends its journal, and keeps what it held as `NAME.bak` if that was a sound day.
    pub fn save(&self, day: &Day) -> Result<(), KeepError> {
        if let Some(mut date) = self.date() {
            return date.save(day);
        }
        let mut seen = self.seen();
        if let Some(stamp) = Stamp::of(&self.path) {
            if seen.stamp != Some(stamp) {
                return Err(KeepError::Changed(self.path.clone()));
            }
            Day::check_writable(&self.path)?;
            if seen.is_good || Day::read(&self.path).is_ok() {
                back_up(&self.path).map_err(|error| KeepError::Backup { path: self.path.clone(), error })?;
            }
        }
        day.standing_alone().write(&self.path)?;
        // One that stays is known by its revisions to be in the file.
        let _ = fs::remove_file(journal_of(&self.path));
        *seen = Seen { stamp: Stamp::of(&self.path), is_good: true };
        Ok(())
    }

    fn seen(&self) -> MutexGuard<'_, Seen> {
        self.seen.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub fn backup_of(path: &Path) -> PathBuf {
    path.with_added_extension("bak")
}

fn back_up(path: &Path) -> io::Result<()> {
    let target = follow_links(path)?;
    replace_file_like(&backup_of(&target), &fs::read(&target)?, &target)
}
