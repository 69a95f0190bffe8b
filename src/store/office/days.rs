//! The days of an office: for each date a checkpoint, and the operations since.

use std::sync::Arc;

use jiff::civil::Date;
use rusqlite::{OptionalExtension, params};

use super::packing::{from_json, json, pack, pack_roads, unpack, unpack_roads};
use super::{Attempt, Dated, Fault, Office};
use crate::day::{Day, FromOffice, Matrix};
use crate::journal::{Difference, History, Line};
use crate::office::{self, Diary};
use crate::store::{KeepError, Stored};

/// A date that somebody has the right to write.
pub struct OpenDate {
    office: Office,
    date: Date,
    /// As of its last operation, and as of its last checkpoint. None until it is read, and for a date that is not stored.
    kept: Option<Day>,
    checkpoint: Option<Day>,
}

fn basis_of(day: &Day) -> Option<u32> {
    day.office.as_ref().map(|office| office.basis).filter(|&version| version > 0)
}

impl Office {
    fn dates_in(&self, table: &str) -> Attempt<Vec<Date>> {
        let mut query = self.db.prepare(&format!("SELECT DISTINCT date FROM {table} ORDER BY date"))?;
        let dates = query.query_map([], |row| row.get::<_, String>(0))?;
        dates.map(|date| date?.parse().map_err(Fault::damaged)).collect()
    }

    /// Those on which anything has been done.
    pub fn dates(&self) -> Result<Vec<Date>, KeepError> {
        self.read(|| self.dates_in("days"))
    }

    /// Those with operations since their checkpoint.
    pub fn dates_behind(&self) -> Result<Vec<Date>, KeepError> {
        self.read(|| self.dates_in("journal"))
    }

    pub(super) fn stored(&self, date: Date) -> Attempt<Option<Stored>> {
        let blob =
            |query: &str| self.db.query_row(query, [date.to_string()], |row| row.get::<_, Vec<u8>>(0)).optional();
        let Some(packed) = blob("SELECT day FROM days WHERE date = ?")? else { return Ok(None) };
        let mut day: Day = unpack(&packed)?;
        if let Some(tables) = blob("SELECT tables FROM roads WHERE date = ?")? {
            day.travel.matrix = Arc::new(unpack_roads(&tables)?);
        }
        let mut stored = Stored::of(day).map_err(Fault::damaged)?;
        let mut lines = self.db.prepare("SELECT line FROM journal WHERE date = ? ORDER BY revision")?;
        for line in lines.query_map([date.to_string()], |row| row.get::<_, String>(0))? {
            stored.take(from_json(line?)?).map_err(Fault::damaged)?;
        }
        stored.day.validate().first().map_or(Ok(()), |cause| Err(Fault::damaged(format!("{date}: {cause}"))))?;
        Ok(Some(stored))
    }

    fn cut(&self, date: Date, version: u32) -> Attempt<Day> {
        let basis = self.basis_of(version)?;
        let mut day = basis.on(date);
        basis.learnt.board(&basis.learnt, &mut day);
        Ok(Day { office: Some(Arc::new(FromOffice { basis: version, ..FromOffice::default() })), ..day })
    }

    /// As it was last kept, or for a new date as the office cuts it out.
    pub fn day(&self, date: Date) -> Result<Stored, KeepError> {
        let stored = self.read(|| {
            if let Some(stored) = self.stored(date)? {
                return Ok(stored);
            }
            let mut day = self.cut(date, self.newest_basis()?)?;
            day.office = Some(Arc::new(office::allow(&day, date, &self.diary_around(date)?, None)));
            day.validate().first().map_or(Ok(()), |cause| Err(Fault(format!("{date}: {cause}"))))?;
            Stored::of(day).map_err(Fault)
        })?;
        Ok(Stored { dated: Some(self.on(date)), ..stored })
    }

    fn diary_around(&self, date: Date) -> Attempt<Diary> {
        self.digests_in(&office::reach(date))
    }

    /// The day as it is after taking in another version of the basis. The inner error says why it cannot.
    fn followed(&self, day: &Day, date: Date, version: u32) -> Attempt<Result<Day, String>> {
        let (old, new) = (self.basis_of(basis_of(day).unwrap_or(version))?, self.basis_of(version)?);
        // What drivers were given on a day that is past is history.
        let is_settled = day.is_promised() && date < new.today();
        let followed =
            if is_settled || old == new { Ok(day.clone()) } else { office::follow(day, &old.on(date), &new.on(date)) };
        Ok(followed.map(|mut day| {
            if !day.is_promised() {
                new.learnt.board(&old.learnt, &mut day);
            }
            Arc::make_mut(day.office.get_or_insert_default()).basis = version;
            day
        }))
    }

