//! For tests: every shift of one tour that a driver could work on a tiny day, by trying them all. It uses the plain
//! rules, and none of the engine's choices of times.

use std::collections::BTreeMap;

use super::fit::work_fit;
use super::pay::Hours;
use super::replay::Replay;
use super::shift::rides_of;
use super::walk::Walk;
use super::{Step, Work};
use crate::problem::{CarIx, DriverData, DriverIx, NEVER, PlaceIx, Placement, PoolIx, Problem, Time};

/// Every time and length in the day must be a multiple of this, and so must `round_s`.
pub const GRID: Time = 300;

#[derive(Clone, Copy)]
pub struct Candidate {
    /// A bit for each ride.
    pub rides: u32,
    pub car: CarIx,
    /// When the car is taken, and when it is free again.
    pub out: (Time, Time),
    pub cost: f64,
}

/// Those that leave by `last_leave`, less any that another beats in both its cost and its use of the car.
/// All rides must be private.
pub fn every_shift(problem: &Problem, driver: DriverIx, last_leave: Time) -> Vec<Candidate> {
    let data = &problem[driver];
    if data.shift_locked {
        return locked_shift(problem, driver).into_iter().collect();
    }
    let mut all = Vec::new();
    for &pool in &data.pools {
        let mut trial = Trial { problem, driver, data, pool, leave: 0, found: BTreeMap::new() };
        let starts = (data.start_earliest..=data.start_latest.min(last_leave)).step_by(GRID as usize);
        for start in starts.filter(|&start| problem.clock.floor(start, problem.shift_step) == start) {
            for leave in (start..=last_leave).step_by(GRID as usize) {
                let mut walk = Walk::new(problem, data, start);
                walk.leave(&problem[pool], leave);
                trial.leave = leave;
                trial.go_on(walk, &mut Work::from_slice(&[Step::Car(pool)]), 0, 0);
            }
        }
        for shift in trial.found.into_values().flatten() {
            all.extend(problem[pool].cars.iter().map(|&car| Candidate { car, ..shift }));
        }
    }
    all
}

fn locked_shift(problem: &Problem, driver: DriverIx) -> Option<Candidate> {
    let shift = problem.day.plan.as_ref()?.shifts.iter().find(|shift| shift.driver == problem.driver_id(driver))?;
    let replay = Replay::of(problem, driver, shift);
    Some(Candidate {
        rides: rides_of(problem, &replay.work).map(|ride| 1 << ride.ix()).sum(),
        car: replay.cars[0],
        out: car_out(&problem[driver], replay.timing.tours[0].leave, replay.timing.tours[0].back),
        cost: replay.lines.total(),
    })
}

fn car_out(driver: &DriverData, leave: Time, back: Time) -> (Time, Time) {
    (leave, if driver.returns_to_base() { back } else { NEVER })
}

struct Trial<'a> {
    problem: &'a Problem,
    driver: DriverIx,
    data: &'a DriverData,
    pool: PoolIx,
    leave: Time,
    found: BTreeMap<u32, Vec<Candidate>>,
}

impl Trial<'_> {
    /// Tries all that can come next: the way home, any ride, and any break at any place.
    fn go_on(&mut self, walk: Walk, work: &mut Work, rides: u32, breaks: u32) {
        let (problem, data) = (self.problem, self.data);
        if walk.clock > data.end_latest.min(walk.start + data.max_shift) {
            return;
        }
        self.finish(walk, work, rides, breaks);
        for ride in problem.all_rides().filter(|ride| rides & 1 << ride.ix() == 0) {
            let (booking, mut walk, length) = (&problem[ride], walk, work.len());
            let theirs = booking.locked_to.is_none_or(|lock| lock == Placement::Driver(self.driver));
            if theirs && booking.stops().all(|stop| walk.serve(stop).is_ok()) {
                work.extend(booking.stops().map(Step::Stop));
                self.go_on(walk, work, rides | 1 << ride.ix(), breaks);
                work.truncate(length);
            }
        }
        for rule in (0..data.breaks.len()).filter(|rule| breaks & 1 << rule == 0) {
            for place in (0..problem.day.places.len()).map(PlaceIx::new) {
                let mut walk = walk;
                if walk.rest(rule, place).is_ok() {
                    self.go_on(walk, work, rides, breaks | 1 << rule);
                }
            }
        }
    }

    /// Parking or ending later never costs less or owes fewer breaks, so the first legal end stands for all.
    fn finish(&mut self, mut walk: Walk, work: &[Step], rides: u32, breaks: u32) {
        let (problem, data, start) = (self.problem, self.data, walk.start);
        if (rides == 0 && !data.on_duty) || walk.go_home().is_err() {
            return;
        }
        let back = walk.clock;
        walk.park(back);
        let hours = Hours::until(problem, data, start, back);
        let rested = (data.breaks.iter().enumerate())
            .all(|(position, rule)| breaks & 1 << position != 0 || !hours.owe(rule.window(start)));
        if !rested || hours.check_end(data).is_err() {
            return;
        }
        let Ok(fit) = work_fit(problem, data, work) else { return };
        let (car, out) = (problem[self.pool].cars[0], car_out(data, self.leave, back));
        let new = Candidate { rides, car, out, cost: walk.lines(hours, fit).total() };
        let beats = |a: &Candidate, b: &Candidate| a.cost <= b.cost && a.out.0 >= b.out.0 && a.out.1 <= b.out.1;
        let found = self.found.entry(rides).or_default();
        if !found.iter().any(|old| beats(old, &new)) {
            found.retain(|old| !beats(&new, old));
            found.push(new);
        }
    }
}
