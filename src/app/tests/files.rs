use super::*;

/// Stands for a choice in the file chooser.
fn choose(window: &mut Window, command: Command) {
    let ctx = window.0.ctx.clone();
    window.0.state_mut().apply(&ctx, command);
    window.wait_until(|window| !window.0.state().files.is_busy());
}

#[test]
fn a_saved_day_reopens_with_its_moves_and_locks() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("day.ron");
    let mut window = Window::small();
    window.drag("R2", "Driver D2");
    window.press(Modifiers::NONE, Key::L);
    choose(&mut window, Command::SaveTo(path.clone()));
    assert!(window.is_saved());
    let mut other = Window::small();
    choose(&mut other, Command::OpenPath(path));
    assert_eq!(other.desk().document.to_day(), window.desk().document.to_day());
}

#[test]
fn quitting_with_changes_asks_first_and_can_save_them() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("day.json");
    let mut window = Window::small();
    choose(&mut window, Command::SaveTo(path.clone()));
    window.drag("R2", "Driver D2");
    window.0.input_mut().viewports.entry(egui::ViewportId::ROOT).or_default().events.push(egui::ViewportEvent::Close);
    window.settle();
    window.click("Cancel");
    assert!(!window.0.state().may_close());
    window.press(Modifiers::COMMAND, Key::Q);
    window.click("Save changes");
    window.wait_until(|window| window.0.state().may_close());
    assert_eq!(Window::on(Day::read(&path).unwrap()).holders()[1], "D2");
}

#[test]
fn a_failed_open_or_save_is_explained_and_loses_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("broken.json");
    std::fs::write(&path, "{").unwrap();
    let mut window = Window::small();
    window.drag("R2", "Driver D2");
    choose(&mut window, Command::OpenPath(path.clone()));
    assert!(window.shows("could not be opened") && window.shows("broken.json"));
    window.click("Close");
    choose(&mut window, Command::SaveTo(path.join("under-a-file.ron")));
    assert!(window.shows("was not saved"));
    assert!(!window.is_saved());
    assert_eq!(window.holders()[1], "D2");
}
