//! Keeps a day's travel tables in step with its places.

use std::sync::Arc;

use super::{Leg, PlaceIx, Roads, position};
use crate::day::edit::{Cause, Entry, List};
use crate::day::{Day, Place, Travel};

/// The most metres and seconds that a day's tables may hold.
const LONGEST: [f64; 2] = [20_000_000.0, 30.0 * 86_400.0];

/// What the ways between a day's places would be without its tables.
pub struct Estimates(Roads);

impl Estimates {
    pub fn of(day: &Day) -> Self {
        Self::among(day.places.clone(), &day.travel)
    }

    fn among(places: Vec<Place>, travel: &Travel) -> Self {
        let travel = Travel { estimate: travel.estimate.clone(), ..Travel::default() };
        Self(Roads::new(&Day { places, travel, ..Day::default() }))
    }

    /// The way between two places that need be no part of a day.
    pub fn leg(ends: [Place; 2], travel: &Travel) -> Leg {
        Self::among(ends.into(), travel).0.leg(PlaceIx::new(0), PlaceIx::new(1))
    }

    /// Whole metres and seconds, as a table holds them.
    pub fn between(&self, from: usize, to: usize) -> [f64; 2] {
        let leg = self.0.leg(PlaceIx::new(from), PlaceIx::new(to));
        within_limits([(leg.km * 1000.0).round(), leg.free_flow_s.round()])
    }
}

pub fn within_limits([metres, seconds]: [f64; 2]) -> [f64; 2] {
    [metres.min(LONGEST[0]), seconds.min(LONGEST[1])]
}

/// The places whose rows in the tables are only the estimate: added since, or far from any road.
pub fn estimated_places(day: &Day) -> Vec<usize> {
    if let Some(network) = &day.travel.matrix.network {
        let is_off = |&index: &usize| position(&day.places[index]).and_then(|at| network.end_at(at)).is_none();
        return (0..day.places.len()).filter(is_off).collect();
    }
    let (Some(metres), Some(seconds)) = (&day.travel.matrix.metres, &day.travel.matrix.seconds) else {
        return Vec::new();
    };
    let (estimates, all) = (Estimates::of(day), 0..day.places.len());
    let is_estimate =
        |from: usize, to: usize| [metres[from][to], seconds[from][to]] == estimates.between(from, to).map(Some);
    all.clone().filter(|&from| all.len() > 1 && all.clone().all(|to| is_estimate(from, to))).collect()
}

/// A new place joins the travel tables at the day's estimate. One that is there at the estimate follows when it moves.
pub fn with_entry(day: Day, was: Option<&str>, entry: Entry) -> Result<Day, Vec<Cause>> {
    let moved = match (&entry, was) {
        (Entry::Place(place), Some(was)) => day.position(List::Places, was).filter(|&index| {
            position(place).is_some_and(|at| Some(at) != position(&day.places[index]))
                && estimated_places(&day).contains(&index)
        }),
        _ => None,
    };
    let travel = Travel { estimate: day.travel.estimate.clone(), ..Travel::default() };
    let mut day = day.with_entry(was, entry, &|from, to| {
        from.lat.and(to.lat)?;
        Some(Estimates::among(vec![from.clone(), to.clone()], &travel).between(0, 1))
    })?;
    if let Some(index) = moved {
        let (estimates, matrix) = (Estimates::of(&day), Arc::make_mut(&mut day.travel.matrix));
        for (unit, table) in [&mut matrix.metres, &mut matrix.seconds].into_iter().enumerate() {
            let Some(rows) = table else { continue };
            for (from, to) in (0..rows.len()).flat_map(|other| [(index, other), (other, index)]) {
                rows[from][to] = Some(estimates.between(from, to)[unit]);
            }
        }
    }
    Ok(day)
}
