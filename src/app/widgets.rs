//! Small parts that the views share.

use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Align, Align2, Button, Color32, FontId, Frame, Label, Layout, Painter, Pos2, Rect, Response, RichText, Stroke, Ui,
    WidgetInfo, WidgetType, vec2,
};

use super::command::{Command, Output};
use super::desk::Desk;
use super::theme::{self, BODY, GAP, Palette, RADIUS, SMALL, TITLE, palette};
use crate::wording::CENT;

#[derive(Clone, Copy)]
pub enum Look {
    Primary,
    Plain,
    Icon,
    MenuItem,
    /// A menu item that is one of several choices, and whether it is the chosen one.
    Choice(bool),
    /// One of a row of choices, and whether it is the chosen one.
    Tab(bool),
}

/// A button for a command, with the command's words, icon and key.
pub fn command(ui: &mut Ui, desk: &Desk, out: &mut Output, look: Look, command: Command) {
    let colors = palette(ui);
    let (icon, words) = command.face(desk);
    let key = command.shortcut().map(|shortcut| ui.ctx().format_shortcut(&shortcut));
    let text = format!("{icon}  {words}");
    let button = match look {
        Look::Primary => Button::new(RichText::new(text).font(theme::strong(BODY)).color(colors.on_accent))
            .fill(colors.accent)
            .stroke(Stroke::new(1.0, colors.accent))
            .min_size(vec2(84.0, 0.0)),
        Look::Tab(chosen) => tab(colors, &words, chosen),
        Look::Plain => Button::new(text),
        Look::Icon => Button::new(RichText::new(icon).size(16.0)).frame_when_inactive(false),
        Look::MenuItem => Button::new(text).shortcut_text(key.clone().unwrap_or_default()),
        Look::Choice(chosen) => Button::new(text).right_text(if chosen { egui_phosphor::regular::CHECK } else { "" }),
    };
    let in_menu = matches!(look, Look::MenuItem | Look::Choice(_));
    let button =
        if in_menu { button.min_size(vec2(220.0, 26.0)).wrap_mode(egui::TextWrapMode::Extend) } else { button };
    let enabled = command.is_enabled(desk);
    let mut response = ui.add_enabled(enabled, button);
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, enabled, &words));
    if let Some(key) = key.filter(|_| !in_menu) {
        response = response.on_hover_text(format!("{words}  ({key})"));
    }
    if matches!(look, Look::Icon) && command.shortcut().is_none() {
        response = response.on_hover_text(&words);
    }
    if let Command::OpenRecent(path) = &command {
        response = response.on_hover_text(path.display().to_string());
    }
    if let Some(why) = command.barred(desk) {
        response = response.on_disabled_hover_text(why);
    }
    if response.clicked() {
        out.push(command);
    }
}

pub fn tab(colors: &Palette, words: &str, chosen: bool) -> Button<'static> {
    if !chosen {
        return Button::new(words).frame_when_inactive(false);
    }
    Button::new(RichText::new(words).color(colors.accent))
        .fill(colors.accent_wash)
        .stroke(Stroke::new(1.0, colors.accent))
}

pub fn title(ui: &mut Ui, text: impl Into<String>) {
    ui.add(Label::new(RichText::new(text).font(theme::strong(TITLE))).wrap());
}

pub fn section(ui: &mut Ui, text: &str) {
    ui.add_space(GAP);
    ui.label(RichText::new(text).font(theme::strong(SMALL)).color(palette(ui).muted));
}

pub fn muted(ui: &mut Ui, text: impl Into<String>) {
    ui.add(Label::new(RichText::new(text).color(palette(ui).muted)).wrap());
}

/// A name on the left and its value on the right. A long name leaves the value up to half of the row.
pub fn fact(ui: &mut Ui, name: &str, value: impl Into<RichText>) {
    let value = egui::WidgetText::from(value.into());
    let whole = value.clone().into_galley(ui, Some(egui::TextWrapMode::Extend), f32::INFINITY, egui::TextStyle::Body);
    ui.horizontal(|ui| {
        let (room, wanted) = (ui.available_width(), whole.size().x.ceil() + ui.spacing().item_spacing.x);
        ui.scope(|ui| {
            ui.set_max_width(room - wanted.min(room / 2.0));
            ui.add(Label::new(RichText::new(name).color(palette(ui).muted)).truncate());
        });
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.add(Label::new(value).truncate()));
    });
}

/// Lines of cost and their sum, each amount written by `write`.
pub fn ledger(ui: &mut Ui, lines: &[(&str, f64)], total: f64, write: impl Fn(f64) -> String) {
    for &(name, amount) in lines {
        fact(ui, name, write(amount));
    }
    ui.add(egui::Separator::default().spacing(2.0));
    fact(ui, "Total", RichText::new(write(total)).font(theme::strong(BODY)));
}

/// A tinted box for something that needs to be read.
pub fn callout(ui: &mut Ui, (ink, wash): (Color32, Color32), icon: &str, text: &str) {
    Frame::new().fill(wash).corner_radius(RADIUS).inner_margin(8).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.horizontal_top(|ui| {
            ui.label(RichText::new(icon).color(ink));
            ui.add(Label::new(RichText::new(text).color(ink)).wrap());
        });
    });
}

/// The ink and the wash for a change in cost.
pub fn change_colors(colors: &Palette, change: f64) -> (Color32, Color32) {
    if change < -CENT { (colors.good, colors.good_wash) } else { (colors.accent, colors.accent_wash) }
}

/// Paints one line of text from a point at its left middle, cut with an ellipsis at `width`.
pub fn line(painter: &Painter, at: Pos2, width: f32, text: &str, font: FontId, color: Color32) -> Rect {
    let mut job = LayoutJob::simple_singleline(text.into(), font, color);
    job.wrap = TextWrapping::truncate_at_width(width.max(0.0));
    let galley = painter.layout_job(job);
    let rect = Align2::LEFT_CENTER.anchor_size(at, galley.size());
    painter.galley(rect.min, galley, color);
    rect
}

/// Gives a painted widget its name for screen readers.
pub fn name(response: &Response, words: impl Fn() -> String) {
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, words()));
}

/// Under a field for a place. They take no Tab stop. Returns which was clicked.
pub fn suggestions<'a>(ui: &mut Ui, labels: impl Iterator<Item = &'a str>) -> Option<usize> {
    let suggest = |ui: &mut Ui, label: &str| {
        let text = RichText::new(format!("{}  {label}", egui_phosphor::regular::MAP_PIN))
            .size(SMALL)
            .color(palette(ui).accent);
        let response =
            ui.add(Button::new(text).frame_when_inactive(false).small().truncate().sense(egui::Sense::CLICK));
        name(&response, || label.into());
        response.clicked()
    };
    let list = ui.scope(|ui| {
        (ui.spacing_mut().item_spacing.y, ui.spacing_mut().interact_size.y) = (1.0, 18.0);
        labels.enumerate().filter(|(_, label)| suggest(ui, label)).last()
    });
    list.inner.map(|(nth, _)| nth)
}

pub fn tick(ui: &mut Ui, value: &mut bool, words: &str) -> Response {
    let drawn = ui.scope(|ui| {
        // At the theme's radius a box would look like a radio button.
        let widgets = &mut ui.visuals_mut().widgets;
        for look in [&mut widgets.inactive, &mut widgets.hovered, &mut widgets.active] {
            look.corner_radius = 3.into();
        }
        ui.checkbox(value, words)
    });
    drawn.inner
}
