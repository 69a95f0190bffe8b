//! Roadside, freight, drayage and limousine days in the window.

use super::*;
use crate::app::dispatch::Action;
use crate::app::work::Activity;
use crate::day::Sample;

/// D1 has 10 seats. L1 (6) goes from 09:00 to 13:00 and drops 2 at 11:00; L2 (3) goes from 10:00 to 12:00.
fn two_loads() -> Day {
    let at = |hour: u32| format!("2026-03-10T{hour:02}:00:00+00:00");
    let stop = |hour, unload| json!({"place": "B", "earliest": at(hour), "latest": at(hour), "dwell_min": 20, "unload": unload});
    let day = json!({
        "format": 1, "timezone": "UTC",
        "places": [{"id": "B", "lat": 40.75, "lon": -73.98}],
        "cars": [{"id": "C1", "base": "B", "seats": 10}],
        "drivers": [{"id": "D1", "base": "B", "start_earliest": at(8)}],
        "rides": [
            {"id": "L1", "load": 6, "shared": true, "stops": [stop(9, 0), stop(11, 2), stop(13, 0)]},
            {"id": "L2", "load": 3, "shared": true, "stops": [stop(10, 0), stop(12, 0)]},
        ],
    });
    serde_json::from_value(day).unwrap()
}

#[test]
fn dragged_loads_overlap_and_add_up_against_the_capacity() {
    let mut window = Window::on(two_loads());
    window.drag("L1", "Driver D1");
    window.drag("L2", "Driver D1");
    let work = window.desk().board().works().next().unwrap();
    let levels = work.cargo.levels.iter().map(|it| format!("{} {}", window.desk().format().time(it.from), it.words()));
    let expected = [
        "09:00 6 of 10 on board: L1 (6)",
        "10:00 9 of 10 on board: L1 (6), L2 (3)",
        "11:20 7 of 10 on board: L1 (4), L2 (3)",
        "12:20 4 of 10 on board: L1 (4)",
    ];
    assert_eq!(levels.collect::<Vec<_>>(), expected);
    assert_eq!(window.0.query_all_by_label("Ride L1").count(), 3, "a mark for each stop");
    window.click("Ride L2");
    assert!(window.shows("Most on board with it") && window.shows("9 of 10"));
}

#[test]
fn every_sample_opens_from_the_file_menu_with_a_plan_that_needs_no_repair() {
    let mut window = Window::small();
    for sample in Sample::ALL {
        let (name, (_, entry)) = (sample.day().name, Command::OpenSample(sample).face(window.desk()));
        for label in ["File", "Open a sample", &entry] {
            window.click(label);
        }
        window.wait_until(|window| window.desk().day().name == name);
        assert!(window.desk().dialog.is_none() && !window.desk().board().is_blank(), "{name}");
    }
}

#[test]
fn the_freight_sample_has_nights_away_and_times_with_their_weekday() {
    let mut window = Window::on(Sample::Freight.day());
    let mut stretches = window.desk().board().works().flat_map(|work| &work.stretches);
    assert!(stretches.any(|stretch| stretch.activity == Activity::Night { away: true }));
    drop(stretches);
    window.click("Driver D1");
    assert!(window.shows("Tue 06:00 – Wed 21:00"));
}

#[test]
fn the_limousine_sample_has_changes_of_car_and_handovers() {
    let mut window = Window::on(Sample::Limousines.day());
    assert!(window.shows("Changes from C"));
    window.press(Modifiers::NONE, Key::V);
    assert!(window.shows("Handover from D"));
}

#[test]
fn a_note_stands_under_a_heading_so_that_it_is_not_taken_for_a_status() {
    let mut day = two_loads();
    day.rides[0].notes = "Will not start".into();
    let mut window = Window::on(day);
    window.click("Ride L2");
    assert!(!window.shows("Notes"));
    window.click("Ride L1");
    assert!(window.shows("Notes") && window.shows("Will not start"));
}

#[test]
fn a_job_has_a_deadline_and_no_seats_and_is_booked_with_one_place() {
    let mut window = Window::on(Sample::Roadside.day());
    window.click("Ride J1");
    assert!(window.shows("Due by") && !window.shows("Seats"));
    window.order(Command::Dispatch(Action::Simulate));
    window.order(Command::Dispatch(Action::PlayOrPause));
    assert!(window.live_day().rides.len() < 3, "its jobs are yet to be called in");
    for label in ["Tools", "While the day runs", "New booking"] {
        window.click(label);
    }
    window.0.event(Event::Text("Astoria".into()));
    window.settle();
    window.click("Book");
    let job = window.live_day().rides.iter().find(|ride| ride.id == "T1").unwrap();
    assert_eq!((job.stops.len(), job.load(), job.stops[0].latest), (1, 0, None));
    assert!(window.live_day().plan.as_ref().unwrap().bumped.is_empty());
}

#[test]
fn in_a_live_day_a_load_is_dragged_onto_a_loaded_truck_and_one_on_board_stays() {
    let mut window = Window::on(two_loads());
    window.drag("L1", "Driver D1");
    window.order(Command::Dispatch(Action::Simulate));
    window.order(Command::Dispatch(Action::PlayOrPause));
    (0..3).for_each(|_| window.order(Command::Dispatch(Action::SkipAhead)));
    window.wait_until(|window| {
        window.desk().now().is_some_and(|now| window.desk().format().time(now).as_str() >= "09:35")
    });
    let holder = |window: &Window, id: &str| {
        let mut takers = window.live_day().plan.as_ref().unwrap().takers();
        takers.find(|(ride, _)| *ride == id).unwrap().1.map(String::from)
    };
    for (ride, onto, then) in [("L2", "Driver D1", "D1"), ("L1", "Unassigned: 0 rides", "D1")] {
        window.drag(ride, onto);
        assert_eq!(holder(&window, ride).as_deref(), Some(then), "{ride}");
    }
    assert_eq!(window.desk().board().works().next().unwrap().cargo.fullest().unwrap().load(), 9);
}
