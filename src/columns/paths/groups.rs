//! Drivers with the same base, car type, rates and tags share one pass through the graph, whatever their hours and
//! pay. The times at which their shifts can start are the lanes of its vectors.

use std::ops::Range;

use super::depot::Depot;
use super::graph::Graph;
use crate::columns::lanes::LANES;
use crate::columns::master::Master;
use crate::problem::{DriverData, DriverIx, NEVER, Placement, PoolIx, Problem, RideIx, Time};
use crate::schedule::{Hours, Rates, may_change_cars, ride_fit};

pub struct Member {
    pub crew: usize,
    /// For each car of the group.
    pub pools: Vec<PoolIx>,
    starts: Vec<Time>,
}

/// Up to `LANES` start times, swept together.
pub struct Block {
    pub starts: [Time; LANES],
    pub nodes: Range<usize>,
    /// The members who can start at some of them, with those lanes.
    pub members: Vec<(usize, Vec<usize>)>,
    pub last_back: Time,
}

pub struct Car {
    /// The pool whose tolls are paid, if any are.
    pub pool: PoolIx,
    pub rates: Rates,
    /// For each node its cost with the group's drivers; infinite where they cannot take it.
    pub costs: Vec<f32>,
}

pub struct Group {
    pub depot: usize,
    pub returns: bool,
    /// Its drivers may go back to base for another tour, in any of the cars. Otherwise there is one car.
    pub changes: bool,
    pub cars: Vec<Car>,
    pub members: Vec<Member>,
    pub blocks: Vec<Block>,
}

pub fn groups(master: &Master, graph: &Graph) -> Option<(Vec<Depot>, Vec<Group>)> {
    let problem = master.problem;
    let opens = master.crews.iter().map(|crew| problem[crew.driver].start_earliest).min()?;
    let (mut depots, mut leave_times, mut groups) = (Vec::<Depot>::new(), Vec::new(), Vec::<Group>::new());
    let (mut keys, mut passes) = (Vec::new(), 0);
    for (crew, ix) in
        master.crews.iter().enumerate().filter(|(_, crew)| !crew.idle.is_empty()).map(|(ix, crew)| (ix, crew.driver))
    {
        let driver = &problem[ix];
        let depot = depots.iter().position(|depot| depot.serves(problem, driver)).unwrap_or(depots.len());
        if depot == depots.len() {
            depots.push(Depot::new(problem, graph, driver, opens)?);
            let mut times: Vec<Time> = depots[depot].leaves.iter().map(|leave| leave.at).collect();
            times.sort_unstable();
            times.dedup();
            leave_times.push(times);
        }
        let last_back = depots[depot].homes.last().map_or(0, |home| home.1);
        let starts = starts(problem, driver, &leave_times[depot], last_back);
        let is_theirs = |ride: &&RideIx| problem[**ride].locked_to == Some(Placement::Driver(ix));
        let locked: Vec<&RideIx> = master.rides.iter().filter(is_theirs).collect();
        let (has_locks, changes) = (!locked.is_empty(), may_change_cars(problem, driver));
        // On a live day, that leaves a driver who is out one car in place of all the base's.
        let keeps_locks = |pool: &PoolIx| locked.iter().all(|&&ride| ride_fit(problem, ride, driver, *pool).is_ok());
        let narrowed = !changes && driver.pools.iter().any(keeps_locks);
        let choices = driver.pools.chunks(if changes { driver.pools.len().max(1) } else { 1 });
        for pools in choices.filter(|pools| !narrowed || keeps_locks(&pools[0])) {
            let traits = |&pool: &PoolIx| {
                let car = &problem[pool];
                (master.cars.has(pool).then_some(pool), Rates::new(driver, car), car.seats, car.category, &car.features)
            };
            let key = (depot, pools.iter().map(traits).collect::<Vec<_>>(), &driver.tags, has_locks.then_some(ix));
            let group = keys.iter().position(|other| *other == key).unwrap_or(keys.len());
            if group == keys.len() {
                keys.push(key);
                let (returns, cars) =
                    (driver.returns_to_base(), pools.iter().map(|&it| car(problem, graph, ix, it)).collect());
                groups.push(Group { depot, returns, changes, cars, members: Vec::new(), blocks: Vec::new() });
                passes += pools.len();
            }
            groups[group].members.push(Member { crew, pools: pools.to_vec(), starts: starts.clone() });
        }
        if passes * graph.nodes.len() > super::MOST_WORK {
            return None;
        }
    }
    groups.iter_mut().for_each(|group| group.blocks = blocks(master, graph, group));
    Some((depots, groups))
}

