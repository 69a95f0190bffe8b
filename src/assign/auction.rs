//! RAPID-ML (sections 2 and 3). Driver labels bid for their next ride, counting on what its tour labels promise.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::Tours;
use super::network::{Label, Network, steps};
use crate::problem::{Problem, RideIx};
use crate::schedule::Head;
use crate::search::Deadline;

/// Epsilon as a share of what a ride is worth, phase by phase. A change to the day needs only the last.
const EPSILONS: [f64; 4] = [0.16, 0.04, 0.01, 0.0025];
/// After as many bids as there are rides, the premium on one that has lost its driver falls to this share (step 6).
const DECAY: f64 = 0.6;
/// A phase that has not settled ends after so many looks for each ride: from nothing, and after a change.
const LOOKS_PER_RIDE: (usize, usize) = (5, 1);
/// The tour labels that a ride keeps, and the rides in one.
const FUTURES: usize = 3;
const FORESIGHT: usize = 4;
/// In epsilons. Just over one, so that a label keeps a ride that is exactly epsilon short of the best.
const HOLDER_BONUS: f64 = 1.01;
/// A look is too quick to read the clock for each.
const LOOKS_PER_CLOCK: usize = 256;

/// A tour label: rides that have followed a ride, each with what it then saved.
type Future = SmallVec<[(RideIx, f64); FORESIGHT]>;

struct Bid {
    ride: RideIx,
    head: Head,
    saving: f64,
    /// With what can follow, less the premiums.
    value: f64,
}

struct Auction<'a> {
    problem: &'a Problem,
    worth: &'a [f64],
    /// For each label: the rides that it is near, its driver if it has one, and its next ride.
    near: Vec<Vec<RideIx>>,
    heads: Vec<Option<Head>>,
    next: Vec<Option<RideIx>>,
    /// For each ride that is served, the label before it and what it saves there.
    held: Vec<Option<(Label, f64)>>,
    /// For each ride: what a driver must give up for it, and the bid at which that was last so.
    premiums: Vec<(f64, u64)>,
    futures: Vec<VecDeque<Future>>,
    waiting: VecDeque<Label>,
    bids: u64,
}

pub fn improve(problem: &Problem, network: &Network, mut best: Tours, warm: bool, deadline: Deadline) -> Tours {
    let former = best.rides.clone();
    let (served, mut most_saved) = best.drive(problem, network);
    let mut auction = Auction::new(problem, network, &best, served);
    // A tour that has lost its driver is still a good way to go on.
    for tour in former.iter().zip(&best.rides).filter(|(former, now)| former != now).map(|(former, _)| former) {
        auction.note_futures(&tour.iter().map(|&ride| (ride, network.worth[ride.ix()])).collect::<Vec<_>>());
    }
    if !warm {
        auction.sketch_futures();
    }
    let mut worth = network.worth.clone();
    worth.sort_by(f64::total_cmp);
    let typical = worth.get(worth.len() / 2).map_or(1.0, |worth| worth.max(1e-6));
    let looks = problem.rides.len() * if warm { LOOKS_PER_RIDE.1 } else { LOOKS_PER_RIDE.0 };
    for epsilon in &EPSILONS[if warm { EPSILONS.len() - 1 } else { 0 }..] {
        // The second run is step 8: by then the rides that were left have lost their premiums.
        for everyone in [true, false].into_iter().skip(usize::from(warm)) {
            auction.run(epsilon * typical, everyone, looks, deadline);
            let mut tours = auction.tours();
            let saved = tours.drive(problem, network).1;
            if saved > most_saved {
                (best, most_saved) = (tours, saved);
            }
        }
    }
    Tours { prices: auction.tours().prices, ..best }
}

