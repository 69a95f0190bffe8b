//! A plan that changes while the solver works on it.

mod reconcile;

pub use reconcile::reconcile;
