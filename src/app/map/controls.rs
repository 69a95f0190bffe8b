//! What sits in the map's corners: zoom and fit buttons, and the scale bar.

use egui::{
    Align2, FontId, Id, Painter, Pos2, Rect, Sense, Stroke, StrokeKind, Ui, Vec2, WidgetInfo, WidgetType, vec2,
};

use super::palette::Palette;
use super::viewport::{Viewport, round_step};

const INSET: f32 = 10.0;
const BUTTON: f32 = 26.0;
const LONGEST_BAR: f64 = 110.0;

#[derive(Clone, Copy)]
pub enum Control {
    ZoomIn,
    ZoomOut,
    Fit,
}

pub fn buttons(ui: &Ui, id: Id, map: Rect, palette: &Palette) -> Option<Control> {
    let controls = [(Control::ZoomIn, "Zoom map in"), (Control::ZoomOut, "Zoom map out"), (Control::Fit, "Fit map")];
    let painter = ui.painter_at(map);
    let frame = Align2::RIGHT_TOP.anchor_size(map.right_top() + vec2(-INSET, INSET), vec2(BUTTON, 3.0 * BUTTON));
    painter.rect(frame, 6.0, palette.paper, Stroke::new(1.0, palette.shore), StrokeKind::Outside);
    let mut pressed = None;
    for (row, (control, name)) in controls.into_iter().enumerate() {
        let rect = Rect::from_min_size(frame.min + vec2(0.0, row as f32 * BUTTON), Vec2::splat(BUTTON));
        let response = ui.interact(rect.intersect(map), id.with(name), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, name));
        if response.hovered() || response.has_focus() {
            painter.rect_filled(rect.shrink(2.0), 4.0, palette.grid);
        }
        icon(&painter, control, rect.center(), Stroke::new(1.4, palette.text));
        if response.on_hover_text(name).clicked() {
            pressed = Some(control);
        }
    }
    pressed
}

fn icon(painter: &Painter, control: Control, centre: Pos2, stroke: Stroke) {
    let line = |points: &[(f32, f32)]| {
        painter.line(points.iter().map(|&(x, y)| centre + vec2(x, y)).collect(), stroke);
    };
    match control {
        Control::ZoomOut => line(&[(-5.0, 0.0), (5.0, 0.0)]),
        Control::ZoomIn => {
            line(&[(-5.0, 0.0), (5.0, 0.0)]);
            line(&[(0.0, -5.0), (0.0, 5.0)]);
        }
        Control::Fit => {
            for (x, y) in [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)] {
                line(&[(2.0 * x, 5.0 * y), (5.0 * x, 5.0 * y), (5.0 * x, 2.0 * y)]);
            }
        }
    }
}

pub fn scale_bar(painter: &Painter, viewport: &Viewport, palette: &Palette, miles: bool) {
    let longest = LONGEST_BAR * viewport.metres_per_point();
    let [large, small] = if miles { [("mi", 1609.344), ("ft", 0.3048)] } else { [("km", 1000.0), ("m", 1.0)] };
    let (unit, unit_metres) = if longest >= large.1 { large } else { small };
    let length = round_step(longest / unit_metres);
    let (text, metres) = (format!("{length:.0} {unit}"), length * unit_metres);
    let left = viewport.rect.left_bottom() + vec2(INSET, -INSET);
    let (right, tick) = (left + vec2((metres / viewport.metres_per_point()) as f32, 0.0), vec2(0.0, -5.0));
    let color = palette.text.gamma_multiply(0.75);
    painter.line(vec![left + tick, left, right, right + tick], Stroke::new(1.2, color));
    painter.text(left + vec2(5.0, -3.0), Align2::LEFT_BOTTOM, text, FontId::proportional(10.5), color);
}
