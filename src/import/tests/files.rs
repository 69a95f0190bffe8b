//! The same bookings, saved in the ways that people save them.

use std::io::{Cursor, Write};

use encoding_rs::{MACINTOSH, WINDOWS_1252};
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use super::*;

fn parted_by(separator: &str) -> String {
    RIDES.replace(", ", "\u{1}").replace(',', separator).replace('\u{1}', ", ")
}

fn zipped(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn ods(rows: &str) -> Vec<u8> {
    let content = format!(
        "<office:document-content><table:table table:name=\"A\">{rows}</table:table></office:document-content>"
    );
    let kind = "application/vnd.oasis.opendocument.spreadsheet";
    zipped(&[("mimetype", kind), ("META-INF/manifest.xml", "<manifest:manifest/>"), ("content.xml", &content)])
}

fn refusal(bytes: impl AsRef<[u8]>) -> String {
    Source::of("big", bytes.as_ref(), None).unwrap_err()
}

#[test]
fn text_files_as_people_save_them_give_the_same_day() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let header = RIDES.lines().next().unwrap();
    let texts = [
        format!("\u{feff}{}", RIDES.replace('\n', "\r\n")),
        RIDES.replace('\n', "\r"),
        parted_by(";").replace('.', ","),
        format!("sep=|\n{}", parted_by("|")),
        parted_by(", "),
        format!("Bookings, week 11\n\n{}\n{header}\n,,,,Total,13,,,,,\n", RIDES.replace('\n', "\n\n")),
        RIDES.replace("2027-03-16", "16.03.27").replace("13:45", "1:45 p.m.").replace("05:50", "0550"),
        RIDES.replace("2027-03-16", "46462").replace("09:00", "0.375"),
        RIDES.replace("2027-03-16,", "3/16/2027 ").replace("Date,", ""),
        RIDES.replace("14.5", "１４.５").replace("Sedan", "sedan.") + "-----\n",
        RIDES.replace("=VIP", "'=VIP").replace("0071", "=\"0071\""),
        RIDES.replace("Hôtel Bellevue", " HO\u{302}TEL  bellevue").replace("Miles", "Distance (mi)"),
        RIDES.replace("Ref,", ",").replace("From,To", "Address,Address"),
    ];
    let encoded = [utf16(&format!("\u{feff}{}", parted_by("\t"))), utf16(RIDES), WINDOWS_1252.encode(RIDES).0.into()];
    for bytes in texts.map(String::into_bytes).into_iter().chain(encoded) {
        assert_eq!(with_office(source(&bytes)).unwrap().day, sample(), "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn a_code_page_is_named_and_a_doubtful_one_is_asked() {
    let notes = with_office(source(WINDOWS_1252.encode(RIDES).0)).unwrap().notes;
    assert!(notes[0].contains("windows-1252") && notes[0].ends_with("state the encoding"), "{notes:?}");
    let stray = question(with_office(source([RIDES.as_bytes(), b"\xeb"].concat())));
    assert!(stray.text.contains("line 8") && stray.choices[0].0 == "Hôtel Bellevue (UTF-8)", "{stray:?}");
    let mac = source(MACINTOSH.encode(RIDES).0);
    let asked = question(with_office(mac.clone()));
    let (_, answer) = asked.choices.into_iter().find(|choice| choice.0.starts_with("Hôtel")).unwrap();
    assert_eq!(with_office(answered(mac, answer)).unwrap().day, sample());
}

#[test]
fn a_workbook_is_read_as_its_cells_show() {
    let mut book = Workbook::new();
    book.add_worksheet().write(0, 0, "Read me first").unwrap();
    let (sheet, format) = (book.add_worksheet(), |code| Format::new().set_num_format(code));
    sheet.write_row(2, 1, ["Ref", "Date", "Time", "From", "To", "km"]).unwrap();
    sheet.write_with_format(3, 1, 71, &format("0000")).unwrap();
    sheet.write_with_format(3, 2, ExcelDateTime::from_ymd(2027, 3, 4).unwrap(), &format("dd/mm/yy")).unwrap();
    sheet.write_with_format(3, 3, ExcelDateTime::from_hms(17, 20, 0).unwrap(), &format("h:mm AM/PM")).unwrap();
    sheet.write_row(3, 4, ["Depot", "Ferry Pier"]).unwrap().write(3, 6, 1.234).unwrap();
    sheet.write(1_000_000, 1, "stray").unwrap();
    let day = with_office(source(book.save_to_buffer().unwrap())).unwrap().day;
    assert_eq!(pickups(&day), ["2027-03-04T17:20:00"]);
    assert_eq!((day.rides[0].id.as_str(), day.rides[0].stops[1].leg_km), ("0071", Some(1.234)));
    assert_eq!(day.attention[0].row, 1_000_001);
}

#[test]
fn an_ods_sheet_is_read_as_its_cells_show() {
    let cell =
        |kind, value: &str| format!("<table:table-cell office:value-type=\"{kind}\" office:{kind}-value=\"{value}\"/>");
    let texts = |texts: &[&str]| texts.iter().map(|text| cell("string", text)).collect::<String>();
    let ride = cell("date", "2027-03-04") + &cell("time", "PT17H20M00S") + &texts(&["Depot", "Ferry Pier"]);
    let rows =
        [texts(&["Date", "Time", "From", "To"]), ride].map(|row| format!("<table:table-row>{row}</table:table-row>"));
    assert_eq!(pickups(&with_office(source(ods(&rows.concat()))).unwrap().day), ["2027-03-04T17:20:00"]);
}

#[test]
fn files_past_the_limits_are_refused_by_name() {
    assert_eq!(refusal(",".repeat(2_000)), "big: has more than the limit of 1000 columns");
    let cell =
        "<table:table-cell table:number-columns-repeated=\"900\" office:value-type=\"float\" office:value=\"1\"/>";
    let spread = ods(&format!("<table:table-row table:number-rows-repeated=\"100000\">{cell}</table:table-row>"));
    assert_eq!(refusal(spread), "big: has more than the limit of 10000000 cells");
    // The directory of an archive says how large each part unpacks.
    let mut bomb = zipped(&[("content.xml", "0")]);
    let entry = bomb.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    bomb[entry + 24..entry + 28].copy_from_slice(&(1_u32 << 30).to_le_bytes());
    assert_eq!(refusal(bomb), "big: unpacks to more than the limit of 256 MB");
}

#[test]
fn broken_files_are_refused_with_the_cause() {
    assert_eq!(refusal(" \n,,\n"), "big: is empty");
    assert!(refusal(&template_workbook().unwrap()[..900]).contains("not a readable workbook"));
    assert!(refusal(RIDES.replace("Side door", "\"Side door")).contains("row 6 opens a quote"));
}

#[test]
fn no_damage_to_a_sheet_panics_or_gives_an_invalid_day() {
    let mut random = fastrand::Rng::with_seed(6);
    for _ in 0..60 {
        let mut letters: Vec<char> = RIDES.chars().collect();
        for _ in 0..6 {
            let at = random.usize(..letters.len());
            letters[at] = random.choice(",;\"\n:./-+09é− hT".chars().collect::<Vec<_>>()).unwrap();
        }
        let text: String = letters.into_iter().collect();
        if let Ok(Ok(outcome)) = Source::of("sheet.csv", text.as_bytes(), Some(Kind::Rides)).map(with_office) {
            assert_eq!(Day::from_json(&outcome.day.to_json()).unwrap(), outcome.day);
            assert_eq!(outcome.day.rides.len() + outcome.day.attention.len(), outcome.found[0].rows.len());
        }
    }
}

#[test]
fn a_file_with_no_header_needs_its_columns_named_and_loses_no_row() {
    let mut bare = source("A7,2027-03-16,08:00,Depot,Ferry Pier\nA9,2027-03-16,09:00,Depot,Ferry Pier\n");
    assert_eq!(question(with_office(bare.clone())).option, "--column");
    bare.layout.assign(3, Some(Role::Pickup));
    bare.layout.assign(4, Some(Role::Dropoff));
    let day = with_office(bare).unwrap().day;
    assert_eq!((day.rides[0].id.as_str(), pickups(&day).len()), ("A7", 2));
}

/// Each workbook below has a merged date and pickup, a hidden third ride, dotted times and a phone in a format.
fn assert_read_as_shown(bytes: &[u8]) {
    let asked = question(with_office(source(bytes)));
    assert!(asked.option == "--hidden-rows" && asked.text.contains("1 hidden row (row 4)"), "{asked:?}");
    let read = |what| with_office(answered(source(bytes), Answer::Hidden(what))).unwrap();
    let outcome = read(Hidden::Leave);
    assert_eq!(pickups(&outcome.day), ["2027-03-16T18:30:00", "2027-03-16T00:30:00"]);
    assert_eq!((&*outcome.day.rides[1].stops[0].place, &*outcome.day.rides[0].phone), ("Depot", "07700 900123"));
    assert_eq!(outcome.found[0].understood.left_out, [LeftOut { rows: vec![4], reason: "hidden".into() }]);
    assert_eq!(pickups(&read(Hidden::Take).day)[2], "2027-03-16T09:15:00");
}

#[test]
fn merged_cells_hidden_rows_and_formats_count_in_every_kind_of_workbook() {
    let mut book = Workbook::new();
    let (sheet, plain) = (book.add_worksheet(), Format::new());
    sheet.write_row(0, 0, ["Date", "From", "Time", "To", "Phone"]).unwrap();
    sheet.merge_range(1, 0, 3, 0, "2027-03-16", &plain).unwrap().merge_range(1, 1, 3, 1, "Depot", &plain).unwrap();
    sheet.write_column(1, 2, [18.3, 0.3, 9.15]).unwrap().write_column(1, 3, ["Ferry Pier"; 3]).unwrap();
    sheet.write_with_format(1, 4, 7_700_900_123.0, &Format::new().set_num_format("0####\\ ######")).unwrap();
    sheet.set_row_hidden(3).unwrap();
    assert_read_as_shown(&book.save_to_buffer().unwrap());

    assert_read_as_shown(include_bytes!("../../../tests/fixtures/bookings.xls"));

    let text =
        |text, more| format!("<table:table-cell {more} office:value-type=\"string\" office:string-value=\"{text}\"/>");
    let number = |value, shown| {
        format!(
            "<table:table-cell office:value-type=\"float\" office:value=\"{value}\"><text:p>{shown}</text:p></table:table-cell>"
        )
    };
    let (spanned, covered) = ("table:number-rows-spanned=\"3\"", "<table:covered-table-cell/>".repeat(2));
    let trip = |time| number(time, time) + &text("Ferry Pier", "");
    let first =
        text("2027-03-16", spanned) + &text("Depot", spanned) + &trip("18.30") + &number("7700900123", "07700 900123");
    let rows = [
        ("", ["Date", "From", "Time", "To", "Phone"].map(|heading| text(heading, "")).concat()),
        ("", first),
        ("", covered.clone() + &trip("0.30")),
        ("table:visibility=\"filter\"", covered + &trip("9.15")),
    ];
    assert_read_as_shown(&ods(&rows
        .map(|(more, row)| format!("<table:table-row {more}>{row}</table:table-row>"))
        .concat()));
}

#[test]
fn headings_merged_over_two_rows_are_joined() {
    let mut book = Workbook::new();
    let (sheet, plain) = (book.add_worksheet(), Format::new());
    sheet.merge_range(0, 0, 1, 0, "Ref", &plain).unwrap().write(0, 1, "Destination").unwrap();
    sheet.merge_range(0, 2, 0, 3, "Pickup", &plain).unwrap().write_row(1, 1, ["Address", "Address", "Time"]).unwrap();
    sheet.write_row(2, 0, ["A", "Ferry Pier", "Depot", "2027-03-16 08:00"]).unwrap();
    let day = with_office(source(book.save_to_buffer().unwrap())).unwrap().day;
    assert_eq!((&*day.rides[0].id, &*day.rides[0].stops[0].place, day.attention.len()), ("A", "Depot", 0));
}
