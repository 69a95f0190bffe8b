use std::fs;

use super::*;
use crate::network::Packed;

#[test]
fn a_file_that_is_no_whole_extract_is_refused_with_the_reason() {
    let whole = invented::file(&invented::town().blocks());
    let why = |bytes: &[u8]| prepared(bytes, &Speeds::default()).err().unwrap().to_string();
    assert_eq!(why(b""), "is empty");
    assert!(why(b"<?xml version='1.0'?><osm>").starts_with("is not an OpenStreetMap extract"));
    assert!(why(&whole[..whole.len() - 9]).starts_with("is cut off"));
    assert_eq!(why(&invented::file(&[])), "has no roads that a car may use");
    (0..whole.len()).for_each(|length| assert!(!why(&whole[..length]).is_empty()));

    let (large, cancel) = (tempfile::NamedTempFile::new().unwrap(), &AtomicBool::new(true));
    let fault = || Region::prepare(large.path(), &Speeds::default(), &Watch { cancel, report: &|_| {} }).err().unwrap();
    fs::write(&large, &whole).unwrap();
    assert!(matches!(fault(), Fault::Cancelled));
    large.as_file().set_len(extract::MOST_BYTES + 1).unwrap();
    assert!(matches!(fault(), Fault::TooLarge(_)));
}

#[test]
fn damaged_blocks_give_a_region_that_works_or_a_refusal() {
    let (mut map, mut random, mut taken) = (invented::town(), fastrand::Rng::with_seed(1), 0);
    map.relation(
        &[("from", true, 1), ("via", true, 2), ("to", true, 3)],
        "type=restriction;restriction=only_straight_on",
    );
    map.relation(&[("outer", true, 1), ("outer", true, 3), ("inner", true, 5)], "type=multipolygon;natural=water");
    map.way(&[(-200.0, 2000.0), (-200.0, -1000.0)], "natural=coastline");
    for _ in 0..300 {
        let mut blocks = map.blocks();
        for _ in 0..random.usize(1..4) {
            let block = &mut blocks[random.usize(..3)];
            let position = random.usize(..block.len());
            block[position] ^= 1 << random.u8(..8);
        }
        if let Ok(region) = prepared(&invented::file(&blocks), &Speeds::default()) {
            let ends = [at(100.0, 0.0), at(900.0, 1000.0)];
            let network =
                region.roads.network(Vec::from_iter(ends.iter().filter_map(|&end| region.roads.snap(end))).iter());
            let way = network.end_at(ends[0]).and_then(|end| network.between(end, end));
            taken += usize::from(
                way == Some([0, 0]) && region.shape(ends).len() + region.addresses.find("Mill St 12", None).len() > 0,
            );
        }
    }
    assert!(taken > 50, "{taken}");
}

#[test]
fn a_damaged_network_in_a_day_file_is_refused_or_can_be_searched() {
    let (town, mut random, mut refused) = (region(&invented::town()), fastrand::Rng::with_seed(1), 0);
    let ends = [at(100.0, 0.0), at(900.0, 1000.0)];
    let bytes = postcard::to_stdvec(&town.roads.network(ends.map(|end| town.roads.snap(end).unwrap()).iter())).unwrap();
    for _ in 0..2000 {
        let mut bytes = bytes.clone();
        let position = random.usize(..bytes.len());
        bytes[position] = random.u8(..);
        match postcard::from_bytes(&bytes)
            .ok()
            .and_then(|network| Packed::read(Packed::new(network).text().into()).ok())
        {
            Some(network) => _ = network.end_at(ends[0]).map(|end| network.between(end, 0)),
            None => refused += 1,
        }
    }
    assert!(refused > 100 && Packed::read("AAAA".into()).is_err());
}

#[test]
fn a_region_is_prepared_once_and_again_when_its_file_or_its_speeds_change() {
    let folder = tempfile::tempdir().unwrap();
    let (file, cache) = (folder.path().join("town.osm.pbf"), folder.path().join("cache"));
    let is_prepared = |speeds: &Speeds| {
        let reported = std::cell::Cell::new(false);
        let watch = Watch { cancel: &AtomicBool::new(false), report: &|_| reported.set(true) };
        let (region, unkept) = Source { file: &file, speeds, folder: &cache }.open(&watch).unwrap();
        assert!(unkept.is_none() && region.shape([at(0.0, 0.0), at(900.0, 900.0)]).len() > 2);
        reported.get()
    };
    let (usual, other) = (Speeds::default(), Speeds::read("(turn: 3)").unwrap());
    fs::write(&file, invented::file(&invented::town().blocks())).unwrap();
    assert_eq!([&usual, &usual, &other, &other].map(is_prepared), [true, false, true, false]);
    fs::write(&file, invented::file(&Map::city(8, 1).blocks())).unwrap();
    assert!(is_prepared(&other));
    let kept = fs::read_dir(&cache).unwrap().next().unwrap().unwrap().path();
    fs::write(&kept, &fs::read(&kept).unwrap()[..900]).unwrap();
    assert!(is_prepared(&other));
    fs::remove_file(&file).unwrap();
    assert!(!is_prepared(&other), "it outlives its extract");
}
