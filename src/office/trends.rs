//! Figures over any dates, and the solver's plans beside those that were made.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::{Diary, Figures, Stage, payroll};
use crate::day::{Day, Driver};
use crate::problem::{Placement, Problem};
use crate::schedule::{Roster, audit};
use crate::solve::{Options, solve};

/// Of one date, or of all together.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Point {
    pub rides: usize,
    pub served: usize,
    /// With wages and overtime as the payroll has them.
    pub paid: f64,
    pub late_rides: usize,
    pub late_min: f64,
    pub distance_km: f64,
    pub empty_km: f64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Trends {
    /// Those that have a plan.
    pub days: BTreeMap<Date, Point>,
    /// With the contracted hours that were not worked.
    pub total: Point,
    /// The commonest first.
    pub bumps: Vec<(String, usize)>,
    pub trials: BTreeMap<Date, Trial>,
}

/// One day's bookings, as people planned them and as the solver does when nothing is locked.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trial {
    pub own: Showing,
    pub solver: Showing,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Showing {
    pub cost: f64,
    pub served: usize,
    pub drivers: usize,
}

impl Point {
    pub fn cost_per_ride(&self) -> f64 {
        self.paid / self.served.max(1) as f64
    }

    pub fn empty_percent(&self) -> f64 {
        if self.distance_km > 0.0 { 100.0 * self.empty_km / self.distance_km } else { 0.0 }
    }

    pub fn bumped(&self) -> usize {
        self.rides.saturating_sub(self.served)
    }

    fn add(&mut self, day: &Figures) {
        (self.rides, self.served, self.paid) =
            (self.rides + day.rides, self.served + day.served, self.paid + day.paid_but_wages);
        (self.late_rides, self.late_min) = (self.late_rides + day.late_rides, self.late_min + day.late_min);
        (self.distance_km, self.empty_km) = (self.distance_km + day.distance_km, self.empty_km + day.empty_km);
    }
}

impl Trends {
    pub fn new(
        range: &RangeInclusive<Date>,
        figures: &BTreeMap<Date, Figures>,
        diary: &Diary,
        fleet: &[Driver],
    ) -> Self {
        let (mut trends, mut bumps) = (Self::default(), BTreeMap::<&String, usize>::new());
        for (&date, day) in figures.iter().filter(|(_, day)| day.state != Stage::Open) {
            trends.days.entry(date).or_default().add(day);
            trends.total.add(day);
            day.bumps.iter().for_each(|(cause, count)| *bumps.entry(cause).or_default() += count);
        }
        for shift in payroll::shifts(diary, range) {
            trends.days.entry(shift.date).and_modify(|day| day.paid += shift.pay());
        }
        trends.total.paid += payroll::weeks(diary, range, fleet).iter().map(|week| week.pay).sum::<f64>();
        trends.bumps = bumps.into_iter().map(|(cause, count)| (cause.clone(), count)).collect();
        trends.bumps.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        trends
    }
}

impl Trial {
    /// A day that has been driven is taken as it went live. One with no plan has the drivers that its sheet named, and the
    /// solver's choice for the rest. None where nobody has planned anything.
    pub fn of(day: &Day, options: &Options, stop: &AtomicBool) -> Option<Self> {
        let evening = day.live.as_ref().and_then(|live| live.planned.as_deref());
        let own = match evening {
            Some(it) => Day { plan: Some(it.plan.clone()), ..day.with_rides(it.rides.clone()) },
            None => Day {
                plan: day.plan.clone().filter(|_| Stage::of(day) != Stage::Open),
                ..day.with_rides(day.rides.clone())
            },
        };
        let is_made = own.plan.is_some() || own.rides.iter().any(|ride| ride.locked_to.is_some());
        let mut free = Some(own.clone()).filter(|own| is_made && own.validate().is_empty())?;
        free.overrides.clear();
        free.rides.iter_mut().for_each(|ride| ride.locked_to = None);
        free.drivers.iter_mut().for_each(Driver::unpin);
        let [own, free] = [own, free].map(|day| Problem::new(Arc::new(day)));
        let solved = |problem: &Problem, start: Roster| solve(problem, start, options, stop, &mut |_| {}).roster;
        let plan = own.day.plan.clone().unwrap_or_else(|| solved(&own, Roster::adopt(&own, None).0).to_plan(&own));
        let best = solved(&free, Roster::adopt(&free, Some(&plan)).0);
        let taken: std::collections::HashSet<_> = plan.takers().filter(|it| it.1.is_some()).map(|it| it.0).collect();
        Some(Self {
            own: Showing { cost: audit(&own, &plan).lines.of_plan(), served: taken.len(), drivers: plan.shifts.len() },
            solver: Showing {
                cost: best.cost(),
                served: free.all_rides().filter(|&ride| best.placement(ride) != Placement::Bumped).count(),
                drivers: best.shifts().count(),
            },
        })
    }
}
