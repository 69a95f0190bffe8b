//! Joins a solver's plan with what a person changed since it set out.

use std::collections::HashMap;

use crate::day::Plan;
use crate::problem::{Placement, Problem};
use crate::schedule::Roster;
use crate::search::Editor;

/// Who has each ride; the empty name is the tray.
fn takers(plan: &Plan) -> HashMap<&str, &str> {
    let driven = plan.shifts.iter().flat_map(|shift| {
        let visits = shift.tours.iter().flat_map(|tour| &tour.visits);
        visits.filter_map(|visit| Some((visit.ride.as_deref()?, shift.driver.as_str())))
    });
    let farmed = plan.farmed.iter().map(|farmed| (farmed.ride.as_str(), farmed.contractor.as_str()));
    driven.chain(farmed).chain(plan.bumped.iter().map(|ride| (ride.as_str(), ""))).collect()
}

/// The solver started from `base` and found `solved`; meanwhile a person made `edited` of it, and `problem` is their
/// day as it is now. Every ride that they moved or locked ends up where they put it. Where that cannot be, or comes out
/// dearer, their own plan is returned.
pub fn reconcile(problem: &Problem, base: &Plan, edited: &Plan, solved: &Plan) -> Roster {
    let (own, _) = Roster::adopt(problem, Some(edited));
    let (before, now) = (takers(base), takers(edited));
    let moved = |id: &str| before.get(id).copied().unwrap_or("") != now.get(id).copied().unwrap_or("");
    let frozen = |placement| matches!(placement, Placement::Driver(driver) if problem[driver].shift_locked);
    let kept = problem.all_rides().filter(|&ride| moved(problem.ride_id(ride)) || frozen(own.placement(ride)));
    let pinned = problem.with_locks(kept.map(|ride| (ride, own.placement(ride))));

    let locked = |id: &str| problem.names.driver(id).is_some_and(|driver| problem[driver].shift_locked);
    let mut joined = solved.clone();
    joined.shifts.retain(|shift| !locked(&shift.driver));
    joined.shifts.extend(edited.shifts.iter().filter(|shift| locked(&shift.driver)).cloned());
    let mut editor = Editor::new(&pinned, Roster::adopt(&pinned, Some(&joined)).0, 0);
    let mut loose: Vec<_> =
        problem.all_rides().filter(|&ride| editor.roster.placement(ride) == Placement::Bumped).collect();
    loose.sort_by_key(|&ride| pinned[ride].locked_to.is_none());
    editor.respond(&loose, crate::search::Deadline::none());

    let strays = |ride: crate::problem::RideIx| {
        pinned[ride].locked_to.is_some_and(|lock| own.placement(ride) == lock && editor.roster.placement(ride) != lock)
    };
    let (merged, _) = Roster::adopt(problem, Some(&editor.roster.to_plan(&pinned)));
    if problem.all_rides().any(strays) || own.beats(&merged) { own } else { merged }
}
