//! What ties a day to the days around it: a driver's week, and the limits that an office works out from it.

use std::borrow::Cow;
use std::sync::Arc;

use jiff::civil::{Date, Time};
use jiff::tz::TimeZone;

use super::model::record;
use super::{Day, Driver, When};

record! {
    /// One day of a weekly pattern. With no hours of its own it has the driver's usual ones.
    WorkDay {
        /// From 1 for Monday.
        weekday: u32,
    } optional {
        from: Option<Time>,
        until: Option<Time>,
    }
}

record! {
    /// Leave, sickness or the workshop, with both dates.
    Away {
        from: Date,
        until: Date,
    } optional {
        why: String,
    }
}

record! {
    /// Present in a day of an office, which alone writes it.
    FromOffice {} optional {
        /// The version of the office's fleet and standing orders that the day has taken in.
        basis: u32,
        /// Both in order of id.
        drivers: Vec<Allowed>,
        cars: Vec<Allowed>,
    }
}

record! {
    /// What the other days leave a driver or a car.
    Allowed {
        id: String,
    } optional {
        /// Why it has no work today, as it reads after the id: "is on leave".
        off: String,
        /// That is only the pattern or leave, so the driver may be called in.
        may_be_called: bool,
        from: Option<When>,
        until: Option<When>,
        /// What is left of the week's hours.
        most_min: Option<f64>,
        pay: Option<Pay>,
    }
}

record! {
    /// What a driver's hours today add to the pay for the week.
    #[derive(Copy)]
    Pay {
        wage_per_h: f64,
    } optional {
        overtime_after_min: Option<f64>,
        overtime_per_h: Option<f64>,
    }
}

impl Away {
    pub(crate) fn on(all: &[Self], date: Date) -> Option<&Self> {
        all.iter().find(|away| (away.from..=away.until).contains(&date))
    }
}

fn find<'a>(all: &'a [Allowed], id: &str) -> Option<&'a Allowed> {
    all.binary_search_by(|allowed| allowed.id.as_str().cmp(id)).ok().map(|position| &all[position])
}

impl Day {
    pub(crate) fn zone(&self) -> TimeZone {
        TimeZone::get(&self.timezone).unwrap_or(TimeZone::UTC)
    }

    /// One that was exported from an office is not.
    pub(crate) fn is_in_office(&self) -> bool {
        self.office.as_ref().is_some_and(|office| office.basis > 0)
    }

    pub(crate) fn allowed_to_driver(&self, id: &str) -> Option<&Allowed> {
        find(&self.office.as_ref()?.drivers, id)
    }

    pub(crate) fn allowed_to_car(&self, id: &str) -> Option<&Allowed> {
        find(&self.office.as_ref()?.cars, id)
    }

    /// Why the week gives a driver no work today, as it reads after their id.
    pub(crate) fn why_off(&self, driver: &Driver) -> Option<&str> {
        let allowed = self.allowed_to_driver(&driver.id).filter(|it| !(it.may_be_called && driver.called_in))?;
        Some(allowed.off.as_str()).filter(|why| !why.is_empty())
    }

    pub(crate) fn is_off_the_road(&self, car: &super::Car) -> bool {
        car.off_road || self.allowed_to_car(&car.id).is_some_and(|allowed| !allowed.off.is_empty())
    }

    /// The driver's own hours and pay, narrowed to what the week allows.
    pub(crate) fn as_allowed<'a>(&self, driver: &'a Driver) -> Cow<'a, Driver> {
        let Some(allowed) = self.allowed_to_driver(&driver.id).filter(|_| self.why_off(driver).is_none()) else {
            return Cow::Borrowed(driver);
        };
        let (zone, mut driver) = (self.zone(), driver.clone());
        if let Some(from) = allowed.from {
            for start in driver.pinned_start.iter_mut().chain([&mut driver.start_earliest]) {
                *start = std::cmp::max_by_key(from, *start, |when| when.unix(&zone));
            }
        }
        if let Some(until) = allowed.until {
            driver.end_latest.get_or_insert(until);
            for end in [&mut driver.end_latest, &mut driver.end_earliest, &mut driver.pinned_end].into_iter().flatten()
            {
                *end = std::cmp::min_by_key(*end, until, |when| when.unix(&zone));
            }
        }
        driver.max_shift_min = driver.max_shift_min.into_iter().chain(allowed.most_min).reduce(f64::min);
        if let Some(pay) = allowed.pay {
            (driver.wage_per_h, driver.overtime_after_min, driver.overtime_per_h) =
                (pay.wage_per_h, pay.overtime_after_min, pay.overtime_per_h);
        }
        Cow::Owned(driver)
    }

    /// Writes the week's limits and pay into the drivers' own fields. Who is off or resting can still be told.
    pub(crate) fn write_in_allowed(&mut self) {
        let Some(mut office) = self.office.as_deref().cloned() else { return };
        self.drivers = self.drivers.iter().map(|driver| self.as_allowed(driver).into_owned()).collect();
        for allowed in &mut office.drivers {
            (allowed.until, allowed.most_min, allowed.pay) = (None, None, None);
        }
        office.drivers.retain(|allowed| allowed.from.is_some() || !allowed.off.is_empty());
        self.office = Some(Arc::new(office));
    }

    /// For a file of its own, which a program that knows of no office can plan and check.
    pub(crate) fn standing_alone(&self) -> Cow<'_, Self> {
        if self.office.is_none() {
            return Cow::Borrowed(self);
        }
        let mut day = self.without_stale_bound().into_owned();
        day.write_in_allowed();
        let mut present = day.clone();
        present.drivers.retain(|driver| day.why_off(driver).is_none());
        if day.live.is_none() && present.validate().is_empty() {
            day = present;
        }
        if let Some(office) = day.office.take().map(Arc::unwrap_or_clone) {
            let drivers = office.drivers.into_iter().filter(|it| day.drivers.iter().any(|other| other.id == it.id));
            let rest = FromOffice { basis: 0, drivers: drivers.collect(), cars: office.cars };
            day.office = (rest != FromOffice::default()).then(|| Arc::new(rest));
        }
        Cow::Owned(day.plan.take().map(|plan| day.with_plan(plan)).unwrap_or(day))
    }
}
