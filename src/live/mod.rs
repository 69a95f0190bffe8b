//! A plan that changes while the solver works on it.

mod feed;
mod reconcile;

pub use feed::Feed;
pub use reconcile::reconcile;
