//! Seats and the day's kinds of space together: what a ride takes, what is on board, and what a car has room for.

use std::array::from_fn;

use crate::day::Spaces;
use crate::day::limits::SPACES;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Load {
    pub seats: i32,
    /// In the order of `Problem::spaces`.
    pub spaces: [i16; SPACES],
}

impl Load {
    pub const NONE: Self = Self { seats: 0, spaces: [0; SPACES] };
    pub const ANY: Self = Self { seats: i32::MAX, spaces: [i16::MAX; SPACES] };

    /// Spaces that no ride takes are left out.
    pub(super) fn new(seats: u32, spaces: &Spaces, kinds: &[String]) -> Self {
        let count = |kind: &String| spaces.get(kind).map_or(0, |&count| count as i16);
        Self { seats: seats as i32, spaces: from_fn(|at| kinds.get(at).map_or(0, count)) }
    }

    #[inline]
    pub fn takes_space(&self) -> bool {
        self.spaces != Self::NONE.spaces
    }

    #[inline]
    pub fn plus(&self, other: &Self) -> Self {
        let spaces = from_fn(|at| self.spaces[at].saturating_add(other.spaces[at]));
        Self { seats: self.seats.saturating_add(other.seats), spaces }
    }

    #[inline]
    pub fn minus(&self, other: &Self) -> Self {
        let spaces = from_fn(|at| self.spaces[at].saturating_sub(other.spaces[at]));
        Self { seats: self.seats.saturating_sub(other.seats), spaces }
    }

    /// The larger of each.
    pub fn or_more(self, other: Self) -> Self {
        Self { seats: self.seats.max(other.seats), spaces: from_fn(|at| self.spaces[at].max(other.spaces[at])) }
    }
}
