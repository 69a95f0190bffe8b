//! A group's shortest paths for one block of start times, with the tours that end at base. Where its drivers may
//! change cars, all the cars are swept in step, and a tour may set off from where one in any car has come back.

use std::ops::Range;

use smallvec::SmallVec;

use super::labels::Labels;
use super::rests::Windows;
use super::sweep::Sweep;
use crate::columns::lanes::{LANES, Lanes, Moments, NONE, any_below, choose, least};
use crate::problem::{Seconds, Time};

/// A way to end a path: its value before pay, its last node and car, and when that is back.
#[derive(Clone, Copy)]
pub struct End {
    pub value: f32,
    pub node: u32,
    pub car: usize,
    /// The way home's, among the sweep's.
    pub crossing: usize,
    pub back: Time,
}

/// The value of being at base: nothing once the shift has started, or less after an earlier tour.
#[derive(Default)]
pub struct AtBase {
    starts: Moments,
    pub car_change: Seconds,
    /// For each state, when its breaks can be over.
    rested: Vec<Moments>,
    /// For each state, the cheapest paths that are back by each time at which that changes.
    back: Vec<Vec<(Time, Lanes)>>,
    changes: bool,
}

impl AtBase {
    #[inline(always)]
    pub fn ready(&self, state: usize, leave: Time) -> Lanes {
        let fresh = choose(|lane| state == 0 && self.starts[lane] <= leave, &[0.0; LANES], &NONE);
        if !self.changes {
            return fresh;
        }
        let (back, by) = (&self.back[state], leave - self.car_change);
        let Some(last) = back.iter().rposition(|back| back.0 <= by) else { return fresh };
        least(&fresh, &choose(|lane| self.rested[state][lane] <= by, &back[last].1, &NONE))
    }
}

#[derive(Default)]
pub struct Tables {
    /// For each car.
    pub labels: Vec<Labels>,
    pub at_base: AtBase,
    /// A bit for each of the depot's homes that a path may end with, until it has been looked at.
    homeward: Vec<u64>,
    /// For each state and lane, the ends that are cheaper than every sooner one. Pay only rises with the time.
    pub ends: Vec<[Vec<End>; LANES]>,
}

/// One sweep for each car of the group.
pub struct Relay<'a>(pub SmallVec<[Sweep<'a>; 1]>);

