//! The ride graph. A node is a ride at one start time, so lateness (section 4.5) is priced exactly. Nodes are in the
//! order of their ends, and every arc goes forwards.

use std::ops::Range;

use crate::columns::coverage::traffic_costs;
use crate::columns::master::Master;
use crate::problem::{PlaceIx, Problem, RideIx, Time};
use crate::schedule::Stretch;
use crate::search::{Deadline, Threads};

const MOST_NODES: usize = 40_000;
/// The arcs kept, in all. Beyond its share, a node takes any earlier one as reaching it for nothing: a relaxation.
const MOST_ARCS: usize = 8_000_000;
/// With more arcs than this, the first so many into each node are also kept together, so that sweeps read them in a row.
const DENSE_ARCS: usize = 2_000_000;
const NEAR_ARCS: usize = 96;

pub struct Node {
    pub ride: RideIx,
    pub start: Time,
    pub end: Time,
    pub end_place: PlaceIx,
    pub stretch: Stretch,
    /// The same ride one step sooner. Whatever reaches that node reaches this one, so only the last start that gives
    /// some arrival needs the arc.
    pub sooner: Option<u32>,
    /// Its arcs among the graph's, the nearest in time first.
    pub arcs: Range<usize>,
    /// The first of them, among the graph's near ones.
    pub near: Range<u32>,
    /// Where the first of them comes from. Most sweeps need no more of them, and so spare a miss in the cache.
    pub nearest: u32,
    /// The nodes before this one have no arcs here because there was no room for them.
    pub unlisted: u32,
    pub longest_drive: f32,
}

#[derive(Clone, Copy)]
pub struct Link {
    pub from: u32,
    pub km: f32,
    pub drive: f32,
    pub lateness: f32,
}

pub struct Graph {
    pub nodes: Vec<Node>,
    /// In the order of the nodes that they lead to.
    pub arcs: Vec<Link>,
    /// Empty unless the graph is dense.
    pub near: Vec<Link>,
    /// False where rides of no length at one moment could follow one another in an order that has no arc.
    pub complete: bool,
}

impl Graph {
    pub fn new(master: &Master, threads: &Threads, deadline: Deadline) -> Option<Self> {
        let (problem, round) = (master.problem, master.problem.traffic.round_s);
        let opens = master.crews.iter().map(|crew| problem[crew.driver].start_earliest).min()?;
        let closes = master.crews.iter().map(|crew| problem[crew.driver].end_latest).max()?;
        let starts = |ride: RideIx| {
            let stop = &problem[problem[ride].first];
            let first = if stop.earliest >= opens { stop.earliest } else { problem.traffic.ceil(opens) };
            (first..stop.latest.min(closes) + 1).step_by(round as usize)
        };
        if master.rides.iter().map(|&ride| starts(ride).len()).sum::<usize>() > MOST_NODES {
            return None;
        }
        let mut nodes: Vec<Node> = (master.rides.iter())
            .flat_map(|&ride| starts(ride).map(move |start| (ride, start)))
            .filter_map(|(ride, start)| {
                let ((stretch, end), end_place) =
                    (Stretch::through(problem, ride, start)?, problem[problem[ride].last].place);
                Some(Node {
                    ride,
                    start,
                    end,
                    end_place,
                    stretch,
                    sooner: None,
                    arcs: 0..0,
                    near: 0..0,
                    nearest: 0,
                    unlisted: 0,
                    longest_drive: 0.0,
                })
            })
            .collect();
        nodes.sort_by_key(|node| (node.end, node.start, node.ride));
        let mut of_ride = vec![Vec::new(); problem.rides.len()];
        for (position, node) in nodes.iter_mut().enumerate() {
            node.sooner = of_ride[node.ride.ix()].last().copied();
            of_ride[node.ride.ix()].push(position as u32);
        }
        let longest_shift = master.crews.iter().map(|crew| problem[crew.driver].max_shift).max()?;
        let traffic_costs = master.crews.iter().any(|crew| traffic_costs(problem, &problem[crew.driver]));
        let linker = Linker {
            problem,
            nodes: &nodes,
            of_ride: &of_ride,
            longest_shift,
            traffic_costs,
            share: MOST_ARCS / master.rides.len().max(1),
        };
        let linked = threads.map(&master.rides, |_, &ride| (!deadline.passed()).then(|| linker.arcs_into(ride)));
        let complete = !nodes
            .chunk_by(|a, b| (a.start, a.end) == (b.start, b.end))
            .any(|tied| tied[0].start == tied[0].end && linker.meet(tied));
        let mut lists = vec![Vec::new(); nodes.len()];
        for (ride, found) in master.rides.iter().zip(linked) {
            let (arcs, unlisted) = found?;
            for (&position, arcs) in of_ride[ride.ix()].iter().zip(arcs) {
                let node = &mut nodes[position as usize];
                node.longest_drive = if unlisted > 0 {
                    longest_shift as f32
                } else {
                    arcs.iter().map(|arc| arc.drive).fold(0.0, f32::max)
                };
                (lists[position as usize], node.unlisted) = (arcs, if node.sooner.is_none() { unlisted } else { 0 });
            }
        }
        let mut arcs = Vec::with_capacity(lists.iter().map(Vec::len).sum());
        for (node, list) in nodes.iter_mut().zip(lists) {
            (node.arcs, node.nearest) = (arcs.len()..arcs.len() + list.len(), list.first().map_or(0, |arc| arc.from));
            arcs.extend(list);
        }
        let mut near = Vec::new();
        for node in nodes.iter_mut().filter(|_| arcs.len() > DENSE_ARCS) {
            let first = near.len() as u32;
            near.extend(arcs[node.arcs.clone()].iter().take(NEAR_ARCS));
            node.near = first..near.len() as u32;
        }
        Some(Self { nodes, arcs, near, complete })
    }

