//! A live day, parted at its clock into what is fixed and what may still change.

use std::sync::Arc;

use super::heads::{Head, contractor_is_called};
use super::idle::{is_idle, set_off, waypoint};
use crate::day::{Day, Farmed, LiveState, PlanShift};
use crate::problem::{DriverIx, PlaceIx, Problem, Time};

/// A real day, parted at one moment.
pub struct Cut {
    /// The real day with no plan. Of its live record it has only the traffic.
    compiled: Arc<Problem>,
    /// The same, with a place for each idle driver who is on the way home.
    pub real: Arc<Problem>,
    pub now: Time,
    /// For each driver; with what is fixed of their shift.
    pub heads: Vec<(Head, Option<PlanShift>)>,
    /// For each driver, whether they are on call with nothing left to do.
    pub idle: Vec<bool>,
    /// Drivers whose loads on board cannot be planned within the rules any more, and are delivered as they stand.
    pub rigid: Vec<DriverIx>,
    pub called: Vec<Farmed>,
}

impl Cut {
    pub fn compile(day: &Day) -> Arc<Problem> {
        let traffic = |state: &LiveState| {
            let (traffic, past_traffic) = (state.traffic, state.past_traffic.clone());
            LiveState { traffic, past_traffic, ..LiveState::default() }
        };
        let live = day.live.as_ref().map(traffic);
        Arc::new(Problem::new(Arc::new(Day { live, ..day.with_rides(day.rides.clone()) })))
    }

    /// Whether `compiled` serves for this day too, as after most changes.
    fn is_of(&self, day: &Day) -> bool {
        let (own, history) = (&self.compiled.day, |day: &Day| day.live.as_ref().map(|it| it.past_traffic.len()));
        (own.places.len(), history(own)) == (day.places.len(), history(day))
            && (&own.rides, &own.drivers, &own.cars) == (&day.rides, &day.drivers, &day.cars)
            && (&own.contractors, &own.overrides) == (&day.contractors, &day.overrides)
    }

    /// `earlier` is a cut of the same day, if there is one.
    pub fn new(day: &Day, earlier: Option<&Self>, rigid: Vec<DriverIx>) -> Self {
        let compiled =
            earlier.filter(|cut| cut.is_of(day)).map_or_else(|| Self::compile(day), |cut| cut.compiled.clone());
        let (mut real, shifts) = (compiled.clone(), day.plan.as_ref().map_or(&[][..], |plan| &plan.shifts));
        let now = day.live.as_ref().map_or(Time::ORIGIN, |state| real.clock.time(&state.clock));
        let mut heads = vec![(Head::Unbegun, None); day.drivers.len()];
        let (mut idle, mut waypoints) = (vec![false; day.drivers.len()], Vec::new());
        for shift in shifts {
            if let Some(driver) = real.names.driver(&shift.driver) {
                let head = Head::of(&real, driver, shift, shifts, now, rigid.contains(&driver));
                heads[driver.ix()] = (head, head.fixed(shift));
                idle[driver.ix()] = is_idle(&real, driver, head, shift, now);
                if idle[driver.ix()] {
                    waypoints.extend(
                        waypoint(&real, driver, shift, now).zip(set_off(&real, driver, shift)).map(|it| (driver, it)),
                    );
                }
            }
        }
        if !waypoints.is_empty() {
            let mut wider = Day::clone(&real.day);
            wider.places.extend(waypoints.iter().map(|(_, (place, _))| place.clone()));
            real = Arc::new(Problem::new(Arc::new(wider)));
            for (position, (driver, (_, (from, left)))) in waypoints.into_iter().enumerate() {
                if let Head::Out { place, free, .. } = &mut heads[driver.ix()].0 {
                    *place = PlaceIx::new(day.places.len() + position);
                    *free = real.arrival(from, *place, left).max(now);
                }
            }
        }
        let is_called = |farmed: &&Farmed| {
            let known = real.names.ride(&farmed.ride).zip(real.names.contractor(&farmed.contractor));
            known.is_some_and(|(ride, firm)| contractor_is_called(&real, ride, firm, now))
        };
        let called = day.plan.iter().flat_map(|plan| &plan.farmed).filter(is_called).cloned().collect();
        Self { compiled, real, now, heads, idle, rigid, called }
    }
}
