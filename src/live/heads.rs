//! Parts each shift into a head, which is driven as it stands, and a tail, which may change (Savelsbergh and Sol, 2.3).

use super::asked::expected_from;
use super::idle::is_on_call;
use crate::day::{PlanShift, PlanTour, PlanVisit, When};
use crate::problem::{ContractorIx, DriverIx, PlaceIx, Problem, RideIx, Time};
use crate::schedule::{place_of, stop_of};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head {
    Unbegun,
    /// Paid already, with so many tours done, and able to leave at `ready`.
    AtBase {
        tours: usize,
        ready: Time,
    },
    /// In this tour, with so many visits fixed; next free at this place and time. That is the end of the tour for one
    /// who is `homeward`.
    Out {
        tour: usize,
        visits: usize,
        place: PlaceIx,
        free: Time,
        homeward: bool,
    },
    Over,
}

impl Head {
    /// A `rigid` head goes on until the car is empty. Any other may end with shared loads on board.
    pub fn of(
        problem: &Problem,
        driver: DriverIx,
        shift: &PlanShift,
        all: &[PlanShift],
        now: Time,
        rigid: bool,
    ) -> Self {
        let time = |when: &When| problem.clock.time(when);
        if time(&shift.start) >= now {
            return Self::Unbegun;
        }
        // A standby that has passed leaves its driver as ready as before.
        let done = |tour: &&PlanTour| {
            time(&tour.back) <= now && time(&tour.leave) < now && (!tour.visits.is_empty() || time(&shift.end) <= now)
        };
        let tours = shift.tours.iter().take_while(done).count();
        match shift.tours.get(tours) {
            None if is_on_call(problem, driver, shift, all, now) => {
                Self::out(problem, driver, tours - 1, &shift.tours[tours - 1], now, rigid)
            }
            None => Self::Over,
            Some(tour) if time(&tour.leave) < now && time(&tour.back) > now => {
                Self::out(problem, driver, tours, tour, now, rigid)
            }
            Some(_) => {
                let changed =
                    shift.tours[..tours].last().map(|last| time(&last.back) + problem.car_change.unwrap_or_default());
                Self::AtBase { tours, ready: changed.map_or(now, |changed| changed.max(now)) }
            }
        }
    }

    fn out(problem: &Problem, driver: DriverIx, position: usize, tour: &PlanTour, now: Time, rigid: bool) -> Self {
        let time = |when: &When| problem.clock.time(when);
        let (mut visits, mut aboard, mut place, mut free) = (0, 0, problem[driver].base, time(&tour.leave));
        for visit in &tour.visits {
            let there = place_of(problem, visit).unwrap_or(place);
            // To sit and wait for a break's window commits a driver to nothing.
            let begins = if visit.rest.is_some() && there == place {
                time(&visit.start)
            } else {
                visit.depart.as_ref().map_or(free, time)
            };
            if begins >= now
                && aboard == 0
                && visit.via.is_none()
                && (visit.ride.is_none() || time(&visit.arrive) >= now)
            {
                break;
            }
            if let Some(stop) = stop_of(problem, visit).filter(|&stop| rigid || !problem[problem[stop].ride].shared) {
                aboard += problem[stop].rides_change;
            }
            (visits, place, free) = (visits + 1, there, time(&visit.end));
        }
        // A standby holds its car at base. A driver on duty who has nothing to do goes home.
        let data = &problem[driver];
        let leaves = visits > 0 || data.on_duty && (!data.returns_to_base() || time(&tour.back) <= now);
        let homeward = visits == tour.visits.len() && leaves && free < now;
        if let Some(end) = problem[driver].end.filter(|_| homeward) {
            (place, free) =
                (end, if problem.reserves.is_empty() { time(&tour.back) } else { problem.arrival(place, end, free) });
        }
        Self::Out { tour: position, visits, place, free: free.max(now), homeward }
    }

    /// The shift cut down to what is fixed.
    pub fn fixed(self, shift: &PlanShift) -> Option<PlanShift> {
        let mut fixed = shift.clone();
        match self {
            Self::Unbegun => return None,
            Self::AtBase { tours, .. } => fixed.tours.truncate(tours),
            Self::Out { tour, visits, .. } => {
                fixed.tours.truncate(tour + 1);
                fixed.tours[tour].visits.truncate(visits);
            }
            Self::Over => {}
        }
        Some(fixed)
    }
}

pub fn visits(shift: &PlanShift) -> impl Iterator<Item = &PlanVisit> + Clone {
    shift.tours.iter().flat_map(|tour| &tour.visits)
}

/// A contractor keeps a ride once it is too late to call them for it anew.
pub fn contractor_is_called(problem: &Problem, ride: RideIx, firm: ContractorIx, now: Time) -> bool {
    let (stop, firm) = (&problem[problem[ride].first], &problem[firm]);
    problem.arrival(firm.base.unwrap_or(stop.place), stop.place, now + firm.notice)
        > stop.due.min(stop.latest).min(expected_from(problem, ride))
}
