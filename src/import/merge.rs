//! Joins what was read with what the day has, by id. Whatever a file has no column for stays as it was.

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use super::line::Taken;
use super::reader::Reader;
use super::record::Record;
use super::{Changes, Kind, LeftOut, Role};
use crate::day::edit::{Calendar, Cause};
use crate::day::{Attention, Day, Lack, Ride, fold};

const MOST_CAUSES: usize = 10;

pub struct Merger<'a> {
    pub reader: &'a Reader<'a>,
    pub calendar: Calendar,
    pub keep_gone: bool,
    pub mended: &'a [String],
}

pub struct Merged<T> {
    pub records: Vec<T>,
    pub attention: Vec<Attention>,
    pub changes: Changes,
    pub rows: Vec<(usize, String)>,
    pub left_out: Vec<LeftOut>,
}

/// A spreadsheet that opened the file in between may have dropped an id's leading zeros.
fn loose(id: &str) -> String {
    fold(id).trim_start_matches('0').into()
}

impl Merger<'_> {
    pub fn merge<T: Record>(&self, old: &[T], waiting: &[Attention], mut taken: Vec<Taken<T>>) -> Merged<T> {
        let kind = self.reader.kind();
        let waiting: Vec<_> = waiting.iter().filter(|row| row.list == kind.noun()).collect();
        let known: Vec<_> = old.iter().map(T::id).chain(waiting.iter().map(|row| row.id.as_str())).collect();
        self.settle_ids(&known, &mut taken);
        let dropped: Vec<_> = taken.extract_if(.., |it| it.dropped.is_some()).collect();
        let by_id: FxHashMap<_, _> = old.iter().map(|record| (record.id(), record)).collect();
        let locks = waiting.iter().filter_map(|row| Some((&row.id, row.ride.as_ref()?.locked_to.as_ref()?)));
        let locks: FxHashMap<_, _> = locks.collect();
        let changes = Changes { kind, ..Changes::default() };
        let mut merged =
            Merged { records: Vec::new(), attention: Vec::new(), changes, rows: Vec::new(), left_out: Vec::new() };
        for Taken { number, mut record, attention, .. } in taken {
            let (id, old) = (record.id().to_owned(), by_id.get(record.id()).copied());
            merged.rows.push((number, id.clone()));
            if let Some(lock) = locks.get(&id).filter(|_| record.draft().is_some_and(|it| it.locked_to.is_none())) {
                record = with_fields(&record, [("locked_to", Value::from(lock.as_str()))]).0;
            }
            match (attention, old) {
                (None, None) => {
                    merged.changes.added.push(id);
                    merged.records.push(record);
                }
                (None, Some(old)) => self.update(old, record, &mut merged),
                (Some(row), Some(old)) if self.mended.contains(&row.fingerprint()) => {
                    merged.changes.same += 1;
                    merged.records.push(old.clone());
                }
                (Some(row), old) => {
                    let lock = old.and_then(T::draft).and_then(|ride| ride.locked_to);
                    let ride = record.draft().map(|it| Ride { locked_to: it.locked_to.clone().or(lock), ..it });
                    // Other records rely on a place, a car or a driver, so the day's own stays.
                    match old {
                        Some(old) if ride.is_none() => merged.records.push(old.clone()),
                        Some(_) => merged.changes.changed.push((id.clone(), vec!["now needs attention".into()])),
                        None => {}
                    }
                    merged.attention.push(Attention { id, ride, ..row });
                }
            }
        }
        let mut seen: FxHashSet<_> = merged.rows.iter().map(|row| row.1.as_str()).collect();
        let had: FxHashSet<_> = known.iter().copied().collect();
        for (row, what) in dropped.iter().filter_map(|row| Some((row, row.dropped?))) {
            let id = row.record.id();
            merged.left_out.extend(LeftOut::of([row.number], format!("{id:.60} is {what}")));
            // A booking that was cancelled and made again has a row that counts.
            if seen.insert(id) && had.contains(id) {
                merged.changes.cancelled.push((id.into(), what));
            }
        }
        if self.keep_gone || kind == Kind::Places {
            merged.records.extend(old.iter().filter(|record| !seen.contains(record.id())).cloned());
            let kept = waiting.into_iter().filter(|row| !seen.contains(row.id.as_str()) && self.keep_gone);
            merged.attention.extend(kept.cloned());
        } else {
            merged.changes.gone =
                known.into_iter().filter(|id| !id.is_empty() && seen.insert(id)).map(Into::into).collect();
        }
        // The day's own order stands, which travel tables rely on.
        let order: FxHashMap<_, _> = old.iter().enumerate().map(|(index, record)| (record.id(), index)).collect();
        merged.records.sort_by_key(|record| order.get(record.id()).copied().unwrap_or(usize::MAX));
        merged
    }

    /// Gives each row the day's spelling of its id. A row with none, or with that of an earlier row, must wait.
    fn settle_ids<T: Record>(&self, known: &[&str], taken: &mut [Taken<T>]) {
        let (exact, given): (FxHashSet<_>, FxHashSet<_>) =
            (known.iter().copied().collect(), taken.iter().map(|it| it.record.id().to_owned()).collect());
        let alike: FxHashMap<_, _> =
            known.iter().filter(|id| !given.contains(**id)).map(|id| (loose(id), *id)).collect();
        let mut first = FxHashMap::default();
        for (it, line) in taken.iter_mut().zip(self.reader.lines()) {
            if let Some(id) = alike.get(&loose(it.record.id())).filter(|_| !exact.contains(it.record.id())) {
                it.record.set_id((*id).into());
            }
            if it.dropped.is_some() {
                continue;
            }
            let id = it.record.id().to_owned();
            let (row, count) = first.entry(id.clone()).or_insert((it.number, 0));
            *count += 1;
            let text = if id.is_empty() {
                "it has no id or name".into()
            } else if *count > 1 {
                it.record.set_id(format!("{id} ({count})"));
                format!("row {row} has the same id, {id:.60}")
            } else {
                continue;
            };
            let attention = it.attention.get_or_insert_with(|| line.attention());
            attention.causes.push(Lack { text, field: Role::Id.key().into(), name: String::new() });
        }
    }

    fn update<T: Record>(&self, old: &T, mut new: T, merged: &mut Merged<T>) {
        let mut names = new.inherit(old, self.reader, &self.calendar);
        let new = serde_json::to_value(new).unwrap_or_default();
        let set = T::FIELDS.iter().filter(|field| field.2.iter().any(|&role| self.reader.has(role)));
        let (record, changed) = with_fields(old, set.map(|field| (field.0, new[field.0].clone())));
        names.extend(T::FIELDS.iter().filter(|it| changed.contains(&it.0) && !it.1.is_empty()).map(|field| field.1));
        names.dedup();
        if names.is_empty() {
            merged.changes.same += 1;
        } else {
            merged.changes.changed.push((old.id().into(), names.into_iter().map(Into::into).collect()));
        }
        merged.records.push(record);
    }
}

