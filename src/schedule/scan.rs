//! Tries a ride in the gaps of one shift, and estimates what each position would cost.

use smallvec::SmallVec;

use super::Tolls;
use super::fit::has_room;
use super::gaps::{Gap, Gaps};
use super::pay::Hours;
use super::walk::lateness;
use crate::problem::{DriverData, Load, PlaceIx, PoolIx, Problem, RideData, RideIx, Seconds, StopData, StopIx, Time};
use crate::travel::Leg;

/// Steps of the search through one shift for one shared ride; only rides of many stops come near it.
const STEPS_ALLOWED: u32 = 4000;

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
        let least = |stop: &StopData| stop.private_leg.and_then(|leg| leg.known).unwrap_or(Seconds::ZERO);
        let stops = || ride.stops().map(|stop| &problem[stop]);
        let bound = stops().take(if ride.shared { 1 } else { usize::MAX });
        let released = bound
            .fold(Time::ALWAYS, |clock, stop| ((clock + least(stop)).max(stop.opens) + stop.dwell).min(Time::NEVER));
        let start_by = stops()
            .rev()
            .fold(Time::NEVER, |by, stop| (stop.closes.min(by - stop.dwell) - least(stop)).max(Time::ALWAYS));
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
    drive: Seconds,
    lateness: f64,
    /// The ride's seats.
    carried: i32,
    /// Driving and stops, with no waiting: since the ride's first stop, and what they have added to this gap.
    aboard: Seconds,
    detour: Seconds,
}

/// Looks for the positions of one ride in one shift whose estimate is below `limit`.
pub(super) struct Scan<'a, F> {
    pub problem: &'a Problem,
    pub driver: &'a DriverData,
    pub gaps: &'a Gaps,
    pub ride: &'a RideData,
    pub reach: Reach,
    pub pool: PoolIx,
    pub tolls: Option<&'a Tolls>,
    /// The part of the estimate that does not depend on the position.
    pub base_cost: f64,
    pub limit: f64,
    /// Whether to turn positions away by limits on lengths of time, which in other traffic might hold.
    pub trusts_lengths: bool,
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
            gap.rides_aboard == 0
                || has_room(&self.problem[self.pool].room, self.gaps.aboard(position), &self.ride.load)
        } else {
            gap.rides_aboard == 0
        };
        if room {
            let (km, drive) = (-gap.leg.km, -gap.drive);
            self.place(
                self.ride.first,
                Cursor {
                    gap: position,
                    place: gap.from,
                    clock: gap.free,
                    km,
                    drive,
                    lateness: 0.0,
                    carried: 0,
                    aboard: Seconds::ZERO,
                    detour: drive,
                },
            );
        }
    }

    #[inline]
    fn travel(&self, at: &mut Cursor, leg: &Leg) {
        let drive = self.problem.traffic.duration(leg, at.clock);
        (at.clock, at.km, at.drive) = (at.clock + drive, at.km + leg.km, at.drive.saturating_add(drive));
        (at.aboard, at.detour) = (at.aboard.saturating_add(drive), at.detour.saturating_add(drive));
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
        at.clock <= gap.arrive_by && (at.detour <= gap.spare_aboard || !self.trusts_lengths)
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

    #[inline]
    fn is_too_long(&self, at: &Cursor) -> bool {
        at.aboard > self.ride.max_ride && self.trusts_lengths
    }

    /// Puts `stop` where the cursor stands, and the ride's later stops after it.
    fn place(&mut self, stop: StopIx, mut at: Cursor) {
        let (problem, data) = (self.problem, &self.problem[stop]);
        at.clock = at.clock.max(data.booked);
        let leg = problem.leg_to(at.place, data);
        self.travel(&mut at, &leg);
        if at.clock > data.closes || (data.index > 0 && self.is_too_long(&at)) {
            return;
        }
        (at.aboard, at.detour) =
            (if data.index == 0 { Seconds::ZERO } else { at.aboard + data.dwell }, at.detour + data.dwell);
        at.lateness += lateness(data, at.clock);
        (at.place, at.clock) = (data.place, at.clock.max(data.opens) + data.dwell);
        at.carried += data.seats_change;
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
            let (before, carried) = (gaps.aboard(at.gap), Load { seats: at.carried, ..self.ride.load });
            let boarding =
                if passed.index == 0 { before.plus(&problem[passed.ride].load) } else { *gaps.aboard(at.gap + 1) };
            at.aboard += passed.dwell;
            (at.gap, at.place, at.clock) = (at.gap + 1, passed.place, at.clock.max(passed.opens) + passed.dwell);
            self.steps += 1;
            let fits = problem[passed.ride].shared && has_room(&problem[self.pool].room, &boarding, &carried);
            if !fits
                || at.clock > problem[stop].closes
                || self.is_too_long(&at)
                || self.steps > STEPS_ALLOWED
                || (rising && self.estimate(&at) >= self.limit)
            {
                return;
            }
            if problem[stop].opens <= gap.arrive_by {
                self.place(
                    stop,
                    Cursor { km: at.km - gap.leg.km, drive: at.drive - gap.drive, detour: -gap.drive, ..at },
                );
            }
            at.clock = gap.next.map_or(at.clock, |next| at.clock.max(problem[next].booked));
            let drive = problem.traffic.duration(&gap.leg, at.clock);
            (at.clock, at.aboard) = (at.clock + drive, at.aboard + drive);
            if at.clock > gap.arrive_by {
                return;
            }
        }
    }

    #[inline]
    fn offer(&mut self, mut at: Cursor) {
        if !self.close(&mut at) || (at.drive > self.gaps.spare_drive && self.trusts_lengths) {
            return;
        }
        let gap = &self.gaps.list[at.gap];
        let mut estimate = self.estimate(&at) + gap.delay_cost * f64::from((at.clock - gap.easy_by).max(Seconds::ZERO));
        let (first, last) = (self.positions[0] == 0, at.gap + 1 == self.gaps.list.len());
        if estimate < self.limit
            && (first || last)
            && (self.driver.paid_by_time() || self.tolls.is_some() || self.driver.max_shift < Seconds::ENDLESS)
        {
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
        let longer = |tolls: &Tolls| {
            let before = self.gaps.list[0]
                .next
                .map_or(0.0, |_| tolls.of(self.pool, (self.gaps.last_leave, self.gaps.first_back)));
            tolls.of(self.pool, (leave, back)) - before
        };
        (hours.total_pay(driver) + driver.wait_cost_per_s * f64::from(back - leave) - self.gaps.time_cost).max(0.0)
            + self.tolls.map_or(0.0, longer)
    }
}
