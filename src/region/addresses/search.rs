//! Ranks what a text may mean, by how little counts against each: slips, and words that it does not explain.

use super::index::Name;
use super::reading::{MOST_WORDS, Reading, readings};
use super::vocabulary::VOCABULARY;
use super::words::{Word, words};
use super::{Addresses, Candidate, Entry, House, Kind, Whereabouts, leading_number};
use crate::network::{Point, degrees, point};
use crate::region::plane;

const MOST_CANDIDATES: usize = 8;
const LONGEST_TEXT: usize = 500;
/// A candidate with so much more against it than the best is not worth showing.
const WORTH_SHOWING: f32 = 2.6;
const MOST_AREAS: usize = 40;
const MOST_STREETS_THAT_CROSS: usize = 200;

const UNEXPLAINED_NUMBER: f32 = 1.6;
const NEIGHBOURING_NUMBER: f32 = 0.8;
const GUESSED_NUMBER: f32 = 1.4;
const TOO_VAGUE: f32 = 0.6;
const NUMBER_APART: f32 = 0.2;
const ONLY_NEAR_THE_AREA: f32 = 0.4;
/// At most, which it is from `FAR_M` on.
const FAR: f32 = 0.2;
const FAR_M: f64 = 50_000.0;

struct Meaning<'a> {
    against: f32,
    /// The words that are explained so far.
    words: u32,
    at: Point,
    within: Whereabouts,
    is_spot: bool,
    name: &'a Name,
    detail: Detail<'a>,
}

enum Detail<'a> {
    None,
    Number(&'a str),
    Near(&'a str),
    Crossing(&'a Name),
}

struct Search<'a> {
    all: &'a Addresses,
    words: &'a [Word],
    /// Each way to read a house number: its text, and its words.
    numbers: Vec<(String, u32)>,
    areas: Vec<Reading<'a>>,
    streets: Vec<Reading<'a>>,
}

fn numbers(words: &[Word]) -> Vec<(String, u32)> {
    let mut found = Vec::new();
    for (position, word) in words.iter().enumerate().filter(|(_, word)| word.is_number()) {
        found.push((word.text.clone(), 1 << position));
        let suffix = words.get(position + 1).filter(|it| !it.follows_comma && (it.is_letter() || it.text == "bis"));
        found.extend(suffix.map(|suffix| (format!("{}{}", word.text, suffix.text), 3 << position)));
    }
    found
}

/// The words that say nothing of where in the region it is, and the states and countries among them.
fn idle_words<'a>(all: &'a Addresses, typed: &[Word]) -> (u32, Vec<&'a str>) {
    let is_room =
        |pair: &[Word]| VOCABULARY.is_kind_of_room(&pair[0].text) && (pair[1].is_number() || pair[1].is_letter());
    let mut idle =
        typed.windows(2).enumerate().filter(|(_, pair)| is_room(pair)).fold(0, |idle, (at, _)| idle | 3 << at);
    let mut wider = Vec::new();
    for name in &all.wider {
        let forms = VOCABULARY.other_names(&name.to_lowercase()).into_iter().chain([name.as_str()]).map(words);
        let place_of = |form: Vec<Word>| {
            let is_at = |run: &[Word]| run.iter().zip(&form).all(|(one, other)| one.is_spelt_as(other));
            typed.windows(form.len().max(1)).rposition(is_at).map(|at| ((1 << form.len()) - 1) << at)
        };
        if let Some(words) = forms.filter_map(place_of).max() {
            idle |= words;
            wider.push(name.as_str());
        }
    }
    (idle, wider)
}

