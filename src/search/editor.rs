//! A roster that can be changed and changed back, with the two primitive moves: take rides out, and insert one.

use std::sync::Arc;

use fastrand::Rng;

use crate::problem::{DriverIx, Placement, Problem, RideIx};
use crate::schedule::{Draft, Inserter, Insertion, Precision, Roster, Shift, Step, Work, farm_out, without_rides};

/// How many positions are timed for one ride, at most.
const TRIES: usize = 10;
/// The chance of passing a position over, which keeps greedy insertion from always building the same thing.
const BLINK: f32 = 0.01;

enum Undo {
    Shift(DriverIx, Option<Arc<Shift>>),
    Placement(RideIx, Placement),
}

pub struct Editor<'a> {
    pub problem: &'a Problem,
    pub roster: Roster,
    pub rng: Rng,
    /// The drivers whose shifts may change.
    pub drivers: Vec<DriverIx>,
    inserter: Inserter<'a>,
    journal: Vec<Undo>,
    /// For each driver, `Inserter::opening_cost`.
    opening_costs: Vec<f64>,
    /// For each kind of driver, the last insertion that looked at an idle one.
    kind_seen: Vec<u64>,
    insertions: u64,
}

/// What a change must be held against: see `Editor::mark`.
#[derive(Clone, Copy)]
pub struct Mark {
    journal: usize,
    unmet: i32,
    pub cost: f64,
}

impl<'a> Editor<'a> {
    /// Every driver whose shift is not locked may be changed.
    pub fn new(problem: &'a Problem, roster: Roster, seed: u64) -> Self {
        Self {
            problem,
            roster,
            rng: Rng::with_seed(seed),
            drivers: problem.all_drivers().filter(|&driver| !problem[driver].shift_locked).collect(),
            inserter: Inserter::new(problem, false),
            journal: Vec::new(),
            opening_costs: problem.all_drivers().map(|driver| Inserter::opening_cost(problem, driver)).collect(),
            kind_seen: vec![0; problem.drivers.len()],
            insertions: 0,
        }
    }

    /// The present state, to go back to.
    pub fn mark(&self) -> Mark {
        Mark { journal: self.journal.len(), unmet: self.roster.unmet(), cost: self.roster.cost() }
    }

    pub fn undo(&mut self, mark: Mark) {
        for undo in self.journal.drain(mark.journal..).rev() {
            match undo {
                Undo::Shift(driver, shift) => _ = self.roster.set_shift(self.problem, driver, shift),
                Undo::Placement(ride, placement) => _ = self.roster.place(self.problem, ride, placement),
            }
        }
    }

    /// How much worse the roster is than at the mark; infinitely so, or infinitely better, if locks differ.
    pub fn change_since(&self, mark: Mark) -> f64 {
        match self.roster.unmet() - mark.unmet {
            0 => self.roster.cost() - mark.cost,
            more => f64::from(more) * f64::INFINITY,
        }
    }

    /// Keeps what was done since the mark if it costs less than `allowance` more, and undoes it otherwise.
    pub fn settle(&mut self, mark: Mark, allowance: f64) -> bool {
        let kept = self.change_since(mark) < allowance;
        if !kept {
            self.undo(mark);
        }
        self.journal.clear();
        kept
    }

    pub fn set(&mut self, driver: DriverIx, draft: Option<Draft>) {
        let shift = draft.map(|draft| Arc::new(Shift::of(self.problem, draft)));
        self.journal.push(Undo::Shift(driver, self.roster.set_shift(self.problem, driver, shift)));
    }

    /// For a ride that is in no shift.
    pub fn place(&mut self, ride: RideIx, to: Placement) {
        self.journal.push(Undo::Placement(ride, self.roster.place(self.problem, ride, to)));
    }

    /// Gives a driver this work in the best car for it. False, and no change, if they cannot do it.
    pub fn assign(&mut self, driver: DriverIx, work: Work) -> bool {
        self.roster.redraft(self.problem, driver, work, Precision::Quick).map(|draft| self.set(driver, draft)).is_ok()
    }

