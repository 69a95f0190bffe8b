//! Cuts many shifts at one time and matches heads to tails anew, as an assignment problem. A cut before the day begins
//! matches whole chains to drivers and cars.

use super::tails::{Cut, hopeful_cost};
use super::walker::Walker;
use crate::problem::{DriverIx, Time};
use crate::schedule::Work;

/// Every head is tried with every tail, so the work grows with the square of this.
const MOST_DRIVERS: usize = 48;
/// Of a cut before the day, which matches whole chains to drivers and cars.
const WHOLE_CHANCE: f32 = 0.4;
/// Idle drivers bring no tail, so they fill no more than this fraction of the places.
const IDLE_ONE_IN: usize = 4;

impl Walker<'_> {
    pub(super) fn rematch(&mut self) {
        let (problem, ride) = (self.editor.problem, self.any_ride());
        let moment = Time::from_f64(self.neighbours.middle(ride));
        let whole = self.editor.rng.f32() < WHOLE_CHANCE;
        let drivers = self.drivers_about(moment);
        let roster = &self.editor.roster;
        let cuts: Vec<Cut> = (drivers.iter())
            .map(|&driver| {
                let (shift, until) = (roster.shift(driver), if whole { Time::ALWAYS } else { moment });
                let at = shift.and_then(|shift| shift.cuts().rfind(|cut| cut.1 <= until)).map_or(1, |cut| cut.0);
                Cut { driver, shift, at }
            })
            .collect();
        let forbidden = 1.0 + 2.0 * cuts.iter().map(|cut| cut.cost(roster)).sum::<f64>();
        let cost = |head: &Cut, tail: &Cut| {
            if head.driver == tail.driver {
                // Among equals, things stay as they are.
                return head.cost(roster) - 1e-6;
            }
            let work = head.join(problem, tail);
            work.and_then(|work| hopeful_cost(problem, self.vacant, head.driver, &work))
                .map_or(forbidden, |cost| cost.min(forbidden))
        };
        let costs: Vec<f64> = cuts.iter().flat_map(|head| cuts.iter().map(|tail| cost(head, tail))).collect();
        let Ok((_, mut tail_of)) = lsap::solve(cuts.len(), cuts.len(), &costs, false) else { return };

        // Each cycle of the matching is a move of its own, so that one that finds no cars spoils no other.
        let mut cycles = Vec::new();
        for start in 0..cuts.len() {
            let (mut cycle, mut head) = (Vec::new(), start);
            while tail_of[head] != head {
                let tail = std::mem::replace(&mut tail_of[head], head);
                cycle.push(cuts[head].join(problem, &cuts[tail]).map(|work| (cuts[head].driver, work)));
                head = tail;
            }
            cycles
                .extend(cycle.into_iter().collect::<Option<Vec<(DriverIx, Work)>>>().filter(|cycle| !cycle.is_empty()));
        }
        for cycle in cycles {
            self.reassign(cycle, 1e-9);
        }
    }

    /// Some drivers who work at this moment or could, most of them working.
    fn drivers_about(&mut self, moment: Time) -> Vec<DriverIx> {
        let (problem, editor) = (self.editor.problem, &mut self.editor);
        let about =
            |driver: &DriverIx| (problem[*driver].start_earliest..=problem[*driver].end_latest).contains(&moment);
        let mut drivers: Vec<DriverIx> = editor.drivers.iter().copied().filter(about).collect();
        editor.rng.shuffle(&mut drivers);
        let mut idle = 0;
        drivers.retain(|&driver| {
            idle += usize::from(editor.roster.shift(driver).is_none());
            editor.roster.shift(driver).is_some() || idle <= MOST_DRIVERS / IDLE_ONE_IN
        });
        drivers.truncate(MOST_DRIVERS);
        drivers
    }
}
