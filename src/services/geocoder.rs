//! Looking an address up with Photon or Nominatim.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::http::{Reply, Server, ServiceError, excerpt};
use super::matching::{Verdict, judge};
use super::shelf::{KEPT, Shelf};
use crate::day::address_key;
use crate::region::Candidate;
use crate::store::Home;

const MOST_CANDIDATES: usize = 5;
/// For matches that leave a doubt: the server may learn the address, or be given a better map.
const KEPT_IN_DOUBT: Duration = Duration::from_secs(3_600);
const LONGEST_ADDRESS: usize = 500;
/// Nominatim ranks streets 26 and 27, and houses and landmarks above them.
const HOUSE_RANK: u64 = 28;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Dialect {
    Photon,
    Nominatim,
}

pub struct Geocoder {
    server: Server,
    dialect: Dialect,
    shelf: Shelf,
}

#[derive(Deserialize)]
struct Features {
    features: Vec<Value>,
}

impl Geocoder {
    pub fn new(server: Server, dialect: Dialect, lookups_per_s: f64, home: &Home) -> Self {
        let shelf = Shelf::new(home, "addresses", &server);
        shelf.tidy();
        Self { server: server.spaced(lookups_per_s), dialect, shelf }
    }

    /// The server's matches, best first, favouring those `near` a position.
    pub fn search(
        &self,
        address: &str,
        near: Option<[f64; 2]>,
        cancel: &AtomicBool,
    ) -> Result<Vec<Candidate>, ServiceError> {
        if address.trim().is_empty() {
            return Ok(Vec::new());
        }
        if address.chars().count() > LONGEST_ADDRESS {
            return Err(ServiceError::Unfit(format!("an address has at most {LONGEST_ADDRESS} characters")));
        }
        let lifetime = |found: &Vec<Candidate>| match judge(address, found, near) {
            Verdict::Sure(_) => KEPT,
            Verdict::Doubtful(_) => KEPT_IN_DOUBT,
            Verdict::NotFound => Duration::ZERO,
        };
        // In tenths of a degree, so that tomorrow asks the same question.
        let near = near.map(|at| at.map(|degrees| (degrees * 10.0).round() as i32));
        self.shelf
            .get_or_ask((self.dialect, address_key(address), near), lifetime, || self.ask(address.trim(), near, cancel))
    }

    fn ask(&self, address: &str, near: Option<[i32; 2]>, cancel: &AtomicBool) -> Result<Vec<Candidate>, ServiceError> {
        let endpoint = if self.dialect == Dialect::Photon { "/api" } else { "/search" };
        let mut url = self.server.url(endpoint, &[("q", address), ("limit", &MOST_CANDIDATES.to_string())]);
        let degrees = |tenths: i32, most: f64| (f64::from(tenths) / 10.0).clamp(-most, most).to_string();
        let mut more = Vec::new();
        match (self.dialect, near) {
            (Dialect::Photon, Some([lat, lon])) => {
                more.extend([("lat", degrees(lat, 90.0)), ("lon", degrees(lon, 180.0)), ("zoom", "10".into())]);
            }
            (Dialect::Nominatim, Some([lat, lon])) => {
                let corner = |by: i32| format!("{},{}", degrees(lon + by, 180.0), degrees(lat + by, 90.0));
                more.push(("viewbox", format!("{},{}", corner(-5), corner(5))));
            }
            (_, None) => {}
        }
        more.extend((self.dialect == Dialect::Nominatim).then(|| ("format", "jsonv2".into())));
        url.query_pairs_mut().extend_pairs(more);

        let reply = self.server.get(&url, cancel)?;
        if let Some(complaint) = complaint(&reply) {
            return Err(self.server.refused(&complaint));
        }
        let read = if self.dialect == Dialect::Photon { from_photon } else { from_nominatim };
        let records = match self.dialect {
            Dialect::Photon => self.server.read::<Features>(&reply, "a Photon server")?.features,
            Dialect::Nominatim => self.server.read(&reply, "a Nominatim server")?,
        };
        let on_earth = |found: &Candidate| found.at[0].abs() <= 90.0 && found.at[1].abs() <= 180.0;
        let found: Vec<_> = records.iter().filter_map(read).filter(on_earth).take(MOST_CANDIDATES).collect();
        if found.is_empty() && !records.is_empty() {
            return Err(self.server.failed("sent matches without a position"));
        }
        Ok(found)
    }
}

fn complaint(reply: &Reply) -> Option<String> {
    let body: Value = serde_json::from_slice(&reply.body).ok().filter(|_| matches!(reply.status, 200 | 400))?;
    [&body["message"], &body["error"]["message"], &body["error"]].into_iter().find_map(Value::as_str).map(str::to_owned)
}

fn from_photon(feature: &Value) -> Option<Candidate> {
    let (position, properties) = (&feature["geometry"]["coordinates"], &feature["properties"]);
    let text = |name: &str| properties[name].as_str().unwrap_or_default();
    let street = format!("{} {}", text("housenumber"), text("street"));
    let mut parts = vec![text("name"), street.trim()];
    parts.extend(["district", "postcode", "city"].map(text));
    parts.retain(|part| !part.is_empty());
    parts.dedup();
    // A state stays beside a town of its name, as a booking gives both.
    parts.extend(["state", "country"].map(text).into_iter().filter(|part| !part.is_empty()));
    Some(Candidate {
        label: excerpt(&parts.join(", ")),
        at: [position[1].as_f64()?, position[0].as_f64()?],
        is_spot: text("type") == "house" || !text("housenumber").is_empty(),
    })
}

fn from_nominatim(place: &Value) -> Option<Candidate> {
    let degrees = |name: &str| place[name].as_f64().or_else(|| place[name].as_str()?.parse().ok());
    Some(Candidate {
        label: excerpt(place["display_name"].as_str().unwrap_or_default()),
        at: [degrees("lat")?, degrees("lon")?],
        is_spot: place["place_rank"].as_u64().is_some_and(|rank| rank >= HOUSE_RANK),
    })
}
