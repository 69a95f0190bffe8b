//! From a snapshot's plan back to the real one: each driver's fixed visits, and their new tail behind them.

use std::collections::{HashMap, HashSet};

use super::cut::Cut;
use super::heads::{Head, visits};
use super::idle::set_off;
use crate::day::{Plan, PlanShift, PlanTour, PlanVisit};
use crate::problem::{DriverIx, Seconds};
use crate::schedule::{Fault, audit, held_until, place_of, stop_of};

/// A driver with time in hand sets off so as to be this early.
const MARGIN: Seconds = Seconds::minutes(5);

impl Cut {
    /// Also counts the rules that the whole plan breaks, and that a day as driven may not.
    pub fn splice(&self, snapshot: Plan) -> (Plan, usize) {
        let mut tails: HashMap<String, PlanShift> =
            snapshot.shifts.into_iter().map(|shift| (shift.driver.clone(), shift)).collect();
        let shift = |driver: DriverIx| {
            self.join(driver, tails.remove(self.real.driver_id(driver))).filter(|shift| !shift.tours.is_empty())
        };
        let shifts = self.real.all_drivers().filter_map(shift).collect();
        let farmed = self.called.iter().cloned().chain(snapshot.farmed).collect();
        let mut plan = Plan { shifts, farmed, ..Plan::default() };
        let placed: HashSet<&str> = plan.takers().map(|(ride, _)| ride).collect();
        let bumped =
            self.real.day.rides.iter().map(|ride| ride.id.clone()).filter(|id| !placed.contains(id.as_str())).collect();
        plan.bumped = bumped;
        let audit = audit(&self.real, &plan);
        plan.cost = (audit.lines.total() * 100.0).round() / 100.0;
        let is_flaw = |fault: &&Fault| fault.rule != "cost" && !Fault::is_excused_when_driven(fault.rule);
        (plan, audit.faults.iter().filter(is_flaw).count())
    }

    fn join(&self, driver: DriverIx, tail: Option<PlanShift>) -> Option<PlanShift> {
        let (head, fixed) = &self.heads[driver.ix()];
        let Some(tail) = tail.filter(|_| *head != Head::Over) else { return fixed.clone() };
        // Time on call is part of the shift only if a call comes.
        if self.idle[driver.ix()] && visits(&tail).all(|visit| visit.ride.is_none()) {
            let (mut shift, clock) = (fixed.clone()?, &self.real.clock);
            // A delay that is reported on the way home brings the car back later.
            let back = clock.ceil(clock.time(&shift.tours.last()?.back), self.real.shift_step);
            shift.end = clock.when(back.max(clock.time(&shift.end)));
            return Some(shift);
        }
        let last = fixed.as_ref().and_then(|fixed| set_off(&self.real, driver, fixed));
        let mut shift = fixed.clone().map_or_else(
            || PlanShift { tours: Vec::new(), ..tail.clone() },
            |fixed| PlanShift { end: tail.end, ..fixed },
        );
        let mut tours = tail.tours.into_iter();
        if let (&Head::Out { place, free, homeward, .. }, Some(current), Some(mut first)) =
            (head, shift.tours.last_mut(), tours.as_slice().first().cloned())
        {
            tours.next();
            if let Some((from, left)) = last.filter(|&(from, _)| homeward && from != place && !first.visits.is_empty())
            {
                let (at, via) = (
                    self.real.clock.when(self.real.arrival(from, place, left)),
                    Some(self.real.day.places[place.ix()].id.clone()),
                );
                current.visits.push(PlanVisit { via, arrive: at, start: at, end: at, ..PlanVisit::default() });
            }
            let (ended, fixed_visits) =
                (current.visits.last().map_or(current.leave, |visit| visit.end), current.visits.len());
            if let Some(next) = first.visits.first_mut().filter(|_| self.real.clock.time(&ended) != free) {
                next.depart = next.depart.or(Some(self.real.clock.when(free)));
            }
            // Where traffic has eased since the last stop, the way home is driven only after the wait.
            let home_by = |end| self.real.arrival(place, end, self.real.clock.time(&ended));
            let back = self.real.clock.time(&first.back);
            if first.visits.is_empty() && !homeward && self.real[driver].end.is_some_and(|end| home_by(end) > back) {
                let (at, via) = (self.real.clock.when(free), Some(self.real.day.places[place.ix()].id.clone()));
                current.visits.push(PlanVisit {
                    via,
                    depart: Some(at),
                    arrive: at,
                    start: at,
                    end: at,
                    ..PlanVisit::default()
                });
            }
            current.visits.extend(first.visits);
            current.back = first.back;
            self.set_off_in_time(driver, current, fixed_visits);
        }
        for mut tour in tours {
            self.set_off_in_time(driver, &mut tour, 1);
            // Back at base, a driver needs no standby to have worked.
            if shift.tours.is_empty() || !tour.visits.is_empty() {
                shift.tours.push(tour);
            }
        }
        Some(shift)
    }

    /// A ride is fixed once its driver sets off, so drivers wait where they are and not at the next stop. That changes
    /// no start, and is left out where it could change a cost.
    fn set_off_in_time(&self, driver: DriverIx, tour: &mut PlanTour, from: usize) {
        let (problem, clock, data) = (&self.real, &self.real.clock, &self.real[driver]);
        if data.drive_cost_per_s != data.wait_cost_per_s && !problem.day.travel.traffic.is_empty() {
            return;
        }
        for position in from.max(1)..tour.visits.len() {
            let [before, visit] = &mut tour.visits[position - 1..=position] else { continue };
            let next = stop_of(problem, visit)
                .map(|stop| &problem[stop])
                .filter(|stop| stop.index == 0 || problem[stop.ride].shared);
            let Some((stop, place)) = next.zip(place_of(problem, before)) else { continue };
            let (leg, wanted) = (
                problem.roads.leg(place, stop.place),
                stop.due.min(held_until(problem, visit).unwrap_or(stop.earliest)),
            );
            let depart = problem.traffic.floor(problem.traffic.latest_departure(&leg, wanted - MARGIN));
            let arrive = depart + problem.traffic.duration(&leg, depart);
            // Distance is paid on the date that its leg ends.
            let paid_alike = data.min_paid_km == 0.0 || clock.date(arrive) == clock.date(clock.time(&visit.arrive));
            if paid_alike && depart > clock.time(&visit.depart.unwrap_or(before.end)) && arrive <= wanted {
                (visit.depart, visit.arrive) = (Some(clock.when(depart)), clock.when(arrive));
            }
        }
    }
}
