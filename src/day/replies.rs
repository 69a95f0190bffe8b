//! What each driver and contractor has seen of their work on their own page, and what they have declined.

use super::handed_out::{GivenRide, given};
use super::model::record;
use super::{Day, Ride, When};

record! {
    Replies {
        /// A driver or a contractor.
        from: String,
    } optional {
        /// The start of the shift, as they last acknowledged it.
        start: Option<When>,
        /// Each as it was then booked.
        seen: Vec<GivenRide>,
        declined: Vec<String>,
    }
}

record! {
    /// One answer. It names just what the page showed, so a change that came meanwhile still stands out.
    Reply {
        from: String,
    } optional {
        start: Option<When>,
        accepts: Vec<GivenRide>,
        declines: Vec<String>,
        /// Rides that they know to be theirs no longer.
        lets_go: Vec<String>,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Acceptance {
    New,
    Changed,
    Accepted,
    Declined,
}

impl Ride {
    /// Of its booked times, and not its planned ones, which on a live day move with every report.
    pub(crate) fn as_shown(&self) -> GivenRide {
        given(self, [self.pickup_time(), self.appointment()].into_iter().flatten())
    }
}

impl Replies {
    pub(crate) fn acceptance(&self, ride: &Ride) -> Acceptance {
        match self.seen.iter().find(|seen| seen.ride == ride.id) {
            _ if self.declined.contains(&ride.id) => Acceptance::Declined,
            Some(seen) if *seen == ride.as_shown() => Acceptance::Accepted,
            Some(_) => Acceptance::Changed,
            None => Acceptance::New,
        }
    }
}

impl Day {
    /// None for somebody who has never answered.
    pub(crate) fn replies_of(&self, taker: &str) -> Option<&Replies> {
        self.replies.iter().find(|replies| replies.from == taker)
    }

    pub(crate) fn take_reply(&mut self, reply: &Reply) {
        let position = self.replies.iter().position(|replies| replies.from == reply.from).unwrap_or(self.replies.len());
        self.replies.extend(
            (position == self.replies.len()).then(|| Replies { from: reply.from.clone(), ..Replies::default() }),
        );
        let replies = &mut self.replies[position];
        let is_answered = |id: &String| reply.accepts.iter().any(|it| it.ride == *id) || reply.declines.contains(id);
        replies.seen.retain(|seen| !is_answered(&seen.ride) && !reply.lets_go.contains(&seen.ride));
        replies.declined.retain(|id| !is_answered(id));
        replies.seen.extend(reply.accepts.iter().cloned());
        replies.declined.extend(reply.declines.iter().cloned());
        replies.start = reply.start.or(replies.start);
    }

    /// The rides of a driver or a contractor, in the order of the plan.
    pub(crate) fn rides_of<'a>(&'a self, taker: &'a str) -> impl Iterator<Item = &'a Ride> {
        let plans = || self.plan.iter();
        let shifts = plans().flat_map(|plan| &plan.shifts).filter(move |shift| shift.driver == taker);
        let pickups =
            shifts.flat_map(|shift| &shift.tours).flat_map(|tour| &tour.visits).filter(|visit| visit.stop == Some(0));
        let farmed = plans().flat_map(|plan| &plan.farmed).filter(move |it| it.contractor == taker).map(|it| &it.ride);
        pickups
            .flat_map(|visit| &visit.ride)
            .chain(farmed)
            .filter_map(|id| self.rides.iter().find(|ride| ride.id == *id))
    }

    /// Those that they accepted, and that have since gone to somebody else or been cancelled.
    pub(crate) fn rides_taken_from<'a>(&'a self, taker: &'a str) -> Vec<&'a String> {
        let own: Vec<&String> = self.rides_of(taker).map(|ride| &ride.id).collect();
        let seen = self.replies_of(taker).into_iter().flat_map(|replies| &replies.seen);
        seen.map(|seen| &seen.ride).filter(|id| !own.contains(id)).collect()
    }
}
