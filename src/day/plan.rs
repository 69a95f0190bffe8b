//! A plan as a file holds it: ids and date-times, with nothing checked.

use std::collections::HashMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::When;
use super::model::record;

record! {
    Plan {
        cost: f64,
    } optional {
        lower_bound: Option<f64>,
        /// The fingerprint of the day that the bound holds for.
        proven_for: Option<String>,
    } lists {
        shifts: Vec<PlanShift>,
        farmed: Vec<Farmed>,
        bumped: Vec<String>,
    }
}

record! {
    PlanShift {
        driver: String,
        start: When,
        end: When,
        tours: Vec<PlanTour>,
    } optional {}
}

record! {
    PlanTour {
        car: String,
        leave: When,
        back: When,
        visits: Vec<PlanVisit>,
    } optional {}
}

record! {
    /// A stop (`ride` and `stop`), a break (`break` and `place`) or a wasted way (`via`).
    PlanVisit {
        arrive: When,
        start: When,
        end: When,
    } optional {
        ride: Option<String>,
        stop: Option<usize>,
        #[serde(rename = "break")]
        rest: Option<usize>,
        place: Option<String>,
        via: Option<String>,
        depart: Option<When>,
        /// On a live day: the times come from the road, and not from the travel times.
        reported: bool,
    }
}

record! {
    Farmed {
        ride: String,
        contractor: String,
    } optional {}
}

impl Plan {
    /// Each ride with its driver or contractor, or none if it is bumped. A ride in a shift comes once for each stop.
    pub(crate) fn takers(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        let driven = self.shifts.iter().flat_map(|shift| {
            let visits = shift.tours.iter().flat_map(|tour| &tour.visits);
            visits.filter_map(|visit| Some((visit.ride.as_deref()?, Some(shift.driver.as_str()))))
        });
        let farmed = self.farmed.iter().map(|farmed| (farmed.ride.as_str(), Some(farmed.contractor.as_str())));
        driven.chain(farmed).chain(self.bumped.iter().map(|ride| (ride.as_str(), None)))
    }

    pub(crate) fn taker_of(&self, ride: &str) -> Option<&str> {
        self.takers().find(|(id, _)| *id == ride)?.1
    }

    /// The rides of both plans that have another taker in the second.
    pub(crate) fn moves_to(&self, after: &Self) -> Vec<Move> {
        let mut had: HashMap<_, _> = self.takers().collect();
        let moved = |(ride, to): (&str, Option<&str>)| {
            let from = had.remove(ride).filter(|&from| from != to)?;
            Some(Move { ride: ride.into(), from: from.map(Into::into), to: to.map(Into::into) })
        };
        after.takers().filter_map(moved).collect()
    }
}

/// None is unassigned. A solve makes hundreds, so each is written as `[ride, from, to]`, with empty text for none.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "[String; 3]", into = "[String; 3]")]
pub struct Move {
    pub ride: String,
    pub from: Option<String>,
    pub to: Option<String>,
}

impl From<[String; 3]> for Move {
    fn from([ride, from, to]: [String; 3]) -> Self {
        let [from, to] = [from, to].map(|id| Some(id).filter(|id| !id.is_empty()));
        Self { ride, from, to }
    }
}

impl From<Move> for [String; 3] {
    fn from(Move { ride, from, to }: Move) -> Self {
        [ride, from.unwrap_or_default(), to.unwrap_or_default()]
    }
}

impl fmt::Display for Move {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.from, &self.to) {
            (Some(from), Some(to)) => write!(out, "{} from {from} to {to}", self.ride),
            (None, Some(to)) => write!(out, "{} to {to}", self.ride),
            (_, None) => write!(out, "{} is unassigned", self.ride),
        }
    }
}
