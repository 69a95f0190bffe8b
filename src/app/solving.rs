//! A solve as the planner sees it: one Solve to one Stop, however often edits restart the worker in between.

use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::Context;

use super::App;
use super::desk::{Desk, Dialog, Notice};
use super::document::{Document, Prepared, Snapshot, Terms};
use super::task::Task;
use crate::advice::Gap;
use crate::live;
use crate::problem::{DriverIx, RideIx};
use crate::solve::Options;
use crate::wording;
use crate::worker::{Report, Status, Worker};

const POLL: Duration = Duration::from_millis(100);
/// Better plans are shown no oftener than this, so that the chart can be read.
const SHOW_EVERY: Duration = Duration::from_millis(400);

/// Seconds into the last solve, and the plan's cost or the bound then.
pub type Curve = Vec<[f64; 2]>;

struct SolverRun {
    worker: Worker,
    terms: Terms,
    news: Report,
}

pub struct Solving {
    started: Instant,
    pub limit: Option<Duration>,
    pub stopping: bool,
    run: SolverRun,
    /// The run that the last edit cut short, and the plan that was edited. Its result may still be worth having.
    overtaken: Option<(SolverRun, Snapshot)>,
    /// A better plan that is being made ready to show, and the revision that it is to follow.
    intake: Option<(Task<Option<Prepared>>, u64)>,
    /// Rides outside the part being solved, and those moved by hand during this solve.
    pub pinned: Vec<RideIx>,
    /// Drivers outside the part being solved.
    pub frozen: Vec<DriverIx>,
    shown_at: Option<Instant>,
    /// The revision that this solve last made. Until an edit follows it, better plans join its step of undo.
    own_revision: Option<u64>,
}

impl SolverRun {
    fn start(
        document: &Document,
        time_limit: Option<Duration>,
        pinned: Vec<RideIx>,
        frozen: Vec<DriverIx>,
    ) -> std::io::Result<Self> {
        // The revision as the seed lets a second Solve search differently from the first.
        let options = Options { time_limit, pinned, frozen, seed: document.revision(), ..Options::default() };
        let worker = Worker::start(document.problem().clone(), document.roster().clone(), options)?;
        Ok(Self { worker, terms: document.terms(), news: Report::default() })
    }

    fn offer_bound(&self, document: &mut Document) {
        if let Some(bound) = self.news.lower_bound {
            document.raise_bound(self.terms, bound);
        }
    }
}

impl Solving {
    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    fn take_prepared(&mut self, document: &mut Document) {
        let Some(outcome) = self.intake.as_ref().and_then(|(task, _)| task.poll()) else { return };
        let is_current = self.intake.take().is_some_and(|(_, follows)| follows == document.revision());
        match outcome {
            Ok(Some(prepared)) if is_current => {
                let label = (self.own_revision != Some(document.revision())).then(|| "Solve".into());
                document.set_prepared(label, prepared);
                (self.own_revision, self.shown_at) = (Some(document.revision()), Some(Instant::now()));
            }
            Ok(_) => {}
            Err(_) => self.run.news.status = Status::Failed,
        }
    }

    fn prepare_overtaken(&mut self, ctx: &Context, document: &mut Document) {
        let ended = self.overtaken.take_if(|(run, _)| self.intake.is_none() && run.news.status != Status::Running);
        let Some((run, base)) = ended else { return };
        run.offer_bound(document);
        let (now, pinned) = (document.snapshot(), self.pinned.clone());
        let task = Task::spawn(ctx, move |_| {
            let solved = run.news.roster?.to_plan(&run.worker.problem);
            let merged = live::reconcile(&now.problem, &base.plan(), &now.plan(), &solved);
            // Reconciling knows only of the last edit, and might undo an earlier one.
            let keeps_pins = pinned.iter().all(|&ride| merged.placement(ride) == now.roster.placement(ride));
            (keeps_pins && merged.beats(&now.roster)).then(|| Prepared::in_full(&now.problem, merged))
        });
        self.intake = Some((task, document.revision()));
    }

    /// The run keeps its plan, in case an edit comes first and that plan has to be reconciled.
    fn prepare_best(&mut self, ctx: &Context, document: &mut Document) {
        let due = self.run.news.status != Status::Running || self.shown_at.is_none_or(|at| at.elapsed() >= SHOW_EVERY);
        let best = self.run.news.roster.as_ref().filter(|roster| roster.beats(document.roster()));
        if let Some(roster) = best.filter(|_| due && self.intake.is_none()).cloned() {
            let problem = document.problem().clone();
            let task = Task::spawn(ctx, move |_| Some(Prepared::in_full(&problem, roster)));
            self.intake = Some((task, document.revision()));
        }
        self.run.offer_bound(document);
    }
}

