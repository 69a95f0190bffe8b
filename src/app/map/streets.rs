//! The street map, drawn from the user's own region.

use std::sync::Arc;

use egui::epaint::{Tessellator, TextShape, Vertex};
use egui::{Align2, Color32, Context, FontId, Id, Mesh, Painter, Pos2, Rect, Shape, Stroke, Ui, vec2};
use rustc_hash::FxHashMap;

use super::palette::Palette;
use super::viewport::{Viewport, World, world};
use crate::network::{degrees, point};
use crate::region::Region;
use crate::region::drawing::{Feature, Kind};

const REGION: &str = "the maps' region";
const REQUESTED: &str = "a street map was asked for";
/// In one view. Past it the smaller roads are left out, as they would be a blur.
const MOST_FEATURES: usize = 9_000;
/// Points of a line that are closer together than this are merged.
const STEP_POINTS: f32 = 2.5;
const MOST_NAMES: usize = 60;

/// Every map of the window follows.
pub fn choose(ctx: &Context, region: Option<Arc<Region>>) {
    ctx.data_mut(|data| data.insert_temp(Id::new(REGION), region));
}

pub fn chosen(ctx: &Context) -> Option<Arc<Region>> {
    ctx.data(|data| data.get_temp(Id::new(REGION))).flatten()
}

/// Over a map that has only a grid of degrees.
pub fn offer(ui: &mut Ui, map: Rect) {
    let rect = Align2::CENTER_BOTTOM.anchor_size(map.center_bottom() - vec2(0.0, 8.0), vec2(150.0, 26.0));
    if ui.place(rect, egui::Button::new("Get a street map…")).clicked() {
        ui.data_mut(|data| data.insert_temp(Id::new(REQUESTED), true));
        ui.ctx().request_repaint();
    }
}

pub fn take_request(ctx: &Context) -> bool {
    ctx.data_mut(|data| data.remove_temp(Id::new(REQUESTED))).unwrap_or(false)
}

/// A feature's lines end to end, and an area's triangles.
struct Projected {
    points: Vec<World>,
    triangles: Vec<u32>,
}

pub struct Streets {
    pub region: Arc<Region>,
    projected: FxHashMap<u32, Projected>,
    /// Most frames show the same view as the last.
    last: Option<(View, Arc<Mesh>, Vec<Name>)>,
}

type View = (Rect, [f64; 2], f64, Color32);

struct Name {
    text: String,
    at: Pos2,
    angle: f32,
    size: f32,
    is_town: bool,
}

impl Projected {
    fn new(feature: &Feature) -> Self {
        let points: Vec<_> = feature.lines.iter().flatten().map(|&at| world(degrees(at))).collect();
        let mut triangles = Vec::new();
        if feature.kind.is_area() {
            let ends = feature.lines.iter().scan(0, |end, line| Some(std::mem::replace(end, *end + line.len() as u32)));
            earcut::Earcut::new().earcut(points.iter().copied(), &Vec::from_iter(ends.skip(1)), &mut triangles);
        }
        Self { points, triangles }
    }
}

fn stroke(kind: Kind, zoom: f64, palette: &Palette) -> Stroke {
    let (width, color) = match kind {
        Kind::Sea | Kind::Water | Kind::River => (1.6, palette.water),
        Kind::Island => (0.0, palette.land),
        Kind::Park => (0.0, palette.park),
        Kind::Railway => return Stroke::new(1.0, palette.railway),
        Kind::Lane => (0.6, palette.street),
        Kind::Street => (1.2, palette.street),
        Kind::Road => (1.8, palette.street),
        Kind::MainRoad => (2.2, palette.main_road),
        Kind::Motorway => (2.6, palette.motorway),
    };
    Stroke::new((width * (0.6 * (zoom as f32 - 13.5)).exp2()).max(0.3 + 0.4 * width), color)
}

/// In the middle of a line's longest run that is nearly straight, if the name fits there.
fn along(feature: &Feature, line: &[Pos2], map: Rect) -> Option<Name> {
    let (size, mut start, mut best) = (10.5, 0, None::<[Pos2; 2]>);
    for end in 1..line.len() {
        let bends = |from: usize| {
            (line[end] - line[end - 1]).normalized().dot((line[from + 1] - line[from]).normalized()) < 0.96
        };
        start = if bends(start) { end - 1 } else { start };
        let run = [line[start], line[end]];
        if map.shrink(24.0).contains(run[0].lerp(run[1], 0.5))
            && best.is_none_or(|[a, b]| a.distance(b) < run[0].distance(run[1]))
        {
            best = Some(run);
        }
    }
    let [from, to] = best.filter(|[a, b]| a.distance(*b) > 0.36 * size * feature.name.chars().count() as f32)?;
    let angle = if from.x < to.x { to - from } else { from - to }.angle();
    Some(Name { text: feature.name.to_string(), at: from.lerp(to, 0.5), angle, size, is_town: false })
}

