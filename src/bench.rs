//! What `benches/` times inside the engine. No part of the library's interface.

pub mod journal;
pub mod office;
pub mod outlook;
pub mod rapid;
pub mod region;
pub mod sharing;

use std::hint::black_box;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use crate::advice::{Lift, openings, remedies, rides_that_fit, verdicts, why_unassigned};
#[cfg(feature = "gui")]
pub use crate::app::probe::Window;
use crate::day::Day;
use crate::problem::{Placement, Problem};
use crate::schedule::Roster;

fn timed<T, R>(subjects: impl Iterator<Item = T>, work: impl Fn(T) -> R) -> Vec<Duration> {
    let time = |subject| {
        let began = Instant::now();
        black_box(work(subject));
        began.elapsed()
    };
    subjects.map(time).collect()
}

/// The time that each kind of advice takes, for every ride or driver that it applies to.
pub fn bench_advice(day: Day) -> [(&'static str, Vec<Duration>); 4] {
    let problem = &Problem::new(Arc::new(day));
    let roster = &Roster::adopt(problem, problem.day.plan.as_ref()).0;
    let is_bumped = |ride| roster.placement(ride) == Placement::Bumped;
    let for_ride = |ride| {
        let choices = verdicts(problem, roster, ride);
        let reasons: Vec<String> = choices.refused.iter().map(|(_, why)| why.words(problem)).collect();
        (choices, reasons, is_bumped(ride).then(|| why_unassigned(problem, roster, ride)))
    };
    let drag = |ride| {
        let (lift, firms) = (Lift::new(problem, roster, ride), problem.all_contractors().map(Placement::Contractor));
        let places = problem.all_drivers().map(Placement::Driver).chain(firms).chain([Placement::Bumped]);
        places.map(|to| lift.verdict(to).map_err(|why| why.words(problem))).collect::<Vec<_>>()
    };
    let for_driver = |driver| (rides_that_fit(problem, roster, driver), openings(problem, roster, driver));
    let bumped = problem.all_rides().filter(|&ride| is_bumped(ride));
    [
        ("drag", timed(problem.all_rides(), drag)),
        ("ride", timed(problem.all_rides(), for_ride)),
        ("driver", timed(problem.all_drivers(), for_driver)),
        ("remedies", timed(bumped, |ride| remedies(problem, roster, ride, &AtomicBool::new(false)))),
    ]
}
