//! Fields that are picked from a list: tags, places, and a car's class.

use std::collections::BTreeSet;

use egui::{Button, ScrollArea, Ui, vec2};
use egui_phosphor::regular as icon;

use super::form::{self, Form, MOST_CHOICES, ROW_HEIGHT, icon_button};
use super::value::Value;
use crate::app::widgets;
use crate::day::{Day, FAVOURITE_COST, Place, fold};

/// What a field of tags is for, which decides what is offered for it.
#[derive(Clone, Copy, PartialEq)]
pub enum Tags {
    Skills,
    Features,
    Needs,
    Barred,
    Prefers,
}

/// Each tag with its words.
const MOST_OWN_PLACES: usize = 3;

fn offered(day: &Day, kind: Tags) -> Vec<(&str, String)> {
    let skills =
        || day.drivers.iter().flat_map(|it| &it.skills).chain(day.contractors.iter().flat_map(|it| &it.skills));
    let (features, needs) =
        (|| day.cars.iter().flat_map(|car| &car.features), || day.rides.iter().flat_map(|ride| &ride.needs));
    let tags: BTreeSet<&String> = match kind {
        Tags::Skills => skills().chain(needs()).collect(),
        Tags::Features => features().chain(needs()).collect(),
        _ => skills().chain(features()).collect(),
    };
    let drivers = day.drivers.iter().filter(|_| matches!(kind, Tags::Barred | Tags::Prefers));
    let drivers = drivers.map(|it| (it.id.as_str(), format!("{}  {}", it.id, it.name).trim_end().to_owned()));
    drivers
        .take(MOST_CHOICES)
        .chain(tags.into_iter().take(MOST_CHOICES).map(|tag| (tag.as_str(), tag.clone())))
        .collect()
}

/// `text` with the tag, or without it if it is there.
fn toggled(text: &str, tag: &str, kind: Tags) -> String {
    let mut items: Vec<String> = text.split(',').map(|it| it.trim().to_owned()).filter(|it| !it.is_empty()).collect();
    if items.extract_if(.., |item| name_in(item) == tag).count() == 0 {
        items.push(if kind == Tags::Prefers { format!("{tag}: {FAVOURITE_COST}") } else { tag.into() });
    }
    items.join(", ")
}

fn name_in(item: &str) -> &str {
    item.rsplit_once(": ").map_or(item, |(name, _)| name).trim()
}

impl Form<'_> {
    /// Under a field whose text is not yet a place. Enter takes the first.
    pub(super) fn suggest_places(&mut self, ui: &mut Ui, name: &str, stop: usize, typed: &str) {
        let (path, sought) = (format!("{}{name}", self.prefix), fold(typed));
        let is_meant = |place: &&Place| {
            let all = fold(&format!("{} {}", place.id, place.name));
            sought.split(' ').all(|word| all.contains(word))
        };
        let own = self.day.places.iter().chain(self.new_places).filter(is_meant).take(MOST_OWN_PLACES).cloned();
        let all: Vec<_> = own.chain((self.other_places)(typed)).collect();
        let is_entered = ui.input(|input| input.key_pressed(egui::Key::Enter))
            && ui.memory(|memory| memory.had_focus_last_frame(egui::Id::new(("field", &path))));
        let clicked = widgets::suggestions(ui, all.iter().map(Place::label));
        if let Some(place) = clicked.or(is_entered.then_some(0)).and_then(|nth| all.into_iter().nth(nth)) {
            self.notes.typed.remove(&path);
            (self.reply.place, self.reply.entered) = (Some((stop, place)), false);
        }
    }

    pub fn tags(&mut self, ui: &mut Ui, (name, label): (&str, &str), kind: Tags, value: &mut impl Value) {
        let day = self.day;
        self.field_with(ui, (name, label, "pick, or type with commas"), value, 1, |ui, text| {
            let (button, mut chosen) = (icon_button(ui, icon::CARET_DOWN, &format!("Choose: {label}")), None);
            egui::Popup::menu(&button).show(|ui| {
                ui.set_min_width(220.0);
                let all = offered(day, kind);
                if all.is_empty() {
                    widgets::muted(ui, "The day has none yet. Type one.");
                }
                ScrollArea::vertical().max_height(300.0).show(ui, |ui| {
                    for (tag, words) in all {
                        let tick = if text.split(',').any(|item| name_in(item) == tag) { icon::CHECK } else { "" };
                        let response = ui.add(Button::new(&words).right_text(tick));
                        widgets::name(&response, || words.clone());
                        chosen = response.clicked().then(|| toggled(text, tag, kind)).or(chosen.take());
                    }
                });
            });
            chosen
        });
        let written = value.write(self.calendar);
        let is_unknown = |tag: &&str| !tag.is_empty() && day.tags_on_offer().all(|it| it != tag);
        if let Some(tag) =
            written.split(',').map(name_in).filter(|_| !matches!(kind, Tags::Skills | Tags::Features)).find(is_unknown)
        {
            form::warning(ui, &format!("no driver or car has “{tag}”"));
        }
    }

    pub fn class(&mut self, ui: &mut Ui, category: &mut u32) {
        let mut chosen = Some(*category);
        self.class_or_any(ui, &mut chosen, false);
        *category = chosen.unwrap_or(0);
    }

    pub fn class_or_any(&mut self, ui: &mut Ui, category: &mut Option<u32>, offers_any: bool) {
        let day = self.day;
        let name = |category: Option<u32>| category.map_or("Any".into(), |it| day.class_name(it));
        let text = Button::new(name(*category)).right_text(icon::CARET_DOWN);
        let button = form::row(ui, "Car class", |ui| ui.add(text.min_size(vec2(ui.available_width(), ROW_HEIGHT))));
        egui::Popup::menu(&button).show(|ui| {
            ui.set_min_width(button.rect.width());
            let used: BTreeSet<u32> =
                day.cars.iter().map(|car| car.category).chain(0..day.firm.classes.len().max(2) as u32).collect();
            let next = used.last().map(|last| last + 1).filter(|_| day.firm.classes.is_empty());
            for choice in offers_any.then_some(None).into_iter().chain(used.into_iter().chain(next).map(Some)) {
                if ui.button(name(choice)).clicked() {
                    *category = choice;
                    self.notes.edited.insert("category".into());
                }
            }
        });
    }
}
