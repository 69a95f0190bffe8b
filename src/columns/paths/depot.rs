//! The two ends of a path: the ways from a base to each trip, and from each node to where tours end.

use std::ops::Range;

use super::graph::NO_INDEX;
use super::links::Linker;
use crate::problem::{DriverData, PlaceIx, Problem, Seconds, Time};
use crate::schedule::{Errand, Way};

#[derive(Clone, Copy)]
pub struct Leave {
    pub node: u32,
    pub pause: u32,
    pub at: Time,
    pub arrive: Time,
    pub way: Way,
}

#[derive(Clone, Copy)]
pub struct Home {
    pub node: u32,
    pub pause: u32,
    /// Later than the arrival where the car stays out for a reserve.
    pub back: Time,
    pub way: Way,
}

/// What drivers must have in common to share a depot.
#[derive(Clone, PartialEq)]
pub struct Key {
    base: PlaceIx,
    end: Option<PlaceIx>,
    /// For driving and for waiting, where traffic costs.
    rates: Option<(f64, f64)>,
    pauses: Vec<usize>,
}

impl Key {
    pub fn new(problem: &Problem, driver: &DriverData, mut pauses: Vec<usize>) -> Self {
        pauses.sort_unstable();
        pauses.dedup();
        let rates = problem.traffic_costs(driver).then_some((driver.drive_cost_per_s, driver.wait_cost_per_s));
        Self { base: driver.base, end: driver.end, rates, pauses }
    }
}

/// The leaves for one trip, in the order of their nodes.
#[derive(Clone)]
pub struct Departures {
    pub leaves: Range<u32>,
    pub last: Time,
    /// None is shorter, and none quicker or slower.
    pub least: Way,
}

pub struct Depot {
    /// The times worth leaving at. One that is sooner than another for its node is less late, quicker, or in time for
    /// a reserve.
    pub leaves: Vec<Leave>,
    /// For each trip.
    pub departures: Vec<Departures>,
    /// In the order of being back.
    pub homes: Vec<Home>,
    /// The positions of the homes by exit, and where those of each exit begin.
    by_exit: Vec<u32>,
    exits: Vec<u32>,
}

impl Depot {
    /// None where it would have more than `room` leaves and homes.
    pub fn new(linker: &Linker, key: &Key, room: usize) -> Option<Self> {
        let (graph, mut leaves, mut departures) = (linker.graph, Vec::new(), Vec::new());
        for (door, trip) in graph.doors.iter().zip(0..) {
            let first = leaves.len();
            if door.opens && !graph.nodes_of(trip).is_empty() {
                key.pauses.iter().for_each(|&pause| push_leaves(linker, key, trip, pause, &mut leaves));
            }
            let own = &mut leaves[first..];
            own.sort_by_key(|leave| leave.node);
            departures.push(Departures {
                last: own.iter().map(|leave| leave.at).max().unwrap_or(Time::ALWAYS),
                least: own.iter().map(|leave| leave.way).reduce(Way::either).unwrap_or_default(),
                leaves: first as u32..leaves.len() as u32,
            });
            if leaves.len() + graph.exits * key.pauses.len() > room {
                return None;
            }
        }
        let mut homes = Vec::new();
        for node in (0..graph.nodes.len() as u32).filter(|&node| graph.nodes[node as usize].exit != NO_INDEX) {
            key.pauses.iter().for_each(|&pause| push_homes(linker, key, node, pause, &mut homes));
        }
        leaves.shrink_to_fit();
        homes.shrink_to_fit();
        homes.sort_by_key(|home| home.back);
        let exit = |&home: &u32| graph.nodes[homes[home as usize].node as usize].exit;
        let mut by_exit: Vec<u32> = (0..homes.len() as u32).collect();
        by_exit.sort_by_cached_key(exit);
        let mut exits = vec![0; graph.exits + 1];
        by_exit.iter().for_each(|home| exits[exit(home) as usize + 1] += 1);
        (1..exits.len()).for_each(|exit| exits[exit] += exits[exit - 1]);
        (leaves.len() + homes.len() <= room).then_some(Self { leaves, departures, homes, by_exit, exits })
    }

