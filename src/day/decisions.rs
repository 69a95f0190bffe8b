//! What people decided about a plan: overrides and approval.

use std::collections::BTreeMap;

use super::model::record;
use super::{Car, Contractor, Day, Driver, Plan, Ride, When};

record! {
    /// A ride forced on a driver against the rules. It is in force while the ride is locked to that driver.
    Override {
        ride: String,
        driver: String,
    } optional {
        by: String,
        at: Option<When>,
        reason: String,
        /// What the move changed the plan's cost by.
        cost_change: f64,
        /// The broken rules, as they were shown.
        broke: Vec<String>,
        waives: Waivers,
    }
}

record! {
    /// How far an override goes. The solver may go as far, and no further.
    Waivers {} optional {
        /// Needed and missing, or barred and present.
        tags: Vec<String>,
        /// A car with this many seats will do, and one of this category.
        seats: Option<u32>,
        category: Option<u32>,
        /// The spaces that the ride need not find free.
        spaces: Vec<String>,
        late: Vec<LateStop>,
        long: Vec<LongRide>,
        max_drive_min: Option<f64>,
        end_latest: Option<When>,
        max_shift_min: Option<f64>,
        /// Positions among the driver's breaks.
        breaks: Vec<usize>,
    }
}

record! {
    /// A stop that may start after its `latest`. Its ride stays with the override's driver.
    LateStop {
        ride: String,
        stop: usize,
        latest: When,
    } optional {}
}

record! {
    /// A ride that may last longer than its limit. It stays with the override's driver.
    LongRide {
        ride: String,
        max_ride_min: f64,
    } optional {}
}

record! {
    /// The plan, the bookings and the fleet as they were when someone approved them.
    Approval {
        at: When,
        plan: Plan,
    } optional {
        by: String,
        note: String,
        rides: Vec<Ride>,
        drivers: Vec<Driver>,
        cars: Vec<Car>,
        contractors: Vec<Contractor>,
        /// The plan's cost by line.
        lines: BTreeMap<String, f64>,
    }
}

impl Override {
    /// The rides that it makes late or keeps on board too long, which are locked with its own.
    pub(crate) fn rides_delayed(&self) -> impl Iterator<Item = &String> {
        self.waives.late.iter().map(|late| &late.ride).chain(self.waives.long.iter().map(|long| &long.ride))
    }
}

impl Day {
    pub(crate) fn overrides_in_force(&self) -> impl Iterator<Item = &Override> {
        let held = |forced: &&Override| {
            self.rides.iter().any(|ride| ride.id == forced.ride && ride.locked_to.as_ref() == Some(&forced.driver))
        };
        self.overrides.iter().filter(held)
    }
}
