//! A list that is narrowed by typing and chosen from with the arrows and Enter.

use egui::{Align2, Key, Margin, Modifiers, RichText, ScrollArea, Sense, TextEdit, Ui, vec2};
use egui_phosphor::regular as icon;

use super::{Action, View};
use crate::app::command::{Command, Output};
use crate::app::theme::{BODY, RADIUS, SMALL, palette, regular};
use crate::app::widgets;

const ROW: f32 = 28.0;
const ROWS_SHOWN: usize = 11;

pub struct Picker {
    pub title: String,
    pub hint: &'static str,
    pub entries: Vec<Entry>,
}

pub struct Entry {
    pub icon: &'static str,
    pub words: String,
    /// A key, a change in cost or a reason.
    pub note: String,
    /// Whether a rule stands in its way. Choosing it then says which.
    pub refused: bool,
    pub command: Command,
}

impl Picker {
    /// Those with every word of the query: an exact name first, then those that begin with it.
    fn matches(&self, query: &str) -> Vec<&Entry> {
        let query = query.trim().to_lowercase();
        let mut found: Vec<&Entry> = self.entries.iter().collect();
        found.retain(|entry| query.split_whitespace().all(|word| entry.words.to_lowercase().contains(word)));
        found.sort_by_cached_key(|entry| {
            let words = entry.words.to_lowercase();
            (words.split(' ').next() != Some(&query), !words.starts_with(&query))
        });
        found
    }
}

impl View {
    pub(super) fn pick(&mut self, ui: &mut Ui, picker: &Picker, out: &mut Output) {
        let pressed = |modifiers, key| ui.input_mut(|input| input.consume_key(modifiers, key));
        let adds = pressed(Modifiers::SHIFT, Key::Enter);
        let [up, down, enter] = [Key::ArrowUp, Key::ArrowDown, Key::Enter].map(|key| pressed(Modifiers::NONE, key));
        widgets::title(ui, &picker.title);
        let field = TextEdit::singleline(&mut self.fields[0])
            .prefix(RichText::new(icon::MAGNIFYING_GLASS).color(palette(ui).muted))
            .hint_text(picker.hint)
            .margin(Margin::symmetric(8, 7))
            .desired_width(f32::INFINITY);
        let response = ui.add(field);
        ui.ctx().accesskit_node_builder(response.id, |node| node.set_label(picker.hint));
        if !response.has_focus() {
            response.request_focus();
        }
        let found = picker.matches(&self.fields[0]);
        let cursor = if response.changed() { 0 } else { self.cursor + usize::from(down) };
        self.cursor = cursor.saturating_sub(usize::from(up)).min(found.len().saturating_sub(1));
        let mut chosen = found.get(self.cursor).copied().filter(|_| enter || adds);

        // The height follows the whole list, so that the box holds still while it is narrowed.
        let height = picker.entries.len().clamp(1, ROWS_SHOWN) as f32 * ROW;
        let mut list = ScrollArea::vertical().auto_shrink(false).max_height(height).min_scrolled_height(height);
        if up || down || response.changed() || !self.begun {
            list = list.vertical_scroll_offset(self.cursor.saturating_sub(ROWS_SHOWN / 2) as f32 * ROW);
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        list.show_rows(ui, ROW, found.len(), |ui, rows| {
            if found.is_empty() {
                widgets::muted(ui, "Nothing matches.");
            }
            for position in rows {
                if row(ui, found[position], position == self.cursor) {
                    chosen = Some(found[position]);
                }
            }
        });
        let Some(entry) = chosen else { return };
        out.push(Command::Dismiss);
        out.push(match entry.command {
            Command::Reveal(focus) if adds => Command::Arrange(Action::Toggle(focus)),
            _ => entry.command.clone(),
        });
    }
}

/// Returns whether it was clicked.
fn row(ui: &mut Ui, entry: &Entry, is_current: bool) -> bool {
    let colors = palette(ui);
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::CLICK);
    widgets::name(&response, || format!("{}: {}", entry.words, entry.note));
    let painter = ui.painter();
    if is_current || response.hovered() {
        painter.rect_filled(rect, RADIUS, if is_current { colors.accent_wash } else { colors.shift });
    }
    let (symbol, ink) = if entry.refused { (icon::PROHIBIT, colors.muted) } else { (entry.icon, colors.text) };
    painter.text(rect.left_center() + vec2(16.0, 0.0), Align2::CENTER_CENTER, symbol, regular(15.0), ink);
    let at = rect.left_center() + vec2(34.0, 0.0);
    let width = painter.layout_no_wrap(entry.note.clone(), regular(SMALL + 0.5), ink).size().x.min(rect.width() * 0.6);
    let note_at = rect.right_center() - vec2(width + 14.0, 0.0);
    widgets::line(painter, note_at, width + 2.0, &entry.note, regular(SMALL + 0.5), colors.muted);
    widgets::line(painter, at, note_at.x - at.x - 8.0, &entry.words, regular(BODY), ink);
    response.clicked()
}
