//! The queue of what needs a person.

use std::collections::HashMap;

use super::{RideStatus, visits};
use crate::day::{Acceptance, PlanTour, Ride};
use crate::live::Live;
use crate::live::asked::just_in_time;
use crate::problem::{Seconds, Time};
use crate::schedule::held_until;

/// A ride is queued for dispatch this long before its driver sets off.
const DISPATCH_AHEAD: Seconds = Seconds::minutes(30);
/// Lateness further ahead is left to re-planning.
const LATE_AHEAD: Seconds = Seconds::minutes(90);
/// A driver who has not seen a ride so long before its pickup has to be rung.
const UNSEEN_AHEAD: Seconds = Seconds::minutes(45);
/// With less to spare, any further delay makes the next ride late.
const THIN_MARGIN: Seconds = Seconds::minutes(5);

#[derive(Clone, Debug, PartialEq)]
pub enum Concern {
    Unassigned,
    /// On board a car that has broken down, or whose driver is sick.
    Stranded,
    Late {
        by: Seconds,
    },
    /// The driver comes from a ride that is under way or held up. `spare` is negative if that will be too late.
    AtRisk {
        after: String,
        spare: Seconds,
    },
    /// Its driver or contractor has said no, and still has it.
    Declined,
    /// It is soon, and is new or changed for a driver who answers by phone.
    Unseen,
    Dispatch,
}

/// Times are on the snapshot's clock.
#[derive(Clone, Debug, PartialEq)]
pub struct Attention {
    pub ride: String,
    pub driver: Option<String>,
    /// The pickup that was asked for, or else the planned one, or else the last that makes its appointment.
    pub pickup: Option<Time>,
    pub concern: Concern,
    /// When its driver sets off, if it is still to be dispatched and that is soon.
    pub sets_off: Option<Time>,
}

impl Live {
    /// Each ride once: the unassigned and the stranded first, and then by how soon something has to be done.
    pub fn attention(&self) -> Vec<Attention> {
        let (statuses, rides) = (self.statuses(), self.rides_by_id());
        let unassigned = self.day().rides.iter().filter(|ride| statuses[&ride.id] == RideStatus::Unassigned);
        let mut queue: Vec<Attention> = unassigned
            .map(|ride| Attention {
                ride: ride.id.clone(),
                driver: None,
                pickup: self.asked_pickup(ride).or_else(|| self.last_pickup(ride)),
                concern: Concern::Unassigned,
                sets_off: None,
            })
            .collect();
        for shift in self.real_shifts() {
            for tour in &shift.tours {
                queue.extend(self.concerns_of(&shift.driver, tour, &statuses, &rides));
            }
        }
        for replies in &self.day().replies {
            let is_ahead = |ride: &&Ride| {
                matches!(
                    statuses[&ride.id],
                    RideStatus::Planned | RideStatus::Dispatched | RideStatus::OnTheWay | RideStatus::Farmed
                )
            };
            for ride in self.day().rides_of(&replies.from).filter(is_ahead) {
                let pickup = self.asked_pickup(ride).or_else(|| self.last_pickup(ride));
                let ahead = pickup.map_or(Seconds::ZERO, |pickup| pickup - self.time_at(self.now()));
                let concern = match replies.acceptance(ride) {
                    Acceptance::Declined if ahead > -LATE_AHEAD => Concern::Declined,
                    Acceptance::New | Acceptance::Changed if (Seconds::ZERO..UNSEEN_AHEAD).contains(&ahead) => {
                        Concern::Unseen
                    }
                    _ => continue,
                };
                match queue.iter_mut().find(|item| item.ride == ride.id) {
                    Some(item) if concern == Concern::Declined || item.concern == Concern::Dispatch => {
                        item.concern = concern
                    }
                    Some(_) => {}
                    None => queue.push(Attention {
                        ride: ride.id.clone(),
                        driver: Some(replies.from.clone()),
                        pickup,
                        concern,
                        sets_off: None,
                    }),
                }
            }
        }
        queue.sort_by_key(|item| match item.concern {
            Concern::Unassigned => (0, item.pickup),
            Concern::Stranded | Concern::Declined => (1, item.pickup),
            Concern::Late { .. } | Concern::AtRisk { .. } | Concern::Unseen => (2, item.sets_off.or(item.pickup)),
            Concern::Dispatch => (2, item.sets_off),
        });
        queue
    }

