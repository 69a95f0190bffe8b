//! Shortest paths through the graph in one car, for one block of start times, all lanes at once.

use smallvec::SmallVec;

use super::depot::{Depot, Home, Leave};
use super::graph::{NO_INDEX, Node};
use super::groups::{Block, Car, Group};
use super::labels::{Labels, Origin, Parent};
use super::links::Inlet;
use super::meter::Meter;
use super::network::Network;
use super::relay::AtBase;
use super::rests::Windows;
use super::terms::Terms;
use crate::columns::lanes::{LANES, Lanes, Moments, NONE, any_below, choose, least, lower, plus};
use crate::problem::{Seconds, Time};
use crate::schedule::Tariff;

/// The far links into a trip that a hurried sweep looks at.
const HURRIED_LINKS: usize = 96;
/// Testing whether an earlier label can win costs as much as a link, so it is done once for several.
const LINKS_PER_TEST: usize = 8;

/// A passage in the lanes of a block.
pub struct Crossing {
    pub from: usize,
    pub to: usize,
    pub pause: usize,
    pub length: Seconds,
    /// Between two stops, and on the way from base or home.
    cost: f32,
    end_cost: f32,
    /// No way that takes it arrives sooner; and the last of those times.
    pub over: Moments,
    last_over: Time,
    /// A tour that takes it has left by then.
    pub closes: Moments,
    /// The meter at `over` and at `closes`.
    meter_when_over: Lanes,
    meter_at_closing: Lanes,
}

pub struct Sweep<'a> {
    pub network: &'a Network,
    pub terms: &'a Terms,
    pub depot: &'a Depot,
    pub group: &'a Group,
    pub car: &'a Car,
    pub block: &'a Block,
    pub tariff: Tariff,
    meter: Meter<'a>,
    pub crossings: SmallVec<[Crossing; 3]>,
    /// For each state, when a path in it has missed a break.
    deadlines: SmallVec<[Moments; 2]>,
}

