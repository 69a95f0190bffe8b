//! Works out a tour's times anew from one visit on, after something has happened on the road.

use super::walk::Walk;
use crate::day::{PlanTour, PlanVisit};
use crate::problem::{DriverIx, PlaceIx, Problem, Seconds, StopIx, Time};

pub fn stop_of(problem: &Problem, visit: &PlanVisit) -> Option<StopIx> {
    problem[problem.names.ride(visit.ride.as_deref()?)?].stops().nth(visit.stop?)
}

pub fn place_of(problem: &Problem, visit: &PlanVisit) -> Option<PlaceIx> {
    let named = || problem.names.place(visit.place.as_deref().or(visit.via.as_deref())?);
    stop_of(problem, visit).map(|stop| problem[stop].place).or_else(named)
}

/// The start of a pickup that is held.
pub fn held_until(problem: &Problem, visit: &PlanVisit) -> Option<Time> {
    let stop = &problem[stop_of(problem, visit)?];
    let [arrive, start] = [visit.arrive, visit.start].map(|time| problem.clock.time(&time));
    (stop.rides_change > 0 && stop.is_held(arrive, start)).then_some(start)
}

/// Nothing from visit `from` on sets off before `now`. For a report that came late, that lies before `present`: a driver
/// who has set off since keeps that time, and so does a stop whose times were reported. Limits that the new times pass
/// are for the repair to find.
pub fn redrive(
    problem: &Problem,
    driver: DriverIx,
    start: Time,
    tour: &mut PlanTour,
    from: usize,
    [now, present]: [Time; 2],
) {
    let (clock, mut walk) = (&problem.clock, Walk::new(problem, &problem[driver], start));
    go_round_gaps(problem, driver, tour, from);
    let before = from.checked_sub(1).and_then(|before| tour.visits.get(before));
    walk.place = before.and_then(|visit| place_of(problem, visit)).unwrap_or(walk.place);
    walk.clock = clock.time(&before.map_or(tour.leave, |visit| visit.end));
    for visit in tour.visits.iter_mut().skip(from) {
        let free = walk.clock;
        let (depart, arrive) = (visit.depart.map(|it| clock.time(&it)), clock.time(&visit.arrive));
        if visit.reported && (free..=present).contains(&arrive) {
            visit.depart = visit.depart.filter(|_| depart > Some(free));
            (walk.place, walk.clock) = (place_of(problem, visit).unwrap_or(walk.place), clock.time(&visit.end));
            continue;
        }
        walk.wait_until(depart.filter(|&depart| depart < present).map_or(now, |depart| depart.max(now)));
        let rule = visit.rest.filter(|&rule| rule < problem[driver].breaks.len());
        _ = match (stop_of(problem, visit), place_of(problem, visit), rule) {
            (Some(stop), ..) => walk.serve(stop, held_until(problem, visit).unwrap_or(Time::ALWAYS)),
            (None, Some(place), Some(rule)) => walk.rest(rule, place),
            (None, place, _) => walk.go(place.unwrap_or(walk.place)),
        };
        visit.reported = false;
        visit.depart = (walk.stay.depart != free).then(|| clock.when(walk.stay.depart));
        [visit.arrive, visit.start, visit.end] =
            [walk.stay.arrive, walk.stay.start, walk.clock].map(|time| clock.when(time));
    }
    let waited = (now - walk.clock).max(Seconds::ZERO);
    _ = walk.go_home();
    tour.back = clock.when(walk.clock + waited);
}

/// A ride that is gone can leave two places in a row with no road between them. The car then goes by way of others.
fn go_round_gaps(problem: &Problem, driver: DriverIx, tour: &mut PlanTour, from: usize) {
    let (data, at) = (&problem[driver], tour.leave);
    for position in (from..=tour.visits.len()).rev() {
        let next = tour.visits.get(position);
        if next.and_then(|visit| stop_of(problem, visit)).is_some_and(|stop| problem[stop].private_leg.is_some()) {
            continue;
        }
        let here = tour.visits[..position].last().map_or(Some(data.base), |visit| place_of(problem, visit));
        let Some((here, there)) = here.zip(next.map_or(data.end, |visit| place_of(problem, visit))) else { continue };
        let passed = problem.roads.way_round(here, there).into_iter().map(|place| {
            let via = Some(problem.day.places[place.ix()].id.clone());
            PlanVisit { via, arrive: at, start: at, end: at, ..PlanVisit::default() }
        });
        tour.visits.splice(position..position, passed);
    }
}
