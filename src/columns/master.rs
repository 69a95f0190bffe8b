//! The master problem: each open ride is in one shift, farmed or bumped, within the drivers, cars and contractors left.

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use super::cars::CarRows;
use super::pricer::Offer;
use crate::problem::{ContractorIx, DriverIx, Placement, PoolIx, Problem, RideIx};
use crate::schedule::{Roster, Shift, Step, Timing, Work, farm_out, rides_of};
use crate::search::Part;

/// Drivers who can stand in for one another.
#[derive(Clone)]
pub struct Crew {
    /// Columns are made for this one.
    pub driver: DriverIx,
    pub idle: Vec<DriverIx>,
}

pub struct Column {
    pub crew: usize,
    pub cost: f64,
    pub rides: SmallVec<[RideIx; 10]>,
    pub car_rows: SmallVec<[Range<usize>; 1]>,
    pub work: Vec<Step>,
    pub timing: Timing,
}

impl Column {
    pub fn has_car_at(&self, row: usize) -> bool {
        self.car_rows.iter().any(|rows| rows.contains(&row))
    }
}

#[derive(Clone)]
pub struct Master<'a> {
    pub problem: &'a Problem,
    /// What is settled. The open rides are bumped in it, and the crews' drivers idle.
    pub roster: Roster,
    pub rides: Vec<RideIx>,
    pub is_open: Vec<bool>,
    /// For each ride, what else can become of it and at what cost.
    pub outside: Vec<SmallVec<[(Placement, f64); 2]>>,
    pub drivers: Vec<DriverIx>,
    pub crews: Vec<Crew>,
    pub cars: CarRows,
    /// For each ride, the one fixed to follow it in any shift, and the one that it is fixed to follow.
    pub next: Vec<Option<RideIx>>,
    pub previous: Vec<Option<RideIx>>,
    /// Stands for the breach of a lock or a duty.
    pub penalty: f64,
    pub columns: Vec<Arc<Column>>,
    /// For each column, in the last solution.
    pub weights: Vec<f32>,
    known: FxHashSet<u64>,
    banned: Vec<u64>,
}

impl<'a> Master<'a> {
    /// Opens a part of the roster. Its present shifts are the first columns.
    pub fn new(problem: &'a Problem, roster: &Roster, part: &Part) -> Self {
        let mut settled = roster.clone();
        let (mut crews, mut crew_of) = (Vec::<Crew>::new(), vec![usize::MAX; problem.drivers.len()]);
        for &driver in &part.drivers {
            settled.set_shift(problem, driver, None);
            let crew = &mut crew_of[problem[driver].kind.ix()];
            if *crew == usize::MAX {
                *crew = crews.len();
                crews.push(Crew { driver, idle: Vec::new() });
            }
            crews[*crew].idle.push(driver);
        }
        let dearest_shift = roster.shifts().map(|shift| shift.timing.cost).fold(0.0, f64::max);
        let dearest_bump = part.rides.iter().map(|&ride| problem[ride].bump_cost).fold(0.0, f64::max);
        let penalty = 100.0 + 10.0 * (dearest_shift + dearest_bump);
        let (mut is_open, mut outside) = (vec![false; problem.rides.len()], vec![SmallVec::new(); problem.rides.len()]);
        for &ride in &part.rides {
            settled.place(problem, ride, Placement::Bumped);
            (is_open[ride.ix()], outside[ride.ix()]) = (true, outside_options(problem, ride, penalty));
        }
        let last_leave = part.rides.iter().map(|&ride| problem[problem[ride].first].latest).max().unwrap_or(0);
        let mut cars =
            CarRows::new(problem, &crews.iter().map(|crew| &problem[crew.driver]).collect::<Vec<_>>(), last_leave);
        cars.count(problem, &settled);
        let (next, previous) = (vec![None; problem.rides.len()], vec![None; problem.rides.len()]);
        let (rides, columns, known) = (part.rides.clone(), Vec::new(), FxHashSet::default());
        let mut master = Self {
            problem,
            roster: settled,
            rides,
            is_open,
            outside,
            crews,
            cars,
            next,
            previous,
            penalty,
            columns,
            known,
            drivers: part.drivers.clone(),
            banned: Vec::new(),
            weights: Vec::new(),
        };
        master.learn(roster);
        master.weights.fill(1.0);
        for crew in 0..master.crews.len() {
            if let Ok(Some(standby)) = master.roster.without_work(problem, master.crews[crew].driver) {
                master.add(Offer { crew, work: standby.work, timing: standby.timing });
            }
        }
        master
    }

