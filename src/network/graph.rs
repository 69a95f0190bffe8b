//! Directed graphs with the costs of driving, and the search that all routing shares.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::{Add, Index, Sub};

use serde::{Deserialize, Serialize};

/// A way is chosen by its weight: its time, with what makes drivers avoid it on top.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cost {
    pub weight: u32,
    pub deciseconds: u32,
    pub decimetres: u32,
}

impl Cost {
    pub const NO_WAY: Self = Self { weight: u32::MAX, deciseconds: 0, decimetres: 0 };

    pub fn of(weight_s: f64, seconds: f64, metres: f64) -> Self {
        let [weight, deciseconds, decimetres] = [weight_s, seconds, metres].map(|it| (it * 10.0).round() as u32);
        Self { weight, deciseconds, decimetres }
    }

    pub fn share(self, share: f64) -> Self {
        let part = |whole: u32| f64::from(whole) * share / 10.0;
        Self::of(part(self.weight), part(self.deciseconds), part(self.decimetres))
    }

    pub fn lighter(self, other: Self) -> Self {
        if other.weight < self.weight { other } else { self }
    }

    /// Whole metres and seconds, as a day's tables hold them.
    pub fn rounded(self) -> Option<[u32; 2]> {
        (self.weight < u32::MAX).then(|| [self.decimetres, self.deciseconds].map(|it| it.saturating_add(5) / 10))
    }
}

impl Add for Cost {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self {
            weight: self.weight.saturating_add(other.weight),
            deciseconds: self.deciseconds.wrapping_add(other.deciseconds),
            decimetres: self.decimetres.wrapping_add(other.decimetres),
        }
    }
}

impl Sub for Cost {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            weight: self.weight.saturating_sub(other.weight),
            deciseconds: self.deciseconds.saturating_sub(other.deciseconds),
            decimetres: self.decimetres.saturating_sub(other.decimetres),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Edge {
    pub node: u32,
    pub cost: Cost,
}

/// Each node's edges, laid end to end.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Graph {
    ends: Vec<u32>,
    edges: Vec<Edge>,
}

impl<E: IntoIterator<Item = Edge>> FromIterator<E> for Graph {
    fn from_iter<I: IntoIterator<Item = E>>(nodes: I) -> Self {
        let mut graph = Self::default();
        for edges in nodes {
            graph.edges.extend(edges);
            graph.ends.push(graph.edges.len() as u32);
        }
        graph
    }
}

impl Index<usize> for Graph {
    type Output = [Edge];

    #[inline]
    fn index(&self, node: usize) -> &[Edge] {
        let start = node.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.edges[start as usize..self.ends[node] as usize]
    }
}

impl Graph {
    pub fn nodes(&self) -> usize {
        self.ends.len()
    }

    /// Whether a graph that was read from a file can be walked.
    pub fn is_sound(&self) -> bool {
        self.ends.is_sorted()
            && self.ends.last().map_or(0, |&end| end as usize) == self.edges.len()
            && self.edges.iter().all(|edge| (edge.node as usize) < self.nodes())
    }

    /// Marks every node that can be reached from `seeds`.
    pub fn reach(&self, seeds: impl Iterator<Item = u32>) -> Vec<bool> {
        let (mut seen, mut open) = (vec![false; self.nodes()], Vec::from_iter(seeds));
        while let Some(node) = open.pop() {
            if !std::mem::replace(&mut seen[node as usize], true) {
                open.extend(self[node as usize].iter().map(|edge| edge.node).filter(|&next| !seen[next as usize]));
            }
        }
        seen
    }

    /// Dijkstra's search: the least cost of every node from `seeds`.
    pub fn search(&self, seeds: &[Edge]) -> Vec<Cost> {
        let (mut costs, mut open) = (vec![Cost::NO_WAY; self.nodes()], BinaryHeap::new());
        let (mut edges, mut so_far) = (seeds, Cost::default());
        loop {
            for edge in edges {
                let cost = so_far + edge.cost;
                if cost.weight < costs[edge.node as usize].weight {
                    costs[edge.node as usize] = cost;
                    open.push(Reverse((cost.weight, edge.node)));
                }
            }
            let mut nearest = std::iter::from_fn(|| open.pop()).map(|Reverse((weight, node))| (weight, node as usize));
            let Some((_, node)) = nearest.find(|&(weight, node)| weight == costs[node].weight) else { return costs };
            (edges, so_far) = (&self[node], costs[node]);
        }
    }
}
