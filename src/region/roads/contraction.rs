//! Ranks the nodes of a graph, with short cuts past the lower ones (Geisberger, Sanders, Schultes and Delling, 2008).
//!
//! Each round takes out nodes that are not neighbours, side by side. What is left once it has grown dense is the core.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::network::{Cost, Edge, Graph, Hierarchy};
use crate::region::{Fault, Stage, Watch};

/// Edges to a node, on average. Past it, ranking more nodes takes longer than searching them ever will.
const DENSE: usize = 16;
/// How many nodes a search for a way round may settle: to judge a node, and to take it out.
const GLANCE: usize = 6;
const LOOK: usize = 100;
/// Arcs looked at in all: about a minute. A plain grid has no main roads to rank above the rest, and would take far longer.
const MOST_WORK: usize = 3_000_000_000;

#[derive(Clone, Copy)]
struct Arc {
    node: u32,
    cost: Cost,
    /// How many of the graph's own edges it stands for.
    hops: u32,
}

/// The search for a way round a node, which makes a short cut needless.
struct Witness {
    weights: Vec<u32>,
    touched: Vec<u32>,
    open: BinaryHeap<Reverse<(u32, u32)>>,
    work: usize,
}

struct Contraction {
    /// Each node's arcs out, and in. Once it is ranked they stay as they are: those with higher nodes.
    arcs: [Vec<Vec<Arc>>; 2],
    is_leaving: Vec<bool>,
    depths: Vec<u32>,
    /// One for each thread.
    witnesses: Vec<Mutex<Witness>>,
}

impl Contraction {
    fn search(&self, witness: &mut Witness, [from, past]: [u32; 2], most_weight: u32, mut effort: usize) {
        let Witness { weights, touched, open, work } = witness;
        touched.drain(..).for_each(|node| weights[node as usize] = u32::MAX);
        open.clear();
        open.push(Reverse((0, from)));
        weights[from as usize] = 0;
        touched.push(from);
        while let Some(Reverse((weight, node))) = open.pop().filter(|_| effort > 0) {
            if weight > weights[node as usize] {
                continue;
            }
            (effort, *work) = (effort - 1, *work + self.arcs[0][node as usize].len());
            for arc in &self.arcs[0][node as usize] {
                let (next, weight) = (arc.node as usize, weight.saturating_add(arc.cost.weight));
                if weight <= most_weight && weight < weights[next] && arc.node != past && !self.is_leaving[next] {
                    weights[next] = weight;
                    touched.push(arc.node);
                    open.push(Reverse((weight, arc.node)));
                }
            }
        }
    }

    /// Those that taking `node` out calls for, each with the node that it starts from.
    fn short_cuts(&self, node: u32, effort: usize, mut add: impl FnMut(u32, Arc)) {
        let thread = rayon::current_thread_index().unwrap_or(0) % self.witnesses.len();
        let mut witness = self.witnesses[thread].lock().unwrap_or_else(PoisonError::into_inner);
        let [outs, ins] = [0, 1].map(|side| &self.arcs[side][node as usize]);
        let Some(longest) = outs.iter().map(|arc| arc.cost.weight).max() else { return };
        for first in ins {
            self.search(&mut witness, [first.node, node], first.cost.weight.saturating_add(longest), effort);
            for second in outs {
                let cost = first.cost + second.cost;
                if cost.weight < witness.weights[second.node as usize] {
                    add(first.node, Arc { node: second.node, cost, hops: first.hops.saturating_add(second.hops) });
                }
            }
        }
    }

    /// The lowest go first. The number below breaks ties without favouring a part of the map.
    fn priority(&self, node: u32) -> u64 {
        let (mut added, mut added_hops) = (0.0, 0.0);
        self.short_cuts(node, GLANCE, |_, arc| (added, added_hops) = (added + 1.0, added_hops + arc.hops as f32));
        let (removed, hops) =
            self.around(node).fold((1.0, 1.0), |(count, hops), it| (count + 1.0, hops + it.hops as f32));
        let priority = self.depths[node as usize] as f32 + 4.0 * added / removed + 2.0 * added_hops / hops;
        u64::from(priority.to_bits()) << 32 | u64::from(node.wrapping_mul(0x9e37_79b1))
    }

    fn around(&self, node: u32) -> impl Iterator<Item = &Arc> {
        self.arcs.iter().flat_map(move |arcs| &arcs[node as usize])
    }

