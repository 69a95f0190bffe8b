//! What each event does to the real day. Mending the plan comes after.

use std::sync::Arc;

use super::cut::Cut;
use super::heads::Head;
use crate::day::{Day, Event, Happening, LiveState, Move, PastTraffic, PlanTour, PlanVisit, Ride, When};
use crate::problem::{DriverIx, Problem, RideIx, Seconds, Time};
use crate::schedule::{redrive, stop_of};

/// Why an event changes nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Declined {
    /// It is sound, but comes too late.
    Ignored(String),
    Invalid(String),
}

/// Where a ride's first stop is in the plan.
#[derive(Clone, Copy)]
pub struct Spot {
    pub driver: DriverIx,
    pub shift: usize,
    pub tour: usize,
    pub visit: usize,
    /// Its driver has set off for it.
    pub fixed: bool,
}

pub struct Amendment<'a> {
    /// Of the day before the event.
    pub cut: &'a Cut,
    /// When the event counts: before the cut, if its report comes late.
    pub now: Time,
    pub day: Day,
    pub state: LiveState,
    /// A ride that needs a place, and whom it should go back to.
    pub loose: Option<String>,
    pub wishes: Vec<Move>,
}

impl Amendment<'_> {
    pub fn into_day(self) -> Day {
        Day { live: Some(self.state), ..self.day }
    }

    /// Returns words for the history.
    pub fn make(&mut self, event: &Event) -> Result<String, Declined> {
        match &event.what {
            Happening::Book { ride, places, ways } => {
                self.book(Ride { booked_at: Some(event.at), ..Ride::clone(ride) }, (places, ways), None)
            }
            Happening::Edit { ride, places, ways } => {
                let old = self.withdraw(&ride.id, false)?;
                let (booked_at, locked_to) =
                    (ride.booked_at.or(old.booked_at), ride.locked_to.clone().or(old.locked_to));
                self.book(Ride { booked_at, locked_to, ..Ride::clone(ride) }, (places, ways), Some(&ride.id))
            }
            Happening::Cancel { ride_id } => self.cancel(ride_id, event),
            Happening::NoShow { ride_id } => self.cancel(ride_id, event),
            Happening::Restore { ride_id } => self.restore(ride_id),
            Happening::Retime { ride_id, minutes } => self.retime(ride_id, *minutes),
            Happening::Overrun { ride_id, minutes } => self.overrun(ride_id, *minutes),
            Happening::Breakdown { car_id } => self.breakdown(car_id),
            Happening::Traffic { factor, until } => self.traffic(*factor, *until),
            Happening::Late { ride_id, minutes } => self.late(ride_id, *minutes),
            Happening::TakeBack { ride_id } => self.take_back(ride_id),
            Happening::Rescue { ride_id } => self.rescue(ride_id),
            Happening::Rung { ride_id } => self.rung(ride_id, &event.by),
            Happening::AddDriver { driver } => self.add_driver(driver),
            Happening::AddCar { car } => self.add_car(car),
            Happening::Capacity { contractor_id, rides } => self.capacity(contractor_id, *rides),
            Happening::Extend { driver_id, minutes } => self.extend(driver_id, *minutes),
            Happening::Repair { car_id } => self.repair(car_id),
            Happening::SwapCar { driver_id, car_id } => self.swap_car(driver_id, car_id),
            Happening::Sick { driver_id } => self.sick(driver_id),
            Happening::CallIn { driver_id } => self.call_in(driver_id),
            Happening::Position { driver_id, lat, lon } => self.position(driver_id, *lat, *lon),
            Happening::Dispatch { ride_id } => self.dispatch(ride_id),
            Happening::Arrive { ride_id } => self.arrive(ride_id, false),
            Happening::Pickup { ride_id } => self.arrive(ride_id, true),
            Happening::Dropoff { ride_id } => self.drop_off(ride_id),
        }
    }

    pub(super) fn ride(&self, id: &str) -> Result<RideIx, Declined> {
        self.cut.real.names.ride(id).ok_or_else(|| Declined::Invalid(format!("there is no ride {id}")))
    }

    pub(super) fn driver(&self, id: &str) -> Result<DriverIx, Declined> {
        self.cut.real.names.driver(id).ok_or_else(|| Declined::Invalid(format!("there is no driver {id}")))
    }

    pub(super) fn time(&self, when: When) -> Time {
        self.cut.real.clock.time(&when)
    }

    pub(super) fn when(&self, time: Time) -> When {
        self.cut.real.clock.when(time)
    }

    pub(super) fn spot(&self, id: &str) -> Option<Spot> {
        self.day.plan.as_ref()?.shifts.iter().enumerate().find_map(|(shift, data)| {
            let within = |(tour, data): (usize, &PlanTour)| {
                Some((tour, data.visits.iter().position(|visit| visit.ride.as_deref() == Some(id))?))
            };
            let ((tour, visit), driver) =
                (data.tours.iter().enumerate().find_map(within)?, self.cut.real.names.driver(&data.driver)?);
            let fixed = self.cut.heads[driver.ix()]
                .1
                .as_ref()
                .and_then(|fixed| fixed.tours.get(tour))
                .is_some_and(|fixed| visit < fixed.visits.len());
            Some(Spot { driver, shift, tour, visit, fixed })
        })
    }

    pub(super) fn visits(&mut self, spot: Spot) -> &mut Vec<PlanVisit> {
        &mut self.day.plan.get_or_insert_default().shifts[spot.shift].tours[spot.tour].visits
    }

    /// What the driver has not set off for by the cut is not set off for before it, however late the report.
    pub(super) fn redrive(&mut self, spot: Spot, from: usize, problem: &Problem) {
        let shift = &mut self.day.plan.get_or_insert_default().shifts[spot.shift];
        let (start, tour) = (problem.clock.time(&shift.start), &mut shift.tours[spot.tour]);
        let [now, present] = [self.now, self.cut.now].map(|time| problem.clock.time(&self.cut.real.clock.when(time)));
        redrive(problem, spot.driver, start, tour, from, [now, present.max(now)]);
        let fixed = self.cut.heads[spot.driver.ix()].1.iter().flat_map(super::heads::visits);
        let is_ahead = |visit: &PlanVisit| {
            let is_same = |it: &PlanVisit| (&it.ride, it.stop, it.rest) == (&visit.ride, visit.stop, visit.rest);
            visit.via.is_none() && visit.stop.unwrap_or(0) == 0 && !fixed.clone().any(is_same)
        };
        if let Some(ahead) = tour.visits.iter().skip(from).position(is_ahead).filter(|_| now < present) {
            redrive(problem, spot.driver, start, tour, from + ahead, [present; 2]);
        }
        let back = problem.clock.ceil(problem.clock.time(&tour.back), problem.shift_step);
        if !matches!(self.cut.heads[spot.driver.ix()].0, Head::Out { .. }) && back > problem.clock.time(&shift.end) {
            shift.end = problem.clock.when(back);
        }
    }

    /// The ride's spot and its last visit, while its driver is out on that tour and has begun nothing since.
    pub(super) fn under_way(&mut self, id: &str) -> Result<(Spot, usize), Declined> {
        self.ride(id)?;
        let spot = self.spot(id).ok_or_else(|| Declined::Ignored(format!("{id} has no driver")))?;
        let (now, clock) = (self.now, &self.cut.real.clock);
        let own = &self.day.plan.get_or_insert_default().shifts[spot.shift].tours[spot.tour];
        let (tour, visits) = match self.cut.heads[spot.driver.ix()].0 {
            _ if spot.fixed && now < clock.time(&own.back) => (spot.tour, spot.visit),
            Head::Out { tour, visits, .. } => (tour, visits),
            _ => return Err(Declined::Ignored(format!("the driver of {id} is not out"))),
        };
        let last = own.visits.iter().rposition(|visit| visit.ride.as_deref() == Some(id)).unwrap_or(spot.visit);
        if spot.tour < tour || own.visits.get(last + 1).is_some_and(|next| clock.time(&next.start) < now) {
            Err(Declined::Ignored(format!("{id} is over")))
        } else if spot.tour > tour || spot.visit > visits {
            Err(Declined::Ignored(format!("{id} is not its driver's next ride")))
        } else {
            Ok((spot, last))
        }
    }

    /// Gives a stop the times that came from the road. It is reached no sooner than its driver could set off.
    pub(super) fn arrive_at(&mut self, spot: Spot, position: usize, arrive: Time, start: Time, length: Seconds) {
        let (real, clock) = (&self.cut.real, &self.cut.real.clock);
        let tour = &mut self.day.plan.get_or_insert_default().shifts[spot.shift].tours[spot.tour];
        let free = clock.time(&tour.visits[..position].last().map_or(tour.leave, |before| before.end));
        let visit = &mut tour.visits[position];
        let soonest = stop_of(real, visit).map_or(free, |stop| real[stop].booked.max(free));
        let depart = visit.depart.map(|it| clock.time(&it)).filter(|&it| it <= arrive).unwrap_or(soonest);
        let (arrive, start) = (arrive.max(depart), start.max(arrive).max(depart));
        [visit.arrive, visit.start, visit.end] = [arrive, start, start + length].map(|time| clock.when(time));
        (visit.depart, visit.reported) = ((depart != free).then(|| clock.when(depart)), true);
        self.redrive(spot, position + 1, &Arc::clone(&self.cut.real));
    }

    pub(super) fn traffic(&mut self, factor: f64, until: Option<When>) -> Result<String, Declined> {
        if !(0.2..=10.0).contains(&factor) {
            return Err(Declined::Invalid("a traffic factor is from 0.2 to 10".into()));
        }
        if until.is_some_and(|until| !(self.now..self.cut.real.clock.horizon()).contains(&self.time(until))) {
            return Err(Declined::Invalid("traffic must end after it begins, and within the day".into()));
        }
        self.state.traffic_until = until.filter(|_| factor != 1.0);
        let last = self.state.past_traffic.last().map(|past| self.time(past.until));
        self.now = last.map_or(self.now, |last| last.max(self.now));
        let past = PastTraffic { until: self.when(self.now), factor: self.state.traffic.unwrap_or(1.0) };
        self.state.past_traffic.push(past);
        self.state.traffic = Some(factor).filter(|&factor| factor != 1.0);
        self.day.live = Some(self.state.clone());
        let slowed = Cut::compile(&self.day);
        let shifts = self.day.plan.iter().flat_map(|plan| plan.shifts.iter().enumerate());
        let drivers: Vec<_> =
            shifts.filter_map(|(at, shift)| Some((at, slowed.names.driver(&shift.driver)?))).collect();
        for (shift, driver) in drivers {
            for (tour, fixed) in self.cut.heads[driver.ix()].1.iter().flat_map(|it| it.tours.iter().enumerate()) {
                let free = std::iter::once(fixed.leave).chain(fixed.visits.iter().map(|visit| visit.end));
                let departs = fixed.visits.iter().map(|visit| visit.depart).chain([None]);
                let begun =
                    free.zip(departs).take_while(|&(free, it)| self.time(it.unwrap_or(free)) < self.now).count();
                let spot = Spot { driver, shift, tour, visit: 0, fixed: true };
                let is_homeward = begun > self.visits(spot).len();
                if !is_homeward && self.time(fixed.back) >= self.now {
                    self.redrive(spot, begun.min(fixed.visits.len()), &slowed);
                }
            }
        }
        let end =
            until.map(|until| format!(", until {}", self.cut.real.clock.hhmm(self.time(until)))).unwrap_or_default();
        Ok(if factor == 1.0 {
            "Traffic is as usual again".into()
        } else {
            format!("Legs now take {factor} times as long{end}")
        })
    }
}
