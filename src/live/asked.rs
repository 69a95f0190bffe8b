//! When a ride is wanted, also where all that it gives is a time to arrive by.

use crate::day::PlanVisit;
use crate::problem::{Problem, RideIx, Time};
use crate::schedule::{held_until, stop_of};

/// For a ride with only an appointment: the pickup that makes it on the direct way.
pub fn just_in_time(problem: &Problem, ride: RideIx) -> Option<Time> {
    let (booking, data) = (&problem.day.rides[ride.ix()], &problem[ride]);
    let appointment = booking.appointment().filter(|_| booking.pickup_time().is_none())?;
    Some(problem.clock.time(&appointment) - data.direct - problem[data.first].dwell)
}

/// From when the passenger expects to be picked up.
pub fn expected_from(problem: &Problem, ride: RideIx) -> Time {
    just_in_time(problem, ride).unwrap_or(problem[problem[ride].first].earliest)
}

/// The time before which a planned stop does not start, however early the driver is. A pickup that is held keeps its
/// planned time, and so does one for an appointment.
pub fn ready_at(problem: &Problem, visit: &PlanVisit) -> Option<Time> {
    let stop = &problem[stop_of(problem, visit)?];
    let planned = just_in_time(problem, stop.ride)
        .filter(|_| stop.index == 0)
        .map(|last| last.min(problem.clock.time(&visit.start)));
    held_until(problem, visit).or(planned).or(Some(stop.earliest))
}
