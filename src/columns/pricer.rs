//! What the master asks of a pricer. A new kind of day needs a new `Pricer`, and its line in `pricer_for`.

use super::duals::Prices;
use super::master::Master;
use super::paths::Paths;
use crate::problem::Problem;
use crate::schedule::{Timing, Work};
use crate::search::{Deadline, Threads};

/// A shift that keeps the rules, for the driver who stands for a crew.
pub struct Offer {
    pub crew: usize,
    pub work: Work,
    pub timing: Timing,
}

pub struct Request<'a> {
    pub master: &'a Master<'a>,
    pub prices: &'a Prices,
    /// For each crew, the value that a shift must be below to be of interest: its cost and tolls, less its rides' prices.
    pub bars: &'a [f64],
    /// Below 1, a ride's price is multiplied by this each time that a shift takes it, which gives shifts that fit
    /// together and no bound.
    pub discount: f64,
    pub seed: u64,
    pub threads: &'a Threads,
    pub deadline: Deadline<'a>,
}

pub struct Priced {
    pub offers: Vec<Offer>,
    /// For each crew, a value that none of the shifts that the pricer looks at is below.
    pub least: Option<Vec<f64>>,
}

pub trait Pricer: Send + Sync {
    /// Shifts of open rides that keep the master's follow-ons.
    fn price(&self, request: &Request) -> Priced;

    /// Whether `least` holds for every legal shift, so that it proves a bound.
    fn proves(&self) -> bool;

    /// Whether it also sees each shift at its true cost, and none that is not legal.
    fn is_exact(&self) -> bool;
}

/// A quick look, before any master is made.
pub fn may_suit(problem: &Problem) -> bool {
    !problem.rides.is_empty() && super::paths::suits(problem, &problem.all_rides().collect::<Vec<_>>())
}

/// None where no pricer suits the master's rides and drivers.
pub fn pricer_for(master: &Master, threads: &Threads, deadline: Deadline) -> Option<Box<dyn Pricer>> {
    Some(Box::new(Paths::new(master, threads, deadline)?))
}
