//! A change of car that a move brings about.

use crate::problem::{CarIx, Placement, Problem, RideIx};
use crate::schedule::{Roster, Step};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CarChange {
    /// The car that the ride is driven in.
    pub car: CarIx,
    /// Whether the driver has another before it.
    follows_another: bool,
    next: Option<CarIx>,
}

impl CarChange {
    /// None unless the ride's driver now has one more tour, and the ride's is in another car than its neighbours.
    pub(super) fn for_ride(problem: &Problem, before: &Roster, after: &Roster, ride: RideIx) -> Option<Self> {
        let Placement::Driver(driver) = after.placement(ride) else { return None };
        let shift = after
            .shift(driver)
            .filter(|new| before.shift(driver).is_some_and(|old| old.timing.tours.len() < new.timing.tours.len()))?;
        let earlier = shift.work.iter().take_while(|&&step| step != Step::Stop(problem[ride].first));
        let tour = earlier.filter(|step| matches!(step, Step::Car(_))).count() - 1;
        let cars = after.cars(problem).swap_remove(driver.ix());
        let car = cars[tour];
        let follows_another = cars[..tour].last().is_some_and(|&last| last != car);
        let next = cars.get(tour + 1).copied().filter(|&next| next != car);
        (follows_another || next.is_some()).then_some(Self { car, follows_another, next })
    }

    /// A short phrase that reads well after the driver's name.
    pub fn words(&self, problem: &Problem) -> String {
        let id = |car: CarIx| &problem.day.cars[car.ix()].id;
        match (self.follows_another, self.next.map(id)) {
            (true, Some(next)) => format!("changes to {} at base, then to {next}", id(self.car)),
            (false, Some(next)) => format!("takes {}, then changes to {next} at base", id(self.car)),
            (_, None) => format!("changes to {} at base", id(self.car)),
        }
    }
}
