//! A dispatcher's morning, and a simulation of one.

use std::fs;
use std::path::Path;
use std::sync::{Arc, Mutex};

use super::*;
use crate::app::desk::{Focus, Mode};
use crate::app::dispatch::Action;
use crate::app::review;
use crate::day::Happening;
use crate::live::RideStatus;
use crate::store::Stored;

thread_local! {
    static WALL: Arc<Mutex<jiff::Timestamp>> = Arc::default();
}

pub(super) fn set_wall(time: &str) {
    WALL.with(|wall| *wall.lock().unwrap() = format!("2026-03-{time}:00Z").parse().unwrap());
}

fn stored(path: &Path) -> Day {
    let Stored { day, history, .. } = Stored::read(path).unwrap();
    history.put_into(day)
}

impl Window {
    pub(super) fn on_file(path: &Path) -> Self {
        let wall = WALL.with(Arc::clone);
        let opener = |ctx: &_| Opener {
            wall_clock: Arc::new(move || *wall.lock().unwrap()),
            ..Opener::at(ctx, Home::scratch())
        };
        Self::with(|ctx| App::start(&opener(ctx), Some(path.into()), true).unwrap())
    }

    pub(super) fn wait_for_clock(&mut self, time: &str) {
        self.wait_until(|window| window.desk().now().is_some_and(|now| window.desk().format().time(now) == time));
    }

    pub(super) fn live_day(&self) -> &Day {
        self.desk().live().unwrap().day()
    }

    fn status(&self, ride: &str) -> Option<RideStatus> {
        self.desk().document.past().unwrap().statuses.get(ride).copied()
    }
}

fn taker<'a>(day: &'a Day, ride: &str) -> Option<&'a str> {
    day.plan.as_ref().unwrap().takers().find(|(id, _)| *id == ride)?.1
}

fn has(day: &Day, ride: &str) -> bool {
    day.rides.iter().any(|it| it.id == ride)
}

fn cancel(ride: &str) -> Command {
    Command::Dispatch(Action::Report(Happening::Cancel { ride_id: ride.into() }))
}

fn live_at_eight(path: &Path) -> Window {
    small_day().write(path).unwrap();
    set_wall("10T08:00");
    let mut window = Window::on_file(path);
    window.click("Dispatch");
    window.click("Go live");
    window.order(Command::Dispatch(Action::AutoApply(false)));
    window
}

#[test]
fn a_dispatchers_morning_is_on_disk_at_every_step_and_reopens_where_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let (path, events) = (folder.path().join("day.json"), folder.path().join("events.jsonl"));
    let on_disk = || stored(&path);
    let mut window = live_at_eight(&path);
    assert!(on_disk().live.is_some());

    window.drag("R2", "Driver D2");
    window.press(Modifiers::NONE, Key::L);
    assert_eq!(taker(&on_disk(), "R2"), Some("D2"));
    assert_eq!(on_disk().rides[1].locked_to.as_deref(), Some("D2"));

    set_wall("10T09:30");
    window.wait_for_clock("09:30");
    assert!(window.shows(&format!("Ride R1, {}", RideStatus::OnBoard.label())));
    let Some(Focus::Ride(selected)) = window.desk().selection else { panic!("the selection was lost") };
    assert_eq!(window.desk().ride_id(selected), "R2");
    for barred in [Command::Solve, Command::Mode(Mode::Bookings), Command::Mode(Mode::Plan)] {
        window.order(barred);
        assert!(window.desk().mode == Mode::Dispatch && !window.desk().is_solving());
    }

    let lines = [
        "not an event",
        r#"{"at": "2026-03-10T09:30:00Z", "kind": "retime", "ride_id": "R4", "minutes": 30}"#,
        r#"{"at": "2026-03-10T10:30:00Z", "kind": "cancel", "ride_id": "R4"}"#,
    ];
    fs::write(&events, lines.join("\n") + "\n").unwrap();
    window.order(Command::Dispatch(Action::Follow(Some(events))));
    let pickup = |day: &Day| day.rides[3].stops[0].earliest.unwrap().local.time().to_string();
    window.wait_until(|window| pickup(window.live_day()) == "12:30:00");
    assert_eq!(pickup(&on_disk()), "12:30:00");
    assert!(on_disk().live.unwrap().log.iter().any(|entry| entry.text.contains("line 1")));
    window.order(Command::Save);
    assert!(has(&on_disk(), "R1") && on_disk().rides.len() == 4, "the day is saved, not its snapshot");

    drop(window);
    let mut window = Window::on_file(&path);
    assert!(window.desk().mode == Mode::Dispatch && window.desk().dialog.is_none());
    assert_eq!((window.status("R1"), taker(window.live_day(), "R2")), (Some(RideStatus::OnBoard), Some("D2")));
    assert_eq!(pickup(window.live_day()), "12:30:00");
    set_wall("10T10:30");
    window.wait_until(|window| !has(window.live_day(), "R4"));
    assert_eq!(window.status("R1"), Some(RideStatus::Done));
    assert_eq!(on_disk().live.unwrap().log.iter().filter(|entry| entry.text.contains("line 1")).count(), 1);
}

#[test]
fn a_live_day_is_reviewed_whole_and_the_review_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = live_at_eight(&folder.path().join("day.json"));
    window.order(cancel("R4"));
    window.click("Review");
    for time in ["09:30", "14:00"] {
        set_wall(&format!("10T{time}"));
        window.wait_for_clock(time);
        window.wait_until(|window| window.desk().review.is_current(window.desk()));
        assert!(window.shows(&format!("As driven until {time}")));
        assert!(window.shows("Served: 3") && window.shows("Unassigned: 0") && window.shows("Wages: $40.00"));
    }
    window.order(Command::Review(review::Action::BeginTrial));
    window.order(Command::Review(review::Action::AskToApprove));
    assert!(window.desk().edition().behind_trial().is_none() && window.live_day().approved.is_none());
}

