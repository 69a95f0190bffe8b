//! Chooses the times of a driver's work: when the shift starts, when each tour leaves and how long it stays out.

use std::rc::Rc;

use smallvec::SmallVec;

use super::breaks::drive_with_breaks;
use super::exact::best_timing;
use super::fit::{Fit, work_fit};
use super::fleet::seats_out;
use super::holds::{Boarded, Frame, Holds, least_holds};
use super::pay::Hours;
use super::shift::{Rest, Rests, Timing, Tour, Tours, stops_of};
use super::walk::Walk;
use super::{Others, Step, Violation};
use crate::problem::{DriverData, DriverIx, Problem, Seconds, StopIx, Time};

/// How often a tour is put off until the next free car.
const CAR_RETRIES: usize = 3;

/// How hard times are looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    /// A few likely times, for the millions of moves that a search tries. What it refuses may yet be possible.
    Quick,
    /// The best times on the day's grid, for whatever a person is told or a solve returns.
    Exact,
}

/// Some work with the times wished for it.
#[derive(Clone)]
pub(super) struct Attempt<'a> {
    pub problem: &'a Problem,
    pub driver: &'a DriverData,
    pub work: &'a [Step],
    pub fit: Fit,
    /// For each tour. One that the driver is not ready for leaves later.
    pub leaves: SmallVec<[Time; 2]>,
    /// The last tour stays out until then.
    pub standby: Time,
    /// Those that any timing of the work needs.
    pub holds: Holds,
    /// The day's and the driver's own, unless a caller is stricter or more lenient.
    pub empty_breaks: bool,
    pub max_drive: Seconds,
}

/// A walk with the tours it has begun.
#[derive(Clone)]
pub(super) struct PartialShift<'a> {
    pub walk: Walk<'a>,
    pub tours: Tours,
    pub rests: Rests,
    pub boarded: Boarded,
    /// In place of the attempt's, where this partial shift's breaks or traffic call for longer ones.
    holds: Option<Rc<Holds>>,
}

impl PartialShift<'_> {
    /// Ends the tour under way.
    #[inline]
    pub fn park(&mut self, back: Time) {
        self.walk.park(back);
        if let Some(tour) = self.tours.last_mut() {
            tour.back = back;
        }
    }

    /// The first moment at which another tour can follow those that are back.
    #[inline]
    pub fn next_leave(&self, problem: &Problem) -> Time {
        let ready =
            |tour: &Tour| (tour.back + problem.car_change.unwrap_or(Seconds::ZERO)).max(tour.leave + Seconds::ONE);
        self.tours.last().map_or(Time::ALWAYS, |tour| problem.traffic.ceil(ready(tour)))
    }
}

impl<'a> Attempt<'a> {
    /// With no leaves yet. Fails where no timing could keep the rides' limits.
    #[inline]
    pub fn new(problem: &'a Problem, driver: &'a DriverData, work: &'a [Step], fit: Fit) -> Result<Self, Violation> {
        let mut holds = Holds::default();
        if problem.limits_rides && (driver.breaks.is_empty() || !problem.breaks_save_time()) {
            let (start, may_go_ahead) = (driver.start_earliest, !driver.breaks.is_empty());
            let leaves = &[earliest_leave(problem, driver, if may_go_ahead { &[] } else { work })];
            holds =
                least_holds(problem, driver, work, Frame { start, leaves, rests: &[], may_go_ahead, holds: &holds })?;
        }
        let (empty_breaks, max_drive) = (problem.day.rules.breaks_when_empty, driver.max_drive);
        Ok(Self {
            problem,
            driver,
            work,
            fit,
            leaves: SmallVec::new(),
            standby: Time::ALWAYS,
            holds,
            empty_breaks,
            max_drive,
        })
    }