impl App {
    pub(super) fn start_solve(&mut self, pinned: Vec<RideIx>, frozen: Vec<DriverIx>) {
        let desk = &mut self.desk;
        match SolverRun::start(&desk.document, desk.solve_time, pinned.clone(), frozen.clone()) {
            Ok(run) => {
                desk.curve = if desk.board().served > 0 { vec![[0.0, desk.board().cost]] } else { Vec::new() };
                desk.bound_curve.clear();
                desk.notice = None;
                desk.solving = Some(Solving {
                    started: Instant::now(),
                    limit: desk.solve_time,
                    stopping: false,
                    run,
                    overtaken: None,
                    intake: None,
                    pinned,
                    frozen,
                    shown_at: None,
                    own_revision: None,
                });
            }
            Err(error) => desk.solver_failed(&error.to_string()),
        }
    }

    pub(super) fn stop_solve(&mut self) {
        if let Some(solving) = &mut self.desk.solving {
            solving.stopping = true;
            solving.run.worker.stop();
        }
    }

    /// Makes an edit. A running solve goes on from the edited plan, and leaves the `moved` rides where they were put.
    pub(super) fn edit(&mut self, moved: &[RideIx], edit: impl FnOnce(&mut Desk)) {
        let desk = &mut self.desk;
        let base = desk.solving.as_mut().map(|solving| {
            solving.pinned.extend(moved);
            solving.intake = None;
            desk.document.snapshot()
        });
        edit(desk);
        desk.follow_day();
        let repairs = desk.document.take_repairs();
        if !repairs.is_empty() {
            desk.notice = Some(Notice::Refused(repairs.join("; ")));
        }
        let Some((mut solving, base)) = desk.solving.take().zip(base) else { return };
        solving.run.worker.stop();
        let left = solving.limit.map(|limit| limit.saturating_sub(solving.elapsed()));
        match SolverRun::start(&desk.document, left, solving.pinned.clone(), solving.frozen.clone()) {
            Ok(run) => {
                if solving.stopping {
                    run.worker.stop();
                }
                solving.overtaken = Some((std::mem::replace(&mut solving.run, run), base));
                desk.solving = Some(solving);
            }
            Err(error) => desk.solver_failed(&error.to_string()),
        }
    }

    pub(super) fn poll_solver(&mut self, ctx: &Context) {
        let problem = self.desk.document.problem();
        if self.desk.solving.as_ref().is_some_and(|solving| !Arc::ptr_eq(&solving.run.worker.problem, problem)) {
            // Its plans are for a day that has since changed.
            self.edit(&[], |_| {});
        }
        let desk = &mut self.desk;
        let Some(solving) = &mut desk.solving else { return };
        ctx.request_repaint_after(POLL);
        for run in solving.overtaken.iter_mut().map(|(run, _)| run).chain([&mut solving.run]) {
            run.worker.collect(&mut run.news);
        }
        // The plan holds still under the hand, so that a drop does what was previewed.
        let pressing = ctx.input(|input| input.pointer.any_down() || input.pointer.any_released());
        if pressing || desk.drag.is_some() || desk.dialog.is_some() || egui::Popup::is_any_open(ctx) {
            return;
        }
        solving.take_prepared(&mut desk.document);
        solving.prepare_overtaken(ctx, &mut desk.document);
        solving.prepare_best(ctx, &mut desk.document);
        let (elapsed, board) = (solving.elapsed(), desk.document.board());
        if board.served > 0 && desk.curve.last().is_none_or(|&[_, cost]| cost != board.cost) {
            desk.curve.push([elapsed.as_secs_f64(), board.cost]);
        }
        match desk.document.gap().map(Gap::bound) {
            None => desk.bound_curve.clear(),
            Some(bound) if desk.bound_curve.last().is_some_and(|point| point[1] == bound) => {}
            Some(bound) => desk.bound_curve.push([elapsed.as_secs_f64(), bound]),
        }
        match solving.run.news.status {
            Status::Failed => desk.solver_failed("It ended without a result."),
            Status::Finished if solving.overtaken.is_none() && solving.intake.is_none() => {
                let is_whole = solving.pinned.is_empty() && solving.frozen.is_empty();
                if let Some(prices) = solving.run.news.prices.take().filter(|_| is_whole) {
                    desk.advise.ahead.keep_prices(solving.run.terms, prices);
                }
                let (time, cost) = (wording::brief(elapsed), board.format.money(board.cost));
                desk.curve.push([elapsed.as_secs_f64(), board.cost]);
                desk.document.note_weakness(solving.run.terms, solving.run.news.weakness);
                let result = match solving.own_revision {
                    Some(_) => format!("Solved in {time}: the plan costs {cost}"),
                    None if desk.document.gap().is_some_and(Gap::is_closed) => {
                        "No plan is cheaper than this one".into()
                    }
                    None => format!("No cheaper plan was found in {time}"),
                };
                let note = desk.document.proof_note().filter(|_| is_whole);
                desk.notice = Some(Notice::Done(note.map_or(result.clone(), |note| format!("{result}. {note}"))));
                desk.solving = None;
            }
            _ => {}
        }
    }
}

impl Desk {
    fn solver_failed(&mut self, cause: &str) {
        self.solving = None;
        let body = format!("{cause}\nThe plan on the screen is unharmed, and can be saved.");
        self.dialog = Some(Dialog::Message { title: "The solver stopped".into(), body });
    }
}
