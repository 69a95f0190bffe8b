use super::*;

/// The small day, whose best plan costs $70, with a bound in its file.
fn bounded(bound: f64) -> Window {
    let mut day = small_day();
    day.plan.as_mut().unwrap().lower_bound = Some(bound);
    Window::on(day)
}

fn saved_bound(window: &Window) -> Option<f64> {
    window.desk().booked_day().plan.as_ref()?.lower_bound
}

#[test]
fn moving_a_ride_keeps_the_bound_and_the_header_shows_what_the_move_did() {
    let mut window = bounded(70.0);
    assert!(window.shows("At most 100.0% above the best possible"));
    window.drag("R2", "Metro: 0 rides");
    assert!(window.shows("At most $110.00 above the best possible"));
    window.press(Modifiers::COMMAND, Key::Z);
    window.drag("R4", "Driver D3");
    assert!(window.shows("The best possible plan"));
    assert_eq!(saved_bound(&window), Some(70.0));
}

#[test]
fn the_header_explains_a_bound_and_the_lack_of_one() {
    for (mut window, header, tooltip) in [
        (bounded(70.0), "At most 100.0% above the best possible", "costs under $70.00"),
        (Window::small(), "Not known how near the best", "Nothing is proven"),
    ] {
        window.move_to(window.point(header));
        window.0.run_steps(50);
        assert!(window.shows(tooltip), "{header}");
    }
}

#[test]
fn a_lock_keeps_the_bound_unlocking_withdraws_it_and_undo_brings_it_back() {
    for lock in [Modifiers::NONE, Modifiers::SHIFT] {
        let mut window = bounded(65.0);
        window.click("Ride R1");
        window.press(lock, Key::L);
        assert_eq!(saved_bound(&window), Some(65.0));
        window.press(lock, Key::L);
        assert!(saved_bound(&window).is_none() && window.shows("Not known how near the best"));
        window.press(Modifiers::COMMAND, Key::Z);
        assert_eq!(saved_bound(&window), Some(65.0));
        window.press(Modifiers::COMMAND, Key::Y);
        assert_eq!(saved_bound(&window), None);
    }
}

#[test]
fn a_files_bound_is_dropped_if_the_day_has_changed_or_a_plan_beats_it() {
    let mut day = small_day();
    day.plan.as_mut().unwrap().lower_bound = Some(70.0);
    day.drivers[0].wage_per_h = 9.0;
    assert_eq!(saved_bound(&Window::on(day)), None);

    let mut window = bounded(120.0);
    window.drag("R4", "Driver D3");
    assert!(saved_bound(&window).is_none() && window.shows("Not known how near the best"));
    assert!(window.desk().edition().proof_note().unwrap().contains("the bound was false"));
}

#[test]
fn a_solve_keeps_the_bound_and_plots_it_beside_the_cost() {
    let mut window = bounded(70.0);
    window.0.state_mut().desk.solve_time = Some(Duration::from_millis(100));
    window.click("Solve");
    window.wait_until(|window| !window.desk().is_solving());
    assert!(window.shows("The best possible plan") && window.shows("Bound $70.00"));
    assert_eq!(window.desk().edition().solve.bounds.last().map(|point| point[1]), Some(70.0));
}

#[test]
fn a_saved_bound_is_dropped_once_a_free_driver_has_been_added_elsewhere() {
    let mut day = bounded(70.0).desk().document.to_day();
    assert_eq!(saved_bound(&Window::on(day.clone())), Some(70.0));
    day.drivers.push(crate::day::Driver { id: "Free".into(), wage_per_h: 0.0, ..day.drivers[0].clone() });
    assert!(Window::on(day).shows("Not known how near the best"));
}

#[test]
fn the_window_names_the_rule_that_allows_no_proof() {
    let mut window = Window::on(crate::day::generate::generate(crate::day::generate::Kind::Freight, 20, 1).unwrap());
    window.0.state_mut().desk.solve_time = Some(Duration::from_millis(100));
    window.click("Solve");
    window.wait_until(|window| !window.desk().is_solving());
    assert!(window.shows("cannot be proven with the reserve"));
}
