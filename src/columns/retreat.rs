//! A dive for days on which pricing is dear and one wrong shift can strand a ride: it works on the columns at hand,
//! prices only when the cost jumps, and takes a fixing back if that does not help.

use std::sync::Arc;
use std::time::Instant;

use super::Relaxation;
use super::column::Column;
use super::dive::NEARLY_WHOLE;
use super::pace::Pace;
use super::pricer::Effort;
use crate::schedule::Roster;
use crate::search::{Budget, Threads};

/// As shares of what a ride costs: how far above its bar a shift is still listed, and the rise that counts as a jump.
const NEAR_MISS: f64 = 0.2;
const JUMP: f64 = 0.1;
/// Of the master, where its columns have changed. It starts from its last solution.
const PASSES: usize = 30;
/// After a fixing the master is solved so many times with so many passes, and favours whole shifts by this share of
/// what a ride costs.
const SETTLING: (usize, usize, f64) = (4, 4, 0.05);
/// One step fixes at least one fractional shift for so many open rides.
const RIDES_PER_FIXING: f64 = 500.0;
/// Fixings are taken back once there is time to price again for every so many open rides.
const RIDES_PER_RETREAT: f64 = 4.0;
/// Near misses are listed again once no more than this share of their rides is open.
const STALE: f64 = 0.92;
/// After each setback a step fixes so many times fewer shifts and allows a larger jump, so that the dive gets on.
const CAUTION: f64 = 3.0;
const LENIENCE: f64 = 1.5;
/// The jump allowed is doubled by so bold a step, and by so many open rides: either moves the value more.
const JUMP_FIXINGS_SQUARED: f64 = 4.0;
const JUMP_RIDES: f64 = 200.0;

/// The descent is inexact, so it misses about this much of a ride even where none is stranded.
const MISSED_ANYWAY: f64 = 0.1;
/// Near misses do not price out, so the pool must be larger than usual to keep them.
const POOL_TIMES: usize = 3;

impl Relaxation<'_> {
    /// None where the relaxation shows that the plan would cost `cutoff` or more.
    pub(super) fn dive_with_retreats(mut self, cutoff: f64, threads: &Threads, budget: &Budget) -> Option<Roster> {
        self.solve_master(PASSES);
        self.list_near_misses(threads, budget);
        let (mut setbacks, mut pace) = (0, Pace::new(budget));
        while !self.is_whole() && budget.tick() {
            if self.solver.value >= cutoff {
                return None;
            }
            let open = self.master.rides.len() as f64;
            let careful = open <= RIDES_PER_RETREAT * budget.affords(self.round_work / threads.count() as u32);
            let planned = pace.next(self.shifts.iter().map(|(weight, _)| weight).sum(), budget);
            let count = (planned.max(open / RIDES_PER_FIXING) / CAUTION.powi(setbacks)).ceil();
            let jump = JUMP * (1.0 + planned.powi(2) / JUMP_FIXINGS_SQUARED) * (1.0 + open / JUMP_RIDES);
            let allowed = self.standing() + self.ride_cost * jump * LENIENCE.powi(setbacks);
            let mut next = self.clone();
            let fractional = next.fix_hardest(count as usize);
            next.master.tidy();
            next.solver.favour = SETTLING.2 * self.ride_cost;
            (0..SETTLING.0).for_each(|_| next.solve_master(SETTLING.1));
            let stale = (next.master.rides.len() as f64) < STALE * next.listed_for as f64;
            if stale || (careful && next.standing() > allowed) {
                next.narrow_pricer(threads, budget);
                next.list_near_misses(threads, budget);
            }
            if !careful || next.standing() <= allowed || fractional.is_empty() {
                (self, setbacks) = (next, 0);
                continue;
            }
            setbacks += 1;
            next.master.columns.into_iter().for_each(|column| _ = self.master.keep(column));
            if let [only] = &fractional[..] {
                self.master.ban(only);
                self.master.tidy();
                self.solve_master(PASSES);
            }
        }
        Some(self.finish())
    }

    /// Fixes heavy shifts of many rides first, while there is still room to plan around them, until `count` of them
    /// were fractional. Returns those.
    fn fix_hardest(&mut self, count: usize) -> Vec<Arc<Column>> {
        let hardness = |(weight, column): &(f64, Arc<Column>)| weight.min(1.0) * (column.rides.len() as f64).powi(2);
        let mut shifts = std::mem::take(&mut self.shifts);
        shifts.sort_by(|a, b| hardness(b).total_cmp(&hardness(a)));
        let mut fractional = Vec::new();
        for (weight, column) in shifts {
            if fractional.len() >= count {
                break;
            }
            if self.master.fix(&column) && weight < NEARLY_WHOLE {
                fractional.push(column);
            } else if self.master.allows(&column) {
                self.master.ban(&column);
            }
        }
        fractional
    }

    /// The relaxation's value, and more while its solution still misses rides: their prices are then on the rise.
    fn standing(&self) -> f64 {
        self.solver.value + self.ride_cost * (self.solver.missed_rides - MISSED_ANYWAY).max(0.0)
    }

    /// Whole plans need shifts that no relaxation asks for.
    fn list_near_misses(&mut self, threads: &Threads, budget: &Budget) {
        self.effort = Effort { threshold: -NEAR_MISS * self.ride_cost, ..self.effort };
        self.listed_for = self.master.rides.len();
        let began = Instant::now();
        self.price(self.solver.duals.clone(), 1.0, threads, budget);
        self.round_work = began.elapsed() * threads.count() as u32;
        self.solve_master(PASSES);
        self.thin_pool(POOL_TIMES);
    }
}
