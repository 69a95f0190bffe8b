//! Where each ride and each car stands at the clock's time, read from the real plan.

mod attention;
mod quote;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

pub use attention::{Attention, Concern};
pub use quote::Quote;

use super::Live;
use crate::day::{Driver, PlanShift, PlanTour, PlanVisit, Ride, When};
use crate::problem::{Seconds, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RideStatus {
    Unassigned,
    Planned,
    Dispatched,
    OnTheWay,
    /// The car is at the pickup.
    Waiting,
    OnBoard,
    Done,
    Farmed,
    /// Nobody had it when its latest pickup, or its appointment, passed.
    Missed,
}

impl RideStatus {
    /// Nobody boards for a job on the spot.
    pub fn label_for(self, is_job: bool) -> &'static str {
        match self {
            Self::Waiting if is_job => "On the spot",
            Self::OnBoard if is_job => "At work",
            _ => self.label(),
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Unassigned => "Unassigned",
            Self::Planned => "Planned",
            Self::Dispatched => "Dispatched",
            Self::OnTheWay => "On the way",
            Self::Waiting => "At the pickup",
            Self::OnBoard => "On board",
            Self::Done => "Done",
            Self::Farmed => "With a contractor",
            Self::Missed => "Missed",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct CarPosition {
    pub driver: String,
    pub car: String,
    pub at: OnTheWay,
    pub loaded: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OnTheWay {
    /// The latitude and longitude of where it comes from, and of where it goes.
    pub ends: [[f64; 2]; 2],
    /// Of the time that it takes.
    pub share: f64,
}

/// Each visit of a tour, with when the driver is free to set off for it.
fn visits(tour: &PlanTour) -> impl Iterator<Item = (When, &PlanVisit)> {
    std::iter::once(tour.leave).chain(tour.visits.iter().map(|visit| visit.end)).zip(&tour.visits)
}

impl Live {
    pub fn statuses(&self) -> HashMap<String, RideStatus> {
        let (day, now) = (self.day(), self.time_at(self.now()));
        let (dispatched, boarded) =
            day.live.as_ref().map_or((&[][..], &[][..]), |live| (&live.dispatched, &live.boarded));
        let mut driven: HashMap<&str, (&PlanVisit, &PlanVisit)> = HashMap::new();
        for visit in self.real_shifts().flat_map(|shift| &shift.tours).flat_map(|tour| &tour.visits) {
            if let Some(id) = &visit.ride {
                driven.entry(id).or_insert((visit, visit)).1 = visit;
            }
        }
        let farmed = |ride: &Ride| day.plan.iter().flat_map(|plan| &plan.farmed).any(|farmed| farmed.ride == ride.id);
        let status = |ride: &Ride| {
            let open = self.is_open(&ride.id);
            match driven.get(ride.id.as_str()) {
                None if farmed(ride) => RideStatus::Farmed,
                None if open && !self.has_ended() => RideStatus::Unassigned,
                None => RideStatus::Missed,
                Some(_) if open && dispatched.contains(&ride.id) => RideStatus::Dispatched,
                Some(_) if open => RideStatus::Planned,
                Some((_, last)) if self.time_at(last.end) <= now => RideStatus::Done,
                Some((first, _)) if self.time_at(first.start) <= now || boarded.contains(&ride.id) => {
                    RideStatus::OnBoard
                }
                Some((first, _)) if self.time_at(first.arrive) <= now => RideStatus::Waiting,
                Some(_) => RideStatus::OnTheWay,
            }
        };
        day.rides.iter().map(|ride| (ride.id.clone(), status(ride))).collect()
    }

    /// The cars that are out between two places that have coordinates.
    pub fn positions(&self) -> Vec<CarPosition> {
        let (now, rides) = (self.time_at(self.now()), self.rides_by_id());
        let position = |shift: &PlanShift| {
            let is_out = |tour: &&PlanTour| (self.time_at(tour.leave)..self.time_at(tour.back)).contains(&now);
            let tour = shift.tours.iter().find(is_out)?;
            let driver = self.day().drivers.iter().find(|driver| driver.id == shift.driver)?;
            let (at, loaded) = self.locate(driver, tour, &rides, now)?;
            Some(CarPosition { driver: driver.id.clone(), car: tour.car.clone(), at, loaded })
        };
        self.real_shifts().filter_map(position).collect()
    }

    fn locate(
        &self,
        driver: &Driver,
        tour: &PlanTour,
        rides: &HashMap<&str, &Ride>,
        now: Time,
    ) -> Option<(OnTheWay, bool)> {
        let (mut from, mut aboard) = (driver.base.as_str(), 0);
        for (free, visit) in visits(tour) {
            let stop = visit.ride.as_deref().and_then(|id| rides.get(id)).zip(visit.stop);
            let place = stop.and_then(|(ride, stop)| ride.stops.get(stop)).map(|stop| &stop.place);
            let to = place.or(visit.via.as_ref()).or(visit.place.as_ref()).map_or(from, String::as_str);
            aboard += i32::from(stop.is_some() && visit.stop == Some(0) && self.time_at(visit.start) <= now);
            if now < self.time_at(visit.end) {
                let times = [visit.depart.unwrap_or(free), visit.arrive].map(|when| self.time_at(when));
                return Some((self.between([from, to], times, now)?, aboard > 0));
            }
            aboard -= i32::from(stop.is_some_and(|(ride, stop)| stop + 1 == ride.stops.len()));
            from = to;
        }
        let home = if driver.ends_anywhere { from } else { driver.end.as_ref().unwrap_or(&driver.base) };
        let times = [tour.visits.last().map_or(tour.leave, |visit| visit.end), tour.back];
        Some((self.between([from, home], times.map(|when| self.time_at(when)), now)?, false))
    }

    fn between(&self, places: [&str; 2], [depart, arrive]: [Time; 2], now: Time) -> Option<OnTheWay> {
        let [from, to] = places.map(|id| {
            let place = self.day().places.get(self.problem().names.place(id)?.ix())?;
            Some([place.lat?, place.lon?])
        });
        let share = (f64::from(now - depart) / f64::from((arrive - depart).max(Seconds::ONE))).clamp(0.0, 1.0);
        Some(OnTheWay { ends: [from?, to?], share })
    }

    fn time_at(&self, when: When) -> Time {
        self.problem().clock.time(&when)
    }

    fn real_shifts(&self) -> impl Iterator<Item = &PlanShift> {
        self.day().plan.iter().flat_map(|plan| &plan.shifts)
    }

    fn rides_by_id(&self) -> HashMap<&str, &Ride> {
        self.day().rides.iter().map(|ride| (ride.id.as_str(), ride)).collect()
    }
}
