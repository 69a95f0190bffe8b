//! What a heading says of its column, by the patterns of `assets/import/roles.txt`, and which row has the headings.

use std::sync::LazyLock;

use super::stamp::Stamp;
use super::vocabulary::{self, Meaning, Reading};
use super::{Kind, Role, Row, Sheet};

const SEARCHED_ROWS: usize = 40;
const ROLES: &str = include_str!("../../assets/import/roles.txt");
/// Each end's name, and the meanings that stand for it.
const ENDS: [(&str, &str); 2] = [("pickup", "pickup|from|start"), ("dropoff", "dropoff|to|end")];
/// What is left of a pattern's score for each word that is not known.
const WITH_UNKNOWN_WORD: f64 = 0.55;

struct Pattern {
    role: Role,
    score: f64,
    /// For each word that must be there, its possible meanings.
    needed: Vec<Vec<String>>,
    optional: Vec<String>,
}

static PATTERNS: LazyLock<[Vec<Pattern>; Kind::ALL.len()]> = LazyLock::new(|| Kind::ALL.map(patterns));

fn patterns(kind: Kind) -> Vec<Pattern> {
    let section = ROLES.split("\n[").find_map(|section| section.strip_prefix(kind.noun())).unwrap_or_default();
    let mut patterns = Vec::new();
    for (role, texts) in vocabulary::entries(section) {
        for (end, meanings) in &ENDS[..if role.starts_with("END") { 2 } else { 1 }] {
            let role = role.replace("END", end).parse().ok();
            patterns.extend(texts.split(';').filter_map(|text| Pattern::parse(role?, &text.replace("END", meanings))));
        }
    }
    patterns
}

impl Pattern {
    fn parse(role: Role, text: &str) -> Option<Self> {
        let (needed, optional) = text.trim_end_matches(')').split_once('(').unwrap_or((text, ""));
        let mut needed = needed.split_whitespace();
        Some(Self {
            role,
            score: needed.next()?.parse().ok()?,
            needed: needed.map(|slot| slot.split('|').map(Into::into).collect()).collect(),
            optional: optional.split_whitespace().map(Into::into).collect(),
        })
    }

    fn score(&self, heading: &Reading) -> f64 {
        let fills = |word: &[Meaning], slot: &[String]| slot.iter().any(|meaning| word.contains(&meaning.as_str()));
        let is_allowed =
            |word: &&[Meaning]| fills(word, &self.optional) || self.needed.iter().any(|slot| fills(word, slot));
        let is_whole = heading.known.len() >= self.needed.len()
            && self.needed.iter().all(|slot| heading.known.iter().any(|word| fills(word, slot)));
        // `Vendor id` is not the id, but `Firm pickup time` is a pickup time.
        let is_specific = self.needed.len() > 1 && self.role != Role::Id;
        if is_whole && heading.known.iter().all(is_allowed) && (heading.unknown == 0 || is_specific) {
            self.score * WITH_UNKNOWN_WORD.powi(heading.unknown as i32)
        } else {
            0.0
        }
    }
}

/// The roles that a heading may stand for, each once, with how surely.
pub fn roles(kind: Kind, heading: &str) -> Vec<(Role, f64)> {
    let (readings, mut found) = (vocabulary::readings(heading), Vec::<(Role, f64)>::new());
    for pattern in &PATTERNS[kind as usize] {
        let score = readings.iter().map(|reading| pattern.score(reading)).fold(0.0, f64::max);
        match found.iter_mut().find(|it| it.0 == pattern.role) {
            Some(known) => known.1 = known.1.max(score),
            None if score > 0.0 => found.push((pattern.role, score)),
            None => {}
        }
    }
    let is_minutes = || matches!(&vocabulary::words(heading).concat()[..], "min" | "mins" | "minutes" | "tripminutes");
    if kind == Kind::Rides && is_minutes() {
        found.push((Role::Duration, 60.0));
    }
    found
}

/// Whether the heading says that its column is about the record and not the ride: when it was made, paid or changed.
pub fn is_bookkeeping(heading: &str) -> bool {
    let is_about_record = |it: &Reading| {
        ["record", "actual", "money"].iter().any(|meaning| it.has(meaning))
            || (it.has("booking") && !it.has("pickup") && (it.has("date") || it.has("time")))
    };
    vocabulary::readings(heading).iter().any(is_about_record)
}

