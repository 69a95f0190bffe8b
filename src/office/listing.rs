//! A booking in a line, and the words by which it is found.

use std::collections::HashMap;

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use crate::day::edit::Calendar;
use crate::day::{Day, Ride, fold};

const NEEDS_ATTENTION: &str = "Needs attention";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Listing {
    pub date: Date,
    pub id: String,
    /// Empty for one that waits for its time.
    pub time: String,
    pub passenger: String,
    pub phone: String,
    pub flight: String,
    pub from: String,
    pub to: String,
    /// Its driver or contractor, or why it has none.
    pub standing: String,
    pub is_cancelled: bool,
}

/// Every word of it must be in a booking's number, name, phone or flight.
pub struct Search {
    words: Vec<String>,
    /// A phone or a flight is typed with any spacing.
    joined: String,
}

pub fn digits(text: &str) -> String {
    text.chars().filter(char::is_ascii_digit).collect()
}

fn plain(text: &str) -> String {
    use unicode_normalization::UnicodeNormalization;
    fold(text).nfd().filter(|letter| letter.is_alphanumeric() || *letter == ' ').collect()
}

impl Listing {
    pub fn all(day: &Day, date: Date) -> Vec<Self> {
        let calendar = Calendar::on(date, day);
        let places: HashMap<_, _> = day.places.iter().map(|place| (place.id.as_str(), place.label())).collect();
        let takers: HashMap<_, _> = day.plan.iter().flat_map(|plan| plan.takers()).collect();
        let label = |stop: Option<&crate::day::Stop>| {
            stop.map(|stop| places.get(&*stop.place).copied().unwrap_or(&stop.place).to_owned()).unwrap_or_default()
        };
        let listed = |ride: &Ride, standing: &str| Self {
            date,
            id: ride.id.clone(),
            time: ride.first_time().map(|time| calendar.write(time)).unwrap_or_default(),
            passenger: ride.passenger.clone(),
            phone: ride.phone.clone(),
            flight: ride.flight.clone(),
            from: label(ride.stops.first()),
            to: label(ride.destination()),
            standing: standing.into(),
            is_cancelled: false,
        };
        let booked =
            day.rides.iter().map(|ride| listed(ride, takers.get(&*ride.id).copied().flatten().unwrap_or("Unassigned")));
        let waiting = day.attention.iter().filter_map(|row| {
            let is_will_call = row.causes.iter().any(|lack| lack.text == super::WILL_CALL);
            let standing = if is_will_call { "Will call" } else { NEEDS_ATTENTION };
            Some(Self { id: row.id.clone(), ..listed(row.ride.as_ref()?, standing) })
        });
        let cancelled = day.cancelled.iter().map(|it| Self {
            is_cancelled: true,
            ..listed(&it.ride, if it.no_show { "No-show" } else { "Cancelled" })
        });
        booked.chain(waiting).chain(cancelled).collect()
    }

    /// An imported row that is not a ride yet.
    pub fn needs_attention(&self) -> bool {
        self.standing == NEEDS_ATTENTION
    }

    /// One line, with no break in it.
    pub fn words(&self) -> String {
        let [id, flight] = [&self.id, &self.flight].map(|text| plain(text).replace(' ', ""));
        format!("{id} {} {} {flight}", plain(&self.passenger), digits(&self.phone))
    }
}

impl Search {
    pub fn new(text: &str) -> Option<Self> {
        let words: Vec<String> = plain(text).split_whitespace().map(Into::into).collect();
        // A number may be typed with the 0 that its international form leaves out.
        let joined = Some(words.concat()).filter(|joined| !joined.is_empty())?;
        let is_phone = joined.len() > 6 && joined.bytes().all(|byte| byte.is_ascii_digit());
        Some(Self { joined: if is_phone { joined.trim_start_matches('0').into() } else { joined }, words })
    }

    /// Of the lines of `Listing::words`, the positions of those that match.
    pub fn matches(&self, lines: &str) -> Vec<usize> {
        let is_number = self.words.iter().all(|word| word.bytes().all(|byte| byte.is_ascii_digit()));
        let has =
            |text: &str| text.contains(&self.joined) || !is_number && self.words.iter().all(|word| text.contains(word));
        if !has(lines) {
            return Vec::new();
        }
        lines.lines().enumerate().filter(|(_, line)| has(line)).map(|(position, _)| position).collect()
    }
}
