//! What goes on by itself on a live day: its clock, its events file, and re-planning in the background.

use std::sync::Arc;
use std::time::{Duration, Instant};

use jiff::Timestamp;

use super::feed::Feed;
use super::pace::Pace;
use super::replay::work_times;
use super::{Answer, Session, State};
use crate::day::{Event, When};
use crate::journal::{Change, Client, Found, Operation};
use crate::live::{Live, Offer, Replanned, WarmStart};
use crate::task::Task;
use crate::travel::Clock;

/// How often, in seconds of the day's clock, the rest of it is re-planned, and for how long.
const REAL_REPLAN: (i64, Duration) = (180, Duration::from_secs(20));
const SIMULATED_REPLAN: (i64, Duration) = (900, Duration::from_secs(2));
const ASKED_REPLAN: Duration = Duration::from_secs(3);
const READ_EVERY: Duration = Duration::from_millis(250);
/// For so many seconds before its first hour, and after its last, a day runs on the real clock. On another date that
/// would run the rest of it off at once.
const LEAD: i64 = 12 * 3600;
const LAG: i64 = 6 * 3600;
/// A simulation begins so many seconds before the first shift.
const RUN_UP: i64 = 10 * 60;
const PLANNER: &str = "Re-planning";

#[derive(Clone, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct DispatchStatus {
    /// Whether a simulation's clock runs, and how fast.
    pub pace: Option<(bool, u32)>,
    /// The real clock is on another date.
    pub is_stopped: bool,
    pub asks_first: bool,
    pub is_replanning: bool,
    pub offer: Option<Arc<Offer>>,
}

#[derive(Default)]
pub struct Dispatcher {
    /// Present in a simulation.
    pub pace: Option<Pace>,
    pub asks_first: bool,
    is_stopped: bool,
    /// A person waits for the re-plan that is to come, or under way.
    is_asked: bool,
    /// The first and the last second of the day's work, for one version.
    hours: (u64, [i64; 2]),
    /// The last minute that the clock was moved on to.
    minute: i64,
    feed: Option<(String, Feed, Option<Instant>)>,
    /// Events whose time has not come.
    coming: Vec<Event>,
    replan: Option<Task<Replanned>>,
    replanned_at: Option<i64>,
    warm: Arc<WarmStart>,
    /// With what it would do to the day of this version.
    offer: Option<(Arc<Found>, Arc<Offer>, u64)>,
}

fn unix(clock: &Clock, when: &When) -> i64 {
    clock.unix(clock.time(when))
}

fn local(clock: &Clock, second: i64) -> When {
    clock.in_zone(Timestamp::from_second(second).unwrap_or_default())
}

fn hours(state: &State) -> [i64; 2] {
    let on_duty =
        state.day.drivers.iter().flat_map(|driver| [Some(driver.start_earliest), driver.end_latest]).flatten();
    let times: Vec<i64> =
        work_times(&state.day).chain(on_duty).map(|when| unix(&state.problem().clock, &when)).collect();
    [times.iter().min(), times.iter().max()].map(|time| time.copied().unwrap_or_default())
}

fn is_within([first, last]: [i64; 2], now: i64) -> bool {
    (first - LEAD..=last + LAG).contains(&now)
}

/// Whether the day can run on the real clock.
pub fn is_today(state: &State, now: Timestamp) -> bool {
    is_within(hours(state), now.as_second())
}

impl Replanned {
    pub(super) fn into_found(self) -> Arc<Found> {
        Arc::new(Found { base: self.base, solved: self.solved, ..Found::default() })
    }
}

impl Dispatcher {
    /// Takes a copy of the day live. One that is live already waits where it was.
    pub fn simulate(&mut self, copy: &mut Session, client: &Client, by: &str, coming: Vec<Event>) {
        let (state, was_live) = (&copy.state, copy.state.live().is_some());
        let clock = &state.problem().clock;
        let starts = state.day.plan.iter().flat_map(|plan| &plan.shifts).map(|shift| unix(clock, &shift.start));
        let first = starts.min().unwrap_or_else(|| hours(state)[0]) - RUN_UP;
        let from = state.live().map_or(first - first.rem_euclid(60), |live| unix(clock, &live.now()));
        let at = local(clock, from);
        copy.wall_clock = None;
        if !was_live {
            copy.apply(client.operation(by, at, copy.revision(), Change::GoLive));
        }
        self.start_over();
        (self.pace, self.coming) = (Some(Pace::new(from, !was_live)), coming);
    }

    /// For another day.
    pub fn start_over(&mut self) {
        *self = Self { asks_first: self.asks_first, ..Self::default() };
    }

    pub fn status(&self) -> DispatchStatus {
        DispatchStatus {
            pace: self.pace.as_ref().map(|pace| (pace.playing, pace.speed)),
            is_stopped: self.is_stopped,
            asks_first: self.asks_first,
            is_replanning: self.replan.is_some(),
            offer: self.offer.as_ref().map(|(_, offer, _)| offer.clone()),
        }
    }

