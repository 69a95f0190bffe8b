//! A group's shortest paths for one block of start times, with the tours that end at base. Where its drivers may
//! change cars, all the cars are swept in step, and a tour may set off from where one in any car has come back.

use smallvec::SmallVec;

use super::sweep::{Labels, Sweep};
use crate::columns::lanes::{LANES, Lanes, NONE, any_below, lower};
use crate::problem::{RideIx, Time};

/// A way to end a path: its value before pay, its last node and car, and when that is back.
#[derive(Clone, Copy)]
pub struct End {
    pub value: f32,
    pub node: u32,
    pub car: usize,
    pub back: Time,
}

#[derive(Default)]
pub struct Tables {
    /// For each car.
    labels: Vec<Labels>,
    /// Entry `i` is the cheapest path that ends with one of the depot's first `i` homes. Empty without changes of car.
    at_base: Vec<Lanes>,
    /// For each lane, the ends that are cheaper than every sooner one. Pay only rises with the time.
    pub ends: [Vec<End>; LANES],
}

/// Everything in it is in reverse order.
#[derive(Default)]
pub struct Path {
    pub rides: SmallVec<[RideIx; 16]>,
    /// The car, when it leaves, and how many rides this tour and the later ones have.
    pub tours: SmallVec<[(usize, Time, usize); 2]>,
}

/// One sweep for each car of the group.
pub struct Relay<'a>(pub SmallVec<[Sweep<'a>; 1]>);

impl Relay<'_> {
    /// With the widest vectors that the processor has.
    pub fn run(&self, tables: &mut Tables) {
        fearless_simd::dispatch!(fearless_simd::Level::new(), _ => self.label(tables));
    }

    #[inline(always)]
    fn label(&self, tables: &mut Tables) {
        let Sweep { graph, depot, group, block, .. } = self.0[0];
        tables.labels.resize_with(tables.labels.len().max(self.0.len()), Labels::default);
        tables.labels[..self.0.len()].iter_mut().for_each(Labels::reset);
        tables.ends.iter_mut().for_each(Vec::clear);
        tables.at_base.clear();
        let (mut homes, mut best) = (self.0[0].homes(), NONE);
        if group.changes {
            tables.at_base.resize(homes.start + 1, NONE);
            for position in block.nodes.clone() {
                while !homes.is_empty() && depot.homes[homes.start].1 < graph.nodes[position].end {
                    self.come_home(homes.start, tables, &mut best);
                    tables.at_base.push(best);
                    homes.start += 1;
                }
                for (sweep, labels) in self.0.iter().zip(&mut tables.labels) {
                    sweep.label(position, labels, &tables.at_base);
                }
            }
        } else {
            let (sweep, labels) = (&self.0[0], &mut tables.labels[0]);
            for position in block.nodes.clone() {
                sweep.label(position, labels, &[]);
            }
        }
        for home in homes {
            self.come_home(home, tables, &mut best);
        }
    }

    #[inline(always)]
    fn come_home(&self, home: usize, tables: &mut Tables, best: &mut Lanes) {
        for (car, sweep) in self.0.iter().enumerate() {
            let Some((label, cost)) = sweep.way_home(home, &tables.labels[car]) else { continue };
            if any_below(label, cost, best) {
                let (node, back, _) = sweep.depot.homes[home];
                for lane in (0..LANES).filter(|&lane| label[lane] + cost < best[lane]) {
                    tables.ends[lane].push(End { value: label[lane] + cost, node, car, back });
                }
                lower(best, label, cost);
            }
        }
    }

    /// Every end of a lane, not only the best.
    pub fn all_ends(&self, tables: &Tables, lane: usize) -> Vec<End> {
        let end = |home: usize, car: usize| {
            let (label, cost) = self.0[car].way_home(home, &tables.labels[car])?;
            let (node, back, _) = self.0[car].depot.homes[home];
            Some(End { value: label[lane] + cost, node, car, back })
        };
        let cheapest =
            |home| (0..self.0.len()).filter_map(|car| end(home, car)).min_by(|a, b| a.value.total_cmp(&b.value));
        self.0[0].homes().filter_map(cheapest).collect()
    }

    pub fn trace(&self, tables: &Tables, lane: usize, mut end: End) -> Option<Path> {
        let mut path = Path::default();
        loop {
            let (sweep, labels) = (&self.0[end.car], &tables.labels[end.car]);
            let (leave, before) = sweep.trace(labels, &tables.at_base, lane, end.node, &mut path.rides)?;
            path.tours.push((end.car, leave, path.rides.len()));
            if before >= 0.0 {
                return Some(path);
            }
            end = *tables.ends[lane].iter().find(|end| end.value <= before)?;
        }
    }
}
