//! What a supervisor can do, and the doing of it.

use egui_phosphor::regular as icon;

use super::Page;
use crate::app::command::Command;
use crate::app::desk::{Desk, Dialog, Mode};
use crate::day::Weights;
use crate::journal::Change;
use crate::session::Request;

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Turn(Page),
    /// Turns to the history of the ride or driver that is selected.
    HistoryOfSelection,
    ExportHistory,
    /// Turns to the changes that the what-if makes.
    Compare,
    BeginTrial,
    KeepTrial,
    DropTrial,
    TakePackage,
    /// By its position among the offers.
    TakeSlack(usize),
    AskToApprove,
    /// As the dialog has it.
    Approve,
    AskWeights,
    /// Changes only what the dialog shows.
    DraftWeights(Weights),
    SetWeights(Weights),
    /// A cost of zero switches it off.
    EvenWorkloads {
        uneven_cost: f64,
        fair_shift_min: f64,
    },
}

/// In groups, for the menus and the palette.
pub const MENU: &[&[Action]] = &[
    &[Action::AskWeights],
    &[Action::BeginTrial, Action::Compare, Action::KeepTrial, Action::DropTrial],
    &[Action::Turn(Page::Lacks), Action::Turn(Page::Risk), Action::AskToApprove],
    &[Action::Turn(Page::History), Action::HistoryOfSelection],
];

impl Action {
    /// The icon and the words.
    pub fn face(&self, _desk: &Desk) -> (&'static str, String) {
        let (icon, words) = match self {
            Self::Turn(Page::Overview) => (icon::CHART_LINE, "Overview"),
            Self::Turn(Page::Lists) => (icon::LIST, "Exceptions"),
            Self::Turn(Page::Workloads) => (icon::USERS, "Workloads"),
            Self::Turn(Page::Changes) => (icon::GIT_DIFF, "Changes"),
            Self::Turn(Page::Turnout) => (icon::SCALES, "Planned and driven"),
            Self::Turn(Page::History) => (icon::CLOCK_COUNTER_CLOCKWISE, "History"),
            Self::HistoryOfSelection => (icon::CLOCK_COUNTER_CLOCKWISE, "Show its history"),
            Self::ExportHistory => (icon::EXPORT, "Export…"),
            Self::Compare => (icon::GIT_DIFF, "Compare with the real day"),
            Self::BeginTrial => (icon::FLASK, "What if…"),
            Self::KeepTrial => (icon::CHECK, "Keep the what-if"),
            Self::DropTrial => (icon::TRASH, "Drop the what-if"),
            Self::Turn(Page::Lacks) => (icon::WRENCH, "Unserved"),
            Self::Turn(Page::Risk) => (icon::TIMER, "Lateness"),
            Self::TakeSlack(_) => (icon::CHECK, "Take this plan"),
            Self::TakePackage => (icon::WRENCH, "Apply these remedies"),
            Self::AskToApprove => (icon::SEAL_CHECK, "Approve the plan…"),
            Self::Approve => (icon::SEAL_CHECK, "Approve"),
            Self::AskWeights | Self::DraftWeights(_) => (icon::SLIDERS_HORIZONTAL, "Weights…"),
            Self::SetWeights(_) => (icon::CHECK, "Use these weights"),
            Self::EvenWorkloads { .. } => (icon::SCALES, "Apply"),
        };
        (icon, words.into())
    }

    pub fn only_looks(&self) -> bool {
        matches!(self, Self::Turn(_) | Self::HistoryOfSelection | Self::ExportHistory)
    }

    pub fn is_enabled(&self, desk: &Desk) -> bool {
        let (trying, solving) = (desk.edition().behind_trial().is_some(), desk.is_solving());
        match self {
            Self::Turn(_) | Self::ExportHistory | Self::EvenWorkloads { .. } => true,
            Self::HistoryOfSelection => desk.selection.is_some(),
            Self::AskWeights | Self::DraftWeights(_) | Self::SetWeights(_) => true,
            Self::Compare | Self::KeepTrial | Self::DropTrial => trying,
            Self::BeginTrial => !trying && !solving,
            Self::TakePackage => desk.review.search.found(desk).is_some_and(|found| found.served > 0),
            Self::TakeSlack(nth) => desk.review.slack.found(desk, *nth).is_some(),
            Self::AskToApprove => !trying && !solving && !desk.board().is_blank(),
            Self::Approve => {
                matches!(&desk.dialog, Some(Dialog::Approve(typed)) if !typed.borrow()[0].trim().is_empty())
            }
        }
    }
}

impl Desk {
    pub(in crate::app) fn apply_review(&mut self, action: Action) {
        if !action.is_enabled(self) {
            return;
        }
        match action {
            Action::Turn(page) => (self.mode, self.review.page) = (Mode::Review, page),
            Action::Compare => (self.mode, self.review.page) = (Mode::Review, Page::Changes),
            Action::HistoryOfSelection => self.show_history_of_selection(),
            Action::ExportHistory => self.choose_history_file(),
            Action::TakeSlack(nth) => self.take_slack(nth),
            Action::TakePackage => self.take_package(),
            Action::AskToApprove => {
                self.dialog = Some(Dialog::Approve([self.settings.approver.clone(), String::new()].into()))
            }
            Action::Approve => {
                if let Some(Dialog::Approve(typed)) = self.dialog.take() {
                    let [by, note] = typed.into_inner().map(|text| text.trim().to_owned());
                    self.change_by(&by, Change::Approve { note });
                    self.settings.approver = by;
                }
            }
            Action::EvenWorkloads { uneven_cost, fair_shift_min } => {
                let label = if uneven_cost > 0.0 {
                    "Charge for uneven workloads"
                } else {
                    "Stop charging for uneven workloads"
                };
                self.edit(label, "The costs have changed: press Solve to plan by them", |day| {
                    (day.rules.uneven_cost, day.rules.fair_shift_min) = (uneven_cost, fair_shift_min);
                });
            }
            Action::AskWeights => self.dialog = Some(Dialog::Weights(self.day().rules.weights)),
            Action::DraftWeights(weights) => self.dialog = Some(Dialog::Weights(weights)),
            Action::SetWeights(weights) => {
                self.dialog = None;
                if weights != self.day().rules.weights {
                    let done = "The weights have changed: press Solve to plan by them";
                    self.edit("Change the weights", done, |day| day.rules.weights = weights);
                }
            }
            Action::BeginTrial => {
                self.mode = Mode::Plan;
                self.ask_saying(Request::BeginTrial, "This is a copy of the day: change it, solve it and compare");
            }
            Action::KeepTrial => {
                self.ask_saying(Request::KeepTrial { by: self.signature() }, "The what-if is now the real day")
            }
            Action::DropTrial => self.ask_saying(Request::BackToReal, "Dropped the what-if: the day is as it was"),
        }
    }

    /// Stops a save during a what-if, and says why: either day might be meant, and the other would be lost.
    pub(in crate::app) fn holds_back_save(&mut self, command: &Command) -> bool {
        let saves = matches!(command, Command::Save | Command::SaveAs | Command::SaveTo(_) | Command::SaveAndGoOn);
        let held = saves && self.edition().behind_trial().is_some();
        if held {
            let body = "Nothing was saved. Keep the what-if to make it the real day, or drop it, and then save.";
            self.dialog = Some(Dialog::Message { title: "A what-if is open".into(), body: body.into() });
        }
        held
    }
}
