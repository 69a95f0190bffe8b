//! Keeps a day's travel tables in step with its places.

use super::{PlaceIx, Roads};
use crate::day::edit::{Cause, Entry};
use crate::day::{Day, Travel};

/// A new place joins the travel tables at the day's estimate.
pub fn with_entry(day: Day, was: Option<&str>, entry: Entry) -> Result<Day, Vec<Cause>> {
    let travel = Travel { estimate: day.travel.estimate.clone(), ..Travel::default() };
    day.with_entry(was, entry, &|from, to| {
        from.lat.and(to.lat)?;
        let pair = Day { places: vec![from.clone(), to.clone()], travel: travel.clone(), ..Day::default() };
        let leg = Roads::new(&pair).leg(PlaceIx::new(0), PlaceIx::new(1));
        Some([(leg.km * 1000.0).round(), leg.free_flow_s.round()])
    })
}
