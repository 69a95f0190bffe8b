//! Rows of a spreadsheet that cannot be planned yet. They wait beside the rides, and take no part in a plan.

use std::fmt;

use unicode_normalization::UnicodeNormalization;

use super::model::record;
use super::{Day, Ride, printable};

record! {
    Attention {
        file: String,
        row: u32,
    } optional {
        /// `rides`, `drivers`, `cars` or `places`.
        list: String,
        id: String,
        causes: Vec<Lack>,
        cells: Vec<Cell>,
        /// As much of the ride as could be read. It is not validated.
        ride: Option<Ride>,
    }
}

record! {
    /// One thing that keeps a row from being planned.
    Lack {
        text: String,
    } optional {
        /// The column at fault, such as `pickup` or `time`.
        field: String,
        /// The place or driver that the row names and the day does not have.
        name: String,
    }
}

record! {
    Cell {} optional {
        heading: String,
        text: String,
    }
}

/// What is left of a name without its case, its spacing and its Unicode form.
pub fn fold(text: &str) -> String {
    text.nfkc().collect::<String>().to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ")
}

/// As `fold`, and also blind to the spaces around a comma and to ß written as SS.
pub fn address_key(text: &str) -> String {
    fold(&fold(text).to_uppercase().replace(',', " , "))
}

/// FNV-1a, which unlike the standard hasher is the same in every version and on every machine.
pub fn digest<'a>(parts: impl IntoIterator<Item = &'a str>) -> u64 {
    let bytes = parts.into_iter().flat_map(|part| part.bytes().chain([0]));
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3))
}

impl Lack {
    pub(crate) fn unknown_place(&self) -> Option<&str> {
        (matches!(self.field.as_str(), "pickup" | "dropoff" | "via") && !self.name.is_empty()).then_some(&self.name)
    }
}

impl Attention {
    pub(crate) fn cause(&self) -> String {
        self.causes.iter().map(|lack| lack.text.as_str()).collect::<Vec<_>>().join("; ")
    }

    pub(crate) fn unknown_places(&self) -> impl Iterator<Item = &str> {
        self.causes.iter().filter_map(Lack::unknown_place)
    }

    /// The same for the same cells, wherever the row stands in a later export.
    pub(crate) fn fingerprint(&self) -> String {
        format!("{:016x}", digest(self.cells.iter().map(|cell| cell.text.as_str())))
    }

    pub(crate) fn is_ride(&self, id: &str) -> bool {
        self.ride.as_ref().is_some_and(|ride| ride.id == id)
    }
}

impl fmt::Display for Attention {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let id = if self.id.is_empty() { String::new() } else { format!(" ({})", self.id) };
        out.write_str(&printable(&format!("{}, row {}{id}: {}", self.file, self.row, self.cause())))
    }
}

impl Day {
    /// Each address that some row waits for, once.
    pub(crate) fn unknown_places(&self) -> Vec<&str> {
        let mut seen = std::collections::BTreeSet::new();
        self.attention.iter().flat_map(Attention::unknown_places).filter(|name| seen.insert(fold(name))).collect()
    }

    /// Takes the row that has become this ride off the list. It is remembered, so that importing the same row again
    /// does not undo the mending.
    pub(crate) fn settle(&mut self, ride: &str) {
        let rows = self.attention.extract_if(.., |row| row.is_ride(ride));
        self.mended.extend(rows.map(|row| row.fingerprint()));
    }
}
