//! The greatest possible gain from any ride and moment on (section 4.3). The paper adds up the best single gains; this
//! is the best whole continuation that may come back to a ride, which prunes far more.

use super::block::{Block, PAY_STEPS};
use super::network::{DISTRICT, Hop, Network, STEP, Vertex};
use crate::columns::lanes::{Lanes, NONE, any_below, charged, least};
use crate::columns::master::Master;
use crate::problem::{RideIx, Seconds, Time};
use crate::schedule::{Stretch, lateness};

/// A little over a day of minutes. The table of gains has a row this long for every ride.
const MOST_STEPS: usize = 1500;

/// A ride, arrived at on one step.
#[derive(Clone, Copy)]
struct Visit {
    /// Infinite if that is too late.
    lateness: f32,
    km: f32,
    drive: f32,
    service: f32,
    end_step: u32,
}

/// What does not depend on the unit.
pub struct Timetable {
    steps: usize,
    /// By vertex, then step, with one step more.
    visits: Vec<Visit>,
    /// For each step and one more: the least that rides arrived at then or later can add up to.
    beyond: Vec<f32>,
}

impl Timetable {
    /// How many steps it takes until lateness has eaten every ride's price and `margin` more.
    pub fn steps(master: &Master, origin: Time, prices: &[f64], margin: f64) -> usize {
        let problem = master.problem;
        let worth_until = |&ride: &RideIx| {
            let stop = &problem[problem[ride].first];
            let grace = (prices[ride.ix()] + margin).max(1e-9) / stop.late_cost_per_s;
            Time::from_f64(f64::from(stop.closes).min(f64::from(stop.due) + grace))
        };
        let drivers = master.crews.iter().map(|crew| &problem[crew.driver]);
        let last_end = drivers.map(|driver| driver.end_latest.min(driver.start_latest + driver.max_shift)).max();
        let until = master.rides.iter().map(worth_until).max().min(last_end).unwrap_or(origin);
        (((until - origin).max(Seconds::ZERO) / STEP) as usize + 1).min(MOST_STEPS)
    }

    pub fn new(master: &Master, network: &Network, blocks: &[Block], prices: &[f64]) -> Self {
        // What lies past the table pays for no way home, and must not look the better for that.
        let soon = Self::steps(master, network.origin, prices, 0.0);
        let margin = blocks.iter().map(|block| block.dearest_home(soon)).fold(0.0, f32::max);
        let (problem, steps) = (master.problem, Self::steps(master, network.origin, prices, margin.into()));
        let visit = |ride: RideIx, arrive: Time| {
            let stop = &problem[problem[ride].first];
            let open = master.is_open[ride.ix()] && arrive <= stop.closes;
            match open.then(|| Stretch::through(problem, ride, arrive.max(stop.opens))).flatten() {
                Some((whole, end)) => Visit {
                    lateness: (lateness(stop, arrive) + whole.lateness) as f32,
                    km: whole.km as f32,
                    drive: whole.drive.to_f32(),
                    service: whole.service.to_f32(),
                    end_step: network.step_of(end) as u32,
                },
                None => Visit { lateness: f32::INFINITY, km: 0.0, drive: 0.0, service: 0.0, end_step: 0 },
            }
        };
        let of_ride = |&ride: &RideIx| (0..=steps).map(move |step| visit(ride, network.time_of(step)));
        let visits: Vec<Visit> = network.rides.iter().flat_map(of_ride).collect();
        let beyond = |step: usize| {
            let visits = || visits.iter().skip(step).step_by(steps + 1).zip(&network.rides);
            let late = || visits().map(|(visit, ride)| visit.lateness - prices[ride.ix()] as f32);
            let gain: f32 = late().map(|value| value.min(0.0)).sum();
            if gain < 0.0 { gain } else { late().fold(f32::INFINITY, f32::min) }
        };
        Self { steps, beyond: (0..=steps).map(beyond).collect(), visits }
    }

    /// A block's table ends once every ride is dearer than the way home, and what lies past it can no longer mislead.
    fn steps_for(&self, block: &Block) -> usize {
        (0..self.steps).find(|&step| self.beyond[step] >= block.dearest_home(step)).unwrap_or(self.steps)
    }
}

/// The gains as one unit sees them.
#[derive(Clone, Copy)]
pub struct Outlook<'a> {
    pub gains: &'a Gains,
    pub lane: usize,
}

impl Outlook<'_> {
    /// No tour that arrives at the ride on this step adds less from there on.
    #[inline]
    pub fn at(&self, step: usize, vertex: Vertex) -> f64 {
        f64::from(self.gains.value(step, vertex)[self.lane])
    }

    /// The same for any ride of the hop's district, on this step or later.
    #[inline]
    pub fn in_district(&self, step: usize, hop: &Hop) -> f64 {
        f64::from(self.gains.lowest(step, hop.district())[self.lane])
    }
}

