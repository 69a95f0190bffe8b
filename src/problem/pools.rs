//! Cars that can stand in for one another form a pool. The engine counts how many of a pool are out, and names the
//! cars only when it writes a plan.

use rustc_hash::FxHashMap;

use super::tags::Tags;
use super::{CarIx, CarUse, Load, PlaceIx, PoolIx, Problem, TagSet, Time};

#[derive(Clone, Debug)]
pub struct Pool {
    pub cars: Vec<CarIx>,
    pub base: PlaceIx,
    pub room: Load,
    pub category: u32,
    pub features: TagSet,
    pub cost_per_km: f64,
    pub fixed_cost: f64,
    /// It is out, and takes no more rides.
    pub is_broken: bool,
    /// Kept for the drivers who name it.
    pub kept: bool,
    /// When the shifts of the day before have brought these cars back, and when those of the next take them.
    pub at_hand: (Time, Time),
    /// At some time, more drivers may take these cars than there are cars.
    pub scarce: bool,
}

pub(super) fn compile(problem: &Problem, tags: &Tags) -> (Vec<Pool>, Vec<PoolIx>) {
    let (day, names) = (&problem.day, &problem.names);
    let mut owners = vec![0; day.cars.len()];
    let mut unattached: FxHashMap<&str, usize> = FxHashMap::default();
    for driver in &day.drivers {
        match driver.car.as_deref().and_then(|id| names.car(id)) {
            Some(car) => owners[car.ix()] += 1,
            None => *unattached.entry(&driver.base).or_default() += 1,
        }
    }
    let held = cars_held(problem);

    let (mut pools, mut pool_of) = (Vec::<Pool>::new(), Vec::new());
    let mut by_traits = FxHashMap::default();
    for (position, car) in day.cars.iter().enumerate() {
        let (features, kept) = (tags.set(&car.features), owners[position] > 0);
        let usage = problem.car_use(CarIx::new(position));
        let is_broken = usage == CarUse::BrokenDown;
        let alone = (kept || is_broken || usage == CarUse::Gone || held[position]).then_some(position);
        let is_paid = matches!(usage, CarUse::Used | CarUse::BrokenDown);
        let fixed_cost = if is_paid { 0.0 } else { car.fixed_cost + day.rules.weights.car };
        let costs = (car.cost_per_km.to_bits(), fixed_cost.to_bits());
        let room = Load::new(car.seats, &car.spaces, &problem.spaces);
        let (from, until) = day.allowed_to_car(&car.id).map_or((None, None), |it| (it.from, it.until));
        let at_hand = (problem.time_or(from, Time::ALWAYS), problem.time_or(until, Time::MAX));
        let traits = (alone, &car.base, room, car.category, features.clone(), costs, at_hand);
        let pool = *by_traits.entry(traits).or_insert(pools.len());
        if pool == pools.len() {
            pools.push(Pool {
                cars: Vec::new(),
                base: problem.known_place(&car.base),
                room,
                category: car.category,
                features,
                cost_per_km: car.cost_per_km,
                fixed_cost,
                is_broken,
                kept,
                at_hand,
                scarce: false,
            });
        }
        pools[pool].cars.push(CarIx::new(position));
        let takers = if kept { owners[position] } else { unattached.get(car.base.as_str()).copied().unwrap_or(0) };
        pools[pool].scarce = takers > pools[pool].cars.len() || from.or(until).is_some();
        pool_of.push(PoolIx::new(pool));
    }
    // Cars may differ in spaces that no ride takes. The plainest go out first.
    pools.iter_mut().for_each(|pool| pool.cars.sort_by_key(|car| day.cars[car.ix()].rarity()));
    (pools, pool_of)
}

/// A locked shift keeps its very car, and so does a driver pinned to one: such a car cannot stand in for another.
fn cars_held(problem: &Problem) -> Vec<bool> {
    let (day, names) = (&problem.day, &problem.names);
    let mut held = vec![false; day.cars.len()];
    for car in day.drivers.iter().filter_map(|driver| names.car(driver.pinned_car.as_deref()?)) {
        held[car.ix()] = true;
    }
    for shift in day.plan.iter().flat_map(|plan| &plan.shifts) {
        if names.driver(&shift.driver).is_some_and(|driver| day.drivers[driver.ix()].shift_locked) {
            for car in shift.tours.iter().filter_map(|tour| names.car(&tour.car)) {
                held[car.ix()] = true;
            }
        }
    }
    held
}
