//! Standing orders: a booking that comes again on some days of each week.

use std::collections::BTreeSet;

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::{Basis, Booking, days_after, weekday};

const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Order {
    /// As it is on the first date. Its ride has the same id on every day.
    pub booking: Booking,
    /// From 1 for Monday.
    pub weekdays: BTreeSet<u32>,
    pub until: Option<Date>,
    /// Dates on which it is left out.
    pub skips: BTreeSet<Date>,
    pub on_holidays: bool,
}

impl Order {
    pub fn id(&self) -> &str {
        &self.booking.ride.id
    }

    /// A ride in the small hours goes by the date of its own pickup, whichever day's drivers serve it.
    pub fn falls_on(&self, day: Date, holidays: &BTreeSet<Date>) -> bool {
        let first = self.booking.ride.first_time().map_or(self.booking.date, |time| time.local.date());
        let date = days_after(day, (first - self.booking.date).get_days());
        date >= first
            && self.until.is_none_or(|until| date <= until)
            && self.weekdays.contains(&weekday(date))
            && !self.skips.contains(&date)
            && (self.on_holidays || !holidays.contains(&date))
    }

    pub fn weekday_name(weekday: u32) -> &'static str {
        WEEKDAYS[(weekday as usize + 6) % 7]
    }

    pub fn days_in_words(&self) -> String {
        self.weekdays.iter().map(|&day| Self::weekday_name(day)).collect::<Vec<_>>().join(" ")
    }
}

impl Basis {
    /// From its first date on, it takes the place of the order of the same id.
    pub fn set_order(&mut self, order: Order) -> Result<(), String> {
        let mut day = self.on(order.booking.date);
        order.booking.add_to(&mut day)?;
        day.checked().map_err(|causes| causes[0].to_string())?;
        self.end_order(order.id(), order.booking.date);
        self.orders.push(order);
        Ok(())
    }

    /// It no longer falls on `from` or later.
    pub fn end_order(&mut self, id: &str, from: Date) {
        self.orders.retain(|order| order.id() != id || order.booking.date < from);
        let last = days_after(from, -1);
        for order in self.orders.iter_mut().filter(|order| order.id() == id) {
            order.until = Some(order.until.map_or(last, |until| until.min(last)));
        }
    }
}
