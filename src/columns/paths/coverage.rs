//! Which days shortest paths can price, and on which of them they see every legal shift or something cheaper.

use crate::columns::master::Master;
use crate::problem::{DriverData, NEVER, PlaceIx, Problem, RideIx, Time};

use crate::schedule::may_change_cars;

/// Up to this many places, a table is searched for short cuts.
const MOST_PLACES_CHECKED: usize = 200;

/// Start times of one ride, on average, above which windows are too wide for a node at each.
const MOST_STARTS: i64 = 40;

/// Rides follow one another in short windows and in one tour, and no shift's cost depends on another's.
pub fn suits(problem: &Problem, rides: &[RideIx]) -> bool {
    let starts = rides
        .iter()
        .map(|&ride| &problem[problem[ride].first])
        .map(|stop| i64::from((stop.latest - stop.earliest) / problem.traffic.round_s));
    problem.reserves.is_empty()
        && !problem.drivers.iter().any(|driver| may_change_cars(problem, driver))
        && rides.iter().all(|&ride| !problem[ride].shared)
        && starts.sum::<i64>() <= MOST_STARTS * rides.len() as i64
}

/// Paths cost just what their shifts do.
pub fn exact(master: &Master) -> bool {
    let mut drivers = master.crews.iter().map(|crew| &master.problem[crew.driver]);
    drivers.all(|driver| driver.breaks.is_empty() && driver.min_paid_km * driver.pay_per_km == 0.0)
}

pub fn proves(master: &Master) -> bool {
    let problem = master.problem;
    let drivers = || master.crews.iter().map(|crew| &problem[crew.driver]);
    let stops = || master.rides.iter().flat_map(|&ride| problem[ride].stops()).map(|stop| &problem[stop]);
    let windows = stops().any(|stop| stop.index == 0 && stop.earliest != stop.latest);
    let breaks = drivers().any(|driver| !driver.breaks.is_empty());

    // Between the times of the grid, start times are not all tried, and rounding lets a later car overtake.
    let moment = |time: Time| time.abs() == NEVER || problem.traffic.floor(time) == time;
    let length = |time: Time| time % problem.traffic.round_s == 0;
    let stops_on_grid = stops().all(|stop| {
        moment(stop.earliest)
            && moment(stop.booked)
            && length(stop.dwell)
            && stop.private_leg.and_then(|leg| leg.known).is_none_or(length)
    });
    drivers().all(|driver| start_times_suffice(problem, driver))
        && (stops_on_grid || !(windows || breaks))
        && (!breaks || (drivers().all(|driver| breaks_only_cost(problem, driver)) && no_short_cuts(problem)))
}

/// With no grid of shifts, the best start of a shift padded to its least length is not the time of any leave.
fn start_times_suffice(problem: &Problem, driver: &DriverData) -> bool {
    problem.shift_step > 0
        || driver.min_shift == 0
        || driver.overtime_from == NEVER
        || driver.start_earliest == driver.start_latest
}

/// Paths leave breaks out. That is a relaxation unless a break can save: by turning paid waiting into rest, or by
/// moving a leg into other traffic.
fn breaks_only_cost(problem: &Problem, driver: &DriverData) -> bool {
    let steady = problem.day.travel.traffic.is_empty();
    let round = problem.traffic.round_s;
    let on_grid = |rule: &crate::problem::BreakRule| {
        let opens = rule.window(driver.start_earliest).0;
        rule.length % round == 0
            && problem.traffic.floor(opens) == opens
            && (!rule.relative || problem.shift_step % round == 0)
    };
    driver.breaks.is_empty()
        || (driver.wait_cost_per_s == 0.0
            && (steady || driver.drive_cost_per_s == 0.0)
            && driver.breaks.iter().all(|rule| rule.length >= 2 * round || (rule.length >= round && on_grid(rule))))
}

/// A break may be taken anywhere, so it must not open a quicker or a shorter way.
fn no_short_cuts(problem: &Problem) -> bool {
    let travel = &problem.day.travel;
    if travel.matrix.metres.is_none() && travel.matrix.seconds.is_none() && problem.roads.slower_in_town() {
        return true;
    }
    let places = || (0..problem.day.places.len()).map(PlaceIx::new);
    let direct = |from, to| {
        let leg = problem.roads.leg(from, to);
        places().map(|via| (problem.roads.leg(from, via), problem.roads.leg(via, to))).all(|(there, on)| {
            leg.km <= there.km + on.km + 1e-9 && leg.free_flow_s <= there.free_flow_s + on.free_flow_s + 1e-9
        })
    };
    problem.day.places.len() <= MOST_PLACES_CHECKED && places().all(|from| places().all(|to| direct(from, to)))
}
