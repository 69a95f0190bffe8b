//! The rest of a live day as a problem of its own: the rides that are not over, from each driver's present state.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::asked::expected_from;
use super::cut::Cut;
use super::heads::{Head, visits};
use super::last_resort::longest_wait;
use crate::day::{Day, LiveState, Plan, PlanShift, PlanTour, PlanVisit, Ride, When};
use crate::problem::{NOTICE, Outset, Problem, Promises, RideIx, Seconds, Stage, Time};
use crate::schedule::{Precision, Roster, Step, Violation, Work};
use crate::travel::slow_down;

/// Taking a ride from a driver who has been told of it costs this many times the day's `move_cost`. With much less, a busy
/// day moves over one told ride in ten.
const TOLD: f64 = 3.0;
/// An hour more on a shift, as a share of that. Bookings and delays lengthen shifts all day, and drivers expect it.
const AN_HOUR: f64 = 0.1;

impl Cut {
    fn when(&self, time: Time) -> When {
        self.real.clock.when(time)
    }

    /// Its plan has the tails of `tails`, a real plan or a snapshot's, but not yet their times. `told` gives each
    /// ride's driver as they know it.
    pub fn snapshot(&self, whole: &Day, tails: &Plan, told: &HashMap<&str, Option<&str>>) -> Problem {
        let unstated = LiveState::default();
        let state = whole.live.as_ref().unwrap_or(&unstated);
        let (real, outset) = (&self.real, self.outset(state));
        let open = self.open_rides(&outset);
        let mut day = real.day.with_rides(open.iter().map(|ride| real.day.rides[ride.ix()].clone()).collect());
        // A delay or an override may have to stretch them.
        day.write_in_allowed();
        // All its legs lie ahead, so the present traffic goes into its own travel times.
        if let Some(factor) = state.traffic {
            slow_down(&mut day, factor);
        }
        day.rules.reserve.retain(|reserve| real.clock.time(&reserve.at) >= self.now);
        for firm in &mut day.contractors {
            let called = self.called.iter().filter(|farmed| farmed.contractor == firm.id).count();
            firm.max_rides = firm.max_rides.map(|most| most.saturating_sub(called as u32));
        }
        self.keep_waivers(&mut day);
        day.plan = Some(self.tails(&day.rides, &outset, tails));
        let promises = Arc::new(self.promises(&open, whole, told));
        let mut problem = Problem::with(Arc::new(day), Some(Arc::new(outset)), Some(promises));
        while let Some(stretched) = stretch_limits(&problem) {
            problem = stretched;
        }
        problem
    }

    /// Those that can still be picked up, however late, and those on board.
    fn open_rides(&self, outset: &Outset) -> Vec<RideIx> {
        let (real, shifts) = (&self.real, self.heads.iter().filter_map(|head| head.1.as_ref()));
        let driven = shifts.flat_map(visits).filter_map(|visit| visit.ride.as_deref());
        let wait = longest_wait(&real.day);
        let mut is_open: Vec<bool> = real
            .all_rides()
            .map(|ride| real[ride].stops().all(|stop| real[stop].latest.max(real[stop].asked + wait) >= self.now))
            .collect();
        let taken = driven.chain(self.called.iter().map(|farmed| farmed.ride.as_str())).map(|id| (id, false));
        let aboard = outset.drivers.iter().filter_map(|start| start.stage.outing()).flat_map(|outing| &outing.aboard);
        for (id, open) in taken.chain(aboard.map(|aboard| (aboard.ride.as_str(), true))) {
            real.names.ride(id).into_iter().for_each(|ride| is_open[ride.ix()] = open);
        }
        real.all_rides().filter(|ride| is_open[ride.ix()]).collect()
    }

