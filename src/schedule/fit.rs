//! The rules that do not depend on a shift's times: who suits a ride, and what may be on board together.

use smallvec::SmallVec;

use super::walk::lateness;
use super::{Line, Lines, Misfit, Step, Violation};
use crate::problem::{
    ContractorIx, DriverData, DriverIx, Load, Placement, Pool, PoolIx, Problem, RideData, RideIx, Seconds, StopIx, Tag,
};

/// What it costs that rides do not get just what they booked, or were promised.
#[derive(Clone, Copy, Debug, Default)]
pub struct Fit {
    pub mismatch: f64,
    pub upgrades: f64,
    pub change: f64,
}

impl Fit {
    #[inline]
    pub fn total(&self) -> f64 {
        self.mismatch + self.upgrades + self.change
    }
}

#[inline]
fn suits(
    problem: &Problem,
    ride: &RideData,
    room: &Load,
    category: u32,
    has: impl Fn(Tag) -> bool,
) -> Result<(), Misfit> {
    let leniency = ride.leniency.as_deref();
    let waived = |tag| leniency.is_some_and(|leniency| leniency.tags.contains(&tag));
    if let Some(tag) = ride.needs.iter().position(|&tag| !has(tag) && !waived(tag)) {
        Err(Misfit::Lacks(tag))
    } else if let Some(tag) = ride.barred.iter().position(|&tag| has(tag) && !waived(tag)) {
        Err(Misfit::Barred(tag))
    } else if ride.load.seats > room.seats && leniency.and_then(|it| it.seats).is_none_or(|least| least > room.seats) {
        Err(Misfit::Seats)
    } else if let Some(space) = (0..problem.spaces.len()).find(|&space| ride.load.spaces[space] > room.spaces[space]) {
        Err(Misfit::Space(space))
    } else if leniency.is_some_and(|leniency| leniency.category == Some(category)) {
        Ok(())
    } else if category < ride.category {
        Err(Misfit::CategoryTooLow)
    } else if category - ride.category > problem.max_upgrade {
        Err(Misfit::CategoryTooHigh)
    } else {
        Ok(())
    }
}

#[inline]
fn mismatch(ride: &RideData, has: impl Fn(Tag) -> bool) -> f64 {
    ride.prefers.iter().filter(|(tag, _)| !has(*tag)).fold(0.0, |sum, (_, cost)| sum + cost)
}

#[inline]
fn change(ride: &RideData, taker: Option<Placement>) -> f64 {
    ride.promise.filter(|promise| Some(promise.to) != taker).map_or(0.0, |promise| promise.cost)
}

/// The cost of the match, and whether it is allowed at all.
#[inline]
fn judge(problem: &Problem, ride: &RideData, driver: &DriverData, car: &Pool) -> (Fit, Result<(), Misfit>) {
    if let Some(under_way) = ride.under_way {
        let is_in_it = problem.pool_of[under_way.car.ix()] == problem.pool_of[car.cars[0].ix()];
        return (Fit::default(), if is_in_it { Ok(()) } else { Err(Misfit::OtherCar) });
    }
    let has = |tag| driver.tags.has(tag) || car.features.has(tag);
    let upgrades = problem.upgrade_cost * f64::from(car.category.saturating_sub(ride.category));
    let allowed = match (driver.is_withdrawn, car.is_broken) {
        (false, false) => suits(problem, ride, &car.room, car.category, has),
        (true, _) => Err(Misfit::OffSick),
        (_, true) => Err(Misfit::BrokenDown),
    };
    (Fit { mismatch: mismatch(ride, has), upgrades, change: change(ride, driver.promised) }, allowed)
}

/// What the match of a ride with a driver and a car costs.
#[inline]
pub fn ride_fit(problem: &Problem, ride: RideIx, driver: &DriverData, pool: PoolIx) -> Result<f64, Misfit> {
    let (fit, allowed) = judge(problem, &problem[ride], driver, &problem[pool]);
    allowed.map(|()| fit.total())
}

/// As `ride_fit`, unless a rule or the ride's lock forbids the match.
#[inline]
pub fn open_fit(problem: &Problem, ride: RideIx, driver: DriverIx, pool: PoolIx) -> Option<f64> {
    let is_open = problem[ride].may_go_to(Placement::Driver(driver));
    is_open.then(|| ride_fit(problem, ride, &problem[driver], pool).ok()).flatten()
}

/// The cost of giving a ride to a contractor, but for the limit on their number of rides.
pub fn farm_out(problem: &Problem, ride: RideIx, contractor: ContractorIx) -> Result<Lines, Violation> {
    let (data, firm) = (&problem[ride], &problem[contractor]);
    let has = |tag| firm.tags.has(tag);
    let category = firm.category.map_or(data.category, |category| category.min(data.category));
    suits(problem, data, &firm.room, category, has).map_err(|why| Violation::Unfit { ride, why })?;
    let mut lines = Lines::default();
    if let Some(called) = problem.now.max(data.booked_at) {
        let (stop, ready) = (&problem[data.first], called + firm.notice);
        let from = firm.base.unwrap_or(stop.place);
        let way = problem.traffic.duration(&problem.roads.leg(from, stop.place), ready);
        if way == Seconds::ENDLESS {
            return Err(Violation::NoWay { from, to: stop.place });
        }
        if ready + way > stop.latest {
            return Err(Violation::Late { stop: data.first, by: ready + way - stop.latest });
        }
        lines[Line::Lateness] = lateness(stop, ready + way);
    }
    lines[Line::Mismatch] = mismatch(data, has);
    lines[Line::Change] = change(data, Some(Placement::Contractor(contractor)));
    lines[Line::Contractors] = firm.cost_per_ride + firm.cost_per_km * data.km;
    // As for a bumped ride: see `RideData::bump_weight`.
    lines[Line::Weights] = problem.day.rules.weights.driving_per_h * data.driving / 3600.0;
    Ok(lines)
}

