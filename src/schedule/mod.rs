//! The only place where a rule or a cost is written. Work goes in; a timed shift with its cost lines, or a named
//! violation, comes out.
//!
//! `fit`, `pay`, `walk` and `fleet` hold the rules. `timing` and `breaks` choose times under them, `audit` holds a
//! file's own times against them, and `gaps` is the fast path that tells where a ride is worth trying.

mod adopt;
mod audit;
mod breaks;
mod cars;
mod drafts;
mod export;
mod fit;
mod fleet;
mod gaps;
mod insertion;
mod lines;
mod pay;
mod replay;
mod roster;
mod scan;
mod shift;
mod timeline;
mod timing;
mod tolls;
mod violation;
mod walk;

pub use audit::audit;
pub use fit::{farm_out, ride_fit};
pub use fleet::Others;
pub use insertion::{Inserter, Insertion};
pub use lines::{Line, Lines};
pub use roster::{Roster, placement_lines};
pub use shift::{Draft, Shift, Step, Work, without_rides};
pub use timeline::{Timeline, Visit, What};
pub use timing::first_clash;
use tolls::Tolls;
pub use violation::{Misfit, Violation};

#[cfg(test)]
mod tests;
