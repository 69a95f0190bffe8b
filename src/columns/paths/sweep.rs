//! Shortest paths through the graph for one block of start times, all lanes at once.

use smallvec::SmallVec;

use super::depot::Depot;
use super::graph::{Graph, Link};
use super::groups::{Block, Group, LANES};
use crate::columns::master::Master;
use crate::problem::{NEVER, RideIx, Time};

pub type Lanes = [f32; LANES];
const NONE: Lanes = [f32::INFINITY; LANES];

#[inline(always)]
fn lower(best: &mut Lanes, other: &Lanes, plus: f32) {
    for (best, other) in best.iter_mut().zip(other) {
        let reached = other + plus;
        *best = if reached < *best { reached } else { *best };
    }
}

#[inline(always)]
fn any_below(other: &Lanes, plus: f32, best: &Lanes) -> bool {
    other.iter().zip(best).fold(false, |any, (other, best)| any | (other + plus < *best))
}

/// A way to end a path: its value before pay, its last node, and when the car is back.
#[derive(Clone, Copy)]
pub struct End {
    pub value: f32,
    pub node: u32,
    pub back: Time,
}

/// In each table, entry 0 stands for all nodes before the block's first, and entry `i + 1` for its node `i`.
#[derive(Default)]
pub struct Labels {
    /// The cheapest path that ends with the node's ride, by the node's end.
    reached: Vec<Lanes>,
    /// The same, but none where a fixed follow-on must come next.
    free: Vec<Lanes>,
    /// The least of `free` so far.
    lowest: Vec<Lanes>,
    /// For each lane, the ends that are cheaper than every sooner one. Pay only rises with the time.
    pub ends: [Vec<End>; LANES],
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
    pub block: &'a Block,
}

