//! Erasing passengers' details from an office, from its backups, and from the space that they took in each file.

use std::path::Path;

use jiff::civil::Date;
use rusqlite::params;
use serde_json::Value;

use super::packing::{from_json, pack, unpack};
use super::{Attempt, Fault, Office, backups};
use crate::day::{Day, address_key};
use crate::office::Booking;
use crate::office::erase::{self, Whom};
use crate::store::KeepError;

/// Returns how many bookings lost their details. No date that has any may be open elsewhere.
pub fn erase(path: &Path, whom: &Whom) -> Result<usize, KeepError> {
    let erased = Office::open(path)?.erase(whom)?;
    backups(path).iter().try_for_each(|backup| Office::open(backup)?.erase(whom).map(drop))?;
    Ok(erased)
}

impl Office {
    fn erase(&self, whom: &Whom) -> Result<usize, KeepError> {
        let is_old = |date: &Date| !matches!(whom, Whom::Before(first_kept) if date >= first_kept);
        let mut rides = 0;
        for date in self.dates()?.into_iter().filter(is_old) {
            // The first look takes no lock, so that a date which is open and has nothing to erase is not in the way.
            if self.read(|| self.erased_day(date, whom))?.is_none() {
                continue;
            }
            let _lock = Self::lock_all(&self.path, &[date])?;
            rides += self.write(|| {
                let Some((day, erased)) = self.erased_day(date, whom)? else { return Ok(0) };
                self.put(date, &day, None)?;
                self.forget_places(&erased.places, whom)?;
                Ok(erased.rides)
            })?;
        }
        self.write(|| self.erase_beside_days(whom))?;
        let compact = self.db.execute_batch("VACUUM; PRAGMA wal_checkpoint(TRUNCATE)");
        compact.map(|()| rides).map_err(|error| Fault::from(error).in_file(&self.path))
    }

    fn erased_day(&self, date: Date, whom: &Whom) -> Attempt<Option<(Day, erase::Erased)>> {
        let Some(stored) = self.stored(date)? else { return Ok(None) };
        let mut day = stored.history.put_into(stored.day);
        let matrix = std::mem::take(&mut day.travel.matrix);
        let mut value = serde_json::to_value(&day).map_err(Fault::damaged)?;
        let erased = erase::erase(&mut value, whom);
        if erased.rides == 0 {
            return Ok(None);
        }
        day = serde_json::from_value(value).map_err(Fault::damaged)?;
        day.travel.matrix = matrix;
        day.validate().first().map_or(Ok(()), |cause| Err(Fault(format!("{date} cannot be erased: {cause}"))))?;
        Ok(Some((day, erased)))
    }

    /// The firm's own list of places stays.
    fn forget_places(&self, names: &[String], whom: &Whom) -> Attempt<()> {
        let mut delete = self.db.prepare("DELETE FROM places WHERE key = ? AND date IS NOT NULL")?;
        names
            .iter()
            .filter(|_| matches!(whom, Whom::Passenger(_)))
            .try_for_each(|it| delete.execute([address_key(it)]).map(drop))?;
        Ok(())
    }

    fn erase_beside_days(&self, whom: &Whom) -> Attempt<()> {
        if let Whom::Before(first_kept) = whom {
            self.db.execute("DELETE FROM customers WHERE date < ?", [first_kept.to_string()])?;
            self.db.execute("DELETE FROM places WHERE date < ?", [first_kept.to_string()])?;
        } else {
            let mut query = self.db.prepare("SELECT key, booking FROM customers")?;
            let all: Vec<(String, String)> = query.query_map([], |row| row.try_into())?.collect::<Result<_, _>>()?;
            for (key, booking) in all {
                let Booking { ride, .. } = from_json(booking)?;
                if whom.is(&ride.passenger, &ride.phone) {
                    self.db.execute("DELETE FROM customers WHERE key = ?", [key])?;
                }
            }
        }
        let mut query = self.db.prepare("SELECT version, basis FROM bases")?;
        let all: Vec<(u32, Vec<u8>)> = query.query_map([], |row| row.try_into())?.collect::<Result<_, _>>()?;
        let newest = self.basis_of(self.newest_basis()?)?;
        let goes_on = |id: &str| match whom {
            Whom::Before(first) => {
                newest.orders.iter().any(|it| it.id() == id && it.until.is_none_or(|last| last >= *first))
            }
            Whom::Passenger(_) => false,
        };
        for (version, packed) in all {
            let mut basis: Value = unpack(&packed)?;
            for order in basis["orders"].as_array_mut().into_iter().flatten() {
                if !goes_on(order["booking"]["ride"]["id"].as_str().unwrap_or_default()) {
                    erase::erase(order, whom);
                }
            }
            self.db.execute("UPDATE bases SET basis = ? WHERE version = ?", params![pack(&basis)?, version])?;
        }
        Ok(())
    }
}
