//! RAPID-SL (section 1.3). Each ride takes a label, or its own if it goes unserved, so that nobody can follow it then.

use super::Tours;
use super::matching::{Matching, cheapest};
use super::network::{Label, Network, steps};
use crate::problem::{DriverIx, Problem, RideIx, Time};
use crate::schedule::Head;
use crate::search::Deadline;

/// How often the labels are brought up to date: from nothing, and after a change.
const ITERATIONS: (usize, usize) = (20, 2);
/// How often subtours are priced out under one set of labels.
const SUBTOUR_ROUNDS: usize = 3;
/// As shares of the mean cost of an arc in use: the least that a subtour is charged, and what an arc is favoured for
/// being in use, which keeps labels from swinging between two values.
const LEAST_PENALTY: f64 = 0.05;
const LOYALTY: f64 = 0.01;
/// One assignment moves the prices only this share of the way, since its labels are still changing.
const PRICE_SMOOTHING: f64 = 0.3;

struct Labelling<'a> {
    problem: &'a Problem,
    network: &'a mut Network,
    /// For each label; none after a ride that nobody can reach.
    heads: Vec<Option<Head>>,
    /// For each ride and each of its links, the cost under these labels.
    costs: Vec<Vec<Option<f64>>>,
    /// For each ride, the label that it took last.
    previous: Vec<Label>,
    typical_cost: f64,
}

pub fn improve(problem: &Problem, network: &mut Network, mut best: Tours, warm: bool, deadline: Deadline) -> Tours {
    let (served, mut most_saved) = best.drive(problem, network);
    let mut labelling = Labelling::new(problem, network, &served, &best);
    let mut prices = best.prices.clone();
    for iteration in (0..if warm { ITERATIONS.1 } else { ITERATIONS.0 }).take_while(|_| !deadline.passed()) {
        let before = labelling.previous.clone();
        let matching = labelling.assign(if warm { 1 } else { SUBTOUR_ROUNDS });
        let weight = if warm || iteration > 0 { PRICE_SMOOTHING } else { 1.0 };
        for (ride, &(label, cost)) in matching.taken.iter().enumerate() {
            prices[ride] += weight * (cost + matching.prices[label] - matching.prices[ride] - prices[ride]);
        }
        let mut tours = Tours { rides: labelling.chains(), prices: Vec::new() };
        let (served, saved) = tours.drive(problem, labelling.network);
        if saved > most_saved {
            (best, most_saved) = (tours, saved);
        }
        if !labelling.relabel(&served) && before == labelling.previous {
            break;
        }
    }
    Tours { prices, ..best }
}

impl<'a> Labelling<'a> {
    /// A ride that is not served gets the most hopeful label: that of the driver who could be done with it first.
    fn new(problem: &'a Problem, network: &'a mut Network, served: &[Option<Head>], tours: &Tours) -> Self {
        let (rides, at_base) = (problem.rides.len(), |driver| Head::at_base(problem, driver));
        let hopeful = |ride: RideIx| {
            let drivers =
                network.inlets[ride.ix()].links.iter().filter_map(|link| (link.from as usize).checked_sub(rides));
            let heads = drivers.filter_map(|driver| at_base(DriverIx::new(driver)).take(problem, ride));
            heads.map(|(head, _)| head).min_by_key(|head| head.free)
        };
        let after_rides = problem.all_rides().map(|ride| served[ride.ix()].or_else(|| hopeful(ride)));
        let heads = after_rides.chain(problem.all_drivers().map(|driver| Some(at_base(driver)))).collect();
        let mut previous: Vec<Label> = (0..rides).collect();
        steps(&tours.rides, rides).for_each(|(label, ride)| previous[ride.ix()] = label);
        let costs = network.inlets.iter().map(|inlet| vec![None; inlet.links.len()]).collect();
        let mut labelling = Self { problem, network, heads, costs, previous, typical_cost: 0.0 };
        labelling.cost_arcs(|_| true);
        let least = |costs: &Vec<Option<f64>>| costs.iter().flatten().copied().reduce(f64::min);
        labelling.typical_cost =
            labelling.costs.iter().filter_map(least).map(f64::abs).sum::<f64>() / rides.max(1) as f64;
        labelling
    }

