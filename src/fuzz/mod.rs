//! Seeded damage to our own files, fed to each reader. What a reader accepts must also work in the engine.
//!
//! `RUNSHEET_FUZZ=FIRST..LAST` runs other seeds than the usual few.

mod damage;

use std::io::{Cursor, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

use fastrand::Rng;
use serde_json::Value;

use self::damage::damaged;
use crate::advice::report::Report;
use crate::day::Event;
use crate::day::{Day, EventLines, Sample};
use crate::import::{Halt, Request, Source, import};
use crate::live::{Declined, Live};
use crate::problem::Problem;
use crate::schedule::{Roster, audit};
use crate::testing::{compile, random_day, solved};

const JSON: &str = include_str!("../../tests/fixtures/format-1.json");
const RON: &str = include_str!("../../tests/fixtures/format-1.ron");
const SHEETS: [&str; 4] = [
    include_str!("../../assets/sheets/rides.csv"),
    include_str!("../../assets/sheets/drivers.csv"),
    include_str!("../../assets/sheets/cars.csv"),
    include_str!("../../assets/sheets/places.csv"),
];
/// Every kind of event, for the fixture.
const EVENTS: &str = r#"{"at": "2026-03-10T06:30:00", "kind": "traffic", "factor": 1.2}
{"at": "2026-03-10T06:50:00", "kind": "dispatch", "ride_id": "R1"}
{"at": "2026-03-10T07:20:00", "kind": "position", "driver_id": "D1", "lat": 40.7, "lon": -73.85}
{"at": "2026-03-10T07:55:00", "kind": "arrive", "ride_id": "R1"}
{"at": "2026-03-10T08:15:00", "kind": "pickup", "ride_id": "R1"}
{"at": "2026-03-10T08:30:00", "kind": "overrun", "ride_id": "R1", "minutes": 5}
{"at": "2026-03-10T08:40:00", "kind": "retime", "ride_id": "R2", "minutes": 20}
{"at": "2026-03-10T09:20:00", "kind": "dropoff", "ride_id": "R1"}
{"at": "2026-03-10T09:30:00", "kind": "book", "places": [{"id": "N", "lat": 40.8, "lon": -73.9}], "ride": {"id": "R7", "load": 2, "stops": [{"place": "N", "earliest": "2026-03-10T15:00:00", "dwell_min": 5}, {"place": "JFK", "leg_min": 30, "leg_km": 20}]}}
{"at": "2026-03-10T09:50:00", "kind": "no_show", "ride_id": "R2"}
{"at": "2026-03-10T10:00:00", "kind": "edit", "ride": {"id": "R6", "bump_cost": 300, "stops": [{"place": "GCT", "due": "2026-03-10T18:00:00"}, {"place": "LGA"}]}}
{"at": "2026-03-10T11:00:00", "kind": "sick", "driver_id": "D2"}
{"at": "2026-03-10T11:30:00", "kind": "call_in", "driver_id": "D2"}
{"at": "2026-03-10T12:50:00", "kind": "cancel", "ride_id": "R4"}
{"at": "2026-03-10T13:20:00", "kind": "breakdown", "car_id": "C2"}"#;

/// Runs a case for each seed. A case says whether its input was accepted, and both answers must occur.
fn fuzz(reader: &str, case: impl Fn(&mut Rng) -> bool) {
    let seeds = std::env::var("RUNSHEET_FUZZ").unwrap_or_else(|_| "0..100".into());
    let (first, last) = seeds.split_once("..").expect("RUNSHEET_FUZZ is FIRST..LAST");
    let (mut answers, mut panicked) = ([0; 2], Vec::new());
    for seed in first.parse::<u64>().unwrap()..=last.parse().unwrap() {
        match catch_unwind(AssertUnwindSafe(|| case(&mut Rng::with_seed(seed)))) {
            Ok(accepted) => answers[usize::from(accepted)] += 1,
            Err(_) => {
                eprintln!("{reader}: that was seed {seed}");
                panicked.push(seed);
            }
        }
    }
    println!("{reader}: {} refused, {} accepted", answers[0], answers[1]);
    assert!(panicked.is_empty(), "{reader}: seeds {panicked:?}");
    assert!(answers.iter().sum::<u32>() < 100 || !answers.contains(&0), "{reader}: the damage tests only one side");
}

/// Shows a case's input or refusal when a single seed is run.
fn show(input: &[u8]) {
    if std::env::var("RUNSHEET_FUZZ").is_ok_and(|seeds| seeds.split_once("..").is_some_and(|(a, b)| a == b)) {
        println!("{}", String::from_utf8_lossy(input));
    }
}

/// What every command does with a day that it has read.
fn work(day: Day) {
    assert_eq!(Day::from_json(&day.to_json()).unwrap(), day);
    let problem = Problem::new(Arc::new(day));
    if let Some(plan) = &problem.day.plan {
        Report::of_plan(&problem, plan, &|_| String::new());
    }
    Roster::adopt(&problem, problem.day.plan.as_ref()).0.to_plan(&problem);
    let roster = solved(&problem, 2).roster;
    let plan = roster.to_plan(&problem);
    let faults = audit(&problem, &plan).faults;
    assert_eq!(faults.len(), roster.unmet() as usize, "{faults:?}");
    assert_eq!(Day { plan: Some(plan), ..Day::clone(&problem.day) }.validate(), []);
}

/// A sample's first few rides and drivers, which keeps a case quick.
fn shortened(sample: Sample) -> Day {
    let mut day = Day { plan: None, ..sample.day() };
    day.rides.truncate(6);
    day.drivers.truncate(3);
    let rest = serde_json::to_string(&(&day.rides, &day.drivers, &day.cars)).unwrap();
    day.places
        .retain(|place| day.travel.matrix.seconds.is_some() || rest.contains(&Value::from(&*place.id).to_string()));
    day
}

#[test]
fn day_files() {
    let folder = tempfile::tempdir().unwrap();
    let drawn = (0..16).map(|seed| {
        let problem = compile(&random_day(seed, 6, 3));
        Day { plan: Some(solved(&problem, 2).roster.to_plan(&problem)), ..Day::clone(&problem.day) }
    });
    let mut texts = vec![JSON.to_owned(), RON.to_owned()];
    texts.extend(Sample::ALL.map(shortened).into_iter().chain(drawn).flat_map(|day| [day.to_json(), day.to_ron()]));
    texts.iter().filter(|text| text.starts_with('{')).for_each(|text| _ = Day::from_json(text).unwrap());
    fuzz("days", |rng| {
        let among = if rng.u8(..4) == 0 { 2 } else { texts.len() };
        let (path, bytes) = (folder.path().join("day"), damaged(&texts[rng.usize(..among)], rng));
        show(&bytes);
        std::fs::write(&path, bytes).unwrap();
        Day::read(&path).map(work).map_err(|error| show(error.to_string().as_bytes())).is_ok()
    });
}

#[test]
fn event_files() {
    let begun = Live::begin(Day::from_json(JSON).unwrap(), "2026-03-10T06:00:00".parse().unwrap(), "");
    fuzz("events", |rng| {
        let kept: Vec<&str> = EVENTS.lines().filter(|_| rng.u8(..3) == 0).collect();
        let (bytes, mut live, mut reader) = (damaged(&kept.join("\n"), rng), begun.clone(), EventLines::default());
        show(&bytes);
        let lines: Vec<_> =
            bytes.chunks(rng.usize(20..400)).chain([&b"\n"[..]]).flat_map(|it| reader.push(it)).collect();
        let is_taken = |event: &&Event| {
            let due = live.due(event).map(|due| live.advance(due, &[]));
            !matches!(due.and_then(|_| live.apply(event, Duration::ZERO)), Err(Declined::Invalid(_)))
        };
        let taken = lines.iter().flat_map(|line| &line.event).filter(is_taken).count();
        assert_eq!(Day::from_json(&live.day().to_json()).unwrap(), **live.day());
        live.advance(live.last_end(), &[]);
        assert_eq!(live.day().validate(), []);
        taken == lines.len()
    });
}

/// Imports the sample sheets with one replaced, giving the first answer to each question.
fn import_with(position: usize, bytes: &[u8]) -> bool {
    let mut sources = SHEETS.map(|text| Source::of("sheet", text.as_bytes(), None).unwrap());
    let Ok(source) = Source::of("damaged", bytes, Some(sources[position].layout.kind)) else { return false };
    sources[position] = source;
    for _ in 0..4 {
        let request = Request {
            rules: None,
            sources: &sources,
            into: None,
            timezone: "Europe/Paris",
            keep_gone: false,
            address_book: &|_| None,
        };
        match import(&request) {
            Ok(outcome) => {
                work(outcome.day);
                return true;
            }
            Err(Halt::Refused(_)) => break,
            Err(Halt::Questions(asked)) => {
                asked[0].choices.iter().take(1).for_each(|(_, answer)| sources[asked[0].source].answer(answer));
            }
        }
    }
    false
}

#[test]
fn text_sheets() {
    fuzz("CSV", |rng| {
        let position = rng.usize(..SHEETS.len());
        let bytes = damaged(SHEETS[position], rng);
        show(&bytes);
        import_with(position, &bytes)
    });
}

/// The parts of a workbook of the sample rides, with numbers, dates and times as such.
fn workbook_parts() -> Vec<(String, String)> {
    use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    for (row, line) in (0..).zip(&Source::of("rides", SHEETS[0].as_bytes(), None).unwrap().sheet().rows) {
        for (column, cell) in (0..).zip(&line.cells) {
            let format = Format::new().set_num_format(if cell.contains(':') { "hh:mm" } else { "yyyy-mm-dd" });
            let written = match (cell.parse::<f64>(), ExcelDateTime::parse_from_str(cell)) {
                (Ok(number), _) => sheet.write(row, column, number),
                (_, Ok(moment)) => sheet.write_with_format(row, column, moment, &format),
                _ => sheet.write(row, column, cell),
            };
            written.unwrap();
        }
    }
    let mut archive = zip::ZipArchive::new(Cursor::new(book.save_to_buffer().unwrap())).unwrap();
    let names = ["xl/worksheets/sheet1.xml", "xl/sharedStrings.xml", "xl/styles.xml", "xl/workbook.xml"];
    let part = |name: &str| {
        let mut text = String::new();
        archive.by_name(name).unwrap().read_to_string(&mut text).unwrap();
        (name.to_owned(), text)
    };
    names.into_iter().chain(["xl/_rels/workbook.xml.rels", "_rels/.rels"]).map(part).collect()
}

#[test]
fn workbooks() {
    let parts = workbook_parts();
    fuzz("xlsx", |rng| {
        // Mostly the cells; past the last part, the archive itself.
        let hit = if rng.bool() { 0 } else { rng.usize(..=parts.len()) };
        let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (position, (name, text)) in parts.iter().enumerate() {
            let bytes = if position == hit { damaged(text, rng) } else { text.clone().into_bytes() };
            show(&bytes);
            archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
            archive.write_all(&bytes).unwrap();
        }
        let mut bytes = archive.finish().unwrap().into_inner();
        if hit == parts.len() {
            damage::to_bytes(&mut bytes, rng);
        }
        import_with(0, &bytes)
    });
}
