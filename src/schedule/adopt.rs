//! From the plan of a day file to a roster. What keeps the rules stays exactly as it is; the rest is mended.

use std::sync::Arc;

use super::replay::Replay;
use super::shift::rides_of;
use super::{Roster, Shift, Step, Violation, Work, farm_out, without_rides};
use crate::day::Plan;
use crate::problem::{DriverIx, Placement, Problem, RideIx};

impl Roster {
    /// Also returns a notice for each ride that had to leave its place.
    pub fn adopt(problem: &Problem, plan: Option<&Plan>) -> (Self, Vec<String>) {
        let mut adoption = Adoption { problem, roster: Self::empty(problem), notices: Vec::new() };
        if let Some(plan) = plan {
            adoption.shifts(plan);
            adoption.farmed(plan);
        }
        let mut roster = adoption.roster;
        roster.keep_duties(problem);
        roster.settle_cars(problem);
        (roster, adoption.notices)
    }

    /// Gives each driver who is on duty with no shift a standby, where there is a car.
    pub fn keep_duties(&mut self, problem: &Problem) {
        for driver in problem.all_drivers().filter(|&driver| problem[driver].on_duty) {
            if self.shift(driver).is_none()
                && let Ok(Some(standby)) = self.without_work(problem, driver)
            {
                self.set_shift(problem, driver, Some(Arc::new(Shift::of(problem, standby))));
            }
        }
        self.recount(problem);
    }

    /// Ends `lend_cars`: shifts that borrow a car take another, or give up rides at their ends until they need none.
    pub fn recall_loans(&mut self, problem: &Problem) {
        self.fleet.tolls = None;
        for driver in problem.all_drivers().filter(|&driver| !problem[driver].shift_locked) {
            if let Some(shift) = self.shift(driver).filter(|shift| !self.has_cars_for(problem, shift)) {
                let mended = self.mend(problem, driver, Work::from_slice(&shift.work), |_, _| {});
                self.set_shift(problem, driver, mended.map(Arc::new));
            }
        }
        self.recount(problem);
    }

    /// Times the work anew, giving up one ride after another until it keeps the rules.
    fn mend(
        &self,
        problem: &Problem,
        driver: DriverIx,
        mut work: Work,
        mut gives_up: impl FnMut(RideIx, Violation),
    ) -> Option<Shift> {
        loop {
            if let Some(in_own_car) = self.draft(problem, driver, &work).ok().filter(|_| work.len() > 1) {
                return Some(Shift::of(problem, in_own_car));
            }
            let fault = match self.redraft(problem, driver, work.clone()) {
                Ok(draft) => return draft.map(|draft| Shift::of(problem, draft)),
                Err(fault) => fault,
            };
            let ride = culprit(problem, &work, fault)?;
            gives_up(ride, fault);
            work = without_rides(problem, &work, |other| other == ride);
        }
    }

    /// What a driver does who has no rides: see `redraft`.
    pub fn without_work(&self, problem: &Problem, driver: DriverIx) -> Result<Option<super::Draft>, Violation> {
        let car = problem[driver].pools.first().ok_or(Violation::NoCar)?;
        self.redraft(problem, driver, Work::from_slice(&[Step::Car(*car)]))
    }
}

struct Adoption<'a> {
    problem: &'a Problem,
    roster: Roster,
    notices: Vec<String>,
}

