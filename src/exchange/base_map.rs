//! The user's choice of base map, and whether it can be drawn.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

use serde::{Deserialize, Serialize};

const STREETS: &str = "https://tile.openstreetmap.org/{z}/{x}/{y}.png";
const STREETS_CREDIT: &str = "© OpenStreetMap contributors";
const HEADER_BYTES: usize = 127;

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
    Archive { file: String, deepest_zoom: u8, credit: String },
    Served { address: String, credit: String },
}

impl BaseMap {
    /// None for the outline alone. Reads a file's header, but asks no server.
    pub fn check(&self) -> Result<Option<Tileset>, String> {
        Ok(Some(match self.provider {
            Provider::Outline => return Ok(None),
            Provider::OpenStreetMap => Tileset::Served { address: STREETS.into(), credit: STREETS_CREDIT.into() },
            Provider::File if self.file.is_empty() => return Err("Choose a PMTiles file.".into()),
            Provider::File => {
                let deepest_zoom =
                    deepest_zoom(Path::new(&self.file)).map_err(|why| format!("{} {why}.", self.file))?;
                Tileset::Archive { file: self.file.clone(), deepest_zoom, credit: self.file_credit.trim().into() }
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
                Tileset::Served { address, credit: self.address_credit.trim().into() }
            }
        }))
    }
}

/// From the header of a PMTiles file of version 3.
fn deepest_zoom(path: &Path) -> Result<u8, String> {
    let unreadable = |error: std::io::Error| match error.kind() {
        ErrorKind::UnexpectedEof => "is not a PMTiles file".to_owned(),
        _ => format!("cannot be read: {error}"),
    };
    let (about, mut header) = (path.metadata().map_err(unreadable)?, [0; HEADER_BYTES]);
    if about.is_file() {
        File::open(path).and_then(|mut file| file.read_exact(&mut header)).map_err(unreadable)?;
    }
    let number = |at: usize| u64::from_le_bytes(std::array::from_fn(|byte| header[at + byte]));
    // Offset and length of the root directory, the metadata, the leaves and the tiles.
    let is_whole = [8, 24, 40, 56].into_iter().all(|at| number(at).saturating_add(number(at + 8)) <= about.len());
    let (version, compressions, tile_type) = (header[7], [header[97], header[98]], header[99]);
    Err(match tile_type {
        _ if !header.starts_with(b"PMTiles") => "is not a PMTiles file",
        _ if version != 3 => "is not of PMTiles version 3, the only one that can be read",
        1 | 6 => "holds vector tiles, which cannot be drawn. Choose a file of PNG or JPEG tiles",
        2 | 3 if !is_whole => "is cut short. Copy or download it again",
        2 | 3 if compressions.iter().any(|&kind| kind > 2) => {
            "is compressed in a way that cannot be read. Use gzip or none"
        }
        2 | 3 => return Ok(header[101]),
        _ => "holds tiles that are neither PNG nor JPEG",
    }
    .into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_file_of_raster_tiles_is_taken() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let with = |at: usize, byte: u8| {
            let mut header = [0; HEADER_BYTES];
            header[..8].copy_from_slice(b"PMTiles\x03");
            (header[99], header[101]) = (2, 12);
            header[at] = byte;
            std::fs::write(&file, header).unwrap();
            deepest_zoom(file.path())
        };
        assert_eq!(with(99, 3), Ok(12));
        for (at, byte, cause) in [(99, 1, "vector"), (99, 4, "neither"), (0, 0, "not a PMTiles"), (65, 1, "cut short")]
        {
            assert!(with(at, byte).unwrap_err().contains(cause), "{cause}");
        }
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
