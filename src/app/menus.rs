//! What is in each menu. The command palette lists the same.

use egui::ThemePreference::{Dark, Light, System};
use egui_phosphor::regular as icon;

use super::arrange::{self, Action};
use super::command::Command;
use super::desk::{self, Desk, Focus};
use super::{advise, build, dispatch, review};
use crate::day::Sample;

const RECENT_SHOWN: usize = 5;

type Groups = Vec<Vec<Command>>;

fn wrapped<A: Clone>(groups: &[&[A]], wrap: fn(A) -> Command) -> Groups {
    groups.iter().map(|group| group.iter().cloned().map(wrap).collect()).collect()
}

/// The icon and name of the submenu that holds a command, which keeps each menu short enough for a small screen.
pub fn submenu(command: &Command) -> Option<(&'static str, &'static str)> {
    match command {
        Command::OpenSample(_) => Some((icon::SPARKLE, "Open a sample")),
        Command::Share(_) => Some((icon::USERS, "Desks and phones")),
        Command::Office(_) => Some((icon::BUILDINGS, "Office")),
        Command::Build(build::Action::NewDay | build::Action::Tomorrow) => None,
        Command::Build(_) => Some((icon::TABLE, "Rides, drivers and cars")),
        Command::Dispatch(dispatch::Action::GoLive | dispatch::Action::Simulate) => None,
        Command::Dispatch(_) => Some((icon::MEGAPHONE, "While the day runs")),
        _ => None,
    }
}

pub fn all(desk: &Desk) -> [(&'static str, Groups); 5] {
    use Command::*;
    let on_driver = matches!(desk.selection, Some(Focus::Driver(_)));
    let locks = if on_driver { vec![ToggleLock, Unassign] } else { vec![ToggleLock, ToggleShiftLock, Unassign] };
    let recent = desk.settings.recent.iter().take(RECENT_SHOWN).cloned().map(OpenRecent).collect();
    let file = [
        vec![
            [Open].into_iter().chain(Sample::ALL.map(OpenSample)).collect(),
            recent,
            vec![Save, SaveAs, Handout(super::handout::Action::Ask)],
        ],
        wrapped(super::share::MENU, Share),
        wrapped(super::office::MENU, Office),
        wrapped(super::import::MENU, Import),
        wrapped(build::MENU, Build),
        vec![vec![Quit]],
    ];
    let edit = [vec![vec![Undo, Redo], locks], wrapped(arrange::MENU, Arrange), vec![vec![Find]]];
    let solve = vec![vec![Solve, SolveInFull, Arrange(Action::Resolve), Stop]];
    let tools = [
        solve,
        wrapped(super::places::MENU, Places),
        wrapped(advise::MENU, Advise),
        wrapped(review::MENU, Review),
        wrapped(dispatch::MENU, Dispatch),
    ];
    let view = vec![
        [desk::Mode::Office, desk::Mode::Bookings, desk::Mode::Plan, desk::Mode::Review, desk::Mode::Dispatch]
            .map(Mode)
            .into(),
        vec![ToggleCars, ZoomIn, ZoomOut, ZoomToFit, ToggleMap, ToggleTray, BaseMap(super::map::choice::Action::Ask)],
        vec![Miles(false), Miles(true)],
        vec![TwelveHours(false), TwelveHours(true)],
        [Light, Dark, System].map(Theme).into(),
    ];
    let help = vec![vec![Manual, Help, Arrange(Action::Palette)]];
    [("File", file.concat()), ("Edit", edit.concat()), ("Tools", tools.concat()), ("View", view), ("Help", help)]
}
