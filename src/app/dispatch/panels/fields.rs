//! The parts of the forms that are filled in while somebody is on the phone.

use egui::{Align, Button, Key, Label, Layout, Margin, Response, RichText, TextEdit, Ui, vec2};
use egui_phosphor::regular as icon;

use crate::app::theme::{BODY, GAP, SMALL, palette, strong};
use crate::app::widgets;
use crate::day::Happening;

const LONGEST_TEXT: usize = 200;
const SUGGESTED: usize = 3;

pub enum Answer {
    Open,
    Cancelled,
    Given(Happening),
}

pub fn text(ui: &mut Ui, name: &str, hint: &str, typed: &mut String, focus: bool) -> Response {
    widgets::section(ui, name);
    let edit = TextEdit::singleline(typed).hint_text(hint).char_limit(LONGEST_TEXT).return_key(None);
    let response = ui.add(edit.margin(Margin::symmetric(8, 6)).desired_width(f32::INFINITY));
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_label(name));
    if focus {
        response.request_focus();
    }
    response
}

/// A field that finds one of `records`, each an id and some words, by a part of either. Returns its id.
pub fn lookup(ui: &mut Ui, name: &str, typed: &mut String, records: &[(&str, String)], focus: bool) -> Option<String> {
    text(ui, name, "Type a part of its name or id", typed, focus);
    let (colors, query) = (palette(ui), typed.trim().to_lowercase());
    let mut found: Vec<_> = records.iter().filter(|(id, _)| *id == typed.trim()).collect();
    if found.is_empty() {
        found.extend(records.iter().filter(|(id, words)| id.to_lowercase() == query || words.to_lowercase() == query));
    }
    if found.is_empty() && !query.is_empty() {
        found.extend(records.iter().filter(|(id, words)| {
            let all = format!("{id} {words}").to_lowercase();
            query.split_whitespace().all(|word| all.contains(word))
        }));
    }
    let small = |words: String, ink| RichText::new(words).size(SMALL).color(ink);
    ui.allocate_ui_with_layout(vec2(ui.available_width(), 18.0), Layout::left_to_right(Align::Center), |ui| {
        ui.set_min_height(18.0);
        ui.spacing_mut().interact_size.y = 18.0;
        match found[..] {
            [] if query.is_empty() => {}
            [] => _ = ui.label(small("Nothing matches.".into(), colors.bad)),
            [(_, words)] => _ = ui.add(Label::new(small(format!("{} {words}", icon::CHECK), colors.good)).truncate()),
            _ => {
                let width = ui.available_width() / found.len().min(SUGGESTED) as f32 - GAP;
                for (id, words) in found.iter().take(SUGGESTED) {
                    let button = Button::new(small(words.clone(), colors.accent)).frame(false).small().truncate();
                    if ui.add_sized([width, 18.0], button).on_hover_text(words).clicked() {
                        *typed = (*id).into();
                    }
                }
            }
        }
    });
    if let [(id, _)] = found[..] { Some((*id).into()) } else { None }
}

/// The form's button and Cancel. Enter in a field gives the event, once there is one.
pub fn answer(ui: &mut Ui, words: &str, what: Option<Happening>) -> Answer {
    let colors = palette(ui);
    let face = RichText::new(words).font(strong(BODY)).color(colors.on_accent);
    let button = Button::new(face).fill(colors.accent).min_size(vec2(84.0, 0.0));
    ui.add_space(2.0 * GAP);
    let buttons = |ui: &mut Ui| [ui.add_enabled(what.is_some(), button), ui.button("Cancel")].map(|it| it.clicked());
    let [given, cancelled] =
        ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), buttons).inner).inner;
    let typing = ui.ctx().text_edit_focused() || ui.memory(|memory| memory.focused().is_none());
    match what {
        _ if cancelled => Answer::Cancelled,
        Some(what) if given || typing && ui.input(|input| input.key_pressed(Key::Enter)) => Answer::Given(what),
        _ => Answer::Open,
    }
}
