//! The fast path for longest rides, for methods that build a tour forwards: one pass, with no holds worked out.
//!
//! As in Gschwind and Irnich's labelling, two figures for each ride on board say all that its past allows. It is exact
//! where a way takes the same time whenever it is driven.

use smallvec::SmallVec;

use crate::problem::{Seconds, Time};

#[derive(Clone, Copy, Debug)]
struct Allowance {
    ride: u32,
    /// Its limit, less the driving and the stops so far. Waiting is left out, since a hold can take it away.
    left: Seconds,
    /// The last start of its last stop, with its first stop held as long as every stop since allows.
    by: Time,
}

/// One stop of a tour.
#[derive(Clone, Copy)]
pub struct Call {
    pub ride: u32,
    /// The ride's limit, if it boards here; otherwise `Seconds::ENDLESS`.
    pub limit: Seconds,
    pub ends_ride: bool,
    /// The driving to get here.
    pub way: Seconds,
    /// At the soonest, and at the latest.
    pub start: Time,
    pub latest: Time,
    pub dwell: Seconds,
}

/// In the order of the rides' numbers.
#[derive(Clone, Debug, Default)]
pub struct Allowances(SmallVec<[Allowance; 6]>);

impl Allowances {
    /// False if some ride can no longer keep its limit.
    #[inline]
    pub fn pass(&mut self, call: Call) -> bool {
        let mut latest = call.latest;
        if call.ends_ride
            && let Some(at) = self.0.iter().position(|it| it.ride == call.ride)
        {
            let own = self.0.remove(at);
            latest = latest.min(own.by);
            if own.left < call.way || call.start > latest {
                return false;
            }
        }
        for other in &mut self.0 {
            other.by = other.by.min(latest + other.left - call.way);
            other.left -= call.way + call.dwell;
            if other.left < Seconds::ZERO || call.start + call.dwell > other.by {
                return false;
            }
        }
        if call.limit < Seconds::ENDLESS {
            let own = Allowance { ride: call.ride, left: call.limit, by: latest + call.dwell + call.limit };
            self.0.insert(self.0.partition_point(|it| it.ride < call.ride), own);
        }
        true
    }

    /// Whether every ride can still end, given the least time from `free` to each one's last stop.
    pub fn can_end(&self, free: Time, way: impl Fn(u32) -> Seconds) -> bool {
        self.0.iter().all(|it| way(it.ride) <= it.left.min(it.by - free))
    }

    /// For two with the same rides on board.
    #[inline]
    pub fn are_no_less(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(mine, theirs)| mine.left >= theirs.left && mine.by >= theirs.by)
    }
}
