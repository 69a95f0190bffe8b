use super::*;

impl Window {
    fn key(&mut self, key: Key) {
        self.press(Modifiers::NONE, key);
    }

    /// Types into whatever has the keys, and presses Enter.
    pub(super) fn answer(&mut self, text: &str) {
        self.0.event(Event::Text(text.into()));
        self.settle();
        self.key(Key::Enter);
    }

    fn add_to_selection(&mut self, label: &str) {
        self.0.event(Event::ModifiersChanged(Modifiers::COMMAND));
        self.click(label);
        self.0.event(Event::ModifiersChanged(Modifiers::NONE));
    }

    fn slide(&mut self, from: Pos2, to: Pos2) {
        self.move_to(from);
        self.button(true);
        self.move_to(from.lerp(to, 0.5));
        self.move_to(to);
        self.button(false);
    }

    fn hour_width(&self) -> f32 {
        self.0.get_by_label("Ride R2").rect().left() - self.0.get_by_label("Ride R1").rect().left()
    }

    fn hours_of(&self, driver: usize) -> String {
        let work = self.desk().board().lanes[driver].work.as_ref().unwrap();
        self.desk().format().times(work.start, work.end)
    }

    fn solve_by(&mut self, key: Key) {
        self.0.state_mut().desk.solve_time = Some(Duration::from_millis(500));
        self.key(key);
        self.wait_until(|window| !window.desk().is_solving());
    }

    fn use_file(&mut self, command: Command) {
        let ctx = self.0.ctx.clone();
        self.0.state_mut().apply(&ctx, command);
        self.wait_until(|window| !window.0.state().files.is_busy());
    }
}

#[test]
fn an_override_needs_a_reason_and_survives_a_solve_a_save_and_a_reopen() {
    let mut window = Window::small();
    window.drag("R4", "Driver D2");
    assert!(window.shows("Force R4 on D2?") && window.shows("badge"));
    window.key(Key::Enter);
    assert_eq!(window.holders(), AS_OPENED);
    window.answer("The badge is in the post");
    assert_eq!((window.holders()[3], window.cost()), ("D2", 100.0));

    // D3 would take R4 for less, and break no rule.
    window.solve_by(Key::F5);
    assert_eq!(window.holders()[3], "D2");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("day.ron");
    window.use_file(Command::SaveTo(path.clone()));
    let saved = window.holders().join(" ");
    drop(window);
    let mut reopened = Window::small();
    reopened.use_file(Command::OpenPath(path));
    assert!(reopened.desk().dialog.is_none(), "nothing was repaired");
    assert_eq!(reopened.holders().join(" "), saved);
    assert_eq!(reopened.desk().day().overrides[0].cost_change, -40.0);
    reopened.click("Ride R4, forced");
    assert!(reopened.shows("The badge is in the post"));

    reopened.key(Key::L);
    assert!(reopened.desk().day().overrides.is_empty());
    assert_eq!(reopened.holders()[3], "D3");
}

#[test]
fn a_clash_can_be_forced_instead_of_making_room_and_undone() {
    let mut window = Window::small();
    let opened = window.desk().document.to_day();
    window.drag("R3", "Driver D1");
    window.click("Force instead…");
    assert!(window.shows("late"));
    window.answer("The passengers agreed");
    assert_eq!(window.holders(), ["D1", "D1", "D1", "Unassigned"]);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.desk().document.to_day(), opened);
}

#[test]
fn several_rides_move_together_or_not_at_all() {
    let mut window = Window::small();
    window.click("Ride R1");
    window.add_to_selection("Ride R2");
    window.hold("R1", "Driver D2");
    assert!(window.shows("To D3: +$40.00"));
    window.button(false);
    assert!(window.shows("2 rides were not moved to D2: R1"));
    assert_eq!(window.holders(), AS_OPENED);
    window.drag("R1", "Driver D3");
    assert_eq!((window.holders(), window.cost()), (vec!["D3", "D3", "D2", "Unassigned"], 180.0));
    window.key(Key::L);
    assert_eq!(window.desk().day().rides.iter().filter(|ride| ride.locked_to.is_some()).count(), 2);
}

#[test]
fn rides_are_selected_and_moved_by_keys_alone() {
    let mut window = Window::small();
    for key in [Key::ArrowDown, Key::ArrowRight, Key::ArrowRight, Key::Enter] {
        window.key(key);
    }
    assert!(window.shows("Move R2 to") && window.shows("D2: +$10.00"));
    window.key(Key::ArrowDown);
    window.key(Key::Enter);
    assert_eq!(window.holders()[1], "D3");
    window.key(Key::U);
    window.key(Key::Enter);
    window.answer("d3");
    window.press(Modifiers::SHIFT, Key::ArrowLeft);
    assert_eq!(window.holders(), ["D1", "D3", "D2", "D3"]);
    window.key(Key::Delete);
    assert_eq!(window.holders(), ["D1", "Unassigned", "D2", "Unassigned"]);
}

#[test]
fn two_shifts_are_swapped_at_the_cost_shown() {
    let mut window = Window::small();
    window.click("Driver D1");
    window.key(Key::S);
    window.click("D2: +$10.00");
    assert_eq!((window.holders(), window.cost()), (vec!["D2", "D2", "D1", "Unassigned"], 150.0));
    window.add_to_selection("Driver D2");
    window.click("Swap shifts");
    assert_eq!(window.holders(), AS_OPENED);
}

