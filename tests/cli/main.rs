//! The commands, run as a user runs them. All integration tests share this one binary, because linking is slow.

mod export;
mod history;
mod import;
mod installed;
mod keeping;
mod map;
mod office;
mod proof;
mod roads;
mod serve;

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/sample.ron");

/// A folder to run commands in.
struct Office(TempDir);

struct Ran {
    code: i32,
    out: String,
    err: String,
}

impl Office {
    /// Holds `day.json`: the fixture, after `edit`.
    fn with(edit: impl FnOnce(&mut Value)) -> Self {
        let mut day = serde_json::from_str(include_str!("../fixtures/format-1.json")).unwrap();
        edit(&mut day);
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("day.json"), day.to_string()).unwrap();
        Self(folder)
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_runsheet"));
        command.args(line.split_whitespace()).current_dir(&self.0).stdout(Stdio::piped()).stderr(Stdio::piped());
        command.env("RUNSHEET_HOME", self.0.path().join(".home"));
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
        command
    }

    fn run(&self, line: &str) -> Ran {
        let output = self.command(line).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran { code: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
    }

    /// The summary of a command that must succeed.
    fn summary(&self, line: &str) -> Value {
        let ran = self.run(&format!("{line} --json"));
        assert_eq!(ran.code, 0, "{}{}", ran.out, ran.err);
        serde_json::from_str(&ran.out).unwrap()
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}

#[test]
fn check_prices_a_good_plan_by_line() {
    let office = Office::with(|_| {});
    let summary = office.summary("check day.json");
    assert_eq!((&summary["cost"], &summary["served"], &summary["faults"]), (&json!(688.5), &json!(5), &json!([])));
    // Eight hours at 24, and R6's own bump cost.
    assert_eq!((&summary["lines"]["wages"], &summary["lines"]["bumped"]), (&json!(192.0), &json!(300.0)));
    let ran = office.run("check day.json");
    assert!(ran.out.contains("688.50") && ran.out.contains("No rule is broken"), "{}", ran.out);
}

#[test]
fn check_names_a_broken_rule_and_solve_repairs_it() {
    let office = Office::with(|day| day["rides"][1]["load"] = json!(5));
    let ran = office.run("check day.json");
    assert!(ran.code == 1 && ran.out.contains("broken rule") && ran.out.contains("R2"), "{}", ran.out);
    office.summary("solve day.json -o day.json --iterations 200");
    office.summary("check day.json");
}

#[test]
fn check_refuses_a_plan_that_misstates_its_cost() {
    let ran = Office::with(|day| day["plan"]["cost"] = json!(600)).run("check day.json");
    assert!(ran.code == 1 && ran.out.contains("600"), "{}", ran.out);
}

#[test]
fn check_gives_the_gap_to_a_files_bound_and_solve_does_not_pass_that_bound_on() {
    let office = Office::with(|day| day["plan"]["lower_bound"] = json!(400));
    // 288.50 of 688.50 is 41.903%.
    assert_eq!(office.summary("check day.json")["gap_percent"], json!(41.91));
    let ran = office.run("check day.json");
    assert!(ran.out.contains("400.00") && ran.out.contains("41.91%"), "{}", ran.out);
    let solved = office.summary("solve day.json -o out.json --iterations 50 --method search");
    assert_eq!((&solved["lower_bound"], &solved["gap_percent"]), (&Value::Null, &Value::Null));
    assert!(!office.text("out.json").contains("lower_bound"));
}

#[test]
fn a_day_without_a_plan_passes_check() {
    let ran = Office::with(|day| day["plan"] = Value::Null).run("check day.json");
    assert!(ran.code == 0 && ran.out.contains("no plan"), "{}", ran.out);
}

#[test]
fn solve_writes_the_format_of_the_ending_and_check_agrees() {
    let office = Office::with(|day| day["plan"] = Value::Null);
    for (name, start) in [("out.ron", "#![enable"), ("out.json", "{")] {
        let solved = office.summary(&format!("solve day.json -o {name} --iterations 200"));
        assert!(office.text(name).starts_with(start));
        assert_eq!(solved["bumped"], json!(["R6"]));
        assert_eq!(office.summary(&format!("check {name}"))["cost"], solved["cost"]);
    }
}

#[test]
fn the_same_seed_iterations_and_threads_give_the_same_file() {
    let office = Office::with(|_| {});
    let mut day: Value = serde_json::from_str(&runsheet::Day::read(Path::new(SAMPLE)).unwrap().to_json()).unwrap();
    day["plan"] = Value::Null;
    fs::write(office.0.path().join("day.json"), day.to_string()).unwrap();
    for name in ["a.json", "b.json"] {
        office.summary(&format!("solve day.json -o {name} --iterations 300 --threads 2 --seed 7"));
    }
    assert!(office.text("a.json") == office.text("b.json"));
}

#[test]
fn the_sample_is_planned_with_a_few_rides_left_over() {
    let office = Office::with(|_| {});
    fs::copy(SAMPLE, office.0.path().join("sample.ron")).unwrap();
    assert!((3..=8).contains(&office.summary("check sample.ron")["bumped"].as_array().unwrap().len()));
}

#[test]
fn an_empty_day_is_planned_at_no_cost() {
    let office = Office::with(|day| *day = json!({"format": 1, "timezone": "UTC"}));
    assert_eq!(office.summary("solve day.json -o out.json --iterations 10")["cost"], json!(0.0));
}

#[test]
fn a_ride_that_nobody_can_reach_spoils_nothing_else() {
    let office = Office::with(|day| {
        day["contractors"] = json!([]);
        day["plan"] = Value::Null;
        day["places"].as_array_mut().unwrap().push(json!({"id": "SYD", "lat": -33.9, "lon": 151.2}));
        day["rides"][4]["stops"][0]["place"] = json!("SYD");
    });
    assert_eq!(office.summary("solve day.json -o out.json --iterations 200")["bumped"], json!(["R5", "R6"]));
}

#[test]
fn a_lock_that_cannot_be_kept_is_named_and_the_plan_still_written() {
    let office = Office::with(|day| day["rides"][5]["locked_to"] = json!("D2"));
    let ran = office.run("solve day.json -o out.json --iterations 200");
    assert!(ran.code == 1 && ran.out.lines().any(|line| line.contains("lock") && line.contains("R6")), "{}", ran.out);
    assert!(office.text("out.json").contains("\"shifts\""));
}

#[test]
fn a_bad_day_is_refused_with_every_cause_and_nothing_is_written() {
    let office = Office::with(|day| {
        day["rides"][0]["stops"][0]["place"] = json!("EWR");
        day["cars"][1]["cost_per_km"] = json!(-1);
    });
    let ran = office.run("solve day.json -o out.json");
    assert_eq!((ran.code, ran.out.as_str()), (2, ""));
    assert!(["day.json", "ride R1", "EWR", "car C2"].iter().all(|part| ran.err.contains(part)), "{}", ran.err);
    assert_eq!(fs::read_dir(&office.0).unwrap().count(), 1);
}

#[test]
fn bad_arguments_are_refused_before_solving() {
    let office = Office::with(|_| {});
    for (line, cause) in [
        ("solve day.json -o missing/out.json --time-limit 3600", "folder does not exist"),
        ("solve day.json -o out.txt --time-limit 3600", ".ron or .json"),
        ("solve day.json -o out.json --time-limit -1", "number of seconds"),
        ("solve day.json -o out.json --time-limit NaN", "number of seconds"),
        ("solve day.json -o out.json --threads 0", "--threads"),
        ("solve day.json -o out.json --method best", "auto, search, columns"),
        ("solve day.json -o out.json --gap -1", "percentage from 0 to 100"),
        ("solve day.json -o out.json --gap NaN", "percentage from 0 to 100"),
        ("solve day.json -o out.json --gap 101%", "percentage from 0 to 100"),
        ("solve day.json -o out.json --gap 1% --method search", "--gap needs a bound"),
        ("check absent.json", "absent.json: cannot be read"),
    ] {
        let ran = office.run(line);
        assert!(ran.code == 2 && ran.err.contains(cause), "{line}: {}", ran.err);
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let office = Office::with(|_| {});
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = office.command("check day.json").stdout(writer).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_display_the_commands_are_named() {
    let ran = Office::with(|_| {}).run("--offline");
    assert_eq!(ran.code, 2);
    assert!(["display", "runsheet solve", "runsheet check"].iter().all(|part| ran.err.contains(part)), "{}", ran.err);
}

#[cfg(unix)]
#[test]
fn an_interrupt_keeps_the_best_plan() {
    let office = Office::with(|_| {});
    let mut child = office.command("solve /dev/stdin -o out.json --time-limit 600 --json");
    let mut child = child.stdin(Stdio::piped()).spawn().unwrap();
    // More than a pipe holds, so the write returns only once the program is reading, with its handler in place.
    let mut day: Value = serde_json::from_str(&runsheet::Day::read(Path::new(SAMPLE)).unwrap().to_json()).unwrap();
    day["plan"] = Value::Null;
    let day = " ".repeat(4 << 20) + &day.to_string();
    std::io::Write::write_all(&mut child.stdin.take().unwrap(), day.as_bytes()).unwrap();
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{output:?}");
    assert_eq!(serde_json::from_slice::<Value>(&output.stdout).unwrap()["interrupted"], json!(true));
    office.summary("check out.json");
}

#[test]
fn each_suggestion_is_what_the_move_then_costs() {
    let (office, mut moves) = (Office::with(|_| {}), 0);
    for ride in ["R2", "R3", "R4", "R5"] {
        for option in office.summary(&format!("suggest day.json --ride {ride}"))["options"].as_array().unwrap() {
            let to = option["driver"].as_str().or(option["contractor"].as_str()).unwrap();
            let ran = office.run(&format!("move day.json --ride {ride} --to {to} -o out.ron"));
            assert_eq!(ran.code, 0, "{}", ran.err);
            let change = office.summary("check out.ron")["cost"].as_f64().unwrap() - 688.5;
            assert!((change - option["cost_change"].as_f64().unwrap()).abs() < 0.011, "{ride}: {option}");
            assert!(option["day_change"].is_number(), "{ride}: {option}");
            moves += 1;
        }
    }
    assert!(moves >= 2, "{moves}");
}

#[test]
fn suggest_explains_an_unassigned_ride() {
    let office = Office::with(|_| {});
    let refused = ["D1", "D2"].map(|driver| json!({"driver": driver, "reason": "no wheelchair"}));
    assert_eq!(office.summary("suggest day.json --ride R6"), json!({"options": [], "refused": refused}));
    let text = office.run("suggest day.json --ride R6").out;
    for words in ["which no driver or car has", "Drop the need for wheelchair", "Metro: no wheelchair"] {
        assert!(text.contains(words), "{text}");
    }
}

#[test]
fn a_ride_moves_to_the_tray_and_back_and_the_bound_stands() {
    let office = Office::with(|day| day["plan"]["lower_bound"] = json!(400));
    assert_eq!(office.run("move day.json --ride R5 --to tray -o day.json").code, 0);
    assert_eq!(office.summary("check day.json")["bumped"], json!(["R5", "R6"]));
    for _ in 0..2 {
        assert_eq!(office.run("move day.json --ride R5 --to Metro -o day.json").code, 0);
    }
    let summary = office.summary("check day.json");
    assert_eq!((&summary["cost"], &summary["lower_bound"]), (&json!(688.5), &json!(400.0)));
}

#[test]
fn a_refused_move_or_an_unknown_id_writes_nothing() {
    let office = Office::with(|_| {});
    for (line, code, words) in [
        ("move day.json --ride R6 --to D2 -o out.json", 1, "no wheelchair"),
        ("move day.json --ride R1 --to tray -o out.json", 1, "locked to D1"),
        ("move day.json --ride R9 --to D2 -o out.json", 2, "day.json has no ride \"R9\""),
        ("move day.json --ride R2 --to D9 -o out.json", 2, "no driver or contractor \"D9\""),
        ("suggest day.json --ride R9 --json", 2, "no ride \"R9\""),
    ] {
        let ran = office.run(line);
        assert!(ran.code == code && ran.err.contains(words) && ran.out.is_empty(), "{line}: {}", ran.err);
        assert!(!office.0.path().join("out.json").exists());
    }
}

#[test]
fn an_overridden_rule_is_listed_apart_and_fails_neither_check_nor_solve() {
    let office = Office::with(|day| {
        day["drivers"][0]["skills"] = json!([]);
        day["overrides"] = json!([{"ride": "R1", "driver": "D1", "waives": {"tags": ["airport-badge"]}}]);
    });
    for line in ["check day.json", "solve day.json -o out.json --iterations 20 --method search"] {
        let summary = office.summary(line);
        assert_eq!((&summary["faults"], &summary["overridden"][0]["rule"]), (&json!([]), &json!("fit")));
    }
    let text = office.run("check day.json").out;
    assert!(text.contains("1 overridden rule:") && text.contains("No other rule is broken"), "{text}");
}

#[test]
fn report_gives_the_plans_cost_and_the_cause_of_a_bumped_ride() {
    let office = Office::with(|_| {});
    for text in [office.summary("report day.json").to_string(), office.run("report day.json").out] {
        assert!(text.contains("688.5") && text.contains("“wheelchair”, which no driver or car has"), "{text}");
    }
}

const QUICKLY: &str = "--event-time 0.01 --replan-time 0.005 --plan-time 0.1 --threads 1";

impl Office {
    /// Writes `events.jsonl`. A line that starts with a time of day is made an event at that time.
    fn hears(self, lines: &[&str]) -> Self {
        let line = |line: &&str| match line.split_once(' ') {
            Some((time, rest)) if time.contains(':') => format!("{{\"at\": \"2026-03-10T{time}:00\", {rest}}}\r\n"),
            _ => format!("{line}\r\n"),
        };
        fs::write(self.0.path().join("events.jsonl"), lines.iter().map(line).collect::<String>()).unwrap();
        self
    }
}

#[test]
fn replay_without_events_or_replanning_drives_the_evenings_plan() {
    let office = Office::with(|_| {}).hears(&[]);
    let account = office.summary("replay day.json events.jsonl -o driven.json --replan-time 0");
    // The file's plan is timed afresh, so D1 leaves a minute earlier and saves 1.50 of lateness for R1.
    assert_eq!((&account["cost"], &account["replans"]["run"]), (&json!(687.0), &json!(0)), "{account}");
    assert_eq!(account["cost_per_ride"]["rise_percent"], json!(0.0));
    // R2 is reached three minutes after it is due.
    assert_eq!(account["late"], json!({"rides": 1, "worst_min": 3.0, "past_latest": 0}));
}

#[test]
fn replay_answers_events_and_names_those_it_cannot_use() {
    let cancel = r#"06:00 "kind": "cancel", "ride_id": "R6""#;
    let office = Office::with(|_| {}).hears(&[
        cancel,
        cancel,
        "",
        "nonsense",
        r#"06:10 "kind": "cancel", "ride_id": "R99""#,
        r#"{"at":"2027-03-10T06:20:00","kind":"cancel","ride_id":"R2"}"#,
        r#"08:40 "kind": "cancel", "ride_id": "R1""#,
        r#"11:00 "kind": "book", "ride": {"id": "R7", "stops": [{"place": "GCT", "earliest": "2026-03-10T16:00:00"}, {"place": "LGA"}]}"#,
    ]);
    let command = format!("replay day.json events.jsonl -o driven.ron {QUICKLY}");
    let account = office.summary(&command);
    let lines = |fate: &str| -> Value {
        account["events"][fate].as_array().unwrap().iter().map(|n| n["line"].clone()).collect()
    };
    assert_eq!((lines("refused"), lines("ignored")), (json!([2, 4, 5, 6]), json!([7])), "{account}");
    assert_eq!(
        (&account["events"]["taken"], &account["served"], &account["bumped"]),
        (&json!(2), &json!(6), &json!([]))
    );
    assert!(account["replans"]["run"].as_u64().unwrap() >= 40, "{account}");
    assert_eq!(office.summary("check driven.ron")["cost"], account["cost"]);
    let report = office.summary("report driven.ron");
    assert_eq!((&report["cost"], report["served"].as_array().unwrap().len()), (&account["cost"], 6));
    let ran = office.run(&command);
    assert!(ran.out.contains("line 4 refused: is not valid JSON") && ran.out.contains("Response time"), "{}", ran.out);
}

#[test]
fn replay_does_not_replan_through_the_weeks_before_a_far_booking() {
    let ride = r#"{"id": "R7", "stops": [{"place": "GCT", "earliest": "2026-04-10T16:00:00"}], "needs": ["wings"]}"#;
    let office = Office::with(|_| {}).hears(&[&format!(r#"11:00 "kind": "book", "ride": {ride}"#)]);
    let account = office.summary(&format!("replay day.json events.jsonl -o driven.json {QUICKLY}"));
    assert!(account["rides"] == 7 && account["replans"]["run"].as_u64().unwrap() < 100, "{account}");
}

#[test]
fn replay_plans_a_day_that_has_no_plan() {
    let office = Office::with(|day| day["plan"] = Value::Null).hears(&[]);
    let account = office.summary(&format!("replay day.json events.jsonl -o driven.json {QUICKLY}"));
    assert_eq!((&account["served"], &account["faults"]), (&json!(5), &json!([])), "{account}");
}

#[test]
fn replay_needs_its_events_and_does_not_write_over_them() {
    let office = Office::with(|_| {});
    let ran = office.run("replay day.json events.jsonl -o driven.json");
    assert!(ran.code == 2 && ran.err.contains("events.jsonl: cannot be read"), "{}", ran.err);
    fs::write(office.0.path().join("events.json"), "\n").unwrap();
    assert_eq!(office.run("replay day.json events.json -o ./events.json").code, 2);
    assert_eq!(office.text("events.json"), "\n");
}

#[test]
fn check_excuses_a_delay_only_in_a_day_as_driven() {
    let late = |day: &mut Value| day["rides"][3]["stops"][1]["latest"] = json!("2026-03-10T14:00:00");
    let office = Office::with(late);
    assert_eq!((office.run("check day.json").code, office.run("check day.json --driven").code), (1, 0));
    let live = Office::with(|day| {
        late(day);
        day["live"] = json!({"clock": "2026-03-10T20:00:00"});
    });
    assert_eq!(live.run("check day.json").code, 0);
    assert_eq!(Office::with(|day| day["rides"][1]["load"] = json!(5)).run("check day.json --driven").code, 1);
}

#[test]
fn the_past_of_a_live_day_is_not_planned_again() {
    let office = Office::with(|day| day["live"] = json!({"clock": "2026-03-10T09:00:00"}));
    let before = office.text("day.json");
    for command in ["solve -o day.json", "move --ride R2 --to tray -o day.json", "suggest --ride R2"] {
        let ran = office.run(&format!("{command} day.json"));
        assert!(ran.code == 2 && ran.err.contains("day.json is a live day"), "{command}: {}", ran.err);
    }
    assert_eq!(office.text("day.json"), before);
}
