//! A plan's figures, each with the rides behind it.
//!
//! A report holds ids and date-times rather than indices, so it can be read after its day has changed. Its fields are
//! the JSON of `runsheet report`.

pub mod aboard;
mod compare;
mod demand;
mod edits;
mod rides;
mod scorecard;
mod shifts;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

pub use aboard::TimeAboard;
pub use compare::{Comparison, Standing, as_it_stands};
pub use demand::{Shortfall, Slot};
pub use rides::{Bumped, Farmed};
pub use scorecard::Scorecard;
pub use shifts::{Connection, IDLE_MIN, IdleGap, Late, TIGHT_MIN, Unbroken, Workload, at_the_wheel};

use super::Cause;
use crate::day::{Plan, When};
use crate::problem::{Placement, Problem, RideIx, Seconds, Time};
use crate::schedule::{Line, Roster, audit};
use shifts::Worked;

/// A number, and the rides that it comes from.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Figure {
    pub value: f64,
    pub rides: Vec<String>,
}

/// How much of the drivers, or of the cars, the plan uses.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Use {
    pub used: usize,
    pub available: usize,
    pub busy_percent: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Overridden {
    pub ride: String,
    pub driver: String,
    pub by: String,
    pub at: Option<When>,
    pub reason: String,
    pub broke: Vec<String>,
    pub cost_change: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Approved {
    pub by: String,
    pub at: When,
    pub note: String,
    pub scorecard: Scorecard,
    pub since: Comparison,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Report {
    pub currency: String,
    pub cost: f64,
    /// The part of it that somebody is paid.
    pub paid: f64,
    /// Of the rides that are served, where some ride has one.
    pub fares: Option<f64>,
    pub cost_per_ride: Option<f64>,
    #[serde(serialize_with = "by_key")]
    pub lines: Vec<(Line, Figure)>,
    pub rides: usize,
    /// By drivers and by contractors.
    pub served: Vec<String>,
    pub farmed: Vec<Farmed>,
    pub bumped: Vec<Bumped>,
    pub late: Vec<Late>,
    pub time_aboard: TimeAboard,
    pub overtime_min: Figure,
    pub distance_km: Figure,
    pub empty_km: Figure,
    pub drivers: Use,
    pub cars: Use,
    pub scorecard: Scorecard,
    pub workloads: Vec<Workload>,
    pub demand: Vec<Slot>,
    pub shortfalls: Vec<Shortfall>,
    pub idle_gaps: Vec<IdleGap>,
    pub tight_connections: Vec<Connection>,
    pub without_a_break: Vec<Unbroken>,
    pub overrides: Vec<Overridden>,
    pub approved: Option<Approved>,
}

fn by_key<S: Serializer>(lines: &[(Line, Figure)], out: S) -> Result<S::Ok, S::Error> {
    out.collect_map(lines.iter().map(|(line, figure)| (line.key(), figure)))
}

impl Report {
    /// Tries every driver for each bumped ride, so it is not for the window's thread.
    pub fn new(problem: &Problem, roster: &Roster) -> Self {
        let bumped = problem.all_rides().filter(|&ride| roster.placement(ride) == Placement::Bumped);
        let causes: BTreeMap<RideIx, Cause> = bumped.map(|ride| (ride, Cause::of(problem, roster, ride))).collect();
        let words = |ride| causes.get(&ride).map(|cause| cause.words(problem, ride)).unwrap_or_default();
        let mut report = Self::of_plan(problem, &roster.to_plan(problem), &words);
        for bumped in &mut report.bumped {
            if let Some((&ride, cause)) = problem.names.ride(&bumped.ride).and_then(|it| causes.get_key_value(&it)) {
                bumped.lacks = cause.lack(problem, roster, ride);
            }
        }
        report
    }

    /// The unassigned rides by what they lack, the largest group first.
    pub fn lacks(&self) -> Vec<(&str, Vec<&Bumped>)> {
        let mut groups = BTreeMap::<&str, Vec<&Bumped>>::new();
        self.bumped.iter().for_each(|ride| groups.entry(&ride.lacks).or_default().push(ride));
        let mut groups = Vec::from_iter(groups);
        groups.sort_by_key(|(_, rides)| std::cmp::Reverse(rides.len()));
        groups
    }

    /// Takes the plan as it is written, so it may be of a day as driven. `cause` says why a ride is bumped.
    pub fn of_plan(problem: &Problem, plan: &Plan, cause: &dyn Fn(RideIx) -> String) -> Self {
        let (day, placements, lines) = (&problem.day, &rides::placements(problem, plan), audit(problem, plan).lines);
        let worked: Vec<Worked> = plan.shifts.iter().filter_map(|shift| Worked::of(problem, shift)).collect();
        let served = ids(problem, problem.all_rides().filter(|&ride| placements[ride.ix()] != Placement::Bumped));
        let (demand, shortfalls) = demand::through_the_day(problem, placements, &worked);
        let line = |(line, amount)| {
            (
                line,
                Figure {
                    value: rounded(amount),
                    rides: ids(problem, rides::behind(problem, placements, &worked, line)),
                },
            )
        };
        let over_shifts = |amount: fn(&Worked) -> f64, rides: fn(&Worked) -> &[RideIx]| Figure {
            value: rounded(worked.iter().map(amount).sum()),
            rides: ids(problem, worked.iter().filter(|shift| amount(shift) > 0.0).flat_map(rides).copied()),
        };
        let overridden = day.overrides_in_force().map(|forced| Overridden {
            ride: forced.ride.clone(),
            driver: forced.driver.clone(),
            by: forced.by.clone(),
            at: forced.at,
            reason: forced.reason.clone(),
            broke: forced.broke.clone(),
            cost_change: rounded(forced.cost_change),
        });
        let mut report = Self {
            currency: day.currency.clone(),
            cost: rounded(lines.total()),
            paid: rounded(lines.paid()),
            fares: day.rides.iter().any(|ride| ride.fare.is_some()).then(|| {
                let served = day.rides.iter().zip(placements).filter(|(_, to)| **to != Placement::Bumped);
                rounded(served.filter_map(|(ride, _)| ride.fare).sum())
            }),
            cost_per_ride: (!served.is_empty()).then(|| rounded(lines.without_weights() / served.len() as f64)),
            lines: lines.iter_of_plan().map(line).collect(),
            rides: day.rides.len(),
            served,
            farmed: rides::farmed(problem, placements),
            bumped: rides::bumped(problem, placements, cause),
            late: worked.iter().flat_map(|shift| shift.late(problem)).collect(),
            time_aboard: TimeAboard::of(problem, &worked),
            overtime_min: over_shifts(|shift| f64::from(shift.overtime()) / 60.0, |shift| &shift.rides),
            distance_km: over_shifts(|shift| shift.km, |shift| &shift.rides),
            empty_km: over_shifts(|shift| shift.empty_km, |shift| &shift.empty_for),
            drivers: use_of_drivers(problem, &worked),
            cars: use_of_cars(problem, &worked),
            scorecard: Scorecard::new(problem, plan),
            workloads: worked.iter().map(|shift| shift.workload(problem)).collect(),
            demand,
            shortfalls,
            idle_gaps: worked.iter().flat_map(|shift| shift.idle_gaps(problem)).collect(),
            tight_connections: worked.iter().flat_map(|shift| shift.tight_connections(problem)).collect(),
            without_a_break: worked.iter().filter_map(|shift| shift.unbroken(problem)).collect(),
            overrides: overridden.collect(),
            approved: day.approved.as_ref().map(|approval| Approved {
                by: approval.by.clone(),
                at: approval.at,
                note: approval.note.clone(),
                scorecard: Scorecard::new(problem, &approval.plan),
                since: Comparison::new(problem, approval, plan),
            }),
        };
        report.late.sort_by(|a, b| b.late_min.total_cmp(&a.late_min));
        report.workloads.sort_by(|a, b| b.shift_min.total_cmp(&a.shift_min));
        report.idle_gaps.sort_by(|a, b| b.idle_min.total_cmp(&a.idle_min));
        report.tight_connections.sort_by(|a, b| a.spare_min.total_cmp(&b.spare_min));
        report
    }
}

/// Busy is driving or at a stop, out of the paid time.
fn use_of_drivers(problem: &Problem, worked: &[Worked]) -> Use {
    let total = |time: fn(&Worked) -> Seconds| worked.iter().map(|shift| f64::from(time(shift))).sum();
    Use {
        used: worked.len(),
        available: problem.day.drivers.iter().filter(|it| !it.off_sick && problem.day.why_off(it).is_none()).count(),
        busy_percent: percent(total(|shift| shift.busy), total(Worked::length)),
    }
}

/// Busy is out with a driver, out of the time from the day's first shift to the end of its last.
fn use_of_cars(problem: &Problem, worked: &[Worked]) -> Use {
    let mut out = BTreeMap::new();
    for (car, tour) in worked.iter().flat_map(|shift| shift.cars.iter().zip(&shift.timeline.tours)) {
        *out.entry(car).or_insert(0.0) += f64::from(tour.back - tour.leave);
    }
    let first = worked.iter().map(|shift| shift.timeline.start).min().unwrap_or(Time::ORIGIN);
    let last = worked.iter().map(|shift| shift.timeline.end).max().unwrap_or(Time::ORIGIN);
    Use {
        used: out.len(),
        available: problem.day.cars.iter().filter(|car| !problem.day.is_off_the_road(car)).count(),
        busy_percent: percent(out.values().sum(), out.len() as f64 * f64::from(last - first)),
    }
}

fn ids(problem: &Problem, rides: impl IntoIterator<Item = RideIx>) -> Vec<String> {
    rides.into_iter().map(|ride| problem.ride_id(ride).to_owned()).collect()
}

/// To two decimals, and never -0.
fn rounded(amount: f64) -> f64 {
    (amount * 100.0).round() / 100.0 + 0.0
}

fn minutes(seconds: Seconds) -> f64 {
    rounded(f64::from(seconds) / 60.0)
}

fn percent(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { rounded(100.0 * part / whole) } else { 0.0 }
}
