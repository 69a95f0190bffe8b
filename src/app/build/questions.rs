//! The questions of this mode: which new day, whether to start tomorrow, and where a stop is.

use egui::{Align, Context, Frame, Id, Layout, Modal, Ui, vec2};
use jiff::civil::Date;

use super::draft::Draft;
use super::places::PlaceMap;
use super::{Action, form};
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::theme::GAP;
use crate::app::widgets::{self, Look};
use crate::day::edit::{Calendar, Entry, List};
use crate::day::{Day, Place};
use crate::wording::counted;

pub struct NewDay {
    date: String,
    timezone: String,
    currency: String,
}

impl NewDay {
    /// Tomorrow, in the zone and currency of the open day.
    pub fn like(day: &Day) -> Self {
        let today = jiff::ZonedDateTime::now().date();
        let date = today.tomorrow().unwrap_or(today).to_string();
        Self { date, timezone: day.timezone.clone(), currency: day.currency.clone() }
    }

    fn date(&self) -> Option<Date> {
        self.date.trim().parse().ok().filter(|date: &Date| Day::YEARS.contains(&date.year()))
    }

    pub fn day(&self) -> Option<Day> {
        Day::empty(self.date()?, &self.timezone, &self.currency).ok()
    }

    fn show(&mut self, ui: &mut Ui) {
        let field = |ui: &mut Ui, label, text: &mut String| {
            form::row(ui, label, |ui| ui.add(form::line(text, "", ui.available_width()).id_salt(label)));
        };
        widgets::title(ui, "New day");
        ui.add_space(GAP);
        field(ui, "Date", &mut self.date);
        if self.date().is_none() {
            form::error(ui, "type a date such as 2026-03-10");
        }
        field(ui, "Time zone", &mut self.timezone);
        for cause in Day::empty(Date::default(), &self.timezone, "").err().unwrap_or_default() {
            form::error(ui, &cause.text);
        }
        field(ui, "Currency", &mut self.currency);
    }
}

fn show_tomorrow(ui: &mut Ui, desk: &Desk, tomorrow: &Day) {
    widgets::title(ui, format!("Start {}?", Calendar::of(tomorrow).date.strftime("%A %-d %B")));
    let (drivers, cars) = (counted(tomorrow.drivers.len(), "driver"), counted(tomorrow.cars.len(), "car"));
    let today = desk.document.title();
    widgets::muted(ui, format!("It begins with the {drivers}, {cars}, places and costs of {today}, and no rides."));
    widgets::muted(ui, format!("{today} is closed, and Undo does not bring it back."));
}

pub struct Picker {
    stop: usize,
    map: PlaceMap,
    chosen: Option<Place>,
    is_new: bool,
}

impl Picker {
    pub fn new(stop: usize) -> Self {
        Self { stop, map: PlaceMap::default(), chosen: None, is_new: false }
    }

    pub fn has_chosen(&self) -> bool {
        self.chosen.is_some()
    }

    pub fn show(&mut self, ui: &mut Ui, day: &Day, miles: bool, draft: &Draft) {
        let is_ride = matches!(draft.entry, Entry::Ride(_));
        widgets::title(ui, if is_ride { format!("Where is stop {}?", self.stop + 1) } else { "Where is it?".into() });
        widgets::muted(ui, "Click one of your places, or anywhere else to add a new one.");
        let places = day.places.iter().chain(&draft.new_places);
        let size = vec2(ui.available_width(), (ui.ctx().content_rect().height() - 300.0).min(480.0));
        if let Some(click) =
            ui.allocate_ui(size, |ui| self.map.show(ui, places.clone(), self.chosen.as_ref(), miles)).inner
        {
            let id = Day { places: places.cloned().collect(), ..Day::default() }.free_id(List::Places);
            let name = self.chosen.take().filter(|_| self.is_new).map(|place| place.name).unwrap_or_default();
            let new = Place { id, name, lat: Some(click.at[0]), lon: Some(click.at[1]) };
            (self.is_new, self.chosen) = (click.on.is_none(), Some(click.on.cloned().unwrap_or(new)));
        }
        let mut none = String::new();
        let name = self.chosen.as_mut().map_or(&mut none, |place| &mut place.name);
        form::row(ui, "Name of the place", |ui| {
            ui.add_enabled(self.is_new, form::line(name, "", ui.available_width()))
        });
    }

    pub fn answer(self, day: &Day, draft: &mut Draft) {
        self.chosen.into_iter().for_each(|place| draft.choose_place(day, self.stop, place));
    }
}

pub fn show(ctx: &Context, desk: &Desk, out: &mut Output) {
    let state = &desk.build;
    if state.new_day.borrow().is_some() {
        ask(ctx, desk, out, (420.0, Action::Create), |ui| {
            state.new_day.borrow_mut().iter_mut().for_each(|it| it.show(ui))
        });
    } else if let Some(tomorrow) = &state.tomorrow {
        ask(ctx, desk, out, (440.0, Action::Create), |ui| show_tomorrow(ui, desk, tomorrow));
    } else if state.picker.borrow().is_some() {
        ask(ctx, desk, out, (760.0, Action::UsePlace), |ui| {
            if let (Some(picker), Some(draft)) = (&mut *state.picker.borrow_mut(), &*state.draft.borrow()) {
                picker.show(ui, desk.day(), desk.format().units.miles, draft);
            }
        });
    }
}

fn ask(ctx: &Context, desk: &Desk, out: &mut Output, (width, yes): (f32, Action), body: impl FnOnce(&mut Ui)) {
    let frame = Frame::popup(&ctx.global_style()).inner_margin(20).corner_radius(10);
    let response = Modal::new(Id::new(("question", width as u32))).frame(frame).show(ctx, |ui| {
        ui.set_width(width);
        let on_button = ui.memory(|memory| memory.focused().is_some()) && !ctx.text_edit_focused();
        body(ui);
        if !on_button && ui.input(|input| input.key_pressed(egui::Key::Enter)) && yes.is_enabled(desk) {
            out.push(Command::Build(yes.clone()));
        }
        ui.add_space(2.0 * GAP);
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                widgets::command(ui, desk, out, Look::Primary, Command::Build(yes));
                widgets::command(ui, desk, out, Look::Plain, Command::Build(Action::Cancel));
            });
        });
    });
    if response.should_close() {
        out.push(Command::Build(Action::Cancel));
    }
}
