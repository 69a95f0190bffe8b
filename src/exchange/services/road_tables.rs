//! A day's travel tables from a road server: from the cache where it has them, and the rest in blocks.

use std::fs;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashMap;

use super::http::ServiceError;
use super::osrm::{Block, FAR_M, NO_ROAD, NO_WAY, Osrm, Point, TableReply, point};
use super::suspects::{self, Suspect};
use crate::day::{Day, Matrix, printable};
use crate::travel::{Estimates, position, within_limits};

/// The tables of more would not fit in a day file.
const MOST_PLACES: usize = 3_000;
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
}

/// What is known between the day's distinct positions.
#[derive(Default)]
struct Grid {
    points: Vec<Point>,
    index: FxHashMap<Point, usize>,
    snaps: Vec<Option<i32>>,
    cells: Vec<Option<[i32; 2]>>,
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
        Self { snaps: vec![None; count], cells: vec![None; count * count], ..grid }
    }

    fn cell(&self, from: usize, to: usize) -> Option<[i32; 2]> {
        self.cells[from * self.points.len() + to]
    }

    fn lacks(&self, from: usize, to: usize) -> bool {
        self.cell(from, to).is_none() && ![from, to].iter().any(|&end| self.snaps[end] == Some(NO_ROAD))
    }

    fn missing(&self) -> usize {
        let all = 0..self.points.len();
        all.clone().map(|from| all.clone().filter(|&to| self.lacks(from, to)).count()).sum()
    }

    /// Returns how many of its cells were not known before.
    fn take(&mut self, block: &Block) -> usize {
        let ends: Vec<_> = block.ends.iter().map(|(point, _)| self.index.get(point).copied()).collect();
        for (end, &(_, snap)) in ends.iter().zip(&block.ends) {
            end.iter().for_each(|&end| self.snaps[end] = Some(snap));
        }
        let (sources, destinations) = ends.split_at(block.sources);
        let mut new = 0;
        for (from, row) in sources.iter().zip(block.cells.chunks(destinations.len())) {
            let Some(from) = from else { continue };
            for (to, cell) in destinations.iter().zip(row).filter_map(|(to, &cell)| Some(((*to)?, cell))) {
                new += usize::from(self.cells[from * self.points.len() + to].replace(cell).is_none());
            }
        }
        new
    }

    /// Sources and destinations that cover what is missing. New places' rows are kept apart from the others, which
    /// lack only the new places' columns.
    fn requests(&self, side: usize) -> Vec<[Vec<Point>; 2]> {
        let all = 0..self.points.len();
        let rows = all.clone().filter(|&from| all.clone().any(|to| self.lacks(from, to)));
        let (new, old): (Vec<_>, Vec<_>) = rows.partition(|&row| self.lacks(row, row));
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

fn positions(day: &Day) -> Result<Vec<[f64; 2]>, ServiceError> {
    if day.places.len() > MOST_PLACES {
        let count = day.places.len();
        return Err(ServiceError::Unfit(format!("the day has {count} places, and the limit is {MOST_PLACES}")));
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
        let positions = positions(day)?;
        let mut grid = Grid::new(&positions);
        self.tidy_shapes();
        let mut cached = 0;
        for path in self.blocks.tidy().into_iter().take_while(|_| !cancel.load(Ordering::Relaxed)) {
            cached += fs::read(path).ok().and_then(|bytes| Block::from_bytes(&bytes)).map_or(0, |it| grid.take(&it));
        }
        let (mut side, mut fetched, mut cache_fault) = (SIDE, 0, None);
        'plan: loop {
            let mut done = Progress { fetched, wanted: fetched + grid.missing() };
            progress(done);
            for [from, to] in grid.requests(side) {
                let longest = from.len().max(to.len());
                match self.table(&from, &to, cancel)? {
                    TableReply::Block(block) => {
                        fetched += grid.take(&block);
                        cache_fault = self.blocks.put([from, to], &block.to_bytes()).err().or(cache_fault);
                        done.fetched = fetched;
                        progress(done);
                        continue;
                    }
                    TableReply::TooBig if longest > 1 => side = longest / 2,
                    TableReply::TooBig => return Err(self.server.refused("even one pair of places is too big".into())),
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
        Ok(RoadTables { matrix, suspects, fetched, cached, cache_fault: cache_fault.map(|error| error.to_string()) })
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
    Matrix { metres, seconds }
}
