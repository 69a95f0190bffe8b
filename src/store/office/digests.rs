//! What is worked out from each day as it is kept, so that the other dates, a calendar or a search need not open it.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use jiff::civil::Date;
use rusqlite::params;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::packing::{pack, unpack};
use super::{Attempt, Fault, Office};
use crate::day::Day;
use crate::journal::History;
use crate::office::learn::Timings;
use crate::office::trends::{Trends, Trial};
use crate::office::{Figures, Stage, Worked, dates, payroll};
use crate::store::KeepError;

pub trait Digest: Serialize + DeserializeOwned {
    const KIND: &str;
}

impl Digest for Vec<Worked> {
    const KIND: &str = "shifts";
}

impl Digest for Figures {
    const KIND: &str = "figures";
}

impl Digest for Timings {
    const KIND: &str = "timings";
}

impl Digest for Trial {
    const KIND: &str = "trial";
}

impl Office {
    pub(super) fn set_packed(&self, kind: &str, date: Date, packed: Option<Vec<u8>>) -> Attempt<()> {
        match packed {
            Some(packed) => {
                self.db.execute("REPLACE INTO digests VALUES (?, ?, ?)", params![kind, date.to_string(), packed])?
            }
            None => {
                self.db.execute("DELETE FROM digests WHERE kind = ? AND date = ?", params![kind, date.to_string()])?
            }
        };
        Ok(())
    }

    fn set<T: Digest>(&self, date: Date, digest: Option<&T>) -> Attempt<()> {
        self.set_packed(T::KIND, date, digest.map(pack).transpose()?)
    }

    pub(super) fn digests_in<T: Digest>(&self, range: &RangeInclusive<Date>) -> Attempt<BTreeMap<Date, T>> {
        let mut query = self.db.prepare("SELECT date, digest FROM digests WHERE kind = ? AND date BETWEEN ? AND ?")?;
        let bounds = params![T::KIND, range.start().to_string(), range.end().to_string()];
        let rows = query.query_map(bounds, |row| Ok((row.get::<_, String>(0)?, row.get::<_, Vec<u8>>(1)?)))?;
        let read = |(date, packed): (String, Vec<u8>)| Ok((date.parse().map_err(Fault::damaged)?, unpack(&packed)?));
        rows.map(|row| read(row?)).collect()
    }

    pub fn digests<T: Digest>(&self, range: &RangeInclusive<Date>) -> Result<BTreeMap<Date, T>, KeepError> {
        self.read(|| self.digests_in(range))
    }

    pub fn keep_trial(&self, date: Date, trial: &Trial) -> Result<(), KeepError> {
        self.write(|| self.set(date, Some(trial)))
    }

    pub(super) fn digest_shifts(&self, date: Date, day: &Day) -> Attempt<()> {
        let plan = day.plan.as_ref().filter(|plan| !plan.shifts.is_empty() || Stage::of(day) != Stage::Open);
        self.set(date, plan.map(|plan| Worked::all(day, plan)).as_ref())
    }

    /// `last` is the day as it was last digested, if that is at hand.
    pub(super) fn digest(&self, date: Date, whole: &Day, last: Option<&Day>) -> Attempt<()> {
        let mut day = whole.clone();
        self.digest_shifts(date, &day)?;
        let history = if day.live.is_some() { Some(History::take_from(&mut day).map_err(Fault)?) } else { None };
        self.set(date, history.map(|history| Timings::of(&day, &history)).as_ref())?;
        self.set(date, Some(&Figures::of(&day)))?;
        self.list(date, &day)?;
        if last.is_some_and(|last| last.rides == day.rides) { Ok(()) } else { self.note_customers(date, &day) }
    }

    /// Every date of the range. One on which nothing has been done has its standing orders.
    pub fn calendar(&self, range: &RangeInclusive<Date>) -> Result<BTreeMap<Date, Figures>, KeepError> {
        let (basis, mut all) = (self.basis()?, self.digests(range)?);
        for date in dates(*range.start(), *range.end()) {
            all.entry(date).or_insert_with(|| {
                let waiting = basis.orders_on(date).filter(|order| order.booking.is_will_call()).count();
                Figures { rides: basis.orders_on(date).count() - waiting, waiting, ..Figures::default() }
            });
        }
        Ok(all)
    }

    pub fn trends(&self, range: &RangeInclusive<Date>) -> Result<Trends, KeepError> {
        let (figures, diary) = (self.digests(range)?, self.digests(&payroll::whole_weeks(range))?);
        Ok(Trends {
            trials: self.digests(range)?,
            ..Trends::new(range, &figures, &diary, &self.basis()?.fleet.drivers)
        })
    }
}
