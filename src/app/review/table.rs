//! A table whose rows lead to their rides. Only the rows in view are worded and laid out.

use egui::{Color32, FontId, Rect, ScrollArea, Sense, Stroke, Ui, pos2, vec2};

use super::parts;
use crate::app::command::Output;
use crate::app::desk::Desk;
use crate::app::theme::{self, BODY, GAP, SMALL, palette};
use crate::app::widgets;

const ROW: f32 = 28.0;

/// A heading, and a share of the width.
#[derive(Clone, Copy)]
pub enum Column {
    Text(&'static str, f32),
    Number(&'static str, f32),
}

pub struct Row<const N: usize> {
    pub cells: [String; N],
    /// What the chart calls the rides.
    pub title: String,
    pub rides: Vec<String>,
}

impl<const N: usize> Row<N> {
    /// A row that leads to no ride of the open day.
    pub fn plain(cells: [String; N]) -> Self {
        Self { cells, title: String::new(), rides: Vec::new() }
    }

    /// A row whose first cell is the id of its ride.
    pub fn of_ride(cells: [String; N]) -> Self {
        Self { title: format!("Ride {}", cells[0]), rides: vec![cells[0].clone()], cells }
    }
}

pub struct Table<'a> {
    pub desk: &'a Desk,
    pub out: &'a mut Output,
    pub if_empty: &'a str,
}

impl Table<'_> {
    pub fn show<T, const N: usize>(self, ui: &mut Ui, items: &[T], columns: [Column; N], row: impl Fn(&T) -> Row<N>) {
        self.choose(ui, items, columns, row);
    }

    /// Returns the position of the row that was clicked.
    pub fn choose<T, const N: usize>(
        self,
        ui: &mut Ui,
        items: &[T],
        columns: [Column; N],
        row: impl Fn(&T) -> Row<N>,
    ) -> Option<usize> {
        if items.is_empty() {
            parts::empty(ui, self.if_empty);
            return None;
        }
        let mut clicked = None;
        let colors = palette(ui);
        ui.spacing_mut().item_spacing.y = 0.0;
        let (_, head) = ui.allocate_space(vec2(ui.available_width(), ROW));
        let headings = columns.map(|(Column::Text(name, _) | Column::Number(name, _))| name.to_owned());
        paint(ui, head, &columns, &headings, |_| theme::strong(SMALL), colors.muted);
        ui.painter().hline(head.x_range(), head.bottom() - 0.5, Stroke::new(1.0, colors.line));
        let area = ScrollArea::vertical().id_salt(&headings[..]).auto_shrink(false).min_scrolled_height(ROW);
        area.show_rows(ui, ROW, items.len(), |ui, in_view| {
            for (position, Row { cells, title, rides }) in in_view.clone().zip(items[in_view].iter().map(row)) {
                let (rect, response) = ui.allocate_exact_size(vec2(head.width(), ROW), Sense::click());
                widgets::name(&response, || cells.join(", "));
                if response.hovered() || response.has_focus() {
                    ui.painter().rect_filled(rect, 4, colors.accent_wash);
                }
                ui.painter().hline(rect.x_range(), rect.bottom() - 0.5, Stroke::new(1.0, colors.faint_line));
                let font = |column| if column == 0 { theme::strong(BODY) } else { theme::regular(BODY) };
                let cut = paint(ui, rect, &columns, &cells, font, colors.text);
                parts::lead(&response, self.desk, self.out, &title, &rides);
                clicked = clicked.or(response.clicked().then_some(position));
                if !cut.is_empty() {
                    response.on_hover_text(cut.join("\n"));
                }
            }
        });
        clicked
    }
}

/// Returns the cells that did not fit.
fn paint<'a>(
    ui: &Ui,
    rect: Rect,
    columns: &[Column],
    cells: &'a [String],
    font: impl Fn(usize) -> FontId,
    ink: Color32,
) -> Vec<&'a str> {
    let share = |&(Column::Text(_, share) | Column::Number(_, share)): &Column| share;
    let (unit, mut left, mut cut) = (rect.width() / columns.iter().map(share).sum::<f32>(), rect.left(), Vec::new());
    for (position, (column, cell)) in columns.iter().zip(cells).enumerate() {
        let room = unit * share(column) - 2.0 * GAP;
        let spare = room - ui.painter().layout_no_wrap(cell.clone(), font(position), ink).size().x;
        let indent = if matches!(column, Column::Number(..)) { spare.max(0.0) } else { 0.0 };
        widgets::line(ui.painter(), pos2(left + GAP + indent, rect.center().y), room, cell, font(position), ink);
        cut.extend((spare < 0.0).then_some(cell.as_str()));
        left += unit * share(column);
    }
    cut
}
