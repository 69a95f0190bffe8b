//! A solve as the planner sees it: one Solve to one Stop, however often edits restart the solver in between.

use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::{Answer, Session, State};
use crate::advice::{self, Changes, Gap};
use crate::day::{Plan, When};
use crate::journal::{Change, Client, Entry, Found};
use crate::problem::Problem;
use crate::schedule::Roster;
use crate::solve::{Options, Outcome, Weakness, solve};
use crate::task::{Task, yield_to_the_window};
use crate::wording::{Format, brief};

/// Better plans are delivered no oftener than this, so that the chart can be read.
const DELIVER_EVERY: Duration = Duration::from_millis(400);

#[derive(Clone, Serialize, Deserialize)]
pub struct SolveOrder {
    pub by: String,
    /// The desk that can undo it, if that is not the host's own.
    pub desk: Option<String>,
    /// With none, until it is stopped.
    pub limit: Option<Duration>,
    /// Rides and drivers outside the part to be solved.
    pub pinned: Vec<String>,
    pub frozen: Vec<String>,
    /// For a steady solve, the present moment.
    pub steady: Option<When>,
}

/// What a steady solve changed, and what a full re-plan would, with the change that takes it.
#[derive(Clone, Serialize, Deserialize)]
pub struct Steadied {
    pub changes: Changes,
    pub full_replan: Option<(Changes, Change)>,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct SolveStatus {
    pub running: Option<Running>,
    /// Seconds into the last solve, and the plan's cost or the bound then.
    pub costs: Vec<[f64; 2]>,
    pub bounds: Vec<[f64; 2]>,
    #[serde(skip)]
    lesson: Option<Lesson>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Running {
    #[serde(serialize_with = "as_elapsed", deserialize_with = "from_elapsed")]
    pub started: Instant,
    pub limit: Option<Duration>,
    pub is_stopping: bool,
}

/// Two computers share no instant.
fn as_elapsed<S: serde::Serializer>(started: &Instant, out: S) -> Result<S::Ok, S::Error> {
    started.elapsed().serialize(out)
}

fn from_elapsed<'de, D: serde::Deserializer<'de>>(input: D) -> Result<Instant, D::Error> {
    Duration::deserialize(input).map(|elapsed| Instant::now().checked_sub(elapsed).unwrap_or_else(Instant::now))
}

/// What the last solve found out beside its plan. Moves and locks leave it true, and any other edit does not.
#[derive(Clone, PartialEq)]
pub struct Lesson {
    terms: u64,
    pub weakness: Option<Weakness>,
    /// See `Outcome::prices`.
    pub prices: Option<Arc<Vec<f64>>>,
}

#[derive(Default)]
pub struct Solver {
    pub status: SolveStatus,
    solving: Option<Solving>,
    /// The revisions of the results that make up the last step of undo that a solve made.
    step: Vec<u64>,
}

struct Solving {
    /// Rides that are moved by hand meanwhile join its pinned ones.
    order: SolveOrder,
    attempt: Attempt,
    /// The one that the last edit cut short. Its result may still be worth having.
    overtaken: Option<Attempt>,
    /// The version that `attempt` works on.
    version: u64,
    /// The revision of its last result.
    delivered: Option<(u64, Instant)>,
    has_improved: bool,
    /// The plan that it set out from.
    start: Plan,
}

/// One run of the solver on a snapshot.
struct Attempt {
    task: Task<Outcome, (Option<Roster>, Option<f64>)>,
    problem: Arc<Problem>,
    terms: u64,
    /// The session's plan when this attempt last knew it.
    base: Plan,
    best: Option<Roster>,
    lower_bound: Option<f64>,
    /// Whether either is still to be delivered.
    has_news: bool,
    ended: Option<Result<Outcome, String>>,
}

impl SolveStatus {
    pub fn lesson(&self, state: &State) -> Option<&Lesson> {
        self.lesson.as_ref().filter(|lesson| state.proof().is_some_and(|proof| proof.terms.contains(&lesson.terms)))
    }

    fn plot(&mut self, state: &State, elapsed: Duration) {
        let add = |curve: &mut Vec<[f64; 2]>, value: f64| {
            curve.extend(curve.last().is_none_or(|point| point[1] != value).then_some([elapsed.as_secs_f64(), value]));
        };
        if state.day.plan.as_ref().is_some_and(|plan| plan.bumped.len() < state.day.rides.len()) {
            add(&mut self.costs, state.roster().cost());
        }
        match state.gap() {
            Some(gap) => add(&mut self.bounds, gap.bound()),
            None => self.bounds.clear(),
        }
    }
}

impl Attempt {
    fn start(state: &State, order: &SolveOrder, time_limit: Option<Duration>) -> Self {
        let (problem, roster, names) = (state.problem().clone(), state.roster().clone(), &state.problem().names);
        let pinned = order.pinned.iter().filter_map(|id| names.ride(id)).collect();
        let frozen = order.frozen.iter().filter_map(|id| names.driver(id)).collect();
        // The version as the seed lets a second Solve search differently from the first.
        let promises = order
            .steady
            .map(|now| Arc::new(advice::promises(&problem, &roster, &state.plan(), problem.clock.time(&now))));
        let options = Options { time_limit, pinned, frozen, promises, seed: state.version, ..Options::default() };
        let task = Task::reporting(&(), move |stop, report| {
            yield_to_the_window();
            solve(&problem, roster, &options, stop, &mut |progress| {
                report((progress.roster.cloned(), progress.lower_bound))
            })
        });
        let terms = state.proof().map_or(0, |proof| proof.present_terms());
        let (best, lower_bound, has_news, ended) = Default::default();
        Self { task, problem: state.problem().clone(), terms, base: state.plan(), best, lower_bound, has_news, ended }
    }

    fn collect(&mut self) {
        if self.ended.is_some() {
            return;
        }
        self.ended = self.task.poll();
        let last = self.ended.iter().flatten().map(|outcome| (Some(outcome.roster.clone()), outcome.lower_bound));
        for (roster, lower_bound) in self.task.reports.try_iter().chain(last) {
            self.has_news |= roster.is_some() || lower_bound.is_some_and(|bound| Some(bound) != self.lower_bound);
            (self.best, self.lower_bound) = (roster.or(self.best.take()), lower_bound.or(self.lower_bound));
        }
    }
}

impl Solving {
    fn deliver(&mut self, session: &mut Session, client: &Client, base: Plan, solved: Plan, terms: u64) {
        let (pinned, continues) = (self.order.pinned.clone(), self.delivered.map(|(revision, _)| revision));
        let change = Change::Plan {
            found: Some(Arc::new(Found {
                base,
                solved,
                terms,
                is_steady: self.order.steady.is_some(),
                pinned,
                continues,
            })),
        };
        let for_desk = self.order.desk.as_deref().map(Client::on_behalf_of);
        let entry = session.apply_now(for_desk.as_ref().unwrap_or(client), &self.order.by, change);
        if entry.is_done() {
            self.has_improved |= std::mem::replace(&mut self.version, session.state.version) != session.state.version;
            (self.delivered, self.attempt.base) = (Some((entry.revision, Instant::now())), session.state.plan());
        }
    }

    fn deliver_news(&mut self, session: &mut Session, client: &Client) {
        if let Some(old) = self.overtaken.take_if(|attempt| attempt.ended.is_some())
            && let Some(best) = old.best
        {
            let solved = Plan { lower_bound: old.lower_bound, ..best.to_plan(&old.problem) };
            self.deliver(session, client, old.base, solved, old.terms);
        }
        let attempt = &mut self.attempt;
        let is_due = attempt.ended.is_some() || self.delivered.is_none_or(|(_, at)| at.elapsed() >= DELIVER_EVERY);
        if is_due && std::mem::take(&mut attempt.has_news) {
            // The last plan may cost the same, and change less.
            let (present, is_last) = (session.state.roster(), attempt.ended.is_some() && self.has_improved);
            let serves_more = |best: &Roster| self.order.steady.is_some() && !present.serves_all_of(best);
            let better = attempt.best.as_ref().filter(|best| best.beats(present) || is_last || serves_more(best));
            let plan = better.map_or_else(|| attempt.base.clone(), |best| best.to_plan(&attempt.problem));
            let (base, terms, lower_bound) = (attempt.base.clone(), attempt.terms, attempt.lower_bound);
            self.deliver(session, client, base, Plan { lower_bound, ..plan }, terms);
        }
    }
}

impl Solver {
    pub fn is_running(&self) -> bool {
        self.solving.is_some()
    }

    pub fn start(&mut self, state: &State, order: SolveOrder) {
        if state.live().is_some() {
            return;
        }
        let running = Some(Running { started: Instant::now(), limit: order.limit, is_stopping: false });
        self.status = SolveStatus { running, lesson: self.status.lesson.take(), ..SolveStatus::default() };
        self.status.plot(state, Duration::ZERO);
        let (attempt, version) = (Attempt::start(state, &order, order.limit), state.version);
        self.solving = Some(Solving {
            order,
            attempt,
            overtaken: None,
            version,
            delivered: None,
            has_improved: false,
            start: state.plan(),
        });
    }

    /// The revision of the result that has taken the place of this one, as each of a solve's results does.
    pub fn latest(&self, revision: u64) -> u64 {
        if self.step.contains(&revision) { self.step.last().copied().unwrap_or(revision) } else { revision }
    }

    pub fn stop(&mut self) {
        self.status.running.iter_mut().for_each(|running| running.is_stopping = true);
        self.solving.iter().for_each(|solving| solving.attempt.task.cancel());
    }

    pub fn abandon(&mut self) {
        (self.solving, self.status) =
            (None, SolveStatus { lesson: self.status.lesson.take(), ..SolveStatus::default() });
    }

    /// Hears of a person's operation that was done.
    pub fn note(&mut self, entry: &Entry) {
        match (&entry.operation.change, &mut self.solving) {
            // A solve that went on would at once put back what is undone.
            (Change::Undo { .. } | Change::Redo { .. }, Some(_)) | (Change::GoLive, _) => self.abandon(),
            (Change::Give { .. } | Change::Swap { .. } | Change::Remedy { .. }, Some(solving)) => {
                solving.order.pinned.extend(entry.outcome.moves.iter().map(|it| it.ride.clone()));
            }
            _ => {}
        }
    }

    /// While `is_held` the plan keeps still, so that a drop does what was previewed. Returns how the solve ended.
    pub fn poll(&mut self, session: &mut Session, client: &Client, is_held: bool) -> Option<Answer> {
        let (solving, running) = self.solving.as_mut().zip(self.status.running)?;
        let elapsed = running.started.elapsed();
        if solving.version != session.state.version {
            solving.attempt.task.cancel();
            let next =
                Attempt::start(&session.state, &solving.order, running.limit.map(|it| it.saturating_sub(elapsed)));
            if running.is_stopping {
                next.task.cancel();
            }
            (solving.overtaken, solving.version) =
                (Some(std::mem::replace(&mut solving.attempt, next)), session.state.version);
        }
        solving.overtaken.iter_mut().chain([&mut solving.attempt]).for_each(Attempt::collect);
        if is_held {
            return None;
        }
        solving.deliver_news(session, client);
        for entry in session.history.since(self.step.last().copied().unwrap_or_default()).take(1) {
            if entry.outcome.replaces.is_none() && matches!(entry.operation.change, Change::Plan { .. }) {
                self.step.clear();
            }
            self.step.extend(matches!(entry.operation.change, Change::Plan { .. }).then_some(entry.revision));
        }
        self.status.plot(&session.state, elapsed);
        let ended = self.solving.take_if(|solving| solving.attempt.ended.is_some() && solving.overtaken.is_none())?;
        self.status.running = None;
        Some(self.sum_up(ended, &session.state, elapsed))
    }

    fn sum_up(
        &mut self,
        Solving { order, attempt, has_improved, start, .. }: Solving,
        state: &State,
        elapsed: Duration,
    ) -> Answer {
        let Some(Ok(Outcome { weakness, prices, full_replan, .. })) = attempt.ended else {
            return Answer::SolverFailed;
        };
        let (is_whole, cost) = (order.pinned.is_empty() && order.frozen.is_empty(), state.roster().cost());
        let prices = prices.filter(|_| is_whole).map(Arc::new).or_else(|| self.status.lesson(state)?.prices.clone());
        self.status.lesson = Some(Lesson { terms: attempt.terms, weakness, prices });
        self.status.costs.push([elapsed.as_secs_f64(), cost]);
        if order.steady.is_some() {
            let (problem, roster) = (state.problem(), state.roster());
            let full = full_replan
                .map(|full| (Changes::between(problem, roster, &full), state.found(full.to_plan(problem), false)));
            let changes = Changes::between(problem, &Roster::adopt(problem, Some(&start)).0, roster);
            return Answer::Steadied(Box::new(Steadied { changes, full_replan: full }));
        }
        let result = match has_improved {
            true => {
                format!("Solved in {}: the plan costs {}", brief(elapsed), Format::new(state.problem()).money(cost))
            }
            false if state.gap().is_some_and(Gap::is_closed) => "No plan is cheaper than this one".into(),
            false => format!("No cheaper plan was found in {}", brief(elapsed)),
        };
        let note = self.status.proof_note(state).filter(|_| is_whole);
        Answer::Done(note.map_or(result.clone(), |note| format!("{result}. {note}")))
    }
}