    #[inline]
    pub fn begin(&self, start: Time) -> PartialShift<'a> {
        let mut walk = Walk::new(self.problem, self.driver, start);
        walk.empty_breaks = self.empty_breaks;
        PartialShift { walk, tours: Tours::new(), rests: Rests::new(), boarded: Boarded::default(), holds: None }
    }

    #[inline]
    pub fn serve(&self, partial: &mut PartialShift<'a>, stop: StopIx) -> Result<(), Violation> {
        if !self.problem.limits_rides {
            return partial.walk.serve(stop, Time::ALWAYS);
        }
        let may_be_held = self.problem[stop].rides_change > 0;
        partial.walk.serve(
            stop,
            if may_be_held { partial.holds.as_deref().unwrap_or(&self.holds).until(stop) } else { Time::ALWAYS },
        )?;
        partial.boarded.note(self.problem, stop, &partial.walk).or_else(|_| self.hold_longer(partial, stop))
    }

    /// Walks the partial shift again up to this stop, with the holds that its own leaves and breaks need.
    #[cold]
    fn hold_longer(&self, partial: &mut PartialShift<'a>, stop: StopIx) -> Result<(), Violation> {
        let steps = 1 + self.work.iter().position(|&step| step == Step::Stop(stop)).unwrap_or(0);
        let leaves: SmallVec<[Time; 2]> = partial.tours.iter().map(|tour| tour.leave).collect();
        let frame = Frame {
            start: partial.walk.start,
            leaves: &leaves,
            rests: &partial.rests,
            may_go_ahead: false,
            holds: &self.holds,
        };
        let needed = least_holds(self.problem, self.driver, &self.work[..steps], frame)?;
        let hours = Hours { start: partial.walk.start, end: partial.walk.clock };
        let so_far = Timing { rests: partial.rests.clone(), ..Timing::bare(hours, partial.tours.clone()) };
        *partial = self.follow(&so_far, &needed, steps, |_, _, _| {})?;
        Ok(())
    }

    /// Walks so many steps at a timing's own start, leaves and breaks, with these holds. `watch` hears of each stop or
    /// break, and of the rides that were on board on the way to it.
    pub fn follow(
        &self,
        timing: &Timing,
        holds: &Holds,
        steps: usize,
        mut watch: impl FnMut(Option<StopIx>, i16, &Walk),
    ) -> Result<PartialShift<'a>, Violation> {
        let mut partial = PartialShift { holds: Some(Rc::new(holds.clone())), ..self.begin(timing.hours.start) };
        for position in 0..=steps {
            let aboard = partial.walk.rides_aboard;
            for &rest @ Rest { rule, place, .. } in timing.rests.iter().filter(|it| it.before as usize == position) {
                partial.walk.rest(rule as usize, place)?;
                partial.rests.push(rest);
                watch(None, aboard, &partial.walk);
            }
            match self.work[..steps].get(position) {
                Some(&Step::Stop(stop)) => {
                    partial.walk.serve(stop, holds.until(stop))?;
                    partial.boarded.note(self.problem, stop, &partial.walk)?;
                    watch(Some(stop), aboard, &partial.walk);
                }
                Some(&Step::Car(pool)) => {
                    if let Some(before) = partial.tours.len().checked_sub(1) {
                        partial.walk.go_home()?;
                        partial.park(partial.walk.clock.max(timing.tours[before].back));
                    }
                    let leave = timing.tours[partial.tours.len()].leave.max(partial.next_leave(self.problem));
                    partial.walk.leave(&self.problem[pool], leave);
                    partial.tours.push(Tour { pool, leave, back: leave });
                }
                None => {}
            }
        }
        Ok(partial)
    }

    #[inline]
    pub fn step(&self, partial: &mut PartialShift<'a>, step: Step) -> Result<(), Violation> {
        let pool = match step {
            Step::Stop(stop) => return self.serve(partial, stop),
            Step::Car(pool) => pool,
        };
        if !partial.tours.is_empty() {
            partial.walk.go_home()?;
            partial.park(partial.walk.clock);
        }
        let leave = self.leaves[partial.tours.len()].max(partial.next_leave(self.problem));
        partial.walk.leave(&self.problem[pool], leave);
        partial.tours.push(Tour { pool, leave, back: leave });
        Ok(())
    }

    #[inline]
    pub fn finish(&self, mut partial: PartialShift) -> Result<Timing, Violation> {
        partial.walk.go_home()?;
        let back = partial.walk.clock.max(self.standby);
        partial.park(back);
        let hours = Hours::until(self.problem, self.driver, partial.walk.start, back);
        hours.check_start(self.driver)?;
        hours.check_end(self.driver)?;
        partial.walk.check_driving(self.max_drive)?;
        for (rule, data) in self.driver.breaks.iter().enumerate() {
            if hours.owe(data.window(hours.start)) && !partial.rests.iter().any(|rest| rest.rule as usize == rule) {
                return Err(Violation::Break { rule });
            }
        }
        let (holds, driving) = (partial.holds.as_deref().unwrap_or(&self.holds).clone(), partial.walk.driving());
        let cost = partial.walk.lines(hours, self.fit).total();
        Ok(Timing { hours, tours: partial.tours, rests: partial.rests, holds, driving, cost })
    }

    pub fn drive_from(&self, start: Time) -> Result<Timing, Violation> {
        if !self.driver.breaks.is_empty() {
            return drive_with_breaks(self, start);
        }
        let mut partial = self.begin(start);
        for &step in self.work {
            self.step(&mut partial, step)?;
        }
        self.finish(partial)
    }

    /// With the latest start, or with an earlier one where the shift would be padded into overtime.
    pub fn drive(&self) -> Result<Timing, Violation> {
        let (problem, driver) = (self.problem, self.driver);
        let timing = self.drive_from(Hours::start_for(problem, driver, self.leaves[0]))?;
        let back = timing.tours.last().map_or(Time::ORIGIN, |tour| tour.back).max(driver.end_earliest);
        let padded = timing.hours.end > problem.clock.ceil(back, problem.shift_step);
        if padded && (timing.hours.end > driver.overtime_from || !driver.breaks.is_empty()) {
            let end = problem.clock.ceil(back, problem.shift_step);
            let start = problem.clock.floor(end - driver.min_shift, problem.shift_step).max(driver.start_earliest);
            if let Some(earlier) = self.drive_from(start).ok().filter(|earlier| earlier.cost < timing.cost - 1e-9) {
                return Ok(earlier);
            }
        }
        Ok(timing)
    }
}

