//! Who worked when on each date, as driven or else as planned.

use std::collections::BTreeMap;

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use crate::day::{Day, Plan};
use crate::problem::{Seconds, Time};
use crate::schedule::Hours;
use crate::travel::{Clock, seconds};

/// Only the dates that have a plan.
pub type Diary = BTreeMap<Date, Vec<Worked>>;

/// A shift, with the terms on which it is paid.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Worked {
    pub driver: String,
    pub name: String,
    /// In Unix seconds.
    pub start: i64,
    pub end: i64,
    /// Each tour's car, and when it leaves and is back.
    pub cars: Vec<(String, i64, i64)>,
    /// By the day's own rules, before the week's.
    pub overtime_h: f64,
    pub wage_per_h: f64,
    pub overtime_per_h: f64,
    pub week_overtime_after_h: Option<f64>,
    pub contracted_h: Option<f64>,
}

impl Worked {
    pub fn all(day: &Day, plan: &Plan) -> Vec<Self> {
        let (clock, zone) = (Clock::new(day), day.zone());
        let worked = plan.shifts.iter().filter_map(|shift| {
            let driver = day.drivers.iter().find(|driver| driver.id == shift.driver)?;
            let overtime = Hours { start: clock.time(&shift.start), end: clock.time(&shift.end) }.overtime_by(
                driver.overtime_after_min.map_or(Seconds::ENDLESS, seconds),
                driver.overtime_from.map_or(Time::NEVER, |from| clock.time(&from)),
            );
            Some(Self {
                driver: driver.id.clone(),
                name: driver.name.clone(),
                start: shift.start.unix(&zone),
                end: shift.end.unix(&zone),
                cars: shift
                    .tours
                    .iter()
                    .map(|it| (it.car.clone(), it.leave.unix(&zone), it.back.unix(&zone)))
                    .collect(),
                overtime_h: f64::from(overtime) / 3600.0,
                wage_per_h: driver.wage_per_h,
                overtime_per_h: driver.overtime_per_h.unwrap_or(driver.wage_per_h),
                week_overtime_after_h: driver.week_overtime_after_h,
                contracted_h: driver.contracted_h,
            })
        });
        worked.collect()
    }

    pub fn hours(&self) -> f64 {
        (self.end - self.start) as f64 / 3600.0
    }
}
