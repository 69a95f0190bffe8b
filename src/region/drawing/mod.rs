//! What the street map is drawn from: roads, water, parks and the names of towns.

mod rings;

use std::sync::OnceLock;

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};
use serde::{Deserialize, Serialize};

use super::extract::{Extract, Way};
use super::plane;
use super::tags::Tags;
use crate::network::Point;

/// In the order in which they are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Kind {
    Sea,
    Island,
    Park,
    Water,
    River,
    Railway,
    Lane,
    Street,
    Road,
    MainRoad,
    Motorway,
}

/// The most detailed zoom at which anything first shows.
const CLOSEST: usize = 15;

#[derive(Serialize, Deserialize)]
pub struct Feature {
    pub kind: Kind,
    pub name: Box<str>,
    /// A line, or an area's outline and then its holes.
    pub lines: Vec<Vec<Point>>,
    /// The zoom from which it shows.
    zoom: u8,
}

#[derive(Serialize, Deserialize)]
pub struct Town {
    pub name: String,
    pub at: Point,
    /// The zoom from which it shows.
    pub zoom: u8,
}

type Boxes = RTree<GeomWithData<Rectangle<[f64; 2]>, u32>>;

#[derive(Serialize, Deserialize)]
pub struct Drawing {
    /// In the order in which they are drawn.
    pub features: Vec<Feature>,
    /// The largest first.
    pub towns: Vec<Town>,
    /// The south-west corner of the roads, and the north-east one.
    pub corners: [Point; 2],
    /// By the zoom from which they show.
    #[serde(skip)]
    boxes: OnceLock<Vec<Boxes>>,
}

impl Kind {
    pub(super) fn of(tags: &Tags) -> Option<Self> {
        let is_open = matches!(tags.text("tunnel"), "" | "no");
        Some(match tags.text("highway").trim_end_matches("_link") {
            "motorway" | "trunk" => Self::Motorway,
            "primary" | "secondary" => Self::MainRoad,
            "tertiary" => Self::Road,
            "unclassified" | "residential" | "living_street" => Self::Street,
            "service" | "pedestrian" if tags.text("area") != "yes" && !tags.has("type") => Self::Lane,
            _ if tags.text("railway") == "rail" && is_open && !tags.has("service") => Self::Railway,
            _ if matches!(tags.text("waterway"), "river" | "canal") && is_open => Self::River,
            _ if tags.text("natural") == "water" || tags.text("waterway") == "riverbank" => Self::Water,
            _ if matches!(tags.text("landuse"), "reservoir" | "basin") => Self::Water,
            _ if matches!(tags.text("leisure"), "park" | "golf_course") || tags.text("natural") == "wood" => Self::Park,
            _ if matches!(tags.text("landuse"), "forest" | "cemetery" | "recreation_ground") => Self::Park,
            _ => return None,
        })
    }

    pub fn is_area(self) -> bool {
        self <= Self::Water
    }
}

impl Feature {
    fn new(kind: Kind, name: &str, lines: Vec<Vec<Point>>) -> Option<Self> {
        let outline = lines.first().filter(|line| line.len() > if kind.is_area() { 2 } else { 1 })?;
        let zoom = match kind {
            Kind::Sea => 0,
            Kind::Motorway => 6,
            Kind::MainRoad | Kind::River => 9,
            Kind::Road | Kind::Railway => 11,
            Kind::Street => 12,
            Kind::Lane => CLOSEST as u8,
            // Once it is some six points across.
            Kind::Island | Kind::Park | Kind::Water => {
                let [low, high] = plane::corners(outline.iter().copied());
                (1e6 / plane::metres(low, high)).log2().clamp(0.0, CLOSEST as f64) as u8
            }
        };
        Some(Self { kind, name: if kind >= Kind::Lane { name } else { "" }.into(), lines, zoom })
    }
}

impl Drawing {
    pub(super) fn new(extract: &Extract) -> Self {
        let feature = |way: &Way| {
            let kind = Kind::of(&way.tags).filter(|kind| !kind.is_area() || way.nodes.first() == way.nodes.last())?;
            Feature::new(kind, way.tags.text("name"), vec![extract.line(way)])
        };
        let mut features: Vec<_> = extract.ways.iter().filter_map(feature).collect();
        let corners =
            plane::corners(features.iter().filter(|it| it.kind >= Kind::Lane).flat_map(|it| &it.lines[0]).copied());
        for relation in extract.relations.iter().filter(|it| it.tags.text("type") == "multipolygon") {
            let Some(kind) = Kind::of(&relation.tags).filter(|kind| kind.is_area()) else { continue };
            let lines = |role| relation.with_role(role).filter_map(|it| extract.way(it.id)).map(|it| extract.line(it));
            let areas = rings::areas(lines("outer").collect(), lines("inner").collect());
            features.extend(areas.into_iter().filter_map(|lines| Feature::new(kind, "", lines)));
        }
        let coast = extract.ways.iter().filter(|it| it.tags.text("natural") == "coastline").map(|it| extract.line(it));
        let shores = [Kind::Sea, Kind::Island].into_iter().zip(rings::seas_and_islands(coast.collect(), corners));
        features.extend(
            shores.flat_map(|(kind, all)| all.into_iter().filter_map(move |it| Feature::new(kind, "", vec![it]))),
        );
        features.sort_by_key(|feature| feature.kind);

        let sizes = [
            ("city", 5),
            ("town", 9),
            ("village", 11),
            ("borough", 11),
            ("suburb", 12),
            ("hamlet", 14),
            ("quarter", 14),
        ];
        let towns = extract.nodes.iter().filter_map(|node| {
            let &(_, zoom) = sizes.iter().find(|size| size.0 == node.tags.text("place"))?;
            Some(Town { name: node.tags.get("name")?.into(), at: node.at, zoom })
        });
        let mut towns: Vec<_> = towns.collect();
        towns.sort_by_key(|town| town.zoom);
        Self { features, towns, corners, boxes: OnceLock::new() }
    }

    pub(super) fn boxes(&self) -> &[Boxes] {
        self.boxes.get_or_init(|| {
            let mut boxes = vec![Vec::new(); CLOSEST + 1];
            for (feature, index) in self.features.iter().zip(0..) {
                let [low, high] = plane::corners(feature.lines[0].iter().copied()).map(|at| at.map(f64::from));
                boxes[feature.zoom as usize].push(GeomWithData::new(Rectangle::from_corners(low, high), index));
            }
            boxes.into_iter().map(RTree::bulk_load).collect()
        })
    }

    /// The indices of the features that show between two corners at a zoom, in order. The finest are left out where
    /// there would be more than `most`.
    pub fn within(&self, [one, other]: [Point; 2], zoom: f64, most: usize) -> Vec<u32> {
        let (view, mut found) = (AABB::from_corners(one.map(f64::from), other.map(f64::from)), Vec::new());
        for boxes in self.boxes().iter().take(zoom as usize + 1) {
            let before = found.len();
            found.extend(boxes.locate_in_envelope_intersecting(view).map(|it| it.data).take(most + 1 - before));
            if found.len() > most {
                found.truncate(before);
                break;
            }
        }
        found.sort_unstable();
        found
    }
}
