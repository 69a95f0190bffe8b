use super::*;

#[test]
fn a_locked_ride_stays_until_it_is_unlocked() {
    let mut window = Window::small();
    window.click("Ride R2");
    window.click("Lock ride");
    assert_eq!(window.desk().document.to_day().rides[1].locked_to.as_deref(), Some("D1"));
    window.drag("R2", "Driver D2");
    assert_eq!(window.holders(), AS_OPENED);
    window.press(Modifiers::NONE, Key::L);
    window.drag("R2", "Driver D2");
    assert_eq!(window.holders()[1], "D2");
}

#[test]
fn no_ride_joins_or_leaves_a_locked_shift() {
    let mut window = Window::small();
    window.click("Driver D2");
    window.click("Lock shift");
    window.drag("R2", "Driver D2");
    window.drag("R3", "Driver D3");
    assert_eq!(window.holders(), AS_OPENED);
}

#[test]
fn undo_and_redo_walk_through_moves_and_locks() {
    let mut window = Window::small();
    let opened = window.desk().document.to_day();
    window.drag("R2", "Driver D2");
    window.press(Modifiers::NONE, Key::L);
    let edited = window.desk().document.to_day();
    window.click("Undo “Lock R2”");
    window.click("Undo “Move R2 to D2”");
    assert_eq!(window.desk().document.to_day(), opened);
    assert!(window.is_saved());
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    window.press(Modifiers::COMMAND, Key::Y);
    assert_eq!(window.desk().document.to_day(), edited);
}

#[test]
fn a_search_narrows_the_rows_and_enter_selects_what_it_found() {
    let mut window = Window::small();
    window.press(Modifiers::COMMAND, Key::F);
    window.0.event(Event::Text("r3".into()));
    window.settle();
    assert!(window.shows("Driver D2") && !window.shows("Driver D1"));
    window.press(Modifiers::NONE, Key::Enter);
    assert!(window.shows("D2’s route") && window.shows("Driver D1"));
}

#[test]
fn the_chart_zooms_pans_and_fits_again() {
    let mut window = Window::small();
    let ride = |window: &Window| window.0.get_by_label("Ride R2").rect();
    let fitted = ride(&window);
    window.press(Modifiers::NONE, Key::Plus);
    let zoomed = ride(&window);
    assert!((zoomed.width() / fitted.width() - 1.5).abs() < 0.05);
    let background = pos2(600.0, window.point("Driver D3").y);
    window.move_to(background);
    window.button(true);
    window.move_to(background + egui::vec2(40.0, 0.0));
    window.button(false);
    assert!((ride(&window).left() - zoomed.left() - 40.0).abs() <= 1.0);
    window.click("Fit the day");
    assert_eq!(ride(&window), fitted);
}
