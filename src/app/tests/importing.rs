use std::path::{Path, PathBuf};
use std::sync::Arc;

use tempfile::TempDir;

use super::*;
use crate::app::desk::Mode;
use crate::app::import::Action;

const HEADINGS: &str = "Id,Pickup time,Pickup lat,Pickup lon,Dropoff lat,Dropoff lon,Zz";
const WAY: &str = "40.75,-73.98,40.76,-73.97";

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

/// A file of rides, each an id and a time, with 3 in a column whose heading says nothing.
fn rides(folder: &TempDir, rides: &[(&str, &str)]) -> PathBuf {
    let rows: String = rides.iter().map(|(id, time)| format!("{id},{time},{WAY},3\n")).collect();
    file(folder, "rides.csv", &format!("{HEADINGS}\n{rows}"))
}

fn file(folder: &TempDir, name: &str, text: &str) -> PathBuf {
    let path = folder.path().join(name);
    std::fs::write(&path, text).unwrap();
    path
}

impl Window {
    pub(super) fn drop_files(&mut self, paths: &[&Path]) {
        for path in paths {
            self.0.input_mut().dropped_files.push(Arc::new(Dropped(path.to_path_buf())));
        }
        self.await_import();
    }

    fn await_import(&mut self) {
        self.settle();
        self.wait_until(|window| !window.desk().import.is_busy());
    }

    pub(super) fn choose(&mut self, labels: &[&str]) {
        for label in labels {
            self.await_import();
            self.click(label);
            self.await_import();
        }
    }

    fn import_without_fleet(&mut self) {
        self.choose(&["Add a starting fleet and solve"]);
        if self.shows("Next: your rules") {
            self.choose(&["Next: your rules"]);
        }
        self.choose(&["Import"]);
    }

    fn ride_ids(&self) -> Vec<&str> {
        self.desk().day().rides.iter().map(|ride| ride.id.as_str()).collect()
    }
}

#[test]
fn a_newcomer_drops_rides_and_gets_a_plan() {
    let (mut window, folder) = (Window::small(), TempDir::new().unwrap());
    window.drop_files(&[&rides(&folder, &[("007", "2026-05-04 09:00"), ("008", "2026-05-04 14:30")])]);
    assert!(window.shows("008 · 4 May 2026, 14:30"));
    assert_eq!(window.holders(), AS_OPENED, "nothing changes before it is taken");
    window.fill("Time zone", "America/Gotham");
    window.await_import();
    assert!(window.shows("is not a time zone") && !Action::Take.is_enabled(window.desk()));
    for (zone, is_far) in [("Asia/Kolkata", true), ("America/New_York", false)] {
        window.fill("Time zone", zone);
        window.await_import();
        assert_eq!(window.shows("far from this time zone"), is_far);
    }
    window.choose(&["Next: your rules"]);
    window.fill("Least paid hours", "3");
    window.choose(&["Import and solve"]);
    window.wait_until(|window| window.desk().board().served == 2);
    let (day, remembered) = (window.desk().day(), window.desk().settings.usual.as_ref().unwrap());
    assert_eq!(
        (day.drivers[0].min_shift_min, day.drivers[0].breaks.len(), day.rides[0].stops[0].dwell_min),
        (180.0, 1, 3.0)
    );
    assert_eq!(remembered.min_shift_min, 180.0);
    assert_eq!(window.desk().day().timezone, "America/New_York");
    assert!(window.desk().has_unsaved_work());
}

#[test]
fn a_question_holds_the_import_and_corrections_are_remembered() {
    let (mut window, folder) = (Window::small(), TempDir::new().unwrap());
    // Wide enough for the last column.
    window.0.set_size(egui::vec2(1700.0, 768.0));
    window.drop_files(&[&rides(&folder, &[("A", "03/04/2026 09:00")])]);
    assert!(window.shows("1 question to answer first") && !Action::Take.is_enabled(window.desk()));
    window.choose(&["Day, month, year: 3 April 2026", "Zz: Not used", "Passengers"]);
    window.import_without_fleet();
    let ride = &window.desk().day().rides[0];
    assert_eq!((ride.pickup_time().unwrap().local.to_string().as_str(), ride.load()), ("2026-04-03T09:00:00", 3));

    window.drop_files(&[&rides(&folder, &[("B", "05/06/2026 10:00")])]);
    assert!(window.shows("Zz: Passengers") && window.shows("B · 5 Jun 2026, 10:00"));
    window.press(Modifiers::NONE, Key::Escape);
    assert!(!window.desk().import.is_open());
    assert_eq!(window.ride_ids(), ["A"]);
}

