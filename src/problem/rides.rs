//! Rides and their stops, compiled.

use super::tags::Tags;
use super::{NEVER, PlaceIx, Placement, Problem, RideIx, StopIx, Tag, Time};
use crate::day::Ride;
use crate::travel::{Leg, seconds};

const DEFAULT_BUMP_COST: f64 = 1000.0;

#[derive(Clone, Debug)]
pub struct RideData {
    pub first: StopIx,
    pub last: StopIx,
    pub load: i32,
    pub shared: bool,
    pub category: u32,
    /// Each list is in the order of the day's own.
    pub needs: Vec<Tag>,
    pub barred: Vec<Tag>,
    pub prefers: Vec<(Tag, f64)>,
    pub bump_cost: f64,
    pub locked_to: Option<Placement>,
    pub booked_at: Option<Time>,
    pub leniency: Option<Box<super::waivers::Leniency>>,
    /// From the first stop to the last, with no other stop between.
    pub km: f64,
    /// The seconds of that drive at the time asked for, and with its stops: the ride's work.
    pub driving: f64,
    pub work: f64,
    /// The part of `bump_cost` that is weights. It has the ride's own driving, or a weight on driving would be a reason
    /// to leave the ride.
    pub bump_weight: f64,
}

impl RideData {
    /// Whether its lock, if it has one, lets it stand there.
    #[inline]
    pub fn may_go_to(&self, placement: Placement) -> bool {
        self.locked_to.is_none_or(|lock| lock == placement)
    }

    #[inline]
    pub fn stops(&self) -> impl DoubleEndedIterator<Item = StopIx> + ExactSizeIterator + use<> {
        (self.first.ix()..self.last.ix() + 1).map(StopIx::new)
    }
}

#[derive(Clone, Debug)]
pub struct StopData {
    pub ride: RideIx,
    pub place: PlaceIx,
    /// The position among its ride's stops.
    pub index: usize,
    /// Nobody sets off for this stop earlier.
    pub booked: Time,
    pub due: Time,
    pub earliest: Time,
    pub latest: Time,
    pub dwell: Time,
    /// Who boards less who gets off.
    pub load_change: i32,
    /// 1 where a ride comes on board, and -1 where it ends.
    pub rides_change: i16,
    pub late_cost_per_s: f64,
    /// On a private ride, the way from its previous stop: nothing comes between the two.
    pub private_leg: Option<Leg>,
}

pub(super) fn compile(problem: &Problem, tags: &Tags) -> (Vec<RideData>, Vec<StopData>) {
    let mut stops = Vec::new();
    let rides = problem.day.rides.iter().enumerate().map(|(position, ride)| {
        let first = StopIx::new(stops.len());
        let (km, driving) = push_stops(problem, RideIx::new(position), ride, &mut stops);
        let work = driving + stops[first.ix()..].iter().map(|stop| f64::from(stop.dwell)).sum::<f64>();
        let weights = &problem.day.rules.weights;
        let bump_weight = (weights.unserved_per_h * work + weights.driving_per_h * driving) / 3600.0;
        RideData {
            first,
            last: StopIx::new(stops.len() - 1),
            load: ride.load() as i32,
            shared: ride.shared,
            leniency: None,
            category: ride.category,
            needs: ride.needs.iter().map(|name| tags.of(name)).collect(),
            barred: ride.barred.iter().map(|name| tags.of(name)).collect(),
            prefers: ride.prefers.iter().map(|(name, &cost)| (tags.of(name), cost)).collect(),
            bump_cost: ride.bump_cost.or(problem.day.rules.bump_cost).unwrap_or(DEFAULT_BUMP_COST) + bump_weight,
            locked_to: ride.locked_to.as_deref().and_then(|id| problem.names.taker(id)),
            booked_at: ride.booked_at.map(|when| problem.clock.time(&when)),
            km,
            driving,
            work,
            bump_weight,
        }
    });
    (rides.collect(), stops)
}

/// Returns the ride's own distance, and the seconds that it takes to drive.
fn push_stops(problem: &Problem, ix: RideIx, ride: &Ride, stops: &mut Vec<StopData>) -> (f64, f64) {
    let late_cost_per_s = ride.late_cost_per_min.unwrap_or(problem.day.rules.late_cost_per_min) / 60.0;
    let (mut aboard, mut km, mut previous) = (0, 0.0, None);
    let asked = ride.stops.first().and_then(|stop| stop.earliest.or(stop.due).or(stop.latest));
    let (mut clock, mut driving) = (problem.time_or(asked, 0), 0.0);
    for (index, stop) in ride.stops.iter().enumerate() {
        let place = problem.known_place(&stop.place);
        let leg = previous.map(|from| {
            let road = problem.roads.leg(from, place);
            Leg { km: stop.leg_km.unwrap_or(road.km), known: stop.leg_min.map(seconds).or(road.known), ..road }
        });
        let boards = if index == 0 { ride.load() as i32 } else { 0 };
        let load_change = if index + 1 == ride.stops.len() { -aboard } else { boards - stop.unload as i32 };
        stops.push(StopData {
            ride: ix,
            place,
            index,
            booked: problem.time_or(ride.booked_at.filter(|_| index == 0), -NEVER),
            due: problem.time_or(stop.due, NEVER),
            earliest: problem.time_or(stop.earliest, -NEVER),
            latest: problem.time_or(stop.latest, problem.clock.horizon()),
            dwell: seconds(stop.dwell_min),
            load_change,
            rides_change: i16::from(index == 0) - i16::from(index + 1 == ride.stops.len()),
            late_cost_per_s,
            private_leg: leg.filter(|_| !ride.shared),
        });
        aboard += load_change;
        km += leg.map_or(0.0, |leg| leg.km);
        let drive = leg.map(|leg| problem.traffic.duration(&leg, clock)).filter(|&drive| drive < NEVER).unwrap_or(0);
        driving += f64::from(drive);
        clock = ((clock + drive).max(problem.time_or(stop.earliest, 0)) + seconds(stop.dwell_min))
            .min(problem.clock.horizon());
        previous = Some(place);
    }
    (km, driving)
}
