//! The embedded GeoJSON outline, projected and cut into triangles once.

use std::sync::LazyLock;

use serde::Deserialize;

use super::viewport::{World, world};

pub const CREDIT: &str = "Outline: NYC Planning, US Census Bureau";

pub static OUTLINE: LazyLock<Outline> = LazyLock::new(|| {
    let file = serde_json::from_str(include_str!("../../../assets/new-york.geojson"));
    Outline::new(file.expect("the map's tests read the embedded outline"))
});

pub struct Outline {
    /// Opposite corners of the region described. Inside it, what is not land is water.
    pub corners: [World; 2],
    pub lands: Vec<Land>,
    pub names: Vec<(String, World)>,
}

pub struct Land {
    /// Part of a named district, as opposed to the country around.
    pub is_district: bool,
    pub corners: [World; 2],
    /// The shore and then each lake, as closed rings.
    pub rings: Vec<Vec<World>>,
    /// Three indices a triangle, into the rings laid end to end.
    pub triangles: Vec<u32>,
}

#[derive(Deserialize)]
struct FeatureCollection {
    bbox: [f64; 4],
    features: Vec<Feature>,
}

#[derive(Deserialize)]
struct Feature {
    properties: Properties,
    geometry: MultiPolygon,
}

#[derive(Deserialize)]
struct Properties {
    name: Option<String>,
    label: Option<[f64; 2]>,
}

#[derive(Deserialize)]
struct MultiPolygon {
    coordinates: Vec<Vec<Vec<[f64; 2]>>>,
}

fn from_geojson([lon, lat]: [f64; 2]) -> World {
    world([lat, lon])
}

impl Outline {
    fn new(file: FeatureCollection) -> Self {
        let [west, south, east, north] = file.bbox;
        let (mut lands, mut names) = (Vec::new(), Vec::new());
        for Feature { properties, geometry } in file.features {
            lands.extend(geometry.coordinates.iter().map(|polygon| Land::new(polygon, properties.name.is_some())));
            names.extend(properties.name.map(|name| name.to_uppercase()).zip(properties.label.map(from_geojson)));
        }
        Self { corners: [world([north, west]), world([south, east])], lands, names }
    }
}

impl Land {
    fn new(polygon: &[Vec<[f64; 2]>], is_district: bool) -> Self {
        let rings: Vec<Vec<_>> = polygon.iter().map(|ring| ring.iter().copied().map(from_geojson).collect()).collect();
        let lake_starts: Vec<_> =
            (1..rings.len()).map(|lake| rings[..lake].iter().map(|ring| ring.len() as u32).sum()).collect();
        let mut triangles: Vec<u32> = Vec::new();
        earcut::Earcut::new().earcut(rings.iter().flatten().copied(), &lake_starts, &mut triangles);
        let corners = rings.iter().flatten().fold([[f64::MAX; 2], [f64::MIN; 2]], |[low, high], &[x, y]| {
            [[low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]]
        });
        Self { is_district, corners, rings, triangles }
    }
}
