//! Moves on whole chains of rides: one driver's head goes on with another's tail.

use super::walker::Walker;
use crate::problem::{DriverIx, Placement, Problem};
use crate::schedule::{Precision, Roster, Shift, Step, Work};

/// Of swapping all the work, which changes who does it and leaves the chains as they are.
const WHOLE_CHANCE: f32 = 0.25;
/// Tails mostly fit near one another; the other draws reach any driver, idle ones too.
const NEIGHBOUR_CHANCE: f32 = 0.9;

/// A driver's work, parted at a moment when the car is empty. An idle driver has neither head nor tail.
#[derive(Clone, Copy)]
pub(super) struct Cut<'s> {
    pub driver: DriverIx,
    pub shift: Option<&'s Shift>,
    pub at: usize,
}

impl Cut<'_> {
    fn tail(&self) -> &[Step] {
        self.shift.map_or(&[], |shift| &shift.work[self.at..])
    }

    /// This head with the other's tail, unless a glance shows that it cannot be.
    pub fn join(&self, problem: &Problem, other: &Cut) -> Option<Work> {
        let (driver, tail) = (&problem[self.driver], other.tail());
        if let (Some(head), Some(shift)) = (self.shift, other.shift)
            && !head.may_lead(problem, self.at, shift, other.at)
        {
            return None;
        }
        let foreign = |step: &Step| match *step {
            Step::Car(pool) => !driver.pools.contains(&pool),
            Step::Stop(stop) => {
                let stop = &problem[stop];
                stop.closes < driver.start_earliest
                    || stop.opens > driver.end_latest
                    || !problem[stop.ride].may_go_to(Placement::Driver(self.driver))
            }
        };
        if tail.iter().any(foreign) {
            return None;
        }
        let mut work = Work::new();
        match (self.shift.filter(|_| self.at > 1), other.shift.map(|shift| shift.work[0])) {
            (Some(shift), _) => work.extend_from_slice(&shift.work[..self.at]),
            // A whole chain takes its car along.
            (None, Some(car)) if !foreign(&car) => work.push(car),
            (None, _) => work.push(Step::Car(*driver.pools.first()?)),
        }
        work.extend_from_slice(tail);
        Some(crate::schedule::without_rides(problem, &work, |_| false))
    }

    pub fn cost(&self, roster: &Roster) -> f64 {
        self.shift.map_or(0.0, |shift| roster.tolled_cost(&shift.timing))
    }
}

/// The cost of some work if its car is to be had, from a roster with every car free.
pub(super) fn hopeful_cost(problem: &Problem, vacant: &Roster, driver: DriverIx, work: &Work) -> Option<f64> {
    use crate::schedule::Violation::{Overfull, Unfit};
    if work.len() == 1 && !problem[driver].on_duty {
        return Some(0.0);
    }
    match vacant.draft(problem, driver, work, Precision::Quick) {
        Ok(draft) => Some(vacant.tolled_cost(&draft.timing)),
        Err(Unfit { .. } | Overfull { .. }) if problem[driver].pools.len() > 1 => {
            Some(vacant.tolled_cost(&vacant.redraft(problem, driver, work.clone(), Precision::Quick).ok()??.timing))
        }
        Err(_) => None,
    }
}

impl Walker<'_> {
    /// Swaps the tails of two shifts near a random ride, or the whole of their work; the second driver may be idle.
    pub(super) fn swap_tails(&mut self, allowance: f64) {
        let (problem, ride) = (self.editor.problem, self.any_ride());
        let (roster, rng) = (&self.editor.roster, &mut self.editor.rng);
        let Placement::Driver(driver) = roster.placement(ride) else { return };
        let near = self.neighbours.of(ride);
        let neighbour = near[(rng.f32().powi(2) * near.len() as f32) as usize % near.len()];
        let whole = rng.f32() < WHOLE_CHANCE;
        let other = match roster.placement(neighbour) {
            Placement::Driver(other) if self.free[neighbour.ix()] && !whole && rng.f32() < NEIGHBOUR_CHANCE => other,
            _ => self.editor.drivers[rng.usize(..self.editor.drivers.len())],
        };
        let Some(shift) = roster.shift(driver).filter(|_| other != driver) else { return };
        let position = shift.work.iter().position(|&step| step == Step::Stop(problem[ride].first)).unwrap_or(1);
        let after = rng.bool();
        let cut =
            if after { shift.cuts().find(|cut| cut.0 > position) } else { shift.cuts().rfind(|cut| cut.0 <= position) };
        let at = if whole { 1 } else { cut.map_or(1, |cut| cut.0) };
        let ours = Cut { driver, shift: Some(shift), at };
        let partner = roster.shift(other);
        let their_cuts =
            partner.into_iter().flat_map(Shift::cuts).map(|cut| cut.0).chain(partner.is_none().then_some(1));

        let shared = |cut: Option<&Shift>| {
            cut.map_or(0.0, |shift| (roster.net(problem, shift.driver) - roster.tolled_cost(&shift.timing)).max(0.0))
        };
        let mut best = (allowance + shared(Some(shift)) + shared(partner), None);
        for at in their_cuts.take(if whole { 1 } else { usize::MAX }) {
            let theirs = Cut { driver: other, shift: partner, at };
            if partner.is_some_and(|partner| {
                !(partner.may_lead(problem, at, shift, ours.at) && shift.may_lead(problem, ours.at, partner, at))
            }) {
                continue;
            }
            let priced = |head: &Cut, tail: &Cut| {
                let work = head.join(problem, tail)?;
                Some((hopeful_cost(problem, self.vacant, head.driver, &work)? - head.cost(roster), work))
            };
            if let Some((first, ours_new)) = priced(&ours, &theirs)
                && let Some((second, theirs_new)) = priced(&theirs, &ours)
                && first + second < best.0
                && ours_new[..] != shift.work[..]
            {
                best = (first + second, Some([(driver, ours_new), (other, theirs_new)]));
            }
        }
        if let Some(works) = best.1 {
            self.reassign(works.into(), allowance);
        }
    }

    /// Gives several drivers new work at once, if there are cars for it and it costs less than `allowance` more.
    pub(super) fn reassign(&mut self, works: Vec<(DriverIx, Work)>, allowance: f64) -> bool {
        let mark = self.editor.mark();
        for (driver, _) in &works {
            self.editor.set(*driver, None);
        }
        let done = works.into_iter().all(|(driver, work)| self.editor.assign(driver, work));
        self.editor.settle(mark, if done { allowance } else { f64::NEG_INFINITY })
    }

    /// Lets a driver take another car, other times, or a standby.
    pub(super) fn retime(&mut self, allowance: f64) {
        let (problem, editor) = (self.editor.problem, &mut self.editor);
        let driver = editor.drivers[editor.rng.usize(..editor.drivers.len())];
        let draft = match editor.roster.shift(driver) {
            Some(shift) => editor.roster.redraft(problem, driver, Work::from_slice(&shift.work), Precision::Quick),
            None => editor.roster.without_work(problem, driver, Precision::Quick),
        };
        let Ok(draft) = draft else { return };
        if draft.as_ref().map(|draft| &draft.timing) != editor.roster.shift(driver).map(|shift| &shift.timing) {
            let mark = editor.mark();
            editor.set(driver, draft);
            editor.settle(mark, allowance);
        }
    }
}
