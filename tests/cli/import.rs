//! `runsheet import`.

use std::fs;

use serde_json::{Value, json};

use super::Office;

const RIDES: &str = include_str!("../../assets/sheets/rides.csv");
const IMPORT: &str = "import --rides rides.csv --places places.csv --timezone America/New_York -o new.json";
const FLEET: &str = "--drivers drivers.csv --cars cars.csv";

fn office(rides: &str) -> Office {
    let office = Office::with(|_| {});
    let sheets = [
        ("rides.csv", rides),
        ("drivers.csv", include_str!("../../assets/sheets/drivers.csv")),
        ("cars.csv", include_str!("../../assets/sheets/cars.csv")),
        ("places.csv", include_str!("../../assets/sheets/places.csv")),
    ];
    for (name, text) in sheets {
        fs::write(office.0.path().join(name), text).unwrap();
    }
    office
}

fn solve(office: &Office) -> Value {
    office.summary("solve new.json -o new.json --method search --iterations 200 --threads 1")
}

fn driver_of(office: &Office, ride: &str) -> Option<Value> {
    let day: Value = serde_json::from_str(&office.text("new.json")).unwrap();
    let has = |shift: &&Value| shift.to_string().contains(&format!("\"ride\":\"{ride}\""));
    day["plan"]["shifts"].as_array().unwrap().iter().find(has).map(|shift| shift["driver"].clone())
}

#[test]
fn a_row_that_needs_attention_is_warned_of_and_outlasts_a_solve() {
    let office = office(&RIDES.replace("12:10", "will call"));
    let ran = office.run(&format!("{IMPORT} {FLEET}"));
    assert_eq!((ran.code, ran.out.trim()), (0, "Imported 5 rides, 3 drivers, 2 cars, 6 places for 2027-03-16."));
    let row = "rides.csv, row 5 (0074): it is a will-call, and waits for its time";
    assert!(ran.err.contains(row), "{}", ran.err);
    assert_eq!(solve(&office)["served"], json!(5));
    assert!(office.run("check new.json").out.contains(row));
    assert_eq!(office.summary("check new.json")["attention"][0]["row"], json!(5));
}

#[test]
fn a_newer_export_keeps_assignments_and_says_what_changed() {
    let office = office(RIDES);
    office.run(&format!("{IMPORT} {FLEET}"));
    solve(&office);
    let drivers = || ["0071", "0072", "0073", "0076"].map(|ride| driver_of(&office, ride).unwrap());
    let before = drivers();
    fs::write(office.0.path().join("rides.csv"), RIDES.replace("23:40", "23:10").replace("0075", "0077")).unwrap();
    let ran = office.run("import --rides rides.csv --into new.json -o new.json");
    let said =
        "rides: 1 added, 1 changed, 1 gone, 4 the same\n  added 0077\n  changed 0076: pickup time\n  gone 0075\n";
    assert_eq!((ran.out.as_str(), drivers()), (said, before));
    assert_eq!(office.summary("check new.json")["bumped"], json!(["0077"]));
}

#[test]
fn rides_alone_get_a_fleet_that_serves_them() {
    let office = office(RIDES);
    assert!(office.run(IMPORT).out.contains("starting fleet"));
    assert_eq!(solve(&office)["served"], json!(6));
}

#[test]
fn a_question_names_the_option_that_settles_it_and_nothing_is_written() {
    let office = office(&RIDES.replace("2027-03-16", "03/04/2027").replace("Pickup time", "Ready"));
    let ran = office.run(IMPORT);
    assert!(ran.code == 2 && ran.err.contains("--date-format dmy") && ran.err.contains("3 April 2027"), "{}", ran.err);
    assert!(!office.0.path().join("new.json").exists());
    let ran = office.run(&format!("{IMPORT} {FLEET} --date-format DD/MM/YYYY --column time=ready"));
    assert!(ran.out.contains("6 rides") && ran.out.contains("2027-04-03"), "{}{}", ran.out, ran.err);
    assert!(office.run(&format!("{IMPORT} --column time=Due")).err.contains("rides.csv: has no column \"Due\""));
}

#[test]
fn what_was_understood_is_shown_and_a_status_is_asked_once() {
    let office = office(
        "Week 11\nRef,Date,Time,From,To,Status,Paid\n\
        A,2027-03-16,08:00,Depot,Ferry Pier,Booked,9\n\
        B,2027-03-16,08:30,Depot,Ferry Pier,Held,9\n\
        C,2027-03-16,09:00,Depot,Ferry Pier,Cancelled,9\n",
    );
    let asked = office.run(IMPORT);
    assert!(asked.code == 2 && asked.err.contains("--status rides:Held=skip"), "{}", asked.err);
    let shown = office.run(&format!("{IMPORT} --status held=plan --dry-run")).out;
    let lines = [
        "time             Time    08:00 | 08:30 | 09:00",
        "(left out)       Paid    it is the booking system's own record",
        "2 rides on Tue 2027-03-16: 08h: 2",
        "left out row 1: above the headings",
        "left out row 5: C is cancelled",
    ];
    assert!(lines.iter().all(|line| shown.contains(line)), "{shown}");
    assert!(!office.0.path().join("new.json").exists() && office.run(IMPORT).code == 2);
    assert!(office.run(&format!("{IMPORT} --status held=skip")).err.contains("left out row 4: B is not to be planned"));
    assert!(office.run(IMPORT).out.starts_with("Imported 1 ride,"));
}
