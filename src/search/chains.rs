//! The ejection chain with reassignment of Laurent and Hao (section 4.3.4): a ride takes a driver and a car of its
//! domain, the rides in conflict go elsewhere, and bumped rides try the drivers who were freed.

use smallvec::SmallVec;

use super::walker::Walker;
use crate::problem::{DriverIx, Placement, PoolIx, Problem, RideIx};
use crate::schedule::{Precision, Step, Violation, Work, occupied, rides_of, without_rides};

/// The conflicts that one ride may settle.
const MOST_CONFLICTS: usize = 5;
/// Tries at a pair whose driver is in this thread's part.
const DRAWS: usize = 8;

type Rides = SmallVec<[RideIx; 8]>;

impl Walker<'_> {
    /// May leave the roster half changed, and then worse, for the caller to undo.
    pub(super) fn ejection_chain(&mut self) {
        let (problem, ride) = (self.editor.problem, self.seed_ride());
        let (pairs, drivers) = (self.domains.of(ride), &self.editor.drivers);
        let rng = &mut self.editor.rng;
        let Some((driver, pool)) =
            (0..DRAWS).filter_map(|_| rng.choice(pairs).copied()).find(|it| drivers.contains(&it.0))
        else {
            return;
        };
        let (former, mark) = (self.editor.roster.placement(ride), self.editor.mark());
        let Some(mut ejected) = self.editor.lift(ride).then(|| self.force(ride, driver, pool)).flatten() else {
            return self.editor.undo(mark);
        };
        ejected.sort_by(|&a, &b| problem[b].bump_cost.total_cmp(&problem[a].bump_cost));
        for &other in &ejected {
            self.editor.insert(other, problem[other].bump_cost, false);
        }
        let former = if let Placement::Driver(former) = former { Some(former) } else { None };
        former.into_iter().chain([driver]).for_each(|freed| self.offer_bumped_to(freed));
    }

    fn offer_bumped_to(&mut self, driver: DriverIx) {
        let (problem, first) = (self.editor.problem, self.editor.rng.usize(..self.rides.len()));
        for &ride in self.rides[first..].iter().chain(&self.rides[..first]) {
            if self.editor.roster.placement(ride) == Placement::Bumped
                && self.domains.has(ride, driver)
                && let Some(found) = self.editor.best_below(ride, driver, problem[ride].bump_cost)
            {
                self.editor.set(driver, Some(found.draft));
            }
        }
    }

    /// Gives the bumped ride this driver and car, and returns the rides that were bumped for it.
    fn force(&mut self, ride: RideIx, driver: DriverIx, pool: PoolIx) -> Option<Rides> {
        let (problem, mut ejected) = (self.editor.problem, Rides::new());
        let mut work = self.work_with(ride, driver, pool);
        for _ in 0..=MOST_CONFLICTS {
            match self.editor.roster.draft(problem, driver, &work, Precision::Quick) {
                Ok(draft) => {
                    self.editor.set(driver, Some(draft));
                    return Some(ejected);
                }
                Err(Violation::NoCarFree { pool, at, .. }) => ejected.extend(self.call_in(pool, at, driver)?),
                Err(fault) => {
                    let other =
                        in_conflict(problem, &work, ride, fault).filter(|&it| problem[it].locked_to.is_none())?;
                    work = without_rides(problem, &work, |it| it == other);
                    ejected.push(other);
                }
            }
        }
        None
    }

    /// The driver's work with the ride in its order of time. Another car serves its whole tour or, by chance and where
    /// cars may be changed, the part before it, the part after it, or the ride alone.
    fn work_with(&mut self, ride: RideIx, driver: DriverIx, pool: PoolIx) -> Work {
        let (problem, idle) = (self.editor.problem, [Step::Car(pool)]);
        let old = self.editor.roster.shift(driver).map_or(&idle[..], |shift| &shift.work);
        let is_later = |step: &Step| match *step {
            Step::Stop(stop) => problem[stop].index == 0 && problem[stop].closes > problem[problem[ride].first].closes,
            Step::Car(_) => false,
        };
        let (before, after) = old.split_at(old.iter().position(is_later).unwrap_or(old.len()));
        let tour = before.iter().rposition(|step| matches!(step, Step::Car(_))).unwrap_or(0);
        let changes = problem.may_change_cars(&problem[driver]) && old[tour] != Step::Car(pool);
        let [from_here, until_here] = [(); 2].map(|()| changes && self.editor.rng.bool());
        let mut work = Work::from_slice(before);
        if from_here {
            work.push(Step::Car(pool));
        } else {
            work[tour] = Step::Car(pool);
        }
        work.extend(
            problem[ride].stops().map(Step::Stop).chain(until_here.then_some(old[tour])).chain(after.iter().copied()),
        );
        without_rides(problem, &work, |_| false)
    }

    /// Bumps the rides of another driver's tour that has a car of the pool at this time.
    fn call_in(&mut self, pool: PoolIx, at: crate::problem::Time, taker: DriverIx) -> Option<Rides> {
        let (problem, roster) = (self.editor.problem, &self.editor.roster);
        let mut shifts = self.editor.drivers.iter().filter(|&&it| it != taker).filter_map(|&it| roster.shift(it));
        let (holder, rides) = shifts.find_map(|shift| {
            let has_it =
                |tour| matches!(occupied(&problem[shift.driver], tour), (from, until) if from <= at && at < until);
            let tour = shift.timing.tours.iter().position(|tour| tour.pool == pool && has_it(tour))?;
            let steps = shift.work[1..].split(|step| matches!(step, Step::Car(_))).nth(tour)?;
            Some((shift.driver, rides_of(problem, steps).collect::<Rides>()))
        })?;
        (rides.iter().all(|&ride| problem[ride].locked_to.is_none()) && self.editor.remove(holder, &rides))
            .then_some(rides)
    }
}

/// The ride to take out of the work, so that the new one may stay.
fn in_conflict(problem: &Problem, work: &[Step], new: RideIx, fault: Violation) -> Option<RideIx> {
    let rides: Rides = rides_of(problem, work).collect();
    let position = rides.iter().position(|&ride| ride == new)?;
    let blamed = match fault {
        Violation::Late { stop, .. } => problem[stop].ride,
        Violation::Unfit { ride, .. } | Violation::Overfull { ride } | Violation::NotAlone { ride } => ride,
        // The shift is too long or too full, and loses the end that is further from the new ride.
        _ => {
            let apart =
                |ride: &&RideIx| (problem[problem[**ride].first].closes - problem[problem[new].first].closes).abs();
            *rides.first().into_iter().chain(rides.last()).max_by_key(apart)?
        }
    };
    if blamed == new { Some(rides[position.checked_sub(1)?]) } else { Some(blamed) }
}
