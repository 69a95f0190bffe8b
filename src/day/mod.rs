//! What is in a day file, its validation, and the edits that change it.

mod cause;
mod decisions;
#[cfg(feature = "gui")]
pub mod edit;
mod error;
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
pub use events::*;
pub use model::*;
pub use plan::*;
pub use when::When;

/// An invented day among New York's airports and landmarks, already planned.
#[cfg(any(feature = "gui", test))]
pub fn sample() -> Day {
    Day::parse(include_str!("../../assets/sample.ron"), read::Syntax::Ron).expect("a test reads the embedded sample")
}
