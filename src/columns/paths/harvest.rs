//! Adds each driver's pay to the paths of a finished sweep, and traces those that are worth having.

use super::groups::Member;
use super::offers::Found;
use super::relay::{End, Relay, Tables};
use super::sweep::Sweep;
use crate::columns::pricer::Request;
use crate::problem::{Seconds, StopIx, Time};
use crate::schedule::{Hours, Step, Tour, Work, rides_of};

/// Paths of one tree overlap, so a large crew is offered several for each driver.
const OFFERS_PER_DRIVER: usize = 4;

pub struct Harvest<'a, 's> {
    pub request: &'a Request<'a>,
    pub relay: &'a Relay<'s>,
    pub tables: &'a Tables,
}

/// An end of a path as one crew would work it.
#[derive(Clone, Copy)]
struct Paid {
    value: f64,
    lane: usize,
    start: Time,
    end: End,
}

impl Harvest<'_, '_> {
    /// Lowers each crew's `least` to its best path here.
    pub fn gather(&self, least: &mut [f64], found: &mut Vec<Found>) {
        let (Sweep { group, block, .. }, bars) = (&self.relay.0[0], self.request.bars);
        for (member, lanes) in block.members.iter().map(|(member, lanes)| (&group.members[*member], lanes)) {
            let (crew, idle) = (member.crew, self.request.master.crews[member.crew].idle.len());
            let to_beat = least[crew].max(bars[crew]);
            let cheapest = |&lane: &usize| self.cheapest(member, lane, to_beat);
            let mut ends: Vec<Paid> = lanes.iter().filter(|_| idle > 0).filter_map(cheapest).collect();
            ends.sort_by(|a, b| a.value.total_cmp(&b.value));
            let Some(&best) = ends.first() else { continue };
            least[crew] = least[crew].min(best.value);
            let wanted = |end: &Paid| end.value < bars[crew] - 1e-6 * (1.0 + bars[crew].abs());
            let many = idle > 2 && group.blocks.len() <= 2;
            if many && wanted(&best) {
                // A large crew needs many shifts, and one tree of paths holds them.
                let all = self.relay.all_ends(self.tables, best.lane);
                ends = all.iter().filter_map(|end| self.pay(member, best.lane, end)).filter(wanted).collect();
                ends.sort_by(|a, b| a.value.total_cmp(&b.value));
            }
            let chosen = ends.into_iter().take_while(wanted).take(if many { OFFERS_PER_DRIVER * idle } else { 1 });
            found.extend(chosen.filter_map(|paid| self.trace(member, paid)));
        }
    }

    /// The best end of a lane, if it is below `to_beat`.
    fn cheapest(&self, member: &Member, lane: usize, mut to_beat: f64) -> Option<Paid> {
        let mut best = None;
        for ends in &self.tables.ends {
            // No later end is paid less than the last one worked out.
            let mut least_pay = 0.0;
            for end in &ends[lane] {
                if f64::from(end.value) + least_pay >= to_beat {
                    continue;
                }
                let Some(paid) = self.pay(member, lane, end) else { break };
                least_pay = paid.value - f64::from(end.value) - self.request.master.own_car_cost(member.pools[end.car]);
                if paid.value < to_beat {
                    (to_beat, best) = (paid.value, Some(paid));
                }
            }
        }
        best
    }

    /// None where the shift would be too long, or owe a break; and so would any that ends later in that state.
    #[inline]
    fn pay(&self, member: &Member, lane: usize, end: &End) -> Option<Paid> {
        let (master, problem, sweep) = (self.request.master, self.request.master.problem, &self.relay.0[end.car]);
        let (driver, start) = (&problem[master.crews[member.crew].driver], sweep.block.starts[lane]);
        let mut hours = Hours::until(problem, driver, start, end.back);
        hours.check_end(driver).ok()?;
        let state = sweep.crossings[end.crossing].to;
        let soonest = Hours { start, end: hours.end - sweep.network.slack };
        if sweep.group.breaks.iter().enumerate().any(|(at, it)| state >> at & 1 == 0 && soonest.owe(it.window(start))) {
            return None;
        }
        if problem.shift_step == Seconds::ZERO && driver.overtime_from < Time::NEVER {
            // With no grid of shifts no lane has the best start of a padded one, which keeps it out of overtime.
            let reach =
                if driver.breaks.is_empty() { Seconds::ENDLESS } else { problem.traffic.round_s - Seconds::ONE };
            let unpadded = end.back.max(driver.end_earliest) - driver.min_shift;
            let sooner = unpadded.max(start - reach).clamp(driver.start_earliest, start);
            let sooner = Hours::until(problem, driver, sooner, end.back);
            hours = if sooner.total_pay(driver) < hours.total_pay(driver) { sooner } else { hours };
        }
        let fixed = driver.fixed_cost + member.flat_pay + master.own_car_cost(member.pools[end.car]);
        Some(Paid {
            value: f64::from(end.value) + hours.total_pay(driver) + fixed,
            lane,
            start: hours.start,
            end: *end,
        })
    }

    fn trace(&self, member: &Member, Paid { value, lane, start, end }: Paid) -> Option<Found> {
        let (problem, Sweep { network, terms, .. }) = (self.request.master.problem, &self.relay.0[0]);
        let (path, mut work) = (self.relay.trace(self.tables, lane, end)?, Work::new());
        for tour in &path {
            work.push(Step::Car(member.pools[tour.car]));
            let stops = tour.trips.iter().map(|&trip| network.graph.trips[trip as usize].stops);
            work.extend(stops.flat_map(|(first, last)| first.ix()..=last.ix()).map(|it| Step::Stop(StopIx::new(it))));
        }
        let prizes: f64 = rides_of(problem, &work).map(|ride| f64::from(terms.prizes[ride.ix()])).sum();
        let tours = path.iter().map(|it| Tour { pool: member.pools[it.car], leave: it.leave, back: it.back }).collect();
        let gain = self.request.bars[member.crew] - value;
        Some(Found { crew: member.crew, gain, cost: value + prizes, work, start, tours })
    }
}
