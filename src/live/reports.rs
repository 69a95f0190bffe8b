//! Events that say how a ride really goes.

use std::sync::Arc;

use super::asked::ready_at;
use super::happenings::{Change, Declined};
use crate::day::{Day, Place};
use crate::problem::{PlaceIx, Problem};
use crate::schedule::place_of;

impl Change<'_> {
    /// The visit that the driver is on the way to is reached from here.
    pub(super) fn position(&mut self, id: &str, lat: f64, lon: f64) -> Result<String, Declined> {
        let (driver, real, now) = (self.driver(id)?, Arc::clone(&self.cut.real), self.cut.now);
        if lat.abs() > 90.0 || lon.abs() > 180.0 {
            return Err(Declined::Invalid(format!("{lat}, {lon} is no place on earth")));
        }
        let visits = self.cut.heads[driver.ix()].1.iter().flat_map(super::heads::visits);
        let next = visits
            .filter(|visit| self.time(visit.arrive) > now)
            .find_map(|visit| Some((visit.ride.clone()?, visit.clone(), place_of(&real, visit)?)));
        let Some((ride, visit, place)) = next.filter(|(.., place)| real.day.places[place.ix()].lat.is_some()) else {
            return Err(Declined::Ignored(format!("{id} is not on the way to a stop")));
        };
        let here = Place { lat: Some(lat), lon: Some(lon), ..Place::default() };
        let mut ends = Day {
            timezone: real.day.timezone.clone(),
            now: Some(self.state.clock),
            travel: real.day.travel.clone(),
            live: real.day.live.clone(),
            ..Day::default()
        };
        (ends.places, ends.travel.matrix) = (vec![here, real.day.places[place.ix()].clone()], Arc::default());
        let ends = Problem::new(Arc::new(ends));
        let start = ends.clock.time(&self.state.clock);
        let arrive = now + ends.arrival(PlaceIx::new(0), PlaceIx::new(1), start) - start;
        let (spot, _) = self.under_way(&ride)?;
        let position = self.visits(spot).iter().position(|other| *other == visit).unwrap_or(spot.visit);
        let ready = ready_at(&real, &visit).unwrap_or(arrive);
        self.arrive_at(spot, position, arrive, arrive.max(ready), self.time(visit.end) - self.time(visit.start));
        Ok(format!("{id} is expected at {} by {}", real.place_label(place), real.clock.hhmm(arrive)))
    }

    pub(super) fn dispatch(&mut self, id: &str) -> Result<String, Declined> {
        let ride = self.ride(id)?;
        let taker = self
            .day
            .plan
            .iter()
            .flat_map(|plan| plan.takers())
            .find(|taken| taken.0 == id)
            .and_then(|taken| taken.1)
            .map(str::to_owned);
        let taker = taker.ok_or_else(|| Declined::Ignored(format!("{id} has no driver")))?;
        let words = format!("{id} is dispatched to {taker}");
        self.day.rides[ride.ix()].locked_to = Some(taker);
        self.state.dispatched.push(id.into());
        Ok(words)
    }

    /// The driver is at the first stop, or has picked the passenger up there.
    pub(super) fn arrive(&mut self, id: &str, boards: bool) -> Result<String, Declined> {
        let ((spot, _), now) = (self.under_way(id)?, self.cut.now);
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
        let ((spot, last), now) = (self.under_way(id)?, self.cut.now);
        let before = if last > spot.visit { self.visits(spot)[last - 1].end } else { self.visits(spot)[last].start };
        if self.time(before) > now {
            return Err(Declined::Ignored(format!("{id} has not been picked up yet")));
        }
        if last > spot.visit {
            self.arrive_at(spot, last, now, now, 0);
        } else {
            let arrived = self.visits(spot)[last].arrive;
            self.arrive_at(spot, last, self.time(arrived), self.time(before), now - self.time(before));
        }
        Ok(format!("{id} is dropped off"))
    }
}
