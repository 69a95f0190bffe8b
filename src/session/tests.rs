//! Operations on a day small enough to work out by hand.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use serde_json::{Value, json};

use super::Session;
use crate::day::{Day, Event, Plan};
use crate::journal::{Change, Client, Difference, Entry, Fate, Filter, Operation, Patch, Subject};
use crate::live::tests::{faults, when};
use crate::store::{Access, Home, Keeper, Ledger, Stored};
use crate::testing::{at, compile, on_a_line, solved, transfer};

/// Whatever is done in this name panics.
pub const SABOTEUR: &str = "saboteur";

pub fn in_memory(day: Day) -> Session {
    Session::open(Stored::of(day).unwrap(), Ledger::default(), &Home::scratch()).0
}

pub fn on_file(path: &Path, home: &Home) -> Session {
    let (stored, Access::Editing(keeper)) = Keeper::default().open(path).unwrap() else { panic!("it is held") };
    let (mut session, _) = Session::open(stored, Ledger::new(home, Some(path.into()), keeper), home);
    (session.wall_clock, session.event_time) = (None, Duration::ZERO);
    session
}

pub fn planned(day: &Value) -> Day {
    let problem = compile(day);
    problem.day.with_plan(solved(&problem, 30).roster.to_plan(&problem))
}

/// D1, who is the cheaper, has R1 at 09:00, R2 at 11:00 and R3 at 13:00.
pub fn small_day() -> Day {
    let driver = |id: &str, wage: u32| json!({"id": id, "base": "A", "start_earliest": at(360), "wage_per_h": wage});
    planned(&on_a_line(json!({
        "cars": [{"id": "C1", "base": "A", "seats": 4}, {"id": "C2", "base": "A", "seats": 4}],
        "drivers": [driver("D1", 1), driver("D2", 60)],
        "rides": [transfer("R1", "B", "C", 540), transfer("R2", "C", "D", 660), transfer("R3", "D", "A", 780)],
    })))
}

pub fn event(what: Value) -> Change {
    Change::Report { event: serde_json::from_value(what).unwrap() }
}

fn give(ride: &str, to: &str) -> Change {
    Change::Give { rides: vec![ride.into()], to: Some(to.into()), make_room: false }
}

impl Session {
    pub(super) fn act(&mut self, client: &Client, minutes: i64, change: Change) -> Arc<Entry> {
        self.apply(client.operation("desk", when(minutes), self.revision(), change)).unwrap()
    }

    fn takers(&self) -> Vec<&str> {
        let plan = self.state.day.plan.as_ref().unwrap();
        self.state.day.rides.iter().map(|ride| plan.taker_of(&ride.id).unwrap_or("-")).collect()
    }
}

fn live() -> (Session, Client) {
    let (mut session, desk) = (in_memory(small_day()), Client::new("desk"));
    session.act(&desk, 480, Change::GoLive);
    (session, desk)
}

#[test]
fn a_repeat_is_harmless_and_a_refusal_is_recorded() {
    let (mut session, desk) = live();
    let fed: Event =
        serde_json::from_value(json!({"at": at(490), "kind": "retime", "ride_id": "R2", "minutes": 5})).unwrap();
    assert!(session.apply(Operation::fed(fed.clone(), 0)).unwrap().is_done());
    let refused = session.act(&desk, 491, event(json!({"kind": "cancel", "ride_id": "R9"})));
    assert_eq!((refused.outcome.fate, refused.outcome.words.as_str()), (Fate::Refused, "there is no ride R9"));
    let mut reopened = in_memory(Day::from_json(&session.to_day().to_json()).unwrap());
    assert_eq!(reopened.history.entries.last(), Some(&refused));
    assert!(reopened.apply(Operation::fed(fed, 0)).is_none() && reopened.apply(refused.operation.clone()).is_none());
}

