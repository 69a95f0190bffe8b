//! The two ends of a path: the ways from a base to each node, and from each node to where tours end.

use std::ops::Range;

use super::graph::{Graph, traffic_costs};
use crate::problem::{DriverData, PlaceIx, Problem, Time};
use crate::schedule::Stretch;

const MOST_LEAVES: usize = 2_000_000;

#[derive(Clone, Copy)]
pub struct Leave {
    pub at: Time,
    pub way: Stretch,
}

pub struct Depot {
    key: (PlaceIx, Option<PlaceIx>, bool),
    /// For each node, the times worth leaving for it at, the latest first. A sooner one is less late or quicker.
    pub leaves: Vec<Leave>,
    pub leaves_of: Vec<Range<usize>>,
    /// The nodes from which the end can be reached, in the order of arriving there.
    pub homes: Vec<(u32, Time, Stretch)>,
}

impl Depot {
    fn key(problem: &Problem, driver: &DriverData) -> (PlaceIx, Option<PlaceIx>, bool) {
        (driver.base, driver.end, traffic_costs(problem, driver))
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
                if leaves[first..]
                    .last()
                    .is_none_or(|later| way.lateness < later.way.lateness || (key.2 && way.drive < later.way.drive))
                {
                    leaves.push(Leave { at, way });
                }
                if way.lateness == 0.0 && !key.2 {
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
        Some(Self { key, leaves, leaves_of, homes })
    }
}
