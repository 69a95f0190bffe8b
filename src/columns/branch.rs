//! Branch-and-price, after DRIVE (Savelsbergh and Sol, sections 3.2.1 to 3.2.4).

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::column::Column;
use super::loads::Loads;
use super::master::{Decision, Master};
use super::node::Node;
use super::pricer::Pricer;
use super::recombine;
use crate::problem::{Problem, RideIx, StopIx};
use crate::schedule::{Roster, Shift};
use crate::search::{Budget, Deadline, Editor, Part, Threads};

/// A weight this near to a whole number is one.
const WHOLE: f64 = 1e-5;
/// The share of the budget after which the first branch is divided, solved or not.
const FIRST_BRANCH_SHARE: f64 = 0.65;
/// Columns kept from node to node, for each ride.
const POOL_PER_RIDE: usize = 300;
/// Of what is left: the ways to a plan at one node leave time for other nodes.
const RECOMBINING_SHARE: f64 = 0.5;
const DIVE_SHARE: f64 = 0.8;
/// Every solve prices the whole pool, so it stops growing with the day; a tiny day still gets some room.
const MOST_POOLED_RIDES: usize = 100;
const LEAST_POOL: usize = 1000;
/// The number of shifts is a sum of weights, so it gets more slack than one of them.
const WHOLE_COUNT: f64 = 1e-3;

/// A part of the plans that is still to be looked at.
struct Branch {
    /// No plan in it costs less.
    bound: f64,
    /// Its parent's relaxation, which is a bound only if the pricing was exact.
    estimate: f64,
    decisions: Vec<Decision>,
    /// Those of its parent's solution.
    columns: Vec<Arc<Column>>,
}

pub struct Brancher<'a> {
    /// Holds the column pool.
    master: Master<'a>,
    pricer: Loads,
    open: Vec<Branch>,
    current: Option<(Branch, Node<'a>)>,
    /// The least bound of the branches that are done with.
    closed_bound: f64,
    /// Exact pricing has not yet run out of room.
    exact: bool,
    /// Branches solved so far.
    solved: usize,
    seed: u64,
}

impl<'a> Brancher<'a> {
    /// None for a day that cannot be priced exactly.
    pub fn new(problem: &'a Problem, roster: &Roster, seed: u64) -> Option<Self> {
        let master = Master::new(problem, roster, &Part::whole(problem, roster));
        let pricer = Loads::new(&master);
        let bound = f64::NEG_INFINITY;
        let open = vec![Branch { bound, estimate: bound, decisions: Vec::new(), columns: master.columns.clone() }];
        let closed_bound = f64::INFINITY;
        pricer.coverage().proves().then_some(Self {
            exact: true,
            master,
            pricer,
            open,
            current: None,
            closed_bound,
            solved: 0,
            seed,
        })
    }

    /// Takes shifts that a search has met as columns.
    pub fn learn(&mut self, shifts: &[Arc<Shift>]) {
        self.master.learn_shifts(shifts.iter().map(|shift| &**shift));
    }

    /// Whether more time may raise the bound.
    pub fn can_prove(&self) -> bool {
        self.exact && !self.is_done()
    }

    pub fn is_done(&self) -> bool {
        self.open.is_empty() && self.current.is_none()
    }

    pub fn bound(&self) -> Option<f64> {
        let branches = self.open.iter().chain(self.current.as_ref().map(|(branch, _)| branch));
        Some(branches.map(|branch| branch.bound).fold(self.closed_bound, f64::min)).filter(|bound| bound.is_finite())
    }

    /// One round of pricing in the branch with the lowest estimate, which is divided once it is solved. Returns the
    /// plans met on the way.
    pub fn step(&mut self, best: &Roster, threads: &Threads, budget: &Budget) -> Vec<Roster> {
        let cutoff = if best.unmet() == 0 { best.cost() * (1.0 - 1e-7) } else { f64::INFINITY };
        let Some((mut branch, mut node)) = self.current.take().or_else(|| self.next(best, cutoff)) else {
            return Vec::new();
        };
        node.round(&self.pricer, &mut self.exact, cutoff, threads, budget.deadline);
        branch.bound = branch.bound.max(node.bound);
        // The first plans cannot wait for a relaxation that would take all the time.
        let overdue = self.solved == 0 && budget.spent() > FIRST_BRANCH_SHARE && !node.shifts.is_empty();
        if node.is_solved || (overdue && !budget.is_over()) {
            return self.divide(branch, node, cutoff, threads, budget);
        }
        let plan = (self.solved == 0).then(|| node.rounded());
        self.current = Some((branch, node));
        plan.into_iter().collect()
    }

    fn next(&mut self, best: &Roster, cutoff: f64) -> Option<(Branch, Node<'a>)> {
        for branch in
            self.open.extract_if(.., |branch| branch.estimate >= cutoff && !self.exact || branch.bound >= cutoff)
        {
            self.closed_bound = self.closed_bound.min(branch.bound);
        }
        let lowest = (0..self.open.len()).min_by(|&a, &b| self.open[a].estimate.total_cmp(&self.open[b].estimate))?;
        let branch = self.open.swap_remove(lowest);
        self.master.learn(best);
        self.seed += 1 << 20;
        let node = Node::new(self.master.after(&branch.decisions), &branch.columns, self.seed);
        Some((branch, node))
    }

