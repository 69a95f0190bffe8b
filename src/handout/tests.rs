use std::fs;

use calamine::{Data, Reader, Xlsx};
use serde_json::{Value, json};

use super::*;
use crate::testing::{at, compile, on_a_line, solved, transfer};

fn planned(day: &Value) -> Day {
    let problem = compile(day);
    Day { plan: Some(solved(&problem, 10).roster.to_plan(&problem)), ..Day::clone(&problem.day) }
}

/// D1 drives 007 at 09:00. Nobody is up for R2.
fn small(notes: &str) -> Day {
    let mut ride = transfer("007", "B", "C", 540);
    (ride["notes"], ride["passenger"], ride["phone"]) = (json!(notes), json!("Zoë Ω"), json!("+1 555"));
    planned(&on_a_line(json!({"rides": [ride, transfer("R2", "A", "B", 300)]})))
}

fn order(kind: Kind, whose: Whose) -> Order {
    Order {
        region: None,
        links: None,
        kind,
        whose,
        paper: Paper::A4,
        units: Units::default(),
        issued: jiff::Timestamp::UNIX_EPOCH,
        is_what_if: false,
    }
}

fn made(day: Day, kind: Kind) -> (Vec<u8>, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    let written = write(day, &order(kind, Whose::All), &folder.path().join("out")).unwrap();
    (fs::read(&written.files[0]).unwrap(), written.warnings)
}

fn text(day: Day, kind: Kind) -> String {
    String::from_utf8(made(day, kind).0).unwrap()
}

#[test]
fn the_csv_has_every_ride_and_no_formula() {
    let text = text(small("=VIP"), Kind::Csv);
    let rows: Vec<_> = text.lines().collect();
    assert!(rows[0].starts_with("\u{feff}Ride,Status,"));
    assert_eq!(
        rows[1..],
        [
            "007,assigned,D1,,C1,2026-03-10 09:00:00,B,,2026-03-10 09:10:00,C,UTC+00:00,0,10,1,Zoë Ω,'+1 555,,'=VIP,,,10,2026-03-10 09:00:00,,,,",
            "R2,unassigned,,,,2026-03-10 05:00:00,A,,,B,UTC+00:00,0,10,1,,,,,,,,2026-03-10 05:00:00,,,,",
        ]
    );
}

#[test]
fn the_csv_has_no_formula_wherever_a_spreadsheet_splits_it() {
    let separators = [';', '\t', ',', '|', '\r', '\n'];
    let mut day = small("");
    for separator in separators {
        for formula in ["=1+1", " +1", "-1", "@SUM(1)", "\"=1\"", "\u{ff1d}1"] {
            day.rides[0].notes = format!("gate 4{separator}{formula}{separator}");
            let text = text(day.clone(), Kind::Csv);
            assert!(text.contains(&format!("gate 4{separator}'{}", formula.replace('"', "\"\""))), "{text}");
        }
    }
    day.rides[0].notes = "gate 4; door B-2, a=b".into();
    assert!(text(day, Kind::Csv).contains("\"gate 4; door B-2, a=b\""));
}

#[test]
fn excel_has_real_dates_and_keeps_text_as_text() {
    let mut book = Xlsx::new(std::io::Cursor::new(made(small("=VIP"), Kind::Excel).0)).unwrap();
    let rides = book.worksheet_range("Rides").unwrap();
    assert_eq!([&rides[(1, 0)], &rides[(1, 17)]], [&Data::String("007".into()), &Data::String("=VIP".into())]);
    assert!(matches!(&rides[(1, 5)], Data::DateTime(pickup) if pickup.as_f64() == 46_091.375));
    assert!(book.worksheet_formula("Rides").unwrap().is_empty());
    assert_eq!(book.worksheet_range("Shifts").unwrap()[(1, 7)], Data::Float(40.0));
}

#[test]
fn a_calendar_is_escaped_and_folded() {
    let text = text(small(&format!("a,b;c\\\r\nEND:VEVENT {}", "é李".repeat(60))), Kind::Calendar);
    assert!(text.split("\r\n").all(|line| line.len() <= 75 && !line.contains(['\r', '\n'])));
    let unfolded = text.replace("\r\n ", "");
    assert!(unfolded.contains(&format!(r"a\,b\;c\\\nEND:VEVENT {}", "é李".repeat(60))));
    assert_eq!(unfolded.lines().filter(|line| *line == "END:VEVENT").count(), 2);
}

#[test]
fn an_event_tells_the_two_half_past_ones_apart() {
    for (pickup, utc) in [("2026-11-01T01:30:00-04:00", "053000Z"), ("2026-11-01T01:30:00-05:00", "063000Z")] {
        let day = planned(&on_a_line(json!({
            "timezone": "America/New_York",
            "drivers": [{"id": "D1", "base": "A", "start_earliest": "2026-11-01T00:00:00"}],
            "rides": [{"id": "R 1", "stops": [{"place": "B", "earliest": pickup, "latest": pickup}, {"place": "C"}]}],
        })));
        let text = text(day, Kind::Calendar);
        let (_, event) = text.split_once("-ride-R+1@runsheet").unwrap();
        assert!(event.contains(&format!("DTSTART:20261101T{utc}")), "{event}");
    }
}

