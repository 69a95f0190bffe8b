//! The imported rows that cannot be planned yet, beside the list that they belong to.

use egui::text::LayoutJob;
use egui::{Align, Button, Frame, Label, Layout, RichText, ScrollArea, Stroke, Ui};
use egui_phosphor::regular as icon;

use super::Action;
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::places;
use crate::app::theme::{self, BODY, GAP, RADIUS, SMALL, palette};
use crate::app::widgets::{self, Look};
use crate::day::edit::List;
use crate::day::{Attention, Day};
use crate::wording::{count, counted, sentence};

/// More cards than these are laid out only on request.
const PAGE: usize = 40;

pub fn list_of(row: &Attention) -> List {
    let lists = [List::Drivers, List::Cars, List::Places];
    lists.into_iter().find(|list| row.list.trim_end_matches('s') == list.noun()).unwrap_or(List::Rides)
}

/// With their positions in the day.
pub fn rows(day: &Day, list: List) -> impl Iterator<Item = (usize, &Attention)> {
    day.attention.iter().enumerate().filter(move |(_, row)| list_of(row) == list)
}

/// "1 row needs attention".
pub fn headline(rows: usize) -> String {
    format!("{} {} attention", counted(rows, "row"), if rows == 1 { "needs" } else { "need" })
}

pub fn show(ui: &mut Ui, desk: &Desk, list: List, more_pages: &mut usize, out: &mut Output) {
    let waiting = rows(desk.day(), list).count();
    widgets::title(ui, headline(waiting));
    widgets::muted(ui, "They were imported, but are not in the plan.");
    if waiting > 1 {
        widgets::command(ui, desk, out, Look::Plain, Command::Build(Action::DismissRows(list)));
    }
    ScrollArea::vertical().id_salt("attention").auto_shrink(false).show(ui, |ui| {
        let shown = PAGE * (1 + *more_pages);
        for (position, row) in rows(desk.day(), list).take(shown) {
            card(ui, desk, position, row, out);
        }
        if waiting > shown && ui.button(format!("Show more of the other {}", count(waiting - shown))).clicked() {
            *more_pages += 1;
        }
    });
}

fn card(ui: &mut Ui, desk: &Desk, position: usize, row: &Attention, out: &mut Output) {
    let colors = palette(ui);
    let frame = Frame::new().fill(colors.surface).stroke(Stroke::new(1.0, colors.line));
    frame.corner_radius(RADIUS).inner_margin(10).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.spacing_mut().item_spacing.y = 4.0;
        describe(ui, row, 3);
        ui.add_space(2.0);
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = GAP / 2.0;
            let mut button = |symbol: &str, words: &str, command: Command| {
                let response = ui.add_enabled(command.is_enabled(desk), Button::new(format!("{symbol}  {words}")));
                widgets::name(&response, || format!("{words} row {}", row.row));
                if response.clicked() {
                    out.push(command);
                }
            };
            button(icon::PENCIL_SIMPLE, "Fix", Command::Build(Action::Mend(position)));
            if let Some(address) = row.unknown_places().next() {
                button(icon::MAGNIFYING_GLASS, "Look up", Command::Places(places::Action::LookUp));
                button(icon::MAP_PIN, "Pin", Command::Places(places::Action::Pin(address.into())));
            }
            button(icon::X, "Dismiss", Command::Build(Action::DismissRow(position)));
        });
    });
}

/// Where the row is from, what it lacks, and its cells in so many `lines`.
pub fn describe(ui: &mut Ui, row: &Attention, lines: usize) {
    let colors = palette(ui);
    ui.horizontal(|ui| {
        ui.label(RichText::new(format!("Row {}", row.row)).font(theme::strong(BODY)));
        ui.add(Label::new(&row.id).truncate());
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.add(Label::new(RichText::new(&row.file).size(SMALL).weak()).truncate());
        });
    });
    ui.add(
        Label::new(RichText::new(format!("{} {}", icon::WARNING, sentence(&row.cause()))).color(colors.warn)).wrap(),
    );
    let mut job = LayoutJob::default();
    for cell in row.cells.iter().filter(|cell| !cell.text.is_empty()) {
        let heading = format!("{} ", cell.heading).replace(' ', "\u{a0}");
        for (text, ink) in [(heading, colors.muted), (format!("{}   ", cell.text), colors.text)] {
            job.append(&text, 0.0, egui::TextFormat::simple(theme::regular(SMALL), ink));
        }
    }
    (job.wrap.max_rows, job.wrap.max_width) = (lines, ui.available_width());
    ui.add(Label::new(ui.painter().layout_job(job)));
}
