//! Pricing by shortest paths on the ride graph (section 3.1), for private rides at fixed times or in short windows.

mod coverage;
mod depot;
mod graph;
mod groups;
mod sweep;

use fastrand::Rng;

use super::master::Master;
use super::pricer::{Offer, Priced, Pricer, Request};
use crate::problem::{NEVER, RideIx, Time};
use crate::schedule::{Roster, Step, Stretch, Work, least_pay, time_at};
use crate::search::{Deadline, Threads};

pub use coverage::suits;
use depot::Depot;
use graph::Graph;
use groups::{Group, Member};
use sweep::{End, Labels, Sweep};

/// Nodes swept in one pricing, above which a day is left to the search and to its parts.
const MOST_WORK: usize = 6_000_000;
/// Labels are single precision. This share of their size is taken off a bound for it.
const FLOAT_ERROR: f64 = 2e-6;
/// Estimated distances are rounded, so a way through a break's place may be this much shorter than the direct one.
const ROUNDING_KM: f64 = 0.002;

/// How many offers of one thread may share a ride, on average.
const MOST_USES: usize = 5;
/// The blocks of each group that a discounted pricing looks at.
const QUICK_BLOCKS: usize = 30;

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
    /// The last first.
    rides: smallvec::SmallVec<[RideIx; 16]>,
    start: Time,
    leave: Time,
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
        let work: usize = blocks.iter().map(|&(group, block)| groups[group].blocks[block].nodes.len()).sum();
        let proves = graph.complete && coverage::proves(master);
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
        let problem = master.problem;
        let prize = |(&dual, &open): (&f64, &bool)| if open { dual as f32 } else { f32::NEG_INFINITY };
        let mut prizes: Vec<f32> = prices.duals.rides.iter().zip(&master.is_open).map(prize).collect();
        let (mut least, mut labels, mut found) =
            (vec![f64::INFINITY; master.crews.len()], Labels::default(), Vec::new());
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
            let tolls = &prices.tolls[master.cars.row(group.pool, -NEVER)..=master.cars.row(group.pool, NEVER)];
            let sweep = Sweep {
                master,
                tolls,
                prizes: &prizes,
                graph: &self.graph,
                depot: &self.depots[group.depot],
                group,
                block,
            };
            sweep.run(&mut labels);
            let known = found.len();
            for (member, lanes) in block.members.iter().filter(|(member, _)| idle(*member) > 0) {
                let Member { crew, pool, .. } = group.members[*member];
                let driver = &problem[master.crews[crew].driver];
                let value = |lane: usize, end: &End| {
                    let pay = least_pay(problem, driver, block.starts[lane], end.back)?;
                    Some((f64::from(end.value) + pay + master.own_car_cost(pool), lane, end.node))
                };
                let cheapest = |lane: usize| {
                    labels.ends[lane].iter().map_while(|end| value(lane, end)).min_by(|a, b| a.0.total_cmp(&b.0))
                };
                let mut ends: Vec<_> = lanes.iter().filter_map(|&lane| cheapest(lane)).collect();
                ends.sort_by(|a, b| a.0.total_cmp(&b.0));
                let Some(&(best, lane, _)) = ends.first() else { continue };
                least[crew] = least[crew].min(best);
                let wanted = |end: &(f64, usize, u32)| end.0 < bars[crew] - 1e-6 * (1.0 + bars[crew].abs());
                let many = idle(*member) > 2 && group.blocks.len() <= 2;
                if many && wanted(&ends[0]) {
                    // A large crew needs many shifts, and one tree of paths holds them.
                    ends = sweep
                        .all_ends(&labels, lane)
                        .iter()
                        .filter_map(|end| value(lane, end))
                        .filter(wanted)
                        .collect();
                    ends.sort_by(|a, b| a.0.total_cmp(&b.0));
                }
                let most = if many { 4 * idle(*member) } else { 1 };
                for (value, lane, node) in ends.into_iter().take_while(wanted).take(most) {
                    let path = sweep.trace(&labels, lane, node);
                    found.extend(path.map(|(rides, leave)| Found {
                        value: value - bars[crew],
                        member: (group_ix, *member),
                        rides,
                        start: block.starts[lane],
                        leave,
                    }));
                }
            }
            if request.discount < 1.0 {
                let best = found[known..].iter().min_by(|a, b| a.value.total_cmp(&b.value));
                best.iter()
                    .flat_map(|path| &path.rides)
                    .for_each(|ride| prizes[ride.ix()] -= (1.0 - request.discount as f32) * prizes[ride.ix()].abs());
            }
        }
        Some((least, self.select(master, found)))
    }

    /// The best paths, as long as their rides are not in too many already, timed by the rules themselves.
    fn select(&self, master: &Master, mut found: Vec<Found>) -> Vec<Offer> {
        found.sort_by(|a, b| a.value.total_cmp(&b.value));
        let (mut uses, mut offered) = (vec![0; master.is_open.len()], vec![false; master.crews.len()]);

        let offer = |path: Found| {
            let Member { crew, pool, .. } = self.groups[path.member.0].members[path.member.1];
            if offered[crew]
                && path.rides.iter().map(|ride| uses[ride.ix()]).sum::<usize>() > MOST_USES * path.rides.len()
            {
                return None;
            }
            let (problem, driver) = (master.problem, master.crews[crew].driver);
            let stops = path.rides.iter().rev().flat_map(|&ride| problem[ride].stops()).map(Step::Stop);
            let work: Work = [Step::Car(pool)].into_iter().chain(stops).collect();
            // In wide windows a path can come back to a ride.
            let repeats = (1..path.rides.len()).any(|position| path.rides[..position].contains(&path.rides[position]));
            let timing = time_at(problem, &problem[driver], &work, path.start, path.leave);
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
        let rounding =
            ROUNDING_KM * driver.breaks.len() as f64 * rates().map(|(_, rates)| rates.per_km).fold(0.0, f64::max);
        if least.is_finite() { least - rounding - FLOAT_ERROR * (size + least.abs()) } else { least }
    }
}

impl Pricer for Paths {
    fn price(&self, request: &Request) -> Priced {
        let (master, mut blocks) = (request.master, self.blocks.clone());
        Rng::with_seed(request.seed).shuffle(&mut blocks);
        if request.discount < 1.0 {
            // Starts a minute apart give much the same paths.
            let mut taken = vec![0; self.groups.len()];
            blocks.retain(|&(group, _)| {
                taken[group] += 1;
                taken[group] <= QUICK_BLOCKS
            });
        }
        let shares: Vec<_> = blocks.chunks(blocks.len().div_ceil(request.threads.count()).max(1)).collect();
        let (mut least, mut offers) = (Some(vec![f64::INFINITY; master.crews.len()]), Vec::new());
        for swept in request.threads.map(&shares, |_, blocks| self.sweep(request, blocks)) {
            let Some((own, found)) = swept else {
                least = None;
                continue;
            };
            least.iter_mut().flatten().zip(own).for_each(|(least, own)| *least = least.min(own));
            offers.extend(found);
        }
        let dearest = master.rides.iter().map(|ride| request.prices.duals.rides[ride.ix()].abs()).fold(0.0, f64::max);
        let size = 8.0 * dearest;
        let safe = |least: Vec<f64>| {
            least.into_iter().enumerate().map(|(crew, least)| self.safe_least(request, crew, least, size)).collect()
        };
        Priced { offers, least: least.filter(|_| request.discount >= 1.0).map(safe) }
    }

    fn is_exact(&self) -> bool {
        self.exact
    }

    fn proves(&self) -> bool {
        self.proves
    }
}
