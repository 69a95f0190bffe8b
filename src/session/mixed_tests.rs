//! Three clients at once, with undo and late results: the journal alone must give the very same day.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use fastrand::Rng;
use serde_json::{Value, json};

use super::Session;
use super::tests::{event, on_file, planned};
use crate::day::Day;
use crate::journal::{Change, Client, Difference, Fate, Patch};
use crate::live::mishap_tests::{random_event, table_with_gaps};
use crate::live::tests::{faults, when};
use crate::store::{Home, Orphan, Stored};
use crate::testing::{random_day, solved};

fn solver_result(session: &Session) -> Change {
    let state = &session.state;
    match state.live() {
        Some(live) => {
            let found = live.replan(Arc::default(), 0).run(Duration::from_millis(3), 1, &AtomicBool::new(false));
            Change::Plan { found: Some(found.into_found()) }
        }
        None => state.found(solved(state.problem(), 10).roster.to_plan(state.problem()), false),
    }
}

fn random_change(rng: &mut Rng, session: &Session, client: &Client, spare: &Value) -> Change {
    let (ride, [driver, other]) = (format!("R{}", rng.usize(..12)), [(); 2].map(|()| format!("D{}", rng.usize(..4))));
    let steps = session.steps.get(client.id());
    let (undo, redo) = (steps.and_then(|it| it.undo.last()), steps.and_then(|it| it.redo.last()));
    match (rng.u8(..14), session.state.live()) {
        (0..=2, _) => {
            Change::Give { rides: vec![ride], to: Some(driver).filter(|_| rng.u8(..5) > 0), make_room: rng.bool() }
        }
        (3, _) => Change::Lock { rides: vec![ride], drivers: Vec::new(), locked: rng.bool() },
        (4, None) => Change::Swap { drivers: [driver, other] },
        (5..=7, _) => Change::Undo { revision: undo.map_or(0, |step| step.revision) },
        (8, _) => Change::Redo { revision: redo.map_or(0, |step| step.revision) },
        (_, Some(live)) => event(random_event(rng, live, spare)),
        (_, None) => {
            let mut day = Day::clone(&session.state.day);
            day.drivers[rng.usize(..4)].wage_per_h += 1.0;
            day.rides.push(serde_json::from_value(spare.clone()).unwrap());
            Change::Edit { label: "Edit".into(), patch: Box::new(Patch::between(&session.state.day, &day)) }
        }
    }
}

#[test]
fn three_clients_with_undo_and_late_results_leave_a_journal_that_gives_the_same_day() {
    let (mut undone, mut solves) = ([0, 0], 0);
    for seed in 0..60 {
        let (folder, home, mut rng) = (tempfile::tempdir().unwrap(), Home::scratch(), Rng::with_seed(seed));
        let (path, mut day) = (folder.path().join("day.json"), random_day(seed, 72, 4));
        if seed % 2 == 0 {
            day["travel"]["matrix"] = json!({"seconds": table_with_gaps(&mut rng)});
        }
        let spare = day["rides"].as_array_mut().unwrap().split_off(12);
        planned(&day).write(&path).unwrap();
        let (mut session, clients) = (on_file(&path, &home), ["desk"; 3].map(Client::new));
        let mut pending = None;
        for (step, spare) in spare.iter().enumerate() {
            let (client, minutes) = (&clients[rng.usize(..3)], 200 + 8 * step as i64);
            let change = match pending.take_if(|_| rng.u8(..3) == 0) {
                _ if step == 20 => Change::GoLive,
                Some(late) => late,
                None => random_change(&mut rng, &session, client, spare),
            };
            let base = session.revision().saturating_sub(rng.u64(..3));
            let entry = session.apply(client.operation("desk", when(minutes), base, change)).unwrap();
            session.keep().unwrap();
            let (is_live, what) = (entry.outcome.live, format!("seed {seed}, step {step}: {entry:?}"));
            undone[usize::from(is_live)] +=
                usize::from(entry.is_done() && matches!(entry.operation.change, Change::Undo { .. }));
            solves += usize::from(entry.is_done() && matches!(entry.operation.change, Change::Plan { .. }));
            assert_ne!(entry.outcome.fate, Fate::Failed, "{what}");
            assert_eq!(session.state.day.validate(), [], "{what}");
            if is_live {
                assert_eq!(faults(&session.state.day), Vec::<String>::new(), "{what}");
                let stored = Stored::read(&path).unwrap();
                assert!(stored.day == *session.state.day && stored.history == session.history, "{what}");
            } else if step == 19 && !session.is_saved() {
                // A plan's journal is found as after a crash.
                let (day, history) = (session.state.day.clone(), session.history.clone());
                drop(session);
                let (stored, ledger) = Orphan::all(&home).remove(0).recover(&Default::default()).unwrap();
                assert!(stored.day == *day && stored.history == history, "{what}");
                session = Session::open(stored, ledger, &home).0;
                (session.wall_clock, session.event_time) = (None, Duration::ZERO);
            }
            if pending.is_none() && rng.u8(..4) == 0 {
                pending = Some(solver_result(&session));
            }
        }
    }
    assert!(undone[0] > 40 && undone[1] > 40 && solves > 30, "{undone:?} undone, {solves} results taken");
}
