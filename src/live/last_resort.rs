//! A late car before none: what is tried for a confirmed ride that has been left without one.

use std::sync::Arc;

use super::Live;
use super::calls::waits;
use super::mend::Occasion;
use crate::advice::{Lift, choices};
use crate::day::{Day, LateCar, Plan};
use crate::problem::{Outset, Placement, Problem, RideIx, Seconds, Time};
use crate::schedule::Roster;
use crate::travel::seconds;

const USUAL_LONGEST_WAIT: Seconds = Seconds::HOUR;

pub(super) fn longest_wait(day: &Day) -> Seconds {
    day.rules.max_late_min.map_or(USUAL_LONGEST_WAIT, seconds)
}

/// Gives each ride to whoever takes it for least, however much that is. Returns those that nobody can take.
fn place(problem: &Problem, roster: &mut Roster, mut rides: Vec<RideIx>) -> Vec<RideIx> {
    rides.retain(|&ride| {
        let best = choices(problem, roster, ride)
            .ranked
            .first()
            .and_then(|&(to, _)| Lift::new(problem, roster, ride).preview(to).ok());
        best.map(|preview| preview.apply(problem, roster)).is_none()
    });
    rides
}

impl Live {
    /// Tries everybody for these rides: on time or by a contractor first, and then as little late as can be.
    pub(super) fn find_cars(&mut self, ids: &[String], occasion: &Occasion) {
        let (problem, mut roster) = (self.problem.clone(), self.roster.clone());
        let mut rides: Vec<RideIx> = ids.iter().filter_map(|id| problem.names.ride(id)).collect();
        rides.sort_by_key(|&ride| problem.urgency(ride));
        let (wanted, left) = (rides.len(), place(&problem, &mut roster, rides));
        let (Some(outset), true) = (problem.outset.as_deref(), wanted > 0) else { return };
        let (mut plan, mut late) = (roster.to_plan(&problem), Vec::new());
        if !left.is_empty() {
            let wait = longest_wait(&self.day);
            let allowed =
                outset.late.iter().cloned().chain(left.iter().map(|&ride| (problem.ride_id(ride).into(), wait)));
            let outset = Arc::new(Outset { late: allowed.collect(), ..outset.clone() });
            let lenient = Problem::with(problem.day.clone(), Some(outset), problem.promises.clone());
            let mut roster = Roster::adopt(&lenient, Some(&plan)).0;
            place(&lenient, &mut roster, left.clone());
            let placed = left.iter().filter(|&&ride| roster.placement(ride) != Placement::Bumped);
            late.extend(
                placed.map(|&ride| LateCar { ride: problem.ride_id(ride).into(), wait_min: f64::from(wait) / 60.0 }),
            );
            plan = roster.to_plan(&lenient);
        }
        if left.len() < wanted || !late.is_empty() {
            let state = self.state_mut();
            state.late.retain(|old| late.iter().all(|new| new.ride != old.ride));
            state.late.extend(late);
            self.recut(&Occasion { tails: Some(&plan), loose: &[], ..*occasion });
        }
    }

    /// Lets no late car be later than `plan` has it. One that a delay makes later still is looked for anew, since
    /// another may now be sooner.
    pub(super) fn hold_late_cars(&mut self, plan: &Plan, is_chosen: bool) {
        if self.day.live.as_ref().is_none_or(|state| state.late.is_empty()) {
            return;
        }
        let (real, longest) = (self.cut.real.clone(), longest_wait(&self.day));
        let waits = waits(&real, Some(plan), Time::ALWAYS);
        self.state_mut().late.retain_mut(|late| {
            let Some(&wait) = waits.get(late.ride.as_str()) else {
                return plan.farmed.iter().any(|it| it.ride == late.ride);
            };
            late.wait_min = f64::from(wait.min(if is_chosen { longest } else { seconds(late.wait_min) })) / 60.0;
            true
        });
    }
}
