//! Prices to look ahead with, where no solve has left any.

use std::sync::Arc;

use super::{MOVES, Outlook};
use crate::assign::Rapid;
use crate::day::Day;
use crate::problem::{DriverIx, Placement, Problem, RideIx};
use crate::schedule::Roster;
use crate::search::Threads;

/// A larger day takes seconds to price, so a likeness of it with about half as many rides is priced in its place.
const LARGE_DAY: usize = 1000;

impl Outlook {
    /// On a large day only the rides of every so many drivers have a price, beside those of the drivers in `moves`.
    pub fn quick_prices(
        problem: &Arc<Problem>,
        roster: &Roster,
        moves: &[(RideIx, Placement)],
        threads: &Threads,
    ) -> Vec<f64> {
        if problem.rides.len() <= LARGE_DAY || problem.outset.is_some() {
            return Rapid::new(problem.clone(), threads).prices();
        }
        let (day, every, moves) = (&problem.day, 2 * problem.rides.len() / LARGE_DAY, &moves[..moves.len().min(MOVES)]);
        let is_concerned =
            |driver| moves.iter().any(|&(ride, to)| [to, roster.placement(ride)].contains(&Placement::Driver(driver)));
        let is_kept: Vec<bool> = problem
            .all_drivers()
            .map(|driver: DriverIx| driver.ix().is_multiple_of(every) || is_concerned(driver))
            .collect();
        let is_priced = |ride: &RideIx| match roster.placement(*ride) {
            Placement::Driver(driver) => is_kept[driver.ix()],
            _ => ride.ix().is_multiple_of(every),
        };
        let rides: Vec<RideIx> = problem.all_rides().filter(is_priced).collect();
        let free = |ride: &RideIx| crate::day::Ride { locked_to: None, ..day.rides[ride.ix()].clone() };
        let mut likeness: Day = day.with_rides(rides.iter().map(free).collect());
        likeness.drivers = day.drivers.iter().zip(&is_kept).filter(|it| *it.1).map(|it| it.0.clone()).collect();
        let mut prices = vec![0.0; problem.rides.len()];
        let found = Rapid::new(Arc::new(Problem::new(Arc::new(likeness))), threads).prices();
        rides.into_iter().zip(found).for_each(|(ride, price)| prices[ride.ix()] = price);
        prices
    }
}
