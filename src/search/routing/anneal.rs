//! The steps of annealing: ruin and recreate, and the exchange of tails.

use super::plan::NO_VAN;
use super::walker::Walker;

/// The mean size of a ruin lies between these, mostly near the first. In visits, without their jobs' other ends.
const SMALL_RUIN: f64 = 2.0;
const LARGE_RUIN: f64 = 8.0;
/// Long routes need larger ones.
const LARGEST_RUIN: f64 = 14.0;
/// Tried before each ruin.
const EXCHANGES: u32 = 3;
/// How many absent jobs near the ruin a step tries to place.
const ABSENT_TRIED: usize = 2;
/// One step in this many lets jobs take places that do not pay on their own, since together they may.
const VENTURE_ODDS: u32 = 32;
/// Such a step tries enough absent jobs to pay for another van.
const ABSENT_VENTURED: usize = 40;
/// The jobs of such a step that may take a place at a loss. The others must then pay for them.
const MOST_VENTURED: usize = 3;
/// One exchange in this many is of whole routes, which matters only among unlike vans.
const HANDOVER_ODDS: u8 = 4;
/// What an exchange counts as, in positions looked at.
const EXCHANGE_EFFORT: u64 = 30;

impl Walker<'_> {
    pub fn anneal(&mut self, temperature: f64) {
        (0..EXCHANGES).for_each(|_| self.exchange_tails(temperature));
        let limit = self.plan.cost + self.tolerance(temperature);
        let seed = self.next_seed();
        let large = self.mean_length().clamp(LARGE_RUIN, LARGEST_RUIN);
        let size = SMALL_RUIN + (large - SMALL_RUIN) * self.rng.f64().powi(3);
        if self.ruin(seed, size) && self.recreate(seed, limit) { self.keep() } else { self.undo() }
    }

    /// Gives up as soon as the plan cannot end below `limit`.
    fn recreate(&mut self, seed: u32, limit: f64) -> bool {
        let venture = self.rng.u32(..VENTURE_ODDS) == 0;
        self.retry_absent_near(seed, if venture { ABSENT_VENTURED } else { ABSENT_TRIED });
        if let Some(&job) = self.rng.choice(&self.absent).filter(|job| !self.loose.contains(job)) {
            self.loose.push(job);
        }
        self.order_loose();
        let jobs = &self.tables.jobs;
        let mut waiting: f64 = self.loose.iter().map(|&job| jobs[job as usize].penalty).sum();
        let ventured = if venture { self.rng.usize(1..=MOST_VENTURED) } else { 0 };
        for position in 0..self.loose.len() {
            let job = self.loose[position];
            let (penalty, room) = (jobs[job as usize].penalty, limit - (self.plan.cost - waiting));
            if room < 0.0 {
                return false;
            }
            if position < ventured {
                self.place(job, room, Some(0.0));
            } else if self.retried.contains(&job) {
                self.place_in_touched(job, penalty.min(room));
            } else {
                self.place(job, penalty.min(room), Some(1.0));
            }
            waiting -= penalty;
        }
        self.plan.cost <= limit
    }

    fn retry_absent_near(&mut self, seed: u32, most: usize) {
        self.retried.clear();
        for &node in &self.nearby.nodes[seed as usize] {
            if self.retried.len() >= most.min(self.absent.len()) {
                return;
            }
            let job = self.tables.nodes[node as usize].job;
            if self.plan.van_of[job as usize] == NO_VAN
                && !self.others.have_job(job)
                && !self.loose.contains(&job)
                && (most > ABSENT_TRIED || self.rng.bool())
            {
                self.retried.push(job);
                self.loose.push(job);
            }
        }
    }

    /// Two vans exchange what follows moments at which both are empty, or all their work.
    pub fn exchange_tails(&mut self, temperature: f64) {
        let node = self.next_seed();
        let van = self.plan.van_at(node);
        self.plan.effort += EXCHANGE_EFFORT;
        if van == NO_VAN {
            return;
        }
        let whole = self.tables.kinds.len() > 1 && self.rng.u8(..HANDOVER_ODDS) == 0;
        if let Some(cuts) = if whole { self.handover(van, node) } else { self.cuts(van, node) } {
            let limit = self.plan.cost + self.tolerance(temperature);
            if self.plan.swap_tails(cuts, &mut self.spare) && self.plan.cost <= limit {
                self.keep()
            } else {
                self.undo()
            }
        }
    }

    /// Mostly one of the first.
    fn early_in(&mut self, list: &[u32]) -> Option<u32> {
        list.get((self.rng.f32().powi(3) * list.len() as f32) as usize).copied()
    }

    /// Another van takes the route, or an idle one its tail.
    fn handover(&mut self, van: u32, node: u32) -> Option<[(u32, usize); 2]> {
        let route = &self.plan.routes[van as usize];
        let before = if self.rng.bool() { 1 } else { route.position(node) };
        let cut = route.visits[..before].iter().rposition(|visit| visit.load == 0)?;
        let kind = self.early_in(&self.nearby.kinds[route.visits[cut + 1].node.job as usize])? as usize;
        let other = self.plan.idle[kind].last().copied().unwrap_or(self.nearby.models[kind]);
        (other != van && !self.others.have_van(other)).then_some([(van, cut), (other, 0)])
    }

    fn cuts(&mut self, van: u32, node: u32) -> Option<[(u32, usize); 2]> {
        let near = self.early_in(&self.nearby.nodes[node as usize])?;
        let other = Some(self.plan.van_at(near)).filter(|&other| other != NO_VAN && other != van)?;
        let (a, b) = (&self.plan.routes[van as usize], &self.plan.routes[other as usize]);
        let cut_a = (a.position(node)..a.visits.len() - 1).find(|&at| a.visits[at].load == 0)?;
        let cut_b = b.visits[..b.position(near)].iter().rposition(|visit| visit.load == 0)?;
        let in_time = [(&a.visits[cut_a], &b.visits[cut_b + 1]), (&b.visits[cut_b], &a.visits[cut_a + 1])]
            .iter()
            .all(|(from, to)| from.free + self.tables.hops.between(from.id, to.id).time <= to.node.latest);
        in_time.then_some([(van, cut_a), (other, cut_b)])
    }

    /// What a hop between two stops typically costs, which temperatures are measured in.
    pub fn typical_cost(&self) -> f64 {
        let routes = || self.plan.working.iter().map(|&van| &self.plan.routes[van as usize]);
        let mut costs: Vec<f32> = routes().flat_map(|route| &route.visits).map(|visit| visit.onward_cost).collect();
        costs.retain(|&cost| cost > 0.0);
        costs.sort_unstable_by(f32::total_cmp);
        costs.get(costs.len() / 2).map_or(1.0, |&cost| f64::from(cost))
    }
}
