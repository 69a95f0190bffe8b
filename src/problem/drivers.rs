//! Drivers and contractors, compiled.

use rustc_hash::FxHashMap;

use super::tags::Tags;
use super::{
    CarIx, CarUse, DriverIx, Load, PlaceIx, Placement, PoolIx, Problem, PromisedHours, RideIx, Seconds, Stage, TagSet,
    Time,
};
use crate::day::{Break, Driver, When};
use crate::travel::seconds;

#[derive(Clone, Debug, PartialEq)]
pub struct DriverData {
    pub base: PlaceIx,
    /// Where a tour ends; none for wherever the last visit does.
    pub end: Option<PlaceIx>,
    pub tags: TagSet,
    /// The cars this driver may take, the plainest first.
    pub pools: Vec<PoolIx>,
    pub on_duty: bool,
    pub shift_locked: bool,
    /// For a driver who is out, the ride that stands for what they are committed to.
    pub outing: Option<RideIx>,
    /// The shift has begun, and takes no more rides.
    pub is_withdrawn: bool,
    /// The driver themself, if any ride is promised to them. Only then does it matter who they are.
    pub promised: Option<Placement>,
    pub promised_hours: PromisedHours,
    /// The limits of the start and the end are moved onto the grid of shifts.
    pub start_earliest: Time,
    pub start_latest: Time,
    pub end_earliest: Time,
    pub end_latest: Time,
    pub leave_earliest: Time,
    pub min_shift: Seconds,
    pub max_shift: Seconds,
    pub max_drive: Seconds,
    pub wage_per_s: f64,
    pub overtime_per_s: f64,
    pub overtime_after: Seconds,
    pub overtime_from: Time,
    pub fixed_cost: f64,
    /// For the square of the seconds by which a shift is longer than a fair one.
    pub uneven_cost: f64,
    pub fair_shift: Seconds,
    pub drive_cost_per_s: f64,
    pub service_cost_per_s: f64,
    pub wait_cost_per_s: f64,
    pub pay_per_km: f64,
    pub min_paid_km: f64,
    pub breaks: Vec<BreakRule>,
    /// The first driver who differs from this one in nothing that matters to a plan, with cars just as alike.
    pub kind: DriverIx,
}

impl DriverData {
    #[inline]
    pub fn returns_to_base(&self) -> bool {
        self.end == Some(self.base)
    }

    #[inline]
    pub fn paid_by_shift(&self) -> bool {
        self.wage_per_s > 0.0
            || self.overtime_per_s > 0.0
            || self.uneven_cost > 0.0
            || self.promised_hours.cost_per_s > 0.0
    }

    /// Whether a longer shift or tour can cost more.
    #[inline]
    pub fn paid_by_time(&self) -> bool {
        self.paid_by_shift() || self.wait_cost_per_s > 0.0
    }

    /// Whether a later start of the shift can be paid less, or allow more.
    #[inline]
    pub fn starts_freely(&self) -> bool {
        self.start_earliest < self.start_latest
            && (self.paid_by_shift() || self.max_shift < self.end_latest - self.start_earliest)
    }

