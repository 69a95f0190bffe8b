//! Positions, as latitude and longitude.

use crate::day::Place;

pub(super) const EARTH_KM: f64 = 6371.0;

pub fn position(place: &Place) -> Option<[f64; 2]> {
    Some([place.lat?, place.lon?])
}

/// Along the great circle.
pub fn crow_km(from: [f64; 2], to: [f64; 2]) -> f64 {
    let haversine = |axis: usize| ((to[axis] - from[axis]).to_radians() / 2.0).sin().powi(2);
    let square = haversine(0) + from[0].to_radians().cos() * to[0].to_radians().cos() * haversine(1);
    2.0 * EARTH_KM * square.clamp(0.0, 1.0).sqrt().asin()
}

/// The median, which a few stray places do not move.
pub fn middle<'a>(places: impl IntoIterator<Item = &'a Place>) -> Option<[f64; 2]> {
    let (lats, lons): (Vec<_>, Vec<_>) = places.into_iter().filter_map(position).map(|[lat, lon]| (lat, lon)).unzip();
    let median = |mut degrees: Vec<f64>| {
        degrees.sort_by(f64::total_cmp);
        degrees.get(degrees.len() / 2).copied()
    };
    Some([median(lats)?, median(lons)?])
}
