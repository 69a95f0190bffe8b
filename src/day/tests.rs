use std::fs;

use serde_json::{Value, json};

use super::read::Syntax;
use super::*;

const JSON: &str = include_str!("../../tests/fixtures/format-1.json");
const RON: &str = include_str!("../../tests/fixtures/format-1.ron");

fn fixture() -> Day {
    Day::from_json(JSON).unwrap()
}

/// The fixture with the values at these JSON pointers set.
fn changed(changes: &[(&str, Value)]) -> Result<Day, String> {
    let mut day: Value = serde_json::from_str(JSON).unwrap();
    for (pointer, value) in changes {
        let (parent, field) = pointer.rsplit_once('/').unwrap();
        day.pointer_mut(parent).unwrap()[field] = value.clone();
    }
    Day::from_json(&day.to_string()).map_err(|error| error.to_string())
}

#[test]
fn format_1_reads_the_same_from_ron_and_json() {
    let day = fixture();
    assert_eq!((day.rides.len(), day.plan.as_ref().unwrap().cost), (6, 688.5));
    assert_eq!(Day::parse(RON, Syntax::Ron).unwrap(), day);
}

#[test]
fn weights_read_the_same_from_ron_and_json_and_are_written_only_if_set() {
    let all = "unserved_per_h: 1, driver: 2, car: 3, upgrade: 4, driving_per_h: 5, waiting_per_h: 6";
    let day = Day::parse(&RON.replace("rules: (", &format!("rules: (weights: ({all}), ")), Syntax::Ron).unwrap();
    let weights =
        json!({"unserved_per_h": 1, "driver": 2, "car": 3, "upgrade": 4, "driving_per_h": 5, "waiting_per_h": 6});
    assert_eq!(changed(&[("/rules/weights", weights)]).unwrap(), day);
    assert_eq!(Day::parse(&day.to_ron(), Syntax::Ron).unwrap(), day);
    assert!(day.to_json().contains("weights") && !fixture().to_json().contains("weights"));
}

#[test]
fn the_slow_reading_agrees_with_the_fast_one() {
    assert_eq!(changed(&[("/cars/0/seats", json!(3.0))]).unwrap(), fixture());
    assert_eq!(Day::parse(&RON.replace("seats: 3,", "seats: 3.0,"), Syntax::Ron).unwrap(), fixture());
}

#[test]
fn awkward_text_and_tables_survive_both_syntaxes() {
    let mut day = fixture();
    day.name = "a \"b\", [c]: (d) {é}\n1.0\\".into();
    day.rides[0].prefers.insert("rides".into(), 0.1);
    let table = Some(vec![vec![None, Some(1.0), Some(0.25), Some(1e-9), Some(10.0)]; 5]);
    day.travel.matrix = Matrix { metres: None, seconds: table, network: None }.into();
    assert_eq!(Day::from_json(&day.to_json()).unwrap(), day);
    assert_eq!(Day::parse(&day.to_ron(), Syntax::Ron).unwrap(), day);
}

