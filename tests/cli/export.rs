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
