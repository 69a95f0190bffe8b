//! Legs, markers and their labels, and which marker is under the pointer.

use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, Vec2, vec2};
use egui_phosphor::regular as icon;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::palette::Palette;
use super::scene::{Leg, LegKind, Marker, MarkerKind, Scene};
use super::viewport::Viewport;

const STOP_RADIUS: f32 = 8.5;
/// Further out, labels would hide a city's worth of markers, so only emphasised ones get theirs.
const LEAST_ZOOM_FOR_ALL_LABELS: f64 = 10.3;
const POINTER_SLACK: f32 = 3.0;
/// Past this many, a route's stops are left to overlap and labels are dropped: both searches are quadratic.
const MOST_ARRANGED: usize = 120;

struct Placed<'a> {
    index: usize,
    marker: &'a Marker,
    /// Where the marker is drawn, which for a crowded stop is beside its `true_at`.
    at: Pos2,
    true_at: Pos2,
}

impl Placed<'_> {
    fn radius(&self) -> f32 {
        match self.marker.kind {
            MarkerKind::Pickup if self.marker.emphasised => 5.0,
            MarkerKind::Pickup => 2.6,
            MarkerKind::Unassigned => 6.0,
            MarkerKind::Base | MarkerKind::Car { .. } => 7.5,
            MarkerKind::Stop(_) => STOP_RADIUS,
        }
    }

    /// Higher layers are drawn later, and win the pointer. Legs run between layers 0 and 1.
    fn layer(&self) -> u8 {
        match self.marker.kind {
            MarkerKind::Stop(_) => 4 + u8::from(self.marker.emphasised),
            _ if self.marker.emphasised => 3,
            MarkerKind::Car { .. } => 3,
            MarkerKind::Base => 2,
            MarkerKind::Unassigned => 1,
            MarkerKind::Pickup => 0,
        }
    }

    fn bounds(&self) -> Rect {
        Rect::from_center_size(self.at, Vec2::splat(2.0 * self.radius()))
    }
}

/// Draws the scene, and returns the index of the marker under the pointer.
pub fn paint(
    painter: &Painter,
    viewport: &Viewport,
    palette: &Palette,
    scene: &Scene,
    pointer: Option<Pos2>,
) -> Option<usize> {
    let placed = place(viewport, &scene.markers);
    let (dots, symbols) = placed.split_at(placed.partition_point(|item| item.layer() == 0));
    let mut shapes = Vec::with_capacity(2 * dots.len());
    for dot in dots {
        shapes.push(Shape::circle_filled(dot.at, dot.radius() + 0.8, palette.paper));
        shapes.push(Shape::circle_filled(dot.at, dot.radius(), dot.marker.color));
    }
    for item in &scene.legs {
        leg(item, viewport, palette, &mut shapes);
    }
    let moved = symbols.iter().filter(|item| item.at != item.true_at);
    shapes.extend(moved.map(|item| Shape::line_segment([item.true_at, item.at], Stroke::new(1.0, item.marker.color))));
    painter.extend(shapes);
    symbols.iter().for_each(|item| symbol(painter, item, palette));
    labels(painter, symbols, palette, viewport.zoom >= LEAST_ZOOM_FOR_ALL_LABELS);

    let pointer = pointer?;
    let under = placed.iter().filter(|item| item.at.distance(pointer) <= item.radius() + POINTER_SLACK);
    let nearness = |item: &Placed| (item.layer().min(4), -(item.at.distance_sq(pointer) as i32));
    let hovered = under.max_by_key(|item| nearness(item))?;
    painter.circle_stroke(hovered.at, hovered.radius() + 3.0, Stroke::new(1.5, palette.text));
    Some(hovered.index)
}

