//! What a region's places are called, and finding them by that.

mod build;
mod index;
mod landmarks;
mod reading;
mod search;
mod streets;
mod vocabulary;
mod words;

use serde::{Deserialize, Serialize};

use self::index::Index;
pub(super) use self::landmarks::is_landmark;
pub use self::vocabulary::VOCABULARY;
pub use self::words::{Word, words};
use crate::network::Point;

/// A place that a text may mean.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Candidate {
    pub label: String,
    /// Latitude and longitude.
    pub at: [f64; 2],
    /// A house or a landmark, rather than a whole street or town.
    pub is_spot: bool,
}

/// Each is an index into the names of areas, where the first is empty.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
struct Whereabouts {
    district: u32,
    postcode: u32,
    town: u32,
}

#[derive(Serialize, Deserialize)]
struct House {
    /// In lower case, with no spaces.
    number: Box<str>,
    at: Point,
    within: Whereabouts,
    /// False where the map has the address at several doors.
    is_one_door: bool,
}

#[derive(Serialize, Deserialize)]
enum Kind {
    Street {
        /// In order of `leading_number`.
        houses: Vec<House>,
        /// Where it meets other streets, in order.
        corners: Vec<Point>,
    },
    Landmark {
        is_major: bool,
        /// Its street's entry, and its number there.
        address: Option<(u32, Box<str>)>,
    },
    /// A town, a district or a postcode.
    Area { name: u32, reach_m: f32 },
}

#[derive(Serialize, Deserialize)]
struct Entry {
    kind: Kind,
    at: Point,
    within: Whereabouts,
}

#[derive(Serialize, Deserialize)]
pub struct Addresses {
    entries: Vec<Entry>,
    areas: Vec<String>,
    /// The states and countries in which nearly all of the region's addresses lie.
    wider: Vec<String>,
    index: Index,
}

/// The 12 of 12a and of 12-14.
fn leading_number(number: &str) -> u32 {
    number.split(|letter: char| !letter.is_ascii_digit()).next().and_then(|digits| digits.parse().ok()).unwrap_or(0)
}

impl Addresses {
    pub fn houses(&self) -> usize {
        self.entries.iter().map(|it| if let Kind::Street { houses, .. } = &it.kind { houses.len() } else { 0 }).sum()
    }
}
