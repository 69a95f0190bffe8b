//! From a roster to the plan of a day file.

use super::{Roster, Timeline, Visit, What};
use crate::day::{Farmed, Plan, PlanShift, PlanTour, PlanVisit};
use crate::problem::{DriverData, Placement, Problem, Time};

impl Roster {
    pub fn to_plan(&self, problem: &Problem) -> Plan {
        let (cars, clock) = (self.cars(problem), &problem.clock);
        let shifts = self.shifts().map(|shift| {
            let timeline = Timeline::of(problem, shift);
            let tours = timeline.tours.iter().zip(&cars[shift.driver.ix()]).map(|(tour, car)| {
                let free = std::iter::once(tour.leave).chain(tour.visits.iter().map(|visit| visit.end));
                let is_ahead = |visit: &Visit| !matches!(visit.what, What::Stop(stop) if problem.is_made(stop));
                let visits = tour.visits.iter().zip(free).filter(|(visit, _)| is_ahead(visit));
                PlanTour {
                    car: problem.day.cars[car.ix()].id.clone(),
                    leave: clock.when(tour.leave),
                    back: clock.when(tour.back),
                    visits: visits
                        .map(|(visit, free)| plan_visit(problem, &problem[shift.driver], visit, free))
                        .collect(),
                }
            });
            let (start, end) = (clock.when(timeline.start), clock.when(timeline.end));
            PlanShift { driver: problem.driver_id(shift.driver).into(), start, end, tours: tours.collect() }
        });
        let cost = (self.lines(problem).of_plan() * 100.0).round() / 100.0;
        let mut plan = Plan { cost, shifts: shifts.collect(), ..Plan::default() };
        for ride in problem.booked_rides() {
            let id = || problem.ride_id(ride).to_owned();
            match self.placement(ride) {
                Placement::Driver(_) => {}
                Placement::Contractor(firm) => {
                    plan.farmed.push(Farmed { ride: id(), contractor: problem.contractor_id(firm).into() });
                }
                Placement::Bumped => plan.bumped.push(id()),
            }
        }
        plan
    }
}

fn plan_visit(problem: &Problem, driver: &DriverData, visit: &Visit, free: Time) -> PlanVisit {
    let when = |time| problem.clock.when(time);
    let mut written = PlanVisit {
        arrive: when(visit.arrive),
        start: when(visit.start),
        end: when(visit.end),
        depart: (visit.depart != free).then(|| when(visit.depart)),
        ..PlanVisit::default()
    };
    match visit.what {
        What::Stop(stop) => {
            (written.ride, written.stop) =
                (Some(problem.ride_id(problem[stop].ride).into()), Some(problem[stop].index));
        }
        What::Break(rule) => {
            written.rest = Some(driver.breaks[rule].position);
            written.place = Some(problem.day.places[visit.place.ix()].id.clone());
        }
        What::Wasted => written.via = Some(problem.day.places[visit.place.ix()].id.clone()),
    }
    written
}
