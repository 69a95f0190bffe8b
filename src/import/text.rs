//! From the bytes of a CSV or TSV file to its cells.

use std::collections::BTreeMap;
use std::sync::Arc;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, MACINTOSH, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};

use super::source::{Row, Sheet, clean, within_limits};

const SEPARATORS: [u8; 4] = *b",;\t|";
const SAMPLED_ROWS: usize = 200;
const SAMPLED_BYTES: usize = 1 << 20;
/// With this many bytes outside ASCII, the detector has enough to go by.
const TELLING_BYTES: usize = 400;

/// A file that is not Unicode, and so does not say what its letters are.
#[derive(Clone, Debug)]
pub struct CodePage {
    bytes: Arc<[u8]>,
    pub guess: &'static Encoding,
    pub doubtful: bool,
}

impl CodePage {
    fn detect(bytes: &[u8]) -> Self {
        // UTF-8 with a few bytes from elsewhere pasted in.
        let count = |[good, bad]: [usize; 2], chunk: std::str::Utf8Chunk| {
            [good + chunk.valid().chars().filter(|c| !c.is_ascii()).count(), bad + chunk.invalid().len()]
        };
        let [good, bad] = bytes.utf8_chunks().fold([0; 2], count);
        if good >= bad {
            return Self { bytes: bytes.into(), guess: UTF_8, doubtful: true };
        }
        let unusual = |line: &&[u8]| !line.is_ascii();
        let lines = bytes.split_inclusive(|&byte| byte == b'\n').filter(unusual);
        let sample: Vec<u8> = lines.flatten().copied().take(SAMPLED_BYTES).collect();
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&sample, sample.len() < SAMPLED_BYTES);
        let guess = detector.guess(None, Utf8Detection::Deny);
        let (text, western) = (guess.decode(&sample).0, WINDOWS_1252.decode(&sample).0);
        let scant = sample.iter().filter(|byte| !byte.is_ascii()).count() < TELLING_BYTES;
        let doubtful = looks_garbled(&text) || (text != western && scant);
        Self { bytes: bytes.into(), guess: if text == western { WINDOWS_1252 } else { guess }, doubtful }
    }

    pub fn decode_as(&self, label: &str) -> Option<String> {
        Some(Encoding::for_label(label.as_bytes())?.decode(&self.bytes).0.into_owned())
    }

    /// The number of the first line that is not UTF-8.
    pub fn line(&self) -> usize {
        self.bytes.utf8_chunks().next().map_or(1, |good| good.valid().split('\n').count())
    }

    /// The first cell with a letter outside ASCII, as an encoding reads it.
    pub fn sample(&self, encoding: &'static Encoding) -> String {
        let line = self.bytes.split(|&byte| byte == b'\n').find(|line| !line.is_ascii()).unwrap_or_default();
        let text = encoding.decode(line).0;
        let cell = text.split([',', ';', '\t', '|', '"', '\r']).find(|cell| !cell.is_ascii());
        cell.unwrap_or_default().trim().chars().take(40).collect()
    }

    pub fn candidates(&self) -> Vec<&'static Encoding> {
        let usual = [WINDOWS_1252, WINDOWS_1250, WINDOWS_1251, MACINTOSH];
        [self.guess].into_iter().chain(usual.into_iter().filter(|&other| other != self.guess)).collect()
    }
}

/// A wrong code page puts capitals and signs inside words.
fn looks_garbled(text: &str) -> bool {
    let letters: Vec<char> = text.chars().collect();
    letters.windows(3).any(|three| {
        let (before, letter, after) = (three[0], three[1], three[2]);
        let sign = !letter.is_alphabetic() && !letter.is_whitespace() && !"’´–—·".contains(letter);
        let odd = letter.is_control() || "\u{fffd}‚ƒ†‡ˆ‰˜¤¦¨¬¯¸".contains(letter);
        let inside = before.is_ascii_alphabetic() && after.is_ascii_alphabetic();
        !letter.is_ascii() && (odd || (before.is_lowercase() && letter.is_uppercase()) || (sign && inside))
    })
}

