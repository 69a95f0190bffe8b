//! The window as a client of its session: what it asks for, and what it makes of the news.

use std::sync::Arc;

use egui::Context;

use super::desk::{Desk, Dialog, Notice};
use super::document::Layout;
use crate::day::{Day, When};
use crate::journal::{Change, Difference, Entry, Fate, Patch};
use crate::problem::{DriverIx, RideIx};
use crate::server::Server;
use crate::server::remote::Seat;
use crate::session::{Reader, Request, SolveOrder, Writer};
use crate::task::Wake;
use crate::wording::sentence;

pub const READ_ONLY: &str = "This day is read-only here, because it was open for editing elsewhere.";

pub struct Link {
    pub reader: Reader<Layout>,
    /// A window that only watches has none, and so no way to change anything.
    writer: Option<Writer>,
    /// What to say when the operation of this sequence is done.
    words: Option<(u64, String)>,
    /// Present at a desk of a shared day.
    pub seat: Option<Seat>,
    /// Present in the window that shares it. The sharing lasts as long as any link has it.
    pub server: Option<Arc<Server>>,
}

impl Wake for Context {
    fn wake(&self) {
        self.request_repaint();
    }
}

impl Link {
    pub fn new(reader: Reader<Layout>, writer: Option<Writer>) -> Self {
        Self { reader, writer, words: None, seat: None, server: None }
    }

    pub fn can_write(&self) -> bool {
        self.writer.is_some()
    }

    /// Whether something was asked for whose result is not shown yet.
    pub fn is_waiting(&self) -> bool {
        self.writer.as_ref().is_some_and(|writer| writer.is_waiting(&self.reader))
    }

    pub fn hold(&self, is_held: bool) {
        self.writer.iter().for_each(|writer| writer.hold(is_held));
    }

    pub fn handle(&self) -> Option<crate::session::Handle> {
        self.writer.as_ref().map(Writer::handle)
    }

    /// Gives up what was not saved.
    pub fn close(&mut self) {
        self.writer.iter_mut().for_each(|writer| writer.ask(Request::Close));
    }
}

impl Desk {
    fn writer(&mut self) -> Option<&mut Writer> {
        if self.link.writer.is_none() {
            self.notice = Some(Notice::Refused(READ_ONLY.into()));
        }
        self.link.writer.as_mut()
    }

    pub fn ask(&mut self, request: Request) {
        if let Some(writer) = self.writer() {
            writer.ask(request);
        }
    }

    /// For a request that cannot be refused.
    pub fn ask_saying(&mut self, request: Request, done: &str) {
        self.notice = Some(Notice::Done(done.into()));
        self.ask(request);
    }

    pub fn signature(&self) -> String {
        if let Some(seat) = &self.link.seat {
            return seat.sign_in.name.clone();
        }
        if self.user.is_empty() { "Dispatcher" } else { &self.user }.into()
    }

    /// Returns its sequence.
    pub fn change(&mut self, change: Change) -> Option<u64> {
        self.change_by(&self.signature(), change)
    }

    pub fn change_by(&mut self, by: &str, change: Change) -> Option<u64> {
        let goes_by_wall = change == Change::EndDay && !self.edition().is_simulation();
        let at: When = match self.live().filter(|_| !goes_by_wall) {
            Some(live) => live.now(),
            None => self.document.problem().clock.in_zone(self.wall_time()),
        };
        let revision = self.edition().revision;
        Some(self.writer()?.apply(by, at, revision, change))
    }

    /// As `change`, with words of the caller's own for when it is done.
    pub fn change_saying(&mut self, change: Change, done: impl Into<String>) {
        self.link.words = self.change(change).map(|sequence| (sequence, done.into()));
    }

    /// What `edited` changes in the day that is shown.
    pub fn patch_to(&self, edited: &Day) -> Box<Patch> {
        Box::new(Patch::between(&self.edition().state.day, edited))
    }

    /// One step of undo. The plan is fitted to the edited day.
    pub fn edit(&mut self, label: impl Into<String>, done: impl Into<String>, edit: impl FnOnce(&mut Day)) {
        let mut day = self.document.to_day();
        edit(&mut day);
        self.follow_places(&mut day);
        self.change_saying(Change::Edit { label: label.into(), patch: self.patch_to(&day) }, done);
    }

    /// `pinned` and `frozen` are outside the part to be solved.
    pub fn solve(&mut self, pinned: &[RideIx], frozen: &[DriverIx], is_steady: bool) {
        let problem = self.document.problem();
        let pinned = pinned.iter().map(|&ride| problem.ride_id(ride).into()).collect();
        let frozen = frozen.iter().map(|&driver| problem.driver_id(driver).into()).collect();
        let steady = is_steady.then(|| problem.clock.in_zone(self.wall_time()));
        self.notice = None;
        self.ask(Request::Solve(SolveOrder {
            by: self.signature(),
            desk: None,
            limit: self.solve_time,
            pinned,
            frozen,
            steady,
        }));
    }

    /// Who else last changed the record of this id, or with none the day's settings, and what they did.
    pub fn changed_by_another(&self, id: &str) -> Option<String> {
        let names_it = |entry: &Entry| {
            let mut ids = entry.outcome.rides.iter().chain(&entry.outcome.drivers).chain(&entry.outcome.cars);
            entry.is_done() && entry.operation.is_choice() && (id.is_empty() || ids.any(|it| it == id))
        };
        let last = self.edition().history.iter().rfind(|entry| names_it(entry))?;
        let is_own = self.link.writer.as_ref().is_some_and(|writer| writer.id() == last.operation.client);
        (!is_own).then(|| format!("{}: {}", last.operation.by, last.text()))
    }

    /// Says what came of an operation, ours or another's.
    pub fn tell(&mut self, entry: &Entry) {
        let (operation, outcome) = (&entry.operation, &entry.outcome);
        let is_own = self.link.writer.as_ref().is_some_and(|writer| writer.id() == operation.client);
        let is_anothers = self.link.seat.is_some() && !is_own && !operation.is_automatic();
        let own_words = self.link.words.take_if(|(sequence, _)| is_own && *sequence == operation.sequence);
        self.notice = Some(match (outcome.fate, &operation.change) {
            (Fate::Failed, _) if !is_anothers => {
                self.dialog =
                    Some(Dialog::Message { title: "A change was left out".into(), body: outcome.words.clone() });
                return;
            }
            (Fate::Refused | Fate::Ignored | Fate::Failed, _) if is_anothers => return,
            // A solve speaks when it ends.
            (_, Change::Plan { .. }) if !outcome.live => return,
            (Fate::Refused, Change::Report { .. }) if !is_own => {
                Notice::Refused(format!("The event at {} was not taken: {}", operation.at, outcome.words))
            }
            (Fate::Refused, Change::Unreadable { why }) => Notice::Refused(why.clone()),
            (Fate::Refused | Fate::Ignored, _) => Notice::Refused(sentence(&outcome.words)),
            _ if !outcome.harm.is_empty() => Notice::Refused(entry.text()),
            _ if is_anothers && !outcome.words.starts_with(&operation.by) => {
                Notice::Done(format!("{}: {}", operation.by, entry.text()))
            }
            _ if !outcome.live && !outcome.notes.is_empty() => Notice::Refused(outcome.notes.join("; ")),
            _ => Notice::Done(
                own_words.map_or_else(|| if outcome.live { entry.text() } else { outcome.words.clone() }, |it| it.1),
            ),
        });
    }
}
