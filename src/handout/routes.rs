//! Routes as GeoJSON (RFC 7946): a line through the stops of each tour, and a point for each step.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::itineraries::{Act, Entry, Itineraries, Itinerary, Who};
use crate::region::Region;

/// Both have the longitude first.
fn along_roads(region: &Region, stops: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let turned = |[x, y]: [f64; 2]| [y, x];
    let legs = stops.windows(2).map(|leg| (region.shape([turned(leg[0]), turned(leg[1])]), leg[1]));
    stops
        .first()
        .copied()
        .into_iter()
        .chain(legs.flat_map(|(road, end)| road.into_iter().map(turned).chain([end])))
        .collect()
}

/// Adds to `unplaced` the places that have no coordinates. Their points have no geometry, and lines pass them by.
pub fn geojson(
    all: &Itineraries,
    itineraries: &[&Itinerary],
    region: Option<&Region>,
    unplaced: &mut BTreeSet<String>,
) -> Value {
    let position = |entry: &Entry| {
        let place = &all.day().places[entry.place.ix()];
        place.lon.zip(place.lat).map(|(lon, lat)| [lon, lat])
    };
    let time = |entry: &Entry| entry.stay.map(|stay| all.problem.clock.when(stay.start));
    let ride = |entry: &Entry| if let Act::Stop(ride, _) = entry.act { Some(&all.ride(ride).id) } else { None };
    let mut features = Vec::new();
    for itinerary in itineraries {
        let mut add = |geometry: Option<Value>, first: &Entry, mut properties: Value| {
            properties["driver"] = json!((itinerary.who == Who::Driver).then_some(&itinerary.id));
            properties["contractor"] = json!((itinerary.who == Who::Contractor).then_some(&itinerary.id));
            properties["car"] = json!((itinerary.who == Who::Driver).then_some(&first.car));
            properties["start"] = json!(time(first));
            features.push(json!({"type": "Feature", "geometry": geometry, "properties": properties}));
        };
        // Without a driver there are no tours, and each ride is a line of its own.
        let is_driven = itinerary.who == Who::Driver;
        let same_line = |a: &Entry, b: &Entry| if is_driven { b.act != Act::Leave } else { ride(a) == ride(b) };
        for line in itinerary.entries.chunk_by(same_line) {
            let mut points: Vec<_> = line.iter().filter_map(position).collect();
            points.dedup();
            let points = region.map_or(points.clone(), |region| along_roads(region, &points));
            let km = (line.iter().fold(0.0, |km, entry| km + entry.km) * 1000.0).round() / 1000.0;
            let geometry = (points.len() > 1).then(|| json!({"type": "LineString", "coordinates": points}));
            let end = line.last().and_then(time);
            add(geometry, &line[0], json!({"kind": "route", "ride": ride(&line[0]), "end": end, "distance_km": km}));
        }
        for entry in &itinerary.entries {
            let geometry = position(entry).map(|point| json!({"type": "Point", "coordinates": point}));
            unplaced.extend(geometry.is_none().then(|| all.place(entry)));
            let kind = all.verb(entry.act).to_lowercase().replace(' ', "_");
            add(geometry, entry, json!({"kind": kind, "ride": ride(entry), "place": all.place(entry)}));
        }
    }
    json!({"type": "FeatureCollection", "features": features})
}
