//! Drivers with the same base, car type, rates, tags and breaks share one pass through the graph, whatever their hours
//! and pay. The times at which their shifts can start are the lanes of its vectors.

use std::ops::Range;

use super::depot::{Depot, Key};
use super::graph::Graph;
use super::links::Linker;
use super::rests::{Passage, priced_breaks};
use super::trips::Trip;
use crate::columns::lanes::{LANES, Moments};
use crate::columns::master::Master;
use crate::problem::{BreakRule, DriverData, DriverIx, Placement, PoolIx, Problem, RideIx, Seconds, Time};
use crate::schedule::{Hours, Rates, has_room, open_fit, paid_km_share};
use crate::search::Threads;

/// Trips swept in one pricing, above which a day is left to the search and to its parts.
const MOST_WORK: usize = 12_000_000;
/// The starts of one family of blocks, so that the lanes of each are up to half an hour apart.
const FAMILY_SPAN: Seconds = Seconds::hours(4);
/// Of all depots together.
const MOST_LEAVES_AND_HOMES: usize = 8_000_000;

pub struct Member {
    pub crew: usize,
    /// For each car of the group.
    pub pools: Vec<PoolIx>,
    /// The part of the least paid distance that the rate for a kilometre leaves out.
    pub flat_pay: f64,
    starts: Vec<Time>,
}

/// Up to `LANES` start times, swept together.
pub struct Block {
    pub starts: Moments,
    /// Blocks of one family have starts a few minutes apart, and give much the same paths.
    pub family: usize,
    pub nodes: Range<usize>,
    /// The first of its nodes for each trip whose own first node is too early.
    pub begun: Vec<u32>,
    /// The members who can start at some of them, with those lanes.
    pub members: Vec<(usize, Vec<usize>)>,
    pub last_back: Time,
}

pub struct Car {
    /// The pool whose tolls are paid, if any are.
    pub pool: PoolIx,
    pub rates: Rates,
    /// For each trip the cost of its match and its stops; infinite where the group's drivers cannot take it.
    pub costs: Vec<f32>,
}

pub struct Group {
    pub depot: usize,
    pub returns: bool,
    /// Its drivers may go back to base for another tour, in any of the cars. Otherwise there is one car.
    pub changes: bool,
    /// No tour leaves earlier, though the shift may have begun.
    pub leave_earliest: Time,
    pub breaks: Vec<BreakRule>,
    pub passages: Vec<Passage>,
    pub cars: Vec<Car>,
    pub members: Vec<Member>,
    pub blocks: Vec<Block>,
}