#[test]
fn dragging_a_shifts_end_pins_it_until_it_is_unpinned() {
    let mut window = Window::small();
    let (grip, hour) = (window.point("Start of D1’s shift"), egui::vec2(window.hour_width(), 0.0));
    window.slide(grip, grip - hour);
    assert_eq!((window.hours_of(0).as_str(), window.cost()), ("08:00–11:00", 150.0));

    let grip = window.point("End of D1’s shift");
    window.slide(grip, grip - hour);
    assert!(window.shows("R2 goes to D2"));
    assert_eq!(window.holders(), AS_OPENED);
    window.click("Go ahead");
    assert_eq!((window.hours_of(0).as_str(), window.holders()[1]), ("08:00–10:00", "D2"));
    window.click("Unpin");
    assert_eq!(window.desk().day().drivers, small_day().drivers);
}

#[test]
fn a_typed_pin_keeps_to_the_drivers_limits_and_to_locks() {
    let mut window = Window::small();
    window.click("Ride R1");
    window.key(Key::L);
    window.key(Key::P);
    window.answer("5 am");
    assert!(window.shows("The nearest time allowed is 06:00"));
    window.key(Key::Escape);
    window.key(Key::P);
    window.answer("9:30");
    assert!(window.shows("R1 is locked"));
    window.key(Key::P);
    window.answer("730");
    assert_eq!(window.hours_of(0), "07:30–11:00");
}

#[test]
fn a_shift_takes_another_car_and_the_chart_shows_the_handover() {
    let mut window = Window::small();
    window.drag("R4", "Driver D3");
    window.key(Key::C);
    window.answer("C2");
    assert_eq!(window.desk().board().lanes[2].work.as_ref().unwrap().cars, [1]);
    window.click("By car");
    assert!(window.shows("D3 in C2") && window.shows("Handover from D2 to D3: back at 10:00, 2 h to spare"));
}

#[test]
fn a_re_solve_touches_only_the_selected_drivers() {
    let mut window = Window::small();
    window.drag("R2", "Driver D2");
    window.click("Driver D3");
    window.solve_by(Key::R);
    assert_eq!(window.holders(), ["D1", "D2", "D2", "D3"]);
}

#[test]
fn a_re_solve_touches_only_the_selected_hours() {
    let mut window = Window::small();
    let (ruler, hour) = (window.point("Ruler").y, window.hour_width());
    let ten = window.0.get_by_label("Ride R2").rect().left();
    window.drag("R2", "Driver D3");
    window.key(Key::Escape);
    window.slide(pos2(ten - hour / 2.0, ruler), pos2(ten + hour, ruler));
    assert!(window.shows("09:30–11:00"));
    window.solve_by(Key::R);
    assert_eq!(window.holders(), AS_OPENED);
}

#[test]
fn the_palette_runs_commands_and_finds_rides() {
    let mut window = Window::small();
    for query in ["12-hour", "miles", "r3"] {
        window.press(Modifiers::COMMAND, Key::K);
        window.answer(query);
    }
    assert_eq!(window.desk().selected_rides().map(|ride| ride.ix()).collect::<Vec<_>>(), [2]);
    assert!(window.shows("9:00am–10:00am"));
    assert_eq!(window.desk().format().distance(16.1), "10.0 mi");
}

#[test]
fn a_sick_driver_and_a_car_off_the_road_are_shown_as_such() {
    let mut day = small_day();
    (day.drivers[2].off_sick, day.cars[2].off_road) = (true, true);
    let mut window = Window::on(day);
    window.drag("R2", "Driver D3, off sick");
    assert!(window.desk().dialog.is_none() && window.shows("not moved to D3: off sick"));
    window.key(Key::V);
    assert!(window.shows("Car C3, off the road"));
}

#[test]
fn the_selection_and_a_running_solve_follow_a_day_that_loses_a_ride() {
    let mut window = Window::small();
    window.click("Ride R1");
    window.add_to_selection("Ride R3");
    window.0.state_mut().desk.solve_time = None;
    window.key(Key::R);
    window.0.state_mut().desk.edit("Delete R1", "", |day| _ = day.rides.remove(0));
    window.settle();
    window.press(Modifiers::SHIFT, Key::F5);
    window.wait_until(|window| !window.desk().is_solving());
    assert_eq!(window.desk().selected_rides().map(|ride| window.desk().ride_id(ride)).collect::<Vec<_>>(), ["R3"]);
    assert_eq!((window.holders()[0], window.holders()[2]), ("D1", "Unassigned"), "only R3 was free to move");
}

#[test]
fn a_pin_never_makes_a_day_that_could_not_be_opened_again() {
    let mut day = small_day();
    day.drivers[1].max_shift_min = Some(120.0);
    let mut window = Window::on(day);
    window.drag("R4", "Driver D2");
    window.answer("Asked for a long shift");
    window.key(Key::P);
    window.answer("9");
    window.key(Key::P);
    window.key(Key::Tab);
    window.answer("1 pm");
    assert!(window.shows("above max_shift_min"));
    assert_eq!(window.hours_of(1), "09:00–13:00");
    assert!(window.desk().document.to_day().validate().is_empty());
}
