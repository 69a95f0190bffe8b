//! Passengers who have no car, or a late one, and whether they know.

use std::collections::HashMap;
use std::time::Duration;

use super::Live;
use super::happenings::{Amendment, Declined};
use crate::day::{Day, Event, Happening, Plan, Rung};
use crate::problem::{Problem, Seconds, Time};
use crate::schedule::{duration, stop_of};
use crate::travel::seconds;
use crate::wording::counted;

/// A wait that grows by less is no news.
const NEWS: Seconds = Seconds::minutes(5);
/// Beyond so many, they are only counted.
const MOST_NAMED: usize = 5;

/// Somebody to ring.
#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub ride: String,
    /// Past the booked time. None for a ride with no car.
    pub wait: Option<Seconds>,
}

/// For each ride with a stop after `since` that is made after the latest that was booked, the longest wait.
pub(super) fn waits<'a>(real: &Problem, plan: Option<&'a Plan>, since: Time) -> HashMap<&'a str, Seconds> {
    let mut waits = HashMap::new();
    for visit in plan.iter().flat_map(|plan| &plan.shifts).flat_map(super::heads::visits) {
        let Some((id, stop)) = visit.ride.as_deref().zip(stop_of(real, visit).map(|stop| &real[stop])) else {
            continue;
        };
        let Some(latest) = real.day.rides[stop.ride.ix()].stops[stop.index].latest else { continue };
        let start = real.clock.time(&visit.start);
        if start >= since && start > stop.asked && start > real.clock.time(&latest) {
            let longest: &mut Seconds = waits.entry(id).or_default();
            *longest = (start - stop.asked).max(*longest);
        }
    }
    waits
}

/// Those with no car first, and then the longest waits.
fn troubles(real: &Problem, day: &Day, now: Time) -> Vec<Call> {
    let lost = day.live.iter().flat_map(|state| &state.bumped).filter(|bump| bump.confirmed);
    let mut late = Vec::from_iter(waits(real, day.plan.as_ref(), now));
    late.sort_unstable_by_key(|&(ride, wait)| (-wait, ride));
    let late = late.into_iter().map(|(ride, wait)| Call { ride: ride.into(), wait: Some(wait) });
    lost.map(|bump| Call { ride: bump.ride.clone(), wait: None }).chain(late).collect()
}

impl Call {
    /// Whether somebody who knows of this wait, or of having no car, need not hear more.
    fn is_covered_by(&self, known: Option<Seconds>) -> bool {
        match (self.wait, known) {
            (Some(wait), Some(known)) => wait < known + NEWS,
            (wait, known) => wait == known,
        }
    }

    pub fn words(&self) -> String {
        self.wait.map_or("has no car".into(), |wait| format!("will wait {}", duration(wait)))
    }
}

impl Live {
    /// Each stays until somebody has rung, and comes back if things get worse.
    pub fn calls(&self) -> Vec<Call> {
        let rung = || self.day.live.iter().flat_map(|state| &state.rung);
        let is_known =
            |call: &Call| rung().any(|it| it.ride == call.ride && call.is_covered_by(it.wait_min.map(seconds)));
        troubles(self.real(), &self.day, self.cut.now).into_iter().filter(|call| !is_known(call)).collect()
    }

    /// Who has lost their car since `before`, or will wait longer, in words.
    pub fn harm_since(&self, before: &Self) -> Vec<String> {
        let mut harmed = troubles(self.real(), &self.day, self.cut.now);
        if !harmed.is_empty() {
            let known = troubles(before.real(), &before.day, Time::ALWAYS);
            harmed.retain(|call| !known.iter().any(|it| it.ride == call.ride && call.is_covered_by(it.wait)));
        }
        let words = |call: &Call| {
            let passenger =
                self.real().names.ride(&call.ride).map_or("", |ride| &self.real().day.rides[ride.ix()].passenger);
            let who = if passenger.is_empty() { call.ride.clone() } else { format!("{} ({passenger})", call.ride) };
            format!("{who} {}", call.words())
        };
        let (named, others) = harmed.split_at(harmed.len().min(MOST_NAMED));
        let lost = others.iter().filter(|call| call.wait.is_none()).count();
        let counts =
            [(lost, "have no car"), (others.len() - lost, "will wait")].into_iter().filter(|(count, _)| *count > 0);
        named.iter().map(words).chain(counts.map(|(count, what)| format!("{count} more {what}"))).collect()
    }

    /// What an event would do now, with no time to make room: the harm, and then the rest in words.
    pub fn preview(&self, what: Happening) -> Result<(Vec<String>, String), Declined> {
        let mut after = self.clone();
        let response = after.apply(&Event { at: self.now(), what, by: String::new() }, Duration::ZERO)?;
        let moves = self.day.plan.as_ref().zip(after.day.plan.as_ref()).map_or(0, |(old, new)| old.moves_to(new).len());
        let moved = (moves > 0).then(|| format!("{} would change hands", counted(moves, "ride")));
        Ok((after.harm_since(self), response.notes.into_iter().chain(moved).collect::<Vec<_>>().join("; ")))
    }

    /// A passenger whose trouble is over must hear of the next.
    pub(super) fn forget_calls(&mut self) {
        if self.day.live.as_ref().is_some_and(|state| !state.rung.is_empty()) {
            let troubles = troubles(self.real(), &self.day, self.cut.now);
            self.state_mut().rung.retain(|rung| troubles.iter().any(|call| call.ride == rung.ride));
        }
    }
}

impl Amendment<'_> {
    pub(super) fn rung(&mut self, id: &str, by: &str) -> Result<String, Declined> {
        self.ride(id)?;
        self.day.live = Some(self.state.clone());
        let call = troubles(&self.cut.real, &self.day, self.cut.now).into_iter().find(|call| call.ride == id);
        let call = call.ok_or_else(|| Declined::Ignored(format!("the car for {id} is on time")))?;
        self.state.rung.retain(|rung| rung.ride != id);
        self.state.rung.push(Rung {
            ride: id.into(),
            by: by.into(),
            wait_min: call.wait.map(|wait| f64::from(wait) / 60.0),
        });
        Ok(format!("Rang the passenger: {id} {}", call.words()))
    }
}
