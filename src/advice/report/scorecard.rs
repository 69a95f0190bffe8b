//! The six figures that weights act on: table 7 of Laurent and Hao.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::{percent, rounded};
use crate::day::{Plan, PlanTour};
use crate::problem::{DriverIx, Problem, Time};
use crate::schedule::place_of;

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Scorecard {
    /// Of the hours that the booked rides take, those that a driver or a contractor has.
    pub assigned_percent: f64,
    pub drivers: usize,
    pub cars: usize,
    /// Categories above the booked ones, summed over the rides.
    pub upgrades: u64,
    pub empty_min: f64,
    /// Within tours, and breaks aside.
    pub waiting_min: f64,
}

impl Scorecard {
    /// Reads the plan as it is stored, so it may be an earlier one. A ride or a car that has left the day since counts
    /// towards neither the work nor the upgrades.
    pub fn new(problem: &Problem, plan: &Plan) -> Self {
        let (mut card, mut cars) = (Self { drivers: plan.shifts.len(), ..Self::default() }, FxHashSet::default());
        for shift in &plan.shifts {
            for tour in &shift.tours {
                cars.insert(&tour.car);
                card.add_upgrades(problem, tour);
                card.add_times(problem, problem.names.driver(&shift.driver), tour);
            }
        }
        let (mut booked, mut assigned) = (0.0, 0.0);
        for (ride, taker) in plan.takers().collect::<FxHashMap<_, _>>() {
            // A ride that takes no time still counts for something.
            let work = problem.names.ride(ride).map_or(0.0, |ride| problem[ride].work.max(1.0));
            booked += work;
            assigned += if taker.is_some() { work } else { 0.0 };
        }
        let [empty_min, waiting_min] = [card.empty_min, card.waiting_min].map(rounded);
        Self { assigned_percent: percent(assigned, booked), cars: cars.len(), empty_min, waiting_min, ..card }
    }

    fn add_upgrades(&mut self, problem: &Problem, tour: &PlanTour) {
        let Some(car) = problem.names.car(&tour.car).map(|car| &problem.day.cars[car.ix()]) else { return };
        let pickups = tour.visits.iter().filter(|visit| visit.stop == Some(0));
        for ride in pickups.filter_map(|visit| problem.names.ride(visit.ride.as_deref()?)) {
            self.upgrades += u64::from(car.category.saturating_sub(problem[ride].category));
        }
    }

    fn add_times(&mut self, problem: &Problem, driver: Option<DriverIx>, tour: &PlanTour) {
        let time = |when| problem.clock.time(when);
        let minutes = |from, to| (f64::from(to) - f64::from(from)).max(0.0) / 60.0;
        let last_visits: FxHashMap<_, _> =
            tour.visits.iter().enumerate().filter_map(|(at, visit)| Some((visit.ride.as_ref()?, at))).collect();
        let (mut free, mut loaded_until) = (time(&tour.leave), None);
        for (position, visit) in tour.visits.iter().enumerate() {
            let (depart, arrive) = (visit.depart.as_ref().map_or(free, time), time(&visit.arrive));
            if loaded_until < Some(position) {
                self.empty_min += minutes(depart, arrive);
            }
            self.waiting_min += minutes(free, depart) + minutes(arrive, time(&visit.start));
            loaded_until = loaded_until.max(visit.ride.as_ref().map(|ride| last_visits[ride]));
            free = time(&visit.end);
        }
        // What the way home leaves of the tour is a standby.
        let way_home = |driver: DriverIx| {
            let data = &problem[driver];
            let from = tour.visits.last().map_or(Some(data.base), |visit| place_of(problem, visit))?;
            let is_of_this_day = (Time::ORIGIN..=problem.clock.horizon()).contains(&free);
            is_of_this_day.then(|| problem.arrival(from, data.end.unwrap_or(from), free))
        };
        let back = time(&tour.back);
        let home = driver.and_then(way_home).map_or(back, |home| home.min(back));
        self.empty_min += minutes(free, home);
        self.waiting_min += minutes(home, back);
    }
}
