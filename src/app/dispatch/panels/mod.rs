//! What the dispatcher works from: the queue, the background's offer, the log, and the forms for bookings and events.

mod booking;
mod calls;
mod digest;
mod fields;
mod finder;
mod log;
mod offer;
mod queue;
mod report;

use egui::{Button, Frame, Id, Key, Margin, Modal, Modifiers, Panel, Ui, WidgetInfo, WidgetType};
use egui_phosphor::regular as icon;

use super::Action;
use crate::app::command::{Command, Output};
use crate::app::desk::{Desk, Mode};
use crate::app::theme::{PAD, palette};
use crate::app::widgets;
use crate::day::Happening;
use crate::wording::count;
use booking::Booking;
use digest::Digest;
use fields::Answer;
use report::Report;

/// What a dispatcher does all day, each with a key.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Chore {
    Dispatch,
    Delay,
    Book,
    Report,
}

impl Chore {
    pub const ALL: [Self; 4] = [Self::Dispatch, Self::Delay, Self::Book, Self::Report];

    pub fn key(self) -> Key {
        match self {
            Self::Dispatch => Key::D,
            Self::Delay => Key::O,
            Self::Book => Key::N,
            Self::Report => Key::E,
        }
    }

    pub fn face(self) -> (&'static str, &'static str) {
        match self {
            Self::Dispatch => (icon::PAPER_PLANE_RIGHT, "Dispatch the selected ride, or the next"),
            Self::Delay => (icon::TIMER, "Report a delay of 10 minutes"),
            Self::Book => (icon::PHONE_PLUS, "New booking"),
            Self::Report => (icon::MEGAPHONE, "Report an event"),
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Tab {
    #[default]
    Queue,
    Improvements,
    Log,
}

enum Form {
    Booking(Box<Booking>),
    Report(Box<Report>),
}

#[derive(Default)]
pub struct View {
    digest: Option<Digest>,
    tab: Tab,
    form: Option<Form>,
    /// Whether the form has been drawn before.
    begun: bool,
    /// By a menu or a button.
    pub asked: Option<Chore>,
    finder: finder::Finder,
    snoozed: queue::Snoozed,
}

impl View {
    /// With no ride, puts the cursor in the search.
    pub fn find(&mut self, ride: Option<String>) {
        self.finder.seek(ride);
    }
}

fn report(what: Happening) -> Command {
    Command::Dispatch(Action::Report(what))
}

pub fn show(ui: &mut Ui, view: &mut View, desk: &Desk, out: &mut Output) {
    // At the foot, so that an offer's coming moves no button under the pointer.
    if view.tab != Tab::Improvements && desk.edition().dispatch.offer.as_deref().is_some() {
        let foot = Panel::bottom("offer").frame(Frame::new().inner_margin(PAD)).resizable(false);
        if foot.show(ui, |ui| offer::banner(ui, desk)).inner {
            view.tab = Tab::Improvements;
        }
    }
    Frame::new().inner_margin(Margin { bottom: 0, ..Margin::same(PAD) }).show(ui, |ui| tabs(ui, view, desk, out));
}

fn tabs(ui: &mut Ui, view: &mut View, desk: &Desk, out: &mut Output) {
    let Some(live) = desk.live() else { return };
    let digest = Digest::of(&mut view.digest, live);
    ui.horizontal(|ui| {
        for chore in [Chore::Book, Chore::Report] {
            if opener(ui, chore) {
                view.asked = Some(chore);
            }
        }
    });
    calls::alarm(ui, desk, digest);
    if view.finder.field(ui) {
        let edited = view.finder.results(ui, desk, digest, out);
        view.form = edited.map(|ride| Form::Booking(Box::new(Booking::of(desk, ride)))).or(view.form.take());
        return;
    }
    ui.horizontal(|ui| {
        let queue = format!("Queue ({})", count(digest.queue.len()));
        for (tab, words) in [(Tab::Queue, queue.as_str()), (Tab::Improvements, "Improvements"), (Tab::Log, "Log")] {
            if ui.add(widgets::tab(palette(ui), words, view.tab == tab)).clicked() {
                view.tab = tab;
            }
        }
    });
    match view.tab {
        Tab::Queue => queue::show(ui, desk, digest, &mut view.snoozed, out),
        Tab::Improvements => offer::show(ui, desk, out),
        Tab::Log => log::show(ui, desk, out),
    }
}

fn opener(ui: &mut Ui, chore: Chore) -> bool {
    let ((icon, words), key) = (chore.face(), chore.key());
    let response = ui.add(Button::new(format!("{icon}  {words}")));
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, words));
    response.on_hover_text(format!("{words}  ({})", key.name())).clicked()
}

/// The open form, or else the keys that open one.
pub fn dialogs(ui: &mut Ui, view: &mut View, desk: &Desk, out: &mut Output) {
    let Some(live) = desk.live().filter(|_| desk.mode == Mode::Dispatch) else {
        view.form = None;
        return;
    };
    let digest = Digest::of(&mut view.digest, live);
    let Some(form) = &mut view.form else {
        view.begun = false;
        let Some(chore) = view.asked.take().or_else(|| read_keys(ui, desk)) else { return };
        match chore {
            Chore::Dispatch => out.commands.extend(digest.to_dispatch(desk).map(queue::dispatch)),
            Chore::Delay => out.commands.extend(digest.selected(desk).ride.as_deref().map(queue::delay)),
            Chore::Book => view.form = Some(Form::Booking(Box::default())),
            Chore::Report => view.form = Some(Form::Report(Box::new(Report::about(digest.selected(desk))))),
        }
        ui.ctx().request_repaint();
        return;
    };
    let modal = Modal::new(Id::new("dispatch form")).frame(Frame::popup(ui.style()).inner_margin(20).corner_radius(10));
    let response = modal.show(ui.ctx(), |ui| {
        let first = !view.begun;
        view.begun |= !ui.is_sizing_pass();
        match form {
            Form::Booking(booking) => booking.show(ui, desk, live, first),
            Form::Report(report) => report.show(ui, desk, live, digest, first),
        }
    });
    // A stray click beside the form must not lose what a caller has said.
    let escaped = ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape));
    match response.inner {
        Answer::Given(what) => {
            // The caller is still on the line, and wants to know who is coming.
            if let Happening::Book { ride, .. } | Happening::Edit { ride, .. } = &what {
                view.finder.seek(Some(ride.id.clone()));
            }
            out.push(report(what));
        }
        Answer::Open if !escaped => return,
        Answer::Open | Answer::Cancelled => {}
    }
    (view.form, view.begun) = (None, false);
}

fn read_keys(ui: &Ui, desk: &Desk) -> Option<Chore> {
    let modal_is_open = ui.memory(|memory| memory.top_modal_layer().is_some());
    if modal_is_open || desk.dialog.is_some() || desk.drag.is_some() || ui.ctx().text_edit_focused() {
        return None;
    }
    // A key that is held down must not dispatch the whole queue.
    let pressed = |wanted: Key| {
        let is_it = |event: &egui::Event| {
            matches!(event, egui::Event::Key { key, pressed: true, repeat: false, modifiers, .. }
                if *key == wanted && modifiers.is_none())
        };
        ui.input(|input| input.events.iter().any(is_it))
    };
    Chore::ALL.into_iter().find(|chore| pressed(chore.key()))
}
