//! A list's table: searched, sorted, and drawn only where it is in view.

use std::cmp::Ordering;

use egui::{Rect, RichText, ScrollArea, Sense, Ui, pos2, vec2};
use egui_phosphor::regular as icon;

use super::columns::{self, Cell};
use super::{Action, form};
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::import;
use crate::app::theme::{self, BODY, PAD, SMALL, palette};
use crate::app::widgets::{self, Look};
use crate::day::edit::{Calendar, List};
use crate::wording::{count, counted, sentence};

const ROW_HEIGHT: f32 = 28.0;

#[derive(Default)]
pub struct Table {
    search: String,
    /// The column, and whether it is descending. With none, rows are in the day's order.
    sort: Option<(usize, bool)>,
    rows: Vec<Vec<Cell>>,
    /// The revision and kind of clock that `rows` were made for; `None` once the search or the order changes.
    made_for: Option<(u64, bool)>,
    /// The open record, when it was last scrolled into view.
    revealed: Option<String>,
}

/// R2 comes before R10.
fn compare(a: &Cell, b: &Cell) -> Ordering {
    fn key(cell: &Cell) -> (String, Option<u64>) {
        let stem = cell.text.trim_end_matches(|letter: char| letter.is_ascii_digit());
        (stem.to_lowercase(), cell.text[stem.len()..].parse().ok())
    }
    let number = |cell: &Cell| cell.number.unwrap_or(f64::INFINITY);
    number(a).total_cmp(&number(b)).then_with(|| key(a).cmp(&key(b)))
}

impl Table {
    pub fn search_field(&mut self, ui: &mut Ui, desk: &Desk, list: List) {
        let field = form::line(&mut self.search, "Search", 200.0).prefix(RichText::new(icon::MAGNIFYING_GLASS).weak());
        let response = ui.add(field);
        ui.ctx().accesskit_node_builder(response.id, |node| node.set_label("Search the table"));
        if ui.input_mut(|input| input.consume_key(egui::Modifiers::COMMAND, egui::Key::F)) {
            response.request_focus();
        }
        if response.changed() {
            self.made_for = None;
        }
        if !self.search.is_empty() {
            ui.weak(format!("{} of {}", count(self.rows.len()), counted(desk.day().ids(list).len(), list.noun())));
        }
    }

    fn refresh(&mut self, desk: &Desk, calendar: &Calendar, list: List) {
        let revision = Some((desk.document.version(), calendar.twelve_hours));
        if std::mem::replace(&mut self.made_for, revision) == revision {
            return;
        }
        self.rows = columns::rows(desk, calendar, list);
        for word in self.search.to_lowercase().split_whitespace() {
            self.rows.retain(|row| row.iter().any(|cell| cell.text.to_lowercase().contains(word)));
        }
        if let Some((column, descending)) = self.sort {
            self.rows.sort_by(|a, b| compare(&a[column], &b[column]));
            if descending {
                self.rows.reverse();
            }
        }
    }

