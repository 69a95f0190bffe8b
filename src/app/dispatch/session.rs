//! A live day in the window: what waits to be taken, the step that is under way, and the background re-plan.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::Context;

use super::follower::Follower;
use super::pace::Pace;
use super::step::{Edit, Order, Step, Stepped};
use crate::app::desk::Notice;
use crate::app::document::Document;
use crate::app::task::Task;
use crate::day::{Event, Happening, When};
use crate::live::{Live, Offer, Replanned};
use crate::problem::Time;
use crate::store::Keeper;

/// How often by the day's clock the rest of it is re-planned, and for how long.
const REAL_REPLAN: (Time, Duration) = (180, Duration::from_secs(20));
const SIMULATED_REPLAN: (Time, Duration) = (900, Duration::from_secs(2));
const RETRY_WRITING: Duration = Duration::from_secs(2);
const POLL_IN_MOTION: Duration = Duration::from_millis(40);
const POLL_WAITING: Duration = Duration::from_millis(250);

struct Running {
    task: Task<Result<Stepped, String>>,
    /// How many of each it took. They stay in the session's lists until its result is shown.
    edits: usize,
    orders: usize,
    until: Time,
    save_as: Option<PathBuf>,
}

pub enum News {
    Stepped { document: Box<Document>, notice: Option<Notice>, saved: Option<PathBuf> },
    NotSaved(String),
}

pub struct Session {
    pub live: Live,
    /// Where every step is written. A simulation has none.
    pub path: Option<PathBuf>,
    pub keeper: Keeper,
    /// During a simulation, the real document.
    pub set_aside: Option<Box<Document>>,
    pub pace: Pace,
    pub automatic: bool,
    pub offer: Option<(Arc<Replanned>, Offer)>,
    pub follower: Option<Follower>,
    /// Events whose time has not come.
    pub coming: Vec<Event>,
    pub edits: Vec<Edit>,
    pub orders: Vec<Order>,
    pub save_as: Option<PathBuf>,
    /// Why the last step came to nothing, and when.
    pub failure: Option<(String, Instant)>,
    /// The minute that the clock has reached, and the one that is shown.
    clock: Time,
    shown: Option<Time>,
    running: Option<Running>,
    replan: Option<Task<Replanned>>,
    replanned_at: Option<Time>,
}

impl Session {
    pub fn new(live: Live) -> Self {
        let clock = live.problem().clock.time(&live.now());
        Self {
            live,
            path: None,
            keeper: Keeper::default(),
            set_aside: None,
            pace: Pace::paused_at(clock),
            automatic: true,
            offer: None,
            follower: None,
            coming: Vec::new(),
            edits: Vec::new(),
            orders: Vec::new(),
            save_as: None,
            failure: None,
            clock,
            shown: None,
            running: None,
            replan: None,
            replanned_at: None,
        }
    }

    /// A session that is only shown, and never polled.
    pub fn watching(live: Live) -> Self {
        let session = Self::new(live);
        Self { shown: Some(session.clock), ..session }
    }

    pub fn report(&mut self, what: Happening, by: String) {
        let mut at = self.now();
        // A person who reports the same delay twice in a minute means both, so each report gets a moment of its own.
        let logged = self.live.day().live.as_ref().map_or(0, |state| state.log.len());
        if !matches!(what, Happening::Book { .. }) {
            at.local = at.local.saturating_add(Duration::from_nanos((logged + self.orders.len()) as u64));
        }
        self.orders.push(Order::Report(Event { at, what, by }));
    }

    fn now(&self) -> When {
        self.live.problem().clock.when(self.clock)
    }

    pub fn is_busy(&self) -> bool {
        !self.edits.is_empty() || !self.orders.is_empty() || self.save_as.is_some() || self.shown.is_none()
    }

    /// None if only the user can bring anything new.
    pub fn next_poll(&self, real_time: Time, had_news: bool) -> Option<Duration> {
        let is_behind = self.is_busy() || self.shown != Some(self.clock);
        if had_news || self.running.is_some() || self.pace.playing {
            Some(POLL_IN_MOTION)
        } else if is_behind || self.follower.is_some() || self.is_replanning() {
            Some(POLL_WAITING)
        } else {
            let next_minute = self.live.problem().clock.floor(real_time, 60) + 60;
            self.set_aside.is_none().then(|| Duration::from_secs((next_minute - real_time).unsigned_abs().into()))
        }
    }

    pub fn is_replanning(&self) -> bool {
        self.replan.is_some()
    }

    pub fn is_resumed_simulation(&self) -> bool {
        self.set_aside.as_ref().is_some_and(|document| document.problem().day.live.is_some())
    }

