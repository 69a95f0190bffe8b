//! One solve: the best plan and bound so far, and the order in which the methods get their turns.

use std::time::{Duration, Instant};

use super::{Method, Options, Progress};
use crate::columns::{Relaxation, Resolver, may_suit};
use crate::problem::Problem;
use crate::schedule::Roster;
use crate::search::{Annealer, Budget, Deadline, Part, Threads};

/// Where iterations are the budget, a round of pricing counts as this many.
pub const ITERATIONS_PER_ROUND: u64 = 10;
/// A gap this small, in percent, is float error: the plan is the best possible.
const NO_GAP: f64 = 0.002;
/// The relaxation is solved to this share of its cost.
const RELAXATION_GAP: f64 = 0.00005;
/// About how many rounds of pricing it takes to come near that.
const ROUNDS_NEEDED: f64 = 60.0;

/// Batches of parts that bring nothing, before another dive is tried.
const FRUITLESS_TRIES: usize = 6;

/// About what it takes one thread to solve a ride again in a few parts.
const PART_TIME_PER_RIDE: Duration = Duration::from_millis(10);

/// What has been found, and who is told.
pub struct Findings<'a> {
    pub began: Instant,
    pub best: Roster,
    /// Negative until something is.
    pub proven: f64,
    /// False where the problem has locks that the day has not.
    pub may_prove: bool,
    pub gap_percent: f64,
    pub report: &'a mut dyn FnMut(Progress),
}

impl Findings<'_> {
    pub fn tell(&mut self, new_roster: bool) {
        let lower_bound = self.bound();
        (self.report)(Progress {
            elapsed: self.began.elapsed(),
            cost: self.best.cost(),
            lower_bound,
            roster: new_roster.then_some(&self.best),
        });
    }

    pub fn offer(&mut self, roster: &Roster) {
        let better = roster.beats(&self.best);
        if better {
            self.best = roster.clone();
        }
        self.tell(better);
    }

    /// None while the best plan breaks a lock or a duty, since it may then cost less than any that keeps them.
    pub fn bound(&self) -> Option<f64> {
        (self.may_prove && self.best.unmet() == 0 && self.proven >= 0.0).then_some(self.proven)
    }

    fn prove(&mut self, bound: Option<f64>) {
        self.proven = bound.map_or(self.proven, |bound| bound.max(self.proven));
        self.tell(false);
    }

    fn good_enough(&self) -> bool {
        let cost = self.best.cost();
        self.bound().is_some_and(|bound| 100.0 * (cost - bound) <= self.gap_percent.max(NO_GAP) * cost)
    }
}

pub struct Run<'a, 'r> {
    problem: &'a Problem,
    options: &'a Options,
    threads: &'a Threads,
    annealer: Annealer<'a>,
    resolver: Resolver<'a>,
    root: Option<Relaxation<'a>>,
    dives: u64,
    pub found: Findings<'r>,
}

impl<'a, 'r> Run<'a, 'r> {
    pub fn new(problem: &'a Problem, options: &'a Options, threads: &'a Threads, found: Findings<'r>) -> Self {
        let (annealer, resolver) =
            (Annealer::new(problem, threads, options.seed), Resolver::new(problem, options.seed));
        Self { problem, options, threads, annealer, resolver, root: None, dives: 0, found }
    }

    /// Until the deadline or the end of the iterations. With neither, in turns that each last twice as long as the last.
    pub fn until(&mut self, deadline: Deadline) {
        if deadline.at.is_some() || self.options.iterations.is_some() {
            return self
                .turn(&Budget::new(deadline, self.options.iterations.map(|all| all.div_ceil(ITERATIONS_PER_ROUND))));
        }
        let mut length = Duration::from_secs(4);
        while !deadline.passed() && !self.found.good_enough() {
            self.turn(&Budget::new(deadline.or(Instant::now() + length), None));
            length = (length * 2).min(Duration::from_secs(600));
        }
    }

