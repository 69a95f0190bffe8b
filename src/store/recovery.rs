//! Copies of unsaved work, in the user's own folder. One that no running program has locked was left by a crash.

use std::fs;
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::lock::Lock;
use super::{Access, KeepError, Keeper, Ledger, Stamp, Stored, journal_of};
use crate::day::{Day, remove_drafts, replace_file};
use crate::store::Home;

/// Beside each copy: what it is a copy of.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Origin {
    title: String,
    path: Option<PathBuf>,
    stamp: Option<Stamp>,
}

/// One window's copy.
pub struct Autosave {
    copy: PathBuf,
    lock: Option<Lock>,
}

impl Autosave {
    pub fn new(home: &Home) -> Self {
        Self { copy: folder(home).join(format!("{:016x}.json", fastrand::u64(..))), lock: None }
    }

    /// Returns the copy. `stamp` is the version of the file at `path` that the work was done on.
    pub(super) fn write(&mut self, day: &Day, path: Option<&Path>, stamp: Option<Stamp>) -> Result<&Path, KeepError> {
        let title = day.title(path);
        let path = path.and_then(|path| std::path::absolute(path).ok()).filter(|path| path.to_str().is_some());
        let failed = |error| KeepError::Journal { path: self.copy.clone(), error };
        let origin = serde_json::to_vec(&Origin { title, path, stamp }).map_err(|error| failed(error.into()))?;
        self.copy.parent().map_or(Ok(()), fs::create_dir_all).map_err(failed)?;
        if self.lock.is_none() {
            self.lock = Lock::take(&self.copy).unwrap_or_default();
        }
        replace_file(&origin_of(&self.copy), &origin).map_err(failed)?;
        day.write(&self.copy)?;
        let _ = fs::remove_file(journal_of(&self.copy));
        Ok(&self.copy)
    }

    /// For when the work is saved, or given up.
    pub fn clear(&mut self) {
        // What stays behind is only offered once more.
        for file in [self.copy.clone(), journal_of(&self.copy), origin_of(&self.copy)] {
            let _ = fs::remove_file(&file);
            remove_drafts(&file);
        }
        self.lock = None;
    }
}

/// Work that a crash left. While this is held, no other window offers it.
pub struct Orphan {
    pub title: String,
    pub at: Timestamp,
    origin: Origin,
    autosave: Autosave,
}

impl Orphan {
    /// The newest first.
    pub fn all(home: &Home) -> Vec<Self> {
        let files = fs::read_dir(folder(home)).into_iter().flatten().flatten().map(|entry| entry.path());
        let copies = files.filter(|path| path.extension().is_some_and(|ending| ending == "json"));
        let mut orphans: Vec<Self> = copies.filter_map(Self::at).collect();
        orphans.sort_by_key(|orphan| std::cmp::Reverse(orphan.at));
        orphans
    }

    fn at(copy: PathBuf) -> Option<Self> {
        let lock = Lock::take(&copy).ok()?;
        let changed = |file: &Path| fs::metadata(file).ok()?.modified().ok();
        let at = changed(&journal_of(&copy)).max(Some(changed(&copy)?))?.try_into().ok()?;
        let origin = fs::read(origin_of(&copy)).ok().and_then(|text| serde_json::from_slice(&text).ok());
        let origin: Origin = origin.unwrap_or_default();
        let title = if origin.title.is_empty() { "Untitled day".into() } else { origin.title.clone() };
        Some(Self { title, at, origin, autosave: Autosave { copy, lock } })
    }

    /// The work, with its file if nobody has that open or has changed it since. `now` keeps the day that is open. The
    /// copy goes on as that of whoever recovered it, so that the work is never without one.
    pub fn recover(self, now: &Keeper) -> Result<(Stored, Ledger), KeepError> {
        let stored = Stored::read(&self.autosave.copy)?;
        let unchanged = self.origin.path.filter(|path| Stamp::of(path) == self.origin.stamp);
        let file = unchanged.and_then(|path| match now.open(&path) {
            Ok((_, Access::Editing(keeper))) => Some((path, keeper)),
            _ => None,
        });
        let (path, keeper) = file.unzip();
        Ok((stored, Ledger::with_copy(self.autosave, path, keeper.unwrap_or_default())))
    }

    pub fn discard(mut self) {
        self.autosave.clear();
    }
}

fn folder(home: &Home) -> PathBuf {
    home.data().join("unsaved")
}

fn origin_of(copy: &Path) -> PathBuf {
    copy.with_extension("origin")
}
