//! From a file's bytes to a validated day.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde::de::{Deserialize, DeserializeOwned, Deserializer};

use super::cause::Report;
use super::error::Reason;
use super::salvage::{Salvage, is_non_finite};
use super::tree::Tree;
use super::{Day, DayError, FORMAT, layout, limits, validate};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Syntax {
    Ron,
    Json,
}

impl Syntax {
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "ron" => Some(Self::Ron),
            "json" => Some(Self::Json),
            _ => None,
        }
    }

    fn parse<T: DeserializeOwned>(self, text: &str) -> Result<T, Reason> {
        match self {
            Self::Json => serde_json::from_str(text)
                .map_err(|error| Reason::Syntax { language: "JSON", detail: error.to_string() }),
            Self::Ron => ron_options().from_str(text).map_err(|error| {
                let (at, what) = (
                    error.span.start,
                    match error.code {
                        ron::Error::ExceededRecursionLimit => {
                            "its brackets are nested far deeper than those of any day".into()
                        }
                        other => other.to_string(),
                    },
                );
                Reason::Syntax { language: "RON", detail: format!("{what} at line {} column {}", at.line, at.col) }
            }),
        }
    }
}

pub(crate) fn ron_options() -> ron::Options {
    ron::Options::default()
        .with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME)
        .with_recursion_limit(limits::NESTING)
}

/// A day in which every field was known.
struct Exact(Day);

impl<'de> Deserialize<'de> for Exact {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let mut all_known = true;
        let day = serde_ignored::deserialize(input, |_| all_known = false)?;
        if all_known { Ok(Self(day)) } else { Err(serde::de::Error::custom("unknown field")) }
    }
}

impl Day {
    /// Reads and validates a day: RON or JSON by the name's ending, or by the content under any other name.
    pub fn read(path: &Path) -> Result<Self, DayError> {
        let day = read_text(path).and_then(|text| {
            let by_content = if text.trim_start().starts_with(['{', '[']) { Syntax::Json } else { Syntax::Ron };
            Self::parse(&text, Syntax::of(path).unwrap_or(by_content))
        });
        day.map_err(|reason| reason.in_file(path))
    }

    /// Reads and validates a day from JSON text.
    pub fn from_json(text: &str) -> Result<Self, DayError> {
        Self::parse(text, Syntax::Json).map_err(Reason::in_text)
    }

    /// Some of it has happened.
    pub(crate) fn is_driven(&self) -> bool {
        let tours = self.plan.iter().flat_map(|plan| &plan.shifts).flat_map(|shift| &shift.tours);
        self.live.is_some() || tours.flat_map(|tour| &tour.visits).any(|visit| visit.via.is_some())
    }

    /// For a day from another program, which may have made it without reading it.
    pub(crate) fn check_plannable(&self) -> Result<(), DayError> {
        refuse_newer(self.format.into()).map_err(Reason::in_text)?;
        match self.validate() {
            causes if !causes.is_empty() => Err(Reason::Invalid(causes).in_text()),
            _ if self.is_driven() => Err(Reason::Driven.in_text()),
            _ => Ok(()),
        }
    }

    pub(super) fn parse(text: &str, syntax: Syntax) -> Result<Self, Reason> {
        let text = text.trim_start_matches('\u{feff}');
        if text.trim().is_empty() {
            return Err(Reason::Empty);
        }
        let (day, causes) = match syntax.parse(text) {
            Ok(Exact(day)) => {
                refuse_newer(day.format.into())?;
                let causes = day.validate();
                (day, causes)
            }
            Err(_) => {
                let tree: Tree = match syntax {
                    // If quoting does not help, the first error is the one whose column is true.
                    Syntax::Json => {
                        syntax.parse(text).or_else(|error| syntax.parse(&quote_non_finite(text)).or(Err(error)))?
                    }
                    Syntax::Ron => syntax.parse(text)?,
                };
                if let Some(&Tree::Number(format)) = tree.get("format") {
                    refuse_newer(format)?;
                }
                let mut report = Report::default();
                let day = Self::salvage(&tree, &mut report);
                validate::check(&day, &mut report);
                let causes = report.finish(&day);
                (day, causes)
            }
        };
        if !causes.is_empty() {
            return Err(Reason::Invalid(causes));
        }
        Ok(if let Cow::Owned(mended) = day.without_stale_bound() { mended } else { day })
    }
}

/// JSON has no NaN or Infinity, but Python writes them. As text they can be parsed, and then named by record.
fn quote_non_finite(json: &str) -> String {
    let (mut quoted, mut rest) = (String::with_capacity(json.len()), json.trim_start());
    while !rest.is_empty() {
        let (token, after) = rest.split_at(layout::token_length(rest));
        let quote = if is_non_finite(token.trim_end()) { "\"" } else { "" };
        quoted.extend([quote, token.trim_end(), quote]);
        rest = after.trim_start();
    }
    quoted
}

fn refuse_newer(format: f64) -> Result<(), Reason> {
    if format > FORMAT.into() { Err(Reason::Newer(format)) } else { Ok(()) }
}

pub(super) fn read_text(path: &Path) -> Result<String, Reason> {
    let file = File::open(path).map_err(Reason::Read)?;
    if file.metadata().is_ok_and(|about| about.len() > limits::FILE_BYTES) {
        return Err(Reason::TooLarge);
    }
    // A pipe has no length to ask for.
    let mut bytes = Vec::new();
    if file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes).map_err(Reason::Read)? as u64 > limits::FILE_BYTES {
        return Err(Reason::TooLarge);
    }
    decode(bytes)
}

/// A day begins with an ASCII character, so a zero byte beside it marks UTF-16 as surely as a byte-order mark.
fn decode(bytes: Vec<u8>) -> Result<String, Reason> {
    let unit: fn([u8; 2]) -> u16 = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] => return Err(Reason::Encoding { line: 1 }),
        [0xff, 0xfe, ..] | [_, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, _, ..] => u16::from_be_bytes,
        _ => {
            return String::from_utf8(bytes)
                .map_err(|error| undecodable_after(&error.as_bytes()[..error.utf8_error().valid_up_to()]));
        }
    };
    let mut text = String::new();
    for letter in char::decode_utf16(bytes.as_chunks().0.iter().copied().map(unit)) {
        let letter = letter.map_err(|_| undecodable_after(text.as_bytes()))?;
        text.push(letter);
    }
    Ok(text)
}

fn undecodable_after(good: &[u8]) -> Reason {
    Reason::Encoding { line: good.split(|&byte| byte == b'\n').count() }
}
