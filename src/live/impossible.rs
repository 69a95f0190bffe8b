//! What gives way when events leave the rules no answer: a lock, a duty, or the direct way home.

use std::collections::HashSet;

use super::cut::Cut;
use super::heads::Head;
use crate::day::Day;
use crate::problem::{Placement, Problem};
use crate::schedule::{Roster, redrive};

/// Releases each lock and duty that the day's plan does not keep, and returns words for the history.
pub fn release_unkept(day: &mut Day) -> Vec<String> {
    let (Some(plan), Some(state)) = (&day.plan, &mut day.live) else { return Vec::new() };
    let mut released = Vec::new();
    let bumped: HashSet<&String> = plan.bumped.iter().collect();
    for ride in day.rides.iter_mut().filter(|ride| bumped.contains(&ride.id)) {
        if let Some(taker) = ride.locked_to.take() {
            state.dispatched.retain(|id| *id != ride.id);
            released.push(format!("{} is no longer locked to {taker}, who cannot serve it", ride.id));
        }
    }
    let working: HashSet<&String> = plan.shifts.iter().map(|shift| &shift.driver).collect();
    for driver in day.drivers.iter_mut().filter(|driver| driver.on_duty && !working.contains(&driver.id)) {
        driver.on_duty = false;
        released.push(format!("{} is no longer on duty, as no shift is possible", driver.id));
    }
    released
}

impl Cut {
    /// Sends home by way of other places each driver who has no road home from where their last ride ends. Returns
    /// whether the day has changed.
    pub fn lead_home(&self, day: &mut Day, snapshot: &Problem, roster: &Roster) -> bool {
        let mut has_changed = false;
        for shift in day.plan.iter_mut().flat_map(|plan| &mut plan.shifts) {
            let Some(driver) = self.real.names.driver(&shift.driver) else { continue };
            let Head::Out { tour, visits, place, .. } = self.heads[driver.ix()].0 else { continue };
            let is_stranded =
                snapshot[driver].outing.is_some_and(|outing| roster.placement(outing) == Placement::Bumped)
                    && self.real[driver].end.is_some_and(|home| !self.real.roads.way_round(place, home).is_empty());
            if is_stranded {
                shift.tours.truncate(tour + 1);
                shift.tours[tour].visits.truncate(visits);
                let start = self.real.clock.time(&shift.start);
                redrive(&self.real, driver, start, &mut shift.tours[tour], visits, [self.now; 2]);
                has_changed = true;
            }
        }
        has_changed
    }
}
