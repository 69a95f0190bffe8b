//! One thread's walk through plans, and the best that it has met.

use fastrand::Rng;

use super::division::Others;
use super::insertion::InsertionSearch;
use super::nearby::Nearby;
use super::plan::{Layout, NO_VAN, Plan};
use super::route::Visit;
use crate::schedule::plain::Tables;

/// With more working vans than this, a job tries only those of its neighbours and those that start near it.
const SCAN_ALL: usize = 80;
const NEAR_NODES: usize = 20;
const NEAR_KINDS: usize = 8;
/// In nodes.
const AREA: usize = 10;
const STEPS_IN_AN_AREA: u32 = 20;
/// What placing a job adds to the effort, besides the positions looked at.
const JOB_EFFORT: u64 = 20;

pub struct Walker<'a> {
    pub tables: &'a Tables,
    pub nearby: &'a Nearby,
    pub plan: Plan<'a>,
    pub rng: Rng,
    pub best: Layout,
    /// The vans whose routes may differ from the best's.
    strayed: Vec<u32>,
    has_strayed: Vec<bool>,
    /// Jobs that wait for a place within one step.
    pub loose: Vec<u32>,
    /// Those of them that were absent before it.
    pub retried: Vec<u32>,
    /// Jobs in no route that the walk tries to place.
    pub absent: Vec<u32>,
    /// For each job, in how many steps of emptying it found no place.
    pub absences: Vec<u64>,
    /// Of a divided plan.
    pub others: Others,
    pub own_nodes: Vec<u32>,
    /// The middle of the area that the walk is in.
    focus: u32,
    /// Room to work in.
    pub spare: Vec<Visit>,
    /// For each van, the last insertion search that scanned it.
    scanned: Vec<u64>,
    searches: u64,
}

impl<'a> Walker<'a> {
    pub fn new(tables: &'a Tables, nearby: &'a Nearby, routes: &[Vec<u32>], seed: u64) -> Self {
        let plan = Plan::new(tables, routes);
        Self {
            tables,
            nearby,
            rng: Rng::with_seed(seed),
            best: plan.layout(),
            strayed: Vec::new(),
            has_strayed: vec![false; tables.vans.len()],
            loose: Vec::new(),
            retried: Vec::new(),
            absent: plan.unserved().collect(),
            absences: vec![1; tables.jobs.len()],
            others: Others::default(),
            own_nodes: (0..tables.nodes.len() as u32).collect(),
            focus: 0,
            spare: Vec::new(),
            scanned: vec![0; tables.vans.len()],
            searches: 0,
            plan,
        }
    }

    /// Goes on from these routes as if they were the best met.
    pub fn jump_to(&mut self, routes: &[Vec<u32>]) {
        let absences = std::mem::take(&mut self.absences);
        *self = Self { absences, ..Self::new(self.tables, self.nearby, routes, self.rng.u64(..)) };
    }

    /// Keeps the step just made.
    pub fn keep(&mut self) {
        for &van in &self.plan.touched {
            if !std::mem::replace(&mut self.has_strayed[van as usize], true) {
                self.strayed.push(van);
            }
        }
        self.plan.keep();
        self.absent.retain(|job| !self.loose.contains(job));
        self.absent.extend(self.loose.drain(..).filter(|&job| self.plan.van_of[job as usize] == NO_VAN));
        if self.plan.cost < self.best.cost - 1e-5 {
            self.best.cost = self.plan.cost;
            for van in self.strayed.drain(..).map(|van| van as usize) {
                self.has_strayed[van] = false;
                self.best.routes[van].clear();
                self.best.routes[van].extend(self.plan.routes[van].nodes());
            }
        }
    }

    pub fn undo(&mut self) {
        self.plan.undo();
        self.loose.clear();
    }

    /// A node to work around. Staying in one area for a while keeps its rows of the tables in the processor's cache.
    pub fn next_seed(&mut self) -> u32 {
        if self.rng.u32(..STEPS_IN_AN_AREA) == 0 {
            self.focus = self.rng.choice(&self.own_nodes).copied().unwrap_or_default();
        }
        let near = &self.nearby.nodes[self.focus as usize];
        near[self.rng.usize(..near.len().min(AREA))]
    }

    /// By how much a step may raise the cost.
    pub fn tolerance(&mut self, temperature: f64) -> f64 {
        -temperature * (1.0 - self.rng.f64()).ln()
    }

    /// Puts a job in its cheapest place below `limit`, if there is one. An idle van may be called out if there is a
    /// `fixed_share`: the part of its fixed cost that the job must bear.
    pub fn place(&mut self, job: u32, limit: f64, fixed_share: Option<f32>) -> bool {
        let (tables, plan, rng) = (self.tables, &self.plan, &mut self.rng);
        let (mut search, kinds) = (InsertionSearch::new(tables, job, limit as f32), &self.nearby.kinds[job as usize]);
        self.searches += 1;
        let mut scan = |van: u32| {
            if van != NO_VAN && std::mem::replace(&mut self.scanned[van as usize], self.searches) != self.searches {
                search.scan(van, &plan.routes[van as usize], 0.0, Some(rng));
            }
        };
        plan.touched.iter().filter(|&&van| plan.is_working(van)).for_each(|&van| scan(van));
        if plan.working.len() <= SCAN_ALL {
            plan.working.iter().for_each(|&van| scan(van));
        } else {
            let data = &tables.jobs[job as usize];
            let near =
                (data.first..=data.last).flat_map(|node| self.nearby.nodes[node as usize].iter().take(NEAR_NODES));
            near.for_each(|&node| scan(plan.van_at(node)));
            let local = kinds.iter().take(NEAR_KINDS).map(|&kind| self.nearby.models[kind as usize]);
            local.filter(|&van| plan.is_working(van)).for_each(scan);
        }
        if let Some(share) = fixed_share {
            for &van in kinds.iter().filter_map(|&kind| plan.idle[kind as usize].last()).take(2) {
                search.scan(van, &plan.routes[van as usize], share * tables.kind_of(van).fixed as f32, Some(rng));
            }
        }
        self.settle(job, &search)
    }

    /// As `place`, for a job known to fit none of the routes that this step has left alone.
    pub fn place_in_touched(&mut self, job: u32, limit: f64) -> bool {
        let mut search = InsertionSearch::new(self.tables, job, limit as f32);
        for &van in self.plan.touched.iter().filter(|&&van| self.plan.is_working(van)) {
            search.scan(van, &self.plan.routes[van as usize], 0.0, None);
        }
        self.settle(job, &search)
    }

    fn settle(&mut self, job: u32, search: &InsertionSearch) -> bool {
        self.plan.effort += JOB_EFFORT + search.effort;
        search.place.inspect(|&place| self.plan.insert(job, place)).is_some()
    }

    /// Gives every absent job a place, if it has one that pays.
    pub fn build(&mut self) {
        self.loose.clone_from(&self.absent);
        self.order_loose();
        for job in std::mem::take(&mut self.loose) {
            self.place(job, self.tables.jobs[job as usize].penalty, Some(1.0));
            self.loose.push(job);
            self.keep();
        }
    }
}
