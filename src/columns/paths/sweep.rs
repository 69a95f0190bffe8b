//! Shortest paths through the graph in one car, for one block of start times, all lanes at once.

use std::ops::Range;

use smallvec::SmallVec;

use super::depot::{Depot, Leave};
use super::graph::{Graph, Link};
use super::groups::{Block, Car, Group};
use crate::columns::lanes::{Lanes, NONE, any_below, lower};
use crate::columns::master::Master;
use crate::problem::{NEVER, RideIx, Time};

/// In each table, entry 0 stands for all nodes before the block's first, and entry `i + 1` for its node `i`.
#[derive(Default)]
pub struct Labels {
    /// The cheapest path that ends with the node's ride, by the node's end.
    reached: Vec<Lanes>,
    /// The same, but none where a fixed follow-on must come next.
    free: Vec<Lanes>,
    /// The least of `free` so far.
    lowest: Vec<Lanes>,
}

impl Labels {
    pub fn reset(&mut self) {
        for table in [&mut self.reached, &mut self.free, &mut self.lowest] {
            table.clear();
            table.push(NONE);
        }
    }
}

pub struct Sweep<'a> {
    pub master: &'a Master<'a>,
    /// The sum of the pool's car duals before each moment.
    pub tolls: &'a [f64],
    /// For each ride; discounted where the request says so.
    pub prizes: &'a [f32],
    pub graph: &'a Graph,
    pub depot: &'a Depot,
    pub group: &'a Group,
    pub car: &'a Car,
    pub block: &'a Block,
    /// Only the near arcs of a dense graph are looked at.
    pub hurried: bool,
}

