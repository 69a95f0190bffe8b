//! One van's route, with what makes the test of an insertion take constant time.

use super::limits::Limits;
use crate::problem::{Seconds, Time};
use crate::schedule::has_seats;
use crate::schedule::plain::{Hop, Node, Tables};

#[derive(Clone, Copy, Debug, Default)]
pub struct Visit {
    pub id: u32,
    pub node: Node,
    /// The earliest time to leave, and the last to arrive that keeps the rest of the route.
    pub free: Time,
    pub arrive_by: Time,
    /// On leaving.
    pub load: i32,
    /// The hop to the next visit.
    pub onward_time: Seconds,
    pub onward_cost: f32,
}

impl Visit {
    pub fn of(tables: &Tables, id: u32) -> Self {
        Self { id, node: tables.nodes[id as usize], ..Self::default() }
    }
}

/// Gaps that are tested at once: 256 bits of times.
const LANES: usize = 8;

#[derive(Clone, Copy, Debug)]
struct Gaps {
    opens: [Time; LANES],
    closes: [Time; LANES],
}

/// The first visit is the van's start, and the last its end.
#[derive(Clone, Debug, Default)]
pub struct Route {
    pub visits: Vec<Visit>,
    /// Each visit's `free` and the next one's `arrive_by`, laid out so that many are tested at once.
    gaps: Vec<Gaps>,
    pub cost: f64,
    pub limits: Limits,
}

impl Route {
    pub fn empty(tables: &Tables, van: u32) -> Self {
        let kind = tables.kind_of(van);
        let node = Node { job: u32::MAX, latest: kind.back_by, ..Node::default() };
        let end = |id| Visit { id, node, free: kind.leave, arrive_by: kind.back_by, ..Visit::default() };
        let mut route = Self { visits: vec![end(kind.start), end(kind.end)], ..Self::default() };
        route.refresh(tables, van);
        route
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.visits.len() == 2
    }

    /// Without the start and the end.
    #[inline]
    pub fn stops(&self) -> &[Visit] {
        &self.visits[1..self.visits.len() - 1]
    }

    pub fn nodes(&self) -> impl Iterator<Item = u32> {
        self.stops().iter().map(|visit| visit.id)
    }

    pub fn jobs(&self) -> impl Iterator<Item = u32> {
        self.stops().iter().filter(|visit| visit.node.load_change >= 0).map(|visit| visit.node.job)
    }

    pub fn position(&self, node: u32) -> usize {
        1 + self.nodes().position(|id| id == node).unwrap_or(0)
    }

    /// Works out times, loads and cost after a change. False if the route breaks a limit, as even a shortened one may.
    pub fn refresh(&mut self, tables: &Tables, van: u32) -> bool {
        let (kind, kind_ix) = (tables.kind_of(van), tables.vans[van as usize] as usize);
        if self.is_empty() && !kind.on_duty {
            self.visits[0].onward_cost = 0.0;
            self.cost = 0.0;
            self.list_gaps();
            self.limits.clear();
            return true;
        }
        let (visits, mut cost) = (&mut self.visits[..], kind.fixed);
        let (last, mut free, mut load) = (visits.len() - 1, kind.leave, 0);
        for at in 1..=last {
            let hop: Hop = tables.hops.between(visits[at - 1].id, visits[at].id);
            (visits[at - 1].onward_time, visits[at - 1].onward_cost) = (hop.time, kind.price(hop));
            cost += f64::from(kind.price(hop));
            let visit = &mut visits[at];
            let arrival = visit.node.set_off(free, at == 1) + hop.time;
            load += visit.node.load_change;
            if arrival > visit.node.latest || !has_seats(kind.seats, load, visit.node.passing) {
                return false;
            }
            free = visit.node.done(arrival);
            (visit.free, visit.load) = (free, load);
            if at < last && visit.node.load_change >= 0 {
                cost += f64::from(tables.serving[visit.node.job as usize * tables.kinds.len() + kind_ix]);
            }
        }
        let mut arrive_by = kind.back_by;
        for visit in visits[1..last].iter_mut().rev() {
            arrive_by = visit.node.latest.min(arrive_by - visit.onward_time - visit.node.stay);
            visit.arrive_by = arrive_by;
        }
        self.cost = cost;
        self.list_gaps();
        cost.is_finite() && (!tables.has_limits || self.limits.refresh(tables, van, &self.visits))
    }

    fn list_gaps(&mut self) {
        self.gaps.clear();
        self.gaps.resize(
            (self.visits.len() - 1).div_ceil(LANES),
            Gaps { opens: [Time::ORIGIN; LANES], closes: [Time::MIN; LANES] },
        );
        for (at, pair) in self.visits.windows(2).enumerate() {
            let gaps = &mut self.gaps[at / LANES];
            (gaps.opens[at % LANES], gaps.closes[at % LANES]) = (pair[0].free, pair[1].arrive_by);
        }
    }

    /// The visits after which there would be time for this node if it lay on the way.
    #[inline]
    pub fn gaps_for(&self, node: &Node) -> impl Iterator<Item = usize> {
        let (mut blocks, mut from, mut open) = (self.gaps.chunks(64 / LANES).enumerate(), 0, 0u64);
        std::iter::from_fn(move || {
            while open == 0 {
                let (number, block) = blocks.next()?;
                from = number * 64;
                for gaps in block.iter().rev() {
                    let fits = |lane: usize| {
                        (gaps.opens[lane] <= node.latest) & (node.done(gaps.opens[lane]) <= gaps.closes[lane])
                    };
                    open = open << LANES
                        | u64::from((0..LANES).fold(0u32, |bits, lane| bits | u32::from(fits(lane)) << lane));
                }
            }
            let at = from + open.trailing_zeros() as usize;
            open &= open - 1;
            Some(at)
        })
    }

    /// As `clone_from`, in the memory that it has.
    pub fn copy(&mut self, other: &Self) {
        self.visits.clone_from(&other.visits);
        self.gaps.clone_from(&other.gaps);
        self.limits.copy(&other.limits);
        self.cost = other.cost;
    }
}
