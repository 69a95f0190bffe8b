//! A whole plan in the engine's terms. Each of its shifts keeps the rules, and together they have cars enough.

use std::sync::Arc;

use smallvec::SmallVec;

use super::fleet::Fleet;
use super::shift::Timing;

use super::{Line, Lines, Others, Shift, Timeline, farm_out};
use crate::problem::{CarIx, ContractorIx, DriverIx, Placement, Problem, RideIx};

/// For each driver, the car of each tour.
pub type CarsTaken = Vec<SmallVec<[CarIx; 2]>>;

#[derive(Clone, Debug)]
pub struct Roster {
    shifts: Vec<Option<Arc<Shift>>>,
    placements: Vec<Placement>,
    pub(super) fleet: Fleet,
    /// How many more rides each contractor takes.
    quota: Vec<u32>,
    cost: f64,
    /// Locked rides that are not where they are locked, and drivers on duty with no shift.
    unmet: i32,
    /// The cars last named, which are kept where they can be.
    pub(super) familiar_cars: Arc<CarsTaken>,
}

impl Roster {
    /// With every ride bumped.
    pub fn empty(problem: &Problem) -> Self {
        let fleet = Fleet::new(problem);
        let locks =
            problem.rides.iter().filter(|ride| ride.locked_to.is_some_and(|lock| lock != Placement::Bumped)).count();
        Self {
            shifts: vec![None; problem.drivers.len()],
            placements: vec![Placement::Bumped; problem.rides.len()],
            quota: problem.contractors.iter().map(|contractor| contractor.max_rides).collect(),
            cost: problem.rides.iter().map(|ride| ride.bump_cost).sum::<f64>() + fleet.reserve_cost(problem),
            unmet: (locks + problem.drivers.iter().filter(|driver| driver.on_duty).count()) as i32,
            familiar_cars: Arc::new(vec![SmallVec::new(); problem.drivers.len()]),
            fleet,
        }
    }

    #[inline]
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// How many locks and duties are not kept.
    #[inline]
    pub fn unmet(&self) -> i32 {
        self.unmet
    }

    /// Locks and duties come before cost.
    pub fn beats(&self, other: &Self) -> bool {
        (self.unmet, self.cost) < (other.unmet, other.cost - 1e-6)
    }

    /// Whether it serves every ride that `other` does.
    pub fn serves_all_of(&self, other: &Self) -> bool {
        self.placements
            .iter()
            .zip(&other.placements)
            .all(|(own, other)| *own != Placement::Bumped || *other == Placement::Bumped)
    }

    /// For a problem that differs from its own only in what bumped rides cost.
    pub fn recounted(mut self, problem: &Problem) -> Self {
        self.recount(problem);
        self
    }

    #[inline]
    pub fn placement(&self, ride: RideIx) -> Placement {
        self.placements[ride.ix()]
    }

    #[inline]
    pub fn shift(&self, driver: DriverIx) -> Option<&Shift> {
        self.shifts[driver.ix()].as_deref()
    }

    /// The shift as another roster can hold it too.
    #[inline]
    pub fn shared_shift(&self, driver: DriverIx) -> Option<Arc<Shift>> {
        self.shifts[driver.ix()].clone()
    }

    pub fn shifts(&self) -> impl Iterator<Item = &Shift> {
        self.shifts.iter().filter_map(Option::as_deref)
    }

    pub fn quota(&self, contractor: ContractorIx) -> u32 {
        self.quota[contractor.ix()]
    }

    /// How many seats each reserve lacks.
    pub fn seats_short(&self, problem: &Problem) -> Vec<f64> {
        problem.reserves.iter().zip(&self.fleet.seats_out).map(|(it, out)| (it.seats - out).max(0) as f64).collect()
    }

    /// For a pool with a fixed cost.
    pub fn cars_paid_for(&self, pool: crate::problem::PoolIx) -> usize {
        self.fleet.peak(pool)
    }

    #[inline]
    pub fn takes_more(&self, contractor: ContractorIx) -> bool {
        self.quota[contractor.ix()] > 0
    }

    /// The cost by line, worked out afresh by the plain evaluation.
    pub fn lines(&self, problem: &Problem) -> Lines {
        let mut lines = self.shared_lines(problem);
        for shift in self.shifts() {
            lines += Timeline::of(problem, shift).lines;
        }
        for ride in problem.all_rides() {
            lines += placement_lines(problem, ride, self.placement(ride));
        }
        lines
    }

    /// The lines that belong to no one shift or ride.
    pub fn shared_lines(&self, problem: &Problem) -> Lines {
        let mut lines = Lines::default();
        (lines[Line::Cars], lines[Line::Reserve]) = (self.fleet.cars_cost(problem), self.fleet.reserve_cost(problem));
        let weight = problem.day.rules.weights.car;
        if weight > 0.0 {
            let pools = (0..problem.pools.len()).map(crate::problem::PoolIx::new);
            let cars: usize = pools.filter(|&it| problem[it].fixed_cost > 0.0).map(|it| self.fleet.peak(it)).sum();
            lines.part_weight(Line::Cars, weight * cars as f64);
        }
        lines
    }

    /// Sums the cost again, since a running total drifts over millions of moves.
    pub fn recount(&mut self, problem: &Problem) {
        let rides = problem.all_rides().map(|ride| placement_cost(problem, ride, self.placement(ride)));
        self.cost = self.shifts().map(|shift| shift.timing.cost).chain(rides).sum::<f64>()
            + self.shared_lines(problem).total()
            + self.fleet.tolls_cost(problem);
    }

