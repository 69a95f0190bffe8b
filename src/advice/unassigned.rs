//! Why a ride is in the tray.

use super::options::{taker_id, takers};
use super::refusal::why_not;
use super::{Lift, Refusal};
use crate::problem::{ContractorIx, Placement, Problem, RideIx, Seconds};
use crate::schedule::{Misfit, Roster, Violation, duration, farm_out, ride_fit};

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
    /// Even with the car to itself, it is on board this much too long.
    RidesTooLong(Seconds),
    /// Even as a driver's only ride.
    TooLongADrive,
    OutOfHours,
    NoCarFree,
    /// Somebody has the time for it, but not this space, or not the time at the wheel.
    SpacesTaken(usize),
    DrivingUsedUp,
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
        let (lift, mut refused, mut fits) = (Lift::new(problem, roster, ride), Vec::new(), false);
        for to in takers(problem) {
            match lift.preview(to) {
                Ok(preview) if preview.change < 0.0 => return Self::NotPlanned,
                Ok(_) => fits = true,
                Err(refusal) => refused.push((to, refusal)),
            }
        }
        if fits {
            return Self::CostsMoreThanItEarns;
        }
        refused.sort_by_key(|(_, refusal)| refusal.distance());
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
            let decisive = |verdict: &(Placement, Refusal)| match verdict.1 {
                Refusal::SpaceTaken { space, .. } if could_alone(verdict) => Some(Self::SpacesTaken(space)),
                Refusal::Breaks(Violation::DrivesTooLong { .. }) if could_alone(verdict) => Some(Self::DrivingUsedUp),
                _ => None,
            };
            refused.iter().find_map(decisive).unwrap_or(Self::DriversBusy)
        } else {
            Self::even_alone(refused.iter().filter_map(|&(to, _)| alone.preview(to).err()))
        }
    }

    /// From the refusals of those who have no other ride.
    fn even_alone(refusals: impl Iterator<Item = Refusal>) -> Self {
        let (mut excess, mut cause) = (None::<Seconds>, Self::OutOfHours);
        for refusal in refusals {
            match refusal {
                Refusal::Breaks(Violation::RidesTooLong { by, .. }) => excess = Some(by.min(excess.unwrap_or(by))),
                Refusal::Breaks(Violation::DrivesTooLong { .. }) => cause = Self::TooLongADrive,
                _ => {}
            }
        }
        excess.filter(|_| cause == Self::OutOfHours).map_or(cause, Self::RidesTooLong)
    }

    pub fn words(self, problem: &Problem, ride: RideIx) -> String {
        let booking = &problem.day.rides[ride.ix()];
        match self {
            Self::Locked(lock, None) => format!("Locked to {}, who can take it", taker_id(problem, lock)),
            Self::Locked(lock, Some(why)) => format!("Locked to {}: {}", taker_id(problem, lock), why.words(problem)),
            Self::NotPlanned => "Not planned yet: there is room for it".into(),
            Self::CostsMoreThanItEarns => "Serving it costs more than leaving it".into(),
            Self::NobodyFits(Misfit::OtherCar | Misfit::OffSick | Misfit::BrokenDown) | Self::NoDriverWithCar => {
                "There is no driver with a car".into()
            }
            Self::NobodyFits(Misfit::Lacks(tag)) => {
                format!("It needs {}, which no driver or car has", quoted(&booking.needs[..=tag]))
            }
            Self::NobodyFits(Misfit::Barred(_)) => "Every driver who could take it is barred from it".into(),
            Self::NobodyFits(Misfit::Space(space)) => {
                match (&problem.spaces[space], problem[ride].load.spaces[space]) {
                    (name, 1) => format!("No car that could take it has any {name} space"),
                    (name, count) => format!("No car that could take it has {count} {name} spaces"),
                }
            }
            Self::NobodyFits(Misfit::Seats) => format!("No car that could take it has {} seats", booking.load()),
            Self::NobodyFits(Misfit::CategoryTooLow | Misfit::CategoryTooHigh) => {
                format!("It is booked as {}, and no such car can take it", problem.day.class_name(booking.category))
            }
            Self::RidesTooLong(_) if problem[ride].direct > problem[ride].max_ride => {
                let [direct, limit] = [problem[ride].direct, problem[ride].max_ride].map(duration);
                format!("The direct way takes {direct}, and its longest ride is {limit}")
            }
            Self::RidesTooLong(by) => format!("At its times it would ride {} too long, even alone", duration(by)),
            Self::TooLongADrive => "It alone is more time at the wheel than any suitable driver may have".into(),
            Self::SpacesTaken(space) => format!("Whoever has time for it has no {} space left", problem.spaces[space]),
            Self::DrivingUsedUp => "Whoever has time for it would be too long at the wheel".into(),
            Self::OutOfHours => "No suitable driver can reach it within their hours".into(),
            Self::NoCarFree => "No suitable car is free".into(),
            Self::DriversBusy => "Every suitable driver is busy".into(),
        }
    }

    /// What the ride lacks, in words that it shares with others that lack the same.
    pub fn lack(self, problem: &Problem, roster: &Roster, ride: RideIx) -> String {
        let booking = &problem.day.rides[ride.ix()];
        let lack = match self {
            Self::NotPlanned => return "Only a place in the plan".into(),
            Self::CostsMoreThanItEarns => return "A higher cost if unserved".into(),
            Self::Locked(..) => return "Its lock lifted".into(),
            Self::RidesTooLong(_) => return "More time aboard".into(),
            Self::NobodyFits(Misfit::Lacks(tag)) => format!("A driver or car with {}", quoted(&booking.needs[..=tag])),
            Self::NobodyFits(Misfit::Space(space)) | Self::SpacesTaken(space) => {
                format!("A car with {} space", problem.spaces[space])
            }
            Self::NobodyFits(Misfit::Seats) => "A larger car".into(),
            Self::NobodyFits(Misfit::CategoryTooLow | Misfit::CategoryTooHigh) => {
                format!("A car of its class ({})", problem.day.class_name(booking.category))
            }
            Self::NoCarFree => "A free car".into(),
            _ if booking.needs.is_empty() => "A free driver".into(),
            _ => format!("A free driver with {}", quoted(&booking.needs)),
        };
        let full = full_contractors(problem, roster, ride).next();
        full.map_or(lack.clone(), |firm| format!("{lack}, or more rides from {}", problem.contractor_id(firm)))
    }
}