    #[inline(always)]
    pub fn homes_from(&self, exit: u32) -> &[u32] {
        &self.by_exit[self.exits[exit as usize] as usize..self.exits[exit as usize + 1] as usize]
    }

    /// The positions of the homes that are back within these times.
    pub fn homes_between(&self, from: Time, until: Time) -> Range<usize> {
        self.homes.partition_point(|home| home.back < from)..self.homes.partition_point(|home| home.back <= until)
    }
}

fn push_leaves(linker: &Linker, key: &Key, trip: u32, pause: usize, leaves: &mut Vec<Leave>) {
    let Linker { problem, graph, ways, pauses } = *linker;
    let (traffic, door, stop) = (&problem.traffic, &graph.doors[trip as usize], graph.stops(problem, trip).0);
    // A tour may leave for a break or a reserve before its ride is booked.
    let opens = traffic.ceil(graph.hours.opens).max(if pause == 0 { traffic.floor(stop.booked) } else { Time::ALWAYS });
    // Where `vague`, it also stands for every sooner leave.
    let leave = |at: Time, vague: bool| {
        let span = if vague { (opens.min(at), door.last_start) } else { (at, at) };
        let (to, on_time) = (Some(stop.place), door.on_time());
        let errand = Errand { from: key.base, to, free: at, booked: stop.booked, on_time, span };
        let (way, arrive) = ways.between(&errand, &pauses[pause])?;
        Some(Leave { node: graph.node_at(trip, arrive)?, pause: pause as u32, at, arrive, way })
    };
    // The first step of the grid that is too late.
    let (mut low, mut high) = (0, (door.last_start - opens).div_euclid(traffic.round_s) + 1);
    while low < high {
        let middle = low.midpoint(high);
        (low, high) =
            if leave(opens + middle * traffic.round_s, false).is_some() { (middle + 1, high) } else { (low, middle) };
    }
    // Whether leaving at `at` and driving so long is cheaper than a later leave.
    let saves = |later: &Leave, at: Time, drive: f32| {
        key.rates.filter(|_| pause == 0).is_some_and(|(driving, waiting)| {
            (driving - waiting) * f64::from(later.way.drive[0] - drive) > waiting * f64::from(later.at - at)
        })
    };
    let (known, quickest) = (leaves.len(), traffic.least_duration(&problem.roads.leg(key.base, stop.place)).to_f32());
    for found in (0..low).rev().filter_map(|step| leave(opens + step * traffic.round_s, pause > 0)) {
        let differs = |later: &Leave| {
            found.node != later.node
                || door.lateness(found.arrive) < door.lateness(later.arrive)
                || saves(later, found.at, found.way.drive[0])
        };
        leaves.extend(leaves[known..].last().is_none_or(differs).then_some(found));
        if found.arrive <= door.on_time() && leaves.last().is_some_and(|last| !saves(last, found.at, quickest)) {
            break;
        }
    }
    let last = opens + low * traffic.round_s;
    let counted = problem.reserves.iter().map(|reserve| traffic.floor(reserve.at));
    let within =
        counted.filter(|&at| (graph.hours.opens.max(door.first_start - graph.hours.longest)..last).contains(&at));
    leaves.extend(within.filter_map(|at| leave(at, true)));
}

fn push_homes(linker: &Linker, key: &Key, position: u32, pause: usize, homes: &mut Vec<Home>) {
    let Linker { problem, graph, ways, pauses } = *linker;
    let node = &graph.nodes[position as usize];
    let last_end = graph.nodes_of(node.trip).last().map_or(node.end, |&last| graph.nodes[last as usize].end);
    let closes = graph.hours.closes.min(last_end + graph.hours.longest);
    let (from, span) =
        (graph.stops(problem, node.trip).1.place, (node.end, if pause == 0 { last_end } else { closes }));
    let errand = Errand { from, to: key.end, free: node.end, booked: Time::ALWAYS, on_time: Time::ALWAYS, span };
    let Some((way, arrive)) = ways.between(&errand, &pauses[pause]) else { return };
    let held = problem
        .reserves
        .iter()
        .map(|reserve| reserve.at + Seconds::ONE)
        .filter(|&back| arrive < back && back <= closes);
    homes.extend(held.chain([arrive]).map(|back| Home { node: position, pause: pause as u32, back, way }));
}
