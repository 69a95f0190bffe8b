//! One solve: the order in which the methods get their turns.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::findings::Findings;
use super::{Method, Options, Weakness};
use crate::columns::{Brancher, PartEffort, Pricing, Relaxation, Resolver, recombine};
use crate::problem::{Features, Problem};
use crate::schedule::{Precision, Roster, Shift};
use crate::search::{Annealer, Budget, Deadline, Moves, Part, Router, ShiftPool, Threads};

/// Where iterations are the budget, a round of pricing counts as this many.
const ITERATIONS_PER_ROUND: u64 = 10;
/// The relaxation is solved to this share of its cost.
const RELAXATION_GAP: f64 = 0.00005;
/// The rounds of pricing after which a dive beats the router, and the annealer; and how many show their pace.
const ROUNDS_NEEDED: (f64, f64) = (60.0, 20.0);
const TRIAL_ROUNDS: f64 = 3.0;
/// After so many rounds of the tree pricer a dive beats the annealer, though nothing may be proven yet.
const TREE_ROUNDS_TO_DIVE: f64 = 7.0;
/// The router is harder to beat: a dive needs a smaller gap than this, and no more rides to a shift on average.
const GAP_TO_BEAT_ROUTER: f64 = 0.1;
const RIDES_TO_BEAT_ROUTER: usize = 12;

/// Rides in a day and in a shift, above which a proof is not tried unless it is asked for.
const MOST_PROVEN: usize = 128;
const LONGEST_SHIFT: usize = 6;
/// Branching goes on if it has come within this share of the best plan.
const WORTH_BRANCHING: f64 = 0.01;

/// Batches of parts that bring nothing, before another dive is tried.
const FRUITLESS_TRIES: usize = 3;

/// About what it takes one thread to solve a ride again in a few parts.
const PART_TIME_PER_RIDE: Duration = Duration::from_millis(10);
/// With no limit, turns begin short so that a plan comes soon, and double up to the longest.
const FIRST_TURN: Duration = Duration::from_secs(4);
const LONGEST_TURN: Duration = Duration::from_secs(600);
/// Within this gap the relaxation's prices and shifts are good enough to steer by.
const NEAR_SOLVED: f64 = 0.05;
/// From this gap a dive may start after any number of rounds: it goes on converging as it fixes.
const READY_TO_DIVE: f64 = 0.01;
/// Within this gap, more time would hardly raise the bound, so a weak one is not blamed on time.
const SOLVED: f64 = 0.005;
/// A polish starts cool, so that it keeps most of the plan that it is given.
const POLISHING_HEAT: f64 = 0.1;
/// Each step of a steady solve. It has little to find, and a person waits for it.
const LONGEST_MENDING: Duration = Duration::from_secs(1);
/// Where branching is asked for, it leaves only enough of the budget for a polish.
const ONLY_BRANCHING_SHARE: f64 = 0.95;
/// The search before the relaxation only has to give it shifts to start from.
const OPENING_SHARE: f64 = 0.03;
const LONGEST_OPENING: Duration = Duration::from_millis(500);
/// The relaxation leaves half of the budget for plans, and more where its pricing proves nothing.
const HEURISTIC_RELAXING_SHARE: f64 = 0.3;
const RELAXING_SHARE: f64 = 0.5;
/// Of the relaxation's budget: building its pricer must leave time to price.
const SETUP_SHARE: f64 = 0.6;
/// Where dives need mending the search gets half of the rest, or nearly all if parts would not get round the day.
const HURRIED_SEARCH_SHARE: f64 = 0.9;
const SEARCH_SHARE: f64 = 0.5;
/// Of what is left. A dive leaves time for parts: less if it must hurry, and more if its pricing is heuristic.
const CAREFUL_DIVE_SHARE: f64 = 0.75;
const HURRIED_DIVE_SHARE: f64 = 0.85;
const HEURISTIC_DIVE_SHARE: f64 = 0.5;
/// Parts leave only enough for a polish.
const PARTS_SHARE: f64 = 0.97;
/// The polish after a dive and its parts is short beside them, since they make the better plans.
const POLISH_SHARE: f64 = 0.3;
const POLISH_ONE_IN: u32 = 20;
const SHORTEST_POLISH: Duration = Duration::from_millis(40);
/// Where the search makes the best plans, a proof gets small shares of what is left until it shows promise.
const BEFORE_PROOF_SHARE: f64 = 0.15;
const LONGEST_BEFORE_PROOF: Duration = Duration::from_secs(1);
const TREE_PROOF_SHARE: f64 = 0.15;
const TRIAL_BRANCHING_SHARE: f64 = 0.25;
const PROMISING_BRANCHING_SHARE: f64 = 0.7;
/// Where no pricer has proven anything, the router's rough bound may take this share. It cannot be stopped once begun.
const FLOOR_SHARE: f64 = 0.1;
const FLOOR_TIME_A_CELL: Duration = Duration::from_nanos(100);
const FLOOR_CELLS: f64 = 1e7;
/// The search then takes most of the rest, and recombining leaves some for a polish.
const MAIN_SEARCH_SHARE: f64 = 0.85;
const RECOMBINING_SHARE: f64 = 0.7;