/// When a tour can leave: `easy` is the last moment that makes no visit later than it need be, `last` the last that
/// keeps every limit.
pub(super) struct Leeway {
    pub easy: Time,
    pub last: Time,
    /// The lowest cost of a second's delay past `easy`.
    delay_cost: f64,
}

pub(super) fn leeway(problem: &Problem, driver: &DriverData, tour: &[Step], holds: &Holds) -> Leeway {
    // Nothing after a stop at a fixed time depends on when the tour left.
    let fixed = stops_of(problem, tour).position(|stop| stop.earliest == stop.latest);
    let mut stops = stops_of(problem, &tour[..fixed.map_or(tour.len(), |fixed| fixed + 1)]).rev().peekable();
    let mut found = Leeway { easy: Time::ALWAYS, last: Time::NEVER, delay_cost: 0.0 };
    if fixed.is_none() {
        let place = stops.peek().map_or(driver.base, |stop| stop.place);
        found.last = problem.traffic.latest_departure(&problem.leg_home(place, driver), driver.end_latest);
    }
    while let Some(stop) = stops.next() {
        let leg = problem.leg_to(stops.peek().map_or(driver.base, |before| before.place), stop);
        let last = stop.latest.min(found.last - stop.dwell);
        let hold = if stop.rides_change > 0 && problem.limits_rides {
            holds.until(problem[stop.ride].first)
        } else {
            Time::ALWAYS
        };
        let unhurried = stop.latest.min(found.easy - stop.dwell).max(stop.earliest);
        let easy = unhurried.min(stop.due).max(hold);
        found.delay_cost = if easy == stop.due { stop.late_cost_per_s } else { 0.0 };
        found.last = problem.traffic.latest_departure(&leg, last);
        found.easy = if easy == last { found.last } else { problem.traffic.latest_departure(&leg, easy) };
        found.easy = found.easy.max(stop.booked);
    }
    found
}

