//! Whether a PMTiles file can be drawn: from its header, and by following its directories to the first tile.
//!
//! The reader that draws the map reports no faults, and panics on some.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::RangeInclusive;
use std::path::Path;

use flate2::read::GzDecoder;

const HEADER_BYTES: usize = 127;
/// The format keeps the header and the root directory within this.
const ROOT_ENDS_BY: u64 = 16_384;
const MOST_BYTES: u64 = 32 << 20;
const MOST_DIRECTORIES: usize = 4;
/// The map asks a file for no closer tiles than these, and enlarges them.
const DEEPEST_DRAWN: u8 = 15;
const PLAIN: u8 = 1;
const GZIP: u8 = 2;
const PNG_AND_JPEG: [&[u8]; 2] = [b"\x89PNG", b"\xff\xd8\xff"];

/// Where a file has tiles.
#[derive(Clone, Debug, PartialEq)]
pub struct Coverage {
    pub zooms: RangeInclusive<u8>,
    /// South-west and north-east, as latitude and longitude.
    pub corners: [[f64; 2]; 2],
}

struct Header([u8; HEADER_BYTES]);

#[derive(Clone, Copy)]
struct Span {
    start: u64,
    length: u64,
}

impl Span {
    fn end(self) -> u64 {
        self.start.saturating_add(self.length)
    }

    /// A span that counts from the start of this one.
    fn inner(self, inner: Span) -> Option<Span> {
        (inner.end() <= self.length).then(|| Span { start: self.start + inner.start, ..inner })
    }

    fn read(self, file: &mut File, compression: u8) -> Option<Vec<u8>> {
        file.seek(SeekFrom::Start(self.start)).ok()?;
        let stored = file.take(self.length);
        let source: Box<dyn Read> =
            if compression == GZIP { Box::new(GzDecoder::new(stored)) } else { Box::new(stored) };
        let mut bytes = Vec::new();
        source.take(MOST_BYTES).read_to_end(&mut bytes).ok().map(|_| bytes)
    }
}

impl Header {
    /// The root directory, the metadata, the leaf directories and the tiles.
    fn sections(&self) -> [Span; 4] {
        let number = |at: usize| u64::from_le_bytes(std::array::from_fn(|byte| self.0[at + byte]));
        [8, 24, 40, 56].map(|at| Span { start: number(at), length: number(at + 8) })
    }

    /// Of the directories, and of the tiles.
    fn compressions(&self) -> [u8; 2] {
        [self.0[97], self.0[98]]
    }

    fn coverage(&self) -> Coverage {
        let degrees = |at: usize| f64::from(i32::from_le_bytes(std::array::from_fn(|byte| self.0[at + byte]))) / 1e7;
        Coverage { zooms: self.0[100]..=self.0[101], corners: [102, 110].map(|at| [degrees(at + 4), degrees(at)]) }
    }

    fn fault(&self, file_bytes: u64) -> Option<&'static str> {
        let (version, tile_type, zooms) = (self.0[7], self.0[99], self.coverage().zooms);
        Some(match tile_type {
            _ if !self.0.starts_with(b"PMTiles") => "is not a PMTiles file",
            // Some files in use have the version as a character.
            _ if version != 3 && version != b'3' => "is not of PMTiles version 3, the only one that can be read",
            1 | 6 => "holds vector tiles, which cannot be drawn. Choose a file of PNG or JPEG tiles",
            0 | 4.. => "holds tiles that are neither PNG nor JPEG",
            _ if self.sections().iter().any(|span| span.end() > file_bytes) => {
                "is cut short. Copy or download it again"
            }
            _ if self.compressions().iter().any(|&kind| kind != PLAIN && kind != GZIP) => {
                "is compressed in a way that cannot be read. Use gzip or none"
            }
            _ if *zooms.start() > DEEPEST_DRAWN => "has only close-up tiles. It needs some of zoom 15 or less",
            _ if self.sections()[3].length == 0 => "holds no tiles",
            _ => return None,
        })
    }
}

