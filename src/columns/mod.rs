//! Column generation: sections 2 to 4 of Günlük et al. A master chooses among shifts, pricers propose them, their
//! prices prove a bound, and a dive makes a plan. It works on a whole day or on a part of one alike.

mod augmented;
mod cars;
mod descent;
mod dive;
mod duals;
mod endgame;
mod highs;
mod master;
mod parts;
mod paths;
mod pricer;
mod relaxation;
mod simplex;

pub use parts::Resolver;
pub use pricer::may_suit;
pub use relaxation::Relaxation;
