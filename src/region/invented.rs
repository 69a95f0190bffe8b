//! Writes invented maps as `.osm.pbf` files, for the tests and the benchmark.

use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use rustc_hash::FxHashMap;

use crate::network::{Point, point};

const IN_A_BLOCK: usize = 8_000;

/// As `key=value;key=value`.
type Tags = String;
/// Its role, whether it is a way, and its id.
type Member = (&'static str, bool, i64);

#[derive(Default)]
pub struct Map {
    /// The id of each is its index plus one.
    nodes: Vec<(Point, Tags)>,
    known: FxHashMap<Point, i64>,
    ways: Vec<(Vec<i64>, Tags)>,
    relations: Vec<(Vec<Member>, Tags)>,
}

/// The position so many metres east and north of the maps' corner, which lies in the open Atlantic.
pub fn at(east: f64, north: f64) -> [f64; 2] {
    [north / 111_195.0, -30.0 + east / 111_195.0]
}

/// A protocol buffer.
#[derive(Default)]
struct Message(Vec<u8>);

impl Message {
    fn varint(&mut self, number: u64) {
        self.0.extend(postcard::to_stdvec(&number).unwrap_or_default());
    }

    fn number(mut self, field: u64, number: u64) -> Self {
        self.varint(field << 3);
        self.varint(number);
        self
    }

    fn bytes(mut self, field: u64, bytes: &[u8]) -> Self {
        self.varint(field << 3 | 2);
        self.varint(bytes.len() as u64);
        self.0.extend(bytes);
        self
    }

    fn packed(self, field: u64, numbers: impl IntoIterator<Item = u64>) -> Self {
        let mut list = Self::default();
        numbers.into_iter().for_each(|number| list.varint(number));
        self.bytes(field, &list.0)
    }

    fn deltas(self, field: u64, numbers: impl IntoIterator<Item = i64>) -> Self {
        let steps = numbers.into_iter().scan(0, |last, number| Some(number - std::mem::replace(last, number)));
        self.packed(field, steps.map(|step| (step << 1 ^ step >> 63) as u64))
    }
}

struct Strings<'a>(Vec<&'a str>, FxHashMap<&'a str, u64>);

impl<'a> Strings<'a> {
    fn number(&mut self, text: &'a str) -> u64 {
        *self.1.entry(text).or_insert_with(|| {
            self.0.push(text);
            self.0.len() as u64 - 1
        })
    }

    fn tags(&mut self, tags: &'a str) -> Vec<[u64; 2]> {
        tags.split(';')
            .filter_map(|tag| tag.split_once('='))
            .map(|(key, value)| [self.number(key), self.number(value)])
            .collect()
    }

    fn tagged(&mut self, id: i64, tags: &'a str) -> Message {
        let tags = self.tags(tags);
        Message::default()
            .number(1, id as u64)
            .packed(2, tags.iter().map(|it| it[0]))
            .packed(3, tags.iter().map(|it| it[1]))
    }
}

/// `group` makes the group of a block's items, the first of which has the given id.
fn blocks<'a, T>(items: &'a [T], group: impl Fn(&mut Strings<'a>, i64, &'a [T]) -> Message) -> Vec<Vec<u8>> {
    let block = |(items, first)| {
        let mut strings = Strings(vec![""], FxHashMap::default());
        let group = group(&mut strings, first, items);
        let table = strings.0.iter().fold(Message::default(), |table, text| table.bytes(1, text.as_bytes()));
        Message::default().bytes(1, &table.0).bytes(2, &group.0).0
    };
    items.chunks(IN_A_BLOCK).zip((1..).step_by(IN_A_BLOCK)).map(block).collect()
}

/// The file that holds these blocks of data.
pub fn file(blocks: &[Vec<u8>]) -> Vec<u8> {
    let header = Message::default().bytes(4, b"OsmSchema-V0.6").bytes(4, b"DenseNodes").0;
    let mut file = Vec::new();
    for (kind, block) in [("OSMHeader", &header)].into_iter().chain(blocks.iter().map(|block| ("OSMData", block))) {
        let mut packer = ZlibEncoder::new(Vec::new(), Compression::fast());
        let packed = packer.write_all(block).and_then(|()| packer.finish()).unwrap_or_default();
        let blob = Message::default().number(2, block.len() as u64).bytes(3, &packed).0;
        let heading = Message::default().bytes(1, kind.as_bytes()).number(3, blob.len() as u64).0;
        file.extend((heading.len() as u32).to_be_bytes().into_iter().chain(heading).chain(blob));
    }
    file
}

impl Map {
    /// The node that is there, or a new one. Positions are metres east and north.
    pub fn node(&mut self, (east, north): (f64, f64), tags: &str) -> i64 {
        let at = point(at(east, north));
        let id = *self.known.entry(at).or_insert_with(|| {
            self.nodes.push((at, String::new()));
            self.nodes.len() as i64
        });
        self.nodes[id as usize - 1].1.push_str(tags);
        id
    }

    pub fn way(&mut self, line: &[(f64, f64)], tags: &str) -> i64 {
        let nodes = line.iter().map(|&at| self.node(at, "")).collect();
        self.ways.push((nodes, tags.into()));
        self.ways.len() as i64
    }

