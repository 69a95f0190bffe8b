//! The best times for some work, among all on the day's grid: every start, leave, break and standby for a reserve.
//! Walks that stand at the same place and time are merged, and a start whose floor cannot win is never tried.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::pay::Hours;
use super::shift::{Rest, Timing, Tour, stops_of};
use super::timing::{Attempt, PartialShift, leeway};
use super::{Others, Step};
use crate::problem::{DriverData, PlaceIx, PoolIx, Problem, Seconds, Time};

/// Steps walked for one shift. Only days-long work with wide windows and many places for its breaks comes near it, and
/// then has the best timing met by then.
const MOST_STEPS: usize = 100_000;
/// How long past the day's last stated time a tour with no limit may still leave.
const OPEN_END: Seconds = Seconds::DAY;
const TIE: f64 = 1e-9;

/// A timing, and what it adds to the cost of the plan.
type Timed = (Timing, f64);

#[derive(Clone)]
struct Label<'a> {
    partial: PartialShift<'a>,
    /// A bit for each break taken.
    rested: u64,
    /// Of the tour under way; `Time::NEVER` at base.
    leave: Time,
    /// What the tours that are back cost in cars and reserve.
    shared: f64,
    /// A break was taken since the car last had no limited ride on board, so holds have less room than the clock shows.
    rested_aboard: bool,
}

/// Walks some work in every way that the leaves of its tours and its breaks allow.
struct Pass<'a> {
    attempt: Attempt<'a>,
    /// None to leave the other shifts out.
    others: Option<Others<'a>>,
    /// For each tour, its first leave and its last. It leaves later where the driver is not ready by then.
    leaves: &'a [(Time, Time)],
    /// A later start is not always the better one.
    starts_matter: bool,
    /// No cost falls for being later, so a walk may beat one that is behind it.
    sooner_is_better: bool,
    steps: usize,
}

/// The best timing of the attempt's work, if it adds less to the plan than `to_beat`.
pub(super) fn best_timing(others: Others, attempt: &Attempt, to_beat: f64) -> Option<Timed> {
    // The limit on driving seldom decides, and walks merge far better without it.
    let free = best_within(others, &Attempt { max_drive: Seconds::ENDLESS, ..attempt.clone() }, to_beat)?;
    let may_drive_less = attempt.problem.traffic.changes() || !attempt.driver.breaks.is_empty();
    match free.0.driving <= attempt.max_drive {
        true => Some(free),
        false => may_drive_less.then(|| best_within(others, attempt, to_beat))?,
    }
}

fn best_within(others: Others, attempt: &Attempt, mut to_beat: f64) -> Option<Timed> {
    let (problem, driver) = (attempt.problem, attempt.driver);
    let leaves = leaves(attempt);
    let (first, last) = leaves[0];
    let least_shared = least_shared(others, attempt.work, last)?;
    let soonest: SmallVec<[(Time, Time); 2]> = leaves.iter().map(|&(first, _)| (first, first)).collect();
    let steady = without_costs_of_time(problem, driver);
    let starts_matter = starts_matter(driver);
    let mut floor = Pass {
        attempt: Attempt {
            driver: steady.as_ref().unwrap_or(driver),
            standby: Time::ALWAYS,
            max_drive: Seconds::ENDLESS,
            ..attempt.clone()
        },
        others: None,
        leaves: &soonest,
        starts_matter,
        sooner_is_better: true,
        steps: 0,
    };
    let (unpaid, back) = if starts_matter { floor.least_without_pay(first)? } else { (0.0, Time::ALWAYS) };
    let (attempt, others) = (Attempt { standby: Time::ALWAYS, ..attempt.clone() }, Some(others));
    let mut full = Pass { attempt, others, leaves: &leaves, starts_matter, sooner_is_better: false, steps: 0 };

    let busy_until = stops_of(problem, full.attempt.work).map(|stop| stop.opens).max().unwrap_or(Time::ALWAYS);
    let (mut start, mut best) = (Hours::start_for(problem, driver, last), None);
    while start >= driver.start_earliest && busy_until - start <= driver.max_shift && full.steps < MOST_STEPS {
        let from = if starts_matter { first.max(problem.traffic.ceil(start)) } else { first };
        let least_pay = Hours::until(problem, driver, start, back).total_pay(driver);
        let may_win = !starts_matter || unpaid + least_pay + least_shared < to_beat - TIE;
        if may_win && floor.run([(start, from)].into_iter(), to_beat - least_shared).is_some() {
            let start_for = |leave| if starts_matter { start } else { Hours::start_for(problem, driver, leave) };
            let found = full.run(grid(problem, from, last).map(|leave| (start_for(leave), leave)), to_beat);
            to_beat = found.as_ref().map_or(to_beat, |found| found.1);
            best = found.or(best);
        }
        if !starts_matter || start == driver.start_earliest {
            break;
        }
        start = start_before(problem, start).max(driver.start_earliest);
        full.steps += std::mem::take(&mut floor.steps);
    }
    best
}

