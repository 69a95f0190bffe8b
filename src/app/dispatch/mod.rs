//! The Dispatch mode: a live day on the real clock or a simulated one. The document is then the rest of the day.

mod apply;
pub mod bar;
mod follower;
mod pace;
pub mod panels;
pub mod past;
mod session;
pub mod start;
mod step;

use std::path::PathBuf;

use egui_file_dialog::FileDialog;
use egui_phosphor::regular as icon;

use super::command::Command;
use super::desk::{Desk, Mode};
use super::document::Document;
use super::{advise, arrange, review};
use crate::day::Happening;
use crate::live::{Live, Offer};
use crate::problem::Time;
use panels::Chore;
use session::Session;
pub use step::document_of;

#[derive(Default)]
pub struct State {
    session: Option<Session>,
    chooser: Option<FileDialog>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    GoLive,
    Simulate,
    EndSimulation,
    PlayOrPause,
    /// Simulated seconds to a real one.
    Speed(u32),
    SkipAhead,
    ChooseEvents,
    Follow(Option<PathBuf>),
    /// An event now, by the user.
    Report(Happening),
    Do(Chore),
    AcceptOffer,
    DropOffer,
    AutoApply(bool),
}

pub const MENU: &[&[Action]] = &[
    &[Action::GoLive, Action::Simulate],
    &[Action::Do(Chore::Dispatch), Action::Do(Chore::Delay), Action::Do(Chore::Book), Action::Do(Chore::Report)],
    &[Action::ChooseEvents, Action::Follow(None)],
    &[Action::PlayOrPause, Action::SkipAhead, Action::EndSimulation],
];

impl State {
    /// The day as it is shown, which on the real clock is also as it is on disk.
    pub fn live(&self) -> Option<&Live> {
        self.session.as_ref().map(|session| &session.live)
    }

    /// Shows a live day that somebody else runs, or none.
    pub fn watch(&mut self, live: Option<Live>) {
        self.session = live.map(Session::watching);
    }

    pub fn offer(&self) -> Option<&Offer> {
        self.session.as_ref()?.offer.as_ref().map(|(_, offer)| offer)
    }

    pub fn applies_automatically(&self) -> bool {
        self.session.as_ref().is_some_and(|session| session.automatic)
    }

    pub fn is_simulation(&self) -> bool {
        self.session.as_ref().is_some_and(|session| session.set_aside.is_some())
    }

    pub fn is_choosing(&self) -> bool {
        self.chooser.is_some()
    }

    /// Whether something was reported or moved that is not shown as accepted yet.
    pub fn is_busy(&self) -> bool {
        self.session.as_ref().is_some_and(Session::is_busy)
    }
}

impl Desk {
    /// The time on the live day's clock.
    pub fn now(&self) -> Option<Time> {
        self.document.past().map(|past| past.now)
    }

    /// Whether closing the day would lose anything.
    pub fn has_unsaved_work(&self) -> bool {
        self.unsaved_document().is_some() || !self.dispatch.is_simulation() && self.dispatch.is_busy()
    }

    /// The real day, if it has changes that are not saved. A live day is saved with every event.
    pub fn unsaved_document(&self) -> Option<&Document> {
        let real = self.dispatch.session.as_ref().map_or(Some(&self.document), |it| it.set_aside.as_deref());
        real.filter(|document| document.is_changed())
    }
}

impl Action {
    pub fn face(&self, desk: &Desk) -> (&'static str, String) {
        let session = desk.dispatch.session.as_ref();
        let (icon, words) = match self {
            Self::GoLive => (icon::BROADCAST, "Go live"),
            Self::Simulate => (icon::FLASK, "Simulate the day"),
            Self::EndSimulation if session.is_some_and(Session::is_resumed_simulation) => {
                (icon::SKIP_BACK, "Back to the saved moment")
            }
            Self::EndSimulation => (icon::STOP, "End the simulation"),
            Self::PlayOrPause if session.is_some_and(|session| session.pace.playing) => (icon::PAUSE, "Pause"),
            Self::PlayOrPause => (icon::PLAY, "Play"),
            Self::Speed(speed) => return (icon::GAUGE, format!("{speed}×")),
            Self::SkipAhead => (icon::SKIP_FORWARD, "Skip 15 minutes"),
            Self::ChooseEvents | Self::Follow(Some(_)) => (icon::RSS, "Follow an events file…"),
            Self::Follow(None) => (icon::X, "Stop following the events file"),
            Self::Report(_) => (icon::MEGAPHONE, "Report"),
            Self::Do(chore) => chore.face(),
            Self::AcceptOffer => (icon::CHECK, "Apply"),
            Self::DropOffer => (icon::X, "Dismiss"),
            Self::AutoApply(true) => (icon::LIGHTNING, "Apply automatically"),
            Self::AutoApply(false) => (icon::HAND, "Ask first"),
        };
        (icon, words.into())
    }

    pub fn is_enabled(&self, desk: &Desk) -> bool {
        let state = &desk.dispatch;
        match self {
            Self::GoLive => state.session.is_none() && start::why_not_live(desk).is_none(),
            Self::Simulate => state.session.is_none() && start::why_not_at_all(desk).is_none(),
            Self::EndSimulation | Self::PlayOrPause | Self::Speed(_) | Self::SkipAhead => state.is_simulation(),
            Self::Follow(None) => state.session.as_ref().is_some_and(|session| session.follower.is_some()),
            Self::Do(_) => state.session.is_some() && desk.mode == Mode::Dispatch,
            Self::AcceptOffer | Self::DropOffer => state.offer().is_some(),
            Self::ChooseEvents | Self::Follow(_) | Self::Report(_) | Self::AutoApply(_) => state.session.is_some(),
        }
    }
}

/// Why a command cannot be used while the day is live, if it cannot.
pub fn bars(desk: &Desk, command: &Command) -> Option<&'static str> {
    use arrange::Action::*;
    desk.dispatch.live()?;
    Some(match command {
        Command::Undo | Command::Redo => "A live day has no undo. Move the ride back, or report a correction.",
        Command::Solve | Command::Arrange(Resolve) | Command::Mode(Mode::Plan) => {
            "A live day is arranged in Dispatch, and re-planned in the background."
        }
        Command::Mode(Mode::Bookings) | Command::Build(_) => {
            "While the day is live, bookings, drivers and cars change by events in Dispatch."
        }
        Command::Review(action) if !matches!(action, review::Action::Turn(_)) => {
            "Weights, what-ifs and approval are for a plan that has not gone live."
        }
        Command::Arrange(AskSwap | Swap(..) | AskCar | PinCar(..) | AskPins | PinEnd(..) | PinHours(..) | Unpin) => {
            "Shifts cannot be swapped or pinned while the day is live."
        }
        Command::Advise(advise::Action::Remedy { .. }) => {
            "Remedies cannot be applied while the day is live. Force the ride, or report the change."
        }
        _ => return None,
    })
}
