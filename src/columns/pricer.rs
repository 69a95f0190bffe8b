//! What the master asks of a pricer. A new kind of day needs a new `Pricer`, and its line in `pricer_for`.

use super::column::Column;
use super::duals::Prices;
use super::loads::{self, Loads};
use super::master::Master;
use super::paths::{self, Paths};
use super::tree::{self, Tree};
use crate::problem::{Coverage, Feature, Features, Problem, RideIx};
use crate::search::{Deadline, Threads};

/// Windows are short up to this many steps of the grid on average. One ride counts for no more than the second figure,
/// so that a few wide windows do not decide for a day.
const SHORT_WINDOW: (i64, i64) = (40, 400);
/// A day of so few rides can afford a node for each step of any window.
const FEW_RIDES: usize = 16;
/// Zero cannot be doubled, so a threshold starts from this fraction of what a ride costs.
const THRESHOLDS_PER_RIDE: f64 = 100.0;
/// With under this fraction of many offers, any offer is welcome.
const FEW_ONE_IN: usize = 4;

/// ZIBDIP's dynamic pricing control, for the pricers that heed it: early rounds look at little and accept only the best.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    pub round: usize,
    /// How far below its bar a shift must be.
    pub threshold: f64,
    /// Every shift must be looked at, for a bound.
    pub thorough: bool,
}

impl Effort {
    /// Doubles the threshold after a round with many offers, and halves it after one with few.
    pub fn next(self, offers: usize, many: usize, ride_cost: f64) -> Self {
        let threshold = if offers > many {
            (2.0 * self.threshold).max(ride_cost / THRESHOLDS_PER_RIDE)
        } else {
            self.threshold / 2.0
        };
        Self { round: self.round + 1, threshold: if offers < many / FEW_ONE_IN { 0.0 } else { threshold }, ..self }
    }
}

pub struct Request<'a> {
    pub master: &'a Master<'a>,
    pub prices: &'a Prices,
    /// For each crew, the value that a shift must be below to be of interest: its cost and tolls, less its rides' prices.
    pub bars: &'a [f64],
    /// Below 1, a ride's price is multiplied by this each time that a shift takes it, which gives shifts that fit
    /// together and no bound.
    pub discount: f64,
    pub effort: Effort,
    /// A bound is wanted, so the master takes columns that are not legal too.
    pub proving: bool,
    pub seed: u64,
    pub threads: &'a Threads,
    pub deadline: Deadline<'a>,
}

impl Request<'_> {
    pub fn dearest_ride(&self) -> f64 {
        self.master.rides.iter().map(|ride| self.prices.duals.rides[ride.ix()].abs()).fold(0.0, f64::max)
    }

    /// Shares `items` among the threads. `price` gives each crew's least value in a share, unless it was cut short,
    /// and `safe` turns the least of all into one that no legal shift is below.
    pub fn gather<T: Sync>(
        &self,
        items: &[T],
        price: impl Fn(&[T]) -> Option<(Vec<f64>, Vec<Column>)> + Sync,
        safe: impl Fn(usize, f64) -> f64,
    ) -> Priced {
        let shares: Vec<_> = items.chunks(items.len().div_ceil(self.threads.count()).max(1)).collect();
        let (mut least, mut offers) = (Some(vec![f64::INFINITY; self.master.crews.len()]), Vec::new());
        for priced in self.threads.map(&shares, |_, share| price(share)) {
            let Some((own, found)) = priced else {
                least = None;
                continue;
            };
            least.iter_mut().flatten().zip(own).for_each(|(least, own)| *least = least.min(own));
            offers.extend(found);
        }
        // A crew with no shift at all keeps its infinity, where a margin would leave no number.
        let safe = |(crew, least)| Some(safe(crew, least)).filter(|it| !it.is_nan()).unwrap_or(f64::INFINITY);
        let least = least.filter(|_| self.discount >= 1.0);
        Priced {
            offers,
            is_complete: true,
            least: least.map(|least| least.into_iter().enumerate().map(safe).collect()),
        }
    }
}

pub struct Priced {
    pub offers: Vec<Column>,
    /// For each crew, a value that none of the shifts that the pricer looks at is below.
    pub least: Option<Vec<f64>>,
    /// It looked at all that it can.
    pub is_complete: bool,
}

pub trait Pricer: Send + Sync {
    /// Shifts of open rides that keep the master's follow-ons.
    fn price(&self, request: &Request) -> Priced;

    /// Whether a pricing costs far more than a solve of the master. Such a pricer also takes a negative threshold, and
    /// then offers shifts that are above their bars.
    fn is_dear(&self) -> bool {
        false
    }

    /// How many other pricings a thorough one takes the time of, where that is worth saving.
    fn cost_of_thoroughness(&self) -> usize {
        1
    }

    /// Where it proves, a complete `least` holds for every legal shift.
    fn coverage(&self) -> Coverage;
}

/// The pricer that a day calls for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pricing {
    Paths,
    Tree,
    /// Takes any day.
    Loads,
}

impl Pricing {
    /// A quick look, before any master is made.
    pub fn of(problem: &Problem, rides: &[RideIx]) -> Self {
        let features = Features::of(problem, rides.iter().copied(), problem.all_drivers());
        let steps = rides
            .iter()
            .map(|&ride| &problem[problem[ride].first])
            .map(|stop| i64::from((stop.closes - stop.opens) / problem.traffic.round_s).min(SHORT_WINDOW.1));
        let short = steps.sum::<i64>() <= SHORT_WINDOW.0 * rides.len() as i64;
        let mostly_private = 2 * rides.iter().filter(|&&ride| problem[ride].shared).count() <= rides.len();
        let (tree, labels) = (features.coverage(tree::support), features.coverage(loads::support));
        let few = problem.rides.len() <= FEW_RIDES;
        if short && mostly_private {
            Self::Paths
        } else if tree.is_exact() || (tree.is_usable() && !few) {
            Self::Tree
        } else if ((short && !features.has(Feature::RideLimits)) || few)
            && !(labels.is_exact() && rides.len() <= loads::MOST_RIDES)
        {
            Self::Paths
        } else {
            Self::Loads
        }
    }

    /// How well it does on a day with these features, if the day is not too large for it.
    pub fn coverage(self, features: Features) -> Coverage {
        features.coverage(match self {
            Self::Paths => paths::support,
            Self::Tree => tree::support,
            Self::Loads => loads::support,
        })
    }
}

/// None where no pricer suits the master's rides and drivers.
pub fn pricer_for(master: &Master, threads: &Threads, deadline: Deadline) -> Option<Box<dyn Pricer>> {
    Some(match Pricing::of(master.problem, &master.rides) {
        Pricing::Paths => Box::new(Paths::new(master, threads, deadline)?),
        Pricing::Tree => Box::new(Tree::new(master, threads)?),
        Pricing::Loads => Box::new(Loads::HEURISTIC),
    })
}
