//! Appointments, wheelchairs and time aboard in the window.

use super::*;
use crate::app::work::Activity;
use crate::day::spaces::in_words;
use crate::testing::{at, on_a_line, transfer};

/// R1 ends at B at 08:10. R2, in a wheelchair, is 20 minutes from B to D and must be there at 10:00.
fn clinic_day() -> Day {
    let stops = json!([{"place": "B", "dwell_min": 5}, {"place": "D", "earliest": at(600), "latest": at(600)}]);
    let day = on_a_line(json!({
        "cars": [{"id": "C1", "base": "A", "seats": 4, "spaces": {"wheelchair": 1}}],
        "drivers": [{"id": "D1", "base": "A", "start_earliest": at(360), "max_drive_min": 120}],
        "contractors": [{"id": "K1", "cost_per_ride": 900}],
        "rides": [
            transfer("R1", "A", "B", 480),
            {"id": "R2", "shared": true, "load": 0, "takes": {"wheelchair": 1}, "max_ride_min": 30, "stops": stops},
        ],
    }));
    serde_json::from_value(day).unwrap()
}

#[test]
fn a_held_pickup_is_drawn_as_waiting_with_the_car_empty() {
    let mut window = Window::on(clinic_day());
    let (desk, ride) = (window.desk(), crate::problem::RideIx::new(1));
    assert_eq!(desk.board().booked_for(ride).as_deref(), Some("by 10:00"));
    window.drag("R1", "Driver D1");
    window.drag("R2", "Driver D1");
    let (board, work) = (window.desk().board(), window.desk().board().works().next().unwrap());
    let waits = work.stretches.iter().filter(|it| it.activity == Activity::Waiting);
    assert_eq!(waits.map(|it| board.period(it.from, it.to)).collect::<Vec<_>>(), ["08:10–09:35"]);
    let level = work.cargo.levels.last().unwrap();
    assert_eq!(board.period(level.from, level.to), "09:35–10:00");
    assert_eq!(level.words(), "0 of 4, 1 wheelchair on board: R2 (0, 1 wheelchair)");
    window.click("Ride R2");
    assert!(["Arrive by", "Aboard", "20 min", "Longest ride", "1 wheelchair"].iter().all(|words| window.shows(words)));
    window.click("Driver D1");
    assert!(window.shows("1 h of 2 h"));
}

#[test]
fn an_appointment_and_spaces_are_typed_in_the_forms() {
    let mut window = Window::on(clinic_day());
    window.click("Bookings");
    window.click("Add a ride");
    for (label, text) in [("Arrive by", "11"), ("From", "A"), ("To", "C"), ("Longest ride, min", "40")] {
        window.fill(label, text);
    }
    window.fill("Also takes", "wheelchair: one");
    assert!(window.shows("a name and a whole number"));
    window.fill("Also takes", "Wheelchair, 2 suitcases");
    assert!(window.shows("No car has room for 2 suitcases"));
    window.click("Apply");
    let times = |window: &Window| {
        let ride = &window.desk().day().rides[2];
        let clock = |time: Option<crate::day::When>| time.map(|it| it.local.strftime("%H:%M").to_string());
        [ride.pickup_time(), ride.stops[1].earliest, ride.appointment()].map(|it| clock(it).unwrap_or_default())
    };
    assert_eq!(times(&window), ["", "10:30", "11:00"]);
    let ride = &window.desk().day().rides[2];
    assert_eq!((in_words(&ride.takes).as_str(), ride.max_ride_min), ("2 suitcases, 1 wheelchair", Some(40.0)));

    window.fill("Pickup time", "10");
    window.fill("Pickup time", "10:20");
    window.click("Apply");
    assert_eq!(times(&window), ["10:20", "", "11:00"], "a first pickup time leaves the appointment alone");

    window.click("Cars");
    window.click("Car C1");
    window.fill("Other spaces", "wheelchair: 2, bike: 3");
    window.click("Contractors");
    window.click("Contractor K1");
    window.click("Any spaces");
    window.fill("Other spaces", "4 suitcases");
    window.click("Apply");
    let day = window.desk().day();
    assert_eq!(in_words(&day.cars[0].spaces), "3 × bike, 2 wheelchairs");
    assert_eq!(day.contractors[0].spaces.as_ref().map(in_words).as_deref(), Some("4 suitcases"));
}

#[test]
fn the_review_of_the_sample_lists_its_long_rides() {
    let mut window = Window::on(crate::day::Sample::Patients.day());
    window.click("Review");
    window.click("Exceptions");
    window.wait_until(|window| window.shows("Long rides: "));
    window.0.get_by_label_contains("Long rides: ").click();
    window.settle();
    assert!(window.shows("min direct") && !window.shows("This plan has none"));
}
