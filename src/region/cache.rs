//! Keeps prepared regions on disk, so that each is prepared once.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use super::{Fault, Region, Speeds, Watch};
use crate::day::digest;

/// Raised whenever what is prepared changes, so that older files are prepared anew.
const LAYOUT: u32 = 1;
const MOST_KEPT: usize = 4;

pub struct Source<'a> {
    pub file: &'a Path,
    pub speeds: &'a Speeds,
    /// Where the prepared regions are.
    pub folder: &'a Path,
}

#[derive(PartialEq, Serialize, Deserialize)]
struct Heading {
    layout: u32,
    speeds: Vec<u8>,
    /// The extract's length and time.
    stamp: Option<(u64, SystemTime)>,
    checksum: u32,
}

fn checksum(bytes: &[u8]) -> u32 {
    let mut sum = flate2::Crc::new();
    sum.update(bytes);
    sum.sum()
}

fn kept_as(file: &Path, folder: &Path) -> PathBuf {
    let file = std::path::absolute(file).unwrap_or_else(|_| file.into());
    folder.join(format!("{:016x}.region", digest([&*file.to_string_lossy()])))
}

pub fn forget(file: &Path, folder: &Path) {
    _ = fs::remove_file(kept_as(file, folder));
}

impl Source<'_> {
    fn heading(&self, body: &[u8], stamp: Option<(u64, SystemTime)>) -> Heading {
        let speeds = postcard::to_stdvec(self.speeds).unwrap_or_default();
        Heading { layout: LAYOUT, speeds, stamp, checksum: checksum(body) }
    }

    /// A region outlives its extract, which people clear out with their other downloads.
    fn kept(&self, stamp: Option<(u64, SystemTime)>) -> Option<Region> {
        let bytes = fs::read(kept_as(self.file, self.folder)).ok()?;
        let (heading, body) = postcard::take_from_bytes::<Heading>(&bytes).ok()?;
        (heading == self.heading(body, stamp.or(heading.stamp))).then(|| postcard::from_bytes(body).ok())?
    }

    fn keep(&self, region: &Region, stamp: Option<(u64, SystemTime)>) -> io::Result<()> {
        fs::create_dir_all(self.folder)?;
        let body = postcard::to_stdvec(region).map_err(io::Error::other)?;
        let mut draft = tempfile::NamedTempFile::new_in(self.folder)?;
        draft.write_all(&postcard::to_stdvec(&self.heading(&body, stamp)).map_err(io::Error::other)?)?;
        draft.write_all(&body)?;
        draft.persist(kept_as(self.file, self.folder))?;
        let mut all: Vec<_> = fs::read_dir(self.folder)?.flatten().collect();
        all.sort_by_cached_key(|kept| kept.metadata().and_then(|facts| facts.modified()).ok());
        all.iter().rev().skip(MOST_KEPT).try_for_each(|oldest| fs::remove_file(oldest.path()))
    }

    /// The region, and why it could not be kept for next time.
    pub fn open(&self, watch: &Watch) -> Result<(Region, Option<io::Error>), Fault> {
        let stamp = self.file.metadata().and_then(|facts| Ok((facts.len(), facts.modified()?))).ok();
        if let Some(region) = self.kept(stamp) {
            return Ok((region, None));
        }
        let region = Region::prepare(self.file, self.speeds, watch)?;
        let unkept = self.keep(&region, stamp).err();
        Ok((region, unkept))
    }
}
