//! The figures of a whole day of which a part, or all, has been driven.

use super::Live;
use crate::advice::report::Report;
use crate::advice::{Cause, why_unassigned};
use crate::day::{Day, Plan};
use crate::problem::{Placement, Problem, RideIx};
use crate::schedule::Roster;

/// As driven until the day's clock, and as planned from then on.
pub fn report(whole: &Problem) -> Report {
    Report::of_plan(whole, whole.day.plan.as_ref().unwrap_or(&Plan::default()), &causes(whole))
}

/// Says why the day's own plan leaves a ride unserved. Only what lies ahead of a live day's clock can still be asked
/// about in full.
pub fn causes(whole: &Problem) -> impl Fn(RideIx) -> String {
    let live = whole.day.live.as_ref().map(|state| Live::begin(Day::clone(&whole.day), state.clock));
    let ahead = live.map(|live| live.problem().for_day(live.snapshot().into()));
    let problem = ahead.as_ref().unwrap_or(whole);
    let (roster, vacant) = (Roster::adopt(problem, problem.day.plan.as_ref()).0, Roster::empty(whole));
    move |ride| {
        let problem = ahead.as_ref().unwrap_or(whole);
        match problem.names.ride(whole.ride_id(ride)).filter(|&open| roster.placement(open) == Placement::Bumped) {
            Some(open) => why_unassigned(problem, &roster, open),
            None => match Cause::of(whole, &vacant, ride) {
                cause @ Cause::NobodyFits(_) => cause.words(whole, ride),
                _ => "Not served".into(),
            },
        }
    }
}
