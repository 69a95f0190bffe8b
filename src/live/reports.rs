//! Events that say how a ride really goes.

use super::asked::ready_at;
use super::bookings::delay;
use super::cut::Cut;
use super::happenings::{Amendment, Declined};
use super::heads::Head;
use crate::day::edit::Entry;
use crate::day::{Place, PlanVisit};
use crate::live::Live;
use crate::problem::{Seconds, Time};
use crate::schedule::place_of;
use crate::travel::Estimates;

/// What a position says.
struct Expected<'a> {
    /// The stop that the driver is on the way to.
    visit: &'a PlanVisit,
    arrive: Time,
    words: String,
}

impl Cut {
    /// Reads one driver's head and nothing else, so it takes as long on any day.
    fn expected(&self, id: &str, [lat, lon]: [f64; 2], at: Time) -> Result<Expected<'_>, Declined> {
        let real = &self.real;
        let driver = real.names.driver(id).ok_or_else(|| Declined::Invalid(format!("there is no driver {id}")))?;
        if lat.abs() > 90.0 || lon.abs() > 180.0 {
            return Err(Declined::Invalid(format!("{lat}, {lon} is no place on earth")));
        }
        let time = |when| real.clock.time(&when);
        let mut visits = self.heads[driver.ix()].1.iter().flat_map(super::heads::visits);
        let mut free = None;
        let next = visits.find(|visit| {
            let is_ahead = visit.ride.is_some() && time(visit.arrive) > at.max(self.now);
            free = if is_ahead { visit.depart.or(free) } else { Some(visit.end) };
            is_ahead
        });
        // A late position is of the way that was being driven then.
        let next = next.filter(|_| at >= self.now || free.is_none_or(|free| time(free) <= at));
        let next = next.and_then(|visit| Some((visit, &real.day.places[place_of(real, visit)?.ix()])));
        let Some((visit, place)) = next.filter(|(_, place)| place.lat.is_some()) else {
            return Err(Declined::Ignored(format!("{id} is not on the way to a stop")));
        };
        let here = Place { lat: Some(lat), lon: Some(lon), ..Place::default() };
        let arrive = at + real.traffic.duration(&Estimates::leg([here, place.clone()], &real.day.travel), at);
        Ok(Expected {
            visit,
            arrive,
            words: format!("{id} is expected at {} by {}", place.label(), real.clock.hhmm(arrive)),
        })
    }
}

impl Live {
    /// What a position says. The plan takes it in when the clock next moves on.
    pub fn expected(&self, driver: &str, position: [f64; 2], at: crate::day::When) -> Result<String, Declined> {
        let real = &self.cut.real;
        self.cut
            .expected(driver, position, real.traffic.ceil(real.clock.time(&at).max(Time::ORIGIN)))
            .map(|it| it.words)
    }
}