    fn turn(&mut self, budget: &Budget) {
        let method = self.options.method;
        if method == Method::Search || !may_suit(self.problem) || budget.is_over() {
            return self.anneal(1.0, budget);
        }
        if method == Method::Auto && self.root.is_none() {
            self.anneal(1.0, &budget.share(0.03).at_most(Duration::from_millis(500)));
        }
        if self.root.is_none() {
            let whole = Part::whole(self.problem, &self.found.best);
            self.root = Relaxation::new(
                self.problem,
                &self.found.best,
                &whole,
                self.options.seed,
                self.threads,
                &budget.beside(0.3),
            );
        }
        let solved = self.relax(&budget.share(0.5));
        // Where the pricer leaves a rule out, its plans need mending, and the search's may well be better.
        let exact = solved && self.root.as_ref().is_some_and(Relaxation::is_exact);
        if !exact && (method == Method::Auto || self.root.is_none()) {
            // On a very large day, parts would not get round it once.
            let per_ride = budget.deadline.at.map(|end| (end - Instant::now()) / self.problem.rides.len() as u32);
            let hurried = budget.rounds_left().is_none()
                && per_ride.is_some_and(|time| time * (self.threads.count() as u32) < PART_TIME_PER_RIDE);
            self.anneal(1.0, &budget.share(if hurried { 0.9 } else { 0.5 }));
        }
        let mut dive = solved || method == Method::Columns;
        while !budget.is_over() && !self.found.good_enough() {
            let began = Instant::now();
            if dive {
                self.dive(&budget.share(0.75));
            }
            let took = began.elapsed();
            if !self.resolve_parts(&budget.beside(0.97), budget) {
                return self.anneal(1.0, budget);
            }
            self.anneal(0.1, &budget.share(0.3).at_most(began.elapsed() / 20 + Duration::from_millis(40)));
            dive &= budget.deadline.at.is_none_or(|end| budget.rounds_left().is_some() || Instant::now() + took < end);
        }
    }

    fn anneal(&mut self, heat: f64, budget: &Budget) {
        if !self.found.good_enough() {
            let iterations = budget.rounds_left().map(|rounds| rounds * ITERATIONS_PER_ROUND);
            let (start, found) = (self.found.best.clone(), &mut self.found);
            self.annealer.cool(start, heat, iterations, budget.deadline, &mut |roster| {
                found.offer(roster);
                !found.good_enough()
            });
            budget.charge(budget.rounds_left().unwrap_or(0));
        }
    }

    /// Works on the day's relaxation, unless a round shows that the time is far too short. True if it is near solved.
    fn relax(&mut self, budget: &Budget) -> bool {
        let (Some(root), found) = (&mut self.root, &mut self.found) else { return false };
        let (insist, mut rounds) = (self.options.method == Method::Columns || budget.rounds_left().is_some(), 0.0);
        root.learn(&found.best);
        root.converge(RELAXATION_GAP, self.threads, budget, &mut |root| {
            found.prove(root.bound());
            rounds += 1.0;
            let hopeless =
                !insist && rounds == 3.0 && root.doubt() > 0.05 && budget.spent() / rounds * ROUNDS_NEEDED > 1.0;
            !hopeless && !found.good_enough()
        });
        root.doubt() < 0.01
    }

    /// A dive on each thread: they differ by chance, and the best counts.
    fn dive(&mut self, budget: &Budget) {
        let Some(root) = &mut self.root else { return };
        root.learn(&self.found.best);
        let seeds: Vec<u64> =
            (0..self.threads.count() as u64).map(|thread| (self.options.seed << 32) + self.dives + thread).collect();
        self.dives += seeds.len() as u64;
        let cutoff = self.found.best.cost();
        let dived =
            self.threads.map(&seeds, |_, &seed| root.fork(seed).dive(cutoff, &Threads::new(1), &budget.beside(1.0)));
        for roster in dived.iter().flatten() {
            self.found.offer(roster);
        }
    }

    /// Until parts stop gaining. False where no pricer suits them.
    fn resolve_parts(&mut self, budget: &Budget, payer: &Budget) -> bool {
        let (mut fruitless, rounds) = (0, budget.rounds_left());
        while fruitless < FRUITLESS_TRIES && !budget.is_over() && !self.found.good_enough() {
            let mut roster = self.found.best.clone();
            let root = self.root.as_ref().filter(|root| root.doubt() < 0.01);
            let Some(gained) = self.resolver.improve(&mut roster, root, self.threads, budget) else { return false };
            fruitless = if gained { 0 } else { fruitless + 1 };
            self.found.offer(&roster);
        }
        payer.charge(rounds.zip(budget.rounds_left()).map_or(0, |(before, after)| before - after));
        true
    }
}
