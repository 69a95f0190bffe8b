//! Collects an extract's houses, streets, landmarks, towns and postcodes.

use std::collections::BTreeMap;

use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashMap;

use super::index::{Index, joined};
use super::streets::{Door, Street};
use super::words::{Word, words};
use super::{Addresses, Entry, House, Kind, Whereabouts, landmarks};
use crate::network::Point;
use crate::region::extract::{Extract, Way};
use crate::region::plane::{self, Plane};
use crate::region::tags::Tags;

/// How far from its middle a place of each kind is still itself, in metres, and whether it is a town.
const PLACES: [(&str, f32, bool); 8] = [
    ("city", 15_000.0, true),
    ("town", 6_000.0, true),
    ("village", 2_500.0, true),
    ("hamlet", 800.0, false),
    ("borough", 4_000.0, false),
    ("suburb", 2_500.0, false),
    ("quarter", 1_200.0, false),
    ("neighbourhood", 800.0, false),
];
/// A house this near tells the town and the postcode of what has none.
const NEIGHBOUR_M: f32 = 300.0;
const AIRPORT_M: f64 = 4_000.0;
/// A landmark is often on the map twice, as a point and as its grounds.
const SAME_LANDMARK_M: f64 = 150.0;
/// In one range, or between two ends of an interpolation.
const MOST_NUMBERS: u32 = 500;
const MOST_IN_A_RANGE: u32 = 20;

type Marks<T> = RTree<GeomWithData<[f32; 2], T>>;

#[derive(Default)]
struct Builder {
    plane: Plane,
    entries: Vec<Entry>,
    names: Vec<(String, u32)>,
    areas: Vec<String>,
    area_numbers: FxHashMap<String, u32>,
    /// By their names as written.
    streets: FxHashMap<String, Street>,
    /// The entries of the landmarks of each name.
    landmarks: FxHashMap<String, Vec<usize>>,
    wider: BTreeMap<(&'static str, String), usize>,
}

/// 12;14 as both, and 12-16 as itself and as 12, 14 and 16.
fn numbers(written: &str) -> Vec<String> {
    let listed = written.split([';', ',']).map(|it| it.replace(' ', "").replace('–', "-").to_lowercase());
    let with_range = |number: String| {
        let range =
            number.split_once('-').and_then(|(low, high)| low.parse::<u32>().ok().zip(high.parse::<u32>().ok()));
        let range = range.filter(|&(low, high)| low < high && high - low <= MOST_IN_A_RANGE);
        let inside = range.into_iter().flat_map(|(low, high)| (low..=high).step_by(2 - (high - low) as usize % 2));
        inside.map(|it| it.to_string()).chain([number])
    };
    listed.filter(|number| !number.is_empty()).flat_map(with_range).collect()
}

fn middle_of(line: &[Point]) -> Option<Point> {
    plane::middle(line[usize::from(line.len() > 1 && line.first() == line.last())..].iter().copied())
}

impl Builder {
    fn area(&mut self, name: &str) -> u32 {
        let name = name.replace(',', "");
        *self.area_numbers.entry(name.to_lowercase()).or_insert_with(|| {
            self.areas.push(name);
            self.areas.len() as u32 - 1
        })
    }

    fn enter(&mut self, names: Vec<String>, entry: Entry) -> usize {
        self.names.extend(names.into_iter().map(|name| (name, self.entries.len() as u32)));
        self.entries.push(entry);
        self.entries.len() - 1
    }

    fn street(&mut self, name: &str) -> &mut Street {
        let name = name.replace(',', "");
        self.streets.entry(name.clone()).or_insert_with(|| Street { names: vec![name], ..Street::default() })
    }

    fn whereabouts(&mut self, tags: &Tags) -> Whereabouts {
        let [district, postcode, town] =
            ["addr:suburb", "addr:postcode", "addr:city"].map(|it| self.area(tags.text(it)));
        Whereabouts { district, postcode, town }
    }

