//! Pricing by tree search, after ZIBDIP (Krumke, Rambau and Torres, section 4), for private rides in wide or soft
//! windows and drivers whose start is settled.

mod block;
mod gains;
mod network;
mod walk;

use fastrand::Rng;

use super::column::Column;
use super::lanes::{FLOAT_ERROR, LANES};
use super::master::Master;
use super::pricer::{Effort, Priced, Pricer, Request};
use crate::problem::{Coverage, Feature, Support};
use crate::schedule::{Eager, Precision, Roster, Step, Work};
use crate::search::Threads;
use block::Block;
use gains::{Gains, Outlook, Timetable};
use network::Network;
use walk::{Control, Walk};

/// Beyond these, a day is left to the search and to its parts.
const MOST_RIDES: usize = 2000;
const MOST_STATES: usize = 8_000_000;
/// A pricing that need not prove looks from each ride at this many districts, and at one more in so many rounds.
const REACH: (usize, usize) = (3, 8);
/// The reach then stops growing, so that such a pricing stays quick.
const WIDENING_ROUNDS: usize = 40;

pub struct Tree {
    network: Network,
    blocks: Vec<Block>,
    vacant: Roster,
    coverage: Coverage,
}

fn reach(effort: Effort) -> usize {
    if effort.thorough { usize::MAX } else { REACH.0 + effort.round.min(WIDENING_ROUNDS) / REACH.1 }
}

/// Its tours leave as soon as they can, and take no breaks.
pub fn support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        Reserve | ReserveBetweenTours | CarChanges | FreeStart => Support::Unsupported,
        SharedRides | OddSharedRides | InstantRides => Support::Unsupported,
        PaidWaiting | TrafficCosts | OffGridTraffic | SavingBreaks | ManySavingBreaks | SavingHolds => {
            Support::Unproven
        }
        RideLimits | RideLimitsInTraffic | DriveLimit | EmptyBreaks => Support::Relaxed,
        Breaks | ManyBreaks | LeastDistance | ScarceCars | SharedCarCosts => Support::Relaxed,
        Spaces | OffGrid | Traffic | Lateness | HourlyPay | CarChoice | ContractorLimits | LockedShifts => {
            Support::Exact
        }
    }
}

impl Tree {
    pub fn new(master: &Master, threads: &Threads) -> Option<Self> {
        let (problem, coverage) = (master.problem, master.features().coverage(support));
        if master.rides.len() > MOST_RIDES || !coverage.is_usable() {
            return None;
        }
        let crews = master.crews.iter().enumerate().filter(|(_, crew)| !crew.idle.is_empty());
        let mut units: Vec<(usize, Eager)> =
            crews.flat_map(|(ix, crew)| Eager::all(problem, crew.driver).map(move |unit| (ix, unit))).collect();
        // Units that are alike in a block rule out the same districts.
        units.sort_by_key(|(_, unit)| (problem[unit.driver].overtime_from, unit.leave));
        let origin = units.iter().map(|(_, unit)| unit.leave).min()?;
        let steps = Timetable::steps(master, origin, &master.first_duals().rides, 0.0);
        if steps * master.rides.len() * units.len().div_ceil(LANES) > MOST_STATES {
            return None;
        }
        let network = Network::new(problem, &master.rides, origin, threads);
        let blocks = threads.map(&units.chunks(LANES).collect::<Vec<_>>(), |_, it| Block::new(problem, &network, it));
        Some(Self { network, blocks, vacant: Roster::empty(problem), coverage })
    }

    /// Searches the trees of some blocks' units. Returns each crew's least value in them, and the shifts worth having.
    fn search(&self, request: &Request, times: &Timetable, blocks: &[&Block]) -> Option<(Vec<f64>, Vec<Column>)> {
        let (master, problem, effort) = (request.master, request.master.problem, request.effort);
        let mut prizes: Vec<f64> = self.network.rides.iter().map(|it| request.prices.duals.rides[it.ix()]).collect();
        let (mut least, mut offers, mut gains) =
            (vec![f64::INFINITY; master.crews.len()], Vec::new(), Gains::default());
        let works = |crew: usize| !master.crews[crew].idle.is_empty();
        for block in blocks.iter().filter(|block| block.units.iter().any(|unit| works(unit.0))) {
            if request.deadline.passed() {
                return None;
            }
            gains.fill(&self.network, times, block, &prizes, reach(effort));
            for (lane, &(crew, unit, ref fan)) in block.units.iter().enumerate().filter(|(_, unit)| works(unit.0)) {
                let control = Control::new(request, crew);
                let mut walk =
                    Walk::new(master, &self.network, Outlook { gains: &gains, lane }, unit, &prizes, control);
                walk.run(fan);
                least[crew] = least[crew].min(walk.least);
                let found = walk.found;
                for (_, path) in &found {
                    let rides = path.iter().map(|&vertex| self.network.rides[usize::from(vertex)]);
                    let stops = rides.flat_map(|ride| problem[ride].stops()).map(Step::Stop);
                    let work: Work = [Step::Car(unit.pool)].into_iter().chain(stops).collect();
                    let draft = self.vacant.draft(problem, unit.driver, &work, Precision::Quick);
                    offers.extend(draft.map(|draft| master.column(crew, &work, draft.timing)));
                }
                for vertex in found.first().into_iter().flat_map(|(_, path)| path).map(|&vertex| usize::from(vertex)) {
                    prizes[vertex] -= (1.0 - request.discount) * prizes[vertex].abs();
                }
            }
        }
        Some((least, offers))
    }
}

impl Pricer for Tree {
    fn price(&self, request: &Request) -> Priced {
        let master = request.master;
        let times = Timetable::new(master, &self.network, &self.blocks, &request.prices.duals.rides);
        let mut blocks: Vec<&Block> = self.blocks.iter().collect();
        Rng::with_seed(request.seed).shuffle(&mut blocks);
        let margin = FLOAT_ERROR * 8.0 * request.dearest_ride();
        let safe = |crew, least: f64| least - margin - FLOAT_ERROR * least.abs() - master.rounding(crew);
        let priced = request.gather(&blocks, |blocks| self.search(request, &times, blocks), safe);
        Priced { is_complete: request.effort.thorough, ..priced }
    }

    fn is_dear(&self) -> bool {
        true
    }

    fn coverage(&self) -> Coverage {
        self.coverage
    }
}
