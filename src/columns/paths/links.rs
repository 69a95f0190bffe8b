//! The ways between the graph's nodes, once without a break and once for each kind of pause.
//!
//! Most ways are *far*: on time from every node of a slice. They are kept by where they lead, the nearest in time first,
//! so that a sweep can stop once no earlier label can win. The others are *near*, and are kept by the node that they
//! leave, so that a node which has lost costs nothing.

use std::ops::Range;

use super::graph::{Graph, Node};
use crate::problem::{Problem, Time};
use crate::schedule::{Errand, Pause, Tariff, Way, Ways};
use crate::search::{Deadline, Threads};

/// In all. Beyond its share of far links, a trip takes any earlier slice as reaching it for nothing: a relaxation.
const MOST_FAR: usize = 8_000_000;
const MOST_NEAR: usize = 6_000_000;
/// Trips that are linked between two looks at the deadline and at the limit on near links.
const BATCH: usize = 256;

#[derive(Clone, Copy)]
pub struct Far {
    pub slice: u32,
    pub way: Way,
    /// Only from a slice of one node, and with no break, may a far link be late.
    pub lateness: f32,
}

impl Far {
    #[inline(always)]
    pub fn cost(&self, tariff: Tariff) -> f32 {
        tariff.of(&self.way) + self.lateness
    }
}

#[derive(Clone, Copy, Default)]
pub struct Near {
    pub node: u32,
    pub trip: u32,
    pub arrive: Time,
    pub way: Way,
    pub lateness: f32,
}

/// The far links into one trip with one pause.
#[derive(Clone, Default)]
pub struct Inlet {
    links: Range<u32>,
    /// Where the first comes from. Most sweeps need no more of them, and so spare a miss in the cache.
    pub nearest: u32,
    /// The slices before this one have no links here because there was no room for them.
    pub unlisted: u32,
    pub longest_drive: f32,
}

pub struct Links {
    pauses: usize,
    far: Vec<Far>,
    /// For each trip and pause.
    inlets: Vec<Inlet>,
    near: Vec<Near>,
    /// For each node and pause, where its near links begin.
    outlets: Vec<u32>,
    /// False where rides of no length can follow one another in an order that has no link.
    pub complete: bool,
}

/// Some links, as they are found.
#[derive(Default)]
struct Found {
    far: Vec<Far>,
    inlets: Vec<Inlet>,
    /// With its position among the outlets.
    near: Vec<(u32, Near)>,
    has_gaps: bool,
}

pub struct Linker<'a> {
    pub problem: &'a Problem,
    pub graph: &'a Graph,
    pub ways: &'a Ways<'a>,
    pub pauses: &'a [Pause],
}

impl Links {
    #[inline(always)]
    pub fn inlet(&self, trip: u32, pause: usize) -> &Inlet {
        &self.inlets[trip as usize * self.pauses + pause]
    }

    #[inline(always)]
    pub fn far(&self, inlet: &Inlet) -> &[Far] {
        &self.far[inlet.links.start as usize..inlet.links.end as usize]
    }

    #[inline(always)]
    pub fn near(&self, node: usize, pause: usize) -> &[Near] {
        let outlet = node * self.pauses + pause;
        &self.near[self.outlets[outlet] as usize..self.outlets[outlet + 1] as usize]
    }
}

