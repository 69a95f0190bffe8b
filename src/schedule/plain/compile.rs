//! Tells whether a day is plain, and fills its tables from the rules.

use rustc_hash::FxHashMap;

use super::{Hop, Hops, Job, Kind, Node, Plain, Tables, WHOLE_CAR};
use crate::problem::{
    DriverIx, Feature, Features, PlaceIx, Placement, Problem, RideIx, Seconds, StopIx, Support, Time,
};
use crate::schedule::{Rates, Stretch, farm_out, least_pay, open_fit, placement_lines};

/// About 4,000 nodes, and 256 MB.
const MOST_HOPS: usize = 16_000_000;
/// Locks come before cost.
const BROKEN_LOCK: f64 = 1e9;

impl Plain {
    /// None for a day that is not plain, or too large for dense tables.
    pub fn new(problem: &Problem) -> Option<Self> {
        // A driver with no car is left out.
        let drivers = problem.drivers.iter().filter(|driver| !driver.pools.is_empty() || driver.shift_locked);
        let features = drivers.map(|driver| Features::of_driver(problem, driver));
        let features = features.fold(Features::of_rides(problem, problem.all_rides()), Features::and);
        if problem.rides.is_empty() || !features.coverage(support).is_exact() {
            return None;
        }
        let (mut nodes, mut stops, mut jobs, mut insides) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let outside: Vec<Placement> = problem.all_rides().map(|ride| outside(problem, ride)).collect();
        for ride in problem.all_rides() {
            let (data, first) = (&problem[ride], nodes.len() as u32);
            if data.shared {
                stops.extend(data.stops().map(|stop| (stop, stop)));
            } else {
                stops.push((data.first, data.last));
            }
            let mut inside = Stretch::default();
            let mut possible = true;
            for &span in &stops[nodes.len()..] {
                let (node, in_time) = node(problem, span, &mut inside);
                nodes.push(node);
                possible &= in_time;
            }
            insides.push(possible.then_some(inside));
            let lock = if matches!(data.locked_to, Some(Placement::Driver(_))) { BROKEN_LOCK } else { 0.0 };
            let penalty = lock + placement_lines(problem, ride, outside[ride.ix()]).total();
            jobs.push(Job {
                first,
                last: nodes.len() as u32 - 1,
                penalty,
                max_ride: data.max_ride,
                driving: inside.drive,
            });
        }
        let fleet = Vans::new(problem, nodes.len(), features)?;
        let (rows, columns) = (nodes.len() + fleet.starts.len(), nodes.len() + fleet.ends.len());
        if fleet.vans.is_empty() || (rows * columns).max(jobs.len() * fleet.kinds.len()) > MOST_HOPS {
            return None;
        }
        let serving = problem.all_rides().zip(&insides).flat_map(|(ride, inside)| {
            fleet.models.iter().map(move |&driver| serving(problem, ride, inside, driver).unwrap_or(f32::INFINITY))
        });
        let (serving, hops) = (serving.collect(), hops(problem, &stops, &fleet));
        let has_limits =
            [Feature::RideLimits, Feature::DriveLimit, Feature::FreeStart, Feature::Spaces].map(|it| features.has(it));
        let takes = problem.rides.iter().map(|ride| ride.load).filter(|_| features.has(Feature::Spaces)).collect();
        let rooms = fleet.models.iter().map(|&driver| problem[problem[driver].pools[0]].room).collect();
        let (kinds, vans, has_limits) = (fleet.kinds, fleet.vans, has_limits.contains(&true));
        let tables = Tables { nodes, jobs, kinds, vans, serving, hops, has_limits, takes, rooms };
        Some(Self { tables, drivers: fleet.drivers, stops, outside })
    }
}

fn support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        SharedRides | InstantRides | OffGrid | RideLimits | DriveLimit | Spaces | FreeStart => Support::Exact,
        RideLimitsInTraffic | SavingHolds | EmptyBreaks => Support::Unsupported,
        Traffic | TrafficCosts | OffGridTraffic | Lateness | OddSharedRides | ContractorLimits => Support::Unsupported,
        Breaks | ManyBreaks | SavingBreaks | ManySavingBreaks => Support::Unsupported,
        HourlyPay | PaidWaiting | LeastDistance | LockedShifts => Support::Unsupported,
        CarChoice | CarChanges | ScarceCars | SharedCarCosts | Reserve | ReserveBetweenTours => Support::Unsupported,
    }
}

/// The cheapest place for a ride that no driver has.
fn outside(problem: &Problem, ride: RideIx) -> Placement {
    let able = problem.all_contractors().filter(|&firm| farm_out(problem, ride, firm).is_ok());
    let rank = |&placement: &Placement| {
        (problem[ride].locked_to != Some(placement), placement_lines(problem, ride, placement).total())
    };
    able.map(Placement::Contractor).fold(Placement::Bumped, |a, b| if rank(&b) < rank(&a) { b } else { a })
}

