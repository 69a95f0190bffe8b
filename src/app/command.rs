//! Everything a user can ask for. Menus, buttons, tooltips and keys all take their words from here.

use std::path::PathBuf;
use std::time::Duration;

use egui::{Context, Key, KeyboardShortcut, Modifiers, ThemePreference};
use egui_phosphor::regular as icon;

use super::desk::{Desk, Focus, Mode, Spotlight};
use super::{advise, build, format, review};
use crate::day::Day;
use crate::problem::{Placement, RideIx};

#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    Open,
    OpenPath(PathBuf),
    OpenSample,
    /// Closes the day and begins this one, which has no file yet.
    Begin(Box<Day>),
    Save,
    SaveAs,
    SaveTo(PathBuf),
    Quit,
    /// Answers to the question about unsaved changes.
    SaveAndGoOn,
    DiscardAndGoOn,
    Undo,
    Redo,
    Solve,
    Stop,
    SolveFor(Option<Duration>),
    /// Locks or unlocks the selection.
    ToggleLock,
    /// Locks or unlocks the shift of the selected driver or ride.
    ToggleShiftLock,
    Unassign,
    Select(Focus),
    /// Selects, turns to the chart and scrolls there.
    Reveal(Focus),
    PickUp(RideIx),
    Drop,
    AcceptOffer,
    Dismiss,
    /// Closes the dialog, or else ends the drag, or else clears the selection.
    Cancel,
    Find,
    ZoomIn,
    ZoomOut,
    ZoomToFit,
    ToggleMap,
    Theme(ThemePreference),
    Help,
    Mode(Mode),
    /// Turns to the chart and picks these rides out, or with `None` shows every row again.
    Spotlight(Option<Spotlight>),
    Build(build::Action),
    Advise(advise::Action),
    Review(review::Action),
}

/// What the views hand back from one frame.
#[derive(Default)]
pub struct Output {
    pub commands: Vec<Command>,
    pub hover: Option<Focus>,
    /// Where the dragged ride would land if it were let go now.
    pub aim: Option<Placement>,
}

impl Output {
    pub fn push(&mut self, command: Command) {
        self.commands.push(command);
    }
}

const PLAIN: Modifiers = Modifiers::NONE;
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

/// A key with Shift comes before the same key without, which would match it too. Menus show a command's first key.
pub const KEYS: &[(Command, Modifiers, Key)] = &[
    (Command::Open, CTRL, Key::O),
    (Command::SaveAs, CTRL_SHIFT, Key::S),
    (Command::Save, CTRL, Key::S),
    (Command::Quit, CTRL, Key::Q),
    (Command::Redo, CTRL_SHIFT, Key::Z),
    (Command::Redo, CTRL, Key::Y),
    (Command::Undo, CTRL, Key::Z),
    (Command::Stop, Modifiers::SHIFT, Key::F5),
    (Command::Solve, PLAIN, Key::F5),
    (Command::ToggleShiftLock, Modifiers::SHIFT, Key::L),
    (Command::ToggleLock, PLAIN, Key::L),
    (Command::Unassign, PLAIN, Key::Delete),
    (Command::Cancel, PLAIN, Key::Escape),
    (Command::Find, CTRL, Key::F),
    (Command::ZoomIn, PLAIN, Key::Plus),
    (Command::ZoomIn, PLAIN, Key::Equals),
    (Command::ZoomOut, PLAIN, Key::Minus),
    (Command::ZoomToFit, PLAIN, Key::Num0),
    (Command::ToggleMap, PLAIN, Key::M),
    (Command::Mode(Mode::Bookings), CTRL, Key::Num1),
    (Command::Mode(Mode::Plan), CTRL, Key::Num2),
    (Command::Mode(Mode::Review), CTRL, Key::Num3),
    (Command::Help, PLAIN, Key::F1),
];

pub fn read_keys(ctx: &Context, desk: &Desk, out: &mut Output) {
    let typing = ctx.text_edit_focused();
    let menu_open = egui::Popup::is_any_open(ctx);
    for (command, modifiers, key) in KEYS {
        let types_or_edits_text = match command {
            Command::Undo | Command::Redo => true,
            Command::Solve | Command::Stop | Command::Help => false,
            _ => !modifiers.command,
        };
        let for_another = typing && types_or_edits_text || menu_open && *key == Key::Escape;
        let for_another = for_another || desk.mode != Mode::Plan && command.needs_chart();
        if !for_another && ctx.input_mut(|input| input.consume_key(*modifiers, *key)) && command.is_enabled(desk) {
            out.push(command.clone());
        }
    }
}

impl Command {
    /// Turns to the chart and picks these rides out.
    pub fn show_rides(title: impl Into<String>, rides: impl IntoIterator<Item = RideIx>) -> Self {
        Self::Spotlight(Some(Spotlight { title: title.into(), rides: rides.into_iter().collect() }))
    }

    /// In the other modes its key is left to the view.
    fn needs_chart(&self) -> bool {
        use Command::*;
        matches!(
            self,
            ToggleLock | ToggleShiftLock | Unassign | Cancel | Find | ZoomIn | ZoomOut | ZoomToFit | ToggleMap
        )
    }

    pub fn shortcut(&self) -> Option<KeyboardShortcut> {
        let (_, modifiers, key) = KEYS.iter().find(|(command, ..)| command == self)?;
        Some(KeyboardShortcut::new(*modifiers, *key))
    }