impl Amendment<'_> {
    /// The stop that the driver is on the way to is reached from here.
    pub(super) fn position(&mut self, id: &str, lat: f64, lon: f64) -> Result<String, Declined> {
        let Expected { visit, arrive, words } = self.cut.expected(id, [lat, lon], self.now)?;
        let (spot, _) = self.under_way(visit.ride.as_deref().unwrap_or_default())?;
        let is_it = |other: &PlanVisit| (&other.ride, other.stop) == (&visit.ride, visit.stop);
        let position = self.visits(spot).iter().position(is_it).unwrap_or(spot.visit);
        let ready = ready_at(&self.cut.real, visit).unwrap_or(arrive);
        self.arrive_at(spot, position, arrive, arrive.max(ready), self.time(visit.end) - self.time(visit.start));
        Ok(words)
    }

    pub(super) fn dispatch(&mut self, id: &str) -> Result<String, Declined> {
        let ride = self.ride(id)?;
        let taker = self.day.plan.as_ref().and_then(|plan| plan.taker_of(id)).map(str::to_owned);
        let taker = taker.ok_or_else(|| Declined::Ignored(format!("{id} has no driver")))?;
        let words = format!("{id} is dispatched to {taker}");
        self.day.rides[ride.ix()].locked_to = Some(taker);
        self.state.dispatched.retain(|other| other != id);
        self.state.dispatched.push(id.into());
        Ok(words)
    }

    /// A driver who has not begun starts that much later. One who is out is on the way from now on.
    pub(super) fn late(&mut self, id: &str, minutes: f64) -> Result<String, Declined> {
        let (ride, by) = (self.ride(id)?, delay(minutes)?);
        if by <= Seconds::ZERO {
            return Err(Declined::Invalid("a driver is late by more than 0 minutes".into()));
        }
        let spot = self.spot(id).ok_or_else(|| Declined::Ignored(format!("{id} has no driver")))?;
        let (visit, name) = (self.visits(spot)[spot.visit].clone(), self.cut.real.driver_id(spot.driver));
        let shift = &self.day.plan.get_or_insert_default().shifts[spot.shift];
        let (leave, start) = (shift.tours[spot.tour].leave, shift.start);
        if self.cut.heads[spot.driver.ix()].0 == Head::Unbegun && spot.visit == 0 {
            let mut driver = self.day.drivers[spot.driver.ix()].clone();
            driver.leave_earliest = Some(self.when(self.time(leave).max(self.time(start)) + by));
            self.enter(Some(name), Entry::Driver(Box::new(driver)))?;
        } else if self.state.boarded.iter().any(|other| other == id) {
            return Err(Declined::Ignored(Self::begun(&self.day.rides[ride.ix()])));
        } else {
            self.under_way(id)?;
            let (now, arrive) = (self.now, (self.time(visit.arrive).max(self.time(visit.start)) + by).max(self.now));
            self.visits(spot)[spot.visit].depart = visit.depart.filter(|&depart| self.time(depart) < now);
            self.arrive_at(spot, spot.visit, arrive, arrive, self.time(visit.end) - self.time(visit.start));
        }
        Ok(format!("{name} is {minutes} min late for {id}"))
    }

    /// The driver is at the first stop, or has picked the passenger up there.
    pub(super) fn arrive(&mut self, id: &str, boards: bool) -> Result<String, Declined> {
        let ((spot, _), now) = (self.under_way(id)?, self.now);
        let stop = self.cut.real[self.cut.real[self.ride(id)?].first].clone();
        if self.state.boarded.iter().any(|other| other == id) {
            return Err(Declined::Ignored(Self::begun(&self.day.rides[self.ride(id)?.ix()])));
        }
        let before = spot.visit.checked_sub(1).map(|before| self.visits(spot)[before].end);
        if before.is_some_and(|end| self.time(end) > now) {
            return Err(Declined::Ignored(format!("the ride before {id} has not ended: report its drop-off first")));
        }
        let visit = self.visits(spot)[spot.visit].clone();
        self.visits(spot)[spot.visit].depart = visit.depart.filter(|&depart| self.time(depart) < now);
        let arrive = if boards { self.time(visit.arrive).min(now) } else { now };
        let ready = ready_at(&self.cut.real, &visit).unwrap_or(now);
        self.arrive_at(spot, spot.visit, arrive, if boards { now } else { now.max(ready) }, stop.dwell);
        self.state.boarded.extend(boards.then(|| id.to_owned()));
        Ok(if boards { format!("{id} is picked up") } else { format!("The driver is there for {id}") })
    }

    pub(super) fn drop_off(&mut self, id: &str) -> Result<String, Declined> {
        let ((spot, last), now) = (self.under_way(id)?, self.now);
        let before = if last > spot.visit { self.visits(spot)[last - 1].end } else { self.visits(spot)[last].start };
        if self.time(before) > now {
            return Err(Declined::Ignored(format!("{id} has not been picked up yet")));
        }
        if last > spot.visit {
            self.arrive_at(spot, last, now, now, Seconds::ZERO);
        } else {
            let arrived = self.visits(spot)[last].arrive;
            self.arrive_at(spot, last, self.time(arrived), self.time(before), now - self.time(before));
        }
        Ok(format!("{id} is dropped off"))
    }
}