    /// The day with what has changed in the office, and with the limits that the other days now set. Also says what it
    /// could not take in.
    pub fn updated(&self, day: &Day, date: Date) -> Result<(Day, Option<String>), KeepError> {
        self.read(|| {
            let (mut day, trouble) = match self.followed(day, date, self.newest_basis()?)? {
                Ok(followed) => (followed, None),
                Err(cause) => (day.clone(), Some(format!("The office's changes do not fit this day: {cause}"))),
            };
            day.office = Some(Arc::new(office::allow(&day, date, &self.diary_around(date)?, None)));
            Ok((day, trouble))
        })
    }

    /// What has changed for good in a day's fleet or rules goes into the basis.
    fn take_back(&self, date: Date, before: Option<&Day>, after: &Day) -> Attempt<()> {
        let Some(version) = basis_of(after).filter(|_| after.live.is_none()) else { return Ok(()) };
        let before = match before {
            Some(before) if before.live.is_some() || basis_of(before).is_none() => return Ok(()),
            Some(before) if basis_of(before) == Some(version) => before,
            Some(before) => &self.followed(before, date, version)?.unwrap_or_else(|_| before.clone()),
            None => &self.cut(date, version)?,
        };
        if before.lasting().without_roads() == after.lasting().without_roads() {
            return Ok(());
        }
        let mut basis = self.basis_of(self.newest_basis()?)?;
        if basis.take_back(before, after, date) { self.add_basis(&basis) } else { Ok(()) }
    }

    /// `whole` has its history. `last` is the checkpoint that it replaces, if that is at hand.
    pub(super) fn put(&self, date: Date, whole: &Day, last: Option<&Day>) -> Attempt<()> {
        let (key, mut bare) = (date.to_string(), whole.without_stale_bound().into_owned());
        let version = basis_of(&bare).map_or_else(|| self.newest_basis(), Ok)?;
        Arc::make_mut(bare.office.get_or_insert_default()).basis = version;
        let matrix = std::mem::take(&mut bare.travel.matrix);
        if *matrix == Matrix::default() {
            self.db.execute("DELETE FROM roads WHERE date = ?", [&key])?;
        } else if last.is_none_or(|last| !Arc::ptr_eq(&last.travel.matrix, &matrix)) {
            self.db.execute("REPLACE INTO roads VALUES (?, ?)", params![key, pack_roads(&matrix)?])?;
        }
        self.db.execute("REPLACE INTO days VALUES (?, ?, ?)", params![key, version, pack(&bare)?])?;
        self.db.execute("DELETE FROM journal WHERE date = ?", [&key])?;
        self.digest(date, whole, last)
    }
}

impl Day {
    fn without_roads(mut self) -> Self {
        self.travel.matrix = Arc::default();
        self
    }
}

impl OpenDate {
    pub fn new(dated: &Dated) -> Result<Self, KeepError> {
        let office = Office::open(&dated.office)?;
        office.look_after()?;
        Ok(Self { office, date: dated.date, kept: None, checkpoint: None })
    }

    /// Operations that a crash left in the journal go into a checkpoint.
    pub fn read(&mut self) -> Result<Stored, KeepError> {
        let stored = self.office.day(self.date)?;
        if stored.is_ahead {
            self.office.write(|| self.office.put(self.date, &stored.history.put_into(stored.day.clone()), None))?;
        }
        if self.office.dates()?.contains(&self.date) {
            (self.kept, self.checkpoint) = (Some(stored.day.clone()), Some(stored.day.clone()));
        }
        Ok(stored)
    }

    /// `whole` has its history.
    pub fn save(&mut self, whole: &Day) -> Result<(), KeepError> {
        let Self { office, date, kept, checkpoint } = self;
        office.write(|| {
            let unread = if kept.is_none() { office.stored(*date)? } else { None };
            office.take_back(*date, kept.as_ref().or(unread.as_ref().map(|stored| &stored.day)), whole)?;
            office.put(*date, whole, checkpoint.as_ref())
        })?;
        *kept = Some(Day { history: None, ..whole.clone() });
        checkpoint.clone_from(kept);
        Ok(())
    }

    /// `day` and `history` are as the lines leave them. The other days see its shifts at once.
    pub fn append(&mut self, lines: &[Line], day: &Day, history: &History) -> Result<(), KeepError> {
        let Self { office, date, kept: Some(kept), .. } = self else {
            return self.save(&history.put_into(day.clone()));
        };
        let has_changed = lines.iter().any(|line| !line.patch.is_empty());
        office.write(|| {
            let mut insert = office.db.prepare_cached("INSERT INTO journal VALUES (?, ?, ?)")?;
            for line in lines {
                insert.execute(params![date.to_string(), line.entry.revision as i64, json(line)?])?;
            }
            if has_changed {
                office.take_back(*date, Some(kept), day)?;
                office.digest_shifts(*date, day)?;
            }
            Ok(())
        })?;
        if has_changed {
            kept.clone_from(day);
        }
        Ok(())
    }
}