#[test]
fn a_newer_export_shows_its_changes_and_is_one_step_of_undo() {
    let (mut window, folder) = (Window::small(), TempDir::new().unwrap());
    window.drop_files(&[&rides(&folder, &[("A", "2026-05-04 09:00"), ("B", "2026-05-04 10:00")])]);
    window.import_without_fleet();
    window.drop_files(&[&rides(&folder, &[("B", "2026-05-04 10:30"), ("C", "2026-05-04 11:00")])]);
    assert!(["Gone · Ride A", "Changed · Ride B", "Added · Ride C"].iter().all(|line| window.shows(line)));
    window.import_without_fleet();
    assert_eq!(window.ride_ids(), ["B", "C"]);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.ride_ids(), ["A", "B"]);
}

#[test]
fn backing_out_of_the_question_about_unsaved_work_loses_neither_day_nor_import() {
    let (mut window, folder) = (Window::small(), TempDir::new().unwrap());
    window.drag("R3", "Unassigned: 1 ride");
    window.drop_files(&[&rides(&folder, &[("A", "2026-05-04 09:00")])]);
    window.import_without_fleet();
    window.choose(&["Cancel"]);
    assert!(window.desk().import.is_open() && window.ride_ids().len() == 4);
    window.choose(&["Import", "Discard changes"]);
    assert_eq!(window.ride_ids(), ["A"]);
}

#[test]
fn rows_that_need_attention_are_counted_fixed_and_dismissed() {
    let (mut window, folder) = (Window::small(), TempDir::new().unwrap());
    window.drop_files(&[&rides(&folder, &[("A", "2026-05-04 09:00"), ("B", "Will call"), ("C", "")])]);
    assert!(window.shows("2 rows kept for your attention"));
    window.import_without_fleet();
    window.choose(&["Plan", "2 rows need attention", "Fix row 3"]);
    assert_eq!(window.desk().mode, Mode::Bookings);
    assert!(window.shows("Will call"));
    window.choose(&["Apply"]);
    assert!(window.shows("Give it a pickup time"));
    window.fill("Pickup time", "2pm");
    window.choose(&["Apply"]);
    assert_eq!(window.ride_ids(), ["A", "B"]);
    assert!(window.shows("1 row needs attention"));
    window.choose(&["Dismiss row 4"]);
    assert!(window.desk().day().attention.is_empty());
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.desk().day().attention[0].id, "C");
}

#[test]
fn several_files_make_one_day_and_one_that_cannot_be_read_is_named() {
    let (mut window, folder) = (Window::small(), TempDir::new().unwrap());
    let places = file(&folder, "places.csv", "Name,Latitude,Longitude\nDepot,40.7,-73.9\nPier,40.8,-73.95\n");
    let rides = file(&folder, "rides.csv", "Id,Pickup time,Pick-up,Drop-off\nA,2026-05-04 09:00,depot,Pier\n");
    window.drop_files(&[&places, &folder.path().join("missing.csv"), &rides]);
    assert!(window.shows("missing.csv") && window.shows("Places: places.csv") && window.shows("Depot · Pier"));
    window.import_without_fleet();

    let next = file(&folder, "next.csv", "Id,Pickup time,Pick-up,Drop-off\nB,2026-05-09 09:00,Pier,Depot\n");
    window.drop_files(&[&next]);
    assert!(window.shows("Import into: A new day") && window.shows("Pier · Depot"), "the address book has them");
}

