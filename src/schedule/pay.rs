//! The limits of a shift, and what its hours cost.

use super::Violation;
use crate::problem::{DriverData, Problem, Seconds, Time};

/// The paid time, which holds all of a driver's tours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hours {
    pub start: Time,
    pub end: Time,
}

impl Hours {
    /// The last start from which a tour can leave at `leave`.
    #[inline]
    pub fn start_for(problem: &Problem, driver: &DriverData, leave: Time) -> Time {
        if leave >= driver.start_latest { driver.start_latest } else { problem.clock.floor(leave, problem.shift_step) }
    }

    /// The shortest shift from `start` that lasts until `back`.
    #[inline]
    pub fn until(problem: &Problem, driver: &DriverData, start: Time, back: Time) -> Self {
        let end = back.max(driver.end_earliest).max(start + driver.min_shift);
        Self { start, end: problem.clock.ceil(end, problem.shift_step) }
    }

    #[inline]
    pub fn check_end(self, driver: &DriverData) -> Result<(), Violation> {
        let length = self.end - self.start;
        if self.end > driver.end_latest {
            Err(Violation::EndsLate { by: self.end - driver.end_latest })
        } else if length > driver.max_shift {
            Err(Violation::TooLong { by: length - driver.max_shift })
        } else if self.end < driver.end_earliest || length < driver.min_shift {
            Err(Violation::EndsEarly)
        } else {
            Ok(())
        }
    }

    #[inline]
    pub fn check_start(self, driver: &DriverData) -> Result<(), Violation> {
        let within = (driver.start_earliest..=driver.start_latest).contains(&self.start);
        if within { Ok(()) } else { Err(Violation::StartsOutsideLimits) }
    }

    #[inline]
    pub fn overtime(self, driver: &DriverData) -> Seconds {
        self.overtime_by(driver.overtime_after, driver.overtime_from)
    }

    /// The longer of the part beyond a length, and the part after a time.
    #[inline]
    pub fn overtime_by(self, after: Seconds, from: Time) -> Seconds {
        let length = self.end - self.start;
        (length - after).max(self.end - from).max(Seconds::ZERO).min(length)
    }

    /// Wages, and overtime pay.
    #[inline]
    pub fn pay(self, driver: &DriverData) -> (f64, f64) {
        let overtime = self.overtime(driver);
        (driver.wage_per_s * f64::from(self.end - self.start - overtime), driver.overtime_per_s * f64::from(overtime))
    }

    #[inline]
    pub fn uneven_cost(self, driver: &DriverData) -> f64 {
        driver.uneven_cost * f64::from((self.end - self.start - driver.fair_shift).max(Seconds::ZERO)).powi(2)
    }

    /// For the time outside the hours that the driver was promised.
    #[inline]
    pub fn change_cost(self, driver: &DriverData) -> f64 {
        let promised = &driver.promised_hours;
        if promised.cost_per_s == 0.0 {
            return 0.0;
        }
        let within = (self.end.min(promised.end) - self.start.max(promised.start)).max(Seconds::ZERO);
        promised.cost_per_s * f64::from(self.end - self.start - within)
    }

    /// All that the hours cost.
    #[inline]
    pub fn total_pay(self, driver: &DriverData) -> f64 {
        let (wages, overtime) = self.pay(driver);
        wages + overtime + self.uneven_cost(driver) + self.change_cost(driver)
    }

    /// Whether these hours must hold a break with this window.
    #[inline]
    pub fn owe(self, (opens, closes): (Time, Time)) -> bool {
        self.start < opens && self.end > closes
    }
}
