//! What `benches/` times inside the engine. No part of the library's interface.

use std::hint::black_box;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::advice::Lift;
use crate::day::Day;
use crate::problem::{Placement, Problem};
use crate::schedule::Roster;

/// For each ride, the time from picking it up to having every driver's verdict in words.
pub fn bench_verdicts(day: Day) -> Vec<Duration> {
    let problem = Problem::new(Arc::new(day));
    let (roster, _) = Roster::adopt(&problem, problem.day.plan.as_ref());
    let times = problem.all_rides().map(|ride| {
        let began = Instant::now();
        let lift = Lift::new(&problem, &roster, ride);
        for driver in problem.all_drivers() {
            _ = black_box(lift.preview(Placement::Driver(driver)).map_err(|refusal| refusal.words(&problem)));
        }
        began.elapsed()
    });
    times.collect()
}
