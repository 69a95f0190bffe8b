//! Everything a user can ask for. Menus, buttons, tooltips and keys all take their words from here.

use std::path::PathBuf;
use std::time::Duration;

use egui::{Context, Key, KeyboardShortcut, Modifiers, Response, ThemePreference};
use egui_phosphor::regular as icon;

use super::arrange::{self, Action as Arrange, Way};
use super::desk::{Desk, Focus, Mode, Spotlight};
use super::{advise, build, dispatch, format, review};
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
    ToggleCars,
    Miles(bool),
    TwelveHours(bool),
    Arrange(arrange::Action),
    Build(build::Action),
    Advise(advise::Action),
    Review(review::Action),
    Dispatch(dispatch::Action),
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
    (Command::Advise(advise::Action::TakeBest), PLAIN, Key::B),
    (Command::Unassign, PLAIN, Key::Delete),
    (Command::Arrange(Arrange::AskWhereTo), PLAIN, Key::Enter),
    (Command::Arrange(Arrange::AskSwap), PLAIN, Key::S),
    (Command::Arrange(Arrange::AskCar), PLAIN, Key::C),
    (Command::Arrange(Arrange::Unpin), Modifiers::SHIFT, Key::P),
    (Command::Arrange(Arrange::AskPins), PLAIN, Key::P),
    (Command::Arrange(Arrange::SelectRides), PLAIN, Key::A),
    (Command::Arrange(Arrange::NextUnassigned), PLAIN, Key::U),
    (Command::Arrange(Arrange::AskHours), PLAIN, Key::H),
    (Command::Arrange(Arrange::Resolve), PLAIN, Key::R),
    (Command::Arrange(Arrange::Palette), CTRL, Key::K),
    (Command::ToggleCars, PLAIN, Key::V),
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
    (Command::Mode(Mode::Dispatch), CTRL, Key::Num4),
    (Command::Dispatch(dispatch::Action::PlayOrPause), PLAIN, Key::Space),
    (Command::Help, PLAIN, Key::F1),
];

const ARROWS: [(Key, Way); 4] = [
    (Key::ArrowUp, Way::Up),
    (Key::ArrowDown, Way::Down),
    (Key::ArrowLeft, Way::Earlier),
    (Key::ArrowRight, Way::Later),
];

pub fn read_keys(ctx: &Context, desk: &Desk, out: &mut Output) {
    let typing = ctx.text_edit_focused();
    let menu_open = egui::Popup::is_any_open(ctx);
    // A focused widget or an open menu has its own use for Enter and the arrows.
    let chart_has_keys =
        desk.shows_chart() && desk.drag.is_none() && !menu_open && ctx.memory(|memory| memory.focused().is_none());
    for (key, way) in ARROWS.into_iter().filter(|_| chart_has_keys) {
        for modifiers in [Modifiers::SHIFT, PLAIN] {
            if ctx.input_mut(|input| input.consume_key(modifiers, key)) {
                out.push(Command::Arrange(Arrange::Step(way, modifiers.shift)));
            }
        }
    }
    for (command, modifiers, key) in KEYS {
        let types_or_edits_text = match command {
            Command::Undo | Command::Redo => true,
            Command::Solve | Command::Stop | Command::Help => false,
            _ => !modifiers.command,
        };
        let for_another = typing && types_or_edits_text || menu_open && *key == Key::Escape;
        let for_another = for_another
            || !desk.shows_chart() && command.needs_chart()
            || matches!(key, Key::Enter | Key::Space) && !chart_has_keys;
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

    /// What a click on a ride or driver does to the selection. Ctrl or Shift adds; a right-click within it keeps it.
    pub fn click(response: &Response, desk: &Desk, focus: Focus) -> Option<Self> {
        if response.clicked() && response.ctx.input(|input| input.modifiers.command || input.modifiers.shift) {
            return Some(Self::Arrange(Arrange::Toggle(focus)));
        }
        (response.clicked() || response.secondary_clicked() && !desk.is_selected(focus)).then_some(Self::Select(focus))
    }

    /// In the other modes its key is left to the view.
    fn needs_chart(&self) -> bool {
        use Command::*;
        if let Arrange(action) = self {
            return *action != arrange::Action::Palette;
        }
        matches!(
            self,
            ToggleLock
                | ToggleShiftLock
                | Unassign
                | Cancel
                | Find
                | ZoomIn
                | ZoomOut
                | ZoomToFit
                | ToggleMap
                | ToggleCars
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
            Self::Arrange(action) => return action.face(desk),
            Self::ToggleCars => (icon::CAR, "Chart by driver or by car"),
            Self::Miles(miles) => (icon::RULER, if *miles { "Miles" } else { "Kilometres" }),
            Self::TwelveHours(twelve) => (icon::CLOCK, if *twelve { "12-hour clock" } else { "24-hour clock" }),
            Self::Build(action) => return action.face(desk),
            Self::Advise(action) => return action.face(desk),
            Self::Review(action) => return action.face(desk),
            Self::Dispatch(action) => return action.face(desk),
            Self::Mode(Mode::Dispatch) => (icon::BROADCAST, "Dispatch"),
            Self::Mode(Mode::Bookings) => (icon::TABLE, "Bookings"),
            Self::Mode(Mode::Plan) => (icon::CHART_BAR_HORIZONTAL, "Plan"),
            Self::Mode(Mode::Review) => (icon::CHART_LINE, "Review"),
            Self::Spotlight(Some(_)) => (icon::CROSSHAIR, "Show on the chart"),
            Self::Spotlight(None) => (icon::X, "Show every row"),
            Self::Begin(_) => (icon::FILE_PLUS, "New day"),
            Self::Undo => return (icon::ARROW_U_UP_LEFT, step("Undo", desk.document.undo_label())),
            Self::Redo => return (icon::ARROW_U_UP_RIGHT, step("Redo", desk.document.redo_label())),
            Self::ToggleLock if !matches!(desk.selection, Some(Focus::Driver(_))) => {
                return lock(desk.selection, if desk.selected().len() > 1 { "rides" } else { "ride" });
            }
            Self::ToggleLock | Self::ToggleShiftLock => {
                let noun = if desk.selected_drivers().count() > 1 { "shifts" } else { "shift" };
                return lock(desk.selection.and_then(|focus| desk.driver_of(focus)).map(Focus::Driver), noun);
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
            _ if dispatch::bars(desk, self).is_some() => false,
            (Self::Dispatch(action), _) => action.is_enabled(desk),
            (Self::Arrange(action), _) => action.is_enabled(desk),
            (Self::Build(action), _) => action.is_enabled(desk),
            (Self::Advise(action), _) => action.is_enabled(desk),
            (Self::Review(action), _) => action.is_enabled(desk),
            _ if !desk.shows_chart() && self.needs_chart() && *self != Self::Cancel => false,
            (Self::Undo, _) => desk.document.undo_label().is_some(),
            (Self::Redo, _) => desk.document.redo_label().is_some(),
            (Self::Solve, _) => desk.solving.is_none() && !desk.day().rides.is_empty(),
            (Self::SolveFor(_), _) => desk.solving.is_none(),
            (Self::Stop, _) => desk.solving.is_some(),
            (Self::ToggleLock, Some(focus @ Focus::Ride(ride))) => is_placed(ride) || desk.is_locked(focus),
            (Self::ToggleLock, selection) => selection.is_some(),
            (Self::ToggleShiftLock, _) => desk.selected_driver().is_some(),
            (Self::Unassign, _) => desk.selected_rides().any(is_placed),
            _ => true,
        }
    }
}
