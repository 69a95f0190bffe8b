//! A plan as a file holds it: ids and date-times, with nothing checked.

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
}
