//! A time zone and a currency to suggest, from where a day's places are.

use super::places::{centre, km_between, point};
use super::vocabulary::entries;
use crate::day::Place;

const ZONES: &str = include_str!("../../assets/import/zones.txt");
/// Further from every town that is listed, there is no telling.
const FURTHEST_KM: f64 = 600.0;

fn towns() -> impl Iterator<Item = ((&'static str, &'static str), [f64; 2])> {
    entries(ZONES).flat_map(|(head, towns)| {
        towns.split(", ").filter_map(|town| {
            let (lat, lon) = town.split_once(' ')?;
            Some((head.split_once(' ')?, [lat.parse().ok()?, lon.parse().ok()?]))
        })
    })
}

pub fn zone_and_currency(places: &[Place]) -> Option<(&'static str, &'static str)> {
    let middle = centre(&places.iter().filter_map(point).collect::<Vec<_>>())?;
    let (found, km) =
        towns().map(|(found, town)| (found, km_between(town, middle))).min_by(|a, b| a.1.total_cmp(&b.1))?;
    (km <= FURTHEST_KM).then_some(found)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn towns_near_a_border_get_their_own_zone_and_the_open_sea_gets_none() {
        let at = |lat, lon| zone_and_currency(&[Place { lat: Some(lat), lon: Some(lon), ..Place::default() }]);
        assert_eq!(at(50.77, 6.08), Some(("Europe/Berlin", "EUR")));
        assert_eq!(at(47.25, -122.44), Some(("America/Los_Angeles", "USD")));
        assert_eq!((at(51.47, -0.45), at(0.0, -25.0)), (Some(("Europe/London", "GBP")), None));
        assert!(towns().all(|((zone, _), _)| jiff::tz::TimeZone::get(zone).is_ok()));
        assert_eq!(towns().count(), entries(ZONES).map(|(_, towns)| towns.split(',').count()).sum::<usize>());
    }
}