    fn cost_arcs(&mut self, is_stale: impl Fn(Label) -> bool) {
        for (ride, costs) in self.problem.all_rides().zip(&mut self.costs) {
            for (link, cost) in self.network.inlets[ride.ix()].links.iter().zip(costs) {
                if is_stale(link.from as usize) {
                    *cost = self.heads[link.from as usize].and_then(|head| Some(head.take(self.problem, ride)?.1));
                }
            }
        }
    }

    /// Step 4. False if no label has changed.
    fn relabel(&mut self, served: &[Option<Head>]) -> bool {
        let mut stale = vec![false; self.heads.len()];
        for (ride, head) in served.iter().enumerate().filter(|(_, head)| head.is_some()) {
            stale[ride] = std::mem::replace(&mut self.heads[ride], *head) != *head;
        }
        self.cost_arcs(|label| stale[label]);
        stale.contains(&true)
    }

    fn row(&self, ride: usize) -> Vec<(Label, f64)> {
        let links = self.network.inlets[ride].links.iter().zip(&self.costs[ride]);
        let loyalty = LOYALTY * self.typical_cost;
        let arcs = links.filter_map(|(link, cost)| {
            let favour = if self.previous[ride] == link.from as usize { loyalty } else { 0.0 };
            Some((link.from as usize, (*cost)? + f64::from(link.penalty) - favour))
        });
        arcs.chain([(ride, self.network.worth[ride])]).collect()
    }

    /// Steps 2 and 3.
    fn assign(&mut self, mut rounds: usize) -> Matching {
        loop {
            let rows: Vec<_> = (0..self.previous.len()).map(|ride| self.row(ride)).collect();
            let matching = cheapest(&rows, self.heads.len());
            self.previous = matching.taken.iter().map(|taken| taken.0).collect();
            let subtours = self.subtours();
            subtours.iter().for_each(|subtour| self.price_out(subtour, &rows, &matching));
            rounds -= 1;
            if subtours.is_empty() || rounds == 0 {
                return matching;
            }
        }
    }

    /// Charges the arc of a subtour that goes furthest back in time: at least what would make its ride look elsewhere
    /// (equation 11), and twice as much each time.
    fn price_out(&mut self, subtour: &[usize], rows: &[Vec<(Label, f64)>], matching: &Matching) {
        let free = |label: Label| self.heads[label].map_or(Time::ORIGIN, |head| head.free);
        let Some(&ride) = subtour.iter().max_by_key(|&&ride| free(self.previous[ride]) - free(ride)) else { return };
        let ((label, cost), prices) = (matching.taken[ride], &matching.prices);
        let others = rows[ride].iter().filter(|arc| arc.0 != label).map(|&(other, cost)| cost + prices[other]);
        let margin = others.fold(f64::INFINITY, f64::min) - cost - prices[label];
        for link in self.network.inlets[ride].links.iter_mut().filter(|link| link.from as usize == label) {
            link.penalty = 2.0 * link.penalty + (margin + LEAST_PENALTY * self.typical_cost) as f32;
        }
    }

    /// The loops of rides that follow one another with no real driver.
    fn subtours(&self) -> Vec<Vec<usize>> {
        let mut seen: Vec<bool> = self.previous.iter().enumerate().map(|(ride, &label)| label == ride).collect();
        self.chains().iter().flatten().for_each(|ride| seen[ride.ix()] = true);
        let subtour = |first: usize| {
            let rides = std::iter::successors(Some(first), |&ride| self.previous.get(ride).copied());
            rides.take_while(|&ride| seen.get_mut(ride).is_some_and(|seen| !std::mem::replace(seen, true))).collect()
        };
        (0..self.previous.len()).map(subtour).filter(|subtour: &Vec<_>| !subtour.is_empty()).collect()
    }

    /// The rides that follow each real driver.
    fn chains(&self) -> Vec<Vec<RideIx>> {
        let mut next = vec![None; self.heads.len()];
        self.problem.all_rides().for_each(|ride| next[self.previous[ride.ix()]] = Some(ride));
        let chain = |&first: &Option<RideIx>| std::iter::successors(first, |ride| next[ride.ix()]).collect();
        next[self.previous.len()..].iter().map(chain).collect()
    }
}
