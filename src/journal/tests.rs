use std::sync::Arc;

use super::*;
use crate::day::{Day, Sample};
use crate::testing::{compile, random_day, solved};

fn planned(seed: u64) -> Day {
    let problem = compile(&random_day(seed, 6 + seed as usize % 5, 3));
    problem.day.with_plan(solved(&problem, 5).roster.to_plan(&problem))
}

#[test]
fn a_patch_makes_any_day_of_any_other_and_survives_being_written() {
    let days: Vec<Day> = (0..20).map(planned).chain(Sample::ALL.map(Sample::day)).collect();
    for (old, new) in days.iter().zip(&days[1..]) {
        let mut shuffled = old.clone();
        shuffled.rides.reverse();
        for new in [new, &shuffled] {
            let written = serde_json::to_string(&Patch::between(old, new)).unwrap();
            let mut day = old.clone();
            serde_json::from_str::<Patch>(&written).unwrap().apply(&mut day);
            assert!(day == *new);
        }
        assert_eq!(serde_json::to_string(&Patch::between(old, old)).unwrap(), "{}");
    }
}

#[test]
fn an_export_keeps_what_people_typed_as_text() {
    let (folder, at) = (tempfile::tempdir().unwrap(), "2026-03-10T09:00:00".parse().unwrap());
    let operation = Client::new("desk").operation("=cmd()", at, 0, Change::Approve { note: String::new() });
    let outcome = Outcome { words: "+1, \"quoted\"".into(), ..Outcome::default() };
    let (entries, path) =
        ([Arc::new(Entry { revision: 1, received: at, operation, outcome })], folder.path().join("a.csv"));
    export(&entries, &Filter::default(), &path).unwrap();
    let sheet = std::fs::read_to_string(&path).unwrap();
    assert!(sheet.contains(",'=cmd(),Done,\"'+1, \"\"quoted\"\"\","), "{sheet}");
    assert!(
        export(&entries, &Filter::default(), &path.with_extension("json")).unwrap_err().ends_with("must end in .csv")
    );
}