struct Chooser<'a> {
    others: Others<'a>,
    attempt: Attempt<'a>,
    best: Option<(Timing, f64)>,
}

impl Chooser<'_> {
    /// Tries the attempt with this first leave, and later ones while a car is wanting. True if it is the best so far.
    fn consider(&mut self, leave: Time) -> Result<bool, Violation> {
        self.attempt.leaves[0] = leave;
        let mut first_fault = None;
        for _ in 0..=CAR_RETRIES {
            let timing = self.attempt.drive().map_err(|fault| first_fault.unwrap_or(fault))?;
            match self.others.shared_cost(&timing.tours) {
                Ok(shared) => {
                    let net = timing.cost + shared;
                    let better = self.best.as_ref().is_none_or(|best| net < best.1 - 1e-9);
                    if better {
                        self.best = Some((timing, net));
                    }
                    return Ok(better);
                }
                Err(fault @ Violation::NoCarFree { pool, at, until }) if until < Time::NEVER => {
                    first_fault.get_or_insert(fault);
                    let tour = timing.tours.iter().rposition(|tour| tour.pool == pool && tour.leave <= at).unwrap_or(0);
                    self.attempt.leaves[tour] = self.attempt.problem.traffic.ceil(until);
                }
                Err(fault) => return Err(first_fault.unwrap_or(fault)),
            }
        }
        Err(first_fault.unwrap_or(Violation::NoCar))
    }

    fn also(&mut self, leave: Time) -> bool {
        self.consider(leave).unwrap_or(false)
    }

    /// Leaving later costs lateness, but may save paid time or keep the shift within its length.
    fn try_later(&mut self, easy: Time, leeway: &Leeway, fault: Option<Violation>) {
        let (problem, driver) = (self.attempt.problem, self.attempt.driver);
        let (step, last) = (problem.shift_step, problem.traffic.floor(leeway.last));
        if last <= easy {
            return;
        }
        if let Some(Violation::TooLong { by }) = fault {
            let start = problem.clock.ceil(Hours::start_for(problem, driver, easy) + by, step);
            self.also(problem.traffic.ceil(start).min(last));
        }
        let pay_rate = driver.wage_per_s.max(driver.overtime_per_s);
        if step > Seconds::ZERO && pay_rate > 0.0 {
            let leave = problem.traffic.ceil(problem.clock.ceil(easy + Seconds::ONE, step));
            let saving =
                pay_rate * f64::from(step) - (leeway.delay_cost - driver.wait_cost_per_s) * f64::from(leave - easy);
            if leave <= last && leave <= driver.start_latest + problem.traffic.round_s && saving > 0.0 {
                self.also(leave);
            }
        }
        let saved_per_s = driver.wait_cost_per_s + if last - easy >= step { pay_rate } else { 0.0 };
        let fleet = self.others.fleet;
        let spared = |(timing, _): &(Timing, f64)| {
            fleet.toll(timing.tours[0].pool, &Tour { leave: easy, back: last, ..timing.tours[0] })
        };
        let saved_per_s = saved_per_s + self.best.as_ref().map_or(0.0, spared) / f64::from(last - easy);
        let borrows = fleet.lends()
            && self.best.as_ref().is_some_and(|(timing, net)| {
                *net > timing.cost + fleet.toll(timing.tours[0].pool, &timing.tours[0]) + 1e-6
            });
        if saved_per_s > leeway.delay_cost || borrows {
            self.also(last);
        }
    }

    /// Breaks take time that the leeway knows nothing of.
    fn try_earlier(&mut self, easy: Time, earliest: Time) {
        let (problem, driver) = (self.attempt.problem, self.attempt.driver);
        let shortest = driver.breaks.iter().map(|rule| rule.length).min().unwrap_or(Seconds::ZERO);
        let mut tried = easy;
        for leave in [easy - shortest, earliest] {
            let leave = problem.traffic.floor(leave).max(earliest);
            if leave < tried && (self.also(leave) || self.best.is_some()) {
                return;
            }
            tried = leave;
        }
    }

    /// Leaves sooner or stays out longer for each reserve that is short of seats.
    fn try_reserves(&mut self, earliest: Time) {
        let problem = self.attempt.problem;
        for (position, reserve) in problem.reserves.iter().enumerate() {
            let Some((best, _)) = &self.best else { return };
            let wanted =
                self.others.seats_out(position) < reserve.seats && seats_out(problem, &best.tours, reserve.at) == 0;
            if wanted && earliest <= reserve.at {
                let (held, is_idle) =
                    (self.attempt.standby, self.attempt.work.len() == 1 && self.attempt.standby == Time::ALWAYS);
                let leave =
                    problem.traffic.floor(if is_idle { reserve.at } else { best.tours[0].leave.min(reserve.at) });
                self.attempt.standby = held.max(reserve.at + Seconds::ONE);
                if !self.also(leave) {
                    self.attempt.standby = held;
                }
            }
        }
    }
}

