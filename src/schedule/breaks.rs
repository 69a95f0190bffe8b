//! Finds the places and moments for a driver's breaks among their stops: a small labelling pass along the work.

use smallvec::SmallVec;

use super::shift::{Rest, Timing};
use super::timing::{Attempt, PartialShift};
use super::{Step, Violation};
use crate::problem::{BreakRule, PlaceIx, Time};

/// Partial shifts kept for each number of breaks taken.
const PARTIALS_KEPT: usize = 3;

struct Pass<'a, 'w> {
    attempt: &'w Attempt<'a>,
    /// The breaks that this start can owe, in the order of their windows: rule, opening, closing.
    due: SmallVec<[(usize, Time, Time); 4]>,
    /// Why the last partial shift failed, for the message.
    fault: Violation,
}

pub(super) fn drive_with_breaks(attempt: &Attempt, start: Time) -> Result<Timing, Violation> {
    let windows = attempt.driver.breaks.iter().map(|rule| rule.window(start)).enumerate();
    let mut due: SmallVec<_> =
        windows.filter(|(_, (opens, _))| start < *opens).map(|(rule, (opens, closes))| (rule, opens, closes)).collect();
    due.sort_by_key(|&(_, opens, closes)| (closes, opens));
    let mut pass = Pass { attempt, due, fault: Violation::Break { rule: 0 } };

    let (work, mut first) = (attempt.work, attempt.begin(start));
    attempt.step(&mut first, work[0])?;
    let anywhere = attempt.driver.breaks.iter().all(|rule| rule.places.is_empty() && rule.away_cost == 0.0);
    if anywhere && let Some(timing) = pass.in_idle_time(first.clone())? {
        return Ok(timing);
    }
    let (mut partials, mut next, mut position) = (vec![first], Vec::new(), 1);
    while position < work.len() {
        let block = position..position + pass.unbroken(&work[position..]);
        while let Some(partial) = partials.pop() {
            let ahead = pass.advance(partial.clone(), &work[block.clone()]);
            // While the window has not even opened, a later gap is as good as this one.
            let can_wait = |opens| ahead.as_ref().is_some_and(|ahead| ahead.walk.clock <= opens);
            if pass.due.get(partial.rests.len()).is_some_and(|&(_, opens, _)| !can_wait(opens)) {
                pass.rest(&partial, position, &mut partials);
            }
            if let Some(ahead) = ahead {
                keep(&mut next, ahead);
            }
        }
        if next.is_empty() {
            return Err(pass.fault);
        }
        std::mem::swap(&mut partials, &mut next);
        position = block.end;
    }
    pass.finish(partials)
}

