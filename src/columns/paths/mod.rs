//! Pricing by shortest paths on the ride graph (section 3.1), for private rides at fixed times or in short windows.

mod depot;
mod graph;
mod groups;
mod relay;
mod sweep;

use fastrand::Rng;

use super::coverage;
use super::lanes::FLOAT_ERROR;
use super::master::Master;
use super::pricer::{Offer, Priced, Pricer, Request};
use crate::problem::{NEVER, Problem, RideIx, Time};
use crate::schedule::{Roster, Step, Stretch, Work, least_pay, time_at};
use crate::search::{Deadline, Threads};

use depot::Depot;
use graph::Graph;
use groups::{Car, Group, Member};
use relay::{End, Path, Relay, Tables};
use sweep::Sweep;

/// Nodes swept in one pricing, above which a day is left to the search and to its parts.
const MOST_WORK: usize = 12_000_000;
/// Start times of one ride, on average, above which windows are too wide for a node at each.
const MOST_STARTS: i64 = 40;

/// How many offers of one thread may share a ride, on average.
const MOST_USES: usize = 5;
/// The blocks of a group that a discounted pricing looks at; and with changes of car, any pricing that need not prove.
const QUICK_BLOCKS: (usize, usize) = (30, 2);

pub struct Paths {
    graph: Graph,
    depots: Vec<Depot>,
    groups: Vec<Group>,
    /// Each block of each group.
    blocks: Vec<(usize, usize)>,
    vacant: Roster,
    proves: bool,
    exact: bool,
}

struct Found {
    value: f64,
    member: (usize, usize),
    path: Path,
    start: Time,
}

/// Rides follow one another in short windows.
pub fn suits(problem: &Problem, rides: &[RideIx]) -> bool {
    let starts = rides
        .iter()
        .map(|&ride| &problem[problem[ride].first])
        .map(|stop| i64::from((stop.latest - stop.earliest) / problem.traffic.round_s));
    problem.reserves.is_empty()
        && rides.iter().all(|&ride| !problem[ride].shared)
        && starts.sum::<i64>() <= MOST_STARTS * rides.len() as i64
}

impl Paths {
    pub fn new(master: &Master, threads: &Threads, deadline: Deadline) -> Option<Self> {
        let graph = suits(master.problem, &master.rides).then(|| Graph::new(master, threads, deadline))??;
        let (depots, groups) = groups::groups(master, &graph)?;
        let blocks: Vec<_> = groups
            .iter()
            .enumerate()
            .flat_map(|(ix, group)| (0..group.blocks.len()).map(move |block| (ix, block)))
            .collect();
        let work: usize = blocks
            .iter()
            .map(|&(group, block)| groups[group].cars.len() * groups[group].blocks[block].nodes.len())
            .sum();
        // A tour of no length could otherwise come before one that was swept first.
        let in_order = master.problem.car_change != Some(0) || graph.nodes.iter().all(|node| node.start < node.end);
        let proves = graph.complete && in_order && coverage::paths_prove(master);
        let exact = proves && coverage::exact(master);
        (work <= MOST_WORK).then(|| Self {
            graph,
            depots,
            groups,
            blocks,
            vacant: Roster::empty(master.problem),
            proves,
            exact,
        })
    }

    /// Sweeps some blocks. Returns each crew's least value in them, and the shifts worth having.
    fn sweep(&self, request: &Request, blocks: &[(usize, usize)]) -> Option<(Vec<f64>, Vec<Offer>)> {
        let Request { master, prices, bars, .. } = *request;
        let (problem, hurried) = (master.problem, request.discount < 1.0 && !self.graph.near.is_empty());
        let prize = |(&dual, &open): (&f64, &bool)| if open { dual as f32 } else { f32::NEG_INFINITY };
        let mut prizes: Vec<f32> = prices.duals.rides.iter().zip(&master.is_open).map(prize).collect();
        let (mut least, mut tables, mut found) =
            (vec![f64::INFINITY; master.crews.len()], Tables::default(), Vec::new());
        for &(group_ix, block) in blocks {
            let group = &self.groups[group_ix];
            let block = &group.blocks[block];
            let idle = |member: usize| master.crews[group.members[member].crew].idle.len();
            if block.members.iter().all(|(member, _)| idle(*member) == 0) {
                continue;
            }
            if request.deadline.passed() {
                return None;
            }
            let (graph, depot) = (&self.graph, &self.depots[group.depot]);
            let tolls = |car: &Car| &prices.tolls[master.cars.row(car.pool, -NEVER)..=master.cars.row(car.pool, NEVER)];
            let sweep =
                |car| Sweep { master, tolls: tolls(car), prizes: &prizes, graph, depot, group, car, block, hurried };
            let relay = Relay(group.cars.iter().map(sweep).collect());
            relay.run(&mut tables);
            let known = found.len();
            for (member, lanes) in block.members.iter().filter(|(member, _)| idle(*member) > 0) {
                let Member { crew, ref pools, .. } = group.members[*member];
                let driver = &problem[master.crews[crew].driver];
                let value = |lane: usize, end: &End| {
                    let pay = least_pay(problem, driver, block.starts[lane], end.back)?;
                    Some((f64::from(end.value) + pay + master.own_car_cost(pools[end.car]), lane, *end))
                };
                let cheapest = |lane: usize| {
                    tables.ends[lane].iter().map_while(|end| value(lane, end)).min_by(|a, b| a.0.total_cmp(&b.0))
                };
                let mut ends: Vec<_> = lanes.iter().filter_map(|&lane| cheapest(lane)).collect();
                ends.sort_by(|a, b| a.0.total_cmp(&b.0));
                let Some(&(best, lane, _)) = ends.first() else { continue };
                least[crew] = least[crew].min(best);
                let wanted = |end: &(f64, usize, End)| end.0 < bars[crew] - 1e-6 * (1.0 + bars[crew].abs());
                let many = idle(*member) > 2 && group.blocks.len() <= 2;
                if many && wanted(&ends[0]) {
                    // A large crew needs many shifts, and one tree of paths holds them.
                    ends = relay
                        .all_ends(&tables, lane)
                        .iter()
                        .filter_map(|end| value(lane, end))
                        .filter(wanted)
                        .collect();
                    ends.sort_by(|a, b| a.0.total_cmp(&b.0));
                }
                let most = if many { 4 * idle(*member) } else { 1 };
                for (value, lane, end) in ends.into_iter().take_while(wanted).take(most) {
                    let (value, member, start) = (value - bars[crew], (group_ix, *member), block.starts[lane]);
                    found.extend(relay.trace(&tables, lane, end).map(|path| Found { value, member, path, start }));
                }
            }
            drop(relay);
            if request.discount < 1.0 {
                let best = found[known..].iter().min_by(|a, b| a.value.total_cmp(&b.value));
                best.iter()
                    .flat_map(|found| &found.path.rides)
                    .for_each(|ride| prizes[ride.ix()] -= (1.0 - request.discount as f32) * prizes[ride.ix()].abs());
            }
        }
        Some((least, self.select(master, found)))
    }