    /// Returns words for a person who asked for a re-plan that found nothing.
    pub fn poll(&mut self, session: &mut Session, is_held: bool) -> Option<Answer> {
        let Some(live) = session.state.live().filter(|live| !live.has_ended()) else {
            *self = Self { pace: self.pace.take(), asks_first: self.asks_first, ..Self::default() };
            return None;
        };
        if self.hours.0 != session.state.version {
            self.hours = (session.state.version, hours(&session.state));
        }
        let (problem, shown) = (live.problem().clone(), unix(&live.problem().clock, &live.now()));
        let clock = &problem.clock;
        let now = match (&mut self.pace, &session.wall_clock) {
            (Some(pace), _) => pace.tick(
                is_held,
                self.coming.iter().map(|it| unix(clock, &it.at)).fold(self.hours.1[1].max(shown), i64::max) + 60,
            ),
            (None, Some(wall_clock)) => wall_clock().as_second(),
            (None, None) => shown,
        };
        self.is_stopped = self.pace.is_none() && !is_within(self.hours.1, now);
        if self.is_stopped {
            return None;
        }
        let minute = now - now.rem_euclid(60);
        self.read_events(session);
        // An event from the future would drag the day's clock there, so it waits for its minute.
        for event in self.coming.extract_if(.., |event| unix(clock, &event.at) < minute + 60) {
            session.apply(Operation::fed(event, session.revision()));
        }
        if std::mem::replace(&mut self.minute, minute) < minute
            && let Some(to) = session.state.live().and_then(|live| live.clock_at(local(clock, minute)))
        {
            session.move_clock(to);
        }
        self.poll_replan(session, is_held)
    }

    fn read_events(&mut self, session: &mut Session) {
        let Some(state) = &session.state.day.live else { return };
        if self.feed.as_ref().map(|(path, ..)| path) != state.follows.as_ref() {
            if self.feed.is_some() {
                self.coming.clear();
            }
            self.feed = state.follows.clone().map(|path| (path.clone(), Feed::new(path), None));
        }
        let Some((_, feed, read_at)) = self.feed.as_mut().filter(|it| it.2.is_none_or(|at| at.elapsed() >= READ_EVERY))
        else {
            return;
        };
        let now = state.clock;
        *read_at = Some(Instant::now());
        for line in feed.poll() {
            match line {
                Ok(event) => self.coming.push(event),
                Err(why) => _ = session.apply(Operation::unreadable(why, now, session.revision())),
            }
        }
    }

    fn poll_replan(&mut self, session: &mut Session, is_held: bool) -> Option<Answer> {
        let (live, mut is_fruitless) = (session.state.live()?, false);
        let (every, time) = if self.pace.is_some() { SIMULATED_REPLAN } else { REAL_REPLAN };
        let offered = |found: Arc<Found>, live: &Live| {
            let (_, offer) = live.reconciled(&found.base, &found.solved)?;
            Some((found, Arc::new(offer), session.state.version))
        };
        if let Some(result) = self.replan.as_ref().and_then(Task::poll) {
            self.replan = None;
            self.offer = result.ok().and_then(|replanned| {
                self.warm = replanned.warm.clone();
                offered(replanned.into_found(), live)
            });
            is_fruitless = std::mem::take(&mut self.is_asked) && self.offer.is_none();
        } else if let Some((found, ..)) = self.offer.take_if(|offer| offer.2 != session.state.version) {
            self.offer = offered(found, live);
        }
        // An offer is not replaced while a person may be reading it.
        if self.offer.is_none()
            && self.replan.is_none()
            && (self.is_asked || self.minute >= *self.replanned_at.get_or_insert(self.minute) + every)
        {
            let time = if self.is_asked { time.min(ASKED_REPLAN) } else { time };
            // One core is left for the window and for answering events.
            let threads = std::thread::available_parallelism().map_or(1, |cores| (cores.get() - 1).max(1));
            let replan = live.replan(self.warm.clone(), 0);
            let task = Task::spawn(&(), move |stop| {
                crate::task::yield_to_the_window();
                replan.run(time, threads, stop)
            });
            (self.replan, self.replanned_at) = (Some(task), Some(self.minute));
        }
        if !self.asks_first && !is_held {
            let program = session.program.clone();
            self.accept(session, &program, PLANNER);
        }
        is_fruitless.then(|| Answer::Done("Re-planning found nothing better".into()))
    }

    pub fn accept(&mut self, session: &mut Session, client: &Client, by: &str) {
        if let Some((found, ..)) = self.offer.take() {
            session.apply_now(client, by, Change::Plan { found: Some(found) });
        }
    }

    /// One that has been asked for already goes on, or several desks could keep it from ever ending.
    pub fn replan_now(&mut self) {
        if !std::mem::replace(&mut self.is_asked, true) {
            (self.replan, self.offer) = (None, None);
        }
    }

    pub fn drop_offer(&mut self) {
        self.offer = None;
    }
}