#[test]
fn an_event_that_cannot_be_written_is_not_accepted_until_it_is() {
    let folder = tempfile::tempdir().unwrap();
    let (path, elsewhere) = (folder.path().join("day.json"), folder.path().join("other.json"));
    let mut window = live_at_eight(&path);
    fs::remove_file(&path).unwrap();
    fs::create_dir(&path).unwrap();
    let ctx = window.0.ctx.clone();
    window.0.state_mut().apply(&ctx, cancel("R2"));
    window.wait_until(|window| window.shows("Nothing more is accepted"));
    assert!(has(window.live_day(), "R2") && window.desk().has_unsaved_work());
    window.order(Command::SaveTo(elsewhere.clone()));
    window.wait_until(|window| !window.shows("Nothing more is accepted"));
    assert!(!has(window.live_day(), "R2") && !has(&Day::read(&elsewhere).unwrap(), "R2"));
}

#[test]
fn the_chart_holds_still_under_a_drag_while_the_clock_moves() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = live_at_eight(&folder.path().join("day.json"));
    window.hold("R2", "Driver D2");
    set_wall("10T08:01");
    window.wait_until(|_| stored(&folder.path().join("day.json")).live.unwrap().clock.local.minute() == 1);
    assert!(window.desk().drag.is_some());
    window.button(false);
    window.wait_for_clock("08:01");
    assert_eq!(taker(window.live_day(), "R2"), Some("D2"));
}

#[test]
fn a_forced_ride_is_written_with_its_reason_and_driven_as_forced() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("day.json");
    let mut window = live_at_eight(&path);
    window.drag("R4", "Driver D1");
    window.answer("The badge is in the post");
    set_wall("10T12:30");
    window.wait_for_clock("12:30");
    let day = stored(&path);
    assert_eq!((taker(&day, "R4"), window.status("R4")), (Some("D1"), Some(RideStatus::OnBoard)));
    assert_eq!(day.overrides[0].reason, "The badge is in the post");
}

#[test]
fn a_simulation_never_touches_the_real_day() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("day.json");
    small_day().write(&path).unwrap();
    let before = fs::read(&path).unwrap();
    set_wall("20T08:00");
    let mut window = Window::on_file(&path);
    window.click("Dispatch");
    assert!(window.shows("not today"));
    window.click("Simulate the day");
    window.click("Pause");
    window.order(cancel("R2"));
    assert!(!has(window.live_day(), "R2"));
    window.order(Command::SaveTo(path.clone()));
    assert!(window.shows("never saved over the real day"));
    window.click("Close");
    window.click("End the simulation");
    assert_eq!(window.holders(), AS_OPENED);
    assert_eq!(fs::read(&path).unwrap(), before);
}

#[test]
fn rides_that_a_force_made_late_stay_with_their_driver_once_it_is_under_way() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = live_at_eight(&folder.path().join("day.json"));
    window.drag("R3", "Driver D1");
    window.click("Force instead…");
    window.answer("The passengers agreed");
    for time in ["09:30", "10:30", "11:30"] {
        set_wall(&format!("10T{time}"));
        window.wait_for_clock(time);
        assert_eq!(["R1", "R2", "R3"].map(|ride| taker(window.live_day(), ride)), [Some("D1"); 3], "at {time}");
    }
}

#[test]
fn a_wrong_cancellation_is_undone_later_and_another_is_restored_from_the_queue() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = live_at_eight(&folder.path().join("day.json"));
    window.order(cancel("R2"));
    set_wall("10T09:20");
    window.wait_for_clock("09:20");
    window.click("Undo “R2 is cancelled”");
    assert_eq!((taker(window.live_day(), "R2"), window.status("R1")), (Some("D1"), Some(RideStatus::OnBoard)));
    window.order(cancel("R2"));
    window.click("Restore R2");
    assert!(taker(window.live_day(), "R2") == Some("D1") && window.live_day().cancelled.is_empty());
}

#[test]
fn a_day_goes_back_to_plan_and_later_ends_with_its_history_and_its_turnout() {
    let folder = tempfile::tempdir().unwrap();
    let (path, sheet) = (folder.path().join("day.json"), folder.path().join("history.csv"));
    let mut window = live_at_eight(&path);
    window.order(Command::Dispatch(Action::AskBackToPlan));
    window.click("Back to Plan");
    assert!(
        window.desk().mode == Mode::Plan && window.holders() == AS_OPENED && Day::read(&path).unwrap().live.is_none()
    );
    window.order(Command::Dispatch(Action::GoLive));
    window.drag("R2", "Driver D2");
    window.order(Command::Review(review::Action::HistoryOfSelection));
    assert!(window.shows("History of R2") && window.shows("Moved R2 to D2") && !window.shows("The day is live"));
    let ctx = window.0.ctx.clone();
    window.0.state_mut().desk.export_history(&ctx, sheet.clone());
    window.wait_until(|window| window.shows("Wrote"));
    assert_eq!(fs::read_to_string(sheet).unwrap().lines().count(), 2);

    window.order(Command::Dispatch(Action::End));
    assert!(window.shows("R1 and 2 more are still to come"));
    set_wall("10T14:00");
    window.order(Command::Dispatch(Action::AskToEnd));
    window.click("End the day");
    window.wait_until(|window| window.shows("Hours by driver"));
    assert!(window.shows("Served: 3 of 4") && window.shows("D2, 09:00–10:00, 09:00–11:00, +1 h"));
    assert!(Day::read(&path).unwrap().live.unwrap().ended);
}
