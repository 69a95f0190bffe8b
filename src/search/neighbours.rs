//! For each ride, the rides most like it in place and time. A list is made when it is first asked for.

use std::sync::OnceLock;

use crate::problem::{PlaceIx, Problem, RideIx, Seconds, Time};

/// Places with no way between them count as this far apart, so that time still tells their rides apart.
const FAR_S: f64 = 7200.0;
/// A list holds this fraction of the day's rides, within limits: every ride may come to have one.
const LISTED_ONE_IN: usize = 6;
const SHORTEST_LIST: usize = 120;
const LONGEST_LIST: usize = 800;

pub struct Neighbours<'a> {
    problem: &'a Problem,
    length: usize,
    /// The middle and the width of each ride's first window, within the hours that drivers work.
    windows: Vec<(f64, f64)>,
    lists: Vec<OnceLock<Vec<RideIx>>>,
}

impl<'a> Neighbours<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let opens = problem.drivers.iter().map(|driver| driver.start_earliest).min().unwrap_or(Time::ORIGIN);
        let windows = problem.rides.iter().map(|ride| {
            let stop = &problem[ride.first];
            let from = stop.opens.max(opens).min(stop.closes);
            let width = (stop.closes.min(stop.due.max(from)) - from).min(Seconds::DAY);
            (f64::from(from + width / 2), f64::from(width))
        });
        let lists = problem.rides.iter().map(|_| OnceLock::new()).collect();
        Self {
            problem,
            length: (problem.rides.len() / LISTED_ONE_IN).clamp(SHORTEST_LIST, LONGEST_LIST),
            windows: windows.collect(),
            lists,
        }
    }

    pub fn middle(&self, ride: RideIx) -> f64 {
        self.windows[ride.ix()].0
    }

    /// The nearest first, beginning with the ride itself.
    pub fn of(&self, ride: RideIx) -> &[RideIx] {
        self.lists[ride.ix()].get_or_init(|| {
            let key = |other| if other == ride { -1.0 } else { self.distance(ride, other) as f32 };
            let mut all: Vec<(f32, RideIx)> = self.problem.all_rides().map(|other| (key(other), other)).collect();
            let order = |a: &(f32, RideIx), b: &(f32, RideIx)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
            if all.len() > self.length {
                all.select_nth_unstable_by(self.length, order);
                all.truncate(self.length);
            }
            all.sort_unstable_by(order);
            all.iter().map(|&(_, other)| other).collect()
        })
    }

    /// In seconds.
    pub fn distance(&self, a: RideIx, b: RideIx) -> f64 {
        let problem = self.problem;
        let between = |a: PlaceIx, b: PlaceIx| match problem.roads.leg(a, b).free_flow_s {
            f64::INFINITY => problem.roads.leg(b, a).free_flow_s.min(FAR_S),
            seconds => seconds,
        };
        let ends = |ride: RideIx| (problem[problem[ride].first].place, problem[problem[ride].last].place);
        let ((from_a, to_a), (from_b, to_b)) = (ends(a), ends(b));
        let ((middle_a, width_a), (middle_b, width_b)) = (self.windows[a.ix()], self.windows[b.ix()]);
        let apart = ((middle_a - middle_b).abs() - (width_a + width_b) / 4.0).max(0.0);
        between(from_a, from_b) + between(to_a, to_b) + apart
    }
}