impl Linker<'_> {
    pub fn links(&self, threads: &Threads, deadline: Deadline) -> Option<Links> {
        let (graph, pauses) = (self.graph, self.pauses.len());
        let (mut far, mut inlets, mut near, mut complete) = (Vec::new(), Vec::new(), Vec::new(), true);
        let trips: Vec<u32> = (0..graph.trips.len() as u32).collect();
        let share = MOST_FAR / (pauses * graph.trips.iter().filter(|trip| trip.opens).count()).max(1);
        for batch in trips.chunks(BATCH) {
            for found in threads.map(batch, |_, &trip| self.links_of(trip, share)) {
                let before = far.len() as u32;
                let moved = |it: Inlet| Inlet { links: it.links.start + before..it.links.end + before, ..it };
                inlets.extend(found.inlets.into_iter().map(moved));
                far.extend(found.far);
                near.extend(found.near);
                complete &= !found.has_gaps;
            }
            if deadline.passed() || near.len() > MOST_NEAR {
                return None;
            }
        }
        let mut outlets = vec![0; graph.nodes.len() * pauses + 1];
        near.iter().for_each(|&(outlet, _)| outlets[outlet as usize] += 1);
        (1..outlets.len()).for_each(|outlet| outlets[outlet] += outlets[outlet - 1]);
        let mut sorted = vec![Near::default(); near.len()];
        for (outlet, link) in near {
            outlets[outlet as usize] -= 1;
            sorted[outlets[outlet as usize] as usize] = link;
        }
        Some(Links { pauses, far, inlets, near: sorted, outlets, complete })
    }

    /// The links into a trip from an empty car, and out of it with rides on board.
    fn links_of(&self, trip: u32, share: usize) -> Found {
        let (mut found, data, nodes) = (Found::default(), &self.graph.trips[trip as usize], self.graph.nodes_of(trip));
        for pause in 0..self.pauses.len() {
            let inlet = if data.opens && !nodes.is_empty() {
                self.link_into(trip, pause, share, &mut found)
            } else {
                Inlet::default()
            };
            found.inlets.push(inlet);
            data.next.iter().for_each(|&next| self.link_near(nodes, next, pause, &mut found));
        }
        found
    }

    /// From `node`, at a cost that holds for each start of its trip from `first` on.
    fn way(&self, (first, node): (&Node, &Node), trip: u32, pause: usize) -> Option<(Way, Time)> {
        let (graph, door) = (self.graph, &self.graph.doors[trip as usize]);
        let (from, stop) = (graph.stops(self.problem, node.trip).1.place, graph.stops(self.problem, trip).0);
        let last_end = graph.nodes_of(node.trip).last().map_or(node.end, |&last| graph.nodes[last as usize].end);
        let until = if pause == 0 { last_end.min(door.last_start) } else { door.last_start };
        let (to, on_time, span) = (Some(stop.place), door.on_time(), (first.end, until));
        self.ways.between(&Errand { from, to, free: node.end, booked: stop.booked, on_time, span }, &self.pauses[pause])
    }

    fn link_into(&self, trip: u32, pause: usize, share: usize, found: &mut Found) -> Inlet {
        let (graph, door, known) = (self.graph, &self.graph.doors[trip as usize], found.far.len());
        let (entry, length, mut unlisted) = (graph.nodes_of(trip)[0], self.pauses[pause].length(), 0);
        for slice in (0..graph.slices_until(door.last_start)).rev() {
            let (nodes, last_position) = (graph.slice(slice), graph.slice_ends[slice]);
            let (first, last) = (&graph.nodes[nodes[0] as usize], &graph.nodes[last_position as usize]);
            let by = if nodes.len() == 1 && pause == 0 { door.first_start } else { door.on_time() };
            let may_be_far = last.end + length <= by && last_position < entry;
            if door.first_start - last.end > graph.hours.longest {
                break;
            } else if may_be_far && found.far.len() - known >= share && last.end + length <= door.on_time() {
                unlisted = slice as u32 + 1;
                break;
            } else if graph.ride(last.trip) == graph.ride(trip) {
                continue;
            }
            match may_be_far.then(|| self.way((first, last), trip, pause)).flatten() {
                Some((way, arrive)) if arrive <= by => {
                    found.far.push(Far { slice: slice as u32, way, lateness: door.lateness(arrive) });
                }
                Some(_) if nodes.len() == 1 && door.first_start == door.last_start && pause == 0 => {}
                _ => self.link_near(nodes, trip, pause, found),
            }
        }
        let links = &found.far[known..];
        let longest_drive = links.iter().map(|link| link.way.drive[1]).fold(0.0, f32::max);
        Inlet {
            links: known as u32..found.far.len() as u32,
            nearest: links.first().map_or(0, |link| link.slice),
            unlisted,
            longest_drive: if unlisted > 0 { graph.hours.longest.to_f32() } else { longest_drive },
        }
    }

    /// From each of these nodes of one trip that is in time.
    fn link_near(&self, nodes: &[u32], trip: u32, pause: usize, found: &mut Found) {
        let (graph, door, length) = (self.graph, &self.graph.doors[trip as usize], self.pauses[pause].length());
        for &from in nodes {
            let source = &graph.nodes[from as usize];
            let may_reach = source.end + length <= door.last_start;
            let Some((way, arrive)) = may_reach.then(|| self.way((source, source), trip, pause)).flatten() else {
                return;
            };
            let Some(node) = graph.node_at(trip, arrive) else { return };
            if from < node {
                let link = Near { node, trip, arrive, way, lateness: door.lateness(arrive) };
                found.near.push((from * self.pauses.len() as u32 + pause as u32, link));
            } else {
                found.has_gaps |= !self.may_swap(source, &graph.nodes[node as usize]);
            }
        }
    }

    /// Whether two nodes that take no time cost the same in either order, so that one order is enough.
    fn may_swap(&self, a: &Node, b: &Node) -> bool {
        let (problem, place) = (self.problem, self.graph.stops(self.problem, a.trip).0.place);
        [a, b].into_iter().all(|node| {
            let ((first, last), ride) = (self.graph.stops(problem, node.trip), &problem[self.graph.ride(node.trip)]);
            let moves = ride.stops().len() == 2 && problem[ride.first].place != problem[ride.last].place;
            (node.start, node.end) == (a.end, a.end)
                && (first.place, last.place) == (place, place)
                && self.graph.doors[node.trip as usize].due >= a.end
                && (!ride.shared || (moves && ride.load.seats > 0))
        })
    }
}
