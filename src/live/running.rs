//! A day that is being driven: its clock, its events, and a plan that is valid at every moment.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::cut::Cut;
use super::happenings::{Amendment, Declined};
use super::heads::Head;
use super::mend::Occasion;
use crate::day::{Approval, Day, Event, Happening, LiveState, Plan, PlanShift, When};
use crate::problem::{Problem, Seconds, Time};
use crate::schedule::Roster;
use crate::search::Deadline;

/// Taking a ride from its driver just before the pickup costs this share of what a ride costs.
const MOVE_COST_SHARE: f64 = 0.125;
/// An event later than this after the day's last stated time has a mistyped date, and would end the day for good.
const LONG_AFTER: Seconds = Seconds::DAY;

/// What an event did.
#[derive(Clone, Debug, Default)]
pub struct Response {
    pub words: String,
    /// The locks and duties that had to be released.
    pub notes: Vec<String>,
}

/// Cheap to clone.
#[derive(Clone)]
pub struct Live {
    pub(super) day: Arc<Day>,
    pub(super) cut: Arc<Cut>,
    pub(super) problem: Arc<Problem>,
    pub(super) roster: Roster,
    /// How many rules the plan breaks that a day as driven may not. A correction of the past must not add to them.
    pub(super) faults: usize,
    /// Counts the changes, so that each searches in its own way.
    pub(super) seed: u64,
}

impl Live {
    /// Takes a day live, with its plan as it is.
    pub fn begin(mut day: Day, at: When, by: &str) -> Self {
        let problem = Problem::new(Arc::new(day.clone()));
        let roster = crate::advice::repair(&problem, day.plan.as_ref()).0;
        let driven: f64 = roster.shifts().map(|shift| shift.timing.cost).sum();
        let move_cost = (MOVE_COST_SHARE * driven / day.rides.len().max(1) as f64 * 100.0).round() / 100.0;
        let clock = problem.clock.when(problem.traffic.floor(problem.clock.time(&at)));
        let plan = roster.to_plan(&problem);
        let planned = Approval { at: clock, by: by.into(), plan: plan.clone(), rides: day.rides.clone() };
        day.plan = Some(plan);
        day.live = Some(LiveState { clock, move_cost, planned: Some(Arc::new(planned)), ..LiveState::default() });
        let mut live = Self::cut_from(Arc::new(day));
        live.mend(Occasion::default());
        live
    }

    /// A day that is live already, exactly as it was left.
    pub fn open(day: Arc<Day>) -> Self {
        let mut live = Self::cut_from(day.clone());
        live.recut(&Occasion::default());
        Self { day, ..live }
    }

    /// Its problem and its roster are still to be made.
    fn cut_from(day: Arc<Day>) -> Self {
        let cut = Arc::new(Cut::new(&day, None, Vec::new()));
        Self { roster: Roster::empty(&cut.real), problem: cut.real.clone(), day, cut, faults: 0, seed: 0 }
    }

    pub fn day(&self) -> &Arc<Day> {
        &self.day
    }

    pub(super) fn state_mut(&mut self) -> &mut LiveState {
        Arc::make_mut(&mut self.day).live.get_or_insert_default()
    }

    pub fn now(&self) -> When {
        self.cut.real.clock.when(self.cut.now)
    }

    pub fn has_ended(&self) -> bool {
        self.day.live.as_ref().is_some_and(|state| state.ended)
    }

    /// The rest of the day.
    pub fn problem(&self) -> &Arc<Problem> {
        &self.problem
    }

    /// The whole day, on the same clock as `problem`.
    pub fn real(&self) -> &Problem {
        &self.cut.real
    }

    pub fn roster(&self) -> &Roster {
        &self.roster
    }

    /// What is fixed of a driver's shift.
    pub fn committed(&self, driver_id: &str) -> Option<PlanShift> {
        self.cut.heads[self.cut.real.names.driver(driver_id)?.ix()].1.clone()
    }

    /// Whether a driver who is out has set off for home.
    pub fn is_homeward(&self, driver: usize) -> bool {
        matches!(self.cut.heads[driver].0, Head::Out { homeward: true, .. })
    }

    /// Whether a ride can still be given to somebody else.
    pub(super) fn is_open(&self, ride_id: &str) -> bool {
        self.problem.names.ride(ride_id).is_some_and(|ride| self.problem[ride].under_way.is_none())
    }

    pub fn follow(&mut self, path: Option<String>) {
        self.state_mut().follows = path;
    }

    /// The time that the clock would show if it were moved on to `to`. None if that is no later than now.
    pub fn clock_at(&self, to: When) -> Option<When> {
        let real = &self.cut.real;
        let time = real.traffic.floor(real.clock.time(&to).min(real.clock.horizon()));
        (time > self.cut.now).then(|| real.clock.when(time))
    }

