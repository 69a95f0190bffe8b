//! A planner's and a supervisor's evening: many rows at once, forms beside the chart, the first start, and remedies for all.

use super::*;
use crate::app::desk::{Focus, Mode};
use crate::problem::{DriverIx, RideIx};

impl Window {
    fn wages(&self) -> Vec<f64> {
        self.desk().day().drivers.iter().map(|driver| driver.wage_per_h).collect()
    }
}

#[test]
fn many_rows_are_edited_together_as_one_step_even_to_what_the_first_has() {
    let mut window = Window::small();
    window.click("Bookings");
    window.click("Drivers");
    window.press(Modifiers::COMMAND, Key::A);
    assert!(window.shows("3 drivers"));
    window.fill("Wage an hour", "10");
    window.click("Apply");
    assert_eq!((window.wages(), window.undo_label()), (vec![10.0; 3], Some("Edit 3 drivers")));
    assert_eq!(window.desk().day().drivers[2].skills, ["badge"]);

    window.click("Rides");
    window.press(Modifiers::COMMAND, Key::A);
    window.fill("May be late by, min", "20");
    window.click("Apply");
    let latest =
        window.desk().day().rides.iter().map(|ride| ride.stops[0].latest.unwrap().local.strftime("%R").to_string());
    assert_eq!(Vec::from_iter(latest), ["09:20", "10:20", "09:20", "12:20"]);
}

#[test]
fn the_firms_rules_reach_every_record_that_has_no_value_of_its_own() {
    let mut window = Window::small();
    window.click("Bookings");
    window.click("Firm’s rules");
    window.fill("Wage an hour", "12");
    window.fill("A break of, min", "45");
    window.click("Apply");
    assert_eq!(window.wages(), [12.0, 20.0, 30.0]);
    assert!(window.desk().day().drivers.iter().all(|driver| driver.breaks[0].before_min == Some(360.0)));
    assert_eq!(window.desk().settings.usual, window.desk().day().usual);
}

#[test]
fn a_booking_is_edited_and_a_driver_marked_sick_on_the_chart_and_the_selection_follows() {
    let mut window = Window::small();
    window.click("Ride R2");
    window.click("Edit booking");
    window.fill("Flight", "LH 400");
    window.fill("Needs", "japanese");
    assert!(window.desk().mode == Mode::Plan && window.shows("No driver or car has “japanese”"));
    window.fill("Needs", " ");
    window.0.get_by_label("Choose: Favourite").scroll_to_me();
    window.0.run_steps(20);
    window.click("Choose: Favourite");
    window.click("D2");
    window.click("Apply");
    assert_eq!(Vec::from_iter(window.desk().day().rides[1].prefers.keys()), ["D2"]);
    window.click("Driver D2");
    window.click("Mark D2 off sick");
    assert!(window.desk().day().drivers[1].off_sick);

    window.fill("Search", "lh400");
    window.press(Modifiers::NONE, Key::Enter);
    assert_eq!(window.desk().selection, Some(Focus::Ride(RideIx::new(1))));
    window.click("Bookings");
    assert!(window.shows("Delete R2"));
    window.click("Drivers");
    window.click("Driver D3");
    window.click("Plan");
    assert_eq!(window.desk().selection, Some(Focus::Driver(DriverIx::new(2))));
}

#[test]
fn the_first_start_welcomes_and_a_later_one_reopens_the_last_day_as_it_was_left() {
    let (home, folder) = (Home::scratch(), tempfile::tempdir().unwrap());
    let start = || Window::with(|ctx| App::start(&Opener::at(ctx, home.clone()), None, true).unwrap());
    let mut window = start();
    assert!(window.shows("Plan from your own sheet") && window.shows("Sample day"));
    window.click("Close");
    window.order(Command::SaveTo(folder.path().join("mine.ron")));
    window.press(Modifiers::NONE, Key::M);
    window.click("Review");
    window.wait_until(|window| !window.0.state().is_writing());
    drop(window);
    let window = start();
    assert!(!window.shows("Welcome") && !window.shows("Sample day"));
    assert_eq!((window.desk().document.title(), window.desk().mode), ("mine.ron".into(), Mode::Review));
    assert_eq!(window.desk().settings.window.is_map_folded, Some(true));
}

#[test]
fn a_small_window_folds_the_map_away_and_one_shared_ride_leaves_the_rows_low() {
    let mut day = crate::day::sample();
    day.rides[0].shared = true;
    let mut window = Window::on(day);
    let rows = |window: &Window| window.0.query_all_by_label_contains("Driver D").count();
    let with_map = rows(&window);
    window.0.set_size(egui::vec2(1280.0, 720.0));
    window.settle();
    assert!(with_map > 12 && rows(&window) > with_map + 5, "{with_map}, {}", rows(&window));
    window.press(Modifiers::NONE, Key::T);
    assert!(!window.shows("Unassigned: "));
}

#[test]
fn the_supervisor_serves_every_bumped_ride_with_one_click() {
    let mut day = small_day();
    day.drivers.pop();
    (day.contractors[0].skills, day.contractors[0].max_rides, day.contractors[0].cost_per_ride) =
        (vec!["badge".into()], Some(0), 15.0);
    let mut window = Window::on(day);
    window.click("Review");
    window.click("Unserved");
    window.wait_until(|window| {
        window.shows("Let Metro take 1 more ride") && window.shows("“badge”, or more rides from Metro, 1, R4 12:00")
    });
    window.click("Apply these remedies");
    assert_eq!((window.holders()[3], window.cost()), ("Metro", 55.0));
}

#[test]
fn a_time_that_the_clocks_skip_is_refused_in_a_form() {
    let day = Day { name: "2027-03-28".into(), timezone: "Europe/London".into(), ..Day::default() };
    let read = |text| crate::day::edit::Calendar::of(&day).read(text).map(|time| time.to_string());
    assert_eq!(read("1:30"), Err("there is no 01:30 on 28 March: the clocks go forward past it".into()));
    assert_eq!(read("2:00").unwrap(), "2027-03-28T02:00:00");
}
