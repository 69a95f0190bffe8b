//! The places that are known from earlier days, by what bookings call them.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::{fs, io};

use serde::{Deserialize, Serialize};

use super::Home;
use crate::day::{Place, address_key, printable, replace_file};

const FILE: &str = "addresses.json";
const MOST_BYTES: u64 = 256 << 20;

#[derive(Debug, thiserror::Error)]
#[error("the address book {} {cause}", .path.display())]
pub struct BookError {
    path: PathBuf,
    cause: String,
}

#[derive(Clone, Debug, Default)]
pub struct AddressBook {
    path: PathBuf,
    /// By the key of the label.
    places: BTreeMap<String, Place>,
    /// From the key of a code such as JFK to the key of its place's label.
    codes: BTreeMap<String, String>,
    /// What was remembered or forgotten since loading. Only this is saved, so two windows keep each other's entries.
    changes: BTreeMap<String, Option<Place>>,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    places: Vec<Place>,
}

/// An id such as P12 means another place on another day.
fn is_serial(key: &str) -> bool {
    key.strip_prefix('p').unwrap_or(key).chars().all(|c| c.is_ascii_digit())
}

impl AddressBook {
    /// An empty book if there is none yet.
    pub fn load(home: &Home) -> Result<Self, BookError> {
        Self::read(home.data().join(FILE))
    }

    fn read(path: PathBuf) -> Result<Self, BookError> {
        let fault = |cause| BookError { path: path.clone(), cause };
        if fs::metadata(&path).is_ok_and(|file| file.len() > MOST_BYTES) {
            return Err(fault(format!("is larger than the limit of {} MB", MOST_BYTES >> 20)));
        }
        let places = match fs::read(&path) {
            Ok(bytes) => {
                serde_json::from_slice::<Stored>(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes))
                    .map_err(|error| {
                        fault(format!("is damaged: {}. Mend it or move it away", printable(&error.to_string())))
                    })?
                    .places
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
            Err(error) => return Err(fault(format!("cannot be read: {error}"))),
        };
        let mut book = Self { path, ..Self::default() };
        places.iter().for_each(|place| book.remember(place));
        book.changes.clear();
        Ok(book)
    }

    /// Adds this book's changes to the file as it is now. A damaged file is left alone.
    pub fn save(&self) -> Result<(), BookError> {
        if self.changes.is_empty() {
            return Ok(());
        }
        let mut places = Self::read(self.path.clone())?.places;
        for (key, change) in &self.changes {
            match change {
                Some(place) => places.insert(key.clone(), place.clone()),
                None => places.remove(key),
            };
        }
        let write = || {
            self.path.parent().map_or(Ok(()), fs::create_dir_all)?;
            replace_file(&self.path, &serde_json::to_vec_pretty(&Stored { places: places.into_values().collect() })?)
        };
        write().map_err(|error| BookError { path: self.path.clone(), cause: format!("cannot be written: {error}") })
    }

    /// The place with this name, or else with this code. It always has coordinates.
    pub fn find(&self, text: &str) -> Option<Place> {
        let key = address_key(text);
        self.places.get(&key).or_else(|| self.places.get(self.codes.get(&key)?)).cloned()
    }

    /// Replaces any place of the same name. One without coordinates, or with only a serial number, is passed over.
    pub fn remember(&mut self, place: &Place) {
        let (label, code) = (address_key(place.label()), address_key(&place.id));
        let on_earth = place.lat.zip(place.lon).is_some_and(|(lat, lon)| lat.abs() <= 90.0 && lon.abs() <= 180.0);
        if !on_earth || is_serial(&label) {
            return;
        }
        if code != label && !is_serial(&code) {
            self.codes.insert(code, label.clone());
        }
        if self.places.insert(label.clone(), place.clone()).as_ref() != Some(place) {
            self.changes.insert(label, Some(place.clone()));
        }
    }

    pub fn forget(&mut self, name: &str) {
        self.places.remove(&address_key(name));
        self.changes.insert(address_key(name), None);
    }

    /// In the order of their names.
    pub fn places(&self) -> impl ExactSizeIterator<Item = &Place> {
        self.places.values()
    }

    pub fn containing(&self, text: &str) -> impl Iterator<Item = &Place> + use<'_> {
        let part = address_key(text);
        self.places.iter().filter(move |(name, _)| name.contains(&part)).map(|(_, place)| place)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn place(id: &str, name: &str, lat: f64) -> Place {
        Place { id: id.into(), name: name.into(), lat: Some(lat), lon: Some(7.4) }
    }

    #[test]
    fn a_place_is_found_on_a_later_day_however_it_is_written() {
        let folder = tempfile::tempdir().unwrap();
        let home = Home::at(folder.path());
        let mut book = AddressBook::load(&home).unwrap();
        book.remember(&place("P1", "Café Straße, Monaco", 43.7));
        book.remember(&place("NCE", "Nice Airport", 43.6));
        book.remember(&place("P2", "", 43.5));
        book.save().unwrap();
        let book = AddressBook::load(&home).unwrap();
        let lat = |text| book.find(text).and_then(|place| place.lat);
        assert_eq!(lat(" CAFE\u{301}\u{a0} STRASSE ,monaco"), Some(43.7));
        assert_eq!(lat("nce"), Some(43.6));
        assert_eq!([lat("P1"), lat("P2"), lat("")], [None; 3]);
    }

    #[test]
    fn two_books_keep_each_others_changes_and_a_damaged_file_is_not_overwritten() {
        let folder = tempfile::tempdir().unwrap();
        let home = Home::at(folder.path());
        let [mut first, mut second] = [(); 2].map(|()| AddressBook::load(&home).unwrap());
        first.remember(&place("Port", "", 1.0));
        first.remember(&place("Casino", "", 2.0));
        first.save().unwrap();
        second.remember(&place("Palace", "", 3.0));
        second.forget("casino");
        second.save().unwrap();
        let book = AddressBook::load(&home).unwrap();
        assert_eq!(book.places().map(Place::label).collect::<Vec<_>>(), ["Palace", "Port"]);

        fs::write(home.data().join(FILE), "{\"places\": [").unwrap();
        assert!(second.save().unwrap_err().to_string().contains("addresses.json is damaged"));
        assert_eq!(fs::read_to_string(home.data().join(FILE)).unwrap(), "{\"places\": [");
    }
}
