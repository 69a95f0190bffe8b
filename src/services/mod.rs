//! Road times and addresses: from the user's own map, or from servers that they name. There is no default server.

pub mod base_map;
mod geocoder;
mod http;
mod matching;
#[cfg(test)]
pub mod mock;
mod osrm;
pub mod own_map;
mod road_tables;
mod secrets;
mod shelf;
mod suspects;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

pub use crate::region::Candidate;
pub use geocoder::{Dialect, Geocoder};
pub use http::{Server, ServiceError};
pub use matching::{Verdict, judge};
pub use osrm::Osrm;
pub use road_tables::{Progress, RoadTables};
pub use suspects::Suspect;

pub const REQUESTS_PER_S: std::ops::RangeInclusive<f64> = 0.01..=100.0;

/// An empty address means that there is no such server.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Servers {
    pub osrm: String,
    /// Absent for the rate that suits where the road server is.
    pub osrm_requests_per_s: Option<f64>,
    pub geocoder: String,
    pub dialect: Dialect,
    pub lookups_per_s: f64,
}

impl Default for Servers {
    fn default() -> Self {
        Self {
            osrm: String::new(),
            osrm_requests_per_s: None,
            geocoder: String::new(),
            dialect: Dialect::Photon,
            lookups_per_s: 1.0,
        }
    }
}