#[test]
fn each_fault_is_named_once_by_record_and_field() {
    let cases = [
        (
            "/rides/1/stops/1/place",
            json!("wall"),
            "ride R2: stops[1].place: unknown place \"wall\"; did you mean \"WALL\"",
        ),
        ("/rides/1/id", json!("R1"), "ride R1: id: is repeated: rides[0] and rides[1]"),
        ("/rides/1/id", json!(" "), "rides[1]: id: is empty"),
        ("/rides/1/id", json!(7), "rides[1]: id: should be text in quotes, not 7"),
        ("/contractors/0/id", json!("D2"), "contractor D2: id: is repeated: drivers[1] and contractors[0]"),
        (
            "/rides/1/stops/0/latest",
            json!("2026-03-10T09:00"),
            "ride R2: stops[0].latest: 2026-03-10T09:00:00 is before",
        ),
        ("/rides/1/stops/0/due", json!("2025-03-10T09:00"), "ride R2: stops[0].due: 2025-03-10T09:00:00 is too far"),
        ("/rides/1/stops/0/due", json!("2026-03-10"), "ride R2: stops[0].due: \"2026-03-10\" is not a date and time"),
        ("/rides/1/lod", json!(1), "ride R2: lod: unknown field"),
        ("/rides/1/stops/1/dwell", json!(1), "stops[1].dwell: unknown field; did you mean \"dwell_min\"?"),
        ("/rides/1/stops", json!([]), "ride R2: stops: is empty"),
        ("/rides/2/stops/1/unload", json!(5), "ride R3: stops: they unload 5 in all"),
        ("/rides/0/locked_to", json!("D9"), "ride R1: locked_to: unknown driver or contractor \"D9\""),
        ("/rides/0/prefers/senior", json!(-1), "ride R1: prefers.senior: -1 is negative"),
        ("/cars/0/seats", json!(-3), "car C1: seats: -3 is negative"),
        ("/cars/0/base", json!(null), "car C1: base: is missing"),
        ("/drivers/0/wage_per_h", json!(1e13), "driver D1: wage_per_h: 10000000000000 is above the limit"),
        ("/drivers/0/max_shift_min", json!(200), "driver D1: max_shift_min: 200 is below min_shift_min (300)"),
        ("/drivers/0/car", json!("C9"), "driver D1: car: unknown car \"C9\""),
        ("/drivers/0/breaks/0/before_min", json!(null), "driver D1: breaks[0]: needs one window"),
        ("/places/1/lat", json!(140), "place JFK: lat: 140 is above the limit of 90"),
        ("/places/1/lon", json!(null), "place JFK: lon: is missing"),
        ("/rules/weights", json!({"car": -1}), "rules.weights.car: -1 is negative"),
        ("/rules/weights", json!({"drivers": 1}), "rules.weights.drivers: unknown field; did you mean \"driver\"?"),
        ("/travel/round_s", json!(0), "travel.round_s: 0 is below the limit of 1"),
        ("/travel/traffic/0/from", json!("07:10"), "travel.traffic[0].from: \"07:10\" is not on a quarter hour"),
        ("/travel/matrix", json!({"seconds": [[0]]}), "travel.matrix.seconds: has 1 rows for 5 places"),
        ("/timezone", json!("New York"), "timezone: \"New York\" is not a time zone"),
    ];
    for (pointer, value, expected) in cases {
        let error = changed(&[(pointer, value)]).unwrap_err();
        assert!(error.contains(expected) && !error.contains('\n'), "{pointer}: {error}");
    }
}

#[test]
fn faults_of_type_spelling_and_meaning_are_reported_together() {
    let changes =
        [("/cars/0/seats", json!("three")), ("/drivers/1/skils", json!([])), ("/rides/4/stops/1/place", json!("EWR"))];
    let expected = "the day: 3 things to mend:
  car C1: seats: should be a whole number, not the text \"three\"
  driver D2: skils: unknown field; did you mean \"skills\"?
  ride R5: stops[1].place: unknown place \"EWR\"";
    assert_eq!(changed(&changes).unwrap_err(), expected);
}

#[test]
fn ron_names_misspelt_fields_and_non_finite_numbers() {
    let text = RON.replace("wage_per_h: 22", "wage_per_h: NaN").replace("seats: 6", "saets: 6");
    let error = Day::parse(&text, Syntax::Ron).unwrap_err().to_string();
    assert!(error.starts_with("2 things") && error.contains("driver D2: wage_per_h: NaN is not a finite"), "{error}");
    assert!(error.contains("car C2: saets: unknown field; did you mean \"seats\"?"), "{error}");
}

#[test]
fn json_names_non_finite_numbers_by_record() {
    for number in ["NaN", "-Infinity", "1e999"] {
        let text = JSON.replace("\"wage_per_h\": 22", &format!("\"wage_per_h\": {number} "));
        let error = Day::from_json(&text).unwrap_err().to_string();
        assert_eq!(error, format!("the day: driver D2: wage_per_h: {number} is not a finite number"));
    }
}

