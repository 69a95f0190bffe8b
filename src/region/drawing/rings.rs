//! Closes the lines around an area into rings. An extract cuts rivers and coasts off at its edge.

use rustc_hash::FxHashMap;

use crate::network::Point;
use crate::region::plane;

type Line = Vec<Point>;

/// More loose ends than an edge can cut. Joining them takes the square of it.
const MOST_LOOSE: usize = 1_000;

/// Joins lines that end where others do. A coast keeps its direction, as that says where the sea is.
fn chains(mut lines: Vec<Line>, may_turn: bool) -> Vec<Line> {
    lines.retain(|line| line.len() > 1);
    let mut ends = FxHashMap::<Point, Vec<usize>>::default();
    for (index, line) in lines.iter().enumerate() {
        [line[0], line[line.len() - 1]].into_iter().for_each(|end| ends.entry(end).or_default().push(index));
    }
    let mut chains = Vec::new();
    for index in 0..lines.len() {
        let mut chain = std::mem::take(&mut lines[index]);
        for is_backwards in [false, true] {
            while let Some(&end) = chain.last().filter(|&end| Some(end) != chain.first()) {
                let fits = |line: &Line| {
                    (may_turn && !line.is_empty())
                        || if is_backwards { line.last() } else { line.first() } == Some(&end)
                };
                let Some(&next) = ends[&end].iter().find(|&&next| fits(&lines[next])) else { break };
                let mut next = std::mem::take(&mut lines[next]);
                if next[0] != end {
                    next.reverse();
                }
                chain.extend(&next[1..]);
            }
            chain.reverse();
        }
        chains.extend((!chain.is_empty()).then_some(chain));
    }
    chains
}

fn closed_and_loose(chains: Vec<Line>) -> (Vec<Line>, Vec<Line>) {
    let (closed, mut loose): (Vec<_>, Vec<_>) = chains.into_iter().partition(|line| line.first() == line.last());
    loose.truncate(MOST_LOOSE);
    (closed, loose)
}

/// A loose end is joined to the nearest other: the far bank of a river.
fn rings(lines: Vec<Line>) -> Vec<Line> {
    let (mut rings, mut loose) = closed_and_loose(chains(lines, true));
    while let Some(mut ring) = loose.pop() {
        loop {
            let gap = |to: Point| plane::metres(ring[ring.len() - 1], to) as u64;
            let ends = loose
                .iter()
                .enumerate()
                .flat_map(|(index, it)| [(gap(it[0]), index, false), (gap(it[it.len() - 1]), index, true)]);
            let Some((_, index, is_turned)) = ends.min().filter(|nearest| nearest.0 < gap(ring[0])) else { break };
            let mut next = loose.swap_remove(index);
            if is_turned {
                next.reverse();
            }
            ring.extend(next);
        }
        rings.push(ring);
    }
    rings
}

fn surrounds(ring: &[Point], [lat, lon]: Point) -> bool {
    let crosses = |(a, b): &(&Point, &Point)| {
        let share = (f64::from(lat) - f64::from(a[0])) / (f64::from(b[0]) - f64::from(a[0]));
        (a[0] > lat) != (b[0] > lat) && lon < plane::between(**a, **b, share)[1]
    };
    ring.iter().zip(ring.iter().cycle().skip(1)).filter(crosses).count() % 2 == 1
}

/// Each outline, followed by its holes.
pub fn areas(outer: Vec<Line>, inner: Vec<Line>) -> Vec<Vec<Line>> {
    let (mut holes, _) = closed_and_loose(chains(inner, true));
    let with_holes = |ring: Line| {
        let own: Vec<_> = holes.extract_if(.., |hole| surrounds(&ring, hole[0])).collect();
        [ring].into_iter().chain(own).collect()
    };
    rings(outer).into_iter().map(with_holes).collect()
}

/// A coast has the sea on its right, so the sea's outline goes on clockwise along the edge of the map.
pub fn seas_and_islands(coast: Vec<Line>, corners: [Point; 2]) -> [Vec<Line>; 2] {
    let (islands, mut loose) = closed_and_loose(chains(coast, false));
    let [[south, west], [north, east]] = plane::corners(loose.iter().flatten().chain(&corners).copied());
    let turns = [[north, west], [north, east], [south, east], [south, west]];
    // The nearest point of the edge, and how far round that is, in sides.
    let on_edge = |[lat, lon]: Point| {
        let sides = [[north, lon], [lat, east], [south, lon], [lat, west]].into_iter().enumerate();
        let (side, at) = sides.min_by_key(|&(_, at)| plane::metres(at, [lat, lon]) as u64).unwrap_or_default();
        (at, side as f64 + plane::metres(turns[side], at) / (1.0 + plane::metres(turns[side], turns[(side + 1) % 4])))
    };
    let mut seas = Vec::new();
    while let Some(mut sea) = loose.pop() {
        loop {
            let (end, from) = on_edge(sea[sea.len() - 1]);
            let way_to = |line: &Line| (on_edge(line[0]).1 - from).rem_euclid(4.0);
            let next = (0..loose.len()).min_by(|&a, &b| way_to(&loose[a]).total_cmp(&way_to(&loose[b])));
            let next = next.filter(|&next| way_to(&loose[next]) < way_to(&sea)).map(|next| loose.swap_remove(next));
            let (way, start) =
                Some(next.as_ref().unwrap_or(&sea)).map(|it| (way_to(it), on_edge(it[0]).0)).unwrap_or_default();
            let passed = (from as usize + 1..=(from + way) as usize).map(|turn| turns[turn % 4]);
            sea.extend([end].into_iter().chain(passed).chain([start]));
            let Some(next) = next else { break };
            sea.extend(next);
        }
        seas.push(sea);
    }
    [seas, islands]
}
