//! Solves parts of a plan again by column generation, which is the best large neighbourhood known for such days.

use fastrand::Rng;

use super::Relaxation;
use crate::problem::{DriverIx, Placement, Problem, RideIx};
use crate::schedule::{Roster, Work};
use crate::search::{Budget, Neighbours, Part, Threads};

const MOST_IDLE_DRIVERS: usize = 40;
/// The rides in a part: at first, at least and at most.
const SIZES: (f64, f64, f64) = (100.0, 40.0, 300.0);
/// The share of parts that follow the day's relaxation, where there is one.
const GUIDED: f64 = 0.7;
const COLUMNS_KEPT: usize = 3000;
const RELAXATION_DOUBT: f64 = 0.001;
/// What a part counts as, where rounds are the budget.
const ROUNDS_PER_PART: u64 = 50;

pub struct Resolver<'a> {
    problem: &'a Problem,
    neighbours: Neighbours<'a>,
    /// How many rides a part has. It grows while parts bring nothing.
    pub size: f64,
    /// Parts are drawn around these rides, or around any if there are none.
    pub focus: Vec<RideIx>,
    /// Work that the last parts' relaxations used, which later ones start with.
    pub columns: Vec<(DriverIx, Work)>,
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
    pub fn new(problem: &'a Problem, seed: u64) -> Self {
        Self {
            problem,
            neighbours: Neighbours::new(problem),
            size: SIZES.0,
            focus: Vec::new(),
            columns: Vec::new(),
            rng: Rng::with_seed(seed),
        }
    }

    /// Shifts that the day's relaxation mixes with one another, or else shifts near one ride; and some idle drivers.
    fn pick(&mut self, roster: &Roster, root: Option<&Relaxation>) -> Part {
        let (problem, size) = (self.problem, self.size as usize);
        let mut picker = Picker { problem, roster, part: Part::default() };
        let seed =
            self.rng.choice(&self.focus).copied().unwrap_or_else(|| RideIx::new(self.rng.usize(..problem.rides.len())));
        picker.add_ride(seed);
        if let Some(root) = root.filter(|_| self.rng.f64() < GUIDED) {
            for _ in 0..4 * size {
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
            if picker.part.rides.len() < size + if outside { size / 4 } else { 0 } {
                picker.add_ride(ride);
            }
        }
        let middle = self.neighbours.middle(seed) as i32;
        let about = |driver: &DriverIx| {
            (problem[*driver].start_earliest - 4 * 3600..problem[*driver].end_latest + 4 * 3600).contains(&middle)
        };
        let mut idle: Vec<DriverIx> =
            problem.all_drivers().filter(|&driver| roster.shift(driver).is_none()).filter(about).collect();
        self.rng.shuffle(&mut idle);
        idle.into_iter().take(MOST_IDLE_DRIVERS).for_each(|driver| picker.add_driver(driver));
        picker.part
    }

    /// Solves a few parts on each thread, and takes what they gain into `best`. None where no pricer suits them.
    pub fn improve(
        &mut self,
        best: &mut Roster,
        root: Option<&Relaxation>,
        threads: &Threads,
        budget: &Budget,
    ) -> Option<bool> {
        let (problem, before) = (self.problem, best.clone());
        let parts: Vec<(Part, u64)> =
            (0..2 * threads.count()).map(|_| (self.pick(&before, root), self.rng.u64(..))).collect();
        let solved = threads.map(&parts, |_, (part, seed)| {
            let (alone, budget) = (Threads::new(1), budget.beside(1.0));
            let mut relaxation = Relaxation::new(problem, &before, part, *seed, &alone, &budget)?;
            root.into_iter().for_each(|root| relaxation.start_from(root));
            relaxation.master.recall(&self.columns);
            relaxation.converge(RELAXATION_DOUBT, &alone, &budget.share(0.5), &mut |_| true);
            let used = relaxation
                .shifts
                .iter()
                .map(|(_, column)| (relaxation.master.crews[column.crew].driver, Work::from_slice(&column.work)));
            let used: Vec<_> = used.filter(|_| root.is_none()).collect();
            Some((relaxation.dive(before.cost() - 1e-6, &alone, &budget).filter(|roster| roster.beats(&before)), used))
        });
        budget.charge(ROUNDS_PER_PART * parts.len() as u64);
        if solved.iter().all(Option::is_none) {
            return None;
        }
        self.columns.extend(solved.iter().flatten().flat_map(|(_, used)| used.iter().cloned()));
        self.columns.drain(..self.columns.len().saturating_sub(COLUMNS_KEPT));
        let mut gains: Vec<(&Part, Roster)> =
            parts.iter().zip(solved).filter_map(|((part, _), roster)| Some((part, roster?.0?))).collect();
        gains.sort_by(|a, b| a.1.cost().total_cmp(&b.1.cost()));
        let change = if gains.len() < threads.count() { 1.1 } else { 0.95 };
        self.size = (self.size * change).min(SIZES.2).min(0.7 * problem.rides.len() as f64).max(SIZES.1);
        for (part, roster) in &gains {
            if let Some(merged) = part.graft(problem, &before, roster, best).filter(|merged| merged.beats(best)) {
                *best = merged;
            }
        }
        Some(!gains.is_empty())
    }
}
