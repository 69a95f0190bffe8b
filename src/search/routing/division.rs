//! Divides a plan among walkers, so that all threads work on one day and their gains add up.

use fastrand::Rng;

use super::plan::Layout;
use super::walker::Walker;

/// Which walker has each van.
pub struct Division {
    vans: Vec<usize>,
}

impl Division {
    /// Rings of routes around a random node, with as many visits in each.
    pub fn deal(whole: &Layout, walkers: &mut [Walker], rng: &mut Rng) -> Self {
        let (tables, count, turn) = (walkers[0].tables, walkers.len(), rng.usize(..walkers.len()));
        let from = tables.hops.out_of(rng.u32(..tables.nodes.len() as u32));
        let distance = |route: &[u32]| {
            route.iter().map(|&node| i64::from(from[node as usize].time.raw())).sum::<i64>() / route.len() as i64
        };
        let mut working: Vec<usize> = (0..whole.routes.len()).filter(|&van| !whole.routes[van].is_empty()).collect();
        working.sort_by_cached_key(|&van| distance(&whole.routes[van]));
        let mut vans: Vec<usize> = (0..whole.routes.len()).map(|van| (van + turn) % count).collect();
        let mut jobs: Vec<usize> = (0..tables.jobs.len()).map(|_| rng.usize(..count)).collect();
        let (visits, mut before) = (whole.routes.iter().map(Vec::len).sum::<usize>(), 0);
        for van in working {
            vans[van] = before * count / visits;
            before += whole.routes[van].len();
            whole.routes[van].iter().for_each(|&node| jobs[tables.nodes[node as usize].job as usize] = vans[van]);
        }
        for (own, walker) in walkers.iter_mut().enumerate() {
            let routes =
                whole.routes.iter().zip(&vans).map(|(route, &of)| if of == own { route.clone() } else { Vec::new() });
            walker.jump_to(&routes.collect::<Vec<_>>());
            walker.keep_to(vans.iter().map(|&of| of != own).collect(), jobs.iter().map(|&of| of != own).collect());
        }
        Self { vans }
    }

    /// `shares` has one for each walker.
    pub fn join(&self, shares: &[Layout]) -> Vec<Vec<u32>> {
        self.vans.iter().enumerate().map(|(van, &own)| shares[own].routes[van].clone()).collect()
    }
}

/// What a walker must leave alone.
#[derive(Default)]
pub struct Others {
    pub vans: Vec<bool>,
    pub jobs: Vec<bool>,
}

impl Walker<'_> {
    fn keep_to(&mut self, vans: Vec<bool>, jobs: Vec<bool>) {
        self.plan.leave_out(&vans);
        self.absent.retain(|&job| !jobs[job as usize]);
        self.own_nodes.retain(|&node| !jobs[self.tables.nodes[node as usize].job as usize]);
        self.others = Others { vans, jobs };
    }
}

impl Others {
    pub fn have_van(&self, van: u32) -> bool {
        self.vans.get(van as usize) == Some(&true)
    }

    pub fn have_job(&self, job: u32) -> bool {
        self.jobs.get(job as usize) == Some(&true)
    }
}