fn is_value(cell: &str) -> bool {
    cell.replace(',', ".").parse::<f64>().is_ok_and(f64::is_finite) || Stamp::parse(cell).is_some()
}

/// The row with the most known headings, or else the first full row, if it holds only words.
pub fn find(sheet: &Sheet, kind: Kind) -> Option<usize> {
    let rows = &sheet.rows[..sheet.rows.len().min(SEARCHED_ROWS)];
    let is_known = |cell: &&str| !is_value(cell) && roles(kind, cell).iter().any(|role| role.1 >= 40.0);
    let known: Vec<_> = rows.iter().map(|row| row.filled().filter(is_known).count()).collect();
    let values = |index: usize| rows[index].filled().filter(|cell| is_value(cell)).count();
    let best = (0..rows.len()).rev().max_by_key(|&index| known[index]).filter(|&it| known[it] >= 2 + values(it));
    let best = best.map(|index| if index > 0 && continues(&rows[index - 1], &rows[index]) { index - 1 } else { index });
    let widest = rows.iter().map(|row| row.filled().count()).max()?;
    best.or_else(|| rows.iter().position(|row| row.filled().count() * 2 > widest).filter(|&index| values(index) == 0))
}

/// Whether a row belongs to the headings above it: it gives their units, or they are merged over both rows.
pub fn continues(header: &Row, row: &Row) -> bool {
    let repeats = |column: usize| !row.cell(column).is_empty() && row.cell(column) == header.cell(column);
    let is_unit = |cell: &str| {
        let is_bracketed = cell.starts_with(['(', '[']) && cell.ends_with([')', ']']);
        vocabulary::says(cell, "=unit") || is_bracketed || vocabulary::words(cell).is_empty()
    };
    let has_words = row.filled().any(|cell| cell.contains(char::is_alphabetic));
    let is_merged = row.number == header.number + 1 && (0..row.cells.len()).any(repeats);
    has_words && !row.filled().any(is_value) && (is_merged || row.filled().all(is_unit))
}

/// The headings of two rows as one. A heading that spans several columns stands over the first of them.
pub fn joined(header: &Row, below: &Row) -> Vec<String> {
    let mut spanning = "";
    let is_merged = (0..below.cells.len()).any(|at| !below.cell(at).is_empty() && below.cell(at) == header.cell(at));
    let join = |column| {
        let (upper, lower) = (header.cell(column), below.cell(column));
        if !upper.is_empty() || lower.is_empty() || !is_merged {
            spanning = upper;
        }
        match lower {
            _ if lower.is_empty() || lower == upper => upper.into(),
            _ if is_merged => format!("{spanning} {lower}").trim().into(),
            _ if upper.is_empty() || !names_a_measure(lower) => upper.into(),
            _ => format!("{upper} ({})", lower.trim_matches(['(', ')', '[', ']'])),
        }
    };
    (0..header.cells.len().max(below.cells.len())).map(join).collect()
}

/// Of the things that a row of units says, those that change how a number is read.
fn names_a_measure(unit: &str) -> bool {
    let measures = |word: &String| super::Unit::named(word).is_some() || super::number::minutes_in(word).is_some();
    let words = vocabulary::words(unit);
    words.iter().any(|word| measures(word) || word == "utc") && !words.contains(&"mm".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_patterns_name_only_roles_and_meanings_that_exist_and_leave_no_role_out() {
        let written = vocabulary::entries(ROLES).map(|(role, it)| it.split(';').count() << role.matches("END").count());
        assert_eq!(PATTERNS.iter().flatten().count(), written.sum::<usize>());
        for (kind, patterns) in Kind::ALL.into_iter().zip(&*PATTERNS) {
            for pattern in patterns {
                let mut meanings = pattern.needed.iter().flatten().chain(&pattern.optional);
                assert!(kind.roles().contains(&pattern.role), "{:?}", pattern.role);
                assert_eq!(meanings.find(|meaning| !vocabulary::is_meaning(meaning)), None);
            }
            assert_eq!(kind.roles().iter().find(|role| patterns.iter().all(|it| it.role != **role)), None);
        }
    }
}
