//! Road times and addresses from the user's own region, in place of servers.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::http::ServiceError;
use super::matching::{Verdict, judge};
use super::osrm::{FAR_M, NO_ROAD};
use super::road_tables::{MOST_IN_A_TABLE, RoadTables, positions};
use super::suspects;
use crate::day::{Day, Matrix, Place, Ways, printable};
use crate::network::{Direction, Network, Packed};
use crate::region::{Region, Source, Speeds, Watch};
use crate::store::Home;
use crate::travel::{Estimates, position, within_limits};

/// In memory their ways take eight bytes each.
const MOST_PLACES: usize = 10_000;
const LONGEST_SPEEDS: u64 = 1 << 20;

pub fn speeds_file(home: &Home) -> PathBuf {
    home.config().join("speeds.ron")
}

fn speeds(home: &Home) -> Result<Speeds, String> {
    let file = speeds_file(home);
    let text = match file.metadata() {
        Err(_) => return Ok(Speeds::default()),
        Ok(facts) if facts.len() > LONGEST_SPEEDS => Err("it is too large".into()),
        Ok(_) => fs::read_to_string(&file).map_err(|error| error.to_string()),
    };
    text.and_then(|text| Speeds::read(&text))
        .map_err(|why| format!("{} is not understood: {}", file.display(), printable(&why)))
}

fn folder(home: &Home) -> PathBuf {
    home.cache().join("regions")
}

/// From the cache, or else prepared with the user's speeds. Also a warning if it could not be cached.
pub fn open(file: &Path, home: &Home, watch: &Watch) -> Result<(Region, Option<String>), String> {
    let source = Source { file, speeds: &speeds(home)?, folder: &folder(home) };
    let (region, unkept) = source.open(watch).map_err(|fault| format!("{} {fault}", file.display()))?;
    Ok((
        region,
        unkept.map(|error| format!("the map must be prepared again next time, as it cannot be cached: {error}")),
    ))
}

#[cfg(any(feature = "gui", test))]
pub fn forget(file: &Path, home: &Home) {
    crate::region::forget(file, &folder(home));
}

/// The place that an address means beyond doubt.
pub fn sure_place(region: &Region, address: &str) -> Option<Place> {
    let Verdict::Sure(found) = judge(address, &region.addresses.find(address, None), None) else { return None };
    Some(Place { id: address.into(), name: String::new(), lat: Some(found.at[0]), lon: Some(found.at[1]) })
}

/// A day's places, on the roads.
struct Placed {
    network: Network,
    /// For each place, its end of the network if it is near a road, and its metres to the nearest.
    ends: Vec<Option<usize>>,
    metres_off: Vec<i32>,
    estimates: Estimates,
}

impl Placed {
    fn new(region: &Region, day: &Day) -> Result<Self, ServiceError> {
        let positions = positions(day, MOST_PLACES)?;
        let snaps: Vec<_> = positions.iter().map(|&at| region.roads.snap(at)).collect();
        let metres_off: Vec<_> =
            snaps.iter().map(|it| it.as_ref().map_or(NO_ROAD, |it| it.metres_off() as i32)).collect();
        if !snaps.is_empty() && metres_off.iter().all(|&metres| metres > FAR_M) {
            return Err(ServiceError::Unfit(
                "the map has no road near any of the day’s places: it is of another region".into(),
            ));
        }
        let near = snaps.iter().zip(&metres_off).filter(|(_, metres)| **metres <= FAR_M);
        let network = region.roads.network(near.flat_map(|(snap, _)| snap));
        let ends = positions.iter().map(|&at| network.end_at(at)).collect();
        Ok(Self { network, ends, metres_off, estimates: Estimates::of(day) })
    }

    /// Metres and seconds. A place far from every road keeps the estimate.
    fn ways(&self, direction: Direction, place: usize) -> Vec<Option<[f64; 2]>> {
        let costs = self.ends[place].map(|end| self.network.ways(direction, end));
        let way = |(other, end): (usize, &Option<usize>)| match (costs.as_ref().zip(*end), direction) {
            (Some((costs, end)), _) => costs[end].rounded().map(|way| within_limits(way.map(f64::from))),
            (None, Direction::From) => Some(self.estimates.between(place, other)),
            (None, Direction::To) => Some(self.estimates.between(other, place)),
        };
        self.ends.iter().enumerate().map(way).collect()
    }