fn car(problem: &Problem, graph: &Graph, driver: DriverIx, pool: PoolIx) -> Car {
    let rates = Rates::new(&problem[driver], &problem[pool]);
    let cost = |node: &super::graph::Node| {
        let allowed = problem[node.ride].locked_to.is_none_or(|lock| lock == Placement::Driver(driver));
        let fit = ride_fit(problem, node.ride, &problem[driver], pool).ok().filter(|_| allowed);
        fit.map_or(f32::INFINITY, |fit| (fit + rates.of(&node.stretch)) as f32)
    };
    Car { pool, rates, costs: graph.nodes.iter().map(cost).collect() }
}

/// The starts that are the best for some leave.
fn starts(problem: &Problem, driver: &DriverData, leaves: &[Time], last_back: Time) -> Vec<Time> {
    if driver.start_earliest > driver.start_latest {
        return Vec::new();
    }
    if !driver.paid_by_shift() && driver.max_shift == NEVER {
        return vec![driver.start_earliest];
    }
    let usable = leaves.iter().filter(|&&leave| leave >= driver.start_earliest);
    let mut starts: Vec<Time> = usable.map(|&leave| Hours::start_for(problem, driver, leave)).collect();
    starts.dedup();
    if !driver.paid_by_shift() {
        // Unpaid, a start from which the whole day can be worked is as good as any later one.
        let end = problem.clock.ceil(last_back.max(driver.end_earliest), problem.shift_step);
        starts.truncate(starts.partition_point(|&start| start + driver.max_shift < end) + 1);
    }
    if let Some(&last) =
        starts.last().filter(|_| driver.overtime_from < NEVER && driver.min_shift > 0 && problem.shift_step > 0)
    {
        // A shift that is padded to its least length may be cheaper for starting sooner.
        let grid = std::iter::successors(Some(driver.start_earliest), |&start| {
            Some(problem.clock.ceil(start + 1, problem.shift_step))
        });
        starts = grid.take_while(|&start| start <= last).collect();
    }
    starts
}

fn blocks(master: &Master, graph: &Graph, Group { members, changes, .. }: &Group) -> Vec<Block> {
    let mut all: Vec<Time> = members.iter().flat_map(|member| &member.starts).copied().collect();
    all.sort_unstable();
    all.dedup();
    let block = |times: &[Time]| {
        let mut starts = [NEVER; LANES];
        starts[..times.len()].copy_from_slice(times);
        let (mut within, mut last_back) = (Vec::new(), 0);
        for (position, member) in members.iter().enumerate() {
            let lanes: Vec<usize> =
                (0..times.len()).filter(|&lane| member.starts.binary_search(&times[lane]).is_ok()).collect();
            if let Some(&last) = lanes.last() {
                let driver = &master.problem[master.crews[member.crew].driver];
                last_back = last_back.max(driver.end_latest.min(times[last] + driver.max_shift));
                within.push((position, lanes));
            }
        }
        Block { starts, nodes: graph.between(times[0], last_back), members: within, last_back }
    };
    if !changes {
        return all.chunks(LANES).map(block).collect();
    }
    // A sweep in every car is dear, so each block spans the day and a few can stand for all.
    let count = all.len().div_ceil(LANES);
    (0..count).map(|first| block(&all[first..].iter().copied().step_by(count).collect::<Vec<_>>())).collect()
}
