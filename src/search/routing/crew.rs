//! The course of a search: a walker for each thread, in short rounds between which they compare their plans.

use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use fastrand::Rng;

use super::division::Division;
use super::nearby::Nearby;
use super::plan::{Layout, Plan};
use super::pool::RoutePool;
use super::walker::Walker;
use crate::schedule::plain::Tables;
use crate::search::{Deadline, Threads};

/// Effort is counted in positions looked at. An iteration is about 50 microseconds of them, on a small day.
const ITERATION: u64 = 12_000;
/// With this many hops, misses in the cache take as long as all the rest.
const CACHED_HOPS: u64 = 2_000_000;
/// A walker's iterations in one round, and the fewest rounds that a budget of iterations is spread over.
const ROUND: u64 = 200;
const FEWEST_ROUNDS: u64 = 50;
/// The most iterations in one cooling, for the square of the number of jobs.
const RUN_LENGTH: u64 = 4;
/// The most of the budget that goes to saving vans.
const EMPTYING_SHARE: f64 = 0.75;
/// Temperatures, as shares of a typical hop's cost.
const HOT: f64 = 1.0;
const COLD: f64 = 0.1;
/// Longest rides leave few places for a job, so the way between good plans leads through dearer ones: such a day
/// is cooled from higher up, and for longer.
const LIMITED_HEAT: f64 = 2.0;
const LIMITED_RUN_LENGTH: u64 = 16;
/// How often in a cooling all walkers go on from the cheapest plan among them.
const MEETINGS: f64 = 4.0;
/// An iteration is too quick to read the clock for each.
const ITERATIONS_PER_CLOCK: u64 = 10;
/// A route is given up after the effort of so many coolings, since no cooling gains as much as a van.
const PATIENCE: u64 = 2;
/// With so many routes for each thread, a cooling divides the plan among them.
const ROUTES_TO_DIVIDE: usize = 10;
/// Cooling goes by ratios, so it cannot start from zero.
const LEAST_HEAT: f64 = 1e-3;

pub struct Crew<'a> {
    walkers: Vec<Walker<'a>>,
    threads: &'a Threads,
    pool: &'a mut RoutePool,
    /// Hears of the best plan after each round, and says whether to go on.
    report: &'a mut dyn FnMut(&Layout) -> bool,
    pub best: Layout,
    deadline: Deadline<'a>,
    began: Instant,
    /// The effort of one iteration on this day.
    iteration: u64,
    /// For each walker.
    allowed: Option<u64>,
    spent: u64,
    stopped: bool,
    rng: Rng,
}

/// What a search may use.
pub struct Resources<'a> {
    pub iterations: Option<u64>,
    pub deadline: Deadline<'a>,
    pub threads: &'a Threads,
    pub pool: &'a mut RoutePool,
    pub report: &'a mut dyn FnMut(&Layout) -> bool,
}

impl<'a> Crew<'a> {
    pub fn new(
        tables: &'a Tables,
        nearby: &'a Nearby,
        start: &[Vec<u32>],
        rng: &mut Rng,
        resources: Resources<'a>,
    ) -> Self {
        let Resources { iterations, deadline, threads, pool, report } = resources;
        let walkers: Vec<Walker> =
            (0..threads.count()).map(|_| Walker::new(tables, nearby, start, rng.u64(..))).collect();
        let hops = tables.nodes.len() * (tables.nodes.len() + tables.kinds.len());
        let iteration = ITERATION * CACHED_HOPS / (CACHED_HOPS + hops as u64);
        let allowed = iterations.map(|all| all.saturating_mul(iteration) / walkers.len() as u64);
        let (best, began) = (walkers[0].best.clone(), Instant::now());
        Self {
            walkers,
            threads,
            pool,
            report,
            best,
            deadline,
            began,
            iteration,
            allowed,
            spent: 0,
            stopped: false,
            rng: rng.fork(),
        }
    }

    /// A small day settles long before the budget ends, so it is searched again and again from nothing.
    pub fn search(&mut self, heat: f64) {
        let tables = self.walkers[0].tables;
        let jobs = tables.jobs.len() as u64;
        let (hotter, length) = if tables.has_limits { (LIMITED_HEAT, LIMITED_RUN_LENGTH) } else { (1.0, RUN_LENGTH) };
        let enough = (jobs * jobs * length).max(ROUND) * self.iteration;
        let mut fewest_vans = 0;
        while !self.is_over() {
            self.each(Walker::build);
            if heat >= 1.0 && self.walkers[0].emptying_pays() {
                fewest_vans = self.save_vans(PATIENCE * enough, fewest_vans);
            }
            self.cool(if heat >= 1.0 { heat * hotter } else { heat }, enough);
            let start = if heat >= 1.0 { &[][..] } else { &self.best.routes };
            self.walkers.iter_mut().for_each(|walker| walker.jump_to(start));
        }
    }

    /// From 0 to 1; always 0 where there is no limit.
    fn progress(&self) -> f64 {
        match (self.allowed, self.deadline.at) {
            (Some(allowed), _) => self.spent as f64 / allowed.max(1) as f64,
            (None, Some(end)) => self.began.elapsed().div_duration_f64(end - self.began),
            (None, None) => 0.0,
        }
    }

    fn is_over(&self) -> bool {
        self.stopped || self.allowed.is_some_and(|allowed| self.spent >= allowed) || self.deadline.passed()
    }

