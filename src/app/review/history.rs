//! Who did what to the day, or to one ride, driver or car.

use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::Arc;

use egui::{Align, Context, Layout, TextEdit, Ui};
use egui_file_dialog::FileDialog;

use super::table::Column::Text;
use super::table::{Row, Table};
use super::{Action, Page, parts};
use crate::app::chooser;
use crate::app::command::{Command, Output};
use crate::app::desk::{Desk, Focus, Mode, Notice};
use crate::app::widgets::{self, Look};
use crate::journal::{Entry, Filter, Subject, export};
use crate::task::Task;

#[derive(Default)]
pub struct State {
    search: RefCell<Search>,
    chooser: Option<FileDialog>,
    export: Option<Task<Result<PathBuf, String>>>,
}

#[derive(Default)]
struct Search {
    /// As they are typed.
    subject: String,
    by: String,
    filter: Filter,
    /// The revision and the filter that they were found for, and the entries, newest first.
    found: (u64, Filter, Vec<Arc<Entry>>),
}

impl State {
    pub fn is_choosing(&self) -> bool {
        self.chooser.is_some()
    }
}

fn field(ui: &mut Ui, name: &str, typed: &mut String) -> bool {
    let response = ui.add(
        TextEdit::singleline(typed)
            .hint_text(name)
            .char_limit(200)
            .margin(egui::Margin::symmetric(8, 5))
            .desired_width(150.0),
    );
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_label(name));
    response.changed()
}

pub fn show(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    let (Search { subject, by, filter, found }, edition) =
        (&mut *desk.review.history.search.borrow_mut(), desk.edition());
    let title = filter.subject.as_ref().map_or("History of the day".into(), |it| format!("History of {}", it.id()));
    let (top, rest) = parts::above(ui.max_rect(), 28.0);
    ui.scope_builder(egui::UiBuilder::new().max_rect(top).layout(Layout::left_to_right(Align::Center)), |ui| {
        let given = |typed: &str| Some(typed.trim().to_owned()).filter(|it| !it.is_empty());
        if field(ui, "Ride, driver or car", subject) {
            filter.subject = given(subject).map(|id| Subject::named(desk.booked_day(), &id));
        }
        field(ui, "Done by", by);
        field(ui, "Any words", &mut filter.words);
        filter.by = given(by);
        widgets::tick(ui, &mut filter.only_not_done, "Only what was refused");
        widgets::tick(ui, &mut filter.without_solver, "Hide solves and re-plans");
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            widgets::command(ui, desk, out, Look::Plain, Command::Review(Action::ExportHistory));
        });
    });
    if (found.0, &found.1) != (edition.revision, filter) {
        *found = (
            edition.revision,
            filter.clone(),
            edition.history.iter().rev().filter(|it| filter.admits(it)).cloned().collect(),
        );
    }
    parts::card(ui, rest, &title, |ui| {
        let if_empty =
            if edition.history.is_empty() { "Every change will be listed here." } else { "Nothing matches." };
        let columns = [Text("When", 1.3), Text("Who", 1.3), Text("Outcome", 0.9), Text("What", 9.0)];
        Table { desk, out, if_empty }.show(ui, &found.2, columns, |entry| {
            let (operation, outcome) = (&entry.operation, &entry.outcome);
            let rides = outcome.rides.iter().chain(outcome.moves.iter().map(|it| &it.ride)).cloned().collect();
            let cells = [
                parts::dated(desk, operation.at),
                operation.by.clone(),
                outcome.fate.label().into(),
                filter.text(entry),
            ];
            Row { title: outcome.words.clone(), rides, cells }
        });
    });
}

impl Desk {
    pub(super) fn show_history_of_selection(&mut self) {
        let subject = self.selection.map(|focus| match focus {
            Focus::Ride(ride) => Subject::Ride(self.ride_id(ride).into()),
            Focus::Driver(driver) => Subject::Driver(self.document.problem().driver_id(driver).into()),
        });
        let (id, filter) = (subject.as_ref().map_or("", Subject::id).into(), Filter { subject, ..Filter::default() });
        self.review.history.search = RefCell::new(Search { subject: id, filter, ..Search::default() });
        (self.mode, self.review.page) = (Mode::Review, Page::History);
    }

    pub(super) fn choose_history_file(&mut self) {
        self.review.history.chooser = Some(chooser::to_write(&self.document, "Export the history", "history.csv"));
    }

    pub(in crate::app) fn export_history(&mut self, ctx: &Context, path: PathBuf) {
        let (entries, filter) = (self.edition().history.clone(), self.review.history.search.borrow().filter.clone());
        self.review.history.export = Some(Task::spawn(ctx, move |_| export(&entries, &filter, &path).map(|()| path)));
    }

    pub(in crate::app) fn poll_history_export(&mut self, ctx: &Context) {
        if let Some(path) = chooser::poll(ctx, &mut self.review.history.chooser) {
            self.export_history(ctx, path);
        }
        if let Some(outcome) = self.review.history.export.as_ref().and_then(Task::poll) {
            let notice = outcome
                .flatten()
                .map_or_else(Notice::Refused, |path| Notice::Done(format!("Wrote {}", path.display())));
            (self.review.history.export, self.notice) = (None, Some(notice));
        }
    }
}