    fn both_ways(&self, place: usize) -> Ways {
        Ways { from: self.ways(Direction::From, place), to: self.ways(Direction::To, place) }
    }
}

/// A day with more places than a table holds takes the part of the network that joins them.
pub fn tables(region: &Region, day: &Day, cancel: &AtomicBool) -> Result<RoadTables, ServiceError> {
    let (placed, count) = (Placed::new(region, day)?, day.places.len());
    let metres_off = placed.metres_off.clone();
    let matrix = if count > MOST_IN_A_TABLE {
        Matrix { network: Some(Packed::new(placed.network)), ..Matrix::default() }
    } else {
        let row = |place: usize| {
            let ways = (!cancel.load(Ordering::Relaxed)).then(|| placed.ways(Direction::From, place))?;
            let [metres, seconds] = [0, 1].map(|unit| Vec::from_iter(ways.iter().map(|way| way.map(|way| way[unit]))));
            Some((metres, seconds))
        };
        let rows: Option<(Vec<_>, Vec<_>)> = (0..count).into_par_iter().map(row).collect();
        let (metres, seconds) = rows.ok_or(ServiceError::Cancelled)?;
        Matrix { metres: Some(metres), seconds: Some(seconds), network: None }
    };
    let suspects = suspects::find(day, &metres_off, matrix.seconds.as_deref().unwrap_or_default());
    Ok(RoadTables { matrix, suspects, fetched: count * count, cached: 0, cache_fault: None, unconfirmed: None })
}

/// Gives each place that is new since `old`, or has moved, its row and column. A day that has no tables gets them,
/// unless it has been planned without. Returns the places to check, if the tables are new.
pub fn follow_places(region: &Region, old: &Day, day: &mut Day) -> Vec<suspects::Suspect> {
    let known: FxHashMap<_, _> = old.places.iter().map(|place| (&place.id, position(place))).collect();
    let has_changed = |&index: &usize| known.get(&day.places[index].id) != Some(&position(&day.places[index]));
    let changed: Vec<_> = (0..day.places.len()).filter(has_changed).collect();
    let (matrix, covered) =
        (&day.travel.matrix, day.places.iter().filter_map(position).filter(|&at| region.covers(at)));
    if changed.is_empty() || 2 * covered.count() < day.places.len() {
        return Vec::new();
    }
    let is_planned = old.plan.as_ref().is_some_and(|plan| !plan.shifts.is_empty());
    if matrix.metres.is_some() && matrix.seconds.is_some() && day.places.len() <= MOST_IN_A_TABLE {
        let Ok(placed) = Placed::new(region, day) else { return Vec::new() };
        let all: Vec<_> = changed.into_par_iter().map(|place| (place, placed.both_ways(place))).collect();
        all.iter().for_each(|(place, ways)| day.set_ways(*place, ways));
    } else if (matrix.has_roads() || !is_planned && **matrix == Matrix::default())
        && let Ok(tables) = tables(region, day, &AtomicBool::new(false))
    {
        day.travel.matrix = Arc::new(tables.matrix);
        return tables.suspects;
    }
    Vec::new()
}

/// For each of `new`, as they would follow the day's own places. None for a day without tables.
pub fn ways_of_new(region: &Region, day: &Day, new: &[Place]) -> Vec<Ways> {
    let places = day.places.iter().chain(new).cloned().collect();
    let all = Day { places, travel: day.travel.clone(), ..Day::default() };
    let placed = (day.travel.matrix.seconds.is_some() && !new.is_empty()).then(|| Placed::new(region, &all).ok());
    let ways = |placed: Placed| (day.places.len()..all.places.len()).map(|place| placed.both_ways(place)).collect();
    placed.flatten().map(ways).unwrap_or_default()
}
