//! The fast path for insertion: what each gap in a shift allows, so that a ride is tried in constant time for each
//! position. It leaves out breaks and cars, so it may pass what `timing` then refuses, but not the other way round.

use smallvec::SmallVec;

use super::pay::Hours;
use super::shift::Timing;
use super::walk::lateness;
use super::{Shift, Step};
use crate::problem::{DriverData, NEVER, PlaceIx, PoolIx, Problem, RideData, RideIx, StopData, StopIx, Time};
use crate::travel::Leg;

/// Steps of the search through one shift for one shared ride; only rides of many stops come near it.
const STEPS_ALLOWED: u32 = 4000;

/// Gap `i` lies between step `i` of the work and the next, or the way home.
#[derive(Clone, Debug)]
pub(super) struct Gap {
    /// The earliest that step `i` can be over.
    pub free: Time,
    /// The latest arrival at the next step that keeps every later limit.
    pub arrive_by: Time,
    pub from: PlaceIx,
    /// None where the tour ends.
    pub next: Option<StopIx>,
    pub pool: PoolIx,
    pub load: i32,
    pub rides_aboard: u16,
    /// Inside a private ride.
    pub closed: bool,
    pub leg: Leg,
    pub drive: Time,
}

#[derive(Clone, Debug)]
pub(super) struct Gaps {
    pub list: Vec<Gap>,
    /// No way of timing the work leaves later or is back sooner.
    last_leave: Time,
    first_back: Time,
    /// What the time of the shift costs now, waiting included.
    time_cost: f64,
    pub km: f64,
    /// Distance that is paid for whether driven or not.
    spare_km: f64,
}

impl Gaps {
    pub fn new(problem: &Problem, driver: &DriverData, work: &[Step], timing: &Timing) -> Self {
        let mut list: Vec<Gap> = Vec::with_capacity(work.len());
        let (mut clock, mut pool, mut load, mut rides_aboard) = (driver.start_earliest, timing.tours[0].pool, 0, 0);
        for (position, &step) in work.iter().enumerate() {
            let from = match step {
                Step::Car(car) => {
                    pool = car;
                    clock += if position == 0 { 0 } else { problem.car_change.unwrap_or(0) };
                    driver.base
                }
                Step::Stop(stop) => {
                    let data = &problem[stop];
                    clock = clock.max(data.earliest) + data.dwell;
                    load += data.load_change;
                    rides_aboard =
                        rides_aboard + u16::from(data.index == 0) - u16::from(stop == problem[data.ride].last);
                    data.place
                }
            };
            let next = if let Some(&Step::Stop(stop)) = work.get(position + 1) { Some(stop) } else { None };
            let leg = next.map_or_else(|| problem.leg_home(from, driver), |stop| problem.leg_to(from, &problem[stop]));
            let depart = next.map_or(clock, |stop| clock.max(problem[stop].booked));
            let drive = problem.traffic.duration(&leg, depart);
            let closed = next.is_some_and(|stop| problem[stop].private_leg.is_some());
            list.push(Gap { free: clock, arrive_by: 0, from, next, pool, load, rides_aboard, closed, leg, drive });
            clock = (depart + drive).min(NEVER);
        }
        let mut arrive_by = driver.end_latest.min(driver.start_latest + driver.max_shift);
        let mut last_leave = NEVER;
        for (gap, &step) in list.iter_mut().zip(work).rev() {
            gap.arrive_by = arrive_by;
            last_leave = problem.traffic.latest_departure(&gap.leg, arrive_by);
            arrive_by = match step {
                Step::Stop(stop) => problem[stop].latest.min(last_leave - problem[stop].dwell),
                Step::Car(_) => last_leave - problem.car_change.unwrap_or(0),
            };
        }
        let out: Time = timing.tours.iter().map(|tour| tour.back - tour.leave).sum();
        let km = list.iter().map(|gap| gap.leg.km).sum();
        let dates = problem.clock.date(timing.hours.end) - problem.clock.date(timing.hours.start) + 1;
        Self {
            list,
            last_leave,
            first_back: clock,
            time_cost: timing.hours.total_pay(driver) + driver.wait_cost_per_s * f64::from(out),
            km,
            spare_km: (driver.min_paid_km * f64::from(dates) - km).max(0.0),
        }
    }

    /// The one gap of a driver who is not working, in a car of this pool.
    pub fn idle(driver: &DriverData, pool: PoolIx, reuse: &mut Self) {
        reuse.list.clear();
        reuse.list.push(Gap {
            free: driver.start_earliest,
            arrive_by: driver.end_latest.min(driver.start_latest + driver.max_shift),
            from: driver.base,
            next: None,
            pool,
            load: 0,
            rides_aboard: 0,
            closed: false,
            leg: Leg::STAY,
            drive: 0,
        });
        reuse.spare_km = driver.min_paid_km;
    }

