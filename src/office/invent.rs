//! An invented car service over many dates, for trials and benchmarks.

use jiff::civil::Date;

use super::{Basis, weekday};
use crate::day::edit::Calendar;
use crate::day::generate::{Kind, generate};
use crate::day::{Day, DayError};

/// The bookings of each day from Monday, against the week's mean.
const DEMAND: [f64; 7] = [0.95, 0.95, 1.0, 1.1, 1.35, 0.95, 0.7];
/// So many rides of a mean day to each regular passenger.
const PASSENGERS_PER_RIDE: u64 = 20;

/// Its drivers have an ordinary week's rules. `rides` is for a mean day.
pub fn basis(kind: Kind, rides: usize, seed: u64) -> Result<Basis, DayError> {
    let mut day = generate(kind, rides, seed)?;
    day.cars = generate(kind, (rides as f64 * DEMAND[4]) as usize, seed)?.cars;
    for driver in &mut day.drivers {
        (driver.min_rest_h, driver.max_week_h, driver.max_days_in_row) = (Some(11.0), Some(40.0), Some(5));
        driver.week_overtime_after_h = Some(36.0);
    }
    Ok(Basis::new(&day, Calendar::of(&day).date))
}

/// A day of which only the rides and their places are meant.
pub fn bookings(kind: Kind, rides: usize, seed: u64, date: Date) -> Result<Day, DayError> {
    let number = (date - Date::ZERO).get_days().unsigned_abs();
    let count = (rides as f64 * DEMAND[weekday(date) as usize - 1]).ceil() as usize;
    let mut rng = fastrand::Rng::with_seed(seed ^ u64::from(number) << 20);
    let day = generate(kind, count, rng.u64(..))?;
    let from = Calendar::of(&day).date;
    let mut day = day.moved(from, date);
    for (nth, ride) in day.rides.iter_mut().enumerate() {
        let passenger = rng.u64(..PASSENGERS_PER_RIDE * rides as u64);
        ride.id = format!("R{}-{}", date.strftime("%m%d"), nth + 1);
        (ride.passenger, ride.phone) = (format!("Passenger {passenger}"), format!("+1 555 {passenger:07}"));
        ride.flight = if ride.needs.is_empty() { String::new() } else { format!("ZZ {}", rng.u32(100..5000)) };
    }
    Ok(day)
}
