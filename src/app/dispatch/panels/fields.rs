//! The parts of the forms that are filled in while somebody is on the phone.

use std::cmp::Ordering;

use egui::{Align, Button, Key, Label, Layout, Margin, Response, RichText, TextEdit, Ui, vec2};
use egui_phosphor::regular as icon;

use crate::app::desk::Desk;
use crate::app::theme::{BODY, GAP, SMALL, palette, strong};
use crate::app::widgets;
use crate::day::Happening;
use crate::problem::{Seconds, Time};
use crate::wording::span;

const LONGEST_TEXT: usize = 200;
const SUGGESTED: usize = 3;
const TYPED_AROUND: Seconds = Seconds::hours(11);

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
    suggest(ui, typed, records, "Nothing matches.")
}

pub fn matches<'a, 'b>(typed: &str, records: &'a [(&'b str, String)]) -> Vec<&'a (&'b str, String)> {
    let query = typed.trim().to_lowercase();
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
    found
}

/// The line under such a field.
pub fn suggest(ui: &mut Ui, typed: &mut String, records: &[(&str, String)], if_none: &str) -> Option<String> {
    let (colors, found) = (palette(ui), matches(typed, records));
    let small = |words: String, ink| RichText::new(words).size(SMALL).color(ink);
    ui.allocate_ui_with_layout(vec2(ui.available_width(), 18.0), Layout::left_to_right(Align::Center), |ui| {
        ui.set_min_height(18.0);
        ui.spacing_mut().interact_size.y = 18.0;
        match found[..] {
            [] if typed.trim().is_empty() => {}
            [] => _ = ui.add(Label::new(small(if_none.into(), colors.bad)).truncate()),
            [(_, words)] => _ = ui.add(Label::new(small(format!("{} {words}", icon::CHECK), colors.good)).truncate()),
            _ => {
                let width = ui.available_width() / found.len().min(SUGGESTED) as f32 - GAP;
                for (id, words) in found.iter().take(SUGGESTED) {
                    let button = Button::new(small(words.clone(), colors.accent)).frame(false).small().truncate();
                    // It takes no Tab stop.
                    let button = button.sense(egui::Sense::CLICK);
                    if ui.add_sized([width, 18.0], button).on_hover_text(words).clicked() {
                        *typed = (*id).into();
                    }
                }
            }
        }
    });
    if let [(id, _)] = found[..] { Some((*id).into()) } else { None }
}

/// A time of day that is typed: the next at which the clock says so, or one up to an hour ago. "2:30" is the next half past
/// two, by day or by night; "02:30" and "2:30 am" are at night.
pub fn time(desk: &Desk, typed: &str) -> Option<Time> {
    let (now, typed) = (desk.now()?, typed.trim());
    if typed.is_empty() || typed.eq_ignore_ascii_case("now") {
        return Some(now);
    }
    let read = |text: &str| desk.format().read_time(text, now + TYPED_AROUND);
    let is_open = !typed.starts_with('0') && !typed.contains(char::is_alphabetic);
    let others = ["am", "pm"].into_iter().filter(|_| is_open).filter_map(|half| read(&format!("{typed}{half}")));
    read(typed).into_iter().chain(others).min()
}

/// "Tue 10 Mar, 14:30 · in 7 h 14".
pub fn as_understood(desk: &Desk, time: Time) -> String {
    let ahead = desk.now().map(|now| time - now).unwrap_or_default();
    let distance = match ahead.cmp(&Seconds::ZERO) {
        Ordering::Less => format!("{} ago", span(-ahead)),
        Ordering::Equal => "now".into(),
        Ordering::Greater => format!("in {}", span(ahead)),
    };
    format!("{}, {} · {distance}", desk.format().date(time), desk.format().time(time))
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
