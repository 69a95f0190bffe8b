//! An OpenStreetMap extract, prepared: a car's network, the addresses, and shapes to draw. It knows nothing of days.

mod addresses;
mod cache;
pub mod drawing;
mod extract;
#[cfg(any(test, feature = "bench"))]
pub mod invented;
mod plane;
mod roads;
mod tags;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use serde::{Deserialize, Serialize};

use self::addresses::Addresses;
pub use self::addresses::{Candidate, VOCABULARY, Word, words};
pub use self::cache::{Source, forget};
use self::drawing::Drawing;
use self::extract::Extract;
use self::roads::Roads;
pub use self::roads::speeds::{SHIPPED as SHIPPED_SPEEDS, Speeds};
use crate::network::degrees;

/// Where such files come from, in words for anybody who has none.
pub const WHERE_FROM: &str = "Extracts (.osm.pbf) of cities and regions are free at download.geofabrik.de, and of any \
    area at extract.bbbike.org.";

/// Every point on earth has a nearest road. Beyond this, that is another place.
pub const FAR_M: i32 = 500;

#[derive(Serialize, Deserialize)]
pub struct Region {
    pub roads: Roads,
    pub addresses: Addresses,
    pub drawing: Drawing,
}

/// Each follows the name of the file.
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("cannot be read: {0}")]
    Unreadable(#[from] std::io::Error),
    #[error("is empty")]
    Empty,
    #[error("is not an OpenStreetMap extract in the .osm.pbf format. {WHERE_FROM}")]
    Foreign,
    #[error("is cut off: its download may not have finished")]
    CutOff,
    #[error("is damaged: {0}")]
    Damaged(String),
    #[error("is a kind of map file that Runsheet does not read ({0}): take a plain extract")]
    Unknown(String),
    #[error("is too large: the limit is {0}. Take an extract of the area that the firm serves")]
    TooLarge(String),
    #[error("has no roads that a car may use")]
    NoRoads,
    #[error("was not prepared, as that was cancelled")]
    Cancelled,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Stage {
    #[default]
    Reading,
    Addresses,
    Roads,
    Routes,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Progress {
    pub stage: Stage,
    /// Of all the work.
    pub share: f32,
}

impl Stage {
    pub fn words(self) -> &'static str {
        match self {
            Self::Reading => "Reading the map",
            Self::Addresses => "Collecting addresses",
            Self::Roads => "Joining the roads",
            Self::Routes => "Working out routes",
        }
    }
}

/// Whoever waits for a region.
pub struct Watch<'a> {
    pub cancel: &'a AtomicBool,
    pub report: &'a dyn Fn(Progress),
}

impl Watch<'_> {
    /// `done` is the share of the stage.
    fn at(&self, stage: Stage, done: f32) -> Result<(), Fault> {
        const STARTS: [f32; 5] = [0.0, 0.15, 0.25, 0.3, 1.0];
        let (start, end) = (STARTS[stage as usize], STARTS[stage as usize + 1]);
        (self.report)(Progress { stage, share: start + (end - start) * done });
        if self.cancel.load(Ordering::Relaxed) { Err(Fault::Cancelled) } else { Ok(()) }
    }
}

impl Region {
    pub fn prepare(file: &Path, speeds: &Speeds, watch: &Watch) -> Result<Self, Fault> {
        let extract = Extract::read(file, watch)?;
        watch.at(Stage::Addresses, 0.0)?;
        let (addresses, drawing) = rayon::join(|| Addresses::new(&extract), || Drawing::new(&extract));
        Ok(Self { roads: Roads::new(extract, speeds, watch)?, addresses, drawing })
    }

    /// Builds what is otherwise built on first use, for a window that must not stall then.
    pub fn warm_up(&self) {
        rayon::join(|| self.roads.pieces(), || self.drawing.boxes());
    }

    /// The line that a car drives. Empty where there is no way, or an end is far from every road.
    pub fn shape(&self, ends: [[f64; 2]; 2]) -> Vec<[f64; 2]> {
        let [from, to] = ends.map(|at| self.roads.snap(at).filter(|snap| snap.metres_off() <= FAR_M.into()));
        from.zip(to).and_then(|(from, to)| self.roads.route(&from, &to)).unwrap_or_default()
    }

    /// The south-west corner and the north-east one.
    pub fn corners(&self) -> [[f64; 2]; 2] {
        self.drawing.corners.map(degrees)
    }

    pub fn covers(&self, at: [f64; 2]) -> bool {
        let [low, high] = self.corners();
        (0..2).all(|axis| (low[axis]..=high[axis]).contains(&at[axis]))
    }
}
