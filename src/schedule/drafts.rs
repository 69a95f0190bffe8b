//! Times work for one driver among the other shifts of a roster, and chooses its car.

use super::fit::work_fit;
use super::shift::{Timing, stops_of};
use super::timing::time_work;
use super::{Draft, Precision, Roster, Step, Violation, Work};
use crate::problem::{DriverIx, PoolIx, Problem, Time};

impl Roster {
    /// Times some work for a driver, in place of their present shift.
    #[inline]
    pub fn draft(
        &self,
        problem: &Problem,
        driver: DriverIx,
        work: &[Step],
        precision: Precision,
    ) -> Result<Draft, Violation> {
        let (timing, net) = time_work(self.others(problem, driver), work, precision)?;
        Ok(Draft { driver, work: Work::from_slice(work), timing, net })
    }

    /// As `draft`, choosing the car of the tour that begins at step `tour`.
    pub fn draft_with_best_car(
        &self,
        problem: &Problem,
        driver: DriverIx,
        mut work: Work,
        tour: usize,
        precision: Precision,
    ) -> Result<Draft, Violation> {
        let (data, others) = (&problem[driver], self.others(problem, driver));
        let busy = surely_out(problem, &work[tour + 1..]);
        let mut best: Option<(PoolIx, Timing, f64, f64)> = None;
        let mut fault = Violation::NoCar;
        // The car named comes first, so that it stays unless another is better.
        let named = data.pools.iter().copied().find(|&pool| work[tour] == Step::Car(pool));
        for pool in named.into_iter().chain(data.pools.iter().copied().filter(|&pool| Some(pool) != named)) {
            work[tour] = Step::Car(pool);
            let car = &problem[pool];
            let timed = work_fit(problem, data, &work).and_then(|fit| {
                // Only the match, the cost of a kilometre and what shifts share differ from car to car.
                let beaten = |loan: f64| {
                    best.as_ref().is_some_and(|(held, timing, net, held_fit)| {
                        let no_cheaper = problem.reserves.is_empty() && car.cost_per_km >= problem[*held].cost_per_km;
                        no_cheaper && timing.cost - held_fit + fit.total() + loan >= *net
                    })
                };
                let busy = busy.filter(|_| car.scarce && !beaten(0.0));
                let (_, loan) = busy.map_or(Ok((0, 0.0)), |busy| others.most_out(pool, busy))?;
                if beaten(loan) { Err(fault) } else { Ok((time_work(others, &work, precision)?, fit.total())) }
            });
            match timed {
                Ok(((timing, net), fit)) if best.as_ref().is_none_or(|best| net < best.2 - 1e-9) => {
                    best = Some((pool, timing, net, fit));
                }
                Ok(_) => {}
                Err(unfit @ (Violation::Unfit { .. } | Violation::Overfull { .. } | Violation::NoSpace { .. })) => {
                    fault = if fault == Violation::NoCar { unfit } else { fault };
                }
                Err(taken @ Violation::NoCarFree { .. }) => {
                    fault = if matches!(fault, Violation::NoCarFree { .. }) { fault } else { taken };
                }
                // No other car mends the times.
                Err(other) if best.is_none() => return Err(other),
                Err(_) => {}
            }
        }
        let (pool, timing, net, _) = best.ok_or(fault)?;
        work[tour] = Step::Car(pool);
        Ok(Draft { driver, work, timing, net })
    }

    /// The best that a driver can do with this work, in any car if they keep to one. None is the day off, which a
    /// driver with no rides takes unless on duty or worth a standby.
    pub fn redraft(
        &self,
        problem: &Problem,
        driver: DriverIx,
        work: Work,
        precision: Precision,
    ) -> Result<Option<Draft>, Violation> {
        let (data, idle) = (&problem[driver], work.len() == 1);
        if idle && !data.on_duty && problem.reserves.is_empty() {
            return Ok(None);
        }
        let one_tour = !work[1..].iter().any(|step| matches!(step, Step::Car(_)));
        let draft = if one_tour {
            self.draft_with_best_car(problem, driver, work, 0, precision)
        } else {
            self.draft(problem, driver, &work, precision)
        };
        if idle && !data.on_duty { Ok(draft.ok().filter(|standby| standby.net < 0.0)) } else { draft.map(Some) }
    }
}

/// A stretch of time during which the tour is out however it is timed, if there is one.
fn surely_out(problem: &Problem, tour: &[Step]) -> Option<(Time, Time)> {
    stops_of(problem, tour.split(|step| matches!(step, Step::Car(_))).next()?)
        .map(|stop| (stop.closes, stop.opens + stop.dwell))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        .filter(|(from, until)| from < until)
}
