//! Finds the cheapest way to give a ride to some driver: estimates from `gaps` first, then `timing` for the few best.

use super::gaps::Gaps;
use super::pay::Hours;
use super::scan::{Positions, Reach, Scan};
use super::{Draft, Precision, Roster, Shift, Step, Violation, Work, ride_fit};
use crate::problem::{DriverData, DriverIx, Feature, Features, PoolIx, Problem, RideIx, Seconds, Support, Time};

/// A thorough search times so many positions exactly, and then only those whose estimates can still win.
const EXACT_TRIES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Car {
    /// The tour's own.
    Same,
    /// The best for the tour with the ride in it.
    Any,
    /// The best for a tour that is cut from the old one, with a call at base before the ride, after it, or both.
    Changed { before: bool, after: bool },
}

struct Candidate {
    estimate: f64,
    driver: DriverIx,
    car: Car,
    positions: Positions,
}

pub struct Insertion {
    pub draft: Draft,
    /// In the cost of the plan, but for the ride's own bump cost.
    pub change: f64,
}

/// One search for one ride: `begin`, `scan` each driver, then `best`. It keeps its buffers from ride to ride.
pub struct Inserter<'a> {
    problem: &'a Problem,
    ride: RideIx,
    reach: Reach,
    /// Only a change below this is of interest.
    limit: f64,
    /// Time every position that may be feasible, whatever its estimate.
    thorough: bool,
    service: f64,
    candidates: Vec<Candidate>,
    idle: Gaps,
    /// For each driver, whether the estimate is the whole truth, so that nothing dearer need be looked at.
    is_exact: Vec<bool>,
    /// Why the most promising position failed.
    pub fault: Option<Violation>,
}

impl<'a> Inserter<'a> {
    pub fn new(problem: &'a Problem, thorough: bool) -> Self {
        let trusted = !thorough && Features::of_rides(problem, problem.all_rides()).coverage(support).is_exact();
        let is_exact = |driver| trusted && Features::of_driver(problem, driver).coverage(support).is_exact();
        Self {
            problem,
            ride: RideIx::new(0),
            reach: Reach { start_by: Time::ORIGIN, released: Time::ORIGIN },
            limit: 0.0,
            thorough,
            service: 0.0,
            candidates: Vec::new(),
            idle: Gaps::none(),
            is_exact: problem.drivers.iter().map(is_exact).collect(),
            fault: None,
        }
    }

    pub fn begin(&mut self, ride: RideIx, limit: f64) {
        (self.ride, self.reach, self.limit, self.fault) = (ride, Reach::of(self.problem, ride), limit, None);
        self.service = self.problem[ride].stops().map(|stop| f64::from(self.problem[stop].dwell)).sum();
        self.candidates.clear();
    }

    /// Notes the promising positions in a driver's shift.
    #[inline]
    pub fn scan(&mut self, roster: &Roster, driver: DriverIx) {
        match roster.shift(driver) {
            Some(shift) if self.reach.gaps(&shift.gaps).next().is_some() => self.scan_shift(roster, shift),
            Some(_) => {}
            None => self.scan_idle(roster, driver),
        }
    }

    /// The plainest car of the driver's that suits the ride, with the cost of the match.
    fn plainest_car(&self, driver: &DriverData) -> Option<(PoolIx, f64)> {
        driver.pools.iter().find_map(|&pool| Some((pool, ride_fit(self.problem, self.ride, driver, pool).ok()?)))
    }

