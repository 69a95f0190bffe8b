//! The user's choice of base map, and whether it can be drawn.

mod archive;

use std::path::Path;

use serde::{Deserialize, Serialize};

pub use archive::Coverage;

const STREETS: &str = "https://tile.openstreetmap.org/{z}/{x}/{y}.png";
pub const STREETS_CREDIT: &str = "© OpenStreetMap contributors, ODbL";
pub const STREETS_TERMS: &str = "https://www.openstreetmap.org/copyright";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Provider {
    #[default]
    OpenStreetMap,
    File,
    Server,
    Outline,
}

/// What was typed for one provider is kept while another is in use.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct BaseMap {
    pub provider: Provider,
    pub file: String,
    pub file_credit: String,
    pub address: String,
    pub address_credit: String,
}

/// Tiles that passed the check.
#[derive(Clone, Debug, PartialEq)]
pub enum Tileset {
    Archive { file: String, coverage: Coverage, credit: String },
    Served { address: String, credit: String },
}

impl Tileset {
    pub fn is_the_default(&self) -> bool {
        matches!(self, Self::Served { address, .. } if address == STREETS)
    }
}

impl BaseMap {
    /// None for the outline alone. Looks into a file, but asks no server.
    pub fn check(&self) -> Result<Option<Tileset>, String> {
        Ok(Some(match self.provider {
            Provider::Outline => return Ok(None),
            Provider::OpenStreetMap => Tileset::Served { address: STREETS.into(), credit: STREETS_CREDIT.into() },
            Provider::File if self.file.is_empty() => return Err("Choose a PMTiles file.".into()),
            Provider::File => {
                let coverage =
                    archive::examine(Path::new(&self.file)).map_err(|why| format!("{} {why}.", self.file))?;
                Tileset::Archive { file: self.file.clone(), coverage, credit: credit(&self.file_credit, "") }
            }
            Provider::Server => {
                let address = self.address.trim();
                let is_web = url::Url::parse(address).is_ok_and(|url| ["http", "https"].contains(&url.scheme()));
                if !is_web || !["{z}", "{x}", "{y}"].iter().all(|part| address.contains(part)) {
                    return Err("The address must start with http:// or https://, and hold {z}, {x} and {y}.".into());
                }
                if [".pbf", ".mvt"].iter().any(|ending| address.contains(&format!("}}{ending}"))) {
                    return Err("That address is for vector tiles. Give one for PNG or JPEG tiles.".into());
                }
                // Servers that spread their load take any of a, b and c.
                let address = address.replace("{s}", "a").replace("{r}", "");
                Tileset::Served { credit: credit(&self.address_credit, &address), address }
            }
        }))
    }
}

pub fn is_streets_credit(credit: &str) -> bool {
    credit.to_lowercase().contains("openstreetmap")
}

/// What was typed, with what OpenStreetMap's licence asks for if the tiles are made from its data.
fn credit(typed: &str, address: &str) -> String {
    let typed = typed.trim();
    match typed {
        "" if is_streets_credit(address) => STREETS_CREDIT.into(),
        _ if is_streets_credit(typed) && !typed.to_lowercase().contains("odbl") => format!("{typed}, ODbL"),
        _ => typed.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_credit_to_openstreetmap_names_its_licence() {
        assert_eq!(credit(" © OpenStreetMap ", ""), "© OpenStreetMap, ODbL");
        assert_eq!([credit("", STREETS), credit(STREETS_CREDIT, "")], [STREETS_CREDIT; 2]);
        assert_eq!(credit("Our survey", ""), "Our survey");
    }

    #[test]
    fn an_address_needs_its_three_numbers() {
        let check = |address: &str| {
            BaseMap { provider: Provider::Server, address: address.into(), ..BaseMap::default() }.check()
        };
        assert!(check(" http://127.0.0.1/{z}/{x}/{y}.png").is_ok());
        assert!(check("http://127.0.0.1/{z}/{x}.png").is_err() && check("tiles/{z}/{x}/{y}").is_err());
        assert!(check("http://127.0.0.1/{z}/{x}/{y}.pbf").unwrap_err().contains("vector"));
    }
}