impl Streets {
    pub fn new(region: Arc<Region>) -> Self {
        Self { region, projected: FxHashMap::default(), last: None }
    }

    pub fn is_in(&self, viewport: &Viewport) -> bool {
        let [one, other] = self.region.corners().map(|corner| viewport.project(corner));
        Rect::from_two_pos(one, other).intersects(viewport.rect)
    }

    fn draw(&mut self, ctx: &Context, viewport: &Viewport, palette: &Palette) -> (Mesh, Vec<Name>) {
        let (drawing, map, zoom) = (&self.region.drawing, viewport.rect, viewport.zoom);
        let corners =
            [map.min, map.max].map(|corner| point(viewport.unproject(corner).map(|it| it.clamp(-180.0, 180.0))));
        let mut tessellator = Tessellator::new(ctx.pixels_per_point(), Default::default(), [1, 1], Vec::new());
        let (mut mesh, mut names, mut line) = (Mesh::default(), Vec::new(), Vec::new());
        for index in drawing.within(corners, zoom, MOST_FEATURES) {
            let feature = &drawing.features[index as usize];
            let Projected { points, triangles } =
                self.projected.entry(index).or_insert_with(|| Projected::new(feature));
            let (stroke, points) = (stroke(feature.kind, zoom, palette), points.iter().map(|&at| viewport.place(at)));
            if feature.kind.is_area() {
                let first = mesh.vertices.len() as u32;
                mesh.indices.extend(triangles.iter().map(|corner| first + corner));
                mesh.vertices.extend(points.map(|at| Vertex::untextured(at, stroke.color)));
                continue;
            }
            line.clear();
            line.extend(points);
            let end = line[line.len() - 1];
            line.dedup_by(|next, kept| next.distance_sq(*kept) < STEP_POINTS * STEP_POINTS);
            line.truncate(line.len().max(2) - 1);
            line.push(end);
            names.extend((!feature.name.is_empty() && zoom >= 13.0).then(|| along(feature, &line, map)).flatten());
            tessellator.tessellate_shape(Shape::line(line.clone(), stroke), &mut mesh);
        }
        let towns = drawing.towns.iter().take_while(|town| f64::from(town.zoom) <= zoom).filter_map(|town| {
            let at = Some(viewport.project(degrees(town.at))).filter(|&at| map.shrink(12.0).contains(at))?;
            Some(Name {
                text: town.name.clone(),
                at,
                angle: 0.0,
                size: if town.zoom <= 9 { 14.0 } else { 11.5 },
                is_town: true,
            })
        });
        (mesh, apart(towns.chain(names.into_iter().rev())))
    }

    pub fn shapes(&mut self, painter: &Painter, viewport: &Viewport, palette: &Palette) -> Shape {
        let view = (viewport.rect, viewport.unproject(viewport.rect.center()), viewport.zoom, palette.land);
        let (view, mesh, names) = self.last.take().filter(|last| last.0 == view).unwrap_or_else(|| {
            let (mesh, names) = self.draw(painter.ctx(), viewport, palette);
            (view, Arc::new(mesh), names)
        });
        let mut shapes = vec![Shape::rect_filled(viewport.rect, 0.0, palette.land), Shape::Mesh(mesh.clone())];
        for name in &names {
            let ink = if name.is_town { palette.text.gamma_multiply(0.75) } else { palette.street_name };
            let galley =
                painter.layout_no_wrap(name.text.clone(), FontId::proportional(name.size), Color32::PLACEHOLDER);
            let corner = name.at - egui::emath::Rot2::from_angle(name.angle) * (galley.size() / 2.0);
            let halo = [[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]].map(|[x, y]| (vec2(x, y), palette.land));
            for (shift, ink) in halo.into_iter().chain([(egui::Vec2::ZERO, ink)]) {
                shapes.push(TextShape::new(corner + shift, galley.clone(), ink).with_angle(name.angle).into());
            }
        }
        self.last = Some((view, mesh, names));
        Shape::Vec(shapes)
    }
}

/// Those that keep clear of the ones before them, and do not repeat one that is near.
fn apart(names: impl Iterator<Item = Name>) -> Vec<Name> {
    let mut kept: Vec<(Name, Rect)> = Vec::new();
    for name in names {
        let half = egui::Vec2::angled(name.angle).abs() * 0.28 * name.size * name.text.chars().count() as f32;
        let rect = Rect::from_center_size(name.at, 2.0 * half).expand(name.size * 0.8);
        let clashes = |(other, its): &(Name, Rect)| {
            its.intersects(rect) || other.text == name.text && other.at.distance(name.at) < 320.0
        };
        if kept.len() < MOST_NAMES && !kept.iter().any(clashes) {
            kept.push((name, rect));
        }
    }
    kept.into_iter().map(|(name, _)| name).collect()
}
