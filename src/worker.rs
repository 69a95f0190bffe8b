//! The solver's thread and the channel that it reports through.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{io, thread};

use crossbeam_channel::{Receiver, TryRecvError, unbounded};

use crate::problem::Problem;
use crate::schedule::Roster;
use crate::solve::{Options, Progress, Weakness, solve};

/// What the solver has found since it was last asked.
#[derive(Default)]
pub struct Report {
    /// The best plan so far, if it is new.
    pub roster: Option<Roster>,
    pub lower_bound: Option<f64>,
    /// With the last report: see `Outcome::prices`.
    pub prices: Option<Vec<f64>>,
    pub weakness: Option<Weakness>,
    pub status: Status,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Status {
    #[default]
    Running,
    Finished,
    /// The thread ended without a result.
    Failed,
}

/// One run of the solver on a snapshot. Dropping it stops the run, and never waits for it.
pub struct Worker {
    /// The snapshot that its plans belong to.
    pub problem: Arc<Problem>,
    stop: Arc<AtomicBool>,
    reports: Receiver<Report>,
}

impl Worker {
    pub fn start(problem: Arc<Problem>, start: Roster, options: Options) -> io::Result<Self> {
        let (sender, reports) = unbounded();
        let stop = Arc::new(AtomicBool::new(false));
        let worker = Self { problem: problem.clone(), stop: stop.clone(), reports };
        thread::Builder::new().name("solver".into()).spawn(move || {
            yield_to_the_window();
            // A send fails only when the worker was dropped, which has stopped the run too.
            let outcome = solve(&problem, start, &options, &stop, &mut |progress: Progress| {
                let (roster, lower_bound) = (progress.roster.cloned(), progress.lower_bound);
                sender.send(Report { roster, lower_bound, ..Report::default() }).ok();
            });
            let (roster, lower_bound) = (Some(outcome.roster), outcome.lower_bound);
            let (prices, weakness) = (outcome.prices, outcome.weakness);
            sender.send(Report { roster, lower_bound, prices, weakness, status: Status::Finished }).ok();
        })?;
        Ok(worker)
    }

    /// Asks the run to end. Its best plan still arrives.
    pub fn stop(&self) {
        self.stop.store(true, Ordering::Relaxed);
    }

    /// Adds everything that has arrived to `news`, keeping only the latest plan.
    pub fn collect(&self, news: &mut Report) {
        while news.status == Status::Running {
            match self.reports.try_recv() {
                Ok(report) => {
                    news.roster = report.roster.or(news.roster.take());
                    news.lower_bound = report.lower_bound.or(news.lower_bound);
                    (news.prices, news.weakness, news.status) = (report.prices, report.weakness, report.status);
                }
                Err(TryRecvError::Empty) => break,
                Err(TryRecvError::Disconnected) => news.status = Status::Failed,
            }
        }
    }
}

/// For long work that takes every core: a frame must not queue behind it. Threads that this one starts inherit its priority.
pub fn yield_to_the_window() {
    // Only on Linux does it apply to one thread rather than to the whole process. A refusal costs only smoothness.
    #[cfg(target_os = "linux")]
    rustix::process::nice(10).ok();
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.stop();
    }
}
