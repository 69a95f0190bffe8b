//! How a sheet looks, where that changes what it says: hidden rows, merged cells, and zeros that a format adds.
//! The reader of the cells passes over most of this, so each kind of workbook is read for it once more.

use std::collections::BTreeMap;
use std::io::{Cursor, Read};
use std::ops::RangeInclusive;

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

#[derive(Default)]
pub struct Looks {
    pub hidden: Vec<RangeInclusive<usize>>,
    /// The rows and the first column of each merged cell.
    pub merged: Vec<(RangeInclusive<usize>, usize)>,
    /// By row and column, the number formats that may show leading zeros.
    pub formats: BTreeMap<(usize, usize), String>,
}

/// By the sheet's name.
pub type Book = BTreeMap<String, Looks>;

/// A whole number in a format such as `00000`, `0#### ######` or `"0"0`. Other formats add nothing that matters.
pub fn with_zeros(number: f64, format: &str) -> Option<String> {
    let format = format.rsplit(']').next()?;
    if number < 0.0 || number.fract() != 0.0 || format.len() > 64 {
        return None;
    }
    // Each sign, and whether it is a place for a digit.
    let (mut signs, mut letters, mut quoted) = (Vec::new(), format.rsplit(';').next()?.chars(), false);
    while let Some(letter) = letters.next() {
        match letter {
            '"' => quoted = !quoted,
            '\\' => signs.push((letters.next()?, false)),
            _ => signs.push((letter, !quoted && "0#".contains(letter))),
        }
    }
    if !signs.iter().all(|sign| sign.0.is_ascii_digit() || "# -+()/".contains(sign.0)) {
        return None;
    }
    let (mut digits, first) = (format!("{number}"), signs.iter().position(|sign| sign.1)?);
    let mut shown = String::new();
    for (at, &(sign, is_place)) in signs.iter().enumerate().rev() {
        let from = if at == first { 0 } else { digits.len().saturating_sub(1) };
        let taken = if is_place { digits.split_off(from) } else { String::new() };
        shown.insert_str(0, &if taken.is_empty() && !(is_place && sign == '#') { sign.into() } else { taken });
    }
    Some(shown.trim().to_owned()).filter(|shown| shown.trim_start_matches('(').starts_with(['0', '+']))
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let found = tag.attributes().flatten().find(|it| it.key.local_name().as_ref() == name)?;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

fn number(tag: &BytesStart, name: &str) -> Option<usize> {
    attribute(tag, name)?.parse::<u32>().ok().map(|number| number as usize)
}

/// Gives each tag that opens, with its name, and the text that follows it. The cells' reader reports any damage.
fn each_tag(xml: &str, mut visit: impl FnMut(&str, &BytesStart, &str)) {
    let mut reader = quick_xml::Reader::from_str(xml);
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag) | Event::Empty(tag)) => {
                let rest = xml.get(reader.buffer_position() as usize..).unwrap_or_default();
                visit(tag.local_name().as_ref(), &tag, rest.split('<').next().unwrap_or_default());
            }
            Ok(Event::Eof) | Err(_) => return,
            Ok(_) => {}
        }
    }
}

/// The hidden rows of an `.xlsx`.
pub fn of_excel(archive: &mut ZipArchive<Cursor<&[u8]>>) -> Book {
    let mut part = |name: &str| {
        let name = name.strip_prefix('/').map_or_else(|| format!("xl/{name}"), Into::into);
        archive.by_name(&name).ok().and_then(|part| std::io::read_to_string(part).ok()).unwrap_or_default()
    };
    let (mut names, mut paths) = (BTreeMap::new(), BTreeMap::new());
    each_tag(&part("workbook.xml"), |name, tag, _| {
        names.extend(attribute(tag, "id").zip(attribute(tag, "name")).filter(|_| name == "sheet"));
    });
    each_tag(&part("_rels/workbook.xml.rels"), |_, tag, _| {
        paths.extend(attribute(tag, "Target").zip(attribute(tag, "Id").and_then(|id| names.remove(&id))));
    });
    let looks = |(path, name): (String, String)| {
        let (mut looks, mut row) = (Looks::default(), 0);
        each_tag(&part(&path), |name, tag, _| {
            if name == "row" {
                row = number(tag, "r").unwrap_or(row + 1).max(1);
                let is_hidden = matches!(attribute(tag, "hidden").as_deref(), Some("1" | "true"));
                looks.hidden.extend((is_hidden || number(tag, "ht") == Some(0)).then_some(row - 1..=row - 1));
            }
        });
        (name, looks)
    };
    paths.into_iter().map(looks).collect()
}

