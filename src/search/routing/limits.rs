//! The limits that no constant-time test can tell: longest rides, spaces, and a van's time out and at the wheel.
//!
//! A delay makes no ride longer that it finds waiting, so an insertion need only be walked from the last moment before
//! it at which the van is empty to the first after it. What lies beyond is known by its sums.

use super::insertion::Place;
use super::route::Visit;
use crate::problem::{Load, Seconds, Time};
use crate::schedule::plain::{Node, Tables};
use crate::schedule::{Allowances, Call, has_room};

/// A route up to the end of one visit.
#[derive(Clone, Copy, Debug)]
struct Sums {
    driving: Seconds,
    /// Driving and stops.
    busy: Seconds,
    /// The last leave that is in time for all of it.
    leave_by: Time,
}

impl Sums {
    const NONE: Self = Self { driving: Seconds::ZERO, busy: Seconds::ZERO, leave_by: Time::NEVER };
}

/// For each visit of a route. Empty for a van that stays at home, and on a day without such limits.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    sums: Vec<Sums>,
    /// The soonest that the van can be back for the windows from this visit on.
    back_from: Vec<Time>,
}

/// A route being walked from a moment at which the van is empty.
struct Cursor<'a> {
    tables: &'a Tables,
    room: &'a Load,
    at: u32,
    is_at_start: bool,
    free: Time,
    sums: Sums,
    allowances: Allowances,
    aboard: Load,
}

impl<'a> Cursor<'a> {
    fn new(tables: &'a Tables, van: u32, (position, visit): (usize, &Visit), sums: Sums) -> Self {
        let room = &tables.rooms[tables.vans[van as usize] as usize];
        let (allowances, aboard) = (Allowances::default(), Load::NONE);
        Self { tables, room, at: visit.id, is_at_start: position == 0, free: visit.free, sums, allowances, aboard }
    }

    /// Drives to a node, or to the route's end, and returns the way and the arrival.
    #[inline]
    fn drive(&mut self, id: u32, node: &Node) -> (Seconds, Time) {
        let way = self.tables.hops.between(self.at, id).time;
        (self.sums.driving, self.sums.busy) = (self.sums.driving + way, self.sums.busy + way);
        (way, node.set_off(self.free, self.is_at_start) + way)
    }

    #[inline]
    fn visit(&mut self, id: u32, node: &Node) -> bool {
        let ((way, arrival), job) = (self.drive(id, node), &self.tables.jobs[node.job as usize]);
        self.sums.leave_by = self.sums.leave_by.min(node.latest - self.sums.busy);
        (self.sums.driving, self.sums.busy) = (self.sums.driving + job.driving, self.sums.busy + node.stay);
        (self.at, self.is_at_start, self.free) = (id, false, node.done(arrival));
        let (limit, ends_ride) =
            (if node.load_change > 0 { job.max_ride } else { Seconds::ENDLESS }, node.load_change < 0);
        let (start, latest, dwell) = (arrival.max(node.ready), node.latest, node.stay);
        self.allowances.pass(Call { ride: node.job, limit, ends_ride, way, start, latest, dwell }) && self.stow(node)
    }

    #[inline]
    fn stow(&mut self, node: &Node) -> bool {
        let Some(load) = self.tables.takes.get(node.job as usize) else { return true };
        let fits = node.load_change < 0 || has_room(self.room, &self.aboard, load);
        match node.load_change {
            0 => {}
            1.. => self.aboard = self.aboard.plus(load),
            _ => self.aboard = self.aboard.minus(load),
        }
        fits
    }
}

fn is_within(tables: &Tables, van: u32, whole: Sums, back: Time) -> bool {
    let kind = tables.kind_of(van);
    whole.driving <= kind.max_drive
        && (kind.max_out == Seconds::ENDLESS || whole.busy.max(back - whole.leave_by) <= kind.max_out)
}

impl Limits {
    pub fn clear(&mut self) {
        self.sums.clear();
        self.back_from.clear();
    }

    pub fn copy(&mut self, other: &Self) {
        self.sums.clone_from(&other.sums);
        self.back_from.clone_from(&other.back_from);
    }

    /// For visits whose times are worked out. False if the route breaks a limit.
    pub fn refresh(&mut self, tables: &Tables, van: u32, visits: &[Visit]) -> bool {
        let (mut cursor, last) = (Cursor::new(tables, van, (0, &visits[0]), Sums::NONE), visits.len() - 1);
        self.clear();
        self.sums.push(cursor.sums);
        for visit in &visits[1..last] {
            if !cursor.visit(visit.id, &visit.node) {
                return false;
            }
            self.sums.push(cursor.sums);
        }
        let (_, back) = cursor.drive(visits[last].id, &visits[last].node);
        self.sums.push(cursor.sums);
        self.back_from.resize(visits.len(), Time::ALWAYS);
        for at in (1..last).rev() {
            let (node, next) = (&visits[at].node, &visits[at + 1].node);
            let free = (node.ready + node.stay).max(next.booked);
            self.back_from[at] = self.back_from[at + 1].max(free + cursor.sums.busy - self.sums[at].busy);
        }
        is_within(tables, van, cursor.sums, back)
    }

    /// Whether the route keeps its limits with a job at a place that its windows and seats allow.
    pub fn allow(&self, tables: &Tables, visits: &[Visit], job: u32, place: Place) -> bool {
        let (data, sums) = (&tables.jobs[job as usize], |at: usize| self.sums.get(at).copied().unwrap_or(Sums::NONE));
        let from = visits[..=place.first].iter().rposition(|visit| visit.load == 0).unwrap_or(0);
        let mut cursor = Cursor::new(tables, place.van, (from, &visits[from]), sums(from));
        let mut at = from;
        loop {
            let new = [(at == place.first, data.first), (at == place.last && data.last != data.first, data.last)];
            if !new.iter().all(|&(is_here, id)| !is_here || cursor.visit(id, &tables.nodes[id as usize])) {
                return false;
            }
            at += 1;
            if at > place.last && visits[at - 1].load == 0 {
                break;
            }
            if !cursor.visit(visits[at].id, &visits[at].node) {
                return false;
            }
        }
        let ((_, arrival), mut whole) = (cursor.drive(visits[at].id, &visits[at].node), cursor.sums);
        let mut back = arrival;
        if at + 1 < visits.len() {
            let (before, end, way) = (sums(at - 1), sums(visits.len() - 1), visits[at - 1].onward_time);
            let rest = end.busy - before.busy - way;
            whole.leave_by = whole.leave_by.min(visits[at].arrive_by - whole.busy);
            (whole.driving, whole.busy) = (whole.driving + end.driving - before.driving - way, whole.busy + rest);
            back = (arrival + rest).max(self.back_from[at]);
        }
        is_within(tables, place.van, whole, back)
    }
}
