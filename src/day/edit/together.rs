//! One edit made to many records.

use std::collections::BTreeSet;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::{Calendar, Cause, Entry};
use crate::day::{Day, Ride, RideTerms};

/// An edit of one record: how it was and is, and the paths of the fields that were typed in, changed or not.
pub struct Edit<'a> {
    pub from: &'a Entry,
    pub to: &'a Entry,
    pub typed: &'a BTreeSet<String>,
}

/// `other` with each field that differs between `from` and `to`, or for which `is_typed`, but for those `kept`.
fn alike<T: Serialize + DeserializeOwned + Clone>(
    other: &T,
    [from, to]: [&T; 2],
    is_typed: impl Fn(&str) -> bool,
    kept: &[&str],
) -> T {
    let [mut record, from, to] = [other, from, to].map(|it| serde_json::to_value(it).unwrap_or_default());
    let names =
        [&record, &from, &to].into_iter().filter_map(Value::as_object).flat_map(|fields| fields.keys().cloned());
    for name in names.collect::<BTreeSet<String>>() {
        if !kept.contains(&name.as_str()) && (from[&name] != to[&name] || is_typed(&name)) {
            record[&name] = to[&name].clone();
        }
    }
    serde_json::from_value(record).unwrap_or_else(|_| other.clone())
}

/// `theirs` with the fields that differ between `from` and `to`: two people's edits of one record, as one.
pub fn merged<T: Serialize + DeserializeOwned + Clone>(theirs: &T, edit: [&T; 2]) -> T {
    alike(theirs, edit, |_| false, &[])
}

impl Entry {
    pub fn merged(&self, [from, to]: [&Self; 2]) -> Self {
        use Entry::*;
        match (self, from, to) {
            (Ride(it), Ride(from), Ride(to)) => Ride(merged(it, [from, to])),
            (Driver(it), Driver(from), Driver(to)) => Driver(merged(it, [from, to])),
            (Car(it), Car(from), Car(to)) => Car(merged(it, [from, to])),
            (Contractor(it), Contractor(from), Contractor(to)) => Contractor(merged(it, [from, to])),
            (Place(it), Place(from), Place(to)) => Place(merged(it, [from, to])),
            (Settings(it), Settings(from), Settings(to)) => Settings(merged(it, [from, to])),
            _ => to.clone(),
        }
    }
}

impl Edit<'_> {
    fn made_to(&self, other: Entry, calendar: &Calendar) -> Entry {
        let is_typed = |name: &str| self.typed.iter().any(|path| path.split('[').next() == Some(name));
        match (other, self.from, self.to) {
            (Entry::Ride(it), Entry::Ride(from), Entry::Ride(to)) => {
                let mut ride = alike(&it, [from, to], is_typed, &["id", "stops"]);
                self.change_stops(&mut ride, [from, to], calendar);
                Entry::Ride(ride)
            }
            (Entry::Driver(it), Entry::Driver(from), Entry::Driver(to)) => {
                Entry::Driver(alike(&it, [from, to], is_typed, &["id"]))
            }
            (Entry::Car(it), Entry::Car(from), Entry::Car(to)) => Entry::Car(alike(&it, [from, to], is_typed, &["id"])),
            (Entry::Contractor(it), Entry::Contractor(from), Entry::Contractor(to)) => {
                Entry::Contractor(alike(&it, [from, to], is_typed, &["id"]))
            }
            (Entry::Place(it), Entry::Place(from), Entry::Place(to)) => {
                Entry::Place(alike(&it, [from, to], is_typed, &["id"]))
            }
            (other, ..) => other,
        }
    }

    /// The first and the last stop. Each ride keeps its own pickup time, moved by as much.
    fn change_stops(&self, ride: &mut Ride, [from, to]: [&Ride; 2], calendar: &Calendar) {
        if let (Some(old), Some(new), Some(own)) = (from.pickup_time(), to.pickup_time(), ride.pickup_time())
            && old != new
        {
            calendar.set_pickup(ride, calendar.after(own, calendar.minutes(old, new)));
        }
        let ([old, new], own) = ([from, to].map(|it| RideTerms::of(it, calendar)), RideTerms::of(ride, calendar));
        let mut terms = own;
        if old.grace_min != new.grace_min || self.typed.contains("grace") {
            terms.grace_min = new.grace_min;
        }
        if old.early_min != new.early_min || self.typed.contains("early") {
            terms.early_min = new.early_min;
        }
        own.follow(terms, ride, calendar);
        let last = |ride: &Ride| ride.stops.len().saturating_sub(1);
        let ends = [[0; 3], [ride, from, to].map(last)];
        for [own, old, new] in ends.into_iter().take(if ride.is_job() || to.is_job() { 1 } else { 2 }) {
            if let (Some(stop), Some(from), Some(to)) =
                (ride.stops.get_mut(own), from.stops.get(old), to.stops.get(new))
            {
                let is_typed = |name: &str| self.typed.contains(&format!("stops[{new}].{name}"));
                *stop = alike(stop, [from, to], is_typed, &["earliest", "due", "latest"]);
            }
        }
    }
}

impl Day {
    /// Makes the edit to the records with these ids too.
    pub(crate) fn with_edit_of(mut self, ids: &[String], edit: &Edit) -> Result<Self, Vec<Cause>> {
        let (calendar, Some((list, _))) = (Calendar::of(&self), edit.to.key()) else { return Ok(self) };
        for id in ids {
            if let Some(entry) = self.entry(list, id) {
                self.enter(Some(id), edit.made_to(entry, &calendar), &|_, _| None)?;
            }
        }
        self.checked()
    }
}
