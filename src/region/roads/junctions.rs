//! Cuts the ways that a car may use into links between junctions, and lists the turns between them.
//!
//! A link driven in one direction is an arc, numbered twice the link's number plus the direction. The arcs are the nodes
//! of the graph that is searched, and the turns its edges, so that a turn can have a time or be forbidden.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Link;
use super::car::{self, Obstacle, Passage};
use super::speeds::Speeds;
use crate::network::{Cost, Edge, Point};
use crate::region::extract::{Extract, Way};
use crate::region::plane;

/// Added to the weight of entering a road for visitors, so that nobody drives through one who has another way.
const TRESPASS_S: f64 = 3000.0;
/// A turn's angle is taken this far from the junction, past the kinks of its drawing.
const SIGHT_M: f64 = 10.0;
/// More than any real junction has. The turns of one grow with the square of it.
const MOST_ARCS_AT_A_JUNCTION: usize = 24;

/// What is known of a link only while the turns are made.
pub struct Stretch {
    pub way: i64,
    /// Its first node and its last.
    pub ends: [u32; 2],
    passage: Passage,
}

#[derive(Default)]
pub struct Junctions {
    points: Vec<Point>,
    links: Vec<Link>,
    /// In order of their ways.
    pub stretches: Vec<Stretch>,
    obstacles: FxHashMap<u32, Obstacle>,
}

impl Junctions {
    pub fn new(extract: &Extract, speeds: &Speeds) -> Self {
        let passage = |way: &Way| car::passage(&way.tags, speeds, || plane::length(&extract.line(way)) / 1000.0);
        let roads: Vec<_> = extract.ways.par_iter().filter_map(|way| Some((way, passage(way)?))).collect();
        let obstacles = extract.nodes.iter().map(|node| (node.id, car::obstacle(&node.tags, speeds)));
        let obstacles = obstacles.filter(|(_, it)| it.blocks || it.seconds != [0.0; 2]);
        let obstacles = obstacles.filter_map(|(id, it)| Some((extract.index_of(id)?, it))).collect();
        let (mut all, mut uses) = (Self { obstacles, ..Self::default() }, vec![0_u8; extract.points.len()]);
        for &node in roads.iter().flat_map(|(way, _)| &way.nodes) {
            uses[node as usize] = uses[node as usize].saturating_add(1);
        }
        all.obstacles.iter().filter(|(_, it)| it.blocks).for_each(|(&node, _)| uses[node as usize] = 2);
        for (way, passage) in roads {
            for nodes in way.nodes.split(|&node| extract.points[node as usize].is_none()) {
                let mut start = 0;
                for end in (1..nodes.len()).filter(|&end| end + 1 == nodes.len() || uses[nodes[end] as usize] > 1) {
                    all.add(extract, &nodes[start..=end], way.id, passage);
                    start = end;
                }
            }
        }
        all
    }

    fn add(&mut self, extract: &Extract, nodes: &[u32], way: i64, passage: Passage) {
        let start = self.points.len();
        self.points.extend(nodes.iter().filter_map(|&node| extract.points[node as usize]));
        let metres = plane::length(&self.points[start..]);
        let costs = [0, 1].map(|side| {
            let obstacles = nodes[1..nodes.len() - 1].iter().filter_map(|node| self.obstacles.get(node));
            let (driving, held) =
                (metres * 3.6 / passage.kmh[side]?, obstacles.map(|it| it.seconds[side]).sum::<f64>());
            Some(Cost::of((driving * passage.dislike + held).max(0.1), driving + held, metres))
        });
        self.links.push(Link { points: start as u32..self.points.len() as u32, costs, is_start: passage.is_start });
        self.stretches.push(Stretch { way, ends: [nodes[0], nodes[nodes.len() - 1]], passage });
    }

    pub fn into_links(self) -> (Vec<Point>, Vec<Link>) {
        (self.points, self.links)
    }

    /// The node at which an arc starts, and the one at which it ends.
    pub fn ends(&self, arc: u32) -> [u32; 2] {
        let ends = self.stretches[arc as usize / 2].ends;
        if arc.is_multiple_of(2) { ends } else { [ends[1], ends[0]] }
    }

    pub fn cost(&self, arc: u32) -> Option<Cost> {
        self.links[arc as usize / 2].costs[arc as usize % 2]
    }

    /// The direction in which an arc leaves its junction.
    fn heading(&self, arc: u32) -> f64 {
        let line = self.links[arc as usize / 2].line(&self.points);
        let (start, ahead) = match arc % 2 {
            0 => (line[0], plane::along(line.iter().copied(), SIGHT_M)),
            _ => (line[line.len() - 1], plane::along(line.iter().rev().copied(), SIGHT_M)),
        };
        plane::bearing(start, ahead.unwrap_or(start))
    }

    /// For each arc, those that may follow it. The cost is that of the arc and the turn.
    pub fn turns(&self, speeds: &Speeds) -> Vec<Vec<Edge>> {
        let arcs = 0..2 * self.links.len() as u32;
        let mut leaving: Vec<_> =
            arcs.clone().into_par_iter().map(|it| (self.ends(it)[0], it, self.heading(it))).collect();
        leaving.par_sort_unstable_by_key(|&(node, arc, _)| (node, arc));
        let turns_after = |arc: u32| {
            let (driven, junction, back) = (self.cost(arc)?, self.ends(arc)[1], arc ^ 1);
            let here = &leaving[leaving.partition_point(|it| it.0 < junction)..];
            let here = &here[..here.partition_point(|it| it.0 == junction).min(MOST_ARCS_AT_A_JUNCTION)];
            let obstacle = self.obstacles.get(&junction).copied().unwrap_or_default();
            let open = here.iter().filter(|it| self.cost(it.1).is_some());
            let is_dead_end = obstacle.blocks || open.clone().all(|it| it.1 == back);
            let (from, behind) = (&self.stretches[arc as usize / 2].passage, self.heading(back));
            let turns = open.filter(|it| (it.1 == back) == is_dead_end).map(|&(_, next, heading)| {
                let to = &self.stretches[next as usize / 2].passage;
                let turning = match (heading - behind).rem_euclid(360.0) - 180.0 {
                    _ if is_dead_end => speeds.turn + speeds.u_turn,
                    degrees if here.len() > 2 || from.is_ferry != to.is_ferry => speeds.turning(degrees),
                    _ => 0.0,
                };
                let seconds = turning + obstacle.seconds[arc as usize % 2];
                let trespass = if to.is_for_visitors && !from.is_for_visitors { TRESPASS_S } else { 0.0 };
                Edge { node: next, cost: driven + Cost::of(seconds + trespass, seconds, 0.0) }
            });
            Some(turns.collect())
        };
        arcs.into_par_iter().map(|arc| turns_after(arc).unwrap_or_default()).collect()
    }
}