pub fn of_ods(xml: &str) -> Book {
    let mut sheets = Vec::<(String, Looks)>::new();
    let (mut row, mut next_row, mut column, mut next_column, mut is_number) = (0, 0, 0, 0, false);
    each_tag(xml, |name, tag, text| {
        if name == "table" {
            sheets.push((attribute(tag, "name").unwrap_or_default(), Looks::default()));
            next_row = 0;
        }
        let Some((_, looks)) = sheets.last_mut() else { return };
        let count = |name| number(tag, name).unwrap_or(1).max(1);
        match name {
            "table-row" => {
                (row, next_row, next_column) = (next_row, next_row + count("number-rows-repeated"), 0);
                let is_hidden = matches!(attribute(tag, "visibility").as_deref(), Some("collapse" | "filter"));
                looks.hidden.extend(is_hidden.then_some(row..=next_row - 1));
            }
            "table-cell" | "covered-table-cell" => {
                (column, next_column) = (next_column, next_column + count("number-columns-repeated"));
                is_number = attribute(tag, "value").is_some();
                let spanned = count("number-rows-spanned");
                looks.merged.extend((spanned > 1).then_some((row..=row + spanned - 1, column)));
            }
            // The text is the number as it is shown, so its digits give the format.
            "p" if is_number && text.starts_with('0') && text.len() > 1 => {
                looks.formats.insert((row, column), text.replace(|it: char| it.is_ascii_digit(), "0"));
            }
            _ => {}
        }
    });
    sheets.into_iter().collect()
}

/// The hidden rows and number formats of each sheet of an `.xls`, in their order.
pub fn of_old_excel(bytes: &[u8]) -> Option<Vec<Looks>> {
    const SHEET: usize = 0x85;
    const FORMAT: usize = 0x41e;
    const STYLE: usize = 0xe0;
    const ROW: usize = 0x208;
    const NUMBERS: [usize; 2] = [0x203, 0x27e];
    const NUMBERS_IN_A_ROW: usize = 0xbd;
    const ROW_IS_HIDDEN: usize = 0x20;

    let mut stream = Vec::new();
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).ok()?;
    file.open_stream("Workbook").ok()?.take(bytes.len() as u64).read_to_end(&mut stream).ok()?;
    let word = |bytes: &[u8], at: usize| Some(usize::from(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?)));
    let (mut formats, mut styles, mut starts) = (BTreeMap::new(), Vec::new(), BTreeMap::new());
    let (mut sheets, mut at) = (Vec::<Looks>::new(), 0);
    while let Some((kind, length)) = word(&stream, at).zip(word(&stream, at + 2)) {
        let Some(body) = stream.get(at + 4..at + 4 + length) else { break };
        let (field, mut cells) = (|at| word(body, at).unwrap_or(0), Vec::new());
        let sheet = starts.range(..=at).next_back().map(|(_, &sheet)| sheet);
        match kind {
            SHEET => {
                starts.insert(field(0) | field(2) << 16, sheets.len());
                sheets.push(Looks::default());
            }
            FORMAT => {
                let width = 1 + (field(4) & 1);
                let letters = body.iter().skip(5).step_by(width).take(field(2));
                formats.insert(field(0), letters.map(|&byte| char::from(byte)).collect::<String>());
            }
            STYLE => styles.push(field(2)),
            ROW if field(12) & ROW_IS_HIDDEN != 0 => {
                sheet.into_iter().for_each(|sheet: usize| sheets[sheet].hidden.push(field(0)..=field(0)));
            }
            NUMBERS_IN_A_ROW => {
                cells.extend((0..length / 6 - length.min(6) / 6).map(|it| (field(2) + it, field(4 + 6 * it))))
            }
            _ if NUMBERS.contains(&kind) => cells.push((field(2), field(4))),
            _ => {}
        }
        for (column, style) in cells {
            let format =
                styles.get(style).and_then(|style| formats.get(style)).filter(|it| with_zeros(1.0, it).is_some());
            if let Some((sheet, format)) = sheet.zip(format) {
                sheets[sheet].formats.insert((field(0), column), format.clone());
            }
        }
        at += 4 + length;
    }
    Some(sheets)
}
