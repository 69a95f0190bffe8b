//! Rip-up and redo, by strings of neighbouring rides (Christiaens and Vanden Berghe, 2020).

use smallvec::SmallVec;

use super::walker::Walker;
use crate::problem::{DriverIx, Placement, RideIx};

/// In rides. Small, so that an iteration is quick and the rides taken out are all neighbours.
const MEAN_REMOVED: usize = 10;
const LONGEST_STRING: usize = 10;
/// Of placing one ride at a loss. Small, since the rides after it must make that good.
const CREDIT_CHANCE: f32 = 0.1;
/// Now and then a bumped ride is looked for to start from. They are few, so that takes many draws.
const BUMPED_SEED_CHANCE: f32 = 0.1;
const BUMPED_SEED_DRAWS: usize = 40;
/// Of taking out a whole shift, which can save its driver.
const WHOLE_SHIFT_CHANCE: f32 = 0.05;
/// Of leaving some rides in the middle of a string, so that what is taken out need not be in a row.
const SPARING_CHANCE: f32 = 0.3;

impl Walker<'_> {
    /// Takes out strings of rides near a random one, and inserts them again with the bumped rides nearby.
    pub(super) fn rip_up_and_redo(&mut self) {
        let mut loose = std::mem::take(&mut self.loose);
        loose.clear();
        self.rip_up(&mut loose);
        self.order(&mut loose);
        // A ride that does not pay for a driver alone may do so with those that follow it.
        let mut on_credit = if self.editor.rng.f32() < CREDIT_CHANCE { 1 } else { 0 };
        for &ride in &loose {
            let worth = self.editor.problem[ride].bump_cost;
            if !self.editor.insert(ride, worth, true) && on_credit > 0 {
                on_credit -= 1;
                self.editor.insert(ride, f64::INFINITY, true);
            }
        }
        self.loose = loose;
    }

    fn rip_up(&mut self, loose: &mut Vec<RideIx>) {
        let (problem, seed) = (self.editor.problem, self.seed_ride());

        let longest = self.rides_per_shift.clamp(1.0, LONGEST_STRING as f64);
        let strings = 1 + (self.editor.rng.f64() * (4.0 * MEAN_REMOVED as f64 / (1.0 + longest) - 1.0)) as usize;
        let mut ruined = SmallVec::<[DriverIx; 16]>::new();
        let mut outside = 0;
        for &ride in self.neighbours.of(seed) {
            match self.editor.roster.placement(ride) {
                _ if !self.free[ride.ix()] => {}
                Placement::Driver(driver) if !ruined.contains(&driver) => {
                    let string = self.string(driver, ride, longest, ruined.is_empty());
                    if self.editor.remove(driver, &string) {
                        loose.extend(string);
                    }
                    ruined.push(driver);
                    if ruined.len() >= strings {
                        break;
                    }
                }
                Placement::Driver(_) => {}
                _ if outside < MEAN_REMOVED
                    && !loose.contains(&ride)
                    && problem[ride].locked_to != Some(Placement::Bumped) =>
                {
                    self.editor.lift(ride);
                    loose.push(ride);
                    outside += 1;
                }
                _ => {}
            }
        }
    }

    /// Any ride, but more often one that is bumped at great cost.
    pub(super) fn seed_ride(&mut self) -> RideIx {
        let draws = if self.editor.rng.f32() < BUMPED_SEED_CHANCE { BUMPED_SEED_DRAWS } else { 1 };
        let mut ride = self.any_ride();
        for _ in 1..draws {
            if self.editor.roster.placement(ride) == Placement::Bumped {
                break;
            }
            ride = self.any_ride();
        }
        ride
    }

    /// Consecutive rides of a shift around `ride`, at times with a few in the middle spared, at times the whole shift.
    fn string(&mut self, driver: DriverIx, ride: RideIx, longest: f64, first: bool) -> SmallVec<[RideIx; 16]> {
        let (problem, rng) = (self.editor.problem, &mut self.editor.rng);
        let mut rides: SmallVec<[RideIx; 16]> =
            self.editor.roster.shift(driver).into_iter().flat_map(|shift| shift.rides(problem)).collect();
        if first && rides.len() <= 2 * LONGEST_STRING && rng.f32() < WHOLE_SHIFT_CHANCE {
            return rides;
        }
        let position = rides.iter().position(|&other| other == ride).unwrap_or(0);
        let length = (1 + (rng.f64() * longest.min(rides.len() as f64)) as usize).min(rides.len());
        let spared = if length > 1 && length < rides.len() && rng.f32() < SPARING_CHANCE {
            rng.usize(1..=rides.len() - length)
        } else {
            0
        };
        let span = length + spared;
        let from = rng.usize((position + 1).saturating_sub(span)..=position.min(rides.len() - span));
        rides.truncate(from + span);
        rides.drain(..from);
        if spared > 0 {
            let gap = rng.usize(1..length);
            rides.drain(gap..gap + spared);
        }
        rides
    }

    fn order(&mut self, rides: &mut [RideIx]) {
        let (problem, rng) = (self.editor.problem, &mut self.editor.rng);
        let first = |ride: RideIx| &problem[problem[ride].first];
        rng.shuffle(rides);
        match rng.u8(..12) {
            0..=4 => {}
            5 | 6 => rides.sort_by_key(|&ride| first(ride).opens),
            7 | 8 => rides.sort_by_key(|&ride| -first(ride).closes.raw()),
            9 => rides.sort_by_key(|&ride| {
                (
                    std::cmp::Reverse(problem[ride].category),
                    !problem[ride].load.takes_space(),
                    -problem[ride].load.seats,
                )
            }),
            10 => rides.sort_by_key(|&ride| first(ride).closes - first(ride).opens),
            _ => rides.sort_by(|&a, &b| problem[b].km.total_cmp(&problem[a].km)),
        }
        rides.sort_by_key(|&ride| problem[ride].locked_to.is_none());
    }
}
