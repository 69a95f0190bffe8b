//! Opening and saving, off the window's thread, and the question before changes are lost.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use egui::Context;
use egui_file_dialog::{DialogMode, DialogState, FileDialog};

use super::command::{Command, Output};
use super::desk::{Dialog, Mode, Notice};
use super::document::Document;
use super::keep::{Autosaver, Version, Watch};
use super::task::Task;
use super::{App, chooser};
use crate::day::{Day, Sample};
use crate::store::{Access, Autosave, KeepError, Keeper, Orphan, Stamp, backup_of};

const NOT_SAVED: &str = "The day was not saved";

/// A day read from its file, and ready to be shown.
#[expect(clippy::large_enum_variant, reason = "each holds a whole document, and one exists at a time")]
pub enum Opening {
    Editing(Document, Keeper),
    Watching { version: Version, path: PathBuf, editor: String, stamp: Option<Stamp> },
    Recovered(Document, Keeper, Autosave),
}

impl Opening {
    fn sample(sample: Sample) -> Self {
        Self::Editing(Document::open(sample.day(), None), Keeper::default())
    }

    /// With no path, the sample. `now` keeps the day that is open.
    pub fn of(now: &Keeper, path: Option<PathBuf>) -> Result<Self, String> {
        let Some(path) = path else { return Ok(Self::sample(Sample::CarService)) };
        Ok(match now.open(&path).map_err(|error| with_backup(&error, &path))? {
            (day, Access::Editing(keeper)) => Self::Editing(Document::open(day, Some(path)), keeper),
            (day, Access::Watching { editor, stamp }) => {
                Self::Watching { version: Version::of(day, &path), path, editor, stamp }
            }
        })
    }
}

fn with_backup(error: &KeepError, path: &Path) -> String {
    let backup = backup_of(path);
    if !backup.exists() {
        return error.to_string();
    }
    format!("{error}\n\nThe version before its last save is in {}, which opens like any day.", backup.display())
}

enum Done {
    Opened(Box<Opening>),
    Saved { revision: u64, path: PathBuf },
    Failed { title: &'static str, body: String },
}

impl Done {
    fn opened(opening: Result<Opening, String>) -> Self {
        match opening {
            Ok(opening) => Self::Opened(Box::new(opening)),
            Err(body) => Self::Failed { title: "The day could not be opened", body },
        }
    }
}

type Save = fn(&Keeper, &Day, &Path) -> Result<(), KeepError>;
type FileWork = Box<dyn FnOnce() -> Done + Send>;

#[derive(Default)]
pub struct Files {
    chooser: Option<FileDialog>,
    /// Jobs run one at a time, so that an older save cannot land on a newer one.
    running: Option<Task<Done>>,
    waiting: VecDeque<FileWork>,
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

    pub fn is_quitting(&self) -> bool {
        self.quitting
    }

    pub fn go_on_after_save(&mut self, out: &mut Output) {
        out.commands.extend(self.after_save.take());
    }

    pub fn choose_where_to_save(&mut self, document: &Document) {
        self.chooser = Some(chooser::to_save(document));
    }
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

    pub(super) fn go_on(&mut self, ctx: &Context, command: &Command) {
        self.desk.solving = None;
        match command {
            Command::Open => self.files.chooser = Some(chooser::to_open(&self.desk.document)),
            &Command::OpenSample(sample) => self.queue(ctx, move || Done::opened(Ok(Opening::sample(sample)))),
            Command::OpenRecent(path) => self.read(ctx, path.clone()),
            Command::Import(action) => self.leave_for_import(ctx, action),
            Command::Begin(day) => {
                self.show_opened(ctx, Opening::Editing(Document::open(Day::clone(day), None), Keeper::default()));
                self.desk.mode = Mode::Bookings;
            }
            _ => self.files.quitting = true,
        }
    }

    pub(super) fn save(&mut self, ctx: &Context) {
        // A backup that was opened is saved as a day of its own.
        match self.desk.document.path.clone().filter(|path| Day::has_ending(path)) {
            Some(path) => self.write(ctx, path, Keeper::save),
            None => self.files.choose_where_to_save(&self.desk.document),
        }
    }

