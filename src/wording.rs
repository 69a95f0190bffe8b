//! How money, distance and time are written, in the window and on what is handed out.

use std::time::Duration;

use crate::day::When;
use crate::problem::{Placement, Problem, RideIx, Seconds, Time};
use crate::travel::Clock;

/// An amount smaller than this is written as zero.
pub const CENT: f64 = 0.005;

const KM_PER_MILE: f64 = 1.609_344;

/// The user's choice. Files always hold kilometres and 24-hour times.
#[derive(Clone, Copy, Default)]
pub struct Units {
    pub miles: bool,
    pub twelve_hours: bool,
}

pub struct Format {
    pub units: Units,
    currency: String,
    clock: Clock,
}

impl Format {
    pub fn new(problem: &Problem) -> Self {
        let currency = match problem.day.currency.as_str() {
            "" => String::new(),
            "USD" | "CAD" | "AUD" | "NZD" => "$".into(),
            "EUR" => "€".into(),
            "GBP" => "£".into(),
            code => format!("{code}\u{a0}"),
        };
        Self { units: Units::default(), currency, clock: problem.clock.clone() }
    }

    pub fn money(&self, amount: f64) -> String {
        format!("{}{}{}", if amount < -CENT { "−" } else { "" }, self.currency, grouped(amount.abs(), 2))
    }

    pub fn whole_money(&self, amount: f64) -> String {
        format!("{}{}{}", if amount <= -0.5 { "−" } else { "" }, self.currency, grouped(amount.abs(), 0))
    }

    /// Money with its sign.
    pub fn change(&self, amount: f64) -> String {
        format!("{}{}", if amount > CENT { "+" } else { "" }, self.money(amount))
    }

    /// In the user's unit.
    pub fn length(&self, km: f64) -> f64 {
        if self.units.miles { km / KM_PER_MILE } else { km }
    }

    pub fn distance(&self, km: f64) -> String {
        let (length, unit) = (self.length(km), if self.units.miles { "mi" } else { "km" });
        format!("{} {unit}", grouped(length, usize::from(length < 100.0)))
    }

    pub fn time(&self, time: Time) -> String {
        if self.units.twelve_hours {
            self.clock.zoned(time).strftime("%-I:%M%P").to_string()
        } else {
            self.clock.hhmm(time)
        }
    }

    /// Reads "9:30", "0930", "9" or "2:15 pm" as the time nearest to `near` at which the clock says so.
    pub fn read_time(&self, text: &str, near: Time) -> Option<Time> {
        let time = crate::day::edit::clock_time(&text.to_lowercase().replace(' ', ""))?;
        let second = Seconds::hours(time.hour().into()) + Seconds::minutes(time.minute().into());
        let toward = |time| {
            time + (second - self.clock.second_of_day(time) + Seconds::DAY / 2).rem_euclid(Seconds::DAY)
                - Seconds::DAY / 2
        };
        // The second step makes up for a clock change in between.
        Some(toward(toward(near)))
    }

    /// Says so where the clock times alone would hide a day or more.
    pub fn times(&self, from: Time, to: Time) -> String {
        let clock_times = format!("{}–{}", self.time(from), self.time(to));
        if to - from < Seconds::DAY {
            clock_times
        } else {
            format!("{clock_times} +{} d", self.clock.date(to) - self.clock.date(from))
        }
    }

    pub fn date(&self, time: Time) -> String {
        self.clock.zoned(time).strftime("%a %-d %b").to_string()
    }

    #[cfg(feature = "gui")]
    pub fn weekday(&self, time: Time) -> String {
        self.clock.zoned(time).strftime("%a").to_string()
    }

    pub fn seconds_after_midnight(&self, time: Time) -> Seconds {
        self.clock.second_of_day(time)
    }

    pub fn time_of(&self, when: &When) -> Time {
        self.clock.time(when)
    }
}

