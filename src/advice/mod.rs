//! What a person asks of a plan: what a move would cost, why it cannot be made, and why a ride has no driver.

mod force;
mod gap;
mod preview;
mod rearrange;
mod refusal;
pub mod report;
mod unassigned;

pub use force::{Forced, force};
pub use gap::Gap;
pub use preview::{Lift, Preview, make_room, preview};
pub use rearrange::{move_all, repair, swap_shifts};
pub use refusal::Refusal;
pub use unassigned::why_unassigned;

#[cfg(test)]
mod overrides_tests;
#[cfg(test)]
mod tests;
