//! A list's table: searched, sorted, and drawn only where it is in view.

use std::cmp::Ordering;

use egui::{Rect, RichText, ScrollArea, Sense, Ui, pos2, vec2};
use egui_phosphor::regular as icon;
use rustc_hash::FxHashSet;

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
    /// Columns, each with the only text that is shown in it.
    filters: Vec<(usize, String)>,
    /// What each column needs for its longest text.
    widths: Vec<f32>,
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
        let titles = columns::titles(list);
        let closed = self.filters.iter().position(|(column, text)| {
            let words =
                format!("{}: {:.24}  {}", titles[*column], if text.is_empty() { "none" } else { text }, icon::X);
            ui.add(widgets::tab(palette(ui), &words, true)).clicked()
        });
        if let Some(closed) = closed {
            (_, self.made_for) = (self.filters.remove(closed), None);
        }
        if !self.is_narrowed() && desk.build.open_id().is_none() && !self.rows.is_empty() {
            let hint = "Ctrl+A or Shift+click edits many rows. Right-click filters. Ctrl+V pastes.";
            ui.add(egui::Label::new(RichText::new(hint).size(SMALL).weak()).truncate());
        } else if self.is_narrowed() {
            ui.weak(format!("{} of {}", count(self.rows.len()), counted(desk.day().ids(list).len(), list.noun())));
        }
    }

    fn is_narrowed(&self) -> bool {
        !self.search.is_empty() || !self.filters.is_empty()
    }

    fn refresh(&mut self, ui: &Ui, desk: &Desk, calendar: &Calendar, list: List) {
        let revision = Some((desk.document.version(), calendar.twelve_hours));
        if std::mem::replace(&mut self.made_for, revision) == revision {
            return;
        }
        self.rows = columns::rows(desk, calendar, list);
        let width =
            |text: &str| ui.painter().layout_no_wrap(text.into(), theme::strong(BODY), egui::Color32::BLACK).size().x;
        let needed = |(column, title): (usize, &&str)| {
            let longest = self.rows.iter().map(|row| &row[column].text).max_by_key(|text| text.chars().count());
            (width(title) + 6.0).max(longest.map_or(0.0, |text| width(text))) + 14.0
        };
        self.widths = columns::titles(list).iter().enumerate().map(needed).collect();
        self.rows.retain(|row| self.filters.iter().all(|(column, text)| row[*column].text == *text));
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
        self.refresh(ui, desk, calendar, list);
        self.header(ui, list);
        self.read_keys(ui, desk, list, out);
        if self.rows.is_empty() {
            ui.add_space(48.0);
            ui.vertical_centered(|ui| {
                ui.weak(if self.is_narrowed() { "Nothing matches the search." } else { advice(list) });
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
        let (colors, open, mut filter) = (palette(ui), desk.build.open_id(), None);
        let marked: FxHashSet<String> = desk.build.open_ids().into_iter().collect();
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
                if marked.contains(id) {
                    ui.painter().rect_filled(rect, 0.0, colors.accent_wash);
                    ui.painter().rect_filled(rect.with_max_x(rect.left() + 3.0), 0.0, colors.accent);
                } else if response.hovered() || response.has_focus() {
                    ui.painter().rect_filled(rect, 0.0, colors.faint_line);
                }
                ui.painter().hline(rect.x_range(), rect.bottom() - 0.5, (1.0, colors.faint_line));
                for (column, (cell, at)) in row.iter().zip(cells(rect, &self.widths)).enumerate() {
                    let font = if column == 0 { theme::strong(BODY) } else { theme::regular(BODY) };
                    widgets::line(ui.painter(), at.left_center(), at.width() - 8.0, &cell.text, font, colors.text);
                }
                if response.clicked() {
                    let ids = self.after_click(id, desk.build.open_ids(), ui.input(|input| input.modifiers));
                    out.push(Command::Build(Action::OpenMany(list, ids)));
                }
                response.context_menu(|ui| {
                    let choices = columns::titles(list).iter().zip(row).enumerate().skip(1);
                    widgets::section(ui, "Only rows with the same");
                    for (column, (title, cell)) in choices {
                        let text = if cell.text.is_empty() { "none" } else { &cell.text };
                        if ui.button(format!("{title}: {text:.40}")).clicked() {
                            filter = Some((column, cell.text.clone()));
                        }
                    }
                });
            }
        });
        if let Some(filter) = filter {
            self.filters.retain(|other| other.0 != filter.0);
            self.filters.push(filter);
            self.made_for = None;
        }
    }

    fn ids(&self) -> impl DoubleEndedIterator<Item = String> {
        self.rows.iter().map(|row| row[0].text.clone())
    }

    /// Ctrl adds or removes a row, and Shift all from the last one.
    fn after_click(&self, id: &str, mut marked: Vec<String>, held: egui::Modifiers) -> Vec<String> {
        let position = |id: &str| self.rows.iter().position(|row| row[0].text == id);
        match marked.last().and_then(|last| position(last)).zip(position(id)) {
            Some((from, to)) if held.shift => {
                let between: Vec<String> = self.ids().skip(from.min(to)).take(from.abs_diff(to) + 1).collect();
                marked.retain(|other| !between.contains(other));
                marked.extend(between.into_iter().filter(|other| other != id));
            }
            _ if !held.command => marked.clear(),
            _ if marked.extract_if(.., |other| other == id).count() > 0 => return marked,
            _ => {}
        }
        marked.push(id.into());
        marked
    }

    fn read_keys(&self, ui: &Ui, desk: &Desk, list: List, out: &mut Output) {
        if ui.ctx().text_edit_focused() || desk.dialog.is_some() || ui.memory(|it| it.top_modal_layer().is_some()) {
            return;
        }
        if ui.input_mut(|input| input.consume_key(egui::Modifiers::COMMAND, egui::Key::A)) {
            out.push(Command::Build(Action::OpenMany(list, self.ids().rev().collect())));
        }
        let pasted = |event: &egui::Event| if let egui::Event::Paste(text) = event { Some(text.clone()) } else { None };
        let pasted = ui.input(|input| input.events.iter().find_map(pasted));
        out.commands.extend(pasted.map(|text| Command::Import(import::Action::Paste(list, text))));
    }

    fn header(&mut self, ui: &mut Ui, list: List) {
        let colors = palette(ui);
        let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::hover());
        ui.painter().hline(rect.x_range(), rect.bottom() - 0.5, (1.0, colors.line));
        for (column, (title, at)) in columns::titles(list).iter().zip(cells(rect, &self.widths)).enumerate() {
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

/// Where there is too little room, only the widest columns are cut.
fn cells(row: Rect, widths: &[f32]) -> Vec<Rect> {
    let (row, mut narrowest_first) = (row.shrink2(vec2(PAD.into(), 0.0)), widths.to_vec());
    narrowest_first.sort_by(f32::total_cmp);
    let (mut room, mut widest) = (row.width(), f32::INFINITY);
    for (position, &width) in narrowest_first.iter().enumerate() {
        let share = room / (widths.len() - position) as f32;
        if width > share {
            (widest, room) = (share, 0.0);
            break;
        }
        room -= width;
    }
    let (spare, mut left) = ((room / widths.len() as f32).min(60.0), row.left());
    let cell = |width: &f32| {
        let from = left;
        left += width.min(widest) + spare;
        row.with_min_x(from).with_max_x(left)
    };
    widths.iter().map(cell).collect()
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
