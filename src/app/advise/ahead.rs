//! Looks ahead from the advice on show, off the window's thread, and keeps the prices that this needs.

use std::sync::{Arc, Mutex, PoisonError};

use egui::Context;

use super::job::Sheet;
use crate::advice::Outlook;
use crate::app::desk::Focus;
use crate::app::document::Document;
use crate::assign::Rapid;
use crate::problem::{Placement, Problem};
use crate::search::Threads;
use crate::solve::Options;
use crate::task::Task;

#[derive(Default)]
pub struct Ahead {
    quick: Arc<Mutex<QuickPrices>>,
    task: Option<Task<Outlook>>,
    /// The subject and revision of the last task, and what it found.
    asked: Option<(Focus, u64)>,
    found: Option<Outlook>,
}

/// Kept warm from edit to edit.
#[derive(Default)]
struct QuickPrices(Option<(Arc<Problem>, Rapid)>);

impl QuickPrices {
    fn of(&mut self, problem: &Arc<Problem>) -> Vec<f64> {
        // Taken out meanwhile, so that a panic leaves nothing half done.
        let rapid = match self.0.take() {
            Some((known, rapid)) if Arc::ptr_eq(&known, problem) => rapid,
            Some((_, mut rapid)) => {
                rapid.update(problem.clone());
                rapid
            }
            None => Rapid::new(problem.clone(), &Threads::new(1)),
        };
        self.0.insert((problem.clone(), rapid)).1.prices()
    }
}

impl Ahead {
    pub fn is_busy(&self) -> bool {
        self.task.is_some()
    }

    pub(super) fn outlook(&self, sheet: &Sheet) -> Option<&Outlook> {
        self.found.as_ref().filter(|_| self.asked == Some((sheet.subject, sheet.revision)))
    }

    /// `sheet` is the advice on the plan as it stands, if that is ready. One task runs at a time.
    pub(super) fn poll(&mut self, ctx: &Context, document: &Document, sheet: Option<&Sheet>) {
        if let Some(result) = self.task.as_ref().and_then(Task::poll) {
            (self.task, self.found) = (None, result.ok());
        }
        let Some(sheet) = sheet.filter(|it| self.task.is_none() && self.asked != Some((it.subject, it.revision)))
        else {
            return;
        };
        let moves: Vec<_> = match sheet.subject {
            Focus::Ride(ride) => sheet.choices.ranked.iter().map(|&(to, _)| (ride, to)).collect(),
            Focus::Driver(driver) => sheet.fits.iter().map(|fit| (fit.ride, Placement::Driver(driver))).collect(),
        };
        (self.asked, self.found) = (Some((sheet.subject, sheet.revision)), None);
        if moves.is_empty() {
            return;
        }
        let (edition, quick) = (&document.edition, self.quick.clone());
        let solved = edition.solve.lesson(&edition.state).and_then(|lesson| lesson.prices.clone());
        let (problem, roster) = (document.problem().clone(), document.roster().clone());
        self.task = Some(Task::spawn(ctx, move |stop| {
            crate::task::yield_to_the_window();
            let prices = solved.filter(|prices| prices.len() == problem.rides.len());
            let prices =
                prices.unwrap_or_else(|| quick.lock().unwrap_or_else(PoisonError::into_inner).of(&problem).into());
            let mut outlook = Outlook::new(&problem, &roster, &prices, moves.iter().copied(), stop);
            outlook.repair(&problem, &roster, &moves, &Threads::new(Options::default().threads), stop);
            outlook
        }));
    }
}
