//! Up to eight units, which are the lanes of one table of gains.

use super::network::{Fan, Network, STEP};
use crate::columns::lanes::{LANES, Lanes};
use crate::problem::{Problem, RideIx, Seconds};
use crate::schedule::{Eager, Stretch};

/// Pay is tabled this far. Later it is taken as the last in the table, which is no more than the truth.
pub const PAY_STEPS: usize = 2000;

pub struct Block {
    /// Each with its crew, and the ways from its base.
    pub units: Vec<(usize, Eager, Fan)>,
    pub per_km: Lanes,
    pub per_drive_s: Lanes,
    pub per_service_s: Lanes,
    /// For each vertex: the match, infinite where it is not allowed; the cost of the way home, and its steps.
    pub fits: Vec<Lanes>,
    pub homes: Vec<(Lanes, [u16; LANES])>,
    /// The dearest way home, and the longest.
    furthest: (Lanes, [u16; LANES]),
    /// By the step of being back.
    pub pay: Vec<Lanes>,
}

impl Block {
    pub fn new(problem: &Problem, network: &Network, units: &[(usize, Eager)]) -> Self {
        let lanes = |absent: f32, of: &dyn Fn(&Eager) -> Option<f64>| -> Lanes {
            std::array::from_fn(|lane| units.get(lane).and_then(|(_, unit)| of(unit)).map_or(absent, |it| it as f32))
        };
        let home = |&ride: &RideIx| {
            let way = |unit: &Eager| {
                let leg = problem.leg_home(problem[problem[ride].last].place, &problem[unit.driver]);
                let drive = problem.traffic.least_duration(&leg);
                (drive < Seconds::ENDLESS).then(|| Stretch { km: leg.km, drive, ..Stretch::default() })
            };
            let steps = lanes(0.0, &|unit| Some(f64::from(way(unit)?.drive / STEP)));
            (lanes(f32::INFINITY, &|unit| Some(unit.rates.of(&way(unit)?))), steps.map(|steps| steps as u16))
        };
        let homes: Vec<_> = network.rides.iter().map(home).collect();
        let ways =
            |lane: usize| homes.iter().map(move |(way, steps)| (way[lane], steps[lane])).filter(|it| it.0.is_finite());
        let furthest = (
            std::array::from_fn(|lane| ways(lane).map(|way| way.0).fold(0.0, f32::max)),
            std::array::from_fn(|lane| ways(lane).map(|way| way.1).max().unwrap_or(0)),
        );
        let fan = |unit: Eager| network.hops_from(problem, problem[unit.driver].base, unit.leave, None);
        let pay = |step| lanes(f32::INFINITY, &|unit| unit.pay(problem, network.time_of(step).max(unit.leave)));
        Self {
            units: units.iter().map(|&(crew, unit)| (crew, unit, fan(unit))).collect(),
            per_km: lanes(0.0, &|unit| Some(unit.rates.per_km)),
            per_drive_s: lanes(0.0, &|unit| Some(unit.rates.per_drive_s)),
            per_service_s: lanes(0.0, &|unit| Some(unit.rates.per_service_s)),
            fits: network.rides.iter().map(|&ride| lanes(f32::INFINITY, &|unit| unit.fit(problem, ride))).collect(),
            furthest,
            homes,
            pay: (0..PAY_STEPS).map(pay).collect(),
        }
    }

    /// The most that going home on this step costs, with the pay for its time.
    pub fn dearest_home(&self, step: usize) -> f32 {
        let (ways, steps) = &self.furthest;
        let paid = |lane: usize| {
            let pay = self.pay[(step + usize::from(steps[lane])).min(PAY_STEPS - 1)][lane] - self.pay[step][lane];
            ways[lane] + if pay.is_finite() { pay } else { 0.0 }
        };
        (0..LANES).map(paid).fold(0.0, f32::max)
    }
}
