//! Takes passengers' details out of all that an office keeps. It works on the stored form, so that a ride is found
//! wherever a copy of it lies: in an approval, a cancellation, a row that waits or an entry of the journal.

use std::collections::{BTreeMap, BTreeSet};

use jiff::civil::Date;
use serde_json::{Map, Value};

use super::digits;
use crate::day::fold;

const ERASED: &str = "(erased)";
const DETAILS: [&str; 4] = ["passenger", "phone", "flight", "notes"];
/// Fields of prose, which may repeat a detail.
const PROSE: [&str; 11] =
    ["words", "notes", "harm", "text", "label", "reason", "cause", "why", "broke", "note", "name"];

#[derive(Clone, Debug, PartialEq)]
pub enum Whom {
    /// By their whole name, or their phone.
    Passenger(String),
    /// All passengers of the days before this one.
    Before(Date),
}

#[derive(Default)]
pub struct Erased {
    pub rides: usize,
    /// The names of the places that no other ride went to.
    pub places: Vec<String>,
}

type Record = Map<String, Value>;

fn text<'a>(record: &'a Record, field: &str) -> &'a str {
    record.get(field).and_then(Value::as_str).unwrap_or_default()
}

fn visit<'a>(value: &'a Value, look: &mut impl FnMut(&'a Record)) {
    match value {
        Value::Object(record) => {
            look(record);
            record.values().for_each(|value| visit(value, look));
        }
        Value::Array(items) => items.iter().for_each(|item| visit(item, look)),
        _ => {}
    }
}

fn stops(ride: &Record) -> impl Iterator<Item = &Record> {
    ride.get("stops").and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_object)
}

impl Whom {
    pub fn is(&self, name: &str, phone: &str) -> bool {
        let Self::Passenger(sought) = self else { return true };
        let is_phone = digits(sought).len() > 5 && !sought.contains(char::is_alphabetic);
        if is_phone { digits(sought) == digits(phone) } else { !name.is_empty() && fold(sought) == fold(name) }
    }
}

struct Eraser {
    rides: BTreeSet<String>,
    /// The new id of each place that loses its name.
    places: BTreeMap<String, String>,
    secrets: Vec<String>,
}

/// A place keeps its position, so that the times and costs of its day still hold.
pub fn erase(stored: &mut Value, whom: &Whom) -> Erased {
    let (mut all_rides, mut all_places, mut kept) = (Vec::new(), Vec::new(), BTreeSet::new());
    visit(stored, &mut |record| {
        all_rides.extend(record.contains_key("stops").then_some(record));
        all_places.extend(record.contains_key("lat").then_some(record));
        kept.extend([text(record, "base"), text(record, "end")]);
        kept.extend(record.get("places").and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_str));
    });
    let is_meant = |ride: &&&Record| whom.is(text(ride, "passenger"), text(ride, "phone"));
    let rides: BTreeSet<String> = all_rides.iter().filter(is_meant).map(|ride| text(ride, "id").into()).collect();
    let (theirs, others): (Vec<&Record>, Vec<&Record>) =
        all_rides.iter().partition(|ride| rides.contains(text(ride, "id")));
    kept.extend(others.iter().flat_map(|ride| stops(ride)).map(|stop| text(stop, "place")));
    let private: BTreeSet<&str> = theirs.iter().flat_map(|ride| stops(ride)).map(|stop| text(stop, "place")).collect();
    let private: Vec<&str> =
        private.difference(&kept).copied().filter(|id| !id.is_empty() && !id.starts_with('~')).collect();
    let named = all_places.iter().filter(|place| private.contains(&text(place, "id"))).map(|place| text(place, "name"));
    let names: BTreeSet<String> =
        named.chain(private.iter().copied()).filter(|it| !it.is_empty()).map(Into::into).collect();
    let details = theirs.iter().flat_map(|ride| DETAILS.map(|field| text(ride, field)));
    let details: BTreeSet<&str> = details.filter(|detail| !detail.is_empty()).collect();
    if details.is_empty() && names.is_empty() {
        return Erased::default();
    }
    let mut secrets: Vec<String> = details.into_iter().map(Into::into).chain(names.iter().cloned()).collect();
    secrets.sort_by_key(|secret| std::cmp::Reverse(secret.len()));
    let mut numbers =
        (1..).map(|number: u32| format!("~{number}")).filter(|id| all_places.iter().all(|it| text(it, "id") != id));
    let places = private.iter().map(|&id| (id.into(), numbers.next().unwrap_or_default())).collect();
    let erased = Erased { rides: rides.len(), places: Vec::from_iter(names) };
    Eraser { rides, places, secrets }.clean(stored, "");
    erased
}

impl Eraser {
    /// `field` is the one that holds the value, or the list that it is in.
    fn clean(&self, value: &mut Value, field: &str) {
        match value {
            Value::Object(record) => {
                self.clean_record(record, field);
                let is_other = !self.rides.contains(text(record, "id")) && record.contains_key("id");
                for (name, value) in record.iter_mut().filter(|(name, _)| !is_other || *name != "name") {
                    self.clean(value, name);
                }
            }
            Value::Array(items) => items.iter_mut().for_each(|item| self.clean(item, field)),
            Value::String(id) if matches!(field, "place" | "via") => *id = self.places.get(id).unwrap_or(id).clone(),
            Value::String(prose) if PROSE.contains(&field) => *prose = self.without_secrets(prose),
            _ => {}
        }
    }

    fn clean_record(&self, record: &mut Record, field: &str) {
        let id = text(record, "id").to_owned();
        if let Some(new) = self.places.get(&id).filter(|_| field == "places") {
            record.remove("name");
            record.insert("id".into(), new.as_str().into());
        } else if self.rides.contains(&id) && (record.contains_key("stops") || record.contains_key("row")) {
            record.retain(|name, _| !DETAILS.contains(&name.as_str()) && name != "cells");
            let stops = record.get_mut("stops").and_then(Value::as_array_mut).into_iter().flatten();
            stops.filter_map(Value::as_object_mut).for_each(|stop| _ = stop.remove("label"));
        }
    }

    /// Only whole words go, so that a passenger called Al takes nothing out of "All".
    fn without_secrets(&self, prose: &str) -> String {
        let mut prose = prose.to_owned();
        for secret in &self.secrets {
            let is_whole = |at: &usize| {
                !prose[..*at].ends_with(char::is_alphanumeric)
                    && !prose[at + secret.len()..].starts_with(char::is_alphanumeric)
            };
            let found: Vec<usize> = prose.match_indices(secret.as_str()).map(|(at, _)| at).filter(is_whole).collect();
            found.into_iter().rev().for_each(|at| prose.replace_range(at..at + secret.len(), ERASED));
        }
        prose
    }
}
