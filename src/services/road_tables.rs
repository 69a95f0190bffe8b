//! A day's travel tables from a road server: from the cache where it has them, and the rest in blocks.

use std::fs;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashMap;

use super::http::ServiceError;
use super::osrm::{Block, FAR_M, NO_ROAD, NO_WAY, Osrm, Point, TableReply, is_sound, point};
use super::suspects::{self, Suspect};
use crate::day::{Day, Matrix, printable};
use crate::travel::{Estimates, position, within_limits};

/// The tables of more would not fit in a day file.
pub(super) const MOST_IN_A_TABLE: usize = 3_000;
/// OSRM's default limit is this many sources by this many destinations.
const SIDE: usize = 100;

/// In cells, between distinct positions.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Progress {
    pub fetched: usize,
    pub wanted: usize,
}

#[derive(Debug)]
pub struct RoadTables {
    pub matrix: Matrix,
    pub suspects: Vec<Suspect>,
    pub fetched: usize,
    pub cached: usize,
    /// Why the answers could not be kept for next time.
    pub cache_fault: Option<String>,
    /// A warning that the server could not be asked again about what it had found wrong before.
    pub unconfirmed: Option<String>,
}

/// What is known between the day's distinct positions.
#[derive(Default)]
struct Grid {
    points: Vec<Point>,
    index: FxHashMap<Point, usize>,
    snaps: Vec<Option<i32>>,
    cells: Vec<Option<[i32; 2]>>,
    /// The cells that came from the cache and are not sound. The server may have been mended, so it is asked again.
    doubted: Vec<bool>,
}

impl Grid {
    fn new(positions: &[[f64; 2]]) -> Self {
        let mut grid = Self::default();
        for point in positions.iter().copied().map(point) {
            grid.index.entry(point).or_insert_with(|| {
                grid.points.push(point);
                grid.points.len() - 1
            });
        }
        let count = grid.points.len();
        Self { snaps: vec![None; count], cells: vec![None; count * count], doubted: vec![false; count * count], ..grid }
    }

    fn cell(&self, from: usize, to: usize) -> Option<[i32; 2]> {
        self.cells[from * self.points.len() + to]
    }

    fn lacks(&self, from: usize, to: usize) -> bool {
        let is_open = self.cell(from, to).is_none() || self.doubted[from * self.points.len() + to];
        is_open && ![from, to].iter().any(|&end| self.snaps[end] == Some(NO_ROAD))
    }

    fn missing(&self) -> usize {
        let all = 0..self.points.len();
        all.clone().map(|from| all.clone().filter(|&to| self.lacks(from, to)).count()).sum()
    }

    /// Returns how many of its cells were not known before.
    fn take(&mut self, block: &Block, is_cached: bool) -> usize {
        let ends: Vec<_> = block.ends.iter().map(|(point, _)| self.index.get(point).copied()).collect();
        for (end, &(_, snap)) in ends.iter().zip(&block.ends) {
            end.iter().for_each(|&end| self.snaps[end] = Some(snap));
        }
        let (sources, destinations) = ends.split_at(block.sources);
        let mut new = 0;
        for ((from, &start), row) in sources.iter().zip(&block.ends).zip(block.cells.chunks(destinations.len())) {
            let Some(from) = from else { continue };
            for ((to, &end), &cell) in destinations.iter().zip(&block.ends[block.sources..]).zip(row) {
                let Some(index) = to.map(|to| from * self.points.len() + to) else { continue };
                new += usize::from(self.cells[index].replace(cell).is_none() || self.doubted[index]);
                self.doubted[index] = is_cached && !is_sound([start, end], cell);
            }
        }
        new
    }

    /// Sources and destinations that cover what is missing. The rows of new or doubted places are kept apart from
    /// the others, which lack only those places' columns.
    fn requests(&self, side: usize) -> Vec<[Vec<Point>; 2]> {
        let all = 0..self.points.len();
        let rows = all.clone().filter(|&from| all.clone().any(|to| self.lacks(from, to)));
        let lacks_most = |row: usize| 2 * all.clone().filter(|&to| self.lacks(row, to)).count() > all.len();
        let (new, old): (Vec<_>, Vec<_>) = rows.partition(|&row| self.lacks(row, row) || lacks_most(row));
        let mut requests = Vec::new();
        for rows in new.chunks(side).chain(old.chunks(side)) {
            let columns: Vec<_> = all.clone().filter(|&to| rows.iter().any(|&from| self.lacks(from, to))).collect();
            for columns in columns.chunks(side) {
                let rows = rows.iter().filter(|&&from| columns.iter().any(|&to| self.lacks(from, to)));
                let point = |&end: &usize| self.points[end];
                requests.push([rows.map(point).collect(), columns.iter().map(point).collect()]);
            }
        }
        requests
    }
}