fn uids(day: Day) -> BTreeSet<String> {
    let unfolded = text(day, Kind::Calendar).replace("\r\n ", "");
    unfolded.lines().filter_map(|line| line.strip_prefix("UID:")).map(String::from).collect()
}

#[test]
fn no_event_has_the_uid_of_one_from_another_day_or_firm() {
    let others: [fn(&mut Day); 6] = [
        |_| {},
        |day| day.id = "evening".into(),
        |day| day.name = "Acme Cars".into(),
        |day| day.timezone = "Europe/London".into(),
        |day| day.places[0].name = "North garage".into(),
        |day| (day.places[0].lat, day.places[0].lon) = (Some(43.0), Some(7.0)),
    ];
    let all = others.into_iter().flat_map(|change| {
        let mut day = small("");
        change(&mut day);
        uids(day)
    });
    assert_eq!(all.collect::<BTreeSet<_>>().len(), 2 * others.len(), "a shift and a ride each");
}

#[test]
fn an_event_keeps_its_uid_when_the_day_is_changed_and_planned_again() {
    let later = planned(&on_a_line(json!({
        "drivers": [{"id": "D2", "base": "A", "start_earliest": "2026-03-10T06:00:00"}],
        "rides": [transfer("new", "A", "B", 480), transfer("007", "C", "B", 600)],
    })));
    let kept: Vec<_> = uids(small("")).intersection(&uids(later)).cloned().collect();
    assert!(matches!(&kept[..], [uid] if uid.starts_with("2026-03-10-") && uid.ends_with("-ride-007@runsheet")));

    let day = Day { id: "evening".into(), ..small("") };
    assert_eq!(uids(Day { name: "Renamed".into(), ..day.clone() }), uids(day));
}

#[test]
fn routes_put_longitude_first_and_name_places_that_have_none() {
    let mut day = small("");
    for (place, lon) in day.places.iter_mut().zip([7.0, 8.0]) {
        (place.lat, place.lon) = (Some(43.0), Some(lon));
    }
    let (bytes, warnings) = made(day, Kind::Routes);
    let route = &serde_json::from_slice::<Value>(&bytes).unwrap()["features"][0];
    assert_eq!(route["geometry"]["coordinates"], json!([[7.0, 43.0], [8.0, 43.0], [7.0, 43.0]]));
    assert_eq!([&route["properties"]["driver"], &route["properties"]["distance_km"]], [&json!("D1"), &json!(40.0)]);
    assert!(warnings[1].ends_with("not drawn: C."), "{warnings:?}");
}

#[test]
fn a_long_note_runs_over_pages_and_a_character_with_no_font_is_reported() {
    let pages = |pdf: &[u8]| String::from_utf8_lossy(pdf).matches("/MediaBox").count();
    assert_eq!(pages(&made(small("Short"), Kind::Sheets).0), 1);
    let (pdf, warnings) = made(small(&format!("\u{10fffd}{}", "A line\n".repeat(130))), Kind::Sheets);
    assert_eq!(pages(&pdf), 3);
    assert!(warnings[1].contains("U+10FFFD"), "{warnings:?}");
}

#[test]
fn the_review_gives_the_cost_and_why_a_ride_is_unassigned() {
    let review = review::document(&Itineraries::new(small(""), Units::default()), jiff::Timestamp::UNIX_EPOCH);
    let section = &review.sections[0];
    assert_eq!(section.facts[..2], [("Money paid", "80.00".into()), ("With penalties", "1,080.00".into())]);
    let unassigned = section.tables.iter().find(|table| table.heading == "Unassigned rides (1)").unwrap();
    assert_eq!(unassigned.rows[0].cells[3][0].1, "No suitable driver can reach it within their hours");
}

#[test]
fn a_day_as_driven_keeps_its_own_times() {
    let mut day = small("");
    let late = "2026-03-10T09:25:00+00:00".parse().unwrap();
    day.live = Some(crate::day::LiveState { clock: late, ..Default::default() });
    let dropoff = &mut day.plan.as_mut().unwrap().shifts[0].tours[0].visits[1];
    (dropoff.arrive, dropoff.start, dropoff.end) = (late, late, late);
    assert!(text(day.clone(), Kind::Csv).contains("09:00:00,B,,2026-03-10 09:25:00,C"));
    assert!(made(day, Kind::Review).0.starts_with(b"%PDF"));
}

#[test]
fn a_file_is_named_for_the_date_of_the_rides() {
    let mut day = small("");
    day.drivers[0].start_earliest = "2026-03-09T22:00:00".parse().unwrap();
    assert_eq!(file_name(&day, "roster", Some("D/1"), Kind::Csv), "roster-2026-03-10-D_1.csv");
}

