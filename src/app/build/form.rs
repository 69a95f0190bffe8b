//! The rows that forms are made of: a label, a field, and beneath it what is wrong.

use egui::{Button, CollapsingHeader, Key, Label, Response, RichText, ScrollArea, TextEdit, Ui, vec2};
use egui_phosphor::regular as icon;

use super::draft::Notes;
use super::value::Value;
use crate::app::theme::{self, BODY, GAP, SMALL, palette};
use crate::app::widgets;
use crate::day::edit::{Calendar, Cause, List};
use crate::day::{Day, Place};
use crate::wording::sentence;

const LABEL_WIDTH: f32 = 148.0;
pub const ROW_HEIGHT: f32 = 26.0;
const BUTTON_WIDTH: f32 = 26.0;
pub const MOST_CHOICES: usize = 200;

/// The file's names for the fields that causes mention, and the form's.
const WORDS: [(&str, &str); 10] = [
    ("unknown place \"\"", "choose a place"),
    (", and is needed unless travel.matrix has both metres and seconds", ": click the map"),
    ("start_earliest", "the earliest start"),
    ("start_latest", "the latest start"),
    ("end_earliest", "the earliest end"),
    ("end_latest", "the latest end"),
    ("pinned_start", "the pinned start"),
    ("min_shift_min", "the least paid time"),
    ("max_shift_min", "the longest shift"),
    ("after_min and before_min", "hours into the shift"),
];

pub struct Form<'a> {
    pub day: &'a Day,
    pub calendar: &'a Calendar,
    pub notes: &'a mut Notes,
    pub new_places: &'a [Place],
    /// Those that a text may mean, and the day does not have.
    pub other_places: &'a dyn Fn(&str) -> Vec<Place>,
    /// The record's list and position, which tell its own causes from those of others.
    pub own: Option<(List, usize)>,
    /// The path of the part that is being drawn, such as `stops[1].`.
    pub prefix: String,
    /// It edits several records at once.
    pub is_for_many: bool,
    pub reply: Reply,
}

#[derive(Default)]
pub struct Reply {
    pub entered: bool,
    /// Which of the record's places is to be picked on the map.
    pub pick: Option<usize>,
    /// Which of them was chosen from the suggestions, and as what.
    pub place: Option<(usize, Place)>,
    /// The paths that have a row, where their causes were shown.
    drawn: Vec<String>,
}

pub fn icon_button(ui: &mut Ui, symbol: &str, words: &str) -> Response {
    ui.spacing_mut().button_padding.x = 4.0;
    let response = ui.add(Button::new(symbol).min_size(vec2(BUTTON_WIDTH, ROW_HEIGHT)));
    widgets::name(&response, || words.into());
    response.on_hover_text(words)
}

/// A label of fixed width, and then the field that `add` draws.
pub fn row(ui: &mut Ui, label: &str, add: impl FnOnce(&mut Ui) -> Response) -> Response {
    let drawn = ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        let (rect, _) = ui.allocate_exact_size(vec2(LABEL_WIDTH, ROW_HEIGHT), egui::Sense::hover());
        widgets::line(ui.painter(), rect.left_center(), LABEL_WIDTH, label, theme::regular(BODY), palette(ui).muted);
        add(ui)
    });
    ui.ctx().accesskit_node_builder(drawn.inner.id, |node| node.set_label(label));
    drawn.inner
}

pub fn line<'a>(text: &'a mut String, hint: &str, width: f32) -> TextEdit<'a> {
    TextEdit::singleline(text).hint_text(hint.to_owned()).margin(vec2(7.0, 5.0)).desired_width(width)
}

pub fn error(ui: &mut Ui, text: &str) {
    remark(ui, text, palette(ui).bad);
}

/// For what the day takes, but is seldom meant.
pub fn warning(ui: &mut Ui, text: &str) {
    remark(ui, text, palette(ui).warn);
}

fn remark(ui: &mut Ui, text: &str, ink: egui::Color32) {
    ui.horizontal(|ui| {
        ui.add_space(LABEL_WIDTH + 4.0);
        let text = format!("{} {}", icon::WARNING_CIRCLE, sentence(text));
        ui.add(Label::new(RichText::new(text).size(SMALL).color(ink)).wrap());
    });
}

