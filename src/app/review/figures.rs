//! The report of the plan on the desk, worked out off the window's thread, once for each revision that is looked at.

use egui::Context;

use super::Page;
use crate::advice::report::{Comparison, Report, Scorecard, as_it_stands};
use crate::app::desk::{Desk, Mode, Notice};
use crate::app::document::Document;
use crate::live::{self, Turnout};
use crate::problem::Problem;
use crate::task::Task;

/// The revision on the desk, and during a what-if that of the real day.
pub type Stamp = (u64, Option<u64>);

pub fn stamp(document: &Document) -> Stamp {
    (document.version(), document.edition.behind_trial().map(|real| real.version))
}

pub struct Figures {
    pub stamp: Stamp,
    pub report: Report,
    /// From the real day to the what-if.
    pub trial: Option<Comparison>,
    pub real_scorecard: Option<Scorecard>,
    pub turnout: Option<Turnout>,
}

#[derive(Default)]
pub struct Reckoning {
    /// One at a time, so that a solve's many plans do not pile up threads.
    running: Option<Task<Figures>>,
    last_begun: Option<Stamp>,
}

/// A live day has figures even when nothing of it is left to plan.
pub fn has_plan(desk: &Desk) -> bool {
    !desk.board().is_blank() || desk.live().is_some()
}

fn begin(ctx: &Context, desk: &Desk) -> Task<Figures> {
    let (stamp, state, real) =
        (stamp(&desk.document), desk.edition().state.clone(), desk.edition().behind_trial().cloned());
    Task::spawn(ctx, move |_| {
        let report = match state.live() {
            Some(_) => live::review::report(&Problem::new(state.day.clone())),
            None => Report::new(state.problem(), state.roster()),
        };
        Figures {
            stamp,
            turnout: Turnout::of(&state.day, &report),
            report,
            real_scorecard: real.as_ref().map(|real| Scorecard::new(real.problem(), &real.plan())),
            trial: real.map(|real| {
                Comparison::new(state.problem(), &as_it_stands(real.problem(), real.plan()), &state.plan())
            }),
        }
    })
}

impl Desk {
    /// Called each frame before the views.
    pub(in crate::app) fn poll_review(&mut self, ctx: &Context) {
        if let Some(outcome) = self.review.reckoning.running.as_ref().and_then(Task::poll) {
            (self.review.reckoning.running, self.review.figures) = (None, outcome.ok());
            if self.review.figures.is_none() {
                self.notice = Some(Notice::Refused("The figures of this plan could not be worked out".into()));
            }
        }
        let is_at_rest = self.mode == Mode::Review && self.live().is_none() && !self.is_solving();
        self.poll_package(ctx, is_at_rest && self.review.page == Page::Lacks);
        self.poll_slack(ctx, is_at_rest && self.review.page == Page::Risk && has_plan(self));
        let wanted = self.mode == Mode::Review && (has_plan(self) || self.review.page == Page::Changes);
        let (reckoning, now) = (&mut self.review.reckoning, stamp(&self.document));
        if wanted && reckoning.running.is_none() && reckoning.last_begun.replace(now) != Some(now) {
            self.review.reckoning.running = Some(begin(ctx, self));
        }
    }
}