/// Those who could take the ride but for their number of rides.
pub(super) fn full_contractors(problem: &Problem, roster: &Roster, ride: RideIx) -> impl Iterator<Item = ContractorIx> {
    problem.all_contractors().filter(move |&firm| !roster.takes_more(firm) && farm_out(problem, ride, firm).is_ok())
}

fn quoted(tags: &[String]) -> String {
    tags.iter().map(|tag| format!("“{tag}”")).collect::<Vec<_>>().join(" and ")
}

/// What no pair of driver and car has, whatever the time.
fn what_the_fleet_lacks(problem: &Problem, ride: RideIx) -> Option<Cause> {
    let pairs = problem.drivers.iter().flat_map(|driver| driver.pools.iter().map(move |&pool| (driver, pool)));
    let mut nearest = None;
    for (driver, pool) in pairs {
        // Misfits are found in a fixed order, so the latest kind is the pair that came nearest.
        let misfit = ride_fit(problem, ride, driver, pool).err()?;
        let rank = match misfit {
            Misfit::OtherCar | Misfit::OffSick | Misfit::BrokenDown => continue,
            Misfit::Lacks(tag) => (0, tag),
            Misfit::Barred(tag) => (1, tag),
            Misfit::Seats => (2, 0),
            Misfit::Space(space) => (2, 1 + space),
            Misfit::CategoryTooLow | Misfit::CategoryTooHigh => (3, 0),
        };
        nearest = nearest.filter(|&(best, _)| best >= rank).or(Some((rank, misfit)));
    }
    Some(nearest.map_or(Cause::NoDriverWithCar, |(_, misfit)| Cause::NobodyFits(misfit)))
}
