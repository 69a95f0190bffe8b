//! What is worth trying together: nodes that can follow one another, and the vans that suit a job.

use super::insertion::InsertionSearch;
use super::route::Route;
use crate::problem::Seconds;
use crate::schedule::plain::{Hop, Node, Tables};

/// Ruins and exchanges look only this far, so that the lists grow in step with the day.
const NEIGHBOURS: usize = 100;
/// A second of unavoidable waiting counts for this much less than one of driving.
const WAIT_DISCOUNT: i32 = 5;

pub struct Nearby {
    /// For each node: itself, and then the nearest others.
    pub nodes: Vec<Vec<u32>>,
    /// For each job, the kinds of van that can serve it alone, the cheapest first.
    pub kinds: Vec<Vec<u32>>,
    /// A van of each kind.
    pub models: Vec<u32>,
}

impl Nearby {
    pub fn new(tables: &Tables) -> Self {
        let mut models = vec![0; tables.kinds.len()];
        tables.vans.iter().zip(0..).for_each(|(&kind, van)| models[kind as usize] = van);
        let empty: Vec<Route> = models.iter().map(|&van| Route::empty(tables, van)).collect();
        let kinds = |job: u32| {
            let mut search = InsertionSearch::new(tables, job, f32::INFINITY);
            let alone = models.iter().zip(&empty).zip(0..).filter_map(|((&van, route), kind)| {
                let data = tables.kind_of(van);
                search.cost = f32::INFINITY;
                search.scan(van, route, if data.on_duty { 0.0 } else { data.fixed as f32 }, None);
                search.place.take().map(|_| ranked(search.cost.max(0.0).to_bits(), kind))
            });
            in_order(alone.collect(), usize::MAX)
        };
        let nodes = (0..tables.nodes.len() as u32).map(|node| neighbours(tables, node)).collect();
        Self { nodes, kinds: (0..tables.jobs.len() as u32).map(kinds).collect(), models }
    }
}

fn ranked(rank: u32, item: u32) -> u64 {
    u64::from(rank) << 32 | u64::from(item)
}

fn in_order(mut ranked: Vec<u64>, most: usize) -> Vec<u32> {
    if ranked.len() > most {
        ranked.select_nth_unstable(most);
        ranked.truncate(most);
    }
    ranked.sort_unstable();
    ranked.iter().map(|&entry| entry as u32).collect()
}

fn neighbours(tables: &Tables, id: u32) -> Vec<u32> {
    let apart = |from: &Node, hop: Hop, to: &Node| {
        let way = from.stay + hop.time;
        hop.time
            + (to.ready - from.latest - way).max(Seconds::ZERO) / WAIT_DISCOUNT
            + (from.ready + way - to.latest).max(Seconds::ZERO)
    };
    let (node, hops) = (&tables.nodes[id as usize], tables.hops.out_of(id).iter().zip(tables.hops.toward(id)));
    let all = tables.nodes.iter().zip(hops).zip(0..).map(|((other, (&out, &back)), other_id)| {
        let distance = apart(node, out, other).min(apart(other, back, node)).raw() as u32 + 1;
        ranked(if other_id == id { 0 } else { distance }, other_id)
    });
    in_order(all.collect(), NEIGHBOURS)
}
