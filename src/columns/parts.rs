//! Solves parts of a plan again by column generation, which is the best large neighbourhood known for such days.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use fastrand::Rng;

use super::Relaxation;
use super::dive::ROUNDS_PER_FIXING;
use crate::problem::{DriverIx, Placement, Problem, RideIx, Seconds, Time};
use crate::schedule::{Roster, Work};
use crate::search::{Budget, Neighbours, Part, Threads};

/// The rides in a part: at first, at least and at most.
const SIZES: (f64, f64, f64) = (100.0, 40.0, 400.0);
/// What the size is multiplied by after a part that had nothing to gain, and after one whose dive missed what it had.
const GROWTH: (f64, f64) = (1.08, 0.96);
/// A part has nothing to gain if its bound is within this share of what one ride costs.
const NO_ROOM: f64 = 0.3;
/// Several to a batch, since parts differ in how long they take.
const PARTS_PER_THREAD: usize = 4;
/// The size for which the pace of parts is kept. Their time grows with about the cube.
const PACE_SIZE: f64 = 100.0;
/// The share of parts that follow the day's relaxation, where there is one.
const GUIDED: f64 = 0.7;
/// The latest columns of earlier parts. Each new part looks through them all.
const COLUMNS_KEPT: usize = 3000;
/// What a part counts as, where rounds are the budget.
const ROUNDS_PER_PART: u64 = 50;
/// A draw may add nothing new, so a guided part gets several for each ride that it wants.
const DRAWS_PER_RIDE: usize = 4;
/// A full part still takes rides that no driver has, since they bring no shift with them.
const EXTRA_ONE_IN: usize = 4;
/// A part's rides spread over whole shifts, so idle drivers this far from its first ride may be of use.
const IDLE_REACH: Seconds = Seconds::hours(4);
/// As a share of a part of `PACE_SIZE`, so that a tiny part does not throw the pace.
const LEAST_WORK: f64 = 0.01;
/// Of the day's rides: a larger part would be much the same as another dive.
const LARGEST_SHARE: f64 = 0.7;
/// A part's relaxation leaves the rest of its budget to its dive.
const RELAXING_SHARE: f64 = 0.5;

/// How much work goes into one part.
#[derive(Clone, Copy)]
pub struct PartEffort {
    idle_drivers: usize,
    /// The estimated gap to which its relaxation is solved.
    tolerance: f64,
    /// Of pricing, after each fixing of its dive.
    rounds: usize,
}

impl PartEffort {
    pub const FULL: Self = Self { idle_drivers: 24, tolerance: 0.002, rounds: ROUNDS_PER_FIXING };
    /// For a fraction of a second, in which more parts gain more than better ones.
    pub const HURRIED: Self = Self { idle_drivers: 8, tolerance: 0.005, rounds: 1 };
}

/// What a part leaves behind.
struct Solved {
    better: Option<Roster>,
    had_room: bool,
    columns: Vec<(DriverIx, Work)>,
    /// By ride of the day. Only those of the part mean anything.
    prices: Vec<f64>,
}

pub struct Resolver<'a> {
    problem: &'a Problem,
    effort: PartEffort,
    neighbours: Neighbours<'a>,
    /// How many rides a part has: as few as leave something to gain.
    size: f64,
    /// What a part of `PACE_SIZE` rides has taken of late.
    pace: Duration,
    /// The size of the next part alone, whatever the pace.
    pub opening: Option<usize>,
    /// Parts are drawn around these rides, or around any if there are none.
    pub focus: Vec<RideIx>,
    /// Where the day has no relaxation, a part starts with the work that earlier ones used, and their rides' prices.
    pub columns: Vec<(DriverIx, Work)>,
    pub prices: Vec<Option<f64>>,
    rng: Rng,
}

/// A part as it is put together.
struct Picker<'a> {
    problem: &'a Problem,
    roster: &'a Roster,
    part: Part,
}

