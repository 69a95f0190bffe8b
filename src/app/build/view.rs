//! The mode's layout: the lists on the left, a table in the middle, and the open record's form on the right.

use egui::{Align, Button, CentralPanel, Frame, Layout, Margin, Panel, RichText, ScrollArea, Ui, vec2};
use egui_phosphor::regular as icon;

use super::form::{Form, Reply};
use super::places::PlaceMap;
use super::questions::{self, Picker};
use super::table::Table;
use super::{Action, Tab, attention, fields};
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::import;
use crate::app::theme::{GAP, PAD, RADIUS, palette};
use crate::app::widgets::{self, Look};
use crate::day::edit::{Calendar, Entry, List};
use crate::wording::{count, counted, sentence};

/// Made anew when another day opens.
#[derive(Default)]
pub struct View {
    /// With the revision that it is for.
    calendar: Option<(u64, Calendar)>,
    /// By list.
    tables: [Table; 5],
    map: PlaceMap,
    /// How often more rows that need attention were asked for.
    more_pages: usize,
    /// Errors that belong to no field of the form.
    other_causes: Vec<String>,
}

impl View {
    /// Drawn each frame, in every mode.
    pub fn dialogs(&mut self, ui: &mut Ui, desk: &Desk, out: &mut Output) {
        questions::show(ui.ctx(), desk, out);
    }

    fn calendar(&mut self, desk: &Desk) -> Calendar {
        let revision = desk.document.version();
        self.calendar.take_if(|(made_for, _)| *made_for != revision);
        let mut calendar = self.calendar.get_or_insert_with(|| (revision, Calendar::of(desk.day()))).1.clone();
        calendar.twelve_hours = desk.format().units.twelve_hours;
        calendar
    }

    /// The open record's form, on the right.
    pub fn side_form(&mut self, ui: &mut Ui, desk: &Desk, out: &mut Output) {
        let (calendar, frame) = (self.calendar(desk), Frame::new().fill(palette(ui).panel).inner_margin(PAD));
        let panel = Panel::right("form").frame(frame).resizable(false).exact_size(400.0);
        panel.show(ui, |ui| form(ui, desk, &calendar, &mut self.other_causes, out));
    }

    /// Fills the window between the toolbar and the status bar.
    pub fn show(&mut self, ui: &mut Ui, desk: &Desk, out: &mut Output) {
        let (state, colors, calendar) = (&desk.build, palette(ui), self.calendar(desk));
        let panel = Frame::new().fill(colors.panel).inner_margin(PAD);
        Panel::left("lists")
            .frame(panel)
            .resizable(false)
            .exact_size(184.0)
            .show(ui, |ui| tabs(ui, desk, &calendar, out));
        let Tab::List(list) = state.tab else {
            CentralPanel::no_frame().frame(panel).show(ui, |ui| {
                let column = ui
                    .max_rect()
                    .with_max_x(ui.max_rect().left() + if state.tab == Tab::Rules { 780.0 } else { 520.0 });
                ui.scope_builder(egui::UiBuilder::new().max_rect(column), |ui| {
                    form(ui, desk, &calendar, &mut self.other_causes, out)
                });
            });
            return;
        };
        if state.draft.borrow().is_some() {
            self.side_form(ui, desk, out);
        } else if attention::rows(desk.day(), list).next().is_some() {
            let beside = Panel::right("attention").frame(panel).resizable(false).exact_size(400.0);
            beside.show(ui, |ui| attention::show(ui, desk, list, &mut self.more_pages, out));
        }
        CentralPanel::no_frame().frame(Frame::new().fill(colors.surface)).show(ui, |ui| {
            Frame::new().inner_margin(Margin::symmetric(PAD, 8)).show(ui, |ui| {
                ui.horizontal(|ui| {
                    widgets::command(ui, desk, out, Look::Plain, Command::Build(Action::Add(list)));
                    if list != List::Contractors {
                        widgets::command(ui, desk, out, Look::Plain, Command::Import(import::Action::Choose));
                    }
                    self.tables[list as usize].search_field(ui, desk, list);
                });
            });
            if list == List::Places {
                let height = ui.available_height() * 0.55;
                Panel::bottom("places")
                    .frame(Frame::new())
                    .resizable(false)
                    .exact_size(height)
                    .show(ui, |ui| map(ui, desk, &mut self.map, out));
            }
            CentralPanel::no_frame().show(ui, |ui| self.tables[list as usize].show(ui, desk, &calendar, list, out));
        });
    }
}

