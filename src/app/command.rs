//! Everything a user can ask for. Menus, buttons and tooltips all take their words from here.

use std::path::PathBuf;
use std::time::Duration;

use egui::{Response, ThemePreference};
use egui_phosphor::regular as icon;

use super::arrange::{self, Action as Arrange};
use super::desk::{Desk, Focus, Mode, Spotlight};
use super::{advise, build, dispatch, review};
use crate::day::{Day, Sample};
use crate::problem::{Placement, RideIx};
use crate::wording;

#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    Open,
    OpenPath(PathBuf),
    OpenRecent(PathBuf),
    /// Opens a watched day again, now that it is free.
    EditHere(PathBuf),
    OpenSample(Sample),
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
    /// Steady, once the plan is approved or handed out.
    Solve,
    SolveInFull,
    /// The one that a steady solve has priced.
    TakeFullReplan,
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
    ToggleTray,
    Theme(ThemePreference),
    Help,
    Manual,
    Mode(Mode),
    /// Turns to the chart and picks these rides out, or with `None` shows every row again.
    Spotlight(Option<Spotlight>),
    ToggleCars,
    Miles(bool),
    TwelveHours(bool),
    Keep(super::keep::Action),
    Arrange(arrange::Action),
    Build(build::Action),
    Import(super::import::Action),
    Advise(advise::Action),
    Handout(super::handout::Action),
    BaseMap(super::map::choice::Action),
    Review(review::Action),
    Places(super::places::Action),
    Dispatch(dispatch::Action),
    Office(super::office::Action),
    Share(super::share::Action),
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
    pub(super) fn needs_chart(&self) -> bool {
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
                | ToggleTray
                | ToggleCars
        )
    }

    /// The icon and the words.
    pub fn face(&self, desk: &Desk) -> (&'static str, String) {
        let step = |verb: &str, last: &Option<(u64, String)>| {
            last.as_ref().map_or(verb.into(), |(_, label)| format!("{verb} “{label}”"))
        };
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
            Self::Import(action) => return action.face(desk),
            Self::Advise(action) => return action.face(desk),
            Self::Handout(action) => return action.face(desk),
            Self::BaseMap(action) => return action.face(),
            Self::Review(action) => return action.face(desk),
            Self::Places(action) => return action.face(),
            Self::Dispatch(action) => return action.face(desk),
            Self::Office(action) => return action.face(desk),
            Self::Share(action) => return action.face(desk),
            Self::Mode(Mode::Office) => {
                let date = desk.dated().map(|dated| format!(": {}", crate::office::short_date(dated.date)));
                return (icon::CALENDAR_DOTS, format!("Office{}", date.unwrap_or_default()));
            }
            Self::Mode(Mode::Dispatch) => (icon::BROADCAST, "Dispatch"),
            Self::Mode(Mode::Bookings) => (icon::TABLE, "Bookings"),
            Self::Mode(Mode::Plan) => (icon::CHART_BAR_HORIZONTAL, "Plan"),
            Self::Mode(Mode::Review) => (icon::CHART_LINE, "Review"),
            Self::Spotlight(Some(_)) => (icon::CROSSHAIR, "Show on the chart"),
            Self::Spotlight(None) => (icon::X, "Show every row"),
            Self::Begin(_) => (icon::FILE_PLUS, "New day"),
            Self::Undo => return (icon::ARROW_U_UP_LEFT, step("Undo", &desk.edition().undo)),
            Self::Redo => return (icon::ARROW_U_UP_RIGHT, step("Redo", &desk.edition().redo)),
            Self::ToggleLock if !matches!(desk.selection, Some(Focus::Driver(_))) => {
                return lock(desk.selection, if desk.selected().len() > 1 { "rides" } else { "ride" });
            }
            Self::ToggleLock | Self::ToggleShiftLock => {
                let noun = if desk.selected_drivers().count() > 1 { "shifts" } else { "shift" };
                return lock(desk.selection.and_then(|focus| desk.driver_of(focus)).map(Focus::Driver), noun);
            }
            Self::SolveFor(Some(time)) => return (icon::TIMER, format!("For {}", wording::brief(*time))),
            Self::SolveFor(None) => (icon::INFINITY, "Until stopped"),
            Self::Open | Self::OpenPath(_) => (icon::FOLDER_OPEN, "Open…"),
            Self::OpenRecent(path) => {
                let path = crate::store::Dated::of(path).map_or_else(|| path.clone(), |dated| dated.office);
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                return (icon::CLOCK_COUNTER_CLOCKWISE, name.into_owned());
            }
            Self::EditHere(_) => (icon::PENCIL_SIMPLE, "Edit here"),
            Self::Keep(action) => return action.face(),
            Self::OpenSample(Sample::CarService) => (icon::TAXI, "Car service sample"),
            Self::OpenSample(Sample::Roadside) => (icon::WRENCH, "Roadside sample"),
            Self::OpenSample(Sample::Freight) => (icon::TRUCK, "Freight sample"),
            Self::OpenSample(Sample::Drayage) => (icon::SHIPPING_CONTAINER, "Drayage sample"),
            Self::OpenSample(Sample::Limousines) => (icon::CHAMPAGNE, "Limousine sample"),
            Self::OpenSample(Sample::Patients) => (icon::WHEELCHAIR, "Patient transport sample"),
            Self::Save | Self::SaveTo(_) => (icon::FLOPPY_DISK, "Save"),
            Self::SaveAs => (icon::FLOPPY_DISK_BACK, "Save as…"),
            Self::Quit => (icon::SIGN_OUT, "Quit"),
            Self::SaveAndGoOn => (icon::FLOPPY_DISK, "Save changes"),
            Self::DiscardAndGoOn => (icon::TRASH, "Discard changes"),
            Self::Solve => (icon::PLAY, "Solve"),
            Self::SolveInFull => (icon::SHUFFLE, "Re-plan in full"),
            Self::TakeFullReplan => (icon::SHUFFLE, "Take the full re-plan"),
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
            Self::ToggleTray => (icon::TRAY, "Show or hide the tray"),
            Self::Manual => (icon::BOOK_OPEN, "Manual"),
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
            _ if self.barred(desk).is_some() => false,
            (Self::Dispatch(action), _) => action.is_enabled(desk),
            (Self::Office(action), _) => action.is_enabled(desk),
            (Self::Share(action), _) => action.is_enabled(desk),
            (Self::Mode(Mode::Office), _) => desk.dated().is_some(),
            (Self::Arrange(action), _) => action.is_enabled(desk),
            (Self::Build(action), _) => action.is_enabled(desk),
            (Self::Import(action), _) => action.is_enabled(desk),
            (Self::Advise(action), _) => action.is_enabled(desk),
            (Self::Handout(action), _) => action.is_enabled(desk),
            (Self::Review(action), _) => action.is_enabled(desk),
            (Self::Places(action), _) => action.is_enabled(desk),
            _ if !desk.shows_chart() && self.needs_chart() && *self != Self::Cancel => false,
            (Self::Undo, _) => desk.edition().undo.is_some(),
            (Self::Redo, _) => desk.edition().redo.is_some(),
            (Self::Solve, _) => !desk.is_solving() && !desk.day().rides.is_empty(),
            (Self::SolveInFull, _) => Self::Solve.is_enabled(desk) && desk.booked_day().is_promised(),
            (Self::SolveFor(_), _) => !desk.is_solving(),
            (Self::Stop, _) => desk.is_solving(),
            (Self::ToggleLock, Some(focus @ Focus::Ride(ride))) => is_placed(ride) || desk.is_locked(focus),
            (Self::ToggleLock, selection) => selection.is_some(),
            (Self::ToggleShiftLock, _) => desk.selected_driver().is_some(),
            (Self::Unassign, _) => desk.selected_rides().any(is_placed),
            _ => true,
        }
    }
}