impl Form<'_> {
    fn is_own(&self, cause: &Cause) -> bool {
        let record = cause.record.as_ref().map(|record| (record.list.trim_end_matches('s'), record.index));
        record == self.own.map(|(list, index)| (list.noun(), index))
    }

    fn words(&self, text: &str) -> String {
        let times =
            text.split([' ', '(', ')']).filter_map(|word| Some((word, self.calendar.write(word.parse().ok()?))));
        let text = times.fold(text.to_owned(), |text, (word, time)| text.replace(word, &time));
        WORDS.iter().fold(text, |text, (name, words)| text.replace(name, words))
    }

    fn causes(&self) -> impl Iterator<Item = &Cause> {
        self.notes.causes.iter().filter(|_| self.notes.shows_causes)
    }

    fn errors(&mut self, ui: &mut Ui, path: String) {
        let cause = self.causes().find(|cause| self.is_own(cause) && cause.field == path);
        if let Some(text) = self.notes.unread.get(&path).or(cause.map(|cause| &cause.text)) {
            error(ui, &self.words(text));
        }
        self.reply.drawn.push(path);
    }

    /// The causes that no row has shown, such as what the edit would break in other records.
    pub fn other_causes(&self) -> Vec<String> {
        let shown = |cause: &Cause| self.is_own(cause) && self.reply.drawn.contains(&cause.field);
        self.causes().filter(|cause| !shown(cause)).take(3).map(|cause| self.words(&cause.to_string())).collect()
    }

    pub fn field(&mut self, ui: &mut Ui, name: &str, label: &str, hint: &str, value: &mut impl Value) {
        self.field_with(ui, (name, label, hint), value, 0, |_, _| None);
    }

    /// `beside` draws so many `buttons` after the field, and may return text to put in it.
    pub(super) fn field_with<T: Value>(
        &mut self,
        ui: &mut Ui,
        (name, label, hint): (&str, &str, &str),
        value: &mut T,
        buttons: u8,
        beside: impl FnOnce(&mut Ui, &str) -> Option<String>,
    ) {
        let path = format!("{}{name}", self.prefix);
        let typed = self.notes.typed.get(&path);
        let mut text = typed.cloned().unwrap_or_else(|| value.write(self.calendar));
        let (id, mut chosen) = (egui::Id::new(("field", &path)), None);
        let response = row(ui, label, |ui| {
            let width = ui.available_width() - f32::from(buttons) * (BUTTON_WIDTH + 4.0);
            let response = ui.add(line(&mut text, hint, width).id(id));
            chosen = beside(ui, &text);
            response
        });
        if response.changed() || chosen.is_some() {
            let text = chosen.unwrap_or(text);
            self.notes.unread.remove(&path);
            self.notes.edited.insert(path.clone());
            match T::read(text.trim(), self.calendar) {
                Ok(read) => *value = read,
                Err(why) => drop(self.notes.unread.insert(path.clone(), why)),
            }
            self.notes.typed.insert(path.clone(), text);
        } else if !response.has_focus() && !self.notes.unread.contains_key(&path) {
            self.notes.typed.remove(&path);
        }
        if response.gained_focus() {
            response.scroll_to_me(None);
        }
        self.reply.entered |= response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        self.errors(ui, path);
    }

    /// Minutes, typed as hours.
    pub fn hours(&mut self, ui: &mut Ui, name: &str, label: &str, hint: &str, minutes: &mut Option<f64>) {
        let shown = minutes.map(|minutes| (minutes / 0.06).round() / 1000.0);
        let mut hours = shown;
        self.field(ui, name, label, hint, &mut hours);
        if hours != shown {
            *minutes = hours.map(|hours| (hours * 3600.0).round() / 60.0);
        }
    }

    /// As `hours`, where none are 0.
    pub fn some_hours(&mut self, ui: &mut Ui, name: &str, label: &str, minutes: &mut f64) {
        let mut given = Some(*minutes);
        self.hours(ui, name, label, "", &mut given);
        *minutes = given.unwrap_or(0.0);
    }

    /// An id, typed or chosen from `lists`. With `stop`, it is that of the record's places, and suggests as it is typed.
    pub fn reference(
        &mut self,
        ui: &mut Ui,
        words: (&str, &str, &str),
        lists: &[List],
        stop: Option<usize>,
        value: &mut impl Value,
    ) {
        let (day, mut pick) = (self.day, false);
        self.field_with(ui, words, value, 1 + u8::from(stop.is_some()), |ui, text| {
            let button = icon_button(ui, icon::CARET_DOWN, &format!("Choose: {}", words.1));
            let chosen = egui::Popup::menu(&button).show(|ui| choices(ui, day, lists, text));
            pick = stop.is_some() && icon_button(ui, icon::MAP_PIN, &format!("On the map: {}", words.1)).clicked();
            chosen.and_then(|chosen| chosen.inner)
        });
        self.reply.pick = self.reply.pick.or(stop.filter(|_| pick));
        let id = value.write(self.calendar);
        let place = day.places.iter().chain(self.new_places).find(|place| lists == [List::Places] && place.id == id);
        if let Some(stop) = stop.filter(|_| place.is_none() && !id.is_empty()) {
            self.suggest_places(ui, words.0, stop, &id);
        }
        if let Some(place) = place.filter(|place| !place.name.is_empty()) {
            ui.horizontal(|ui| {
                ui.add_space(LABEL_WIDTH + 11.0);
                ui.add(Label::new(RichText::new(&place.name).size(SMALL).weak()).truncate());
            });
        }
    }

    pub fn flag(&mut self, ui: &mut Ui, label: &str, meaning: &str, value: &mut bool) {
        row(ui, label, |ui| widgets::tick(ui, value, meaning));
    }

    /// Fields that are seldom needed. They open when one of them is wrong.
    pub fn more(&mut self, ui: &mut Ui, title: &str, fields: impl FnOnce(&mut Self, &mut Ui)) {
        let id = egui::Id::new(("more", &self.prefix, title));
        let paths: Vec<String> = ui.data(|data| data.get_temp(id)).unwrap_or_default();
        let wrong = self.causes().any(|cause| self.is_own(cause) && paths.contains(&cause.field))
            || paths.iter().any(|path| self.notes.unread.contains_key(path));
        let first = self.reply.drawn.len();
        CollapsingHeader::new(title).id_salt(id).open(wrong.then_some(true)).show_unindented(ui, |ui| {
            fields(self, ui);
            ui.data_mut(|data| data.insert_temp(id, self.reply.drawn[first..].to_vec()));
        });
    }

    /// Parts that can be added and removed, such as stops.
    pub fn parts<T>(
        &mut self,
        ui: &mut Ui,
        (name, noun): (&str, &str),
        parts: &mut Vec<T>,
        new: impl FnOnce() -> T,
        mut fields: impl FnMut(&mut Self, &mut Ui, usize, &mut T),
    ) {
        let (mut removed, mut raised) = (None, None);
        for (index, part) in parts.iter_mut().enumerate() {
            let title = format!("{noun} {}", index + 1);
            ui.add_space(GAP / 2.0);
            ui.horizontal(|ui| {
                ui.label(RichText::new(sentence(&title)).font(theme::strong(BODY)));
                ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                    ui.spacing_mut().item_spacing.x = 4.0;
                    if icon_button(ui, icon::X, &format!("Remove {title}")).clicked() {
                        removed = Some(index);
                    }
                    if name == "stops"
                        && index > 0
                        && icon_button(ui, icon::ARROW_UP, &format!("Move {title} up")).clicked()
                    {
                        raised = Some(index);
                    }
                });
            });
            self.prefix = format!("{name}[{index}].");
            fields(self, ui, index, part);
            self.errors(ui, format!("{name}[{index}]"));
        }
        self.prefix.clear();
        self.errors(ui, name.into());
        let words = format!("Add a {noun}");
        let add = ui.button(format!("{}  {words}", icon::PLUS));
        widgets::name(&add, || words.clone());
        match (removed, raised) {
            (Some(index), _) => drop(parts.remove(index)),
            (_, Some(index)) => parts.swap(index - 1, index),
            _ => return parts.extend(add.clicked().then(new)),
        }
        // Their paths now lead to other parts.
        self.notes.typed.retain(|path, _| !path.starts_with(name));
        self.notes.unread.retain(|path, _| !path.starts_with(name));
    }
}

