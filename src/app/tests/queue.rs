//! The dispatcher's panels, on the small day with its clock stopped at 08:40.

use egui::{Event, Key, Modifiers};

use super::{Window, small_day};
use crate::app::command::Command;
use crate::app::dispatch::Action;
use crate::day::{Day, Ride};
use crate::live::{Live, RideStatus};

impl Window {
    /// A live day of another date opens with its clock stopped.
    fn before_nine() -> Self {
        let live = Live::begin(small_day(), "2026-03-10T08:40:00".parse().unwrap(), "");
        let mut window = Self::on(Day::clone(live.day()));
        window.0.state_mut().desk.user = "Desk 2".into();
        window
    }

    fn real_ride(&self, id: &str) -> Option<&Ride> {
        self.desk().live()?.day().rides.iter().find(|ride| ride.id == id)
    }

    fn fill_in(&mut self, field: &str, text: &str) {
        self.click(field);
        self.0.event(Event::Text(text.into()));
        self.settle();
    }
}

#[test]
fn the_queue_dispatches_by_click_and_by_key_and_the_log_says_who_did() {
    let mut window = Window::before_nine();
    assert!(window.shows("Most urgent first · 3") && window.shows("R4: "));
    window.click("Dispatch R3");
    window.press(Modifiers::NONE, Key::D);
    let statuses = window.desk().live().unwrap().statuses();
    assert_eq!(["R1", "R2", "R3"].map(|id| statuses[id].label()), ["Dispatched", "Planned", "Dispatched"]);
    assert!(window.shows("Most urgent first · 1"));
    window.click("Log");
    assert!(window.shows("08:40 · Desk 2") && window.shows("R3 is dispatched to D2"));
    window.click("History");
    window.fill_in("Any words", "nothing of the kind");
    assert!(window.shows("Nothing matches"));
}

#[test]
fn a_card_locks_its_ride_and_asks_where_to_move_it() {
    let mut window = Window::before_nine();
    window.click("Lock R1");
    assert_eq!(window.real_ride("R1").unwrap().locked_to.as_deref(), Some("D1"));
    window.click("Move or force R4…");
    assert!(window.desk().dialog.is_some() && window.shows("D3: "));
}

#[test]
fn a_booking_is_priced_as_it_is_typed_and_goes_to_the_chosen_driver() {
    let mut window = Window::before_nine();
    window.press(Modifiers::NONE, Key::N);
    window.fill_in("From", "b");
    window.fill_in("To", "b");
    window.fill_in("Pickup", "12:00");
    // D1 would wait an hour at $10, and D2 two at $20.
    assert!(window.shows("D1 · picks up at 12:00: +$10.00") && window.shows("Metro · contractor: +$50.00"));
    assert!(window.real_ride("T1").is_none());
    window.click("D2 · picks up at 12:00: +$40.00");
    window.click("Book with D2");
    assert_eq!(window.real_ride("T1").unwrap().locked_to.as_deref(), Some("D2"));
    assert_eq!(window.desk().live().unwrap().statuses()["T1"], RideStatus::Planned);
}

#[test]
fn an_event_is_reported_only_once_it_is_complete() {
    let mut window = Window::before_nine();
    window.press(Modifiers::NONE, Key::E);
    window.fill_in("Ride", "r3");
    window.fill_in("Minutes", "soon");
    window.press(Modifiers::NONE, Key::Enter);
    assert!(window.shows("Type a number") && window.shows("What has happened?"));
    window.click("Cancelled");
    window.press(Modifiers::NONE, Key::Enter);
    assert!(window.real_ride("R3").is_none() && !window.shows("What has happened?"));
}

#[test]
fn one_key_delays_the_selected_ride() {
    let mut window = Window::before_nine();
    window.click("R3: Sets off at 09:00");
    window.press(Modifiers::NONE, Key::O);
    assert_eq!(window.real_ride("R3").unwrap().stops[1].leg_min, Some(70.0));
}

#[test]
fn an_improvement_waits_for_a_yes_when_the_switch_is_off() {
    let mut window = Window::before_nine();
    window.click("Simulate the day");
    window.click("Improvements");
    window.click("Apply improvements automatically");
    window.order(Command::Dispatch(Action::SkipAhead));
    window.wait_until(|window| window.desk().edition().dispatch.offer.is_some());
    // D3 takes R4 for $30, which is $100 if it is left.
    assert!(window.shows("A car for 1 more ride, saving $70.00") && window.shows("R4 to D3"));
    assert_eq!(window.desk().live().unwrap().statuses()["R4"], RideStatus::Unassigned);
    window.click("Apply");
    assert_eq!(window.desk().live().unwrap().statuses()["R4"], RideStatus::Planned);
}

#[test]
fn a_ride_is_found_by_its_phone_and_edited_with_a_new_place_and_a_time_in_the_afternoon() {
    let mut window = Window::before_nine();
    window.press(Modifiers::NONE, Key::N);
    window.fill_in("From", "b");
    window.fill_in("To", "Pier 7 40.76, -73.99");
    window.fill_in("Pickup", "2:30");
    window.fill_in("Phone", "020 7946 0018");
    assert!(window.shows("New place: Pier 7") && window.shows("14:30 · in 5 h 50"));
    window.press(Modifiers::NONE, Key::Enter);
    assert!(window.shows("picks up at 14:30"));
    window.press(Modifiers::NONE, Key::Escape);
    window.fill_in("Find a ride", "79460018");
    window.click("Edit booking");
    window.fill_in("Passenger", "Okafor");
    window.click("Change");
    let ride = window.real_ride("T1").unwrap();
    assert_eq!((ride.passenger.as_str(), ride.stops[0].earliest.unwrap().local.hour()), ("Okafor", 14));
    assert_eq!(window.live_day().places[1].name, "Pier 7");
}

#[test]
fn a_booking_with_no_car_is_an_alarm_until_somebody_has_rung() {
    let mut window = Window::before_nine();
    window.press(Modifiers::NONE, Key::N);
    window.fill_in("From", "b");
    window.fill_in("To", "b");
    window.fill_in("Needs", "pilot");
    window.click("Book anyway");
    assert!(window.shows("1 passenger has no car") && !window.shows("is booked"));
    window.press(Modifiers::NONE, Key::Escape);
    window.click("Rang about T1");
    assert!(!window.shows("1 passenger has no car"));
    window.click("Snooze T1 for 10 min");
    assert!(!window.shows("Snooze T1") && window.shows("Wake 1 snoozed"));
}
