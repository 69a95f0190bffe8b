//! What a calendar and a trend need of a day, so that neither has to open it.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::day::{Day, When};
use crate::problem::Problem;
use crate::schedule::Line;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Stage {
    #[default]
    Open,
    Planned,
    Approved,
    Live,
    Ended,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Figures {
    pub state: Stage,
    pub rides: usize,
    /// Will-calls, and rows that need attention.
    pub waiting: usize,
    pub served: usize,
    pub drivers: usize,
    pub cost: f64,
    /// The part of the cost that somebody is paid, less wages and overtime, which are reckoned by the week.
    pub paid_but_wages: f64,
    pub late_rides: usize,
    pub late_min: f64,
    pub distance_km: f64,
    pub empty_km: f64,
    /// How many rides each cause has left unserved.
    pub bumps: BTreeMap<String, usize>,
    pub farmed: Vec<FarmedRide>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FarmedRide {
    pub contractor: String,
    pub ride: String,
    pub pickup: Option<When>,
    pub cost: f64,
}

impl Stage {
    pub fn of(day: &Day) -> Self {
        match &day.live {
            Some(live) if live.ended => Self::Ended,
            Some(_) => Self::Live,
            None if day.is_promised() => Self::Approved,
            None if day.plan.is_some() && !day.rides.is_empty() => Self::Planned,
            None => Self::Open,
        }
    }

    pub fn label(self) -> &'static str {
        ["Open", "Planned", "Approved", "Live", "Ended"][self as usize]
    }
}

impl Figures {
    pub fn of(day: &Day) -> Self {
        let booked =
            Self { state: Stage::of(day), rides: day.rides.len(), waiting: day.attention.len(), ..Self::default() };
        if booked.state == Stage::Open {
            return booked;
        }
        let report = crate::live::review::report(&Problem::new(Arc::new(day.clone())));
        let is_wage = |line: &Line| matches!(line, Line::Wages | Line::Overtime);
        let mut bumps = BTreeMap::new();
        report.bumped.iter().for_each(|bumped| *bumps.entry(bumped.cause.clone()).or_default() += 1);
        let farmed = report.farmed.iter().map(|it| FarmedRide {
            contractor: it.contractor.clone(),
            ride: it.ride.clone(),
            pickup: it.pickup.or(it.arrive_by),
            cost: it.cost,
        });
        Self {
            served: report.served.len(),
            drivers: report.drivers.used,
            cost: report.cost,
            paid_but_wages: report.paid
                - report.lines.iter().filter(|it| is_wage(&it.0)).map(|it| it.1.value).sum::<f64>(),
            late_rides: report.late.len(),
            late_min: report.late.iter().fold(0.0, |sum, late| sum + late.late_min),
            distance_km: report.distance_km.value,
            empty_km: report.empty_km.value,
            bumps,
            farmed: farmed.collect(),
            ..booked
        }
    }
}
