//! Time and distance between places: estimate, table and traffic, on the day's clock.

mod clock;
mod globe;
mod roads;
mod tables;
#[cfg(test)]
mod tests;
mod time;
mod traffic;

pub use clock::{Clock, seconds};
pub use globe::{crow_km, middle, position};
pub use roads::{Leg, PlaceIx, ROUNDING_KM, Roads};
pub use tables::{Estimates, estimated_places, with_entry, within_limits};
pub use time::{Seconds, Time};
pub use traffic::{Traffic, slow_down};

/// Declares a position in one of the day's lists, so that two kinds cannot be mixed up.
macro_rules! index {
    ($($(#[$doc:meta])* $name:ident),*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            #[inline]
            pub const fn new(position: usize) -> Self {
                Self(position as u32)
            }

            #[inline]
            pub const fn ix(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}
pub(crate) use index;
