//! What one date has found out about places, for the others.

use jiff::civil::Date;

use super::Clerk;
use crate::day::{Day, Matrix, Place, fold};
use crate::import::place_found;
use crate::office::{Figures, Stage};
use crate::services::own_map;
use crate::travel::estimated_places;
use crate::wording::counted;

/// Standing orders and the fleet bring their places into a date with no road times.
pub fn lacks_roads(day: &Day) -> bool {
    let has_tables = *day.travel.matrix != Matrix::default();
    Stage::of(day) < Stage::Approved
        && !day.rides.is_empty()
        && if has_tables { !estimated_places(day).is_empty() } else { Stage::of(day) == Stage::Open }
}

impl Clerk {
    /// Makes rides of the rows that wait for these places, whose labels are the addresses, on every date but `from`.
    /// Returns how many. A date that is live, or open elsewhere, keeps its rows.
    pub fn spread_places(&self, places: &[Place], from: Date) -> Result<usize, String> {
        let stored = self.office.digests::<Figures>(&(Date::MIN..=Date::MAX))?;
        let waiting = stored.iter().filter(|(date, day)| **date != from && day.waiting > 0 && day.state < Stage::Live);
        let mut rides = 0;
        for mut sitting in waiting.filter_map(|(&date, _)| self.sit(date).ok()) {
            let before = sitting.day()?;
            let unknown: Vec<_> = before.unknown_places().into_iter().map(fold).collect();
            let wanted: Vec<_> = places.iter().filter(|place| unknown.contains(&fold(place.label()))).collect();
            let after = wanted.iter().try_fold(Day::clone(&before), |day, &place| {
                // Each date has ids of its own, and may have the place already as a base.
                let own = day
                    .places
                    .iter()
                    .find(|own| own.label() == place.label() && (own.lat, own.lon) == (place.lat, place.lon));
                let new = || Place { id: place.label().into(), name: String::new(), ..place.clone() };
                let place_here = own.cloned().unwrap_or_else(new);
                place_found(day, place.label(), place_here)
            })?;
            rides += after.rides.len() - before.rides.len();
            self.edit(&mut sitting, &format!("Add {} from {from}", counted(wanted.len(), "place")), &before, after)?;
            sitting.close()?;
        }
        Ok(rides)
    }

    /// So that no plan is made on estimates which the date loses as soon as it is opened.
    pub(super) fn give_roads(&self, date: Date) -> Result<(), String> {
        let Some((region, mut sitting)) = self.post.region.as_ref().and_then(|it| Some((it, self.sit(date).ok()?)))
        else {
            return Ok(());
        };
        let before = sitting.day()?;
        let Some(Ok(tables)) = lacks_roads(&before).then(|| own_map::tables(region, &before, &false.into())) else {
            return Ok(());
        };
        let mut after = Day::clone(&before);
        after.travel.matrix = tables.matrix.into();
        self.edit(&mut sitting, "Fetch road times", &before, after)?;
        sitting.close()
    }
}