fn tabs(ui: &mut Ui, desk: &Desk, calendar: &Calendar, out: &mut Output) {
    widgets::title(ui, calendar.date.strftime("%a %-d %b %Y").to_string());
    widgets::muted(ui, &desk.day().timezone);
    ui.add_space(GAP);
    for tab in Tab::ALL {
        let (symbol, words) = tab.face();
        let size = if let Tab::List(list) = tab { count(desk.day().ids(list).len()) } else { String::new() };
        let waits = matches!(tab, Tab::List(list) if attention::rows(desk.day(), list).next().is_some());
        let mark = RichText::new(if waits { icon::WARNING } else { "" }).color(palette(ui).warn);
        let button = Button::selectable(desk.build.tab == tab, format!("{symbol}  {words}"));
        let response =
            ui.add(button.right_text((mark, RichText::new(size))).min_size(vec2(ui.available_width(), 30.0)));
        widgets::name(&response, || words.into());
        if response.clicked() {
            out.push(Command::Build(Action::Show(tab)));
        }
    }
    ui.with_layout(Layout::bottom_up(Align::Min).with_cross_justify(true), |ui| {
        for action in [Action::Tomorrow, Action::NewDay] {
            widgets::command(ui, desk, out, Look::Plain, Command::Build(action));
        }
    });
}

/// A click on a place opens it, and one elsewhere puts the open place there.
fn map(ui: &mut Ui, desk: &Desk, map: &mut PlaceMap, out: &mut Output) {
    let mut draft = desk.build.draft.borrow_mut();
    let open = draft.as_ref().and_then(|draft| if let Entry::Place(place) = &draft.entry { Some(place) } else { None });
    let Some(click) = map.show(ui, desk.day().places.iter(), open, desk.format().units.miles) else { return };
    if let Some(place) = click.on {
        out.push(Command::Build(Action::Open(List::Places, place.id.clone())));
    } else if let Some(draft) = &mut *draft
        && let Entry::Place(place) = &mut draft.entry
    {
        [place.lat, place.lon] = click.at.map(Some);
        draft.notes.unread.retain(|path, _| path != "lat" && path != "lon");
        draft.check(desk.day());
        ui.ctx().request_repaint();
    }
}

fn form(ui: &mut Ui, desk: &Desk, calendar: &Calendar, other_causes: &mut Vec<String>, out: &mut Output) {
    let (state, day, colors) = (&desk.build, desk.day(), palette(ui));
    let title = match (state.tab, state.open_id()) {
        (Tab::List(list), _) if let many @ 2.. = state.open_ids().len() => counted(many, list.noun()),
        (Tab::List(list), Some(id)) => format!("{} {id}", sentence(list.noun())),
        (Tab::List(list), None) => format!("New {}", list.noun()),
        (tab, _) => tab.face().1.into(),
    };
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            for action in [Action::Delete, Action::Duplicate].into_iter().filter(|action| action.is_enabled(desk)) {
                widgets::command(ui, desk, out, Look::Icon, Command::Build(action));
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| widgets::title(ui, &title));
        });
    });
    let footer = Frame::new().inner_margin(Margin { top: PAD, ..Margin::ZERO });
    Panel::bottom("answers").frame(footer).resizable(false).show(ui, |ui| {
        for cause in &*other_causes {
            widgets::callout(ui, (colors.bad, colors.bad_wash), icon::WARNING_CIRCLE, &sentence(cause));
        }
        ui.horizontal(|ui| {
            widgets::command(ui, desk, out, Look::Primary, Command::Build(Action::Apply));
            widgets::command(ui, desk, out, Look::Plain, Command::Build(Action::Discard));
            if state.is_touched() {
                ui.weak("Not applied yet");
            }
        });
    });
    let Some(draft) = &mut *state.draft.borrow_mut() else { return };
    let own = draft.entry.key().map(|(list, _)| {
        (list, draft.was().and_then(|id| day.position(list, id)).unwrap_or_else(|| day.ids(list).len()))
    });
    let before = draft.entry.clone();
    let (notes, new_places) = (&mut draft.notes, &draft.new_places);
    let mut form = Form {
        day,
        calendar,
        notes,
        new_places,
        other_places: &|typed| desk.other_places(typed),
        own,
        prefix: String::new(),
        is_for_many: !draft.others.is_empty(),
        reply: Reply::default(),
    };
    ScrollArea::vertical().id_salt(title).auto_shrink(false).show(ui, |ui| {
        ui.set_width(ui.available_width() - f32::from(PAD));
        ui.spacing_mut().item_spacing.y = 4.0;
        if let Some(row) = &draft.mends {
            let frame = Frame::new().fill(colors.surface).stroke((1.0, colors.line)).corner_radius(RADIUS);
            frame.inner_margin(10).show(ui, |ui| attention::describe(ui, row, 8));
            ui.add_space(GAP);
        }
        if let Some((_, id)) = draft.original.key().filter(|_| form.is_for_many) {
            widgets::muted(ui, format!("These are the values of {id}. What you change here is changed for all."));
        }
        fields::show(&mut form, ui, &mut draft.entry, state.tab);
        ui.add_space(GAP);
    });
    let others = form.other_causes();
    if others != *other_causes {
        *other_causes = others;
        ui.ctx().request_repaint();
    }
    let reply = form.reply;
    reply.place.into_iter().for_each(|(stop, place)| draft.choose_place(day, stop, place));
    if draft.entry != before {
        draft.follow_rules(&before, day, calendar);
        draft.check(day);
        ui.ctx().request_repaint();
    }
    if let Some(stop) = reply.pick {
        state.picker.replace(Some(Picker::new(stop)));
    }
    if reply.entered {
        out.push(Command::Build(Action::Apply));
    }
}