    fn landmark(&mut self, tags: &Tags, at: Point, within: Whereabouts) -> Option<usize> {
        let (is_major, names) = (landmarks::is_major(tags)?, landmarks::names(tags));
        let namesakes = self.landmarks.entry(names[0].clone()).or_default();
        let known =
            namesakes.iter().rev().take(50).find(|&&it| plane::metres(self.entries[it].at, at) < SAME_LANDMARK_M);
        if let Some(&known) =
            known.filter(|&&it| !is_major || matches!(self.entries[it].kind, Kind::Landmark { is_major: true, .. }))
        {
            return Some(known);
        }
        namesakes.push(self.entries.len());
        Some(self.enter(names, Entry { kind: Kind::Landmark { is_major, address: None }, at, within }))
    }

    /// `street` is that of a relation, for a house that names none. Returns the entry of a landmark.
    fn object(&mut self, tags: &Tags, at: Point, street: Option<&str>) -> Option<usize> {
        let within = self.whereabouts(tags);
        let landmark = self.landmark(tags, at, within);
        if let Some(street) = tags.first(&["addr:street", "addr:place"]).or(street) {
            for number in numbers(tags.text("addr:housenumber")).into_iter().rev() {
                let house = House { number: number.into(), at, within, is_one_door: true };
                self.street(street).doors.push(Door { house, landmark });
            }
        }
        for key in ["addr:state", "addr:country"] {
            tags.get(key).into_iter().for_each(|it| *self.wider.entry((key, it.replace(',', ""))).or_default() += 1);
        }
        if let Some((&(_, reach_m, _), name)) =
            PLACES.iter().find(|it| it.0 == tags.text("place")).zip(tags.get("name"))
        {
            let kind = Kind::Area { name: self.area(name), reach_m };
            self.enter(landmarks::names(tags), Entry { kind, at, within: Whereabouts::default() });
        }
        landmark
    }

    /// The houses that a line stands for, between its numbered nodes.
    fn interpolate(&mut self, extract: &Extract, way: &Way) -> Option<()> {
        let step = match way.tags.get("addr:interpolation")? {
            "even" | "odd" => 2,
            "all" => 1,
            other => other.parse().ok().filter(|&step| step > 0)?,
        };
        let numbered = way.nodes.iter().enumerate().filter_map(|(position, &node)| {
            let tags = &extract.node(node)?.tags;
            Some((position, tags.get("addr:housenumber")?.parse::<u32>().ok()?, tags))
        });
        for pair in Vec::from_iter(numbered).windows(2) {
            let [(start, first, tags), (end, last, _)] = [pair[0], pair[1]];
            let line: Vec<_> = way.nodes[start..=end].iter().filter_map(|&it| extract.points[it as usize]).collect();
            let (street, within) = (tags.get("addr:street").or(way.tags.get("addr:street"))?, self.whereabouts(tags));
            let count = Some(first.abs_diff(last)).filter(|&count| count <= MOST_NUMBERS)?;
            for past in (0..count).step_by(step).skip(1) {
                let number = if first < last { first + past } else { first - past }.to_string().into();
                let at = plane::along(line.iter().copied(), plane::length(&line) * f64::from(past) / f64::from(count))?;
                self.street(street)
                    .doors
                    .push(Door { house: House { number, at, within, is_one_door: true }, landmark: None });
            }
        }
        Some(())
    }

    /// A passenger who says the airport means its terminal, and says "Terminal 2" with the airport's name.
    fn join_airports(&mut self, [airports, terminals]: [Vec<(usize, &Tags)>; 2]) {
        for (airport, tags) in airports {
            let middle = self.entries[airport].at;
            let near = terminals.iter().filter(|it| plane::metres(self.entries[it.0].at, middle) < AIRPORT_M);
            let near: Vec<_> = near.collect();
            for (name, (terminal, its)) in
                landmarks::names(tags).iter().flat_map(|name| near.iter().map(move |it| (name, it)))
            {
                self.names.push((format!("{name} {}", its.text("name").replace(',', "")), *terminal as u32));
            }
            let doors = near.iter().map(|it| self.entries[it.0].at);
            self.entries[airport].at = doors.min_by_key(|&at| plane::metres(at, middle) as u64).unwrap_or(middle);
        }
    }

