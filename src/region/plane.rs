//! Distances and directions between the points of a region.

use serde::{Deserialize, Serialize};

use crate::network::{Point, degrees};
use crate::travel::crow_km;

const METRES_A_UNIT: f64 = 0.011_119_5;

pub fn metres(from: Point, to: Point) -> f64 {
    1000.0 * crow_km(degrees(from), degrees(to))
}

pub fn length(line: &[Point]) -> f64 {
    line.windows(2).map(|pair| metres(pair[0], pair[1])).sum()
}

pub fn between(from: Point, to: Point, share: f64) -> Point {
    [0, 1].map(|axis| (f64::from(from[axis]) * (1.0 - share) + f64::from(to[axis]) * share).round() as i32)
}

/// The point so far along a line, or its end.
pub fn along(line: impl IntoIterator<Item = Point>, mut distance: f64) -> Option<Point> {
    let mut points = line.into_iter();
    let mut here = points.next()?;
    for next in points {
        let step = metres(here, next);
        if step > distance {
            return Some(between(here, next, distance / step));
        }
        (here, distance) = (next, distance - step);
    }
    Some(here)
}

pub fn middle(points: impl IntoIterator<Item = Point>) -> Option<Point> {
    let add = |[lat, lon, count]: [i64; 3], at: Point| [lat + i64::from(at[0]), lon + i64::from(at[1]), count + 1];
    let [lat, lon, count] = points.into_iter().fold([0; 3], add);
    (count > 0).then(|| [(lat / count) as i32, (lon / count) as i32])
}

/// The south-west corner and the north-east one.
pub fn corners(points: impl IntoIterator<Item = Point>) -> [Point; 2] {
    points.into_iter().fold([[i32::MAX; 2], [i32::MIN; 2]], |[low, high], [lat, lon]| {
        [[low[0].min(lat), low[1].min(lon)], [high[0].max(lat), high[1].max(lon)]]
    })
}

/// In degrees, clockwise from north.
pub fn bearing(from: Point, to: Point) -> f64 {
    let [east, north] = Plane(from).place(to);
    f64::from(east.atan2(north)).to_degrees()
}

/// Metres east and north of a point: near enough within a region to tell what is nearest.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Plane(pub Point);

impl Plane {
    pub fn place(self, at: Point) -> [f32; 2] {
        let [north, east] = [0, 1].map(|axis| (f64::from(at[axis]) - f64::from(self.0[axis])) * METRES_A_UNIT);
        [(east * degrees(self.0)[0].to_radians().cos()) as f32, north as f32]
    }
}
