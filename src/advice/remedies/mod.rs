//! The smallest changes that get an unassigned ride served. Each is tried on a copy of the day before it is offered.

mod concession;
mod extra_driver;
#[cfg(test)]
mod tests;
mod together;
mod trial;

use std::sync::atomic::AtomicBool;

use self::concession::{Concession, Stretch};
use self::extra_driver::{extra_driver, settle_hours};
pub use self::together::{MOST_RIDES, Package, package};
use self::trial::Trials;
use super::unassigned::full_contractors;
use super::{Cause, Preview, Refusal, choices, make_room};
use crate::day::{Day, Ride, Spaces};
use crate::problem::{CarIx, DriverIx, Placement, Problem, RideIx, Seconds};
use crate::schedule::{Roster, Violation, ride_fit};

/// The amounts that one would ask of a passenger or a driver.
const MINUTES: [i32; 15] = [5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 75, 90, 120];
const MOST_OF_A_KIND: usize = 2;
/// How many screened drivers, types of car, categories or needs get a trial of their own.
const MOST_TRIED: usize = 6;

pub struct Remedy {
    /// "Pick up 10 minutes later".
    pub words: String,
    /// The id of whoever then has the ride, who may be new to the day.
    pub taker: String,
    pub change: f64,
    /// The day and its plan afterwards.
    pub day: Day,
    concession: Option<Concession>,
}

impl Remedy {
    /// The records of a live day with this remedy's change. `problem` is the rest of it, whose own records differ.
    pub fn made_in(&self, whole: &Day, problem: &Problem, ride: RideIx) -> Day {
        let position = |open: &Ride| whole.rides.iter().position(|it| it.id == open.id);
        let positions: Vec<usize> = problem.day.rides.iter().filter_map(position).collect();
        let mut day = Day { rides: positions.iter().map(|&at| whole.rides[at].clone()).collect(), ..whole.clone() };
        self.concession.iter().for_each(|concession| concession.make(problem, ride, &mut day));
        let open = std::mem::replace(&mut day.rides, whole.rides.clone());
        positions.into_iter().zip(open).for_each(|(at, ride)| day.rides[at] = ride);
        day
    }
}

/// Cheapest first. None for a ride that is served or only needs placing. Raising `stop` cuts the list short.
pub fn remedies(problem: &Problem, roster: &Roster, ride: RideIx, stop: &AtomicBool) -> Vec<Remedy> {
    let mut found = tried(problem, roster, ride, stop);
    for Remedy { words, day, concession, .. } in &mut found {
        if let Some(concession @ Concession::AddDriver(..)) = concession {
            settle_hours(concession, problem, day);
            *words = concession.words(problem, ride);
        }
    }
    found
}

fn tried(problem: &Problem, roster: &Roster, ride: RideIx, stop: &AtomicBool) -> Vec<Remedy> {
    if roster.placement(ride) != Placement::Bumped {
        return Vec::new();
    }
    let ceiling = match Cause::of(problem, roster, ride) {
        Cause::NotPlanned | Cause::Locked(_, None) => return Vec::new(),
        // It can be served at a loss as things are, so only what makes it pay is a remedy.
        Cause::CostsMoreThanItEarns => -0.005,
        _ => f64::INFINITY,
    };
    let day = Day { plan: Some(roster.to_plan(problem)), ..Day::clone(&problem.day) };
    let trials = Trials { problem, roster, ride, day, ceiling, stop };
    let mut found = room(&trials);
    for sign in [1, -1] {
        found.extend(MINUTES.iter().find_map(|minutes| trials.attempt(Concession::Retime(sign * minutes))));
    }
    let stretched = [Stretch::Earlier, Stretch::Longer].map(|stretch| hours(&trials, stretch));
    if stretched.iter().all(Option::is_none) {
        found.extend(hours(&trials, Stretch::Both));
    }
    found.extend(stretched.into_iter().flatten());
    if problem.drivers.iter().any(|driver| driver.max_drive < Seconds::ENDLESS) {
        found.extend(hours(&trials, Stretch::Driving));
    }
    found.extend(longer_rides(&trials));
    found.extend(cars(&trials));
    found.extend(spaces(&trials));
    found.extend(
        full_contractors(problem, roster, ride).filter_map(|firm| trials.attempt(Concession::OneMoreRide(firm))),
    );
    if found.is_empty() {
        found.extend(skills(&trials));
        found.extend(lesser_booking(&trials));
    }
    found.extend(extra_driver(&trials));
    found.sort_by(|a, b| a.change.total_cmp(&b.change));
    found
}

