//! Saves vans: empties a route, and then ejects, ruins and recreates until its jobs have places in the others. A ruin is
//! kept if it leaves out fewer jobs, or jobs that have been left out less often.

use super::insertion::InsertionSearch;
use super::walker::Walker;

/// The shares of steps that begin with an ejection, that ruin around an absent job, and that insert the most often
/// absent first.
const EJECTING: f64 = 0.3;
const AIMED: f64 = 0.5;
const HARDEST_FIRST: f64 = 0.3;
/// In visits. Many small ruins save vans sooner than a few large ones.
const REMOVED: f64 = 2.5;
/// Where fixed costs are a smaller share of the routes' cost, the detours are likely to cost more than a van.
const WORTH_EMPTYING: f64 = 0.25;
/// What trying an ejection counts as for each visit of the route, in positions looked at.
const EFFORT_PER_VISIT: u64 = 4;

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

    /// One step towards placing the absent jobs with no more than `vans` vans.
    pub fn squeeze(&mut self, vans: usize, temperature: f64) {
        let tables = self.tables;
        self.exchange_tails(temperature);
        if self.rng.f64() < EJECTING {
            self.eject();
        }
        let aimed = self.rng.choice(&self.absent).filter(|_| self.rng.f64() < AIMED);
        let seed = match aimed.map(|&job| &tables.jobs[job as usize]) {
            Some(job) => self.rng.u32(job.first..=job.last),
            None => self.next_seed(),
        };
        let limit = self.plan.cost + self.tolerance(temperature);
        if self.ruin(seed, REMOVED) && self.refill(vans, limit) {
            self.keep()
        } else {
            self.undo()
        }
        self.absent.iter().for_each(|&job| self.absences[job as usize] += 1);
    }

    /// Puts an absent job in the place of another: of those that would make room, the one that has been absent least.
    fn eject(&mut self) {
        let Some(&job) = self.rng.choice(&self.absent) else { return };
        let (tables, mut lightest, mut found) = (self.tables, u64::MAX, None);
        let turn = self.rng.usize(..self.plan.working.len().max(1));
        for &van in self.plan.working[turn..].iter().chain(&self.plan.working[..turn]) {
            let route = &self.plan.routes[van as usize];
            for other in route.jobs() {
                if self.absences[other as usize] >= lightest {
                    continue;
                }
                self.trial.copy(route);
                self.trial.visits.retain(|visit| visit.node.job != other);
                let mut search = InsertionSearch::new(tables, job, f32::INFINITY);
                if self.trial.refresh(tables, van) {
                    search.scan(van, &self.trial, 0.0, None);
                }
                self.plan.effort += search.effort + EFFORT_PER_VISIT * route.visits.len() as u64;
                if let Some(place) = search.place {
                    (lightest, found) = (self.absences[other as usize], Some((other, place)));
                }
            }
        }
        if let Some((other, place)) = found {
            self.plan.remove(place.van, &[other]);
            self.plan.insert(job, place);
            self.place(other, f64::INFINITY, None);
            self.loose.extend([job, other]);
            self.keep();
        }
    }

    fn refill(&mut self, vans: usize, limit: f64) -> bool {
        let before: u64 = self.absent.iter().map(|&job| self.absences[job as usize]).sum();
        self.loose.extend_from_slice(&self.absent);
        self.order_loose();
        if self.rng.f64() < HARDEST_FIRST {
            self.loose.sort_unstable_by_key(|&job| std::cmp::Reverse(self.absences[job as usize]));
        }
        let (mut left_out, mut weight) = (0, 0);
        for position in 0..self.loose.len() {
            let (job, van_to_spare) = (self.loose[position], self.plan.working.len() < vans);
            let placed = if van_to_spare || !self.absent.contains(&job) {
                self.place(job, f64::INFINITY, van_to_spare.then_some(0.0))
            } else {
                self.place_in_touched(job, f64::INFINITY)
            };
            if !placed {
                (left_out, weight) = (left_out + 1, weight + self.absences[job as usize]);
                if left_out >= self.absent.len() && weight > before {
                    return false;
                }
            }
        }
        left_out < self.absent.len() || weight < before || self.plan.cost <= limit
    }
}
