//! A fleet to start with, for an office that has only bookings.

use jiff::civil::Date;

use super::Clerk;
use crate::day::Day;
use crate::import::{fleet_size, with_fleet};
use crate::office::{Figures, Stage, dates, days_after};

/// Later dates tell little more, and each has to be read.
const DATES_LOOKED_AT: usize = 31;

/// Rows that wait will want their share of drivers too. Drivers who lack only cars get one each.
fn drivers_for(day: &Day) -> usize {
    match day.drivers.len() {
        0 => (fleet_size(day) * (day.rides.len() + day.attention.len())).div_ceil(day.rides.len().max(1)),
        drivers => drivers,
    }
}

impl Clerk {
    /// As large as the busiest date needs, with hours and cars that suit the rides of all. Returns its drivers.
    pub fn add_starting_fleet(&self) -> Result<usize, String> {
        self.settle()?;
        let stored = self.office.digests::<Figures>(&(Date::MIN..=Date::MAX))?;
        let booked = stored.iter().filter(|(_, day)| day.rides > 0 && day.state < Stage::Live).map(|(date, _)| *date);
        let today = self.office.basis()?.today();
        // Standing orders fill dates that are not stored.
        let all = booked
            .take(DATES_LOOKED_AT)
            .chain(dates(today, days_after(today, 6)).filter(|it| !stored.contains_key(it)));
        let days = all.map(|date| Ok((date, self.day(date)?))).collect::<Result<Vec<_>, String>>()?;
        let sizes = days.iter().filter(|(_, day)| !day.rides.is_empty()).map(|(date, day)| (drivers_for(day), *date));
        let (drivers, busiest) = sizes.max().ok_or("there are no rides yet to make up a fleet for")?;

        let mut sitting = self.sit(busiest)?;
        let before = sitting.day()?;
        let rides = days.iter().flat_map(|(date, day)| Day::clone(day).moved(*date, busiest).rides).collect();
        let fleet = with_fleet(Day { rides, ..Day::clone(&before) }, drivers);
        let after = Day { drivers: fleet.drivers, cars: fleet.cars, ..Day::clone(&before) };
        self.edit(&mut sitting, "Add a starting fleet", &before, after)?;
        sitting.close()?;
        self.catch_up(days[0].0).map(|()| drivers)
    }
}
