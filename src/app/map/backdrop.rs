//! What lies under the tiles: land, water and names where the outline reaches, and a graticule elsewhere.

use egui::text::{LayoutJob, TextFormat};
use egui::{Align2, FontId, Mesh, Painter, Pos2, Rect, Shape, Stroke, pos2, vec2};

use super::outline::{Land, OUTLINE};
use super::palette::Palette;
use super::viewport::{Viewport, World, round_step};

const LEAST_ZOOM_FOR_NAMES: f64 = 8.9;
const WIDEST_GRID_POINTS: f32 = 220.0;
/// Shore points closer together than this are merged: finer detail is only noise.
const SHORE_STEP_POINTS: f32 = 1.5;

pub fn has_outline(viewport: &Viewport) -> bool {
    on_screen(viewport, OUTLINE.corners).intersects(viewport.rect)
}

fn on_screen(viewport: &Viewport, [low, high]: [World; 2]) -> Rect {
    Rect::from_two_pos(viewport.place(low), viewport.place(high))
}

pub fn shapes(painter: &Painter, viewport: &Viewport, palette: &Palette) -> Shape {
    let mut shapes = vec![Shape::rect_filled(viewport.rect, 0.0, palette.land)];
    let region = on_screen(viewport, OUTLINE.corners);
    if has_outline(viewport) {
        shapes.push(Shape::rect_filled(region.intersect(viewport.rect), 0.0, palette.water));
        for part in OUTLINE.lands.iter().filter(|part| on_screen(viewport, part.corners).intersects(viewport.rect)) {
            land(part, viewport, palette, &mut shapes);
        }
        if viewport.zoom >= LEAST_ZOOM_FOR_NAMES {
            shapes.extend(OUTLINE.names.iter().map(|(text, at)| name(painter, viewport, palette, text, *at)));
        }
    }
    if !region.contains_rect(viewport.rect) {
        graticule(painter, viewport, palette, &mut shapes);
    }
    Shape::Vec(shapes)
}

fn land(land: &Land, viewport: &Viewport, palette: &Palette, shapes: &mut Vec<Shape>) {
    let fill = if land.is_district { palette.district } else { palette.land };
    let mut mesh = Mesh { indices: land.triangles.clone(), ..Mesh::default() };
    let mut shores = Vec::new();
    for ring in &land.rings {
        let mut points: Vec<Pos2> = ring.iter().map(|&point| viewport.place(point)).collect();
        mesh.vertices.extend(points.iter().map(|&point| egui::epaint::Vertex::untextured(point, fill)));
        points.dedup_by(|next, kept| next.distance(*kept) < SHORE_STEP_POINTS);
        if points.len() > 2 {
            shores.push(Shape::line(points, Stroke::new(0.8, palette.shore)));
        }
    }
    shapes.push(Shape::mesh(mesh));
    shapes.append(&mut shores);
}

fn name(painter: &Painter, viewport: &Viewport, palette: &Palette, text: &str, at: World) -> Shape {
    let size = (viewport.zoom.floor() as f32).clamp(9.0, 13.0);
    let format =
        TextFormat { extra_letter_spacing: 1.2, ..TextFormat::simple(FontId::proportional(size), palette.faint_text) };
    let galley = painter.layout_job(LayoutJob::single_section(text.to_owned(), format));
    Shape::galley(viewport.place(at) - galley.size() / 2.0, galley, palette.faint_text)
}

fn graticule(painter: &Painter, viewport: &Viewport, palette: &Palette, shapes: &mut Vec<Shape>) {
    let rect = viewport.rect;
    let ([north, west], [south, east]) = (viewport.unproject(rect.min), viewport.unproject(rect.max));
    let step = round_step(viewport.unproject(rect.min + vec2(WIDEST_GRID_POINTS, 0.0))[1] - west);
    let decimals = (-step.log10().floor()).max(0.0) as usize;
    let between =
        |low: f64, high: f64| ((low / step).ceil() as i64..=(high / step).floor() as i64).map(|n| n as f64 * step);
    let stroke = Stroke::new(1.0, palette.grid);
    let label = |degrees: f64, sides: [char; 2], anchor: Align2, at: Pos2| {
        let text = format!("{:.decimals$}°{}", degrees.abs(), sides[usize::from(degrees >= 0.0)]);
        let galley = painter.layout_no_wrap(text, FontId::proportional(10.0), palette.faint_text);
        Shape::galley(anchor.anchor_size(at, galley.size()).min, galley, palette.faint_text)
    };
    for lon in between(west.max(-180.0), east.min(180.0)) {
        let x = viewport.project([0.0, lon]).x;
        shapes.push(Shape::vline(x, rect.y_range(), stroke));
        shapes.push(label(lon, ['W', 'E'], Align2::LEFT_TOP, pos2(x + 4.0, rect.top() + 3.0)));
    }
    for lat in between(south.max(-85.0), north.min(85.0)) {
        let y = viewport.project([lat, 0.0]).y;
        shapes.push(Shape::hline(rect.x_range(), y, stroke));
        // The corners belong to the longitudes and the scale bar.
        if rect.y_range().shrink(32.0).contains(y) {
            shapes.push(label(lat, ['S', 'N'], Align2::LEFT_BOTTOM, pos2(rect.left() + 4.0, y - 2.0)));
        }
    }
}
