//! Spreadsheets of rides, drivers, cars and places, read into a day.
//!
//! A [`Source`] is a file's cells and a [`Layout`] guessed for them. [`import`] turns sources into a day, or stops
//! with questions whose answers go into the layouts. It touches no file, so a preview can run it again and again.

mod address;
mod cells;
mod choice;
mod columns;
mod crew;
mod dates;
mod fleet;
mod headings;
mod importer;
mod layout;
mod line;
mod merge;
mod mobility;
mod number;
mod places;
mod reader;
mod record;
mod rides;
mod room;
mod source;
mod stamp;
mod standing;
mod templates;
#[cfg(test)]
mod tests;
mod text;
mod understood;
mod vocabulary;
mod wc;
mod workbook;
#[cfg(feature = "gui")]
mod zones;

use jiff::civil::Date;

pub use self::dates::{ManyDates, Rows};
pub use self::fleet::{fleet_size, with_fleet};
pub use self::importer::import;
pub use self::layout::{Answer, Clock, DateOrder, Dates, Decimal, Hidden, Kind, Layout, Repeated, Role, Status, Unit};
pub use self::places::place_found;
pub use self::source::{ENDINGS, Row, Sheet, Source};
pub use self::templates::{template, template_workbook};
pub use self::understood::{LeftOut, Understood};
#[cfg(feature = "gui")]
pub use self::zones::zone_and_currency;
use crate::day::{Day, Firm, Place, Usual};

pub struct Request<'a> {
    /// At most one of each kind.
    pub sources: &'a [Source],
    pub into: Option<&'a Day>,
    /// May be empty where there is a day to import into.
    pub timezone: &'a str,
    /// Keeps the records that the day has and the file has not.
    pub keep_gone: bool,
    /// For a day that has none of its own.
    pub rules: Option<(&'a Firm, &'a Usual)>,
    pub address_book: &'a dyn Fn(&str) -> Option<Place>,
}

#[derive(Clone, Debug)]
pub enum Halt {
    Questions(Vec<Question>),
    Refused(String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Question {
    /// Its place among the request's sources.
    pub source: usize,
    pub text: String,
    /// The command line's option that settles it.
    pub option: &'static str,
    /// Empty where a column or a date must be given.
    pub choices: Vec<(String, Answer)>,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub day: Day,
    pub changes: Vec<Changes>,
    /// What was inferred, left out or unassigned.
    pub notes: Vec<String>,
    /// One for each source.
    pub found: Vec<Found>,
    /// Places that came with both a name and coordinates, for the address book.
    pub named_places: Vec<Place>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Changes {
    pub kind: Kind,
    pub added: Vec<String>,
    /// Each id, and what about it changed.
    pub changed: Vec<(String, Vec<String>)>,
    pub gone: Vec<String>,
    /// Each ride that the day had and the file takes back, and what it now is.
    pub cancelled: Vec<(String, &'static str)>,
    pub same: usize,
}

/// How a source was read.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Found {
    pub date_order: Option<DateOrder>,
    pub unit: Option<Unit>,
    /// Each date of the file, and its number of rows.
    pub dates: Vec<(Date, usize)>,
    /// The number and id of each row that was taken.
    pub rows: Vec<(usize, String)>,
    pub understood: Understood,
}

fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}
