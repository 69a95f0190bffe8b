//! Events that change a booking.

use std::sync::Arc;

use super::asked::expected_from;
use super::happenings::{Amendment, Declined};
use super::heads::Head;
use crate::day::edit::Entry;
use crate::day::{Cancelled, Day, Event, Happening, Move, Place, PlanVisit, Ride, Ways};
use crate::problem::{ContractorIx, Seconds};
use crate::travel::{seconds, with_entry};

const LONGEST_DELAY_MIN: f64 = 7.0 * 1440.0;

impl Amendment<'_> {
    pub(super) fn book(
        &mut self,
        ride: Ride,
        (places, ways): (&[Place], &[Ways]),
        replaces: Option<&str>,
    ) -> Result<String, Declined> {
        let words = format!("{} {}", ride.id, if replaces.is_some() { "is changed" } else { "is booked" });
        self.loose = Some(ride.id.clone());
        for (nth, place) in places.iter().enumerate() {
            if !self.day.places.contains(place) {
                self.enter(None, Entry::Place(place.clone()))?;
                // Ways that were worked out before somebody else added a place are of other columns.
                let is_current = |ways: &&Ways| ways.from.len() == self.day.places.len() + places.len() - nth - 1;
                if let Some(ways) = ways.get(nth).filter(is_current) {
                    self.day.set_ways(self.day.places.len() - 1, ways);
                }
            }
        }
        self.day.cancelled.retain(|cancelled| cancelled.ride.id != ride.id);
        self.state.late.retain(|late| late.ride != ride.id);
        self.enter(replaces, Entry::Ride(Box::new(ride)))?;
        Ok(words)
    }

    /// Adds or replaces a record, if the day stays one that opens.
    pub(super) fn enter(&mut self, replaces: Option<&str>, entry: Entry) -> Result<(), Declined> {
        let mut day = std::mem::take(&mut self.day);
        // The plan is no part of an edit: it holds the past.
        let plan = day.plan.take();
        let edited = with_entry(day, replaces, entry).map_err(|causes| {
            Declined::Invalid(causes.iter().map(ToString::to_string).collect::<Vec<_>>().join("; "))
        })?;
        self.day = Day { plan, ..edited };
        Ok(())
    }

    pub(super) fn begun(ride: &Ride) -> String {
        match (ride.is_job(), ride.shared) {
            (true, _) => format!("work on {} has begun", ride.id),
            (_, true) => format!("{} has been picked up", ride.id),
            _ => format!("the passenger of {} has boarded", ride.id),
        }
    }

    /// Takes a ride out of the plan and returns its booking. A way that was driven for it stays.
    pub(super) fn withdraw(&mut self, id: &str, no_show: bool) -> Result<Ride, Declined> {
        let (real, now, ride) = (Arc::clone(&self.cut.real), self.now, self.ride(id)?);
        let too_late = Self::begun(&self.day.rides[ride.ix()]);
        let boarded = || Declined::Ignored(too_late.clone());
        let plan = self.day.plan.get_or_insert_default();
        let firm = plan.farmed.iter().find(|it| it.ride == id).and_then(|it| real.names.contractor(&it.contractor));
        let is_there = |firm: ContractorIx| {
            expected_from(&real, ride) < now && real[ride].booked_at.is_none_or(|at| at + real[firm].notice < now)
        };
        if firm.is_some_and(is_there) && !no_show {
            return Err(boarded());
        }
        plan.farmed.retain(|farmed| farmed.ride != id);
        if let Some(spot) = self.spot(id) {
            let first = self.visits(spot)[spot.visit].clone();
            if self.state.boarded.iter().any(|other| other == id) || (self.time(first.start) < now && !no_show) {
                return Err(boarded());
            }
            if spot.fixed {
                self.under_way(id)?;
            }
            self.visits(spot).retain(|visit| visit.ride.as_deref() != Some(id));
            let tour = &self.day.plan.get_or_insert_default().shifts[spot.shift].tours[spot.tour];
            let free = tour.visits[..spot.visit].last().map_or(tour.leave, |before| before.end);
            let wasted = spot.fixed && self.time(first.depart.unwrap_or(free)) < now;
            if wasted {
                let (via, at) = (Some(self.day.rides[ride.ix()].stops[0].place.clone()), first.arrive);
                let way = PlanVisit { ride: None, stop: None, via, start: at, end: at, ..first };
                self.visits(spot).insert(spot.visit, way);
            }
            if spot.fixed || matches!(self.cut.heads[spot.driver.ix()].0, Head::Out { tour, .. } if tour == spot.tour) {
                self.redrive(spot, spot.visit + usize::from(wasted), &real);
            } else {
                // Or the tour would be kept as it is, with its car out for the ride that is gone.
                let tour = &mut self.day.plan.get_or_insert_default().shifts[spot.shift].tours[spot.tour];
                tour.back = tour.leave;
            }
        }
        self.state.dispatched.retain(|other| other != id);
        Ok(self.day.rides[ride.ix()].clone())
    }

    pub(super) fn cancel(&mut self, id: &str, event: &Event) -> Result<String, Declined> {
        let no_show = matches!(event.what, Happening::NoShow { .. });
        let taker = self.day.plan.as_ref().and_then(|plan| plan.taker_of(id)).map(String::from);
        let (ride, at) = (self.withdraw(id, no_show)?, self.when(self.now));
        self.day.rides.retain(|ride| ride.id != id);
        self.day.cancelled.push(Cancelled { ride, at, by: event.by.clone(), no_show, taker });
        Ok(if no_show { format!("The passenger of {id} did not come") } else { format!("{id} is cancelled") })
    }

    pub(super) fn take_back(&mut self, id: &str) -> Result<String, Declined> {
        let ride = self.ride(id)?;
        let taker = self.day.plan.as_ref().and_then(|plan| plan.taker_of(id)).map(String::from);
        let from = taker.ok_or_else(|| Declined::Ignored(format!("{id} has no driver")))?;
        self.withdraw(id, false)?;
        self.day.rides[ride.ix()].locked_to = None;
        self.day.overrides.retain(|forced| forced.ride != id);
        self.wishes.push(Move { ride: id.into(), from: None, to: None });
        Ok(format!("{id} is taken from {from}"))
    }

    pub(super) fn restore(&mut self, id: &str) -> Result<String, Declined> {
        let kept = self.day.cancelled.iter().find(|cancelled| cancelled.ride.id == id).cloned();
        let Cancelled { ride, taker, .. } = kept.ok_or_else(|| Declined::Invalid(format!("{id} is not cancelled")))?;
        let has_passed =
            ride.stops.iter().filter_map(|stop| stop.latest).any(|latest| self.time(latest) < self.cut.now);
        self.book(ride, (&[], &[]), None)?;
        self.wishes.extend(taker.map(|taker| Move { ride: id.into(), from: None, to: Some(taker) }));
        Ok(format!("{id} is restored{}", if has_passed { ", but its time has passed: give it a new one" } else { "" }))
    }

    pub(super) fn retime(&mut self, id: &str, minutes: f64) -> Result<String, Declined> {
        let (by, mut ride) = (delay(minutes)?, self.withdraw(id, false)?);
        for time in
            ride.stops.iter_mut().flat_map(|stop| [&mut stop.due, &mut stop.earliest, &mut stop.latest]).flatten()
        {
            *time = self.when(self.time(*time) + by);
        }
        self.book(ride, (&[], &[]), Some(id))?;
        Ok(format!("{id} moves {} min {}", minutes.abs(), if by < Seconds::ZERO { "earlier" } else { "later" }))
    }

    pub(super) fn overrun(&mut self, id: &str, minutes: f64) -> Result<String, Declined> {
        let (by, ride, real) = (delay(minutes)?, self.ride(id)?, Arc::clone(&self.cut.real));
        if by < Seconds::ZERO {
            return Err(Declined::Invalid("an overrun is 0 minutes or more".into()));
        }
        let under_way = self.spot(id).filter(|spot| spot.fixed).map(|_| self.under_way(id)).transpose()?;
        let last = &real[real[ride].last];
        let driven = under_way.filter(|&(_, last)| last > 0).map(|(spot, last)| {
            let [before, visit] = [last - 1, last].map(|position| self.visits(spot)[position].clone());
            (self.time(visit.depart.unwrap_or(before.end)), self.time(visit.arrive))
        });
        let depart = driven.map_or(expected_from(&real, ride).max(self.cut.now), |(depart, _)| depart);
        let usual = last.private_leg.map(|leg| driven.map_or(real.traffic.duration(&leg, depart), |it| it.1 - depart));
        let (mut longer, factor) = (self.day.rides[ride.ix()].clone(), real.traffic.reported_factor(depart));
        let Some(stop) = longer.stops.last_mut() else { return Ok(String::new()) };
        match usual {
            Some(Seconds::ENDLESS) => {
                return Err(Declined::Ignored(format!("no road is known for the last leg of {id}")));
            }
            // A leg's own time is without the traffic that events report.
            Some(usual) => {
                stop.leg_min = Some(stop.leg_min.unwrap_or(f64::from(usual) / 60.0 / factor) + minutes / factor);
            }
            // A job on the spot or a shared load has no leg of its own.
            None => stop.dwell_min += minutes,
        }
        self.enter(Some(id), Entry::Ride(Box::new(longer)))?;
        if let Some((spot, position)) = under_way {
            let visit = self.visits(spot)[position].clone();
            let [arrive, start, end] = [visit.arrive, visit.start, visit.end].map(|time| self.time(time));
            match usual {
                Some(_) => self.arrive_at(spot, position, arrive + by, (arrive + by).max(last.earliest), end - start),
                None => self.arrive_at(spot, position, arrive, start, end - start + by),
            }
            // The booking now gives these times itself, unless rounding in traffic does not.
            self.visits(spot)[position].reported = visit.reported || factor != 1.0;
        }
        Ok(format!("{id} takes {minutes} min longer"))
    }
}

pub(super) fn delay(minutes: f64) -> Result<Seconds, Declined> {
    let sound = minutes.abs() <= LONGEST_DELAY_MIN;
    sound.then(|| seconds(minutes)).ok_or_else(|| Declined::Invalid("a delay is a week at most".into()))
}
