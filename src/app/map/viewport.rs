//! From the earth to the screen, in the same projection as the tiles.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use egui::{Pos2, Rect, Vec2, vec2};
use walkers::{Position, lat_lon, mercator};

pub const ZOOMS: RangeInclusive<f64> = 2.0..=18.0;
const CLOSEST_FIT: f64 = 14.0;
const FIT_MARGIN: f32 = 22.0;
/// Mercator's world is square between these latitudes, and this many points wide at zoom 0.
const MOST_LATITUDE: f64 = 85.05;
const WORLD_POINTS: f64 = 256.0;
const EQUATOR_M: f64 = 40_075_017.0;

/// A position in the world at zoom 0, from which any view is a scale and a shift.
pub type World = [f64; 2];

pub fn world([lat, lon]: [f64; 2]) -> World {
    let point = mercator::project(lat_lon(lat.clamp(-MOST_LATITUDE, MOST_LATITUDE), lon), 0.0);
    [point.x(), point.y()]
}

fn earth([x, y]: World) -> [f64; 2] {
    [((0.5 - y / WORLD_POINTS) * TAU).sinh().atan().to_degrees(), (x / WORLD_POINTS - 0.5) * 360.0]
}

/// The centre and zoom that show all `points` in a map of this size.
pub fn fitting(points: &[[f64; 2]], size: Vec2) -> (Position, f64) {
    let (mut low, mut high) = ([f64::MAX; 2], [f64::MIN; 2]);
    for [x, y] in points.iter().copied().map(world) {
        (low, high) = ([low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]);
    }
    let room = (size - Vec2::splat(2.0 * FIT_MARGIN)).max(Vec2::splat(FIT_MARGIN));
    let scale = (f64::from(room.x) / (high[0] - low[0])).min(f64::from(room.y) / (high[1] - low[1]));
    let [lat, lon] = earth([low[0].midpoint(high[0]), low[1].midpoint(high[1])]);
    (lat_lon(lat, lon), scale.log2().min(CLOSEST_FIT))
}

pub struct Viewport {
    pub rect: Rect,
    pub zoom: f64,
    centre: World,
    scale: f64,
}

impl Viewport {
    pub fn new(rect: Rect, centre: Position, zoom: f64) -> Self {
        Self { rect, zoom, centre: world([centre.y(), centre.x()]), scale: zoom.exp2() }
    }

    pub fn place(&self, [x, y]: World) -> Pos2 {
        self.rect.center()
            + vec2(((x - self.centre[0]) * self.scale) as f32, ((y - self.centre[1]) * self.scale) as f32)
    }

    pub fn project(&self, at: [f64; 2]) -> Pos2 {
        self.place(world(at))
    }

    pub fn unproject(&self, point: Pos2) -> [f64; 2] {
        let offset = point - self.rect.center();
        earth([self.centre[0] + f64::from(offset.x) / self.scale, self.centre[1] + f64::from(offset.y) / self.scale])
    }

    pub fn metres_per_point(&self) -> f64 {
        EQUATOR_M * earth(self.centre)[0].to_radians().cos() / (WORLD_POINTS * self.scale)
    }
}

/// The largest of 1, 2 or 5 times a power of ten that is at most `most`.
pub fn round_step(most: f64) -> f64 {
    let power = 10f64.powf(most.log10().floor());
    [5.0, 2.0].into_iter().map(|digit| digit * power).find(|&step| step <= most).unwrap_or(power)
}