    fn asked_pickup(&self, ride: &Ride) -> Option<Time> {
        ride.pickup_time().map(|when| self.time_at(when))
    }

    fn last_pickup(&self, ride: &Ride) -> Option<Time> {
        just_in_time(self.real(), self.real().names.ride(&ride.id)?)
    }

    fn concerns_of(
        &self,
        driver: &str,
        tour: &PlanTour,
        statuses: &HashMap<String, RideStatus>,
        rides: &HashMap<&str, &Ride>,
    ) -> Vec<Attention> {
        let (now, mut found) = (self.time_at(self.now()), Vec::new());
        let (mut troubled, mut unsure) = (Vec::<&str>::new(), None::<&str>);
        let is_out_of_service = self
            .day()
            .live
            .iter()
            .any(|it| it.broken_cars.contains(&tour.car) || it.sick.iter().any(|id| id == driver));
        for (free, visit) in visits(tour) {
            let Some((&ride, index)) = visit.ride.as_deref().and_then(|id| rides.get(id)).zip(visit.stop) else {
                continue;
            };
            let (status, id, is_pickup) = (statuses[&ride.id], ride.id.as_str(), index == 0);
            let [free, sets_off, arrive, start] =
                [free, visit.depart.unwrap_or(free), visit.arrive, visit.start].map(|when| self.time_at(when));
            let planned = || tour.visits.iter().find(|it| it.ride == visit.ride).map(|first| self.time_at(first.start));
            let pickup = self.asked_pickup(ride).or_else(planned);
            let is_due = is_pickup && status == RideStatus::Planned && sets_off <= now + DISPATCH_AHEAD;
            let mut add = |concern| {
                if found.iter().all(|item: &Attention| item.ride != id) {
                    let (driver, sets_off) = (Some(driver.into()), is_due.then_some(sets_off));
                    found.push(Attention { ride: id.into(), driver, pickup, concern, sets_off });
                }
            };
            if is_out_of_service && status == RideStatus::OnBoard && !ride.is_job() {
                add(Concern::Stranded);
            }
            let ahead = matches!(status, RideStatus::Planned | RideStatus::Dispatched);
            let promised = ride.stops.get(index).and_then(|stop| self.problem().clock.promised(stop));
            let watched = now < start && sets_off <= now + LATE_AHEAD && !troubled.contains(&id);
            let late = promised.map(|promised| {
                held_until(self.real(), visit).filter(|&held| held > promised).unwrap_or(arrive) - promised
            });
            // An appointment is late only at its own stop, but its pickup can be at risk.
            let tight = || self.last_pickup(ride).filter(|_| is_pickup).map(|last| (arrive - last).min(Seconds::ZERO));
            if let Some(late) = late.or_else(tight).filter(|_| watched) {
                let spare = if late > Seconds::ZERO { -late } else { sets_off - free - late };
                let trouble = match unsure.filter(|_| ahead && is_pickup && spare < THIN_MARGIN) {
                    Some(after) => Some(Concern::AtRisk { after: after.into(), spare }),
                    None => (late > Seconds::ZERO).then_some(Concern::Late { by: late }),
                };
                if let Some(concern) = trouble {
                    add(concern);
                    troubled.push(id);
                }
            }
            if is_due {
                add(Concern::Dispatch);
            }
            unsure = (troubled.contains(&id) || !ahead && status != RideStatus::Done).then_some(id);
        }
        found
    }
}
