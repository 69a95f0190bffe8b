//! The rides of a tree search, each a vertex, and the quickest that each can follow another.

use std::ops::Range;

use crate::problem::{PlaceIx, Problem, RideIx, Seconds, Time};
use crate::search::Threads;

/// The grid on which gains are worked out.
pub const STEP: Seconds = Seconds::MINUTE;

/// Vertices are numbered so that each run of this many is a district: near one another.
pub const DISTRICT: usize = 16;

/// A ride's position in the network.
pub type Vertex = u16;

/// A way at its quickest.
#[derive(Clone, Copy)]
pub struct Hop {
    pub to: Vertex,
    /// Rounded down.
    pub steps: u16,
    pub km: f32,
    pub drive: f32,
}

impl Hop {
    #[inline(always)]
    pub fn district(&self) -> usize {
        usize::from(self.to) / DISTRICT
    }
}

/// The ways from one place, by district and the nearest district first. One look at a district's best mostly rules
/// out all of its rides.
pub struct Fan {
    hops: Vec<Hop>,
    /// For each district its shortest way, and where its ways are.
    districts: Vec<(Hop, Range<u16>)>,
}

impl Fan {
    /// Each district's shortest way, and all of its ways.
    #[inline(always)]
    pub fn districts(&self) -> impl Iterator<Item = (&Hop, &[Hop])> {
        self.districts.iter().map(|(hop, all)| (hop, &self.hops[usize::from(all.start)..usize::from(all.end)]))
    }
}

/// Halves the rides again and again, by which of two far ones each is nearer to.
fn sort_into_districts(problem: &Problem, rides: &mut [RideIx]) {
    if rides.len() <= DISTRICT {
        return;
    }
    let place = |ride: RideIx| problem[problem[ride].first].place;
    let apart = |a: RideIx, b: RideIx| problem.roads.leg(place(a), place(b)).free_flow_s.min(1e7) as i32;
    let furthest = |from: RideIx| rides.iter().copied().max_by_key(|&ride| apart(from, ride)).unwrap_or(from);
    let poles = (furthest(rides[0]), furthest(furthest(rides[0])));
    rides.sort_by_cached_key(|&ride| apart(poles.0, ride) - apart(poles.1, ride));
    let (near, far) = rides.split_at_mut((rides.len() / 2).next_multiple_of(DISTRICT));
    sort_into_districts(problem, near);
    sort_into_districts(problem, far);
}

pub struct Network {
    pub rides: Vec<RideIx>,
    /// For each ride of the day.
    pub vertex_of: Vec<Option<Vertex>>,
    /// From the end of each ride.
    pub hops: Vec<Fan>,
    /// The time of step 0.
    pub origin: Time,
    /// No ride takes fewer steps.
    pub shortest: usize,
}

/// The fewest whole steps that a ride can take.
fn least_steps(problem: &Problem, ride: RideIx) -> usize {
    let stops = problem[ride].stops().map(|stop| &problem[stop]);
    let least = stops
        .map(|stop| stop.dwell + stop.private_leg.map_or(Seconds::ZERO, |leg| problem.traffic.least_duration(&leg)));
    least.map(|time| time.raw() as usize).sum::<usize>() / STEP.raw() as usize
}

impl Network {
    pub fn new(problem: &Problem, rides: &[RideIx], origin: Time, threads: &Threads) -> Self {
        let (mut rides, mut vertex_of) = (rides.to_vec(), vec![None; problem.rides.len()]);
        sort_into_districts(problem, &mut rides);
        rides.iter().enumerate().for_each(|(vertex, ride)| vertex_of[ride.ix()] = Some(vertex as Vertex));
        let shortest = rides.iter().map(|&ride| least_steps(problem, ride)).min().unwrap_or(1);
        let mut network = Self { shortest, rides, vertex_of, hops: Vec::new(), origin };
        network.hops = threads.map(&network.rides, |_, &ride| {
            let (first, last) = (&problem[problem[ride].first], &problem[problem[ride].last]);
            network.hops_from(problem, last.place, first.opens.max(origin) + first.dwell, Some(ride))
        });
        network
    }

    /// The ways to the rides that a driver who is free at `free` may still reach, but for the one just `done`.
    pub fn hops_from(&self, problem: &Problem, from: PlaceIx, free: Time, done: Option<RideIx>) -> Fan {
        let hop = |(vertex, &ride): (usize, &RideIx)| {
            let stop = &problem[problem[ride].first];
            let leg = problem.roads.leg(from, stop.place);
            let drive = problem.traffic.least_duration(&leg);
            let steps = (drive / STEP).min(u16::MAX.into()) as u16;
            let hop = Hop { to: vertex as Vertex, steps, km: leg.km as f32, drive: drive.to_f32() };
            (drive < Seconds::ENDLESS && free + drive <= stop.closes && Some(ride) != done).then_some(hop)
        };
        let hops: Vec<Hop> = self.rides.iter().enumerate().filter_map(hop).collect();
        let (mut districts, mut first) = (Vec::new(), 0);
        for ways in hops.chunk_by(|a, b| a.district() == b.district()) {
            let least = |a: Hop, b: Hop| Hop {
                steps: a.steps.min(b.steps),
                km: a.km.min(b.km),
                drive: a.drive.min(b.drive),
                ..a
            };
            districts.push((ways.iter().copied().fold(ways[0], least), first..first + ways.len() as u16));
            first += ways.len() as u16;
        }
        districts.sort_by_key(|(hop, _)| hop.drive as u32);
        Fan { hops, districts }
    }

    #[inline(always)]
    pub fn step_of(&self, time: Time) -> usize {
        ((time - self.origin).max(Seconds::ZERO) / STEP) as usize
    }

    pub fn time_of(&self, step: usize) -> Time {
        self.origin + step as i32 * STEP
    }
}