    fn promises(&self, open: &[RideIx], whole: &Day, told: &HashMap<&str, Option<&str>>) -> Promises {
        let (real, mut promises) = (&self.real, Promises::default());
        let measure = TOLD * whole.live.as_ref().map_or(0.0, |state| state.move_cost);
        let cost =
            |at: Time| (at - self.now < NOTICE && measure > 0.0).then(|| Promises::cost_with(measure, at - self.now));
        for &ride in open {
            let id = real.ride_id(ride);
            if let Some((taker, cost)) = told.get(id).copied().flatten().zip(cost(expected_from(real, ride))) {
                promises.rides.insert(id.into(), (taker.into(), cost));
            }
        }
        for shift in whole.plan.iter().flat_map(|plan| &plan.shifts) {
            let [start, end] = [shift.start, shift.end].map(|when| real.clock.time(&when));
            // One who is on call has been promised no end.
            let is_on_call =
                real.names.driver(&shift.driver).is_none_or(|driver| real[driver].on_duty || self.idle[driver.ix()]);
            if let Some(cost) = cost(start)
                .and(cost(if start > self.now { start } else { end }).or(Some(measure)))
                .filter(|_| !is_on_call)
            {
                promises.promise_hours(&shift.driver, (start, end), AN_HOUR * cost);
            }
        }
        promises
    }

    /// An override lapses with its ride, so the times that it relaxed for the rest of the shift become the snapshot's own.
    fn keep_waivers(&self, day: &mut Day) {
        let real = &self.real;
        for forced in real.day.overrides_in_force() {
            let is_open = day.rides.iter().any(|ride| ride.id == forced.ride);
            let Some(ix) = real.names.driver(&forced.driver).filter(|_| !is_open) else { continue };
            for late in &forced.waives.late {
                let waived = real.names.ride(&late.ride).and_then(|ride| real[ride].stops().nth(late.stop));
                let open = day.rides.iter_mut().find(|ride| ride.id == late.ride);
                if let Some((stop, waived)) = open.and_then(|ride| ride.stops.get_mut(late.stop)).zip(waived) {
                    stop.latest = stop.latest.map(|_| self.when(real[waived].latest));
                }
            }
            for long in &forced.waives.long {
                let open = day.rides.iter_mut().find(|ride| ride.id == long.ride);
                if let Some((ride, waived)) =
                    open.zip(real.names.ride(&long.ride).filter(|&it| real[it].max_ride < Seconds::ENDLESS))
                {
                    ride.max_ride_min = Some(f64::from(real[waived].max_ride) / 60.0);
                }
            }
            let driver = &mut day.drivers[ix.ix()];
            if forced.waives.end_latest.is_some() {
                driver.end_latest = driver.end_latest.map(|_| self.when(real[ix].end_latest));
            }
            if forced.waives.max_shift_min.is_some() {
                driver.max_shift_min = driver.max_shift_min.map(|_| f64::from(real[ix].max_shift) / 60.0);
            }
        }
    }

