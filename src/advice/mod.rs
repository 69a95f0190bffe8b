//! What a person asks of a plan: what a move would cost, why it cannot be made, and why a ride has no driver.

mod car_change;
#[cfg(test)]
mod car_change_tests;
mod force;
mod gap;
mod options;
#[cfg(test)]
mod options_tests;
mod outlook;
mod presets;
mod preview;
mod rearrange;
mod refusal;
mod remedies;
pub mod report;
pub mod risk;
mod sharing;
mod steady;
mod unassigned;

pub use car_change::CarChange;
pub use force::{Forced, force};
pub use gap::{Gap, proven_plan};
pub use options::{Choices, Fitting, Opening, choices, openings, rides_that_fit, taker_id, verdicts};
pub use outlook::Outlook;
pub use presets::Preset;
pub use preview::{Lift, Preview, make_room, preview};
pub use rearrange::{move_all, repair, swap_shifts};
pub use refusal::Refusal;
pub use remedies::{MOST_RIDES, Package, Remedy, package, remedies};
pub use steady::{Changes, promises, usual_ride_cost};
pub use unassigned::{Cause, why_unassigned};

#[cfg(test)]
mod overrides_tests;
#[cfg(test)]
mod passenger_tests;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod weights_tests;
