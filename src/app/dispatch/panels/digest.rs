//! What the panels read of a live day, worked out once for each change of it.

use std::collections::HashMap;
use std::sync::Arc;

use crate::app::desk::{Desk, Focus};
use crate::day::Ride;
use crate::live::{Attention, Call, Live, RideStatus};
use crate::problem::{Problem, Time};

pub struct Line {
    pub id: String,
    pub status: RideStatus,
    pub taker: Option<String>,
    /// "JFK → Midtown".
    pub route: String,
    pub passenger: String,
    /// The car, and when it reaches the ride's next stop.
    pub expected: Option<(String, Time)>,
}

pub struct Digest {
    /// Each change has one of its own.
    problem: Arc<Problem>,
    pub queue: Vec<Attention>,
    pub calls: Vec<Call>,
    /// In the order of the real day's rides.
    pub rides: Vec<Line>,
    /// The car that each driver is out with, or else takes next.
    cars: HashMap<String, String>,
}

/// What an event is likely to be about, by id.
#[derive(Default)]
pub struct Selected {
    pub ride: Option<String>,
    pub driver: Option<String>,
    pub car: Option<String>,
}

impl Digest {
    pub fn of<'a>(kept: &'a mut Option<Self>, live: &Live) -> &'a Self {
        kept.take_if(|digest| !Arc::ptr_eq(&digest.problem, live.problem()));
        kept.get_or_insert_with(|| Self::new(live))
    }

    fn new(live: &Live) -> Self {
        let (day, statuses, problem) = (live.day(), live.statuses(), live.problem().clone());
        let takers: HashMap<_, _> = day.plan.iter().flat_map(|plan| plan.takers()).collect();
        let places: HashMap<_, _> = day.places.iter().map(|place| (&place.id, place.label())).collect();
        let (now, mut expected) = (problem.clock.time(&live.now()), HashMap::new());
        for tour in day.plan.iter().flat_map(|plan| &plan.shifts).flat_map(|shift| &shift.tours) {
            for (id, visit) in tour.visits.iter().filter_map(|visit| Some((visit.ride.as_ref()?, visit))) {
                let next = expected.entry(id).or_insert((&tour.car, Time::ALWAYS));
                if next.1 <= now {
                    next.1 = problem.clock.time(&visit.start);
                }
            }
        }
        let line = |ride: &Ride| Line {
            id: ride.id.clone(),
            status: statuses[&ride.id],
            taker: takers.get(ride.id.as_str()).copied().flatten().map(String::from),
            route: ride.stops.iter().map(|stop| places[&stop.place]).collect::<Vec<_>>().join(" → "),
            passenger: ride.passenger.clone(),
            expected: expected.get(&ride.id).map(|&(car, time)| (car.clone(), time)),
        };
        let cars = day.plan.iter().flat_map(|plan| &plan.shifts).filter_map(|shift| {
            let tour = shift.tours.iter().find(|tour| problem.clock.time(&tour.back) > now)?;
            Some((shift.driver.clone(), tour.car.clone()))
        });
        let (cars, rides) = (cars.collect(), day.rides.iter().map(line).collect());
        Self { problem, queue: live.attention(), calls: live.calls(), rides, cars }
    }

    pub fn ride(&self, id: &str) -> Option<&Line> {
        self.rides.iter().find(|line| line.id == id)
    }

    /// A selected driver stands for the ride that they are on.
    pub fn selected(&self, desk: &Desk) -> Selected {
        let driver = desk.selected_driver().map(|driver| desk.day().drivers[driver.ix()].id.clone());
        let under_way = |line: &&Line| {
            line.taker == driver
                && matches!(line.status, RideStatus::OnTheWay | RideStatus::Waiting | RideStatus::OnBoard)
        };
        let ride = match desk.selection {
            Some(Focus::Ride(ride)) => Some(desk.ride_id(ride).to_owned()),
            _ => self.rides.iter().find(under_way).map(|line| line.id.clone()),
        };
        Selected { ride, car: driver.as_ref().and_then(|driver| self.cars.get(driver)).cloned(), driver }
    }

    /// The selected ride if it can be dispatched, or else the first that is due.
    pub fn to_dispatch(&self, desk: &Desk) -> Option<&str> {
        let selected = self.selected(desk).ride.and_then(|id| self.ride(&id));
        let due = self.queue.iter().find(|item| item.sets_off.is_some());
        let planned = selected.filter(|line| line.status == RideStatus::Planned);
        planned.map(|line| line.id.as_str()).or(due.map(|item| item.ride.as_str()))
    }
}
