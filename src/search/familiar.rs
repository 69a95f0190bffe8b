//! Gives a new plan's shifts to the drivers who had the most of their rides before, where that costs nothing.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Deadline;
use crate::problem::{DriverIx, Placement, Problem};
use crate::schedule::{Draft, Precision, Roster, Shift, open_fit};

/// A matching is made on a hopeful guess at who can do what. Each round leaves out the pairs that the last found wrong.
const ROUNDS: usize = 12;
/// Among equals, a driver who worked before works again, and else things stay as they are.
const WORKED_BEFORE: f64 = 0.1;
const STAYS: f64 = 0.001;
const FORBIDDEN: f64 = 1e6;
/// Float error in a sum of costs.
const SAME_COST: f64 = 1e-6;

pub fn as_familiar_as_can_be(problem: &Problem, old: &Roster, mut new: Roster, deadline: Deadline) -> Roster {
    let mut alike: FxHashMap<_, Vec<DriverIx>> = FxHashMap::default();
    for driver in problem.all_drivers().filter(|_| old.shifts().next().is_some()) {
        let data = &problem[driver];
        if !data.shift_locked && problem.start(driver).stage.since().is_none() {
            alike
                .entry((data.base, data.end, data.wage_per_s.to_bits(), data.fixed_cost.to_bits()))
                .or_default()
                .push(driver);
        }
    }
    let mut groups: Vec<Vec<DriverIx>> = alike.into_values().filter(|drivers| drivers.len() > 1).collect();
    groups.sort_unstable();
    for drivers in groups {
        match_within(problem, old, &mut new, &drivers, deadline);
    }
    new.keep_cars_of(problem, old);
    new
}

/// Whether the driver might do this shift, or have the day off. Their cars may differ from its own driver's.
fn might_do(problem: &Problem, driver: DriverIx, shift: Option<&Arc<Shift>>) -> bool {
    let data = &problem[driver];
    let Some(shift) = shift else { return !data.on_duty };
    let (hours, pool) = (shift.timing.hours, shift.timing.tours[0].pool);
    let fit = |ride, driver| open_fit(problem, ride, driver, pool);
    let fits_alike = |ride| fit(ride, driver).zip(fit(ride, shift.driver)).is_some_and(|(theirs, own)| theirs <= own);
    !data.pools.is_empty()
        && hours.check_start(data).and(hours.check_end(data)).is_ok()
        && hours.total_pay(data) <= hours.total_pay(&problem[shift.driver]) + SAME_COST
        && (shift.timing.tours.len() > 1 || shift.rides(problem).all(fits_alike))
}

fn match_within(problem: &Problem, old: &Roster, new: &mut Roster, drivers: &[DriverIx], deadline: Deadline) {
    let (count, shifts): (usize, Vec<_>) = (drivers.len(), drivers.iter().map(|&it| new.shared_shift(it)).collect());
    let cost = |row: usize, column: usize| {
        let (driver, shift) = (drivers[row], shifts[column].as_ref());
        if row != column && (deadline.passed() || !might_do(problem, driver, shift)) {
            return FORBIDDEN;
        }
        let kept =
            shift.iter().flat_map(|it| it.rides(problem)).filter(|&it| old.placement(it) == Placement::Driver(driver));
        let works_again = shift.is_some() && old.shift(driver).is_some();
        -(kept.count() as f64 + WORKED_BEFORE * f64::from(works_again) + STAYS * f64::from(row == column))
    };
    let mut costs: Vec<f64> = (0..count * count).map(|at| cost(at / count, at % count)).collect();
    // Which of `shifts` each driver has.
    let mut held: Vec<usize> = (0..count).collect();
    for _ in (0..ROUNDS).take_while(|_| !deadline.passed()) {
        let Ok((_, wanted)) = lsap::solve(count, count, &costs, false) else { return };
        let (mut is_seen, mut is_settled) = (vec![false; count], true);
        for first in 0..count {
            let mut cycle = Vec::new();
            let mut row = first;
            while wanted[row] != held[row] && !std::mem::replace(&mut is_seen[row], true) {
                cycle.push(row);
                row = held.iter().position(|&column| column == wanted[row]).unwrap_or(first);
            }
            let moves: Vec<_> = cycle.iter().map(|&row| (drivers[row], shifts[wanted[row]].as_deref())).collect();
            match hand_round(problem, new, &moves) {
                Ok(()) => cycle.iter().for_each(|&row| held[row] = wanted[row]),
                Err(at) => (costs[cycle[at] * count + wanted[cycle[at]]], is_settled) = (FORBIDDEN, false),
            }
        }
        if is_settled {
            return;
        }
    }
}

/// Makes all of the moves or none. The error is the position of one that cannot be made, or costs more.
fn hand_round(problem: &Problem, roster: &mut Roster, moves: &[(DriverIx, Option<&Shift>)]) -> Result<(), usize> {
    if moves.is_empty() {
        return Ok(());
    }
    let mut trial = roster.clone();
    moves.iter().for_each(|&(driver, _)| _ = trial.set_shift(problem, driver, None));
    // Each holds its car as it did, so that one which is timed anew takes no car that the next needs.
    for (driver, shift) in moves.iter().filter_map(|&(driver, shift)| Some((driver, shift?))) {
        let mut held = shift.clone();
        held.driver = driver;
        trial.set_shift(problem, driver, Some(Arc::new(held)));
    }
    for (at, &(driver, shift)) in moves.iter().enumerate() {
        let Some(shift) = shift else { continue };
        let is_no_dearer = |draft: &Draft| draft.timing.cost <= shift.timing.cost + SAME_COST;
        let in_own_car = || trial.redraft(problem, driver, shift.work[..].into(), Precision::Exact).ok().flatten();
        let draft = trial
            .draft(problem, driver, &shift.work, Precision::Exact)
            .ok()
            .filter(|_| shift.timing.tours.iter().all(|tour| problem[driver].pools.contains(&tour.pool)));
        let draft = draft.or_else(in_own_car).filter(is_no_dearer).ok_or(at)?;
        trial.set_shift(problem, driver, Some(Arc::new(Shift::of(problem, draft))));
    }
    if roster.beats(&trial) {
        return Err(0);
    }
    *roster = trial;
    Ok(())
}
