//! A plain day as flat tables. Nothing here knows a rule but windows, seats, sums and limits on them.

use crate::problem::{Load, Seconds, Time};

/// More than any car seats: what a private ride takes up, so that nothing is carried past it.
pub const WHOLE_CAR: i32 = 1 << 29;

/// The way from one node to another.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hop {
    pub time: Seconds,
    pub km: f32,
}

/// A stop of a shared ride, or a whole private ride. Who arrives by `latest` leaves at `max(arrival, ready) + stay`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Node {
    pub job: u32,
    /// Nobody sets off for it earlier.
    pub booked: Time,
    /// No route that begins with it leaves earlier.
    pub first_leave: Time,
    pub ready: Time,
    pub latest: Time,
    pub stay: Seconds,
    pub load_change: i32,
    /// Seats taken only while the node is served.
    pub passing: i32,
}

impl Node {
    /// When a van that is free at `free` sets off for this node, from its start or from another node.
    #[inline]
    pub fn set_off(&self, free: Time, from_start: bool) -> Time {
        free.max(if from_start { self.first_leave } else { self.booked })
    }

    #[inline]
    pub fn done(&self, arrival: Time) -> Time {
        arrival.max(self.ready) + self.stay
    }
}

/// A ride: one node, or two in a row.
#[derive(Clone, Copy, Debug)]
pub struct Job {
    pub first: u32,
    pub last: u32,
    /// What it costs in no route.
    pub penalty: f64,
    /// The longest time between its two nodes.
    pub max_ride: Seconds,
    /// The driving within its one node.
    pub driving: Seconds,
}

/// Drivers who are alike, with their car.
#[derive(Clone, Copy, Debug)]
pub struct Kind {
    /// A row and a column of the hops, after those of the nodes.
    pub start: u32,
    pub end: u32,
    pub leave: Time,
    pub back_by: Time,
    pub seats: i32,
    /// The longest time out, for a van that may leave later, and the longest at the wheel.
    pub max_out: Seconds,
    pub max_drive: Seconds,
    pub per_km: f32,
    pub per_s: f32,
    pub fixed: f64,
    pub on_duty: bool,
}

impl Kind {
    #[inline]
    pub fn price(&self, hop: Hop) -> f32 {
        self.per_km * hop.km + self.per_s * hop.time.to_f32()
    }
}

pub struct Tables {
    pub nodes: Vec<Node>,
    pub jobs: Vec<Job>,
    pub kinds: Vec<Kind>,
    /// The kind of each van: a driver with a car.
    pub vans: Vec<u32>,
    /// For each job and kind, what the match and the ride's own legs and stops cost. Infinite where it is not allowed.
    pub serving: Vec<f32>,
    pub hops: Hops,
    /// Some job or kind has a limit on a length of time, or there are spaces.
    pub has_limits: bool,
    /// The spaces of each job and of each kind. Empty on a day without them.
    pub takes: Vec<Load>,
    pub rooms: Vec<Load>,
}

impl Tables {
    #[inline]
    pub fn kind_of(&self, van: u32) -> &Kind {
        &self.kinds[self.vans[van as usize] as usize]
    }

    /// By kind.
    #[inline]
    pub fn serving(&self, job: u32) -> &[f32] {
        &self.serving[job as usize * self.kinds.len()..][..self.kinds.len()]
    }
}

/// Kept by row and by column, so that all the hops of one insertion lie together in memory.
pub struct Hops {
    rows: usize,
    columns: usize,
    by_row: Vec<Hop>,
    by_column: Vec<Hop>,
}

impl Hops {
    pub fn new(rows: usize, columns: usize, hop: impl Fn(usize, usize) -> Hop) -> Self {
        const BLOCK: usize = 16;
        let mut by_row = Vec::with_capacity(rows * columns);
        for row in 0..rows {
            by_row.extend((0..columns).map(|column| hop(row, column)));
        }
        let mut by_column = vec![Hop::default(); rows * columns];
        for block in (0..rows).step_by(BLOCK) {
            for column in 0..columns {
                for row in block..rows.min(block + BLOCK) {
                    by_column[column * rows + row] = by_row[row * columns + column];
                }
            }
        }
        Self { rows, columns, by_row, by_column }
    }

    #[inline]
    pub fn between(&self, from: u32, to: u32) -> Hop {
        self.by_row[from as usize * self.columns + to as usize]
    }

    #[inline]
    pub fn out_of(&self, node: u32) -> &[Hop] {
        &self.by_row[node as usize * self.columns..][..self.columns]
    }

    #[inline]
    pub fn toward(&self, node: u32) -> &[Hop] {
        &self.by_column[node as usize * self.rows..][..self.rows]
    }
}