    pub fn show(&mut self, ui: &mut Ui, desk: &Desk, calendar: &Calendar, list: List, out: &mut Output) {
        ui.spacing_mut().item_spacing.y = 0.0;
        self.header(ui, list);
        self.refresh(desk, calendar, list);
        if self.rows.is_empty() {
            ui.add_space(48.0);
            ui.vertical_centered(|ui| {
                ui.weak(if self.search.is_empty() { advice(list) } else { "Nothing matches the search." });
                let offer = match list {
                    List::Rides if self.search.is_empty() => Some(import::Action::ChooseTemplates),
                    List::Drivers => Some(import::Action::AddFleet).filter(|action| action.is_enabled(desk)),
                    _ => None,
                };
                if let Some(action) = offer {
                    ui.add_space(PAD.into());
                    widgets::command(ui, desk, out, Look::Plain, Command::Import(action));
                }
            });
            return;
        }
        let (colors, open) = (palette(ui), desk.build.open_id());
        let reveal =
            (self.revealed != open).then(|| self.rows.iter().position(|row| Some(&row[0].text) == open.as_ref()));
        self.revealed.clone_from(&open);
        let area = ScrollArea::vertical().id_salt(list.noun()).auto_shrink(false);
        area.show_rows(ui, ROW_HEIGHT, self.rows.len(), |ui, visible| {
            if let Some(index) = reveal.flatten().filter(|index| !visible.contains(index)) {
                let y = ui.cursor().top() + (index as f32 - visible.start as f32) * ROW_HEIGHT;
                ui.scroll_to_rect(
                    Rect::from_min_size(pos2(ui.cursor().left(), y), vec2(1.0, ROW_HEIGHT)),
                    Some(egui::Align::Center),
                );
            }
            for row in &self.rows[visible] {
                let id = &row[0].text;
                let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click());
                widgets::name(&response, || format!("{} {id}", sentence(list.noun())));
                if open.as_ref() == Some(id) {
                    ui.painter().rect_filled(rect, 0.0, colors.accent_wash);
                    ui.painter().rect_filled(rect.with_max_x(rect.left() + 3.0), 0.0, colors.accent);
                } else if response.hovered() || response.has_focus() {
                    ui.painter().rect_filled(rect, 0.0, colors.faint_line);
                }
                ui.painter().hline(rect.x_range(), rect.bottom() - 0.5, (1.0, colors.faint_line));
                for (column, (cell, at)) in row.iter().zip(cells(rect, list)).enumerate() {
                    let font = if column == 0 { theme::strong(BODY) } else { theme::regular(BODY) };
                    widgets::line(ui.painter(), at.left_center(), at.width() - 8.0, &cell.text, font, colors.text);
                }
                if response.clicked() {
                    out.push(Command::Build(Action::Open(list, id.clone())));
                }
            }
        });
    }

    fn header(&mut self, ui: &mut Ui, list: List) {
        let colors = palette(ui);
        let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::hover());
        ui.painter().hline(rect.x_range(), rect.bottom() - 0.5, (1.0, colors.line));
        for (column, (&(title, _), at)) in columns::titles(list).iter().zip(cells(rect, list)).enumerate() {
            let response = ui.interact(at, ui.id().with(column), Sense::click());
            widgets::name(&response, || format!("Sort by {title}"));
            if response.clicked() {
                (self.sort, self.made_for) = (Some((column, self.sort == Some((column, false)))), None);
            }
            let order = self.sort.filter(|sort| sort.0 == column);
            let arrow = order.map_or("", |(_, descending)| if descending { icon::CARET_DOWN } else { icon::CARET_UP });
            let ink =
                if order.is_some() || response.hovered() || response.has_focus() { colors.text } else { colors.muted };
            widgets::line(
                ui.painter(),
                at.left_center(),
                at.width(),
                &format!("{title} {arrow}"),
                theme::strong(SMALL),
                ink,
            );
        }
    }
}

fn cells(row: Rect, list: List) -> impl Iterator<Item = Rect> {
    let (row, titles) = (row.shrink2(vec2(PAD.into(), 0.0)), columns::titles(list));
    let unit = row.width() / titles.iter().map(|title| title.1).sum::<f32>();
    titles.iter().scan(row.left(), move |left, title| {
        let from = std::mem::replace(left, *left + title.1 * unit);
        Some(row.with_min_x(from).with_max_x(*left))
    })
}

fn advice(list: List) -> &'static str {
    match list {
        List::Rides => "No rides yet. Drop a spreadsheet of bookings on this window, or add a ride by hand.",
        List::Drivers => "No drivers yet. Import a list of them, or add one, based where a car is.",
        List::Cars => "No cars yet. Import a list of them, or add one, based at one of your places.",
        List::Contractors => "No contractors. Add a firm that takes the rides you cannot.",
        List::Places => "No places yet. Import a list of them, or add your garage and click the map where it is.",
    }
}