/// `passages` are those of each crew.
pub fn groups(
    master: &Master,
    linker: &Linker,
    passages: &[Vec<Passage>],
    threads: &Threads,
) -> Option<(Vec<Depot>, Vec<Group>)> {
    let (problem, graph) = (master.problem, linker.graph);
    let crews = || master.crews.iter().enumerate().filter(|(_, crew)| !crew.idle.is_empty());
    let (mut depot_keys, mut depot_of) = (Vec::new(), vec![0; master.crews.len()]);
    for (crew, data) in crews() {
        let key = Key::new(problem, &problem[data.driver], passages[crew].iter().map(|it| it.pause).collect());
        depot_of[crew] = depot_keys.iter().position(|other| *other == key).unwrap_or(depot_keys.len());
        depot_keys.extend((depot_of[crew] == depot_keys.len()).then_some(key));
    }
    let room = MOST_LEAVES_AND_HOMES / depot_keys.len().max(1);
    let depots: Option<Vec<Depot>> =
        threads.map(&depot_keys, |_, key| Depot::new(linker, key, room)).into_iter().collect();
    let depots = depots?;
    let leave_times: Vec<Vec<Time>> = depots.iter().map(|it| sorted(it.leaves.iter().map(|leave| leave.at))).collect();
    let works = master.columns.iter().map(|column| (&problem[master.crews[column.crew].driver], &column.work[..]));
    let by_km = paid_km_share(problem, works);

    let (mut groups, mut keys, mut passes) = (Vec::<Group>::new(), Vec::new(), 0);
    for (crew, ix) in crews().map(|(ix, crew)| (ix, crew.driver)) {
        let (driver, depot) = (&problem[ix], depot_of[crew]);
        let last_back = depots[depot].homes.last().map_or(Time::ORIGIN, |home| home.back);
        let starts = starts(problem, driver, &leave_times[depot], last_back);
        let is_theirs = |ride: &&RideIx| problem[**ride].locked_to == Some(Placement::Driver(ix));
        let locked: Vec<&RideIx> = master.rides.iter().filter(is_theirs).collect();
        let (has_locks, changes) = (!locked.is_empty(), problem.may_change_cars(driver));
        // On a live day, that leaves a driver who is out one car in place of all the base's.
        let keeps_locks = |pool: &PoolIx| locked.iter().all(|&&ride| open_fit(problem, ride, ix, *pool).is_some());
        let narrowed = !changes && driver.pools.iter().any(keeps_locks);
        let choices = driver.pools.chunks(if changes { driver.pools.len().max(1) } else { 1 });
        let flat_rate = if driver.has_least_distance() { (1.0 - by_km) * driver.pay_per_km } else { 0.0 };
        let rates = |pool: PoolIx| {
            let rates = Rates::new(driver, &problem[pool]);
            Rates { per_km: rates.per_km - flat_rate, ..rates }
        };
        for pools in choices.filter(|pools| !narrowed || keeps_locks(&pools[0])) {
            let traits = |&pool: &PoolIx| {
                let car = &problem[pool];
                let scarce = master.cars.has(pool).then_some(pool);
                (scarce, rates(pool), car.room, car.category, &car.features, car.is_broken)
            };
            let (cars, breaks) = (pools.iter().map(traits).collect::<Vec<_>>(), priced_breaks(driver));
            let leave_earliest =
                if driver.leave_earliest > driver.start_earliest { driver.leave_earliest } else { Time::ALWAYS };
            let suits = (&driver.tags, driver.promised, driver.is_withdrawn);
            let key = (depot, cars, suits, has_locks.then_some(ix), breaks, leave_earliest);
            let group = keys.iter().position(|other| *other == key).unwrap_or(keys.len());
            if group == keys.len() {
                keys.push(key);
                groups.push(Group {
                    depot,
                    returns: driver.returns_to_base(),
                    changes,
                    leave_earliest,
                    breaks: breaks.to_vec(),
                    passages: passages[crew].clone(),
                    cars: pools.iter().map(|&pool| car(problem, graph, (ix, pool), rates(pool))).collect(),
                    members: Vec::new(),
                    blocks: Vec::new(),
                });
                passes += pools.len();
            }
            let (pools, flat_pay) = (pools.to_vec(), flat_rate * driver.min_paid_km);
            groups[group].members.push(Member { crew, pools, flat_pay, starts: starts.clone() });
        }
        if passes * graph.trips.len() > MOST_WORK {
            return None;
        }
    }
    groups.iter_mut().for_each(|group| group.blocks = blocks(master, graph, group));
    let swept = |group: &Group| group.cars.len() * group.blocks.iter().map(|it| it.nodes.len()).sum::<usize>();
    let work = groups.iter().map(swept).sum::<usize>() * graph.trips.len() / graph.nodes.len().max(1);
    (work <= MOST_WORK).then_some((depots, groups))
}

fn sorted(times: impl Iterator<Item = Time>) -> Vec<Time> {
    let mut times: Vec<Time> = times.collect();
    times.sort_unstable();
    times.dedup();
    times
}

fn car(problem: &Problem, graph: &Graph, (driver, pool): (DriverIx, PoolIx), rates: Rates) -> Car {
    let cost = |trip: &Trip| {
        let (fit, (first, last)) = (open_fit(problem, trip.ride, driver, pool)?, trip.stops);
        let service: f64 = problem.stops[first.ix()..=last.ix()].iter().map(|stop| f64::from(stop.dwell)).sum();
        let boards = problem[first].index == 0;
        (!boards || has_room(&problem[pool].room, &trip.aboard, &problem[trip.ride].load))
            .then_some((if boards { fit } else { 0.0 } + rates.per_service_s * service) as f32)
    };
    Car { pool, rates, costs: graph.trips.iter().map(|trip| cost(trip).unwrap_or(f32::INFINITY)).collect() }
}

