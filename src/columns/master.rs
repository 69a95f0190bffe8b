//! The master problem: each open ride is in one shift, farmed or bumped, within the drivers, cars and contractors left.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::cars::CarRows;
use super::column::{Column, Standing, fingerprint, translate};
use crate::problem::{ContractorIx, DriverIx, Features, Placement, PoolIx, Problem, RideIx, StopIx, Time};
use crate::schedule::{Precision, Rates, Roster, Shift, Step, Timing, Work, farm_out, rides_of, seats_out};
use crate::search::Part;
use crate::travel::ROUNDING_KM;

/// The penalty must outweigh any shift and any bump, also on a day when those cost nothing.
const LEAST_PENALTY: f64 = 100.0;
const PENALTY_FACTOR: f64 = 10.0;

pub type Farmed = Vec<(RideIx, ContractorIx)>;

/// Drivers who can stand in for one another.
#[derive(Clone)]
pub struct Crew {
    /// Columns are made for this one.
    pub driver: DriverIx,
    pub idle: Vec<DriverIx>,
}

/// One side of a branching.
#[derive(Clone, Copy, Debug)]
pub enum Decision {
    AtLeastShifts(usize),
    AtMostShifts(usize),
    /// The crew serves the ride, or does not.
    Gives(RideIx, usize),
    Bars(RideIx, usize),
    /// The second stop comes straight after the first, or never does.
    Joins(StopIx, StopIx),
    Parts(StopIx, StopIx),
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
    /// What branching has decided: the least and the most shifts, each ride's crew, and who may not serve what.
    pub shifts: (usize, usize),
    pub given: Vec<Option<usize>>,
    barred: Vec<(RideIx, usize)>,
    /// Pairs of stops, and whether they are joined or parted.
    links: Vec<(StopIx, StopIx, bool)>,
    /// Stands for the breach of a lock, a duty or a decision.
    pub penalty: f64,
    pub columns: Vec<Arc<Column>>,
    /// For each column, in the last solution.
    pub weights: Vec<f32>,
    known: FxHashSet<u64>,
    pub(super) banned: Vec<u64>,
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
        let penalty = LEAST_PENALTY + PENALTY_FACTOR * (dearest_shift + dearest_bump);
        let (mut is_open, mut outside) = (vec![false; problem.rides.len()], vec![SmallVec::new(); problem.rides.len()]);
        for &ride in &part.rides {
            settled.place(problem, ride, Placement::Bumped);
            (is_open[ride.ix()], outside[ride.ix()]) = (true, outside_options(problem, ride, penalty));
        }
        let last_leave =
            part.rides.iter().map(|&ride| problem[problem[ride].first].closes).max().unwrap_or(Time::ORIGIN);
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
            shifts: (0, part.drivers.len()),
            given: vec![None; problem.rides.len()],
            barred: Vec::new(),
            links: Vec::new(),
            weights: Vec::new(),
        };
        master.learn(roster);
        master.weights.fill(1.0);
        for crew in 0..master.crews.len() {
            if let Ok(Some(standby)) = master.roster.without_work(problem, master.crews[crew].driver, Precision::Quick)
            {
                master.add(master.column(crew, &standby.work, standby.timing));
            }
        }
        master
    }

    /// Takes a roster's shifts as columns, as far as they are the open drivers' and of open rides.
    pub fn learn(&mut self, roster: &Roster) {
        self.learn_shifts(roster.shifts());
    }

    pub fn learn_shifts<'s>(&mut self, shifts: impl Iterator<Item = &'s Shift>) {
        let mut crew_of = vec![None; self.problem.drivers.len()];
        for (crew, data) in self.crews.iter().enumerate() {
            data.idle.iter().for_each(|driver| crew_of[driver.ix()] = Some(crew));
        }
        for (shift, crew) in shifts.filter_map(|shift| Some((shift, crew_of[shift.driver.ix()]?))) {
            let (work, timing) =
                translate(self.problem, &shift.work, &shift.timing, shift.driver, self.crews[crew].driver);
            self.add(self.column(crew, &work, timing));
        }
    }

    /// Takes some work as columns, as far as it is the open drivers', of open rides, and keeps the rules.
    pub fn recall(&mut self, known: &[(DriverIx, Work)]) {
        let problem = self.problem;
        for (driver, work) in known {
            let allowed = |ride: RideIx| self.is_open[ride.ix()] && problem[ride].may_go_to(Placement::Driver(*driver));
            if let Some(crew) = self
                .crews
                .iter()
                .position(|crew| crew.driver == *driver)
                .filter(|_| rides_of(problem, work).all(allowed))
                && let Ok(draft) = self.roster.draft(problem, *driver, work, Precision::Quick)
            {
                self.add(self.column(crew, work, draft.timing));
            }
        }
    }

    /// For a shift that keeps the rules, of the driver who stands for the crew.
    pub fn column(&self, crew: usize, work: &[Step], timing: Timing) -> Column {
        let (problem, driver) = (self.problem, &self.problem[self.crews[crew].driver]);
        let car_rows =
            timing.tours.iter().map(|tour| self.cars.rows_of(driver, tour)).filter(|rows| !rows.is_empty()).collect();
        let cost = timing.cost + self.own_car_cost(timing.tours[0].pool);
        let seats = problem.reserves.iter().map(|it| seats_out(problem, &timing.tours, it.at) as f64).collect();
        let rides = rides_of(problem, work).collect();
        let later_tours = (1..work.len()).filter(|&step| matches!(work[step], Step::Car(_)));
        let changes = later_tours.map(|step| rides_of(problem, &work[..step]).count() as u32).collect();
        Column { crew, standing: Standing::Legal, cost, rides, changes, car_rows, seats, work: work.to_vec(), timing }
    }

    /// False for a column that is known already or not allowed.
    pub fn add(&mut self, column: Column) -> bool {
        self.keep(Arc::new(column))
    }

    /// As `add`, for a column of this master or of a copy.
    pub fn keep(&mut self, column: Arc<Column>) -> bool {
        let new = self.allows(&column) && self.known.insert(fingerprint(&column));
        self.columns.extend(new.then_some(column));
        self.weights.resize(self.columns.len(), 0.0);
        new
    }

    /// A copy under these decisions.
    pub fn after(&self, decisions: &[Decision]) -> Self {
        let mut master = self.clone();
        for &decision in decisions {
            match decision {
                Decision::AtLeastShifts(count) => master.shifts.0 = count,
                Decision::AtMostShifts(count) => master.shifts.1 = count,
                Decision::Bars(ride, crew) => master.barred.push((ride, crew)),
                Decision::Joins(from, to) => master.links.push((from, to, true)),
                Decision::Parts(from, to) => master.links.push((from, to, false)),
                Decision::Gives(ride, crew) => {
                    master.given[ride.ix()] = Some(crew);
                    master.outside[ride.ix()].iter_mut().for_each(|(_, cost)| *cost += self.penalty);
                }
            }
        }
        master.tidy();
        master
    }

    /// Whether the crew may serve the ride, as far as locks, fixing and branching go.
    #[inline]
    pub fn may_take(&self, crew: usize, ride: RideIx) -> bool {
        self.is_open[ride.ix()]
            && self.problem[ride].may_go_to(Placement::Driver(self.crews[crew].driver))
            && self.given[ride.ix()].is_none_or(|given| given == crew)
            && !self.barred.contains(&(ride, crew))
    }

    /// Whether branching lets one stop come straight after another. None is the base.
    #[inline]
    pub fn may_link(&self, from: Option<StopIx>, to: Option<StopIx>) -> bool {
        self.links.iter().all(|&(first, second, is_joined)| {
            let (leaves, enters) = (from == Some(first), to == Some(second));
            if is_joined { leaves == enters } else { !(leaves && enters) }
        })
    }

    pub fn features(&self) -> Features {
        Features::of(self.problem, self.rides.iter().copied(), self.crews.iter().map(|crew| crew.driver))
    }

    /// What a crew's shifts may save on rounded distances by their breaks.
    pub fn rounding(&self, crew: usize) -> f64 {
        let (problem, driver) = (self.problem, &self.problem[self.crews[crew].driver]);
        let per_km = driver.pools.iter().map(|&pool| Rates::new(driver, &problem[pool]).per_km).fold(0.0, f64::max);
        ROUNDING_KM * driver.breaks.len() as f64 * per_km
    }

    pub fn call_out(&self, crew: usize) -> f64 {
        self.problem[self.crews[crew].driver].fixed_cost
    }

    /// The fixed cost of a car that is one driver's alone is part of their columns.
    pub fn own_car_cost(&self, pool: PoolIx) -> f64 {
        if self.cars.has(pool) { 0.0 } else { self.problem[pool].fixed_cost }
    }

    pub fn allows(&self, column: &Column) -> bool {
        let rides = &column.rides;
        !self.crews[column.crew].idle.is_empty()
            && (self.links.is_empty() || column.links().all(|(from, to)| self.may_link(from, to)))
            && (self.banned.is_empty() || !self.banned.contains(&fingerprint(column)))
            && rides.iter().enumerate().all(|(position, ride)| {
                self.may_take(column.crew, *ride)
                    && self.next[ride.ix()]
                        .is_none_or(|next| column.before(position + 1).is_some() && rides[position + 1] == next)
                    && self.previous[ride.ix()].is_none_or(|previous| column.before(position) == Some(previous))
            })
    }

    pub fn keep_legal(&mut self) {
        self.retain_columns(&self.columns.iter().map(|it| it.standing == Standing::Legal).collect::<Vec<_>>());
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

    /// Keeps about `count` columns, those with the least `costs`, and any that are in use.
    pub fn keep_cheapest(&mut self, costs: &[f64], count: usize) {
        if costs.len() <= count {
            return;
        }
        let bar = *costs.to_vec().select_nth_unstable_by(count, f64::total_cmp).1;
        // No pricer offers a standby again.
        let keep = |at: usize| costs[at] <= bar || self.weights[at] > 0.0 || self.columns[at].rides.is_empty();
        self.retain_columns(&(0..costs.len()).map(keep).collect::<Vec<_>>());
    }

    /// Drops the columns that fixing has ruled out, and counts the cars again.
    pub fn tidy(&mut self) {
        self.retain_columns(&self.columns.iter().map(|column| self.allows(column)).collect::<Vec<_>>());
        self.rides.retain(|ride| self.is_open[ride.ix()]);
        self.cars.count(self.problem, &self.roster);
    }

    pub fn settled_cost(&self) -> f64 {
        let short = self.roster.seats_short(self.problem);
        let reserves: f64 = short.iter().zip(&self.problem.reserves).map(|(seats, it)| seats * it.cost_per_seat).sum();
        self.roster.cost() - reserves - self.rides.iter().map(|&ride| self.problem[ride].bump_cost).sum::<f64>()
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

fn outside_options(problem: &Problem, ride: RideIx, penalty: f64) -> SmallVec<[(Placement, f64); 2]> {
    let allowed = |to| problem[ride].may_go_to(to);
    let farmed = problem.all_contractors().filter(|&firm| allowed(Placement::Contractor(firm)));
    let farmed =
        farmed.filter_map(|firm| Some((Placement::Contractor(firm), farm_out(problem, ride, firm).ok()?.total())));
    let bump_cost = problem[ride].bump_cost + if allowed(Placement::Bumped) { 0.0 } else { penalty };
    farmed.chain([(Placement::Bumped, bump_cost)]).collect()
}
