//! A file's cells as text, with the layout by which to read them.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use super::{Answer, Kind, Layout, columns, headings, text, workbook};
use crate::day::fold;

pub const ENDINGS: &[&str] = &["csv", "tsv", "tab", "txt", "xlsx", "xlsm", "xls", "ods"];

const MOST_BYTES: u64 = 64 << 20;
pub(super) const MOST_ROWS: usize = 500_000;
pub(super) const MOST_COLUMNS: usize = 1_000;
pub(super) const MOST_CELLS: usize = 10_000_000;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sheet {
    pub name: String,
    /// Without the empty ones.
    pub rows: Vec<Row>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// As a spreadsheet numbers it, from 1.
    pub number: usize,
    pub cells: Vec<String>,
    /// By hand or by a filter.
    pub hidden: bool,
}

#[derive(Clone, Debug)]
pub struct Source {
    pub file: String,
    /// Never empty.
    pub sheets: Arc<Vec<Sheet>>,
    pub layout: Layout,
    /// `None` for a workbook.
    pub(super) separator: Option<u8>,
    pub(super) code_page: Option<text::CodePage>,
}

impl Sheet {
    /// The rows of the headings, of which there may be two, and those below them.
    fn split_at_body(&self, header: Option<usize>) -> (&[Row], &[Row]) {
        match header.and_then(|header| self.rows.get(header..)) {
            Some(rows @ [header, below, ..]) if headings::continues(header, below) => rows.split_at(2),
            Some(rows) => rows.split_at(rows.len().min(1)),
            None => (&[], &self.rows),
        }
    }

    pub fn width(&self) -> usize {
        self.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0)
    }
}

impl Row {
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub(super) fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty())
    }
}

pub(super) fn within_limits(rows: usize, columns: usize, cells: usize) -> Result<(), String> {
    let sizes = [(rows, MOST_ROWS, "rows"), (columns, MOST_COLUMNS, "columns"), (cells, MOST_CELLS, "cells")];
    match sizes.into_iter().find(|(count, most, _)| count > most) {
        Some((_, most, what)) => Err(format!("has more than the limit of {most} {what}")),
        None => Ok(()),
    }
}

/// A cell without its padding, and without the marks that keep a spreadsheet from taking text for something else.
pub(super) fn clean(cell: &str) -> String {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}'));
    let guarded = |rest: &&str| rest.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r']);
    let digits = |rest: &&str| !rest.is_empty() && rest.bytes().all(|byte| byte.is_ascii_digit());
    let marked = cell.strip_prefix('\'').filter(|rest| guarded(rest) || digits(rest));
    let formula = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).filter(|rest| !rest.contains('"'));
    marked.or(formula).unwrap_or(cell).replace("\r\n", "\n").replace('\r', "\n")
}

/// A column's letters, as a spreadsheet shows them.
pub(super) fn letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.into() } else { format!("{}{last}", letters(column / 26 - 1)) }
}