#[test]
fn the_later_of_two_desks_is_told_who_got_there_first() {
    let (mut session, [first, second]) = (in_memory(small_day()), ["desk"; 2].map(Client::new));
    session.act(&first, 0, give("R1", "D2"));
    let unassign = |ride: &str| Change::Give { rides: vec![ride.into()], to: None, make_room: false };
    let late = session.apply(second.operation("other", when(0), 0, unassign("R1"))).unwrap();
    assert!(late.outcome.words.starts_with("desk got to R1 first: Moved R1 to D2"), "{}", late.outcome.words);
    assert!(session.apply(second.operation("other", when(0), 0, unassign("R2"))).unwrap().is_done());
    // Each takes back only their own, and the other's stays.
    assert!(session.act(&second, 0, Change::Undo { revision: 1 }).is_refused());
    session.act(&first, 0, Change::Undo { revision: 1 });
    assert_eq!(session.takers(), ["D1", "-", "D1"]);
}

#[test]
fn an_edit_is_not_undone_over_anothers_edit_of_the_same_record() {
    let (mut session, [first, second]) = (in_memory(small_day()), ["desk"; 2].map(Client::new));
    for (client, notes) in [(&first, "one"), (&second, "two")] {
        let mut day = Day::clone(&session.state.day);
        day.rides[0].notes = notes.into();
        let patch = Box::new(Patch::between(&session.state.day, &day));
        session.act(client, 0, Change::Edit { label: "Edit R1".into(), patch });
    }
    let undo = session.act(&first, 0, Change::Undo { revision: 1 });
    assert_eq!(undo.outcome.words, "Cannot undo “Edit R1”: R1 has been changed since");
}

#[test]
fn a_wrong_report_or_drag_is_put_right_later_and_what_was_driven_stays() {
    let booking = json!({"kind": "book", "ride": transfer("R4", "A", "B", 900)});
    let ride = |kind: &str| event(json!({"kind": kind, "ride_id": "R2"}));
    for wrong in [
        ride("cancel"),
        ride("no_show"),
        give("R2", "D2"),
        event(booking),
        event(json!({"kind": "sick", "driver_id": "D1"})),
    ] {
        let (mut session, desk) = live();
        let before = session.state.day.clone();
        let revision = session.act(&desk, 535, wrong.clone()).revision;
        session.move_clock(when(545));
        let undo = session.act(&desk, 545, Change::Undo { revision });
        assert!(undo.is_done(), "{wrong:?}: {}", undo.outcome.words);
        let day = session.state.day.clone();
        assert_eq!((&day.rides, session.takers(), faults(&day)), (&before.rides, vec!["D1"; 3], vec![]), "{wrong:?}");
        assert!(
            day.cancelled.is_empty()
                && day.live.as_ref().is_some_and(|it| it.sick.is_empty() && it.clock.local == when(545).local)
        );
        assert!(session.act(&desk, 545, Change::Redo { revision: undo.revision }).is_done(), "{wrong:?}");
        assert!(session.takers() != ["D1"; 3]);
    }
}

#[test]
fn a_move_that_has_been_driven_since_is_not_undone() {
    let (mut session, desk) = live();
    let revision = session.act(&desk, 480, give("R1", "D2")).revision;
    session.move_clock(when(600));
    let undo = session.act(&desk, 600, Change::Undo { revision });
    assert_eq!(undo.outcome.words, "Cannot undo “Move R1 to D2”: what has been driven since stands in the way");
}

#[test]
fn a_late_report_counts_at_its_own_time() {
    let (mut session, desk) = live();
    session.move_clock(when(560));
    session.act(&desk, 544, event(json!({"kind": "pickup", "ride_id": "R1"})));
    let visits = &session.state.day.plan.as_ref().unwrap().shifts[0].tours[0].visits;
    assert_eq!([visits[0].start.local, visits[1].arrive.local], [544, 554].map(|minutes| when(minutes).local));
    // A real time has been reported, so the day is past being a plan.
    assert!(session.act(&desk, 560, Change::BackToPlan).is_refused());
}

