//! Why a ride is in the tray.

use super::{Lift, Refusal};
use crate::problem::{Placement, Problem, RideIx};
use crate::schedule::{Misfit, Roster, Violation, ride_fit};

/// One short sentence, from trying every driver and contractor.
pub fn why_unassigned(problem: &Problem, roster: &Roster, ride: RideIx) -> String {
    let (booking, lift) = (&problem.day.rides[ride.ix()], Lift::new(problem, roster, ride));
    if let Some((lock, name)) = problem[ride].locked_to.zip(booking.locked_to.as_ref()) {
        return match lift.preview(lock) {
            Ok(_) => format!("Locked to {name}, who can take it"),
            Err(refusal) => format!("Locked to {name}: {}", refusal.words(problem)),
        };
    }
    let takers =
        problem.all_drivers().map(Placement::Driver).chain(problem.all_contractors().map(Placement::Contractor));
    let verdicts: Vec<_> = takers.map(|to| (to, lift.preview(to).map(|preview| preview.change))).collect();
    let changes = verdicts.iter().filter_map(|(_, verdict)| verdict.ok());
    match changes.min_by(f64::total_cmp) {
        Some(change) if change < 0.0 => return "Not planned yet: there is room for it".into(),
        Some(_) => return "Serving it costs more than leaving it".into(),
        None => {}
    }
    if let Some(lack) = what_the_fleet_lacks(problem, ride) {
        return lack;
    }
    let vacant = Roster::empty(problem);
    let alone = Lift::new(problem, &vacant, ride);
    let able: Vec<_> = verdicts.iter().filter(|(to, _)| alone.preview(*to).is_ok()).collect();
    let no_car = |verdict: &Result<f64, Refusal>| matches!(verdict, Err(Refusal::Breaks(Violation::NoCarFree { .. })));
    let idle = |to: Placement| matches!(to, Placement::Driver(driver) if roster.shift(driver).is_none());
    if able.is_empty() {
        "No fit driver can reach it within their hours".into()
    } else if able.iter().any(|(to, verdict)| idle(*to) && no_car(verdict)) {
        "No suitable car is free".into()
    } else {
        "Every fit driver is busy".into()
    }
}

/// What no pair of driver and car has, whatever the time.
fn what_the_fleet_lacks(problem: &Problem, ride: RideIx) -> Option<String> {
    let booking = &problem.day.rides[ride.ix()];
    let pairs = problem.drivers.iter().flat_map(|driver| driver.pools.iter().map(move |&pool| (driver, pool)));
    let mut nearest = None;
    for (driver, pool) in pairs {
        // Misfits are found in a fixed order, so the latest kind is the pair that came nearest.
        let misfit = ride_fit(problem, ride, driver, pool).err()?;
        let rank = match misfit {
            Misfit::Lacks(tag) => (0, tag),
            Misfit::Barred(tag) => (1, tag),
            Misfit::Seats => (2, 0),
            Misfit::CategoryTooLow | Misfit::CategoryTooHigh => (3, 0),
        };
        nearest = nearest.filter(|&(best, _)| best >= rank).or(Some((rank, misfit)));
    }
    Some(match nearest.map(|(_, misfit)| misfit) {
        None => "There is no driver with a car".into(),
        Some(Misfit::Lacks(tag)) => format!("Nobody has {}", booking.needs[..=tag].join(" and ")),
        Some(Misfit::Barred(_)) => "Every fit driver is barred from it".into(),
        Some(Misfit::Seats) => format!("No fit car has {} seats", booking.load()),
        Some(Misfit::CategoryTooLow | Misfit::CategoryTooHigh) => "No fit car is of its category".into(),
    })
}