impl Source {
    /// Reads a file by its content, whatever its ending, and guesses its layout.
    pub fn read(path: &Path, kind: Option<Kind>) -> Result<Self, String> {
        let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
        let mut bytes = Vec::new();
        let read = File::open(path).and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes));
        read.map_err(|error| format!("{}: cannot be read: {error}", path.display()))?;
        Self::of(&name, &bytes, kind)
    }

    pub fn of(file: &str, bytes: &[u8], kind: Option<Kind>) -> Result<Self, String> {
        let named = |cause: String| format!("{file}: {cause}");
        if bytes.len() as u64 > MOST_BYTES {
            return Err(named(format!("is larger than the limit of {} MB", MOST_BYTES >> 20)));
        }
        let (mut sheets, separator, code_page) = match workbook::read(bytes) {
            Some(sheets) => (sheets.map_err(named)?, None, None),
            None => {
                let (text, code_page) = text::decode(bytes).map_err(named)?;
                let (sheet, separator) = text::split(&text).map_err(named)?;
                (vec![sheet], Some(separator), code_page)
            }
        };
        sheets.retain(|sheet| !sheet.rows.is_empty());
        let kinds = Kind::ALL.into_iter().filter(|&other| kind.is_none_or(|kind| kind == other));
        let pairs: Vec<_> = kinds.flat_map(|kind| (0..sheets.len()).map(move |sheet| (kind, sheet))).collect();
        let best = pairs.into_iter().rev().max_by_key(|&(kind, sheet)| columns::fit(&sheets[sheet], kind));
        let (kind, sheet) = best.ok_or_else(|| named("is empty".into()))?;
        let layout = Layout::default();
        let mut source = Self { file: file.into(), sheets: sheets.into(), layout, separator, code_page };
        source.choose(kind, sheet);
        Ok(source)
    }

    pub fn sheet(&self) -> &Sheet {
        &self.sheets[self.layout.sheet.min(self.sheets.len() - 1)]
    }

    /// Takes a sheet as a list of this kind, and guesses its header and columns.
    pub fn choose(&mut self, kind: Kind, sheet: usize) {
        (self.layout.kind, self.layout.sheet) = (kind, sheet);
        self.set_header(headings::find(self.sheet(), kind));
    }

    pub fn set_header(&mut self, header: Option<usize>) {
        self.layout.header = header;
        let (headings, body) = Self::parts(self.sheet(), header);
        (self.layout.columns, self.layout.settled) = (columns::guess(self.layout.kind, &headings, body), Vec::new());
    }

    /// A heading for each column, which may be empty, and the rows below the headings and their units.
    pub(super) fn parts(sheet: &Sheet, header: Option<usize>) -> (Vec<String>, &[Row]) {
        let (rows, body) = sheet.split_at_body(header);
        let mut names = match rows {
            [header, below] => headings::joined(header, below),
            rows => rows.first().map(|header| header.cells.clone()).unwrap_or_default(),
        };
        names.resize(sheet.width(), String::new());
        (names, body)
    }

    pub(super) fn header(&self) -> Option<&Row> {
        self.sheet().rows.get(self.layout.header?)
    }

    /// The rows below the header.
    pub fn body(&self) -> &[Row] {
        self.sheet().split_at_body(self.layout.header).1
    }

    /// A column with no name is called by its letters.
    pub fn headings(&self) -> Vec<String> {
        let call = |(at, name): (usize, String)| if name.is_empty() { format!("Column {}", letters(at)) } else { name };
        Self::parts(self.sheet(), self.layout.header).0.into_iter().enumerate().map(call).collect()
    }

    /// The column with this heading, or else with these letters or this number.
    pub fn find_column(&self, name: &str) -> Option<usize> {
        let (name, headings) = (fold(name), self.headings());
        let by_place = |&column: &usize| fold(&letters(column)) == name || (column + 1).to_string() == name;
        headings.iter().position(|heading| fold(heading) == name).or_else(|| (0..headings.len()).find(by_place))
    }

    /// The same for every export with these headings.
    pub fn key(&self) -> String {
        fold(&self.headings().join("|"))
    }

    /// Takes what holds for every such export from a layout that was used before.
    pub fn recall(&mut self, known: &Layout) {
        if known.columns.len() != self.layout.columns.len() {
            return;
        }
        let Layout { sheet, header, dates, repeated_hour, hidden_rows, month, .. } = self.layout;
        let own = Layout { sheet, header, dates, repeated_hour, hidden_rows, month, encoding: None, ..known.clone() };
        let guessed = std::mem::replace(&mut self.layout, own).columns;
        // A column may have been empty then, or of a role that an earlier version did not have.
        for (column, role) in guessed.into_iter().enumerate() {
            let is_open = self.layout.columns[column].is_none() && !self.layout.settled.contains(&column);
            if is_open && role.is_some_and(|role| role.decides_planning() && self.layout.column(role).is_none()) {
                self.layout.columns[column] = role;
            }
        }
        if let Some(encoding) = &known.encoding {
            self.answer(&Answer::Encoding(encoding.clone()));
        }
    }

    pub fn answer(&mut self, answer: &Answer) {
        match answer {
            Answer::DateOrder(order) => self.layout.date_order = Some(*order),
            Answer::Unit(unit) => self.layout.unit = Some(*unit),
            Answer::Decimal(mark) => self.layout.decimal = Some(*mark),
            Answer::Dates(dates) => self.layout.dates = Some(*dates),
            Answer::Repeated(which) => self.layout.repeated_hour = Some(*which),
            Answer::Clock(clock) => self.layout.clock = Some(*clock),
            Answer::Hidden(which) => self.layout.hidden_rows = Some(*which),
            Answer::Month(first) => self.layout.month = Some(*first),
            Answer::Status(text, status) => self.layout.statuses.extend([(fold(text), *status)]),
            Answer::Column(column, role) => self.layout.assign(*column, *role),
            Answer::Encoding(label) => self.decode_as(label),
        }
    }

    /// A file that is Unicode stays so, whatever was stated for others.
    fn decode_as(&mut self, label: &str) {
        let Some(text) = self.code_page.as_ref().and_then(|page| page.decode_as(label)) else { return };
        let Some((sheet, _)) = text::split(&text).ok().filter(|(sheet, _)| !sheet.rows.is_empty()) else { return };
        let headings = self.headings();
        (self.sheets, self.layout.encoding) = (Arc::new(vec![sheet]), Some(label.into()));
        if self.headings() != headings {
            self.choose(self.layout.kind, 0);
        }
    }

    /// The other lists of a workbook: for each other kind, the sheet that is plainly of it.
    pub fn other_lists(&self) -> Vec<Self> {
        let kind_of = |sheet| Kind::ALL.into_iter().rev().max_by_key(|&kind| columns::fit(sheet, kind));
        let list = |kind| {
            let plain = |&(index, sheet): &(usize, _)| {
                index != self.layout.sheet && kind_of(sheet) == Some(kind) && columns::fit(sheet, kind).0
            };
            let mut source = self.clone();
            source.choose(kind, self.sheets.iter().enumerate().find(plain)?.0);
            (!source.body().is_empty()).then_some(source)
        };
        Kind::ALL.into_iter().filter(|&kind| kind != self.layout.kind).filter_map(list).collect()
    }
}