/// Where a directory's first entry points, and whether that is a tile or another directory.
fn first_entry(directory: &[u8]) -> Option<(Span, bool)> {
    let varint = |bytes: &[u8]| bytes.iter().rev().fold(0, |number: u64, byte| (number << 7) | u64::from(byte & 0x7f));
    let mut numbers = directory.split_inclusive(|&byte| byte < 0x80).map(varint);
    let count = usize::try_from(numbers.next()?).ok()?;
    let numbers: Vec<_> = numbers.collect();
    // The columns are tile ids, run lengths, lengths, and offsets plus one.
    let is_whole = count > 0 && numbers.len() / 4 >= count;
    let [run, length, offset] = is_whole.then(|| [1, 2, 3].map(|column| numbers[column * count]))?;
    Some((Span { start: offset.checked_sub(1)?, length }, run > 0))
}

fn first_tile(file: &mut File, header: &Header) -> Option<Vec<u8>> {
    let ([root, _, leaves, tiles], [of_directories, of_tiles]) = (header.sections(), header.compressions());
    let mut directory = Some(root).filter(|root| root.start >= HEADER_BYTES as u64 && root.end() <= ROOT_ENDS_BY)?;
    for _ in 0..MOST_DIRECTORIES {
        match first_entry(&directory.read(file, of_directories)?)? {
            (tile, true) => return tiles.inner(tile)?.read(file, of_tiles),
            (leaf, false) => directory = leaves.inner(leaf)?,
        }
    }
    None
}

/// The error goes on from the file's name.
pub fn examine(path: &Path) -> Result<Coverage, String> {
    let unreadable = |error: io::Error| format!("cannot be read: {error}");
    let (about, mut header) = (path.metadata().map_err(unreadable)?, Header([0; HEADER_BYTES]));
    if !about.is_file() || about.len() < HEADER_BYTES as u64 {
        return Err("is not a PMTiles file".into());
    }
    let mut file = File::open(path).map_err(unreadable)?;
    file.read_exact(&mut header.0).map_err(unreadable)?;
    if let Some(fault) = header.fault(about.len()) {
        return Err(fault.into());
    }
    let tile = first_tile(&mut file, &header).ok_or("is damaged. Copy or download it again")?;
    if !PNG_AND_JPEG.iter().any(|signature| tile.starts_with(signature)) {
        return Err("holds tiles that are neither PNG nor JPEG, though its header says so".into());
    }
    Ok(header.coverage())
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    /// A root directory, a leaf directory and one tile.
    fn archive(compression: u8) -> Vec<u8> {
        let pack = |bytes: &[u8]| {
            let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
            encoder.write_all(bytes).unwrap();
            if compression == GZIP { encoder.finish().unwrap() } else { bytes.to_vec() }
        };
        let tile = pack(b"\x89PNG");
        let leaf = pack(&[1, 0, 1, tile.len() as u8, 1]);
        let root = pack(&[1, 0, 0, leaf.len() as u8, 1]);
        let mut file = b"PMTiles\x03".to_vec();
        file.resize(HEADER_BYTES, 0);
        file[97..102].copy_from_slice(&[compression, compression, 2, 0, 12]);
        file[114..118].copy_from_slice(&430_000_000_i32.to_le_bytes());
        for (at, section) in [(8, root), (40, leaf), (56, tile)] {
            (file[at], file[at + 8]) = (file.len() as u8, section.len() as u8);
            file.extend(section);
        }
        file
    }

    fn examined(bytes: &[u8]) -> Result<Coverage, String> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        examine(file.path())
    }

    #[test]
    fn only_a_whole_file_of_raster_tiles_is_taken() {
        for compression in [PLAIN, GZIP] {
            let coverage = Coverage { zooms: 0..=12, corners: [[0.0, 0.0], [43.0, 0.0]] };
            assert_eq!(examined(&archive(compression)), Ok(coverage));
        }
        assert!(examined(&[b"PMTiles3", &archive(GZIP)[8..]].concat()).is_ok());
        for (at, byte, cause) in [
            (0, 0, "not a PMTiles"),
            (7, 2, "version 3"),
            (99, 1, "vector"),
            (99, 4, "neither"),
            (65, 1, "cut short"),
            (97, 0, "compressed"),
            (98, 3, "compressed"),
            (100, 16, "close-up"),
            (64, 0, "no tiles"),
            (8, 5, "damaged"),
            (97, GZIP, "damaged"),
            (127, 90, "damaged"),
            (135, 99, "damaged"),
            (137, 0, "though its header"),
        ] {
            let mut bytes = archive(PLAIN);
            bytes[at] = byte;
            assert!(examined(&bytes).unwrap_err().contains(cause), "{at}: {cause}");
        }
    }
}