#[test]
fn a_position_leaves_the_day_alone_until_the_clock_moves_on() {
    let mut day = small_day();
    day.places.iter_mut().for_each(|place| (place.lat, place.lon) = (Some(40.0), Some(-74.0)));
    let (mut session, desk) = (in_memory(day), Client::new("desk"));
    session.act(&desk, 535, Change::GoLive);
    let before = session.state.day.clone();
    let entry =
        session.act(&desk, 535, event(json!({"kind": "position", "driver_id": "D1", "lat": 40.2, "lon": -74.0})));
    assert!(entry.is_done() && Arc::ptr_eq(&before, &session.state.day));
    let mut reopened = in_memory(Day::from_json(&session.to_day().to_json()).unwrap());
    reopened.move_clock(when(536));
    let visit = &reopened.state.day.plan.as_ref().unwrap().shifts[0].tours[0].visits[0];
    assert!(visit.reported && visit.arrive.local > when(545).local, "{visit:?}");
}

#[test]
fn a_panic_loses_no_other_operation_and_is_written_down() {
    let (mut session, desk) = live();
    let failed = session.apply(desk.operation(SABOTEUR, when(480), 1, give("R1", "D2"))).unwrap();
    session.act(&desk, 480, give("R2", "D2"));
    let log = session.home.data().join("faults.log");
    assert!(failed.outcome.fate == Fate::Failed && failed.outcome.words.ends_with(&log.display().to_string()));
    assert!(std::fs::read_to_string(log).unwrap().contains("on purpose"));
    assert_eq!(session.takers(), ["D1", "D2", "D1"]);
}

#[test]
fn an_ended_day_takes_nothing_until_it_is_opened_again() {
    let (mut session, desk) = live();
    assert!(session.act(&desk, 900, Change::EndDay).is_done());
    let cancel = || event(json!({"kind": "no_show", "ride_id": "R3"}));
    assert_eq!(session.act(&desk, 901, cancel()).outcome.words, "the day has ended");
    session.act(&desk, 902, Change::GoLive);
    assert_ne!(session.act(&desk, 903, cancel()).outcome.words, "the day has ended");
}

#[test]
fn a_bound_is_taken_only_while_it_holds_and_the_higher_stays() {
    let (mut session, desk) = (in_memory(small_day()), Client::new("desk"));
    let bound = |session: &Session, bound| {
        session.state.found(Plan { lower_bound: Some(bound), ..session.state.plan() }, false)
    };
    let lock = |locked| Change::Lock { rides: vec!["R1".into()], drivers: Vec::new(), locked };
    let before_lock = [1.019, 0.5].map(|it| bound(&session, it));
    session.act(&desk, 0, lock(true));
    let (version, under_lock) = (session.state.version, bound(&session, 2.0));
    before_lock.into_iter().for_each(|found| _ = session.act(&desk, 0, found));
    assert_eq!((session.state.day.plan.as_ref().unwrap().lower_bound, session.state.version), (Some(1.01), version));
    session.act(&desk, 0, lock(false));
    session.act(&desk, 0, under_lock);
    assert_eq!(session.state.gap(), None);
}

#[test]
fn a_rides_history_is_also_its_drivers_and_its_cars() {
    let (mut session, desk) = live();
    let car = session.state.day.plan.as_ref().unwrap().shifts[0].tours[0].car.clone();
    session.act(&desk, 481, event(json!({"kind": "cancel", "ride_id": "R3"})));
    session.act(&desk, 482, give("R2", "D2"));
    let count = |subject| {
        let filter = Filter { subject: Some(subject), ..Filter::default() };
        session.history.entries.iter().filter(|entry| filter.admits(entry)).count()
    };
    let subjects = ["R1", "R3", "D1", "D2", &car].map(|id| Subject::named(&session.state.day, id));
    assert_eq!(subjects.map(count), [0, 1, 2, 1, 2]);
}