impl<'a> Search<'a> {
    fn entry(&self, name: &Name) -> &'a Entry {
        &self.all.entries[name.entry as usize]
    }

    fn unexplained(&self, words: u32) -> f32 {
        let left = self.words.iter().enumerate().filter(|(position, _)| words & 1 << position == 0);
        let against = |word: &Word| match word.text.len() {
            _ if word.is_number() => UNEXPLAINED_NUMBER,
            letters @ ..=2 => 0.3 * letters as f32,
            letters => 1.2 + 0.12 * letters as f32,
        };
        left.map(|(_, word)| against(word)).sum()
    }

    fn plain(&self, reading: &Reading<'a>) -> Meaning<'a> {
        let Entry { kind, at, within } = self.entry(reading.name);
        // A town or a street is meant before a café that is named after it.
        let (unlikely, is_spot) = match kind {
            Kind::Area { reach_m, .. } => (if *reach_m > 3_000.0 { 0.0 } else { 0.02 }, false),
            Kind::Street { .. } => (0.04, false),
            Kind::Landmark { is_major, .. } => (if *is_major { 0.25 } else { 0.5 }, true),
        };
        let Reading { name, words, against, .. } = *reading;
        // Whoever gives more than a town does not mean the town.
        let is_vague = matches!(kind, Kind::Area { .. }) && !self.numbers.iter().all(|it| it.1 & words != 0);
        let unlikely = if is_vague { TOO_VAGUE } else { unlikely };
        Meaning { against: against + unlikely, words, at: *at, within: *within, is_spot, name, detail: Detail::None }
    }

    /// The houses with a typed number. Failing those, the one with the nearest number, on the same side if it can be.
    fn houses(&self, street: &Reading<'a>, houses: &'a [House], found: &mut Vec<Meaning<'a>>) {
        for (number, words) in self.numbers.iter().filter(|(_, words)| words & street.words == 0) {
            let (asked, is_beside) = (leading_number(number), (words << 1 | words >> 1) & street.words != 0);
            let meaning = |house: &'a House, against: f32, is_spot: bool, detail: Detail<'a>| {
                let plain = self.plain(street);
                let against = plain.against + against + if is_beside { 0.0 } else { NUMBER_APART };
                Meaning {
                    against,
                    words: plain.words | words,
                    at: house.at,
                    within: house.within,
                    is_spot,
                    detail,
                    ..plain
                }
            };
            let start = houses.partition_point(|house| leading_number(&house.number) < asked);
            let same = houses[start..].iter().take_while(|house| leading_number(&house.number) == asked);
            let is_there = same.clone().any(|house| *house.number == **number);
            found.extend(same.clone().filter(|house| !is_there || *house.number == **number).map(|house| {
                let against = if is_there { 0.0 } else { NEIGHBOURING_NUMBER };
                meaning(house, against, house.is_one_door, Detail::Number(&house.number))
            }));
            let around = houses[start.saturating_sub(8)..houses.len().min(start + 8)].iter();
            let apart = |house: &&House| {
                Some(leading_number(&house.number).abs_diff(asked)).map(|it| it.saturating_add(it % 2 * 8))
            };
            let nearest =
                around.min_by_key(apart).filter(|house| same.clone().next().is_none() && apart(house) < Some(60));
            found.extend(nearest.map(|house| meaning(house, GUESSED_NUMBER, false, Detail::Near(&house.number))));
        }
    }

    /// A landmark's own street and number may be typed with it.
    fn with_address(&self, mut meaning: Meaning<'a>, (street, number): &(u32, Box<str>)) -> Meaning<'a> {
        let typed = self.streets.iter().find(|it| it.name.entry == *street && it.words & meaning.words == 0);
        if let Some(typed) = typed {
            let number = self.numbers.iter().find(|it| it.0 == **number).map_or(0, |it| it.1);
            (meaning.words, meaning.against) = (meaning.words | typed.words | number, meaning.against + typed.against);
        }
        meaning
    }

    fn crossings(&self, found: &mut Vec<Meaning<'a>>) {
        let joiners = self.words.iter().enumerate().filter(|(_, word)| VOCABULARY.joins_streets(&word.text));
        let joiners = joiners.fold(0, |words, (position, _)| words | 1 << position);
        let corners = |street: &Reading| match &self.entry(street.name).kind {
            Kind::Street { corners, .. } => &corners[..],
            _ => &[],
        };
        let streets = &self.streets[..self.streets.len().min(MOST_STREETS_THAT_CROSS)];
        for (first, second) in streets.iter().flat_map(|first| streets.iter().map(move |second| (first, second))) {
            if first.words & second.words == 0 && first.words < second.words && first.name.entry != second.name.entry {
                let shared = corners(first).iter().filter(|at| corners(second).binary_search(at).is_ok());
                found.extend(shared.map(|&at| Meaning {
                    against: first.against + second.against + 0.1,
                    words: first.words | second.words | joiners,
                    at,
                    is_spot: true,
                    detail: Detail::Crossing(second.name),
                    ..self.plain(first)
                }));
            }
        }
    }

    /// Explains what it can by the areas that the place lies in. Returns whether its district was typed.
    fn settle(&self, meaning: &mut Meaning<'a>) -> bool {
        let mut has_district = false;
        for own_only in [true, false] {
            for area in &self.areas {
                let Entry { kind: Kind::Area { name, reach_m }, at, .. } = *self.entry(area.name) else { continue };
                let is_own = meaning.within.parts().contains(&name);
                if area.words & meaning.words == 0
                    && (is_own || !own_only && plane::metres(at, meaning.at) <= reach_m.into())
                {
                    meaning.words |= area.words;
                    meaning.against += area.against + if is_own { 0.0 } else { ONLY_NEAR_THE_AREA };
                    has_district |= name == meaning.within.district;
                }
            }
        }
        has_district
    }

    fn label(&self, meaning: &Meaning, has_district: bool) -> Vec<String> {
        let (name, entry) = (&meaning.name.text, self.entry(meaning.name));
        let mut parts = vec![match meaning.detail {
            Detail::None => name.clone(),
            Detail::Number(number) => format!("{number} {name}"),
            Detail::Near(number) => format!("Near {number} {name}"),
            Detail::Crossing(other) => format!("{name} & {}", other.text),
        }];
        if let Kind::Landmark { address: Some((street, number)), .. } = &entry.kind {
            parts.push(format!("{number} {}", self.all.index.name_of(*street)));
        }
        let [district, postcode, town] = meaning.within.parts().map(|area| self.all.areas[area as usize].clone());
        let is_area = matches!(entry.kind, Kind::Area { .. });
        parts.extend((has_district || postcode.is_empty() && !is_area).then_some(district));
        parts.extend((!is_area).then_some(postcode).into_iter().chain([town]));
        parts.retain(|part| !part.is_empty());
        parts.dedup();
        parts
    }
}

impl Addresses {
    /// Best first. Of equals, the one that is nearest to `near`.
    pub fn find(&self, text: &str, near: Option<[f64; 2]>) -> Vec<Candidate> {
        let mut typed = words(&String::from_iter(text.chars().take(LONGEST_TEXT)));
        typed.truncate(MOST_WORDS);
        let (mut read, (idle, wider)) = (readings(&self.index, &typed), idle_words(self, &typed));
        let mut search = Search { all: self, words: &typed, numbers: numbers(&typed), areas: vec![], streets: vec![] };
        search.numbers.retain(|(_, words)| words & idle == 0);
        let alone = |reading: &Reading| reading.against + search.unexplained(reading.words);
        read.sort_by_cached_key(|reading| (alone(reading).to_bits(), reading.name.entry));
        let of_kind = |is_kind: fn(&Kind) -> bool| {
            read.iter().filter(move |it| is_kind(&self.entries[it.name.entry as usize].kind))
        };
        search.areas = of_kind(|kind| matches!(kind, Kind::Area { .. }))
            .filter(|it| it.is_whole)
            .take(MOST_AREAS)
            .copied()
            .collect();
        search.streets =
            of_kind(|kind| matches!(kind, Kind::Street { .. })).filter(|it| it.against < 1.5).copied().collect();

        let mut found = Vec::new();
        for reading in &read {
            let plain = search.plain(reading);
            match &search.entry(reading.name).kind {
                Kind::Landmark { address: Some(address), .. } => found.push(search.with_address(plain, address)),
                Kind::Street { houses, .. } => {
                    found.push(plain);
                    search.houses(reading, houses, &mut found);
                }
                _ => found.push(plain),
            }
        }
        search.crossings(&mut found);
        let judge = |mut meaning| {
            let has_district = search.settle(&mut meaning);
            let far = near.map_or(0.0, |near| (plane::metres(point(near), meaning.at) / FAR_M).min(1.0) as f32 * FAR);
            (meaning.against + far + search.unexplained(meaning.words | idle), meaning, has_district)
        };
        // With most of the text unexplained, it is some other place.
        let most = 0.75 * search.unexplained(idle) + 1.0;
        let mut found: Vec<_> = found.into_iter().map(judge).filter(|it| it.0 <= most).collect();
        found.sort_by(|a, b| a.0.total_cmp(&b.0));

        let (best, mut shown) = (found.first().map_or(0.0, |it| it.0), Vec::<(&Meaning, Candidate)>::new());
        for (_, meaning, has_district) in found.iter().take_while(|it| it.0 <= best + WORTH_SHOWING) {
            let is_same = |(other, _): &(&Meaning, _)| {
                other.name.entry == meaning.name.entry
                    && (plane::metres(other.at, meaning.at) < 60.0 || !meaning.is_spot)
            };
            if shown.len() < MOST_CANDIDATES && !shown.iter().any(is_same) {
                let label = search.label(meaning, *has_district).into_iter().chain(wider.iter().map(|&it| it.into()));
                let label = Vec::from_iter(label).join(", ");
                shown.push((meaning, Candidate { label, at: degrees(meaning.at), is_spot: meaning.is_spot }));
            }
        }
        shown.into_iter().map(|(_, candidate)| candidate).collect()
    }
}
