//! Cards, tiles and wording that the pages of the review share.

use egui::{
    Align, Color32, CursorIcon, Layout, Rect, Response, RichText, Sense, Stroke, StrokeKind, Ui, UiBuilder, vec2,
};
use egui_plot::{GridMark, Plot};

use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::theme::{self, BODY, SMALL, palette};
use crate::app::widgets;
use crate::day::When;
use crate::live::Live;
use crate::problem::{Seconds, Time};
use crate::wording;

pub const SPACE: f32 = 12.0;
pub const TILE_HEIGHT: f32 = 88.0;

/// The first `width` of a rectangle and the rest, a space apart.
pub fn beside(rect: Rect, width: f32) -> (Rect, Rect) {
    (rect.with_max_x(rect.left() + width), rect.with_min_x(rect.left() + width + SPACE))
}

pub fn above(rect: Rect, height: f32) -> (Rect, Rect) {
    (rect.with_max_y(rect.top() + height), rect.with_min_y(rect.top() + height + SPACE))
}

pub fn card(ui: &mut Ui, rect: Rect, title: &str, body: impl FnOnce(&mut Ui)) {
    let colors = palette(ui);
    ui.painter().rect(rect, 8, colors.surface, Stroke::new(1.0, colors.line), StrokeKind::Inside);
    let mut inner =
        ui.new_child(UiBuilder::new().id_salt(title).max_rect(rect.shrink(14.0)).layout(Layout::top_down(Align::Min)));
    inner.shrink_clip_rect(rect.shrink(1.0));
    inner.add(egui::Label::new(RichText::new(title).font(theme::strong(BODY + 1.0))).truncate());
    body(&mut inner);
}

pub fn empty(ui: &mut Ui, words: &str) {
    ui.centered_and_justified(|ui| widgets::muted(ui, words));
}

/// A headline figure, and the rides that a click on it shows.
pub struct Tile<'a> {
    pub name: &'static str,
    pub value: String,
    pub note: String,
    /// For a value that needs attention.
    pub ink: Option<Color32>,
    pub rides: Vec<&'a String>,
}

/// In a row that fills `rect`.
pub fn tiles(ui: &Ui, desk: &Desk, out: &mut Output, rect: Rect, tiles: &[Tile]) {
    let (colors, width) = (palette(ui), (rect.width() + SPACE) / tiles.len() as f32 - SPACE);
    let mut rest = rect;
    for tile in tiles {
        let rect;
        (rect, rest) = beside(rest, width);
        let response = ui.interact(rect, ui.id().with(tile.name), Sense::click());
        widgets::name(&response, || format!("{}: {}", tile.name, tile.value));
        let lit = (response.hovered() || response.has_focus()) && !tile.rides.is_empty();
        let edge = Stroke::new(1.0, if lit { colors.accent } else { colors.line });
        ui.painter().rect(rect, 8, colors.surface, edge, StrokeKind::Inside);
        let size = (width / 7.0).clamp(15.0, 22.0).round();
        for (y, text, font, ink) in [
            (19.0, tile.name, theme::strong(SMALL), colors.muted),
            (44.0, &tile.value, theme::strong(size), tile.ink.unwrap_or(colors.text)),
            (69.0, &tile.note, theme::regular(SMALL), colors.muted),
        ] {
            widgets::line(ui.painter(), rect.min + vec2(SPACE, y), width - 1.5 * SPACE, text, font, ink);
        }
        lead(&response, desk, out, tile.name, tile.rides.iter().copied());
    }
}

/// Makes a click show these rides on the chart, those of them that the day still has.
pub fn lead<'a>(
    response: &Response,
    desk: &Desk,
    out: &mut Output,
    title: &str,
    ids: impl IntoIterator<Item = &'a String>,
) {
    if !response.hovered() && !response.clicked() {
        return;
    }
    let names = &desk.document.problem().names;
    let mut rides = ids.into_iter().filter_map(|id| names.ride(id)).peekable();
    if rides.peek().is_some() {
        response.ctx.set_cursor_icon(CursorIcon::PointingHand);
        if response.clicked() {
            out.push(Command::show_rides(title, rides));
        }
    }
}

/// A plot that holds still, with whole numbers from zero up its side.
pub fn plot<'a>(ui: &mut Ui, id: &str, top: f64) -> Plot<'a> {
    ui.style_mut().text_styles.insert(egui::TextStyle::Body, theme::regular(SMALL));
    let steps = (0..9).flat_map(|power| [1.0, 2.0, 5.0].map(|unit| unit * 10_f64.powi(power)));
    let step_size = steps.into_iter().find(|step| top / step <= 6.0).unwrap_or(top);
    let marks = move |_| {
        (0..=(top / step_size) as u32).map(|n| GridMark { value: f64::from(n) * step_size, step_size }).collect()
    };
    Plot::new(id)
        .show_background(false)
        .show_grid([false, true])
        .grid_color(palette(ui).line)
        .grid_spacing(4.0..=12.0)
        .y_grid_spacer(marks)
        .custom_y_axes(vec![egui_plot::AxisHints::new_y().label_spacing(4.0..=12.0).min_thickness(26.0)])
        .show_x(false)
        .show_y(false)
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
}

/// Each entry is a mark like the one in the plot, its colour, and its meaning.
pub fn legend(ui: &mut Ui, entries: &[(&str, Color32, &str)]) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        for &(mark, ink, words) in entries {
            if mark.is_empty() {
                let (_, swatch) = ui.allocate_space(vec2(10.0, 10.0));
                ui.painter().rect_filled(swatch, 2, ink);
            } else {
                ui.label(RichText::new(mark).font(theme::strong(BODY)).color(ink));
            }
            ui.label(RichText::new(words).size(SMALL).color(palette(ui).muted));
            ui.add_space(10.0);
        }
    });
}

pub fn time(desk: &Desk, when: When) -> String {
    desk.format().time(desk.format().time_of(&when))
}

pub fn times(desk: &Desk, from: When, to: When) -> String {
    desk.format().times(desk.format().time_of(&from), desk.format().time_of(&to))
}

pub fn span(minutes: f64) -> String {
    wording::span(Seconds::from_f64((minutes * 60.0).round()).min(Seconds::MAX / 2))
}

/// The name of a driver or a contractor, or the id of one who has left the day.
pub fn name(desk: &Desk, id: &str) -> String {
    desk.document.problem().names.taker(id).map_or(id, |taker| desk.name_of(taker)).into()
}

/// Also of a ride that a live day has put behind it.
pub fn route(desk: &Desk, id: &str) -> String {
    let whole = desk.live().map_or(&**desk.document.problem(), Live::real);
    let stops = whole.names.ride(id).into_iter().flat_map(|ride| whole[ride].stops());
    stops.map(|stop| whole.place_label(whole[stop].place)).collect::<Vec<_>>().join(" → ")
}

/// A moment that may lie far from the day, by the clock that it was recorded on.
pub fn dated(desk: &Desk, when: When) -> String {
    let format = desk.format();
    let second = Seconds::new(when.local.time().duration_since(jiff::civil::Time::midnight()).as_secs() as i32);
    format!(
        "{}, {}",
        when.local.strftime("%-d %b"),
        format.time(Time::ORIGIN + second - format.seconds_after_midnight(Time::ORIGIN))
    )
}

/// "by night desk on 9 Mar, 18:40", or as much of it as is known.
pub fn signed(desk: &Desk, by: &str, at: Option<When>) -> String {
    let parts = [(!by.is_empty()).then(|| format!("by {by}")), at.map(|at| format!("on {}", dated(desk, at)))];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
}