/// Other rides make way, and are all still served.
fn room(trials: &Trials) -> Vec<Remedy> {
    let &Trials { problem, roster, ride, .. } = trials;
    let suits = |driver: &DriverIx| {
        problem[*driver].pools.iter().any(|&pool| ride_fit(problem, ride, &problem[*driver], pool).is_ok())
    };
    let drivers = problem.all_drivers().filter(suits).take_while(|_| !trials.is_stopped());
    let mut previews: Vec<Preview> = drivers.filter_map(|driver| make_room(problem, roster, ride, driver)).collect();
    previews.retain(|preview| preview.moves.len() > 1);
    previews.sort_by(|a, b| a.moves.len().cmp(&b.moves.len()).then(a.change.total_cmp(&b.change)));
    let conclude = |preview: &Preview| {
        let others = preview.moves.iter().filter(|(other, _)| *other != ride);
        let moves =
            others.map(|&(other, to)| format!("{} to {}", problem.ride_id(other), super::taker_id(problem, to)));
        let words = format!("Move {}", moves.collect::<Vec<_>>().join(", "));
        trials.conclude(words, problem, preview, roster.clone())
    };
    previews.iter().filter_map(conclude).take(MOST_OF_A_KIND).collect()
}

fn hours(trials: &Trials, stretch: Stretch) -> Option<Remedy> {
    let problem = trials.problem;
    let takers = |minutes| {
        let free = problem.all_drivers().filter(|&driver| !problem[driver].shift_locked);
        trials.screen(&free.map(|driver| Concession::Hours(driver, stretch, minutes)).collect::<Vec<_>>())
    };
    // Wider hours never rule a ride out, so the least amount can be found by halving.
    let least = MINUTES.partition_point(|&minutes| takers(minutes).is_empty());
    MINUTES[least..].iter().find_map(|&minutes| {
        let mut drivers = takers(minutes).into_iter().take(MOST_TRIED);
        drivers.find_map(|driver| trials.attempt(Concession::Hours(driver, stretch, minutes)))
    })
}

/// One more car of a type that the fleet has, at any base whose drivers share cars.
fn cars(trials: &Trials) -> Vec<Remedy> {
    let &Trials { problem, ride, .. } = trials;
    let sharers = || problem.drivers.iter().zip(&problem.day.drivers).filter(|(_, record)| record.car.is_none());
    let mut bases: Vec<_> = sharers().map(|(driver, _)| driver.base).collect();
    bases.sort_unstable();
    bases.dedup();
    let mut types = car_types(problem);
    types.retain(|car| sharers().any(|(driver, _)| ride_fit(problem, ride, driver, problem.pool_of[car.ix()]).is_ok()));
    let attempt = |car| {
        let takers = trials.screen(&bases.iter().map(|&base| Concession::AddCar(car, base)).collect::<Vec<_>>());
        trials.attempt(Concession::AddCar(car, problem[*takers.first()?].base))
    };
    types.into_iter().take(MOST_TRIED).filter_map(attempt).take(MOST_OF_A_KIND).collect()
}

/// One car of each type that the fleet has.
fn car_types(problem: &Problem) -> Vec<CarIx> {
    let traits = |car: &CarIx| {
        let car = &problem.day.cars[car.ix()];
        (car.category, car.seats, &car.features, &car.spaces)
    };
    let mut types: Vec<CarIx> = (0..problem.day.cars.len()).map(CarIx::new).collect();
    types.sort_by_key(traits);
    types.dedup_by_key(|car| traits(car));
    types
}

/// A longer limit for the ride itself, or for one that it would keep on board too long.
fn longer_rides(trials: &Trials) -> Vec<Remedy> {
    let &Trials { problem, roster, ride, .. } = trials;
    let named = |(_, refusal)| match refusal {
        Refusal::Breaks(Violation::RidesTooLong { ride: other, by }) if other != ride => Some((by, other)),
        _ => None,
    };
    let mut others: Vec<_> = choices(problem, roster, ride).refused.into_iter().filter_map(named).collect();
    others.sort_unstable();
    let own = (problem[ride].max_ride < Seconds::ENDLESS).then_some(ride);
    let least = |long| least(&MINUTES, |minutes| trials.attempt(Concession::LongerRide(long, minutes)));
    let tried = own.into_iter().chain(others.into_iter().map(|(_, other)| other)).take(MOST_TRIED);
    tried.filter_map(least).take(MOST_OF_A_KIND).collect()
}