pub(super) fn positions(day: &Day, most: usize) -> Result<Vec<[f64; 2]>, ServiceError> {
    if day.places.len() > most {
        let count = day.places.len();
        return Err(ServiceError::Unfit(format!("the day has {count} places, and the limit is {most}")));
    }
    let lacking = |id| ServiceError::Unfit(format!("place \"{}\" has no coordinates to ask with", printable(id)));
    day.places.iter().map(|place| position(place).ok_or_else(|| lacking(&place.id))).collect()
}

impl Osrm {
    /// Each block is cached as it arrives, so a run that fails or is cancelled is taken up where it stopped.
    pub fn tables(
        &self,
        day: &Day,
        cancel: &AtomicBool,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<RoadTables, ServiceError> {
        let positions = positions(day, MOST_IN_A_TABLE)?;
        let mut grid = Grid::new(&positions);
        self.tidy_shapes();
        for path in self.blocks.tidy().into_iter().take_while(|_| !cancel.load(Ordering::Relaxed)) {
            if let Some(block) = fs::read(path).ok().and_then(|bytes| Block::from_bytes(&bytes)) {
                grid.take(&block, true);
            }
        }
        let mut cached = grid.cells.len() - grid.missing();
        let (mut side, mut fetched, mut cache_fault, mut unconfirmed) = (SIDE, 0, None, None);
        'plan: loop {
            let mut done = Progress { fetched, wanted: fetched + grid.missing() };
            progress(done);
            for [from, to] in grid.requests(side) {
                let longest = from.len().max(to.len());
                let reply = match self.table(&from, &to, cancel) {
                    // With the server down, a day that is wholly in the cache still gets its tables.
                    Err(error @ ServiceError::Failed { .. }) if grid.cells.iter().all(Option::is_some) => {
                        cached += grid.missing();
                        unconfirmed = Some(format!("doubtful ways are from the cache, as {error}"));
                        break 'plan;
                    }
                    reply => reply?,
                };
                match reply {
                    TableReply::Block(block) => {
                        fetched += grid.take(&block, false);
                        cache_fault = self.blocks.put([from, to], &block.to_bytes()).err().or(cache_fault);
                        done.fetched = fetched;
                        progress(done);
                        continue;
                    }
                    TableReply::TooBig if longest > 1 => side = longest / 2,
                    TableReply::TooBig => return Err(self.server.refused("even one pair of places is too big")),
                    TableReply::NoRoadNear(point) => grid.snaps[grid.index[&point]] = Some(NO_ROAD),
                }
                continue 'plan;
            }
            break;
        }
        let ends: Vec<_> = positions.iter().map(|&at| grid.index[&point(at)]).collect();
        let snaps: Vec<_> = ends.iter().map(|&end| grid.snaps[end].unwrap_or(0)).collect();
        if !snaps.is_empty() && snaps.iter().all(|&snap| snap > FAR_M) {
            return Err(self.server.failed("has no road near any of the day’s places: its map is of another region"));
        }
        let matrix = fill(day, &grid, &ends, &snaps);
        let suspects = suspects::find(day, &snaps, matrix.seconds.as_deref().unwrap_or_default());
        Ok(RoadTables {
            matrix,
            suspects,
            fetched,
            cached,
            cache_fault: cache_fault.map(|error| error.to_string()),
            unconfirmed,
        })
    }
}

/// A place far from every road keeps the estimate: the server's times are those of somewhere else.
fn fill(day: &Day, grid: &Grid, ends: &[usize], snaps: &[i32]) -> Matrix {
    let estimates = Estimates::of(day);
    let way = |from: usize, to: usize| match grid.cell(ends[from], ends[to]) {
        _ if ends[from] == ends[to] => Some([0.0; 2]),
        _ if snaps[from].max(snaps[to]) > FAR_M => Some(estimates.between(from, to)),
        cell => cell.filter(|cell| cell[0] > NO_WAY && cell[1] > NO_WAY).map(|cell| within_limits(cell.map(f64::from))),
    };
    let all = 0..ends.len();
    let [metres, seconds] = [0, 1].map(|unit| {
        Some(all.clone().map(|from| all.clone().map(|to| way(from, to).map(|way| way[unit])).collect()).collect())
    });
    Matrix { metres, seconds, network: None }
}
