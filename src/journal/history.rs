//! The entries of a day's journal, and how its file holds them.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Change, Entry, Operation, Outcome};
use crate::day::{Day, LogEntry, StoredHistory};

#[derive(Clone, Debug, PartialEq)]
pub struct History {
    /// Ties a journal file to the day file that it continues.
    pub id: String,
    /// That of the last entry, though it may be routine and so not kept.
    pub revision: u64,
    /// In order.
    pub entries: Arc<Vec<Arc<Entry>>>,
    /// Each driver's newest position, until the plan has taken it in.
    pub positions: BTreeMap<String, Arc<Entry>>,
}

impl History {
    /// Leaves the day without its history and its log. The error names a record that cannot be read.
    pub fn take_from(day: &mut Day) -> Result<Self, String> {
        let log = day.live.as_mut().map(|live| std::mem::take(&mut live.log)).unwrap_or_default();
        let mut history = Self { id: Day::new_id(), revision: 0, entries: Arc::default(), positions: BTreeMap::new() };
        let Some(stored) = day.history.take() else {
            log.into_iter().zip(1..).for_each(|(line, revision)| history.add(Arc::new(logged(line, revision))));
            return Ok(history);
        };
        for (position, entry) in stored.entries.iter().enumerate() {
            let entry: Entry = serde_path_to_error::deserialize(entry)
                .map_err(|error| format!("history.entries[{position}].{}: {}", error.path(), error.inner()))?;
            history.add(Arc::new(entry));
        }
        (history.id, history.revision) = (stored.id.clone(), history.revision.max(stored.revision.into()));
        Ok(history)
    }

    /// The day as its file holds it. A live one also gets its `log`, for programs that read no history.
    pub fn put_into(&self, mut day: Day) -> Day {
        if let Some(live) = &mut day.live {
            let line = |it: &Arc<Entry>| LogEntry { at: it.operation.at, by: it.operation.by.clone(), text: it.text() };
            live.log = self.entries.iter().filter(|entry| entry.outcome.live).map(line).collect();
        }
        let mut entries: Vec<&Arc<Entry>> = self.entries.iter().chain(self.positions.values()).collect();
        entries.sort_by_key(|entry| entry.revision);
        let entries = entries.into_iter().filter_map(|entry| serde_json::to_value(entry).ok()).collect();
        let revision = self.revision.try_into().unwrap_or(u32::MAX);
        day.history = (revision > 0).then(|| Arc::new(StoredHistory { id: self.id.clone(), revision, entries }));
        day
    }

    pub fn add(&mut self, entry: Arc<Entry>) {
        self.revision = self.revision.max(entry.revision);
        match entry.operation.position_of() {
            Some(driver) if entry.is_done() => _ = self.positions.insert(driver.into(), entry.clone()),
            None if entry.operation.change == Change::Clock => self.positions.clear(),
            _ => {}
        }
        if !entry.is_routine() {
            let entries = Arc::make_mut(&mut self.entries);
            if let Some(replaced) = entry.outcome.replaces {
                entries.retain(|earlier| earlier.revision != replaced);
            }
            entries.push(entry);
        }
    }

    /// Newest first.
    pub fn since(&self, revision: u64) -> impl Iterator<Item = &Arc<Entry>> {
        self.entries.iter().rev().take_while(move |entry| entry.revision > revision)
    }
}

fn logged(LogEntry { at, text, by }: LogEntry, revision: u64) -> Entry {
    let (client, base_revision) = ("log".into(), revision - 1);
    Entry {
        revision,
        received: at,
        operation: Operation { client, sequence: revision, by, at, base_revision, change: Change::Logged },
        outcome: Outcome { words: text, live: true, ..Outcome::default() },
    }
}