/// Joins some stops in a row, and adds their legs and dwells to `inside`. Also says whether they can be made in time.
fn node(problem: &Problem, (first, last): (StopIx, StopIx), inside: &mut Stretch) -> (Node, bool) {
    let (head, ride) = (&problem[first], &problem[problem[first].ride]);
    let first_leave = problem.traffic.ceil(head.booked);
    let mut node = Node {
        job: head.ride.ix() as u32,
        booked: head.booked,
        first_leave,
        ready: Time::ALWAYS,
        latest: Time::NEVER,
        ..Node::default()
    };
    let mut in_time = true;
    for stop in (first.ix()..=last.ix()).map(|stop| &problem.stops[stop]) {
        if let Some(leg) = &stop.private_leg {
            let drive = problem.traffic.duration(leg, Time::ORIGIN);
            (inside.km, inside.drive) = (inside.km + leg.km, (inside.drive + drive).min(Seconds::ENDLESS));
            node.stay = (node.stay + drive).min(Seconds::ENDLESS);
        }
        in_time &= node.stay < Seconds::ENDLESS && (node.ready + node.stay).max(stop.opens) <= stop.closes;
        node.ready = node.ready.max(stop.opens - node.stay);
        node.latest = node.latest.min(stop.closes - node.stay);
        node.stay = (node.stay + stop.dwell).min(Seconds::ENDLESS);
        inside.service = (inside.service + stop.dwell).min(Seconds::ENDLESS);
    }
    // What waiting a hold cannot take away is spent on board.
    let aboard = node.stay - head.dwell - problem[last].dwell + (node.ready - node.latest).max(Seconds::ZERO);
    in_time &= first == last || aboard <= ride.max_ride;
    match (ride.shared, ride.first == ride.last) {
        (false, _) => node.passing = WHOLE_CAR,
        (true, true) => node.passing = ride.load.seats.min(WHOLE_CAR - 1),
        (true, false) => node.load_change = head.seats_change.clamp(1 - WHOLE_CAR, WHOLE_CAR - 1),
    }
    (node, in_time)
}

fn serving(problem: &Problem, ride: RideIx, inside: &Option<Stretch>, driver: DriverIx) -> Option<f32> {
    let (data, pool) = (&problem[driver], problem[driver].pools[0]);
    let fit = open_fit(problem, ride, driver, pool)?;
    Some((fit + Rates::new(data, &problem[pool]).of(inside.as_ref()?)) as f32)
}

/// The drivers who can work.
#[derive(Default)]
struct Vans {
    drivers: Vec<DriverIx>,
    vans: Vec<u32>,
    kinds: Vec<Kind>,
    /// A driver of each kind.
    models: Vec<DriverIx>,
    starts: Vec<PlaceIx>,
    ends: Vec<Option<PlaceIx>>,
}

impl Vans {
    /// None if a driver on duty cannot even work a shift with no rides, or a shift is more than its time out.
    fn new(problem: &Problem, nodes: usize, features: Features) -> Option<Self> {
        let (mut all, mut kinds) = (Self::default(), FxHashMap::default());
        for driver in problem.all_drivers().filter(|&driver| !problem[driver].pools.is_empty()) {
            let (data, start) = (&problem[driver], problem[driver].start_earliest);
            let (car, leave) = (&problem[data.pools[0]], problem.traffic.ceil(start.max(data.leave_earliest)));
            let is_on_grid = problem.shift_step == Seconds::ZERO && !features.has(Feature::OffGrid);
            let has_other_limits = data.start_latest < data.end_latest - data.min_shift
                || data.min_shift > Seconds::ZERO
                || data.end_earliest > start;
            if data.starts_freely() && (has_other_limits || !is_on_grid) {
                return None;
            }
            let first_end = problem.clock.floor(data.end_latest.min(start + data.max_shift), problem.shift_step);
            let back_by = if data.starts_freely() { data.end_latest } else { first_end };
            let pay = least_pay(problem, data, start, first_end).filter(|_| start <= data.start_latest);
            let home = Stretch::home(problem, data, data.base, leave);
            let gets_home = home.is_some_and(|(way, back)| back <= first_end && way.drive <= data.max_drive);
            if data.on_duty && !(gets_home && pay.is_some()) {
                return None;
            }
            let Some(pay) = pay else { continue };
            let kind = *kinds.entry(data.kind).or_insert(all.kinds.len());
            if kind == all.kinds.len() {
                let rates = Rates::new(data, car);
                all.models.push(driver);
                all.kinds.push(Kind {
                    start: (nodes + position_in(&mut all.starts, data.base)) as u32,
                    end: (nodes + position_in(&mut all.ends, data.end)) as u32,
                    leave,
                    back_by,
                    seats: car.room.seats.min(WHOLE_CAR - 1),
                    max_out: if data.starts_freely() { data.max_shift } else { Seconds::ENDLESS },
                    max_drive: data.max_drive,
                    per_km: rates.per_km as f32,
                    per_s: rates.per_drive_s as f32,
                    fixed: pay + car.fixed_cost,
                    on_duty: data.on_duty,
                });
            }
            all.drivers.push(driver);
            all.vans.push(kind as u32);
        }
        Some(all)
    }
}

fn position_in<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|other| *other == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}

fn hops(problem: &Problem, stops: &[(StopIx, StopIx)], fleet: &Vans) -> Hops {
    let exits = stops.iter().map(|&(_, last)| problem[last].place).chain(fleet.starts.iter().copied());
    let entries = stops.iter().map(|&(first, _)| Some(problem[first].place)).chain(fleet.ends.iter().copied());
    let (exits, entries): (Vec<_>, Vec<_>) = (exits.collect(), entries.collect());
    Hops::new(exits.len(), entries.len(), |from, to| {
        let Some(place) = entries[to] else { return Hop::default() };
        let leg = problem.roads.leg(exits[from], place);
        Hop { time: problem.traffic.duration(&leg, Time::ORIGIN), km: leg.km as f32 }
    })
}