impl<'a> Sweep<'a> {
    pub fn new(network: &'a Network, terms: &'a Terms, at: (&'a Group, &'a Block, &'a Car), meter: Meter<'a>) -> Self {
        let (group, block, car) = at;
        let windows = Windows { rules: &group.breaks, starts: &block.starts, slack: network.slack };
        let crossings = group.passages.iter().map(|passage| {
            let (over, closes) = (windows.over(passage.to & !passage.from), windows.closes(passage.to & !passage.from));
            let cost = (passage.away_cost - car.rates.per_out_s * f64::from(passage.length)) as f32;
            let used = over.iter().zip(&block.starts).filter(|(_, start)| **start < Time::NEVER);
            Crossing {
                from: passage.from,
                to: passage.to,
                pause: passage.pause,
                length: passage.length,
                cost,
                // A driver who may change cars can rest in a tour of its own, so the meter stands still meanwhile.
                end_cost: if group.changes { passage.away_cost as f32 } else { cost },
                over,
                last_over: used.map(|(over, _)| *over).max().unwrap_or(Time::ALWAYS),
                closes,
                meter_when_over: over.map(|time| meter.back(time) as f32),
                meter_at_closing: closes.map(|time| meter.leaving(time) as f32),
            }
        });
        let deadlines = (0..1 << group.breaks.len()).map(|state| windows.deadline(state)).collect();
        let (depot, tariff, crossings) = (&network.depots[group.depot], Tariff::new(&car.rates), crossings.collect());
        Self { network, terms, depot, group, car, block, tariff, meter, crossings, deadlines }
    }

    pub fn states(&self) -> usize {
        self.deadlines.len()
    }

    /// Infinite where the trip cannot be taken.
    #[inline(always)]
    pub fn own_cost(&self, trip: usize) -> f32 {
        self.car.costs[trip] - self.terms.prizes[self.network.graph.doors[trip].boards as usize]
    }

    /// Labels a node, once every node before it has been. True if some path can go home from it.
    #[inline(always)]
    pub fn visit(&self, position: u32, labels: &mut Labels, at_base: &AtBase) -> bool {
        let graph = &self.network.graph;
        let (node, terms) = (&graph.nodes[position as usize], self.terms);
        let (trip, door) = (node.trip, &graph.doors[node.trip as usize]);
        let (own, is_first) = (self.own_cost(trip as usize), node.start == door.first_start);
        if own == f32::INFINITY {
            return false;
        }
        if door.opens && terms.after[trip as usize] == NO_INDEX {
            if is_first {
                labels.close_slices(graph, position);
                for crossing in 0..self.crossings.len() {
                    self.pull(position, node, crossing, labels);
                }
            }
            if labels.leaves_done[trip as usize] != NO_INDEX {
                self.set_off(position, node, labels, at_base);
            }
        }
        let mut goes_home = false;
        for (state, deadline) in self.deadlines.iter().enumerate() {
            let (sooner, cell) =
                (if is_first { NONE } else { *labels.arrived(trip, state) }, labels.reach(position, state));
            let arrived = cell.values;
            let wins = choose(|lane| (arrived[lane] < sooner[lane]) & (node.end <= deadline[lane]), &arrived, &NONE);
            if !any_below(&wins, 0.0, &NONE) {
                cell.values = NONE;
                continue;
            }
            let own = own + self.tariff.of(&node.way) + node.lateness;
            let values = plus(&wins, own);
            cell.values = values;
            *labels.arrived(trip, state) = least(&sooner, &wins);
            self.push(position, node, (state, &values), labels);
            if node.slice != NO_INDEX && terms.before[trip as usize] == NO_INDEX {
                let slot = labels.slot(node.slice);
                lower(&mut labels.ended[state][slot], &values, 0.0);
                goes_home = true;
            }
        }
        goes_home
    }

    /// What a path must be below to be of use at this node: minus infinity in the lanes where it cannot cross.
    #[inline(always)]
    fn to_beat(&self, position: u32, node: &Node, crossing: &Crossing, labels: &mut Labels) -> Lanes {
        let (last_start, deadline) =
            (self.network.graph.doors[node.trip as usize].last_start, &self.deadlines[crossing.to]);
        let known = least(&labels.get(position, crossing.to).values.clone(), labels.arrived(node.trip, crossing.to));
        let is_open =
            |lane: usize| (crossing.over[lane] <= last_start.min(deadline[lane])) & (node.end <= deadline[lane]);
        choose(is_open, &known, &[f32::NEG_INFINITY; LANES])
    }

    /// Lets paths arrive at a trip, in each lane no sooner than their breaks can be over.
    #[inline(always)]
    fn arrive(&self, (trip, node, arrive): (u32, u32, Time), values: &Lanes, parent: Parent, labels: &mut Labels) {
        let (graph, crossing) = (&self.network.graph, &self.crossings[parent.passage()]);
        let door = &graph.doors[trip as usize];
        if crossing.last_over <= arrive {
            return self.offer((trip, node, arrive), values, parent, labels);
        }
        let in_time = choose(|lane| crossing.over[lane] <= arrive, values, &NONE);
        if any_below(&in_time, 0.0, &NONE) {
            self.offer((trip, node, arrive), &in_time, parent, labels);
        }
        let delayed =
            choose(|lane| (crossing.over[lane] > arrive) & (crossing.over[lane] <= door.last_start), values, &NONE);
        if any_below(&delayed, 0.0, &NONE) {
            for lane in (0..LANES).filter(|&lane| delayed[lane] < f32::INFINITY) {
                let Some(node) = graph.node_at(trip, crossing.over[lane]) else { continue };
                let alone = choose(|other| other == lane, &delayed, &NONE);
                self.offer((trip, node, crossing.over[lane]), &alone, parent, labels);
            }
        }
    }

    #[inline(always)]
    fn offer(&self, (trip, node, arrive): (u32, u32, Time), values: &Lanes, parent: Parent, labels: &mut Labels) {
        let (door, state) = (&self.network.graph.doors[trip as usize], self.crossings[parent.passage()].to);
        labels.reach(node, state).offer(values, door.lateness(arrive), parent);
        let if_first = if arrive <= door.first_start { door.lateness(arrive) } else { f32::INFINITY };
        lower(labels.arrived(trip, state), values, if_first);
    }

    /// No far link into the trip costs less.
    #[inline(always)]
    pub fn least_link(&self, inlet: &Inlet) -> f32 {
        self.tariff.per_drive_s.min(0.0) * inlet.longest_drive
    }

    /// The far links into a trip, from the nearest in time back, and only while some earlier label is low enough to
    /// matter: the paper's thin graph, but exact.
    #[inline(always)]
    fn pull(&self, position: u32, node: &Node, number: usize, labels: &mut Labels) {
        let (links, crossing) = (&self.network.links, &self.crossings[number]);
        let to_beat = plus(&self.to_beat(position, node, crossing, labels), -crossing.cost);
        let (inlet, mut best) = (links.inlet(node.trip, crossing.pause), to_beat);
        let (ended, lowest, least) =
            (&labels.ended[crossing.from], &labels.lowest[crossing.from], self.least_link(inlet));
        let (far, mut nearest) = (links.far(inlet), Some(inlet.nearest));
        let far = if self.terms.hurried { &far[..far.len().min(HURRIED_LINKS)] } else { far };
        let mut is_done = self.terms.hurried;
        for links in far.chunks(LINKS_PER_TEST) {
            let slice = nearest.take().unwrap_or_else(|| links[0].slice);
            if !any_below(&lowest[labels.slot(slice)], least, &best) {
                is_done = true;
                break;
            }
            for link in links {
                lower(&mut best, &ended[labels.slot(link.slice)], link.cost(self.tariff));
            }
        }
        if inlet.unlisted > 0 && !is_done {
            lower(&mut best, &lowest[labels.slot(inlet.unlisted - 1)], least);
        }
        if any_below(&best, 0.0, &to_beat) {
            let values = plus(&choose(|lane| best[lane] < to_beat[lane], &best, &NONE), crossing.cost);
            let on_time = self.network.graph.doors[node.trip as usize].on_time();
            self.arrive((node.trip, position, on_time), &values, Parent::new(Origin::Far, number), labels);
        }
    }

    /// The near links out of a node that has won, and the far one to the ride that is fixed to follow it.
    #[inline(always)]
    fn push(&self, position: u32, node: &Node, (state, values): (usize, &Lanes), labels: &mut Labels) {
        let Network { graph, links, .. } = self.network;
        let follower = self.terms.before[node.trip as usize];
        let key = if follower == NO_INDEX { NO_INDEX } else { node.trip };
        for (number, crossing) in self.crossings.iter().enumerate().filter(|(_, crossing)| crossing.from == state) {
            let may_cross = |lane: usize| crossing.over[lane] <= self.deadlines[crossing.to][lane];
            let values = plus(&choose(may_cross, values, &NONE), crossing.cost);
            if !any_below(&values, 0.0, &NONE) {
                continue;
            }
            let parent = Parent::new(Origin::Node(position), number);
            for link in links.near(position as usize, crossing.pause) {
                let cost = self.tariff.of(&link.way);
                if any_below(&values, cost + link.lateness, labels.arrived(link.trip, crossing.to))
                    && self.terms.after[link.trip as usize] == key
                {
                    self.arrive((link.trip, link.node, link.arrive), &plus(&values, cost), parent, labels);
                }
            }
            if follower != NO_INDEX {
                let far = links.far(links.inlet(follower, crossing.pause));
                if let Ok(link) = far.binary_search_by(|link| node.slice.cmp(&link.slice)) {
                    let at = (follower, graph.nodes_of(follower)[0], graph.doors[follower as usize].on_time());
                    self.arrive(at, &plus(&values, far[link].cost(self.tariff)), parent, labels);
                }
            }
        }
    }

    /// The leaves for a node. Those for the trip's later nodes are looked at only while one may win.
    #[inline(always)]
    fn set_off(&self, position: u32, node: &Node, labels: &mut Labels, at_base: &AtBase) {
        let (trip, changes) = (node.trip as usize, self.group.changes);
        let (door, departures) = (&self.network.graph.doors[trip], &self.depot.departures[trip]);
        let lateness = if node.start > door.first_start { door.lateness(node.start) } else { 0.0 };
        let least = lateness + self.tariff.of(&departures.least);
        let (first, mut done) = ((departures.leaves.start + labels.leaves_done[trip]) as usize, 0);
        let mut goes_on = changes;
        for (number, crossing) in self.crossings.iter().enumerate().filter(|(_, it)| it.from == 0 || changes) {
            let meter =
                self.meter.highest(departures.last + if changes { crossing.length } else { Seconds::ZERO }) as f32;
            let to_beat = self.to_beat(position, node, crossing, labels);
            if !any_below(&at_base.ready(crossing.from, departures.last), least + crossing.end_cost - meter, &to_beat) {
                continue;
            }
            goes_on = true;
            let leaves = self.depot.leaves[first..departures.leaves.end as usize].iter().zip(first..);
            for (leave, index) in leaves.take_while(|(leave, _)| leave.node <= position) {
                done = index + 1 - first;
                if leave.node == position && leave.pause as usize == crossing.pause {
                    let values = self.leaving(leave, crossing, at_base);
                    if any_below(&values, 0.0, &to_beat) {
                        let parent = Parent::new(Origin::Leave(index), number);
                        self.arrive((node.trip, position, leave.arrive), &values, parent, labels);
                    }
                }
            }
        }
        // After a change of car, what is at base by a later leave is not known yet.
        if goes_on && node.later != NO_INDEX {
            labels.leaves_done[trip] += done as u32;
            labels.reach(node.later, 0);
        } else {
            labels.leaves_done[trip] = NO_INDEX;
        }
    }

    #[inline(always)]
    fn leaving(&self, leave: &Leave, crossing: &Crossing, at_base: &AtBase) -> Lanes {
        let (ready, cost) = (at_base.ready(crossing.from, leave.at), self.tariff.of(&leave.way) + crossing.end_cost);
        let meter = if self.group.changes {
            [self.meter.leaving(leave.at + crossing.length) as f32; LANES]
        } else {
            let meter = [self.meter.leaving(leave.at) as f32; LANES];
            choose(|lane| leave.at <= crossing.closes[lane], &meter, &crossing.meter_at_closing)
        };
        let values = std::array::from_fn(|lane| ready[lane] + cost - meter[lane]);
        let earliest = |lane: usize| self.block.starts[lane].max(self.group.leave_earliest);
        choose(|lane| earliest(lane) <= crossing.closes[lane].min(leave.at), &values, &NONE)
    }

    /// The paths that end with this way home, which must have the crossing's pause.
    #[inline(always)]
    pub fn returning(&self, home: &Home, crossing: &Crossing, labels: &Labels) -> Lanes {
        let (values, cost) =
            (&labels.get(home.node, crossing.from).values, self.tariff.of(&home.way) + crossing.end_cost);
        let meter = if self.group.changes {
            [self.meter.back(home.back - crossing.length) as f32; LANES]
        } else {
            let meter = [self.meter.back(home.back) as f32; LANES];
            choose(|lane| crossing.over[lane] <= home.back, &meter, &crossing.meter_when_over)
        };
        std::array::from_fn(|lane| values[lane] + cost + meter[lane])
    }
}
