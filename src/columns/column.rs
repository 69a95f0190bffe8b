//! A shift as the master sees it.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::problem::{DriverIx, PoolIx, Problem, RideIx, StopIx};
use crate::schedule::{Step, Timing};

/// Only a legal column can be a shift of a plan. The others are what a relaxed pricer takes a shift to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Standing {
    Legal,
    /// Its work keeps the rules, but costs more than this.
    Cheapened,
    Illegal,
}

pub struct Column {
    pub crew: usize,
    pub standing: Standing,
    pub cost: f64,
    pub rides: SmallVec<[RideIx; 10]>,
    /// The positions in `rides` at which a later tour begins.
    pub changes: SmallVec<[u32; 2]>,
    pub car_rows: SmallVec<[Range<usize>; 1]>,
    /// Out at each reserve.
    pub seats: SmallVec<[f64; 1]>,
    pub work: Vec<Step>,
    pub timing: Timing,
}

impl Column {
    /// The ride before this position, in the same tour.
    #[inline]
    pub fn before(&self, position: usize) -> Option<RideIx> {
        let same_tour = position < self.rides.len() && !self.changes.contains(&(position as u32));
        position.checked_sub(1).filter(|_| same_tour).map(|before| self.rides[before])
    }

    /// Each stop with the one after it. None is the base.
    pub fn links(&self) -> impl Iterator<Item = (Option<StopIx>, Option<StopIx>)> {
        let stops = self.work.iter().map(|step| if let Step::Stop(stop) = *step { Some(stop) } else { None });
        stops.clone().zip(stops.skip(1).chain([None]))
    }

    pub fn has_car_at(&self, row: usize) -> bool {
        self.car_rows.iter().any(|rows| rows.contains(&row))
    }
}

pub fn fingerprint(column: &Column) -> u64 {
    FxBuildHasher.hash_one((
        column.crew,
        column.standing,
        &column.work,
        &column.car_rows,
        column.seats.iter().sum::<f64>() as i64,
        (column.cost * 1e4) as i64,
    ))
}

/// One driver's shift for another of their kind, who may have a car of their own.
pub fn translate(
    problem: &Problem,
    work: &[Step],
    timing: &Timing,
    from: DriverIx,
    to: DriverIx,
) -> (Vec<Step>, Timing) {
    let theirs = |pool: PoolIx| {
        problem[from].pools.iter().position(|&own| own == pool).map_or(pool, |position| problem[to].pools[position])
    };
    let mut timing = timing.clone();
    timing.tours.iter_mut().for_each(|tour| tour.pool = theirs(tour.pool));
    (work.iter().map(|&step| if let Step::Car(pool) = step { Step::Car(theirs(pool)) } else { step }).collect(), timing)
}