fn earliest_leave(problem: &Problem, driver: &DriverData, work: &[Step]) -> Time {
    let booked = if let Some(&Step::Stop(first)) = work.get(1) { problem[first].booked } else { Time::ALWAYS };
    problem.traffic.ceil(driver.start_earliest.max(driver.leave_earliest).max(booked))
}

/// The cheapest times found for the work, and what it then adds to the plan's cost.
pub(super) fn time_work(others: Others, work: &[Step], precision: Precision) -> Result<(Timing, f64), Violation> {
    let (problem, driver) = (others.problem, others.driver);
    let (fit, earliest) = (work_fit(problem, driver, work)?, earliest_leave(problem, driver, work));
    let attempt = Attempt::new(problem, driver, work, fit)?;
    let tours = work[1..].split(|step| matches!(step, Step::Car(_)));
    let mut leeways = tours.map(|tour| leeway(problem, driver, tour, &attempt.holds));
    let first = leeways.next().ok_or(Violation::NoCar)?;
    // A shift that may not end early must not start too early for its greatest length.
    let long_enough =
        problem.clock.ceil((driver.end_earliest - driver.max_shift).max(Time::ORIGIN), problem.shift_step);
    let easy = problem.traffic.floor(first.easy.max(long_enough).min(first.last)).max(earliest);
    let mut leaves = SmallVec::new();
    leaves.push(easy);
    leaves.extend(leeways.map(|leeway| problem.traffic.floor(leeway.easy.min(leeway.last))));

    let mut chooser = Chooser { others, attempt: Attempt { leaves, ..attempt }, best: None };
    let fault = chooser.consider(easy).err();
    if !driver.breaks.is_empty() && fault.is_some() {
        chooser.try_earlier(easy, earliest);
    }
    if matches!(fault, None | Some(Violation::TooLong { .. } | Violation::Break { .. })) {
        chooser.try_later(easy, &first, fault);
    }
    chooser.try_reserves(earliest);
    if precision == Precision::Exact {
        let to_beat = chooser.best.as_ref().map_or(f64::INFINITY, |best| best.1);
        chooser.best = best_timing(others, &chooser.attempt, to_beat).or(chooser.best);
    }
    chooser.best.ok_or_else(|| fault.unwrap_or(Violation::NoCar))
}

/// The first stop or longest ride that the work misses even from the earliest start, with no break.
pub fn first_clash(problem: &Problem, driver: DriverIx, work: &[Step]) -> Option<Violation> {
    let driver = &problem[driver];
    let tours = work.iter().filter(|step| matches!(step, Step::Car(_)));
    let leaves = tours.map(|_| problem.traffic.ceil(driver.start_earliest)).collect();
    let attempt = match Attempt::new(problem, driver, work, Fit::default()) {
        Ok(attempt) => Attempt { leaves, ..attempt },
        Err(clash) => return Some(clash),
    };
    let mut partial = attempt.begin(driver.start_earliest);
    work.iter().find_map(|&step| attempt.step(&mut partial, step).err())
}
