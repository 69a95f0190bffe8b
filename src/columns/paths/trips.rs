//! What a path is made of. A private ride is one trip. A shared ride has a trip for each of its stops and each set of
//! rides that can then be on board: the event graph of Gaul, Klamroth and Stiglmayr, whose walks from an empty car to an
//! empty car are the fragments of Rist and Forbes. So a few shared rides cost a few trips.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::problem::{Load, Problem, RideIx, Seconds, StopIx, Time};
use crate::schedule::{Errand, Pause, Ways, has_room};

/// The trips of shared rides, and their start times in all.
const MOST_SHARED: (usize, usize) = (20_000, 300_000);
/// Where they would be more, fewer rides may be on board at once, and for less long after the last pickup time.
const LIMITS: [(usize, Seconds); 5] = [
    (usize::MAX, Seconds::ENDLESS),
    (4, Seconds::hours(2)),
    (3, Seconds::minutes(90)),
    (2, Seconds::minutes(90)),
    (1, Seconds::ZERO),
];
/// Sweeps that cut dead ends. Stopping early only leaves some start times that lead nowhere.
const MOST_SWEEPS: usize = 32;

pub struct Trip {
    pub ride: RideIx,
    /// The first and the last, which are made in a row.
    pub stops: (StopIx, StopIx),
    /// Whether the car is empty before it, and after it.
    pub opens: bool,
    pub closes: bool,
    /// The load that is on board before it.
    pub aboard: Load,
    pub first_start: Time,
    pub last_start: Time,
    /// Unless it closes, the trips that can follow.
    pub next: Vec<u32>,
}

/// When anybody can be out, and for how long.
#[derive(Clone, Copy)]
pub struct Hours {
    pub opens: Time,
    pub closes: Time,
    pub longest: Seconds,
}

/// The next stop of each ride on board, in order.
type Aboard = SmallVec<[StopIx; 6]>;

pub struct Planner<'a> {
    pub problem: &'a Problem,
    pub ways: &'a Ways<'a>,
    pub pauses: &'a [Pause],
    pub hours: Hours,
    pub room: Load,
}

