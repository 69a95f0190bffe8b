//! Shared loads that are on board when a head ends. Each stays in the snapshot, tied to its driver, with the stops that
//! it has made drawn together at the head's end. Its other stops keep their numbers, and new work can go between them.

use super::heads::visits;
use super::snapshot::{Cut, is_head};
use crate::day::{PlanVisit, Ride, Stop};

/// How many stops a snapshot's ride has behind it. Only a load on board has any.
pub fn stops_made(ride: &Ride) -> usize {
    let is_carried = !is_head(&ride.id) && ride.needs.iter().any(|tag| is_head(tag));
    if is_carried {
        ride.stops
            .iter()
            .take_while(|stop| {
                stop.place == ride.stops[0].place && stop.latest == ride.stops[0].latest && stop.dwell_min == 0.0
            })
            .count()
            .min(ride.stops.len() - 1)
    } else {
        0
    }
}

/// `here` is the head's end, and `car` the tag of its car.
pub fn carry(ride: &Ride, made: usize, here: &Stop, driver: &str, car: &str) -> Ride {
    let unloaded: u32 = ride.stops[1..made].iter().map(|stop| stop.unload).sum();
    let mut ride = Ride {
        load: Some(ride.load().saturating_sub(unloaded)),
        needs: vec![driver.into(), car.into()],
        locked_to: Some(driver.into()),
        booked_at: None,
        ..ride.clone()
    };
    ride.stops[..made].fill(here.clone());
    ride
}

impl Cut {
    /// The rides that a driver's head begins and does not finish, each with the number of its stops in the head.
    pub fn carried(&self, driver: usize) -> Vec<(&Ride, usize)> {
        let mut aboard: Vec<(&Ride, usize)> = Vec::new();
        for visit in self.heads[driver].1.iter().flat_map(visits) {
            let Some(ride) = visit.ride.as_deref().and_then(|id| self.real.names.ride(id)) else { continue };
            let (ride, made) = (&self.real.day.rides[ride.ix()], visit.stop.unwrap_or(0) + 1);
            aboard.retain(|(other, _)| other.id != ride.id);
            aboard.extend((made < ride.stops.len()).then_some((ride, made)));
        }
        aboard
    }
}

pub fn is_made(carried: &[(&Ride, usize)], visit: &PlanVisit) -> bool {
    carried.iter().any(|&(ride, made)| visit.ride.as_ref() == Some(&ride.id) && visit.stop < Some(made))
}
