//! The dialog's small controls.

use egui::{Button, Popup, Response, RichText, ScrollArea, Sense, TextEdit, Ui, vec2};
use egui_phosphor::regular as icon;

use crate::app::theme::{self, BODY, palette};
use crate::app::widgets;

const LABEL_WIDTH: f32 = 84.0;
/// Room for all that a column of rides can hold.
const LIST_HEIGHT: f32 = 530.0;
pub const HEIGHT: f32 = 26.0;

/// A label of fixed width, and then what `add` draws.
pub fn row<R>(ui: &mut Ui, label: &str, add: impl FnOnce(&mut Ui) -> R) -> R {
    let drawn = ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        let (rect, _) = ui.allocate_exact_size(vec2(LABEL_WIDTH, HEIGHT), Sense::hover());
        widgets::line(ui.painter(), rect.left_center(), LABEL_WIDTH, label, theme::regular(BODY), palette(ui).muted);
        add(ui)
    });
    drawn.inner
}

/// A button as wide as there is room, which looks as if it opens a list.
pub fn opener(text: impl Into<RichText>, width: f32) -> Button<'static> {
    Button::new(text.into()).right_text(icon::CARET_DOWN).truncate().min_size(vec2(width, HEIGHT))
}

/// The list that `button` opens. Returns what was chosen in it.
pub fn menu<T: PartialEq>(button: &Response, now: &T, choices: impl IntoIterator<Item = (T, String)>) -> Option<T> {
    let mut chosen = None;
    Popup::menu(button).show(|ui| {
        ui.set_min_width(button.rect.width().max(180.0));
        ui.spacing_mut().item_spacing.y = 1.0;
        ScrollArea::vertical().max_height(LIST_HEIGHT).min_scrolled_height(LIST_HEIGHT).show(ui, |ui| {
            for (value, words) in choices {
                let item = Button::new(&words).right_text(if value == *now { icon::CHECK } else { "" });
                let response = ui.add(item.min_size(vec2(0.0, 24.0)).wrap_mode(egui::TextWrapMode::Extend));
                widgets::name(&response, || words.clone());
                if response.clicked() {
                    chosen = Some(value);
                }
            }
        });
    });
    chosen
}

/// A labelled list, which reads `shown` while it is closed.
pub fn choice<T: PartialEq>(
    ui: &mut Ui,
    (label, shown): (&str, &str),
    now: &T,
    choices: impl IntoIterator<Item = (T, String)>,
) -> Option<T> {
    row(ui, label, |ui| {
        let button = ui.add(opener(shown, ui.available_width()));
        widgets::name(&button, || format!("{label}: {shown}"));
        menu(&button, now, choices)
    })
}

pub fn text(ui: &mut Ui, label: &str, text: &mut String, width: f32) -> Response {
    let response = ui.add(TextEdit::singleline(text).margin(vec2(7.0, 5.0)).desired_width(width));
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_label(label));
    response
}
