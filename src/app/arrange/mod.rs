//! Arranging a plan by hand: forcing, swapping, pinning and re-solving a part, by pointer or by keyboard.

mod choices;
mod forms;
mod moves;
pub mod panel;
mod picker;
mod pins;
mod scope;

use std::cell::RefCell;

use egui::{Context, Ui};
use egui_phosphor::regular as icon;

use super::App;
use super::command::Output;
use super::desk::{Desk, Dialog, Focus};
use crate::problem::{DriverIx, Placement, Time};
use moves::Forcing;
use picker::Picker;
pub use pins::End;
use pins::Trial;

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Palette,
    /// Adds to the selection, or takes from it.
    Toggle(Focus),
    /// Selects the next row or ride; with `true`, as well as the present ones.
    Step(Way, bool),
    NextUnassigned,
    SelectRides,
    AskHours,
    SelectHours(Option<(Time, Time)>),
    Resolve,
    AskWhereTo,
    /// Does with the selected rides what a drop does.
    MoveTo(Placement),
    /// Turns from an offer to make room to forcing the same move.
    ForceInstead,
    Force {
        by: String,
        reason: String,
    },
    /// Swaps two selected drivers, or asks for the second.
    AskSwap,
    Swap(DriverIx, DriverIx),
    AskCar,
    /// A position in the day's cars, or any car.
    PinCar(DriverIx, Option<usize>),
    AskPins,
    PinEnd(DriverIx, End, Time),
    PinHours(DriverIx, [Option<Time>; 2]),
    Unpin,
    AcceptTrial,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Up,
    Down,
    Earlier,
    Later,
}

pub const MENU: &[&[Action]] = &[
    &[Action::AskWhereTo, Action::AskSwap, Action::AskCar, Action::AskPins, Action::Unpin],
    &[Action::SelectRides, Action::NextUnassigned, Action::AskHours],
];

pub enum Question {
    Pick(Picker),
    Force(Forcing),
    Confirm(Trial),
    /// The pins of a driver's shift, or with none the hours to select.
    Hours(Option<DriverIx>),
}

/// What has been typed into the open question.
#[derive(Default)]
pub struct View {
    fields: [String; 2],
    /// The picker's highlighted entry, among those that match.
    cursor: usize,
    /// Whether the question has been drawn before.
    begun: bool,
}

impl View {
    pub fn show(&mut self, ui: &mut Ui, desk: &Desk, question: &Question, out: &mut Output) {
        match question {
            Question::Pick(picker) => self.pick(ui, picker, out),
            Question::Force(forcing) => self.force(ui, desk, forcing, out),
            Question::Confirm(trial) => forms::confirm(ui, desk, trial, out),
            Question::Hours(driver) => self.hours(ui, desk, *driver, out),
        }
        self.begun |= !ui.is_sizing_pass();
    }
}

impl Action {
    pub fn face(&self, desk: &Desk) -> (&'static str, String) {
        let (icon, words) = match self {
            Self::Palette => (icon::COMMAND, "Command palette…"),
            Self::Toggle(_) | Self::Step(..) => (icon::CROSSHAIR, "Select"),
            Self::NextUnassigned => (icon::TRAY, "Select the next unassigned ride"),
            Self::SelectRides => (icon::SELECTION_ALL, "Select the shift’s rides"),
            Self::AskHours => (icon::SELECTION, "Select hours…"),
            Self::SelectHours(Some(_)) => (icon::SELECTION, "Select"),
            Self::SelectHours(None) => (icon::X, "Clear the hours"),
            Self::Resolve => (icon::ARROWS_CLOCKWISE, "Re-solve selection"),
            Self::AskWhereTo | Self::MoveTo(_) => (icon::ARROW_BEND_UP_RIGHT, "Move to…"),
            Self::ForceInstead => (icon::FLAG, "Force instead…"),
            Self::Force { .. } => (icon::FLAG, "Force the move"),
            Self::AskSwap if desk.selected_drivers().count() == 2 => (icon::SWAP, "Swap shifts"),
            Self::AskSwap | Self::Swap(..) => (icon::SWAP, "Swap shifts…"),
            Self::AskCar | Self::PinCar(..) => (icon::CAR, "Change car…"),
            Self::AskPins => (icon::PUSH_PIN, "Pin hours…"),
            Self::PinEnd(..) | Self::PinHours(..) => (icon::PUSH_PIN, "Pin"),
            Self::Unpin => (icon::PUSH_PIN_SLASH, "Unpin"),
            Self::AcceptTrial => (icon::CHECK, "Go ahead"),
        };
        (icon, words.into())
    }

