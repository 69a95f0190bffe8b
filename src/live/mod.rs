//! A day while it is driven: the clock, events, what is committed, and plans that change under the solver.

mod asked;
mod background;
mod bookings;
mod cut;
mod feed;
#[cfg(test)]
mod fleet_tests;
mod happenings;
mod heads;
mod idle;
mod impossible;
#[cfg(test)]
mod mishap_tests;
mod outset;
#[cfg(test)]
mod passenger_tests;
mod reconcile;
mod replay;
mod reports;
pub mod review;
mod session;
mod snapshot;
mod splice;
mod status;
#[cfg(test)]
mod tests;

pub use background::{Offer, Replanned};
pub use feed::Feed;
pub use idle::on_call_until;
pub use reconcile::reconcile;
pub use replay::{Answer, Effort, Replans, Replayed, replay};
use session::moves;
pub use session::{Live, Move, Rejection, Response};
pub use status::{Attention, CarPosition, Concern, Quote, RideStatus};
