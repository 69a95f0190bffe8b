//! Opening and saving, off the window's thread, and the question before changes are lost.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use egui::{Context, ViewportCommand};
use egui_file_dialog::{DialogMode, DialogState, FileDialog};

use super::command::{Command, Output};
use super::desk::{Dialog, Mode, Notice};
use super::document::Document;
use super::{App, chooser};
use crate::day::{self, Day};

const NOT_SAVED: &str = "The day was not saved";

enum Done {
    Opened(Box<Document>),
    Saved { revision: u64, path: PathBuf },
    Failed { title: &'static str, body: String },
}

type Job = Box<dyn FnOnce() -> Done + Send>;

#[derive(Default)]
pub struct Files {
    chooser: Option<FileDialog>,
    /// Jobs run one at a time, so that an older save cannot land on a newer one.
    running: Option<JoinHandle<Done>>,
    waiting: VecDeque<Job>,
    /// What the user was about to do when asked to save first.
    after_save: Option<Command>,
    quitting: bool,
}

impl Files {
    pub fn is_choosing(&self) -> bool {
        self.chooser.is_some()
    }

    pub fn is_busy(&self) -> bool {
        self.running.is_some() || !self.waiting.is_empty()
    }

    pub fn may_close(&self) -> bool {
        self.quitting && !self.is_busy()
    }

    pub fn go_on_after_save(&mut self, out: &mut Output) {
        out.commands.extend(self.after_save.take());
    }

    pub fn choose_where_to_save(&mut self, document: &Document) {
        self.chooser = Some(chooser::to_save(document));
    }
}

pub fn read_or_sample(path: Option<&Path>) -> Result<Day, String> {
    path.map_or_else(|| Ok(day::sample()), Day::read).map_err(|error| error.to_string())
}

impl App {
    /// Runs a command that closes the day, or first asks what to do with its changes.
    pub(super) fn leave_day(&mut self, ctx: &Context, command: Command) {
        self.desk.drag = None;
        if self.desk.has_unsaved_work() {
            self.end_simulation();
            self.desk.dialog = Some(Dialog::Unsaved { then: command });
        } else {
            self.go_on(ctx, &command);
        }
    }

    pub(super) fn answer_unsaved(&mut self, ctx: &Context, save: bool) {
        let Some(Dialog::Unsaved { then }) = self.desk.dialog.take() else { return };
        if save {
            self.desk.solving = None;
            self.files.after_save = Some(then);
            self.save(ctx);
        } else {
            self.go_on(ctx, &then);
        }
    }

    fn go_on(&mut self, ctx: &Context, command: &Command) {
        self.desk.solving = None;
        match command {
            Command::Open => self.files.chooser = Some(chooser::to_open(&self.desk.document)),
            Command::OpenSample => self.read(ctx, None),
            Command::Begin(day) => {
                self.desk.open(Document::open(Day::clone(day), None));
                self.desk.mode = Mode::Bookings;
                self.views.reset();
            }
            _ => self.files.quitting = true,
        }
    }

    pub(super) fn save(&mut self, ctx: &Context) {
        match self.desk.document.path.clone() {
            Some(path) => self.write(ctx, path),
            None => self.files.choose_where_to_save(&self.desk.document),
        }
    }

    /// Reads a day file, or with no path the sample.
    pub(super) fn read(&mut self, ctx: &Context, path: Option<PathBuf>) {
        self.desk.notice = Some(Notice::Done("Opening…".into()));
        self.queue(ctx, move || match read_or_sample(path.as_deref()) {
            Ok(day) => Done::Opened(Box::new(Document::open(day, path))),
            Err(body) => Done::Failed { title: "The day could not be opened", body },
        });
    }

    pub(super) fn write(&mut self, ctx: &Context, path: PathBuf) {
        if self.desk.dispatch.live().is_some() {
            return self.save_live(path);
        }
        let (day, revision) = (self.desk.document.to_day(), self.desk.document.revision());
        self.queue(ctx, move || match day.write(&path) {
            Ok(()) => Done::Saved { revision, path },
            Err(error) => Done::Failed { title: NOT_SAVED, body: error.to_string() },
        });
    }

    pub(super) fn not_saved(&mut self, body: String) {
        self.finish(Done::Failed { title: NOT_SAVED, body }, &mut Output::default());
    }

    fn queue(&mut self, ctx: &Context, job: impl FnOnce() -> Done + Send + 'static) {
        self.files.waiting.push_back(Box::new(job));
        ctx.request_repaint();
    }

    pub(super) fn poll_files(&mut self, ctx: &Context, out: &mut Output) {
        self.poll_chooser(ctx, out);
        if let Some(thread) = self.files.running.take_if(|thread| thread.is_finished()) {
            let body = "Reading or writing it ended unexpectedly.".into();
            self.finish(thread.join().unwrap_or(Done::Failed { title: "The file could not be used", body }), out);
            ctx.request_repaint();
        }
        if self.files.running.is_none() {
            self.files.running = self.files.waiting.pop_front().map(thread::spawn);
        }
        if self.files.is_busy() {
            ctx.request_repaint_after(Duration::from_millis(20));
        } else if self.files.quitting {
            ctx.send_viewport_cmd(ViewportCommand::Close);
        }
    }

    fn poll_chooser(&mut self, ctx: &Context, out: &mut Output) {
        let Some(chooser) = &mut self.files.chooser else { return };
        match chooser::show(ctx, chooser) {
            DialogState::Open => return,
            DialogState::Picked(path) if chooser.mode() == DialogMode::SaveFile => out.push(Command::SaveTo(path)),
            DialogState::Picked(path) => out.push(Command::OpenPath(path)),
            _ => self.files.after_save = None,
        }
        self.files.chooser = None;
    }

    fn finish(&mut self, done: Done, out: &mut Output) {
        match done {
            Done::Opened(document) => {
                self.desk.open(*document);
                self.views.reset();
                // What the views returned this frame points into the day that is gone.
                *out = Output::default();
            }
            Done::Saved { revision, path } => {
                self.desk.document.mark_saved(revision, path);
                let at = jiff::ZonedDateTime::now().strftime("%H:%M");
                self.desk.notice = Some(Notice::Done(format!("Saved {} at {at}", self.desk.document.title())));
                self.files.go_on_after_save(out);
            }
            Done::Failed { title, body } => {
                (self.files.after_save, self.files.quitting, self.desk.notice) = (None, false, None);
                self.desk.dialog = Some(Dialog::Message { title: title.into(), body });
            }
        }
    }
}