    /// Takes a roster's shifts as columns, as far as they are the open drivers' and of open rides.
    pub fn learn(&mut self, roster: &Roster) {
        for crew in 0..self.crews.len() {
            for driver in self.crews[crew].idle.clone() {
                if let Some(shift) = roster.shift(driver) {
                    let (work, timing) =
                        translate(self.problem, &shift.work, &shift.timing, driver, self.crews[crew].driver);
                    self.add(Offer { crew, work: work.into(), timing });
                }
            }
        }
    }

    /// Takes some work as columns, as far as it is the open drivers', of open rides, and keeps the rules.
    pub fn recall(&mut self, known: &[(DriverIx, Work)]) {
        let problem = self.problem;
        for (driver, work) in known {
            let allowed = |ride: RideIx| {
                self.is_open[ride.ix()] && problem[ride].locked_to.is_none_or(|lock| lock == Placement::Driver(*driver))
            };
            if let Some(crew) = self
                .crews
                .iter()
                .position(|crew| crew.driver == *driver)
                .filter(|_| rides_of(problem, work).all(allowed))
                && let Ok(draft) = self.roster.draft(problem, *driver, work)
            {
                self.add(Offer { crew, work: draft.work, timing: draft.timing });
            }
        }
    }

    /// False for a column that is known already or not allowed.
    pub fn add(&mut self, Offer { crew, work, timing }: Offer) -> bool {
        let (problem, driver) = (self.problem, &self.problem[self.crews[crew].driver]);
        let car_rows =
            timing.tours.iter().map(|tour| self.cars.rows_of(driver, tour)).filter(|rows| !rows.is_empty()).collect();
        let cost = timing.cost + self.own_car_cost(timing.tours[0].pool);
        let column =
            Column { crew, cost, rides: rides_of(problem, &work).collect(), car_rows, work: work.to_vec(), timing };
        let new = self.allows(&column) && self.known.insert(fingerprint(&column));
        self.columns.extend(new.then(|| Arc::new(column)));
        self.weights.resize(self.columns.len(), 0.0);
        new
    }

    /// The fixed cost of a car that is one driver's alone is part of their columns.
    pub fn own_car_cost(&self, pool: PoolIx) -> f64 {
        if self.cars.has(pool) { 0.0 } else { self.problem[pool].fixed_cost }
    }

    pub fn allows(&self, column: &Column) -> bool {
        let rides = &column.rides;
        !self.crews[column.crew].idle.is_empty()
            && (self.banned.is_empty() || !self.banned.contains(&fingerprint(column)))
            && rides.iter().enumerate().all(|(position, ride)| {
                self.is_open[ride.ix()]
                    && self.next[ride.ix()].is_none_or(|next| rides.get(position + 1) == Some(&next))
                    && self.previous[ride.ix()].is_none_or(|previous| position > 0 && rides[position - 1] == previous)
            })
    }

    /// Keeps the columns at these positions.
    pub fn retain_columns(&mut self, keep: &[bool]) {
        let all = std::mem::take(&mut self.columns).into_iter().zip(std::mem::take(&mut self.weights));
        for ((column, weight), &keep) in all.zip(keep) {
            if keep {
                self.columns.push(column);
                self.weights.push(weight);
            } else {
                self.known.remove(&fingerprint(&column));
            }
        }
    }