impl Planner<'_> {
    /// The trips of these rides, and whether they hold every way to share a car.
    pub fn trips(&self, rides: &[RideIx]) -> Option<(Vec<Trip>, bool)> {
        let (shared, private): (Vec<RideIx>, Vec<RideIx>) = rides.iter().partition(|&&ride| self.problem[ride].shared);
        let attempt = |(level, &limits)| Some((self.shared_trips(&shared, limits)?, level == 0));
        let (mut trips, complete) = LIMITS.iter().enumerate().find_map(attempt)?;
        trips.extend(private.into_iter().map(|ride| self.opening(ride, self.problem[ride].last)));
        Some((trips, complete))
    }

    /// The trip that begins a ride in an empty car, and ends with the stop `last`.
    fn opening(&self, ride: RideIx, last: StopIx) -> Trip {
        let (data, Hours { opens, closes, .. }) = (&self.problem[ride], self.hours);
        let stop = &self.problem[data.first];
        Trip {
            ride,
            stops: (data.first, last),
            opens: true,
            closes: last == data.last,
            aboard: Load::NONE,
            first_start: if stop.opens >= opens { stop.opens } else { self.problem.traffic.ceil(opens) },
            last_start: stop.closes.min(closes),
            next: Vec::new(),
        }
    }

    /// The last start of a shared ride's stop.
    fn latest(&self, stop: StopIx, linger: Seconds) -> Time {
        let (problem, data) = (self.problem, &self.problem[stop]);
        let (ride, first) = (&problem[data.ride], &problem[problem[data.ride].first]);
        let direct = if linger == Seconds::ENDLESS { Seconds::ZERO } else { Seconds::from_f64(2.0 * ride.work) };
        data.closes
            .min(self.hours.closes)
            .min(first.closes + self.hours.longest.min(direct.max(Seconds::ZERO) + linger))
    }

    /// The soonest arrival at one stop from the end of another.
    fn arrival(&self, from: StopIx, free: Time, to: StopIx) -> Option<Time> {
        let (from, stop) = (self.problem[from].place, &self.problem[to]);
        let errand =
            Errand { from, to: Some(stop.place), free, booked: stop.booked, on_time: free, span: (free, free) };
        let pauses = if self.problem.breaks_open_short_cuts() { self.pauses } else { &self.pauses[..1] };
        pauses.iter().filter_map(|pause| Some(self.ways.between(&errand, pause)?.1)).min()
    }

    /// Every trip that can be reached, at its earliest, and then finished. None if they are too many.
    fn shared_trips(&self, rides: &[RideIx], (most_aboard, linger): (usize, Seconds)) -> Option<Vec<Trip>> {
        let problem = self.problem;
        let after = |aboard: &[StopIx], stop: StopIx| {
            let mut after: Aboard = aboard.iter().copied().filter(|&next| next != stop).collect();
            after.extend((stop != problem[problem[stop].ride].last).then(|| StopIx::new(stop.ix() + 1)));
            after.sort_unstable();
            after
        };
        let mut trips: Vec<Trip> = rides.iter().map(|&ride| self.opening(ride, problem[ride].first)).collect();
        let mut cabins: Vec<Aboard> = trips.iter().map(|trip| after(&[], trip.stops.0)).collect();
        let mut known: FxHashMap<(StopIx, Aboard), u32> = FxHashMap::default();
        let mut waiting: BinaryHeap<_> = trips.iter().zip(0..).map(|(it, at)| Reverse((it.first_start, at))).collect();
        while let Some(Reverse((start, position))) = waiting.pop() {
            let trip: &Trip = &trips[position as usize];
            if trip.closes || start > trip.first_start {
                continue;
            }
            let (here, cabin) = (trip.stops.0, cabins[position as usize].clone());
            let (free, load) = (start + problem[here].dwell, problem.load_after(&trip.aboard, &problem[here]));
            let may_board = |ride: &&RideIx| {
                cabin.len() < most_aboard
                    && has_room(&self.room, &load, &problem[**ride].load)
                    && cabin.iter().chain([&here]).all(|&stop| problem[stop].ride != **ride)
            };
            let mut next = Vec::new();
            for stop in rides.iter().filter(may_board).map(|&ride| problem[ride].first).chain(cabin.iter().copied()) {
                let (data, latest) = (&problem[stop], self.latest(stop, linger));
                let arrive = (free <= latest).then(|| self.arrival(here, free, stop)).flatten();
                let Some(start) = arrive.map(|at| at.max(data.opens)).filter(|&at| at <= latest) else { continue };
                let (after, end) = (after(&cabin, stop), start + data.dwell);
                let can_make = |&later: &StopIx| {
                    // In a table, the way through another stop may be quicker than the direct one.
                    let soonest = if problem.roads.is_metric() { self.arrival(stop, end, later) } else { Some(end) };
                    soonest.is_some_and(|soonest| soonest <= self.latest(later, linger))
                };
                if !after.iter().all(can_make) {
                    continue;
                }
                let target = *known.entry((stop, after.clone())).or_insert(trips.len() as u32);
                if target as usize == trips.len() {
                    let (stops, closes, next) = ((stop, stop), after.is_empty(), Vec::new());
                    let (ride, first_start, last_start) = (data.ride, Time::NEVER, latest);
                    trips.push(Trip { ride, stops, opens: false, closes, aboard: load, first_start, last_start, next });
                    cabins.push(after);
                }
                if start < trips[target as usize].first_start {
                    trips[target as usize].first_start = start;
                    waiting.push(Reverse((start, target)));
                }
                next.push(target);
            }
            trips[position as usize].next = next;
            if trips.len() > MOST_SHARED.0 {
                return None;
            }
        }
        self.cut_dead_ends(&mut trips);
        let starts = trips.iter().map(|trip| trip.starts(problem).len());
        (starts.sum::<usize>() <= MOST_SHARED.1).then_some(trips)
    }

    /// Brings each last start forward to the last from which the car can still be emptied.
    fn cut_dead_ends(&self, trips: &mut [Trip]) {
        let problem = self.problem;
        let shortest_pause = self.pauses[1..].iter().map(Pause::length).min();
        let shortest_pause = shortest_pause.filter(|_| problem.breaks_open_short_cuts()).unwrap_or(Seconds::ENDLESS);
        let mut order: Vec<usize> = (0..trips.len()).filter(|&trip| !trips[trip].closes).collect();
        order.sort_by_key(|&trip| Reverse(trips[trip].first_start));
        let mut changed = true;
        for _ in 0..MOST_SWEEPS {
            if !std::mem::take(&mut changed) {
                break;
            }
            for &position in &order {
                let (trip, here) = (&trips[position], &problem[trips[position].stops.0]);
                let leave_by = |next: &Trip| {
                    let leg = problem.roads.leg(here.place, problem[next.stops.0].place);
                    let direct = problem.traffic.latest_departure(&leg, next.last_start) + problem.traffic.round_s;
                    direct.max(next.last_start - shortest_pause).min(next.last_start)
                };
                let open = trip.next.iter().map(|&next| &trips[next as usize]);
                let last = open.filter(|next| next.first_start <= next.last_start).map(leave_by).max();
                let last = last.map_or(Time::ALWAYS, |last| last - here.dwell);
                changed |= last < trip.last_start;
                trips[position].last_start = last.min(trip.last_start);
            }
        }
    }
}

impl Trip {
    /// Each stands for those up to the next, which there are only on a day with times off the grid.
    pub fn starts(&self, problem: &Problem) -> impl ExactSizeIterator<Item = Time> + use<> {
        Time::every(problem.traffic.round_s, self.first_start..=self.last_start)
    }
}
