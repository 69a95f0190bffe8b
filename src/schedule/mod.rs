//! The only place where a rule or a cost is written. Work goes in; a timed shift with its cost lines, or a named
//! violation, comes out.
//!
//! `fit`, `pay`, `walk`, `holds` and `fleet` hold the rules. `timing` and `breaks` guess good times under them and `exact` finds
//! the best, `audit` holds a file's own times against them, and `gaps` is the fast path that tells where a ride is worth trying.

mod adopt;
mod allowance;
mod audit;
mod breaks;
mod cars;
mod drafts;
mod eager;
mod exact;
mod export;
mod fit;
mod fleet;
mod gaps;
mod head;
mod holds;
mod insertion;
mod kindness;
mod lines;
mod pay;
pub mod plain;
mod redrive;
mod replay;
mod roster;
mod scan;
mod shift;
mod soonest;
mod stretch;
mod timeline;
mod timing;
mod tolls;
mod violation;
mod walk;
mod ways;

pub use allowance::{Allowances, Call};
pub use audit::{audit, disproves};
pub use eager::Eager;
pub use fit::{farm_out, has_room, has_seats, open_fit, ride_fit};
pub use fleet::{Others, occupied, seats_out};
pub use head::Head;
pub use insertion::{Inserter, Insertion};
pub use lines::{Line, Lines};
pub use pay::Hours;
pub use redrive::{held_until, place_of, redrive, stop_of};
pub use replay::Fault;
pub use roster::{Roster, placement_lines};
pub use shift::{Draft, Shift, Step, Timing, Tour, Tours, Work, rides_of, without_rides};
pub use soonest::{first_missed, worst_missed};
pub use stretch::{Rates, Stretch, least_pay, paid_km_share, pay_floor, time_at};
pub use timeline::{Timeline, Visit, What};
pub use timing::{Precision, first_clash};
use tolls::Tolls;
pub use violation::{Misfit, Violation, duration};
pub use walk::lateness;
pub use ways::{Errand, Pause, Tariff, Way, Ways};

#[cfg(test)]
mod kindness_tests;
#[cfg(test)]
mod limit_tests;
#[cfg(test)]
mod tests;