    /// Where the clock has to be for an event. A position waits for it, unless a whole minute has passed.
    pub fn due(&self, event: &Event) -> Result<When, Declined> {
        let (real, at) = (&self.cut.real, self.cut.real.clock.time(&event.at));
        if at > real.clock.last_stated() + LONG_AFTER {
            return Err(Declined::Invalid(format!("{} is long after this day", event.at)));
        }
        let is_position = matches!(event.what, Happening::Position { .. });
        Ok(real.clock.when(if is_position { real.clock.floor(at, Seconds::MINUTE) } else { real.traffic.ceil(at) }))
    }

    /// Takes in the positions that were reported since the last change, and moves the clock on. Returns the locks and
    /// duties that had to be released.
    pub fn advance(&mut self, to: When, positions: &[Event]) -> Vec<String> {
        if !positions.is_empty() {
            let mut amendment = self.amendment(self.cut.now);
            for event in positions {
                amendment.now = self.cut.real.traffic.ceil(self.cut.real.clock.time(&event.at));
                // One that no longer says anything is passed over.
                _ = amendment.make(event);
            }
            self.day = Arc::new(amendment.into_day());
        }
        match self.clock_at(to) {
            Some(clock) => self.state_mut().clock = clock,
            None if positions.is_empty() => return Vec::new(),
            None => {}
        }
        self.mend(Occasion::default())
    }

    /// Answers an event within about `time`, once the clock is where it is `due`. One that comes late counts at its own
    /// time, unless that contradicts what has been driven since.
    pub fn apply(&mut self, event: &Event, time: Duration) -> Result<Response, Declined> {
        let deadline = Deadline { at: Instant::now().checked_add(time), ..Deadline::none() };
        let at = self.cut.real.traffic.ceil(self.cut.real.clock.time(&event.at)).max(Time::ORIGIN);
        let frees_rides = matches!(event.what, Happening::Breakdown { .. } | Happening::Sick { .. });
        if at < self.cut.now && !frees_rides {
            let mut corrected = self.clone();
            let response = corrected.take(event, at, deadline)?;
            if corrected.faults <= self.faults {
                *self = corrected;
                return Ok(response);
            }
        }
        self.take(event, self.cut.now, deadline)
    }

    fn take(&mut self, event: &Event, at: Time, deadline: Deadline) -> Result<Response, Declined> {
        let mut amendment = self.amendment(at);
        let words = amendment.make(event)?;
        let (loose, wishes) = (amendment.loose.take(), std::mem::take(&mut amendment.wishes));
        let day = Arc::new(amendment.into_day());
        let before = std::mem::replace(&mut self.day, day);
        let (told, loose) = (before.plan.as_ref(), loose.as_slice());
        let notes = self.mend(Occasion { told, loose, wishes: &wishes, words: &words, deadline, tails: None });
        Ok(Response { words, notes })
    }

    pub(super) fn amendment(&self, now: Time) -> Amendment<'_> {
        let mut day = Day::clone(&self.day);
        let state = day.live.take().unwrap_or_default();
        Amendment { cut: &self.cut, now, day, state, loose: None, wishes: Vec::new() }
    }

    /// Takes the plan, the locks and the overrides of a snapshot that a person has edited.
    pub fn take_edit(&mut self, edited: &Day, words: &str) -> Vec<String> {
        let day = Arc::make_mut(&mut self.day);
        for ride in &edited.rides {
            if let Some(own) = self.cut.real.names.ride(&ride.id) {
                day.rides[own.ix()].locked_to.clone_from(&ride.locked_to);
            }
        }
        day.drivers.iter_mut().zip(&edited.drivers).for_each(|(own, edited)| own.shift_locked = edited.shift_locked);
        day.overrides.clone_from(&edited.overrides);
        let is_locked = |id: &String| day.rides.iter().any(|ride| ride.id == *id && ride.locked_to.is_some());
        day.live.iter_mut().for_each(|state| state.dispatched.retain(is_locked));
        self.take_plan(edited.plan.as_ref(), words)
    }

    /// Takes a plan for the rest of the day.
    pub fn take_plan(&mut self, tails: Option<&Plan>, words: &str) -> Vec<String> {
        self.mend(Occasion { tails, words, ..Occasion::default() })
    }

    /// When the last shift ends, if that lies ahead.
    pub fn last_end(&self) -> When {
        let clock = &self.cut.real.clock;
        let ends = self.day.plan.iter().flat_map(|plan| &plan.shifts).map(|shift| clock.time(&shift.end));
        clock.when(self.cut.real.traffic.ceil(ends.fold(self.cut.now, Time::max)))
    }
}
