//! The figures of a whole day of which a part, or all, has been driven.

use std::collections::HashMap;

use crate::advice::Cause;
use crate::advice::report::Report;
use crate::day::Plan;
use crate::problem::{Problem, RideIx};
use crate::schedule::Roster;

/// As driven until the day's clock, and as planned from then on.
pub fn report(whole: &Problem) -> Report {
    Report::of_plan(whole, whole.day.plan.as_ref().unwrap_or(&Plan::default()), &causes(whole))
}

/// Says why the day's own plan leaves a ride unserved. A live day has noted that when the ride lost its place.
pub fn causes(whole: &Problem) -> impl Fn(RideIx) -> String {
    let bumps = whole.day.live.iter().flat_map(|state| &state.bumped);
    let noted: HashMap<&String, &String> = bumps.map(|bump| (&bump.ride, &bump.cause)).collect();
    let planned = whole.day.live.is_none().then(|| Roster::adopt(whole, whole.day.plan.as_ref()).0);
    let vacant = Roster::empty(whole);
    move |ride| {
        let is_bumped = |roster: &&Roster| roster.placement(ride) == crate::problem::Placement::Bumped;
        match (noted.get(&whole.day.rides[ride.ix()].id), planned.as_ref().filter(is_bumped)) {
            (Some(&cause), _) => cause.clone(),
            (None, Some(roster)) => Cause::of(whole, roster, ride).words(whole, ride),
            (None, None) => match Cause::of(whole, &vacant, ride) {
                cause @ Cause::NobodyFits(_) => cause.words(whole, ride),
                _ => "Not served".into(),
            },
        }
    }
}