/// The record with these fields of its file form, and which of them that changes.
fn with_fields<'a, T: Record>(old: &T, fields: impl IntoIterator<Item = (&'a str, Value)>) -> (T, Vec<&'a str>) {
    let (mut record, mut changed) = (serde_json::to_value(old).unwrap_or_default(), Vec::new());
    for (name, value) in fields {
        if record[name] != value {
            record[name] = value;
            changed.push(name);
        }
    }
    (serde_json::from_value(record).unwrap_or_else(|_| old.clone()), changed)
}

/// Fills in the places and drivers that `find` knows, and gives the ids of the rows that have become rides by it.
pub fn admit(day: &mut Day, find: impl Fn(&Lack) -> Option<String>) -> Vec<String> {
    let mut ready = Vec::new();
    for Attention { causes, ride, .. } in &mut day.attention {
        let Some(ride) = ride.as_mut().filter(|_| !causes.is_empty()) else { continue };
        causes.retain(|lack| {
            let Some(id) = find(lack) else { return true };
            match (lack.field.as_str(), &mut ride.stops[..]) {
                ("pickup", [stop, ..]) | ("dropoff", [.., stop]) => stop.place = id,
                ("via", stops) => {
                    stops.iter_mut().filter(|it| it.place == lack.name).for_each(|it| it.place = id.clone())
                }
                _ => ride.locked_to = Some(id),
            }
            false
        });
        if causes.is_empty() {
            ready.push(ride.clone());
        }
    }
    let ids: Vec<_> = ready.iter().map(|ride| ride.id.clone()).collect();
    ids.iter().for_each(|id| day.settle(id));
    day.rides.extend(ready);
    ids
}

pub fn refusal(causes: &[Cause]) -> String {
    let named: Vec<_> = causes.iter().take(MOST_CAUSES).map(Cause::to_string).collect();
    let more = causes.len() - named.len();
    let more = if more == 0 { String::new() } else { format!("\n  and {more} more") };
    format!("the day would not be valid:\n  {}{more}", named.join("\n  "))
}

pub fn checked(day: Day) -> Result<Day, String> {
    let causes = day.validate();
    if causes.is_empty() { Ok(day) } else { Err(refusal(&causes)) }
}
