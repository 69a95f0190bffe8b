//! Every mode in both themes, held against the pictures in `tests/snapshots`. `UPDATE_SNAPSHOTS=1` takes new ones.

mod painter;

use egui::ThemePreference;
use egui_kittest::{SnapshotOptions, try_image_snapshot_options};

use super::dispatching::set_wall;
use super::*;
use crate::app::desk::Mode;
use crate::app::{dispatch, review};
use crate::day::Happening;

/// Edges may be shaded a little differently on another processor.
const STRAY_PIXELS: usize = 40;

#[test]
fn every_mode_looks_as_it_did_in_both_themes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("day.json");
    small_day().write(&path).unwrap();
    set_wall("10T09:30");
    let (mut window, mut changed) = (Window::on_file(&path), Vec::new());
    window.0.state_mut().desk.user = "night desk".into();
    let mut look = |window: &mut Window, name: &str| {
        window
            .wait_until(|window| window.desk().mode != Mode::Review || window.desk().review.is_current(window.desk()));
        for (theme, shade) in [(ThemePreference::Light, "light"), (ThemePreference::Dark, "dark")] {
            window.order(Command::Theme(theme));
            window.0.run_steps(30);
            let options = SnapshotOptions::new().max_failed_pixels(STRAY_PIXELS);
            let picture = painter::paint(&window.0.ctx, window.0.output());
            changed.extend(try_image_snapshot_options(&picture, format!("{name}-{shade}"), &options).err());
        }
    };
    for (mode, name) in [(Mode::Bookings, "bookings"), (Mode::Plan, "plan"), (Mode::Review, "review")] {
        window.order(Command::Mode(mode));
        look(&mut window, name);
    }
    window.order(Command::Dispatch(dispatch::Action::GoLive));
    window.order(Command::Dispatch(dispatch::Action::AutoApply(false)));
    window.order(Command::Dispatch(dispatch::Action::Report(Happening::Cancel { ride_id: "R4".into() })));
    look(&mut window, "dispatch");
    set_wall("10T14:00");
    window.wait_for_clock("14:00");
    window.order(Command::Dispatch(dispatch::Action::End));
    look(&mut window, "turnout");
    window.order(Command::Review(review::Action::Turn(review::Page::History)));
    look(&mut window, "history");
    assert!(changed.is_empty(), "{}", changed.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"));
}