/// The records that match what is typed; all of them when it is a whole id.
fn choices(ui: &mut Ui, day: &Day, lists: &[List], typed: &str) -> Option<String> {
    let label = |list: List, index: usize, id: &str| match list {
        List::Places => format!("{id}  {}", day.places[index].name),
        List::Drivers => format!("{id}  {}", day.drivers[index].name),
        List::Cars => format!("{id}  {}", day.cars[index].name),
        List::Contractors => format!("{id}  {}", day.contractors[index].name),
        List::Rides => id.into(),
    };
    let all = lists.iter().flat_map(|&list| day.ids(list).into_iter().enumerate().map(move |(at, id)| (list, at, id)));
    let needle = if all.clone().any(|(.., id)| id == typed) { String::new() } else { typed.trim().to_lowercase() };
    let labelled = all.map(|(list, index, id)| (id, label(list, index, id)));
    let found: Vec<_> =
        labelled.filter(|(_, label)| label.to_lowercase().contains(&needle)).take(MOST_CHOICES).collect();
    ui.set_min_width(240.0);
    let mut chosen = None;
    ScrollArea::vertical().max_height(300.0).show(ui, |ui| {
        for (id, label) in &found {
            if ui.button(label.trim_end()).clicked() {
                chosen = Some((*id).to_owned());
            }
        }
        match found.len() {
            0 => widgets::muted(ui, "Nothing matches."),
            MOST_CHOICES => widgets::muted(ui, "Type a part of the name to find others."),
            _ => {}
        }
    });
    chosen
}
