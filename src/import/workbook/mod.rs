//! From an Excel or ODS workbook to its cells, as text that says what each cell shows.

mod looks;

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Cursor, Read};
use std::ops::RangeInclusive;

use calamine::{Data, Dimensions, Ods, Reader, SheetType, SheetVisible, Xls, XlsOptions, Xlsx};
use jiff::SignedDuration;
use zip::ZipArchive;

use self::looks::{Book, Looks};
use super::source::{MOST_CELLS, Row, Sheet, clean, within_limits};

const MOST_UNPACKED: u64 = 256 << 20;
const MIDNIGHT: &str = " 00:00:00";

/// `None` for a file that is no workbook.
pub fn read(bytes: &[u8]) -> Option<Result<Vec<Sheet>, String>> {
    let read = match bytes {
        [b'P', b'K', 3, 4, ..] => packed,
        [0xd0, 0xcf, 0x11, 0xe0, ..] => old_excel,
        _ => return None,
    };
    // The readers index by what a damaged file tells them.
    Some(std::panic::catch_unwind(|| read(bytes)).unwrap_or_else(|_| Err(damaged("its parts do not fit together"))))
}

fn damaged(error: impl std::fmt::Display) -> String {
    format!("is not a readable workbook ({error}); save it again without a password, or as CSV")
}

fn old_excel(bytes: &[u8]) -> Result<Vec<Sheet>, String> {
    let mut options = XlsOptions::default();
    options.max_cells = MOST_CELLS;
    let book = Xls::new_with_options(Cursor::new(bytes), options).map_err(damaged)?;
    let mut found = looks::of_old_excel(bytes).unwrap_or_default().into_iter();
    let looks = book.sheet_names().into_iter().map(|name| {
        let merged = merged(book.merge_cells_by_sheet_name(&name).unwrap_or_default());
        (name, Looks { merged, ..found.next().unwrap_or_default() })
    });
    let looks = looks.collect();
    whole_sheets(book, looks)
}

fn merged(areas: Vec<Dimensions>) -> Vec<(RangeInclusive<usize>, usize)> {
    areas.into_iter().map(|it| (it.start.0 as usize..=it.end.0 as usize, it.start.1 as usize)).collect()
}

fn packed(bytes: &[u8]) -> Result<Vec<Sheet>, String> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut room = MOST_UNPACKED;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        // The stated size refuses most at once. It may lie, so the rest are measured.
        let size = match part.size() {
            stated if stated > room => stated,
            _ => io::copy(&mut part.take(room + 1), &mut io::sink()).map_err(damaged)?,
        };
        let too_large = || format!("unpacks to more than the limit of {} MB", MOST_UNPACKED >> 20);
        room = room.checked_sub(size).ok_or_else(too_large)?;
    }
    if archive.index_for_name("content.xml").is_none() {
        return excel(bytes, looks::of_excel(&mut archive));
    }
    let xml = io::read_to_string(archive.by_name("content.xml").map_err(damaged)?).map_err(damaged)?;
    measure_ods(&xml)?;
    whole_sheets(Ods::new(Cursor::new(bytes)).map_err(damaged)?, looks::of_ods(&xml))
}

/// ODS writes a run of equal cells or rows once, and its reader spells every run out: they are counted first.
fn measure_ods(xml: &str) -> Result<(), String> {
    let repeats = |tag: &str, name: &str| {
        let value = tag.split_once(name).and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
        value.and_then(|value| value.parse::<u32>().ok()).unwrap_or(1) as usize
    };
    let mut cells = 0;
    for table in xml.split("<table:table ") {
        let (mut rows, mut columns, mut height, mut width) = (0, 0, 0, 0);
        for tag in table.split('<') {
            if tag.starts_with("table:table-row") {
                (rows, columns) = (rows + repeats(tag, "number-rows-repeated"), 0);
            } else if tag.starts_with("table:table-cell") || tag.starts_with("table:covered-table-cell") {
                columns += repeats(tag, "number-columns-repeated");
                if tag.contains("value") {
                    (height, width) = (rows, width.max(columns));
                }
            }
        }
        cells = height.saturating_mul(width).saturating_add(cells);
        within_limits(height, width, cells)?;
    }
    Ok(())
}

fn shown_sheets(sheets: &[calamine::Sheet]) -> Vec<String> {
    let shown = sheets.iter().filter(|it| it.typ == SheetType::WorkSheet && it.visible == SheetVisible::Visible);
    shown.map(|sheet| sheet.name.clone()).collect()
}

fn whole_sheets<'a, R: Reader<Cursor<&'a [u8]>>>(mut book: R, mut looks: Book) -> Result<Vec<Sheet>, String>
where
    R::Error: std::fmt::Display,
{
    let (mut grid, mut sheets) = (Grid::default(), Vec::new());
    for name in shown_sheets(book.sheets_metadata()) {
        let range = book.worksheet_range(&name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        let looks = looks.remove(&name).unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            let at = (top as usize + row, left as usize + column);
            grid.put(at, data, looks.formats.get(&at).map(String::as_str))?;
        }
        sheets.push(grid.finish(name, looks)?);
    }
    Ok(sheets)
}