    /// Of `plan`, the stops that lie ahead for `rides`. The first tour of a driver who is out is the one under way.
    pub fn tails(&self, rides: &[Ride], outset: &Outset, plan: &Plan) -> Plan {
        let mut open: HashSet<&str> = rides.iter().map(|ride| ride.id.as_str()).collect();
        for aboard in outset.drivers.iter().filter_map(|start| start.stage.outing()).flat_map(|it| &it.aboard) {
            open.remove(aboard.ride.as_str());
        }
        let sources: HashMap<&str, &PlanShift> =
            plan.shifts.iter().map(|shift| (shift.driver.as_str(), shift)).collect();
        let shift = |(position, (head, fixed)): (usize, &(Head, Option<PlanShift>))| {
            let (driver, start) = (&self.real.day.drivers[position], &outset.drivers[position]);
            let is_absent = start.is_sick || driver.off_sick || self.real.day.why_off(driver).is_some();
            if start.stage == Stage::Finished || start.stage == Stage::Unbegun && is_absent {
                return None;
            }
            let source = sources.get(driver.id.as_str()).copied();
            let (hours, aboard) = (fixed.as_ref().or(source)?, start.stage.outing().map_or(&[][..], |it| &it.aboard));
            let is_ahead = |visit: &&PlanVisit| {
                let Some(id) = visit.ride.as_deref() else { return false };
                open.contains(id) || aboard.iter().any(|it| it.ride == id && visit.stop >= Some(it.stops_made))
            };
            let standby = source.is_none_or(|source| visits(source).next().is_none());
            let tail = |tour: &PlanTour| {
                let visits: Vec<_> = tour.visits.iter().filter(is_ahead).cloned().collect();
                (standby || !visits.is_empty()).then(|| PlanTour { visits, car: tour.car.clone(), ..*tour })
            };
            let mut tours: Vec<PlanTour> = source.iter().flat_map(|source| &source.tours).filter_map(tail).collect();
            if let (Head::Out { .. }, Some(current)) = (head, hours.tours.last()) {
                let (car, leave) = (current.car.clone(), current.leave);
                let changes = self.real.may_change_cars(&self.real.drivers[position]);
                let goes_on = tours.first().is_some_and(|next| !changes || next.car == car);
                let visits = if goes_on { tours.remove(0).visits } else { Vec::new() };
                tours.insert(0, PlanTour { car, leave, back: leave, visits });
            }
            (!tours.is_empty()).then(|| PlanShift { driver: driver.id.clone(), tours, ..*hours })
        };
        let farmed = plan.farmed.iter().filter(|farmed| open.contains(farmed.ride.as_str())).cloned().collect();
        Plan { shifts: self.heads.iter().enumerate().filter_map(shift).collect(), farmed, ..Plan::default() }
    }
}

/// A driver who is out must get home, though a delay has taken them past the end of their shift, a break or their time
/// at the wheel. None where all of them can.
fn stretch_limits(problem: &Problem) -> Option<Problem> {
    let (vacant, mut stretched) = (Roster::empty(problem), None::<(Day, Outset)>);
    for ix in problem.all_drivers() {
        let (data, Some((ride, outing))) = (&problem[ix], problem[ix].outing.zip(problem.start(ix).stage.outing()))
        else {
            continue;
        };
        let car = Step::Car(problem.pool_of[outing.car.ix()]);
        let work: Work = [car].into_iter().chain(problem[ride].stops().map(Step::Stop)).collect();
        let draft = |precision| vacant.draft(problem, ix, &work, precision);
        let Err(fault) = draft(Precision::Quick).or_else(|_| draft(Precision::Exact)) else { continue };
        let is_stretchable = match fault {
            Violation::EndsLate { by } => data.end_latest + by < problem.clock.horizon(),
            Violation::TooLong { .. } | Violation::DrivesTooLong { .. } | Violation::Break { .. } => true,
            _ => false,
        };
        let Some(outset) = problem.outset.as_deref().filter(|_| is_stretchable) else { continue };
        let (day, outset) = stretched.get_or_insert_with(|| (Day::clone(&problem.day), outset.clone()));
        let (driver, minutes) = (&mut day.drivers[ix.ix()], |time: Seconds| Some(f64::from(time) / 60.0));
        match fault {
            Violation::EndsLate { by } => {
                (driver.pinned_end, driver.end_latest) = (None, Some(problem.clock.when(data.end_latest + by)));
            }
            Violation::TooLong { by } => driver.max_shift_min = minutes(data.max_shift + by),
            Violation::DrivesTooLong { by } => {
                driver.max_drive_min = minutes(problem.driving_left_out(ix) + data.max_drive + by)
            }
            Violation::Break { rule } => outset.drivers[ix.ix()].breaks_done.push(data.breaks[rule].position),
            _ => {}
        }
    }
    let (day, outset) = stretched?;
    Some(Problem::with(Arc::new(day), Some(Arc::new(outset)), problem.promises.clone()))
}
