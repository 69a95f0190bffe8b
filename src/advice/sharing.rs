//! The ways in which a shared ride could go among the stops of a shift, and what it would find on board.

use super::Refusal;
use super::refusal::HOPELESSLY_LATE;
use crate::problem::{DriverIx, Load, Problem, RideIx};
use crate::schedule::{Shift, Step, Timeline, What, Work, first_missed, has_seats};

/// Only a reason, or the place of a forced ride, depends on how many are tried.
const MOST_SHARINGS: usize = 100;

pub(super) struct Sharing {
    pub work: Work,
    /// The steps of the old work that the ride's first stop, and its others, come before.
    pub pickup: usize,
    drop: usize,
}

/// Those with company on board that keep every stop's window, the shortest first. No other rule is looked at.
pub(super) fn sharings<'a>(problem: &'a Problem, shift: &'a Shift, ride: RideIx) -> impl Iterator<Item = Sharing> + 'a {
    let (old, booking) = (&shift.work[..], &problem[ride]);
    let (first, last) = (&problem[booking.first], &problem[booking.last]);
    let stop_at = |at: usize| if let Some(&Step::Stop(stop)) = old.get(at) { Some(&problem[stop]) } else { None };
    let with_pickup = move |at: usize| {
        let mut work = Work::from_slice(old);
        work.insert(at, Step::Stop(booking.first));
        work
    };
    // Most of a shift is hours away from the ride, which is told without walking it.
    let is_near = move |at: usize| {
        stop_at(at).is_none_or(|next| next.closes + HOPELESSLY_LATE >= first.opens)
            && stop_at(at - 1).is_none_or(|before| before.opens - HOPELESSLY_LATE <= last.closes)
    };
    let in_time = move |driver: DriverIx, work: &Work| first_missed(problem, driver, work).is_none();
    let pickups = (1..old.len()).filter(|&at| booking.shared && is_near(at) && in_time(shift.driver, &with_pickup(at)));
    let mut spans: Vec<(usize, usize)> = pickups
        .flat_map(|pickup| {
            let drops = (pickup..=old.len()).take_while(move |&drop| drop == pickup || stop_at(drop - 1).is_some());
            drops.take_while(move |&drop| is_near(drop)).take(MOST_SHARINGS).map(move |drop| (pickup, drop))
        })
        .filter(|&(pickup, drop)| pickup < drop || shift.cuts().all(|cut| cut.0 != pickup))
        .collect();
    spans.sort_by_key(|(pickup, drop)| drop - pickup);
    spans.into_iter().take(MOST_SHARINGS).filter_map(move |(pickup, drop)| {
        let mut work = with_pickup(pickup);
        work.insert_many(drop + 1, booking.stops().skip(1).map(Step::Stop));
        in_time(shift.driver, &work).then_some(Sharing { work, pickup, drop })
    })
}

impl Sharing {
    /// When the shift, as it is timed now, has too little of a space left for the ride.
    pub fn space_taken(&self, problem: &Problem, shift: &Shift, ride: RideIx, space: usize) -> Option<Refusal> {
        let (timeline, wanted) = (Timeline::of(problem, shift), problem[ride].load.spaces[space]);
        let mut position = 0;
        for (timed, tour) in timeline.tours.iter().zip(&shift.timing.tours) {
            let (room, mut aboard, mut full) = (problem[tour.pool].room.spaces[space], Load::NONE, None);
            position += 1;
            for visit in &timed.visits {
                let What::Stop(stop) = visit.what else { continue };
                aboard = problem.load_after(&aboard, &problem[stop]);
                if !has_seats(room.into(), aboard.spaces[space].into(), wanted.into()) {
                    let some_free = aboard.spaces[space] < room;
                    let stretch = full.get_or_insert((position, visit.start, false));
                    stretch.2 |= some_free;
                } else if let Some((since, from, some_free)) = full.take()
                    && since < self.drop
                    && position >= self.pickup
                {
                    return Some(Refusal::SpaceTaken { space, some_free, from, until: visit.end });
                }
                position += 1;
            }
        }
        None
    }
}
