//! What one pricing asks of the paths, by trip.

use super::graph::{Graph, NO_INDEX};
use crate::columns::pricer::Request;

/// In `after`, for a trip that nothing may lead to.
const CLOSED: u32 = NO_INDEX - 1;

pub struct Terms {
    /// For each ride, and then nothing, for trips that board none. Discounted where the request says so.
    pub prizes: Vec<f32>,
    /// For each trip, the one that it is fixed to come after, and the one that it is fixed to come before.
    pub after: Vec<u32>,
    pub before: Vec<u32>,
    /// Only the nearest of the far links are looked at.
    pub hurried: bool,
}

impl Terms {
    pub fn new(request: &Request, graph: &Graph, hurried: bool) -> Self {
        let master = request.master;
        let prize = |(&dual, &open): (&f64, &bool)| if open { dual as f32 } else { f32::NEG_INFINITY };
        let prizes = request.prices.duals.rides.iter().zip(&master.is_open).map(prize).chain([0.0]).collect();
        // Only private rides are fixed to follow one another, and each is one trip.
        let mut trip_of = vec![CLOSED; master.is_open.len()];
        graph.trips.iter().zip(0..).for_each(|(trip, number)| trip_of[trip.ride.ix()] = number);
        let trip = |ride: Option<crate::problem::RideIx>| ride.map_or(NO_INDEX, |ride| trip_of[ride.ix()]);
        let rides = || graph.trips.iter().map(|trip| trip.ride.ix());
        Self {
            prizes,
            after: rides()
                .map(|ride| if master.is_open[ride] { trip(master.previous[ride]) } else { CLOSED })
                .collect(),
            before: rides()
                .map(|ride| Some(trip(master.next[ride])).filter(|&it| it != CLOSED).unwrap_or(NO_INDEX))
                .collect(),
            hurried,
        }
    }
}
