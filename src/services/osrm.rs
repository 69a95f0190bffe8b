//! OSRM's table and route services.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use serde::Deserialize;
use url::Url;

use super::http::{Reply, Server, ServiceError, is_this_computer};
use super::shelf::{KEPT, Shelf};
use crate::store::Home;
use crate::travel::crow_km;

pub use crate::region::FAR_M;

const KIND: &str = "an OSRM server";
/// In place of a distance or a time.
pub const NO_WAY: i32 = -1;
/// In place of the distance to the nearest road.
pub const NO_ROAD: i32 = i32::MAX;

/// Latitude and longitude in millionths of a degree, which is as fine as OSRM goes.
pub type Point = [i32; 2];

pub fn point(at: [f64; 2]) -> Point {
    at.map(|degrees| (degrees * 1e6).round() as i32)
}

pub struct Osrm {
    pub(super) server: Server,
    pub(super) blocks: Shelf,
    shapes: Shelf,
}

/// A rectangle of the tables.
pub struct Block {
    /// The sources and then the destinations, each with the metres to its road.
    pub ends: Vec<(Point, i32)>,
    pub sources: usize,
    /// Metres and seconds, row by row.
    pub cells: Vec<[i32; 2]>,
}

pub enum TableReply {
    Block(Block),
    TooBig,
    NoRoadNear(Point),
}

#[derive(Deserialize)]
struct Status {
    code: String,
    #[serde(default)]
    message: String,
}

#[derive(Deserialize)]
struct Waypoint {
    distance: f64,
}

#[derive(Deserialize)]
struct Table {
    durations: Vec<Vec<Option<f64>>>,
    distances: Vec<Vec<Option<f64>>>,
    sources: Vec<Waypoint>,
    destinations: Vec<Waypoint>,
}

#[derive(Deserialize)]
struct Routes {
    routes: Vec<Route>,
    waypoints: Vec<Waypoint>,
}

#[derive(Deserialize)]
struct Route {
    geometry: Line,
}

#[derive(Deserialize)]
struct Line {
    coordinates: Vec<[f64; 2]>,
}

fn list(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(";")
}

fn endpoint(service: &str, points: &[Point]) -> String {
    let pair = |&[lat, lon]: &Point| format!("{:.6},{:.6}", f64::from(lon) / 1e6, f64::from(lat) / 1e6);
    format!("/{service}/v1/driving/{}", list(points.iter().map(pair)))
}

fn complaint(reply: &Reply) -> Option<Status> {
    serde_json::from_slice::<Status>(&reply.body).ok().filter(|status| status.code != "Ok")
}

/// Between two points on one stretch of road, OSRM may answer a little under zero.
fn whole(amount: f64) -> i32 {
    amount.max(0.0).round() as i32
}

impl Osrm {
    /// Requests a second where the user has set no rate. A server elsewhere may be shared with others.
    pub fn usual_rate(address: &Url) -> f64 {
        if is_this_computer(address) { 20.0 } else { 1.0 }
    }

    pub fn new(server: Server, requests_per_s: Option<f64>, home: &Home) -> Self {
        let rate = requests_per_s.unwrap_or_else(|| Self::usual_rate(server.address()));
        let server = server.spaced(rate);
        Self { blocks: Shelf::new(home, "roads", &server), shapes: Shelf::new(home, "shapes", &server), server }
    }

    /// For when the server's map has changed.
    pub fn forget(&self) -> Result<(), ServiceError> {
        let cleared = self.blocks.clear().and_then(|()| self.shapes.clear());
        cleared.map_err(|error| ServiceError::Unfit(format!("the cache of road times cannot be emptied: {error}")))
    }

    pub(super) fn tidy_shapes(&self) {
        self.shapes.tidy();
    }

    fn refused(&self, status: &Status) -> ServiceError {
        self.server.refused(&format!("{} ({})", status.message, status.code))
    }