/// Cell by cell, so that a stray cell far from the others costs nothing.
fn excel(bytes: &[u8], mut looks: Book) -> Result<Vec<Sheet>, String> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut grid, mut sheets) = (Grid::default(), Vec::new());
    for name in shown_sheets(book.sheets_metadata()) {
        let merged = merged(book.merge_cells_by_sheet_name(&name).map_err(damaged)?);
        let looks = Looks { merged, ..looks.remove(&name).unwrap_or_default() };
        let mut cells = book.worksheet_cells_reader(&name).map_err(damaged)?;
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            // An id such as 00417 may be the number 417 in the format 00000.
            let format = cells.styles().get(style).and_then(|style| style.number_format.as_ref());
            let (row, column) = cell.get_position();
            let format = format.map(|format| format.format_code.as_str());
            grid.put((row as usize, column as usize), &cell.get_value().clone().into(), format)?;
        }
        sheets.push(grid.finish(name, looks)?);
    }
    Ok(sheets)
}

#[derive(Default)]
struct Grid {
    rows: BTreeMap<usize, Vec<String>>,
    /// The columns in which some date has a time of day. In the others, midnight is no time at all.
    timed: BTreeSet<usize>,
    /// Of the whole workbook.
    cells: usize,
    text_bytes: u64,
}

impl Grid {
    fn put(&mut self, (row, column): (usize, usize), data: &Data, format: Option<&str>) -> Result<(), String> {
        let text = shown(data, format);
        if text.is_empty() {
            return Ok(());
        }
        if matches!(data, Data::DateTime(_) | Data::DateTimeIso(_) | Data::String(_))
            && text.contains(':')
            && !text.ends_with(MIDNIGHT)
        {
            self.timed.insert(column);
        }
        self.set(row, column, text)
    }

    fn set(&mut self, row: usize, column: usize, text: String) -> Result<(), String> {
        // One long text that every cell shares is small in the file.
        self.text_bytes += text.len() as u64;
        if self.text_bytes > MOST_UNPACKED {
            return Err(format!("has more than the limit of {} MB of text", MOST_UNPACKED >> 20));
        }
        self.cells += (column + 1).saturating_sub(self.rows.get(&row).map_or(0, Vec::len));
        within_limits(self.rows.len(), column + 1, self.cells)?;
        let cells = self.rows.entry(row).or_default();
        cells.resize(cells.len().max(column + 1), String::new());
        cells[column] = text;
        Ok(())
    }

    /// A merged cell counts for each row that it spans and that has anything of its own.
    fn fill_merged(&mut self, looks: &Looks) -> Result<(), String> {
        for (rows, column) in looks.merged.iter().filter(|(rows, _)| !rows.is_empty()) {
            let Some(text) = self.rows.get(rows.start()).and_then(|cells| cells.get(*column)).cloned() else {
                continue;
            };
            let below: Vec<_> = self.rows.range(rows.clone()).skip(1).map(|(&row, _)| row).collect();
            // Counted even where there is room, since areas may overlap without end.
            self.cells += below.len();
            below.into_iter().try_for_each(|row| self.set(row, *column, text.clone()))?;
        }
        Ok(())
    }

    fn finish(&mut self, name: String, mut looks: Looks) -> Result<Sheet, String> {
        self.fill_merged(&looks)?;
        looks.hidden.sort_by_key(|rows| *rows.start());
        let is_hidden = |row| {
            looks.hidden[..looks.hidden.partition_point(|it| *it.start() <= row)]
                .last()
                .is_some_and(|it| it.contains(&row))
        };
        let timed = std::mem::take(&mut self.timed);
        let rows = std::mem::take(&mut self.rows).into_iter().map(|(row, mut cells)| {
            for (_, cell) in cells.iter_mut().enumerate().filter(|(column, _)| !timed.contains(column)) {
                cell.truncate(cell.strip_suffix(MIDNIGHT).unwrap_or(cell).len());
            }
            Row { number: row + 1, cells, hidden: is_hidden(row) }
        });
        Ok(Sheet { name, rows: rows.collect() })
    }
}

fn shown(data: &Data, format: Option<&str>) -> String {
    let number =
        |number: f64| format.and_then(|it| looks::with_zeros(number, it)).unwrap_or_else(|| number.to_string());
    let clock = |seconds: i64| format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    match data {
        Data::String(text) => clean(text),
        Data::Float(value) => number(*value),
        Data::Int(value) => number(*value as f64),
        Data::DateTime(moment) if moment.is_duration() || moment.as_f64() < 2.0 => {
            clock((moment.as_f64() * 86_400.0).round() as i64)
        }
        Data::DateTime(moment) => {
            let (year, month, day, hour, minute, second, milli) = moment.to_ymd_hms_milli();
            let seconds = (i64::from(hour) * 60 + i64::from(minute)) * 60 + i64::from(second) + i64::from(milli >= 500);
            format!("{year:04}-{month:02}-{day:02} {}", clock(seconds))
        }
        Data::DateTimeIso(text) => text.replace('T', " "),
        Data::DurationIso(text) => text.parse().map_or_else(|_| text.clone(), |it: SignedDuration| clock(it.as_secs())),
        other => other.to_string(),
    }
}
