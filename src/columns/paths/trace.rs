//! From the end of a path back to its beginning. Each step goes to an earlier node, so it always ends.

use smallvec::SmallVec;

use super::labels::{Labels, Origin};
use super::relay::{End, Relay, Tables};
use super::sweep::{Crossing, Sweep};
use crate::problem::Time;

pub struct PathTour {
    /// Among the group's.
    pub car: usize,
    pub leave: Time,
    pub back: Time,
    pub trips: SmallVec<[u32; 16]>,
}

impl Relay<'_> {
    pub fn trace(&self, tables: &Tables, lane: usize, mut end: End) -> Option<Vec<PathTour>> {
        let mut tours = Vec::new();
        loop {
            let (sweep, labels) = (&self.0[end.car], &tables.labels[end.car]);
            let (mut node, mut state, mut trips) = (end.node, sweep.crossings[end.crossing].from, SmallVec::new());
            let (leave, crossing) = loop {
                let (trip, parent) =
                    (sweep.network.graph.nodes[node as usize].trip, labels.get(node, state).parents[lane]);
                let crossing = &sweep.crossings[parent.passage()];
                trips.push(trip);
                state = crossing.from;
                let before = match parent.origin() {
                    Origin::Node(before) => before,
                    Origin::Far => far_parent(sweep, labels, trip, crossing, lane)?,
                    Origin::Leave(leave) => break (sweep.depot.leaves[leave].at, crossing),
                };
                node = Some(before).filter(|&before| before < node)?;
            };
            trips.reverse();
            let in_time = if sweep.group.changes { leave } else { leave.min(crossing.closes[lane]) };
            tours.push(PathTour { car: end.car, leave: in_time, back: end.back, trips });
            let is_back =
                |it: &&End| sweep.group.changes && it.back + tables.at_base.car_change <= leave && it.node < node;
            let earlier = tables.ends[state][lane].iter().rfind(is_back);
            let may_begin = state == 0 && sweep.block.starts[lane] <= leave;
            if may_begin && earlier.is_none_or(|earlier| earlier.value >= 0.0) {
                tours.reverse();
                return Some(tours);
            }
            end = *earlier?;
        }
    }
}

/// The node from which the cheapest far link leads into a trip.
fn far_parent(sweep: &Sweep, labels: &Labels, trip: u32, crossing: &Crossing, lane: usize) -> Option<u32> {
    let (graph, links) = (&sweep.network.graph, &sweep.network.links);
    let inlet = links.inlet(trip, crossing.pause);
    let (least, mut best) = (sweep.least_link(inlet), (f32::INFINITY, 0));
    let listed = links.far(inlet).iter().map(|link| (link.slice, link.cost(sweep.tariff)));
    let unlisted = (0..inlet.unlisted).rev().map(|slice| (slice, least)).filter(|_| !sweep.terms.hurried);
    for (slice, cost) in listed.chain(unlisted) {
        let slot = labels.slot(slice);
        if labels.lowest[crossing.from][slot][lane] + least >= best.0 {
            break;
        }
        let value = labels.ended[crossing.from][slot][lane] + cost;
        best = if value < best.0 { (value, slice) } else { best };
    }
    let value = |node: &u32| labels.get(*node, crossing.from).values[lane];
    let cheapest = graph.slice(best.1 as usize).iter().min_by(|a, b| value(a).total_cmp(&value(b)));
    cheapest.copied().filter(|_| best.0.is_finite())
}