pub struct Portfolio<'a, 'r> {
    problem: &'a Problem,
    options: &'a Options,
    threads: &'a Threads,
    annealer: Annealer<'a>,
    /// Takes the annealer's place on a plain day.
    router: Option<Router<'a>>,
    pricing: Pricing,
    resolver: Resolver<'a>,
    root: Option<Relaxation<'a>>,
    brancher: Option<Brancher<'a>>,
    /// No pricer could be made for the whole day, though there was time.
    is_too_large: bool,
    dives: u64,
    /// The shifts of the router's routes so far.
    routed: Vec<Arc<Shift>>,
    pub found: Findings<'r>,
}

impl<'a, 'r> Portfolio<'a, 'r> {
    pub fn new(problem: &'a Problem, options: &'a Options, threads: &'a Threads, found: Findings<'r>) -> Self {
        let (annealer, resolver) =
            (Annealer::new(problem, threads, options.seed), Resolver::new(problem, PartEffort::FULL, options.seed));
        let pricing = Pricing::of(problem, &problem.all_rides().collect::<Vec<_>>());
        let router = (pricing != Pricing::Paths || options.method == Method::Search)
            .then(|| Router::new(problem, options.seed))
            .flatten();
        Self {
            problem,
            options,
            threads,
            router,
            pricing,
            annealer,
            resolver,
            root: None,
            brancher: None,
            is_too_large: false,
            dives: 0,
            routed: Vec::new(),
            found,
        }
    }

    /// Until the deadline or the end of the iterations. With neither, in turns that each last twice as long as the last.
    pub fn until(&mut self, deadline: Deadline) {
        match self.options.method {
            Method::Rapid(_) => return,
            Method::Ejection => (self.annealer.moves, self.router) = (Moves::EjectionChains, None),
            _ => {}
        }
        if self.problem.promises.is_some() && !self.problem.rides.is_empty() {
            return self
                .mend(&Budget::new(deadline, self.options.iterations.map(|all| all.div_ceil(ITERATIONS_PER_ROUND))));
        }
        if deadline.at.is_some() || self.options.iterations.is_some() {
            return self
                .turn(&Budget::new(deadline, self.options.iterations.map(|all| all.div_ceil(ITERATIONS_PER_ROUND))));
        }
        let mut length = FIRST_TURN;
        while !deadline.passed() && !self.found.good_enough() {
            self.turn(&Budget::new(deadline.or(Instant::now() + length), None));
            length = (length * 2).min(LONGEST_TURN);
        }
    }

    /// For a plan that is to change little: small steps from it, until they gain no more.
    fn mend(&mut self, budget: &Budget) {
        while !budget.is_over() {
            let before = self.found.best.clone();
            self.anneal(POLISHING_HEAT, &budget.share(POLISH_SHARE).at_most(LONGEST_MENDING));
            if matches!(self.options.method, Method::Auto | Method::Columns) && self.pricing != Pricing::Loads {
                self.resolve_parts(&budget.beside(SEARCH_SHARE).at_most(LONGEST_MENDING), budget);
            }
            if !self.found.best.beats(&before) {
                return;
            }
        }
    }

    /// The relaxation's, once it is near solved.
    pub fn prices(&self) -> Option<Vec<f64>> {
        self.root.as_ref().filter(|root| root.estimated_gap() < NEAR_SOLVED).map(Relaxation::ride_prices)
    }

