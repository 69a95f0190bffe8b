//! A sheet of many dates, read once and imported date by date.

use std::collections::BTreeMap;

use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;

use super::choice::{Chosen, ask_date, ask_repeated_hour};
use super::importer::{halt_for_questions, import_rows};
use super::line::Line;
use super::reader::{Entry, Reader};
use super::{Dates, Halt, Kind, Outcome, Request, Role, Source, vocabulary};

pub struct ManyDates<'a> {
    reader: Reader<'a>,
    rows: Vec<(Entry<'a>, Start)>,
}

#[derive(Clone, Copy)]
enum Start {
    At(DateTime),
    On(Date),
    /// From 1 for Monday.
    Every(i8),
    Unsaid,
}

/// The rows of one date.
pub struct Rows<'a>(Vec<Entry<'a>>);

fn start(mut line: Line) -> Start {
    let (role, moment) = line.start();
    match moment.date {
        Some(date) => line.when(role, &moment.stamp, date).map_or(Start::On(date), |when| Start::At(when.local)),
        None => vocabulary::weekday(line.value(Role::Weekday)).map_or(Start::Unsaid, Start::Every),
    }
}

impl Start {
    fn date(self) -> Option<Date> {
        match self {
            Self::At(time) => Some(time.date()),
            Self::On(date) => Some(date),
            _ => None,
        }
    }
}

impl<'a> ManyDates<'a> {
    /// Asks all its questions now, so that none comes with half of the dates imported.
    pub fn read(source: &'a Source, index: usize, zone: &'a TimeZone) -> Result<Self, Halt> {
        let mut reader = Reader::new(source, index, zone);
        halt_for_questions(std::slice::from_ref(&reader))?;
        let rows: Vec<_> = reader.rows.iter().copied().zip(reader.lines().map(start)).collect();
        let first = rows.iter().filter_map(|(_, start)| start.date()).min();
        reader.dated = first.is_some();
        match first.or(stated_date(source)) {
            Some(date) => ask_repeated_hour(&mut reader, date),
            None if reader.kind() == Kind::Rides && !rows.is_empty() => ask_date(&mut reader, &Chosen::default()),
            None => {}
        }
        halt_for_questions(std::slice::from_ref(&reader))?;
        Ok(Self { reader, rows })
    }

    pub fn source(&self) -> &'a Source {
        self.reader.source
    }

    pub fn notes(&self) -> &[String] {
        &self.reader.notes
    }

    pub fn first_date(&self) -> Option<Date> {
        self.rows.iter().filter_map(|(_, start)| start.date()).min()
    }

    pub fn names_weekdays(&self) -> bool {
        self.rows.iter().any(|(_, start)| matches!(start, Start::Every(_)))
    }

    /// `date_of` gives the day that a time belongs to. A row that has lost its date waits on the first.
    pub fn by_date(&self, date_of: impl Fn(DateTime) -> Date) -> BTreeMap<Date, Rows<'a>> {
        let stated = stated_date(self.reader.source);
        let (first, mut all) = (stated.or(self.first_date()), BTreeMap::new());
        for &(entry, start) in &self.rows {
            let date = if let Start::At(time) = start { Some(date_of(time)) } else { start.date().or(first) };
            let is_wanted = stated.is_none() || stated == start.date().or(first);
            if let Some(date) = date.filter(|_| is_wanted) {
                all.entry(date).or_insert_with(|| Rows(Vec::new())).0.push(entry);
            }
        }
        all
    }

    /// Of a sheet with no dates, the rows that hold on this one.
    pub fn on_weekday_of(&self, date: Date) -> Rows<'a> {
        let holds =
            |start: &Start| !matches!(*start, Start::Every(day) if day != date.weekday().to_monday_one_offset());
        Rows(self.rows.iter().filter(|(_, start)| holds(start)).map(|(entry, _)| *entry).collect())
    }

    /// The request's own sources are not read.
    pub fn import(&mut self, request: &Request, date: Date, rows: &Rows<'a>) -> Result<Outcome, String> {
        self.reader.rows.clone_from(&rows.0);
        import_rows(request, &self.reader, date)
    }
}

impl Rows<'_> {
    pub fn count(&self) -> usize {
        self.0.len()
    }
}

fn stated_date(source: &Source) -> Option<Date> {
    if let Some(Dates::One(date)) = source.layout.dates { Some(date) } else { None }
}
