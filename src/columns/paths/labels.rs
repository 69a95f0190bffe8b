//! What one sweep in one car knows. Only the nodes that something has reached take any room or time.

use super::graph::Graph;
use crate::columns::lanes::{LANES, Lanes, NONE, lower};

/// Where a label came from: its kind, the passage that it took, and a node or a leave.
#[derive(Clone, Copy, Default)]
pub struct Parent(u32);

pub enum Origin {
    Node(u32),
    Leave(usize),
    /// Some far link, which is looked for again only if the path is wanted.
    Far,
}

impl Parent {
    #[inline(always)]
    pub fn new(origin: Origin, passage: usize) -> Self {
        let (kind, index) = match origin {
            Origin::Node(node) => (0, node),
            Origin::Leave(leave) => (1, leave as u32),
            Origin::Far => (2, 0),
        };
        Self(index << 8 | (passage as u32) << 2 | kind)
    }

    pub fn origin(self) -> Origin {
        match self.0 & 3 {
            0 => Origin::Node(self.0 >> 8),
            1 => Origin::Leave(self.0 as usize >> 8),
            _ => Origin::Far,
        }
    }

    pub fn passage(self) -> usize {
        self.0 as usize >> 2 & 63
    }
}

/// The cheapest paths to one node in one state: to its start until it is visited, and then to its end, in the lanes
/// where it beats every sooner node of its trip.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Cell {
    pub values: Lanes,
    pub parents: [Parent; LANES],
}

impl Cell {
    const EMPTY: Self = Self { values: NONE, parents: [Parent(0); LANES] };

    #[inline(always)]
    pub fn offer(&mut self, values: &Lanes, plus: f32, parent: Parent) {
        let (old, parents) = (self.values, self.parents);
        self.parents = std::array::from_fn(|lane| if values[lane] + plus < old[lane] { parent } else { parents[lane] });
        lower(&mut self.values, values, plus);
    }
}

#[derive(Default)]
pub struct Labels {
    states: usize,
    /// A bit for each node that has cells, and where they begin.
    pub reached: Vec<u64>,
    first_cell: Vec<u32>,
    cells: Vec<Cell>,
    /// For each trip, how many of its leaves are done with; `NO_INDEX` once none can win.
    pub leaves_done: Vec<u32>,
    /// For each trip and state, the cheapest arrival at its first node and at those visited, which a later arrival must
    /// beat. Minus infinity where the trip cannot be taken.
    arrived: Vec<Lanes>,
    /// For each state, the best of each slice that a link may leave, and the least of those so far. Entry 0 stands for
    /// all slices before `first_slice`.
    pub ended: Vec<Vec<Lanes>>,
    pub lowest: Vec<Vec<Lanes>>,
    pub first_slice: usize,
}

impl Labels {
    pub fn reset(
        &mut self,
        graph: &Graph,
        states: usize,
        slices: std::ops::Range<usize>,
        open: impl Iterator<Item = bool>,
    ) {
        (self.states, self.first_slice) = (states, slices.start);
        self.reached.clear();
        self.reached.resize(graph.entries.len(), 0);
        self.first_cell.resize(graph.nodes.len(), 0);
        self.cells.clear();
        self.leaves_done.clear();
        self.leaves_done.resize(graph.trips.len(), 0);
        self.arrived.resize(graph.trips.len() * states, NONE);
        for (arrived, is_open) in self.arrived.chunks_exact_mut(states).zip(open) {
            arrived.fill([if is_open { f32::INFINITY } else { f32::NEG_INFINITY }; LANES]);
        }
        for (tables, length) in [(&mut self.ended, slices.len() + 1), (&mut self.lowest, 1)] {
            tables.resize_with(tables.len().max(states), Vec::new);
            for table in &mut tables[..states] {
                table.clear();
                table.resize(length, NONE);
            }
        }
    }

    #[inline(always)]
    pub fn slot(&self, slice: u32) -> usize {
        (slice as usize + 1).saturating_sub(self.first_slice)
    }

    #[inline(always)]
    fn has(&self, node: u32) -> bool {
        self.reached[node as usize / 64] >> (node % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn get(&self, node: u32, state: usize) -> &Cell {
        if self.has(node) { &self.cells[self.first_cell[node as usize] as usize + state] } else { &Cell::EMPTY }
    }

    /// The node will be visited.
    #[inline(always)]
    pub fn reach(&mut self, node: u32, state: usize) -> &mut Cell {
        if !self.has(node) {
            self.reached[node as usize / 64] |= 1 << (node % 64);
            self.first_cell[node as usize] = self.cells.len() as u32;
            (0..self.states).for_each(|_| self.cells.push(Cell::EMPTY));
        }
        &mut self.cells[self.first_cell[node as usize] as usize + state]
    }

    #[inline(always)]
    pub fn arrived(&mut self, trip: u32, state: usize) -> &mut Lanes {
        &mut self.arrived[trip as usize * self.states + state]
    }

    /// Brings `lowest` up to the slices that end before this node.
    #[inline(always)]
    pub fn close_slices(&mut self, graph: &Graph, node: u32) {
        let next = |labels: &Self| labels.first_slice + labels.lowest[0].len() - 1;
        while graph.slice_ends.get(next(self)).is_some_and(|&last| last < node) {
            for (lowest, ended) in self.lowest[..self.states].iter_mut().zip(&self.ended) {
                let mut least = lowest[lowest.len() - 1];
                lower(&mut least, &ended[lowest.len()], 0.0);
                lowest.push(least);
            }
        }
    }
}