    /// Bumps some of a driver's rides. False, and no change, where the rest then breaks a rule.
    pub fn remove(&mut self, driver: DriverIx, rides: &[RideIx]) -> bool {
        let Some(shift) = self.roster.shift(driver) else { return false };
        let mut work = without_rides(self.problem, &shift.work, |ride| rides.contains(&ride));
        if shift.timing.tours.len() > 1 {
            // Two tours in one car are better as one, where that fits.
            let mut car = None;
            let mut merged = work.clone();
            merged.retain(|step| !matches!(*step, Step::Car(pool) if car.replace(pool) == Some(pool)));
            if merged.len() < work.len() && self.roster.draft(self.problem, driver, &merged, Precision::Quick).is_ok() {
                work = merged;
            }
        }
        self.assign(driver, work)
    }

    /// Bumps a ride from wherever it is.
    pub fn lift(&mut self, ride: RideIx) -> bool {
        match self.roster.placement(ride) {
            Placement::Driver(driver) => return self.remove(driver, &[ride]),
            Placement::Contractor(_) => self.place(ride, Placement::Bumped),
            Placement::Bumped => {}
        }
        true
    }

    /// The best position with one driver, whatever it costs.
    pub fn best_with(&mut self, ride: RideIx, driver: DriverIx) -> Option<Insertion> {
        self.best_below(ride, driver, f64::INFINITY)
    }

    /// The best position with one driver, if it costs less than `limit`.
    pub fn best_below(&mut self, ride: RideIx, driver: DriverIx, limit: f64) -> Option<Insertion> {
        self.inserter.begin(ride, limit);
        self.inserter.scan(&self.roster, driver);
        self.inserter.best(&self.roster, usize::MAX, || false)
    }

    /// The paper's Insert: gives a bumped ride to whoever takes it for least, if that is below `worth`.
    pub fn insert(&mut self, ride: RideIx, worth: f64, blink: bool) -> bool {
        let problem = self.problem;
        let lock = problem[ride].locked_to;
        let mut limit = if lock.is_some() { f64::INFINITY } else { worth };
        let mut farmed = None;
        for contractor in problem.all_contractors() {
            if self.roster.takes_more(contractor)
                && problem[ride].may_go_to(Placement::Contractor(contractor))
                && let Some(cost) = farm_out(problem, ride, contractor).ok().map(|lines| lines.total())
                && cost < limit
            {
                (limit, farmed) = (cost, Some(contractor));
            }
        }
        let driven = match lock {
            None => self.best_driver(ride, limit, if blink { BLINK } else { 0.0 }),
            Some(Placement::Driver(driver)) if self.drivers.contains(&driver) => self.best_with(ride, driver),
            Some(_) => None,
        };
        match (driven, farmed) {
            (Some(Insertion { draft, .. }), _) => self.set(draft.driver, Some(draft)),
            (None, Some(contractor)) => self.place(ride, Placement::Contractor(contractor)),
            (None, None) => return false,
        }
        true
    }

    fn best_driver(&mut self, ride: RideIx, limit: f64, blink: f32) -> Option<Insertion> {
        let Self { problem, roster, rng, drivers, inserter, .. } = self;
        inserter.begin(ride, limit);
        for &driver in drivers.iter().filter(|&&driver| roster.shift(driver).is_some()) {
            inserter.scan(roster, driver);
        }
        let working = inserter.best(roster, TRIES, || rng.f32() < blink);
        // Idle drivers come second: most cost more to call out than the best position so far.
        let limit = working.as_ref().map_or(limit, |best| best.change);
        self.insertions += 1;
        for &driver in drivers.iter() {
            if self.opening_costs[driver.ix()] < limit
                && roster.shift(driver).is_none()
                && std::mem::replace(&mut self.kind_seen[problem[driver].kind.ix()], self.insertions) != self.insertions
            {
                inserter.scan(roster, driver);
            }
        }
        inserter.best(roster, TRIES, || rng.f32() < blink).or(working)
    }
}
