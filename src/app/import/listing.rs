//! A table of text to read, drawn only where it is in view.

use egui::{Color32, FontId, Rect, ScrollArea, Sense, Ui, WidgetInfo, WidgetType, vec2};

use crate::app::theme::{self, GAP, SMALL, palette};
use crate::app::widgets;

pub const ROW_HEIGHT: f32 = 24.0;
pub const TEXT: f32 = 12.5;

pub struct Listing {
    /// Each column's title and share of the width.
    pub titles: &'static [(&'static str, f32)],
    pub lines: Vec<Line>,
}

/// Its last cell runs on to the right edge.
pub struct Line {
    pub cells: Vec<String>,
    pub tone: Tone,
}

#[derive(Clone, Copy)]
pub enum Tone {
    Plain,
    Good,
    Warn,
    Bad,
}

impl Line {
    pub fn plain(cells: Vec<String>) -> Self {
        Self { cells, tone: Tone::Plain }
    }
}

impl Listing {
    pub fn show(&self, ui: &mut Ui, when_empty: &str) {
        let colors = palette(ui);
        if self.lines.is_empty() {
            ui.centered_and_justified(|ui| widgets::muted(ui, when_empty));
            return;
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::hover());
        let titles: Vec<_> = self.titles.iter().map(|title| title.0).collect();
        self.paint(ui, rect, &titles, theme::strong(SMALL), colors.muted);
        let area = ScrollArea::vertical().id_salt(&titles).auto_shrink(false).min_scrolled_height(0.0);
        area.show_rows(ui, ROW_HEIGHT, self.lines.len(), |ui, visible| {
            for line in &self.lines[visible] {
                let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::hover());
                let ink = match line.tone {
                    Tone::Plain => colors.text,
                    Tone::Good => colors.good,
                    Tone::Warn => colors.warn,
                    Tone::Bad => colors.bad,
                };
                self.paint(ui, rect, &line.cells, theme::regular(TEXT), ink);
                let words = line.cells.join(" · ");
                response.widget_info(|| WidgetInfo::labeled(WidgetType::Label, true, &words));
                response.on_hover_text_at_pointer(words);
            }
        });
    }

    fn paint(&self, ui: &Ui, row: Rect, cells: &[impl AsRef<str>], font: FontId, ink: Color32) {
        ui.painter().hline(row.x_range(), row.bottom() - 0.5, (1.0, palette(ui).faint_line));
        let row = row.shrink2(vec2(GAP, 0.0));
        let unit = row.width() / self.titles.iter().map(|title| title.1).sum::<f32>();
        let mut at = row.left_center();
        for (column, (cell, (_, share))) in cells.iter().zip(self.titles).enumerate() {
            let width = if column + 1 == cells.len() { row.right() - at.x } else { share * unit - GAP };
            widgets::line(ui.painter(), at, width, cell.as_ref(), font.clone(), ink);
            at.x += share * unit;
        }
    }
}
