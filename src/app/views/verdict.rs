//! How a drag's verdicts are shown: beside each place that the ride could go, and at the pointer.

use egui::{Align2, Color32, CursorIcon, Id, LayerId, Order, Painter, Rect, Sense, Ui, pos2, vec2};
use egui_phosphor::regular as icon;

use crate::app::desk::Desk;
use crate::app::drag::{Denial, Drag};
use crate::app::theme::{self, Palette, RADIUS, SMALL, palette};
use crate::app::widgets;
use crate::problem::Placement;
use crate::wording::sentence;

/// Paints what a drop on `to` would do, from the left of `rect`.
pub fn show(ui: &Ui, painter: &Painter, rect: Rect, desk: &Desk, drag: &Drag, to: Placement) {
    let colors = palette(ui);
    let note = |x: f32, text: &str, ink| {
        widgets::line(painter, pos2(x, rect.center().y), rect.right() - x, text, theme::regular(SMALL), ink);
    };
    let words = match drag.verdict(to) {
        None => {
            let words = format!(
                "{} {} here now",
                desk.name_rides(&drag.rides),
                if drag.rides.len() == 1 { "is" } else { "are" }
            );
            note(rect.left(), &words, colors.text);
            words
        }
        Some(Ok(preview)) => {
            let change = desk.format().change(preview.change);
            let pill = Rect::from_min_size(pos2(rect.left(), rect.center().y - 10.0), vec2(78.0, 20.0));
            let right = figure(painter, pill, &change, widgets::change_colors(colors, preview.change));
            let is_cheapest = drag.ranked.first().is_some_and(|(best, _)| *best == to);
            let how = preview.car_change.map(|change| change.words(desk.document.problem()));
            match (&how, is_cheapest) {
                (Some(how), true) => note(right + 8.0, &format!("{} {}", icon::STAR, sentence(how)), colors.text),
                (Some(how), false) => note(right + 8.0, &sentence(how), colors.text),
                (None, true) => note(right + 8.0, &format!("{} Cheapest", icon::STAR), colors.text),
                (None, false) => {}
            }
            [Some(change), how].into_iter().flatten().collect::<Vec<_>>().join(", ")
        }
        Some(Err(refusal)) => {
            let words = refused(desk, to, refusal);
            let ink = if drag.is_aimed_at(to) { colors.bad } else { colors.muted };
            note(rect.left(), &format!("{}  {words}", icon::PROHIBIT), ink);
            words
        }
    };
    let response = ui.interact(rect, Id::new("verdict").with(format!("{to:?}")), Sense::hover());
    widgets::name(&response, || format!("To {}: {words}", desk.name_of(to)));
}

fn refused(desk: &Desk, to: Placement, denial: &Denial) -> String {
    let absence = if let (Placement::Driver(driver), Some(_)) = (to, desk.now()) { desk.absence(driver) } else { None };
    absence.unwrap_or_else(|| sentence(&denial.words(desk.document.problem())))
}

/// A figure aligned right in a pill at least as wide as `rect`. Returns the pill's right edge.
fn figure(painter: &Painter, mut rect: Rect, text: &str, (ink, wash): (Color32, Color32)) -> f32 {
    let galley = painter.layout_no_wrap(text.into(), theme::strong(12.0), ink);
    rect.set_width(rect.width().max(galley.size().x + 16.0));
    painter.rect_filled(rect, 10, wash);
    painter.galley(
        Align2::RIGHT_CENTER.anchor_size(rect.right_center() - vec2(8.0, 0.0), galley.size()).min,
        galley,
        ink,
    );
    rect.right()
}

/// The ink and the wash of the place under the pointer.
pub fn aim_colors(colors: &Palette, drag: &Drag) -> (Color32, Color32) {
    match drag.aim.as_ref().and_then(|aim| drag.verdict(aim.to)) {
        Some(Err(_)) if drag.preview().is_some() => (colors.warn, colors.warn_wash),
        Some(Err(_)) => (colors.bad, colors.bad_wash),
        Some(Ok(preview)) => widgets::change_colors(colors, preview.change),
        None => (colors.accent, colors.accent_wash),
    }
}

/// The dragged ride, as a tag that follows the pointer.
pub fn follow_pointer(ui: &Ui, desk: &Desk) {
    let (Some(drag), Some(pointer)) = (&desk.drag, ui.input(|input| input.pointer.latest_pos())) else { return };
    let colors = palette(ui);
    let refusal = drag.aim.as_ref().and_then(|aim| drag.verdict(aim.to)?.as_ref().err());
    let outcome = match (drag.preview().map(|preview| desk.format().change(preview.change)), refusal) {
        (Some(change), Some(_)) => format!("   Make room {change}"),
        (Some(change), None) => format!("   {change}"),
        (None, Some(refusal)) => {
            format!(
                "   {}  {}",
                icon::PROHIBIT,
                drag.aim.as_ref().map_or_else(String::new, |aim| refused(desk, aim.to, refusal))
            )
        }
        (None, None) => String::new(),
    };
    ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
    let painter = ui.ctx().layer_painter(LayerId::new(Order::Tooltip, Id::new("dragged ride")));
    let text = format!("{}{outcome}", desk.name_rides(&drag.rides));
    let galley = painter.layout_no_wrap(text, theme::strong(12.0), colors.surface);
    let tag = Rect::from_min_size(pointer + vec2(12.0, 18.0), galley.size() + vec2(18.0, 10.0));
    let tag = tag.translate((ui.ctx().content_rect().max - tag.max).min(egui::Vec2::ZERO));
    painter.add(ui.visuals().popup_shadow.as_shape(tag, RADIUS));
    painter.rect_filled(tag, RADIUS, aim_colors(colors, drag).0);
    painter.galley(tag.min + vec2(9.0, 5.0), galley, colors.surface);
}