    pub fn none() -> Self {
        Self { list: Vec::new(), last_leave: NEVER, first_back: -NEVER, time_cost: 0.0, km: 0.0, spare_km: 0.0 }
    }
}

impl Shift {
    /// The positions in the work at which the car is empty, each with the earliest time at which the driver is free
    /// there. A cut at `i` parts the work before step `i`.
    pub fn cuts(&self) -> impl DoubleEndedIterator<Item = (usize, Time)> {
        let empty = self.gaps.list.iter().enumerate().filter(|(_, gap)| gap.rides_aboard == 0);
        empty.map(|(position, gap)| (position + 1, gap.free))
    }

    /// Whether the work of `tail` from its cut on might follow this shift's work up to its own cut.
    #[inline]
    pub fn may_lead(&self, problem: &Problem, cut: usize, tail: &Shift, tail_cut: usize) -> bool {
        let (gap, next) = (&self.gaps.list[cut - 1], tail.gaps.list[tail_cut - 1].next);
        next.map(|stop| &problem[stop]).is_none_or(|stop| {
            gap.free <= stop.latest
                && gap.free + problem.traffic.duration(&problem.roads.leg(gap.from, stop.place), gap.free)
                    <= stop.latest
        })
    }
}

/// For each stop of a ride, the gap it goes into.
pub type Positions = SmallVec<[u16; 4]>;

/// The times by which a ride can be turned away from a gap without looking at any road.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    /// The last start of the first stop.
    pub start_by: Time,
    /// The first moment at which the car can go on to something else.
    pub released: Time,
}

impl Reach {
    pub fn of(problem: &Problem, ride: RideIx) -> Self {
        let ride = &problem[ride];
        let least = |stop: &StopData| stop.private_leg.and_then(|leg| leg.known).unwrap_or(0);
        let stops = || ride.stops().map(|stop| &problem[stop]);
        let bound = stops().take(if ride.shared { 1 } else { usize::MAX });
        let released =
            bound.fold(-NEVER, |clock, stop| ((clock + least(stop)).max(stop.earliest) + stop.dwell).min(NEVER));
        let start_by =
            stops().rev().fold(NEVER, |by, stop| (stop.latest.min(by - stop.dwell) - least(stop)).max(-NEVER));
        Self { start_by, released }
    }

    /// The gaps that are open at about the right time.
    #[inline]
    pub fn gaps(self, gaps: &Gaps) -> impl Iterator<Item = (usize, &Gap)> {
        let early_enough = gaps.list.iter().enumerate().take_while(move |(_, gap)| gap.free <= self.start_by);
        early_enough.filter(move |(_, gap)| self.released <= gap.arrive_by && !gap.closed)
    }
}

/// Where the search through a shift stands, and what the detours so far have added.
#[derive(Clone, Copy)]
struct Cursor {
    gap: usize,
    place: PlaceIx,
    clock: Time,
    km: f64,
    drive: Time,
    lateness: f64,
    carried: i32,
}

/// Looks for the positions of one ride in one shift whose estimate is below `limit`.
pub(super) struct Scan<'a, F> {
    pub problem: &'a Problem,
    pub driver: &'a DriverData,
    pub gaps: &'a Gaps,
    pub ride: &'a RideData,
    pub reach: Reach,
    pub pool: PoolIx,
    /// The part of the estimate that does not depend on the position.
    pub base_cost: f64,
    pub limit: f64,
    /// Takes an estimate and its positions, and returns the limit from then on.
    pub found: F,
    pub positions: Positions,
    pub steps: u32,
}

