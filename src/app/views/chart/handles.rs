//! What is dragged along the time axis: the ends of a shift, and a stretch of hours on the ruler.

use egui::{Align2, CursorIcon, Id, LayerId, Order, Rect, Sense, Stroke, Ui, pos2, vec2};
use egui_phosphor::regular as icon;

use super::axis::Scale;
use super::row::Row;
use crate::app::arrange::{Action, End};
use crate::app::command::{Command, Output};
use crate::app::desk::{Desk, Focus};
use crate::app::theme::{RADIUS, palette, regular, strong};
use crate::app::widgets;
use crate::app::work::Work;
use crate::problem::{Seconds, Time};

const GRIP: f32 = 12.0;
const SNAP: Seconds = Seconds::minutes(5);

fn snapped(desk: &Desk, scale: Scale, x: f32) -> Time {
    let time = scale.time(x) + SNAP / 2;
    time - desk.format().seconds_after_midnight(time) % SNAP
}

/// A grip lies just outside the shift, clear of its first and last ride.
pub fn shift_end(ui: &Ui, out: &mut Output, row: &Row, work: &Work, end: End) {
    let (desk, colors, scale, driver) = (row.desk, palette(ui), row.scale, row.driver);
    let (x, outward) = if end == End::Start { (scale.x(work.start), -1.0) } else { (scale.x(work.end), 1.0) };
    let grip = Rect::from_center_size(pos2(x + outward * GRIP / 2.0, row.line().center().y), vec2(GRIP, 20.0));
    if !scale.pixels.contains(x) {
        return;
    }
    let is_pinned = end.pin(desk, driver).is_some();
    if is_pinned {
        ui.painter().vline(x, grip.y_range(), Stroke::new(2.0, colors.text));
        let at = grip.center() + vec2(outward * 2.0, 0.0);
        ui.painter().text(at, Align2::CENTER_CENTER, icon::PUSH_PIN, regular(12.0), colors.text);
    }
    if desk.drag.is_some() || desk.is_locked(Focus::Driver(driver)) {
        return;
    }
    let response = ui.interact(grip, Id::new(("shift end", driver.ix(), end)), Sense::DRAG);
    let response = response.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
    widgets::name(&response, || format!("{} of {}’s shift", end.name(), desk.board().lane(driver).name));
    if !is_pinned && (ui.rect_contains_pointer(row.rect) || desk.is_selected(Focus::Driver(driver))) {
        let ink = if response.hovered() { colors.accent } else { colors.muted };
        ui.painter().rect_filled(
            Rect::from_center_size(pos2(x + outward * 4.0, grip.center().y), vec2(3.0, 12.0)),
            2,
            ink,
        );
    }
    let Some(pointer) = response.interact_pointer_pos() else {
        response.on_hover_text(format!("Drag to pin the {}", end.name().to_lowercase()));
        return;
    };
    let time = end.nearest(desk, driver, snapped(desk, scale, pointer.x - outward * GRIP / 2.0));
    if response.drag_stopped() && (pointer.x - grip.center().x).abs() > GRIP / 2.0 {
        out.push(Command::Select(Focus::Driver(driver)));
        out.push(Command::Arrange(Action::PinEnd(driver, end, time)));
    }
    let painter = ui.ctx().layer_painter(LayerId::new(Order::Tooltip, response.id));
    let to = scale.pixels.clamp(scale.x(time));
    painter.rect_filled(
        Rect::from_x_y_ranges(x.min(to)..=x.max(to), grip.y_range()),
        0,
        colors.accent.gamma_multiply(0.25),
    );
    painter.vline(to, row.rect.y_range(), Stroke::new(2.0, colors.accent));
    let words = format!("{} {} {}", icon::PUSH_PIN, end.name(), desk.format().time(time));
    let galley = painter.layout_no_wrap(words, strong(12.0), colors.on_accent);
    let tag = Align2::CENTER_BOTTOM.anchor_size(pos2(to, row.rect.top()), galley.size() + vec2(16.0, 8.0));
    painter.rect_filled(tag, RADIUS, colors.accent);
    painter.galley(tag.min + vec2(8.0, 4.0), galley, colors.on_accent);
}

/// Dragging along the ruler selects hours, and a click on it clears them.
pub fn hours(ui: &Ui, desk: &Desk, out: &mut Output, ruler: Rect, track: Rect, scale: Scale) {
    let ruler = ruler.with_min_x(track.left());
    let response = ui.interact(ruler, ui.id().with("ruler"), Sense::CLICK | Sense::DRAG);
    widgets::name(&response, || "Ruler".into());
    let ends = ui.input(|input| input.pointer.press_origin().zip(input.pointer.latest_pos()));
    if let Some((from, to)) = ends.filter(|_| response.dragged()) {
        let [from, to] = [from.x.min(to.x), from.x.max(to.x)].map(|x| snapped(desk, scale, scale.pixels.clamp(x)));
        out.push(Command::Arrange(Action::SelectHours((from < to).then_some((from, to)))));
    } else if response.clicked() {
        out.push(Command::Arrange(Action::SelectHours(None)));
    } else if desk.drag.is_none() {
        response.on_hover_cursor(CursorIcon::Text).on_hover_text_at_pointer("Drag to select hours to re-solve");
    }
    let Some((from, to)) = desk.hours else { return };
    let (accent, whole) = (palette(ui).accent, ruler.union(track));
    let (painter, band) = (ui.painter().with_clip_rect(whole), scale.range(from, to));
    painter.rect_filled(Rect::from_x_y_ranges(band, whole.y_range()), 0, accent.gamma_multiply(0.08));
    for x in [band.min, band.max] {
        painter.vline(x, track.y_range(), Stroke::new(1.0, accent));
    }
    painter.hline(band, ruler.bottom() - 1.0, Stroke::new(2.0, accent));
}
