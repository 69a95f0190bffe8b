//! Saves vans: empties a route, and anneals with its jobs left out at a price. A job's price rises for as long as it is
//! out, until it pays to leave an easier job out in its place. The routes stay short meanwhile, which is what makes room.

use super::walker::Walker;

/// A job's first price, and what it gains in as many steps as the day has jobs, in typical hops. A faster rise finds
/// places by force, and the longer routes then have no room for the last jobs.
const FIRST_PRICE: f64 = 3.0;
const PRICE_RISE: f64 = 0.07;
const HEAT: f64 = 0.3;
/// With no more jobs absent, a step may place them all.
const NEARLY_DONE: usize = 4;
/// The shares of steps that ruin around an absent job, and that insert the dearest first.
const AIMED: f64 = 0.25;
const DEAREST_FIRST: f64 = 0.3;
/// The mean size of a ruin lies between these, mostly near the first. In visits.
const RUINS: [f64; 2] = [2.0, 12.0];
/// Where fixed costs are a smaller share of the routes' cost, the detours are likely to cost more than a van.
const WORTH_EMPTYING: f64 = 0.25;

impl Walker<'_> {
    /// Vans that could stay at home and would save by it.
    fn dispensable(&self) -> impl Iterator<Item = u32> {
        self.plan.working.iter().copied().filter(|&van| {
            let kind = self.tables.kind_of(van);
            !kind.on_duty && kind.fixed > 0.0
        })
    }

    /// Whether a van costs more than the detours that would take its place are likely to.
    pub fn emptying_pays(&self) -> bool {
        let fixed: f64 = self.dispensable().map(|van| self.tables.kind_of(van).fixed).sum();
        let all: f64 = self.dispensable().map(|van| self.plan.routes[van as usize].cost).sum();
        self.plan.working.len() > 1 && fixed > WORTH_EMPTYING * all
    }

    /// Takes away the route whose jobs have been easiest to place. From here on, only its jobs count as absent.
    pub fn empty_a_route(&mut self) -> bool {
        let hardship = |&van: &u32| {
            let stops = self.plan.routes[van as usize].stops().iter();
            stops.map(|visit| self.absences[visit.node.job as usize] as f64).sum::<f64>()
                / self.tables.kind_of(van).fixed
        };
        let Some(van) = self.dispensable().min_by(|a, b| hardship(a).total_cmp(&hardship(b))) else { return false };
        self.loose.extend(self.plan.routes[van as usize].jobs());
        self.absent.clear();
        self.plan.remove(van, &self.loose);
        for position in 0..self.loose.len() {
            self.place(self.loose[position], f64::INFINITY, None);
        }
        self.keep();
        true
    }

    fn price(&self, job: u32, hop: f64) -> f64 {
        hop * (FIRST_PRICE + PRICE_RISE * self.absences[job as usize] as f64 / self.tables.jobs.len() as f64)
    }

    /// One step towards placing the absent jobs with no more than `vans` vans. `hop` is what one typically costs.
    pub fn squeeze(&mut self, vans: usize, hop: f64) {
        let tables = self.tables;
        self.exchange_tails(HEAT * hop);
        let aimed = self.rng.choice(&self.absent).filter(|_| self.rng.f64() < AIMED);
        let seed = match aimed.map(|&job| &tables.jobs[job as usize]) {
            Some(job) => self.rng.u32(job.first..=job.last),
            None => self.next_seed(),
        };
        // The plan's cost has each absent job at its penalty, and this walk at its price.
        let excess =
            self.absent.iter().map(|&job| tables.jobs[job as usize].penalty - self.price(job, hop)).sum::<f64>();
        let limit = self.plan.cost - excess + self.tolerance(HEAT * hop);
        let size = RUINS[0] + (RUINS[1] - RUINS[0]) * self.rng.f64().powi(3);
        if self.ruin(seed, size) && self.refill(vans, limit, hop) {
            self.keep()
        } else {
            self.undo()
        }
        self.absent.iter().for_each(|&job| self.absences[job as usize] += 1);
    }

    /// Gives up as soon as the plan cannot end below `limit`.
    fn refill(&mut self, vans: usize, limit: f64, hop: f64) -> bool {
        self.loose.extend_from_slice(&self.absent);
        self.order_loose();
        if self.rng.f64() < DEAREST_FIRST {
            self.loose.sort_unstable_by_key(|&job| std::cmp::Reverse(self.absences[job as usize]));
        }
        let jobs = &self.tables.jobs;
        let mut excess: f64 = self.loose.iter().map(|&job| jobs[job as usize].penalty).sum();
        // A step that places them all saves the van, whatever its detours.
        let mut may_finish = self.absent.len() <= NEARLY_DONE;
        for position in 0..self.loose.len() {
            let (job, room) =
                (self.loose[position], if may_finish { f64::INFINITY } else { limit - (self.plan.cost - excess) });
            let is_placed = if room < 0.0 {
                return false;
            } else if self.plan.working.len() < vans {
                self.place(job, f64::INFINITY, Some(0.0))
            } else if self.absent.contains(&job) {
                self.place_in_touched(job, room)
            } else {
                self.place(job, room, None)
            };
            excess -= if is_placed { jobs[job as usize].penalty } else { self.price(job, hop) };
            may_finish &= is_placed;
        }
        may_finish || self.plan.cost - excess <= limit
    }
}