/// Each table has a row of `steps` entries, and then one for every later step.
#[derive(Default)]
pub struct Gains {
    steps: usize,
    /// By vertex: the least value of arriving there then, with all that follows.
    values: Vec<Lanes>,
    /// By district: the least of the values then or later.
    lowest: Vec<Lanes>,
    lowest_anywhere: Vec<Lanes>,
}

impl Gains {
    #[inline(always)]
    fn cell(&self, row: usize, step: usize) -> usize {
        row * (self.steps + 1) + step.min(self.steps)
    }

    #[inline(always)]
    fn value(&self, step: usize, vertex: Vertex) -> &Lanes {
        &self.values[self.cell(vertex.into(), step)]
    }

    #[inline(always)]
    fn lowest(&self, step: usize, district: usize) -> &Lanes {
        &self.lowest[self.cell(district, step)]
    }

    /// From each ride, only the nearest `reach` districts are looked at.
    pub fn fill(&mut self, network: &Network, times: &Timetable, block: &Block, prizes: &[f64], reach: usize) {
        let steps = times.steps_for(block);
        let (vertices, beyond) = (network.rides.len(), block.pay[steps].map(|pay| pay + times.beyond[steps]));
        self.steps = steps;
        self.values.resize(vertices * (steps + 1), NONE);
        self.values.iter_mut().skip(steps).step_by(steps + 1).for_each(|last| *last = beyond);
        for (table, rows) in [(&mut self.lowest, vertices.div_ceil(DISTRICT)), (&mut self.lowest_anywhere, 1)] {
            table.clear();
            table.resize(rows * (steps + 1), beyond);
        }
        let level = fearless_simd::Level::new();
        fearless_simd::dispatch!(level, _ => self.backwards(network, times, block, prizes, reach));
    }

    #[inline(always)]
    fn backwards(&mut self, network: &Network, times: &Timetable, block: &Block, prizes: &[f64], reach: usize) {
        // A quick look leaves out rides that cost more than they bring.
        let useless = if reach == usize::MAX { f32::INFINITY } else { 0.0 };
        let mut until = self.steps;
        while until > 0 {
            // Steps closer than the shortest ride are independent, so a ride's ways are fetched once for all.
            let slab = until.saturating_sub(network.shortest)..until;
            for (vertex, &prize) in prizes.iter().enumerate() {
                // A ride that is waited for ends on the same step whenever the unit arrives.
                let mut known = (u32::MAX, NONE);
                for step in slab.clone() {
                    let (visit, mut value) = (&times.visits[vertex * (times.steps + 1) + step], NONE);
                    let own = visit.lateness - prize as f32;
                    if own < useless {
                        if known.0 != visit.end_step {
                            known =
                                (visit.end_step, self.onwards(network, block, vertex, visit.end_step as usize, reach));
                        }
                        value = charged(&block.fits[vertex].map(|fit| fit + own), &known.1, 1.0);
                        value = charged(&value, &block.per_km, visit.km);
                        value = charged(&value, &block.per_drive_s, visit.drive);
                        value = charged(&value, &block.per_service_s, visit.service);
                    }
                    let (own, district) = (self.cell(vertex, step), self.cell(vertex / DISTRICT, step));
                    self.values[own] = value;
                    // Nothing in this slab is read before it is whole.
                    self.lowest[district] = least(&value, &self.lowest[district]);
                }
            }
            for district in self.lowest.chunks_mut(self.steps + 1) {
                for step in slab.clone().rev() {
                    district[step] = least(&district[step], &district[step + 1]);
                    self.lowest_anywhere[step] = least(&district[step], &self.lowest_anywhere[step]);
                }
            }
            until = slab.start;
        }
    }

    /// The least value of what follows a ride that ends on this step.
    #[inline(always)]
    fn onwards(&self, network: &Network, block: &Block, vertex: usize, step: usize, reach: usize) -> Lanes {
        let (way, steps) = &block.homes[vertex];
        let pay = |lane: usize| block.pay[(step + usize::from(steps[lane])).min(PAY_STEPS - 1)][lane];
        let mut best: Lanes = std::array::from_fn(|lane| way[lane] + pay(lane));

        let reached =
            |value: &Lanes, hop: &Hop| charged(&charged(value, &block.per_km, hop.km), &block.per_drive_s, hop.drive);
        // A lane that may not take the ride has no say in which districts are looked at.
        best = std::array::from_fn(|lane| if block.fits[vertex][lane] < f32::INFINITY { best[lane] } else { f32::MIN });
        for (nearest, hops) in network.hops[vertex].districts().take(reach) {
            let arrive = step + usize::from(nearest.steps);
            let anywhere = &self.lowest_anywhere[self.cell(0, arrive)];
            if !any_below(&charged(anywhere, &block.per_drive_s, nearest.drive), 0.0, &best) {
                break;
            }
            if any_below(&reached(self.lowest(arrive, nearest.district()), nearest), 0.0, &best) {
                for hop in hops {
                    best = least(&reached(self.value(step + usize::from(hop.steps), hop.to), hop), &best);
                }
            }
        }
        best
    }
}