impl<'a> Pass<'a, '_> {
    /// How many of these steps are made with no break between them. One with a limited ride on board seldom fits, and
    /// is left to the exact timing.
    fn unbroken(&self, steps: &[Step]) -> usize {
        let (problem, mut aboard) = (self.attempt.problem, 0);
        let stays_whole = self.attempt.empty_breaks || problem.limits_rides;
        let goes_on = |pair: &&[Step]| {
            let [Step::Stop(done), Step::Stop(next)] = **pair else { return false };
            aboard += problem[done].rides_change;
            problem[next].private_leg.is_some() || (stays_whole && aboard > 0)
        };
        1 + steps.windows(2).take_while(goes_on).count()
    }

    /// Most breaks fit where the driver waits anyway, and then cost nothing. None where they do not; and a fault where
    /// the work fails even without them.
    fn in_idle_time(&self, mut partial: PartialShift<'a>) -> Result<Option<Timing>, Violation> {
        let Attempt { problem, driver, work, .. } = *self.attempt;
        for (position, &step) in work.iter().enumerate().skip(1) {
            if let (Some(&(rule, opens, closes)), Step::Stop(stop)) = (self.due.get(partial.rests.len()), step) {
                let (data, hold, stop) = (&driver.breaks[rule], self.attempt.holds.until(stop), &problem[stop]);
                let by = stop.earliest.min(stop.due).max(hold);
                let has_time = |from: Time| from.max(opens) + data.length <= by && from <= closes;
                if stop.index == 0
                    && partial.boarded.is_empty()
                    && stop.booked <= partial.walk.clock
                    && has_time(partial.walk.clock)
                {
                    let mut rested = partial.walk;
                    if rested.rest(rule, stop.place).is_ok() && rested.clock <= by {
                        partial.walk = rested;
                        partial.rests.push(Rest { before: position as u32, rule: rule as u32, place: stop.place });
                    }
                }
            }
            self.attempt.step(&mut partial, step)?;
        }
        Ok(self.attempt.finish(partial).ok())
    }

    fn advance(&mut self, mut partial: PartialShift<'a>, block: &[Step]) -> Option<PartialShift<'a>> {
        if let Err(fault) = block.iter().try_for_each(|&step| self.attempt.step(&mut partial, step)) {
            // A partial shift that is late only because it rested says more about the break than about the ride.
            self.fault = partial.rests.last().map_or(fault, |rest| Violation::Break { rule: rest.rule as usize });
            return None;
        }
        match self.due.get(partial.rests.len()) {
            Some(&(rule, _, closes)) if partial.walk.clock > closes => {
                self.fault = Violation::Break { rule };
                None
            }
            _ => Some(partial),
        }
    }

    /// Adds the ways to take the partial shift's next break before the step at `position`.
    fn rest(&self, partial: &PartialShift<'a>, position: usize, partials: &mut Vec<PartialShift<'a>>) {
        let Some(&(rule, ..)) = self.due.get(partial.rests.len()) else { return };
        let (attempt, here) = (self.attempt, partial.walk.place);
        let next = match attempt.work.get(position) {
            Some(&Step::Stop(stop)) => attempt.problem[stop].place,
            _ => attempt.driver.end.unwrap_or(here),
        };
        for place in self.places(&attempt.driver.breaks[rule], here, next) {
            let mut rested = partial.clone();
            if rested.walk.rest(rule, place).is_ok() {
                rested.rests.push(Rest { before: position as u32, rule: rule as u32, place });
                partials.push(rested);
            }
        }
    }

    /// The few places worth trying: either end of the way, the least detour and the nearest, and home where it saves.
    fn places(&self, rule: &BreakRule, here: PlaceIx, next: PlaceIx) -> SmallVec<[PlaceIx; 3]> {
        let (roads, base) = (&self.attempt.problem.roads, self.attempt.driver.base);
        let (mut nearest, mut on_the_way) = ((f64::INFINITY, here), (f64::INFINITY, next));
        for &place in &rule.places {
            let there = roads.leg(here, place).free_flow_s;
            if there < nearest.0 {
                nearest = (there, place);
            }
            if there < on_the_way.0 {
                let through = there + roads.leg(place, next).free_flow_s;
                if through < on_the_way.0 {
                    on_the_way = (through, place);
                }
            }
        }
        let mut places = SmallVec::new();
        for place in [Some(on_the_way.1), Some(nearest.1), (rule.away_cost > 0.0).then_some(base)].into_iter().flatten()
        {
            if !places.contains(&place) {
                places.push(place);
            }
        }
        places
    }

    fn finish(mut self, mut partials: Vec<PartialShift<'a>>) -> Result<Timing, Violation> {
        let mut best: Option<Timing> = None;
        while let Some(partial) = partials.pop() {
            match self.attempt.finish(partial.clone()) {
                Ok(timing) if best.as_ref().is_none_or(|best| timing.cost < best.cost - 1e-9) => best = Some(timing),
                Ok(_) => {}
                Err(fault) => {
                    self.fault = fault;
                    if matches!(fault, Violation::Break { .. }) {
                        self.rest(&partial, self.attempt.work.len(), &mut partials);
                    }
                }
            }
        }
        best.ok_or(self.fault)
    }
}

/// Keeps the partial shift unless one with as many breaks is both sooner and cheaper.
fn keep<'a>(partials: &mut Vec<PartialShift<'a>>, partial: PartialShift<'a>) {
    let beats = |a: &PartialShift, b: &PartialShift| {
        a.rests.len() == b.rests.len()
            && a.walk.clock <= b.walk.clock
            && a.walk.cost_so_far() <= b.walk.cost_so_far() + 1e-9
    };
    if partials.iter().any(|other| beats(other, &partial)) {
        return;
    }
    partials.retain(|other| !beats(&partial, other));
    if partials.iter().filter(|other| other.rests.len() == partial.rests.len()).count() < PARTIALS_KEPT {
        partials.push(partial);
    }
}