    fn scan_shift(&mut self, roster: &Roster, shift: &Shift) {
        let (problem, driver) = (self.problem, &self.problem[shift.driver]);
        for (position, gap) in self.reach.gaps(&shift.gaps) {
            let (own, other) = (&problem[gap.pool], || self.plainest_car(driver).filter(|_| driver.pools.len() > 1));
            let fit = ride_fit(problem, self.ride, driver, gap.pool);
            let (car, pool, cost) = match fit {
                Ok(cost) if self.thorough && driver.pools.len() > 1 => (Car::Any, gap.pool, cost),
                Ok(cost) => (Car::Same, gap.pool, cost),
                Err(_) => match other() {
                    Some((pool, cost)) => {
                        let dearer = (problem[pool].cost_per_km - own.cost_per_km) * shift.gaps.km;
                        let toll = |pool| roster.fleet.toll(pool, &shift.timing.tours[0]);
                        (Car::Any, pool, cost + dearer + toll(pool) - toll(gap.pool))
                    }
                    None => continue,
                },
            };
            let known = self.candidates.len();
            self.scan_gap(roster, shift.driver, position, (car, pool), cost);
            let (first, last) = (gap.from == driver.base, gap.next.is_none());
            let room = first || last || gap.arrive_by - gap.free > 2 * problem.car_change.unwrap_or(Seconds::ZERO);
            if (fit.is_err() && room || self.thorough) && gap.rides_aboard == 0 && problem.may_change_cars(driver) {
                let together = |found: &&Candidate| found.positions.iter().all(|&at| usize::from(at) == position);
                if let Some(found) = self.candidates[known..].iter().find(together) {
                    let (estimate, positions) = (found.estimate + 1e-6, found.positions.clone());
                    // The rides on one side may come along in the other car.
                    let halves = [(true, false), (false, true)].into_iter().filter(|_| self.thorough && !last);
                    for (before, after) in halves.chain([(true, true)]) {
                        let (car, positions) = (Car::Changed { before, after }, positions.clone());
                        self.candidates.push(Candidate { estimate, driver: shift.driver, car, positions });
                    }
                }
            }
        }
    }

    fn scan_idle(&mut self, roster: &Roster, ix: DriverIx) {
        let (problem, driver) = (self.problem, &self.problem[ix]);
        if driver.start_earliest > self.reach.start_by || driver.end_latest < self.reach.released {
            return;
        }
        let Some((pool, cost)) = self.plainest_car(driver) else { return };
        Gaps::idle(driver, pool, &mut self.idle);
        let reserve: f64 =
            problem.reserves.iter().map(|reserve| reserve.cost_per_seat * f64::from(problem[pool].room.seats)).sum();
        let unshared_car = if problem[pool].scarce { 0.0 } else { problem[pool].fixed_cost };
        let opening = driver.fixed_cost + driver.pay_per_km * driver.min_paid_km + unshared_car - reserve;
        self.scan_gap(roster, ix, 0, (Car::Any, pool), cost + opening);
    }

    #[inline]
    fn scan_gap(&mut self, roster: &Roster, ix: DriverIx, position: usize, (car, pool): (Car, PoolIx), cost: f64) {
        let (problem, driver) = (self.problem, &self.problem[ix]);
        let exact = self.is_exact[ix.ix()];
        let (candidates, shared_limit, thorough) = (&mut self.candidates, &mut self.limit, self.thorough);
        let mut scan = Scan {
            problem,
            driver,
            gaps: roster.shift(ix).map_or(&self.idle, |shift| &shift.gaps),
            tolls: roster.fleet.tolls.as_deref(),
            ride: &problem[self.ride],
            reach: self.reach,
            pool,
            base_cost: cost + (driver.service_cost_per_s - driver.wait_cost_per_s) * self.service,
            limit: if thorough { f64::INFINITY } else { *shared_limit },
            trusts_lengths: !thorough
                || !(problem.traffic.changes() || !driver.breaks.is_empty() && problem.breaks_save_time()),
            found: |estimate: f64, positions: &Positions| {
                candidates.push(Candidate { estimate, driver: ix, car, positions: positions.clone() });
                if exact {
                    *shared_limit = estimate + 1e-6;
                }
                if thorough { f64::INFINITY } else { *shared_limit }
            },
            positions: Positions::new(),
            steps: 0,
        };
        scan.from(position);
    }