#[test]
fn a_newer_format_is_the_only_cause_given() {
    let error = changed(&[("/format", json!(2)), ("/rides/0/colour", json!("red"))]).unwrap_err();
    assert!(error.contains("newer format 2") && !error.contains("colour"), "{error}");
}

#[test]
fn a_plan_with_unknown_ids_is_not_bad_input() {
    assert!(changed(&[("/plan/shifts/0/driver", json!("D9")), ("/plan/bumped", json!(["R99"]))]).is_ok());
}

#[test]
fn deep_nesting_is_refused() {
    assert!(Day::from_json(&format!("{{\"x\": {}", "[".repeat(100_000))).is_err());
    let refusal = Day::parse(&format!("(x: {}", "[".repeat(100_000)), Syntax::Ron).unwrap_err().in_text().to_string();
    assert!(refusal.contains("nested far deeper") && !refusal.contains("recursion"), "{refusal}");
}

#[test]
fn byte_order_marks_and_utf_16_are_decoded() {
    let folder = tempfile::tempdir().unwrap();
    let (path, marked) = (folder.path().join("day.json"), format!("\u{feff}{JSON}"));
    let little = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big_unmarked = JSON.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [marked.into_bytes(), little, big_unmarked] {
        fs::write(&path, bytes).unwrap();
        assert_eq!(Day::read(&path).unwrap(), fixture());
    }
    fs::write(&path, b"{\n\"name\": \"Caf\xe9\"}").unwrap();
    assert!(Day::read(&path).unwrap_err().to_string().contains("line 2 is not UTF-8"));
}

#[cfg(unix)]
#[test]
fn a_save_follows_links_keeps_permissions_and_leaves_no_draft() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (real, link) = (folder.path().join("real.ron"), folder.path().join("link.ron"));
    fs::write(&real, "old").unwrap();
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real.ron", &link).unwrap();
    fixture().write(&link).unwrap();
    assert!(link.is_symlink());
    assert_eq!(Day::read(&real).unwrap(), fixture());
    assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn the_sample_is_a_valid_day() {
    assert!((140..=160).contains(&sample().rides.len()));
}

#[test]
fn the_state_of_a_live_day_is_validated() {
    let (good, bad) = ("2026-03-10T09:00:00", "0026-03-10T09:00:00");
    let day = |time: &str, number: f64| {
        let mut day = serde_json::to_value(fixture()).unwrap();
        day["drivers"][0]["leave_earliest"] = json!(time);
        day["live"] =
            json!({"clock": time, "traffic": number, "move_cost": number, "log": [{"at": time, "text": "x"}]});
        Day::from_json(&day.to_string())
    };
    day(good, 1.5).unwrap();
    let error = day(bad, -1.0).unwrap_err().to_string();
    for field in ["driver D1: leave_earliest:", "live.clock:", "live.traffic:", "live.move_cost:", "live.log[0].at:"] {
        assert!(error.contains(field), "{error}");
    }
}

#[test]
fn too_many_records_are_refused_with_the_limit() {
    let limits =
        [("places", 100_000), ("rides", 50_000), ("drivers", 20_000), ("cars", 20_000), ("contractors", 1_000)];
    for (list, most) in limits {
        let mut day = fixture();
        match list {
            "places" => day.places.resize(most + 1, day.places[0].clone()),
            "rides" => day.rides.resize(most + 1, day.rides[1].clone()),
            "drivers" => day.drivers.resize(most + 1, day.drivers[1].clone()),
            "cars" => day.cars.resize(most + 1, day.cars[0].clone()),
            _ => day.contractors.resize(most + 1, day.contractors[0].clone()),
        }
        let error = day.check_plannable().unwrap_err().to_string();
        assert!(error.contains(&format!("{list}: has {}", most + 1)), "{error:.400}");
    }
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(limits::FILE_BYTES + 1).unwrap();
    assert!(Day::read(file.path()).unwrap_err().to_string().contains("larger than the limit of 256 MB"));
}