    #[inline]
    pub fn has_least_distance(&self) -> bool {
        self.pay_per_km > 0.0 && self.min_paid_km > 0.0
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct BreakRule {
    /// Among the breaks of the driver's record, which also has those that are done.
    pub position: usize,
    pub length: Seconds,
    opens: Seconds,
    closes: Seconds,
    /// The window counts from the shift's start, and not from the clock's origin.
    pub relative: bool,
    /// Empty for anywhere.
    pub places: Vec<PlaceIx>,
    pub away_cost: f64,
}

impl BreakRule {
    /// No shift starts before its window any more, so none owes it.
    pub(super) fn waive(&mut self) {
        self.opens = -Seconds::ENDLESS;
    }

    /// It may be taken however late, so no shift owes it.
    pub fn leave_open(&mut self) {
        self.closes = Seconds::ENDLESS;
    }

    /// When the break may start, in a shift that starts at `start`.
    #[inline]
    pub fn window(&self, start: Time) -> (Time, Time) {
        let from = if self.relative { start } else { Time::ORIGIN };
        (from + self.opens, from + self.closes)
    }
}

#[derive(Clone, Debug)]
pub struct ContractorData {
    pub tags: TagSet,
    pub room: Load,
    pub category: Option<u32>,
    pub cost_per_ride: f64,
    pub cost_per_km: f64,
    pub max_rides: u32,
    pub notice: Seconds,
    pub base: Option<PlaceIx>,
}

pub(super) fn compile(problem: &Problem, tags: &Tags) -> Vec<DriverData> {
    let mut open_pools: FxHashMap<PlaceIx, Vec<PoolIx>> = FxHashMap::default();
    for (position, pool) in problem.pools.iter().enumerate().filter(|(_, pool)| !pool.kept) {
        open_pools.entry(pool.base).or_default().push(PoolIx::new(position));
    }
    for pools in open_pools.values_mut() {
        pools.sort_by_key(|&pool| (problem[pool].category, problem[pool].room.takes_space(), problem[pool].room.seats));
    }
    let compiled = (0..).map(DriverIx::new).zip(&problem.day.drivers).map(|(ix, driver)| {
        let base = problem.known_place(&driver.base);
        let mut pools: Vec<PoolIx> = match driver.car.as_deref().and_then(|id| problem.names.car(id)) {
            Some(car) => [problem.pool_of[car.ix()]].into_iter().filter(|&pool| problem[pool].base == base).collect(),
            None => open_pools.get(&base).cloned().unwrap_or_default(),
        };
        let is_there = |&car: &CarIx| problem.car_use(car) != CarUse::Gone;
        let pinned = driver.pinned_car.as_deref().and_then(|id| problem.names.car(id)).filter(is_there);
        pools.retain(|&pool| {
            let car = problem[pool].cars[0];
            works(problem, ix) && is_there(&car) && pinned.is_none_or(|pinned| pinned == car)
        });
        driver_data(problem, tags, ix, pools)
    });
    compiled.collect()
}

/// One who falls sick during a shift still has to end it.
fn works(problem: &Problem, driver: DriverIx) -> bool {
    problem.absence(driver).is_none() || problem.start(driver).stage.since().is_some()
}

/// The first and the last start of the shift, and the first time at which a tour can leave.
fn openings(problem: &Problem, driver: &Driver, stage: &Stage) -> [Time; 3] {
    let first = problem.clock.time(&driver.pinned_start.unwrap_or(driver.start_earliest));
    let last = problem.time_or(driver.pinned_start.or(driver.start_latest), Time::NEVER);
    let now = problem.outset.as_ref().map_or(Time::ALWAYS, |outset| outset.now);
    match *stage {
        Stage::Unbegun | Stage::Finished => [
            first.max(problem.now.unwrap_or(Time::ALWAYS)).max(now),
            last,
            problem.time_or(driver.leave_earliest, Time::ALWAYS).max(now),
        ],
        Stage::AtBase { since, ready } => {
            [since, since, ready.max(problem.time_or(driver.leave_earliest, Time::ALWAYS))]
        }
        Stage::Out { since, ref outing } => [since, since, outing.left],
    }
}

fn driver_data(problem: &Problem, tags: &Tags, ix: DriverIx, pools: Vec<PoolIx>) -> DriverData {
    let (clock, step, weights) = (&problem.clock, problem.shift_step, &problem.day.rules.weights);
    let (driver, start) = (&*problem.day.as_allowed(&problem.day.drivers[ix.ix()]), problem.start(ix));
    let [start_earliest, start_latest, leave_earliest] = openings(problem, driver, &start.stage);
    let end_latest = clock.floor(problem.time_or(driver.pinned_end.or(driver.end_latest), clock.horizon()), step);
    let (min_shift, has_begun) = (seconds(driver.min_shift_min), start.stage.since().is_some());
    let (is_present, wheel) = (problem.absence(ix).is_none(), driver.max_drive_min.map(seconds));
    let breaks = driver.breaks.iter().enumerate().filter(|(position, _)| !start.breaks_done.contains(position));
    DriverData {
        base: problem.known_place(&driver.base),
        end: (!driver.ends_anywhere).then(|| problem.known_place(driver.end.as_ref().unwrap_or(&driver.base))),
        tags: tags.set(driver.skills.iter().chain([&driver.id])),
        pools,
        on_duty: has_begun || driver.on_duty && is_present,
        shift_locked: driver.shift_locked && is_present,
        outing: None,
        is_withdrawn: has_begun && !is_present,
        promised: None,
        promised_hours: PromisedHours::default(),
        start_earliest: clock.ceil(start_earliest, step),
        start_latest: clock.floor(start_latest.min(end_latest - min_shift), step),
        end_earliest: problem.time_or(driver.pinned_end.or(driver.end_earliest), Time::ALWAYS),
        end_latest,
        leave_earliest,
        min_shift,
        max_shift: driver.max_shift_min.map_or(Seconds::ENDLESS, seconds),
        max_drive: wheel.map_or(Seconds::ENDLESS, |most| {
            (most - problem.driving_left_out(ix)).clamp(Seconds::ZERO, Seconds::ENDLESS)
        }),
        wage_per_s: driver.wage_per_h / 3600.0,
        overtime_per_s: driver.overtime_per_h.unwrap_or(driver.wage_per_h) / 3600.0,
        overtime_after: driver.overtime_after_min.map_or(Seconds::ENDLESS, seconds),
        overtime_from: problem.time_or(driver.overtime_from, Time::NEVER),
        fixed_cost: driver.fixed_cost + weights.driver,
        uneven_cost: problem.day.rules.uneven_cost / (3600.0 * 3600.0),
        fair_shift: seconds(problem.day.rules.fair_shift_min),
        drive_cost_per_s: (driver.drive_cost_per_h + weights.driving_per_h) / 3600.0,
        service_cost_per_s: driver.service_cost_per_h / 3600.0,
        wait_cost_per_s: (driver.wait_cost_per_h + weights.waiting_per_h) / 3600.0,
        pay_per_km: driver.pay_per_km,
        min_paid_km: driver.min_paid_km,
        breaks: breaks.map(|(position, rule)| break_rule(problem, position, rule)).collect(),
        kind: DriverIx::new(0),
    }
}

fn break_rule(problem: &Problem, position: usize, rule: &Break) -> BreakRule {
    let stated = |when: Option<When>| when.map(|when| problem.clock.time(&when).since_origin());
    BreakRule {
        position,
        length: seconds(rule.minutes),
        opens: stated(rule.earliest).unwrap_or(seconds(rule.after_min.unwrap_or(0.0))),
        closes: stated(rule.latest).unwrap_or(rule.before_min.map_or(Seconds::ENDLESS, seconds)),
        relative: rule.earliest.is_none(),
        places: rule.places.iter().map(|id| problem.known_place(id)).collect(),
        away_cost: rule.away_cost,
    }
}

pub(super) fn sort_into_kinds(problem: &Problem, drivers: &mut [DriverData]) {
    let mut unique: Vec<bool> = drivers.iter().map(|driver| driver.shift_locked || driver.on_duty).collect();
    for ride in &problem.rides {
        if let Some(Placement::Driver(driver)) = ride.locked_to {
            unique[driver.ix()] = true;
        }
    }
    let same_cars = |&a: &PoolIx, &b: &PoolIx| {
        let (x, y) = (&problem[a], &problem[b]);
        let traits = |pool: &super::Pool| (pool.room, pool.category, pool.cost_per_km, pool.fixed_cost);
        a == b || (x.kept && y.kept && !x.scarce && !y.scarce && traits(x) == traits(y) && x.features == y.features)
    };
    let mut firsts: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for position in 0..drivers.len() {
        let driver = &drivers[position];
        let similar = firsts.entry((driver.base, driver.start_earliest, driver.wage_per_s.to_bits())).or_default();
        let alike = |&&other: &&usize| {
            let other = &drivers[other];
            other.pools.len() == driver.pools.len()
                && other.pools.iter().zip(&driver.pools).all(|(a, b)| same_cars(a, b))
                && other.tags == driver.tags
                && *other == DriverData { pools: other.pools.clone(), kind: other.kind, ..driver.clone() }
        };
        let first = similar.iter().find(alike).copied().filter(|_| !unique[position]);
        if first.is_none() && !unique[position] {
            similar.push(position);
        }
        drivers[position].kind = DriverIx::new(first.unwrap_or(position));
    }
}

pub(super) fn compile_contractors(problem: &Problem, tags: &Tags) -> Vec<ContractorData> {
    let contractors = problem.day.contractors.iter().map(|contractor| ContractorData {
        tags: tags.set(contractor.skills.iter().chain([&contractor.id])),
        room: Load {
            seats: contractor.seats.map_or(i32::MAX, |seats| seats as i32),
            ..contractor.spaces.as_ref().map_or(Load::ANY, |spaces| Load::new(0, spaces, &problem.spaces))
        },
        category: contractor.category,
        cost_per_ride: contractor.cost_per_ride,
        cost_per_km: contractor.cost_per_km,
        max_rides: contractor.max_rides.unwrap_or(u32::MAX),
        notice: seconds(contractor.notice_min),
        base: contractor.base.as_deref().map(|id| problem.known_place(id)),
    });
    contractors.collect()
}
