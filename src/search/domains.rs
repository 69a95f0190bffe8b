//! The pairs of driver and car that could serve each ride, and a first plan that looks after them: sections 4.1 and
//! 4.2 of Laurent and Hao.

use std::sync::OnceLock;

use super::{Deadline, Editor};
use crate::problem::{DriverIx, Placement, PoolIx, Problem, RideIx, Seconds, Time};
use crate::schedule::{Head, Insertion, Stretch, ride_fit};

/// The cheapest places for a ride whose effect on other rides is looked at.
const PLACES_COMPARED: usize = 4;

pub struct Domains<'a> {
    problem: &'a Problem,
    /// Filtered when first asked for: a large day has millions.
    pairs: Vec<OnceLock<Vec<(DriverIx, PoolIx)>>>,
}

impl<'a> Domains<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self { problem, pairs: vec![OnceLock::new(); problem.rides.len()] }
    }

    /// In the order of the drivers.
    pub fn of(&self, ride: RideIx) -> &[(DriverIx, PoolIx)] {
        let problem = self.problem;
        self.pairs[ride.ix()].get_or_init(|| {
            let able =
                problem.all_drivers().filter(|&driver| Head::at_base(problem, driver).take(problem, ride).is_some());
            let pairs = able.flat_map(|driver| problem[driver].pools.iter().map(move |&pool| (driver, pool)));
            pairs.filter(|&(driver, pool)| ride_fit(problem, ride, &problem[driver], pool).is_ok()).collect()
        })
    }

    pub fn has(&self, ride: RideIx, driver: DriverIx) -> bool {
        self.of(ride).binary_search_by_key(&driver, |pair| pair.0).is_ok()
    }
}

impl Editor<'_> {
    /// Places the bumped rides, the longest first. After each, its driver leaves the domains of the rides that no
    /// longer fit, and a place that takes another ride's last driver is charged that ride's bump.
    pub fn build_longest_first(&mut self, domains: &Domains, deadline: Deadline) {
        let problem = self.problem;
        let length = |ride: RideIx| {
            let start = problem[problem[ride].first].opens.max(Time::ORIGIN);
            Stretch::through(problem, ride, start).map_or(Seconds::ZERO, |(_, end)| end - start)
        };
        let mut open: Vec<(RideIx, Vec<DriverIx>)> = Vec::new();
        for ride in problem.all_rides().filter(|&ride| self.roster.placement(ride) == Placement::Bumped) {
            let mut drivers: Vec<DriverIx> = domains.of(ride).iter().map(|pair| pair.0).collect();
            drivers.dedup();
            open.push((ride, drivers));
        }
        open.sort_by_key(|&(ride, _)| (problem[ride].locked_to.is_some(), length(ride)));
        while let Some((ride, drivers)) = open.pop().filter(|_| !deadline.passed()) {
            let worth = if problem[ride].locked_to.is_some() { f64::INFINITY } else { problem[ride].bump_cost };
            let mut places: Vec<Insertion> =
                drivers.iter().filter_map(|&it| self.best_below(ride, it, worth)).collect();
            places.sort_by(|a, b| a.change.total_cmp(&b.change));
            places.truncate(PLACES_COMPARED);
            let judged = places.into_iter().map(|place| (place.change + self.stranded_by(&place, &open), place));
            let Some((_, place)) = judged.min_by(|a, b| a.0.total_cmp(&b.0)) else { continue };
            let (driver, mark) = (place.draft.driver, self.mark());
            self.set(driver, Some(place.draft));
            self.settle(mark, f64::INFINITY);
            for (other, drivers) in &mut open {
                if drivers.contains(&driver) && self.best_with(*other, driver).is_none() {
                    drivers.retain(|&it| it != driver);
                }
            }
        }
    }

    /// The bump costs of the open rides that this place would leave with no driver.
    fn stranded_by(&mut self, place: &Insertion, open: &[(RideIx, Vec<DriverIx>)]) -> f64 {
        let (problem, driver, mark) = (self.problem, place.draft.driver, self.mark());
        self.set(driver, Some(place.draft.clone()));
        let stranded =
            open.iter().filter(|(ride, drivers)| *drivers == [driver] && self.best_with(*ride, driver).is_none());
        let cost = stranded.map(|(ride, _)| problem[*ride].bump_cost).sum();
        self.undo(mark);
        cost
    }
}
