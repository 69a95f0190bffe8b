//! A driver's work, and the times chosen for it.

use smallvec::SmallVec;

use super::gaps::Gaps;
use super::holds::Holds;
use super::pay::Hours;
use crate::problem::{DriverIx, PlaceIx, PoolIx, Problem, RideIx, Seconds, StopData, StopIx, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// Take a car at base. Work begins with one, and each further one begins another tour.
    Car(PoolIx),
    Stop(StopIx),
}

/// What a driver does, in order. Times and breaks follow from it.
pub type Work = SmallVec<[Step; 24]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tour {
    pub pool: PoolIx,
    pub leave: Time,
    pub back: Time,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rest {
    /// The position in the work that the break comes before. Before a car or the end, it comes before the way home.
    pub before: u32,
    pub rule: u32,
    pub place: PlaceIx,
}

pub type Tours = SmallVec<[Tour; 2]>;
pub type Rests = SmallVec<[Rest; 3]>;

#[derive(Clone, Debug, PartialEq)]
pub struct Timing {
    pub hours: Hours,
    pub tours: Tours,
    pub rests: Rests,
    pub holds: Holds,
    /// The time at the wheel.
    pub driving: Seconds,
    /// All lines but those shared with other shifts: cars and reserve.
    pub cost: f64,
}

impl Timing {
    /// With no breaks, holds or costs yet.
    pub fn bare(hours: Hours, tours: Tours) -> Self {
        Self { hours, tours, rests: Rests::new(), holds: Holds::default(), driving: Seconds::ZERO, cost: 0.0 }
    }
}

/// Work that has been timed and keeps the rules, before the caches of a `Shift` are built for it.
#[derive(Clone, Debug)]
pub struct Draft {
    pub driver: DriverIx,
    pub work: Work,
    pub timing: Timing,
    /// What it adds to the cost of the plan without this driver, cars and reserve included.
    pub net: f64,
}

#[derive(Clone, Debug)]
pub struct Shift {
    pub driver: DriverIx,
    pub work: Vec<Step>,
    pub timing: Timing,
    pub(super) gaps: Gaps,
}

impl Shift {
    pub fn new(problem: &Problem, driver: DriverIx, work: &[Step], timing: Timing) -> Self {
        Self { driver, gaps: Gaps::new(problem, &problem[driver], work, &timing), work: work.to_vec(), timing }
    }

    pub fn of(problem: &Problem, draft: Draft) -> Self {
        Self::new(problem, draft.driver, &draft.work, draft.timing)
    }

    /// In the order of their first stops.
    pub fn rides<'a>(&'a self, problem: &'a Problem) -> impl Iterator<Item = RideIx> + 'a {
        rides_of(problem, &self.work)
    }
}

pub fn rides_of<'a>(problem: &'a Problem, work: &'a [Step]) -> impl Iterator<Item = RideIx> + 'a {
    work.iter().filter_map(|step| match *step {
        Step::Stop(stop) if problem[stop].index == 0 => Some(problem[stop].ride),
        _ => None,
    })
}

/// The stops of some work, in order.
pub fn stops_of<'a>(problem: &'a Problem, work: &'a [Step]) -> impl DoubleEndedIterator<Item = &'a StopData> {
    work.iter().filter_map(|step| if let Step::Stop(stop) = step { Some(&problem[*stop]) } else { None })
}

/// The work less some rides, and less the tours that this leaves empty.
pub fn without_rides(problem: &Problem, work: &[Step], goes: impl Fn(RideIx) -> bool) -> Work {
    let mut rest = Work::new();
    for &step in work {
        match (step, rest.last_mut()) {
            (Step::Stop(stop), _) if goes(problem[stop].ride) => {}
            (Step::Car(_), Some(last @ Step::Car(_))) => *last = step,
            _ => rest.push(step),
        }
    }
    if rest.len() > 1 && matches!(rest.last(), Some(Step::Car(_))) {
        rest.pop();
    }
    rest
}