/// The best breaks for the attempt's own leaves, in a shift from `start`.
pub(super) fn best_breaks(attempt: &Attempt, start: Time) -> Option<Timing> {
    let leaves: SmallVec<[(Time, Time); 2]> = attempt.leaves.iter().map(|&leave| (leave, leave)).collect();
    let (attempt, others, leaves) = (attempt.clone(), None, &leaves[..]);
    let sooner_is_better = !attempt.later_may_pay();
    let mut pass = Pass { attempt, others, leaves, starts_matter: true, sooner_is_better, steps: 0 };
    pass.run([(start, leaves[0].0)].into_iter(), f64::INFINITY).map(|(timing, _)| timing)
}

impl Attempt<'_> {
    /// Whether it can matter at what time a leg is driven.
    fn later_may_pay(&self) -> bool {
        let drives_less = self.max_drive < Seconds::ENDLESS && self.problem.traffic.changes();
        self.problem.traffic_costs(self.driver) || self.driver.has_least_distance() || drives_less
    }
}

/// An earlier start moves the window of a break, or the end of a shift that is padded to its least length.
fn starts_matter(driver: &DriverData) -> bool {
    let end_matters = !driver.breaks.is_empty() || driver.overtime_from < Time::NEVER || driver.has_least_distance();
    driver.breaks.iter().any(|rule| rule.relative) || (driver.min_shift > Seconds::ZERO && end_matters)
}

fn start_before(problem: &Problem, start: Time) -> Time {
    match problem.shift_step {
        Seconds::ZERO => problem.traffic.floor(start - Seconds::ONE),
        step => problem.clock.floor(start - Seconds::ONE, step),
    }
}

/// The latest first, so that it wins a tie.
fn grid(problem: &Problem, first: Time, last: Time) -> impl Iterator<Item = Time> + use<> {
    Time::every_backwards(problem.traffic.round_s, first..=last)
}

/// For each tour, the first and the last leave that can be the best.
fn leaves(attempt: &Attempt) -> SmallVec<[(Time, Time); 2]> {
    let Attempt { problem, driver, work, .. } = *attempt;
    let (traffic, earliest) = (&problem.traffic, driver.start_earliest.max(driver.leave_earliest));
    let limit = driver.end_latest.min(driver.start_latest + driver.max_shift);
    let limit = limit.min(problem.clock.last_stated().max(earliest) + OPEN_END);
    let range = |tour: &[Step]| {
        // A tour of no length keeps its car for a moment, which one that leaves sooner does not.
        let is_instant = stops_of(problem, tour).all(|stop| stop.dwell == Seconds::ZERO)
            && stops_of(problem, tour)
                .next()
                .is_some_and(|first| problem.arrival(driver.base, first.place, Time::ORIGIN) == Time::ORIGIN);
        let has_other_errands = !driver.breaks.is_empty() || !problem.reserves.is_empty() || is_instant;
        let may_ride_less =
            traffic.changes() && stops_of(problem, tour).any(|it| problem[it.ride].max_ride < Seconds::ENDLESS);
        let sooner_may_pay = has_other_errands || may_ride_less || attempt.later_may_pay();
        let leeway = leeway(problem, driver, tour, &attempt.holds);
        // The leeway knows nothing of the ways through a break's place, nor of times off the grid.
        let last = if driver.breaks.is_empty() { leeway.last + traffic.round_s } else { Time::NEVER };
        let last = stops_of(problem, tour).map(|stop| stop.closes).fold(last.min(limit), Time::min);
        let first = if sooner_may_pay { earliest } else { leeway.easy.min(leeway.last).max(earliest) };
        let booked = stops_of(problem, tour)
            .next()
            .filter(|_| !has_other_errands)
            .map_or(earliest, |stop| stop.booked.max(earliest));
        (traffic.floor(first).max(traffic.ceil(booked)), traffic.floor(last.max(Time::ORIGIN)))
    };
    work[1..].split(|step| matches!(step, Step::Car(_))).map(range).collect()
}

