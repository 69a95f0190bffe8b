//! Finding entries in a history, and writing them out for a spreadsheet.

use std::path::Path;
use std::sync::Arc;

use super::{Change, Entry, Fate};
use crate::day::{Day, Move, fold, replace_file, without_formulas};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Subject {
    Ride(String),
    /// Or a contractor.
    Driver(String),
    Car(String),
}

/// Lets through the entries that meet all of its conditions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Filter {
    pub subject: Option<Subject>,
    pub by: Option<String>,
    /// Each of these words, in the text, in who did it or in an id.
    pub words: String,
    pub only_not_done: bool,
    pub without_solver: bool,
}

impl Subject {
    /// An id that the day does not have is taken for that of a ride that it had.
    pub fn named(day: &Day, id: &str) -> Self {
        let same = |other: &&String| other.eq_ignore_ascii_case(id);
        let mut rides = day.rides.iter().chain(day.cancelled.iter().map(|it| &it.ride)).map(|ride| &ride.id);
        let mut takers = day.drivers.iter().map(|it| &it.id).chain(day.contractors.iter().map(|it| &it.id));
        (rides.find(same).cloned().map(Self::Ride))
            .or_else(|| takers.find(same).cloned().map(Self::Driver))
            .or_else(|| day.cars.iter().map(|car| &car.id).find(same).cloned().map(Self::Car))
            .unwrap_or_else(|| Self::Ride(id.into()))
    }

    pub fn id(&self) -> &str {
        let (Self::Ride(id) | Self::Driver(id) | Self::Car(id)) = self;
        id
    }

    fn is_in(&self, change: &Move) -> bool {
        match self {
            Self::Ride(id) => change.ride == *id,
            Self::Driver(id) => [&change.from, &change.to].into_iter().any(|taker| taker.as_ref() == Some(id)),
            Self::Car(_) => false,
        }
    }

    fn concerns(&self, entry: &Entry) -> bool {
        let outcome = &entry.outcome;
        let named = match self {
            Self::Ride(_) => &outcome.rides,
            Self::Driver(_) => &outcome.drivers,
            Self::Car(_) => &outcome.cars,
        };
        // An old log has only its prose.
        let is_logged = entry.operation.change == Change::Logged
            && outcome.words.split([' ', ';', ',', ':']).any(|word| word == self.id());
        is_logged || named.iter().any(|id| id == self.id()) || outcome.moves.iter().any(|it| self.is_in(it))
    }
}

impl Filter {
    pub fn admits(&self, entry: &Entry) -> bool {
        let (operation, outcome) = (&entry.operation, &entry.outcome);
        let has_words = || {
            let moved =
                outcome.moves.iter().flat_map(|it| [Some(&it.ride), it.from.as_ref(), it.to.as_ref()]).flatten();
            let all = [&outcome.words, &operation.by]
                .into_iter()
                .chain(&outcome.harm)
                .chain(&outcome.notes)
                .chain(&outcome.rides);
            let all = all.chain(&outcome.drivers).chain(&outcome.cars).chain(moved).map(String::as_str);
            let all = fold(&all.collect::<Vec<_>>().join(" "));
            fold(&self.words).split(' ').all(|word| all.contains(word))
        };
        (!self.only_not_done || outcome.fate != Fate::Done)
            && (!self.without_solver || !matches!(operation.change, Change::Plan { .. }))
            && self.by.as_ref().is_none_or(|by| fold(by) == fold(&operation.by))
            && self.subject.as_ref().is_none_or(|subject| subject.concerns(entry))
            && (self.words.trim().is_empty() || has_words())
    }

    /// An entry's text, with only the moves of the ride or driver that is asked about.
    pub fn text(&self, entry: &Entry) -> String {
        match &self.subject {
            None | Some(Subject::Car(_)) => entry.text(),
            Some(subject) => entry.text_with(|change| subject.is_in(change)),
        }
    }
}

/// Writes the entries that the filter lets through. The error names the file.
pub fn export(entries: &[Arc<Entry>], filter: &Filter, path: &Path) -> Result<(), String> {
    let written = match csv(entries.iter().map(|entry| &**entry), filter) {
        _ if path.extension().is_none_or(|ending| !ending.eq_ignore_ascii_case("csv")) => {
            Err("the name must end in .csv".into())
        }
        Ok(sheet) => replace_file(path, &sheet).map_err(|error| format!("cannot be written: {error}")),
        Err(error) => Err(error.to_string()),
    };
    written.map_err(|cause| format!("{}: {cause}", path.display()))
}

fn csv<'a>(entries: impl Iterator<Item = &'a Entry>, filter: &Filter) -> Result<Vec<u8>, csv::Error> {
    // The mark tells Excel that it is UTF-8.
    let mut out = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::from("\u{feff}"));
    out.write_record(["Revision", "At", "Received", "By", "Outcome", "What", "Rides", "Drivers", "Cars"])?;
    for entry in entries.filter(|entry| filter.admits(entry)) {
        let Entry { revision, received, operation, outcome } = entry;
        let mut rides: Vec<&str> = outcome.rides.iter().map(String::as_str).collect();
        rides.extend(outcome.moves.iter().filter(|it| !outcome.rides.contains(&it.ride)).map(|it| it.ride.as_str()));
        let cells = [
            revision.to_string(),
            operation.at.to_string(),
            received.to_string(),
            operation.by.clone(),
            outcome.fate.label().into(),
            filter.text(entry),
            rides.join(" "),
            outcome.drivers.join(" "),
            outcome.cars.join(" "),
        ];
        out.write_record(cells.iter().map(|cell| without_formulas(cell)))?;
    }
    out.into_inner().map_err(|error| error.into_error().into())
}