impl<'a> Auction<'a> {
    fn new(problem: &'a Problem, network: &'a Network, tours: &Tours, served: Vec<Option<Head>>) -> Self {
        let (rides, labels) = (problem.rides.len(), problem.rides.len() + problem.drivers.len());
        let mut near = vec![Vec::new(); labels];
        for (ride, inlet) in problem.all_rides().zip(&network.inlets) {
            inlet.links.iter().for_each(|link| near[link.from as usize].push(ride));
        }
        let at_base = problem.all_drivers().map(|driver| Some(Head::at_base(problem, driver)));
        let mut auction = Self {
            problem,
            worth: &network.worth,
            near,
            heads: served.into_iter().chain(at_base).collect(),
            next: vec![None; labels],
            held: vec![None; rides],
            premiums: network.worth.iter().zip(&tours.prices).map(|(worth, price)| (worth - price, 0)).collect(),
            futures: vec![VecDeque::new(); rides],
            waiting: VecDeque::new(),
            bids: 0,
        };
        for (label, ride) in steps(&tours.rides, rides) {
            let saving = auction.heads[label].and_then(|head| auction.take(&head, ride)).map_or(0.0, |it| it.1);
            (auction.next[label], auction.held[ride.ix()]) = (Some(ride), Some((label, saving)));
        }
        tours.rides.iter().filter_map(|tour| tour.last()).for_each(|last| auction.learn_futures(last.ix()));
        auction
    }

    fn take(&self, head: &Head, ride: RideIx) -> Option<(Head, f64)> {
        head.take(self.problem, ride).map(|(head, cost)| (head, self.worth[ride.ix()] - cost))
    }

    fn premium(&self, ride: RideIx) -> f64 {
        match (self.premiums[ride.ix()], self.held[ride.ix()]) {
            ((premium, since), None) => premium * DECAY.powi(((self.bids - since) / self.held.len() as u64) as i32),
            ((premium, _), Some(_)) => premium,
        }
    }

    /// Section 2.5: each driver's greedy tour, as if there were no others, gives the first tour labels.
    fn sketch_futures(&mut self) {
        for first in self.held.len()..self.heads.len() {
            let (mut label, mut head, mut tour) = (first, self.heads[first], Vec::<(RideIx, f64)>::new());
            while let Some(driver) = head.filter(|_| tour.len() <= 2 * FORESIGHT) {
                let new = self.near[label].iter().filter(|ride| tour.iter().all(|step| step.0 != **ride));
                let steps = new.filter_map(|&ride| Some((ride, self.take(&driver, ride)?)));
                let Some((ride, (after, saving))) = steps.max_by(|a, b| a.1.1.total_cmp(&b.1.1)) else { break };
                tour.push((ride, saving));
                (label, head) = (ride.ix(), Some(after));
            }
            self.note_futures(&tour);
        }
    }

    /// Step 5, for the tour that ends with this label.
    fn learn_futures(&mut self, mut label: Label) {
        let mut tour = Vec::new();
        while let Some(&Some((before, saving))) = self.held.get(label) {
            tour.push((RideIx::new(label), saving));
            label = before;
        }
        tour.reverse();
        self.note_futures(&tour);
    }

    fn note_futures(&mut self, tour: &[(RideIx, f64)]) {
        for position in 1..tour.len() {
            let future: Future = tour[position..].iter().copied().take(FORESIGHT).collect();
            let futures = &mut self.futures[tour[position - 1].0.ix()];
            futures.retain(|known| known[0].0 != future[0].0);
            futures.push_front(future);
            futures.truncate(FUTURES);
        }
    }

    /// Whether the ride is in the tour that leads to this head.
    fn is_behind(&self, head: &Head, ride: RideIx) -> bool {
        self.heads[ride.ix()].is_some_and(|other| other.driver == head.driver && other.free <= head.free)
    }

