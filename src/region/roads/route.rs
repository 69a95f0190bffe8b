//! The line that a car drives between two places, to draw.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::{Roads, Snap};
use crate::network::{Point, degrees};
use crate::region::plane;

/// The search heads for its goal as if nothing were faster than 120 km/h.
const LEAST_WEIGHT_A_METRE: f64 = 0.3;

impl Roads {
    fn arc_of(&self, node: u32) -> u32 {
        let copies = self.copies.iter().take_while(|_| node as usize >= 2 * self.links.len());
        copies.into_iter().find(|copy| copy.1 == node).map_or(node, |copy| copy.0)
    }

    /// The points of an arc that lie after `from` and before `to`, where those are on it.
    fn trace(&self, arc: u32, [from, to]: [Option<&Snap>; 2], line: &mut Vec<Point>) {
        let points = &self.links[arc as usize / 2].points;
        let (low, high) = if arc.is_multiple_of(2) { (from, to) } else { (to, from) };
        let passed = low.map_or(points.start, |it| it.after + 1)..high.map_or(points.end, |it| it.after + 1);
        let start = line.len();
        line.extend(passed.map(|index| self.points[index as usize]));
        if arc % 2 == 1 {
            line[start..].reverse();
        }
    }

    /// From the road at one to the road at the other. None if there is no way.
    pub fn route(&self, from: &Snap, to: &Snap) -> Option<Vec<[f64; 2]>> {
        let (start, goal) = (self.end(from), self.end(to));
        let to_go = |node: u32| {
            let arc = self.arc_of(node) as usize;
            let line = self.links[arc / 2].line(&self.points);
            (plane::metres(line[(line.len() - 1) * (arc % 2)], to.at) * LEAST_WEIGHT_A_METRE) as u32
        };
        // For each node its weight, and the node before it.
        let (mut known, mut open) = (FxHashMap::<u32, (u32, Option<u32>)>::default(), BinaryHeap::new());
        let (mut best, mut last) = (start.straight_to(&goal).weight, None);
        let (mut edges, mut here, mut so_far) = (&start.seeds[0][..], None, 0_u32);
        loop {
            for (node, weight) in edges.iter().map(|edge| (edge.node, so_far.saturating_add(edge.cost.weight))) {
                if known.get(&node).is_none_or(|known| weight < known.0) {
                    known.insert(node, (weight, here));
                    open.push(Reverse((weight.saturating_add(to_go(node)), node)));
                }
            }
            let Some(Reverse((_, node))) = open.pop().filter(|next| next.0.0 < best) else { break };
            (edges, here, so_far) = (&self.turns[node as usize], Some(node), known[&node].0);
            for seed in goal.seeds[1].iter().filter(|seed| seed.node == node) {
                (best, last) = (best, last).min((so_far.saturating_add(seed.cost.weight), here));
            }
        }
        let mut nodes: Vec<_> = std::iter::successors(last, |node| known[node].1).collect();
        let (mut line, sides) = (vec![from.at], [0, 1].map(|side| (2 * from.link + side, side as usize)));
        let Some(&first) = nodes.last() else {
            let is_ahead = |side: usize| {
                start.along[side].zip(goal.along[side]).is_some_and(|(a, b)| a.decimetres <= b.decimetres)
            };
            let (arc, _) = sides.into_iter().find(|&(_, side)| best < u32::MAX && is_ahead(side))?;
            self.trace(arc, [Some(from), Some(to)], &mut line);
            return Some(line.into_iter().chain([to.at]).map(degrees).collect());
        };
        let (arc, _) =
            sides.into_iter().find(|&(arc, _)| self.turns[arc as usize].iter().any(|it| it.node == first))?;
        self.trace(arc, [Some(from), None], &mut line);
        while let Some(node) = nodes.pop() {
            self.trace(self.arc_of(node), [None, nodes.is_empty().then_some(to)], &mut line);
        }
        line.push(to.at);
        line.dedup();
        Some(line.into_iter().map(degrees).collect())
    }
}