    /// The best paths, as long as their rides are not in too many already, timed by the rules themselves.
    fn select(&self, master: &Master, mut found: Vec<Found>) -> Vec<Offer> {
        found.sort_by(|a, b| a.value.total_cmp(&b.value));
        let (mut uses, mut offered) = (vec![0; master.is_open.len()], vec![false; master.crews.len()]);

        let offer = |Found { member, path, start, .. }: Found| {
            let Member { crew, ref pools, .. } = self.groups[member.0].members[member.1];
            if offered[crew]
                && path.rides.iter().map(|ride| uses[ride.ix()]).sum::<usize>() > MOST_USES * path.rides.len()
            {
                return None;
            }
            let (problem, driver) = (master.problem, master.crews[crew].driver);
            let mut work = Work::new();
            for (position, &ride) in path.rides.iter().enumerate().rev() {
                work.extend(path.tours.iter().find(|tour| tour.2 == position + 1).map(|tour| Step::Car(pools[tour.0])));
                work.extend(problem[ride].stops().map(Step::Stop));
            }
            // In wide windows a path can come back to a ride.
            let repeats = (1..path.rides.len()).any(|position| path.rides[..position].contains(&path.rides[position]));
            let timing = time_at(problem, &problem[driver], &work, start, path.tours.iter().rev().map(|tour| tour.1));
            let timing = timing
                .or_else(|_| self.vacant.draft(problem, driver, &work).map(|draft| draft.timing))
                .ok()
                .filter(|_| !repeats)?;
            offered[crew] = true;
            path.rides.iter().for_each(|ride| uses[ride.ix()] += 1);
            Some(Offer { crew, work, timing })
        };
        found.into_iter().filter_map(offer).collect()
    }

    /// Turns the least value of a crew's paths into one that no legal shift is below.
    fn safe_least(&self, request: &Request, crew: usize, least: f64, size: f64) -> f64 {
        let (master, problem) = (request.master, request.master.problem);
        let driver = &problem[master.crews[crew].driver];
        let rates = || driver.pools.iter().map(|&pool| (pool, crate::schedule::Rates::new(driver, &problem[pool])));
        let mut least = least;
        if driver.on_duty {
            // A shift with no ride: nothing costs less than its pay and the way to its end.
            let way = Stretch::home(problem, driver, driver.base, driver.start_earliest).map_or(0.0, |(way, _)| way.km);
            let mileage = rates()
                .map(|(pool, rates)| rates.per_km * way + master.own_car_cost(pool))
                .fold(f64::INFINITY, f64::min);
            least = least.min(mileage + crate::schedule::pay_floor(problem, driver));
        }
        least - coverage::rounding(master, crew) - FLOAT_ERROR * (size + least.abs())
    }
}

impl Pricer for Paths {
    fn price(&self, request: &Request) -> Priced {
        let mut blocks = self.blocks.clone();
        Rng::with_seed(request.seed).shuffle(&mut blocks);
        // Starts a minute apart give much the same paths.
        let mut taken = vec![0; self.groups.len()];
        blocks.retain(|&(group, _)| {
            taken[group] += 1;
            if self.groups[group].changes {
                request.effort.thorough || taken[group] <= QUICK_BLOCKS.1
            } else {
                request.discount >= 1.0 || taken[group] <= QUICK_BLOCKS.0
            }
        });
        let size = 8.0 * request.dearest_ride();
        let safe = |crew, least| self.safe_least(request, crew, least, size);
        let priced = request.gather(&blocks, |blocks| self.sweep(request, blocks), safe);
        Priced { is_complete: blocks.len() == self.blocks.len(), ..priced }
    }

    fn is_exact(&self) -> bool {
        self.exact
    }

    fn proves(&self) -> bool {
        self.proves
    }
}
