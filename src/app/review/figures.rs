//! The report of the plan on the desk, worked out off the window's thread, once for each revision that is looked at.

use std::thread::{self, JoinHandle};
use std::time::Duration;

use egui::Context;

use super::Page;
use crate::advice::report::{Comparison, Report};
use crate::app::App;
use crate::app::desk::{Mode, Notice};
use crate::app::document::Document;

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
}

#[derive(Default)]
pub struct Job {
    /// One at a time, so that a solve's many plans do not pile up threads.
    running: Option<JoinHandle<Figures>>,
    last_begun: Option<Stamp>,
}

fn begin(document: &Document) -> std::io::Result<JoinHandle<Figures>> {
    let (stamp, problem, roster) = (stamp(document), document.problem().clone(), document.roster().clone());
    let real = document.real_day().map(|real| (real.day().clone(), real.plan.clone()));
    thread::Builder::new().name("report".into()).spawn(move || Figures {
        stamp,
        report: Report::new(&problem, &roster),
        trial: real.map(|(day, plan)| Comparison::new(&problem, (&day.rides, &plan), &roster.to_plan(&problem))),
    })
}

impl App {
    /// Called each frame before the views.
    pub(in crate::app) fn poll_review(&mut self, ctx: &Context) {
        let desk = &mut self.desk;
        let (job, now, mut failed) = (&mut desk.review.job, stamp(&desk.document), false);
        if let Some(thread) = job.running.take_if(|thread| thread.is_finished()) {
            desk.review.figures = thread.join().ok();
            failed = desk.review.figures.is_none();
        }
        let wanted =
            desk.mode == Mode::Review && (!desk.document.board().is_blank() || desk.review.page == Page::Changes);
        if wanted && job.running.is_none() && job.last_begun.replace(now) != Some(now) {
            job.running = begin(&desk.document).ok();
            failed |= job.running.is_none();
        }
        if failed {
            desk.notice = Some(Notice::Refused("The figures of this plan could not be worked out".into()));
        }
        if job.running.is_some() {
            ctx.request_repaint_after(Duration::from_millis(20));
        }
    }
}