    /// Times the noted positions, the most promising first, while they can still win. `skip` may pass one over.
    pub fn best(&mut self, roster: &Roster, tries: usize, mut skip: impl FnMut() -> bool) -> Option<Insertion> {
        let mut best = None;
        for tried in 0..tries {
            let lowest = self.candidates.iter().enumerate().min_by(|a, b| a.1.estimate.total_cmp(&b.1.estimate));
            let Some((position, _)) = lowest.filter(|(_, next)| self.thorough || next.estimate < self.limit - 1e-9)
            else {
                break;
            };
            let candidate = self.candidates.swap_remove(position);
            if skip() {
                continue;
            }
            let is_exact = self.thorough && (tried < EXACT_TRIES || candidate.estimate < self.limit);
            match self.time(roster, &candidate, if is_exact { Precision::Exact } else { Precision::Quick }) {
                Ok(draft) => {
                    let change = draft.net - roster.net(self.problem, candidate.driver);
                    if change < self.limit {
                        self.limit = change;
                        best = Some(Insertion { draft, change });
                    }
                }
                Err(fault) => {
                    self.fault.get_or_insert(fault);
                }
            }
        }
        self.candidates.clear();
        best
    }

    /// The least that calling out this idle driver can cost.
    pub fn opening_cost(problem: &Problem, driver: DriverIx) -> f64 {
        let driver = &problem[driver];
        let shortest = Hours { start: driver.start_earliest, end: driver.start_earliest + driver.min_shift };
        if problem.reserves.is_empty() { driver.fixed_cost + shortest.total_pay(driver) } else { f64::NEG_INFINITY }
    }

    fn time(&self, roster: &Roster, candidate: &Candidate, precision: Precision) -> Result<Draft, Violation> {
        let (problem, driver) = (self.problem, candidate.driver);
        let idle = [Step::Car(*problem[driver].pools.first().ok_or(Violation::NoCar)?)];
        let old = roster.shift(driver).map_or(&idle[..], |shift| &shift.work);
        let (first, mut work) = (usize::from(candidate.positions[0]), Work::new());
        let mut tour = old[..=first].iter().rposition(|step| matches!(step, Step::Car(_))).unwrap_or(0);
        let (before, after) =
            if let Car::Changed { before, after } = candidate.car { (before, after) } else { (false, false) };
        let (old_car, mut stops) = (old[tour], problem[self.ride].stops().zip(&candidate.positions).peekable());
        for (position, &step) in old.iter().enumerate() {
            work.push(step);
            if before && position == first && position != tour {
                tour = work.len();
                work.push(old_car);
            }
            while let Some((stop, _)) = stops.next_if(|&(_, &gap)| usize::from(gap) == position) {
                work.push(Step::Stop(stop));
            }
            if after && position == first && matches!(old.get(position + 1), Some(Step::Stop(_))) {
                work.push(old_car);
            }
        }
        if candidate.car != Car::Same {
            return roster.draft_with_best_car(problem, driver, work, tour, precision);
        }
        match roster.draft(problem, driver, &work, precision) {
            Err(Violation::NoCarFree { .. }) if problem[driver].pools.len() > 1 => {
                roster.draft_with_best_car(problem, driver, work, tour, precision)
            }
            Ok(draft) if roster.fleet.lends() && draft.net > roster.tolled_cost(&draft.timing) + 1e-6 => {
                roster.draft_with_best_car(problem, driver, work, tour, precision)
            }
            timed => timed,
        }
    }
}

/// Whether an estimate is the whole change in cost, and knows every limit.
fn support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        SharedRides | OddSharedRides | InstantRides | OffGrid | OffGridTraffic | Traffic | TrafficCosts => {
            Support::Exact
        }
        Spaces | CarChanges | SharedCarCosts | ContractorLimits | LockedShifts => Support::Exact,
        // An estimate sees lateness only at the ride's own stops.
        Lateness | HourlyPay | PaidWaiting | FreeStart | LeastDistance => Support::Relaxed,
        Breaks | ManyBreaks | SavingBreaks | ManySavingBreaks => Support::Relaxed,
        RideLimits | RideLimitsInTraffic | SavingHolds | DriveLimit | EmptyBreaks => Support::Relaxed,
        CarChoice | ScarceCars | Reserve | ReserveBetweenTours => Support::Relaxed,
    }
}
