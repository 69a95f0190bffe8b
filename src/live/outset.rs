//! The state of each driver and car at the cut, read from what is fixed of the plan.

use super::cut::Cut;
use super::heads::{Head, visits};
use crate::day::{LiveState, PlanShift, PlanTour, PlanVisit};
use crate::problem::{Aboard, CarUse, DriverIx, Outing, Outset, PlaceIx, Seconds, Stage, Start, Time};
use crate::schedule::{Timeline, place_of};
use crate::travel::seconds;

/// A passenger's wait for a late car costs at least the day's `move_cost` for each such stretch.
const WAIT_WORTH_A_MOVE: Seconds = Seconds::MINUTE;

impl Cut {
    pub fn outset(&self, state: &LiveState) -> Outset {
        let drivers = self.real.all_drivers().map(|driver| self.start(driver, state)).collect();
        let late = state.late.iter().map(|late| (late.ride.clone(), seconds(late.wait_min))).collect();
        let wait_cost_per_s = state.move_cost / f64::from(WAIT_WORTH_A_MOVE);
        Outset {
            clock: self.real.clock.clone(),
            now: self.now,
            drivers,
            cars: self.car_uses(state),
            late,
            wait_cost_per_s,
        }
    }

    fn start(&self, driver: DriverIx, state: &LiveState) -> Start {
        let (real, (head, fixed)) = (&self.real, &self.heads[driver.ix()]);
        let is_sick = state.sick.iter().any(|id| id == real.driver_id(driver));
        let Some(shift) = fixed.as_ref().filter(|_| *head != Head::Over) else {
            let is_too_late = real.clock.ceil(self.now, real.shift_step) > real[driver].start_latest;
            let stage = if is_too_late || *head == Head::Over { Stage::Finished } else { Stage::Unbegun };
            return Start { stage, is_sick, ..Start::default() };
        };
        let since = real.clock.time(&shift.start);
        let stage = match *head {
            Head::AtBase { ready, .. } => Stage::AtBase { since, ready },
            Head::Out { tour, place, free, .. } if let Some(car) = real.names.car(&shift.tours[tour].car) => {
                let (tour, aboard) = (&shift.tours[tour], self.aboard(shift));
                let (left, km) = (real.clock.time(&tour.leave), self.km_on_last_date(real[driver].base, tour, free));
                Stage::Out { since, outing: Outing { car, left, place, free, km, aboard } }
            }
            _ => Stage::Finished,
        };
        let driving =
            if real[driver].max_drive < Seconds::ENDLESS { self.driving(driver, *head, shift) } else { Seconds::ZERO };
        Start { stage, breaks_done: visits(shift).filter_map(|visit| visit.rest).collect(), driving, is_sick }
    }

    /// The rides that the fixed part of a shift begins and does not finish.
    fn aboard(&self, fixed: &PlanShift) -> Vec<Aboard> {
        let mut aboard: Vec<Aboard> = Vec::new();
        for visit in fixed.tours.last().into_iter().flat_map(|tour| &tour.visits) {
            let Some((id, ride)) = visit.ride.as_ref().and_then(|id| Some((id, self.real.names.ride(id)?))) else {
                continue;
            };
            let earlier = aboard.iter().position(|other| other.ride == *id).map(|at| aboard.remove(at));
            let picked_up = earlier.map_or(self.real.clock.time(&visit.end), |earlier| earlier.picked_up);
            let stops_made = visit.stop.unwrap_or(0) + 1;
            if stops_made < self.real[ride].stops().len() {
                aboard.push(Aboard { ride: id.clone(), stops_made, picked_up });
            }
        }
        aboard
    }

    fn driving(&self, driver: DriverIx, head: Head, fixed: &PlanShift) -> Seconds {
        let (real, mut driving) = (&self.real, Seconds::ZERO);
        for (position, timed) in Timeline::as_written(real, driver, fixed).tours.iter().enumerate() {
            let (from, left) = timed.visits.last().map_or((real[driver].base, timed.leave), |it| (it.place, it.end));
            driving +=
                timed.visits.iter().map(|visit| (visit.arrive - visit.depart).max(Seconds::ZERO)).sum::<Seconds>();
            driving += match head {
                Head::Out { tour, place, free, .. } if tour == position => {
                    real.arrival(from, place, left).min(free) - left
                }
                _ => timed.home_at - left,
            };
        }
        driving
    }

    fn km_on_last_date(&self, mut from: PlaceIx, tour: &PlanTour, free: Time) -> f64 {
        let (real, clock) = (&self.real, &self.real.clock);
        let km = |visit: &PlanVisit| {
            let to = place_of(real, visit).unwrap_or(from);
            let km = real.roads.leg(std::mem::replace(&mut from, to), to).km;
            if clock.date(clock.time(&visit.arrive)) == clock.date(free) { km } else { 0.0 }
        };
        tour.visits.iter().map(km).sum()
    }

    fn car_uses(&self, state: &LiveState) -> Vec<CarUse> {
        let real = &self.real;
        let (mut uses, mut is_out) = (vec![CarUse::Unused; real.day.cars.len()], vec![false; real.day.cars.len()]);
        for (driver, (head, fixed)) in real.all_drivers().zip(&self.heads) {
            for (position, tour) in fixed.iter().flat_map(|shift| shift.tours.iter().enumerate()) {
                let Some(car) = real.names.car(&tour.car).map(|car| car.ix()) else { continue };
                let is_under_way = matches!(head, Head::Out { tour, .. } if *tour == position);
                let is_gone = uses[car] == CarUse::Gone || !is_under_way && !real[driver].returns_to_base();
                uses[car] = if is_gone { CarUse::Gone } else { CarUse::Used };
                is_out[car] |= is_under_way;
            }
        }
        for car in state.broken_cars.iter().filter_map(|id| real.names.car(id)) {
            uses[car.ix()] = if is_out[car.ix()] { CarUse::BrokenDown } else { CarUse::Gone };
        }
        uses
    }
}