/// A length of time in the plan, rounded up to a minute.
pub fn span(seconds: Seconds) -> String {
    let minutes = seconds.minutes_up();
    match (minutes / 60, minutes % 60) {
        (0, minutes) => format!("{minutes} min"),
        (hours, 0) => format!("{hours} h"),
        (hours, minutes) => format!("{hours} h {minutes} min"),
    }
}

/// "5 h 10 min", or against a limit "5 h 10 min of 8 h".
pub fn span_of(seconds: Seconds, limit_min: Option<f64>) -> String {
    let limit = limit_min.map(|minutes| format!(" of {}", span(crate::travel::seconds(minutes))));
    span(seconds) + &limit.unwrap_or_default()
}

/// A length of the solver's time.
pub fn brief(time: Duration) -> String {
    match (time.as_secs() / 60, time.as_secs() % 60) {
        (0, seconds) => format!("{seconds} s"),
        (minutes, 0) => format!("{minutes} min"),
        (minutes, seconds) => format!("{minutes} min {seconds} s"),
    }
}

/// A driver's or a contractor's name, or their id where they have none.
pub fn name_of(problem: &Problem, placement: Placement) -> &str {
    let (id, name) = match placement {
        Placement::Driver(driver) => (problem.driver_id(driver), &problem.day.drivers[driver.ix()].name),
        Placement::Contractor(firm) => (problem.contractor_id(firm), &problem.day.contractors[firm.ix()].name),
        Placement::Bumped => return "Unassigned",
    };
    if name.is_empty() { id } else { name }
}

/// "R7", or "3 rides".
pub fn name_rides(problem: &Problem, rides: &[RideIx]) -> String {
    if let &[ride] = rides { problem.ride_id(ride).into() } else { counted(rides.len(), "ride") }
}

pub fn not_moved(problem: &Problem, rides: &[RideIx], to: Placement, reason: &str) -> String {
    let was = if rides.len() == 1 { "was" } else { "were" };
    format!("{} {was} not moved to {}: {reason}", name_rides(problem, rides), name_of(problem, to))
}

/// A phrase with a capital, to stand alone.
pub fn sentence(phrase: &str) -> String {
    let mut letters = phrase.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

pub fn count(number: usize) -> String {
    grouped(number as f64, 0)
}

/// "1 ride", "2 rides".
pub fn counted(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

fn grouped(magnitude: f64, decimals: usize) -> String {
    // A sum of nothing is -0, and adding 0 takes its sign off.
    let mut text = format!("{:.decimals$}", magnitude + 0.0);
    let whole = text.find('.').unwrap_or(text.len());
    for at in (1..whole).rev().skip(2).step_by(3) {
        text.insert(at, ',');
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn money_is_grouped_and_signed_but_zero_has_no_sign() {
        let format = Format { units: Units::default(), currency: "$".into(), clock: Clock::new(&crate::day::sample()) };
        assert_eq!(format.money(1_234_567.891), "$1,234,567.89");
        assert_eq!(format.money(999.999), "$1,000.00");
        assert_eq!([4.2, -120.0, -0.001].map(|amount| format.change(amount)), ["+$4.20", "−$120.00", "$0.00"]);
    }

    #[test]
    fn typed_times_are_read_in_either_clock() {
        let format = Format { units: Units::default(), currency: "$".into(), clock: Clock::new(&crate::day::sample()) };
        let read = |text| {
            format.read_time(text, Time::ORIGIN + Seconds::DAY).map(|time| format.time(time)).unwrap_or_default()
        };
        assert_eq!(["9", "930", " 9.30", "2:15 PM", "12am"].map(read), ["09:00", "09:30", "09:30", "14:15", "00:00"]);
        assert_eq!(["24:00", "9:60", "13 pm", "noon", "é1", "-1"].map(read), [""; 6]);
    }

    #[test]
    fn a_few_seconds_late_is_never_written_as_no_minutes() {
        assert_eq!([1, 3600, 3660].map(Seconds::new).map(span), ["1 min", "1 h", "1 h 1 min"]);
    }
}