    fn collect(&mut self, extract: &Extract) {
        let mut streets_of = FxHashMap::default();
        for relation in extract.relations.iter().filter(|it| it.tags.text("type") == "associatedStreet") {
            streets_of.extend(relation.with_role("house").map(|it| ((it.is_way, it.id), relation.tags.get("name"))));
        }
        let street_of = |is_way: bool, id: i64| streets_of.get(&(is_way, id)).copied().flatten();
        let nodes = extract.nodes.iter().map(|it| (&it.tags, Some(it.at), street_of(false, it.id)));
        let ways = extract.ways.iter().filter(|it| it.tags.is_somewhere_to_go());
        let ways = ways.map(|it| (&it.tags, middle_of(&extract.line(it)), street_of(true, it.id)));
        let relations = extract.relations.iter().filter(|it| it.tags.text("type") == "multipolygon").map(|it| {
            let outer = it.with_role("outer").filter_map(|member| extract.way(member.id));
            (&it.tags, plane::middle(outer.flat_map(|way| extract.line(way))), None)
        });
        let mut aviation = [Vec::new(), Vec::new()];
        for (tags, at, street) in nodes.chain(ways).chain(relations) {
            let landmark = at.and_then(|at| self.object(tags, at, street));
            if let Some(kind) = ["aerodrome", "terminal"].iter().position(|&kind| kind == tags.text("aeroway")) {
                aviation[kind].extend(landmark.map(|entry| (entry, tags)));
            }
        }
        self.join_airports(aviation);
        for way in &extract.ways {
            self.interpolate(extract, way);
            let is_street = !matches!(way.tags.text("highway"), "" | "platform" | "bus_stop" | "proposed");
            if let Some(name) = way.tags.get("name").filter(|_| is_street) {
                let street = self.street(name);
                street.points.extend(extract.line(way));
                let others: Vec<_> =
                    landmarks::names(&way.tags).into_iter().filter(|it| !street.names.contains(it)).collect();
                street.names.extend(others.into_iter().take(4_usize.saturating_sub(street.names.len())));
            }
        }
    }

    /// Those that differ only in spelling are one, under the name that their ways have.
    fn enter_streets(&mut self) {
        let mut written: Vec<_> = std::mem::take(&mut self.streets).into_values().collect();
        written.sort_by(|a, b| (b.points.len(), &a.names).cmp(&(a.points.len(), &b.names)));
        let mut by_key = BTreeMap::<String, Street>::new();
        for mut street in written {
            let [_, key] = joined(&Vec::from_iter(words(&street.names[0]).iter().map(Word::keys)));
            let known = by_key.entry(key).or_insert_with(|| Street { names: street.names, ..Street::default() });
            known.points.append(&mut street.points);
            known.doors.append(&mut street.doors);
        }
        let mut streets: Vec<_> = by_key.into_values().flat_map(|street| street.split(self.plane)).collect();
        streets.iter_mut().for_each(|street| {
            street.points.sort_unstable();
            street.points.dedup();
        });
        let mut shared: Vec<_> = streets.iter().flat_map(|street| &street.points).copied().collect();
        shared.sort_unstable();
        let shared: Vec<_> = shared.chunk_by(|a, b| a == b).filter(|same| same.len() > 1).map(|same| same[0]).collect();
        for mut street in streets {
            let entry = self.entries.len() as u32;
            for (landmark, number) in street.doors.iter().filter_map(|it| Some((it.landmark?, &it.house.number))) {
                if let Kind::Landmark { address: address @ None, .. } = &mut self.entries[landmark].kind {
                    *address = Some((entry, number.clone()));
                }
            }
            let corners = street.points.iter().copied().filter(|at| shared.binary_search(at).is_ok()).collect();
            let (names, at) = (std::mem::take(&mut street.names), street.middle());
            let kind = Kind::Street { houses: street.houses(), corners };
            self.enter(names, Entry { kind, at, within: Whereabouts::default() });
        }
    }

