//! Rows of text, numbers and times as CSV or as an Excel workbook. Text stays text in both.

use jiff::ZonedDateTime;
use rust_xlsxwriter::{Color, ExcelDateTime, Format, Workbook, XlsxError};

use crate::day::without_formulas;

pub enum Value {
    Text(String),
    Number(f64),
    Moment(Option<ZonedDateTime>),
}

pub struct Sheet {
    pub name: &'static str,
    pub heads: Vec<&'static str>,
    pub rows: Vec<Vec<Value>>,
}

pub fn text(text: &str) -> Value {
    Value::Text(text.into())
}

pub fn csv(sheet: Sheet) -> Result<Vec<u8>, csv::Error> {
    // Without the mark, Excel reads the file in the computer's legacy encoding.
    let mut out = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::from("\u{feff}"));
    out.write_record(&sheet.heads)?;
    for row in sheet.rows {
        out.write_record(row.into_iter().map(|value| match value {
            Value::Text(text) => without_formulas(&text),
            Value::Number(number) => number.to_string(),
            Value::Moment(moment) => moment.map(|it| it.strftime("%Y-%m-%d %H:%M:%S").to_string()).unwrap_or_default(),
        }))?;
    }
    out.into_inner().map_err(|error| error.into_error().into())
}

pub fn workbook(sheets: &[Sheet], twelve_hours: bool) -> Result<Vec<u8>, XlsxError> {
    let head = Format::new().set_bold().set_font_color(Color::White).set_background_color(Color::RGB(0x2459d6));
    let date = Format::new().set_num_format(if twelve_hours { "yyyy-mm-dd h:mm AM/PM" } else { "yyyy-mm-dd hh:mm" });
    // The text format keeps "007" and "=VIP" as they are even when the cell is edited.
    let words = Format::new().set_num_format("@");
    let mut book = Workbook::new();
    for sheet in sheets {
        let page = book.add_worksheet().set_name(sheet.name)?;
        page.write_row_with_format(0, 0, sheet.heads.iter().copied(), &head)?;
        let mut widths: Vec<_> = sheet.heads.iter().map(|head| head.len() + 2).collect();
        for (row, values) in (1..).zip(&sheet.rows) {
            for ((column, value), widest) in (0..).zip(values).zip(&mut widths) {
                match value {
                    Value::Text(text) => {
                        page.write_string_with_format(row, column, text, &words)?;
                        *widest = text.chars().count().min(48).max(*widest);
                    }
                    Value::Number(number) => _ = page.write_number(row, column, *number)?,
                    Value::Moment(Some(moment)) => {
                        let local = ExcelDateTime::parse_from_str(&moment.strftime("%Y-%m-%dT%H:%M:%S").to_string())?;
                        page.write_datetime_with_format(row, column, local, &date)?;
                        *widest = 19;
                    }
                    Value::Moment(None) => {}
                }
            }
        }
        for (column, width) in (0..).zip(widths) {
            page.set_column_width(column, width as f64 + 2.0)?;
        }
        page.set_freeze_panes(1, 1)?.autofilter(0, 0, sheet.rows.len() as u32, sheet.heads.len() as u16 - 1)?;
        page.set_landscape().set_print_fit_to_pages(1, 0).set_repeat_rows(0, 0)?;
    }
    book.save_to_buffer()
}