impl Adoption<'_> {
    /// Whether the ride is still to be had, and no lock forbids this place.
    fn may_place(&self, ride: RideIx, to: Placement) -> bool {
        self.roster.placement(ride) == Placement::Bumped && self.problem[ride].locked_to.is_none_or(|lock| lock == to)
    }

    fn shifts(&mut self, plan: &Plan) {
        let problem = self.problem;
        let mut replays = Vec::new();
        for shift in &plan.shifts {
            match problem.names.driver(&shift.driver) {
                Some(driver) => replays.push((driver, Replay::of(problem, driver, shift))),
                None => self
                    .notices
                    .push(format!("The rides of {} are unassigned: the day has no such driver", shift.driver)),
            }
        }
        // Locked and pinned shifts get their cars first, and sound ones before those that must change anyway.
        replays.sort_by_key(|(driver, replay)| {
            (
                !problem[*driver].shift_locked,
                problem.day.drivers[driver.ix()].pinned_car.is_none(),
                !replay.faults.is_empty(),
            )
        });
        for (driver, replay) in replays {
            if self.roster.shift(driver).is_some() {
                self.notices.push(format!("The second shift of {} is unassigned", problem.driver_id(driver)));
                continue;
            }
            Arc::make_mut(&mut self.roster.familiar_cars)[driver.ix()] = replay.cars;
            let mut rides: Vec<RideIx> = rides_of(problem, &replay.work).collect();
            rides.sort_unstable();
            let sound = replay.faults.is_empty()
                && !replay.dawdles
                && rides.windows(2).all(|pair| pair[0] != pair[1])
                && rides.iter().all(|&ride| self.may_place(ride, Placement::Driver(driver)));
            let as_it_is = sound.then(|| Shift::new(problem, driver, &replay.work, replay.timing));
            let shift = as_it_is.filter(|shift| self.roster.has_cars_for(problem, shift)).or_else(|| {
                let shift = plan.shifts.iter().find(|shift| shift.driver == problem.driver_id(driver))?;
                self.roster.mend(problem, driver, self.stated_work(driver, shift)?, |ride, fault| {
                    let (id, name) = (problem.ride_id(ride), problem.driver_id(driver));
                    self.notices.push(format!("{id} no longer fits {name}: {}", fault.words(problem)));
                })
            });
            self.roster.set_shift(problem, driver, shift.map(Arc::new));
        }
    }

    /// The stops that the file gives this driver and that are theirs to have, in cars that they may take.
    fn stated_work(&self, driver: DriverIx, shift: &crate::day::PlanShift) -> Option<Work> {
        let (problem, mut work) = (self.problem, Work::new());
        let pools = &problem[driver].pools;
        for tour in &shift.tours {
            let stated = problem.names.car(&tour.car).map(|car| problem.pool_of[car.ix()]);
            work.push(Step::Car(stated.filter(|pool| pools.contains(pool)).or(pools.first().copied())?));
            for visit in &tour.visits {
                let Some(ride) = visit.ride.as_deref().and_then(|id| problem.names.ride(id)) else { continue };
                // A private ride's stops follow from its first, also where the booking has gained or lost some.
                let (stops, index) = (problem[ride].stops(), visit.stop.unwrap_or(0));
                let count = if problem[ride].shared { 1 } else { stops.len() * usize::from(index == 0) };
                for stop in stops.skip(index).take(count).map(Step::Stop) {
                    if self.may_place(ride, Placement::Driver(driver)) && !work.contains(&stop) {
                        work.push(stop);
                    }
                }
            }
        }
        (!work.is_empty()).then(|| without_rides(problem, &work, |_| false))
    }

    fn farmed(&mut self, plan: &Plan) {
        let problem = self.problem;
        for farmed in &plan.farmed {
            let Some(ride) = problem.names.ride(&farmed.ride) else { continue };
            let contractor = problem.names.contractor(&farmed.contractor).filter(|&contractor| {
                self.may_place(ride, Placement::Contractor(contractor))
                    && self.roster.takes_more(contractor)
                    && farm_out(problem, ride, contractor).is_ok()
            });
            match contractor {
                Some(contractor) => _ = self.roster.place(problem, ride, Placement::Contractor(contractor)),
                None => self.notices.push(format!("{} cannot stay with {}", farmed.ride, farmed.contractor)),
            }
        }
    }
}

/// The ride to give up for a violation: the one it names, or the nearest before it that is not locked.
fn culprit(problem: &Problem, work: &[Step], fault: Violation) -> Option<RideIx> {
    let rides: Vec<RideIx> = rides_of(problem, work).collect();
    let free = |ride: &RideIx| problem[*ride].locked_to.is_none();
    match fault {
        Violation::Unfit { ride, .. } | Violation::OutOfOrder { ride } => Some(ride),
        Violation::Overfull { ride } | Violation::NotAlone { ride } => Some(ride),
        Violation::Late { stop, .. } => {
            let ride = problem[stop].ride;
            rides.iter().copied().rev().skip_while(|&other| other != ride).find(free).or(Some(ride))
        }
        Violation::NoCarFree { at, .. } => {
            let distance = |ride: &RideIx| (problem[problem[*ride].first].earliest - at).abs();
            let ends = [rides.iter().copied().find(free), rides.iter().copied().rfind(free)];
            ends.into_iter().flatten().min_by_key(distance).or(rides.last().copied())
        }
        _ => rides.iter().copied().rfind(free).or(rides.last().copied()),
    }
}
