use super::*;

#[test]
fn export_writes_each_kind_by_its_ending() {
    let office = Office::with(|_| {});
    let kinds =
        [("a.PDF", "%PDF"), ("b.pdf --review", "%PDF"), ("a.xlsx", "PK"), ("a.ics", "BEGIN:"), ("a.geojson", "{")];
    for (output, start) in kinds {
        let ran = office.run(&format!("export day.json -o {output}"));
        assert_eq!(ran.code, 0, "{}", ran.err);
        assert!(fs::read(office.0.path().join(ran.out.trim())).unwrap().starts_with(start.as_bytes()), "{output}");
    }
    assert!(office.run("export day.json -o a.csv").err.contains("nobody’s sheet: R6"));
    assert_eq!(office.text("a.csv").lines().count(), 1 + 6);
    assert_eq!(office.run("export day.json -o new/run.csv --each").code, 0);
    assert_eq!(office.run("export day.json -o one.csv --driver D1").code, 0);
    assert_eq!(office.text("new/run-D1.csv"), office.text("one.csv"));
}

#[test]
fn export_says_what_it_cannot_do() {
    let office = Office::with(|day| day["plan"] = Value::Null);
    for (options, cause) in [
        ("-o a.txt", "must end in .pdf, .xlsx"),
        ("-o a.csv --review", "the review is a PDF"),
        ("-o a.pdf", "solve the day first"),
        ("-o a.pdf --driver D99", "no driver or contractor \"D99\""),
        ("-o missing/a.csv", "cannot be written"),
    ] {
        let ran = office.run(&format!("export day.json {options}"));
        assert!(ran.code == 2 && ran.err.contains(cause), "{options}: {}", ran.err);
    }
}

#[test]
fn after_a_steady_solve_only_the_sheets_that_changed_are_written_again() {
    let office = Office::with(|_| {});
    assert_eq!(office.run("export day.json -o first.pdf --record").code, 0);
    assert!(office.run("export day.json -o again.pdf --changed").err.contains("changed"));
    let mut day: Value = serde_json::from_str(&office.text("day.json")).unwrap();
    let first = day["plan"]["shifts"][0]["tours"][0]["visits"][0]["ride"].clone();
    day["rides"].as_array_mut().unwrap().iter_mut().find(|ride| ride["id"] == first).unwrap()["notes"] =
        json!("Gate 4");
    fs::write(office.0.path().join("day.json"), day.to_string()).unwrap();
    let steady = &office.summary("solve day.json -o day.json --steady --iterations 50")["steady"];
    assert_eq!(steady["lost"], json!([]));
    assert_eq!(office.run("export day.json -o again.csv --changed").code, 0);
    assert!(office.text("again.csv").contains("Gate 4"));
}
