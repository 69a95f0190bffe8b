//! Follows a day that somebody else has open for editing.

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::Duration;

use egui::Context;

use crate::app::App;
use crate::app::desk::{Mode, Notice};
use crate::app::dispatch;
use crate::app::document::Document;
use crate::app::task::Task;
use crate::day::Day;
use crate::live::Live;
use crate::store::{Stamp, editor_of};

const LOOK_EVERY: Duration = Duration::from_millis(500);

pub struct Watch {
    pub path: PathBuf,
    /// None once they have closed it.
    pub editor: Option<String>,
    task: Task<Option<Seen>>,
}

/// A day ready to be shown.
pub struct Version {
    document: Document,
    live: Option<Live>,
}

struct Seen {
    editor: Option<String>,
    stamp: Option<Stamp>,
    /// None if only the editor has changed.
    version: Option<Result<Version, String>>,
}

impl Watch {
    pub fn start(ctx: &Context, path: PathBuf, editor: Option<String>, stamp: Option<Stamp>) -> Self {
        let (file, known) = (path.clone(), (editor.clone(), stamp));
        let task = Task::spawn(ctx, move |cancelled| {
            while !cancelled.load(Ordering::Relaxed) {
                std::thread::sleep(LOOK_EVERY);
                let (editor, stamp) = (editor_of(&file), Stamp::of(&file));
                if editor != known.0 || stamp != known.1 {
                    let read = || Day::read(&file).map(|day| Version::of(day, &file)).map_err(|it| it.to_string());
                    return Some(Seen { editor, stamp, version: (stamp != known.1).then(read) });
                }
            }
            None
        });
        Self { path, editor, task }
    }
}

impl Version {
    pub fn of(day: Day, path: &Path) -> Self {
        let live = day.live.as_ref().map(|state| Live::begin(day.clone(), state.clock));
        let mut document = Document::open(day, Some(path.into()));
        if let Some(live) = &live {
            document = dispatch::document_of(live, document.board().span);
            document.path = Some(path.into());
        }
        // They are the editor's to see.
        document.take_repairs();
        Self { document, live }
    }
}

impl App {
    pub(in crate::app) fn open_watched(&mut self, version: Version, watch: Watch) {
        self.desk.open(version.document);
        self.desk.dispatch.watch(version.live);
        (self.desk.mode, self.desk.watch) = (self.desk.chart_mode(), Some(watch));
    }

    pub(super) fn poll_watch(&mut self, ctx: &Context) {
        let desk = &mut self.desk;
        let Some(watch) = &mut desk.watch else { return };
        let Some(Ok(Some(Seen { editor, stamp, version }))) = watch.task.poll() else { return };
        *watch = Watch::start(ctx, watch.path.clone(), editor, stamp);
        match version {
            Some(Ok(Version { document, live })) => {
                let showed_chart = desk.shows_chart();
                desk.document.succeed(document);
                desk.dispatch.watch(live);
                if showed_chart || desk.dispatch.live().is_some() && desk.mode != Mode::Review {
                    desk.mode = desk.chart_mode();
                }
                desk.follow_day();
                let at = jiff::ZonedDateTime::now().strftime("%H:%M");
                desk.notice = Some(Notice::Done(format!("Showing what was saved at {at}")));
            }
            Some(Err(why)) => desk.notice = Some(Notice::Refused(format!("Showing an older version. {why}"))),
            None => {}
        }
    }
}