    pub(super) fn table(&self, from: &[Point], to: &[Point], cancel: &AtomicBool) -> Result<TableReply, ServiceError> {
        let points = [from, to].concat();
        let mut url = self.server.url(&endpoint("table", &points), &[("generate_hints", "false")]);
        let [sources, destinations] =
            [0..from.len(), from.len()..points.len()].map(|range| list(range.map(|index| index.to_string())));
        // Written out, as the separators are part of OSRM's grammar.
        let lists = format!("annotations=duration,distance&sources={sources}&destinations={destinations}");
        url.set_query(Some(&format!("{}&{lists}", url.query().unwrap_or_default())));
        let reply = self.server.get(&url, cancel)?;
        if matches!(reply.status, 413 | 414) {
            return Ok(TableReply::TooBig);
        }
        if let Some(status) = complaint(&reply) {
            let named = status.message.rsplit(' ').next().and_then(|index| points.get(index.parse::<usize>().ok()?));
            return match (status.code.as_str(), named) {
                ("TooBig", _) => Ok(TableReply::TooBig),
                ("NoSegment", Some(&point)) => Ok(TableReply::NoRoadNear(point)),
                _ => Err(self.refused(&status)),
            };
        }
        let table: Table = self.server.read(&reply, KIND)?;
        let fits = |rows: &[Vec<Option<f64>>]| rows.len() == from.len() && rows.iter().all(|row| row.len() == to.len());
        let has_ends = table.sources.len() == from.len() && table.destinations.len() == to.len();
        if !(fits(&table.distances) && fits(&table.durations) && has_ends) {
            return Err(self.server.failed("sent a table of another size than was asked for"));
        }
        let snaps = table.sources.iter().chain(&table.destinations).map(|end| whole(end.distance));
        let cells = table.distances.iter().flatten().zip(table.durations.iter().flatten());
        let cells = cells.map(|(metres, seconds)| metres.zip(*seconds).map_or([NO_WAY; 2], |(m, s)| [m, s].map(whole)));
        let ends = points.into_iter().zip(snaps).collect();
        Ok(TableReply::Block(Block { ends, sources: from.len(), cells: cells.collect() }))
    }

    /// The road from one position to another, as latitudes and longitudes. Empty if there is none near both.
    pub fn shape(&self, ends: [[f64; 2]; 2], cancel: &AtomicBool) -> Result<Vec<[f64; 2]>, ServiceError> {
        let ends = ends.map(point);
        let lifetime = |line: &Vec<[f64; 2]>| if line.is_empty() { Duration::ZERO } else { KEPT };
        self.shapes.get_or_ask(ends, lifetime, || {
            let url = self.server.url(&endpoint("route", &ends), &[("overview", "full"), ("geometries", "geojson")]);
            let reply = self.server.get(&url, cancel)?;
            match complaint(&reply) {
                Some(status) if matches!(status.code.as_str(), "NoRoute" | "NoSegment") => return Ok(Vec::new()),
                Some(status) => return Err(self.refused(&status)),
                None => {}
            }
            let Routes { routes, waypoints } = self.server.read(&reply, KIND)?;
            let near = waypoints.iter().all(|end| whole(end.distance) <= FAR_M);
            let line = routes.into_iter().take(usize::from(near)).flat_map(|route| route.geometry.coordinates);
            Ok(line.map(|[lon, lat]| [lat.clamp(-90.0, 90.0), lon.clamp(-180.0, 180.0)]).collect())
        })
    }
}

/// Whether a cell is a way between two ends on the server's map. Anything else may be the server's fault.
pub fn is_sound(ends: [(Point, i32); 2], cell: [i32; 2]) -> bool {
    let [from, to] = ends.map(|(point, _)| point.map(|millionths| f64::from(millionths) / 1e6));
    let may_share_a_spot = || crow_km(from, to) * 1e3 <= f64::from(2 * FAR_M);
    let least = cell[0].min(cell[1]);
    ends.iter().all(|&(_, snap)| snap <= FAR_M) && (least > 0 || (least == 0 && may_share_a_spot()))
}

impl Block {
    pub fn to_bytes(&self) -> Vec<u8> {
        let sizes = [self.sources, self.ends.len() - self.sources].map(|size| size as i32);
        let ends = self.ends.iter().flat_map(|&([lat, lon], snap)| [lat, lon, snap]);
        sizes.into_iter().chain(ends).chain(self.cells.iter().flatten().copied()).flat_map(i32::to_le_bytes).collect()
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let words: Vec<i32> = bytes.as_chunks().0.iter().map(|&word| i32::from_le_bytes(word)).collect();
        let (&[sources, destinations], words) = words.split_first_chunk()?;
        let [sources, destinations] = [u8::try_from(sources).ok()?, u8::try_from(destinations).ok()?].map(usize::from);
        let (ends, cells) = words.split_at_checked(3 * (sources + destinations))?;
        let is_whole = !cells.is_empty() && cells.len() == 2 * sources * destinations;
        is_whole.then(|| Self {
            ends: ends.as_chunks().0.iter().map(|&[lat, lon, snap]| ([lat, lon], snap)).collect(),
            sources,
            cells: cells.as_chunks().0.to_vec(),
        })
    }
}