    #[cfg(test)]
    pub fn relation(&mut self, members: &[Member], tags: &str) {
        self.relations.push((members.to_vec(), tags.into()));
    }

    pub fn blocks(&self) -> Vec<Vec<u8>> {
        let nodes = blocks(&self.nodes, |strings, first, nodes| {
            let tags: Vec<_> =
                nodes.iter().flat_map(|it| strings.tags(&it.1).concat().into_iter().chain([0])).collect();
            let axis = |axis: usize| nodes.iter().map(move |node| node.0[axis].into());
            let dense = Message::default().deltas(1, (first..).take(nodes.len())).deltas(8, axis(0)).deltas(9, axis(1));
            Message::default().bytes(2, &dense.packed(10, tags).0)
        });
        let ways = blocks(&self.ways, |strings, first, ways| {
            let ways =
                ways.iter().zip(first..).map(|((nodes, tags), id)| strings.tagged(id, tags).deltas(8, nodes.clone()));
            ways.fold(Message::default(), |group, way| group.bytes(3, &way.0))
        });
        let relations = blocks(&self.relations, |strings, first, relations| {
            relations.iter().zip(first..).fold(Message::default(), |group, ((members, tags), id)| {
                let relation = strings.tagged(id, tags).packed(8, members.iter().map(|it| strings.number(it.0)));
                let relation = relation.deltas(9, members.iter().map(|it| it.2));
                group.bytes(4, &relation.packed(10, members.iter().map(|it| it.1.into())).0)
            })
        });
        [nodes, ways, relations].concat()
    }

    /// A city of `side` by `side` junctions, 150 m apart, with some 12 nodes to each: bends, and houses. Every eighth
    /// street is a main road and every 64th a fast one. Of the others, some are one-way and some have gaps.
    pub fn city(side: u32, seed: u64) -> Self {
        let (mut map, mut random) = (Self::default(), fastrand::Rng::with_seed(seed));
        let syllables = [
            "al", "ber", "cor", "dan", "el", "fen", "gar", "hol", "is", "kel", "lin", "mor", "nor", "os", "ram", "tor",
        ];
        for (is_avenue, line, step) in (0..2 * side * side).map(|it| (it % 2 == 0, it / 2 / side, it / 2 % side)) {
            let place = |along: f64, off: f64| {
                let (along, across) = (150.0 * (f64::from(step) + along), 150.0 * f64::from(line) + off);
                if is_avenue { (across, along) } else { (along, across) }
            };
            let class = match line {
                _ if step + 1 == side => continue,
                _ if line % 64 == 32 => "trunk",
                _ if line % 8 == 0 => "secondary;maxspeed=50",
                _ if random.u8(..5) == 0 => continue,
                _ if random.u8(..8) == 0 => "residential;oneway=yes",
                _ => "residential",
            };
            let name = String::from_iter(
                [line, line / 16, line / 256 + step / 16 * 3, step / 80].map(|it| syllables[it as usize % 16]),
            );
            let name = format!("Old{name} {}", if is_avenue { "Avenue" } else { "Street" });
            let bends =
                (0..=5).map(|it| place(f64::from(it) / 5.0, if it % 5 == 0 { 0.0 } else { 8.0 * random.f64() - 4.0 }));
            map.way(&Vec::from_iter(bends), &format!("name={name};highway={class}"));
            for (door, (along, off)) in [(0.3, 15.0), (0.3, -15.0), (0.7, 15.0)].into_iter().enumerate() {
                let number = 4 * (step % 16) as usize + door + 1;
                map.node(place(along, off), &format!("addr:street={name};addr:housenumber={number};addr:city=Gridley"));
            }
        }
        map
    }
}

/// A square kilometre with a road along each side, some houses and a few places to go.
#[cfg(test)]
pub fn town() -> Map {
    let mut map = Map::default();
    let corners = [(0.0, 0.0), (1000.0, 0.0), (1000.0, 1000.0), (0.0, 1000.0), (0.0, 0.0)];
    for (side, name) in corners.windows(2).zip(["Mill Street", "Kölner Straße", "North Road", "Rua de São João"]) {
        map.way(side, &format!("highway=residential;maxspeed=45;name={name}"));
    }
    let house = |street: &str, number: &str| {
        format!("addr:street={street};addr:housenumber={number};addr:postcode=4711;addr:city=Gridley;addr:country=PT;")
    };
    for (at, street, number) in [
        ((100.0, 10.0), "Mill Street", "1"),
        ((300.0, 10.0), "Mill Street", "12"),
        ((400.0, 10.0), "Mill Street", "12 a"),
        ((990.0, 500.0), "Kölner Straße", "7-9"),
        ((10.0, 500.0), "Rua de São João", "30"),
        ((100.0, 990.0), "North Road", "2"),
        ((500.0, 990.0), "North Road", "10"),
    ] {
        map.node(at, &house(street, number));
    }
    map.way(&[(100.0, 990.0), (500.0, 990.0)], "addr:interpolation=even");
    map.node((700.0, 10.0), &(house("Mill Street", "40") + "tourism=hotel;name=Hotel Heron"));
    map.node((500.0, 500.0), "place=town;name=Gridley");
    map.node((800.0, 700.0), "aeroway=aerodrome;name=Gridley Airport;iata=GRY");
    map.node((990.0, 900.0), "aeroway=terminal;name=Terminal 2");
    map
}