/// The least that the work adds in cars and reserve. None where it finds no car for the time that it is surely out.
fn least_shared(others: Others, work: &[Step], last_leave: Time) -> Option<f64> {
    let (problem, Step::Car(pool)) = (others.problem, work[0]) else { return None };
    let seats = others.driver.pools.iter().map(|&pool| problem[pool].room.seats).max().unwrap_or(0);
    let cover: f64 = problem.reserves.iter().map(|reserve| reserve.cost_per_seat * f64::from(seats)).sum();
    let tour = work[1..].split(|step| matches!(step, Step::Car(_))).next()?;
    let back = stops_of(problem, tour).map(|stop| stop.earliest + stop.dwell).max().unwrap_or(Time::ALWAYS);
    let car = if last_leave < back {
        others.shared_cost(&[Tour { pool, leave: last_leave, back }]).ok()?
    } else if others.most_out(pool, (Time::ALWAYS, Time::NEVER)).is_ok_and(|(out, _)| out == 0) {
        problem[pool].fixed_cost
    } else {
        0.0
    };
    Some(car - cover)
}

/// The driver less every cost that can fall for being later, if they have any.
fn without_costs_of_time(problem: &Problem, driver: &DriverData) -> Option<DriverData> {
    (driver.wait_cost_per_s > 0.0 || problem.traffic_costs(driver) || driver.has_least_distance()).then(|| DriverData {
        wait_cost_per_s: 0.0,
        drive_cost_per_s: if problem.traffic.changes() { 0.0 } else { driver.drive_cost_per_s },
        min_paid_km: 0.0,
        ..driver.clone()
    })
}

impl<'a> Pass<'a> {
    /// The best timing below `to_beat`, from these starts of the shift, each with its first leave.
    fn run(&mut self, openings: impl Iterator<Item = (Time, Time)>, to_beat: f64) -> Option<Timed> {
        self.walk(openings).and_then(|labels| self.finish(labels, to_beat))
    }

