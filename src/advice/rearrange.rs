//! Changes that touch more than one ride: several moved at once, two shifts swapped, and the repair after an edit.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Lift, Preview, Refusal};
use crate::day::Plan;
use crate::problem::{DriverIx, Placement, Problem, RideIx};
use crate::schedule::{Precision, Roster, Shift, Step, Violation, Work};
use crate::search::{Deadline, Editor};

/// All of the rides or none; the refusal names the first that cannot go.
pub fn move_all(
    problem: &Problem,
    roster: &Roster,
    rides: &[RideIx],
    to: Placement,
) -> Result<Preview, (RideIx, Refusal)> {
    let mut moving: Vec<RideIx> = rides.iter().copied().filter(|&ride| roster.placement(ride) != to).collect();
    moving.sort_by_key(|&ride| (problem[problem[ride].first].closes, ride));
    moving.dedup();
    if let Some(&first) = rides.first().filter(|_| moving.is_empty()) {
        return Err((first, Refusal::AlreadyThere));
    }
    // All leave first, since that may free the very car that they need.
    let mut after = roster.clone();
    for &ride in &moving {
        after = Lift::new(problem, &after, ride).freed_for(to).map_err(|refusal| (ride, refusal))?.clone();
    }
    for &ride in moving.iter().filter(|_| to != Placement::Bumped) {
        Lift::new(problem, &after, ride)
            .preview(to)
            .map_err(|refusal| (ride, refusal))?
            .apply_as_timed(problem, &mut after);
    }
    Ok(Preview::between(problem, roster, &after, &moving))
}

/// Each driver does the other's rides; either may be idle. The refusal names the one who cannot.
pub fn swap_shifts(
    problem: &Problem,
    roster: &Roster,
    a: DriverIx,
    b: DriverIx,
) -> Result<Preview, (DriverIx, Refusal)> {
    let rides = |driver| roster.shift(driver).into_iter().flat_map(|shift| shift.rides(problem));
    let moving: Vec<RideIx> = rides(a).chain(rides(b)).collect();
    if a == b || moving.is_empty() {
        return Err((b, Refusal::AlreadyThere));
    }
    let mut after = roster.clone();
    for driver in [a, b] {
        if problem[driver].shift_locked {
            return Err((driver, Refusal::ShiftLocked(driver)));
        }
        if let Some(lock) = rides(driver).find_map(|ride| problem[ride].locked_to) {
            return Err((driver, Refusal::Locked(lock)));
        }
        after.set_shift(problem, driver, None);
    }
    for (driver, other) in [(a, b), (b, a)] {
        let pools = &problem[driver].pools;
        let own_car = |step: &Step| match *step {
            Step::Car(pool) if !pools.contains(&pool) => pools.first().copied().map(Step::Car),
            step => Some(step),
        };
        let draft = match roster.shift(other).filter(|shift| shift.work.len() > 1) {
            Some(shift) => shift
                .work
                .iter()
                .map(own_car)
                .collect::<Option<Work>>()
                .ok_or(Violation::NoCar)
                .and_then(|work| after.redraft(problem, driver, work, Precision::Exact)),
            None => after.without_work(problem, driver, Precision::Exact),
        };
        let draft = draft.map_err(|violation| (driver, Refusal::Breaks(violation)))?;
        after.set_shift(problem, driver, draft.map(|draft| Arc::new(Shift::of(problem, draft))));
    }
    Ok(Preview::between(problem, roster, &after, &moving))
}

/// Fits a plan to its edited day. Rides that lose their place go to whoever takes them for least; no other ride moves.
pub fn repair(problem: &Problem, plan: Option<&Plan>) -> (Roster, Vec<String>) {
    let (roster, mut notices) = Roster::adopt(problem, plan);
    let placed = plan.iter().flat_map(|plan| plan.takers()).filter(|(_, taker)| taker.is_some());
    let mut lost: Vec<RideIx> = placed
        .filter_map(|(id, _)| problem.names.ride(id))
        .filter(|&ride| roster.placement(ride) == Placement::Bumped)
        .collect();
    lost.sort_by_key(|&ride| (problem.urgency(ride), ride));
    lost.dedup();
    let mut editor = Editor::new(problem, roster, 0);
    editor.insert_each(&lost, Deadline::none());
    let mut roster = editor.roster;
    notices.extend(lost.into_iter().map(|ride| match (problem.ride_id(ride), roster.placement(ride)) {
        (id, Placement::Driver(driver)) => format!("{id} goes to {}", problem.driver_id(driver)),
        (id, Placement::Contractor(firm)) => format!("{id} goes to {}", problem.contractor_id(firm)),
        (id, Placement::Bumped) => format!("{id} is unassigned"),
    }));
    roster.be_kind(problem, retimed(problem, &roster, plan));
    roster.recount(problem);
    roster.settle_cars(problem);
    (roster, notices)
}

/// The drivers whose shifts are not as the plan has them.
fn retimed(problem: &Problem, roster: &Roster, plan: Option<&Plan>) -> Vec<DriverIx> {
    let stated: HashMap<_, _> = plan.iter().flat_map(|plan| &plan.shifts).map(|shift| (&shift.driver, shift)).collect();
    let shifts = roster.to_plan(problem).shifts;
    let changed = shifts.iter().filter(|shift| stated.get(&shift.driver) != Some(shift));
    changed.filter_map(|shift| problem.names.driver(&shift.driver)).collect()
}
