//! What a plan has promised, and an account of how another differs from it.

use std::collections::HashMap;

use serde::Serialize;

use super::taker_id;
use crate::day::{Day, Move, Plan};
use crate::problem::{Placement, Problem, Promises, RideIx, Time};
use crate::schedule::{Roster, placement_lines};

/// What moving a ride costs, or an hour of a shift, as a share of what a ride costs on that day. By whether it is only
/// in the plan, is as it was approved, or is on the driver's sheet.
const UNANNOUNCED: f64 = 0.125;
const APPROVED: f64 = 0.5;
const HANDED_OUT: f64 = 1.0;

impl Day {
    /// Whether anybody relies on its plan.
    pub(crate) fn is_promised(&self) -> bool {
        self.approved.is_some() || !self.handed_out.is_empty()
    }
}

/// Of the day's drivers, since a bumped ride's cost is nobody's.
pub fn usual_ride_cost(problem: &Problem, roster: &Roster) -> f64 {
    roster.shifts().map(|shift| shift.timing.cost).sum::<f64>() / problem.day.rides.len().max(1) as f64
}

/// Everything is to stay as `roster` has it. `given` counts as approved, where the day has no approval. A ride that has
/// lost its place stays promised to whoever had it.
pub fn promises(problem: &Problem, roster: &Roster, given: &Plan, now: Time) -> Promises {
    let (day, unit, mut promises) = (&problem.day, usual_ride_cost(problem, roster), Promises::default());
    let approved = day.approved.as_ref().map_or(given, |approval| &approval.plan);
    let approved_takers: HashMap<&str, &str> =
        approved.takers().filter_map(|(ride, taker)| Some((ride, taker?))).collect();
    let sheets =
        day.handed_out.iter().flat_map(|sheet| sheet.rides.iter().map(|it| (it.ride.as_str(), sheet.to.as_str())));
    let told: HashMap<&str, &str> = sheets.collect();
    // A plan for a day that is past has nothing near.
    let cost = |share: f64, at: Time| if at < now { unit * share } else { Promises::cost_with(unit * share, at - now) };
    for ride in problem.booked_rides() {
        let id = problem.ride_id(ride);
        let present =
            Some(roster.placement(ride)).filter(|&it| it != Placement::Bumped).map(|it| taker_id(problem, it));
        let (told, approved) = (told.get(id).copied(), approved_takers.get(id).copied());
        let Some(taker) = present.or(told).or(approved) else { continue };
        let share = [(told, HANDED_OUT), (approved, APPROVED)]
            .into_iter()
            .find(|it| it.0 == Some(taker))
            .map_or(UNANNOUNCED, |it| it.1);
        promises.rides.insert(id.into(), (taker.into(), cost(share, problem[problem[ride].first].opens)));
    }
    for driver in problem.all_drivers() {
        let (id, hours) = (problem.driver_id(driver), roster.shift(driver).map(|shift| shift.timing.hours));
        let share = if day.handed_out.iter().any(|sheet| sheet.to == id) { HANDED_OUT } else { APPROVED };
        match hours {
            Some(hours) => promises.promise_hours(id, (hours.start, hours.end), cost(share, hours.start)),
            None => promises.promise_hours(id, Default::default(), unit * UNANNOUNCED),
        }
    }
    promises
}

/// Its fields are JSON of `runsheet solve --steady`.
#[derive(Clone, Debug, PartialEq, Serialize, serde::Deserialize)]
pub struct Changes {
    /// How many rides are with somebody else, or newly served.
    pub moved: usize,
    /// Rides that had a car and have none.
    pub lost: Vec<String>,
    pub saving: f64,
    /// The greatest saving first.
    pub groups: Vec<Group>,
}

/// Moves that hang together, since they share drivers.
#[derive(Clone, Debug, PartialEq, Serialize, serde::Deserialize)]
pub struct Group {
    pub moves: Vec<Move>,
    pub drivers: Vec<String>,
    pub saving: f64,
}

impl Changes {
    pub fn between(problem: &Problem, before: &Roster, after: &Roster) -> Self {
        let cents = |amount: f64| (amount * 100.0).round() / 100.0 + 0.0;
        let ends = |ride| [before, after].map(|roster| roster.placement(ride));
        let drivers_of =
            |ride| ends(ride).into_iter().filter_map(|it| if let Placement::Driver(it) = it { Some(it) } else { None });
        let mut waiting: Vec<RideIx> = problem.booked_rides().filter(|&ride| ends(ride)[0] != ends(ride)[1]).collect();
        let lost = waiting
            .iter()
            .filter(|&&ride| ends(ride)[1] == Placement::Bumped)
            .map(|&ride| problem.ride_id(ride).into());
        let mut changes = Self {
            moved: waiting.len(),
            lost: lost.collect(),
            saving: cents(before.cost() - after.cost()),
            groups: Vec::new(),
        };
        while let Some(first) = waiting.pop() {
            let (mut rides, mut drivers, mut next) = (vec![first], Vec::new(), 0);
            while let Some(&ride) = rides.get(next) {
                for driver in drivers_of(ride) {
                    drivers.extend((!drivers.contains(&driver)).then_some(driver));
                    rides.extend(waiting.extract_if(.., |other| drivers_of(*other).any(|it| it == driver)));
                }
                next += 1;
            }
            rides.sort_unstable();
            let cost = |roster: &Roster| {
                let outside = rides.iter().map(|&ride| placement_lines(problem, ride, roster.placement(ride)).total());
                drivers
                    .iter()
                    .filter_map(|&driver| roster.shift(driver))
                    .map(|shift| shift.timing.cost)
                    .chain(outside)
                    .sum::<f64>()
            };
            let as_move = |&ride: &RideIx| {
                let [from, to] = ends(ride).map(|it| (it != Placement::Bumped).then(|| taker_id(problem, it).into()));
                Move { ride: problem.ride_id(ride).into(), from, to }
            };
            let (saving, drivers) =
                (cents(cost(before) - cost(after)), drivers.iter().map(|&it| problem.driver_id(it).into()).collect());
            changes.groups.push(Group { moves: rides.iter().map(as_move).collect(), drivers, saving });
        }
        changes.groups.sort_by(|a, b| b.saving.total_cmp(&a.saving));
        changes
    }
}
