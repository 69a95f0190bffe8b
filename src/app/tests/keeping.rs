use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::*;
use crate::store::Keeper;

/// As the program starts.
fn start(home: &Home, path: Option<&Path>) -> Window {
    Window::with(|ctx| App::start(&Opener::at(ctx, home.clone()), path.map(Path::to_owned), true).unwrap())
}

fn saved_day() -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("day.ron");
    small_day().write(&path).unwrap();
    (folder, path)
}

fn wait_for_files(window: &mut Window) {
    window.wait_until(|window| !window.0.state().is_writing());
}

#[test]
fn work_lost_in_a_crash_is_recovered_and_saved_to_its_file() {
    let (home, (_folder, path)) = (Home::scratch(), saved_day());
    let mut crashed = start(&home, Some(&path));
    crashed.drag("R2", "Driver D2");
    drop(crashed);

    let mut window = start(&home, None);
    assert!(window.shows("Recover your changes to day.ron?"));
    window.click("Recover");
    wait_for_files(&mut window);
    assert!(window.holders()[1] == "D2" && !window.is_saved());
    window.press(Modifiers::COMMAND, Key::S);
    assert_eq!(Window::on(Day::read(&path).unwrap()).holders()[1], "D2");
    drop(window);
    assert!(!start(&home, None).shows("Recover"));
}

#[test]
fn changes_discarded_on_quitting_are_not_offered_again() {
    let (home, (_folder, path)) = (Home::scratch(), saved_day());
    let mut window = start(&home, Some(&path));
    window.drag("R2", "Driver D2");
    window.press(Modifiers::COMMAND, Key::Q);
    window.click("Discard changes");
    window.wait_until(|window| window.0.state().may_close());
    drop(window);
    assert!(!start(&home, None).shows("Recover"));
}

#[test]
fn a_second_window_watches_follows_saves_and_takes_over() {
    let (_folder, path) = saved_day();
    let mut editor = start(&Home::scratch(), Some(&path));
    let mut watcher = start(&Home::scratch(), Some(&path));
    assert!(watcher.shows("Read-only") && !editor.shows("Read-only"));
    watcher.drag("R2", "Driver D2");
    assert_eq!(watcher.holders(), AS_OPENED);
    assert!(!Command::Save.is_enabled(watcher.desk()) && !Command::Solve.is_enabled(watcher.desk()));

    editor.drag("R2", "Driver D2");
    editor.press(Modifiers::COMMAND, Key::S);
    wait_for_files(&mut editor);
    watcher.wait_until(|window| window.holders()[1] == "D2");

    drop(editor);
    watcher.wait_until(|window| window.shows("Edit here"));
    watcher.click("Edit here");
    watcher.wait_until(|window| !window.shows("Read-only"));
    watcher.drag("R2", "Driver D1");
    assert_eq!(watcher.holders(), AS_OPENED);
}

#[test]
fn a_live_day_is_watched_without_being_written() {
    let (_folder, path) = saved_day();
    let (keeper, at) = (Keeper::default(), |time: &str| format!("2026-03-10T{time}:00Z").parse().unwrap());
    let mut live = crate::live::Live::begin(small_day(), at("08:00"), "");
    keeper.save(live.day(), &path).unwrap();
    let mut watcher = start(&Home::scratch(), Some(&path));
    let first = watcher.desk().now().unwrap();
    live.advance(at("09:30"), &[]);
    keeper.save(live.day(), &path).unwrap();
    watcher.wait_until(|window| window.desk().now() == Some(first + crate::problem::Seconds::minutes(90)));
    assert_eq!(&Day::read(&path).unwrap(), &**live.day());
}

#[test]
fn units_and_recent_files_are_remembered() {
    let (home, (_folder, path)) = (Home::scratch(), saved_day());
    let mut window = start(&home, Some(&path));
    window.click("View");
    window.click("Miles");
    wait_for_files(&mut window);
    drop(window);

    let mut window = start(&home, None);
    assert!(window.desk().format().units.miles);
    window.click("File");
    window.click("day.ron");
    window.wait_until(|window| window.desk().document.edition.path.as_ref() == Some(&path));
}
