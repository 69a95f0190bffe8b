//! Adaptive labelling, after Powell, Snow and Cheung (RAPID): tours for very large fleets, and a price for each ride,
//! without a linear program. A label is a driver: a real one at their base, or whoever will be free after a ride.

mod auction;
mod matching;
mod network;
mod single;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::problem::{DriverIx, Placement, Problem, RideIx};
use crate::schedule::{Head, Roster, Step, Work};
use crate::search::{Deadline, Editor, Part, Threads};
use network::Network;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Labels {
    /// RAPID-SL: one label after each ride, and an assignment problem again and again.
    Single,
    /// RAPID-ML: labels for drivers and for the tours that they could go on with, and an auction.
    Multiple,
}

/// What both methods start from and end with.
#[derive(Clone)]
struct Tours {
    /// For each driver, in order.
    rides: Vec<Vec<RideIx>>,
    /// For each ride, what it costs the day to serve it.
    prices: Vec<f64>,
}

impl Tours {
    /// The driver after each ride that is served, and what the tours save. Each ends before a ride that does not fit.
    fn drive(&mut self, problem: &Problem, network: &Network) -> (Vec<Option<Head>>, f64) {
        let (mut heads, mut saved) = (vec![None; problem.rides.len()], 0.0);
        for (driver, rides) in problem.all_drivers().zip(&mut self.rides) {
            let mut head = Head::at_base(problem, driver);
            let take = |&&ride: &&RideIx| {
                let Some((next, cost)) = head.take(problem, ride) else { return false };
                (head, heads[ride.ix()], saved) = (next, Some(next), saved + network.worth[ride.ix()] - cost);
                true
            };
            let driven = rides.iter().take_while(take).count();
            rides.truncate(driven);
        }
        (heads, saved)
    }
}

pub struct Rapid {
    problem: Arc<Problem>,
    labels: Labels,
    network: Network,
    tours: Tours,
}

impl Rapid {
    pub fn new(problem: Arc<Problem>, threads: &Threads) -> Self {
        Self::with(Labels::Single, problem, threads, Deadline::none())
    }

    pub fn with(labels: Labels, problem: Arc<Problem>, threads: &Threads, deadline: Deadline) -> Self {
        let network = Network::new(&problem, threads, deadline);
        let tours = Tours { rides: vec![Vec::new(); problem.drivers.len()], prices: network.worth.clone() };
        let mut rapid = Self { problem, labels, network, tours };
        rapid.settle(false, deadline);
        // Near a busy terminal the nearest labels are soon taken. Insertion finds the arcs that are missing.
        let (problem, roster) = (&*rapid.problem, rapid.roster(&Roster::empty(&rapid.problem), deadline));
        let tour = |driver| roster.shift(driver).into_iter().flat_map(|shift| shift.rides(problem)).collect();
        rapid.tours.rides = problem.all_drivers().map(tour).collect();
        rapid.network.link(&rapid.tours.rides);
        rapid.settle(true, deadline);
        rapid
    }

    /// Follows a day in which rides or drivers have come, gone or changed, from the present tours and prices.
    pub fn update(&mut self, problem: Arc<Problem>) {
        let (old, names) = (&self.problem, &problem.names);
        self.network = self.network.after(old, &problem);
        let renamed = |&ride: &RideIx| names.ride(old.ride_id(ride));
        let tour = |driver: DriverIx| {
            let rides = old.names.driver(problem.driver_id(driver)).map(|was| &self.tours.rides[was.ix()]);
            rides.into_iter().flatten().filter_map(renamed).collect()
        };
        let price = |ride: RideIx| {
            let known = old.names.ride(problem.ride_id(ride)).map(|was| self.tours.prices[was.ix()]);
            known.unwrap_or(f64::INFINITY).min(self.network.worth[ride.ix()])
        };
        self.tours = Tours {
            rides: problem.all_drivers().map(tour).collect(),
            prices: problem.all_rides().map(price).collect(),
        };
        self.problem = problem;
        self.settle(true, Deadline::none());
    }

    fn settle(&mut self, warm: bool, deadline: Deadline) {
        let (problem, start) = (&*self.problem, self.tours.clone());
        self.tours = match self.labels {
            Labels::Single => single::improve(problem, &mut self.network, start, warm, deadline),
            Labels::Multiple => auction::improve(problem, &self.network, start, warm, deadline),
        };
    }

    /// For each ride, about what it costs the rest of the day to serve it.
    pub fn prices(&self) -> Vec<f64> {
        self.tours.prices.clone()
    }

    /// The tours under all the rules, beside the locked shifts of `start`. Rides that they leave out, or lose to a
    /// break or for want of a car, are inserted where they fit.
    pub fn roster(&self, start: &Roster, deadline: Deadline) -> Roster {
        let (problem, mut roster) = (&*self.problem, start.clone());
        let mut open = Part::whole(problem, start);
        open.drivers.iter().for_each(|&driver| _ = roster.set_shift(problem, driver, None));
        open.rides.iter().for_each(|&ride| _ = roster.place(problem, ride, Placement::Bumped));
        let mut editor = Editor::new(problem, roster, 0);
        let is_loose = |editor: &Editor, ride: RideIx| editor.roster.placement(ride) == Placement::Bumped;
        for &driver in &open.drivers {
            let rides = self.tours.rides[driver.ix()].iter().filter(|&&ride| is_loose(&editor, ride));
            let stops = rides.flat_map(|&ride| problem[ride].stops()).map(Step::Stop);
            let work: Work =
                problem[driver].pools.first().map(|&pool| Step::Car(pool)).into_iter().chain(stops).collect();
            if !work.is_empty() {
                editor.assign(driver, work);
            }
        }
        open.rides.retain(|&ride| is_loose(&editor, ride));
        open.rides.sort_by_key(|&ride| problem.urgency(ride));
        editor.insert_each(&open.rides, deadline);
        editor.roster.keep_duties(problem);
        editor.roster.recount(problem);
        editor.roster
    }
}
