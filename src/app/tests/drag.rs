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
    assert!(!window.desk().document.is_changed());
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