impl Picker<'_> {
    fn add_driver(&mut self, driver: DriverIx) {
        if !self.problem[driver].shift_locked && !self.part.drivers.contains(&driver) {
            self.part.drivers.push(driver);
            self.part.rides.extend(self.roster.shift(driver).into_iter().flat_map(|shift| shift.rides(self.problem)));
        }
    }

    fn add_ride(&mut self, ride: RideIx) {
        match self.roster.placement(ride) {
            Placement::Driver(driver) => self.add_driver(driver),
            _ if self.part.rides.contains(&ride) => {}
            _ => {
                self.part.rides.push(ride);
                if let Some(Placement::Driver(driver)) = self.problem[ride].locked_to {
                    self.add_driver(driver);
                }
            }
        }
    }
}

impl<'a> Resolver<'a> {
    pub fn new(problem: &'a Problem, effort: PartEffort, seed: u64) -> Self {
        Self {
            problem,
            effort,
            neighbours: Neighbours::new(problem),
            size: SIZES.0,
            pace: Duration::ZERO,
            opening: None,
            focus: Vec::new(),
            columns: Vec::new(),
            prices: vec![None; problem.rides.len()],
            rng: Rng::with_seed(seed),
        }
    }

    /// Shifts that the day's relaxation mixes with one another, or else shifts near one ride; and some idle drivers.
    fn pick(&mut self, roster: &Roster, root: Option<&Relaxation>, size: usize) -> Part {
        let problem = self.problem;
        let mut picker = Picker { problem, roster, part: Part::default() };
        let seed =
            self.rng.choice(&self.focus).copied().unwrap_or_else(|| RideIx::new(self.rng.usize(..problem.rides.len())));
        picker.add_ride(seed);
        if let Some(root) = root.filter(|_| self.rng.f64() < GUIDED) {
            for _ in 0..DRAWS_PER_RIDE * size {
                let Some(&ride) = self.rng.choice(&picker.part.rides).filter(|_| picker.part.rides.len() < size) else {
                    break;
                };
                let mut draw = self.rng.f64();
                let mut holding = root.shifts.iter().filter(|(_, column)| column.rides.contains(&ride));
                let drawn = holding.find(|(weight, _)| {
                    draw -= weight;
                    draw < 0.0
                });
                if let Some((_, column)) = drawn {
                    column.rides.iter().for_each(|&ride| picker.add_ride(ride));
                    self.rng
                        .choice(&root.master.crews[column.crew].idle)
                        .into_iter()
                        .for_each(|&driver| picker.add_driver(driver));
                }
            }
        }
        for &ride in self.neighbours.of(seed) {
            let outside = !matches!(roster.placement(ride), Placement::Driver(_));
            if picker.part.rides.len() < size + if outside { size / EXTRA_ONE_IN } else { 0 } {
                picker.add_ride(ride);
            }
        }
        let middle = Time::from_f64(self.neighbours.middle(seed));
        let about = |driver: &DriverIx| {
            (problem[*driver].start_earliest - IDLE_REACH..problem[*driver].end_latest + IDLE_REACH).contains(&middle)
        };
        let mut idle: Vec<DriverIx> =
            problem.all_drivers().filter(|&driver| roster.shift(driver).is_none()).filter(about).collect();
        self.rng.shuffle(&mut idle);
        idle.into_iter().take(self.effort.idle_drivers).for_each(|driver| picker.add_driver(driver));
        picker.part
    }