/// The markers in view, lowest layer first, without those that an equal one would hide.
fn place<'a>(viewport: &Viewport, markers: &'a [Marker]) -> Vec<Placed<'a>> {
    let in_view = viewport.rect.expand(2.0 * STOP_RADIUS);
    let mut drawn = FxHashSet::with_capacity_and_hasher(markers.len(), FxBuildHasher);
    let (mut placed, mut stops) = (Vec::new(), Vec::new());
    for (index, marker) in markers.iter().enumerate() {
        let true_at = viewport.place(marker.at.world);
        let cell = ((true_at.x / 2.0) as i32, (true_at.y / 2.0) as i32);
        if !in_view.contains(true_at) || !drawn.insert((cell, marker.kind, marker.color, marker.emphasised)) {
            continue;
        }
        let mut at = true_at;
        if matches!(marker.kind, MarkerKind::Stop(_)) && stops.len() < MOST_ARRANGED {
            at = free_spot(true_at, &stops);
            stops.push(at);
        }
        placed.push(Placed { index, marker, at, true_at });
    }
    placed.sort_by_key(Placed::layer);
    placed
}

/// The nearest spot to `at` where a stop's number hides no other.
fn free_spot(at: Pos2, taken: &[Pos2]) -> Pos2 {
    let around = |ring: u8| {
        (0..8u8).map(move |turn| at + Vec2::angled(f32::from(turn) * 45f32.to_radians()) * f32::from(ring) * 6.0)
    };
    let is_free = |spot: &Pos2| taken.iter().all(|other| other.distance(*spot) >= 2.0 * STOP_RADIUS);
    std::iter::once(at).chain((1..=7).flat_map(around)).find(is_free).unwrap_or(at)
}

fn leg(leg: &Leg, viewport: &Viewport, palette: &Palette, shapes: &mut Vec<Shape>) {
    for run in runs(leg, viewport) {
        if leg.kind == LegKind::Empty {
            shapes.extend(Shape::dashed_line(&run, Stroke::new(1.5, leg.color), 5.0, 4.0));
            continue;
        }
        let arrow = arrow(&run, leg.color);
        shapes.push(Shape::line(run.clone(), Stroke::new(4.5, palette.paper.gamma_multiply(0.8))));
        shapes.push(Shape::line(run, Stroke::new(2.5, leg.color)));
        shapes.extend(arrow);
    }
}

/// The stretches of a leg that are in view, without the bends that are too small to see.
fn runs(leg: &Leg, viewport: &Viewport) -> Vec<Vec<Pos2>> {
    let mut points: Vec<Pos2> = [leg.from].iter().chain(&leg.via).map(|&at| viewport.project(at)).collect();
    points.dedup_by(|next, last| next.distance(*last) < 2.0);
    points.push(viewport.project(leg.to));
    let mut runs: Vec<Vec<Pos2>> = Vec::new();
    for [from, to] in points.windows(2).filter_map(|pair| clip([pair[0], pair[1]], viewport.rect.expand(STOP_RADIUS))) {
        match runs.last_mut().filter(|run| run.last().is_some_and(|end| end.distance(from) < 0.5)) {
            Some(run) => run.push(to),
            None => runs.push(vec![from, to]),
        }
    }
    runs
}

/// A little past the middle of a stretch that has room for it.
fn arrow(run: &[Pos2], color: Color32) -> Option<Shape> {
    let length: f32 = run.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
    let mut ahead = (length > 5.0 * STOP_RADIUS).then_some(0.55 * length)?;
    let pair = run.windows(2).find(|pair| {
        ahead -= pair[0].distance(pair[1]);
        ahead <= 0.0
    })?;
    let heading = (pair[1] - pair[0]).normalized();
    let (middle, along) = (pair[1] + heading * ahead, heading * 5.0);
    let corners = vec![middle + along, middle - along - along.rot90(), middle - along + along.rot90()];
    Some(Shape::convex_polygon(corners, color, Stroke::NONE))
}

/// The part of a segment inside `rect`. Zoomed in, a whole leg could be a million dashes long.
fn clip([from, to]: [Pos2; 2], rect: Rect) -> Option<[Pos2; 2]> {
    let (mut enter, mut leave) = (0f32, 1f32);
    for axis in 0..2 {
        let (low, high) = (rect.min[axis] - from[axis], rect.max[axis] - from[axis]);
        let length = to[axis] - from[axis];
        if length != 0.0 {
            enter = enter.max((low / length).min(high / length));
            leave = leave.min((low / length).max(high / length));
        } else if low > 0.0 || high < 0.0 {
            return None;
        }
    }
    (enter < leave && from != to).then(|| [from.lerp(to, enter), from.lerp(to, leave)])
}