#[test]
fn ids_become_safe_and_distinct_names() {
    let ids = ["D1", "d1", "../x", "a/b", "a:b", "a_b-2", "Zoe\u{308}", "Zoë"];
    assert_eq!(names::distinct(ids.into_iter()), ["D1", "d1-2", "___x", "a_b", "a_b-2", "a_b-2-2", "Zoë", "Zoë-2"]);
}

#[test]
fn a_file_left_from_an_earlier_plan_is_pointed_out() {
    let (folder, mut day) = (tempfile::tempdir().unwrap(), small(""));
    day.drivers.push(crate::day::Driver { id: "D2".into(), ..day.drivers[0].clone() });
    fs::write(folder.path().join("run-D2.ics"), "old").unwrap();
    let written = write(day, &order(Kind::Calendar, Whose::Each), &folder.path().join("run.ics")).unwrap();
    assert_eq!(written.files, [folder.path().join("run-D1.ics")]);
    assert!(written.warnings[1].contains("run-D2.ics"));
}

#[test]
fn handouts_give_the_planned_pickup_the_appointment_and_what_a_passenger_takes() {
    let ride = |id, takes| {
        let stops = json!([{"place": "B"}, {"place": "D", "earliest": at(600), "latest": at(600)}]);
        json!({"id": id, "load": 0, "takes": takes, "max_ride_min": 25, "stops": stops})
    };
    let cars = json!([{"id": "C1", "base": "A", "seats": 4, "spaces": {"wheelchair": 1}}]);
    let rides = [ride("R1", json!({"wheelchair": 1})), ride("R2", json!({"stretcher": 1}))];
    let day = planned(&on_a_line(json!({"cars": cars, "rides": rides})));
    let csv = text(day.clone(), Kind::Csv);
    assert!(csv.contains("R1,assigned,D1,,C1,2026-03-10 09:40:00,B"), "{csv}");
    assert!(csv.contains("2026-03-10 10:00:00,1 wheelchair,20,"), "{csv}");
    assert!(text(day.clone(), Kind::Calendar).replace("\r\n ", "").contains("1 wheelchair\\nArrive by 10:00"));

    let (all, issued) = (Itineraries::new(day, Units::default()), jiff::Timestamp::UNIX_EPOCH);
    let words = |document: pdf::Document| {
        let rows = document.sections.into_iter().flat_map(|it| it.tables).flat_map(|it| it.rows);
        joined(rows.flat_map(|row| row.cells).flatten().map(|(_, text)| text), "|")
    };
    let sheet = words(sheets::document(&all, &[&all.itineraries[0]], issued));
    assert!(sheet.contains("09:40|Pick up|R1|B|1 wheelchair|Arrive by 10:00|25 min aboard at most|"), "{sheet}");
    assert!(!sheet.contains("0 seats") && words(review::document(&all, issued)).contains("by 10:00|R2"));
}

#[test]
fn sixty_jobs_fit_one_page_and_a_sheet_names_the_firm_and_who_has_the_car_next() {
    let mut day = crate::day::sample();
    day.firm = crate::day::Firm { name: "Harbour Cars".into(), phone: "555 0100".into(), ..Default::default() };
    day.rides.iter_mut().for_each(|ride| ride.flight = "XY 12".into());
    let all = Itineraries::new(day.clone(), Units::default());
    let sheets = sheets::document(&all, &Vec::from_iter(all.of(Who::Driver)), jiff::Timestamp::UNIX_EPOCH).sections;
    let texts = || sheets.iter().flat_map(|it| &it.tables[0].rows).flat_map(|row| row.cells.iter().flatten());
    let starting = |words: &str| texts().filter(|(_, text)| text.starts_with(words)).count();
    assert!(starting("From ") > 0 && starting("From ") == starting("To "));
    assert!(texts().any(|(look, text)| matches!(look, pdf::Look::Badge) && text.starts_with("Flight")));
    assert_eq!(sheets[0].firm, "Harbour Cars\n555 0100");

    day.rides.truncate(60);
    day.plan = None;
    assert_eq!(String::from_utf8_lossy(&made(day, Kind::Jobs).0).matches("/MediaBox").count(), 1);
}

#[test]
fn the_review_gives_an_approval_the_time_of_its_own_clock() {
    let mut day = small("");
    day.timezone = "Europe/London".into();
    let (at, plan) = ("2026-07-01T18:40:00+01:00".parse().unwrap(), day.plan.clone().unwrap());
    day.approved = Some(crate::day::Approval { at, plan, by: "Night desk".into(), ..Default::default() });
    let review = review::document(&Itineraries::new(day, Units::default()), jiff::Timestamp::UNIX_EPOCH);
    assert!(review.sections[0].facts.iter().any(|(_, words)| words.starts_with("Night desk\n1 Jul 2026, 18:40")));
    assert!(review.sections[0].chart.is_some());
}
