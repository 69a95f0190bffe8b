//! Simulated annealing over all the moves, in short rounds on every thread.

use std::time::{Duration, Instant};

use fastrand::Rng;

use super::domains::Domains;
use super::neighbours::Neighbours;
use super::parts::Part;
use super::walker::{Walked, Walker};
use super::{Deadline, Editor, Threads};
use crate::problem::Problem;
use crate::schedule::Roster;

/// A round's length, where time is the budget and where iterations are.
const ROUND_TIME: Duration = Duration::from_millis(20);
const ROUND_ITERATIONS: u64 = 200;
/// The first and the last temperature, as shares of a modest setback.
const HOT: f64 = 0.25;
const COLD: f64 = 0.015;
/// Working drivers for each thread: fewer are not divided, and more are divided further.
const SMALLEST_PART: usize = 20;
const LARGEST_PART: usize = 80;
/// Scarce cars are lent for this share of a cooling. The rate rises between these multiples of what a car on the road
/// costs, and each round moves the tolls by such a step.
const LENDING: f64 = 0.9;
const LOAN_RATES: (f64, f64) = (0.3, 20.0);
const TOLL_STEP: f64 = 0.1;
/// While cars are lent, a true plan is made from the walk once in this many rounds.
const ROUNDS_PER_RECALL: u32 = 10;
/// A round with fewer has no quartile to speak of.
const FEWEST_SETBACKS: usize = 8;
/// The scale is a running mean over about twenty rounds, so that one round does not jolt the temperature.
const SCALE_KEPT: f64 = 0.95;
const SCALE_LEARNT: f64 = 0.05;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Moves {
    All,
    /// Those of Laurent and Hao alone.
    EjectionChains,
}

pub struct Annealer<'a> {
    problem: &'a Problem,
    neighbours: Neighbours<'a>,
    domains: Domains<'a>,
    pub moves: Moves,
    vacant: Roster,
    threads: &'a Threads,
    rng: Rng,
    /// The size of a modest setback on this day, which temperatures are measured in.
    scale: Option<f64>,
    pub iterations: u64,
    /// If present, takes note of the shifts met on the way.
    pub pool: Option<super::ShiftPool>,
}

impl<'a> Annealer<'a> {
    pub fn new(problem: &'a Problem, threads: &'a Threads, seed: u64) -> Self {
        let (neighbours, vacant) = (Neighbours::new(problem), Roster::empty(problem));
        let (domains, moves) = (Domains::new(problem), Moves::All);
        Self {
            problem,
            neighbours,
            domains,
            moves,
            vacant,
            threads,
            rng: Rng::with_seed(seed),
            scale: None,
            iterations: 0,
            pool: None,
        }
    }

    /// Places the bumped rides, the longest first.
    pub fn build_longest_first(&self, start: Roster, deadline: Deadline) -> Roster {
        let mut editor = Editor::new(self.problem, start, 0);
        editor.build_longest_first(&self.domains, deadline);
        super::first_plan(self.problem, editor.roster, 0, deadline)
    }

