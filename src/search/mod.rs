//! Local search: section 5 of Günlük et al., with annealing, string removal, tail swaps and rematching.

mod anneal;
mod budget;
mod chains;
mod domains;
mod editor;
mod eject;
mod familiar;
mod neighbours;
mod parts;
mod plainest;
mod pool;
mod rematch;
mod respond;
mod routing;
mod ruin;
mod tails;
mod walker;

pub use anneal::{Annealer, Moves};
pub use budget::{Budget, Deadline, Threads};
pub use editor::Editor;
pub use familiar::as_familiar_as_can_be;
pub use neighbours::Neighbours;
pub use parts::Part;
pub use plainest::in_plainest_cars;
pub use pool::ShiftPool;
pub use respond::{first_plan, serve_what_pays, time_exactly};
pub use routing::Router;
