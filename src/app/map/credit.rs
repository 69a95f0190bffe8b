//! Whose data the map shows, with a link to OpenStreetMap's terms where it is theirs.

use egui::{Align2, Context, CursorIcon, FontId, Id, Rect, Sense, Stroke, Ui, WidgetInfo, WidgetType, vec2};

use super::palette::Palette;
use crate::services::base_map::{STREETS_CREDIT, STREETS_TERMS, is_streets_credit};

const CLICKED: &str = "the map's credit was clicked";

/// The words for a base map with this credit, and for roads from a road server if any are drawn.
pub fn words(base: &str, has_roads: bool) -> String {
    match base {
        _ if !has_roads || is_streets_credit(base) => base.into(),
        "" => format!("Roads {STREETS_CREDIT}"),
        _ => format!("{base} · Roads {STREETS_CREDIT}"),
    }
}

pub fn show(ui: &Ui, id: Id, map: Rect, palette: &Palette, text: &str) {
    if text.is_empty() {
        return;
    }
    let (painter, color) = (ui.painter_at(map), palette.text.gamma_multiply(0.85));
    let galley = painter.layout(text.to_owned(), FontId::proportional(10.0), color, map.width() - 10.0);
    let rect = Align2::RIGHT_BOTTOM.anchor_size(map.right_bottom(), galley.size() + vec2(10.0, 4.0));
    painter.rect_filled(rect, 0.0, palette.paper.gamma_multiply(0.8));
    painter.galley(rect.center() - galley.size() / 2.0, galley, color);
    if is_streets_credit(text) {
        painter.hline(rect.x_range().shrink(5.0), rect.bottom() - 2.0, Stroke::new(0.5, color));
        let link = ui.interact(rect, id.with("credit"), Sense::click());
        link.widget_info(|| WidgetInfo::labeled(WidgetType::Link, true, text));
        if link.on_hover_cursor(CursorIcon::PointingHand).on_hover_text(STREETS_TERMS).clicked() {
            ui.data_mut(|data| data.insert_temp(Id::new(CLICKED), true));
            ui.ctx().request_repaint();
        }
    }
}

/// Whether the link on any map was clicked since this was last asked.
pub fn take_click(ctx: &Context) -> bool {
    ctx.data_mut(|data| data.remove_temp(Id::new(CLICKED))).unwrap_or(false)
}
