//! The Dispatch mode: a live day on the real clock or a simulated one. The document is then the rest of the day.

pub mod bar;
pub mod panels;
pub mod past;
pub mod start;

use std::path::PathBuf;
use std::time::Duration;

use egui::Context;
use egui_file_dialog::FileDialog;
use egui_phosphor::regular as icon;

use super::chooser;
use super::command::{Command, Output};
use super::desk::{Desk, Dialog, Focus, Mode};
use crate::day::{Happening, Sample};
use crate::journal::Change;
use crate::problem::Placement;
use crate::session::Request;
use panels::Chore;

const SKIP: Duration = Duration::from_secs(15 * 60);
const ABOUT_ENDING: &str = "It is closed with the times that were reported, and with the planned ones where none were. \
                            Review then shows it beside the plan. It can be opened again.";
const ABOUT_PLANNING: &str = "Nothing counts as driven any more. Bookings, cancellations, sick drivers and broken cars \
                              stay as they are now.";

#[derive(Default)]
pub struct State {
    chooser: Option<FileDialog>,
    /// A ride that is being taken from its driver, and is to be given to another next.
    taken_back: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    GoLive,
    AskToEnd,
    End,
    AskBackToPlan,
    BackToPlan,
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
    /// Shows where a ride stands, by its id.
    Open(String),
    ReplanNow,
    AcceptOffer,
    DropOffer,
    AutoApply(bool),
}

pub const MENU: &[&[Action]] = &[
    &[Action::GoLive, Action::Simulate],
    &[Action::Do(Chore::Dispatch), Action::Do(Chore::Delay), Action::Do(Chore::Book), Action::Do(Chore::Report)],
    &[Action::ReplanNow, Action::ChooseEvents, Action::Follow(None)],
    &[Action::PlayOrPause, Action::SkipAhead, Action::EndSimulation],
    &[Action::AskBackToPlan, Action::AskToEnd],
];

impl State {
    pub fn is_choosing(&self) -> bool {
        self.chooser.is_some()
    }
}

impl Action {
    pub fn face(&self, desk: &Desk) -> (&'static str, String) {
        let (icon, words) = match self {
            Self::GoLive if desk.has_ended() => (icon::BROADCAST, "Open the day again"),
            Self::GoLive => (icon::BROADCAST, "Go live"),
            Self::AskToEnd => (icon::FLAG_CHECKERED, "End the day…"),
            Self::End => (icon::FLAG_CHECKERED, "End the day"),
            Self::AskBackToPlan => (icon::ARROW_COUNTER_CLOCKWISE, "Back to Plan…"),
            Self::BackToPlan => (icon::ARROW_COUNTER_CLOCKWISE, "Back to Plan"),
            Self::Simulate => (icon::FLASK, "Simulate the day"),
            Self::EndSimulation => (icon::STOP, "End the simulation"),
            Self::PlayOrPause if matches!(desk.edition().dispatch.pace, Some((true, _))) => (icon::PAUSE, "Pause"),
            Self::PlayOrPause => (icon::PLAY, "Play"),
            Self::Speed(speed) => return (icon::GAUGE, format!("{speed}×")),
            Self::SkipAhead => (icon::SKIP_FORWARD, "Skip 15 minutes"),
            Self::ChooseEvents | Self::Follow(Some(_)) => (icon::RSS, "Follow an events file…"),
            Self::Follow(None) => (icon::X, "Stop following the events file"),
            Self::Report(_) => (icon::MEGAPHONE, "Report"),
            Self::Do(chore) => chore.face(),
            Self::Open(_) => (icon::MAGNIFYING_GLASS, "Where is it?"),
            Self::ReplanNow => (icon::ARROWS_CLOCKWISE, "Re-plan now"),
            Self::AcceptOffer => (icon::CHECK, "Apply"),
            Self::DropOffer => (icon::X, "Dismiss"),
            Self::AutoApply(true) => (icon::LIGHTNING, "Apply automatically"),
            Self::AutoApply(false) => (icon::HAND, "Ask first"),
        };
        (icon, words.into())
    }

