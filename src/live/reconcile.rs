//! Joins a solver's plan with what a person changed since it set out.

use std::collections::HashMap;

use crate::day::Plan;
use crate::problem::{Placement, Problem};
use crate::schedule::Roster;
use crate::search::Editor;

/// The solver started from `base` and found `solved`; meanwhile a person made `edited` of it, and `problem` is their
/// day as it is now. Every ride that they moved or locked ends up where they put it. Where that cannot be, or comes out
/// dearer, their own plan is returned.
pub fn reconcile(problem: &Problem, base: &Plan, edited: &Plan, solved: &Plan) -> Roster {
    let (own, _) = Roster::adopt(problem, Some(edited));
    let [before, now]: [HashMap<_, _>; 2] = [base, edited].map(|plan| plan.takers().collect());
    let moved = |id: &str| before.get(id).copied().flatten() != now.get(id).copied().flatten();
    let frozen = |placement| matches!(placement, Placement::Driver(driver) if problem[driver].shift_locked);
    let kept = problem.all_rides().filter(|&ride| moved(problem.ride_id(ride)) || frozen(own.placement(ride)));
    let pinned = problem.with_locks(kept.map(|ride| (ride, own.placement(ride))), &[]);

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
    let (mut merged, _) = Roster::adopt(problem, Some(&editor.roster.to_plan(&pinned)));
    merged.be_kind(problem, problem.all_drivers());
    if problem.all_rides().any(strays) || own.beats(&merged) { own } else { merged }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::advice::Lift;
    use crate::problem::{DriverIx, RideIx};
    use crate::testing::{assert_sound, compile, random_day, solved};

    #[test]
    fn a_move_made_during_a_solve_survives_its_result() {
        let mut gains = 0;
        for seed in 0..100 {
            let problem = compile(&random_day(seed, 16, 6));
            let base = Roster::adopt(&problem, None).0;
            let (ride, to) = (RideIx::new(0), Placement::Driver(DriverIx::new(seed as usize % 6)));
            let Ok(preview) = Lift::new(&problem, &base, ride).preview(to) else { continue };
            let mut edited = base.clone();
            preview.apply(&problem, &mut edited);
            let plans = [&base, &edited, &solved(&problem, 20).roster].map(|roster| roster.to_plan(&problem));
            let merged = reconcile(&problem, &plans[0], &plans[1], &plans[2]);
            assert_sound(&problem, &merged);
            assert_eq!(merged.placement(ride), to);
            gains += usize::from(merged.beats(&edited));
        }
        assert!(gains > 30, "the solver's work was kept only {gains} times");
    }
}
