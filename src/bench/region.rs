//! The times of a region: preparing it, tables, one more place and addresses.

use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::timed;
use crate::day::{Day, Place};
use crate::region::{Region, Speeds, Watch, invented};
use crate::services::own_map;

/// The file of an invented city with about so many nodes.
pub fn invented_city(nodes: usize) -> Vec<u8> {
    invented::file(&invented::Map::city((nodes as f64 / 12.3).sqrt() as u32, 1).blocks())
}

/// Each kind of work, with the time that it took each time. `places` is the size of the large table.
pub fn bench_region(file: &Path, places: usize) -> Result<Vec<(String, Vec<Duration>)>, String> {
    let (cancel, began) = (&AtomicBool::new(false), std::time::Instant::now());
    let region = Region::prepare(file, &Speeds::default(), &Watch { cancel, report: &|_| {} });
    let (region, prepared) = (region.map_err(|fault| fault.to_string())?, began.elapsed());
    let (mut random, streets) = (fastrand::Rng::with_seed(1), &region.drawing.features);
    let streets: Vec<_> = streets.iter().filter(|feature| !feature.name.is_empty()).collect();
    let street = |_| random.choice(&streets).map(|street| (&street.name, crate::network::degrees(street.lines[0][0])));
    let chosen: Vec<_> = (0..places.max(400) + 20).filter_map(street).collect();
    let all: Vec<_> =
        chosen.iter().map(|(_, at)| Place { lat: Some(at[0]), lon: Some(at[1]), ..Place::default() }).collect();
    let with_tables = |count: usize| {
        let mut day = Day { places: all.iter().take(count).cloned().collect(), ..Day::default() };
        day.travel.matrix = own_map::tables(&region, &day, cancel).map_err(|error| error.to_string())?.matrix.into();
        Ok::<_, String>(day)
    };
    let small = timed([400].into_iter(), with_tables)[0];
    let (began, day) = (std::time::Instant::now(), with_tables(places)?);
    let large = began.elapsed();
    let one_more = timed(all[places..].chunks(1).take(20), |new| own_map::ways_of_new(&region, &day, new));
    let addresses = chosen.iter().take(500).enumerate().map(|(nth, (street, _))| format!("{street} {}", nth % 40 + 1));
    Ok(vec![
        ("prepare".into(), vec![prepared]),
        ("prepare, and a table of 400 places".into(), vec![prepared + small]),
        (format!("a table of {places} places"), vec![large]),
        ("one more place".into(), one_more),
        ("an address".into(), timed(addresses, |address| own_map::sure_place(&region, &address))),
    ])
}