    fn each(&mut self, work: impl Fn(&mut Walker<'a>) + Sync) {
        let walkers: Vec<Mutex<&mut Walker>> = self.walkers.iter_mut().map(Mutex::new).collect();
        self.threads.map(&walkers, |_, walker| work(&mut walker.lock().unwrap_or_else(PoisonError::into_inner)));
        for walker in &self.walkers {
            if walker.best.cost < self.best.cost - 1e-5 {
                self.best.clone_from(&walker.best);
            }
        }
        self.stopped |= !(self.report)(&self.best);
    }

    /// Every walker repeats `step` for one round, or until it returns false.
    fn round(&mut self, step: impl Fn(&mut Walker) -> bool + Sync) {
        let (deadline, iteration) = (self.deadline, self.iteration);
        let effort = (self.allowed.unwrap_or(u64::MAX) / FEWEST_ROUNDS).clamp(1, ROUND * iteration);
        self.each(|walker| {
            let mut look_at_clock = 0;
            walker.plan.effort = 0;
            while walker.plan.effort < effort && step(walker) {
                if walker.plan.effort > look_at_clock {
                    look_at_clock = walker.plan.effort + ITERATIONS_PER_CLOCK * iteration;
                    if deadline.passed() {
                        break;
                    }
                }
            }
            walker.plan.recount();
        });
        self.spent += self.walkers.iter().map(|walker| walker.plan.effort).max().unwrap_or(0).max(1);
    }

    /// The best plan of the present run.
    fn leader(&self) -> Layout {
        let bests = self.walkers.iter().map(|walker| &walker.best);
        bests.min_by(|a, b| a.cost.total_cmp(&b.cost)).unwrap_or(&self.best).clone()
    }

    /// Empties one route after another, until one has resisted for `patience` or the share of the budget is spent.
    /// Returns the fewest vans of this run and, in `fewest`, the earlier ones.
    fn save_vans(&mut self, patience: u64, fewest: usize) -> usize {
        let until = self.progress() + EMPTYING_SHARE * (1.0 - self.progress());
        let hop = self.walkers[0].typical_cost();
        self.walkers.iter_mut().for_each(|walker| walker.absences.fill(1));
        // Jobs left out now stay out until the cooling, and some have a place only beside certain others.
        self.round(|walker| {
            walker.anneal(HOT * hop);
            !walker.absent.is_empty()
        });
        let mut held = self.leader();
        loop {
            let since = self.spent;
            self.walkers.iter_mut().for_each(|walker| walker.jump_to(&held.routes));
            if !self.walkers.iter_mut().all(|walker| walker.plan.working.len() > 1 && walker.empty_a_route()) {
                break;
            }
            let vans = self.walkers[0].plan.working.len();
            let done = |walker: &Walker| walker.absent.is_empty();
            while !(self.walkers.iter().any(done)
                || self.is_over()
                || self.progress() > until
                || self.spent - since > patience)
            {
                self.round(|walker| {
                    walker.squeeze(vans, hop);
                    !done(walker)
                });
            }
            let leader = self.leader();
            if leader.cost >= held.cost - 1e-5 {
                break;
            }
            held = leader;
        }
        // No cooling makes up for a van, so the time goes to the best plan instead.
        let held = if fewest > 0 && held.working() > fewest { &self.best } else { &held };
        self.walkers.iter_mut().for_each(|walker| walker.jump_to(&held.routes));
        let vans = self.walkers[0].plan.working.len();
        if fewest == 0 { vans } else { vans.min(fewest) }
    }

    /// Anneals over the rest of the budget, or over `enough` effort if that is less.
    fn cool(&mut self, heat: f64, enough: u64) {
        let (from, since, scale) = (self.progress(), self.spent, self.walkers[0].typical_cost());
        let hot = heat.max(LEAST_HEAT) * HOT;
        let (cold, mut meetings) = (COLD.min(hot / 2.0), 1.0);
        let count = self.walkers.len();
        let mut divided = Some(self.leader()).filter(|whole| count > 1 && whole.working() >= ROUTES_TO_DIVIDE * count);
        loop {
            let progress = ((self.progress() - from) / (1.0 - from)).max((self.spent - since) as f64 / enough as f64);
            if progress >= 1.0 || self.is_over() {
                let tables = self.walkers[0].tables;
                return self.pool.add(tables, &Plan::new(tables, &self.best.routes));
            }
            let temperature = scale * hot * (cold / hot).powf(progress);
            let step = |walker: &mut Walker| {
                walker.anneal(temperature);
                true
            };
            if let Some(whole) = &mut divided {
                *whole = self.divided_round(whole, step);
                continue;
            }
            self.round(step);
            self.walkers.iter().for_each(|walker| self.pool.add(walker.tables, &walker.plan));
            if progress * MEETINGS >= meetings {
                meetings += 1.0;
                self.follow_the_cheapest();
            }
        }
    }

    /// Each walker has a share of the routes. Returns them as one plan again.
    fn divided_round(&mut self, whole: &Layout, step: impl Fn(&mut Walker) -> bool + Sync) -> Layout {
        let (tables, division) = (self.walkers[0].tables, Division::deal(whole, &mut self.walkers, &mut self.rng));
        self.round(step);
        let joined = |share: fn(&Walker) -> Layout| {
            Plan::new(tables, &division.join(&self.walkers.iter().map(share).collect::<Vec<_>>()))
        };
        let (best, present) = (joined(|walker| walker.best.clone()), joined(|walker| walker.plan.layout()));
        if best.cost < self.best.cost - 1e-5 {
            self.best = best.layout();
            self.stopped |= !(self.report)(&self.best);
        }
        self.pool.add(tables, &present);
        present.layout()
    }

    fn follow_the_cheapest(&mut self) {
        let plans = self.walkers.iter().map(|walker| &walker.plan);
        let Some(cheapest) = plans.min_by(|a, b| a.cost.total_cmp(&b.cost)).map(|plan| plan.layout()) else { return };
        for walker in self.walkers.iter_mut().filter(|walker| walker.plan.cost > cheapest.cost) {
            walker.jump_to(&cheapest.routes);
        }
    }
}
