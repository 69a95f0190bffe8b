use super::*;

const CANCEL: &str = r#"{"at": "2026-03-10T09:00:00", "kind": "cancel", "ride_id": "Rü"}"#;

fn cause(line: &str) -> String {
    EventLines::of(line).remove(0).event.unwrap_err()
}

fn outline(lines: &[EventLine]) -> Vec<(usize, bool)> {
    lines.iter().map(|line| (line.number, line.event.is_ok())).collect()
}

#[test]
fn an_event_is_read_back_as_it_is_written() {
    for event in crate::day::sample_events() {
        assert_eq!(EventLines::of(&serde_json::to_string(&event).unwrap()).remove(0).event, Ok(event));
    }
}

#[test]
fn each_kind_is_read_as_itself() {
    for kind in KINDS {
        let what = of_kind(kind, &Tree::Record(Vec::new()), &mut Report::default()).unwrap();
        assert_eq!(serde_json::to_value(what).unwrap()["kind"], *kind);
    }
}

#[test]
fn lines_keep_their_numbers_wherever_the_bytes_are_cut() {
    let text = format!("\u{feff}{CANCEL}\r\n\r\n  \n{{\"at\"\n{CANCEL}");
    for cut in 0..text.len() {
        let (mut lines, (first, second)) = (EventLines::default(), text.as_bytes().split_at(cut));
        let read: Vec<_> = [first, second].into_iter().flat_map(|bytes| lines.push(bytes)).collect();
        assert_eq!(outline(&read), [(1, true), (4, false), (5, true)], "cut at {cut}");
    }
}

#[test]
fn a_bad_line_has_its_cause_named() {
    let stop =
        r#"{"at": "2026-03-10T09:00", "kind": "book", "ride": {"id": "R", "stops": [{"place": "A", "dew": 1}]}}"#;
    let cases = [
        (CANCEL.replace("ride_id", "rideid"), "rideid: unknown field; did you mean \"ride_id\"?"),
        (CANCEL.replace("cancel", "cancle"), "kind: unknown kind \"cancle\"; did you mean \"cancel\"?"),
        (CANCEL.replace("cancel", "retime"), "minutes: is missing"),
        (CANCEL.replace("\"Rü\"", "7"), "ride_id: should be text in quotes, not 7"),
        (CANCEL.replace("2026", "0026"), "at: 0026-03-10T09:00:00 is outside the years 1970 to 2200"),
        (CANCEL.replace("\"2026-03-10T09:00:00\"", "null"), "at: is missing"),
        (
            stop.replace("dew", "latets").replace(": 1", ": null"),
            "ride.stops[0].latets: unknown field; did you mean \"latest\"?",
        ),
        ("[]".into(), "should be an object with \"at\" and \"kind\", not a list"),
        ("{\"at\"".into(), "is not valid JSON: EOF while parsing an object at column 5"),
    ];
    for (line, expected) in cases {
        assert_eq!(cause(&line), expected);
    }
    assert!(cause("{}").starts_with("kind: is missing; the kinds are book, edit"));
    assert!(cause(&"[".repeat(100_000)).contains("recursion limit"));
}

#[test]
fn a_line_that_is_too_long_or_not_text_costs_only_itself() {
    let mut lines = EventLines::default();
    for _ in 0..3 {
        assert!(lines.push(&vec![b'x'; limits::EVENT_BYTES]).is_empty());
    }
    let read = lines.push(&[b"\n\xff\n", CANCEL.as_bytes()].concat());
    assert_eq!(outline(&read), [(1, false), (2, false), (3, true)]);
    assert_eq!(read[0].event, Err("is longer than the limit of 1 MB".into()));
    assert_eq!(read[1].event, Err("is not UTF-8 text".into()));
}
