//! File > Hand out: what to write and for whom, where to, and what came of it.

mod dialog;

use std::path::{Path, PathBuf};

use egui::Context;
use egui_file_dialog::FileDialog;
use egui_phosphor::regular as icon;

pub use dialog::{answers, modal, show};

use super::chooser;
use super::desk::{Desk, Notice};
use crate::handout::{self, Kind, Order, Paper, Whose, Written};
use crate::journal::Change;
use crate::task::Task;
use crate::wording::counted;

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Ask,
    Edit(Form),
    Choose,
    /// A file, or for a file each, a folder.
    WriteTo(PathBuf),
    Open,
    Close,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Form {
    kind: Kind,
    whose: Whose,
    paper: Paper,
    has_codes: bool,
}

#[derive(Default)]
pub struct State {
    /// Present while the dialog is open.
    form: Option<Form>,
    chooser: Option<FileDialog>,
    /// Where the last handout went.
    folder: Option<PathBuf>,
    task: Option<Task<Result<Written, String>>>,
    outcome: Option<Result<Written, String>>,
    /// Present if the day is or has been shared, so that drivers have a page to go to.
    links: Option<crate::store::access::Linker>,
    /// How many sheets had changed when the dialog opened.
    changed: usize,
    /// The version of the day that is being written, if it is the real one.
    written_from: Option<u64>,
}

impl State {
    pub fn is_open(&self) -> bool {
        self.form.is_some()
    }
}

impl Action {
    pub fn face(&self, desk: &Desk) -> (&'static str, String) {
        let is_each = desk.handout.form.as_ref().is_some_and(|form| form.whose() == Whose::Each);
        let (icon, words) = match self {
            Self::Ask | Self::Edit(_) => (icon::PRINTER, "Hand out…"),
            Self::Choose | Self::WriteTo(_) => (icon::EXPORT, if is_each { "Save in a folder…" } else { "Save file…" }),
            Self::Open => (icon::ARROW_SQUARE_OUT, if is_each { "Open the folder" } else { "Open it" }),
            Self::Close => (icon::X, "Close"),
        };
        (icon, words.into())
    }

    pub fn is_enabled(&self, desk: &Desk) -> bool {
        *self == Self::Ask || desk.handout.task.is_none()
    }
}

impl Form {
    fn whose(&self) -> Whose {
        if self.kind == Kind::Review { Whose::All } else { self.whose.clone() }
    }

    fn file_name(&self, desk: &Desk) -> String {
        let noun = match self.kind {
            Kind::Sheets => "run-sheets",
            Kind::Jobs => "jobs",
            Kind::Review => "review",
            Kind::Excel | Kind::Csv => "roster",
            Kind::Calendar => "calendar",
            Kind::Routes => "routes",
        };
        let id = if let Whose::One(id) = self.whose() { Some(id) } else { None };
        handout::file_name(desk.booked_day(), noun, id.as_deref(), self.kind)
    }
}

impl Desk {
    pub(super) fn apply_handout(&mut self, ctx: &Context, action: Action) {
        match (action, self.handout.form.clone()) {
            (Action::Ask, _) => {
                self.handout.changed = self.booked_day().changed_sheets().len();
                let whose = if self.handout.changed > 0 { Whose::Changed } else { Whose::All };
                let paper = self.settings.paper.unwrap_or_else(|| Paper::usual_for(self.day()));
                self.handout.form = Some(Form { kind: Kind::Sheets, whose, paper, has_codes: true });
                self.handout.links = self.linker();
                self.handout.outcome = None;
            }
            (Action::Edit(form), Some(before)) => {
                if form.paper != before.paper {
                    self.settings.paper = Some(form.paper);
                }
                (self.handout.form, self.handout.outcome) = (Some(form), None);
            }
            (Action::Choose, Some(form)) => self.handout.chooser = Some(chooser_for(self, &form)),
            (Action::WriteTo(path), Some(form)) => write(ctx, self, &form, path),
            (Action::Open, Some(form)) => {
                let written = self.handout.outcome.iter().flatten().find_map(|written| written.files.first());
                let target = if form.whose() == Whose::Each { self.handout.folder.as_ref() } else { written };
                if let Some(Err(why)) = target.map(|target| open(target)) {
                    self.handout.outcome = Some(Err(why));
                }
            }
            (Action::Close, _) | (_, None) => self.handout.form = None,
        }
    }

    pub(super) fn poll_handout(&mut self, ctx: &Context) {
        let state = &mut self.handout;
        if let Some(outcome) = state.task.as_ref().and_then(Task::poll).map(Result::flatten) {
            self.notice = Some(match &outcome {
                Ok(written) => Notice::Done(format!("Wrote {}", counted(written.files.len(), "file"))),
                Err(why) => Notice::Refused(why.clone()),
            });
            let to = outcome.as_ref().map_or_else(|_| Vec::new(), |written| written.told.clone());
            (state.task, state.outcome) = (None, Some(outcome));
            match state.written_from.take().filter(|_| !to.is_empty()) {
                Some(version) if version == self.document.version() => _ = self.change(Change::HandOut { to }),
                Some(_) => {
                    self.notice = Some(Notice::Refused(
                        "The plan has changed since these were written, so they are not recorded".into(),
                    ))
                }
                None => {}
            }
            ctx.request_repaint();
        }
        if let Some(path) = chooser::poll(ctx, &mut self.handout.chooser) {
            self.apply_handout(ctx, Action::WriteTo(path));
        }
    }
}

fn chooser_for(desk: &Desk, form: &Form) -> FileDialog {
    match form.whose() {
        Whose::Each => chooser::to_pick_folder(&desk.document, "Choose a folder for the files"),
        _ => chooser::to_write(&desk.document, "Hand out", &form.file_name(desk)),
    }
}

fn write(ctx: &Context, desk: &mut Desk, form: &Form, mut path: PathBuf) {
    let (kind, whose) = (form.kind, form.whose());
    if whose == Whose::Each {
        path.push(form.file_name(desk));
    } else if path.extension().is_none_or(|ending| !ending.eq_ignore_ascii_case(kind.ending())) {
        // The chooser asked about replacing the name as it was typed, not this one.
        path.add_extension(kind.ending());
        if path.exists() {
            desk.handout.outcome = Some(Err(format!("{} exists. Choose it by name to replace it", path.display())));
            return;
        }
    }
    let day = desk.document.to_day();
    let order = Order {
        kind,
        whose,
        paper: form.paper,
        units: desk.format().units,
        issued: desk.wall_time(),
        is_what_if: desk.edition().real.is_some(),
        region: desk.region.ready.clone(),
        links: desk.handout.links.clone().filter(|_| form.has_codes),
    };
    (desk.handout.folder, desk.handout.outcome) = (path.parent().map(Path::to_owned), None);
    desk.handout.written_from =
        (desk.link.can_write() && desk.edition().real.is_none()).then(|| desk.document.version());
    desk.handout.task = Some(Task::spawn(ctx, move |_| handout::write(day, &order, &path)));
}

/// In the program that the desktop has for it, which is also the one to print from.
fn open(path: &Path) -> Result<(), String> {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    super::opener::open(&path).map_err(|why| format!("{} is written, but {why}", path.display()))
}
