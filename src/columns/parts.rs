//! Solves parts of a plan again by column generation, which is the best large neighbourhood known for such days.

use fastrand::Rng;

use super::Relaxation;
use super::dive::ROUNDS_PER_FIXING;
use crate::problem::{DriverIx, Placement, Problem, RideIx};
use crate::schedule::{Roster, Work};
use crate::search::{Budget, Neighbours, Part, Threads};

/// The rides in a part: at first, at least and at most.
const SIZES: (f64, f64, f64) = (100.0, 40.0, 300.0);
/// The share of parts that follow the day's relaxation, where there is one.
const GUIDED: f64 = 0.7;
const COLUMNS_KEPT: usize = 3000;
/// What a part counts as, where rounds are the budget.
const ROUNDS_PER_PART: u64 = 50;

/// How much work goes into one part.
#[derive(Clone, Copy)]
pub struct Care {
    idle_drivers: usize,
    /// What its relaxation is solved to.
    doubt: f64,
    /// Of pricing, after each fixing of its dive.
    rounds: usize,
}

impl Care {
    pub const FULL: Self = Self { idle_drivers: 40, doubt: 0.001, rounds: ROUNDS_PER_FIXING };
    /// For a fraction of a second, in which more parts gain more than better ones.
    pub const HURRIED: Self = Self { idle_drivers: 8, doubt: 0.005, rounds: 1 };
}

/// What a part leaves behind.
struct Solved {
    better: Option<Roster>,
    columns: Vec<(DriverIx, Work)>,
    /// By ride of the day. Only those of the part mean anything.
    prices: Vec<f64>,
}

pub struct Resolver<'a> {
    problem: &'a Problem,
    care: Care,
    neighbours: Neighbours<'a>,
    /// How many rides a part has. It grows while parts bring nothing.
    size: f64,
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
    pub fn new(problem: &'a Problem, care: Care, seed: u64) -> Self {
        Self {
            problem,
            care,
            neighbours: Neighbours::new(problem),
            size: crate::knob("PS", SIZES.0),
            focus: Vec::new(),
            columns: Vec::new(),
            prices: vec![None; problem.rides.len()],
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
        idle.into_iter().take(self.care.idle_drivers).for_each(|driver| picker.add_driver(driver));
        picker.part
    }

    /// None where no pricer suits the part.
    fn solve(
        &self,
        plan: &Roster,
        part: &Part,
        root: Option<&Relaxation>,
        seed: u64,
        budget: &Budget,
    ) -> Option<Solved> {
        let alone = Threads::new(1);
        let mut relaxation = Relaxation::new(self.problem, plan, part, seed, &alone, budget)?;
        match root {
            Some(root) => relaxation.start_from(root),
            None => relaxation.start_from_prices(&self.prices),
        }
        (relaxation.proving, relaxation.rounds_per_fixing) = (false, self.care.rounds);
        relaxation.master.recall(&self.columns);
        relaxation.converge(self.care.doubt, &alone, &budget.share(0.5), &mut |_| true);
        let used = relaxation.shifts.iter().filter(|_| root.is_none());
        let columns =
            used.map(|(_, it)| (relaxation.master.crews[it.crew].driver, Work::from_slice(&it.work))).collect();
        let prices = relaxation.ride_prices();
        let better = relaxation.dive(plan.cost() - 1e-6, &alone, budget).filter(|roster| roster.beats(plan));
        Some(Solved { better, columns, prices })
    }

    /// Solves a few parts on each thread, and takes what they gain into `best`. None where there are none, or no
    /// pricer suits them.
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
        let (problem, before) = (self.problem, best.clone());
        let parts: Vec<(Part, u64)> =
            (0..2 * threads.count()).map(|_| (self.pick(&before, root), self.rng.u64(..))).collect();
        let solved = threads.map(&parts, |_, (part, seed)| self.solve(&before, part, root, *seed, &budget.beside(1.0)));
        budget.charge(ROUNDS_PER_PART * parts.len() as u64);
        if solved.iter().all(Option::is_none) {
            return None;
        }
        let mut gains: Vec<(&Part, Roster)> = Vec::new();
        for (part, solved) in parts.iter().zip(solved).filter_map(|((part, _), solved)| Some((part, solved?))) {
            self.columns.extend(solved.columns);
            part.rides.iter().for_each(|ride| self.prices[ride.ix()] = Some(solved.prices[ride.ix()]));
            gains.extend(solved.better.map(|roster| (part, roster)));
        }
        self.columns.drain(..self.columns.len().saturating_sub(COLUMNS_KEPT));
        gains.sort_by(|a, b| a.1.cost().total_cmp(&b.1.cost()));
        let change = if gains.len() < threads.count() { 1.1 } else { 0.95 };
        self.size = (self.size * change).min(crate::knob("PM", SIZES.2)).min(0.7 * problem.rides.len() as f64).max(SIZES.1);
        for (part, roster) in &gains {
            if let Some(merged) = part.graft(problem, &before, roster, best).filter(|merged| merged.beats(best)) {
                *best = merged;
            }
        }
        Some(!gains.is_empty())
    }
}
