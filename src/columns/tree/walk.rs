//! The depth-first search through one unit's tours, under dynamic pricing control (sections 4.1 and 4.2).

use smallvec::SmallVec;

use super::gains::Outlook;
use super::network::{Fan, Hop, Network, Vertex};
use crate::columns::master::Master;
use crate::columns::pricer::Request;
use crate::problem::{PlaceIx, Time};
use crate::schedule::{Eager, Stretch};

/// The depth and the degree of the first round. Each grows by one in so many rounds.
const DEPTH: (usize, usize) = (3, 1);
const DEGREE: (usize, usize) = (3, 2);
/// Nodes of one tree, in a round that looks for columns only and in one that also proves.
const NODES: (usize, usize) = (60, 3000);
/// Tours taken from one tree, and where near misses are asked for too.
const TOURS_WANTED: (usize, usize) = (5, 40);
/// An order other than reduced cost needs more children than it keeps to choose among: so many times as many.
const CHOICE: usize = 3;

pub type Path = SmallVec<[Vertex; 12]>;

#[derive(Clone, Copy)]
enum Order {
    ReducedCost,
    Completion,
    Cost,
}

pub struct Control {
    crew: usize,
    /// The districts that are looked at from each ride.
    pub reach: usize,
    depth: usize,
    degree: usize,
    nodes: usize,
    order: Order,
    /// A tour's value must be below this to be accepted.
    cutoff: f64,
    wanted: usize,
    /// The best tour is looked for even if it is not accepted, for the bound.
    proving: bool,
}

impl Control {
    pub fn new(request: &Request, crew: usize) -> Self {
        let (round, proving, bar) = (request.effort.round, request.discount >= 1.0, request.bars[crew]);
        let orders = [Order::ReducedCost, Order::Completion, Order::ReducedCost, Order::Cost, Order::ReducedCost];
        Self {
            crew,
            reach: super::reach(request.effort),
            depth: if request.effort.thorough { usize::MAX } else { DEPTH.0 + round / DEPTH.1 },
            degree: if request.effort.thorough { usize::from(Vertex::MAX) } else { DEGREE.0 + round / DEGREE.1 },
            nodes: if request.effort.thorough || request.effort.threshold < 0.0 { NODES.1 } else { NODES.0 },
            order: if proving { Order::ReducedCost } else { orders[round % orders.len()] },
            cutoff: bar - request.effort.threshold - 1e-6 * (1.0 + bar.abs()),
            wanted: if request.effort.threshold < 0.0 { TOURS_WANTED.1 } else { TOURS_WANTED.0 }
                + request.master.crews[crew].idle.len()
                - 1,
            proving,
        }
    }
}

/// The end of a tour so far.
#[derive(Clone, Copy)]
struct Node {
    vertex: Vertex,
    place: PlaceIx,
    free: Time,
    /// Its cost less its prizes, and the cost of its last ride alone.
    value: f64,
    cost: f64,
    /// No tour that begins so has a lower value.
    floor: f64,
}

pub struct Walk<'a> {
    master: &'a Master<'a>,
    network: &'a Network,
    outlook: Outlook<'a>,
    unit: Eager,
    prizes: &'a [f64],
    control: Control,
    path: Path,
    /// The children of every node on the path.
    children: Vec<Node>,
    best: f64,
    /// No tour has a lower value: the best one's, or the floor of a branch that was left out.
    pub least: f64,
    /// The best first.
    pub found: Vec<(f64, Path)>,
}

impl<'a> Walk<'a> {
    pub fn new(
        master: &'a Master,
        network: &'a Network,
        outlook: Outlook<'a>,
        unit: Eager,
        prizes: &'a [f64],
        control: Control,
    ) -> Self {
        let (path, children, found, best) = (Path::new(), Vec::new(), Vec::new(), f64::INFINITY);

        Self { master, network, outlook, unit, prizes, control, path, children, best, least: best, found }
    }

    pub fn run(&mut self, first_hops: &Fan) {
        let (place, value) = (self.master.problem[self.unit.driver].base, self.master.own_car_cost(self.unit.pool));
        self.visit(Node { vertex: 0, place, free: self.unit.leave, value, cost: 0.0, floor: 0.0 }, first_hops);
        self.least = self.least.min(self.best);
    }

    /// Branches whose floor is no lower than this are pruned.
    fn limit(&self) -> f64 {
        if self.control.proving { self.control.cutoff.max(self.best) } else { self.control.cutoff }
    }

