//! One thread's walk through one part of the day, at one temperature.

use super::domains::Domains;
use super::neighbours::Neighbours;
use super::parts::Part;
use super::{Deadline, Editor, Moves};
use crate::problem::RideIx;
use crate::schedule::Roster;

/// For each rip-up and redo, which costs about as much as these together.
const TAIL_SWAPS: usize = 16;
const CHAINS: usize = 4;
const REMATCH_CHANCE: f32 = 0.01;
/// The clock is read only now and then, but often enough to end a round on time.
const ITERATIONS_PER_CLOCK: u64 = 4;

pub(super) struct Walker<'a> {
    pub editor: Editor<'a>,
    pub neighbours: &'a Neighbours<'a>,
    pub domains: &'a Domains<'a>,
    /// A roster with every car free.
    pub vacant: &'a Roster,
    pub rides: &'a [RideIx],
    /// For each ride of the day, whether it belongs to this part.
    pub free: Vec<bool>,
    pub rides_per_shift: f64,
    /// Ejection chains for each rip-up and redo.
    chains: usize,
    pub loose: Vec<RideIx>,
}

/// What a walker brings back from a round.
pub(super) struct Walked {
    pub last: Roster,
    /// Where it was better than `last` on the way.
    pub best: Option<Roster>,
    pub iterations: u64,
    /// By how much rip-up and redo made the plan worse, each time it did.
    pub setbacks: Vec<f64>,
}

impl<'a> Walker<'a> {
    pub fn new(
        mut editor: Editor<'a>,
        part: &'a Part,
        neighbours: &'a Neighbours<'a>,
        domains: &'a Domains<'a>,
        vacant: &'a Roster,
    ) -> Self {
        let (problem, roster) = (editor.problem, &editor.roster);
        let mut free = vec![false; problem.rides.len()];
        part.rides.iter().for_each(|ride| free[ride.ix()] = true);
        let working = part.drivers.iter().filter(|&&driver| roster.shift(driver).is_some()).count();
        let rides_per_shift = part.rides.len() as f64 / working.max(1) as f64;
        // They help where a ride may need another car, or where rides compete for the few drivers who suit them.
        let choosy =
            part.rides.iter().filter(|&&ride| !problem[ride].needs.is_empty() || problem[ride].category > 0).count();
        let chains = if problem.car_change.is_some() || 2 * choosy > part.rides.len() { CHAINS } else { 0 };
        editor.drivers.clone_from(&part.drivers);
        Self {
            editor,
            neighbours,
            domains,
            vacant,
            rides: &part.rides,
            free,
            rides_per_shift,
            chains,
            loose: Vec::new(),
        }
    }

    pub fn any_ride(&mut self) -> RideIx {
        self.rides[self.editor.rng.usize(..self.rides.len())]
    }

    fn allowance(&mut self, temperature: f64) -> f64 {
        1e-9 - temperature * (1.0 - self.editor.rng.f64()).ln()
    }

    /// Keeps a copy of any roster that beats `record`: unmet locks, then cost.
    pub fn walk(
        mut self,
        moves: Moves,
        temperature: f64,
        iterations: u64,
        deadline: Deadline,
        mut record: Option<(i32, f64)>,
    ) -> Walked {
        let (mut done, mut best, mut setbacks) = (0, None, Vec::new());

        while done < iterations && !self.rides.is_empty() && (done % ITERATIONS_PER_CLOCK != 0 || !deadline.passed()) {
            done += 1;
            let (mark, allowance) = (self.editor.mark(), self.allowance(temperature));
            match moves {
                Moves::All => self.rip_up_and_redo(),
                Moves::EjectionChains => self.ejection_chain(),
            }
            setbacks
                .extend(Some(self.editor.change_since(mark)).filter(|change| (1e-6..f64::INFINITY).contains(change)));
            self.editor.settle(mark, allowance);
            if moves == Moves::All && !self.editor.drivers.is_empty() {
                for _ in 0..self.chains {
                    let (mark, allowance) = (self.editor.mark(), self.allowance(temperature));
                    self.ejection_chain();
                    self.editor.settle(mark, allowance);
                }
                for _ in 0..TAIL_SWAPS {
                    let allowance = self.allowance(temperature);
                    self.swap_tails(allowance);
                }
                self.retime(1e-9);
                if self.editor.rng.f32() < REMATCH_CHANCE {
                    self.rematch();
                }
            }
            let now = (self.editor.roster.unmet(), self.editor.roster.cost());
            if record.is_some_and(|record| (now.0, now.1 + 1e-6) < record) {
                (record, best) = (Some(now), Some(self.editor.roster.clone()));
            }
        }
        Walked { last: self.editor.roster, best, iterations: done, setbacks }
    }
}
