//! The two ways out of a live day: to its end, and back to being a plan.

use super::heads::visits;
use super::{Declined, Live};
use crate::day::{Day, PlanVisit};
use crate::problem::{Placement, RideIx};

impl Live {
    /// Closes the day. Rides under way, and the ways home, end as they are expected to.
    pub fn end(&mut self) -> Result<Vec<String>, Declined> {
        let problem = &self.problem;
        let is_to_come =
            |&ride: &RideIx| problem[ride].under_way.is_none() && self.roster.placement(ride) != Placement::Bumped;
        let to_come: Vec<&str> = problem.booked_rides().filter(is_to_come).map(|ride| problem.ride_id(ride)).collect();
        let (what, them) = match to_come[..] {
            [] => {
                let notes = self.advance(self.last_end(), &[]);
                self.state_mut().ended = true;
                return Ok(notes);
            }
            [only] => (format!("{only} is"), "it"),
            [first, ref others @ ..] => (format!("{first} and {} more are", others.len()), "them"),
        };
        Err(Declined::Invalid(format!("{what} still to come: cancel {them}, or wait")))
    }

    pub fn reopen(&mut self) {
        self.state_mut().ended = false;
    }

    /// The bookings, the fleet and the plan as they are now, with nothing driven. The plan is still to be timed anew.
    pub fn back_to_plan(&self) -> Result<Day, Declined> {
        let mut day = Day::clone(&self.day);
        let state = day.live.take().unwrap_or_default();
        let is_real = |visit: &&PlanVisit| visit.reported && self.cut.real.clock.time(&visit.arrive) <= self.cut.now;
        let mut all = self.day.plan.iter().flat_map(|plan| &plan.shifts).flat_map(visits);
        if let Some(ride) = state.boarded.first().or_else(|| all.find(is_real)?.ride.as_ref()) {
            return Err(Declined::Invalid(format!("real times have been reported for {ride}, so the day has begun")));
        }
        day.drivers.iter_mut().for_each(|driver| driver.off_sick |= state.sick.contains(&driver.id));
        day.cars.iter_mut().for_each(|car| car.off_road |= state.broken_cars.contains(&car.id));
        for tour in day.plan.iter_mut().flat_map(|plan| &mut plan.shifts).flat_map(|shift| &mut shift.tours) {
            tour.visits.retain(|visit| visit.via.is_none());
        }
        Ok(day)
    }
}
