//! Finding bookings, passengers and places, of any date.

use std::collections::HashMap;

use jiff::civil::Date;
use rusqlite::{OptionalExtension, params};

use super::packing::{compress, expand, from_json, json};
use super::{Attempt, Fault, Office};
use crate::day::{Day, Place, Ride, address_key, fold};
use crate::office::{Booking, Listing, Search, digits};
use crate::store::KeepError;

const LISTINGS: &str = "listings";

/// A name and a phone, which together tell one passenger from another.
pub(super) fn customer_key(ride: &Ride) -> String {
    format!("{}\t{}", fold(&ride.passenger), digits(&ride.phone))
}

/// "P12" or a pair of coordinates is nothing that anybody will type again.
fn is_named(place: &Place) -> bool {
    place.lat.is_some() && place.label().chars().filter(|letter| letter.is_alphabetic()).count() > 2
}

impl Office {
    pub(super) fn list(&self, date: Date, day: &Day) -> Attempt<()> {
        let all = Listing::all(day, date);
        let words: Vec<String> = all.iter().map(Listing::words).collect();
        self.db.execute("REPLACE INTO words VALUES (?, ?)", params![date.to_string(), words.join("\n")])?;
        let lines: Vec<String> = all.iter().map(json).collect::<Attempt<_>>()?;
        self.set_packed(LISTINGS, date, Some(compress(lines.join("\n").as_bytes())?))
    }

    fn listings(&self, date: &str, wanted: impl Fn(usize) -> bool) -> Attempt<Vec<Listing>> {
        let query = "SELECT digest FROM digests WHERE kind = ? AND date = ?";
        let packed: Option<Vec<u8>> = self.db.query_row(query, [LISTINGS, date], |row| row.get(0)).optional()?;
        let lines = String::from_utf8(packed.as_deref().map(expand).transpose()?.unwrap_or_default())
            .map_err(Fault::damaged)?;
        lines.lines().enumerate().filter(|(position, _)| wanted(*position)).map(|(_, line)| from_json(line)).collect()
    }

    pub fn bookings_on(&self, date: Date) -> Result<Vec<Listing>, KeepError> {
        self.read(|| self.listings(&date.to_string(), |_| true))
    }

    /// Those from `today` on, the soonest first, and then the earlier ones, the latest first.
    pub fn search(&self, text: &str, today: Date, most: usize) -> Result<Vec<Listing>, KeepError> {
        let Some(search) = Search::new(text) else { return Ok(Vec::new()) };
        self.read(|| {
            let mut found = Vec::new();
            for dates in ["date >= ? ORDER BY date", "date < ? ORDER BY date DESC"] {
                let mut query = self.db.prepare(&format!("SELECT date, lines FROM words WHERE {dates}"))?;
                let mut rows = query.query([today.to_string()])?;
                while let Some(row) = rows.next()?.filter(|_| found.len() < most) {
                    let positions = search.matches(row.get_ref(1)?.as_str().map_err(Fault::damaged)?);
                    if !positions.is_empty() {
                        let date: String = row.get(0)?;
                        found.extend(self.listings(&date, |position| positions.binary_search(&position).is_ok())?);
                    }
                }
            }
            found.truncate(most);
            Ok(found)
        })
    }

    /// Each passenger's latest booking, and the places that it goes to. A way back is not what anybody books again.
    pub(super) fn note_customers(&self, date: Date, day: &Day) -> Attempt<()> {
        let places: HashMap<&String, &Place> = day.places.iter().map(|place| (&place.id, place)).collect();
        let mut insert = self.db.prepare_cached(
            "INSERT INTO customers VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE SET date = ?2, booking = ?3 WHERE date <= ?2",
        )?;
        for ride in day.rides.iter().rev().filter(|ride| !ride.passenger.is_empty() && !ride.id.ends_with("-R")) {
            let places =
                ride.stops.iter().filter_map(|stop| places.get(&stop.place)).map(|&place| place.clone()).collect();
            insert.execute(params![
                customer_key(ride),
                date.to_string(),
                json(&Booking { date, ride: ride.clone(), places })?
            ])?;
        }
        self.note_places(
            day.places.iter().filter(|place| is_named(place)).map(|place| (place.label(), place)),
            Some(date),
        )
    }

    /// One with no date is of the firm's own list, and stays however long ago it was used.
    fn note_places<'a>(&self, places: impl Iterator<Item = (&'a str, &'a Place)>, date: Option<Date>) -> Attempt<()> {
        let mut insert = self.db.prepare_cached(
            "INSERT INTO places VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE SET date = ?2, place = ?3 WHERE ?2 IS NULL OR date <= ?2",
        )?;
        for (name, place) in places {
            insert.execute(params![address_key(name), date.map(|date| date.to_string()), json(place)?])?;
        }
        Ok(())
    }

    pub fn keep_places(&self, places: &[Place]) -> Result<(), KeepError> {
        self.write(|| self.note_places(places.iter().flat_map(|it| [(it.label(), it), (it.id.as_str(), it)]), None))
    }

    pub fn place_named(&self, name: &str) -> Option<Place> {
        let mut query = self.db.prepare_cached("SELECT place FROM places WHERE key = ?").ok()?;
        from_json(query.query_row([address_key(name)], |row| row.get::<_, String>(0)).ok()?).ok()
    }

    fn containing<T: serde::de::DeserializeOwned>(
        &self,
        query: &str,
        part: &str,
        most: u32,
    ) -> Result<Vec<T>, KeepError> {
        self.read(|| {
            let mut query = self.db.prepare(query)?;
            let rows = query.query_map(params![part, most], |row| row.get::<_, String>(0))?;
            rows.map(|row| from_json(row?)).collect()
        })
    }

    pub fn places_like(&self, typed: &str, most: u32) -> Result<Vec<Place>, KeepError> {
        let query =
            "SELECT DISTINCT place FROM places WHERE instr(key, ?1) ORDER BY instr(key, ?1), length(key) LIMIT ?2";
        self.containing(query, &address_key(typed), most)
    }

    /// The latest booking of each passenger with this in their name or phone.
    pub fn customers_like(&self, typed: &str, most: u32) -> Result<Vec<Booking>, KeepError> {
        let part = if typed.contains(char::is_alphabetic) { fold(typed) } else { digits(typed) };
        let query = "SELECT booking FROM customers WHERE ?1 != '' AND instr(key, ?1) ORDER BY date DESC LIMIT ?2";
        self.containing(query, &part, most)
    }
}
