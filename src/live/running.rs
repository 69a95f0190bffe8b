//! A day that is being driven: its clock, its events, and a plan that is valid at every moment.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::asked::expected_from;
use super::cut::Cut;
use super::happenings::{Amendment, Declined};
use super::heads::Head;
use super::mend::Occasion;
use crate::day::{Approval, Day, Event, Happening, LiveState, Plan, PlanShift, When};
use crate::problem::{NOTICE, Problem, Seconds, Time};
use crate::schedule::Roster;
use crate::search::Deadline;

/// A day's `move_cost` is this share of what a ride costs.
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
        let move_cost = (MOVE_COST_SHARE * crate::advice::usual_ride_cost(&problem, &roster) * 100.0).round() / 100.0;
        let clock = problem.clock.when(problem.traffic.floor(problem.clock.time(&at)));
        let plan = roster.to_plan(&problem);
        let planned =
            Approval { at: clock, by: by.into(), plan: plan.clone(), rides: day.rides.clone(), ..Approval::default() };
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

    /// For a day that differs in nothing that is planned with, such as who has been told what.
    pub fn with_paperwork(&self, day: Day) -> Self {
        Self { day: Arc::new(day), ..self.clone() }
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
        let real = self.cut.real.clone();
        let ends = self
            .day
            .live
            .as_ref()
            .and_then(|state| state.traffic_until)
            .map(|until| real.traffic.ceil(real.clock.time(&until)));
        let mut notes = Vec::new();
        if let Some(end) = ends.filter(|&end| end <= real.clock.time(&to)) {
            self.state_mut().clock = real.clock.when(end.max(self.cut.now));
            notes = self.mend(Occasion::default());
            let over =
                Event { at: self.now(), what: Happening::Traffic { factor: 1.0, until: None }, by: String::new() };
            notes.extend(
                self.take(&over, self.cut.now, Deadline::none())
                    .into_iter()
                    .flat_map(|it| [vec![it.words], it.notes].concat()),
            );
        }
        match self.clock_at(to) {
            Some(clock) => self.state_mut().clock = clock,
            None if positions.is_empty() => return notes,
            None => {}
        }
        [notes, self.mend(Occasion::default())].concat()
    }

    /// Answers an event within about `time`, once the clock is where it is `due`. One that comes late counts at its own
    /// time, unless that contradicts what has been driven since.
    pub fn apply(&mut self, event: &Event, time: Duration) -> Result<Response, Declined> {
        let deadline = Deadline { at: Instant::now().checked_add(time), ..Deadline::none() };
        let at = self.cut.real.traffic.ceil(self.cut.real.clock.time(&event.at)).max(Time::ORIGIN);
        use Happening::*;
        let frees_rides = matches!(event.what, Breakdown { .. } | Sick { .. } | TakeBack { .. } | Rescue { .. });
        if let SwapCar { driver_id, car_id } = &event.what {
            let mut swapped = self.clone();
            let response = swapped.take(event, self.cut.now, deadline)?;
            if swapped.faults > self.faults {
                let why = format!("{car_id} has been out since {driver_id} left, or does not suit the rides made");
                return Err(Declined::Invalid(why));
            }
            *self = swapped;
            return Ok(response);
        }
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
        let notes =
            self.mend(Occasion { told, loose, wishes: &wishes, words: &words, deadline, tails: None, retries: true });
        Ok(Response { words: loose.first().map_or(words.clone(), |id| self.with_its_car(id, &words)), notes })
    }

    /// Ends the words about a booking with who is coming and when. One with no car is not called booked.
    fn with_its_car(&self, id: &str, words: &str) -> String {
        let (plan, clock) = (self.day.plan.as_ref(), &self.cut.real.clock);
        let Some(taker) = plan.and_then(|plan| plan.taker_of(id)) else {
            return words.replace(" is booked", " is noted");
        };
        let name = self.cut.real.names.taker(taker).map_or(taker, |it| crate::wording::name_of(&self.cut.real, it));
        let tours = plan.iter().flat_map(|plan| &plan.shifts).flat_map(|shift| &shift.tours);
        let mut visits = tours.flat_map(|tour| tour.visits.iter().map(move |visit| (tour, visit)));
        match visits.find(|(_, visit)| visit.ride.as_deref() == Some(id)) {
            Some((tour, visit)) => {
                format!("{words}: {name} comes at {} in {}", clock.hhmm(clock.time(&visit.start)), tour.car)
            }
            None => format!("{words}: {name} takes it"),
        }
    }

    /// Whether whoever has the ride knows of it.
    pub fn is_told(&self, id: &str) -> bool {
        let real = &self.cut.real;
        real.names.ride(id).is_some_and(|ride| expected_from(real, ride) - self.cut.now < NOTICE)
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

    /// Takes the day with a remedy's change to its records, and the plan for the rest of it.
    pub fn take_remedy(&mut self, mut day: Day, rest: Option<&Plan>, words: &str) -> Result<Vec<String>, Declined> {
        let is_locked = |id: &String| day.rides.iter().any(|ride| ride.id == *id && ride.locked_to.is_some());
        day.live.iter_mut().for_each(|state| state.dispatched.retain(is_locked));
        let mut cured = Self { day: Arc::new(day), ..self.clone() };
        let notes = cured.take_plan(rest, words);
        if cured.faults > self.faults {
            return Err(Declined::Invalid("that would change what has been driven".into()));
        }
        *self = cured;
        Ok(notes)
    }

    /// Takes what a re-plan has found, which may have left room for a late car.
    pub fn take_replan(&mut self, tails: &Plan) -> Vec<String> {
        self.mend(Occasion { tails: Some(tails), words: "Re-planned", retries: true, ..Occasion::default() })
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