    /// What has kept the bound from being as high as the day's relaxation, if anything has.
    pub fn limit_of_proof(&self) -> Option<Weakness> {
        if !matches!(self.options.method, Method::Auto | Method::Columns) {
            return Some(Weakness::Method);
        }
        let root = self.root.as_ref().filter(|_| self.pricing != Pricing::Loads);
        let coverage = root.map_or_else(|| self.pricing.coverage(Features::of_day(self.problem)), Relaxation::coverage);
        let is_solved =
            root.map(|root| root.estimated_gap() < SOLVED).or(self.brancher.as_ref().map(Brancher::is_done));
        match (coverage.cause, is_solved) {
            (Some(rule), _) if !coverage.proves() => Some(Weakness::Unproven(self.pricing, rule)),
            (_, None) if self.is_too_large || self.pricing != Pricing::Paths => Some(Weakness::TooLarge(self.pricing)),
            (_, None | Some(false)) => Some(Weakness::Time),
            (rule, Some(true)) => rule.map(Weakness::Relaxed),
        }
    }

    fn turn(&mut self, budget: &Budget) {
        let method = self.options.method;
        if matches!(method, Method::Search | Method::Ejection) || budget.is_over() || self.problem.rides.is_empty() {
            return self.anneal(1.0, budget);
        }
        match (self.pricing, method) {
            (Pricing::Loads, Method::Columns) if self.can_branch() => {
                self.branch(&budget.share(ONLY_BRANCHING_SHARE));
                self.anneal(POLISHING_HEAT, budget);
            }
            (Pricing::Loads, Method::Auto) if self.can_branch() || !self.has_short_shifts() => {
                self.search_first(budget)
            }
            (Pricing::Tree, Method::Auto) if self.may_beat_router() => self.columns_first(budget),
            (Pricing::Loads | Pricing::Tree, Method::Auto) if self.router.is_some() => self.search_first(budget),
            _ => self.columns_first(budget),
        }
    }

    fn columns_first(&mut self, budget: &Budget) {
        let method = self.options.method;
        if method == Method::Auto && self.root.is_none() {
            self.anneal(1.0, &budget.share(OPENING_SHARE).at_most(LONGEST_OPENING));
        }
        let heuristic = self.pricing == Pricing::Loads;
        let solved = self.relax(&budget.share(if heuristic { HEURISTIC_RELAXING_SHARE } else { RELAXING_SHARE }));
        if !solved && method == Method::Auto && self.router.is_some() {
            return self.search_first(budget);
        }
        // Where the pricer leaves a rule out, its plans need mending, and the search's may well be better.
        let exact = solved && self.root.as_ref().is_some_and(Relaxation::is_faithful);
        if !(exact || (heuristic && solved)) && (method == Method::Auto || self.root.is_none()) {
            // On a very large day, parts would not get round it once.
            let per_ride = budget.deadline.at.map(|end| (end - Instant::now()) / self.problem.rides.len() as u32);
            let hurried = budget.rounds_left().is_none()
                && per_ride.is_some_and(|time| time * (self.threads.count() as u32) < PART_TIME_PER_RIDE);
            self.anneal(1.0, &budget.share(if hurried { HURRIED_SEARCH_SHARE } else { SEARCH_SHARE }));
        }
        let dive_share = match self.pricing {
            Pricing::Paths
                if self.root.as_ref().is_some_and(|root| !root.must_hurry(&budget.beside(CAREFUL_DIVE_SHARE))) =>
            {
                CAREFUL_DIVE_SHARE
            }
            Pricing::Paths | Pricing::Tree => HURRIED_DIVE_SHARE,
            Pricing::Loads => HEURISTIC_DIVE_SHARE,
        };
        let mut dive = solved || method == Method::Columns;
        while !budget.is_over() && !self.found.good_enough() {
            let began = Instant::now();
            if dive {
                self.dive(&budget.share(dive_share));
            }
            let took = began.elapsed();
            if !self.resolve_parts(&budget.beside(PARTS_SHARE), budget) {
                return self.anneal(1.0, budget);
            }
            self.anneal(
                POLISHING_HEAT,
                &budget.share(POLISH_SHARE).at_most(began.elapsed() / POLISH_ONE_IN + SHORTEST_POLISH),
            );
            dive &= budget.deadline.at.is_none_or(|end| budget.rounds_left().is_some() || Instant::now() + took < end);
        }
    }

