//! Times adaptive labelling.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::timed;
use crate::assign::{Labels, Rapid};
use crate::day::Day;
use crate::problem::Problem;
use crate::schedule::Roster;
use crate::search::{Deadline, Threads};
use crate::solve::Options;

/// For each kind of labelling, the time to its first plan from the day as read, and to follow one changed load or driver.
pub fn bench_rapid(day: &Day) -> Vec<(String, Vec<Duration>)> {
    let (threads, none) = (Threads::new(Options::default().threads), Deadline::none());
    let plan = |rapid: &Rapid, problem: &Problem| rapid.roster(&Roster::empty(problem), none).cost();
    let mut rows = Vec::new();
    for (name, labels) in [("rapid-sl", Labels::Single), ("rapid-ml", Labels::Multiple)] {
        let first = || {
            let problem = Arc::new(Problem::new(Arc::new(day.clone())));
            let rapid = Rapid::with(labels, problem.clone(), &threads, none);
            (plan(&rapid, &problem), rapid)
        };
        let (times, (cost, mut rapid)) = (timed(0..3, |_| first()), first());
        rows.push((format!("{name}, first plan of {cost:.0}"), times));
        let (mut day, mut times, mut cost) = (day.clone(), Vec::new(), 0.0);
        // Each change is undone by the next, so that the last plan is for the same day as the first.
        for change in 0..40.min(day.rides.len()).min(day.drivers.len()) / 4 * 4 {
            if change % 4 < 2 {
                let stops = &mut day.rides[change / 2].stops;
                let last = stops.len() - 1;
                (stops[0].place, stops[last].place) = (stops[last].place.clone(), stops[0].place.clone());
            } else {
                day.drivers[change / 2].off_sick ^= true;
            }
            let (changed, began) = (Arc::new(day.clone()), Instant::now());
            let problem = Arc::new(Problem::new(changed));
            rapid.update(problem.clone());
            cost = plan(&rapid, &problem);
            times.push(began.elapsed());
        }
        rows.push((format!("{name}, update, at last {cost:.0}"), times));
    }
    rows
}
