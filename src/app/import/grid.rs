//! A file's own rows, under a list for each column that says what it holds.

use egui::scroll_area::ScrollBarVisibility;
use egui::{Rect, RichText, ScrollArea, Sense, Stroke, Ui, UiBuilder, pos2, vec2};

use super::controls::{self, HEIGHT};
use super::listing::{ROW_HEIGHT, TEXT};
use super::wizard::File;
use crate::app::theme::{self, GAP, SMALL, palette};
use crate::app::widgets;
use crate::import::Role;
use crate::wording::sentence;

const NUMBERS: f32 = 40.0;
const COLUMN: f32 = 156.0;
const UNUSED: &str = "Not used";

pub fn show(ui: &mut Ui, file: &mut File, rows: usize) {
    let (colors, headings) = (palette(ui), file.source.headings());
    let mut assigned = None;
    ui.spacing_mut().scroll = egui::style::ScrollStyle { foreground_color: true, ..egui::style::ScrollStyle::thin() };
    let area = ScrollArea::horizontal().id_salt(&file.source.file).auto_shrink([false, true]);
    area.scroll_bar_visibility(ScrollBarVisibility::VisibleWhenNeeded).show(ui, |ui| {
        let (source, top) = (&file.source, HEIGHT + GAP);
        let body = &source.body()[..source.body().len().min(rows)];
        let width = (NUMBERS + COLUMN * file.order.len() as f32).max(ui.available_width());
        let size = vec2(width, top + ROW_HEIGHT * (body.len() + 1) as f32 + GAP);
        let (whole, _) = ui.allocate_exact_size(size, Sense::hover());
        let middle = |line: usize| whole.top() + top + ROW_HEIGHT * (line as f32 + 0.5);
        for (line, row) in body.iter().enumerate() {
            let (at, number) = (pos2(whole.left() + GAP, middle(line + 1)), row.number.to_string());
            widgets::line(ui.painter(), at, NUMBERS, &number, theme::regular(SMALL), colors.muted);
            ui.painter().hline(whole.x_range(), at.y - ROW_HEIGHT / 2.0, (1.0, colors.faint_line));
        }
        for (position, &column) in file.order.iter().enumerate() {
            let left = whole.left() + NUMBERS + COLUMN * position as f32;
            let head = Rect::from_min_size(pos2(left, whole.top() + GAP - 2.0), vec2(COLUMN - 6.0, HEIGHT));
            if !ui.is_rect_visible(head.expand2(vec2(COLUMN, 0.0))) {
                continue;
            }
            let role = source.layout.columns.get(column).copied().flatten();
            let heading = headings.get(column).map_or("", String::as_str);
            let ink = if role.is_some() { colors.text } else { colors.muted };
            let write = |line, text: &str, font| {
                widgets::line(ui.painter(), pos2(left + GAP, middle(line)), COLUMN - 2.0 * GAP, text, font, ink)
            };
            write(0, heading, theme::strong(TEXT));
            for (line, row) in body.iter().enumerate() {
                write(line + 1, row.cells.get(column).map_or("", String::as_str), theme::regular(TEXT));
            }
            let mut cell = ui.new_child(UiBuilder::new().id_salt(column).max_rect(head));
            let chosen = role_list(&mut cell, heading, role, source.layout.kind.roles());
            assigned = assigned.or(chosen.map(|role| (column, role)));
        }
    });
    if let Some((column, role)) = assigned {
        file.source.layout.assign(column, role);
    }
}

fn role_list(ui: &mut Ui, heading: &str, now: Option<Role>, roles: &[Role]) -> Option<Option<Role>> {
    let colors = palette(ui);
    let words = |role: Option<Role>| role.map_or(UNUSED.into(), |role| sentence(role.label()));
    let text = RichText::new(words(now)).size(TEXT).color(if now.is_some() { colors.accent } else { colors.muted });
    ui.spacing_mut().button_padding.x = 7.0;
    let mut button = controls::opener(text, ui.available_width());
    if now.is_some() {
        button = button.fill(colors.accent_wash).stroke(Stroke::new(1.0, colors.accent));
    }
    let response = ui.add(button);
    widgets::name(&response, || format!("{heading}: {}", words(now)));
    let choices = [None].into_iter().chain(roles.iter().copied().map(Some));
    controls::menu(&response, &now, choices.map(|role| (role, words(role))))
}