    /// The walks that reach the end of the work. None where they take too many steps.
    fn walk(&mut self, openings: impl Iterator<Item = (Time, Time)>) -> Option<Vec<Label<'a>>> {
        let Attempt { problem, work, .. } = self.attempt;
        let Step::Car(pool) = work[0] else { return None };
        let open = |(start, leave)| {
            self.set_off(
                Label { partial: self.attempt.begin(start), rested: 0, leave, shared: 0.0, rested_aboard: false },
                pool,
                leave,
            )
        };
        let mut labels: Vec<Label> = openings.map(open).collect();
        for position in 1..=work.len() {
            let step = work.get(position).copied();
            if !matches!(step, Some(Step::Stop(stop)) if problem[stop].private_leg.is_some()) {
                self.rest(&mut labels, position);
            }
            self.steps += labels.len();
            match step {
                _ if labels.is_empty() => break,
                _ if self.steps > MOST_STEPS => return None,
                Some(Step::Stop(stop)) => labels.retain_mut(|label| {
                    let is_served = self.attempt.serve(&mut label.partial, stop).is_ok();
                    label.rested_aboard &= !label.partial.boarded.is_empty();
                    is_served
                }),
                Some(Step::Car(pool)) => labels = self.change_cars(labels, pool),
                None => break,
            }
            labels.retain(|label| !self.has_missed_a_break(label));
            self.merge(&mut labels, self.sooner_is_better);
        }
        Some(labels)
    }

    /// The least that the work costs besides its hours, and the soonest that it is back, from any start. Breaks may be
    /// taken, and none is owed.
    fn least_without_pay(&self, leave: Time) -> Option<(f64, Time)> {
        let mut driver = DriverData {
            wage_per_s: 0.0,
            overtime_per_s: 0.0,
            uneven_cost: 0.0,
            promised_hours: Default::default(),
            min_shift: Seconds::ZERO,
            max_shift: Seconds::ENDLESS,
            ..self.attempt.driver.clone()
        };
        driver.breaks.iter_mut().for_each(|rule| rule.leave_open());
        let mut pass = Pass { attempt: Attempt { driver: &driver, ..self.attempt.clone() }, steps: 0, ..*self };
        let Some(labels) = pass.walk([(driver.start_earliest, leave)].into_iter()) else {
            return Some((0.0, Time::ALWAYS));
        };
        let home_at = |Label { partial, .. }: &Label| {
            let mut walk = partial.walk;
            walk.go_home().ok().map(|()| walk.clock)
        };
        let back = labels.iter().filter_map(home_at).min()?;
        Some((pass.finish(labels, f64::INFINITY)?.1, back))
    }

    fn set_off(&self, mut label: Label<'a>, pool: PoolIx, leave: Time) -> Label<'a> {
        label.partial.walk.leave(&self.attempt.problem[pool], leave);
        label.partial.tours.push(Tour { pool, leave, back: leave });
        Label { leave, ..label }
    }

    fn has_missed_a_break(&self, label: &Label) -> bool {
        let hours = Hours { start: label.partial.walk.start, end: label.partial.walk.clock };
        self.untaken(label).any(|rule| hours.owe(self.attempt.driver.breaks[rule].window(hours.start)))
    }

    fn untaken(&self, label: &Label) -> impl Iterator<Item = usize> + use<> {
        let rested = label.rested;
        (0..self.attempt.driver.breaks.len().min(64)).filter(move |rule| rested >> rule & 1 == 0)
    }

    /// Adds each way to take one break or more before the step at `position`.
    fn rest(&mut self, labels: &mut Vec<Label<'a>>, position: usize) {
        let Attempt { problem, driver, work, .. } = self.attempt;
        let (next, next_by) = match work.get(position) {
            Some(&Step::Stop(stop)) => (Some(problem[stop].place), problem[stop].closes),
            _ => (driver.end, driver.end_latest),
        };
        let mut fresh = 0;
        while fresh < labels.len() && self.steps <= MOST_STEPS {
            let mut rested = Vec::new();
            for (nth, label) in labels.iter().enumerate().skip(fresh) {
                let walk = &label.partial.walk;
                if walk.empty_breaks && walk.rides_aboard > 0 {
                    continue;
                }
                for (rule, data) in self.untaken(label).map(|rule| (rule, &driver.breaks[rule])) {
                    let (opens, closes) = data.window(walk.start);
                    if walk.clock > closes || opens.max(walk.clock) + data.length > next_by {
                        continue;
                    }
                    let beside: [PlaceIx; 3] = [next.unwrap_or(walk.place), walk.place, driver.base];
                    rested.reserve(beside.len() * (labels.len() - nth));
                    let places = if data.places.is_empty() { &beside } else { &data.places[..] };
                    for (_, &place) in places.iter().enumerate().filter(|&(nth, it)| !places[..nth].contains(it)) {
                        let rested_aboard = !label.partial.boarded.is_empty();
                        let mut label = Label { rested: label.rested | 1 << rule, rested_aboard, ..label.clone() };
                        label.partial.rests.push(Rest { before: position as u32, rule: rule as u32, place });
                        self.steps += 1;
                        if label.partial.walk.rest(rule, place).is_ok() && !self.has_missed_a_break(&label) {
                            rested.push(label);
                        }
                    }
                }
            }
            self.merge(&mut rested, self.sooner_is_better);
            fresh = labels.len();
            labels.append(&mut rested);
        }
    }

    /// When a tour that is home at `home_at` may be back: then, or once a reserve has been counted.
    fn backs(&self, home_at: Time) -> impl Iterator<Item = Time> + use<'a> {
        let reserves = self.others.iter().flat_map(|others| &others.problem.reserves);
        let later: SmallVec<[Time; 2]> =
            reserves.map(|reserve| reserve.at + Seconds::ONE).filter(|&at| at > home_at).collect();
        [home_at].into_iter().chain(later)
    }

    fn shared_cost(&self, tours: &[Tour]) -> Option<f64> {
        self.others.map_or(Some(0.0), |others| others.shared_cost(tours).ok())
    }

    fn change_cars(&mut self, labels: Vec<Label<'a>>, pool: PoolIx) -> Vec<Label<'a>> {
        let (problem, mut at_base) = (self.attempt.problem, Vec::new());
        for mut label in labels {
            if label.partial.walk.go_home().is_err() {
                continue;
            }
            for back in self.backs(label.partial.walk.clock) {
                let mut partial = label.partial.clone();
                partial.park(back);
                at_base.extend(self.shared_cost(&partial.tours).map(|shared| Label {
                    partial,
                    leave: Time::NEVER,
                    shared,
                    ..label
                }));
            }
        }
        self.merge(&mut at_base, true);
        let mut out = Vec::new();
        for label in at_base {
            let ((first, last), ready) = (self.leaves[label.partial.tours.len()], label.partial.next_leave(problem));
            let leaves = grid(problem, first.max(ready), last.max(ready));
            out.extend(leaves.map(|leave| self.set_off(label.clone(), pool, leave)));
            if out.len() > MOST_STEPS {
                break;
            }
        }
        self.steps += out.len();
        out
    }

    /// Drops each walk that another beats, whatever follows. One that is ahead beats only if `sooner_is_better`.
    fn merge(&self, labels: &mut Vec<Label<'a>>, sooner_is_better: bool) {
        if labels.len() < 2 {
            return;
        }
        let Attempt { problem, driver, .. } = self.attempt;
        let cars_cost = driver.pools.iter().any(|&pool| problem[pool].fixed_cost > 0.0);
        let key = |label: &Label| {
            let walk = &label.partial.walk;
            let reserves_missed = problem.reserves.iter().filter(|reserve| reserve.at < label.leave).count();
            // A car that an earlier tour has paid for is free for a later one.
            let paid = if cars_cost { label.shared.to_bits() } else { 0 };
            (label.rested, walk.place, if sooner_is_better { Time::ORIGIN } else { walk.clock }, reserves_missed, paid)
        };
        let beats = |a: &Label, b: &Label| {
            let (mine, theirs) = (&a.partial.walk, &b.partial.walk);
            // A hold that is yet to come may take away what one walk has saved in lateness.
            let may_lose_its_lead = !a.partial.boarded.is_empty() && theirs.has_been_late();
            mine.clock <= theirs.clock
                && (mine.start == theirs.start || (mine.start > theirs.start && !self.starts_matter))
                // One that is back as it leaves would still keep its car for a moment.
                && (a.leave == b.leave || (b.leave..mine.clock).contains(&a.leave))
                && (!(a.rested_aboard || may_lose_its_lead) || a.partial.rests == b.partial.rests)
                && (self.attempt.max_drive == Seconds::ENDLESS || mine.driving() <= theirs.driving())
                && mine.is_no_dearer(theirs, b.shared - a.shared + TIE)
        };
        // Labels are large, so they are ranked where they lie.
        let mut order: Vec<_> = labels.iter().map(key).zip(0..).collect();
        order.sort_unstable();
        let (mut is_kept, mut unbeaten) = (vec![false; labels.len()], Vec::<usize>::new());
        for alike in order.chunk_by(|a, b| a.0 == b.0) {
            for &(_, label) in alike {
                if !unbeaten.iter().rev().any(|&other| beats(&labels[other], &labels[label])) {
                    unbeaten.retain(|&other| !beats(&labels[label], &labels[other]));
                    unbeaten.push(label);
                }
            }
            unbeaten.drain(..).for_each(|label| is_kept[label] = true);
        }
        let mut is_kept = is_kept.into_iter();
        labels.retain(|_| is_kept.next() == Some(true));
    }

    /// Of equal timings, the one with the fewest breaks that is back first and leaves last.
    fn finish(&self, mut labels: Vec<Label<'a>>, mut to_beat: f64) -> Option<Timed> {
        labels.retain_mut(|label| label.partial.walk.go_home().is_ok());
        labels.sort_by_key(|label| {
            (label.partial.rests.len(), label.partial.walk.clock, Reverse(label.partial.tours[0].leave))
        });
        let mut best = None;
        for label in labels {
            for back in self.backs(label.partial.walk.clock) {
                let mut partial = label.partial.clone();
                partial.walk.wait_until(back);
                if let Ok(timing) = self.attempt.finish(partial)
                    && let Some(net) = self.shared_cost(&timing.tours).map(|shared| shared + timing.cost)
                    && net < to_beat - TIE
                {
                    (to_beat, best) = (net, Some((timing, net)));
                }
            }
        }
        best
    }
}