#[test]
fn an_unknown_place_can_be_pinned_from_its_row() {
    let (mut window, folder) = (Window::small(), TempDir::new().unwrap());
    window.drop_files(&[&file(
        &folder,
        "late.csv",
        "Id,Pickup time,Pick-up,Drop-off\nR9,2026-03-10 15:00,B,Pier 99\n",
    )]);
    window.choose(&["Import into: A new day", "The open day", "Keep what is gone from the file", "Import"]);
    assert_eq!(window.holders(), AS_OPENED);
    window.choose(&["1 row needs attention", "Pin row 2"]);
    assert!(window.shows("Use this place"));
}

#[test]
fn a_dropped_day_is_opened() {
    let (mut window, folder) = (Window::on(crate::day::sample()), TempDir::new().unwrap());
    window.drop_files(&[&file(&folder, "small.json", &serde_json::to_string(&small_day()).unwrap())]);
    window.wait_until(|window| window.desk().document.title() == "small.json");
    assert_eq!(window.holders(), AS_OPENED);
}

#[test]
fn templates_are_saved_and_overwrite_nothing_unasked() {
    let (mut window, folder) = (Window::small(), TempDir::new().unwrap());
    let mut save = |name: &str| {
        let ctx = window.0.ctx.clone();
        window.0.state_mut().apply(&ctx, Command::Import(Action::SaveTemplates(folder.path().join(name))));
        window.await_import();
        window.shows("exists already")
    };
    assert!(!save("blank.xlsx") && !save("blank.csv"));
    assert!(folder.path().join("blank.xlsx").exists() && folder.path().join("blank-cars.csv").exists());
    let filled = file(&folder, "blank-rides.csv", "filled in");
    assert!(save("blank.csv"));
    assert_eq!(std::fs::read_to_string(filled).unwrap(), "filled in");
}

#[test]
fn a_status_is_asked_once_and_what_is_left_out_is_shown() {
    let (mut window, folder) = (Window::small(), TempDir::new().unwrap());
    let rows = [("A", "Booked"), ("B", "Held"), ("C", "Cancelled")];
    let rows = rows.map(|(id, status)| format!("{id},2026-05-04 09:10,{WAY},3,{status}\n")).concat();
    let path = file(&folder, "rides.csv", &format!("{HEADINGS},Status\n{rows}"));
    window.drop_files(&[&path]);
    assert!(window.shows("\"Held\" (1 row) is not a known status"));
    window.choose(&["List them, and do not plan them", "Left out (2)"]);
    assert!(window.shows("Row 4 · C is cancelled") && window.shows("2 rows left out"));
    window.choose(&["Columns (8)"]);
    assert!(window.shows("Zz · Left out: its heading is not known · 3"));
    window.choose(&["By hour (1)"]);
    assert!(window.shows("Mon 4 May 2026 (1 ride) · 09:00 · 1"));
    window.import_without_fleet();
    assert_eq!(window.ride_ids(), ["A"]);

    std::fs::write(&path, std::fs::read_to_string(&path).unwrap().replace("Booked", "No show")).unwrap();
    window.drop_files(&[&path]);
    assert!(window.shows("Out of the plan · Ride A · It is a no-show"));
}

#[test]
fn the_zone_and_the_currency_follow_the_places_and_pasted_rows_join_the_open_day() {
    let (mut window, folder) = (Window::small(), TempDir::new().unwrap());
    window.drop_files(&[&file(
        &folder,
        "rides.csv",
        &format!("{HEADINGS}\nA,2026-05-04 09:00,51.5,-0.12,51.47,-0.45,3"),
    )]);
    window.import_without_fleet();
    assert_eq!([&window.desk().day().timezone, &window.desk().day().currency], ["Europe/London", "GBP"]);
    let rows = format!("{HEADINGS}\nB,2026-05-04 11:00,51.5,-0.12,51.47,-0.45,3").replace(',', "\t");
    window.0.event(Event::Paste(rows));
    window.await_import();
    window.import_without_fleet();
    assert_eq!(window.ride_ids(), ["A", "B"]);
}
