//! Simulated annealing over all the moves, in short rounds on every thread.

use std::time::{Duration, Instant};

use fastrand::Rng;

use super::neighbours::Neighbours;
use super::parts::Part;
use super::{Deadline, Editor, Threads};
use crate::problem::{Problem, RideIx};
use crate::schedule::Roster;
use crate::tune;

/// A round's length, where time is the budget and where iterations are.
const ROUND_TIME: Duration = Duration::from_millis(20);
const ROUND_ITERATIONS: u64 = 400;

/// One thread's walk through one part of the day.
pub(super) struct Walker<'a> {
    pub editor: Editor<'a>,
    pub neighbours: &'a Neighbours<'a>,
    /// A roster with every car free.
    pub vacant: &'a Roster,
    rides: &'a [RideIx],
    /// For each ride of the day, whether it belongs to this part.
    pub free: Vec<bool>,
    pub rides_per_shift: f64,
    pub mean_removed: f64,
    pub loose: Vec<RideIx>,
}

/// What a walker brings back from a round.
struct Walked {
    last: Roster,
    /// Where it was better than `last` on the way.
    best: Option<Roster>,
    iterations: u64,
    /// By how much rip-up and redo made the plan worse, each time it did.
    setbacks: Vec<f64>,
}

impl Walker<'_> {
    pub fn any_ride(&mut self) -> RideIx {
        self.rides[self.editor.rng.usize(..self.rides.len())]
    }

    fn allowance(&mut self, temperature: f64) -> f64 {
        1e-9 - temperature * (1.0 - self.editor.rng.f64()).ln()
    }

    fn walk(mut self, temperature: f64, iterations: u64, deadline: Deadline, mut record: Option<(i32, f64)>) -> Walked {
        let (mut done, mut best, mut setbacks) = (0, None, Vec::new());
        let (swaps, rematch) = (tune("SWAPS", 4.0) as usize, tune("REMATCH", 0.003) as f32);
        while done < iterations && !self.rides.is_empty() && (done % 4 != 0 || !deadline.passed()) {
            done += 1;
            let (mark, allowance) = (self.editor.mark(), self.allowance(temperature));
            self.rip_up_and_redo();
            setbacks
                .extend(Some(self.editor.change_since(mark)).filter(|change| (1e-6..f64::INFINITY).contains(change)));
            self.editor.settle(mark, allowance);
            if !self.editor.drivers.is_empty() {
                for _ in 0..swaps {
                    let allowance = self.allowance(temperature);
                    self.swap_tails(allowance);
                }
                self.retime(1e-9);
                if self.editor.rng.f32() < rematch {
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

pub struct Annealer<'a> {
    problem: &'a Problem,
    neighbours: Neighbours<'a>,
    vacant: Roster,
    threads: &'a Threads,
    rng: Rng,
    /// The size of a modest setback on this day, which temperatures are measured in.
    scale: Option<f64>,
    pub iterations: u64,
}

impl<'a> Annealer<'a> {
    pub fn new(problem: &'a Problem, threads: &'a Threads, seed: u64) -> Self {
        let (neighbours, vacant) = (Neighbours::new(problem), Roster::empty(problem));
        Self { problem, neighbours, vacant, threads, rng: Rng::with_seed(seed), scale: None, iterations: 0 }
    }

    /// Cools once from `heat` (1 for a fresh start, less to polish), over `iterations` if given and otherwise until the
    /// deadline. After each round `report` hears of the best roster, and whether it is new.
    pub fn cool(
        &mut self,
        start: Roster,
        heat: f64,
        iterations: Option<u64>,
        deadline: Deadline,
        report: &mut dyn FnMut(&Roster, bool),
    ) -> Roster {
        let (began, before) = (Instant::now(), self.iterations);
        let (mut current, mut best) = (start.clone(), start);
        let (hot, cold) = (heat * tune("HOT", 0.5), tune("COLD", 0.02).min(heat * 0.2));
        while !deadline.passed() {
            let done = self.iterations - before;
            let (progress, round, left) = match (iterations, deadline.at) {
                (Some(all), _) if done >= all => break,
                (Some(all), _) => (done as f64 / all as f64, deadline, Some(all - done)),
                (None, Some(end)) => (began.elapsed().div_duration_f64(end - began), deadline, None),
                (None, None) => (1.0, deadline, None),
            };
            let temperature = self.scale.unwrap_or(0.0) * hot * (cold / hot).powf(progress.min(1.0));
            let record = self.round(&mut current, &best, temperature, left, round);
            let improved = [record.as_ref(), Some(&current)].into_iter().flatten().fold(false, |improved, found| {
                let better = found.beats(&best);
                if better {
                    best = found.clone();
                }
                improved | better
            });
            report(&best, improved);
        }
        best
    }

    /// Moves `current` on, and returns a roster met on the way if it beats `best`.
    fn round(
        &mut self,
        current: &mut Roster,
        best: &Roster,
        temperature: f64,
        left: Option<u64>,
        deadline: Deadline,
    ) -> Option<Roster> {
        let (problem, whole) = (self.problem, Part::whole(self.problem, current));
        let working = current.shifts().count();
        let rides_per_shift =
            current.shifts().map(|shift| shift.rides(problem).count()).sum::<usize>() as f64 / working.max(1) as f64;
        // A small day is too tightly knit to divide: there each thread walks the whole, and the best walk goes on.
        let divided = working >= tune("DIVIDE", 20.0) as usize * self.threads.count().max(2);
        let parts = if divided {
            let count = working.div_ceil(tune("PART", 80.0) as usize * self.threads.count()) * self.threads.count();
            whole.split(problem, current, &self.neighbours, count, &mut self.rng)
        } else {
            vec![whole; self.threads.count()]
        };
        let (seed, turn) = (self.rng.u64(..), self.rng.usize(..parts.len()));
        let iterations = left.map_or(u64::MAX, |left| left.div_ceil(parts.len() as u64).min(ROUND_ITERATIONS));
        let walk = |position: usize, part: &Part| {
            let mut editor = Editor::new(problem, current.clone(), seed.wrapping_add(position as u64));
            if divided && parts.len() > 1 {
                editor.roster.keep_share(problem, position, parts.len(), turn);
            }
            editor.drivers.clone_from(&part.drivers);
            let mut free = vec![false; problem.rides.len()];
            part.rides.iter().for_each(|ride| free[ride.ix()] = true);
            let (neighbours, vacant, rides) = (&self.neighbours, &self.vacant, &part.rides[..]);
            let walker = Walker {
                editor,
                neighbours,
                vacant,
                rides,
                free,
                rides_per_shift,
                mean_removed: tune("REMOVED", 10.0),
                loose: Vec::new(),
            };
            let deadline = if left.is_some() { deadline } else { deadline.or(Instant::now() + ROUND_TIME) };
            walker.walk(temperature, iterations, deadline, (!divided).then(|| (best.unmet(), best.cost())))
        };
        let mut walks: Vec<Walked> = self.threads.map(&parts, walk);

        self.iterations += walks.iter().map(|walk| walk.iterations).sum::<u64>().max(1);
        self.measure(walks.iter_mut().flat_map(|walk| std::mem::take(&mut walk.setbacks)).collect());
        let better = |a: Roster, b: Roster| if b.beats(&a) { b } else { a };
        let record = walks.iter_mut().filter_map(|walk| walk.best.take()).reduce(better);
        if divided {
            parts.iter().zip(&walks).for_each(|(part, walk)| part.merge(problem, &walk.last, current));
        } else if let Some(last) = walks.into_iter().map(|walk| walk.last).reduce(better) {
            *current = last;
        }
        current.recount(problem);
        record
    }

    fn measure(&mut self, mut setbacks: Vec<f64>) {
        if setbacks.len() >= 8 {
            let rank = setbacks.len() / 4;
            let modest = *setbacks.select_nth_unstable_by(rank, f64::total_cmp).1;
            self.scale = Some(self.scale.map_or(modest, |scale| scale.powf(0.95) * modest.powf(0.05)));
        }
    }
}
