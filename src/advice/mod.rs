//! What a person asks of a plan: what a move would cost, why it cannot be made, and why a ride has no driver.

mod gap;
mod preview;
mod refusal;
mod unassigned;

pub use gap::Gap;
pub use preview::{Lift, Preview, make_room, preview};
pub use refusal::Refusal;
pub use unassigned::why_unassigned;

#[cfg(test)]
mod tests;
