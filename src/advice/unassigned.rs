//! Why a ride is in the tray.

use super::options::{Choices, choices, taker_id};
use super::refusal::why_not;
use super::{Lift, Refusal};
use crate::problem::{Placement, Problem, RideIx};
use crate::schedule::{Misfit, Roster, Violation, ride_fit};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cause {
    /// With the reason why the holder of the lock cannot take it, if there is one.
    Locked(Placement, Option<Refusal>),
    /// Somebody could take it, and the plan would be cheaper.
    NotPlanned,
    CostsMoreThanItEarns,
    NoDriverWithCar,
    /// No driver suits it in any car of theirs. This is the nearest miss.
    NobodyFits(Misfit),
    OutOfHours,
    NoCarFree,
    DriversBusy,
}

/// One short sentence, from trying every driver and contractor.
pub fn why_unassigned(problem: &Problem, roster: &Roster, ride: RideIx) -> String {
    Cause::of(problem, roster, ride).words(problem, ride)
}

impl Cause {
    pub fn of(problem: &Problem, roster: &Roster, ride: RideIx) -> Self {
        if let Some(lock) = problem[ride].locked_to {
            return Self::Locked(lock, Lift::new(problem, roster, ride).preview(lock).err());
        }
        let Choices { ranked, refused, .. } = choices(problem, roster, ride);
        if let Some(&(_, change)) = ranked.first() {
            return if change < 0.0 { Self::NotPlanned } else { Self::CostsMoreThanItEarns };
        }
        if let Some(lack) = what_the_fleet_lacks(problem, ride) {
            return lack;
        }
        let vacant = Roster::empty(problem);
        let alone = Lift::new(problem, &vacant, ride);
        let could_alone = |&(to, refusal): &(Placement, Refusal)| match refusal {
            Refusal::ShiftLocked(driver) => why_not(problem, &vacant, ride, driver).is_ok(),
            _ => alone.preview(to).is_ok(),
        };
        let waits_for_a_car = |verdict: &(Placement, Refusal)| match *verdict {
            (Placement::Driver(driver), Refusal::Breaks(Violation::NoCarFree { .. })) => roster.shift(driver).is_none(),
            _ => false,
        };
        if refused.iter().any(|verdict| waits_for_a_car(verdict) && could_alone(verdict)) {
            Self::NoCarFree
        } else if refused.iter().any(could_alone) {
            Self::DriversBusy
        } else {
            Self::OutOfHours
        }
    }

    pub fn words(self, problem: &Problem, ride: RideIx) -> String {
        let booking = &problem.day.rides[ride.ix()];
        match self {
            Self::Locked(lock, None) => format!("Locked to {}, who can take it", taker_id(problem, lock)),
            Self::Locked(lock, Some(why)) => format!("Locked to {}: {}", taker_id(problem, lock), why.words(problem)),
            Self::NotPlanned => "Not planned yet: there is room for it".into(),
            Self::CostsMoreThanItEarns => "Serving it costs more than leaving it".into(),
            Self::NoDriverWithCar => "There is no driver with a car".into(),
            Self::NobodyFits(Misfit::Lacks(tag)) => format!("Nobody has {}", booking.needs[..=tag].join(" and ")),
            Self::NobodyFits(Misfit::Barred(_)) => "Every fit driver is barred from it".into(),
            Self::NobodyFits(Misfit::Space(space)) => format!("No fit car has the {} space", problem.spaces[space]),
            Self::NobodyFits(Misfit::Seats) => format!("No fit car has {} seats", booking.load()),
            Self::NobodyFits(Misfit::CategoryTooLow | Misfit::CategoryTooHigh) => {
                "No fit car is of its category".into()
            }
            Self::OutOfHours => "No fit driver can reach it within their hours".into(),
            Self::NoCarFree => "No suitable car is free".into(),
            Self::DriversBusy => "Every fit driver is busy".into(),
        }
    }
}

/// What no pair of driver and car has, whatever the time.
fn what_the_fleet_lacks(problem: &Problem, ride: RideIx) -> Option<Cause> {
    let pairs = problem.drivers.iter().flat_map(|driver| driver.pools.iter().map(move |&pool| (driver, pool)));
    let mut nearest = None;
    for (driver, pool) in pairs {
        // Misfits are found in a fixed order, so the latest kind is the pair that came nearest.
        let misfit = ride_fit(problem, ride, driver, pool).err()?;
        let rank = match misfit {
            Misfit::Lacks(tag) => (0, tag),
            Misfit::Barred(tag) => (1, tag),
            Misfit::Seats | Misfit::Space(_) => (2, 0),
            Misfit::CategoryTooLow | Misfit::CategoryTooHigh => (3, 0),
        };
        nearest = nearest.filter(|&(best, _)| best >= rank).or(Some((rank, misfit)));
    }
    Some(nearest.map_or(Cause::NoDriverWithCar, |(_, misfit)| Cause::NobodyFits(misfit)))
}
