use super::*;
use crate::app::handout::Action;
use crate::app::map::choice;
use crate::services::base_map::{BaseMap, Provider};

fn ask(window: &mut Window, command: Command) {
    let ctx = window.0.ctx.clone();
    window.0.state_mut().apply(&ctx, command);
    window.settle();
}

#[test]
fn calendars_go_to_a_folder_and_a_roster_gets_its_ending() {
    let (mut window, folder) = (Window::small(), tempfile::tempdir().unwrap());
    window.press(Modifiers::COMMAND, Key::P);
    window.click("Roster as CSV");
    ask(&mut window, Command::Handout(Action::WriteTo(folder.path().join("roster"))));
    window.wait_until(|window| window.shows("roster.csv"));
    assert!(std::fs::read_to_string(folder.path().join("roster.csv")).unwrap().contains("R1,assigned,"));

    window.click("Calendar");
    ask(&mut window, Command::Handout(Action::WriteTo(folder.path().into())));
    window.wait_until(|window| window.shows("Open the folder"));
    assert!(folder.path().join("calendar-2026-03-10-D1.ics").exists());
}

#[test]
fn a_base_map_is_kept_only_if_it_can_be_drawn() {
    let (mut window, file) = (Window::small(), tempfile::NamedTempFile::new().unwrap());
    let draft = BaseMap { provider: Provider::File, file: file.path().display().to_string(), ..BaseMap::default() };
    ask(&mut window, Command::BaseMap(choice::Action::Edit(draft)));
    window.click("Use this map");
    window.wait_until(|window| window.shows("is not a PMTiles file"));
    assert_eq!(window.desk().settings.base_map, BaseMap::default());

    window.click("None");
    window.click("Use this map");
    window.wait_until(|window| window.desk().settings.base_map.provider == Provider::Outline);
}