    /// Equation 12: the most that this driver gains by any beginning of a future, if that is above `to_beat`.
    fn prospect(&self, bidder: &Head, mut head: Head, future: &Future, to_beat: f64) -> f64 {
        let (mut sum, mut most) = (0.0, 0.0_f64);
        if future.iter().map(|&(ride, saving)| (saving - self.premium(ride)).max(0.0)).sum::<f64>() > to_beat {
            for &(ride, _) in future.iter().take_while(|(ride, _)| !self.is_behind(bidder, *ride)) {
                let Some((after, saving)) = self.take(&head, ride) else { break };
                (head, sum) = (after, sum + saving - self.premium(ride));
                most = most.max(sum);
            }
        }
        most
    }

    /// Equations 14 and 16: the best next ride, and the value of the second best, which may be to stop.
    fn best_bid(&self, label: Label, bidder: &Head, epsilon: f64) -> (Option<Bid>, f64) {
        let (mut best, mut second) = (None::<Bid>, 0.0_f64);
        for &ride in self.near[label].iter().filter(|&&ride| !self.is_behind(bidder, ride)) {
            let Some((head, saving)) = self.take(bidder, ride) else { continue };
            // A label keeps its ride while that is within epsilon of the best.
            let now =
                saving - self.premium(ride) + if self.next[label] == Some(ride) { HOLDER_BONUS * epsilon } else { 0.0 };
            let futures = self.futures[ride.ix()].iter();
            let value = now
                + futures.fold(0.0, |most: f64, it| most.max(self.prospect(bidder, head, it, most.max(second - now))));
            if value > best.as_ref().map_or(0.0, |best| best.value) {
                second = best.replace(Bid { ride, head, saving, value }).map_or(second, |former| former.value);
            } else {
                second = second.max(value);
            }
        }
        (best, second)
    }

    /// Takes all that follows a label out of its tour.
    fn cut_after(&mut self, label: Label) {
        let mut next = self.next[label].take();
        while let Some(ride) = next {
            (self.held[ride.ix()], self.heads[ride.ix()], self.premiums[ride.ix()].1) = (None, None, self.bids);
            next = self.next[ride.ix()].take();
        }
    }

    /// Steps 3 and 4.
    fn look(&mut self, label: Label, epsilon: f64) {
        let Some(bidder) = self.heads[label] else { return };
        let (Some(Bid { ride, head, saving, value }), second) = self.best_bid(label, &bidder, epsilon) else {
            return self.learn_futures(label);
        };
        if self.next[label] == Some(ride) {
            return;
        }
        let premium = self.premium(ride) + value - second + epsilon;
        self.cut_after(label);
        if let Some((loser, _)) = self.held[ride.ix()] {
            self.cut_after(loser);
            self.waiting.push_back(loser);
        }
        self.bids += 1;
        (self.next[label], self.held[ride.ix()]) = (Some(ride), Some((label, saving)));
        (self.heads[ride.ix()], self.premiums[ride.ix()]) = (Some(head), (premium, self.bids));
        self.waiting.push_front(ride.ix());
    }

    /// One phase, in which every label has a look, or only those with no next ride.
    fn run(&mut self, epsilon: f64, everyone: bool, looks: usize, deadline: Deadline) {
        for ride in (0..self.held.len()).filter(|&ride| self.held[ride].is_none()) {
            self.premiums[ride].0 = 0.0;
        }
        self.waiting = (0..self.heads.len()).rev().filter(|&label| everyone || self.next[label].is_none()).collect();
        for look in 0..looks + self.heads.len() {
            let Some(label) = self.waiting.pop_front().filter(|_| look % LOOKS_PER_CLOCK != 0 || !deadline.passed())
            else {
                return;
            };
            self.look(label, epsilon);
        }
    }

    fn tours(&self) -> Tours {
        let chain = |&first: &Option<RideIx>| std::iter::successors(first, |ride| self.next[ride.ix()]).collect();
        let price = |ride: RideIx| self.worth[ride.ix()] - self.premium(ride);
        Tours {
            rides: self.next[self.held.len()..].iter().map(chain).collect(),
            prices: self.problem.all_rides().map(price).collect(),
        }
    }
}