    /// Every postcode and town that a house gives is an area, as wide as those houses lie.
    fn enter_areas(&mut self, houses: &[(Point, Whereabouts)]) {
        let mut points = vec![Vec::new(); self.areas.len()];
        houses.iter().for_each(|(at, within)| within.parts().into_iter().for_each(|it| points[it as usize].push(*at)));
        for entry in &self.entries {
            if let Kind::Area { name, .. } = entry.kind {
                points[name as usize].clear();
            }
        }
        for (name, points) in (0..).zip(points).skip(1) {
            if let Some(at) = plane::middle(points.iter().copied()) {
                let mut distances: Vec<_> = points.iter().map(|&point| plane::metres(point, at) as u32).collect();
                let reach_m = *distances.select_nth_unstable(points.len() * 9 / 10).1 as f32 + NEIGHBOUR_M;
                let entry = Entry { kind: Kind::Area { name, reach_m }, at, within: Whereabouts::default() };
                self.enter(vec![self.areas[name as usize].clone()], entry);
            }
        }
    }

    /// What the map leaves unsaid is taken from a neighbour, or else from the place that is nearest for its size.
    fn fill_in(&mut self, extract: &Extract, houses: &[(Point, Whereabouts)]) {
        let plane = self.plane;
        let addressed = houses.iter().filter(|(_, within)| within.town != 0);
        let neighbours: Marks<_> =
            RTree::bulk_load(addressed.map(|&(at, it)| GeomWithData::new(plane.place(at), it)).collect());
        let places = PLACES.map(|(kind, reach_m, is_town)| {
            let nodes = extract.nodes.iter().filter(|it| it.tags.text("place") == kind);
            let marks = nodes.map(|it| GeomWithData::new(plane.place(it.at), self.area(it.tags.text("name"))));
            (Marks::bulk_load(marks.collect()), reach_m, is_town)
        });
        let apart = |a: &[f32; 2], b: [f32; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
        let fill = |within: &mut Whereabouts, at: Point| {
            let at = plane.place(at);
            let nearest = |of_towns: bool, most: f32| {
                let found = places.iter().filter(|it| it.2 == of_towns).filter_map(|(marks, reach_m, _)| {
                    marks.nearest_neighbor(at).map(|mark| (apart(mark.geom(), at) / reach_m, mark.data))
                });
                found.filter(|it| it.0 <= most).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |it| it.1)
            };
            let neighbour =
                (within.town == 0 || within.postcode == 0).then(|| neighbours.nearest_neighbor(at)).flatten();
            *within = within
                .or(neighbour.filter(|it| apart(it.geom(), at) < NEIGHBOUR_M).map(|it| it.data).unwrap_or_default());
            *within = within.or(Whereabouts { district: nearest(false, 1.0), postcode: 0, town: nearest(true, 2.0) });
        };
        for entry in &mut self.entries {
            fill(&mut entry.within, entry.at);
            if let Kind::Street { houses, .. } = &mut entry.kind {
                houses.iter_mut().for_each(|house| fill(&mut house.within, house.at));
            }
        }
    }
}

impl Addresses {
    pub(in crate::region) fn new(extract: &Extract) -> Self {
        let plane = Plane(plane::middle(extract.points.iter().flatten().copied()).unwrap_or_default());
        let mut all = Builder { plane, ..Builder::default() };
        all.area("");
        all.collect(extract);
        let doors = all.streets.values().flat_map(|street| &street.doors);
        let houses: Vec<_> = doors.map(|door| (door.house.at, door.house.within)).collect();
        all.enter_streets();
        all.enter_areas(&houses);
        all.fill_in(extract, &houses);
        let total = |key: &str| all.wider.iter().filter(|it| it.0.0 == key).map(|it| it.1).sum::<usize>();
        let wider = all.wider.iter().filter(|&((key, _), count)| 10 * count >= 9 * total(key));
        let wider = wider.map(|((_, name), _)| name.clone()).collect();
        Self { index: Index::new(all.names), entries: all.entries, areas: all.areas, wider }
    }
}
