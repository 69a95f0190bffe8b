//! Rides under way against drivers and cars on duty, through the day.

use serde::Serialize;

use super::ids;
use super::rides::asked;
use super::shifts::Worked;
use crate::day::When;
use crate::problem::{Placement, Problem, RideIx, Seconds, Time};

const QUARTER: Seconds = Seconds::minutes(15);
/// A plan of several days has longer slots, so that there are about this many at most.
const MOST_SLOTS: i32 = 192;

/// Each count is the most at any one moment of the slot.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Slot {
    pub from: When,
    pub to: When,
    pub under_way: usize,
    /// Those under way that nobody serves.
    pub short: usize,
    pub drivers: usize,
    pub cars: usize,
    pub rides: Vec<String>,
}

/// A stretch of time throughout which some ride goes unserved.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Shortfall {
    pub from: When,
    pub to: When,
    /// The most at once.
    pub short: usize,
    pub rides: Vec<String>,
}

type Span = (Time, Time);

pub(super) fn through_the_day(
    problem: &Problem,
    placements: &[Placement],
    worked: &[Worked],
) -> (Vec<Slot>, Vec<Shortfall>) {
    let mut planned: Vec<Option<Span>> = vec![None; problem.rides.len()];
    for (ride, visit) in worked.iter().flat_map(|shift| shift.stops(problem)) {
        planned[ride.ix()].get_or_insert((visit.start, visit.end)).1 = visit.end;
    }
    let timed = |ride: RideIx| {
        let (from, to) = planned[ride.ix()].or_else(|| as_booked(problem, ride))?;
        Some(((from, to.max(from + Seconds::ONE)), ride))
    };
    let mut rides: Vec<(Span, RideIx)> = problem.all_rides().filter_map(timed).collect();
    rides.sort_unstable();
    let unserved: Vec<_> =
        rides.iter().copied().filter(|&(_, ride)| placements[ride.ix()] == Placement::Bumped).collect();
    let shifts: Vec<Span> = worked.iter().map(|shift| (shift.timeline.start, shift.timeline.end)).collect();
    let tours = worked.iter().flat_map(|shift| &shift.timeline.tours).map(|tour| (tour.leave, tour.back));
    let (all, short) = (Tally::new(spans(&rides)), Tally::new(spans(&unserved)));
    let (drivers, cars) = (Tally::new(shifts.iter().copied()), Tally::new(tours));

    let whole = spans(&rides).chain(shifts).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    let Some((first, last)) = whole else { return Default::default() };
    let (first, step) = (problem.clock.floor(first, QUARTER), QUARTER * (1 + (last - first) / (QUARTER * MOST_SLOTS)));
    let slots = Time::every(step, first..=last - Seconds::ONE).map(|from| {
        let slot = (from, from + step);
        let within = rides.iter().filter(|(span, _)| span.0 < slot.1 && span.1 > slot.0);
        Slot {
            from: problem.clock.when(slot.0),
            to: problem.clock.when(slot.1),
            under_way: all.peak(slot),
            short: short.peak(slot),
            drivers: drivers.peak(slot),
            cars: cars.peak(slot),
            rides: ids(problem, within.map(|&(_, ride)| ride)),
        }
    });
    (slots.collect(), shortfalls(problem, &unserved, &short))
}

fn spans(rides: &[(Span, RideIx)]) -> impl Iterator<Item = Span> {
    rides.iter().map(|&(span, _)| span)
}

/// `unserved` is in order of time.
fn shortfalls(problem: &Problem, unserved: &[(Span, RideIx)], short: &Tally) -> Vec<Shortfall> {
    let mut runs: Vec<(Span, Vec<RideIx>)> = Vec::new();
    for &((from, to), ride) in unserved {
        match runs.last_mut().filter(|((_, until), _)| from <= *until) {
            Some(((_, until), rides)) => {
                *until = to.max(*until);
                rides.push(ride);
            }
            None => runs.push(((from, to), vec![ride])),
        }
    }
    let shortfall = |(span, rides): (Span, Vec<RideIx>)| Shortfall {
        from: problem.clock.when(span.0),
        to: problem.clock.when(span.1),
        short: short.peak(span),
        rides: ids(problem, rides),
    };
    runs.into_iter().map(shortfall).collect()
}

/// When a ride would be under way if it were picked up as asked.
fn as_booked(problem: &Problem, ride: RideIx) -> Option<Span> {
    let (from, mut place) = (asked(problem, ride)?, None);
    let to = problem[ride].stops().map(|stop| &problem[stop]).fold(from, |clock, stop| {
        let way = place.replace(stop.place).map(|last| problem.traffic.duration(&problem.leg_to(last, stop), clock));
        // A leg with no way takes for ever, and says nothing of demand.
        let arrive = way.map(|way| clock + way).filter(|&arrive| arrive < problem.clock.horizon()).unwrap_or(clock);
        (arrive.max(stop.earliest) + stop.dwell).min(problem.clock.horizon())
    });
    Some((from, to))
}

/// How many of some spans hold each moment.
struct Tally {
    starts: Vec<Time>,
    ends: Vec<Time>,
}

impl Tally {
    fn new(spans: impl Iterator<Item = Span>) -> Self {
        let (mut starts, mut ends): (Vec<Time>, Vec<Time>) = spans.map(|(from, to)| (from, to.max(from))).unzip();
        starts.sort_unstable();
        ends.sort_unstable();
        Self { starts, ends }
    }

    fn at(&self, time: Time) -> usize {
        self.starts.partition_point(|&start| start <= time) - self.ends.partition_point(|&end| end <= time)
    }

    fn peak(&self, (from, to): Span) -> usize {
        let later = self.starts[self.starts.partition_point(|&start| start <= from)..].iter();
        later.take_while(|&&start| start < to).map(|&start| self.at(start)).fold(self.at(from), usize::max)
    }
}
