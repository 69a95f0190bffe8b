//! The cheapest place for a job in a route, in constant time for each position.

use fastrand::Rng;

use super::route::{Route, Visit};
use crate::problem::Time;
use crate::schedule::has_seats;
use crate::schedule::plain::{Hop, Kind, Node, Tables};

/// One position in this many is overlooked, so that the same removal can end differently.
const BLINK_ODDS: u32 = 64;
/// What a route and a position add to the effort, which stands in for time where a run must repeat.
const ROUTE_EFFORT: u64 = 8;
const POSITION_EFFORT: u64 = 5;

/// The visits that a job's first and last node come after.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub van: u32,
    pub first: usize,
    pub last: usize,
}

struct End<'a> {
    node: Node,
    toward: &'a [Hop],
    out_of: &'a [Hop],
}

impl End<'_> {
    /// Whether this node and then `next` are in time, after this arrival.
    #[inline]
    fn in_time(&self, arrival: Time, next: &Visit) -> bool {
        arrival <= self.node.latest && self.reaches(self.node.done(arrival), next) <= next.arrive_by
    }

    #[inline]
    fn reaches(&self, free: Time, next: &Visit) -> Time {
        next.node.set_off(free, false) + self.out_of[next.id as usize].time
    }

    #[inline]
    fn detour(&self, kind: &Kind, before: &Visit, after: &Visit) -> f32 {
        kind.price(self.toward[before.id as usize]) + kind.price(self.out_of[after.id as usize]) - before.onward_cost
    }
}

/// One job's search through some routes.
pub struct InsertionSearch<'a> {
    tables: &'a Tables,
    job: u32,
    serving: &'a [f32],
    first: End<'a>,
    last: End<'a>,
    /// From the first node to the last, if they are two.
    direct: Option<Hop>,
    /// Only places that cost less are of interest.
    pub cost: f32,
    pub place: Option<Place>,
    /// Counts the positions looked at.
    pub effort: u64,
}

impl<'a> InsertionSearch<'a> {
    #[inline]
    pub fn new(tables: &'a Tables, job: u32, limit: f32) -> Self {
        let (data, hops) = (&tables.jobs[job as usize], &tables.hops);
        let end = |id: u32| End { node: tables.nodes[id as usize], toward: hops.toward(id), out_of: hops.out_of(id) };
        let direct = (data.first != data.last).then(|| hops.between(data.first, data.last));
        let (first, last) = (end(data.first), end(data.last));
        Self { tables, job, serving: tables.serving(job), first, last, direct, cost: limit, place: None, effort: 0 }
    }

    /// `extra` is added to the cost of every place. With `blink`, a place is now and then overlooked.
    #[inline]
    pub fn scan(&mut self, van: u32, route: &Route, extra: f32, mut blink: Option<&mut Rng>) {
        let kind_ix = self.tables.vans[van as usize] as usize;
        let (kind, base) = (&self.tables.kinds[kind_ix], extra + self.serving[kind_ix]);
        self.effort += ROUTE_EFFORT;
        if base >= self.cost {
            return;
        }
        let (visits, pickup, drop) = (&route.visits[..], &self.first, &self.last);
        let mut offer = |best: &mut f32, cost: f32, first: usize, last: usize| {
            let place = Place { van, first, last };
            if cost < *best
                && blink.as_mut().is_none_or(|rng| rng.u32(..) % BLINK_ODDS != 0)
                && (!self.tables.has_limits || route.limits.allow(self.tables, visits, self.job, place))
            {
                (*best, self.place) = (cost, Some(place));
            }
        };
        let (load, max_ride) = (pickup.node.load_change, self.tables.jobs[self.job as usize].max_ride);
        for at in route.gaps_for(&pickup.node) {
            let (before, after) = (&visits[at], &visits[at + 1]);
            if !has_seats(kind.seats, before.load + load, pickup.node.passing) {
                continue;
            }
            self.effort += POSITION_EFFORT;
            let arrival = pickup.node.set_off(before.free, at == 0) + pickup.toward[before.id as usize].time;
            let Some(direct) = self.direct else {
                if pickup.in_time(arrival, after) {
                    offer(&mut self.cost, base + pickup.detour(kind, before, after), at, at);
                }
                continue;
            };
            let free = pickup.node.done(arrival);
            if arrival > pickup.node.latest || free > after.arrive_by {
                continue;
            }
            if drop.node.done(free + direct.time) <= after.arrive_by && drop.in_time(free + direct.time, after) {
                let hops = [pickup.toward[before.id as usize], direct, drop.out_of[after.id as usize]];
                let cost: f32 = hops.into_iter().map(|hop| kind.price(hop)).sum();
                offer(&mut self.cost, base + cost - before.onward_cost, at, at);
            }
            let mut arrival = pickup.reaches(free, after);
            if arrival > after.arrive_by {
                continue;
            }
            let base = base + pickup.detour(kind, before, after);
            let mut aboard = pickup.out_of[after.id as usize].time;
            for (passed, pair) in visits[at + 1..].windows(2).enumerate() {
                let (before, after) = (&pair[0], &pair[1]);
                let free = before.node.done(arrival);
                let full = !has_seats(kind.seats, before.load + before.node.passing, load);
                aboard += before.node.stay;
                if base >= self.cost || full || free > drop.node.latest || aboard > max_ride {
                    break;
                }
                self.effort += POSITION_EFFORT;
                if drop.node.done(free) <= after.arrive_by
                    && drop.in_time(free + drop.toward[before.id as usize].time, after)
                {
                    offer(&mut self.cost, base + drop.detour(kind, before, after), at, at + 1 + passed);
                }
                arrival = after.node.set_off(free, false) + before.onward_time;
                aboard += before.onward_time;
            }
        }
    }
}