fn symbol(painter: &Painter, item: &Placed, palette: &Palette) {
    let (at, radius, color) = (item.at, item.radius(), item.marker.color);
    let (rim, ink) = (Stroke::new(1.3, palette.paper), ink_on(color));
    if item.marker.emphasised {
        painter.circle_filled(at, radius + 6.0, color.gamma_multiply(0.3));
    }
    let polygon = |corners: &[(f32, f32)], fill, stroke| {
        painter.add(Shape::convex_polygon(corners.iter().map(|&(x, y)| at + vec2(x, y)).collect(), fill, stroke));
    };
    match item.marker.kind {
        MarkerKind::Pickup => {
            painter.circle(at, radius, color, rim);
        }
        MarkerKind::Unassigned => polygon(&[(0.0, -radius), (radius, 0.0), (0.0, radius), (-radius, 0.0)], color, rim),
        MarkerKind::Base => {
            painter.rect(item.bounds(), 3.0, color, rim, StrokeKind::Outside);
            polygon(&[(0.0, -4.5), (4.0, -1.0), (4.0, 4.0), (-4.0, 4.0), (-4.0, -1.0)], ink, Stroke::NONE);
            painter.rect_filled(Rect::from_center_size(at + vec2(0.0, 2.5), vec2(3.0, 4.0)), 0.0, color);
        }
        MarkerKind::Car { loaded } => {
            painter.circle(at, radius, color, rim);
            let symbol = if loaded { icon::USER } else { icon::CAR_PROFILE };
            painter.text(at, Align2::CENTER_CENTER, symbol, FontId::proportional(11.0), ink);
        }
        MarkerKind::Stop(number) => {
            painter.circle(at, radius, color, rim);
            let font = FontId::proportional(if number < 100 { 11.0 } else { 8.0 });
            painter.text(at, Align2::CENTER_CENTER, number, font, ink);
        }
    }
}

fn ink_on(fill: Color32) -> Color32 {
    if fill.intensity() > 0.58 { Color32::from_gray(20) } else { Color32::WHITE }
}

/// Labels go beside their markers, the most important first, and are left out where they would cover something.
fn labels(painter: &Painter, symbols: &[Placed], palette: &Palette, is_close: bool) {
    let important = || symbols.iter().rev().take(MOST_ARRANGED);
    let mut taken: Vec<Rect> = important().map(Placed::bounds).collect();
    let wanted =
        |item: &&Placed| !item.marker.label.is_empty() && (item.marker.emphasised || is_close && item.layer() > 1);
    for item in important().filter(wanted) {
        let galley = painter.layout_no_wrap(item.marker.label.clone(), FontId::proportional(11.0), palette.text);
        let (size, gap) = (galley.size() + vec2(8.0, 3.0), item.radius() + 4.0);
        let sides = [
            Align2::LEFT_CENTER.anchor_size(item.at + vec2(gap, 0.0), size),
            Align2::RIGHT_CENTER.anchor_size(item.at - vec2(gap, 0.0), size),
            Align2::CENTER_BOTTOM.anchor_size(item.at - vec2(0.0, gap), size),
            Align2::CENTER_TOP.anchor_size(item.at + vec2(0.0, gap), size),
        ];
        let is_free = |side: &Rect| {
            painter.clip_rect().contains_rect(*side) && !taken.iter().any(|other| other.intersects(*side))
        };
        let Some(side) = sides.into_iter().find(is_free).or(item.marker.emphasised.then_some(sides[0])) else {
            continue;
        };
        painter.rect_filled(side, 3.0, palette.paper.gamma_multiply(0.88));
        painter.galley(side.center() - galley.size() / 2.0, galley, palette.text);
        taken.push(side);
    }
}