/// The remedy of the least amount, where more never does harm.
fn least<T: Copy>(amounts: &[T], attempt: impl Fn(T) -> Option<Remedy>) -> Option<Remedy> {
    let (&most, lesser) = amounts.split_last()?;
    let found = attempt(most)?;
    let enough = lesser.get(lesser.partition_point(|&amount| attempt(amount).is_none()));
    enough.and_then(|&amount| attempt(amount)).or(Some(found))
}

/// One car has more of a space that the ride takes, or else of them all.
fn spaces(trials: &Trials) -> Option<Remedy> {
    let &Trials { problem, roster, ride, .. } = trials;
    let mut takes = trials.day.rides[ride.ix()].takes.clone();
    takes.retain(|_, count| *count > 0);
    let attempt = |more: Spaces| {
        let roomier = |car| Concession::MoreSpaces(car, more.clone());
        let takers = trials.screen(&(0..problem.day.cars.len()).map(CarIx::new).map(roomier).collect::<Vec<_>>());
        let in_use = roster.cars(problem);
        let cars = takers.into_iter().flat_map(|driver| {
            let others = problem[driver].pools.iter().filter_map(|&pool| problem[pool].cars.last());
            in_use[driver.ix()].iter().chain(others).copied()
        });
        cars.take(MOST_TRIED).find_map(|car| trials.attempt(roomier(car)))
    };
    let of_one_kind = takes.iter().find_map(|(name, &count)| {
        least(&Vec::from_iter(1..=count), |count| attempt(Spaces::from([(name.clone(), count)])))
    });
    of_one_kind.or_else(|| (takes.len() > 1).then(|| attempt(takes.clone()))?)
}

/// A need that is a car's feature or somebody's id is no skill to give.
fn skills_needed(trials: &Trials) -> Vec<String> {
    let (problem, day) = (trials.problem, &trials.day);
    let mut needs = day.rides[trials.ride.ix()].needs.clone();
    needs.retain(|need| problem.names.taker(need).is_none() && day.cars.iter().all(|car| !car.features.contains(need)));
    needs
}

fn skills(trials: &Trials) -> Option<Remedy> {
    let (problem, day, needs) = (trials.problem, &trials.day, skills_needed(trials));
    let qualify = |driver: DriverIx| {
        let mut lacking = needs.clone();
        lacking.retain(|need| !day.drivers[driver.ix()].skills.contains(need));
        (!lacking.is_empty()).then_some(Concession::Skills(driver, lacking))
    };
    let takers = trials.screen(&problem.all_drivers().filter_map(qualify).collect::<Vec<_>>());
    takers.into_iter().filter_map(qualify).take(MOST_TRIED).find_map(|concession| trials.attempt(concession))
}

/// The ride asks for less.
fn lesser_booking(trials: &Trials) -> Vec<Remedy> {
    let booking = &trials.day.rides[trials.ride.ix()];
    let singly = booking.needs.iter().take(MOST_TRIED).map(|need| vec![need.clone()]);
    let needs = singly.chain((booking.needs.len() > 1).then(|| booking.needs.clone()));
    let mut categories: Vec<u32> = trials.day.cars.iter().map(|car| car.category).collect();
    categories.retain(|&category| category != booking.category);
    categories.sort_unstable_by_key(|&category| (category.abs_diff(booking.category), category));
    categories.dedup();
    let kinds: [Vec<Concession>; 4] = [
        needs.map(Concession::DropNeeds).collect(),
        categories.into_iter().take(MOST_TRIED).map(Concession::Category).collect(),
        Vec::from_iter((!booking.barred.is_empty()).then_some(Concession::DropBars)),
        Vec::from_iter(booking.locked_to.is_some().then_some(Concession::Unlock)),
    ];
    kinds.into_iter().filter_map(|kind| kind.into_iter().find_map(|concession| trials.attempt(concession))).collect()
}