impl<F: FnMut(f64, &Positions) -> f64> Scan<'_, F> {
    /// Tries the ride with its first stop in this gap.
    #[inline]
    pub fn from(&mut self, position: usize) {
        let gap = &self.gaps.list[position];
        let room = if self.ride.shared {
            gap.load + self.ride.load <= self.problem[self.pool].seats
        } else {
            gap.rides_aboard == 0
        };
        if room {
            let (km, drive) = (-gap.leg.km, -gap.drive);
            self.place(
                self.ride.first,
                Cursor { gap: position, place: gap.from, clock: gap.free, km, drive, lateness: 0.0, carried: 0 },
            );
        }
    }

    #[inline]
    fn travel(&self, at: &mut Cursor, leg: &Leg) {
        let drive = self.problem.traffic.duration(leg, at.clock);
        (at.clock, at.km, at.drive) = (at.clock + drive, at.km + leg.km, at.drive.saturating_add(drive));
    }

    /// Drives on to the far side of the gap. False if that is too late.
    #[inline]
    fn close(&self, at: &mut Cursor) -> bool {
        let (problem, gap) = (self.problem, &self.gaps.list[at.gap]);
        let leg = match gap.next.map(|stop| &problem[stop]) {
            Some(next) => {
                at.clock = at.clock.max(next.booked);
                problem.roads.leg(at.place, next.place)
            }
            None => problem.leg_home(at.place, self.driver),
        };
        self.travel(at, &leg);
        at.clock <= gap.arrive_by
    }

    #[inline]
    fn estimate(&self, at: &Cursor) -> f64 {
        let driver = self.driver;
        let mut cost = self.base_cost + at.lateness + self.problem[self.pool].cost_per_km * at.km;
        cost += (driver.drive_cost_per_s - driver.wait_cost_per_s) * f64::from(at.drive);
        if driver.pay_per_km > 0.0 {
            cost += driver.pay_per_km * (at.km - self.gaps.spare_km).max(at.km.min(0.0));
        }
        cost
    }

    /// Puts `stop` where the cursor stands, and the ride's later stops after it.
    fn place(&mut self, stop: StopIx, mut at: Cursor) {
        let (problem, data) = (self.problem, &self.problem[stop]);
        at.clock = at.clock.max(data.booked);
        let leg = problem.leg_to(at.place, data);
        self.travel(&mut at, &leg);
        if at.clock > data.latest {
            return;
        }
        at.lateness += lateness(data, at.clock);
        (at.place, at.clock) = (data.place, at.clock.max(data.earliest) + data.dwell);
        at.carried += data.load_change;
        if at.clock > self.gaps.list[at.gap].arrive_by {
            return;
        }
        self.positions.push(at.gap as u16);
        if stop == self.ride.last {
            self.offer(at);
        } else {
            let next = StopIx::new(stop.ix() + 1);
            self.place(next, at);
            if self.ride.shared {
                self.carry(next, at);
            }
        }
        self.positions.pop();
    }

    /// Takes the load past the shift's own stops, and tries `stop` after each.
    fn carry(&mut self, stop: StopIx, mut at: Cursor) {
        let (problem, gaps) = (self.problem, self.gaps);
        // Detours only add to the estimate, unless driving is cheaper than waiting.
        let rising = self.driver.drive_cost_per_s >= self.driver.wait_cost_per_s;
        if gaps.list[at.gap].next.is_none() || !self.close(&mut at) {
            return;
        }
        while let Some(passed) = gaps.list[at.gap].next.map(|stop| &problem[stop]) {
            let gap = &gaps.list[at.gap + 1];
            let boarding =
                if passed.index == 0 { gaps.list[at.gap].load + problem[passed.ride].load } else { gap.load };
            (at.gap, at.place, at.clock) = (at.gap + 1, passed.place, at.clock.max(passed.earliest) + passed.dwell);
            self.steps += 1;
            let fits = problem[passed.ride].shared && boarding + at.carried <= problem[self.pool].seats;
            if !fits
                || at.clock > problem[stop].latest
                || self.steps > STEPS_ALLOWED
                || (rising && self.estimate(&at) >= self.limit)
            {
                return;
            }
            if problem[stop].earliest <= gap.arrive_by {
                self.place(stop, Cursor { km: at.km - gap.leg.km, drive: at.drive - gap.drive, ..at });
            }
            at.clock = gap.next.map_or(at.clock, |next| at.clock.max(problem[next].booked));
            at.clock += problem.traffic.duration(&gap.leg, at.clock);
            if at.clock > gap.arrive_by {
                return;
            }
        }
    }

    #[inline]
    fn offer(&mut self, mut at: Cursor) {
        if !self.close(&mut at) {
            return;
        }
        let mut estimate = self.estimate(&at);
        let (first, last) = (self.positions[0] == 0, at.gap + 1 == self.gaps.list.len());
        if estimate < self.limit && (first || last) && (self.driver.paid_by_time() || self.driver.max_shift < NEVER) {
            estimate += self.longer_shift_cost(first, if last { at.clock } else { self.gaps.first_back });
        }
        if estimate < self.limit {
            self.limit = (self.found)(estimate, &self.positions);
        }
    }

    /// The least that the shift's time costs more, with the ride at one of its ends.
    fn longer_shift_cost(&self, first: bool, back: Time) -> f64 {
        let (problem, driver) = (self.problem, self.driver);
        let mut leave = self.gaps.last_leave;
        if first {
            let leg = problem.roads.leg(driver.base, problem[self.ride.first].place);
            leave = problem.traffic.latest_departure(&leg, self.reach.start_by);
        }
        let leave = leave.min(back).max(driver.start_earliest);
        let hours = Hours::until(problem, driver, Hours::start_for(problem, driver, leave), back);
        // An earlier start may move padding out of overtime, so only the length is held against the limits.
        if hours.end - hours.start > driver.max_shift {
            return f64::INFINITY;
        }
        (hours.total_pay(driver) + driver.wait_cost_per_s * f64::from(back - leave) - self.gaps.time_cost).max(0.0)
    }
}