    /// For days on which the search makes the best plans, and columns serve to prove them or to recombine them.
    fn search_first(&mut self, budget: &Budget) {
        self.annealer.pool.get_or_insert_default();
        if self.brancher.is_some() || (self.pricing == Pricing::Tree && self.problem.rides.len() <= MOST_PROVEN) {
            self.anneal(1.0, &budget.share(BEFORE_PROOF_SHARE).at_most(LONGEST_BEFORE_PROOF));
            if self.pricing == Pricing::Tree {
                self.relax(&budget.share(TREE_PROOF_SHARE));
            } else {
                self.branch(&budget.share(TRIAL_BRANCHING_SHARE));
                if self.found.bound().is_some_and(|bound| bound > (1.0 - WORTH_BRANCHING) * self.found.best.cost()) {
                    self.branch(&budget.share(PROMISING_BRANCHING_SHARE));
                }
            }
        }
        if self.pricing == Pricing::Tree && self.found.bound().is_none() {
            let end = budget.beside(FLOOR_SHARE).deadline.at.filter(|_| budget.rounds_left().is_none());
            let cells = end
                .map_or(FLOOR_CELLS, |end| (end - Instant::now()).div_duration_f64(FLOOR_TIME_A_CELL).min(FLOOR_CELLS));
            self.found.prove(self.router.as_ref().and_then(|router| router.floor(cells as usize)));
        }
        self.anneal(1.0, &budget.share(MAIN_SEARCH_SHARE));
        self.recombine(&budget.beside(RECOMBINING_SHARE));
        self.anneal(POLISHING_HEAT, budget);
    }

    /// On long shifts the tree's relaxation is slow and loose, and its dives end above the router's plans.
    fn may_beat_router(&self) -> bool {
        let best = &self.found.best;
        let served: usize = best.shifts().map(|shift| shift.rides(self.problem).count()).sum();
        self.router.is_some() && self.pricing == Pricing::Tree && served <= RIDES_TO_BEAT_ROUTER * best.shifts().count()
    }

    /// Pricing for shared loads grows fast with the length of a shift.
    fn has_short_shifts(&self) -> bool {
        self.problem.rides.len() <= LONGEST_SHIFT * self.found.best.shifts().count()
    }

    fn can_branch(&mut self) -> bool {
        // Longest rides keep the loads on board few, however long the shift.
        let has_few_labels = self.problem.limits_rides || self.has_short_shifts();
        if self.brancher.is_none() && self.problem.rides.len() <= MOST_PROVEN && has_few_labels {
            self.brancher = Brancher::new(self.problem, &self.found.best, self.options.seed);
        }
        self.brancher.is_some()
    }

    fn branch(&mut self, budget: &Budget) {
        if self.problem.limits_rides && self.brancher.as_ref().is_some_and(|it| it.bound().is_none()) {
            // Long shifts take many rounds to price, and the search has met most of the good ones.
            let met = self.shifts_met();
            self.brancher.iter_mut().for_each(|brancher| brancher.learn(&met));
        }
        let (found, insist) = (&mut self.found, self.options.method == Method::Columns);
        let Some(brancher) = &mut self.brancher else { return };
        while (brancher.can_prove() || insist && !brancher.is_done()) && !found.good_enough() && budget.tick() {
            for roster in brancher.step(&found.best, self.threads, budget) {
                found.offer(&roster);
            }
            found.prove(brancher.bound().map(|bound| bound.min(found.best.cost())));
        }
    }

    fn shifts_met(&mut self) -> Vec<Arc<Shift>> {
        let (problem, vacant) = (self.problem, Roster::empty(self.problem));
        let routes = self.router.iter_mut().flat_map(Router::take_routes);
        let drafts = routes.filter_map(|(driver, work)| vacant.draft(problem, driver, &work, Precision::Quick).ok());
        self.routed.extend(drafts.map(|draft| Arc::new(Shift::of(problem, draft))));
        self.annealer.pool.iter().flat_map(ShiftPool::shifts).chain(self.routed.iter().cloned()).collect()
    }

    fn recombine(&mut self, budget: &Budget) {
        if self.found.good_enough() || budget.deadline.passed() {
            return;
        }
        let shifts = self.shifts_met();
        self.routed.clear();
        if let Some(roster) = recombine(self.problem, &self.found.best, &shifts, budget.deadline) {
            self.found.offer(&roster);
        }
    }