impl Sweep<'_> {
    #[inline(always)]
    fn toll(&self, time: Time) -> f64 {
        self.tolls[self.master.cars.moment(time).min(self.tolls.len() - 1)] - self.tolls[0]
    }

    /// Tolls and the cost of time out, from some fixed moment until `time`.
    #[inline(always)]
    fn meter(&self, time: Time) -> f64 {
        self.toll(time) + self.group.rates.per_out_s * f64::from(time - self.block.starts[0])
    }

    #[inline(always)]
    fn slot(&self, node: u32) -> usize {
        (node as usize + 1).saturating_sub(self.block.nodes.start)
    }

    #[inline(always)]
    fn arc_cost(&self, arc: &Link) -> f32 {
        self.group.rates.per_km as f32 * arc.km + self.group.rates.per_drive_s as f32 * arc.drive + arc.lateness
    }

    /// Each leave for a node, with its cost.
    #[inline(always)]
    fn leaves(&self, node: usize) -> impl Iterator<Item = (Time, f32)> {
        let usable = self.depot.leaves[self.depot.leaves_of[node].clone()]
            .iter()
            .take_while(|leave| leave.at >= self.block.starts[0]);
        usable.map(|leave| (leave.at, (self.group.rates.of(&leave.way) - self.meter(leave.at)) as f32))
    }

    /// No arc into the node costs less.
    #[inline(always)]
    fn least_arc(&self, node: usize) -> f32 {
        (self.group.rates.per_drive_s as f32).min(0.0) * self.graph.nodes[node].longest_drive
    }

    #[inline(always)]
    fn own_cost(&self, node: usize) -> f32 {
        self.group.costs[node] - self.prizes[self.graph.nodes[node].ride.ix()]
    }

    /// The cheapest way to a node's start. Arcs are looked at from the nearest in time back, and only while some
    /// earlier label is low enough to matter: the paper's thin graph, but exact.
    #[inline(always)]
    fn reach(&self, position: usize, labels: &Labels) -> Lanes {
        let (node, mut best) = (&self.graph.nodes[position], NONE);
        if let Some(previous) = self.master.previous[node.ride.ix()] {
            for arc in node.arcs.iter().filter(|arc| self.graph.nodes[arc.from as usize].ride == previous) {
                lower(&mut best, &labels.reached[self.slot(arc.from)], self.arc_cost(arc));
            }
            return best;
        }
        let least = self.least_arc(position);
        let mut thinned = false;
        for arcs in node.arcs.chunks(8) {
            thinned = !any_below(&labels.lowest[self.slot(arcs[0].from)], least, &best);
            if thinned {
                break;
            }
            for arc in arcs {
                lower(&mut best, &labels.free[self.slot(arc.from)], self.arc_cost(arc));
            }
        }
        if node.unlisted > 0 && !thinned {
            lower(&mut best, &labels.lowest[self.slot(node.unlisted - 1)], least);
        }
        let latest = self.depot.leaves[self.depot.leaves_of[position].clone()].first();
        let worth_trying = |leave: &&super::depot::Leave| {
            let least = (self.group.rates.per_drive_s.min(0.0)
                * f64::from(leave.at - self.block.starts[0] + leave.way.drive)
                - self.meter(leave.at)) as f32;
            any_below(&self.block.starts.map(|start| if start <= leave.at { least } else { f32::INFINITY }), 0.0, &best)
        };
        if latest.filter(worth_trying).is_none() {
            return best;
        }
        for (at, cost) in self.leaves(position) {
            let from_base = self.block.starts.map(|start| if start <= at { cost } else { f32::INFINITY });
            lower(&mut best, &from_base, 0.0);
        }
        best
    }

    /// With the widest vectors that the processor has.
    pub fn run(&self, labels: &mut Labels) {
        fearless_simd::dispatch!(fearless_simd::Level::new(), _ => self.label(labels));
    }

    #[inline(always)]
    fn label(&self, labels: &mut Labels) {
        for table in [&mut labels.reached, &mut labels.free, &mut labels.lowest] {
            table.clear();
            table.push(NONE);
        }
        let mut lowest = NONE;
        for position in self.block.nodes.clone() {
            let (node, own, mut label) = (&self.graph.nodes[position], self.own_cost(position), NONE);
            if own < f32::INFINITY {
                lower(&mut label, &self.reach(position, labels), own);
                if let Some(sooner) = node.sooner {
                    lower(&mut label, &labels.reached[self.slot(sooner)], 0.0);
                }
            }
            let free = if self.master.next[node.ride.ix()].is_some() { NONE } else { label };
            lower(&mut lowest, &free, 0.0);
            labels.reached.push(label);
            labels.free.push(free);
            labels.lowest.push(lowest);
        }
        labels.ends.iter_mut().for_each(Vec::clear);
        let mut best = NONE;
        for (node, back, cost) in self.homes() {
            let label = &labels.free[self.slot(node)];
            if any_below(label, cost, &best) {
                for lane in (0..LANES).filter(|&lane| label[lane] + cost < best[lane]) {
                    labels.ends[lane].push(End { value: label[lane] + cost, node, back });
                }
                lower(&mut best, label, cost);
            }
        }
    }

    /// The block's nodes in the order of being back, with the cost of going home.
    fn homes(&self) -> impl Iterator<Item = (u32, Time, f32)> {
        let homes = &self.depot.homes[self.depot.homes.partition_point(|home| home.1 < self.block.starts[0])..];
        let in_time = homes.iter().take_while(|home| home.1 <= self.block.last_back);
        in_time
            .filter(|home| {
                self.block.nodes.contains(&(home.0 as usize)) && self.own_cost(home.0 as usize) < f32::INFINITY
            })
            .map(|&(node, back, way)| {
                let gone = if self.group.returns { 0.0 } else { self.toll(NEVER) - self.toll(back) };
                (node, back, (self.group.rates.of(&way) + self.meter(back) + gone) as f32)
            })
    }

    /// Every end of a lane, not only the best.
    pub fn all_ends(&self, labels: &Labels, lane: usize) -> Vec<End> {
        self.homes()
            .map(|(node, back, cost)| End { value: labels.free[self.slot(node)][lane] + cost, node, back })
            .collect()
    }

    /// The rides of the path to a node, last first, and when it leaves.
    pub fn trace(&self, labels: &Labels, lane: usize, last: u32) -> Option<(SmallVec<[RideIx; 16]>, Time)> {
        let (mut rides, mut position) = (SmallVec::new(), last);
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
            let mut leaves =
                self.leaves(position as usize).filter(|&(at, _)| previous.is_none() && at >= self.block.starts[lane]);
            if let Some((at, _)) = leaves.find(|&(_, cost)| gives(cost)) {
                return Some((rides, at));
            }
            let arc = node.arcs.iter().find(|arc| match previous {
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