    pub(super) fn read(&mut self, ctx: &Context, path: PathBuf) {
        self.desk.notice = Some(Notice::Done("Opening…".into()));
        let keeper = self.desk.keeper.clone();
        self.queue(ctx, move || Done::opened(Opening::of(&keeper, Some(path))));
    }

    pub(super) fn recover(&mut self, ctx: &Context, orphan: Orphan) {
        let now = self.desk.keeper.clone();
        self.queue(ctx, move || {
            let recovered = orphan.recover(&now).map_err(|error| error.to_string());
            Done::opened(recovered.map(|(day, file)| {
                let (path, keeper) = file.unzip();
                Opening::Recovered(Document::open(day, path), keeper.unwrap_or_default(), orphan.into_autosave())
            }))
        });
    }

    pub(super) fn show_opened(&mut self, ctx: &Context, opening: Opening) {
        self.autosaver.outdate();
        match opening {
            Opening::Editing(document, keeper) => {
                self.desk.open(document);
                self.desk.keeper = keeper;
            }
            Opening::Watching { version, path, editor, stamp } => {
                self.open_watched(version, Watch::start(ctx, path, Some(editor), stamp));
            }
            Opening::Recovered(mut document, keeper, autosave) => {
                document.mark_unsaved();
                let words = match document.path {
                    Some(_) => "Recovered your changes. Save to keep them.",
                    None => "Recovered your changes as a day of their own. Save it to keep them.",
                };
                self.autosaver = Autosaver::resuming(autosave, document.revision());
                self.desk.open(document);
                (self.desk.keeper, self.desk.notice) = (keeper, Some(Notice::Done(words.into())));
            }
        }
        if let Some(path) = &self.desk.document.path {
            self.desk.settings.note_recent(path);
        }
        self.views.reset();
    }

    pub(super) fn write(&mut self, ctx: &Context, path: PathBuf, save: Save) {
        if self.desk.dispatch.live().is_some() {
            return self.save_live(path);
        }
        let (day, revision) = (self.desk.document.to_day(), self.desk.document.revision());
        let keeper = self.desk.keeper.clone();
        self.queue(ctx, move || match save(&keeper, &day, &path) {
            Ok(()) => Done::Saved { revision, path },
            Err(error) => Done::Failed { title: NOT_SAVED, body: error.to_string() },
        });
    }

    pub(super) fn not_saved(&mut self, body: String) {
        self.fail(NOT_SAVED, body);
    }

    fn queue(&mut self, ctx: &Context, job: impl FnOnce() -> Done + Send + 'static) {
        self.files.waiting.push_back(Box::new(job));
        ctx.request_repaint();
    }

    pub(super) fn poll_files(&mut self, ctx: &Context, out: &mut Output) {
        self.poll_chooser(ctx, out);
        if let Some(outcome) = self.files.running.as_ref().and_then(Task::poll) {
            self.files.running = None;
            let body = "Reading or writing it ended unexpectedly.".into();
            self.finish(ctx, outcome.unwrap_or(Done::Failed { title: "The file could not be used", body }), out);
            ctx.request_repaint();
        }
        if self.files.running.is_none() {
            // The flag is ignored, so that nothing cuts a save short.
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

    fn finish(&mut self, ctx: &Context, done: Done, out: &mut Output) {
        match done {
            Done::Opened(opening) => {
                self.show_opened(ctx, *opening);
                // What the views returned this frame points into the day that is gone.
                *out = Output::default();
            }
            Done::Saved { revision, path } => {
                self.desk.settings.note_recent(&path);
                // Saved under a name of its own, a watched day is ours.
                self.desk.watch = None;
                self.desk.document.mark_saved(revision, path);
                let at = jiff::ZonedDateTime::now().strftime("%H:%M");
                self.desk.notice = Some(Notice::Done(format!("Saved {} at {at}", self.desk.document.title())));
                self.files.go_on_after_save(out);
            }
            Done::Failed { title, body } => self.fail(title, body),
        }
    }

    fn fail(&mut self, title: &str, body: String) {
        (self.files.after_save, self.files.quitting, self.desk.notice) = (None, false, None);
        self.desk.dialog = Some(Dialog::Message { title: title.into(), body });
    }
}
