//! Starts a session on a day, or a watch on one that somebody else has open.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::Context;
use jiff::civil::Date;

use super::desk::{Dialog, Notice};
use super::document::{Document, Layout};
use super::link::Link;
use crate::day::{Day, Sample};
use crate::server::Server;
use crate::server::remote::{self, Joined, SignIn};
use crate::session::{self, Session, State, WallClock};
use crate::store::{Access, Home, KeepError, Keeper, Ledger, Office, Orphan, Stored, backup_of, is_office};

/// A day that is ready to be shown.
pub struct Opening {
    pub document: Document,
    pub link: Link,
    pub keeper: Keeper,
    pub dialog: Option<Dialog>,
    pub notice: Option<Notice>,
    /// It was an office that was asked for, and no date of it.
    pub shows_office: bool,
}

/// What it takes to open a day on any thread.
#[derive(Clone)]
pub struct Opener {
    pub ctx: Context,
    pub home: Home,
    pub wall_clock: WallClock,
    /// Of the day that is open.
    pub keeper: Keeper,
}

fn presenter() -> impl FnMut(&State) -> Layout + Send {
    let mut span = None;
    move |state| Layout::of(state, &mut span)
}

impl Opener {
    /// For a window that has no day yet.
    pub fn at(ctx: &Context, home: Home) -> Self {
        Self { ctx: ctx.clone(), home, wall_clock: Arc::new(jiff::Timestamp::now), keeper: Keeper::default() }
    }

    /// A day that is in no file.
    pub fn day(&self, day: Day) -> Result<Opening, String> {
        self.edit(Stored::of(day)?, Ledger::new(&self.home, None, Keeper::default()), |_| Ok(()))
    }

    pub fn sample(&self, sample: Sample) -> Result<Opening, String> {
        let mut opening = self.day(sample.day())?;
        opening.document.began_as_sample = true;
        Ok(opening)
    }

    /// For when the day that was open has been closed.
    pub fn afresh(self) -> Self {
        Self { keeper: Keeper::default(), ..self }
    }

    /// An office opens on today, or else on the nearest date that has anything.
    fn office(&self, path: &Path) -> Result<Opening, String> {
        let office = Office::open(path)?;
        let (today, dates) = (office.basis()?.fleet.zone().to_datetime((self.wall_clock)()).date(), office.dates()?);
        let date = dates.iter().find(|date| **date >= today).or(dates.last()).copied().unwrap_or(today);
        Ok(Opening { shows_office: true, ..self.file(office.on(date).path())? })
    }

    pub fn file(&self, path: PathBuf) -> Result<Opening, String> {
        if is_office(&path) {
            return self.office(&path);
        }
        let (stored, editor) = match self.keeper.open(&path).map_err(|error| with_backup(&error, &path))? {
            (stored, Access::Editing(keeper)) => {
                return self.edit(stored, Ledger::new(&self.home, Some(path), keeper), |_| Ok(()));
            }
            (stored, Access::Watching { editor }) => (stored, editor),
        };
        let watched = session::watch((stored, path, editor), presenter(), &self.ctx);
        let (reader, edition, layout) = watched.map_err(|error| error.to_string())?;
        let (document, link) = (Document::new(edition, layout), Link::new(reader, None));
        Ok(Opening { document, link, keeper: Keeper::default(), dialog: None, notice: None, shows_office: false })
    }

    pub fn recovered(&self, orphan: Orphan) -> Result<Opening, String> {
        let (stored, ledger) = orphan.recover(&self.keeper).map_err(|error| error.to_string())?;
        let words = match ledger.path() {
            Some(_) => "Recovered your changes. Save to keep them.",
            None => "Recovered your changes as a day of their own. Save it to keep them.",
        };
        let opening = self.edit(stored, ledger, |session| {
            session.mark_unsaved();
            Ok(())
        })?;
        Ok(Opening { notice: Some(Notice::Done(words.into())), ..opening })
    }

    /// Saved under a name of its own, a watched day is ours.
    pub fn copy(&self, watched: &Path, path: &Path) -> Result<Opening, String> {
        let stored = Stored::read(watched).map_err(|error| error.to_string())?;
        self.edit(stored, Ledger::new(&self.home, None, Keeper::default()), |session| {
            session.save(path, true).map(drop)
        })
    }

    /// As a desk of a shared day. `server` is present in the window that shares it.
    pub fn join(&self, sign_in: &SignIn, date: Option<Date>, server: Option<Arc<Server>>) -> Result<Opening, String> {
        let Joined { upstream, stored, seat } = remote::join(sign_in, date)?;
        let mut copy = Session::open(stored, Ledger::default(), &self.home).0;
        copy.wall_clock = Some(self.wall_clock.clone());
        let hosted = session::host_at(copy, Some(upstream), presenter(), &self.ctx);
        let (writer, reader, edition, layout) = hosted.map_err(|error| error.to_string())?;
        let (document, mut link) = (Document::new(edition, layout), Link::new(reader, Some(writer)));
        (link.seat, link.server) = (Some(seat), server);
        Ok(Opening { document, link, keeper: Keeper::default(), dialog: None, notice: None, shows_office: false })
    }

    fn edit(
        &self,
        stored: Stored,
        ledger: Ledger,
        first: impl FnOnce(&mut Session) -> Result<(), KeepError>,
    ) -> Result<Opening, String> {
        let unread = stored.unread.clone().map(|why| ("Some changes could not be read", why));
        let (mut session, repairs) = Session::open(stored, ledger, &self.home);
        session.wall_clock = Some(self.wall_clock.clone());
        first(&mut session).map_err(|error| error.to_string())?;
        let title = if session.dated().is_some() {
            "The office has changed this day’s plan"
        } else {
            "The plan in this file was repaired"
        };
        let repaired = (!repairs.is_empty()).then(|| (title, repairs.join("\n")));
        let dialog = unread.or(repaired).map(|(title, body)| Dialog::Message { title: title.into(), body });
        let keeper = session.ledger().keeper().clone();
        let (writer, reader, edition, layout) =
            session::host(session, presenter(), &self.ctx).map_err(|it| it.to_string())?;
        Ok(Opening {
            document: Document::new(edition, layout),
            link: Link::new(reader, Some(writer)),
            keeper,
            dialog,
            notice: None,
            shows_office: false,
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
