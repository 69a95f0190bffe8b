//! A car's network: where places lie on it, and the ways between them.

mod car;
mod contraction;
mod junctions;
mod parts;
mod restrictions;
mod route;
pub mod speeds;

use std::ops::Range;
use std::sync::OnceLock;

use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};
use serde::{Deserialize, Serialize};

use self::junctions::Junctions;
use self::restrictions::Restricted;
use self::speeds::Speeds;
use super::extract::Extract;
use super::plane::{self, Plane};
use super::{Fault, Stage, Watch};
use crate::network::{Cost, Edge, End, Graph, Hierarchy, Network, Point, point};

/// A road between two junctions.
#[derive(Serialize, Deserialize)]
struct Link {
    points: Range<u32>,
    /// In each direction that may be driven.
    costs: [Option<Cost>; 2],
    /// Whether a place may lie on it.
    is_start: bool,
}

impl Link {
    fn line<'a>(&self, points: &'a [Point]) -> &'a [Point] {
        &points[self.points.start as usize..self.points.end as usize]
    }
}

/// A straight piece of a link, with the index of its first point.
type Piece = GeomWithData<Line<[f32; 2]>, u32>;

#[derive(Serialize, Deserialize)]
pub struct Roads {
    points: Vec<Point>,
    links: Vec<Link>,
    /// Its nodes are the arcs, and then copies of some.
    turns: Graph,
    /// The arc and the node of each copy, in order.
    copies: Vec<(u32, u32)>,
    hierarchy: Hierarchy,
    /// The number of each node in the hierarchy.
    ranks: Vec<u32>,
    plane: Plane,
    #[serde(skip)]
    pieces: OnceLock<RTree<Piece>>,
}

/// The point of the roads that is nearest to a place.
pub struct Snap {
    place: Point,
    link: u32,
    /// The index of the link's point before it.
    after: u32,
    at: Point,
}

impl Snap {
    pub fn metres_off(&self) -> f64 {
        plane::metres(self.place, self.at)
    }
}

impl Roads {
    pub(super) fn new(extract: Extract, speeds: &Speeds, watch: &Watch) -> Result<Self, Fault> {
        watch.at(Stage::Roads, 0.0)?;
        let junctions = Junctions::new(&extract, speeds);
        watch.at(Stage::Roads, 0.5)?;
        let Restricted { turns, arcs, .. } = Restricted::new(junctions.turns(speeds), &junctions, &extract);
        drop(extract);
        let ((points, mut links), turns) = (junctions.into_links(), Graph::from_iter(turns));
        let mut is_connected = vec![false; links.len()];
        parts::connected(&turns).iter().zip(&arcs).for_each(|(is, &arc)| is_connected[arc as usize / 2] |= is);
        links.iter_mut().zip(is_connected).for_each(|(link, is_connected)| link.is_start &= is_connected);
        let plane = plane::middle(points.iter().copied()).filter(|_| links.iter().any(|link| link.is_start));
        let plane = Plane(plane.ok_or(Fault::NoRoads)?);
        let mut copies: Vec<_> = arcs.into_iter().zip(0..).skip(2 * links.len()).collect();
        copies.sort_unstable();
        let (hierarchy, ranks) = contraction::contract(&turns, watch)?;
        Ok(Self { points, links, turns, copies, hierarchy, ranks, plane, pieces: OnceLock::new() })
    }

    pub fn km(&self) -> f64 {
        let lengths = self.links.iter().filter_map(|link| link.costs[0].or(link.costs[1]));
        lengths.map(|cost| f64::from(cost.decimetres) / 1e4).sum()
    }

    pub(super) fn pieces(&self) -> &RTree<Piece> {
        self.pieces.get_or_init(|| {
            let starts = self.links.iter().filter(|it| it.is_start).flat_map(|it| it.points.start..it.points.end - 1);
            let ends = |index: u32| [index, index + 1].map(|index| self.plane.place(self.points[index as usize]));
            let pieces = starts.map(|index| (ends(index), index)).filter(|([from, to], _)| from != to);
            RTree::bulk_load(pieces.map(|([from, to], index)| Piece::new(Line::new(from, to), index)).collect())
        })
    }

    pub fn snap(&self, place: [f64; 2]) -> Option<Snap> {
        let place = point(place);
        let on_plane = self.plane.place(place);
        let piece = self.pieces().nearest_neighbor(on_plane)?;
        let (line, after) = (piece.geom(), piece.data);
        let share = (Line::new(line.from, line.nearest_point(&on_plane)).length_2() / line.length_2()).sqrt();
        let at = plane::between(self.points[after as usize], self.points[after as usize + 1], share.into());
        Some(Snap { place, link: self.links.partition_point(|link| link.points.end <= after) as u32, after, at })
    }

    /// Its seeds are nodes of `turns`.
    fn end(&self, snap: &Snap) -> End {
        let link = &self.links[snap.link as usize];
        let behind = &self.points[link.points.start as usize..=snap.after as usize];
        let behind = plane::length(behind) + plane::metres(self.points[snap.after as usize], snap.at);
        let share = (behind / plane::length(link.line(&self.points))).clamp(0.0, 1.0);
        let along = [(0, share), (1, 1.0 - share)].map(|(side, share)| Some(link.costs[side]?.share(share)));
        let mut seeds = [Vec::new(), Vec::new()];
        for (arc, cost) in (2 * snap.link..).zip(along).filter_map(|(arc, cost)| Some((arc, cost?))) {
            seeds[0].extend(self.turns[arc as usize].iter().map(|turn| Edge { cost: turn.cost - cost, ..*turn }));
            let copies = self.copies[self.copies.partition_point(|copy| copy.0 < arc)..].iter();
            let nodes = copies.take_while(|copy| copy.0 == arc).map(|copy| copy.1).chain([arc]);
            seeds[1].extend(nodes.map(|node| Edge { node, cost }));
        }
        End { at: snap.place, seeds, link: snap.link, along }
    }

    pub fn network<'a>(&self, snaps: impl Iterator<Item = &'a Snap>) -> Network {
        let mut ends: Vec<_> = snaps.map(|snap| self.end(snap)).collect();
        ends.iter_mut().flat_map(|end| &mut end.seeds).flatten().for_each(|it| it.node = self.ranks[it.node as usize]);
        Network::cut(&self.hierarchy, ends)
    }
}
