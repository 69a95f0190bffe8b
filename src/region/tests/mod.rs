//! On small maps of the tests' own making. Positions are metres east and north.

mod addresses;
mod files;
mod roads;

use std::sync::atomic::AtomicBool;

use super::invented::{self, Map, at};
use super::*;

fn prepared(bytes: &[u8], speeds: &Speeds) -> Result<Region, Fault> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    Region::prepare(file.path(), speeds, &Watch { cancel: &AtomicBool::new(false), report: &|_| {} })
}

fn region(map: &Map) -> Region {
    prepared(&invented::file(&map.blocks()), &Speeds::default()).unwrap()
}

#[test]
fn the_drawing_has_the_sea_on_the_right_of_its_coast_and_small_roads_only_close_up() {
    let mut map = invented::town();
    map.way(&[(-200.0, 2000.0), (-200.0, -1000.0)], "natural=coastline");
    let banks = [[(0.0, 0.0), (90.0, 0.0), (90.0, 90.0)], [(0.0, 0.0), (0.0, 90.0), (90.0, 90.0)]];
    let banks = banks.map(|bank| ("outer", true, map.way(&bank, "")));
    map.relation(&banks, "type=multipolygon;natural=water");
    map.way(&[(-900.0, 0.0), (-900.0, 50.0)], "highway=service");
    let drawing = region(&map).drawing;
    let of_kind = |kind| drawing.features.iter().find(|feature| feature.kind == kind).unwrap();
    let shore = crate::network::point(at(-200.0, 0.0))[1];
    let sea = &of_kind(drawing::Kind::Sea).lines[0];
    assert!(sea.iter().all(|point| point[1] <= shore) && sea.iter().any(|point| point[1] < shore));
    assert_eq!(of_kind(drawing::Kind::Water).lines[0].len(), 5);
    let shown =
        |zoom| drawing.within(drawing.corners, zoom, 100).into_iter().map(|it| drawing.features[it as usize].kind);
    assert!(shown(13.0).all(|kind| kind != drawing::Kind::Lane) && shown(16.0).any(|kind| kind == drawing::Kind::Lane));
}
