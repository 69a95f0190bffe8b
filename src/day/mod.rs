//! What is in a day file, its validation, and the edits that change it.

mod cause;
mod decisions;
pub mod edit;
mod error;
mod event_lines;
mod events;
mod layout;
mod limits;
mod model;
mod plan;
mod read;
mod salvage;
#[cfg(test)]
mod tests;
mod tree;
mod validate;
mod when;
mod write;

pub use cause::printable;
pub use decisions::*;
pub use error::DayError;
pub use event_lines::{EventLine, EventLines};
pub use events::*;
pub use model::*;
pub use plan::*;
pub use when::When;

/// An invented day among New York's airports and landmarks, already planned.
#[cfg(any(feature = "gui", test))]
pub fn sample() -> Day {
    Day::parse(include_str!("../../assets/sample.ron"), read::Syntax::Ron).expect("a test reads the embedded sample")
}

/// Invented events through the sample day, in order of time.
#[cfg(any(feature = "gui", test))]
pub fn sample_events() -> Vec<Event> {
    let lines = EventLines::of(include_str!("../../assets/sample.events.jsonl"));
    lines.into_iter().map(|line| line.event.expect("a test reads the embedded events")).collect()
}
