//! What was made of a sheet, for a person to check before anything is written.

use std::collections::BTreeMap;

use jiff::civil::Date;
use rustc_hash::FxHashSet;

use super::cells::Cells;
use super::reader::Reader;
use super::{Found, Role, headings};
use crate::day::Day;

const EXAMPLES: usize = 3;
const MOST_RANGES: usize = 12;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Understood {
    /// Those in use, in the order of their roles, and then the others.
    pub columns: Vec<ColumnRead>,
    /// The rides to plan, by the date and hour of the pickup or else the appointment.
    pub hours: BTreeMap<Date, [usize; 24]>,
    pub left_out: Vec<LeftOut>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ColumnRead {
    pub heading: String,
    /// Its role, or why it has none.
    pub role: Result<Role, String>,
    pub examples: Vec<String>,
}

/// Rows that are not taken, for one reason.
#[derive(Clone, Debug, PartialEq)]
pub struct LeftOut {
    pub rows: Vec<usize>,
    pub reason: String,
}

impl LeftOut {
    pub(super) fn of(rows: impl IntoIterator<Item = usize>, reason: String) -> Option<Self> {
        let mut rows: Vec<_> = rows.into_iter().collect();
        rows.dedup();
        (!rows.is_empty()).then_some(Self { rows, reason })
    }

    /// `row 4`, or `rows 2-5, 9`.
    pub fn numbers(&self) -> String {
        let range = |run: &[usize]| match run {
            [first, .., last] => format!("{first}-{last}"),
            _ => run[0].to_string(),
        };
        let runs: Vec<_> = self.rows.chunk_by(|row, next| row + 1 == *next).collect();
        let ranges: Vec<_> = runs.iter().take(MOST_RANGES).map(|run| range(run)).collect();
        let more: usize = runs.iter().skip(MOST_RANGES).map(|run| run.len()).sum();
        let more = if more == 0 { String::new() } else { format!(" and {more} more") };
        format!("{} {}{more}", if self.rows.len() == 1 { "row" } else { "rows" }, ranges.join(", "))
    }
}

impl Understood {
    pub(super) fn of(reader: &Reader, dropped: Vec<LeftOut>) -> Self {
        let column = |(at, (heading, role)): (usize, (&String, &Option<Role>))| {
            let mut seen = FxHashSet::default();
            let values =
                reader.rows.iter().map(|row| row.cell(at)).filter(|cell| !cell.is_empty() && seen.insert(*cell));
            let examples = values.take(EXAMPLES).map(|cell| format!("{cell:.40}")).collect();
            ColumnRead { heading: heading.clone(), role: role.ok_or_else(|| why_unused(reader, at)), examples }
        };
        let mut columns: Vec<_> =
            reader.headings.iter().zip(&reader.source.layout.columns).enumerate().map(column).collect();
        let rank = |role: &Role| reader.kind().roles().iter().position(|other| other == role);
        columns.sort_by_key(|column| column.role.as_ref().ok().and_then(rank).unwrap_or(usize::MAX));
        let mut left_out: Vec<_> = reader.left_out.iter().cloned().chain(dropped).collect();
        left_out.sort_by_key(|it| it.rows[0]);
        Self { columns, hours: BTreeMap::new(), left_out }
    }

    pub fn rows_left_out(&self) -> usize {
        self.left_out.iter().map(|it| it.rows.len()).sum()
    }
}

fn why_unused(reader: &Reader, column: usize) -> String {
    let (layout, heading) = (&reader.source.layout, &reader.headings[column]);
    let cells = Cells::of(reader.source.body(), column);
    let named = headings::roles(layout.kind, heading).into_iter().max_by(|a, b| a.1.total_cmp(&b.1));
    match named.map(|it| it.0) {
        _ if layout.settled.contains(&column) => "you left it out".into(),
        _ if cells.sample.is_empty() => "it is empty".into(),
        _ if headings::is_bookkeeping(heading) => "it is the booking system's own record".into(),
        Some(role) if cells.fit(role) == 0.0 => format!("its cells do not fit \"{}\"", role.label().to_lowercase()),
        Some(role) if reader.has(role) => format!("\"{}\" fits better", reader.heading(role)),
        _ => "its heading is not known".into(),
    }
}

impl Found {
    pub(super) fn count_hours(&mut self, day: &Day) {
        let ids: FxHashSet<_> = self.rows.iter().map(|row| &row.1).collect();
        for time in day.rides.iter().filter(|ride| ids.contains(&ride.id)).filter_map(|ride| ride.first_time()) {
            self.understood.hours.entry(time.local.date()).or_default()[time.local.hour() as usize] += 1;
        }
    }
}