    /// Cools once from `heat` (1 for a fresh start, less to polish), over `iterations` if given and otherwise until the
    /// deadline. After each round `report` hears of the best roster, and says whether to go on.
    pub fn cool(
        &mut self,
        start: Roster,
        heat: f64,
        iterations: Option<u64>,
        deadline: Deadline,
        report: &mut dyn FnMut(&Roster) -> bool,
    ) {
        let (began, before) = (Instant::now(), self.iterations);
        let (mut current, mut best) = (start.clone(), start);
        let (hot, cold) = (heat * HOT, COLD.min(heat * HOT / 2.0));
        // Lending takes a plan apart, which is no way to polish one.
        let (mut loan_rate, mut rounds) =
            (self.loan_rate(&current).filter(|_| heat >= 1.0 && self.moves == Moves::All), 0);
        loop {
            let left = iterations.map(|all| all.saturating_sub(self.iterations - before));
            let progress = match (iterations.zip(left), deadline.at) {
                (Some((all, left)), _) => 1.0 - left as f64 / all.max(1) as f64,
                (None, Some(end)) => began.elapsed().div_duration_f64(end - began),
                (None, None) => 1.0,
            };
            let over = left == Some(0) || deadline.passed();
            if (over || progress >= LENDING) && loan_rate.take().is_some() {
                current = self.without_loans(current, deadline);
            }
            let temperature = self.scale.unwrap_or(0.0) * hot * (cold / hot).powf(progress.min(1.0));
            let found = if over {
                None
            } else if let Some(rate) = loan_rate {
                let (low, high) = LOAN_RATES;
                current.lend_cars(
                    self.problem,
                    rate * low * (high / low).powf((progress / LENDING).powi(2)),
                    rate * TOLL_STEP,
                );
                self.round(&mut current, None, temperature, left, deadline);
                rounds += 1;
                (rounds % ROUNDS_PER_RECALL == 0).then(|| self.without_loans(current.clone(), deadline))
            } else {
                self.round(&mut current, Some(&best), temperature, left, deadline)
            };

            for roster in found.iter().chain(Some(&current).filter(|_| loan_rate.is_none())) {
                if roster.beats(&best) {
                    best = roster.clone();
                }
            }
            if !report(&best) || over {
                return;
            }
        }
    }

    /// What a second of a car on the road costs on this day, if cars are scarce.
    fn loan_rate(&self, roster: &Roster) -> Option<f64> {
        let tours = || roster.shifts().flat_map(|shift| &shift.timing.tours);
        let seconds: f64 = tours().map(|tour| f64::from(tour.back - tour.leave)).sum();
        let cost: f64 = roster.shifts().map(|shift| shift.timing.cost).sum();
        let lendable = self.problem.drivers.iter().all(|driver| driver.returns_to_base());
        (lendable && cost > 0.0 && seconds > 0.0 && tours().any(|tour| self.problem[tour.pool].scarce))
            .then(|| cost / seconds)
    }

    fn without_loans(&self, mut roster: Roster, deadline: Deadline) -> Roster {
        roster.recall_loans(self.problem);
        super::serve_what_pays(self.problem, roster, deadline)
    }

    /// Moves `current` on, and returns a roster met on the way if it beats `best`.
    fn round(
        &mut self,
        current: &mut Roster,
        best: Option<&Roster>,
        temperature: f64,
        left: Option<u64>,
        deadline: Deadline,
    ) -> Option<Roster> {
        let (problem, whole) = (self.problem, Part::whole(self.problem, current));
        self.vacant.take_tolls_of(current);
        let working = current.shifts().count();
        // A small day is too tightly knit to divide: there each thread walks the whole, and the best walk goes on.
        let divided = working >= SMALLEST_PART * self.threads.count().max(2);
        let parts = if divided {
            let count = working.div_ceil(LARGEST_PART * self.threads.count()) * self.threads.count();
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
            let walker = Walker::new(editor, part, &self.neighbours, &self.domains, &self.vacant);
            let deadline = if left.is_some() { deadline } else { deadline.or(Instant::now() + ROUND_TIME) };
            walker.walk(
                self.moves,
                temperature,
                iterations,
                deadline,
                best.filter(|_| !divided).map(|best| (best.unmet(), best.cost())),
            )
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
        self.pool.iter_mut().for_each(|pool| pool.note(problem, current));
        record
    }

    fn measure(&mut self, mut setbacks: Vec<f64>) {
        if setbacks.len() >= FEWEST_SETBACKS {
            let rank = setbacks.len() / 4;
            let modest = *setbacks.select_nth_unstable_by(rank, f64::total_cmp).1;
            self.scale = Some(self.scale.map_or(modest, |scale| scale.powf(SCALE_KEPT) * modest.powf(SCALE_LEARNT)));
        }
    }
}
