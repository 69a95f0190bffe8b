//! Shifts with no ride, which no path stands for: a driver on duty, or a car that is out only for a reserve.

use super::meter::Meter;
use super::offers::Found;
use crate::columns::pricer::Request;
use crate::problem::{PoolIx, Seconds, Time};
use crate::schedule::{Hours, Rates, Step, Tour, Work, pay_floor};

/// The least value that a standby of the crew can have, and one for a reserve that may be worth having.
pub fn price(request: &Request, crew: usize) -> (f64, Option<Found>) {
    let (master, problem) = (request.master, request.master.problem);
    let driver = &problem[master.crews[crew].driver];
    let direct = driver.breaks.is_empty() || !problem.breaks_open_short_cuts();
    let km = if direct { problem.leg_home(driver.base, driver).km } else { 0.0 };
    let car_cost = |pool: PoolIx| {
        let paid_km = driver.pay_per_km * (driver.min_paid_km - km).max(0.0);
        Rates::new(driver, &problem[pool]).per_km * km + paid_km + master.own_car_cost(pool)
    };
    let mut least = f64::INFINITY;
    if driver.on_duty {
        let pay = pay_floor(problem, driver, driver.start_latest, driver.start_latest).unwrap_or(0.0);
        least = driver.pools.iter().map(|&pool| pay + car_cost(pool)).fold(least, f64::min);
    }
    let counts = || problem.reserves.iter().map(|reserve| reserve.at);
    let spans = counts().flat_map(|first| counts().filter(move |&last| first <= last).map(move |last| (first, last)));
    let mut best: Option<Found> = None;
    for (leave, back) in spans.map(|(first, last): (Time, Time)| (problem.traffic.floor(first), last + Seconds::ONE)) {
        let Some(pay) = pay_floor(problem, driver, leave, back).filter(|_| leave >= driver.leave_earliest) else {
            continue;
        };
        for &pool in &driver.pools {
            // Time on the way or at rest is no waiting.
            let still = driver.breaks.is_empty() && driver.returns_to_base();
            let per_s = if still { driver.wait_cost_per_s } else { 0.0 };
            let meter = Meter::new(master, request.prices, pool, per_s, leave, driver.returns_to_base());
            let cost = pay + car_cost(pool) + meter.back(back) - meter.leaving(leave);
            least = least.min(cost);
            let gain = request.bars[crew] - cost;
            if gain > best.as_ref().map_or(1e-6, |best| best.gain) {
                let (work, tours) =
                    (Work::from_slice(&[Step::Car(pool)]), [Tour { pool, leave, back }].into_iter().collect());
                best = Some(Found { crew, gain, cost, work, start: Hours::start_for(problem, driver, leave), tours });
            }
        }
    }
    (least, best)
}

/// The most that a driver who may change cars can earn by further tours that are out only for a reserve.
pub fn between_tours(request: &Request, crew: usize) -> f64 {
    let (master, problem) = (request.master, request.master.problem);
    let driver = &problem[master.crews[crew].driver];
    let seats =
        driver.pools.iter().map(|&pool| problem[pool].room.seats).max().filter(|_| problem.may_change_cars(driver));
    let within = |at: Time| (driver.start_earliest..driver.end_latest).contains(&at);
    let prices = problem.reserves.iter().zip(&request.prices.duals.reserves).filter(|(reserve, _)| within(reserve.at));
    f64::from(seats.unwrap_or(0)) * prices.map(|(_, price)| price).sum::<f64>()
}
