//! What a move would cost once the rest of the day has been planned around it.
//!
//! A ride's price is what it costs the rest of the day to serve it, so a shift is worth its rides' prices less its cost,
//! and each driver can be asked alone. A ride's burden on a driver is what their best shift loses by having to hold it.
//! A move changes the day by the new burden less the old. That ranks well only with a fresh solve's prices, so the
//! best few are then made and repaired.

mod prices;
mod repair;
mod response;
#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashMap;

use super::Lift;
use crate::problem::{Placement, Problem, RideIx};
use crate::schedule::{Roster, placement_lines};
use crate::search::{Deadline, Threads};
use response::Responder;

/// Only so many moves, the cheapest as the plan stands, are looked into.
const MOVES: usize = 24;
const MOVES_REPAIRED: usize = 4;

/// The estimated change in the day's cost, for each move that was looked into.
#[derive(Debug, Default)]
pub struct Outlook {
    by_prices: FxHashMap<(RideIx, Placement), f64>,
    repaired: FxHashMap<(RideIx, Placement), f64>,
}

impl Outlook {
    /// `prices` has one for each ride, and `moves` are in order of their immediate change.
    pub fn new(
        problem: &Problem,
        roster: &Roster,
        prices: &[f64],
        moves: impl IntoIterator<Item = (RideIx, Placement)>,
        stop: &AtomicBool,
    ) -> Self {
        let mut present = FxHashMap::default();
        let mut change = |(ride, to): (RideIx, Placement)| {
            let lift = Lift::new(problem, roster, ride);
            let (mut moved, without) = (roster.clone(), lift.freed_for(to).ok()?);
            lift.preview(to).ok()?.apply(problem, &mut moved);
            let burden = |with: &Roster| match with.placement(ride) {
                Placement::Driver(driver) => {
                    Responder::new(problem, without, prices, driver, ride).burden(with.shared_shift(driver))
                }
                outside => placement_lines(problem, ride, outside).total(),
            };
            Some(((ride, to), burden(&moved) - *present.entry(ride).or_insert_with(|| burden(roster))))
        };
        let moves = moves.into_iter().take(MOVES).take_while(|_| !stop.load(Ordering::Relaxed));
        Self { by_prices: moves.filter_map(&mut change).collect(), repaired: FxHashMap::default() }
    }

    /// Each against the same repair with the ride left where it is, so that what any repair would gain does not count.
    pub fn repair(
        &mut self,
        problem: &Problem,
        roster: &Roster,
        moves: &[(RideIx, Placement)],
        threads: &Threads,
        stop: &AtomicBool,
    ) {
        let moves = &moves[..moves.len().min(MOVES_REPAIRED)];
        let mut all: Vec<_> = moves.iter().map(|&(ride, _)| (ride, roster.placement(ride))).collect();
        all.dedup();
        all.extend(moves);
        let costs = threads
            .map(&all, |_, &it| Some((it, repair::cost_after(problem, roster, it, Deadline { at: None, stop })?)));
        let costs: FxHashMap<_, _> = costs.into_iter().flatten().collect();
        let change = |&(ride, to): &(RideIx, Placement)| {
            Some(((ride, to), costs.get(&(ride, to))? - costs.get(&(ride, roster.placement(ride)))?))
        };
        self.repaired = moves.iter().filter_map(change).collect();
    }

    pub fn change(&self, ride: RideIx, to: Placement) -> Option<f64> {
        self.repaired.get(&(ride, to)).or(self.by_prices.get(&(ride, to))).copied()
    }

    /// The best of the repaired first. Prices alone set no order, and equals keep theirs.
    pub fn rank<T>(&self, items: &mut [T], as_move: impl Fn(&T) -> (RideIx, Placement)) {
        let cents =
            |item: &T| self.repaired.get(&as_move(item)).map_or(i64::MAX, |change| (change * 100.0).round() as i64);
        items.sort_by_key(cents);
    }
}
