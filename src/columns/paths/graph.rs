//! The trips at each of their start times. Nodes are in the order of their ends, and every link goes forwards, so no
//! path has a cycle. A sweep looks only at the nodes that something reaches, and most lose to a sooner one at once.

use std::ops::Range;

use super::trips::{Hours, Trip};
use crate::problem::{Problem, RideIx, Seconds, StopData, Time};
use crate::schedule::{Way, Ways};

/// Every pass keeps labels for each node, so a larger day is left to the search and to its parts.
const MOST_NODES: usize = 500_000;
/// In steps of the grid: see `Graph::slices`.
const SLICE: i32 = 32;
pub const NO_INDEX: u32 = u32::MAX;

pub struct Node {
    pub trip: u32,
    /// The same trip one step later.
    pub later: u32,
    pub start: Time,
    pub end: Time,
    /// Within the trip.
    pub way: Way,
    pub lateness: f32,
    /// Where the car is empty after it: its slice, and its number among all such nodes.
    pub slice: u32,
    pub exit: u32,
}

/// What a sweep needs to know of a trip.
pub struct Door {
    /// The ride whose price it earns, or the number of rides if it boards none.
    pub boards: u32,
    pub opens: bool,
    pub due: Time,
    pub late_cost_per_s: f32,
    pub first_start: Time,
    pub last_start: Time,
    /// Among the graph's `by_trip`.
    nodes: Range<u32>,
}

impl Door {
    /// No arrival is better than one by then.
    #[inline(always)]
    pub fn on_time(&self) -> Time {
        self.due.min(self.first_start)
    }

    #[inline(always)]
    pub fn lateness(&self, arrive: Time) -> f32 {
        self.late_cost_per_s * (arrive - self.due).max(Seconds::ZERO).to_f32()
    }
}

pub struct Graph {
    pub trips: Vec<Trip>,
    /// For each trip.
    pub doors: Vec<Door>,
    pub nodes: Vec<Node>,
    by_trip: Vec<u32>,
    /// Nodes of one trip that end at about one time, in the order of their last. To a ride well after them they are all
    /// alike, so one link serves for the best of them. Each is a range of `by_trip`.
    slices: Vec<Range<u32>>,
    /// The last node of each slice.
    pub slice_ends: Vec<u32>,
    /// A bit for the first node of each trip that opens.
    pub entries: Vec<u64>,
    pub exits: usize,
    pub hours: Hours,
    round: Seconds,
}

impl Graph {
    pub fn new(problem: &Problem, ways: &Ways, trips: Vec<Trip>, hours: Hours) -> Option<Self> {
        if trips.iter().map(|trip| trip.starts(problem).len()).sum::<usize>() > MOST_NODES {
            return None;
        }
        let (mut nodes, mut doors) = (Vec::new(), Vec::new());
        for (trip, number) in trips.iter().zip(0..) {
            let first = nodes.len() as u32;
            push_nodes(problem, ways, (trip, number), &mut nodes);
            doors.push(door(problem, trip, first..nodes.len() as u32));
        }
        // Within one instant rides get off, then those of no length are made, and then others board.
        let rank = |node: &Node| {
            let trip = &trips[node.trip as usize];
            let boards = problem[trip.stops.0].index == 0;
            (
                node.end,
                node.start,
                boards,
                boards && !trip.closes,
                if boards { trip.aboard.seats } else { -trip.aboard.seats },
            )
        };
        let mut numbered: Vec<(usize, Node)> = nodes.into_iter().enumerate().collect();
        numbered.sort_by_cached_key(|(_, node)| rank(node));
        let mut by_trip = vec![0; numbered.len()];
        numbered.iter().zip(0..).for_each(|((unsorted, _), position)| by_trip[*unsorted] = position);
        let nodes: Vec<Node> = numbered.into_iter().map(|(_, node)| node).collect();
        let (entries, round) = (vec![0; nodes.len().div_ceil(64)], problem.traffic.round_s);
        let (slices, slice_ends) = (Vec::new(), Vec::new());
        let mut graph = Self { trips, doors, nodes, by_trip, slices, slice_ends, entries, exits: 0, hours, round };
        graph.number();
        Some(graph)
    }

