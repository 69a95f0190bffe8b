//! Says why the chosen base map shows nothing.

use std::time::Duration;

use egui::{Align2, FontId, Id, Sense, Ui, WidgetInfo, WidgetType, vec2};

use super::palette::Palette;
use super::viewport::Viewport;
use crate::services::base_map::Tileset;

/// Long enough for tiles that are on their way.
const PATIENCE: Duration = Duration::from_secs(2);

#[derive(Default)]
pub struct Blank {
    /// By the window's clock.
    since: Option<f64>,
}

impl Blank {
    /// `undrawn` is the base map if this frame has none of its tiles.
    pub fn watch(&mut self, ui: &Ui, id: Id, viewport: &Viewport, undrawn: Option<&Tileset>, is_loading: bool) {
        let now = ui.input(|input| input.time);
        self.since = undrawn.map(|_| self.since.filter(|_| !is_loading).unwrap_or(now));
        match undrawn.zip(self.since) {
            Some((tileset, since)) if now - since >= PATIENCE.as_secs_f64() => {
                say(ui, id, viewport, why(tileset, viewport))
            }
            Some(_) => ui.ctx().request_repaint_after(PATIENCE / 2),
            None => {}
        }
    }
}

fn why(tileset: &Tileset, viewport: &Viewport) -> &'static str {
    let Tileset::Archive { coverage, .. } = tileset else { return "The map’s server has sent no tiles." };
    let [one, other] = coverage.corners.map(|corner| viewport.project(corner));
    // A file that leaves its corners out has them all at zero.
    if one != other && !egui::Rect::from_two_pos(one, other).intersects(viewport.rect) {
        "The map file does not cover this area."
    } else if viewport.zoom.round() < f64::from(*coverage.zooms.start()) {
        "The map file has no tiles this far out. Zoom in."
    } else {
        "The map file’s tiles for this area are missing or cannot be read."
    }
}

fn say(ui: &Ui, id: Id, viewport: &Viewport, text: &str) {
    let (painter, palette, map) = (ui.painter_at(viewport.rect), Palette::of(ui.visuals()), viewport.rect);
    // Clear of the buttons in the corner.
    let galley = painter.layout(text.to_owned(), FontId::proportional(12.0), palette.text, map.width() - 110.0);
    let rect = Align2::CENTER_TOP.anchor_size(map.center_top() + vec2(0.0, 20.0), galley.size() + vec2(16.0, 8.0));
    painter.rect_filled(rect, 6.0, palette.paper);
    painter.galley(rect.center() - galley.size() / 2.0, galley, palette.text);
    ui.interact(rect, id.with("blank"), Sense::hover())
        .widget_info(|| WidgetInfo::labeled(WidgetType::Label, true, text));
}