    /// While `held`, steps are taken and written but not shown, so that the chart keeps still under the hand.
    pub fn poll(&mut self, ctx: &Context, real_time: Time, span: (Time, Time), held: bool) -> Option<News> {
        self.tick(real_time, span.1, held);
        self.read_events();
        self.poll_replan(ctx);
        if !held && let Some(ended) = self.running.as_ref().and_then(|running| running.task.poll()) {
            return self.running.take().and_then(|running| self.finish(running, ended.ok()));
        }
        let may_try = self.failure.as_ref().is_none_or(|(_, at)| at.elapsed() >= RETRY_WRITING);
        if self.running.is_none() && may_try && (self.is_busy() || self.shown != Some(self.clock)) {
            self.start_step(ctx, span);
        }
        None
    }

    fn tick(&mut self, real_time: Time, end: Time, held: bool) {
        let mut time = real_time;
        if self.set_aside.is_some() {
            let clock = &self.live.problem().clock;
            let end = self.coming.iter().map(|event| clock.time(&event.at)).fold(end, Time::max);
            time = self.pace.tick(held);
            if time > end {
                time = end;
                self.pace.pause_at(end);
            }
        }
        self.clock = self.clock.max(self.live.problem().clock.floor(time, 60));
    }

    fn read_events(&mut self) {
        for line in self.follower.iter().flat_map(|follower| follower.task.reports.try_iter()).flatten() {
            match line {
                Ok(event) => self.coming.push(event),
                Err(why) => self.orders.push(Order::BadLine(why)),
            }
        }
        // An event from the future would drag the day's clock there, so it waits for its minute.
        let (clock, next_minute) = (&self.live.problem().clock, self.clock + 60);
        let due = self.coming.extract_if(.., |event| clock.time(&event.at) < next_minute);
        self.orders.extend(due.map(Order::Fed));
    }

    fn poll_replan(&mut self, ctx: &Context) {
        let (every, time) = if self.set_aside.is_some() { SIMULATED_REPLAN } else { REAL_REPLAN };
        match self.replan.as_ref().map(Task::poll) {
            Some(None) => {}
            Some(Some(result)) => {
                let order = |found| if self.automatic { Order::Accept(found, None) } else { Order::Offer(found) };
                self.orders.extend(result.ok().map(Arc::new).map(order));
                self.replan = None;
            }
            // An offer is not replaced while a person may be reading it.
            None if self.offer.is_some() || self.is_busy() => {}
            None if self.clock >= *self.replanned_at.get_or_insert(self.clock) + every => {
                // One core is left for the window and for answering events.
                let threads = std::thread::available_parallelism().map_or(1, |cores| (cores.get() - 1).max(1));
                let job = self.live.job();
                self.replan = Some(Task::spawn(ctx, move |stop| job.run(time, threads, stop)));
                self.replanned_at = Some(self.clock);
            }
            None => {}
        }
    }

    fn start_step(&mut self, ctx: &Context, span: (Time, Time)) {
        let step = Step {
            live: self.live.clone(),
            edits: self.edits.clone(),
            orders: self.orders.clone(),
            until: self.now(),
            offered: self.offer.as_ref().map(|(found, _)| found.clone()),
            span,
            write_to: self.save_as.clone().or_else(|| self.path.clone()),
            replaces: self.save_as.is_some(),
            // A saved simulation is a copy, and does not become the day's file.
            keeper: if self.set_aside.is_some() { Keeper::default() } else { self.keeper.clone() },
        };
        self.running = Some(Running {
            task: Task::spawn(ctx, move |_| step.run()),
            edits: self.edits.len(),
            orders: self.orders.len(),
            until: self.clock,
            save_as: self.save_as.clone(),
        });
    }

    /// `outcome` is None after a panic.
    fn finish(&mut self, running: Running, outcome: Option<Result<Stepped, String>>) -> Option<News> {
        // A later edit was made on the day as it is shown, so the step is taken again with that edit first.
        if running.edits != self.edits.len() {
            return None;
        }
        self.save_as.take_if(|path| Some(&*path) == running.save_as.as_ref());
        let outcome = outcome.unwrap_or_else(|| {
            // The same orders would only fail again.
            self.edits.clear();
            self.orders.drain(..running.orders);
            Err("The last change failed unexpectedly, and was left out.".into())
        });
        match outcome {
            Ok(Stepped { live, document, offer, notice }) => {
                self.edits.clear();
                self.orders.drain(..running.orders);
                (self.live, self.offer, self.shown, self.failure) = (live, offer, Some(running.until), None);
                if self.set_aside.is_none() && running.save_as.is_some() {
                    self.path.clone_from(&running.save_as);
                }
                Some(News::Stepped { document: Box::new(document), notice, saved: running.save_as })
            }
            Err(why) if running.save_as.is_some() => Some(News::NotSaved(why)),
            Err(why) => {
                self.failure = Some((why, Instant::now()));
                None
            }
        }
    }
}
