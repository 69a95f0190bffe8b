//! Keeps a copy of unsaved work a moment behind the window.

use std::time::{Duration, Instant};

use egui::Context;

use crate::app::App;
use crate::app::desk::Notice;
use crate::app::task::Task;
use crate::store::Autosave;
use crate::store::Home;

/// A solve changes the plan many times a second.
const SHORTEST_PAUSE: Duration = Duration::from_secs(3);

type Outcome = (Autosave, Result<(), String>);

pub struct Autosaver {
    /// Away while a task has it.
    file: Option<Autosave>,
    task: Option<Task<Outcome>>,
    /// The revision that was copied last. None if there is no copy.
    copied: Option<u64>,
    not_before: Instant,
}

impl Autosaver {
    pub fn new(home: &Home) -> Self {
        Self { file: Some(Autosave::new(home)), task: None, copied: None, not_before: Instant::now() }
    }

    /// Goes on with the copy that was recovered as `revision`.
    pub fn resuming(file: Autosave, revision: u64) -> Self {
        Self { file: Some(file), task: None, copied: Some(revision), not_before: Instant::now() }
    }

    /// For when another day opens, whose revisions count from the start again.
    pub fn outdate(&mut self) {
        self.copied = self.copied.map(|_| u64::MAX);
    }

    pub fn has_copy(&self) -> bool {
        self.copied.is_some()
    }

    pub fn is_writing(&self) -> bool {
        self.task.is_some()
    }
}

impl App {
    pub(super) fn poll_autosave(&mut self, ctx: &Context) {
        let (saver, desk) = (&mut self.autosaver, &mut self.desk);
        if let Some(task) = &saver.task {
            let Some(outcome) = task.poll() else { return };
            let (file, written) = outcome.unwrap_or_else(|why| (Autosave::new(&desk.home), Err(why)));
            (saver.file, saver.task) = (Some(file), None);
            if let Err(why) = written {
                desk.notice = Some(Notice::Refused(format!("Autosave failed, so save by hand. {why}")));
            }
        }
        let unsaved = desk.unsaved_document().filter(|_| !self.files.is_quitting());
        let wanted = unsaved.map(|document| document.real_revision());
        if wanted == saver.copied {
            return;
        }
        if let Some(wait) = saver.not_before.checked_duration_since(Instant::now()).filter(|_| wanted.is_some()) {
            return ctx.request_repaint_after(wait);
        }
        let Some(mut file) = saver.file.take() else { return };
        let work = unsaved.map(|document| (document.real_day_later(), document.title(), document.path.clone()));
        let keeper = desk.keeper.clone();
        (saver.copied, saver.not_before) = (wanted, Instant::now() + SHORTEST_PAUSE);
        saver.task = Some(Task::spawn(ctx, move |_| {
            let Some((day, title, path)) = work else {
                file.clear();
                return (file, Ok(()));
            };
            let written = file.write(&day(), &title, path.as_deref(), keeper.stamp());
            (file, written)
        }));
    }
}