/// The starts that are the best for some leave.
fn starts(problem: &Problem, driver: &DriverData, leaves: &[Time], last_back: Time) -> Vec<Time> {
    let Some(&last_leave) = leaves.last().filter(|_| driver.start_earliest <= driver.start_latest) else {
        return Vec::new();
    };
    let allowed = driver.start_earliest..=Hours::start_for(problem, driver, last_leave);
    let after = |start: Time| match problem.shift_step {
        Seconds::ZERO => problem.traffic.ceil(start + Seconds::ONE),
        step => problem.clock.ceil(start + Seconds::ONE, step),
    };
    let padding_matters = driver.min_shift > Seconds::ZERO
        && (!driver.breaks.is_empty() || (driver.overtime_from < Time::NEVER && problem.shift_step > Seconds::ZERO));
    let mut starts = vec![driver.start_earliest];
    if padding_matters || driver.breaks.iter().any(|rule| rule.relative) {
        // An earlier start moves a break's window, or the end of a shift that is padded to its least length.
        let grid = std::iter::successors(Some(driver.start_earliest), |&start| Some(after(start)));
        starts.extend(grid.take_while(|start| allowed.contains(start)).chain([*allowed.end()]));
    } else if driver.starts_freely() {
        starts = leaves.iter().map(|&leave| Hours::start_for(problem, driver, leave)).collect();
        starts.dedup();
        if !driver.breaks.is_empty() {
            // A tour may have to leave just in time for a break.
            let closing = driver.breaks.iter().map(|rule| problem.traffic.floor(rule.window(Time::ORIGIN).1));
            starts.extend(closing.map(|leave| Hours::start_for(problem, driver, leave)));
        } else if !driver.paid_by_shift() {
            // Unpaid, a start from which the whole day can be worked is as good as any later one.
            let end = problem.clock.ceil(last_back.max(driver.end_earliest), problem.shift_step);
            starts.truncate(starts.partition_point(|&start| start + driver.max_shift < end) + 1);
        }
    } else {
        // A shift that starts once a break's window is open does not owe it.
        starts.extend(
            driver
                .breaks
                .iter()
                .map(|rule| problem.clock.ceil(rule.window(Time::ORIGIN).0.max(Time::ORIGIN), problem.shift_step)),
        );
    }
    sorted(starts.into_iter().filter(|start| allowed.contains(start)))
}

fn blocks(master: &Master, graph: &Graph, Group { members, changes, .. }: &Group) -> Vec<Block> {
    let all = sorted(members.iter().flat_map(|member| &member.starts).copied());
    let block = |family: usize, times: &[Time]| {
        let mut starts = [Time::NEVER; LANES];
        starts[..times.len()].copy_from_slice(times);
        let (mut within, mut last_back) = (Vec::new(), Time::ORIGIN);
        for (position, member) in members.iter().enumerate() {
            let lanes: Vec<usize> =
                (0..times.len()).filter(|&lane| member.starts.binary_search(&times[lane]).is_ok()).collect();
            if let Some(&last) = lanes.last() {
                let driver = &master.problem[master.crews[member.crew].driver];
                last_back = last_back.max(driver.end_latest.min(times[last] + driver.max_shift));
                within.push((position, lanes));
            }
        }
        // A node off the grid stands for times up to a step later.
        let nodes = graph.between(times[0] - master.problem.traffic.round_s, last_back);
        Block { starts, family, begun: graph.begun_before(nodes.start), nodes, members: within, last_back }
    };
    // A sweep in every car is dear, so there one family spans the day.
    let (span, mut blocks, mut rest) = (if *changes { Seconds::ENDLESS } else { FAMILY_SPAN }, Vec::new(), &all[..]);
    while let Some(&first) = rest.first() {
        let within = rest.partition_point(|&start| start < first + span).next_multiple_of(LANES);
        let (family, later) = rest.split_at(within.min(rest.len()));
        let (count, number) = (family.len().div_ceil(LANES), blocks.len());
        let phase = |phase: usize| family[phase..].iter().copied().step_by(count).collect::<Vec<_>>();
        blocks.extend((0..count).map(|first| block(number, &phase(first))));
        rest = later;
    }
    blocks
}