    pub fn is_enabled(&self, desk: &Desk) -> bool {
        let (edition, is_plan) = (desk.edition(), desk.live().is_none());
        let is_running = !is_plan && !desk.has_ended();
        match self {
            Self::GoLive => desk.has_ended() || is_plan && start::why_not_live(desk).is_none(),
            Self::Simulate => edition.dispatch.is_stopped || is_plan && start::why_not_at_all(desk).is_none(),
            Self::AskBackToPlan | Self::BackToPlan => is_running && !edition.is_simulation(),
            Self::EndSimulation | Self::PlayOrPause | Self::Speed(_) | Self::SkipAhead => edition.is_simulation(),
            Self::Follow(None) => desk.booked_day().live.as_ref().is_some_and(|state| state.follows.is_some()),
            Self::Open(_) => !is_plan,
            Self::ReplanNow => is_running && !edition.dispatch.is_stopped,
            Self::Do(_) => is_running && desk.mode == Mode::Dispatch,
            Self::AcceptOffer | Self::DropOffer => edition.dispatch.offer.is_some(),
            Self::AskToEnd
            | Self::End
            | Self::ChooseEvents
            | Self::Follow(_)
            | Self::Report(_)
            | Self::AutoApply(_) => is_running,
        }
    }
}

impl Desk {
    pub fn has_ended(&self) -> bool {
        self.live().is_some_and(|live| live.has_ended())
    }

    pub(super) fn apply_dispatch(&mut self, action: Action) {
        if !action.is_enabled(self) {
            return;
        }
        self.dialog.take_if(|dialog| matches!(dialog, Dialog::Confirm { .. }));
        let confirm = |title, body, then| Some(Dialog::Confirm { title, body, then: Command::Dispatch(then) });
        match action {
            Action::GoLive => _ = self.change(Change::GoLive),
            Action::AskToEnd => self.dialog = confirm("End the day?", ABOUT_ENDING, Action::End),
            Action::End => _ = self.change(Change::EndDay),
            Action::AskBackToPlan => {
                self.dialog = confirm("Make the day a plan again?", ABOUT_PLANNING, Action::BackToPlan)
            }
            Action::BackToPlan => _ = self.change(Change::BackToPlan),
            Action::Simulate => self.ask(Request::Simulate { by: self.signature(), rehearse: Sample::rehearse }),
            Action::EndSimulation => {
                self.ask_saying(Request::BackToReal, "The simulation is over, and the day is as it was")
            }
            Action::PlayOrPause => self.ask(Request::PlayOrPause),
            Action::Speed(speed) => self.ask(Request::Speed(speed)),
            Action::SkipAhead => self.ask(Request::Skip(SKIP)),
            Action::ChooseEvents => self.dispatch.chooser = Some(chooser::to_follow(&self.document)),
            Action::Follow(path) => {
                let path = path.map(|path| std::path::absolute(&path).unwrap_or(path).to_string_lossy().into_owned());
                self.change(Change::Follow { path });
            }
            Action::Report(event) => {
                self.dispatch.taken_back =
                    if let Happening::TakeBack { ride_id } = &event { Some(ride_id.clone()) } else { None };
                self.change(Change::Report { event });
            }
            Action::ReplanNow => self.ask_saying(Request::ReplanNow, "Re-planning…"),
            // These are the panels' own.
            Action::Do(_) | Action::Open(_) => {}
            Action::AcceptOffer => self.ask(Request::AcceptOffer { by: self.signature() }),
            Action::DropOffer => self.ask(Request::DropOffer),
            Action::AutoApply(on) => {
                self.settings.asks_before_replanning = !on;
                self.ask(Request::AutoApply(on));
            }
        }
    }

    /// Once a ride has been taken back, asks who is to have it.
    pub(super) fn follow_up(&mut self, out: &mut Output) {
        let taken = self.dispatch.taken_back.take_if(|_| !self.link.is_waiting());
        let ride = taken.and_then(|id| self.document.problem().names.ride(&id));
        if let Some(ride) = ride.filter(|&ride| self.board().ride(ride).placement == Placement::Bumped) {
            out.commands
                .extend([Command::Select(Focus::Ride(ride)), Command::Arrange(super::arrange::Action::AskWhereTo)]);
        }
    }

    pub(super) fn poll_events_chooser(&mut self, ctx: &Context) {
        if let Some(path) = chooser::poll(ctx, &mut self.dispatch.chooser) {
            self.apply_dispatch(Action::Follow(Some(path)));
        }
    }
}
