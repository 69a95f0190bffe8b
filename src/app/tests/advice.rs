use super::*;
use crate::app::advise::Action;
use crate::problem::RideIx;

impl Window {
    fn click_when_shown(&mut self, label: &str) {
        self.wait_until(|window| window.shows(label) && !window.desk().advise.is_busy());
        self.click(label);
    }
}

/// D3, who alone can take R4 at 12:00, starts half an hour too late for it.
fn with_a_late_starter() -> Window {
    let mut day = small_day();
    day.drivers[2].start_earliest = "2026-03-10T12:30:00".parse().unwrap();
    Window::on(day)
}

#[test]
fn a_bumped_ride_is_explained_and_cured_by_its_remedy() {
    let mut window = with_a_late_starter();
    let opened = window.desk().document.to_day();
    window.click("Ride R4");
    assert!(window.shows("No suitable driver can reach it within their hours"));
    window.click_when_shown("Who cannot, and why (4)");
    assert!(window.shows("Cannot start before 12:30") && window.shows("D1, D2, Metro"));
    assert!(window.shows("Pick up 30 minutes later"));
    window.click("Let D3 start 30 minutes earlier");
    // An hour of D3 at 30, in place of the bump cost of 100.
    assert_eq!((window.holders()[3], window.cost()), ("D3", 70.0));
    assert_eq!(window.desk().day().drivers[2].start_earliest.to_string(), "2026-03-10T12:00:00");
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.desk().document.to_day(), opened);
}

#[test]
fn a_remedy_is_not_applied_to_a_newer_plan() {
    let mut window = with_a_late_starter();
    window.click("Ride R4");
    window.wait_until(|window| window.shows("Pick up 30 minutes later"));
    let stale = Action::Remedy { ride: RideIx::new(3), revision: window.desk().document.version(), position: 0 };
    let metro = window.desk().document.problem().names.taker("Metro").unwrap();
    let ctx = window.0.ctx.clone();
    for action in [Action::Give(RideIx::new(0), metro), stale] {
        window.0.state_mut().apply(&ctx, Command::Advise(action));
    }
    window.settle();
    assert_eq!(window.holders(), ["Metro", "D1", "D2", "Unassigned"]);
}

#[test]
fn a_click_or_a_key_gives_a_ride_to_a_choice() {
    let mut window = Window::small();
    window.click("Ride R2");
    window.click_when_shown("Give R2 to Metro");
    assert_eq!((window.holders()[1], window.cost()), ("Metro", 180.0));
    window.wait_until(|window| Action::TakeBest.is_enabled(window.desk()));
    window.press(Modifiers::NONE, Key::B);
    assert_eq!(window.holders(), AS_OPENED);
}

#[test]
fn an_idle_gap_narrows_a_drivers_rides_to_those_that_fill_it() {
    let mut day = small_day();
    day.drivers[1].end_earliest = "2026-03-10T11:00:00".parse().ok();
    day.rides[3].needs.clear();
    let mut window = Window::on(day);
    window.click("Driver D2");
    window.wait_until(|window| window.shows("Give R4 to D2"));
    window.click("Idle gap from 10:00");
    assert!(!window.shows("Give R4 to D2"));
    let before = window.cost();
    window.0.get_by_label("Give R2 to D2").scroll_to_me();
    window.0.run_steps(30);
    window.click("Give R2 to D2");
    // D2 is paid for that hour anyway, and D1 goes home an hour sooner.
    assert_eq!((window.holders()[1], window.cost()), ("D2", before - 10.0));
}

#[test]
fn ranked_by_the_whole_day_the_best_choice_spares_the_driver_whom_another_ride_needs() {
    // Nothing is planned. D1 is the cheapest for R1, but alone has the badge for R3 and R5 at the same time.
    // One of those goes unserved in any plan, which fixes their price at the bump cost.
    let mut day = small_day();
    day.rides.retain(|ride| ["R1", "R3"].contains(&ride.id.as_str()));
    (day.plan, day.rides[1].needs, day.drivers[0].skills) = (None, vec!["badge".into()], vec!["badge".into()]);
    day.rides.push(crate::day::Ride { id: "R5".into(), ..day.rides[1].clone() });
    day.drivers.pop();
    for (order, best) in [("Change now", "D1"), ("Whole day", "D2")] {
        let mut window = Window::on(day.clone());
        window.click("Ride R1");
        window.click_when_shown(order);
        window.wait_until(|window| Action::TakeBest.is_enabled(window.desk()));
        window.press(Modifiers::NONE, Key::B);
        assert_eq!(window.holders()[0], best);
    }
}