/// Whether so many can board beside those who are aboard. Alone in the car, their number is a matter of the match.
#[inline]
pub fn has_seats(seats: i32, aboard: i32, boarding: i32) -> bool {
    aboard == 0 || aboard + boarding <= seats
}

/// As `has_seats`, for the seats and every space.
#[inline]
pub fn has_room(room: &Load, aboard: &Load, boarding: &Load) -> bool {
    has_seats(room.seats, aboard.seats, boarding.seats) && full_space(room, aboard, boarding).is_none()
}

#[inline]
fn full_space(room: &Load, aboard: &Load, boarding: &Load) -> Option<usize> {
    let is_full =
        |&at: &usize| !has_seats(room.spaces[at].into(), aboard.spaces[at].into(), boarding.spaces[at].into());
    (boarding.takes_space() && aboard.takes_space()).then(|| (0..room.spaces.len()).find(is_full))?
}

/// What is on board, stop by stop. A stop that breaks a rule is still taken, so that a check can go on.
#[derive(Clone)]
pub(super) struct Cabin<'a> {
    problem: &'a Problem,
    driver: &'a DriverData,
    /// The next stop of each ride on board.
    aboard: SmallVec<[StopIx; 16]>,
    private_aboard: Option<RideIx>,
    load: Load,
    pub fit: Fit,
}

impl<'a> Cabin<'a> {
    #[inline]
    pub fn new(problem: &'a Problem, driver: &'a DriverData) -> Self {
        Self { problem, driver, aboard: SmallVec::new(), private_aboard: None, load: Load::NONE, fit: Fit::default() }
    }

    pub fn private_aboard(&self) -> Option<RideIx> {
        self.private_aboard
    }

    #[inline]
    pub fn stop(&mut self, stop: StopIx, car: &Pool) -> Result<(), Violation> {
        let data = &self.problem[stop];
        let (ride, booking) = (data.ride, &self.problem[data.ride]);
        let mut verdict = Ok(());
        if data.index == 0 {
            let (fit, allowed) = judge(self.problem, booking, self.driver, car);
            self.fit.mismatch += fit.mismatch;
            self.fit.upgrades += fit.upgrades;
            self.fit.change += fit.change;
            verdict = allowed.map_err(|why| Violation::Unfit { ride, why });
            if !booking.shared && !self.aboard.is_empty() {
                verdict = verdict.and(Err(Violation::NotAlone { ride }));
            }
            if !has_seats(car.room.seats, self.load.seats, booking.load.seats) {
                verdict = verdict.and(Err(Violation::Overfull { ride }));
            }
            if !self.aboard.is_empty()
                && let Some(space) = full_space(&car.room, &self.load, &booking.load)
            {
                verdict = verdict.and(Err(Violation::NoSpace { ride, space }));
            }
        } else if let Some(position) = self.aboard.iter().rposition(|&next| next == stop) {
            self.aboard.swap_remove(position);
        } else {
            verdict = Err(Violation::OutOfOrder { ride });
        }
        if self.private_aboard.is_some_and(|other| other != ride) {
            verdict = verdict.and(Err(Violation::NotAlone { ride }));
        }
        let goes_on = stop != booking.last;
        if goes_on {
            self.aboard.push(StopIx::new(stop.ix() + 1));
        }
        if !booking.shared {
            self.private_aboard = goes_on.then_some(ride);
        }
        self.load = self.problem.load_after(&self.load, data);
        verdict
    }

    /// A tour ends with nobody on board.
    #[inline]
    pub fn end_tour(&mut self) -> Result<(), Violation> {
        let left = self.aboard.first().map(|&next| Violation::OutOfOrder { ride: self.problem[next].ride });
        self.aboard.clear();
        (self.private_aboard, self.load) = (None, Load::NONE);
        left.map_or(Ok(()), Err)
    }
}

/// Holds a driver's whole work against the rules of this file.
pub(super) fn work_fit(problem: &Problem, driver: &DriverData, work: &[Step]) -> Result<Fit, Violation> {
    let Some((&Step::Car(first), rest)) = work.split_first() else { return Err(Violation::NoCar) };
    let (mut cabin, mut car) = (Cabin::new(problem, driver), &problem[first]);
    for &step in rest {
        match step {
            Step::Stop(stop) => cabin.stop(stop, car)?,
            Step::Car(_) if !problem.may_change_cars(driver) => return Err(Violation::CannotChangeCars),
            Step::Car(pool) => {
                cabin.end_tour()?;
                car = &problem[pool];
            }
        }
    }
    cabin.end_tour()?;
    Ok(cabin.fit)
}
