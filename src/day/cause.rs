//! One reason why a day is refused, and the collector that knows where in the day each was found.

use std::borrow::Cow;
use std::fmt::{self, Write};

use rustc_hash::FxHashSet;

use super::Day;

/// Past this many causes only their number is kept: a bad travel table can hold millions.
const MOST_CAUSES: usize = 10_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cause {
    /// Absent for the day's own fields, such as `timezone` or `travel.round_s`.
    pub record: Option<Record>,
    /// The way from the record to the field, such as `stops[1].latest`. Empty for the record as a whole.
    pub field: String,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    /// `places`, `cars`, `drivers`, `contractors` or `rides`.
    pub list: String,
    pub index: usize,
    pub id: String,
}

impl fmt::Display for Cause {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Record { list, index, id }) = &self.record {
            if id.trim().is_empty() {
                write!(out, "{list}[{index}]: ")?;
            } else {
                write!(out, "{} {}: ", list.trim_end_matches('s'), printable(id))?;
            }
        }
        if !self.field.is_empty() {
            write!(out, "{}: ", printable(&self.field))?;
        }
        out.write_str(&printable(&self.text))
    }
}

/// The text with its control characters spelt out, so that it stays on one line and cannot steer a terminal.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// The candidate that `word` is most likely a misspelling of.
pub(super) fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word.trim().chars().take(64).flat_map(char::to_lowercase).collect();
    let likeness = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        let unit_left_off = candidate.strip_prefix(&word).is_some_and(|rest| rest.starts_with('_'));
        strsim::normalized_damerau_levenshtein(&word, &candidate).max(if unit_left_off { 0.7 } else { 0.0 })
    };
    let best =
        candidates.into_iter().map(|candidate| (likeness(candidate), candidate)).max_by(|a, b| a.0.total_cmp(&b.0));
    best.filter(|(likeness, _)| *likeness >= 0.5).map(|(_, candidate)| candidate)
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Step {
    Field(Cow<'static, str>),
    Index(usize),
}

#[derive(Default)]
pub(super) struct Report {
    here: Vec<Step>,
    found: Vec<(Vec<Step>, String)>,
    /// Values that could not be read. What stands in for them is not worth a second complaint.
    unread: FxHashSet<Vec<Step>>,
    left_out: usize,
}

impl Report {
    fn within<T>(&mut self, step: Step, look: impl FnOnce(&mut Self) -> T) -> T {
        self.here.push(step);
        let result = look(self);
        self.here.pop();
        result
    }

    pub fn field<T>(&mut self, name: impl Into<Cow<'static, str>>, look: impl FnOnce(&mut Self) -> T) -> T {
        self.within(Step::Field(name.into()), look)
    }

    pub fn index<T>(&mut self, index: usize, look: impl FnOnce(&mut Self) -> T) -> T {
        self.within(Step::Index(index), look)
    }

    pub fn each<'a, T>(&mut self, name: &'static str, items: &'a [T], mut look: impl FnMut(&mut Self, &'a T)) {
        self.field(name, |report| {
            for (index, item) in items.iter().enumerate() {
                report.index(index, |report| look(report, item));
            }
        });
    }

    pub fn add(&mut self, text: impl Into<String>) {
        if (0..=self.here.len()).any(|depth| self.unread.contains(&self.here[..depth])) {
            return;
        }
        if self.found.len() < MOST_CAUSES {
            self.found.push((self.here.clone(), text.into()));
        } else {
            self.left_out += 1;
        }
    }

    pub fn add_at(&mut self, name: &'static str, text: impl Into<String>) {
        self.field(name, |report| report.add(text));
    }

    pub fn mark_unread(&mut self) {
        if self.found.len() < MOST_CAUSES {
            self.unread.insert(self.here.clone());
        }
    }

    pub fn is_unread(&mut self, name: &'static str) -> bool {
        self.field(name, |report| report.unread.contains(&report.here))
    }

    /// Whether few enough causes were found that a slow search for a suggestion is still worth while.
    pub fn is_short(&self) -> bool {
        self.found.len() < 20
    }

    /// The causes, with those of one record together.
    pub fn finish(self, day: &Day) -> Vec<Cause> {
        let mut causes: Vec<_> = self.found.into_iter().map(|(path, text)| locate(day, &path, text)).collect();
        causes.sort_by_cached_key(|cause| cause.record.as_ref().map(|record| (record.list.clone(), record.index)));
        if self.left_out > 0 {
            causes.push(Cause { record: None, field: String::new(), text: format!("and {} more", self.left_out) });
        }
        causes
    }
}

fn locate(day: &Day, path: &[Step], text: String) -> Cause {
    let record = match path {
        [Step::Field(list), Step::Index(index), ..] => {
            id_of(day, list, *index).map(|id| Record { list: list.to_string(), index: *index, id: id.clone() })
        }
        _ => None,
    };
    let mut field = String::new();
    for step in &path[if record.is_some() { 2 } else { 0 }..] {
        let _ = match step {
            Step::Field(name) if field.is_empty() => write!(field, "{name}"),
            Step::Field(name) => write!(field, ".{name}"),
            Step::Index(index) => write!(field, "[{index}]"),
        };
    }
    Cause { record, field, text }
}

fn id_of<'a>(day: &'a Day, list: &str, index: usize) -> Option<&'a String> {
    Some(match list {
        "places" => &day.places.get(index)?.id,
        "cars" => &day.cars.get(index)?.id,
        "drivers" => &day.drivers.get(index)?.id,
        "contractors" => &day.contractors.get(index)?.id,
        "rides" => &day.rides.get(index)?.id,
        _ => return None,
    })
}

/// A spreadsheet that expects another separator overlooks our quotes, so a cell may begin after any of them.
pub fn without_formulas(text: &str) -> String {
    const SEPARATORS: [char; 6] = [',', ';', '\t', '|', '\r', '\n'];
    const FORMULA_SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    let is_passed_over = |letter: char| letter.is_whitespace() || letter.is_control() || letter == '"';
    let guarded = text.split_inclusive(SEPARATORS).flat_map(|cell| {
        [if cell.trim_start_matches(is_passed_over).starts_with(FORMULA_SIGNS) { "'" } else { "" }, cell]
    });
    guarded.collect()
}
