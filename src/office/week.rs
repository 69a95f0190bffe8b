//! Plans several days together, so that no day uses up the hours that another needs more.
//!
//! Each day is planned again and again against the others. At first the most hours of a week and the most days in a row
//! are only a price, which rises from round to round: a driver's excess is then shed on the day where that costs least.
//! The last rounds have the real limits.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use jiff::civil::Date;
use serde::Serialize;

use super::{Diary, Worked, allow, payroll};
use crate::day::{Day, Plan};
use crate::problem::Problem;
use crate::schedule::{Line, Roster, audit};
use crate::solve::{Options, solve};

/// For each round, what an hour beyond the limits costs in wages, and the round's share of the time.
const ROUNDS: [(Option<f64>, f64); 7] = [
    (Some(0.1), 0.22),
    (Some(0.3), 0.12),
    (Some(0.8), 0.12),
    (Some(2.0), 0.12),
    (Some(6.0), 0.12),
    (None, 0.12),
    (None, 0.18),
];

/// The days to be planned, among the shifts of the dates around them.
#[derive(Clone)]
pub struct Week {
    pub days: Vec<(Date, Day)>,
    pub diary: Diary,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Totals {
    /// With wages and overtime as the payroll has them.
    pub cost: f64,
    pub rides: usize,
    pub served: usize,
    pub hours: f64,
    pub overtime_h: f64,
}

impl Week {
    /// Their plans no longer hold anybody back.
    fn unplanned(&self) -> Self {
        let mut week = self.clone();
        week.diary.retain(|date, _| self.days.iter().all(|(own, _)| own != date));
        week
    }

    fn plan_day(&mut self, position: usize, strain: Option<f64>, options: &Options, stop: &AtomicBool) {
        let (date, day) = &mut self.days[position];
        day.office = Some(Arc::new(allow(day, *date, &self.diary, strain)));
        let problem = Problem::new(Arc::new(day.clone()));
        let start = Roster::adopt(&problem, day.plan.as_ref()).0;
        let plan = solve(&problem, start, options, stop, &mut |_| {}).roster.to_plan(&problem);
        self.diary.insert(*date, Worked::all(day, &plan));
        day.plan = Some(plan);
    }

    /// A day's part of `share` of the time goes by its rides.
    fn options_for(&self, position: usize, share: f64, options: &Options) -> Options {
        let rides = |(_, day): &(Date, Day)| day.rides.len() as f64 + 1.0;
        let part = share * rides(&self.days[position]) / self.days.iter().map(rides).sum::<f64>();
        Options { time_limit: options.time_limit.map(|limit: Duration| limit.mul_f64(part)), ..options.clone() }
    }

    /// Each day gets the limits that the others finally leave it.
    fn settled(mut self) -> Self {
        for (date, day) in &mut self.days {
            day.office = Some(Arc::new(allow(day, *date, &self.diary, None)));
        }
        self
    }

    /// `progress` is told the share that is done. None if it is stopped.
    pub fn planned_together(&self, options: &Options, stop: &AtomicBool, progress: &dyn Fn(f64)) -> Option<Self> {
        let (mut week, mut done) = (self.unplanned(), 0.0);
        let mut busiest_first: Vec<usize> = (0..week.days.len()).collect();
        busiest_first.sort_by_key(|&position| std::cmp::Reverse(week.days[position].1.rides.len()));
        for (round, (strain, share)) in ROUNDS.into_iter().enumerate() {
            // The first to be planned takes the hours that it likes. Afterwards the first is the one that gives them up.
            let order: Vec<usize> =
                if round == 0 { busiest_first.clone() } else { busiest_first.iter().rev().copied().collect() };
            for position in order {
                if stop.load(Ordering::Relaxed) {
                    return None;
                }
                let options = Options {
                    seed: options.seed.wrapping_add(round as u64),
                    ..week.options_for(position, share, options)
                };
                week.plan_day(position, strain, &options, stop);
                done += share / week.days.len() as f64;
                progress(done);
            }
        }
        Some(week.settled())
    }

    /// As somebody would who plans each evening for the next day.
    pub fn planned_day_by_day(&self, options: &Options, stop: &AtomicBool, progress: &dyn Fn(f64)) -> Option<Self> {
        let mut week = self.unplanned();
        for position in 0..week.days.len() {
            week.plan_day(position, None, &week.options_for(position, 1.0, options), stop);
            progress((position + 1) as f64 / week.days.len() as f64);
        }
        (!stop.load(Ordering::Relaxed)).then(|| week.settled())
    }

    /// The pay is for the whole calendar weeks of its days, since an hour on one day may be overtime on another.
    pub fn totals(&self) -> Totals {
        let mut totals = Totals::default();
        for (_, day) in &self.days {
            let nobody = || Plan { bumped: day.rides.iter().map(|ride| ride.id.clone()).collect(), ..Plan::default() };
            let plan = day.plan.clone().unwrap_or_else(nobody);
            let lines = audit(&Problem::new(Arc::new(day.clone())), &plan).lines;
            totals.cost += lines.of_plan() - lines[Line::Wages] - lines[Line::Overtime];
            totals.rides += day.rides.len();
            totals.served += day.rides.len().saturating_sub(plan.bumped.len());
        }
        let Some(((first, day), (last, _))) = self.days.first().zip(self.days.last()) else { return totals };
        for week in payroll::weeks(&self.diary, &payroll::whole_weeks(&(*first..=*last)), &day.drivers) {
            totals.cost += week.pay;
            (totals.hours, totals.overtime_h) = (totals.hours + week.hours, totals.overtime_h + week.overtime_h);
        }
        totals
    }
}