    /// The next part, no larger than can be solved in the time left.
    fn next_subproblem(&mut self, best: &Roster, root: Option<&Relaxation>, budget: &Budget) -> Subproblem<'a> {
        let in_time =
            if budget.rounds_left().is_some() { f64::INFINITY } else { PACE_SIZE * budget.affords(self.pace).cbrt() };
        let size = self.opening.take().unwrap_or(self.size.min(in_time).max(SIZES.1) as usize);
        let part = self.pick(best, root, size);
        let is_open = |(driver, _): &&(DriverIx, Work)| part.drivers.contains(driver);
        let (columns, prices) = (self.columns.iter().filter(is_open).cloned().collect(), self.prices.clone());
        Subproblem {
            problem: self.problem,
            effort: self.effort,
            plan: best.clone(),
            part,
            columns,
            prices,
            seed: self.rng.u64(..),
        }
    }

    /// Takes what a part has found into `best`. Where another has changed the same shifts, the greater gain stays.
    fn absorb(
        &mut self,
        Subproblem { plan, part, .. }: &Subproblem,
        solved: Solved,
        took: Duration,
        best: &mut Roster,
    ) {
        self.columns.extend(solved.columns);
        self.columns.drain(..self.columns.len().saturating_sub(COLUMNS_KEPT));
        part.rides.iter().for_each(|ride| self.prices[ride.ix()] = Some(solved.prices[ride.ix()]));
        self.pace = (self.pace + took.div_f64((part.rides.len() as f64 / PACE_SIZE).powi(3).max(LEAST_WORK))) / 2;
        if solved.better.is_none() {
            self.size *= if solved.had_room { GROWTH.1 } else { GROWTH.0 };
        }
        self.size = self.size.min(SIZES.2).min(LARGEST_SHARE * self.problem.rides.len() as f64).max(SIZES.1);
        let merged = solved.better.map(|better| part.graft(self.problem, plan, &better, best).unwrap_or(better));
        if let Some(merged) = merged.filter(|merged| merged.beats(best)) {
            *best = merged;
        }
    }

    /// Solves a few parts on each thread, each from the best plan so far. Tells whether `best` has gained; none where
    /// there are no parts, or no pricer suits them.
    pub fn improve(
        &mut self,
        best: &mut Roster,
        root: Option<&Relaxation>,
        threads: &Threads,
        budget: &Budget,
    ) -> Option<bool> {
        if self.problem.rides.is_empty() {
            return None;
        }
        let (before, mut left, mut suited) = (best.clone(), PARTS_PER_THREAD * threads.count(), false);
        let shared = Mutex::new((self, &mut *best, &mut left, &mut suited));
        let lock = || shared.lock().unwrap_or_else(PoisonError::into_inner);
        // A run that must repeat takes its parts in turn.
        let workers = vec![(); if budget.rounds_left().is_some() { 1 } else { threads.count() }];
        threads.map(&workers, |_, ()| {
            let next_subproblem = || {
                let (resolver, best, left, _) = &mut *lock();
                **left = left.checked_sub(1).filter(|_| !budget.is_over())?;
                Some(resolver.next_subproblem(best, root, budget))
            };
            while let Some(subproblem) = next_subproblem() {
                let began = Instant::now();
                let solved = subproblem.solve(root, &budget.beside(1.0));
                let (resolver, best, _, suited) = &mut *lock();
                budget.charge(ROUNDS_PER_PART);
                **suited |= solved.is_some();
                solved.into_iter().for_each(|solved| resolver.absorb(&subproblem, solved, began.elapsed(), best));
            }
        });
        (suited || budget.is_over()).then(|| best.beats(&before))
    }
}

/// A part, with all that it takes to solve it on another thread.
struct Subproblem<'a> {
    problem: &'a Problem,
    effort: PartEffort,
    plan: Roster,
    part: Part,
    columns: Vec<(DriverIx, Work)>,
    prices: Vec<Option<f64>>,
    seed: u64,
}

impl Subproblem<'_> {
    /// None where no pricer suits the part.
    fn solve(&self, root: Option<&Relaxation>, budget: &Budget) -> Option<Solved> {
        let (alone, plan) = (Threads::new(1), &self.plan);
        let mut relaxation = Relaxation::new(self.problem, plan, &self.part, self.seed, &alone, budget)?;
        match root {
            Some(root) => relaxation.start_from(root),
            None => relaxation.start_from_prices(&self.prices),
        }
        (relaxation.proving, relaxation.rounds_per_fixing) = (false, self.effort.rounds);
        relaxation.master.recall(&self.columns);
        relaxation.converge(self.effort.tolerance, &alone, &budget.share(RELAXING_SHARE), &mut |_| true);
        let used = relaxation.shifts.iter().filter(|_| root.is_none());
        let columns =
            used.map(|(_, it)| (relaxation.master.crews[it.crew].driver, Work::from_slice(&it.work))).collect();
        let had_room = plan.cost() - relaxation.best_bound > NO_ROOM * relaxation.ride_cost;
        let prices = relaxation.ride_prices();
        let better = relaxation.dive(plan.cost() - 1e-6, &alone, budget).filter(|roster| roster.beats(plan));
        Some(Solved { better, had_room, columns, prices })
    }
}
