//! The rides that no driver has, and the rides behind each line of the cost.

use serde::Serialize;

use super::rounded;
use super::shifts::Worked;
use crate::day::{Plan, When};
use crate::problem::{Placement, Problem, RideIx, Seconds, Time};
use crate::schedule::{Line, What, placement_lines};

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Bumped {
    pub ride: String,
    pub pickup: Option<When>,
    pub arrive_by: Option<When>,
    pub cause: String,
    pub lacks: String,
    pub cost: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Farmed {
    pub ride: String,
    pub pickup: Option<When>,
    pub arrive_by: Option<When>,
    pub contractor: String,
    pub cost: f64,
}

/// The pickup time that was asked for, or else the last that is in time for the appointment.
pub(super) fn asked(problem: &Problem, ride: RideIx) -> Option<Time> {
    let (record, data) = (&problem.day.rides[ride.ix()], &problem[ride]);
    let in_time =
        |by: When| problem.clock.time(&by).saturating_sub(data.direct + problem[data.first].dwell).max(Time::ORIGIN);
    record.pickup_time().map(|when| problem.clock.time(&when)).or_else(|| record.appointment().map(in_time))
}

/// For each ride. One that the plan leaves out counts as bumped.
pub(super) fn placements(problem: &Problem, plan: &Plan) -> Vec<Placement> {
    let mut placements = vec![Placement::Bumped; problem.rides.len()];
    for (ride, taker) in plan.takers() {
        if let Some((ride, taker)) = problem.names.ride(ride).zip(taker.and_then(|id| problem.names.taker(id))) {
            placements[ride.ix()] = taker;
        }
    }
    placements
}

/// In order of pickup, each with its pickup time and appointment, and what it costs where it stands.
fn off_the_chart(
    problem: &Problem,
    placements: &[Placement],
) -> impl Iterator<Item = (RideIx, [Option<When>; 2], f64)> {
    let mut rides: Vec<_> =
        problem.all_rides().filter(|&ride| !matches!(placements[ride.ix()], Placement::Driver(_))).collect();
    rides.sort_by_cached_key(|&ride| asked(problem, ride));
    rides.into_iter().map(|ride| {
        let cost = placement_lines(problem, ride, placements[ride.ix()]).without_weights();
        let record = &problem.day.rides[ride.ix()];
        let with_offset = |when: When| problem.clock.when(problem.clock.time(&when));
        (ride, [record.pickup_time(), record.appointment()].map(|when| when.map(with_offset)), rounded(cost))
    })
}

pub(super) fn bumped(problem: &Problem, placements: &[Placement], cause: &dyn Fn(RideIx) -> String) -> Vec<Bumped> {
    let rides = off_the_chart(problem, placements).filter(|&(ride, ..)| placements[ride.ix()] == Placement::Bumped);
    let explained = |(ride, [pickup, arrive_by], cost): (RideIx, [_; 2], _)| {
        let cause = cause(ride);
        Bumped { ride: problem.ride_id(ride).into(), pickup, arrive_by, lacks: cause.clone(), cause, cost }
    };
    rides.map(explained).collect()
}

pub(super) fn farmed(problem: &Problem, placements: &[Placement]) -> Vec<Farmed> {
    let farmed = |(ride, [pickup, arrive_by], cost): (RideIx, [_; 2], _)| match placements[ride.ix()] {
        Placement::Contractor(firm) => Some(Farmed {
            ride: problem.ride_id(ride).into(),
            pickup,
            arrive_by,
            contractor: problem.contractor_id(firm).into(),
            cost,
        }),
        _ => None,
    };
    off_the_chart(problem, placements).filter_map(farmed).collect()
}

/// The rides that are charged on a line, or for a line that is charged by the shift, the rides of those shifts.
pub(super) fn behind(problem: &Problem, placements: &[Placement], worked: &[Worked], line: Line) -> Vec<RideIx> {
    let mut rides: Vec<_> =
        problem.all_rides().filter(|&ride| placement_lines(problem, ride, placements[ride.ix()])[line] > 0.0).collect();
    for shift in worked {
        for (tour, &car) in shift.timeline.tours.iter().zip(&shift.cars) {
            let (pool, charged) = (&problem[problem.pool_of[car.ix()]], shift.timeline.lines[line] > 0.0);
            for visit in &tour.visits {
                let What::Stop(stop) = visit.what else { continue };
                let ride = problem[stop].ride;
                let has = |tag| problem[shift.driver].tags.has(tag) || pool.features.has(tag);
                let counts = match line {
                    Line::Cars => problem.day.cars[car.ix()].fixed_cost > 0.0,
                    Line::Weights => charged || problem.day.rules.weights.car > 0.0,
                    Line::Lateness => charged && (visit.late > Seconds::ZERO || visit.arrive > problem[stop].due),
                    Line::Upgrades => charged && pool.category > problem[ride].category,
                    Line::Mismatch => charged && problem[ride].prefers.iter().any(|&(tag, _)| !has(tag)),
                    _ => charged,
                };
                rides.extend(counts.then_some(ride));
            }
        }
    }
    rides.sort_unstable();
    rides.dedup();
    rides
}