    fn visit(&mut self, node: Node, hops: &Fan) {
        let last = self.path.last().map(|&vertex| self.network.rides[usize::from(vertex)]);
        let follower = last.and_then(|ride| self.master.next[ride.ix()]).and_then(|it| self.network.vertex_of[it.ix()]);
        if follower.is_none() {
            self.close(&node);
        }
        let known = self.children.len();
        let (step, rates, limit) = (self.network.step_of(node.free), self.unit.rates, self.limit());
        let way = |hop: &Hop| node.value + rates.per_drive_s * f64::from(hop.drive) + rates.per_km * f64::from(hop.km);
        for (nearest, hops) in hops.districts().take(if self.path.is_empty() { usize::MAX } else { self.control.reach })
        {
            let floor = way(nearest) + self.outlook.in_district(step + usize::from(nearest.steps), nearest);
            if floor >= limit {
                self.least = self.least.min(floor);
                continue;
            }
            for hop in hops.iter().filter(|hop| follower.is_none_or(|vertex| vertex == hop.to)) {
                let onwards = self.outlook.at(step + usize::from(hop.steps), hop.to);
                let floor = way(hop) + onwards;
                if floor >= limit {
                    self.least = self.least.min(floor);
                } else if !self.path.contains(&hop.to) {
                    self.children.push(Node { vertex: hop.to, floor, ..node });
                }
            }
        }
        self.choose(known, &node);
        for position in known..self.children.len() {
            let child = self.children[position];
            let allowed = self.control.nodes > 0 && self.path.len() < self.control.depth;
            if !allowed || child.floor >= self.limit() {
                self.least = self.least.min(child.floor);
                continue;
            }
            self.control.nodes -= 1;
            self.path.push(child.vertex);
            self.visit(child, &self.network.hops[usize::from(child.vertex)]);
            self.path.pop();
        }
        self.children.truncate(known);
    }

    /// Of the children from `first` on, keeps those that the degree allows, driven to their ends and in this round's
    /// order.
    fn choose(&mut self, first: usize, parent: &Node) {
        let mut children = self.children.split_off(first);
        children.sort_unstable_by(|a, b| a.floor.total_cmp(&b.floor));
        // The other orders choose among the more promising.
        let looked_at = self.control.degree * if matches!(self.control.order, Order::ReducedCost) { 1 } else { CHOICE };
        for child in children {
            if self.children.len() - first == looked_at {
                self.least = self.least.min(child.floor);
                break;
            }
            self.children.extend(self.drive(parent, child));
        }
        match self.control.order {
            Order::ReducedCost => return,
            Order::Completion => self.children[first..].sort_by_key(|child| child.free),
            Order::Cost => self.children[first..].sort_by(|a, b| a.cost.total_cmp(&b.cost)),
        }
        let kept = self.children.len().min(first + self.control.degree);
        self.least = self.children.drain(kept..).fold(self.least, |least, child| least.min(child.floor));
    }

    fn drive(&self, parent: &Node, child: Node) -> Option<Node> {
        let (problem, ride) = (self.master.problem, self.network.rides[usize::from(child.vertex)]);
        let last = self.path.last().map(|&vertex| self.network.rides[usize::from(vertex)]);
        if !self.master.may_take(self.control.crew, ride)
            || self.master.previous[ride.ix()].is_some_and(|it| Some(it) != last)
        {
            return None;
        }
        let stop = &problem[problem[ride].first];
        let (way, arrive) = Stretch::to(problem, parent.place, parent.free, stop)?;
        let (whole, free) = Stretch::through(problem, ride, arrive.max(stop.opens))?;
        let cost = self.unit.fit(problem, ride)? + self.unit.rates.of(&way) + self.unit.rates.of(&whole);
        let value = parent.value + cost - self.prizes[usize::from(child.vertex)];
        Some(Node { place: problem[problem[ride].last].place, free, value, cost, ..child })
    }

    fn close(&mut self, node: &Node) {
        let Some(ending) = self.unit.close(self.master.problem, node.place, node.free) else { return };
        let value = node.value + ending;
        self.best = self.best.min(value);
        if value < self.control.cutoff && !self.path.is_empty() {
            let position = self.found.partition_point(|other| other.0 <= value);
            self.found.insert(position, (value, self.path.clone()));
            if self.found.len() >= self.control.wanted {
                self.found.truncate(self.control.wanted);
                self.control.cutoff = self.found[self.control.wanted - 1].0;
            }
        }
    }
}
