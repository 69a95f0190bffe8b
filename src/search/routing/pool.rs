//! Routes met in good plans, kept for set partitioning.

use std::collections::BTreeMap;

use super::plan::Plan;
use crate::schedule::plain::Tables;

/// Each is timed under the full rules for recombining, so only those of the best plans are kept.
const MOST_ROUTES: usize = 4000;

struct Entry {
    van: u32,
    nodes: Vec<u32>,
    cost: f64,
    /// Of the cheapest plan that had these jobs together.
    plan_cost: f64,
}

/// The cheapest order met for each kind of van and set of jobs.
#[derive(Default)]
pub struct RoutePool(BTreeMap<(u32, u64), Entry>);

impl RoutePool {
    pub fn add(&mut self, tables: &Tables, plan: &Plan) {
        for &van in &plan.working {
            let route = &plan.routes[van as usize];
            let jobs = route.nodes().fold(0, |hash, node| hash ^ fastrand::Rng::with_seed(node.into()).u64(..));
            let unseen = || Entry { van, nodes: Vec::new(), cost: f64::INFINITY, plan_cost: plan.cost };
            let entry = self.0.entry((tables.vans[van as usize], jobs)).or_insert_with(unseen);
            entry.plan_cost = entry.plan_cost.min(plan.cost);
            if route.cost < entry.cost {
                (entry.nodes, entry.cost) = (route.nodes().collect(), route.cost);
            }
        }
        if self.0.len() > 2 * MOST_ROUTES {
            self.0 = self.take_best().into_iter().collect();
        }
    }

    fn take_best(&mut self) -> Vec<((u32, u64), Entry)> {
        let mut all: Vec<_> = std::mem::take(&mut self.0).into_iter().collect();
        all.sort_by(|a, b| a.1.plan_cost.total_cmp(&b.1.plan_cost));
        all.truncate(MOST_ROUTES);
        all
    }

    /// Vans and their nodes, those of the best plans first.
    pub fn take(&mut self) -> impl Iterator<Item = (u32, Vec<u32>)> + use<> {
        self.take_best().into_iter().map(|(_, entry)| (entry.van, entry.nodes))
    }
}
