//! Who could take a booking that is not made yet.

use crate::advice::{Lift, choices, taker_id, why_unassigned};
use crate::day::Ride;
use crate::live::Live;
use crate::live::cut::Cut;
use crate::problem::{Placement, Time};
use crate::schedule::Roster;

#[derive(Clone, Debug, PartialEq)]
pub struct Quote {
    /// A driver's id or a contractor's.
    pub taker: String,
    /// What serving the ride adds to the day.
    pub cost: f64,
    /// When a driver would pick it up, on the snapshot's clock.
    pub pickup: Option<Time>,
}

impl Live {
    /// Everybody who could take the ride if it were booked now and no other ride moved, cheapest first. The error says
    /// why there is nobody, or what is wrong with the booking.
    pub fn quote(&self, ride: &Ride) -> Result<Vec<Quote>, String> {
        let mut day = self.day.with_rides(self.day.rides.clone());
        day.rides.push(Ride { booked_at: Some(self.now()), ..ride.clone() });
        let plan = self.day.plan.clone().unwrap_or_default();
        if let Some(cause) = day.validate().first() {
            return Err(cause.to_string());
        }
        (day.plan, day.live) = (Some(plan.clone()), self.day.live.clone());
        let problem = Cut::new(&day, None, self.cut.rigid.clone()).snapshot(&day, &plan, &plan.takers().collect());
        let new = problem.names.ride(&ride.id).ok_or("Its latest pickup has passed")?;
        let roster = Roster::adopt(&problem, problem.day.plan.as_ref()).0;
        let ranked = choices(&problem, &roster, new).ranked;
        if ranked.is_empty() {
            return Err(why_unassigned(&problem, &roster, new));
        }
        let lift = Lift::new(&problem, &roster, new);
        let pickup = |to: Placement| {
            let Placement::Driver(driver) = to else { return None };
            let start = lift.pickup(&lift.preview(to).ok()?, driver)?;
            Some(self.time_at(problem.clock.when(start)))
        };
        let quote = |(to, change): (Placement, f64)| Quote {
            taker: taker_id(&problem, to).into(),
            cost: change + problem[new].bump_cost,
            pickup: pickup(to),
        };
        Ok(ranked.into_iter().map(quote).collect())
    }
}
