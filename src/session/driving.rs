//! What each operation makes of a live day.

use std::time::Duration;

use super::arranging::{Arranged, Arrangement};
use super::planning::{check_records, fitted};
use super::state::{Made, Proof, State};
use crate::day::{Day, Event, Happening, When};
use crate::journal::{Change, Difference, History, Operation};
use crate::live::{Declined, Live, Response};
use crate::wording::Format;

fn event_of(operation: &Operation) -> Option<Event> {
    let Change::Report { event } = &operation.change else { return None };
    Some(Event { at: operation.at, what: event.clone(), by: operation.by.clone() })
}

/// Where the clock has to go before an operation, if it has to move or to take positions in.
pub fn clock_before(live: &Live, operation: &Operation, history: &History) -> Option<When> {
    let clock = &live.real().clock;
    let due = match event_of(operation) {
        Some(event) => live.due(&event).ok()?,
        None if operation.change == Change::EndDay => {
            clock.when(clock.time(&operation.at).min(clock.time(&live.last_end())))
        }
        None => return None,
    };
    let has_positions = operation.position_of().is_none() && !history.positions.is_empty();
    live.clock_at(due).or_else(|| has_positions.then(|| live.now())).filter(|_| !live.has_ended())
}

/// An event is answered within about `time`.
pub fn decide(live: &Live, operation: &Operation, history: &History, time: Duration) -> Result<Made, Declined> {
    let mut live = live.clone();
    let (words, notes) = match &operation.change {
        Change::Clock => {
            let positions: Vec<Event> = history.positions.values().filter_map(|it| event_of(&it.operation)).collect();
            (String::new(), live.advance(operation.at, &positions))
        }
        Change::Report { event } => {
            let event = Event { at: operation.at, what: event.clone(), by: operation.by.clone() };
            live.due(&event)?;
            let Response { words, notes } = live.apply(&event, time)?;
            let label = words.split(": ").next().map(Into::into);
            return Ok(Made { state: State::driven(live), label, words, notes });
        }
        Change::Plan { found: Some(found) } => {
            let outdated = || Declined::Ignored("the day has moved on, and that plan is no longer better".into());
            let (plan, offer) = live.reconciled(&found.base, &found.solved).ok_or_else(outdated)?;
            let (notes, words) =
                (live.take_replan(&plan), format!("Re-planned: {}", offer.words(&Format::new(live.problem()))));
            return Ok(Made { state: State::driven(live), words, notes, label: Some("Re-plan".into()) });
        }
        Change::Remedy { label, patch, rest } => {
            let mut day = Day::clone(live.day());
            patch.of_records().apply(&mut day);
            day.live.clone_from(&live.day().live);
            check_records(&mut day)?;
            let notes = live.take_remedy(day, rest.as_deref(), label)?;
            return Ok(Made { state: State::driven(live), words: label.clone(), notes, label: Some(label.clone()) });
        }
        Change::Follow { path } => {
            live.follow(path.clone());
            (path.as_ref().map_or("No events file is followed".into(), |path| format!("Following {path}")), Vec::new())
        }
        Change::EndDay => ("The day has ended".into(), live.end()?),
        Change::GoLive if live.has_ended() => {
            live.reopen();
            ("The day is live again".into(), Vec::new())
        }
        Change::GoLive => return Err(Declined::Ignored("the day is live already".into())),
        Change::BackToPlan => {
            let (state, notes) = fitted(live.back_to_plan()?, Proof::new(None));
            return Ok(Made { notes, ..Made::new(state, "The day is a plan again") });
        }
        _ => return Err(Declined::Invalid("a live day's bookings, drivers and cars change by events".into())),
    };
    Ok(Made { notes, ..Made::new(State::driven(live), words) })
}

/// What a position says, if this reports one. The day stays as it is until the clock next moves on.
pub fn position(live: &Live, operation: &Operation) -> Option<Result<String, Declined>> {
    let Change::Report { event: Happening::Position { driver_id, lat, lon } } = &operation.change else { return None };
    Some(live.due(&event_of(operation)?).and_then(|_| live.expected(driver_id, [*lat, *lon], operation.at)))
}

pub fn arrange(live: &Live, Arranged { result, label, words }: Arranged) -> Made {
    let mut live = live.clone();
    let notes = match result {
        Arrangement::Plan(mut roster) => {
            roster.settle_cars(live.problem());
            let plan = roster.to_plan(live.problem());
            live.take_plan(Some(&plan), &label)
        }
        Arrangement::Day { day, .. } => live.take_edit(&day, &label),
    };
    Made { state: State::driven(live), words, notes, label: Some(label) }
}
