//! Works advice out on its own thread, from a snapshot of the document.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crossbeam_channel::{Receiver, TryRecvError, unbounded};
use egui::Context;

use crate::advice::{self, Choices, Fitting, Opening, Remedy};
use crate::app::desk::Focus;
use crate::app::document::Document;
use crate::problem::Problem;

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

enum Finding {
    Sheet(Sheet),
    Remedies(Vec<Remedy>),
}

pub struct Job {
    findings: Receiver<Finding>,
    stop: Arc<AtomicBool>,
}

impl Job {
    pub fn start(ctx: &Context, document: &Document, subject: Focus) -> Self {
        let (sender, findings) = unbounded();
        let job = Self { findings, stop: Arc::default() };
        let (ctx, stop) = (ctx.clone(), job.stop.clone());
        let (problem, roster, revision) = (document.problem().clone(), document.roster().clone(), document.revision());
        let work = move || {
            crate::worker::yield_to_the_window();
            let (choices, fits, openings) = match subject {
                Focus::Ride(ride) => (advice::choices(&problem, &roster, ride), Vec::new(), Vec::new()),
                Focus::Driver(driver) => (
                    Choices::default(),
                    advice::rides_that_fit(&problem, &roster, driver),
                    advice::openings(&problem, &roster, driver),
                ),
            };
            let sheet = Sheet { subject, revision, problem: problem.clone(), choices, remedies: None, fits, openings };
            // A send fails only when the day has been closed.
            _ = sender.send(Finding::Sheet(sheet));
            ctx.request_repaint();
            if let Focus::Ride(ride) = subject {
                let remedies = advice::remedies(&problem, &roster, ride, &stop);
                if !stop.load(Ordering::Relaxed) {
                    _ = sender.send(Finding::Remedies(remedies));
                }
            }
            drop(sender);
            ctx.request_repaint();
        };
        // Without a thread the job ends with nothing found, which the panel reports.
        _ = std::thread::Builder::new().name("advice".into()).spawn(work);
        job
    }

    pub fn stop(&self) {
        self.stop.store(true, Ordering::Relaxed);
    }

    /// Takes in what has been found so far, and returns whether the job has ended.
    pub fn deliver(&self, shown: &mut Option<Sheet>) -> bool {
        loop {
            match self.findings.try_recv() {
                Ok(Finding::Sheet(sheet)) => *shown = Some(sheet),
                Ok(Finding::Remedies(remedies)) => {
                    if let Some(sheet) = shown {
                        sheet.remedies = Some(remedies);
                    }
                }
                Err(error) => return error == TryRecvError::Disconnected,
            }
        }
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.stop();
    }
}
