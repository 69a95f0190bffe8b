use std::fs;

use serde_json::{Value, json};

use super::Office;

fn with_sheets() -> Office {
    let office = Office::with(|_| {});
    let sheets = [
        ("places.csv", "Name,Latitude,Longitude\nGarage,50,6\nMill,50.01,6\nQuay,50.03,6\n"),
        ("cars.csv", "Car,Base,Seats\nC1,Garage,4\n"),
        (
            "drivers.csv",
            "Driver,Base,Available from,Available until,Hourly rate,min_rest_h\nD7,Garage,04:00,23:30,20,11\n",
        ),
        (
            "rides.csv",
            "Ref,Date,Time,From,To,Passenger\nA,2026-03-10,21:00,Mill,Quay,Hotel Guest\nB,2026-03-11,05:00,Mill,Quay,\nC,2026-03-11,12:00,Mill,Quay,\n",
        ),
    ];
    sheets.iter().for_each(|(name, text)| fs::write(office.0.path().join(name), text).unwrap());
    office
}

const IMPORT: &str =
    "import --office firm.office --rides rides.csv --drivers drivers.csv --cars cars.csv --places places.csv";

#[test]
fn sheets_become_an_office_in_which_last_nights_finish_decides_who_starts() {
    let office = with_sheets();
    let ran = office.run(IMPORT);
    assert!(
        ran.code == 2 && ran.err.contains("--timezone") && !office.0.path().join("firm.office").exists(),
        "{}",
        ran.err
    );
    let ran = office.run(&format!("{IMPORT} --timezone Europe/Berlin"));
    assert!(ran.code == 0 && ran.out.contains("3 bookings added, on 2 dates"), "{}{}", ran.out, ran.err);
    let served = |date| office.summary(&format!("solve firm.office --date {date} --iterations 20"))["served"].clone();
    assert_eq!(["2026-03-10", "2026-03-11"].map(served), [json!(1), json!(1)]);
    let ran = office.run("move firm.office --date 2026-03-11 --ride B --to D7");
    assert!(ran.code == 1 && ran.err.contains("D7 must rest until 08:2"), "{}", ran.err);

    for command in ["check", "report", "history", "suggest --ride B", "export -o sheets.pdf", "export -o day.json"] {
        let ran = office.run(&format!("{command} firm.office --date 2026-03-11"));
        assert_eq!(ran.code, 0, "{command}: {}", ran.err);
    }
    let day: Value = serde_json::from_str(&office.text("day.json")).unwrap();
    assert!(day["drivers"][0]["start_earliest"].as_str().unwrap().starts_with("2026-03-11T08:2"));
    assert_eq!(
        office.summary("check day.json")["cost"],
        office.summary("office days firm.office")["2026-03-11"]["cost"]
    );
    assert!(office.run("check firm.office").err.contains("--date"));
    assert!(office.run("check day.json --date 2026-03-11").err.contains("is no office"));

    assert_eq!(
        office.summary("office week firm.office --from 2026-03-09 --time-limit 0.3")["after"]["served"],
        json!(2)
    );
    assert_eq!(office.summary("office find firm.office guest")[0]["passenger"], json!("Hotel Guest"));
    let trends = office.summary("office trends firm.office --compare 0.05");
    assert_eq!((&trends["total"]["rides"], trends["trials"].as_object().unwrap().len()), (&json!(3), 2));
    assert_eq!(office.summary("office payroll firm.office -o pay.csv").as_array().unwrap().len(), 3);
    assert!(office.text("pay.csv").contains("D7,,2026-03-09,2,") && office.text("pay-shifts.csv").lines().count() == 3);
    assert_eq!(office.run("office payroll firm.office -o pay.xlsx").code, 0);
    assert!(office.run("office learn firm.office").err.contains("nothing to learn"));
}

#[test]
fn a_day_file_is_taken_in_whole_and_only_once() {
    let office = Office::with(|_| {});
    let ran = office.run("office take firm.office day.json");
    let date = ran.out.split(' ').nth(3).unwrap();
    assert_eq!(office.summary(&format!("check firm.office --date {date}"))["cost"], json!(688.5));
    assert!(office.run("office take firm.office day.json").err.contains("already"));
    assert_eq!(office.run("office backup firm.office").code, 0);
    assert!(office.run("office restore firm.office").out.contains("firm.replaced-1.office"));
    assert_eq!(office.summary(&format!("check firm.office --date {date}"))["cost"], json!(688.5));
}
