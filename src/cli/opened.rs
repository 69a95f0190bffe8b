//! A day as the commands read it, and the session through which they change it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Failure, warn};
use crate::day::{Day, printable};
use crate::journal::{Change, Client, Difference, Entry, Patch};
use crate::problem::RideIx;
use crate::session::Session;
use crate::store::{Claim, Home, Ledger, Stored, login_name};

pub struct Opened {
    pub session: Session,
    path: PathBuf,
    had_history: bool,
    client: Client,
}

/// With all that its journal has since, and in an office with what the other dates now allow.
pub fn read(path: &Path) -> Result<Stored, Failure> {
    let stored = Stored::read(path)?;
    stored.unread.iter().for_each(|why| warn(&printable(why)));
    let Some(dated) = stored.dated.clone().filter(|_| stored.day.live.is_none()) else { return Ok(stored) };
    let followed = Stored::of(Opened::new(stored, path).session.to_day()).map_err(Failure::Office)?;
    Ok(Stored { dated: Some(dated), ..followed })
}

/// A day of which nothing has been driven yet.
pub fn undriven(path: &Path) -> Result<Stored, Failure> {
    let stored = read(path)?;
    if stored.day.is_driven() {
        return Err(Failure::Driven(path.display().to_string()));
    }
    Ok(stored)
}

pub fn unknown(path: &Path, kind: &'static str, id: &str) -> Failure {
    Failure::Unknown { file: path.display().to_string(), kind, id: printable(id) }
}

impl Opened {
    /// The plan is taken as the window takes it: what breaks a rule is unassigned, with a notice.
    pub fn new(stored: Stored, path: &Path) -> Self {
        let had_history = stored.history.revision > 0;
        let (session, repairs) = Session::open(stored, Ledger::default(), &Home::of_user());
        repairs.iter().for_each(|repair| warn(&printable(repair)));
        Self { session, path: path.into(), had_history, client: Client::new("command") }
    }

    pub fn ride(&self, id: &str) -> Result<RideIx, Failure> {
        self.session.state().problem().names.ride(id).ok_or_else(|| unknown(&self.path, "ride", id))
    }

    /// Fails unless the change is made, or would change nothing.
    pub fn apply(&mut self, change: Change) -> Result<Arc<Entry>, Failure> {
        let entry = self.session.apply_now(&self.client, &login_name(), change);
        entry.outcome.notes.iter().for_each(|note| warn(&printable(note)));
        if entry.is_refused() { Err(Failure::Refused(printable(&entry.outcome.words))) } else { Ok(entry) }
    }

    pub fn edit(&mut self, label: &str, edited: &Day) -> Result<(), Failure> {
        let patch = Box::new(Patch::between(&self.session.state().day, edited));
        if patch.is_empty() { Ok(()) } else { self.apply(Change::Edit { label: label.into(), patch }).map(drop) }
    }

    /// A day that is changed in place, or has a history, goes on with it. Any other copy begins without one, so that
    /// the same command gives the same file.
    pub fn save(&self, output: &Claim) -> Result<(), Failure> {
        let has_history = self.had_history || output.is_for(&self.path);
        Ok(if has_history { output.save(&self.session.to_day()) } else { output.save(&self.session.state().day) }?)
    }
}
