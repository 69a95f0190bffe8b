//! What a command needs of the day, so that a button which could only be refused is greyed out and says why.

use super::command::Command;
use super::desk::{Desk, Mode};
use super::link::READ_ONLY;
use super::{advise, arrange, build, review};
use crate::journal::Change;

const ARRANGED_IN_DISPATCH: &str = "A live day is arranged in Dispatch, and re-planned in the background.";
const CHANGED_BY_EVENTS: &str = "While the day is live, bookings, drivers and cars change by events in Dispatch.";

impl Command {
    fn needs_writer(&self, desk: &Desk) -> bool {
        use Command::*;
        match self {
            Dispatch(super::dispatch::Action::Open(_)) => false,
            Save | Undo | Redo | Solve | ToggleLock | ToggleShiftLock | Unassign | PickUp(_) | Dispatch(_) => true,
            SolveInFull | TakeFullReplan => true,
            SaveAs | SaveTo(_) => desk.live().is_some(),
            Mode(self::Mode::Dispatch) => desk.live().is_none(),
            Arrange(action) => {
                use arrange::Action::*;
                !matches!(
                    action,
                    Palette | Toggle(_) | Step(..) | NextUnassigned | SelectRides | AskHours | SelectHours(_)
                )
            }
            Build(action) => {
                use build::Action::*;
                !matches!(
                    action,
                    NewDay | Tomorrow | Create | Cancel | Show(_) | Open(..) | OpenMany(..) | EditSelection | Discard
                )
            }
            Advise(action) => !matches!(action, advise::Action::ChooseGap(_) | advise::Action::RankByDay(_)),
            Places(action) => action.changes_day(),
            Review(action) => !action.only_looks(),
            _ => false,
        }
    }

    /// Why it is only for a day that has not gone live, if it is.
    fn needs_plan(&self) -> Option<&'static str> {
        use arrange::Action::*;
        Some(match self {
            Self::Solve | Self::SolveInFull | Self::Arrange(Resolve) | Self::Mode(Mode::Plan) => ARRANGED_IN_DISPATCH,
            Self::Mode(Mode::Bookings) | Self::Build(_) => CHANGED_BY_EVENTS,
            Self::Review(action) if !review::Action::only_looks(action) => {
                "Weights, what-ifs and approval are for a plan that has not gone live."
            }
            Self::Arrange(AskSwap | Swap(..) | AskCar | PinCar(..) | AskPins | PinEnd(..) | PinHours(..) | Unpin) => {
                "Shifts cannot be swapped or pinned while the day is live."
            }
            _ => return None,
        })
    }

    /// Why the state of the day rules this command out, if it does.
    pub fn barred(&self, desk: &Desk) -> Option<&'static str> {
        let is_read_only = !desk.link.can_write() && self.needs_writer(desk);
        is_read_only
            .then_some(READ_ONLY)
            .or_else(|| desk.live().and(self.needs_plan()))
            .or_else(|| self.barred_by_sharing(desk))
    }

    fn barred_by_sharing(&self, desk: &Desk) -> Option<&'static str> {
        use super::dispatch::Action::{ChooseEvents, GoLive, Simulate};
        use super::office::Action::{AskToErase, AskToRestore, ChooseDays};
        let (role, edition) = (desk.edition().shared.as_ref()?.role, desk.edition());
        let change = match self {
            Self::SaveAs | Self::SaveTo(_) => return Some("A shared day stays in its own file."),
            Self::Office(ChooseDays | AskToErase(_) | AskToRestore(_)) => return Some("Stop sharing first."),
            // A what-if or a simulation is this desk's own.
            Self::Dispatch(Simulate) => return None,
            _ if edition.real.is_some() => return None,
            Self::Dispatch(ChooseEvents) => Change::Follow { path: None },
            Self::Dispatch(GoLive) => Change::GoLive,
            Self::Review(review::Action::AskToApprove) => Change::Approve { note: String::new() },
            _ if self.needs_writer(desk) => Change::Plan { found: None },
            _ => return None,
        };
        role.refuses(&change, desk.live().is_some())
    }

    /// It builds on the day as it is shown, so it waits until earlier changes are.
    pub fn needs_latest(&self) -> bool {
        use Command::*;
        matches!(
            self,
            Undo | Redo
                | ToggleLock
                | ToggleShiftLock
                | Build(_)
                | Import(_)
                | Review(_)
                | Places(_)
                | Office(_)
                | Share(_)
        ) || matches!(
            self,
            Open | OpenRecent(_) | OpenSample(_) | Begin(_) | Quit | Advise(advise::Action::Remedy { .. })
        )
    }
}
