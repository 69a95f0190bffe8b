//! From the plan of a day file to a roster. What keeps the rules stays exactly as it is; the rest is mended.

use std::sync::Arc;

use super::replay::Replay;
use super::shift::rides_of;
use super::{Precision, Roster, Shift, Step, Timing, Violation, Work, farm_out, time_at, without_rides};
use crate::day::{Plan, PlanShift};
use crate::problem::{DriverIx, Placement, Problem, RideIx, Time};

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
                && let Ok(Some(standby)) = self.without_work(problem, driver, Precision::Exact)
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
                let mended = self.mend(problem, driver, Work::from_slice(&shift.work), Precision::Quick, |_, _| {});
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
        precision: Precision,
        mut gives_up: impl FnMut(RideIx, Violation),
    ) -> Option<Shift> {
        loop {
            if let Some(in_own_car) =
                self.draft(problem, driver, &work, Precision::Quick).ok().filter(|_| work.len() > 1)
            {
                return Some(Shift::of(problem, in_own_car));
            }
            let fault = match self.redraft(problem, driver, work.clone(), precision) {
                Ok(draft) => return draft.map(|draft| Shift::of(problem, draft)),
                Err(fault) => fault,
            };
            let ride = culprit(problem, &work, fault)?;
            gives_up(ride, fault);
            work = without_rides(problem, &work, |other| other == ride);
        }
    }

    /// What a driver does who has no rides: see `redraft`.
    pub fn without_work(
        &self,
        problem: &Problem,
        driver: DriverIx,
        precision: Precision,
    ) -> Result<Option<super::Draft>, Violation> {
        let car = problem[driver].pools.first().ok_or(Violation::NoCar)?;
        self.redraft(problem, driver, Work::from_slice(&[Step::Car(*car)]), precision)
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
        self.roster.placement(ride) == Placement::Bumped && self.problem[ride].may_go_to(to)
    }

    fn shifts(&mut self, plan: &Plan) {
        let problem = self.problem;
        let mut replays = Vec::new();
        for shift in &plan.shifts {
            match problem.names.driver(&shift.driver) {
                Some(driver) => replays.push((driver, shift, Replay::of(problem, driver, shift))),
                None => self
                    .notices
                    .push(format!("The rides of {} are unassigned: the day has no such driver", shift.driver)),
            }
        }
        // Shifts that have begun, or are locked or pinned, get their cars first; and those that need no mending next.
        let rank = |driver: DriverIx| {
            let data = &problem.day.drivers[driver.ix()];
            (problem.start(driver).stage.since().is_none(), !problem[driver].shift_locked, data.pinned_car.is_none())
        };
        replays.sort_by_key(|(driver, _, replay)| (rank(*driver), !replay.faults.is_empty()));
        // One who is out has left sooner than one at base can, and keeps the car however late it comes back.
        let mut begun: Vec<_> = replays.iter().filter(|(driver, ..)| !rank(*driver).0).collect();
        begun.sort_by_key(|(driver, ..)| problem[*driver].leave_earliest);
        begun.into_iter().for_each(|(driver, stated, _)| self.hold_car(*driver, stated));
        let (mut seen, mut broken) = (vec![false; problem.drivers.len()], Vec::new());
        for (driver, stated, replay) in replays {
            if std::mem::replace(&mut seen[driver.ix()], true) {
                self.notices.push(format!("The second shift of {} is unassigned", problem.driver_id(driver)));
                continue;
            }
            self.roster.set_shift(problem, driver, None);
            Arc::make_mut(&mut self.roster.familiar_cars)[driver.ix()].clone_from(&replay.cars);
            let kept = self.as_it_is(driver, replay).or_else(|| self.in_its_hours(driver, stated));
            match kept.filter(|shift| self.roster.has_cars_for(problem, shift)) {
                Some(shift) => _ = self.roster.set_shift(problem, driver, Some(Arc::new(shift))),
                None if rank(driver) == (true, true, true) => broken.push((driver, stated)),
                None => self.mend(driver, stated),
            }
        }
        broken.into_iter().for_each(|(driver, stated)| self.mend(driver, stated));
    }

    /// Keeps the car of a shift that has begun for its first ride, if that is locked, while other shifts are mended.
    fn hold_car(&mut self, driver: DriverIx, stated: &PlanShift) {
        let (problem, Some(work)) = (self.problem, self.stated_work(driver, stated)) else { return };
        let first = rides_of(problem, &work).next().filter(|&ride| problem[ride].locked_to.is_some());
        let alone = first.map(|first| without_rides(problem, &work, |ride| ride != first));
        if let Some(draft) = alone.and_then(|work| self.roster.draft(problem, driver, &work, Precision::Quick).ok()) {
            self.roster.set_shift(problem, driver, Some(Arc::new(Shift::of(problem, draft))));
        }
    }

    fn as_it_is(&self, driver: DriverIx, replay: Replay) -> Option<Shift> {
        let mut rides: Vec<RideIx> = rides_of(self.problem, &replay.work).collect();
        rides.sort_unstable();
        let sound = replay.faults.is_empty()
            && !replay.waits_needlessly
            && rides.windows(2).all(|pair| pair[0] != pair[1])
            && rides.iter().all(|&ride| self.may_place(ride, Placement::Driver(driver)));
        sound.then(|| Shift::new(self.problem, driver, &replay.work, replay.timing))
    }

    /// On a live day every shift is timed anew at each moment. It keeps its start and its leave while they serve, or
    /// shrinks within them, so that it takes no car from another.
    fn in_its_hours(&self, driver: DriverIx, stated: &PlanShift) -> Option<Shift> {
        let (problem, data) = (self.problem, &self.problem[driver]);
        let [tour] = &stated.tours[..] else { return None };
        let work = self
            .stated_work(driver, stated)
            .filter(|work| work.len() > 1 && data.leave_earliest > Time::ALWAYS && problem.reserves.is_empty())?;
        let (start, leave) = (
            problem.clock.floor(problem.clock.time(&stated.start), problem.shift_step),
            problem.traffic.floor(problem.clock.time(&tour.leave)),
        );
        let held = time_at(problem, data, &work, (start, None), [leave].into_iter(), Precision::Exact).ok()?;
        let within = |timing: &Timing| {
            timing.cost < held.cost && timing.tours[0].leave >= leave && timing.tours[0].back <= held.tours[0].back
        };
        let shrunk =
            self.roster.draft(problem, driver, &work, Precision::Quick).ok().map(|draft| draft.timing).filter(within);
        Some(Shift::new(problem, driver, &work, shrunk.unwrap_or(held)))
    }

    fn mend(&mut self, driver: DriverIx, stated: &PlanShift) {
        let (problem, Some(work)) = (self.problem, self.stated_work(driver, stated)) else { return };
        let shift = self.roster.mend(problem, driver, work, Precision::Exact, |ride, fault| {
            let (id, name) = (problem.ride_id(ride), problem.driver_id(driver));
            self.notices.push(format!("{id} no longer fits {name}: {}", fault.words(problem)));
        });
        self.roster.set_shift(problem, driver, shift.map(Arc::new));
    }

    /// The stops that the file gives this driver and that are theirs to have, in cars that they may take.
    fn stated_work(&self, driver: DriverIx, shift: &PlanShift) -> Option<Work> {
        let (problem, mut work) = (self.problem, Work::new());
        let pools = &problem[driver].pools;
        for tour in &shift.tours {
            let stated = problem.names.car(&tour.car).map(|car| problem.pool_of[car.ix()]);
            work.push(Step::Car(stated.filter(|pool| pools.contains(pool)).or(pools.first().copied())?));
            if work.len() == 1 {
                work.extend(problem.made_stops(driver).map(Step::Stop));
            }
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
    let up_to = |ride| rides.iter().copied().rev().skip_while(|&other| other != ride).find(free).or(Some(ride));
    match fault {
        Violation::Unfit { ride, .. } | Violation::OutOfOrder { ride } => Some(ride),
        Violation::Overfull { ride } | Violation::NoSpace { ride, .. } | Violation::NotAlone { ride } => Some(ride),
        Violation::Late { stop, .. } => up_to(problem[stop].ride),
        Violation::RidesTooLong { ride, .. } => {
            let later = rides.iter().copied().skip_while(|&other| other != ride).take(2).find(free);
            later.or_else(|| up_to(ride))
        }
        Violation::NoCarFree { at, .. } => {
            let distance = |ride: &RideIx| (problem[problem[*ride].first].opens - at).abs();
            let ends = [rides.iter().copied().find(free), rides.iter().copied().rfind(free)];
            ends.into_iter().flatten().min_by_key(distance).or(rides.last().copied())
        }
        _ => rides.iter().copied().rfind(free).or(rides.last().copied()),
    }
}
