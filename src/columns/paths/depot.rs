//! The two ends of a path: the ways from a base to each node, and from each node to where tours end.

use std::ops::Range;

use super::graph::Graph;
use crate::columns::coverage::traffic_costs;
use crate::problem::{DriverData, PlaceIx, Problem, Time};
use crate::schedule::Stretch;

const MOST_LEAVES: usize = 2_000_000;

#[derive(Clone, Copy)]
pub struct Leave {
    pub at: Time,
    pub way: Stretch,
    /// How many of the homes are early enough for a change of car before it.
    pub homes_before: u32,
}

/// The base, the end, and where traffic costs, the rates for driving and waiting.
type Key = (PlaceIx, Option<PlaceIx>, Option<(f64, f64)>);

pub struct Depot {
    key: Key,
    /// For each node, the times worth leaving for it at, the latest first. A sooner one is less late or quicker.
    pub leaves: Vec<Leave>,
    pub leaves_of: Vec<Range<usize>>,
    /// The nodes from which the end can be reached, in the order of arriving there.
    pub homes: Vec<(u32, Time, Stretch)>,
}

impl Depot {
    fn key(problem: &Problem, driver: &DriverData) -> Key {
        let rates = (driver.drive_cost_per_s, driver.wait_cost_per_s);
        (driver.base, driver.end, traffic_costs(problem, driver).then_some(rates))
    }

    pub fn serves(&self, problem: &Problem, driver: &DriverData) -> bool {
        self.key == Self::key(problem, driver)
    }

    /// None where a fine grid and soft times give too many leaves.
    pub fn new(problem: &Problem, graph: &Graph, driver: &DriverData, opens: Time) -> Option<Self> {
        let (key, traffic) = (Self::key(problem, driver), &problem.traffic);
        let (mut leaves, mut leaves_of) = (Vec::<Leave>::new(), Vec::new());
        for node in &graph.nodes {
            let (stop, first) = (&problem[problem[node.ride].first], leaves.len());
            let sooner = node.sooner.map(|sooner| graph.nodes[sooner as usize].start);
            let last = traffic
                .floor(traffic.latest_departure(&problem.leg_to(driver.base, stop), traffic.floor(node.start)))
                + traffic.round_s;
            for at in (opens.max(traffic.floor(stop.booked))..last + 1).rev().step_by(traffic.round_s as usize) {
                let Some((way, arrive)) =
                    Stretch::to(problem, driver.base, at, stop).filter(|(_, arrive)| *arrive <= node.start)
                else {
                    continue;
                };
                if sooner.is_some_and(|sooner| arrive <= sooner) {
                    break;
                }
                // Whether leaving now and driving so long is cheaper than a later leave.
                let saves = |later: &Leave, drive: Time| {
                    key.2.is_some_and(|(driving, waiting)| {
                        (driving - waiting) * f64::from(later.way.drive - drive) > waiting * f64::from(later.at - at)
                    })
                };
                let later = leaves[first..].last().copied();
                if later.is_none_or(|later| way.lateness < later.way.lateness || saves(&later, way.drive)) {
                    leaves.push(Leave { at, way, homes_before: 0 });
                }
                let quickest = traffic.least_duration(&problem.leg_to(driver.base, stop));
                if way.lateness == 0.0 && leaves.last().is_some_and(|last| !saves(last, quickest)) {
                    break;
                }
            }
            leaves_of.push(first..leaves.len());
            if leaves.len() > MOST_LEAVES {
                return None;
            }
        }
        let home = |(position, node): (usize, &super::graph::Node)| {
            Stretch::home(problem, driver, node.end_place, node.end).map(|(way, back)| (position as u32, back, way))
        };
        let mut homes: Vec<_> = graph.nodes.iter().enumerate().filter_map(home).collect();
        homes.sort_by_key(|home| home.1);
        if let Some(change) = problem.car_change {
            for leave in &mut leaves {
                leave.homes_before = homes.partition_point(|home| home.1 + change <= leave.at) as u32;
            }
        }
        Some(Self { key, leaves, leaves_of, homes })
    }
}
