//! A day while it is driven: the clock, events, what is committed, and plans that change under the solver.

mod background;
mod bookings;
mod feed;
mod happenings;
mod heads;
mod reconcile;
mod replay;
mod reports;
mod session;
mod snapshot;
mod splice;
mod status;
#[cfg(test)]
mod tests;

pub use background::{Offer, Replanned};
pub use feed::Feed;
pub use reconcile::reconcile;
pub use replay::{Answer, Effort, Replans, Replayed, replay};
use session::moves;
pub use session::{Live, Move, Rejection, Response};
pub use snapshot::is_head;
pub use status::{Attention, CarPosition, Concern, Quote, RideStatus};