    /// Drops the columns that fixing has ruled out, and counts the cars again.
    pub fn tidy(&mut self) {
        self.retain_columns(&self.columns.iter().map(|column| self.allows(column)).collect::<Vec<_>>());
        self.rides.retain(|ride| self.is_open[ride.ix()]);
        self.cars.count(self.problem, &self.roster);
    }

    /// Makes a column a shift of the roster, if its rides, a driver and a car are still to be had. Call `tidy` after.
    pub fn fix(&mut self, column: &Column) -> bool {
        let (problem, crew) = (self.problem, &self.crews[column.crew]);
        let Some(&driver) = crew.idle.last().filter(|_| self.allows(column)) else { return false };
        let (work, timing) = translate(problem, &column.work, &column.timing, crew.driver, driver);
        let mut shift = Shift::new(problem, driver, &work, timing);
        if !self.roster.has_cars_for(problem, &shift) {
            // Tours may overlap between two rows of the grid.
            let Ok(draft) = self.roster.draft(problem, driver, &work) else { return false };
            shift = Shift::of(problem, draft);
        }
        self.roster.set_shift(problem, driver, Some(Arc::new(shift)));
        self.crews[column.crew].idle.pop();
        column.rides.iter().for_each(|ride| self.is_open[ride.ix()] = false);
        true
    }

    pub fn farm(&mut self, ride: RideIx, firm: ContractorIx) {
        if self.is_open[ride.ix()] && self.roster.takes_more(firm) {
            self.roster.place(self.problem, ride, Placement::Contractor(firm));
            self.is_open[ride.ix()] = false;
        }
    }

    /// Rules out a column that `fix` finds no car for.
    pub fn ban(&mut self, column: &Column) {
        self.banned.push(fingerprint(column));
    }

    pub fn settled_cost(&self) -> f64 {
        self.roster.cost() - self.rides.iter().map(|&ride| self.problem[ride].bump_cost).sum::<f64>()
    }

    /// How many more rides a contractor takes, of those that are open.
    pub fn quota(&self, contractor: ContractorIx) -> f64 {
        f64::from(self.roster.quota(contractor)).min(self.rides.len() as f64)
    }

    /// The value of giving a crew's driver no shift.
    pub fn idle_value(&self, crew: usize) -> f64 {
        if self.problem[self.crews[crew].driver].on_duty { self.penalty } else { 0.0 }
    }

    /// With the penalty, where it breaks a lock.
    pub fn bump_cost(&self, ride: RideIx) -> f64 {
        self.outside[ride.ix()].last().map_or(0.0, |bumped| bumped.1)
    }
}

fn fingerprint(column: &Column) -> u64 {
    FxBuildHasher.hash_one((column.crew, &column.work, &column.car_rows, (column.cost * 1e4) as i64))
}

fn outside_options(problem: &Problem, ride: RideIx, penalty: f64) -> SmallVec<[(Placement, f64); 2]> {
    let allowed = |to| problem[ride].locked_to.is_none_or(|lock| lock == to);
    let farmed = problem.all_contractors().filter(|&firm| allowed(Placement::Contractor(firm)));
    let farmed =
        farmed.filter_map(|firm| Some((Placement::Contractor(firm), farm_out(problem, ride, firm).ok()?.total())));
    let bump_cost = problem[ride].bump_cost + if allowed(Placement::Bumped) { 0.0 } else { penalty };
    farmed.chain([(Placement::Bumped, bump_cost)]).collect()
}

/// One driver's shift for another of their kind, who may have a car of their own.
fn translate(problem: &Problem, work: &[Step], timing: &Timing, from: DriverIx, to: DriverIx) -> (Vec<Step>, Timing) {
    let theirs = |pool: PoolIx| {
        problem[from].pools.iter().position(|&own| own == pool).map_or(pool, |position| problem[to].pools[position])
    };
    let mut timing = timing.clone();
    timing.tours.iter_mut().for_each(|tour| tour.pool = theirs(tour.pool));
    (work.iter().map(|&step| if let Step::Car(pool) = step { Step::Car(theirs(pool)) } else { step }).collect(), timing)
}
