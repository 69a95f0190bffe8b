//! Everything about a master's paths that no price changes.

use super::depot::Depot;
use super::graph::{Graph, Node};
use super::groups::{Group, groups};
use super::links::{Linker, Links};
use super::rests::Pauses;
use super::trips::{Hours, Planner};
use crate::columns::master::Master;
use crate::problem::{Coverage, DriverData, Feature, Load, RideData, Seconds, Support, Time};
use crate::schedule::Ways;
use crate::search::{Deadline, Threads};

/// How long past the day's last stated time the nodes of rides with no last time go on: a whole turn of the traffic,
/// and for each such ride a long way there and some times its own length.
const OPEN_END: (Seconds, f64, f64) = (Seconds::DAY, 7200.0, 3.0);

pub struct Network {
    pub graph: Graph,
    pub links: Links,
    pub depots: Vec<Depot>,
    pub groups: Vec<Group>,
    /// Where a shift may start at any second and its breaks are off the grid, a lane stands for starts this much sooner.
    pub slack: Seconds,
    pub coverage: Coverage,
}

impl Network {
    /// None where it would be too large, or the time runs out.
    pub fn new(master: &Master, threads: &Threads, deadline: Deadline) -> Option<Self> {
        let (problem, features) = (master.problem, master.features());
        let drivers: Vec<&DriverData> = master.crews.iter().map(|crew| &problem[crew.driver]).collect();
        let last_end = drivers.iter().map(|it| it.end_latest.min(it.start_latest + it.max_shift)).max()?;
        let hours = Hours {
            opens: drivers.iter().map(|driver| driver.start_earliest).min()?,
            closes: last_end.min(open_end(master)),
            longest: drivers.iter().map(|driver| driver.max_shift).max()?,
        };
        let mut pauses = Pauses::new();
        let passages: Vec<_> = drivers.iter().map(|driver| pauses.passages(driver)).collect();
        let mut firsts = master.rides.iter().map(|&ride| &problem[problem[ride].first]);
        let times_vary = firsts.any(|stop| stop.opens != stop.closes)
            || features.has(Feature::Breaks)
            || features.has(Feature::SharedRides);
        let ways = Ways::new(problem, features, &drivers, times_vary);
        let cars = drivers.iter().flat_map(|driver| &driver.pools);
        let room = cars.map(|&pool| problem[pool].room).reduce(Load::or_more)?;
        let planner = Planner { problem, ways: &ways, pauses: &pauses.kinds, hours, room };
        let (trips, all_shared) = planner.trips(&master.rides)?;
        let graph = Graph::new(problem, &ways, trips, hours)?;
        let linker = Linker { problem, graph: &graph, ways: &ways, pauses: &pauses.kinds };
        let links = linker.links(threads, deadline)?;
        let (depots, groups) = groups(master, &linker, &passages, threads)?;

        // One of two tours of no length could otherwise come before the other was swept.
        let is_whole = |node: &Node| graph.trips[node.trip as usize].opens && graph.trips[node.trip as usize].closes;
        let are_instant = |pair: &[Node]| pair[0].start == pair[1].end && pair.iter().all(is_whole);
        let in_order = problem.car_change != Some(Seconds::ZERO) || !graph.nodes.windows(2).any(are_instant);
        let gaps = [
            (!all_shared, Feature::SharedRides),
            (!(links.complete && in_order), Feature::InstantRides),
            (pauses.overflowed && problem.breaks_open_short_cuts(), Feature::Breaks),
        ];
        let coverage = (gaps.into_iter().filter(|gap| gap.0))
            .fold(features.coverage(super::support), |worst, (_, cause)| worst.or_worse(Support::Unproven, cause));
        let off_grid =
            features.has(Feature::Breaks) && features.has(Feature::OffGrid) && problem.shift_step == Seconds::ZERO;
        let slack = if off_grid { problem.traffic.round_s - Seconds::ONE } else { Seconds::ZERO };
        Some(Self { graph, links, depots, groups, slack, coverage })
    }
}

fn open_end(master: &Master) -> Time {
    let (problem, last_stated) = (master.problem, master.problem.clock.last_stated());
    let is_open = |ride: &&RideData| problem[if ride.shared { ride.last } else { ride.first }].closes > last_stated;
    let open = master.rides.iter().map(|&ride| &problem[ride]).filter(is_open);
    let backlog: f64 = open.map(|ride| OPEN_END.1 + OPEN_END.2 * ride.work).sum();
    last_stated + OPEN_END.0 + Seconds::from_f64(backlog).min(Seconds::ENDLESS)
}
