//! All the routes, changed in place. A change that is not kept is undone by putting back the routes it touched.

use super::insertion::Place;
use super::route::{Route, Visit};
use crate::schedule::plain::Tables;

pub const NO_VAN: u32 = u32::MAX;
/// What a changed route adds to the effort, which stands in for time where a run must repeat.
const ROUTE_EFFORT: u64 = 10;
const VISIT_EFFORT: u64 = 3;

/// A plan at rest: the nodes of each van.
#[derive(Clone, Debug)]
pub struct Layout {
    pub routes: Vec<Vec<u32>>,
    pub cost: f64,
}

impl Layout {
    pub fn working(&self) -> usize {
        self.routes.iter().filter(|route| !route.is_empty()).count()
    }
}

pub struct Plan<'a> {
    tables: &'a Tables,
    pub routes: Vec<Route>,
    pub van_of: Vec<u32>,
    /// Of the routes, and the penalties of the jobs in none.
    pub cost: f64,
    /// Vans with jobs or on duty, and the others by kind.
    pub working: Vec<u32>,
    pub idle: Vec<Vec<u32>>,
    /// Where a van stands in `working`.
    rank: Vec<Option<u32>>,
    /// The vans changed since the last `keep` or `undo`, and their routes before that.
    pub touched: Vec<u32>,
    saved: Vec<Route>,
    saved_cost: f64,
    /// Counts the visits timed.
    pub effort: u64,
}

impl<'a> Plan<'a> {
    /// A route that breaks a limit is left out.
    pub fn new(tables: &'a Tables, routes: &[Vec<u32>]) -> Self {
        let vans = 0..tables.vans.len() as u32;
        let mut plan = Self {
            tables,
            routes: vans.clone().map(|van| Route::empty(tables, van)).collect(),
            van_of: vec![NO_VAN; tables.jobs.len()],
            cost: 0.0,
            working: Vec::new(),
            idle: vec![Vec::new(); tables.kinds.len()],
            rank: vec![None; tables.vans.len()],
            touched: Vec::new(),
            saved: Vec::new(),
            saved_cost: 0.0,
            effort: 0,
        };
        for van in vans.rev() {
            let route = &mut plan.routes[van as usize];
            route.visits.splice(1..1, routes.get(van as usize).into_iter().flatten().map(|&id| Visit::of(tables, id)));
            if !route.refresh(tables, van) {
                *route = Route::empty(tables, van);
            }
            plan.idle[tables.vans[van as usize] as usize].push(van);
            plan.claim(van, van);
            plan.file(van);
        }
        plan.recount();
        plan
    }

    /// These vans, which have no jobs, are neither idle nor working from here on.
    pub fn leave_out(&mut self, vans: &[bool]) {
        self.idle.iter_mut().chain([&mut self.working]).for_each(|list| list.retain(|&van| !vans[van as usize]));
        self.rank.fill(None);
        self.working.iter().zip(0..).for_each(|(&van, rank)| self.rank[van as usize] = Some(rank));
    }

    /// Sums the cost again, since a running total drifts.
    pub fn recount(&mut self) {
        let penalties = self.unserved().map(|job| self.tables.jobs[job as usize].penalty);
        self.cost = self.routes.iter().map(|route| route.cost).chain(penalties).sum();
        self.saved_cost = self.cost;
    }

    pub fn unserved(&self) -> impl Iterator<Item = u32> {
        self.van_of.iter().zip(0..).filter(|(van, _)| **van == NO_VAN).map(|(_, job)| job)
    }

    pub fn layout(&self) -> Layout {
        Layout { routes: self.routes.iter().map(|route| route.nodes().collect()).collect(), cost: self.cost }
    }

    #[inline]
    pub fn van_at(&self, node: u32) -> u32 {
        self.van_of[self.tables.nodes[node as usize].job as usize]
    }

    #[inline]
    pub fn is_working(&self, van: u32) -> bool {
        self.rank[van as usize].is_some()
    }

    fn claim(&mut self, van: u32, owner: u32) {
        self.routes[van as usize].stops().iter().for_each(|visit| self.van_of[visit.node.job as usize] = owner);
    }