    fn anneal(&mut self, heat: f64, budget: &Budget) {
        if !self.found.good_enough() {
            let iterations = budget.rounds_left().map(|rounds| rounds * ITERATIONS_PER_ROUND);
            let (start, found) = (self.found.best.clone(), &mut self.found);
            let report = &mut |roster: &Roster| {
                found.offer(roster);
                !found.good_enough()
            };
            match &mut self.router {
                Some(router) => router.improve(&start, heat, iterations, budget.deadline, self.threads, report),
                None => self.annealer.cool(start, heat, iterations, budget.deadline, report),
            }
            budget.charge(budget.rounds_left().unwrap_or(0));
        }
    }

    /// Works on the day's relaxation, unless a round shows that the time is far too short. True if a dive may follow.
    fn relax(&mut self, budget: &Budget) -> bool {
        if self.root.is_none() {
            let (problem, best) = (self.problem, &self.found.best);
            let (whole, setup) = (Part::whole(problem, best), budget.beside(SETUP_SHARE));
            self.root = Relaxation::new(problem, best, &whole, self.options.seed, self.threads, &setup);
            self.is_too_large = self.root.is_none() && !setup.is_over();
        }
        let insist = self.options.method == Method::Columns || budget.rounds_left().is_some();
        let may_give_up = !insist && (self.pricing == Pricing::Paths || self.may_beat_router());
        let needed = if self.router.is_some() { ROUNDS_NEEDED.0 } else { ROUNDS_NEEDED.1 };
        let (Some(root), found) = (&mut self.root, &mut self.found) else { return false };
        let set_up = budget.spent();
        let (mut rounds, mut hopeless) = (0.0, false);
        root.learn(&found.best);
        root.converge(RELAXATION_GAP, self.threads, budget, &mut |root| {
            found.prove(root.bound());
            rounds += 1.0;
            let too_slow = (budget.spent() - set_up) / TRIAL_ROUNDS * needed > 1.0 - set_up;
            hopeless = may_give_up && rounds <= TRIAL_ROUNDS && root.estimated_gap() > NEAR_SOLVED && too_slow;
            !hopeless && !found.good_enough()
        });
        match self.pricing {
            // The dive has rounds enough to go on converging.
            Pricing::Paths => root.estimated_gap() < READY_TO_DIVE || (rounds >= TRIAL_ROUNDS && !hopeless),
            Pricing::Tree if self.router.is_some() => root.estimated_gap() < GAP_TO_BEAT_ROUTER,
            Pricing::Tree => root.estimated_gap() < READY_TO_DIVE || rounds >= TREE_ROUNDS_TO_DIVE,
            Pricing::Loads => root.estimated_gap() < NEAR_SOLVED,
        }
    }

    /// A dive on each thread, which differ by chance, and the best counts; or one on all, where time is short.
    fn dive(&mut self, budget: &Budget) {
        let Some(root) = &mut self.root else { return };
        root.learn(&self.found.best);
        let together = root.must_hurry(budget);
        let seeds: Vec<u64> = (0..if together { 1 } else { self.threads.count() as u64 })
            .map(|thread| (self.options.seed << 32) + self.dives + thread)
            .collect();
        self.dives += seeds.len() as u64;
        let cutoff = self.found.best.cost();
        let dived = self.threads.map(&seeds, |_, &seed| {
            let alone = Threads::new(1);
            root.fork(seed).dive(cutoff, if together { self.threads } else { &alone }, &budget.beside(1.0))
        });
        for roster in dived.iter().flatten() {
            self.found.offer(roster);
        }
    }

    /// Until parts stop gaining. False where no pricer suits them.
    fn resolve_parts(&mut self, budget: &Budget, payer: &Budget) -> bool {
        let (mut fruitless, rounds) = (0, budget.rounds_left());
        while fruitless < FRUITLESS_TRIES && !budget.is_over() && !self.found.good_enough() {
            let mut roster = self.found.best.clone();
            let root = self.root.as_ref().filter(|root| root.estimated_gap() < NEAR_SOLVED);
            let Some(gained) = self.resolver.improve(&mut roster, root, self.threads, budget) else { return false };
            fruitless = if gained { 0 } else { fruitless + 1 };
            self.found.offer(&roster);
        }
        payer.charge(rounds.zip(budget.rounds_left()).map_or(0, |(before, after)| before - after));
        true
    }
}
