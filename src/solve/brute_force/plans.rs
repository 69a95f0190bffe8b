//! The cheapest plan of a tiny day, by trying every choice among its drivers' shifts.

use serde_json::Value;

use super::rules::{has_spaces, list, number, time};
use super::shifts::{Outing, Shift, Shifts};

/// What these shifts cost together in cars and reserves. None where two have one car at once.
pub fn shared_cost(day: &Value, shifts: &[&Shift]) -> Option<f64> {
    let outings: Vec<&Outing> = shifts.iter().flat_map(|shift| &shift.outings).collect();
    let clash = |a: &Outing, b: &Outing| a.car == b.car && a.leave < b.freed && b.leave < a.freed;
    if outings.iter().enumerate().any(|(at, a)| outings[..at].iter().any(|b| clash(a, b))) {
        return None;
    }
    let is_used = |(car, _): &(usize, &Value)| outings.iter().any(|outing| outing.car == *car);
    let cars = list(&day["cars"]).iter().enumerate().filter(is_used).map(|(_, car)| number(&car["fixed_cost"]));
    let reserves = list(&day["rules"]["reserve"]).iter().map(|reserve| {
        let at = time(&reserve["at"]).unwrap();
        let out = outings.iter().filter(|outing| (outing.leave..outing.back).contains(&at));
        let seats: f64 = out.map(|outing| number(&day["cars"][outing.car]["seats"])).sum();
        number(&reserve["cost_per_seat"]) * (number(&reserve["seats"]) - seats).max(0.0)
    });
    Some(cars.chain(reserves).sum())
}

/// None if no plan keeps every lock and duty.
pub fn optimum(day: &Value, shifts: &[Shifts]) -> Option<f64> {
    let by_cost = |shifts| {
        let mut all: Vec<&Shift> = Shifts::values(shifts).flatten().collect();
        all.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        all
    };
    let unserved: Vec<f64> = (0..1 << list(&day["rides"]).len()).map(|served| cost_of_the_rest(day, served)).collect();
    let mut least = f64::INFINITY;
    choose(day, (&shifts.iter().map(by_cost).collect::<Vec<_>>(), &unserved), 0, &mut Vec::new(), &mut least);
    least.is_finite().then_some(least)
}

fn choose<'s>(
    day: &Value,
    all: (&[Vec<&'s Shift>], &[f64]),
    driver: usize,
    taken: &mut Vec<&'s Shift>,
    least: &mut f64,
) {
    let (served, cost) = taken.iter().fold((0, 0.0), |(served, cost), shift| (served | shift.rides, cost + shift.cost));
    let Some(shifts) = all.0.get(driver) else {
        let cost = cost + all.1[served as usize];
        if cost < *least {
            *least = least.min(cost + shared_cost(day, taken).unwrap_or(f64::INFINITY));
        }
        return;
    };
    if day["drivers"][driver]["on_duty"] != true && day["drivers"][driver]["shift_locked"] != true {
        choose(day, all, driver + 1, taken, least);
    }
    for shift in shifts.iter().filter(|shift| shift.rides & served == 0) {
        if cost + shift.cost >= *least {
            break;
        }
        taken.push(shift);
        choose(day, all, driver + 1, taken, least);
        taken.pop();
    }
}

/// The rides that no driver has are bumped, or go to the only contractor, who takes any that fits and is on time.
fn cost_of_the_rest(day: &Value, served: u32) -> f64 {
    let left: Vec<&Value> =
        list(&day["rides"]).iter().zip(0..).filter(|(_, at)| served >> at & 1 == 0).map(|it| it.0).collect();
    if left.iter().any(|ride| !ride["locked_to"].is_null()) {
        return f64::INFINITY;
    }
    let (firm, bump_cost) = (&day["contractors"][0], number(&day["rules"]["bump_cost"]));
    let fits = |ride: &&&Value| firm["spaces"].is_null() || has_spaces(&firm["spaces"], [**ride].into_iter());
    let farmed = number(&firm["max_rides"]).min(left.iter().filter(fits).count() as f64);
    farmed * number(&firm["cost_per_ride"]).min(bump_cost) + (left.len() as f64 - farmed) * bump_cost
}
