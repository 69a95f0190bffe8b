//! What is in a day file, its validation, and the edits that change it.

mod attention;
mod cause;
mod decisions;
pub mod edit;
mod error;
mod event_lines;
mod events;
mod file;
mod firm;
pub mod generate;
mod handed_out;
mod identity;
mod layout;
pub mod limits;
mod model;
mod plan;
mod proof;
mod read;
mod replies;
mod salvage;
mod samples;
pub mod spaces;
#[cfg(test)]
mod tests;
mod today;
mod tree;
mod validate;
mod week;
mod when;
mod write;

pub use attention::{Attention, Cell, Lack, address_key, digest, fold};
pub use cause::{printable, without_formulas};
pub use decisions::*;
pub use error::DayError;
pub use event_lines::{EventLine, EventLines};
pub use events::*;
pub use file::{create_like, follow_links, remove_drafts, replace_file, replace_file_like, sync_file, sync_folder_of};
pub use firm::{Airports, FAVOURITE_COST, Firm, RideTerms, Usual};
pub use handed_out::{GivenRide, HandedOut, SheetChanges};
pub use model::*;
pub use plan::*;
pub(crate) use read::ron_options;
pub use replies::{Acceptance, Replies, Reply};
pub use samples::Sample;
pub use week::{Allowed, Away, FromOffice, Pay, WorkDay};
pub use when::When;

#[cfg(test)]
pub fn sample() -> Day {
    Sample::CarService.day()
}

#[cfg(test)]
pub fn sample_events() -> Vec<Event> {
    Sample::CarService.events()
}