    /// The icon and the words.
    pub fn face(&self, desk: &Desk) -> (&'static str, String) {
        let step = |verb: &str, label: Option<&str>| label.map_or(verb.into(), |label| format!("{verb} “{label}”"));
        let lock = |focus: Option<Focus>, noun: &str| match focus {
            Some(focus) if desk.is_locked(focus) => (icon::LOCK_OPEN, format!("Unlock {noun}")),
            _ => (icon::LOCK, format!("Lock {noun}")),
        };
        let (icon, words) = match self {
            Self::Build(action) => return action.face(desk),
            Self::Advise(action) => return action.face(desk),
            Self::Review(action) => return action.face(desk),
            Self::Mode(Mode::Bookings) => (icon::TABLE, "Bookings"),
            Self::Mode(Mode::Plan) => (icon::CHART_BAR_HORIZONTAL, "Plan"),
            Self::Mode(Mode::Review) => (icon::CHART_LINE, "Review"),
            Self::Spotlight(Some(_)) => (icon::CROSSHAIR, "Show on the chart"),
            Self::Spotlight(None) => (icon::X, "Show every row"),
            Self::Begin(_) => (icon::FILE_PLUS, "New day"),
            Self::Undo => return (icon::ARROW_U_UP_LEFT, step("Undo", desk.document.undo_label())),
            Self::Redo => return (icon::ARROW_U_UP_RIGHT, step("Redo", desk.document.redo_label())),
            Self::ToggleLock if !matches!(desk.selection, Some(Focus::Driver(_))) => {
                return lock(desk.selection, "ride");
            }
            Self::ToggleLock | Self::ToggleShiftLock => {
                return lock(desk.selection.and_then(|focus| desk.driver_of(focus)).map(Focus::Driver), "shift");
            }
            Self::SolveFor(Some(time)) => return (icon::TIMER, format!("For {}", format::brief(*time))),
            Self::SolveFor(None) => (icon::INFINITY, "Until stopped"),
            Self::Open | Self::OpenPath(_) => (icon::FOLDER_OPEN, "Open…"),
            Self::OpenSample => (icon::TAXI, "Open the sample day"),
            Self::Save | Self::SaveTo(_) => (icon::FLOPPY_DISK, "Save"),
            Self::SaveAs => (icon::FLOPPY_DISK_BACK, "Save as…"),
            Self::Quit => (icon::SIGN_OUT, "Quit"),
            Self::SaveAndGoOn => (icon::FLOPPY_DISK, "Save changes"),
            Self::DiscardAndGoOn => (icon::TRASH, "Discard changes"),
            Self::Solve => (icon::PLAY, "Solve"),
            Self::Stop => (icon::STOP, "Stop"),
            Self::Unassign => (icon::TRAY_ARROW_DOWN, "Unassign"),
            Self::Select(_) | Self::Reveal(_) => (icon::CROSSHAIR, "Show"),
            Self::PickUp(_) | Self::Drop => (icon::HAND_GRABBING, "Move"),
            Self::AcceptOffer => (icon::SHUFFLE, "Make room"),
            Self::Cancel => (icon::X, "Cancel"),
            Self::Dismiss => (icon::CHECK, "Close"),
            Self::Find => (icon::MAGNIFYING_GLASS, "Find"),
            Self::ZoomIn => (icon::MAGNIFYING_GLASS_PLUS, "Zoom the chart in"),
            Self::ZoomOut => (icon::MAGNIFYING_GLASS_MINUS, "Zoom the chart out"),
            Self::ZoomToFit => (icon::ARROWS_OUT_LINE_HORIZONTAL, "Fit the day"),
            Self::ToggleMap => (icon::MAP_TRIFOLD, "Show or hide the map"),
            Self::Theme(ThemePreference::Light) => (icon::SUN, "Light"),
            Self::Theme(ThemePreference::Dark) => (icon::MOON, "Dark"),
            Self::Theme(ThemePreference::System) => (icon::DESKTOP, "As the desktop"),
            Self::Help => (icon::KEYBOARD, "Mouse and keys"),
        };
        (icon, words.into())
    }

    pub fn is_enabled(&self, desk: &Desk) -> bool {
        let is_placed = |ride| desk.board().ride(ride).placement != Placement::Bumped;
        match (self, desk.selection) {
            (Self::Build(action), _) => action.is_enabled(desk),
            (Self::Advise(action), _) => action.is_enabled(desk),
            (Self::Review(action), _) => action.is_enabled(desk),
            _ if desk.mode != Mode::Plan && self.needs_chart() && *self != Self::Cancel => false,
            (Self::Undo, _) => desk.document.undo_label().is_some(),
            (Self::Redo, _) => desk.document.redo_label().is_some(),
            (Self::Solve, _) => desk.solving.is_none() && !desk.day().rides.is_empty(),
            (Self::SolveFor(_), _) => desk.solving.is_none(),
            (Self::Stop, _) => desk.solving.is_some(),
            (Self::ToggleLock, Some(focus @ Focus::Ride(ride))) => is_placed(ride) || desk.is_locked(focus),
            (Self::ToggleLock | Self::ToggleShiftLock, Some(focus)) => desk.driver_of(focus).is_some(),
            (Self::Unassign, Some(Focus::Ride(ride))) => is_placed(ride),
            (Self::ToggleLock | Self::ToggleShiftLock | Self::Unassign, _) => false,
            _ => true,
        }
    }
}