    /// Moves a van between the working and the idle, if its route says so.
    fn file(&mut self, van: u32) {
        let works = !self.routes[van as usize].is_empty() || self.tables.kind_of(van).on_duty;
        let idle = &mut self.idle[self.tables.vans[van as usize] as usize];
        match self.rank[van as usize] {
            None if works => {
                idle.iter().rposition(|&other| other == van).map(|position| idle.swap_remove(position));
                self.rank[van as usize] = Some(self.working.len() as u32);
                self.working.push(van);
            }
            Some(rank) if !works => {
                self.working.swap_remove(rank as usize);
                self.working.get(rank as usize).inspect(|&&moved| self.rank[moved as usize] = Some(rank));
                self.rank[van as usize] = None;
                idle.push(van);
            }
            _ => {}
        }
    }

    /// Changes a route's visits. After false the plan is fit only for `undo`.
    #[inline]
    fn edit(&mut self, van: u32, change: impl FnOnce(&mut Vec<Visit>)) -> bool {
        let route = &mut self.routes[van as usize];
        if !self.touched.contains(&van) {
            if self.saved.len() == self.touched.len() {
                self.saved.push(Route::default());
            }
            self.saved[self.touched.len()].copy(route);
            self.touched.push(van);
        }
        let before = route.cost;
        change(&mut route.visits);
        let sound = route.refresh(self.tables, van);
        self.cost += route.cost - before;
        self.effort += ROUTE_EFFORT + VISIT_EFFORT * route.visits.len() as u64;
        self.file(van);
        sound
    }

    /// `place` is one that an `InsertionSearch` found.
    pub fn insert(&mut self, job: u32, place: Place) {
        let (tables, data) = (self.tables, &self.tables.jobs[job as usize]);
        let sound = self.edit(place.van, |visits| {
            if data.last != data.first {
                visits.insert(place.last + 1, Visit::of(tables, data.last));
            }
            visits.insert(place.first + 1, Visit::of(tables, data.first));
        });
        debug_assert!(sound, "an insertion that passed its test keeps the limits");
        self.van_of[job as usize] = place.van;
        self.cost -= data.penalty;
    }

    /// Takes some of a van's jobs away. After false the plan is fit only for `undo`.
    pub fn remove(&mut self, van: u32, jobs: &[u32]) -> bool {
        for &job in jobs {
            self.van_of[job as usize] = NO_VAN;
            self.cost += self.tables.jobs[job as usize].penalty;
        }
        self.edit(van, |visits| visits.retain(|visit| !jobs.contains(&visit.node.job)))
    }

    /// Two vans exchange all that follows these visits. After false the plan is fit only for `undo`.
    pub fn swap_tails(&mut self, cuts: [(u32, usize); 2], spare: &mut Vec<Visit>) -> bool {
        let [(a, cut_a), (b, cut_b)] = cuts;
        spare.clear();
        spare.extend_from_slice(&self.routes[a as usize].stops()[cut_a..]);
        let split = spare.len();
        spare.extend_from_slice(&self.routes[b as usize].stops()[cut_b..]);
        let mut sound = true;
        for (van, cut, tail) in [(a, cut_a, &spare[split..]), (b, cut_b, &spare[..split])] {
            sound &= self.edit(van, |visits| {
                let end = visits[visits.len() - 1];
                visits.truncate(cut + 1);
                visits.extend_from_slice(tail);
                visits.push(end);
            });
            self.claim(van, van);
        }
        sound
    }

    pub fn keep(&mut self) {
        self.touched.clear();
        self.saved_cost = self.cost;
    }

    pub fn undo(&mut self) {
        for position in 0..self.touched.len() {
            self.claim(self.touched[position], NO_VAN);
        }
        while let Some(van) = self.touched.pop() {
            std::mem::swap(&mut self.routes[van as usize], &mut self.saved[self.touched.len()]);
            self.claim(van, van);
            self.file(van);
        }
        self.cost = self.saved_cost;
    }
}
