//! Works advice out on its own thread, from a snapshot of the document.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use egui::Context;

use crate::advice::{self, Choices, Fitting, Opening, Remedy};
use crate::app::desk::Focus;
use crate::app::document::Document;
use crate::problem::Problem;
use crate::task::Task;

/// The advice on a ride or a driver at one revision. What does not apply to its subject is empty.
pub struct Sheet {
    pub subject: Focus,
    pub revision: u64,
    problem: Arc<Problem>,
    pub choices: Choices,
    /// They take longer, and follow the rest.
    pub remedies: Option<Vec<Remedy>>,
    pub fits: Vec<Fitting>,
    pub openings: Vec<Opening>,
}

impl Sheet {
    /// Whether its indices are this problem's.
    pub fn is_for(&self, problem: &Arc<Problem>) -> bool {
        Arc::ptr_eq(&self.problem, problem)
    }
}

/// Reports the sheet, and ends with its remedies.
pub type Advising = Task<Option<Vec<Remedy>>, Sheet>;

pub fn start(ctx: &Context, document: &Document, subject: Focus) -> Advising {
    let (problem, roster, revision) = (document.problem().clone(), document.roster().clone(), document.version());
    Task::reporting(ctx, move |stop, report| {
        crate::task::yield_to_the_window();
        let (choices, fits, openings) = match subject {
            Focus::Ride(ride) => (advice::verdicts(&problem, &roster, ride), Vec::new(), Vec::new()),
            Focus::Driver(driver) => (
                Choices::default(),
                advice::rides_that_fit(&problem, &roster, driver),
                advice::openings(&problem, &roster, driver),
            ),
        };
        report(Sheet { subject, revision, problem: problem.clone(), choices, remedies: None, fits, openings });
        let Focus::Ride(ride) = subject else { return None };
        let remedies = advice::remedies(&problem, &roster, ride, stop);
        (!stop.load(Ordering::Relaxed)).then_some(remedies)
    })
}

/// Takes in what has been found so far, and returns whether the job has ended.
pub fn deliver(job: &Advising, shown: &mut Option<Sheet>) -> bool {
    // The end is read first, so that remedies never go to an earlier job's sheet.
    let ended = job.poll();
    *shown = job.reports.try_recv().ok().or(shown.take());
    let Some(outcome) = ended else { return false };
    if let (Some(sheet), Ok(Some(remedies))) = (shown, outcome) {
        sheet.remedies = Some(remedies);
    }
    true
}
