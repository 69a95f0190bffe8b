//! The cheapest set of remedies that can be found for all unassigned rides together.
//!
//! Rides are taken in order of time. Each remedy for the next is followed by placing every other that then fits, since one
//! more driver often serves several. Of the sets that have dealt with equally many rides, the best few go on.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::concession::Concession;
use super::extra_driver::settle_hours;
use super::tried;
use crate::advice::{Lift, choices};
use crate::day::Day;
use crate::problem::{Placement, Problem, RideIx};
use crate::schedule::{Line, Roster};

const SETS_KEPT: usize = 3;
/// A day with more unassigned rides needs another fleet, and not remedies.
pub const MOST_RIDES: usize = 60;

pub struct Package {
    pub steps: Vec<String>,
    pub served: usize,
    /// The rides that no remedy helps.
    pub left: Vec<String>,
    pub paid_change: f64,
    /// With its plan.
    pub day: Day,
}

#[derive(Clone)]
struct Set {
    problem: Arc<Problem>,
    roster: Roster,
    /// In words, each with its concession if it needs one.
    steps: Vec<(String, Option<Concession>)>,
    waiting: Vec<RideIx>,
    left: Vec<RideIx>,
}

impl Set {
    fn with_all_that_fit(mut self) -> Self {
        let (problem, roster) = (&*self.problem, &mut self.roster);
        self.waiting.retain(|&ride| {
            let is_waiting = roster.placement(ride) == Placement::Bumped;
            let to = is_waiting.then(|| choices(problem, roster, ride).ranked.first().map(|&(to, _)| to)).flatten();
            let preview = to.and_then(|to| Lift::new(problem, roster, ride).preview(to).ok());
            preview.map(|preview| preview.apply(problem, roster)).is_none() && is_waiting
        });
        self
    }

    /// Favours count before money: the cheapest remedy is always to let a passenger wait.
    fn rank(&self) -> (usize, usize, i64, usize) {
        let favours = self.steps.iter().filter_map(|step| step.1.as_ref()).filter(|it| it.is_a_favour()).count();
        let lines = self.roster.lines(&self.problem);
        (self.left.len(), favours, ((lines.of_plan() - lines[Line::Bumped]) * 100.0).round() as i64, self.steps.len())
    }

    fn followers(mut self, stop: &AtomicBool) -> Vec<Self> {
        let ride = self.waiting.remove(0);
        let follower = |remedy: super::Remedy| {
            let problem = Arc::new(self.problem.for_day(Arc::new(remedy.day)));
            let roster = Roster::adopt(&problem, problem.day.plan.as_ref()).0;
            let step = (format!("{}: {}", problem.ride_id(ride), remedy.words), remedy.concession);
            Self { problem, roster, steps: [self.steps.clone(), vec![step]].concat(), ..self.clone() }
                .with_all_that_fit()
        };
        let found: Vec<Self> = tried(&self.problem, &self.roster, ride, stop).into_iter().map(follower).collect();
        self.left.push(ride);
        if found.is_empty() { vec![self] } else { found }
    }
}

/// None if it was stopped, or there are more than `MOST_RIDES`.
pub fn package(problem: &Arc<Problem>, roster: &Roster, stop: &AtomicBool) -> Option<Package> {
    let mut waiting: Vec<RideIx> =
        problem.booked_rides().filter(|&ride| roster.placement(ride) == Placement::Bumped).collect();
    waiting.sort_by_key(|&ride| problem[problem[ride].first].opens);
    let wanted = Some(waiting.len()).filter(|&rides| rides <= MOST_RIDES)?;
    let first = Set { problem: problem.clone(), roster: roster.clone(), steps: Vec::new(), waiting, left: Vec::new() }
        .with_all_that_fit();
    // By how many rides are still waiting.
    let mut sets: Vec<Vec<Set>> = vec![Vec::new(); first.waiting.len()];
    sets.push(vec![first]);
    while sets.len() > 1 {
        let mut level = sets.pop()?;
        level.sort_by_cached_key(Set::rank);
        for set in level.into_iter().take(SETS_KEPT).flat_map(|set| set.followers(stop)) {
            sets[set.waiting.len()].push(set);
        }
    }
    let best = sets.pop()?.into_iter().min_by_key(Set::rank).filter(|_| !stop.load(Ordering::Relaxed))?;
    let mut day = Day { plan: Some(best.roster.to_plan(&best.problem)), ..Day::clone(&best.problem.day) };
    let mut steps = Vec::new();
    for (words, concession) in best.steps {
        match concession {
            Some(Concession::OneMoreRide(_)) => {}
            Some(mut concession @ Concession::AddDriver(..)) => {
                settle_hours(&mut concession, problem, &mut day);
                steps.push(concession.words(&best.problem, RideIx::new(0)));
            }
            _ => steps.push(words),
        }
    }
    for (firm, before) in day.contractors.iter().zip(&problem.day.contractors) {
        match firm.extra_rides - before.extra_rides {
            0 => {}
            more => {
                steps.insert(0, format!("Let {} take {more} more ride{}", firm.id, if more == 1 { "" } else { "s" }))
            }
        }
    }
    Some(Package {
        steps,
        served: wanted - best.left.len(),
        left: best.left.iter().map(|&ride| problem.ride_id(ride).into()).collect(),
        paid_change: best.roster.lines(&best.problem).paid() - roster.lines(problem).paid(),
        day,
    })
}
