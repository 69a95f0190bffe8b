//! A live day as it turned out, beside the plan with which it went live.

use std::sync::Arc;

use serde::Serialize;

use crate::advice::report::{Report, Workload};
use crate::day::{Day, When};
use crate::problem::Problem;

/// Its fields are the JSON of `runsheet report`.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Turnout {
    pub ended: bool,
    pub planned: Totals,
    pub driven: Totals,
    /// Each driver who was to work or has worked, those whose hours grew most first.
    pub drivers: Vec<Hours>,
    pub cancelled: Vec<Cancellation>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Totals {
    pub rides: usize,
    pub served: usize,
    pub cost: f64,
    pub late_rides: usize,
    pub late_min: f64,
    pub paid_min: f64,
    pub overtime_min: f64,
    pub distance_km: f64,
    pub empty_km: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Hours {
    pub driver: String,
    pub planned: Option<Workload>,
    pub driven: Option<Workload>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Cancellation {
    pub ride: String,
    pub at: When,
    pub by: String,
    pub no_show: bool,
}

impl Totals {
    fn of(report: &Report) -> Self {
        let sum = |minutes: &mut dyn Iterator<Item = f64>| (minutes.sum::<f64>() * 100.0).round() / 100.0 + 0.0;
        Self {
            rides: report.rides,
            served: report.served.len(),
            cost: report.cost,
            late_rides: report.late.len(),
            late_min: sum(&mut report.late.iter().map(|late| late.late_min)),
            paid_min: sum(&mut report.workloads.iter().map(|shift| shift.shift_min)),
            overtime_min: report.overtime_min.value,
            distance_km: report.distance_km.value,
            empty_km: report.empty_km.value,
        }
    }
}

impl Hours {
    pub fn gained_min(&self) -> f64 {
        let minutes = |shift: &Option<Workload>| shift.as_ref().map_or(0.0, |shift| shift.shift_min);
        minutes(&self.driven) - minutes(&self.planned)
    }
}

impl Turnout {
    /// `driven` is the day's own report. A day that does not have the plan it went live with is set beside the one that
    /// was approved, and one with neither has no turnout.
    pub fn of(day: &Day, driven: &Report) -> Option<Self> {
        let state = day.live.as_ref()?;
        let evening = state.planned.as_deref().or(day.approved.as_ref())?;
        let before = Some(day.with_rides(evening.rides.clone())).filter(|before| before.validate().is_empty())?;
        let planned = Report::of_plan(&Problem::new(Arc::new(before)), &evening.plan, &|_| String::new());
        let shift = |report: &Report, id: &str| report.workloads.iter().find(|shift| shift.driver == id).cloned();
        let hours = |id: &String| Hours { driver: id.clone(), planned: shift(&planned, id), driven: shift(driven, id) };
        let mut drivers: Vec<Hours> = day.drivers.iter().map(|driver| hours(&driver.id)).collect();
        drivers.retain(|hours| hours.planned.is_some() || hours.driven.is_some());
        drivers.sort_by(|a, b| b.gained_min().total_cmp(&a.gained_min()));
        let cancelled = day.cancelled.iter().map(|it| Cancellation {
            ride: it.ride.id.clone(),
            at: it.at,
            by: it.by.clone(),
            no_show: it.no_show,
        });
        let (planned, driven) = (Totals::of(&planned), Totals::of(driven));
        Some(Self { ended: state.ended, planned, driven, drivers, cancelled: cancelled.collect() })
    }
}
