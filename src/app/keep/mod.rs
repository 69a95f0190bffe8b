//! Keeping work safe in the window: recovery, the banner of a day that another edits, and remembered settings.

mod remember;
pub mod view;

use egui::Context;
use egui_phosphor::regular as icon;

use super::App;
use super::files::NOT_OPENED;
use crate::store::Orphan;
pub use remember::Memory;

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
                self.open(ctx, NOT_OPENED, |opener| opener.recovered(orphan));
            }
            Action::DiscardRecovered => orphan.discard(),
            Action::RecoverLater => {}
        }
    }
}
