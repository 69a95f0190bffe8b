//! Puts an earlier change right. What has been driven since stays.

use std::collections::HashSet;
use std::sync::Arc;

use super::cut::Cut;
use super::heads::Head;
use super::mend::Occasion;
use super::{Declined, Live};
use crate::advice::preview;
use crate::day::{Day, Driver, Move, PlanTour, PlanVisit};
use crate::problem::{Placement, Problem, RideIx, Seconds};
use crate::schedule::{Roster, redrive};

/// For so long after a wrong cancellation, a driver who had set off is taken to have gone on with the ride.
const SLIP: Seconds = Seconds::minutes(10);

/// Makes each of the moves whose ride is still where it starts from, as far as the rules let it.
pub fn give_back(problem: &Problem, mut roster: Roster, moves: &[Move]) -> Roster {
    let taker = |id: &Option<String>| id.as_deref().map_or(Some(Placement::Bumped), |id| problem.names.taker(id));
    let known = |it: &Move| {
        let ride = problem.names.ride(&it.ride)?;
        [Some(Placement::Bumped), taker(&it.from)]
            .contains(&Some(roster.placement(ride)))
            .then_some((ride, taker(&it.to)?))
    };
    let mut waiting: Vec<(RideIx, Placement)> = moves.iter().filter_map(known).collect();
    let make = |roster: &mut Roster, &(ride, to): &(RideIx, Placement)| {
        roster.placement(ride) == to || preview(problem, roster, ride, to).map(|it| it.apply(problem, roster)).is_ok()
    };
    while !waiting.is_empty() {
        let before = waiting.len();
        waiting.retain(|wish| !make(&mut roster, wish));
        if waiting.len() == before {
            // They may be in one another's way, as after a swap.
            let mut cleared = roster.clone();
            waiting.iter().for_each(|&(ride, _)| _ = make(&mut cleared, &(ride, Placement::Bumped)));
            return if waiting.iter().all(|wish| make(&mut cleared, wish)) { cleared } else { roster };
        }
    }
    roster
}

/// The moves that take a plan from `after` back to `before`. A ride that `after` lacks comes from nobody.
pub fn moves_back(before: &Day, after: &Day) -> Vec<Move> {
    let (Some(before), Some(after)) = (&before.plan, &after.plan) else { return Vec::new() };
    let present: HashSet<&str> = after.takers().map(|(ride, _)| ride).collect();
    let mut moves = after.moves_to(before);
    let gone = before.takers().filter(|(ride, _)| !present.contains(ride));
    moves.extend(gone.map(|(ride, to)| Move { ride: ride.into(), from: None, to: to.map(Into::into) }));
    moves.dedup();
    moves
}

impl Live {
    /// `restored` is the present day, with the records as they were before a change that made `after` of `before`.
    pub fn put_right(&mut self, restored: Day, before: &Day, after: &Day) -> Result<Vec<String>, Declined> {
        let mut undone = self.clone();
        let mut amendment = self.amendment(self.cut.now);
        let has_driven = |driver: &&Driver| self.committed(&driver.id).is_some();
        if let Some(driver) = self.day.drivers.iter().skip(restored.drivers.len()).find(has_driven) {
            return Err(Declined::Invalid(format!("{} has begun their shift", driver.id)));
        }
        let kept: HashSet<&str> = restored.rides.iter().map(|ride| ride.id.as_str()).collect();
        for gone in self.day.rides.iter().filter(|ride| !kept.contains(ride.id.as_str())) {
            amendment.withdraw(&gone.id, false)?;
        }
        let (traffic, restored) = (amendment.state.traffic, Day { plan: amendment.day.plan.take(), ..restored });
        (amendment.state, amendment.day) = (restored.live.clone().unwrap_or_default(), restored);
        let factor = std::mem::replace(&mut amendment.state.traffic, traffic);
        let until = amendment.state.traffic_until.filter(|until| amendment.time(*until) > self.cut.now);
        if factor != traffic {
            amendment.traffic(factor.unwrap_or(1.0), until)?;
        }
        let mut day = amendment.into_day();
        let is_restored = self.restore_heads(&mut day, before, after);
        undone.day = Arc::new(day);
        let wishes = moves_back(before, after);
        let loose: Vec<String> = wishes.iter().filter(|it| it.to.is_some()).map(|it| it.ride.clone()).collect();
        let notes = undone.mend(Occasion {
            told: self.day.plan.as_ref(),
            loose: &loose,
            wishes: &wishes,
            ..Occasion::default()
        });
        let takers = |live: &Live| {
            wishes.iter().map(|it| live.day.plan.as_ref()?.taker_of(&it.ride).map(String::from)).collect::<Vec<_>>()
        };
        let has_same_records =
            || Day { plan: None, ..Day::clone(&undone.day) } == Day { plan: None, ..Day::clone(&self.day) };
        let changes_nothing = !is_restored && takers(&undone) == takers(self) && has_same_records();
        if undone.faults > self.faults || changes_nothing {
            return Err(Declined::Invalid("what has been driven since stands in the way".into()));
        }
        *self = undone;
        Ok(notes)
    }

    /// Where the change altered what a driver was committed to, and they have begun nothing since, puts that back.
    fn restore_heads(&self, day: &mut Day, before: &Day, after: &Day) -> bool {
        let [was, became] = [before, after].map(|day| Cut::new(day, None, Vec::new()));
        let is_slip = self.cut.now - self.cut.real.clock.time(&became.real.clock.when(became.now)) <= SLIP;
        let (real, mut is_restored) = (Cut::compile(day), false);
        for shift in day.plan.iter_mut().flat_map(|plan| &mut plan.shifts) {
            let Some(driver) = real.names.driver(&shift.driver) else { continue };
            let Head::Out { tour, visits, .. } = self.cut.heads[driver.ix()].0 else { continue };
            let fixed = |cut: &Cut| Some(cut.heads.get(driver.ix())?.1.as_ref()?.tours.get(tour)?.visits.clone());
            let (Some(was), Some(became)) = (fixed(&was), fixed(&became)) else { continue };
            let work = |visits: &[PlanVisit]| visits.iter().filter(|visit| visit.via.is_none()).count();
            let (start, tour): (_, &mut PlanTour) = (real.clock.time(&shift.start), &mut shift.tours[tour]);
            let has_begun_more = work(&tour.visits[..visits.min(tour.visits.len())]) > work(&became);
            if was == became || has_begun_more || work(&was) > work(&became) && !is_slip {
                continue;
            }
            let mut ahead = tour.visits.split_off(visits.min(tour.visits.len()));
            ahead.retain(|it| {
                it.via.is_none()
                    && !was.iter().any(|old| (&old.ride, old.stop, old.rest) == (&it.ride, it.stop, it.rest))
            });
            let from = was.len();
            tour.visits = was.into_iter().chain(ahead).collect();
            redrive(&real, driver, start, tour, from, [self.cut.now; 2]);
            is_restored = true;
        }
        is_restored
    }
}
