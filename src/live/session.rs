//! A day that is being driven: its clock, its events, and a plan that is valid at every moment.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::background::WarmStart;
use super::cut::Cut;
use super::happenings::{Change, Declined};
use super::heads::{Head, visits};
use super::impossible::release_unkept;
use crate::day::{Day, Event, LiveState, LogEntry, Place, Plan, PlanShift, When};
use crate::problem::{Placement, Problem, RideIx};
use crate::schedule::{Roster, held_until};
use crate::search::{Annealer, Deadline, Editor, Threads};

/// Taking a ride from its driver just before the pickup costs this share of what a ride costs.
const MOVE_COST_SHARE: f64 = 0.125;

/// None is unassigned.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Move {
    pub ride: String,
    pub from: Option<String>,
    pub to: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Response {
    /// Why a sound event changed nothing.
    pub ignored: Option<String>,
    /// Of rides that were booked before.
    pub moves: Vec<Move>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Rejection {
    #[error("the same event was taken before")]
    Repeat,
    #[error("{0}")]
    Invalid(String),
}

#[derive(Clone)]
pub struct Live {
    day: Day,
    pub(super) cut: Cut,
    pub(super) problem: Arc<Problem>,
    pub(super) roster: Roster,
    pub(super) warm: Arc<WarmStart>,
    pub(super) revision: u64,
}

impl Live {
    /// A day that is live already goes on from its own clock.
    pub fn begin(mut day: Day, at: When) -> Self {
        let problem = Arc::new(Problem::new(Arc::new(day.clone())));
        if day.live.is_none() {
            let roster = crate::advice::repair(&problem, day.plan.as_ref()).0;
            let driven: f64 = roster.shifts().map(|shift| shift.timing.cost).sum();
            let move_cost = (MOVE_COST_SHARE * driven / day.rides.len().max(1) as f64 * 100.0).round() / 100.0;
            let clock = problem.clock.when(problem.traffic.floor(problem.clock.time(&at)));
            (day.plan, day.live) =
                (Some(roster.to_plan(&problem)), Some(LiveState { clock, move_cost, ..LiveState::default() }));
        }
        let cut = Cut::new(&day, &day.live.clone().unwrap_or_default(), Vec::new());
        let mut live = Self { roster: Roster::empty(&problem), day, cut, problem, warm: Arc::default(), revision: 0 };
        live.replan(None);
        live
    }

    pub fn day(&self) -> &Day {
        &self.day
    }

    fn state(&mut self) -> &mut LiveState {
        self.revision += 1;
        self.day.live.get_or_insert_default()
    }

    pub fn now(&self) -> When {
        self.cut.real.clock.when(self.cut.now)
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn problem(&self) -> &Arc<Problem> {
        &self.problem
    }

    /// The whole day, on the same clock as `problem`.
    pub fn real(&self) -> &Problem {
        &self.cut.real
    }

    #[cfg(test)]
    pub fn roster(&self) -> &Roster {
        &self.roster
    }

    /// The rest of the day as an ordinary day, with its plan.
    pub fn snapshot(&self) -> Day {
        Day { plan: Some(self.roster.to_plan(&self.problem)), ..Day::clone(&self.problem.day) }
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
        self.state().follows = path;
    }

    pub fn note(&mut self, by: &str, text: &str) {
        let at = self.now();
        self.state().log.push(LogEntry { at, by: by.into(), text: text.into() });
    }

    pub fn advance(&mut self, to: When) {
        let real = &self.cut.real;
        let time = real.traffic.floor(real.clock.time(&to).min(real.clock.horizon()));
        if time > self.cut.now {
            self.state().clock = self.cut.real.clock.when(time);
            self.replan(None);
        }
    }

    /// Answers an event within about `time`.
    pub fn apply(&mut self, event: &Event, time: Duration) -> Result<Response, Rejection> {
        let (deadline, real) = (Deadline { at: Instant::now().checked_add(time), ..Deadline::none() }, &self.cut.real);
        let (at, digest) = (real.clock.time(&event.at), digest(event));
        if self.day.live.as_ref().is_some_and(|state| state.seen.contains(&digest)) {
            return Err(Rejection::Repeat);
        }
        // A mistyped date would end the day for good.
        if at > real.clock.last_stated() + 86_400 {
            return Err(Rejection::Invalid(format!("{} is long after this day", event.at)));
        }
        self.advance(real.clock.when(real.traffic.ceil(at)));
        let (before, state) = (self.day.plan.clone().unwrap_or_default(), self.day.live.clone().unwrap_or_default());
        let mut change = Change { cut: &self.cut, day: self.day.clone(), state, loose: None };
        let mut released = Vec::new();
        let (words, ignored) = match change.make(&event.what, event.at) {
            Err(Declined::Invalid(cause)) => return Err(Rejection::Invalid(cause)),
            Err(Declined::Ignored(cause)) => (format!("Ignored: {cause}"), Some(cause)),
            Ok(words) => {
                let Change { day, state, loose, .. } = change;
                self.day = Day { live: Some(state), ..day };
                released = self.mend(None, Some((&before, loose.as_deref())), deadline);
                (words, None)
            }
        };
        let moves = self.day.plan.as_ref().map(|after| moves(&before, after)).unwrap_or_default();
        self.state().seen.push(digest);
        let said: Vec<_> = [words].into_iter().chain(released).chain(moves.iter().map(Move::to_string)).collect();
        self.note(&event.by, &said.join("; "));
        Ok(Response { ignored, moves })
    }

    /// Takes the plan, the locks and the overrides of a snapshot that a person has edited.
    pub fn take_edit(&mut self, edited: &Day, by: &str, what: &str) {
        for ride in &edited.rides {
            if let Some(own) = self.cut.real.names.ride(&ride.id) {
                self.day.rides[own.ix()].locked_to.clone_from(&ride.locked_to);
            }
        }
        for (driver, (own, (_, fixed))) in edited.drivers.iter().zip(self.day.drivers.iter_mut().zip(&self.cut.heads)) {
            own.shift_locked = driver.shift_locked;
            if fixed.is_none() {
                (own.pinned_start, own.pinned_end) = (driver.pinned_start, driver.pinned_end);
                own.pinned_car.clone_from(&driver.pinned_car);
            }
        }
        self.day.overrides.clone_from(&edited.overrides);
        let unlocked: Vec<String> =
            self.day.rides.iter().filter(|ride| ride.locked_to.is_none()).map(|ride| ride.id.clone()).collect();
        self.state().dispatched.retain(|id| !unlocked.contains(id));
        self.replan(edited.plan.as_ref());
        self.note(by, what);
    }

    /// The day as driven, if nothing more happens.
    pub fn finish(&self) -> Day {
        let (mut day, clock) = (self.day.clone(), &self.cut.real.clock);
        let ends = day.plan.iter().flat_map(|plan| &plan.shifts).map(|shift| clock.time(&shift.end));
        day.live.get_or_insert_default().clock = clock.when(ends.fold(self.cut.now, i32::max));
        day
    }

    /// Mends the plan at the day's clock, with the tails of a snapshot's plan or else its own.
    pub(super) fn replan(&mut self, tails: Option<&Plan>) {
        self.mend(tails, None, Deadline::none()).iter().for_each(|released| self.note("", released));
    }

    /// Returns words for each lock and duty that had to be released. Their rides may then go to anybody.
    fn mend(&mut self, tails: Option<&Plan>, event: Option<(&Plan, Option<&str>)>, deadline: Deadline) -> Vec<String> {
        let before = self.recut(tails, event, deadline);
        let released = release_unkept(&mut self.day);
        if !released.is_empty() {
            self.recut(None, event.or(Some((&before, None))), deadline);
        }
        released
    }

    /// Cuts the day at its clock, takes the tails from a snapshot's plan or else from its own, and mends them. After an
    /// event, `event` has the plan as drivers knew it, and the ride that the event leaves without a place. Returns
    /// the plan as it was.
    fn recut(&mut self, tails: Option<&Plan>, event: Option<(&Plan, Option<&str>)>, deadline: Deadline) -> Plan {
        let (state, own) = (self.day.live.clone().unwrap_or_default(), self.day.plan.clone().unwrap_or_default());
        let tails = tails.unwrap_or(&own);
        let told: HashMap<_, _> = event.map_or(tails, |event| event.0).takers().collect();
        let mut rigid = Vec::new();
        let (problem, mut roster) = loop {
            self.cut = Cut::new(&self.day, &state, rigid.clone());
            let problem = self.cut.snapshot(&state, tails, &told);
            let roster = Roster::adopt(&problem, problem.day.plan.as_ref()).0;
            let wanted = |&ride: &RideIx| {
                let id = problem.ride_id(ride);
                let placed =
                    told.get(id).is_some_and(Option::is_some) || event.is_some_and(|event| event.1 == Some(id));
                roster.placement(ride) == Placement::Bumped && (placed || problem[ride].locked_to.is_some())
            };
            let is_carried = |ride: RideIx| problem[ride].under_way.is_some() && problem.booking(ride).is_some();
            let mut loose: Vec<RideIx> = problem.all_rides().filter(wanted).collect();
            loose.sort_by_key(|&ride| (problem.booking(ride).is_some(), !is_carried(ride), problem.urgency(ride)));
            let roster = respond(&problem, roster, &loose, self.revision, deadline);
            let dropped =
                problem.all_rides().filter(|&ride| is_carried(ride) && roster.placement(ride) == Placement::Bumped);
            let known = rigid.len();
            let carriers = dropped
                .filter_map(|ride| if let Placement::Driver(it) = problem[ride].locked_to? { Some(it) } else { None });
            rigid.extend(carriers.filter(|driver| !self.cut.rigid.contains(driver)));
            if rigid.len() == known && !self.cut.lead_home(&mut self.day, &problem, &roster) {
                break (problem, roster);
            }
        };
        roster.keep_duties(&problem);
        hold_again(&problem, &mut roster, tails);
        roster.settle_cars(&problem);
        let plan = self.cut.splice(roster.to_plan(&problem));
        let is_passed =
            |place: &&Place| plan.shifts.iter().flat_map(visits).any(|it| it.via.as_ref() == Some(&place.id));
        let waypoints = &self.cut.real.day.places[self.day.places.len()..];
        self.day.places.extend(waypoints.iter().filter(is_passed).cloned());
        self.day.plan = Some(plan);
        (self.problem, self.roster) = (Arc::new(problem), roster);
        self.revision += 1;
        own
    }
}

/// Every tail is timed anew at each moment, which loses the holds that only kindness asks for. A locked shift gets them
/// back too, if it had any.
fn hold_again(problem: &Problem, roster: &mut Roster, tails: &Plan) {
    roster.be_kind(problem, problem.all_drivers());
    let had_hold = |shift: &&PlanShift| visits(shift).any(|visit| held_until(problem, visit).is_some());
    let holders = tails.shifts.iter().filter(had_hold).filter_map(|shift| problem.names.driver(&shift.driver));
    let locked: Vec<_> = holders.filter(|&driver| problem[driver].shift_locked).collect();
    if !locked.is_empty() {
        let mut unlocked = problem.clone();
        locked.iter().for_each(|driver| unlocked.drivers[driver.ix()].shift_locked = false);
        roster.be_kind(&unlocked, locked);
    }
    roster.recount(problem);
}

/// The paper's Respond. Rip-up and redo moves many rides, so it runs only for a ride that is left over, and counts only
/// if it serves more.
fn respond(problem: &Problem, roster: Roster, loose: &[RideIx], seed: u64, deadline: Deadline) -> Roster {
    let mut editor = Editor::new(problem, roster, seed);
    let left = editor.insert_each(loose, Deadline::none());
    // A lock is released if it cannot be kept, so it gets all the time that it takes.
    let (locked, free) = left.into_iter().partition(|&ride| problem[ride].locked_to.is_some());
    editor.make_room_for(locked, Deadline::none());
    editor.make_room_for(free, deadline);
    let bumped =
        |roster: &Roster| problem.all_rides().filter(|&ride| roster.placement(ride) == Placement::Bumped).count();
    let mut best = editor.roster;
    if let Some(end) = deadline.at.filter(|_| loose.iter().any(|&ride| best.placement(ride) == Placement::Bumped)) {
        // Writing the plan takes time too.
        let deadline = deadline.or(Instant::now() + (end - Instant::now()) / 2);
        Annealer::new(problem, &Threads::new(1), seed).cool(best.clone(), 0.1, None, deadline, &mut |found| {
            let serves_more = found.beats(&best) && bumped(found) < bumped(&best);
            if serves_more {
                best = found.clone();
            }
            !serves_more
        });
    }
    best
}

/// The rides of both plans that have another taker in the second.
pub(super) fn moves(before: &Plan, after: &Plan) -> Vec<Move> {
    let mut had: HashMap<_, _> = before.takers().collect();
    let moved = |(ride, to): (&str, Option<&str>)| {
        let from = had.remove(ride).filter(|&from| from != to)?;
        Some(Move { ride: ride.into(), from: from.map(Into::into), to: to.map(Into::into) })
    };
    after.takers().filter_map(moved).collect()
}

impl fmt::Display for Move {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.from, &self.to) {
            (Some(from), Some(to)) => write!(out, "{} from {from} to {to}", self.ride),
            (None, Some(to)) => write!(out, "{} to {to}", self.ride),
            (_, None) => write!(out, "{} is unassigned", self.ride),
        }
    }
}

/// FNV-1a, since the digest is stored and must stay the same from release to release.
fn digest(event: &Event) -> String {
    let text = serde_json::to_string(event).unwrap_or_default();
    format!(
        "{:016x}",
        text.bytes()
            .fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3))
    )
}
