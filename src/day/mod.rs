//! What is in a day file, its validation, and the edits that change it.

mod model;
mod plan;
mod when;

pub use model::*;
pub use plan::*;
pub use when::When;
