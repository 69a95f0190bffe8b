use super::*;
use crate::network::{Direction, Packed};

/// 36 km/h, after the share of the limit that is driven: ten metres a second.
const ROAD: &str = "highway=residential;maxspeed=45";
const SOUTH: (f64, f64) = (500.0, 0.0);
const NORTH: (f64, f64) = (500.0, 1000.0);

/// Metres and seconds.
fn way(region: &Region, from: (f64, f64), to: (f64, f64)) -> Option<[u32; 2]> {
    let ends = [from, to].map(|(east, north)| at(east, north));
    let network = region.roads.network(ends.map(|end| region.roads.snap(end).unwrap()).iter());
    network.between(network.end_at(ends[0])?, network.end_at(ends[1])?)
}

/// A square kilometre whose southern and northern sides are joined through the middle by a way with these tags. The
/// ids are those of the south-western way, the middle one and the north-eastern one.
fn ladder(tags: &str) -> (Map, [i64; 3]) {
    let mut map = Map::default();
    let south_west = map.way(&[(0.0, 0.0), SOUTH], ROAD);
    let north_east = map.way(&[NORTH, (1000.0, 1000.0)], ROAD);
    map.way(&[SOUTH, (1000.0, 0.0), (1000.0, 1000.0)], ROAD);
    map.way(&[NORTH, (0.0, 1000.0), (0.0, 0.0)], ROAD);
    let middle = map.way(&[SOUTH, (500.0, 500.0), NORTH], tags);
    (map, [south_west, middle, north_east])
}

/// Northwards and southwards, between points 100 m either side of the middle way. Through it they are 1,200 m.
fn metres(map: &Map) -> [u32; 2] {
    let (region, ends) = (region(map), [(400.0, 0.0), (600.0, 1000.0)]);
    [way(&region, ends[0], ends[1]), way(&region, ends[1], ends[0])].map(|way| way.unwrap()[0])
}

#[test]
fn tags_say_where_a_car_may_drive() {
    for (tags, expected) in [
        ("", [1200, 1200]),
        ("oneway=yes", [1200, 2000]),
        ("oneway=-1", [2000, 1200]),
        ("junction=roundabout", [1200, 2000]),
        ("motor_vehicle=no", [2000, 2000]),
        ("access=no;motorcar=yes", [1200, 1200]),
        ("access=destination", [2000, 2000]),
        ("maxheight=1.8", [2000, 2000]),
        ("surface=mud", [2000, 2000]),
    ] {
        assert_eq!(metres(&ladder(&format!("{ROAD};{tags}")).0), expected, "{tags}");
    }
    for (tags, expected) in [("highway=footway", 2000), ("route=ferry", 2000), ("route=ferry;duration=00:01", 1200)] {
        assert_eq!(metres(&ladder(tags).0), [expected; 2], "{tags}");
    }
    for (tags, expected) in [("barrier=bollard", 2000), ("barrier=bollard;motorcar=yes", 1200), ("barrier=gate", 1200)]
    {
        let (mut map, _) = ladder(ROAD);
        map.node((500.0, 500.0), tags);
        assert_eq!(metres(&map), [expected; 2], "{tags}");
    }
}

#[test]
fn limits_signals_and_turns_take_their_time() {
    let (mut map, _) = ladder("highway=primary;maxspeed=90");
    map.node((500.0, 500.0), "highway=traffic_signals");
    let town = region(&map);
    assert_eq!(way(&town, (100.0, 30.0), (400.0, -30.0)), Some([300, 30]));
    // 200 m at 10 m/s, 1,000 m at 20 m/s, the signal, and a turn each way: 5.4 s to the left and 2.1 s to the right.
    assert_eq!(way(&town, (400.0, 0.0), (600.0, 1000.0)), Some([1200, 80]));
    let slow = Speeds::read("(share_of_limit: 0.4)").unwrap();
    assert_eq!(
        way(&prepared(&invented::file(&map.blocks()), &slow).unwrap(), (100.0, 0.0), (400.0, 0.0)),
        Some([300, 60])
    );
    for (text, why) in [("(ferry: 0)", "\"ferry\" must be from 1 to 300"), ("(fery: 9)", "fery"), ("[", "1:")] {
        assert!(Speeds::read(text).unwrap_err().contains(why), "{text}");
    }
}

#[test]
fn a_restriction_binds_only_the_cars_that_come_by_its_ways() {
    for (tags, expected) in [("no_left_turn", 2000), ("only_left_turn", 1200), ("no_left_turn;except=motorcar", 1200)] {
        let (mut map, [from, middle, _]) = ladder(ROAD);
        let via = map.node(SOUTH, "");
        map.relation(
            &[("from", true, from), ("via", false, via), ("to", true, middle)],
            &format!("type=restriction;restriction={tags}"),
        );
        assert_eq!(metres(&map), [expected, 1200], "{tags}");
    }
    let (mut map, [from, via, to]) = ladder(ROAD);
    map.relation(
        &[("from", true, from), ("via", true, via), ("to", true, to)],
        "type=restriction;restriction=no_right_turn",
    );
    let town = region(&map);
    assert_eq!(metres(&map), [2000, 1200]);
    for (from, to, expected) in [
        ((600.0, 0.0), (600.0, 1000.0), 1200),
        ((400.0, 0.0), (400.0, 1000.0), 1200),
        ((400.0, 0.0), (500.0, 300.0), 400),
    ] {
        assert_eq!(way(&town, from, to).unwrap()[0], expected, "{from:?} to {to:?}");
    }
}

#[test]
fn a_place_lies_on_a_road_that_is_joined_to_the_rest() {
    let (mut map, _) = ladder(ROAD);
    map.way(&[(200.0, 100.0), (300.0, 100.0)], ROAD);
    let town = region(&map);
    assert_eq!(town.roads.snap(at(250.0, 100.0)).unwrap().metres_off().round(), 100.0);
    assert!(town.shape([at(0.0, 0.0), at(5000.0, 0.0)]).is_empty());
}

#[test]
fn tables_agree_with_a_plain_search_and_with_each_other_after_a_day_file() {
    let (city, mut random) = (region(&Map::city(14, 3)), fastrand::Rng::with_seed(1));
    let places: Vec<_> = (0..30).map(|_| at(2000.0 * random.f64(), 2000.0 * random.f64())).collect();
    let snaps: Vec<_> = places.iter().filter_map(|&place| city.roads.snap(place)).collect();
    let stored = serde_json::to_string(&Packed::new(city.roads.network(snaps.iter()))).unwrap();
    let network: Packed = serde_json::from_str(&stored).unwrap();
    for (from, to) in places.iter().flat_map(|&from| places.iter().map(move |&to| (from, to))) {
        let [start, end] = [from, to].map(|place| network.end_at(place).unwrap());
        let (row, column) = (network.ways(Direction::From, start)[end], network.ways(Direction::To, end)[start]);
        let km: f64 = city.shape([from, to]).windows(2).map(|step| crate::travel::crow_km(step[0], step[1])).sum();
        assert_eq!(row.weight, column.weight);
        // Two ways can weigh the same to a tenth of a second.
        assert!((km * 1e4 - f64::from(row.decimetres)).abs() < 30.0, "{km} km, {row:?}");
    }
}
