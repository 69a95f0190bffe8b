//! Divides a day among threads: each part has its own drivers and rides, so that their changes add up.

use fastrand::Rng;

use super::neighbours::Neighbours;
use crate::problem::{DriverIx, Placement, Problem, RideIx};
use crate::schedule::Roster;

#[derive(Clone, Default)]
pub struct Part {
    pub drivers: Vec<DriverIx>,
    /// Those of its drivers, and some that no driver has.
    pub rides: Vec<RideIx>,
}

impl Part {
    /// Everything but locked shifts and their rides.
    pub fn whole(problem: &Problem, roster: &Roster) -> Self {
        let open = |driver: &DriverIx| !problem[*driver].shift_locked;
        let movable = |ride: &RideIx| !matches!(roster.placement(*ride), Placement::Driver(driver) if !open(&driver));
        Self {
            drivers: problem.all_drivers().filter(open).collect(),
            rides: problem.all_rides().filter(movable).collect(),
        }
    }

    /// Halves the part again and again, each time by which of two random rides a shift is nearer to.
    pub fn split(
        self,
        problem: &Problem,
        roster: &Roster,
        neighbours: &Neighbours,
        count: usize,
        rng: &mut Rng,
    ) -> Vec<Self> {
        if count <= 1 || self.rides.len() < 2 {
            return vec![self];
        }
        let poles = [(); 2].map(|()| self.rides[rng.usize(..self.rides.len())]);
        let lean = |ride: RideIx| neighbours.distance(poles[0], ride) - neighbours.distance(poles[1], ride);
        let mut working = Vec::new();
        let mut idle = Vec::new();
        for &driver in &self.drivers {
            let rides: Vec<RideIx> = roster.shift(driver).into_iter().flat_map(|shift| shift.rides(problem)).collect();
            match rng.choice(&rides) {
                Some(&ride) => working.push((lean(ride), driver, rides)),
                None => idle.push(driver),
            }
        }
        working.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (first_count, mut halves) = (count / 2, [Self::default(), Self::default()]);
        let border = working.len() * first_count / count;
        let threshold = working.get(border).map_or(0.0, |shift| shift.0);
        let mut side_of = vec![None; problem.drivers.len()];
        for (rank, (_, driver, rides)) in working.into_iter().enumerate() {
            side_of[driver.ix()] = Some(usize::from(rank >= border));
            halves[usize::from(rank >= border)].drivers.push(driver);
            halves[usize::from(rank >= border)].rides.extend(rides);
        }
        for driver in idle {
            let side = usize::from(rng.usize(..count) >= first_count);
            side_of[driver.ix()] = Some(side);
            halves[side].drivers.push(driver);
        }
        for &ride in self.rides.iter().filter(|&&ride| !matches!(roster.placement(ride), Placement::Driver(_))) {
            let locked =
                if let Some(Placement::Driver(driver)) = problem[ride].locked_to { side_of[driver.ix()] } else { None };
            halves[locked.unwrap_or_else(|| usize::from(lean(ride) >= threshold))].rides.push(ride);
        }
        let [first, second] = halves;
        let mut parts = first.split(problem, roster, neighbours, first_count, rng);
        parts.extend(second.split(problem, roster, neighbours, count - first_count, rng));
        parts
    }

    /// `onto` with the changes that `after` made to this part of `before`, unless `onto` has changed the same shifts or
    /// rides, or taken the cars or contractors that they need.
    pub fn graft(&self, problem: &Problem, before: &Roster, after: &Roster, onto: &Roster) -> Option<Roster> {
        fn shift(roster: &Roster, driver: DriverIx) -> Option<(&[crate::schedule::Step], &crate::schedule::Timing)> {
            roster.shift(driver).map(|shift| (&shift.work[..], &shift.timing))
        }
        let drivers: Vec<DriverIx> =
            self.drivers.iter().copied().filter(|&driver| shift(before, driver) != shift(after, driver)).collect();
        let rides: Vec<RideIx> =
            self.rides.iter().copied().filter(|&ride| before.placement(ride) != after.placement(ride)).collect();
        let untouched = drivers.iter().all(|&driver| shift(before, driver) == shift(onto, driver))
            && rides.iter().all(|&ride| before.placement(ride) == onto.placement(ride));
        let mut grafted = untouched.then(|| onto.clone())?;
        drivers.iter().for_each(|&driver| _ = grafted.set_shift(problem, driver, None));
        rides.iter().for_each(|&ride| _ = grafted.place(problem, ride, Placement::Bumped));
        for shift in drivers.iter().filter_map(|&driver| after.shared_shift(driver)) {
            grafted
                .has_cars_for(problem, &shift)
                .then(|| grafted.set_shift(problem, shift.driver, Some(shift.clone())))?;
        }
        for &ride in &rides {
            if let Placement::Contractor(firm) = after.placement(ride) {
                grafted.takes_more(firm).then(|| grafted.place(problem, ride, Placement::Contractor(firm)))?;
            }
        }
        grafted.recount(problem);
        Some(grafted)
    }

    /// Copies this part's shifts and rides from `from`.
    pub fn merge(&self, problem: &Problem, from: &Roster, into: &mut Roster) {
        for &ride in &self.rides {
            if matches!(into.placement(ride), Placement::Contractor(_)) {
                into.place(problem, ride, Placement::Bumped);
            }
        }
        for &driver in &self.drivers {
            into.set_shift(problem, driver, from.shared_shift(driver));
        }
        for &ride in &self.rides {
            into.place(problem, ride, from.placement(ride));
        }
    }
}
