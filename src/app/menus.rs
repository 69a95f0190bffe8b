//! What is in each menu. The command palette lists the same.

use egui::ThemePreference::{Dark, Light, System};

use super::arrange::{self, Action};
use super::command::Command;
use super::desk::{self, Desk, Focus};
use super::{advise, build, dispatch, review};

type Groups = Vec<Vec<Command>>;

fn wrapped<A: Clone>(groups: &[&[A]], wrap: fn(A) -> Command) -> Groups {
    groups.iter().map(|group| group.iter().cloned().map(wrap).collect()).collect()
}

pub fn all(desk: &Desk) -> [(&'static str, Groups); 5] {
    use Command::*;
    let on_driver = matches!(desk.selection, Some(Focus::Driver(_)));
    let locks = if on_driver { vec![ToggleLock, Unassign] } else { vec![ToggleLock, ToggleShiftLock, Unassign] };
    let file = [vec![vec![Open, OpenSample], vec![Save, SaveAs]], wrapped(build::MENU, Build), vec![vec![Quit]]];
    let edit = [vec![vec![Undo, Redo], locks], wrapped(arrange::MENU, Arrange), vec![vec![Find]]];
    let solve = vec![vec![Solve, Arrange(Action::Resolve), Stop]];
    let tools =
        [solve, wrapped(advise::MENU, Advise), wrapped(review::MENU, Review), wrapped(dispatch::MENU, Dispatch)];
    let view = vec![
        [desk::Mode::Bookings, desk::Mode::Plan, desk::Mode::Review, desk::Mode::Dispatch].map(Mode).into(),
        vec![ToggleCars, ZoomIn, ZoomOut, ZoomToFit, ToggleMap],
        vec![Miles(false), Miles(true)],
        vec![TwelveHours(false), TwelveHours(true)],
        [Light, Dark, System].map(Theme).into(),
    ];
    let help = vec![vec![Arrange(Action::Palette), Help]];
    [("File", file.concat()), ("Edit", edit.concat()), ("Tools", tools.concat()), ("View", view), ("Help", help)]
}
