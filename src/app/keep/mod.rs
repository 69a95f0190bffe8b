//! Keeping work safe in the window: autosave and recovery, watching a day that another edits, and remembered settings.

mod autosave;
mod remember;
pub mod view;
mod watch;

use egui::Context;
use egui_phosphor::regular as icon;

use super::App;
use super::command::Command;
use super::desk::{Desk, Mode};
use super::{advise, arrange, build, review};
use crate::store::Orphan;
pub use autosave::Autosaver;
pub use remember::Memory;
pub use watch::{Version, Watch};

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    /// Answers to the offer of work that a crash left.
    Recover,
    DiscardRecovered,
    RecoverLater,
}

impl Action {
    pub fn face(&self) -> (&'static str, String) {
        let (icon, words) = match self {
            Self::Recover => (icon::CLOCK_COUNTER_CLOCKWISE, "Recover"),
            Self::DiscardRecovered => (icon::TRASH, "Discard"),
            Self::RecoverLater => (icon::CLOCK, "Ask next time"),
        };
        (icon, words.into())
    }
}

impl App {
    pub(super) fn apply_keep(&mut self, ctx: &Context, action: &Action) {
        if self.desk.orphans.is_empty() {
            return;
        }
        let orphan: Orphan = self.desk.orphans.remove(0);
        match action {
            Action::Recover => {
                // The others are offered at the next start: recovering one now would close this one.
                self.desk.orphans.clear();
                self.recover(ctx, orphan);
            }
            Action::DiscardRecovered => orphan.into_autosave().clear(),
            Action::RecoverLater => {}
        }
    }

    pub(super) fn poll_keep(&mut self, ctx: &Context) {
        self.poll_watch(ctx);
        self.poll_autosave(ctx);
        self.poll_settings(ctx);
    }
}

/// Why a command cannot be used on a day that is only watched, if it cannot.
pub fn bars(desk: &Desk, command: &Command) -> Option<&'static str> {
    use Command::*;
    use arrange::Action as Arranging;
    desk.watch.as_ref()?;
    let changes = match command {
        Save | Undo | Redo | Solve | ToggleLock | ToggleShiftLock | Unassign | PickUp(_) | Dispatch(_) => true,
        SaveAs | SaveTo(_) => desk.dispatch.live().is_some(),
        Mode(self::Mode::Dispatch) => desk.dispatch.live().is_none(),
        Arrange(action) => !matches!(
            action,
            Arranging::Palette
                | Arranging::Toggle(_)
                | Arranging::Step(..)
                | Arranging::NextUnassigned
                | Arranging::SelectRides
                | Arranging::AskHours
                | Arranging::SelectHours(_)
        ),
        Build(action) => {
            use build::Action::*;
            !matches!(action, NewDay | Tomorrow | Create | Cancel | Show(_) | Open(..) | EditSelection | Discard)
        }
        Advise(action) => !matches!(action, advise::Action::ChooseGap(_) | advise::Action::RankByDay(_)),
        Places(action) => action.changes_day(),
        Review(action) => !matches!(action, review::Action::Turn(_)),
        _ => false,
    };
    changes.then_some("This day is read-only here, because it was open for editing elsewhere.")
}
