//! `NAME.journal`: what has happened to a day since its file was written, a line for each operation.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{Dated, KeepError, Office, Stamp};
use crate::day::{Day, create_like, follow_links, limits, sync_file, sync_folder_of};
use crate::journal::{Difference, History, Line};

const FORMAT: u32 = 1;

#[derive(PartialEq, Serialize, Deserialize)]
struct Heading {
    journal: u32,
    /// The id of the history that it continues.
    of: String,
}

pub fn journal_of(day: &Path) -> PathBuf {
    follow_links(day).unwrap_or_else(|_| day.into()).with_added_extension("journal")
}

/// A day as its last operation left it.
pub struct Stored {
    pub day: Day,
    pub history: History,
    /// Whether that is newer than its file.
    pub is_ahead: bool,
    /// Why a journal beside it was not applied, or not to its end.
    pub unread: Option<String>,
    /// Present for a day of an office.
    pub dated: Option<Dated>,
}

pub struct JournalFile {
    file: File,
    pub bytes: u64,
}

impl JournalFile {
    pub fn create(day: &Path, history: &str) -> io::Result<Self> {
        let path = journal_of(day);
        let mut journal = Self { file: create_like(&path, day)?, bytes: 0 };
        journal.append(&[Heading { journal: FORMAT, of: history.into() }])?;
        sync_folder_of(&path);
        Ok(journal)
    }

    /// On the disk when it returns.
    pub fn append(&mut self, lines: &[impl Serialize]) -> io::Result<()> {
        let mut bytes = Vec::new();
        for line in lines {
            serde_json::to_writer(&mut bytes, line)?;
            bytes.push(b'\n');
        }
        self.file.write_all(&bytes)?;
        self.bytes += bytes.len() as u64;
        sync_file(&self.file)
    }
}

impl Stored {
    /// For a day that is in no file.
    pub fn of(mut day: Day) -> Result<Self, String> {
        Ok(Self { history: History::take_from(&mut day)?, day, is_ahead: false, unread: None, dated: None })
    }

    /// Changes nothing on disk, and needs no lock.
    pub fn read(path: &Path) -> Result<Self, KeepError> {
        match Dated::of(path) {
            Some(Dated { office, date }) => Office::open(&office)?.day(date),
            None => Self::continuing(Day::read(path)?, path),
        }
    }

    /// They differ after anybody has changed the day.
    pub fn stamps(path: &Path) -> [Option<Stamp>; 2] {
        match Dated::of(path) {
            Some(Dated { office, .. }) => [Stamp::of(&office), Stamp::of(&office.with_extension("office-wal"))],
            None => [Stamp::of(path), Stamp::of(&journal_of(path))],
        }
    }

    /// `day` was read from `path`.
    pub(super) fn continuing(day: Day, path: &Path) -> Result<Self, KeepError> {
        let mut stored = Self::of(day).map_err(|cause| KeepError::History { path: path.into(), cause })?;
        let journal = journal_of(path);
        // Opening a pipe would wait for its writer.
        if journal.is_file() {
            let (day, history) = (stored.day.clone(), stored.history.clone());
            stored.unread = stored.replay(&journal).err();
            if let Some(cause) = stored.is_ahead.then(|| stored.day.validate().into_iter().next()).flatten() {
                let unread = Some(format!("it does not fit the day as it is now ({cause})"));
                stored = Self { day, history, is_ahead: false, unread, dated: None };
            }
            stored.unread = stored.unread.map(|why| format!("{}: {why}", journal.display()));
        }
        Ok(stored)
    }

    /// A last line that was never finished was never shown either, and is left out in silence.
    fn replay(&mut self, journal: &Path) -> Result<(), String> {
        let unreadable = |error: io::Error| format!("cannot be read: {error}");
        let mut file = BufReader::new(File::open(journal).map_err(unreadable)?);
        for number in 1.. {
            let mut text = Vec::new();
            file.by_ref().take(limits::FILE_BYTES).read_until(b'\n', &mut text).map_err(unreadable)?;
            if text.len() as u64 == limits::FILE_BYTES {
                return Err(format!("line {number} is longer than the limit of {} MB", limits::FILE_BYTES >> 20));
            }
            if !text.ends_with(b"\n") {
                break;
            }
            let damaged = |error| format!("line {number} is damaged, so it and those after it are left out: {error}");
            if number == 1 {
                self.check(&serde_json::from_slice(&text).map_err(damaged)?)?;
            } else {
                self.take(serde_json::from_slice(&text).map_err(damaged)?)?;
            }
        }
        Ok(())
    }

    fn check(&self, heading: &Heading) -> Result<(), String> {
        if heading.journal > FORMAT {
            return Err(format!("is in the newer format {}; update Runsheet to read it", heading.journal));
        }
        if heading.of == self.history.id { Ok(()) } else { Err("it is of another day that had this name".into()) }
    }

    pub(super) fn take(&mut self, Line { entry, patch }: Line) -> Result<(), String> {
        // After a crash between a checkpoint and the journal's removal, the day has all of it.
        if entry.revision <= self.history.revision {
            return Ok(());
        }
        if entry.revision != self.history.revision + 1 {
            return Err("it continues a later version of the day than this file".into());
        }
        patch.apply(&mut self.day);
        self.history.add(entry);
        self.is_ahead = true;
        Ok(())
    }

    /// For the day's editor: keeps a journal that could not be read out of the way of the next.
    pub(super) fn set_unread_aside(&mut self, path: &Path) {
        let Some(why) = &mut self.unread else { return };
        let journal = journal_of(path);
        let names = (1..).map(|number: u32| journal.with_added_extension(format!("unread-{number}")));
        let aside = names.into_iter().find(|name| !name.exists()).unwrap_or_default();
        if fs::copy(&journal, &aside).is_ok() {
            *why += &format!(". It is kept as {}", aside.display());
        }
        // What was read of it has to stay until the next checkpoint.
        if !self.is_ahead && aside.exists() {
            let _ = fs::remove_file(journal);
        }
    }
}
