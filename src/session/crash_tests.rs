//! Nothing that was acknowledged is lost, wherever the program is cut off.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, fs};

use serde_json::json;

use super::tests::{event, on_file, small_day};
use crate::day::Day;
use crate::day::edit::Calendar;
use crate::journal::{Change, Client};
use crate::office::Basis;
use crate::store::{Claim, Dated, Office};
use crate::store::{Home, Stored, journal_of};

const DAY_TO_CHANGE: &str = "RUNSHEET_TEST_DAY";

fn retime(minutes: i64) -> Change {
    event(json!({"kind": "retime", "ride_id": "R3", "minutes": minutes}))
}

#[test]
fn a_journal_cut_at_any_byte_loses_only_the_unfinished_operation() {
    let (folder, desk) = (tempfile::tempdir().unwrap(), Client::new("desk"));
    let path = folder.path().join("day.json");
    small_day().write(&path).unwrap();
    let (mut session, mut kept) = (on_file(&path, &Home::scratch()), Vec::new());
    let give = Change::Give { rides: vec!["R2".into()], to: Some("D2".into()), make_room: false };
    for change in [Change::GoLive, retime(5), give, Change::Undo { revision: 3 }, retime(1_000_000)] {
        session.act(&desk, 480, change);
        session.keep().unwrap();
        let length = fs::metadata(journal_of(&path)).map_or(0, |journal| journal.len() as usize);
        kept.push((length, session.state.day.clone(), session.history.clone()));
    }
    let whole = fs::read(journal_of(&path)).unwrap();
    for length in 0..=whole.len() {
        fs::write(journal_of(&path), &whole[..length]).unwrap();
        let (stored, (_, day, history)) =
            (Stored::read(&path).unwrap(), kept.iter().rfind(|it| it.0 <= length).unwrap());
        assert!(stored.day == **day && stored.history == *history && stored.unread.is_none(), "cut at {length}");
    }
}

#[test]
fn a_damaged_journal_is_named_and_kept_and_the_day_opens_as_far_as_it_can() {
    let (folder, desk) = (tempfile::tempdir().unwrap(), Client::new("desk"));
    let path = folder.path().join("day.json");
    small_day().write(&path).unwrap();
    let mut session = on_file(&path, &Home::scratch());
    for change in [Change::GoLive, retime(5), retime(6)] {
        session.act(&desk, 480, change);
        session.keep().unwrap();
    }
    drop(session);
    let journal = fs::read_to_string(journal_of(&path)).unwrap();
    fs::write(journal_of(&path), journal.replace("\"revision\":3", "\"revision\":?")).unwrap();
    let (stored, _) = crate::store::Keeper::default().open(&path).unwrap();
    let unread = stored.unread.unwrap();
    assert!(stored.history.revision == 2 && unread.contains("day.json.journal: line 3 is damaged"), "{unread}");
    assert!(folder.path().join("day.json.journal.unread-1").exists());
}

/// The program that the next test kills. It moves R3 to and fro, and prints each revision that it has kept.
#[test]
#[ignore = "run by another test"]
fn victim() {
    let Some(path) = env::var_os(DAY_TO_CHANGE) else { return };
    let (path, desk) = (Path::new(&path), Client::new("desk"));
    let mut session = on_file(path, &Home::scratch());
    for _ in 0..10_000 {
        let change =
            if session.revision() == 0 { Change::GoLive } else { retime([-1, 1][session.revision() as usize % 2]) };
        let entry = session.act(&desk, 480, change);
        session.keep().unwrap();
        println!("\nkept {}", entry.revision);
        session.catch_up(entry.revision.is_multiple_of(3));
    }
}

/// `RUNSHEET_KILLS=1000` makes more of them.
#[test]
fn real_kills_lose_nothing_that_was_acknowledged() {
    let (folder, mut rng) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(1));
    let pickup = |day: &Day| day.rides[2].stops[0].earliest.unwrap().local.minute();
    for kill in 0..env::var("RUNSHEET_KILLS").map_or(80, |kills| kills.parse().unwrap()) {
        // Each day is taken up again where the last kill left it, twenty times. Every other one is in an office.
        let mut path = folder.path().join(format!("day-{}.json", kill / 20));
        if kill / 20 % 2 == 1 {
            let dated = Dated { office: path.with_extension("office"), date: Calendar::of(&small_day()).date };
            path = dated.path();
            if Office::create(&dated.office, &Basis::new(&small_day(), dated.date)).is_ok() {
                let mut day = small_day();
                day.office = Some(crate::day::FromOffice { basis: 1, ..Default::default() }.into());
                Claim::take(&path).unwrap().save(&day).unwrap();
            }
        } else if !path.exists() {
            small_day().write(&path).unwrap();
        }
        let mut victim = Command::new(env::current_exe().unwrap());
        victim.args(["--exact", "session::crash_tests::victim", "--ignored", "--nocapture"]).env(DAY_TO_CHANGE, &path);
        let mut victim = victim.stdout(Stdio::piped()).spawn().unwrap();
        let lines = BufReader::new(victim.stdout.take().unwrap()).lines().map_while(Result::ok);
        let mut revisions = lines.filter_map(|line| line.strip_prefix("kept ")?.parse::<u64>().ok());
        let first = revisions.next().expect("it opens the day");
        std::thread::sleep(Duration::from_micros(rng.u64(..15_000)));
        victim.kill().unwrap();
        victim.wait().unwrap();
        let (acknowledged, stored) = (revisions.last().unwrap_or(first), Stored::read(&path).unwrap());
        let revision = stored.history.revision;
        assert!((acknowledged..=acknowledged + 1).contains(&revision) && stored.unread.is_none(), "kill {kill}");
        assert_eq!(
            (stored.history.entries.len() as u64, pickup(&stored.day)),
            (revision, [1, 0][revision as usize % 2])
        );
    }
}