    fn number(&mut self) {
        for (trip, door) in self.trips.iter().zip(&self.doors) {
            let own = &self.by_trip[door.nodes.start as usize..door.nodes.end as usize];
            own.windows(2).for_each(|pair| self.nodes[pair[0] as usize].later = pair[1]);
            if let Some(&first) = own.first().filter(|_| trip.opens) {
                self.entries[first as usize / 64] |= 1 << (first % 64);
            }
            let mut from = 0;
            while trip.closes && from < own.len() {
                let until = self.nodes[own[from] as usize].end + SLICE * self.round;
                let count = own[from..].partition_point(|&node| self.nodes[node as usize].end < until);
                self.slices.push(door.nodes.start + from as u32..door.nodes.start + (from + count) as u32);
                from += count;
            }
        }
        self.slices.sort_by_key(|slice| self.by_trip[slice.end as usize - 1]);
        for (slice, number) in self.slices.iter().zip(0..) {
            self.slice_ends.push(self.by_trip[slice.end as usize - 1]);
            for &node in &self.by_trip[slice.start as usize..slice.end as usize] {
                (self.nodes[node as usize].slice, self.nodes[node as usize].exit) = (number, self.exits as u32);
                self.exits += 1;
            }
        }
    }

    #[inline(always)]
    pub fn nodes_of(&self, trip: u32) -> &[u32] {
        let nodes = &self.doors[trip as usize].nodes;
        &self.by_trip[nodes.start as usize..nodes.end as usize]
    }

    pub fn slice(&self, slice: usize) -> &[u32] {
        &self.by_trip[self.slices[slice].start as usize..self.slices[slice].end as usize]
    }

    /// How many slices have a node that ends by then, and a few more.
    pub fn slices_until(&self, time: Time) -> usize {
        self.slice_ends.partition_point(|&last| self.nodes[last as usize].end <= time + SLICE * self.round)
    }

    /// The node that an arrival leads to, if it is in time.
    #[inline(always)]
    pub fn node_at(&self, trip: u32, arrive: Time) -> Option<u32> {
        let door = &self.doors[trip as usize];
        let step = (arrive - door.first_start).max(Seconds::ZERO) / self.round;
        self.nodes_of(trip).get(step as usize).copied().filter(|_| arrive <= door.last_start)
    }

    /// The nodes that end within these times.
    pub fn between(&self, from: Time, until: Time) -> Range<usize> {
        let first = self.nodes.partition_point(|node| node.end < from);
        first..self.nodes.partition_point(|node| node.end <= until).max(first)
    }

    /// Of each trip that opens before this node and goes on after it, the first node from there on.
    pub fn begun_before(&self, position: usize) -> Vec<u32> {
        let first = |trip: u32| {
            let nodes = self.nodes_of(trip);
            let before = nodes.partition_point(|&node| (node as usize) < position);
            nodes.get(before).copied().filter(|_| before > 0 && self.doors[trip as usize].opens)
        };
        (0..self.trips.len() as u32).filter_map(first).collect()
    }

    /// The first stop of a trip and the last.
    pub fn stops<'p>(&self, problem: &'p Problem, trip: u32) -> (&'p StopData, &'p StopData) {
        let (first, last) = self.trips[trip as usize].stops;
        (&problem[first], &problem[last])
    }

    pub fn ride(&self, trip: u32) -> RideIx {
        self.trips[trip as usize].ride
    }
}

/// Those from which the trip can be finished in time.
fn push_nodes(problem: &Problem, ways: &Ways, (trip, number): (&Trip, u32), nodes: &mut Vec<Node>) {
    let mut ended = Time::MIN;
    for start in trip.starts(problem) {
        let Some((way, lateness, end)) = ways.through(trip.stops, start, trip.last_start) else { return };
        ended = ended.max(end);
        let (later, slice, exit) = (NO_INDEX, NO_INDEX, NO_INDEX);
        nodes.push(Node { trip: number, later, start, end: ended, way, lateness: lateness as f32, slice, exit });
    }
}

fn door(problem: &Problem, trip: &Trip, nodes: Range<u32>) -> Door {
    let stop = &problem[trip.stops.0];
    Door {
        boards: if stop.index == 0 { trip.ride.ix() } else { problem.rides.len() } as u32,
        opens: trip.opens,
        due: if stop.late_cost_per_s > 0.0 { stop.due } else { Time::NEVER },
        late_cost_per_s: stop.late_cost_per_s as f32,
        first_start: trip.first_start,
        last_start: trip.last_start.min(trip.first_start + nodes.len() as i32 * problem.traffic.round_s - Seconds::ONE),
        nodes,
    }
}
