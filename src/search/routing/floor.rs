//! A lower bound for a plain day of private rides that is too large for any pricer. Each ride follows one van's start or
//! one other ride, or is left out: an assignment problem. Rides may then follow one another in a ring, and times count
//! only from one to the next, so no real plan is cheaper.

use crate::problem::Time;
use crate::schedule::plain::{Hop, Tables};

/// Takes the place of a way that is not in time.
const NEVER: f64 = 1e12;
/// The tables hold single precision.
const MARGIN: f64 = 1e-5;

/// The size of the problem to be solved. None for a day with shared rides.
pub fn cells(tables: &Tables) -> Option<usize> {
    (tables.nodes.len() == tables.jobs.len()).then(|| tables.jobs.len() * (tables.jobs.len() + tables.vans.len()))
}

pub fn floor(tables: &Tables) -> Option<f64> {
    let (jobs, mut costs) = (tables.jobs.len(), Vec::with_capacity(cells(tables)?));
    let least = |all: &mut dyn Iterator<Item = f32>| all.fold(f32::INFINITY, f32::min);
    let (per_km, per_s) =
        (least(&mut tables.kinds.iter().map(|it| it.per_km)), least(&mut tables.kinds.iter().map(|it| it.per_s)));
    let first = tables.kinds.iter().map(|kind| kind.leave).min().unwrap_or(Time::ORIGIN);
    let ways_home: Vec<f32> = tables
        .kinds
        .iter()
        .map(|kind| least(&mut tables.hops.toward(kind.end)[..jobs].iter().map(|&hop| kind.price(hop))))
        .collect();
    for (node, job) in tables.nodes.iter().zip(0..) {
        let (toward, serving) = (tables.hops.toward(job), tables.serving(job));
        let (cheapest, penalty) = (least(&mut serving.iter().copied()), tables.jobs[job as usize].penalty);
        let in_time =
            |free: Time, hop: Hop, cost: f64| if free + hop.time <= node.latest { cost.min(NEVER) } else { NEVER };
        let after_ride = tables.nodes.iter().zip(toward).map(|(before, &hop)| match before.job == job {
            true => penalty,
            false => {
                in_time(before.done(first), hop, f64::from(per_km * hop.km + per_s * hop.time.to_f32() + cheapest))
            }
        });
        let after_start = tables.vans.iter().map(|&kind| kind as usize).map(|nth| {
            let (kind, hop) = (&tables.kinds[nth], toward[tables.kinds[nth].start as usize]);
            in_time(kind.leave, hop, kind.fixed + f64::from(kind.price(hop) + serving[nth] + ways_home[nth]))
        });
        costs.extend(after_ride.chain(after_start));
    }
    let width = jobs + tables.vans.len();
    let (rows, columns) = lsap::solve(jobs, width, &costs, false).ok()?;
    Some((1.0 - MARGIN) * rows.into_iter().zip(columns).map(|(row, column)| costs[row * width + column]).sum::<f64>())
}