impl Relay<'_> {
    /// With the widest vectors that the processor has.
    pub fn run(&self, tables: &mut Tables, car_change: Seconds) {
        self.reset(tables, car_change);
        fearless_simd::dispatch!(fearless_simd::Level::new(), _ => self.label(tables));
    }

    fn reset(&self, tables: &mut Tables, car_change: Seconds) {
        let Sweep { network, depot, group, block, .. } = self.0[0];
        let (graph, states) = (&network.graph, self.0[0].states());
        let first_slice = graph.slice_ends.partition_point(|&last| (last as usize) < block.nodes.start);
        let slices = first_slice..graph.slices_until(block.last_back).max(first_slice);
        tables.labels.resize_with(tables.labels.len().max(self.0.len()), Labels::default);
        for (sweep, labels) in self.0.iter().zip(&mut tables.labels) {
            labels.reset(
                graph,
                states,
                slices.clone(),
                (0..graph.trips.len()).map(|trip| sweep.own_cost(trip) < f32::INFINITY),
            );
            block.begun.iter().for_each(|&node| _ = labels.reach(node, 0));
        }
        let (windows, at_base) =
            (Windows { rules: &group.breaks, starts: &block.starts, slack: network.slack }, &mut tables.at_base);
        (at_base.starts, at_base.car_change, at_base.changes) = (block.starts, car_change, group.changes);
        at_base.rested = (0..states).map(|state| windows.over(state)).collect();
        at_base.back.resize_with(states, Vec::new);
        at_base.back.iter_mut().for_each(Vec::clear);
        tables.ends.resize_with(states, Default::default);
        tables.ends.iter_mut().flatten().for_each(Vec::clear);
        tables.homeward.clear();
        tables.homeward.resize(depot.homes.len().div_ceil(64), 0);
    }

    #[inline(always)]
    fn label(&self, tables: &mut Tables) {
        let Sweep { network, depot, group, block, .. } = self.0[0];
        let (graph, homes) = (&network.graph, self.homes());
        let (mut position, mut early, mut due) = (block.nodes.start, homes.start, homes.start);
        while position < block.nodes.end {
            let reached = tables.labels[..self.0.len()].iter().map(|labels| labels.reached[position / 64]);
            let waiting = reached.fold(graph.entries[position / 64], |a, b| a | b) >> (position % 64);
            if waiting & 1 == 0 {
                position += waiting.trailing_zeros().min(64 - position as u32 % 64) as usize;
                continue;
            }
            let node = &graph.nodes[position];
            if group.changes {
                while due < homes.end && depot.homes[due].back <= node.end {
                    due += 1;
                }
                self.come_home(early..due, tables);
                // A tour of no length may still come back at this very moment.
                early += depot.homes[early..due].partition_point(|home| home.back < node.end);
            }
            let mut goes_home = false;
            for (sweep, labels) in self.0.iter().zip(&mut tables.labels) {
                goes_home |= sweep.visit(position as u32, labels, &tables.at_base);
            }
            if goes_home {
                depot
                    .homes_from(node.exit)
                    .iter()
                    .for_each(|home| tables.homeward[*home as usize / 64] |= 1 << (home % 64));
            }
            position += 1;
        }
        self.come_home(early..homes.end, tables);
    }

    /// Those of the depot's homes that are within the block's hours.
    fn homes(&self) -> Range<usize> {
        let Sweep { network, depot, block, .. } = self.0[0];
        depot.homes_between(
            network.graph.nodes.get(block.nodes.start).map_or(Time::ORIGIN, |node| node.end),
            block.last_back,
        )
    }

    #[inline(always)]
    fn come_home(&self, mut homes: Range<usize>, tables: &mut Tables) {
        while homes.start < homes.end {
            let (word, bit) = (homes.start / 64, homes.start % 64);
            let waiting = tables.homeward[word] >> bit;
            if waiting & 1 == 0 {
                homes.start += (waiting.trailing_zeros() as usize).min(64 - bit);
                continue;
            }
            tables.homeward[word] &= !(1 << bit);
            let Tables { labels, at_base, ends, .. } = tables;
            self.each_way_home(
                homes.start,
                labels,
                #[inline(always)]
                |values, end, crossing| {
                    let back = &mut at_base.back[crossing.to];
                    let best = back.last().map_or(NONE, |back| back.1);
                    if any_below(&values, 0.0, &best) {
                        for lane in (0..LANES).filter(|&lane| values[lane] < best[lane]) {
                            let back = end.back.max(crossing.over[lane]);
                            ends[crossing.to][lane].push(End { value: values[lane], back, ..end });
                        }
                        back.push((end.back, least(&best, &values)));
                    }
                },
            );
            homes.start += 1;
        }
    }

    #[inline(always)]
    fn each_way_home(&self, home: usize, labels: &[Labels], mut each: impl FnMut(Lanes, End, &super::sweep::Crossing)) {
        let home = &self.0[0].depot.homes[home];
        for (car, (sweep, labels)) in self.0.iter().zip(labels).enumerate() {
            for (crossing, data) in sweep.crossings.iter().enumerate().filter(|(_, it)| it.pause == home.pause as usize)
            {
                let end = End { value: 0.0, node: home.node, car, crossing, back: home.back };
                each(sweep.returning(home, data, labels), end, data);
            }
        }
    }

    /// Every end of a lane, not only the best.
    pub fn all_ends(&self, tables: &Tables, lane: usize) -> Vec<End> {
        let (Sweep { network, depot, terms, block, .. }, mut ends) = (&self.0[0], Vec::new());
        let is_free = |node: u32| {
            block.nodes.contains(&(node as usize))
                && terms.before[network.graph.nodes[node as usize].trip as usize] == super::graph::NO_INDEX
        };
        for home in self.homes().filter(|&home| is_free(depot.homes[home].node)) {
            self.each_way_home(home, &tables.labels, |values, end, crossing| {
                let end = End { value: values[lane], back: end.back.max(crossing.over[lane]), ..end };
                ends.extend(end.value.is_finite().then_some(end));
            });
        }
        ends
    }
}