    fn divide(&mut self, branch: Branch, node: Node, cutoff: f64, threads: &Threads, budget: &Budget) -> Vec<Roster> {
        node.master.columns.iter().for_each(|column| _ = self.master.keep(Arc::clone(column)));
        self.thin_pool(&node);
        let assignments = assignment_values(&node.shifts);
        let (estimate, promising) = (node.value, node.value < cutoff || !node.is_solved);
        let sides = sides(&node, &assignments).filter(|_| promising);
        if sides.is_none() {
            self.closed_bound = self.closed_bound.min(branch.bound);
        }
        let columns = node.columns_in_use();
        for decision in sides.into_iter().flatten() {
            let decisions = branch.decisions.iter().copied().chain([decision]).collect();
            self.open.push(Branch { bound: branch.bound, estimate, decisions, columns: columns.clone() });
        }
        if !promising {
            return Vec::new();
        }
        let mut plans = vec![primal_heuristic(&node.master, &assignments)];
        // Until the number of shifts is whole, the relaxation says little about a plan.
        if matches!(sides, Some([Decision::AtMostShifts(_), _])) && node.is_solved && self.exact {
            return plans;
        }
        self.solved += 1;
        // A solution may be fractional with no decision to take.
        if self.solved.is_power_of_two() || sides.is_none() {
            let whole = recombine::best_at(&node, cutoff, budget.beside(RECOMBINING_SHARE).deadline);
            let cutoff = whole.as_ref().map_or(cutoff, |plan| plan.cost().min(cutoff));
            plans.extend(whole);
            if !self.exact {
                plans.extend(node.dive(&self.pricer, cutoff, threads, &budget.beside(DIVE_SHARE)));
            }
        }
        plans
    }

    /// Drops the columns that the node's prices speak most against.
    fn thin_pool(&mut self, node: &Node) {
        let most = POOL_PER_RIDE * self.master.rides.len().min(MOST_POOLED_RIDES) + LEAST_POOL;
        if self.master.columns.len() > most {
            let costs: Vec<f64> = self.master.columns.iter().map(|column| node.reduced_cost(column)).collect();
            self.master.keep_cheapest(&costs, most / 2);
        }
    }
}

/// The share of each ride that each crew serves, the greatest first.
fn assignment_values(shifts: &[(f64, Arc<Column>)]) -> Vec<((RideIx, usize), f64)> {
    let mut values = FxHashMap::<(RideIx, usize), f64>::default();
    for (weight, column) in shifts {
        column.rides.iter().for_each(|&ride| *values.entry((ride, column.crew)).or_default() += weight);
    }
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
    values
}

/// The two sides of a branching. The paper's cut rounds the number of vehicles up, which holds where they cost more
/// than all else. As a branching it holds on any day, and on such days the lower side dies at once.
fn sides(node: &Node, assignments: &[((RideIx, usize), f64)]) -> Option<[Decision; 2]> {
    let shifts: f64 = node.shifts.iter().map(|(weight, _)| weight).sum();
    if (shifts - shifts.round()).abs() > WHOLE_COUNT {
        return Some([Decision::AtMostShifts(shifts as usize), Decision::AtLeastShifts(shifts as usize + 1)]);
    }
    let fractional = |((ride, _), share): &&((RideIx, usize), f64)| {
        (WHOLE..1.0 - WHOLE).contains(share) && node.master.given[ride.ix()].is_none()
    };
    let from_half = |share: f64| (share - 0.5).abs();
    if let Some(&((ride, crew), _)) =
        assignments.iter().filter(fractional).min_by(|a, b| from_half(a.1).total_cmp(&from_half(b.1)))
    {
        return Some([Decision::Gives(ride, crew), Decision::Bars(ride, crew)]);
    }
    // Among drivers who are alike, only the order of the stops tells one solution from another.
    let mut links = BTreeMap::<_, f64>::new();
    for (weight, column) in &node.shifts {
        column.links().filter_map(|(from, to)| from.zip(to)).for_each(|link| *links.entry(link).or_default() += weight);
    }
    let open = links.into_iter().filter(|(_, share)| (WHOLE..1.0 - WHOLE).contains(share));
    let serves = |stop: StopIx| -> f64 {
        let ride = node.master.problem[stop].ride;
        assignments.iter().filter(|it| it.0.0 == ride).map(|it| it.1).sum()
    };
    // A ride that is partly left out would stay so on the joined side.
    let ((from, to), _) = open
        .filter(|&((from, _), share)| share < serves(from) - WHOLE)
        .min_by(|a, b| from_half(a.1).total_cmp(&from_half(b.1)))?;
    Some([Decision::Joins(from, to), Decision::Parts(from, to)])
}

/// Section 3.2.4: gives each ride to the crew that serves most of it, where it fits, and lets the search place the rest.
fn primal_heuristic(master: &Master, assignments: &[((RideIx, usize), f64)]) -> Roster {
    let problem = master.problem;
    let mut editor = Editor::new(problem, master.roster.clone(), 0);
    let mut left = master.rides.clone();
    for &((ride, crew), _) in assignments {
        let Some(position) = left.iter().position(|&other| other == ride) else { continue };
        if let Some(found) = master.crews[crew].idle.iter().find_map(|&driver| editor.best_with(ride, driver)) {
            editor.set(found.draft.driver, Some(found.draft));
            left.swap_remove(position);
        }
    }
    editor.insert_each(&left, Deadline::none());
    editor.roster.keep_duties(problem);
    editor.roster
}
