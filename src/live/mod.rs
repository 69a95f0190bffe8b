//! A day while it is driven: the clock, events, what is committed, and plans that change under the solver.

mod asked;
mod background;
mod bookings;
mod calls;
mod cut;
mod ending;
mod fleet;
#[cfg(test)]
mod fleet_tests;
mod happenings;
mod heads;
mod idle;
mod impossible;
mod last_resort;
mod mend;
#[cfg(test)]
pub(crate) mod mishap_tests;
mod outset;
#[cfg(test)]
mod passenger_tests;
#[cfg(test)]
mod promise_tests;
mod reconcile;
mod reports;
mod rescue;
pub mod review;
mod running;
mod snapshot;
mod splice;
mod status;
#[cfg(test)]
pub(crate) mod tests;
mod turnout;
mod undo;

pub use background::{Offer, Replanned, WarmStart};
pub use calls::Call;
pub use happenings::Declined;
pub use idle::on_call_until;
pub use reconcile::reconcile;
pub use running::{Live, Response};
pub use status::{Attention, CarPosition, Concern, Quote, RideStatus};
pub use turnout::{Totals, Turnout};
pub use undo::{give_back, moves_back};
