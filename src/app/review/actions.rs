//! What a supervisor can do, and the doing of it.

use egui::Context;
use egui_phosphor::regular as icon;

use super::Page;
use crate::app::App;
use crate::app::command::Command;
use crate::app::desk::{Desk, Dialog, Mode, Notice};
use crate::day::{Approval, Weights, When};

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Turn(Page),
    /// Turns to the changes that the what-if makes.
    Compare,
    BeginTrial,
    KeepTrial,
    DropTrial,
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
    &[Action::Approve],
];

impl Action {
    /// The icon and the words.
    pub fn face(&self, _desk: &Desk) -> (&'static str, String) {
        let (icon, words) = match self {
            Self::Turn(Page::Overview) => (icon::CHART_LINE, "Overview"),
            Self::Turn(Page::Lists) => (icon::LIST, "Exceptions"),
            Self::Turn(Page::Workloads) => (icon::USERS, "Workloads"),
            Self::Turn(Page::Changes) => (icon::GIT_DIFF, "Changes"),
            Self::Compare => (icon::GIT_DIFF, "Compare with the real day"),
            Self::BeginTrial => (icon::FLASK, "What if…"),
            Self::KeepTrial => (icon::CHECK, "Keep the what-if"),
            Self::DropTrial => (icon::TRASH, "Drop the what-if"),
            Self::Approve => (icon::SEAL_CHECK, "Approve the plan"),
            Self::AskWeights | Self::DraftWeights(_) => (icon::SLIDERS_HORIZONTAL, "Weights…"),
            Self::SetWeights(_) => (icon::CHECK, "Use these weights"),
            Self::EvenWorkloads { .. } => (icon::SCALES, "Apply"),
        };
        (icon, words.into())
    }

    pub fn is_enabled(&self, desk: &Desk) -> bool {
        let (trying, solving) = (desk.document.real_day().is_some(), desk.solving.is_some());
        match self {
            Self::Turn(_) | Self::EvenWorkloads { .. } => true,
            Self::AskWeights | Self::DraftWeights(_) | Self::SetWeights(_) => true,
            Self::Compare | Self::KeepTrial | Self::DropTrial => trying,
            Self::BeginTrial => !trying && !solving,
            Self::Approve => !trying && !solving && !desk.board().is_blank(),
        }
    }
}

impl App {
    pub(in crate::app) fn apply_review(&mut self, _ctx: &Context, action: Action) {
        let desk = &mut self.desk;
        if !action.is_enabled(desk) {
            return;
        }
        let done = match action {
            Action::Turn(page) => return desk.review.page = page,
            Action::Compare => return (desk.mode, desk.review.page) = (Mode::Review, Page::Changes),
            Action::Approve => return self.edit(&[], approve),
            Action::EvenWorkloads { uneven_cost, fair_shift_min } => {
                return self.edit(&[], |desk| even_workloads(desk, uneven_cost, fair_shift_min));
            }
            Action::AskWeights => return desk.dialog = Some(Dialog::Weights(desk.day().rules.weights)),
            Action::DraftWeights(weights) => return desk.dialog = Some(Dialog::Weights(weights)),
            Action::SetWeights(weights) => {
                desk.dialog = None;
                if weights != desk.day().rules.weights {
                    self.edit(&[], |desk| set_weights(desk, weights));
                }
                return;
            }
            Action::BeginTrial => {
                desk.document.begin_trial();
                desk.mode = Mode::Plan;
                "This is a copy of the day: change it, solve it and compare"
            }
            Action::KeepTrial => {
                desk.solving = None;
                desk.document.keep_trial("Keep the what-if".into());
                "The what-if is now the real day"
            }
            Action::DropTrial => {
                desk.solving = None;
                desk.curve.clear();
                desk.document.drop_trial();
                "Dropped the what-if: the day is as it was"
            }
        };
        desk.notice = Some(Notice::Done(done.into()));
    }

    /// Stops a save during a what-if, and says why: either day might be meant, and the other would be lost.
    pub(in crate::app) fn holds_back_save(&mut self, command: &Command) -> bool {
        let saves = matches!(command, Command::Save | Command::SaveAs | Command::SaveTo(_) | Command::SaveAndGoOn);
        let held = saves && self.desk.document.real_day().is_some();
        if held {
            let body = "Nothing was saved. Keep the what-if to make it the real day, or drop it, and then save.";
            self.desk.dialog = Some(Dialog::Message { title: "A what-if is open".into(), body: body.into() });
        }
        held
    }
}

fn approve(desk: &mut Desk) {
    let clock = &desk.document.problem().clock;
    let zone = clock.zoned(0).time_zone().clone();
    let now = jiff::Timestamp::from_second(jiff::Timestamp::now().as_second()).unwrap_or_default();
    let at = When::from(&now.to_zoned_datetime(zone));
    let approval = Approval { at, by: desk.user.clone(), plan: desk.document.plan(), rides: desk.day().rides.clone() };
    desk.document.annotate("Approve the plan".into(), |day| day.approved = Some(approval));
    desk.notice = Some(Notice::Done("Approved the plan: later changes are listed in Review".into()));
}

fn set_weights(desk: &mut Desk, weights: Weights) {
    desk.document.edit_day("Change the weights".into(), |day| day.rules.weights = weights);
    desk.notice = Some(Notice::Done("The weights have changed: press Solve to plan by them".into()));
}

fn even_workloads(desk: &mut Desk, uneven_cost: f64, fair_shift_min: f64) {
    let label = if uneven_cost > 0.0 { "Charge for uneven workloads" } else { "Stop charging for uneven workloads" };
    desk.document.edit_day(label.into(), |day| {
        (day.rules.uneven_cost, day.rules.fair_shift_min) = (uneven_cost, fair_shift_min);
    });
    desk.notice = Some(Notice::Done("The costs have changed: press Solve to plan by them".into()));
}
