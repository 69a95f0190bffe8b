//! On which days a pricer sees every legal shift or something cheaper, so that its prices prove a bound.

use super::master::Master;
use crate::problem::{DriverData, NEVER, PlaceIx, Problem, Time};
use crate::schedule::{Rates, may_change_cars};

/// Up to this many places, a table is searched for short cuts.
const MOST_PLACES_CHECKED: usize = 200;
/// Estimated distances are rounded, so a way through a break's place may be this much shorter than the direct one.
const ROUNDING_KM: f64 = 0.002;

/// Each shift is one tour, and its cost does not depend on another's.
pub fn one_tour_alone(problem: &Problem) -> bool {
    problem.reserves.is_empty() && !problem.drivers.iter().any(|driver| may_change_cars(problem, driver))
}

/// Whether a leg can cost this driver less for being driven at another time.
pub fn traffic_costs(problem: &Problem, driver: &DriverData) -> bool {
    !problem.day.travel.traffic.is_empty() && driver.drive_cost_per_s != driver.wait_cost_per_s
}

/// What a crew's shifts may save on rounded distances by their breaks.
pub fn rounding(master: &Master, crew: usize) -> f64 {
    let driver = &master.problem[master.crews[crew].driver];
    let per_km = driver.pools.iter().map(|&pool| Rates::new(driver, &master.problem[pool]).per_km).fold(0.0, f64::max);
    ROUNDING_KM * driver.breaks.len() as f64 * per_km
}

/// Paths cost just what their shifts do.
pub fn exact(master: &Master) -> bool {
    drivers(master).all(|driver| driver.breaks.is_empty() && driver.min_paid_km * driver.pay_per_km == 0.0)
}

pub fn paths_prove(master: &Master) -> bool {
    let problem = master.problem;
    let mut firsts = master.rides.iter().map(|&ride| &problem[problem[ride].first]);
    let windows = firsts.any(|stop| stop.earliest != stop.latest);
    drivers(master).all(|driver| start_times_suffice(problem, driver))
        && (!windows || stops_on_grid(master))
        && breaks_can_be_left_out(master)
}

/// For pricers whose tours leave as soon as they can: no tour is better for leaving later.
pub fn eager_proves(master: &Master) -> bool {
    let problem = master.problem;
    drivers(master).all(|driver| driver.wait_cost_per_s == 0.0 && !traffic_costs(problem, driver))
        && (problem.day.travel.traffic.is_empty() || stops_on_grid(master))
        && breaks_can_be_left_out(master)
}

fn drivers<'a>(master: &'a Master) -> impl Iterator<Item = &'a DriverData> {
    master.crews.iter().map(|crew| &master.problem[crew.driver])
}

/// Between the times of the grid, start times are not all tried, and rounding lets a later car overtake.
fn stops_on_grid(master: &Master) -> bool {
    let problem = master.problem;
    let moment = |time: Time| time.abs() == NEVER || problem.traffic.floor(time) == time;
    let length = |time: Time| time % problem.traffic.round_s == 0;
    master.rides.iter().flat_map(|&ride| problem[ride].stops()).map(|stop| &problem[stop]).all(|stop| {
        moment(stop.earliest)
            && moment(stop.booked)
            && length(stop.dwell)
            && stop.private_leg.and_then(|leg| leg.known).is_none_or(length)
    })
}

fn breaks_can_be_left_out(master: &Master) -> bool {
    let problem = master.problem;
    drivers(master).all(|driver| driver.breaks.is_empty())
        || (stops_on_grid(master) && drivers(master).all(|it| breaks_only_cost(problem, it)) && no_short_cuts(problem))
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
