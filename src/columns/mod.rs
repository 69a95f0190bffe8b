//! Column generation: sections 2 to 4 of Günlük et al. A master chooses among shifts, pricers propose them, their
//! prices prove a bound, and a dive makes a plan. It works on a whole day or on a part of one alike.

mod augmented;
mod branch;
mod cars;
mod column;
mod descent;
mod dive;
mod duals;
mod endgame;
mod fixing;
mod highs;
mod lanes;
mod loads;
mod master;
mod node;
mod pace;
mod parts;
mod paths;
mod pricer;
mod recombine;
mod relaxation;
mod retreat;
mod simplex;
#[cfg(test)]
mod tests;
mod tree;

pub use branch::Brancher;
pub use parts::{PartEffort, Resolver};
pub use pricer::Pricing;
pub use recombine::recombine;
pub use relaxation::Relaxation;
#[cfg(test)]
pub use tests::bound_by;
