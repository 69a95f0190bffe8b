use std::sync::atomic::AtomicBool;

use serde_json::json;

use crate::day::edit::Entry;
use crate::day::{Day, Place};
use crate::region::invented::{self, at};
use crate::region::{Region, Watch};
use crate::services::own_map;
use crate::store::Home;
use crate::travel::{PlaceIx, Roads, estimated_places, with_entry};

fn town() -> Region {
    let (folder, cancel) = (tempfile::tempdir().unwrap(), &AtomicBool::new(false));
    let file = folder.path().join("town.osm.pbf");
    std::fs::write(&file, invented::file(&invented::town().blocks())).unwrap();
    own_map::open(&file, &Home::scratch(), &Watch { cancel, report: &|_| {} }).unwrap().0
}

fn place(id: usize, (east, north): (f64, f64)) -> Place {
    let [lat, lon] = at(east, north);
    Place { id: format!("P{id}"), name: String::new(), lat: Some(lat), lon: Some(lon) }
}

fn day(places: impl IntoIterator<Item = (f64, f64)>) -> Day {
    let places = places.into_iter().enumerate().map(|(id, at)| place(id, at)).collect();
    Day { places, ..serde_json::from_value(json!({"format": 1, "timezone": "UTC"})).unwrap() }
}

fn seconds(day: &Day, from: usize, to: usize) -> f64 {
    Roads::new(day).leg(PlaceIx::new(from), PlaceIx::new(to)).free_flow_s
}

#[test]
fn a_new_or_moved_place_gets_its_row_and_column_and_a_far_one_the_estimate() {
    let (town, mut first) = (town(), day([(100.0, 0.0), (400.0, 0.0), (9000.0, 0.0)]));
    let suspects = own_map::follow_places(&town, &day([]), &mut first);
    assert_eq!(Vec::from_iter(suspects.iter().map(|it| (&*it.place.id, it.kind()))), [("P2", "far_from_road")]);
    assert_eq!((seconds(&first, 0, 1), estimated_places(&first)), (30.0, vec![2]));

    let added = with_entry(first.clone(), None, Entry::Place(place(3, (1000.0, 200.0)))).unwrap();
    let mut edited = with_entry(added, Some("P1"), Entry::Place(place(1, (600.0, 0.0)))).unwrap();
    own_map::follow_places(&town, &first, &mut edited);
    assert_eq!(
        [(0, 1), (1, 0), (0, 3), (3, 1)].map(|(from, to)| seconds(&edited, from, to)),
        [50.0, 50.0, 110.0, 60.0]
    );
    let elsewhere = own_map::tables(&town, &day([(9000.0, 0.0)]), &AtomicBool::new(false));
    assert!(elsewhere.unwrap_err().to_string().contains("another region"));
}

#[test]
fn ten_thousand_places_make_a_small_file_that_needs_no_map_to_open() {
    let (town, cancel) = (town(), &AtomicBool::new(false));
    let mut large = day((0..10_000).map(|nth| (f64::from(nth % 1000), f64::from(nth / 1000))));
    large.travel.matrix = own_map::tables(&town, &large, cancel).unwrap().matrix.into();
    let (folder, text) = (tempfile::tempdir().unwrap(), large.to_json());
    assert!(text.len() < 3_000_000);
    std::fs::write(folder.path().join("day.json"), text).unwrap();
    let mut opened = Day::read(&folder.path().join("day.json")).unwrap();
    assert_eq!((seconds(&opened, 100, 9_400), estimated_places(&opened)), (30.0, vec![]));
    opened.places.push(place(10_000, (1000.0, 500.0)));
    assert_eq!(estimated_places(&opened), [10_000]);
    assert!(own_map::tables(&town, &opened, cancel).unwrap_err().to_string().contains("the limit is 10000"));
}

#[test]
fn the_network_of_format_1_gives_the_times_that_it_was_written_with() {
    let day: Day = serde_json::from_str(include_str!("../../../tests/fixtures/format-1-network.json")).unwrap();
    assert_eq!([(0, 1), (2, 0)].map(|(from, to)| seconds(&day, from, to)), [30.0, 60.0]);
}
