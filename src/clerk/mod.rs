//! Work on an office that spans its dates. Each change to a day goes through that day's session.

mod bookings;
pub mod changes;
mod fleet;
mod importing;
mod places;
mod planning;
#[cfg(test)]
pub mod tests;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use jiff::civil::Date;

use crate::day::Day;
use crate::day::edit::Calendar;
use crate::journal::{Change, Client, Entry};
use crate::office::{Basis, Stage};
use crate::region::Region;
use crate::session::{Handle, Session};
use crate::store::{Access, Claim, Home, KeepError, Keeper, Ledger, Office, Stored};
pub use importing::{Imported, Sheets};
pub use places::lacks_roads;
pub use planning::WeekPlanned;

/// Who works on an office, and with what. It can go to any thread.
#[derive(Clone)]
pub struct Post {
    pub home: Home,
    pub by: String,
    /// The dates that this process has open, which can be changed only through their hosts.
    pub hosted: Vec<(Date, Handle)>,
    /// Gives new places their road times.
    pub region: Option<Arc<Region>>,
}

pub struct Clerk {
    pub office: Office,
    post: Post,
    client: Client,
}

/// One date, with the right to change it.
enum Sitting {
    Hosted(Handle),
    Own(Box<Session>, PathBuf),
}

impl From<KeepError> for String {
    fn from(error: KeepError) -> Self {
        error.to_string()
    }
}

impl Sitting {
    fn with<T: Send + 'static>(&mut self, work: impl FnOnce(&mut Session) -> T + Send + 'static) -> Result<T, String> {
        match self {
            Self::Hosted(handle) => handle.visit(work),
            Self::Own(session, _) => Ok(work(session)),
        }
    }

    fn day(&mut self) -> Result<Arc<Day>, String> {
        self.with(|session| session.state().day.clone())
    }

    /// Afterwards the calendar and the search have all of it.
    fn close(self) -> Result<(), String> {
        match self {
            Self::Hosted(handle) => handle.visit(|session| session.catch_up(true)),
            Self::Own(session, _) if session.is_saved() && !session.is_behind() => Ok(()),
            Self::Own(mut session, path) => Ok(session.save(&path, false).map(drop)?),
        }
    }
}

impl Post {
    pub fn open(&self, path: &Path) -> Result<Clerk, String> {
        Ok(self.at(Office::open(path)?))
    }

    pub fn create(&self, path: &Path, basis: &Basis) -> Result<Clerk, String> {
        Ok(self.at(Office::create(path, basis)?))
    }

    fn at(&self, office: Office) -> Clerk {
        Clerk { office, post: self.clone(), client: Client::new("office") }
    }
}

impl Clerk {
    fn host_of(&self, date: Date) -> Option<&Handle> {
        self.post.hosted.iter().find(|(hosted, _)| *hosted == date).map(|(_, handle)| handle)
    }

    fn sit(&self, date: Date) -> Result<Sitting, String> {
        if let Some(handle) = self.host_of(date) {
            handle.visit(Session::follow_office)?;
            return Ok(Sitting::Hosted(handle.clone()));
        }
        let path = self.office.on(date).path();
        match Keeper::default().open(&path)? {
            (stored, Access::Editing(keeper)) => {
                let ledger = Ledger::new(&self.post.home, Some(path.clone()), keeper);
                Ok(Sitting::Own(Session::open(stored, ledger, &self.post.home).0.into(), path))
            }
            (_, Access::Watching { editor }) => Err(format!("{date} is open for editing by {editor}")),
        }
    }

    /// As it would be if it were opened now. Needs no right to change it.
    pub fn day(&self, date: Date) -> Result<Arc<Day>, String> {
        match self.host_of(date) {
            Some(_) => self.sit(date)?.day(),
            None => Ok(Session::open(self.office.day(date)?, Ledger::default(), &self.post.home).0.state().day.clone()),
        }
    }

    fn apply(&self, sitting: &mut Sitting, change: Change) -> Result<Arc<Entry>, String> {
        let (client, by) = (self.client.clone(), self.post.by.clone());
        let entry = sitting.with(move |session| session.apply_at_present(&client, &by, change))?;
        if entry.is_done() { Ok(entry) } else { Err(entry.outcome.words.clone()) }
    }

    /// Returns what the plan had to give up for it.
    fn edit(&self, sitting: &mut Sitting, label: &str, before: &Day, mut after: Day) -> Result<Vec<String>, String> {
        let Some(change) = changes::to_edit(label, before, &mut after, self.post.region.as_deref()) else {
            return Ok(Vec::new());
        };
        let mut notes = self.apply(sitting, change)?.outcome.notes.clone();
        let fleets =
            [before, &after].map(|day| (&day.drivers, &day.cars, &day.contractors, &day.rules, &day.usual, &day.firm));
        if fleets[0] != fleets[1] {
            // The office takes the change back as it is kept, and the day has to be of that new version.
            notes.extend(sitting.with(|session| session.keep().map(|_| session.follow_office()))??);
        }
        Ok(notes)
    }

    /// Brings the stored dates from this one on up to date with the basis. One that is open elsewhere follows by itself.
    pub fn catch_up(&self, from: Date) -> Result<(), String> {
        let stored = self.office.digests::<crate::office::Figures>(&(from..=Date::MAX))?;
        let planning = stored.into_iter().filter(|(_, day)| day.state < Stage::Live).map(|(date, _)| date);
        let hosted = self.post.hosted.iter().map(|(date, _)| *date);
        planning.chain(hosted).filter_map(|date| self.sit(date).ok()).try_for_each(Sitting::close)
    }

    /// So that the calendar and the search show what the open date has now, and what a crash left in the journal.
    pub fn settle(&self) -> Result<(), String> {
        self.post.hosted.iter().try_for_each(|(_, handle)| handle.visit(|session| session.catch_up(true)))?;
        let behind = self.office.dates_behind()?.into_iter().filter(|&date| self.host_of(date).is_none());
        behind
            .filter(|&date| crate::store::editor_of(&self.office.on(date).path()).is_none())
            .for_each(|date| _ = self.sit(date));
        Ok(())
    }

    /// A day from a file, with its plan and its history. An office with no fleet yet takes the day's.
    pub fn take_in(&self, Stored { day, history, .. }: Stored) -> Result<Date, String> {
        let (date, fleet) = (Calendar::of(&day).date, self.office.basis()?.fleet);
        let is_bare = fleet.drivers.is_empty() && fleet.cars.is_empty();
        if day.timezone != fleet.timezone && !(is_bare && self.office.dates()?.is_empty()) {
            return Err(format!("its time zone is {}, and the office's {}", day.timezone, fleet.timezone));
        }
        let claim = Claim::take(&self.office.on(date).path())?;
        if !self.office.bookings_on(date)?.is_empty() {
            return Err(format!("the office has bookings on {date} already"));
        }
        if is_bare {
            self.office.change_basis(|basis| {
                basis.date = date;
                basis.set_fleet(&day);
                Ok(())
            })?;
        }
        // It keeps its identity, so that drivers' calendars know it again.
        claim.save(&history.put_into(Day { office: None, ..day }))?;
        Ok(date)
    }
}
