//! What people decided about a plan: overrides and approval.

use super::model::record;
use super::{Plan, Ride, When};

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
        /// The ride need not suit the driver and the car.
        fit: bool,
        late: Vec<LateStop>,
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
    /// The plan and the bookings as they were when someone approved them.
    Approval {
        at: When,
        plan: Plan,
    } optional {
        by: String,
        rides: Vec<Ride>,
    }
}
