//! The best plan that can be put together from shifts met before, by set partitioning (Sartori and Buriol).

use std::sync::Arc;

use super::master::{Decision, Master};
use super::node::Node;
use super::simplex::Simplex;
use crate::problem::Problem;
use crate::schedule::{Roster, Shift};
use crate::search::{Deadline, Part};

/// The integer program gets this many columns for each ride, those of least reduced cost, and so many nodes.
const COLUMNS_PER_RIDE: usize = 8;
const MOST_NODES: u32 = 2000;
/// On top of those, since a small day's program is quick anyway.
const LEAST_COLUMNS: usize = 500;
/// Where call-outs are this share of the cost, the number of vehicles is rounded up.
const MOSTLY_CALL_OUTS: f64 = 0.8;

/// A plan of these shifts and the best plan's own that costs less than it, if one is found.
pub fn recombine(problem: &Problem, best: &Roster, shifts: &[Arc<Shift>], deadline: Deadline) -> Option<Roster> {
    let mut master = Master::new(problem, best, &Part::whole(problem, best));
    master.learn_shifts(shifts.iter().map(|shift| &**shift));

    let first = &master.columns[..master.columns.len().min(master.drivers.len())];
    let mut node = Node::new(master.clone(), first, 0);
    node.solve_pool(deadline).then_some(())?;
    // Where a call-out outweighs all else, a fraction of a vehicle leaves the relaxation far too low.
    let shifts: f64 = node.shifts.iter().map(|(weight, _)| weight).sum();
    let call_outs: f64 = node.shifts.iter().map(|(weight, it)| weight * master.call_out(it.crew)).sum();
    if call_outs > MOSTLY_CALL_OUTS * node.value {
        let columns = node.columns_in_use();
        node = Node::new(master.after(&[Decision::AtLeastShifts((shifts - 1e-3).ceil() as usize)]), &columns, 0);
        node.solve_pool(deadline).then_some(())?;
    }
    best_at(&node, best.cost() - 1e-6, deadline)
}

/// The best plan among the node's columns that costs less than `cutoff`, if one is found.
pub(super) fn best_at(node: &Node, cutoff: f64, deadline: Deadline) -> Option<Roster> {
    let master = &node.master;
    let mut priced: Vec<_> = node.master.columns.iter().map(|it| (node.reduced_cost(it), Arc::clone(it))).collect();
    priced.retain(|(cost, _)| node.value + cost < cutoff);
    priced.sort_by(|a, b| a.0.total_cmp(&b.0));
    priced.truncate(LEAST_COLUMNS + COLUMNS_PER_RIDE * master.rides.len());
    let mut simplex = Simplex::new(&node.master);
    simplex.add(&priced.into_iter().map(|(_, column)| column).collect::<Vec<_>>());
    let (shifts, farmed) = simplex.solve_whole(&node.master, cutoff, MOST_NODES, deadline)?;
    Some(master.clone().complete(shifts.iter().map(|column| &**column), farmed))
}
