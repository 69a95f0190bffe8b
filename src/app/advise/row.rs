//! A choice as a card that one click applies, and lists of them.

use egui::{Align2, Button, CursorIcon, RichText, Sense, Stroke, StrokeKind, Ui, pos2, vec2};

use super::Action;
use crate::app::command::{Command, Output};
use crate::app::desk::{Desk, Focus};
use crate::app::theme::{BODY, GAP, RADIUS, SMALL, palette, regular, strong};
use crate::app::widgets;
use crate::wording::count;

const SHOWN_AT_FIRST: usize = 4;
const SHOWN_PER_CLICK: usize = 20;
const NOTE_HEIGHT: f32 = 15.0;

pub struct Card {
    pub title: String,
    pub note: String,
    /// The figure on the right, and whether it is good news.
    pub figure: (String, bool),
    /// A lesser figure under it.
    pub aside: Option<String>,
    /// What lights up on the chart and the map under the pointer.
    pub focus: Option<Focus>,
    pub chosen: bool,
    pub action: Action,
}

pub fn card(ui: &mut Ui, desk: &Desk, out: &mut Output, card: Card) {
    let (colors, width) = (palette(ui), ui.available_width());
    let ink = if card.figure.1 { colors.good } else { colors.text };
    let figure = ui.painter().layout_no_wrap(card.figure.0, strong(12.5), ink);
    let title = ui.painter().layout(card.title, regular(BODY), colors.text, width - figure.size().x - 3.0 * GAP);
    let (rect, response) = ui.allocate_exact_size(vec2(width, title.size().y + NOTE_HEIGHT + 10.0), Sense::click());
    widgets::name(&response, || card.action.face(desk).1);
    if let Some(aside) = &card.aside {
        ui.ctx().accesskit_node_builder(response.id, |node| node.set_description(aside.as_str()));
    }
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
    let lit = card.chosen || response.hovered() || response.has_focus();
    let (fill, edge) = if lit { (colors.accent_wash, colors.accent) } else { (colors.surface, colors.line) };
    let (painter, inner) = (ui.painter(), rect.shrink2(vec2(GAP, 5.0)));
    painter.rect(rect, RADIUS, fill, Stroke::new(1.0, edge), StrokeKind::Inside);
    painter.galley(inner.min, title, colors.text);
    painter.galley(Align2::RIGHT_TOP.anchor_size(inner.right_top(), figure.size()).min, figure, ink);
    let at = inner.left_bottom() - vec2(0.0, NOTE_HEIGHT / 2.0);
    let mut right = inner.right();
    if let Some(aside) = &card.aside {
        right = painter.text(pos2(right, at.y), Align2::RIGHT_CENTER, aside, strong(SMALL), colors.muted).left()
            - GAP / 2.0;
    }
    widgets::line(painter, at, right - at.x, &card.note, regular(SMALL), colors.muted);
    if response.hovered() {
        out.hover = card.focus;
    }
    // After the first click of a double one, another choice lies under the pointer.
    if response.clicked() && !response.double_clicked() {
        out.push(Command::Advise(card.action.clone()));
    }
    response.on_hover_cursor(CursorIcon::PointingHand).on_hover_ui(|ui| {
        ui.label(card.action.face(desk).1);
        widgets::muted(ui, card.note);
        if let Some(aside) = card.aside {
            widgets::muted(
                ui,
                format!("{aside}: an estimate of the change once the other rides are planned around it."),
            );
        }
    });
}

/// The first few items, and a button for more. `name` tells the lists of one panel apart.
pub fn list<T>(ui: &mut Ui, name: &str, items: &[T], mut show: impl FnMut(&mut Ui, &T)) {
    let id = ui.id().with(name);
    let shown = ui.data(|data| data.get_temp(id)).unwrap_or(SHOWN_AT_FIRST);
    for item in items.iter().take(shown) {
        show(ui, item);
    }
    if items.len() <= SHOWN_AT_FIRST {
        return;
    }
    let (words, next) = match items.len().saturating_sub(shown) {
        0 => ("Show fewer".into(), SHOWN_AT_FIRST),
        left => (format!("Show more ({} left)", count(left)), shown + SHOWN_PER_CLICK),
    };
    if ui.add(Button::new(RichText::new(words).size(12.0).color(palette(ui).accent)).frame(false)).clicked() {
        ui.data_mut(|data| data.insert_temp(id, next));
    }
}
