use egui::accesskit::Role;

use super::*;
use crate::app::build::Action;

impl Window {
    /// Replaces the text of the field with this label.
    pub(super) fn fill(&mut self, label: &str, text: &str) {
        let role = if label == "Password" { Role::PasswordInput } else { Role::TextInput };
        self.0.get_all_by_role_and_label(role, label).last().unwrap().focus();
        self.settle();
        self.press(Modifiers::COMMAND, Key::A);
        self.0.event(Event::Text(text.into()));
        self.settle();
    }

    fn add_record(&mut self, tab: &str, noun: &str, fields: &[(&str, &str)]) {
        self.click(tab);
        self.click(&format!("Add a {noun}"));
        fields.iter().for_each(|(label, text)| self.fill(label, text));
    }

    fn click_the_map(&mut self) {
        self.move_to(self.point("Map") + egui::vec2(90.0, 30.0));
        self.button(true);
        self.button(false);
    }

    fn choose_from_the_menu(&mut self, action: Action) {
        let ctx = self.0.ctx.clone();
        self.0.state_mut().apply(&ctx, Command::Build(action));
        self.settle();
    }
}

fn bookings() -> Window {
    let mut window = Window::small();
    window.click("Bookings");
    window
}

#[test]
fn a_planner_builds_a_day_from_nothing_solves_it_and_adjusts_it() {
    let mut window = bookings();
    window.click("New day…");
    window.fill("Date", "2026-05-04");
    window.fill("Time zone", "America/Gotham");
    assert!(window.shows("is not a time zone"));
    window.fill("Time zone", "America/New_York");
    window.click("Create the day");
    assert!(window.shows("No rides yet"));

    window.add_record("Places", "place", &[("Name", "Garage")]);
    window.click_the_map();
    window.click("Apply");
    window.add_record("Cars", "car", &[]);
    window.click("Apply");
    for wage in ["10", "20"] {
        window.add_record("Drivers", "driver", &[("Wage an hour", wage)]);
        window.press(Modifiers::NONE, Key::Enter);
    }
    window.add_record("Rides", "ride", &[("Flight", "XY 12"), ("Pickup time", "2.30pm"), ("From", "P1")]);
    window.click("On the map: To");
    window.click_the_map();
    window.fill("Name of the place", "Hotel");
    window.click("Use this place");
    window.click("Apply");
    let day = window.desk().day();
    assert_eq!(day.rides[0].stops[0].earliest.unwrap().to_string(), "2026-05-04T14:30:00");
    assert_eq!([&day.rides[0].stops[1].place, &day.places[1].name], ["P2", "Hotel"]);

    window.click("Plan");
    window.click("Solve");
    window.wait_until(|window| window.holders() == ["D1"]);
    window.press(Modifiers::SHIFT, Key::F5);
    window.wait_until(|window| !window.desk().is_solving());
    let cheapest = window.cost();
    window.drag("R1", "Driver D2");
    assert_eq!(window.holders(), ["D2"]);
    assert!((window.cost() - cheapest - 40.0).abs() < 0.02, "the four hours that are paid at least, at 10 more");
    assert_eq!(window.desk().document.to_day().validate(), []);
}

#[test]
fn an_error_stands_by_its_field_and_keeps_the_edit_out_of_the_day() {
    let mut window = bookings();
    window.click("Drivers");
    window.click("Driver D1");
    for (text, error) in [("ten", "Type a number"), ("-4", "-4 is negative")] {
        window.fill("Wage an hour", text);
        let below = window.0.get_by_label_contains(error).rect().top() - window.point("Wage an hour").y;
        assert!((0.0..30.0).contains(&below));
        window.click("Apply");
        window.click("Driver D2");
        assert!(window.is_saved() && window.shows(error));
    }
    window.fill("Wage an hour", "15");
    window.fill("Latest end", "3am");
    assert!(window.shows("03:00 is before the earliest start (06:00)"));
    window.fill("Latest end", "3am +1");
    window.click("Driver D2");
    assert_eq!(window.cost(), 150.0, "moving on applies it");
}

#[test]
fn renaming_duplicating_and_deleting_keep_the_plan_and_are_undone() {
    let mut window = bookings();
    let opened = window.desk().document.to_day();
    window.click("Ride R1");
    window.fill("Id", "First");
    window.click("Duplicate R1");
    assert_eq!(window.holders()[..3], AS_OPENED[..3]);
    assert_eq!(window.desk().day().rides[4].id, "R5");
    window.click("Ride R2");
    window.click("Delete R2");
    assert_eq!(window.holders()[..2], ["D1", "D2"]);
    window.click("Places");
    window.click("Place B");
    window.click("Delete B");
    assert!(window.shows("B was not deleted: it is used by car C1"));
    for step in ["Delete R2", "Add ride R5", "Rename R1 to First"] {
        window.click(&format!("Undo “{step}”"));
    }
    assert_eq!(window.desk().document.to_day(), opened);
}

#[test]
fn a_table_is_sorted_and_searched_and_only_its_visible_rows_are_drawn() {
    let mut window = bookings();
    window.click("Sort by Pickup");
    assert!(window.point("Ride R3").y < window.point("Ride R2").y);
    window.click("Sort by Pickup");
    assert!(window.point("Ride R4").y < window.point("Ride R2").y);
    window.fill("Search the table", "d2");
    assert!(window.shows("Ride R3") && !window.shows("Ride R1"));

    let mut window = Window::on(crate::day::sample());
    window.click("Bookings");
    assert!((10..30).contains(&window.0.query_all_by_label_contains("Ride ").count()));
}

#[test]
fn a_sick_driver_or_a_car_off_the_road_changes_only_their_own_shift() {
    let mut window = Window::small();
    let first_shift = |window: &Window| window.desk().document.plan().shifts[0].clone();
    let untouched = first_shift(&window);
    window.click("Ride R3");
    window.press(Modifiers::NONE, Key::L);
    window.choose_from_the_menu(Action::ToggleOffRoad);
    assert!(window.desk().day().cars[1].off_road);
    assert_eq!(window.holders(), AS_OPENED);
    window.choose_from_the_menu(Action::ToggleSick);
    assert_eq!(window.holders(), ["D1", "D1", "D3", "Unassigned"]);
    assert_eq!(first_shift(&window), untouched);
    window.click("Undo “Mark D2 off sick”");
    assert_eq!(window.holders(), AS_OPENED);
}

#[test]
fn tomorrow_has_the_fleet_and_no_rides() {
    let mut window = bookings();
    window.click("Start tomorrow…");
    assert!(window.shows("Start Wednesday 11 March?"));
    window.press(Modifiers::NONE, Key::Escape);
    assert_eq!(window.holders(), AS_OPENED);
    window.click("Start tomorrow…");
    window.click("Create the day");
    assert!(window.shows("Wed 11 Mar 2026") && window.shows("No rides yet"));
    assert_eq!(window.desk().day().drivers.len(), 3);
}

#[test]
fn traffic_and_costs_are_edited_and_leaving_the_mode_applies_them() {
    let mut window = bookings();
    window.click("Traffic");
    window.click("Add a band");
    window.fill("From", "4.10pm");
    assert!(window.shows("is not on a quarter hour"));
    window.fill("From", "4.15pm");
    window.click("Costs");
    window.fill("Uneven workload cost", "1");
    window.click("Plan");
    assert_eq!(window.desk().day().travel.traffic[0].from, "16:15");
    assert_eq!(window.cost(), 145.0, "shifts of 2 h and 1 h add 4 + 1");
}
