//! The report of the plan on the desk, worked out off the window's thread, once for each revision that is looked at.

use std::sync::Arc;

use egui::Context;

use super::Page;
use crate::advice::report::{Comparison, Report, Scorecard};
use crate::app::App;
use crate::app::desk::{Desk, Mode, Notice};
use crate::app::document::Document;
use crate::app::task::Task;
use crate::live;
use crate::problem::Problem;

/// The revision on the desk, and during a what-if that of the real day.
pub type Stamp = (u64, Option<u64>);

pub fn stamp(document: &Document) -> Stamp {
    (document.revision(), document.real_day().map(|real| real.revision()))
}

pub struct Figures {
    pub stamp: Stamp,
    pub report: Report,
    /// From the real day to the what-if.
    pub trial: Option<Comparison>,
    pub real_scorecard: Option<Scorecard>,
}

#[derive(Default)]
pub struct Reckoning {
    /// One at a time, so that a solve's many plans do not pile up threads.
    running: Option<Task<Figures>>,
    last_begun: Option<Stamp>,
}

/// A live day has figures even when nothing of it is left to plan.
pub fn has_plan(desk: &Desk) -> bool {
    !desk.board().is_blank() || desk.dispatch.live().is_some()
}

fn begin(ctx: &Context, desk: &Desk) -> Task<Figures> {
    let (document, whole_day) = (&desk.document, desk.dispatch.live().map(|live| Arc::new(live.day().clone())));
    let (stamp, problem, roster) = (stamp(document), document.problem().clone(), document.roster().clone());
    let real = document.real_day().map(|real| (real.day().clone(), real.plan.clone()));
    Task::spawn(ctx, move |_| Figures {
        stamp,
        report: match whole_day {
            Some(day) => live::review::report(&Problem::new(day)),
            None => Report::new(&problem, &roster),
        },
        real_scorecard: real.as_ref().map(|(day, plan)| Scorecard::new(&Problem::new(day.clone()), plan)),
        trial: real.map(|(day, plan)| Comparison::new(&problem, (&day.rides, &plan), &roster.to_plan(&problem))),
    })
}

impl App {
    /// Called each frame before the views.
    pub(in crate::app) fn poll_review(&mut self, ctx: &Context) {
        let desk = &mut self.desk;
        if let Some(outcome) = desk.review.reckoning.running.as_ref().and_then(Task::poll) {
            (desk.review.reckoning.running, desk.review.figures) = (None, outcome.ok());
            if desk.review.figures.is_none() {
                desk.notice = Some(Notice::Refused("The figures of this plan could not be worked out".into()));
            }
        }
        let wanted = desk.mode == Mode::Review && (has_plan(desk) || desk.review.page == Page::Changes);
        let (reckoning, now) = (&mut desk.review.reckoning, stamp(&desk.document));
        if wanted && reckoning.running.is_none() && reckoning.last_begun.replace(now) != Some(now) {
            desk.review.reckoning.running = Some(begin(ctx, desk));
        }
    }
}
