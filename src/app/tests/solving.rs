use super::*;

fn solving_until_stopped() -> Window {
    let mut window = Window::small();
    window.0.state_mut().desk.solve_time = None;
    window.click("Solve");
    window.wait_until(|window| window.holders()[3] == "D3");
    window
}

fn stop(window: &mut Window) {
    window.click("Stop");
    window.wait_until(|window| !window.desk().is_solving());
}

#[test]
fn a_whole_solve_is_one_step_of_undo() {
    let mut window = solving_until_stopped();
    stop(&mut window);
    assert_eq!(window.cost(), 70.0);
    window.click("Undo “Solve”");
    assert_eq!(window.holders(), AS_OPENED);
    assert_eq!(window.undo_label(), None);
}

#[test]
fn edits_made_during_a_solve_outlast_it_though_they_cost_more() {
    let mut window = solving_until_stopped();
    window.drag("R2", "Metro: 0 rides");
    window.click("Ride R4");
    window.click("Lock ride");
    assert!(window.desk().is_solving());
    stop(&mut window);
    assert_eq!(window.holders()[1], "Metro");
    assert_eq!(window.desk().day().rides[3].locked_to.as_deref(), Some("D3"));
    assert_eq!(window.desk().day().rides[1].locked_to, None, "a move is not a lock");
    assert_eq!(window.cost(), 110.0);
}

#[test]
fn the_plan_holds_still_during_a_drag_and_the_solve_goes_on_after_it() {
    let mut window = Window::small();
    window.0.state_mut().desk.solve_time = None;
    window.hold("R2", "Driver D2");
    window.press(Modifiers::NONE, Key::F5);
    window.0.run_steps(20);
    assert_eq!(window.holders(), AS_OPENED);
    window.button(false);
    window.wait_until(|window| window.holders()[3] == "D3");
    stop(&mut window);
    assert_eq!(window.holders()[1], "D2");
}

#[test]
fn a_ride_unassigned_during_a_solve_stays_so_through_later_edits() {
    let mut window = solving_until_stopped();
    window.drag("R4", "Unassigned: 0 rides");
    window.drag("R2", "Metro: 0 rides");
    stop(&mut window);
    assert_eq!([window.holders()[1], window.holders()[3]], ["Metro", "Unassigned"]);
}

#[test]
fn a_plan_that_was_handed_out_is_solved_steadily_and_only_changed_sheets_are_offered() {
    let (mut window, folder) = (Window::small(), tempfile::tempdir().unwrap());
    window.drag("R2", "Driver D2");
    window.press(Modifiers::COMMAND, Key::P);
    window.order(Command::Handout(crate::app::handout::Action::WriteTo(folder.path().join("sheets.pdf"))));
    window.wait_until(|window| window.desk().day().handed_out.len() == 2);
    window.click("Close");
    window.0.state_mut().desk.solve_time = Some(Duration::from_secs(10));
    window.click("Solve");
    window.wait_until(|window| window.shows("to save $10.00"));
    assert_eq!(window.holders(), ["D1", "D2", "D2", "D3"]);
    window.click("Take the full re-plan");
    assert_eq!(window.cost(), 70.0);
    window.press(Modifiers::COMMAND, Key::P);
    assert!(
        window.shows("A sheet that replaces an earlier one") && window.desk().booked_day().changed_sheets().len() == 3
    );
}
