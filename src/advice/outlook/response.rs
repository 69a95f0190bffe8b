//! One driver's best shift at given prices, with a ride and without it.

use std::sync::Arc;

use crate::problem::{DriverIx, Placement, Problem, RideIx};
use crate::schedule::{Draft, Inserter, Precision, Roster, Shift, without_rides};

/// How often each ride of a shift is tried against others.
const PASSES: usize = 2;
const DUST: f64 = 1e-6;

/// None is the day off.
type Duty = Option<Arc<Shift>>;

/// It takes rides from others without mending their shifts: the prices stand for that. Their cars stay theirs.
pub struct Responder<'a> {
    problem: &'a Problem,
    roster: Roster,
    inserter: Inserter<'a>,
    driver: DriverIx,
    /// The ride in question, which is neither priced, added nor dropped.
    ride: RideIx,
    prices: &'a [f64],
    /// The rides that the driver could be given.
    for_sale: Vec<RideIx>,
}

impl<'a> Responder<'a> {
    /// Nobody in `roster` has the ride.
    pub fn new(problem: &'a Problem, roster: &Roster, prices: &'a [f64], driver: DriverIx, ride: RideIx) -> Self {
        let is_free = |&other: &RideIx| {
            let is_held = matches!(roster.placement(other), Placement::Driver(holder) if problem[holder].shift_locked);
            other != ride && !is_held && problem[other].locked_to.is_none()
        };
        let (inserter, for_sale) = (Inserter::new(problem, false), problem.all_rides().filter(is_free).collect());
        Self { problem, roster: roster.clone(), inserter, driver, ride, prices, for_sale }
    }

    /// What the best shift with the ride, found from `holding`, is worth less than the best without.
    pub fn burden(mut self, holding: Duty) -> f64 {
        let (mut without, mut free) = self.best_from(self.duty());
        let (mut with, held) = self.best_from(holding);
        // Each search starts again from the other's result, so that the luck of one does not count as a difference.
        for kept in [true, false] {
            self.set(held.clone());
            let ride = self.ride;
            if self.shed(|other| other == ride || !kept)
                && let (value, duty) = self.best_from(self.duty())
                && value < without
            {
                (without, free) = (value, duty);
            }
        }
        self.set(free);
        if let Some(draft) = self.insertion(self.ride, f64::INFINITY).map(|found| found.1) {
            self.take(Some(draft));
            with = with.min(self.best_from(self.duty()).0);
        }
        with - without
    }

    fn duty(&self) -> Duty {
        self.roster.shared_shift(self.driver)
    }

    fn set(&mut self, duty: Duty) {
        self.roster.set_shift(self.problem, self.driver, duty);
    }

    fn take(&mut self, draft: Option<Draft>) {
        self.set(draft.map(|draft| Arc::new(Shift::of(self.problem, draft))));
    }

    fn rides(&self) -> Vec<RideIx> {
        self.roster.shift(self.driver).into_iter().flat_map(|shift| shift.rides(self.problem)).collect()
    }

    /// No ride costs the day more than leaving it does.
    fn price(&self, ride: RideIx) -> f64 {
        self.prices[ride.ix()].min(self.problem[ride].bump_cost)
    }

    /// The present shift's cost less its rides' prices.
    fn value(&self) -> f64 {
        let priced =
            self.rides().into_iter().filter(|&ride| ride != self.ride && self.problem[ride].locked_to.is_none());
        self.roster.net(self.problem, self.driver) - priced.map(|ride| self.price(ride)).sum::<f64>()
    }

    /// Fills the shift, and then gives up one ride at a time wherever that, or others in its place, is worth more.
    fn best_from(&mut self, start: Duty) -> (f64, Duty) {
        self.set(start);
        self.fill(None);
        let mut best = (self.value(), self.duty());
        for _ in 0..PASSES {
            let before = best.0;
            for ride in self.rides() {
                if ride != self.ride && self.shed(|other| other == ride) {
                    self.fill(Some(ride));
                    if self.value() < best.0 - DUST {
                        best = (self.value(), self.duty());
                    }
                    self.set(best.1.clone());
                }
            }
            if best.0 == before {
                break;
            }
        }
        best
    }

    /// Gives up those of these rides that are not locked. False, and no change, where the rest breaks a rule.
    fn shed(&mut self, goes: impl Fn(RideIx) -> bool) -> bool {
        let (problem, Some(shift)) = (self.problem, self.duty()) else { return false };
        let goes = |ride| goes(ride) && (ride == self.ride || problem[ride].locked_to.is_none());
        let work = without_rides(problem, &shift.work, goes);
        work.len() < shift.work.len()
            && self.roster.redraft(problem, self.driver, work, Precision::Quick).map(|it| self.take(it)).is_ok()
    }

    /// Adds the ride whose price is furthest above its cost, for as long as there is one.
    fn fill(&mut self, banned: Option<RideIx>) {
        loop {
            let (aboard, mut gain, mut best) = (self.rides(), DUST, None);
            for position in 0..self.for_sale.len() {
                let ride = self.for_sale[position];
                let price = self.price(ride);
                if price > gain
                    && Some(ride) != banned
                    && !aboard.contains(&ride)
                    && let Some((cost, draft)) = self.insertion(ride, price - gain)
                {
                    (gain, best) = (price - cost, Some(draft));
                }
            }
            match best {
                Some(draft) => self.take(Some(draft)),
                None => return,
            }
        }
    }

    fn insertion(&mut self, ride: RideIx, limit: f64) -> Option<(f64, Draft)> {
        self.inserter.begin(ride, limit);
        self.inserter.scan(&self.roster, self.driver);
        self.inserter.best(&self.roster, usize::MAX, || false).map(|found| (found.change, found.draft))
    }
}
