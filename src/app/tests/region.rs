//! The window with a map of its own: the tests' invented town.

use tempfile::TempDir;

use super::*;
use crate::app::places::{Action, Tab};
use crate::live::Live;
use crate::region::invented::{self, at};

fn town_file(folder: &TempDir) -> std::path::PathBuf {
    let file = folder.path().join("town.osm.pbf");
    std::fs::write(&file, invented::file(&invented::town().blocks())).unwrap();
    file
}

/// The small day, with its one place on Mill Street and tables that say so.
fn day_in_town() -> Day {
    let (mut day, [lat, lon]) = (small_day(), at(100.0, 0.0));
    (day.places[0].lat, day.places[0].lon) = (Some(lat), Some(lon));
    day.travel.matrix = serde_json::from_value(json!({"metres": [[0]], "seconds": [[0]]})).unwrap();
    day
}

impl Window {
    fn take_town(&mut self, folder: &TempDir) {
        self.drop_files(&[&town_file(folder)]);
        self.wait_until(|window| window.shows("town.osm.pbf is in use, with 4 km of roads"));
        self.click("Close");
    }
}

#[test]
fn a_grid_of_degrees_says_how_to_get_a_map_and_a_bad_file_is_refused() {
    let (mut window, folder) = (Window::on(day_in_town()), TempDir::new().unwrap());
    window.click("Get a street map…");
    assert!(window.shows("download.geofabrik.de"));
    std::fs::write(folder.path().join("town.osm"), "<osm/>").unwrap();
    window.order(Command::Places(Action::UseRegion(folder.path().join("town.osm"))));
    window.wait_until(|window| window.shows("town.osm is not an OpenStreetMap extract"));
    window.take_town(&folder);
    assert!(!window.shows("Get a street map…") && window.shows("OpenStreetMap contributors"));
    assert_eq!(window.desk().settings.region, Some(town_file(&folder)));
    window.order(Command::Places(Action::Show(Tab::Region)));
    window.click("Stop using it");
    assert!(window.desk().settings.region.is_none() && window.shows("Get a street map…"));
}

#[test]
fn a_sheet_of_addresses_becomes_a_day_on_the_roads_and_a_doubt_is_asked() {
    let (mut window, folder) = (Window::small(), TempDir::new().unwrap());
    window.take_town(&folder);
    let sheet =
        "Ref,Date,Time,From,To\nA,2026-05-04,09:00,1 Mill St,12 Mill St\nB,2026-05-04,10:00,Hotel Heron,6 Nroth Road\n";
    std::fs::write(folder.path().join("rides.csv"), sheet).unwrap();
    window.drop_files(&[&folder.path().join("rides.csv")]);
    window.choose(&["Next: your rules"]);
    window.choose(&["Import and solve"]);
    window.wait_until(|window| window.shows("1. 6 North Road, 4711, Gridley"));
    window.click("Use this place");
    let day = window.desk().day();
    assert_eq!((day.rides.len(), crate::travel::estimated_places(day)), (2, vec![]));
    assert_eq!(day.travel.matrix.seconds.as_ref().unwrap()[0][1], Some(20.0));
}

#[test]
fn a_place_field_suggests_from_the_map_and_the_place_comes_with_its_road_times() {
    let (mut window, folder) = (Window::on(day_in_town()), TempDir::new().unwrap());
    window.take_town(&folder);
    window.click("Ride R4");
    window.click("Edit booking");
    window.fill("From", "heron");
    window.press(Modifiers::NONE, Key::Enter);
    window.click("Apply");
    assert_eq!(window.desk().day().rides[3].stops[0].place, "Hotel Heron, 40 Mill Street, 4711, Gridley");
    assert_eq!(window.desk().day().travel.matrix.seconds.as_ref().unwrap()[1][0], Some(60.0));
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.desk().day().places.len(), 1);
}

#[test]
fn a_live_booking_takes_addresses_with_their_road_times() {
    let live = Live::begin(day_in_town(), "2026-03-10T08:40:00".parse().unwrap(), "");
    let (mut window, folder) = (Window::on(Day::clone(live.day())), TempDir::new().unwrap());
    window.take_town(&folder);
    window.press(Modifiers::NONE, Key::N);
    window.fill("From", "12 mill st");
    window.fill("To", "heron");
    window.click("Hotel Heron, 40 Mill Street, 4711, Gridley");
    window.fill("Pickup", "14:00");
    window.click("Book");
    let seconds = window.live_day().travel.matrix.seconds.clone().unwrap();
    assert_eq!(seconds, [[0.0, 20.0, 60.0], [20.0, 0.0, 40.0], [60.0, 40.0, 0.0]].map(|row| row.map(Some)));
}
