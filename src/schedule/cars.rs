//! Names a car for each tour. Tours are intervals, so in order of leaving any free car will do.

use std::sync::Arc;

use smallvec::smallvec;

use super::Roster;
use super::fleet::occupied;
use super::roster::CarsTaken;
use crate::problem::{CarIx, Problem, Time};

struct Need {
    from: Time,
    until: Time,
    driver: usize,
    tour: usize,
    familiar: Option<CarIx>,
}

impl Roster {
    /// For each driver, the car of each of their tours. Drivers keep the cars they had wherever they can.
    pub fn cars(&self, problem: &Problem) -> CarsTaken {
        let mut taken: CarsTaken = vec![smallvec![]; problem.drivers.len()];
        let mut needs: Vec<Vec<Need>> = problem.pools.iter().map(|_| Vec::new()).collect();
        for shift in self.shifts() {
            let driver = shift.driver.ix();
            for (position, tour) in shift.timing.tours.iter().enumerate() {
                let (from, until) = occupied(&problem[shift.driver], tour);
                let in_pool = |car: &&CarIx| problem.pool_of[car.ix()] == tour.pool;
                let had = &self.familiar_cars[driver];
                let familiar = had.get(position).filter(in_pool).or_else(|| had.iter().find(in_pool)).copied();
                needs[tour.pool.ix()].push(Need { from, until, driver, tour: position, familiar });
                taken[driver].push(problem[tour.pool].cars[0]);
            }
        }
        let mut free_from = vec![Time::ALWAYS; problem.pool_of.len()];
        for (position, (pool, mut needs)) in problem.pools.iter().zip(needs).enumerate() {
            needs.sort_by_key(|need| (need.from, need.until));
            let mut cars = pool.cars.clone();
            if pool.fixed_cost > 0.0 {
                // No more cars go out than are paid for.
                cars.sort_by_key(|&car| !needs.iter().any(|need| need.familiar == Some(car)));
                cars.truncate(self.fleet.peak(crate::problem::PoolIx::new(position)));
            }
            for (done, need) in needs.iter().enumerate() {
                let overlapping = || needs[done + 1..].iter().take_while(|later| later.from < need.until);
                let mut free = cars.iter().copied().filter(|car| free_from[car.ix()] <= need.from);
                let car = (free.clone().find(|&car| Some(car) == need.familiar))
                    .or_else(|| free.clone().find(|&car| overlapping().all(|later| later.familiar != Some(car))))
                    .or_else(|| free.next());
                debug_assert!(car.is_some(), "a roster has cars enough");
                if let Some(car) = car {
                    (taken[need.driver][need.tour], free_from[car.ix()]) = (car, need.until);
                }
            }
        }
        taken
    }

    /// Drivers keep the cars that they have in `other`, wherever they can.
    pub fn keep_cars_of(&mut self, problem: &Problem, other: &Self) {
        self.familiar_cars = Arc::new(other.cars(problem));
    }

    /// Remembers the present cars, so that the next change leaves them with their drivers.
    pub fn settle_cars(&mut self, problem: &Problem) {
        self.familiar_cars = Arc::new(self.cars(problem));
    }
}