    #[inline(always)]
    pub fn arcs_into(&self, node: &Node) -> &[Link] {
        &self.arcs[node.arcs.clone()]
    }

    /// The node's near arcs, and its others.
    #[inline(always)]
    pub fn near_and_far(&self, node: &Node) -> [&[Link]; 2] {
        [
            &self.near[node.near.start as usize..node.near.end as usize],
            &self.arcs[node.arcs.start + node.near.len()..node.arcs.end],
        ]
    }

    /// The nodes that end within these times.
    pub fn between(&self, from: Time, until: Time) -> Range<usize> {
        let first = self.nodes.partition_point(|node| node.end < from);
        first..self.nodes.partition_point(|node| node.end <= until).max(first)
    }
}

struct Linker<'a> {
    problem: &'a Problem,
    nodes: &'a [Node],
    of_ride: &'a [Vec<u32>],
    longest_shift: Time,
    traffic_costs: bool,
    share: usize,
}

impl Linker<'_> {
    /// The arcs into each node of a ride, and the node at which the list was cut short.
    fn arcs_into(&self, ride: RideIx) -> (Vec<Vec<Link>>, u32) {
        let (problem, own) = (self.problem, &self.of_ride[ride.ix()]);
        let (stop, mut arcs) = (&problem[problem[ride].first], vec![Vec::new(); own.len()]);
        let Some((&first, &last)) = own.first().zip(own.last()) else { return (arcs, 0) };
        let (first_start, last_start) = (self.nodes[first as usize].start, self.nodes[last as usize].start);
        // For each other ride, what its next later start gave; and whether nothing sooner can give anything else.
        let mut later: Vec<(Option<(usize, Stretch)>, bool)> = vec![(None, false); problem.rides.len()];
        let mut count = 0;
        for from in (0..self.nodes.partition_point(|node| node.end <= last_start)).rev() {
            let node = &self.nodes[from];
            if first_start - node.end > self.longest_shift {
                break;
            }
            if count >= self.share && node.end < first_start.min(stop.due) {
                return (arcs, from as u32 + 1);
            }
            let (seen, settled) = &mut later[node.ride.ix()];
            if node.ride == ride || *settled {
                continue;
            }
            let Some((way, arrive)) = Stretch::to(problem, node.end_place, node.end, stop) else { continue };
            let to = own.partition_point(|&own| self.nodes[own as usize].start < arrive);
            if own.get(to).is_some_and(|&to| (from as u32) < to) && seen.replace((to, way)) != Some((to, way)) {
                arcs[to].push(Link {
                    from: from as u32,
                    km: way.km as f32,
                    drive: way.drive as f32,
                    lateness: way.lateness as f32,
                });
                count += 1;
                *settled = to == 0 && way.lateness == 0.0 && !self.traffic_costs;
            }
        }
        (arcs, 0)
    }

    /// Whether one of these nodes leads to one before it in no time.
    fn meet(&self, tied: &[Node]) -> bool {
        let leads = |a: &Node, b: &Node| {
            Stretch::to(self.problem, a.end_place, a.end, &self.problem[self.problem[b.ride].first])
                .is_some_and(|(_, arrive)| arrive <= b.start)
        };
        tied.iter().enumerate().any(|(position, a)| tied[..position].iter().any(|b| leads(a, b)))
    }
}
