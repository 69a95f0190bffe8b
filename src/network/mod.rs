//! The part of a road network that joins some places, and the ways between them.
//!
//! It is cut from a contraction hierarchy, so every way climbs to a top and comes down. A row of a table is one small
//! search upwards and one pass downwards (RPHAST: Delling, Goldberg and Werneck, 2011).

mod graph;
mod packed;

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

pub use graph::{Cost, Edge, Graph};
pub use packed::Packed;

/// Latitude and longitude, in ten-millionths of a degree.
pub type Point = [i32; 2];

pub fn point(degrees: [f64; 2]) -> Point {
    degrees.map(|degrees| (degrees * 1e7).round() as i32)
}

pub fn degrees(point: Point) -> [f64; 2] {
    point.map(|units| f64::from(units) / 1e7)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    From,
    To,
}

/// Nodes are in order of rank, the highest first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Hierarchy {
    /// By `Direction`: each node's edges to higher nodes, and those from them.
    pub climbs: [Graph; 2],
    /// So many of the highest nodes have all their edges with each other.
    pub core: u32,
}

/// Where a place lies on the roads.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct End {
    pub at: Point,
    /// By `Direction`: the nodes that are reached from it, and those from which it is reached.
    pub seeds: [Vec<Edge>; 2],
    /// The stretch between two junctions, and the cost from its start in each direction that may be driven.
    pub link: u32,
    pub along: [Option<Cost>; 2],
}

impl End {
    /// Without passing a junction.
    pub fn straight_to(&self, other: &Self) -> Cost {
        let sides = self.along.iter().zip(&other.along).filter(|_| self.link == other.link);
        let ahead = sides.filter_map(|(from, to)| from.zip(*to)).filter(|(from, to)| from.decimetres <= to.decimetres);
        ahead.map(|(from, to)| to - from).fold(Cost::NO_WAY, Cost::lighter)
    }
}

/// Metres and seconds to each end.
type Row = Box<[[u32; 2]]>;

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Network {
    hierarchy: Hierarchy,
    /// In order of position.
    ends: Vec<End>,
    /// Those that have been asked for.
    #[serde(skip)]
    rows: OnceLock<Vec<OnceLock<Row>>>,
}

impl Network {
    /// Keeps of `whole` only what a way between two of the ends can pass.
    pub fn cut(whole: &Hierarchy, mut ends: Vec<End>) -> Self {
        ends.sort_unstable_by_key(|end| end.at);
        ends.dedup_by_key(|end| end.at);
        let seeds = |side: usize| ends.iter().flat_map(move |end| &end.seeds[side]).map(|seed| seed.node);
        let reached = [0, 1].map(|side| whole.climbs[side].reach(seeds(side)));
        let kept: Vec<_> = (0..reached[0].len()).filter(|&node| reached[0][node] || reached[1][node]).collect();
        let mut numbers = vec![0; reached[0].len()];
        kept.iter().zip(0..).for_each(|(&node, number)| numbers[node] = number);
        let renumbered = |edge: &Edge| Edge { node: numbers[edge.node as usize], ..*edge };
        let climbs = [0, 1].map(|side| {
            let edges = |node: usize| if reached[side][node] { &whole.climbs[side][node] } else { &[] };
            kept.iter().map(|&node| edges(node).iter().map(renumbered)).collect()
        });
        ends.iter_mut().flat_map(|end| &mut end.seeds).flatten().for_each(|seed| *seed = renumbered(seed));
        let core = kept.partition_point(|&node| node < whole.core as usize) as u32;
        Self { hierarchy: Hierarchy { climbs, core }, ends, rows: OnceLock::new() }
    }

    /// The number of the end at this position.
    pub fn end_at(&self, at: [f64; 2]) -> Option<usize> {
        self.ends.binary_search_by_key(&point(at), |end| end.at).ok()
    }

    /// The ways from an end to each of the ends, or to it from each.
    pub fn ways(&self, direction: Direction, end: usize) -> Vec<Cost> {
        let (near, far, end) = (direction as usize, 1 - direction as usize, &self.ends[end]);
        let Hierarchy { climbs, core } = &self.hierarchy;
        let mut costs = climbs[near].search(&end.seeds[near]);
        let best = |costs: &[Cost], edges: &[Edge], known: Cost| {
            edges.iter().map(|edge| costs[edge.node as usize] + edge.cost).fold(known, Cost::lighter)
        };
        for node in *core as usize..costs.len() {
            costs[node] = best(&costs, &climbs[far][node], costs[node]);
        }
        let straight = |other: &End| match direction {
            Direction::From => end.straight_to(other),
            Direction::To => other.straight_to(end),
        };
        self.ends.iter().map(|other| best(&costs, &other.seeds[far], straight(other))).collect()
    }

    /// Whole metres and seconds. A row is worked out when it is first needed, and kept.
    pub fn between(&self, from: usize, to: usize) -> Option<[u32; 2]> {
        const NONE: [u32; 2] = [u32::MAX; 2];
        let rows = self.rows.get_or_init(|| self.ends.iter().map(|_| OnceLock::new()).collect());
        let row = || self.ways(Direction::From, from).into_iter().map(|cost| cost.rounded().unwrap_or(NONE)).collect();
        Some(rows[from].get_or_init(row)[to]).filter(|&way| way != NONE)
    }

    fn is_sound(&self) -> bool {
        let [up, down] = &self.hierarchy.climbs;
        let mut seeds = self.ends.iter().flat_map(|end| &end.seeds).flatten();
        up.is_sound()
            && down.is_sound()
            && up.nodes() == down.nodes()
            && seeds.all(|seed| (seed.node as usize) < up.nodes())
            && self.ends.is_sorted_by_key(|end| end.at)
    }
}
