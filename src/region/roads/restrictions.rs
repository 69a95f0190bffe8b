//! Takes forbidden turns out of the graph.
//!
//! For a restriction through ways, the arcs on the way are copied: only a car that came by its first way is on the copies,
//! and only the last copy lacks the turn.

use rustc_hash::FxHashMap;

use super::car::MODES;
use super::junctions::Junctions;
use crate::network::Edge;
use crate::region::extract::{Extract, Member, Relation};

const MOST_VIA_ARCS: usize = 64;
/// Overlapping restrictions copy each other's copies. No real junction comes near this.
const MOST_COPIES_OF_AN_ARC: usize = 64;

pub struct Restricted {
    pub turns: Vec<Vec<Edge>>,
    /// The arc of each node.
    pub arcs: Vec<u32>,
    copies: FxHashMap<u32, Vec<u32>>,
}

/// Whether it says "only" rather than "no". None if it is not for cars.
fn is_only(relation: &Relation) -> Option<bool> {
    let tags = &relation.tags;
    let is_excepted = tags.text("except").split(';').any(|mode| MODES.contains(&mode.trim()));
    let keys = ["restriction:motorcar", "restriction:motor_vehicle", "restriction:vehicle", "restriction"];
    let kind = tags.first(&keys).filter(|kind| !is_excepted && !kind.ends_with("_on_red"))?;
    (kind.starts_with("only_") || kind.starts_with("no_")).then(|| kind.starts_with("only_"))
}

fn arcs_of<'a>(junctions: &'a Junctions, ways: &'a [&Member]) -> impl Iterator<Item = u32> + 'a {
    let first = |way: i64| 2 * junctions.stretches.partition_point(|it| it.way < way) as u32;
    let arcs = ways.iter().filter(|it| it.is_way).flat_map(move |way| first(way.id)..first(way.id.saturating_add(1)));
    arcs.filter(|&arc| junctions.cost(arc).is_some())
}

/// The arcs of the via ways that lead on from `from`, until each of those ways has been driven and one of `to` starts.
fn through(junctions: &Junctions, from: u32, via: &[&Member], to: &[u32]) -> Option<Vec<u32>> {
    let (mut path, mut last) = (Vec::new(), from);
    while path.len() < MOST_VIA_ARCS {
        let leads_on = |arc: &u32| junctions.ends(*arc)[0] == junctions.ends(last)[1] && *arc != last ^ 1;
        let has_driven = |way: &&Member| path.iter().any(|&arc| junctions.stretches[arc as usize / 2].way == way.id);
        if via.iter().all(has_driven) && to.iter().any(|&arc| junctions.ends(arc)[0] == junctions.ends(last)[1]) {
            return Some(path);
        }
        last = arcs_of(junctions, via).find(leads_on)?;
        path.push(last);
    }
    None
}

impl Restricted {
    pub fn new(turns: Vec<Vec<Edge>>, junctions: &Junctions, extract: &Extract) -> Self {
        let mut graph = Self { arcs: (0..turns.len() as u32).collect(), turns, copies: FxHashMap::default() };
        for (relation, is_only) in extract.relations.iter().filter_map(|it| Some((it, is_only(it)?))) {
            let [from, via, to] =
                ["from", "via", "to"].map(|role| Vec::from_iter(relation.with_role(role).take(MOST_VIA_ARCS)));
            let to: Vec<_> = arcs_of(junctions, &to).collect();
            for from in arcs_of(junctions, &from) {
                let path = match via[..] {
                    [] => None,
                    [node] if !node.is_way => {
                        (extract.index_of(node.id) == Some(junctions.ends(from)[1])).then(Vec::new)
                    }
                    _ => through(junctions, from, &via, &to),
                };
                let Some(path) = path else { continue };
                let junction = junctions.ends(*path.last().unwrap_or(&from))[1];
                if to.iter().any(|&arc| junctions.ends(arc)[0] == junction) {
                    let nodes = graph.copies.get(&from).cloned().unwrap_or_default();
                    nodes.into_iter().chain([from]).for_each(|node| graph.restrict(node, &path, &to, is_only));
                }
            }
        }
        graph
    }

    fn restrict(&mut self, mut node: u32, via: &[u32], to: &[u32], is_only: bool) {
        for &arc in via {
            let (arcs, copy) = (&self.arcs, self.turns.len() as u32);
            let (turns, copies) = (&mut self.turns[node as usize], self.copies.entry(arc).or_default());
            let turn = turns.iter_mut().find(|turn| arcs[turn.node as usize] == arc);
            let Some(turn) = turn.filter(|_| copies.len() < MOST_COPIES_OF_AN_ARC) else { return };
            let original = std::mem::replace(&mut turn.node, copy);
            turns.retain(|turn| !is_only || turn.node == copy);
            copies.push(copy);
            self.turns.push(self.turns[original as usize].clone());
            self.arcs.push(arc);
            node = copy;
        }
        self.turns[node as usize].retain(|turn| to.contains(&self.arcs[turn.node as usize]) == is_only);
    }
}
