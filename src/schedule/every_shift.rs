//! For tests: every shift that a driver could work on a tiny day, by trying them all. It uses the plain
//! rules, and none of the engine's choices of times.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::fit::{Cabin, work_fit};
use super::pay::Hours;
use super::replay::Replay;
use super::shift::rides_of;
use super::walk::Walk;
use super::{Step, Tour, Work, occupied};
use crate::problem::{CarIx, DriverData, DriverIx, PlaceIx, Placement, Problem, RideIx, StopIx, Time};

/// Every time and length in the day must be a multiple of this, and so must `round_s`.
pub const GRID: Time = 300;

/// A car, when it is taken, and when it is free again.
pub type Outing = (CarIx, Time, Time);

#[derive(Clone)]
pub struct Candidate {
    /// A bit for each ride.
    pub rides: u32,
    pub outings: SmallVec<[Outing; 2]>,
    pub cost: f64,
}

/// Those that leave by `last_leave`, less any that another beats in both its cost and its use of cars.
pub fn every_shift(problem: &Problem, driver: DriverIx, last_leave: Time) -> Vec<Candidate> {
    let data = &problem[driver];
    if data.shift_locked {
        return locked_shift(problem, driver).into_iter().collect();
    }
    let mut trial = Trial { problem, driver, data, last_leave, outings: Vec::new(), found: BTreeMap::new() };
    let starts = (data.start_earliest..=data.start_latest.min(last_leave)).step_by(GRID as usize);
    for start in starts.filter(|&start| problem.clock.floor(start, problem.shift_step) == start) {
        trial.set_off(Walk::new(problem, data, start), start, &mut Work::new(), 0, 0);
    }
    trial.found.into_values().flatten().collect()
}

fn locked_shift(problem: &Problem, driver: DriverIx) -> Option<Candidate> {
    let shift = problem.day.plan.as_ref()?.shifts.iter().find(|shift| shift.driver == problem.driver_id(driver))?;
    let replay = Replay::of(problem, driver, shift);
    Some(Candidate {
        rides: rides_of(problem, &replay.work).map(|ride| 1 << ride.ix()).sum(),
        outings: replay
            .cars
            .iter()
            .zip(&replay.timing.tours)
            .map(|(&car, tour)| outing(&problem[driver], car, tour))
            .collect(),
        cost: replay.lines.total(),
    })
}

fn outing(driver: &DriverData, car: CarIx, tour: &Tour) -> Outing {
    let (from, until) = occupied(driver, tour);
    (car, from, until)
}

struct Trial<'a> {
    problem: &'a Problem,
    driver: DriverIx,
    data: &'a DriverData,
    last_leave: Time,
    /// The last is under way.
    outings: Vec<(CarIx, Tour)>,
    found: BTreeMap<(u32, Vec<CarIx>), Vec<Candidate>>,
}

impl Trial<'_> {
    /// Tries a tour in every car, at every time from `ready` on.
    fn set_off(&mut self, walk: Walk, ready: Time, work: &mut Work, rides: u32, breaks: u32) {
        let (problem, data) = (self.problem, self.data);
        for (pool, car) in data.pools.iter().flat_map(|&pool| problem[pool].cars.iter().map(move |&car| (pool, car))) {
            work.push(Step::Car(pool));
            for leave in (ready..=self.last_leave).step_by(GRID as usize) {
                let mut walk = walk;
                walk.leave(&problem[pool], leave);
                self.outings.push((car, Tour { pool, leave, back: leave }));
                self.go_on(walk, &Cabin::new(problem, data), work, rides, breaks);
                self.outings.pop();
            }
            work.pop();
        }
    }

    /// Tries all that can come next: the way home, any stop, and any break at any place.
    fn go_on(&mut self, walk: Walk, cabin: &Cabin, work: &mut Work, rides: u32, breaks: u32) {
        let (problem, data) = (self.problem, self.data);
        if walk.clock > data.end_latest.min(walk.start + data.max_shift) {
            return;
        }
        self.come_home(walk, work, rides, breaks);
        let pool = self.outings[self.outings.len() - 1].1.pool;
        let theirs = |ride: &RideIx| problem[*ride].may_go_to(Placement::Driver(self.driver));
        let next = |ride: RideIx| problem[ride].stops().find(|&stop| !work.contains(&Step::Stop(stop)));
        for stop in problem.all_rides().filter(theirs).filter_map(next).collect::<Vec<StopIx>>() {
            let (mut walk, mut cabin) = (walk, cabin.clone());
            if cabin.stop(stop, &problem[pool]).is_ok() && walk.serve(stop).is_ok() {
                work.push(Step::Stop(stop));
                self.go_on(walk, &cabin, work, rides | 1 << problem[stop].ride.ix(), breaks);
                work.pop();
            }
        }
        if cabin.private_aboard().is_some() {
            return;
        }
        for rule in (0..data.breaks.len()).filter(|rule| breaks & 1 << rule == 0) {
            for place in (0..problem.day.places.len()).map(PlaceIx::new) {
                let mut walk = walk;
                if walk.rest(rule, place).is_ok() {
                    self.go_on(walk, cabin, work, rides, breaks | 1 << rule);
                }
            }
        }
    }

    /// Parking or ending later never costs less or owes fewer breaks, so the first legal end stands for all.
    fn come_home(&mut self, mut walk: Walk, work: &mut Work, rides: u32, breaks: u32) {
        let (problem, data, tour) = (self.problem, self.data, self.outings.len() - 1);
        let served = matches!(work.last(), Some(Step::Stop(_)));
        if !(served || (rides == 0 && data.on_duty)) || walk.go_home().is_err() {
            return;
        }
        let back = walk.clock;
        walk.park(back);
        self.outings[tour].1.back = back;
        self.finish(walk, work, rides, breaks);
        if let Some(change) = problem.car_change.filter(|_| served && problem.may_change_cars(data)) {
            self.set_off(walk, back + change, work, rides, breaks);
        }
    }

    fn finish(&mut self, walk: Walk, work: &[Step], rides: u32, breaks: u32) {
        let (problem, data, start, back) = (self.problem, self.data, walk.start, walk.clock);
        let hours = Hours::until(problem, data, start, back);
        let rested = (data.breaks.iter().enumerate())
            .all(|(position, rule)| breaks & 1 << position != 0 || !hours.owe(rule.window(start)));
        if !rested || hours.check_end(data).is_err() {
            return;
        }
        let Ok(fit) = work_fit(problem, data, work) else { return };
        let outings = self.outings.iter().map(|(car, tour)| outing(data, *car, tour)).collect();
        let new = Candidate { rides, outings, cost: walk.lines(hours, fit).total() };
        let beats = |a: &Candidate, b: &Candidate| {
            a.cost <= b.cost && a.outings.iter().zip(&b.outings).all(|(a, b)| a.1 >= b.1 && a.2 <= b.2)
        };
        let found = self.found.entry((rides, self.outings.iter().map(|outing| outing.0).collect())).or_default();
        if !found.iter().any(|old| beats(old, &new)) {
            found.retain(|old| !beats(&new, old));
            found.push(new);
        }
    }
}