    pub fn is_enabled(&self, desk: &Desk) -> bool {
        let driver = desk.selected_driver();
        match self {
            Self::Palette | Self::Force { .. } | Self::AcceptTrial | Self::ForceInstead => true,
            _ if !desk.shows_chart() => false,
            Self::NextUnassigned => desk.board().rides_with(Placement::Bumped).next().is_some(),
            Self::Resolve => !desk.is_solving() && (desk.selection.is_some() || desk.hours.is_some()),
            Self::AskWhereTo => desk.selected_rides().next().is_some(),
            Self::AskSwap => driver.is_some() || desk.selected_drivers().count() == 2,
            Self::SelectRides | Self::AskCar | Self::AskPins => {
                driver.is_some_and(|driver| desk.board().lane(driver).work.is_some())
            }
            Self::Unpin => driver.is_some_and(|driver| pins::any(&desk.day().drivers[driver.ix()])),
            _ => true,
        }
    }
}

impl App {
    pub(super) fn apply_arrange(&mut self, ctx: &Context, action: Action) {
        let (driver, desk) = (self.desk.selected_driver(), &mut self.desk);
        match (action, driver) {
            (Action::Palette, _) => desk.put(Question::Pick(choices::commands(ctx, desk))),
            (Action::Toggle(focus), _) => desk.toggle_selected(focus),
            (Action::Step(way, extend), _) => self.step(way, extend),
            (Action::NextUnassigned, _) => self.select_next_unassigned(),
            (Action::SelectRides, Some(driver)) => desk.select_rides_of(driver),
            (Action::AskHours, _) => desk.put(Question::Hours(None)),
            (Action::SelectHours(hours), _) => desk.hours = hours,
            (Action::Resolve, _) => desk.resolve_selection(),
            (Action::AskWhereTo, _) => desk.ask_where_to(),
            (Action::MoveTo(to), _) => desk.move_selection(to),
            (Action::ForceInstead, _) => desk.force_instead(),
            (Action::Force { by, reason }, _) => desk.force(by, &reason),
            (Action::AskSwap, _) => desk.ask_swap(),
            (Action::Swap(a, b), _) => desk.swap(a, b),
            (Action::AskCar, Some(driver)) => desk.put(Question::Pick(choices::cars(desk, driver))),
            (Action::PinCar(driver, car), _) => desk.pin_car(driver, car),
            (Action::AskPins, Some(driver)) => desk.put(Question::Hours(Some(driver))),
            (Action::PinEnd(driver, end, time), _) => desk.pin_end(driver, end, time),
            (Action::PinHours(driver, hours), _) => desk.pin_hours(driver, hours),
            (Action::Unpin, Some(driver)) => desk.unpin(driver),
            (Action::AcceptTrial, _) => desk.accept_trial(),
            (Action::SelectRides | Action::AskCar | Action::AskPins | Action::Unpin, None) => {}
        }
    }
}

impl Desk {
    fn put(&mut self, question: Question) {
        (self.dialog, self.drag) = (Some(Dialog::Arrange(Box::new((question, RefCell::default())))), None);
    }

    fn take_question(&mut self) -> Option<Question> {
        match self.dialog.take()? {
            Dialog::Arrange(asked) => Some(asked.0),
            _ => None,
        }
    }
}
