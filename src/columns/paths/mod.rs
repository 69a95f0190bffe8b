//! Pricing by shortest paths on the ride graph (section 3.1), for rides at fixed times or in short windows.

mod depot;
mod graph;
mod groups;
mod harvest;
mod labels;
mod links;
mod meter;
mod network;
mod offers;
mod relay;
mod rests;
mod standby;
mod sweep;
mod terms;
mod trace;
mod trips;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::column::Column;
use super::lanes::FLOAT_ERROR;
use super::master::Master;
use super::pricer::{Priced, Pricer, Request};
use crate::problem::{Coverage, Feature, Seconds, Support};
use crate::schedule::{Roster, rides_of};
use crate::search::{Deadline, Threads};

use harvest::Harvest;
use meter::Meter;
use network::Network;
use relay::{Relay, Tables};
use sweep::Sweep;
use terms::Terms;

/// The blocks of a family that are looked at unless the pricing is thorough; and of one that spans the day.
const QUICK_BLOCKS: (usize, usize) = (1, 2);
/// With more slices than this, a discounted pricing looks only at the nearest links.
const DENSE: usize = 2000;

pub fn support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        ManySavingBreaks | SavingHolds => Support::Unproven,
        // A longest ride only narrows the windows of its stops.
        RideLimits | RideLimitsInTraffic | DriveLimit | EmptyBreaks => Support::Relaxed,
        ManyBreaks | LeastDistance | ReserveBetweenTours | OffGrid | OffGridTraffic => Support::Relaxed,
        // Where the time of a leg is open, by a window or a break, it is priced at its cheapest.
        TrafficCosts => Support::Relaxed,
        // But for a minute or two of changing traffic at the very edge of a window.
        Breaks | SavingBreaks | PaidWaiting => Support::Exact,
        Reserve | CarChanges | SharedRides | OddSharedRides | FreeStart | InstantRides | Traffic | Lateness => {
            Support::Exact
        }
        Spaces | HourlyPay | CarChoice | ScarceCars | SharedCarCosts | ContractorLimits | LockedShifts => {
            Support::Exact
        }
    }
}

pub struct Paths {
    network: Network,
    /// Each block of each group.
    blocks: Vec<(usize, usize)>,
    vacant: Roster,
}

impl Paths {
    pub fn new(master: &Master, threads: &Threads, deadline: Deadline) -> Option<Self> {
        let network = Network::new(master, threads, deadline)?;
        let groups = network.groups.iter().enumerate();
        let blocks = groups.flat_map(|(ix, group)| (0..group.blocks.len()).map(move |block| (ix, block))).collect();
        Some(Self { network, blocks, vacant: Roster::empty(master.problem) })
    }

    /// All blocks, or a few that stand for each family, in an order drawn by chance.
    fn sample(&self, thorough: bool, seed: u64) -> Vec<(usize, usize)> {
        let (mut blocks, mut taken) = (self.blocks.clone(), FxHashMap::<_, usize>::default());
        Rng::with_seed(seed).shuffle(&mut blocks);
        blocks.retain(|&(number, block)| {
            let group = &self.network.groups[number];
            let taken = taken.entry((number, group.blocks[block].family)).or_default();
            *taken += 1;
            thorough || *taken <= if group.changes { QUICK_BLOCKS.1 } else { QUICK_BLOCKS.0 }
        });
        blocks
    }

    /// Sweeps some blocks. Returns each crew's least value in them, and the shifts worth having.
    fn sweep(&self, request: &Request, blocks: &[(usize, usize)]) -> Option<(Vec<f64>, Vec<Column>)> {
        let (&Request { master, prices, discount, .. }, network) = (request, &self.network);
        let mut terms = Terms::new(request, &network.graph, discount < 1.0 && network.graph.slice_ends.len() > DENSE);
        let (mut least, mut tables, mut found) =
            (vec![f64::INFINITY; master.crews.len()], Tables::default(), Vec::new());
        for &(group, block) in blocks {
            let (group, block) = (&network.groups[group], &network.groups[group].blocks[block]);
            if block.members.iter().all(|(member, _)| master.crews[group.members[*member].crew].idle.is_empty()) {
                continue;
            }
            if request.deadline.passed() {
                return None;
            }
            let sweeps = group.cars.iter().map(|car| {
                let meter = Meter::new(master, prices, car.pool, car.rates.per_out_s, block.starts[0], group.returns);
                Sweep::new(network, &terms, (group, block, car), meter)
            });
            let (relay, known) = (Relay(sweeps.collect()), found.len());
            relay.run(&mut tables, master.problem.car_change.unwrap_or(Seconds::ZERO));
            Harvest { request, relay: &relay, tables: &tables }.gather(&mut least, &mut found);
            drop(relay);
            if let Some(best) = found[known..].iter().max_by(|a, b| a.gain.total_cmp(&b.gain)) {
                for ride in rides_of(master.problem, &best.work) {
                    terms.prizes[ride.ix()] -= (1.0 - discount as f32) * terms.prizes[ride.ix()].abs();
                }
            }
        }
        Some((least, offers::select(request, &self.vacant, found)))
    }
}

impl Pricer for Paths {
    fn price(&self, request: &Request) -> Priced {
        let master = request.master;
        let blocks = self.sample(request.effort.thorough, request.seed);
        let (standbys, found): (Vec<f64>, Vec<_>) =
            (0..master.crews.len()).map(|it| standby::price(request, it)).unzip();
        let size = 8.0 * request.dearest_ride();
        let safe = |crew: usize, least: f64| {
            let least = least.min(standbys[crew]) - standby::between_tours(request, crew);
            least - master.rounding(crew) - FLOAT_ERROR * (size + least.abs())
        };
        let mut priced = request.gather(&blocks, |blocks| self.sweep(request, blocks), safe);
        priced.offers.extend(offers::select(request, &self.vacant, found.into_iter().flatten().collect()));
        Priced { is_complete: blocks.len() == self.blocks.len(), ..priced }
    }

    fn cost_of_thoroughness(&self) -> usize {
        self.blocks.len() / self.sample(false, 0).len().max(1)
    }

    fn coverage(&self) -> Coverage {
        self.network.coverage
    }
}