    fn join(&mut self, from: u32, arc: Arc) {
        for (side, at, arc) in [(0, from, arc), (1, arc.node, Arc { node: from, ..arc })] {
            let arcs = &mut self.arcs[side][at as usize];
            match arcs.iter_mut().find(|known| known.node == arc.node) {
                Some(known) if arc.cost.weight < known.cost.weight => *known = arc,
                Some(_) => {}
                None => arcs.push(arc),
            }
        }
    }

    fn is_worth_going_on(&mut self, left: &[u32]) -> bool {
        let work: usize = self.witnesses.iter_mut().flat_map(Mutex::get_mut).map(|witness| witness.work).sum();
        work < MOST_WORK
            && left.iter().map(|&node| self.arcs[0][node as usize].len()).sum::<usize>() < DENSE * left.len()
    }

    /// Returns the neighbours that they leave.
    fn take_out(&mut self, nodes: &[u32]) -> Vec<u32> {
        nodes.iter().for_each(|&node| self.is_leaving[node as usize] = true);
        let short_cuts = nodes.par_iter().fold(Vec::new, |mut found, &node| {
            self.short_cuts(node, LOOK, |from, arc| found.push((from, arc)));
            found
        });
        let short_cuts: Vec<Vec<_>> = short_cuts.collect();
        let mut neighbours: Vec<_> = nodes.iter().flat_map(|&node| self.around(node)).map(|arc| arc.node).collect();
        neighbours.par_sort_unstable();
        neighbours.dedup();
        for &node in &neighbours {
            let leaving = self.around(node).filter(|arc| self.is_leaving[arc.node as usize]);
            let depth =
                leaving.map(|arc| self.depths[arc.node as usize] + 1).fold(self.depths[node as usize], u32::max);
            self.depths[node as usize] = depth;
            self.arcs.iter_mut().for_each(|arcs| arcs[node as usize].retain(|arc| !self.is_leaving[arc.node as usize]));
        }
        short_cuts.into_iter().flatten().for_each(|(from, arc)| self.join(from, arc));
        neighbours
    }
}

/// Also gives the number that each node of `graph` has in the hierarchy.
pub fn contract(graph: &Graph, watch: &Watch) -> Result<(Hierarchy, Vec<u32>), Fault> {
    let count = graph.nodes();
    let witness =
        |_| Mutex::new(Witness { weights: vec![u32::MAX; count], touched: Vec::new(), open: [].into(), work: 0 });
    let mut work = Contraction {
        arcs: [vec![Vec::new(); count], vec![Vec::new(); count]],
        is_leaving: vec![false; count],
        depths: vec![0; count],
        witnesses: (0..rayon::current_num_threads()).map(witness).collect(),
    };
    let (mut left, mut ranked) = (Vec::from_iter(0..count as u32), Vec::new());
    for &from in &left {
        let edges = graph[from as usize].iter().filter(|edge| edge.node != from);
        edges.for_each(|&Edge { node, cost }| work.join(from, Arc { node, cost, hops: 1 }));
    }
    let mut priorities: Vec<_> = left.par_iter().map(|&node| work.priority(node)).collect();
    while work.is_worth_going_on(&left) {
        // The last nodes take the longest.
        watch.at(Stage::Routes, (ranked.len() as f32 / count as f32).powi(4))?;
        let is_next =
            |&node: &u32| work.around(node).all(|it| priorities[node as usize] < priorities[it.node as usize]);
        let next: Vec<_>;
        (next, left) = left.par_iter().copied().partition(is_next);
        let changed: Vec<_> = work.take_out(&next).into_par_iter().map(|node| (node, work.priority(node))).collect();
        changed.into_iter().for_each(|(node, priority)| priorities[node as usize] = priority);
        ranked.extend(next);
    }
    let (core, mut numbers) = (left.len() as u32, vec![0; count]);
    left.extend(ranked.into_iter().rev());
    left.iter().zip(0..).for_each(|(&node, number)| numbers[node as usize] = number);
    let edge = |arc: &Arc| Edge { node: numbers[arc.node as usize], cost: arc.cost };
    let climbs = work.arcs.map(|arcs| left.iter().map(|&node| arcs[node as usize].iter().map(edge)).collect());
    Ok((Hierarchy { climbs, core }, numbers))
}
