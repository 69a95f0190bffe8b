//! Tries concessions on a copy of the day, through the same rules as any other day.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Remedy;
use super::concession::Concession;
use crate::advice::options::{choices, taker_id};
use crate::advice::{Preview, preview};
use crate::day::Day;
use crate::problem::{DriverIx, Placement, Problem, RideIx};
use crate::schedule::Roster;

pub struct Trials<'a> {
    pub problem: &'a Problem,
    pub roster: &'a Roster,
    pub ride: RideIx,
    /// With the roster as its plan.
    pub day: Day,
    /// A remedy changes the cost by less than this.
    pub ceiling: f64,
    pub stop: &'a AtomicBool,
}

impl Trials<'_> {
    pub fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    fn edited(&self, concessions: &[Concession]) -> Option<(Problem, Roster)> {
        if self.is_stopped() {
            return None;
        }
        let mut day = self.day.clone();
        for concession in concessions {
            concession.make(self.problem, self.ride, &mut day);
        }
        let problem = self.problem.for_day(Arc::new(day));
        let (roster, _) = Roster::adopt(&problem, problem.day.plan.as_ref());
        Some((problem, roster))
    }

    /// The drivers who could take the ride after all of these, cheapest first. One copy of the day thus tells which
    /// of hundreds of concessions are worth a trial of their own.
    pub fn screen(&self, concessions: &[Concession]) -> Vec<DriverIx> {
        let Some((problem, roster)) = self.edited(concessions) else { return Vec::new() };
        let driver = |(to, change)| match to {
            Placement::Driver(driver) if change < self.ceiling => Some(driver),
            _ => None,
        };
        choices(&problem, &roster, self.ride).ranked.into_iter().filter_map(driver).collect()
    }

    /// The concession, with the ride given to whoever then takes it for least.
    pub fn attempt(&self, concession: Concession) -> Option<Remedy> {
        let words = concession.words(self.problem, self.ride);
        let (problem, roster) = self.edited(std::slice::from_ref(&concession))?;
        let &(to, _) = choices(&problem, &roster, self.ride).ranked.first()?;
        let remedy = self.conclude(words, &problem, &preview(&problem, &roster, self.ride, to).ok()?, roster)?;
        Some(Remedy { concession: Some(concession), ..remedy })
    }

    /// A remedy, if the move costs no other ride its place and leaves a day that can be saved and opened.
    pub fn conclude(&self, words: String, problem: &Problem, preview: &Preview, mut roster: Roster) -> Option<Remedy> {
        preview.apply(problem, &mut roster);
        let change = roster.cost() - self.roster.cost();
        let mut moved = problem.all_rides().filter(|&ride| roster.placement(ride) != self.roster.placement(ride));
        if change >= self.ceiling
            || roster.unmet() > self.roster.unmet()
            || moved.any(|ride| roster.placement(ride) == Placement::Bumped)
        {
            return None;
        }
        let day = Day { plan: Some(roster.to_plan(problem)), ..Day::clone(&problem.day) };
        day.validate().is_empty().then(|| Remedy {
            words,
            taker: taker_id(problem, roster.placement(self.ride)).into(),
            change,
            day,
            concession: None,
        })
    }
}