    /// Replaces a driver's shift and returns the old one. Rides that it loses are bumped; rides that it gains must
    /// also be taken out of the shift that had them.
    pub fn set_shift(&mut self, problem: &Problem, driver: DriverIx, new: Option<Arc<Shift>>) -> Option<Arc<Shift>> {
        let (data, old) = (&problem[driver], self.shifts[driver.ix()].take());
        let same_tours = old.as_ref().zip(new.as_ref()).is_some_and(|(old, new)| old.timing.tours == new.timing.tours);
        for (shift, sign, to) in [(&old, -1, Placement::Bumped), (&new, 1, Placement::Driver(driver))] {
            let Some(shift) = shift else { continue };
            self.cost += f64::from(sign) * shift.timing.cost;
            self.unmet -= sign * i32::from(data.on_duty);
            if !same_tours {
                self.cost += self.fleet.count(problem, data, &shift.timing.tours, sign);
            }
            for ride in shift.rides(problem) {
                if sign > 0 || self.placement(ride) == Placement::Driver(driver) {
                    self.place(problem, ride, to);
                }
            }
        }
        self.shifts[driver.ix()] = new;
        old
    }

    /// Says where a ride stands, and returns where it stood. Only `set_shift` moves a ride into or out of a shift.
    #[inline]
    pub fn place(&mut self, problem: &Problem, ride: RideIx, to: Placement) -> Placement {
        let from = std::mem::replace(&mut self.placements[ride.ix()], to);
        self.cost += placement_cost(problem, ride, to) - placement_cost(problem, ride, from);
        if let Some(lock) = problem[ride].locked_to {
            self.unmet += i32::from(from == lock) - i32::from(to == lock);
        }
        for (placement, change) in [(from, 1), (to, -1)] {
            if let Placement::Contractor(contractor) = placement {
                self.quota[contractor.ix()] = self.quota[contractor.ix()].wrapping_add_signed(change);
            }
        }
        from
    }

    /// Lets tours take cars that are not there, at this cost a second, so that a search can pass through crowded plans.
    /// Each call also moves the tolls one step. Until `recall_loans` this is no plan to show or write.
    pub fn lend_cars(&mut self, problem: &Problem, rate: f64, toll_step: f64) {
        self.fleet.adjust_tolls(problem, rate, toll_step);
        self.recount(problem);
    }

    /// A shift's own cost and its tolls: what it costs wherever there are cars for it.
    #[inline]
    pub fn tolled_cost(&self, timing: &Timing) -> f64 {
        timing.tours.iter().fold(timing.cost, |cost, tour| cost + self.fleet.toll(tour.pool, tour))
    }

    pub fn take_tolls_of(&mut self, other: &Self) {
        self.fleet.tolls.clone_from(&other.fleet.tolls);
    }

    /// Leaves this roster with one share of the free cars and contractors' rides: see `Fleet::keep_share`.
    pub fn keep_share(&mut self, problem: &Problem, part: usize, parts: usize, turn: usize) {
        self.fleet.keep_share(problem, part, parts, turn);
        for quota in &mut self.quota {
            *quota = ((u64::from(*quota) + ((part + turn) % parts) as u64) / parts as u64) as u32;
        }
    }

    #[inline]
    pub fn others<'a>(&'a self, problem: &'a Problem, driver: DriverIx) -> Others<'a> {
        let own = self.shift(driver).map_or(&[][..], |shift| &shift.timing.tours);
        Others { problem, fleet: &self.fleet, driver: &problem[driver], own }
    }

    /// What the driver's present shift adds to the cost of the plan.
    #[inline]
    pub fn net(&self, problem: &Problem, driver: DriverIx) -> f64 {
        let Some(shift) = self.shift(driver) else { return 0.0 };
        let shares = self.fleet.lends()
            || !problem.reserves.is_empty()
            || shift.timing.tours.iter().any(|tour| problem[tour.pool].fixed_cost > 0.0);
        let shared = shares.then(|| self.others(problem, driver).shared_cost(&shift.timing.tours).ok()).flatten();
        shift.timing.cost + shared.unwrap_or(0.0)
    }

    /// Whether there are cars for this shift in place of its driver's present one.
    pub fn has_cars_for(&self, problem: &Problem, shift: &Shift) -> bool {
        self.others(problem, shift.driver).shared_cost(&shift.timing.tours).is_ok()
    }
}

/// What a ride costs outside any shift.
pub fn placement_lines(problem: &Problem, ride: RideIx, placement: Placement) -> Lines {
    let mut lines = Lines::default();
    match placement {
        Placement::Driver(_) => {}
        Placement::Contractor(contractor) => lines = farm_out(problem, ride, contractor).unwrap_or_default(),
        Placement::Bumped => {
            lines[Line::Bumped] = problem[ride].bump_cost;
            lines.part_weight(Line::Bumped, problem[ride].bump_weight);
        }
    }
    lines
}

#[inline]
fn placement_cost(problem: &Problem, ride: RideIx, placement: Placement) -> f64 {
    match placement {
        Placement::Driver(_) => 0.0,
        Placement::Bumped => problem[ride].bump_cost,
        Placement::Contractor(_) => placement_lines(problem, ride, placement).total(),
    }
}
