//! Drivers with nothing left to do. One who is on duty can be sent out again on the way home or from there, and any
//! other from there while still paid.

use super::heads::Head;
use crate::day::{Place, PlanShift, PlanTour, When};
use crate::problem::{DriverIx, PlaceIx, Problem, Time};
use crate::schedule::place_of;
use crate::travel::position;

/// Until when a driver on duty, whose shift began at `start`, waits at home for more work: to the end of their regular
/// hours.
pub fn on_call_until(problem: &Problem, driver: DriverIx, start: Time) -> Option<Time> {
    let data = &problem[driver];
    let longest = start.saturating_add(data.max_shift.min(data.overtime_after));
    data.on_duty.then(|| longest.min(data.end_latest).min(data.overtime_from).max(data.end_earliest))
}

/// Within those hours or in paid time, and with a car that nobody else has taken since.
pub fn is_on_call(problem: &Problem, driver: DriverIx, shift: &PlanShift, all: &[PlanShift], now: Time) -> bool {
    let time = |when: &When| problem.clock.time(when);
    let Some(last) = shift.tours.last() else { return false };
    let others = all.iter().filter(|other| other.driver != shift.driver);
    let has_taken = |tour: &PlanTour| tour.car == last.car && (time(&last.back)..now).contains(&time(&tour.leave));
    on_call_until(problem, driver, time(&shift.start)).max(Some(time(&shift.end))) > Some(now)
        && !others.flat_map(|other| &other.tours).any(has_taken)
}

pub fn is_idle(problem: &Problem, driver: DriverIx, head: Head, shift: &PlanShift, now: Time) -> bool {
    let is_back = shift.tours.last().is_some_and(|last| problem.clock.time(&last.back) <= now);
    (problem[driver].on_duty || is_back)
        && matches!(head, Head::Out { homeward: true, tour, .. } if tour + 1 == shift.tours.len())
}

/// Where and when the way home began.
pub fn set_off(problem: &Problem, driver: DriverIx, shift: &PlanShift) -> Option<(PlaceIx, Time)> {
    let tour = shift.tours.last()?;
    Some(match tour.visits.last() {
        Some(visit) => (place_of(problem, visit)?, problem.clock.time(&visit.end)),
        None => (problem[driver].base, problem.clock.time(&tour.leave)),
    })
}

/// How far along the straight way home an idle driver is. A travel table has no row for such a place.
pub fn waypoint(problem: &Problem, driver: DriverIx, shift: &PlanShift, now: Time) -> Option<Place> {
    let (day, home, (from, left)) = (&problem.day, problem[driver].end?, set_off(problem, driver, shift)?);
    let at_home = problem.arrival(from, home, left);
    if day.travel.matrix.metres.is_some() || day.travel.matrix.has_roads() || at_home <= now {
        return None;
    }
    let (here, there) = (position(&day.places[from.ix()])?, position(&day.places[home.ix()])?);
    let share = f64::from(now - left) / f64::from(at_home - left);
    let [lat, lon] = [0, 1].map(|axis| Some(((here[axis] + share * (there[axis] - here[axis])) * 1e5).round() / 1e5));
    let id = format!("{} at {}", shift.driver, problem.clock.when(now));
    let name = format!("On the way to {}", problem.place_label(home));
    problem.names.place(&id).is_none().then_some(Place { id, name, lat, lon })
}
