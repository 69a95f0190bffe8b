//! An address that a row gives in parts: street, house number, town, postcode.

use rustc_hash::FxHashMap;

use super::line::Line;
use super::places::{ENDS, End};
use super::reader::Reader;
use super::{Role, vocabulary};
use crate::day::fold;

/// The pickup's roles. The drop-off's follow from them.
const PARTS: [Role; 5] =
    [Role::PickupHouse, Role::PickupLine2, Role::PickupTown, Role::PickupRegion, Role::PickupPostcode];

pub struct Address {
    pub whole: String,
    /// With its house number.
    pub street: String,
    /// The same with parts left off, the longest first.
    pub shorter: Vec<String>,
    /// What the row calls the place, beside its address.
    pub label: String,
}

fn join(parts: &[&str], separator: &str) -> String {
    parts.iter().copied().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(separator)
}

impl Address {
    pub fn of(line: &Line, end: End) -> Self {
        let value = |role: Role| line.value(role.at_other_end().filter(|_| end == ENDS[1]).unwrap_or(role));
        let (name, label) = (line.value(end[0]), value(Role::PickupName));
        let (name, label) =
            if name.is_empty() || fold(name) == fold(label) { (name.max(label), "") } else { (name, label) };
        // The street's column may hold the whole address already.
        let is_new = |part: &&str| !name.split(',').skip(1).any(|known| fold(known).contains(&fold(part)));
        let [house, line_2, town, region, postcode] =
            PARTS.map(|role| Some(value(role)).filter(is_new).unwrap_or_default());
        if name.is_empty() || [house, line_2, town, region, postcode].iter().all(|part| part.is_empty()) {
            let whole = if name.is_empty() { postcode } else { name };
            return Self { whole: whole.into(), street: whole.into(), shorter: Vec::new(), label: label.into() };
        }
        let language = &vocabulary::readings(line.reader.heading(end[0]))[0];
        let street = join(&if language.puts_number_first() { [house, name] } else { [name, house] }, " ");
        let rest = match language.is_english() {
            true => join(&[town, &join(&[region, postcode], " ")], ", "),
            false => join(&[&join(&[postcode, town], " "), region], ", "),
        };
        let shorter = [&[town, region, postcode][..], &[town, postcode], &[town, region], &[postcode], &[town], &[]];
        Self {
            whole: join(&[&street, line_2, &rest], ", "),
            shorter: shorter.map(|parts| format!("{street} {}", parts.join(" "))).into(),
            street,
            label: label.into(),
        }
    }
}

/// The same for the same words, in any order and with any commas.
pub fn key(address: &str) -> String {
    let mut words: Vec<_> =
        address.split([',', ' ']).flat_map(|part| vocabulary::words(&part.to_lowercase())).collect();
    words.sort();
    words.join(" ")
}

/// For each street that a sheet gives with more, its whole address, or `None` if it has several.
pub fn streets(reader: &Reader) -> FxHashMap<String, Option<String>> {
    let mut streets = FxHashMap::<String, Option<String>>::default();
    if PARTS.iter().any(|&part| reader.has(part) || part.at_other_end().is_some_and(|it| reader.has(it))) {
        let all = reader.lines().flat_map(|line| ENDS.map(|end| Address::of(&line, end)));
        for address in all.filter(|address| !address.shorter.is_empty()) {
            let whole = key(&address.shorter[0]);
            streets.entry(fold(&address.street)).or_insert_with(|| Some(whole.clone())).take_if(|it| *it != whole);
        }
    }
    streets
}