pub fn decode(bytes: &[u8]) -> Result<(String, Option<CodePage>), String> {
    let start = &bytes[..bytes.len().min(400)];
    let zeros = |from| start.iter().skip(from).step_by(2).filter(|&&byte| byte == 0).count() * 8 > start.len();
    let unmarked = [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(from, _)| zeros(from)).map(|found| found.1);
    let wide = |unit: fn([u8; 4]) -> u32| -> Option<String> {
        bytes.as_chunks().0.iter().skip(1).map(|&four| char::from_u32(unit(four))).collect()
    };
    let (text, code_page) = match (bytes, Encoding::for_bom(bytes).map(|found| found.0).or(unmarked)) {
        ([0xff, 0xfe, 0, 0, ..], _) => (wide(u32::from_le_bytes), None),
        ([0, 0, 0xfe, 0xff, ..], _) => (wide(u32::from_be_bytes), None),
        (_, Some(encoding)) => {
            let (text, broken) = encoding.decode_with_bom_removal(bytes);
            ((!broken).then(|| text.into_owned()), None)
        }
        _ => match str::from_utf8(bytes) {
            Ok(text) => (Some(text.to_owned()), None),
            Err(_) if bytes.contains(&0) => (None, None),
            Err(_) => {
                let page = CodePage::detect(bytes);
                (page.decode_as(page.guess.name()), Some(page))
            }
        },
    };
    let text = text.filter(|text| !text.trim_end_matches('\0').contains('\0') && !text.starts_with("%PDF"));
    let text = text.ok_or("is neither a workbook nor readable text; save it as CSV UTF-8 or as an Excel workbook")?;
    if text.trim_start().starts_with('<') && text.trim_end().ends_with('>') {
        return Err("is a web page or XML; open it in a spreadsheet and save it as CSV or an Excel workbook".into());
    }
    Ok((text, code_page))
}

fn records(text: &str, separator: u8) -> csv::StringRecordsIntoIter<&[u8]> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes()).into_records()
}

/// The separator that gives the most rows one width. Of two that do, the one that gives more columns.
fn find_separator(text: &str) -> u8 {
    let sample = &text[..text.floor_char_boundary(SAMPLED_BYTES)];
    let agreement = |&separator: &u8| {
        let mut widths = BTreeMap::<usize, usize>::new();
        for record in records(sample, separator).take(SAMPLED_ROWS).flatten().filter(|record| record.len() > 1) {
            *widths.entry(record.len()).or_default() += 1;
        }
        let split: usize = widths.values().sum();
        widths.into_iter().map(|(width, rows)| (rows + split, width)).max()
    };
    SEPARATORS.into_iter().max_by_key(agreement).filter(|best| agreement(best).is_some()).unwrap_or(b',')
}

/// Drops the spaces between a separator and an opening quote, which would make the quote part of the text.
fn close_up_quotes(text: &str, separator: char) -> String {
    let (mut tidy, mut quoted) = (String::with_capacity(text.len()), false);
    let mut letters = text.chars().peekable();
    while let Some(letter) = letters.next() {
        if letter == '"' && quoted {
            quoted = letters.next_if_eq(&'"').inspect(|&second| tidy.push(second)).is_some();
        } else if letter == '"' {
            let before = tidy.trim_end_matches(' ');
            quoted = before.is_empty() || before.ends_with([separator, '\n']);
            if quoted {
                tidy.truncate(before.len());
            }
        }
        tidy.push(letter);
    }
    tidy
}

pub fn split(text: &str) -> Result<(Sheet, u8), String> {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\0').replace("\r\r\n", "\n");
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let (first, rest) = text.split_once('\n').unwrap_or((&text, ""));
    // A spreadsheet hides the `sep=` line, so it has no number.
    let (text, separator) = match first.trim_matches('"').to_ascii_lowercase().as_bytes() {
        [b's', b'e', b'p', b'=', separator, ..] if separator.is_ascii() => (rest, *separator),
        _ => (text.as_str(), find_separator(&text)),
    };
    let text = close_up_quotes(text, separator.into());
    let (mut rows, mut number, mut cells) = (Vec::new(), 0, 0);
    for record in records(&text, separator) {
        let record = record.map_err(|error| format!("is not readable as CSV: {error}"))?;
        // The reader passes over empty lines, which have their numbers all the same.
        let start = record.position().map_or(0, |at| at.byte() as usize);
        number += 1 + text.bytes().skip(start).take_while(|&byte| byte == b'\n').count();
        cells += record.len();
        within_limits(rows.len() + 1, record.len(), cells)?;
        let width = rows.last().map_or(0, |row: &Row| row.cells.len()).max(record.len());
        let is_row = |line: &str| width > 2 && line.bytes().filter(|&byte| byte == separator).count() + 1 >= width;
        if record.iter().any(|cell| cell.lines().skip(1).any(is_row)) {
            return Err(format!("row {number} opens a quote (\") that takes in the rows below it; close or remove it"));
        }
        let row = Row { number, cells: record.iter().map(clean).collect(), hidden: false };
        if row.filled().next().is_some() {
            rows.push(row);
        }
    }
    Ok((Sheet { name: String::new(), rows }, separator))
}
