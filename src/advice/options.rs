//! Choices for a person to pick from: who could take a ride, and which rides a driver could take.

use super::{CarChange, Lift, Preview, Refusal};
use crate::problem::{DriverIx, Placement, Problem, RideIx, Seconds, Time};
use crate::schedule::{Roster, Timeline, What};

/// A shorter wait is slack, and no gap to fill.
const SHORTEST_GAP: Seconds = Seconds::minutes(20);

/// The verdict of every driver and contractor on one ride, but for the one who has it.
#[derive(Debug, Default)]
pub struct Choices {
    /// Cheapest first, with the change in the plan's cost.
    pub ranked: Vec<(Placement, f64)>,
    /// Near misses first.
    pub refused: Vec<(Placement, Refusal)>,
    /// Those among the ranked who would have to change cars.
    car_changes: Vec<(Placement, CarChange)>,
}

impl Choices {
    pub fn car_change(&self, to: Placement) -> Option<CarChange> {
        self.car_changes.iter().find(|(taker, _)| *taker == to).map(|&(_, change)| change)
    }
}

pub fn choices(problem: &Problem, roster: &Roster, ride: RideIx) -> Choices {
    let lift = Lift::new(problem, roster, ride);
    gather(problem, roster, ride, |to| lift.preview(to))
}

/// As `choices`, with refusals for a person to read.
pub fn verdicts(problem: &Problem, roster: &Roster, ride: RideIx) -> Choices {
    let lift = Lift::new(problem, roster, ride);
    gather(problem, roster, ride, |to| lift.verdict(to))
}

fn gather(
    problem: &Problem,
    roster: &Roster,
    ride: RideIx,
    judge: impl Fn(Placement) -> Result<Preview, Refusal>,
) -> Choices {
    let mut choices = Choices::default();
    for to in takers(problem).filter(|&to| to != roster.placement(ride)) {
        match judge(to) {
            Ok(preview) => {
                choices.ranked.push((to, preview.change));
                choices.car_changes.extend(preview.car_change.map(|change| (to, change)));
            }
            Err(refusal) => choices.refused.push((to, refusal)),
        }
    }
    choices.ranked.sort_by(|a, b| a.1.total_cmp(&b.1));
    choices.refused.sort_by_key(|(_, refusal)| refusal.distance());
    choices
}

pub(super) fn takers(problem: &Problem) -> impl Iterator<Item = Placement> {
    problem.all_drivers().map(Placement::Driver).chain(problem.all_contractors().map(Placement::Contractor))
}

/// The id that the day gives a driver or a contractor.
pub fn taker_id(problem: &Problem, taker: Placement) -> &str {
    match taker {
        Placement::Driver(driver) => problem.driver_id(driver),
        Placement::Contractor(contractor) => problem.contractor_id(contractor),
        Placement::Bumped => "the tray",
    }
}

/// A ride that a driver could take, from the tray or from whoever has it.
#[derive(Clone, Copy, Debug)]
pub struct Fitting {
    pub ride: RideIx,
    /// When the driver would pick it up.
    pub pickup: Time,
    pub change: f64,
    pub car_change: Option<CarChange>,
}

/// Cheapest first.
pub fn rides_that_fit(problem: &Problem, roster: &Roster, driver: DriverIx) -> Vec<Fitting> {
    let fitting = |ride| {
        let lift = Lift::new(problem, roster, ride);
        let preview = lift.preview(Placement::Driver(driver)).ok()?;
        let pickup = lift.pickup(&preview, driver)?;
        Some(Fitting { ride, pickup, change: preview.change, car_change: preview.car_change })
    };
    let mut rides: Vec<Fitting> = problem.booked_rides().filter_map(fitting).collect();
    rides.sort_by(|a, b| a.change.total_cmp(&b.change));
    rides
}

/// A part of a shift with no ride, from a drop-off or the shift's start to a pickup or the shift's end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Opening {
    pub from: Time,
    pub to: Time,
    /// What is left of it after driving and breaks.
    pub idle: Seconds,
}

impl Opening {
    pub fn holds(&self, fitting: &Fitting) -> bool {
        (self.from..self.to).contains(&fitting.pickup)
    }
}

/// The idle gaps of a driver's shift, in order.
pub fn openings(problem: &Problem, roster: &Roster, driver: DriverIx) -> Vec<Opening> {
    let Some(shift) = roster.shift(driver) else { return Vec::new() };
    let timeline = Timeline::of(problem, shift);
    let (mut openings, mut from, mut busy) = (Vec::new(), timeline.start, Seconds::ZERO);
    for tour in &timeline.tours {
        for visit in &tour.visits {
            busy += visit.arrive - visit.depart;
            if matches!(visit.what, What::Break(_)) {
                busy += visit.end - visit.start;
                continue;
            }
            if visit.rides_aboard == 0 {
                openings.push(Opening { from, to: visit.start, idle: visit.start - from - busy });
            }
            (from, busy) = (visit.end, Seconds::ZERO);
        }
        busy += tour.home_at - tour.visits.last().map_or(tour.leave, |visit| visit.end);
    }
    openings.push(Opening { from, to: timeline.end, idle: timeline.end - from - busy });
    openings.retain(|opening| opening.idle >= SHORTEST_GAP);
    openings
}
