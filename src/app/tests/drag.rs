use super::*;

#[test]
fn every_row_gives_its_verdict_and_the_drop_costs_what_was_shown() {
    let mut window = Window::small();
    assert_eq!(window.cost(), 140.0);
    window.hold("R2", "Driver D2");
    for verdict in
        ["To D1: R2 is here now", "To D2: +$10.00", "To D3: +$20.00", "To Metro: +$40.00", "To Unassigned: +$90.00"]
    {
        assert!(window.shows(verdict), "{verdict}");
    }
    assert!(window.shows("09:00–11:00"), "D2's shift as it would be");
    assert_eq!(window.holders(), AS_OPENED);
    window.button(false);
    assert_eq!(window.holders(), ["D1", "D2", "D2", "Unassigned"]);
    assert_eq!(window.cost(), 150.0);
}

#[test]
fn a_refused_drop_says_why_and_changes_nothing() {
    let mut window = Window::small();
    window.drag("R4", "Driver D1");
    assert!(window.shows("R4 was not moved") && window.shows("badge"));
    assert_eq!(window.holders(), AS_OPENED);
    assert!(window.is_saved());
}

#[test]
fn escape_cancels_a_drag() {
    let mut window = Window::small();
    window.hold("R2", "Driver D2");
    window.press(Modifiers::NONE, Key::Escape);
    window.button(false);
    assert_eq!(window.holders(), AS_OPENED);
}

#[test]
fn a_drop_on_a_busy_driver_offers_to_move_what_is_in_the_way() {
    let mut window = Window::small();
    window.drag("R3", "Driver D1");
    assert!(window.shows("Make room for R3 with D1?") && window.shows("D1 → D2"));
    assert_eq!(window.holders(), AS_OPENED);
    window.click("Make room");
    assert_eq!(window.holders(), ["D2", "D1", "D1", "Unassigned"]);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.holders(), AS_OPENED);
}

#[test]
fn rides_go_to_and_from_the_tray_and_contractors() {
    let mut window = Window::small();
    window.drag("R4", "Driver D3");
    window.drag("R3", "Metro: 0 rides");
    window.drag("R2", "Unassigned: 0 rides");
    assert_eq!(window.holders(), ["D1", "Unassigned", "Metro", "D3"]);
    assert_eq!(window.cost(), 190.0);
    window.click("Metro: 1 ride");
    window.drag("R3", "Driver D2");
    assert_eq!(window.holders()[2], "D2");
}

#[test]
fn a_drag_offers_a_change_of_car_and_the_chart_then_shows_it() {
    // R4 needs the bar of C3, and D1's R1 the seats of C1.
    let mut day = small_day();
    (day.rules.car_change_min, day.rides[3].needs) = (Some(15.0), vec!["bar".into()]);
    (day.cars[2].features, day.cars[2].seats, day.rides[0].load) = (vec!["bar".into()], 1, Some(3));
    let mut window = Window::on(day);
    window.hold("R4", "Driver D1");
    assert!(window.shows("To D1: −$80.00, changes to C3 at base") && window.shows("D1 changes to C3 at base."));
    window.button(false);
    assert_eq!((window.holders()[3], window.cost()), ("D1", 60.0));
    assert!(window.shows("Changes from C1 to C3 at base, 11:00–12:00"));
}