impl Sweep<'_> {
    #[inline(always)]
    fn toll(&self, time: Time) -> f64 {
        self.tolls[self.master.cars.moment(time).min(self.tolls.len() - 1)] - self.tolls[0]
    }

    /// Tolls and the cost of time out, from some fixed moment until `time`.
    #[inline(always)]
    fn meter(&self, time: Time) -> f64 {
        self.toll(time) + self.car.rates.per_out_s * f64::from(time - self.block.starts[0])
    }

    #[inline(always)]
    fn slot(&self, node: u32) -> usize {
        (node as usize + 1).saturating_sub(self.block.nodes.start)
    }

    #[inline(always)]
    fn arc_cost(&self, arc: &Link) -> f32 {
        self.car.rates.per_km as f32 * arc.km + self.car.rates.per_drive_s as f32 * arc.drive + arc.lateness
    }

    /// Each leave for a node, with its cost.
    #[inline(always)]
    fn leaves(&self, node: usize) -> impl Iterator<Item = (&Leave, f32)> {
        let usable = self.depot.leaves[self.depot.leaves_of[node].clone()]
            .iter()
            .take_while(|leave| leave.at >= self.block.starts[0]);
        usable.map(|leave| (leave, (self.car.rates.of(&leave.way) - self.meter(leave.at)) as f32))
    }

    /// The value of being at base for this leave: nothing, or less after an earlier tour.
    #[inline(always)]
    fn ready(&self, leave: &Leave, at_base: &[Lanes]) -> Lanes {
        let mut ready = self.block.starts.map(|start| if start <= leave.at { 0.0 } else { f32::INFINITY });
        if let Some(last) = at_base.last() {
            lower(&mut ready, at_base.get(leave.homes_before as usize).unwrap_or(last), 0.0);
        }
        ready
    }

    /// No arc into the node costs less.
    #[inline(always)]
    fn least_arc(&self, node: usize) -> f32 {
        (self.car.rates.per_drive_s as f32).min(0.0) * self.graph.nodes[node].longest_drive
    }

    #[inline(always)]
    fn own_cost(&self, node: usize) -> f32 {
        self.car.costs[node] - self.prizes[self.graph.nodes[node].ride.ix()]
    }

    /// The cheapest way to a node's start. Arcs are looked at from the nearest in time back, and only while some
    /// earlier label is low enough to matter: the paper's thin graph, but exact.
    #[inline(always)]
    fn reach(&self, position: usize, to_beat: Lanes, labels: &Labels, at_base: &[Lanes]) -> Lanes {
        let (node, mut best) = (&self.graph.nodes[position], to_beat);
        if let Some(previous) = self.master.previous[node.ride.ix()] {
            for arc in
                self.graph.arcs_into(node).iter().filter(|arc| self.graph.nodes[arc.from as usize].ride == previous)
            {
                lower(&mut best, &labels.reached[self.slot(arc.from)], self.arc_cost(arc));
            }
            return best;
        }
        if !at_base.is_empty() {
            // After a tour in any car, this is hard for the arcs to beat.
            best = self.set_off(position, best, at_base);
        }
        let least = self.least_arc(position);
        let [near, far] = self.graph.near_and_far(node);
        let mut nearest = Some(node.nearest);
        let done = self.scan(near, &mut nearest, least, labels, &mut best)
            || self.hurried
            || self.scan(far, &mut nearest, least, labels, &mut best);
        if node.unlisted > 0 && !done {
            lower(&mut best, &labels.lowest[self.slot(node.unlisted - 1)], least);
        }
        if at_base.is_empty() { self.set_off(position, best, at_base) } else { best }
    }

    /// Lowers `best` by these arcs. True once no earlier label can matter.
    #[inline(always)]
    fn scan(&self, arcs: &[Link], nearest: &mut Option<u32>, least: f32, labels: &Labels, best: &mut Lanes) -> bool {
        for arcs in arcs.chunks(8) {
            let from = nearest.take().unwrap_or_else(|| arcs[0].from);
            if !any_below(&labels.lowest[self.slot(from)], least, best) {
                return true;
            }
            for arc in arcs {
                lower(best, &labels.free[self.slot(arc.from)], self.arc_cost(arc));
            }
        }
        false
    }

    /// `best`, or the way from base where that is cheaper.
    #[inline(always)]
    fn set_off(&self, position: usize, mut best: Lanes, at_base: &[Lanes]) -> Lanes {
        let Some(latest) = self.depot.leaves[self.depot.leaves_of[position].clone()].first() else { return best };
        let longest_drive = f64::from(latest.at - self.block.starts[0] + latest.way.drive);
        let least = (self.car.rates.per_drive_s.min(0.0) * longest_drive - self.meter(latest.at)) as f32;
        if !any_below(&self.ready(latest, at_base), least, &best) {
            return best;
        }
        for (leave, cost) in self.leaves(position) {
            lower(&mut best, &self.ready(leave, at_base), cost);
        }
        best
    }

    /// Labels the next node.
    #[inline(always)]
    pub fn label(&self, position: usize, labels: &mut Labels, at_base: &[Lanes]) {
        let (node, own, mut label) = (&self.graph.nodes[position], self.own_cost(position), NONE);
        if own < f32::INFINITY {
            // What reaches the sooner node reaches this one, so only an arc that beats it matters.
            let sooner = node.sooner.map_or(NONE, |sooner| labels.reached[self.slot(sooner)]);
            label = sooner;
            let to_beat = sooner.map(|label| label - own);
            let best = self.reach(position, to_beat, labels, at_base);
            let better =
                std::array::from_fn(|lane| if best[lane] < to_beat[lane] { best[lane] } else { f32::INFINITY });
            lower(&mut label, &better, own);
        }
        let free = if self.master.next[node.ride.ix()].is_some() { NONE } else { label };
        let mut lowest = *labels.lowest.last().unwrap_or(&NONE);
        lower(&mut lowest, &free, 0.0);
        labels.reached.push(label);
        labels.free.push(free);
        labels.lowest.push(lowest);
    }

    /// Those of the depot's homes that are within the block's hours.
    pub fn homes(&self) -> Range<usize> {
        let before = |time: Time| self.depot.homes.partition_point(|home| home.1 < time);
        before(self.block.starts[0])..before(self.block.last_back + 1)
    }

    /// The label of a home's node, and the cost of going home from there.
    #[inline(always)]
    pub fn way_home<'l>(&self, home: usize, labels: &'l Labels) -> Option<(&'l Lanes, f32)> {
        let (node, back, ref way) = self.depot.homes[home];
        if !self.block.nodes.contains(&(node as usize)) || self.own_cost(node as usize) == f32::INFINITY {
            return None;
        }
        let gone = if self.group.returns { 0.0 } else { self.toll(NEVER) - self.toll(back) };
        Some((&labels.free[self.slot(node)], (self.car.rates.of(way) + self.meter(back) + gone) as f32))
    }

    /// Adds the rides of the tour to a node, last first. Returns when it leaves, and the value of the tours before it.
    pub fn trace(
        &self,
        labels: &Labels,
        at_base: &[Lanes],
        lane: usize,
        mut position: u32,
        rides: &mut SmallVec<[RideIx; 16]>,
    ) -> Option<(Time, f32)> {
        loop {
            let node = &self.graph.nodes[position as usize];
            let label = labels.reached[self.slot(position)][lane];
            if let Some(sooner) = node.sooner.filter(|&sooner| labels.reached[self.slot(sooner)][lane] <= label) {
                position = sooner;
                continue;
            }
            rides.push(node.ride);
            let (previous, own) = (self.master.previous[node.ride.ix()], self.own_cost(position as usize));
            let gives = |way: f32| way + own <= label;
            for (leave, cost) in self.leaves(position as usize).filter(|_| previous.is_none()) {
                let before = self.ready(leave, at_base)[lane];
                if gives(before + cost) {
                    return Some((leave.at, before));
                }
            }
            let arc = self.graph.arcs_into(node).iter().find(|arc| match previous {
                Some(ride) => {
                    self.graph.nodes[arc.from as usize].ride == ride
                        && gives(labels.reached[self.slot(arc.from)][lane] + self.arc_cost(arc))
                }
                None => gives(labels.free[self.slot(arc.from)][lane] + self.arc_cost(arc)),
            });
            let unlisted = || {
                (0..node.unlisted)
                    .rfind(|&from| gives(labels.free[self.slot(from)][lane] + self.least_arc(position as usize)))
            };
            position = arc.map(|arc| arc.from).or_else(unlisted)?;
        }
    }
}
