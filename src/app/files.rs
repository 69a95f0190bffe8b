//! Opening and saving, off the window's thread, and the question before changes are lost.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use egui::Context;
use egui_file_dialog::{DialogMode, DialogState, FileDialog};

use super::command::{Command, Output};
use super::desk::{Dialog, Mode, Notice};
use super::document::Document;
use super::opening::{Opener, Opening};
use super::{App, chooser};
use crate::day::Day;
use crate::session::Request;
use crate::store::Keeper;
use crate::task::Task;

const NOT_SAVED: &str = "The day was not saved";
pub const NOT_OPENED: &str = "The day could not be opened";

/// What was opened, if anything, or a title and what went wrong.
type Done = Result<Option<Opening>, (&'static str, String)>;
type FileWork = Box<dyn FnOnce() -> Done + Send>;

#[derive(Default)]
pub struct Files {
    chooser: Option<FileDialog>,
    /// Of the day that is open.
    keeper: Keeper,
    /// Jobs run one at a time, so that a day is closed before it is opened again.
    running: Option<Task<Done>>,
    waiting: VecDeque<FileWork>,
    /// What the user was about to do when asked to save first.
    after_save: Option<Command>,
    quitting: bool,
}

impl Files {
    pub fn keeping(keeper: Keeper) -> Self {
        Self { keeper, ..Self::default() }
    }

    pub fn is_choosing(&self) -> bool {
        self.chooser.is_some()
    }

    pub fn is_busy(&self) -> bool {
        self.running.is_some() || !self.waiting.is_empty()
    }

    pub fn is_quitting(&self) -> bool {
        self.quitting
    }

    pub fn choose_where_to_save(&mut self, document: &Document) {
        self.chooser = Some(chooser::to_save(document));
    }
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}

impl App {
    /// Runs a command that closes the day, or first asks what to do with its changes.
    pub(super) fn leave_day(&mut self, ctx: &Context, command: Command) {
        self.desk.drag = None;
        if let Some(body) = self.desk.cost_of_leaving(&command) {
            let then = Command::Share(super::share::Action::LeaveFor(command.into()));
            self.desk.dialog = Some(Dialog::Confirm { title: "Leave the shared day?", body, then });
        } else if self.desk.has_unsaved_work() {
            if self.desk.edition().is_simulation() {
                self.desk.ask(Request::BackToReal);
            }
            self.desk.dialog = Some(Dialog::Unsaved { then: command });
        } else {
            self.go_on(ctx, &command);
        }
    }

    pub(super) fn answer_unsaved(&mut self, ctx: &Context, save: bool) {
        let Some(Dialog::Unsaved { then }) = self.desk.dialog.take() else { return };
        if save {
            self.save_and_then(ctx, then);
        } else {
            self.go_on(ctx, &then);
        }
    }

    pub(super) fn save_and_then(&mut self, ctx: &Context, then: Command) {
        self.desk.ask(Request::Abandon);
        self.files.after_save = Some(then);
        self.save(ctx);
    }

    /// For work that needs the day's file to itself. The window says `words` meanwhile.
    pub(super) fn close_and_open(
        &mut self,
        ctx: &Context,
        words: &'static str,
        open: impl FnOnce(Opener) -> Result<Opening, String> + Send + 'static,
    ) {
        self.open(ctx, NOT_OPENED, move |opener| opener.day(super::share::blank(words)));
        self.open(ctx, NOT_OPENED, move |opener| open(opener.afresh()));
    }

    pub(super) fn go_on(&mut self, ctx: &Context, command: &Command) {
        match command {
            Command::Open => self.files.chooser = Some(chooser::to_open(&self.desk.document)),
            &Command::OpenSample(sample) => self.open(ctx, NOT_OPENED, move |opener| opener.sample(sample)),
            Command::OpenRecent(path) => self.read(ctx, path.clone()),
            Command::Import(action) => self.leave_for_import(ctx, action),
            Command::Office(action) => self.leave_for_office(ctx, action),
            Command::Share(action) => self.leave_for_share(ctx, action),
            Command::Begin(day) => match self.opener(ctx).day(Day::clone(day)) {
                Ok(opening) => {
                    self.show_opened(ctx, opening);
                    self.desk.mode = Mode::Bookings;
                }
                Err(why) => self.fail(NOT_OPENED, why),
            },
            _ => {
                self.files.quitting = true;
                self.desk.link.close();
            }
        }
    }

    pub(super) fn save(&mut self, ctx: &Context) {
        if self.desk.link.seat.is_some() || self.desk.dated().is_some() && self.desk.edition().real.is_none() {
            let keeper = if self.desk.link.seat.is_some() { "A shared day" } else { "An office" };
            self.desk.notice = Some(Notice::Done(format!("{keeper} keeps every change at once")));
            return;
        }
        // A backup that was opened is saved as a day of its own.
        match self.desk.document.edition.path.clone().filter(|path| Day::has_ending(path)) {
            Some(path) => self.write(ctx, path, false),
            None => self.files.choose_where_to_save(&self.desk.document),
        }
    }

    pub(super) fn read(&mut self, ctx: &Context, path: PathBuf) {
        if self.desk.dated().is_some_and(|dated| is_same_file(&dated.office, &path)) {
            self.desk.mode = Mode::Office;
            return;
        }
        let is_running = self.desk.edition().real.as_ref().unwrap_or(&self.desk.edition().state).live().is_some();
        let is_shared_here = self.desk.link.server.as_ref().is_some_and(|server| is_same_file(server.file(), &path));
        if is_shared_here || (is_running || self.desk.dated().is_some()) && self.files.keeper.holds(&path) {
            // A second session would write the same journal.
            self.desk.notice = Some(Notice::Done("That day is open here, and up to date".into()));
            return;
        }
        self.desk.notice = Some(Notice::Done("Opening…".into()));
        self.open(ctx, NOT_OPENED, move |opener| opener.file(path));
    }

    fn opener(&self, ctx: &Context) -> Opener {
        let (home, wall_clock) = (self.desk.home.clone(), self.desk.wall_clock.clone());
        Opener { ctx: ctx.clone(), home, wall_clock, keeper: self.files.keeper.clone() }
    }

    /// `title` is for a failure.
    pub(super) fn open(
        &mut self,
        ctx: &Context,
        title: &'static str,
        open: impl FnOnce(Opener) -> Result<Opening, String> + Send + 'static,
    ) {
        let opener = self.opener(ctx);
        self.files.waiting.push_back(Box::new(move || open(opener).map(Some).map_err(|why| (title, why))));
        ctx.request_repaint();
    }

    pub(super) fn show_opened(
        &mut self,
        ctx: &Context,
        Opening { document, link, keeper, dialog, notice, shows_office }: Opening,
    ) {
        let import = std::mem::take(&mut self.desk.import);
        let mut last = self.desk.open(document, link);
        if shows_office {
            self.desk.resume_import(import);
        }
        last.close();
        self.files.waiting.push_front(Box::new(move || {
            drop(last);
            Ok(None)
        }));
        (self.files.keeper, self.desk.dialog, self.desk.notice, self.is_closed) = (keeper, dialog, notice, false);
        self.waiting.clear();
        self.greet_day(ctx, shows_office);
        ctx.request_repaint();
    }

    pub(super) fn greet_day(&mut self, ctx: &Context, shows_office: bool) {
        self.desk.document.edition.path.iter().for_each(|path| self.desk.settings.note_recent(path));
        if self.desk.link.can_write() && self.desk.link.seat.is_none() && self.desk.settings.asks_before_replanning {
            self.desk.ask(Request::AutoApply(false));
        }
        self.desk.enter_stage(true);
        self.views.reset();
        if shows_office {
            self.desk.mode = Mode::Office;
        }
        self.desk.give_office_day_its_roads(ctx);
    }

    /// With `replaces`, a person has chosen to replace whatever is there.
    pub(super) fn write(&mut self, ctx: &Context, path: PathBuf, replaces: bool) {
        match self.desk.edition().path.clone().filter(|_| !self.desk.link.can_write()) {
            Some(watched) => self.open(ctx, NOT_SAVED, move |opener| opener.copy(&watched, &path)),
            None => self.desk.ask(Request::Save { path, replaces }),
        }
    }

    pub(super) fn note_saved(&mut self, path: &Path, out: &mut Output) {
        self.desk.settings.note_recent(path);
        let (title, at) = (self.desk.day().title(Some(path)), jiff::ZonedDateTime::now().strftime("%H:%M"));
        self.desk.notice = Some(Notice::Done(format!("Saved {title} at {at}")));
        out.commands.extend(self.files.after_save.take());
    }

    pub(super) fn not_saved(&mut self, body: String) {
        self.fail(NOT_SAVED, body);
    }

    pub(super) fn poll_files(&mut self, ctx: &Context, out: &mut Output) {
        self.poll_chooser(ctx, out);
        if let Some(outcome) = self.files.running.as_ref().and_then(Task::poll) {
            self.files.running = None;
            match outcome.unwrap_or_else(|why| Err((NOT_OPENED, why))) {
                Ok(None) => {}
                Ok(Some(opening)) => {
                    self.show_opened(ctx, opening);
                    // What the views returned this frame points into the day that is gone.
                    *out = Output::default();
                }
                Err((title, body)) => self.fail(title, body),
            }
            ctx.request_repaint();
        }
        if self.files.running.is_none() {
            self.files.running = self.files.waiting.pop_front().map(|work| Task::spawn(ctx, |_| work()));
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

    fn fail(&mut self, title: &str, body: String) {
        (self.files.after_save, self.desk.notice) = (None, None);
        if self.desk.share.takes_refusal(&body) {
            return;
        }
        self.desk.dialog = Some(Dialog::Message { title: title.into(), body });
    }
}
