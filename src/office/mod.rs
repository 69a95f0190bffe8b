//! What spans days: the fleet that every date starts from, standing orders, the rules of the week, learnt times and
//! trends. It cuts out a day, and takes one back. Nothing here touches a file.

mod allowance;
mod basis;
mod booking;
mod diary;
pub mod erase;
mod figures;
mod follow;
pub mod invent;
pub mod learn;
mod listing;
mod orders;
pub mod payroll;
#[cfg(test)]
mod tests;
pub mod trends;
pub mod week;

use jiff::Span;
use jiff::civil::Date;

pub use allowance::{allow, reach};
pub use basis::Basis;
pub use booking::{Booking, WILL_CALL};
pub use diary::{Diary, Worked};
pub use figures::{Figures, Stage};
pub use follow::{changes_in_words, follow};
pub use listing::{Listing, Search, digits};
pub use orders::Order;

pub fn days_after(date: Date, days: i32) -> Date {
    date.saturating_add(Span::new().days(days))
}

pub fn monday_of(date: Date) -> Date {
    days_after(date, -i32::from(date.weekday().to_monday_zero_offset()))
}

/// From 1 for Monday.
pub fn weekday(date: Date) -> u32 {
    date.weekday().to_monday_one_offset() as u32
}

pub fn dates(first: Date, last: Date) -> impl Iterator<Item = Date> + Clone {
    (0..=(last - first).get_days()).map(move |days| days_after(first, days))
}

/// "Tue 17 Mar"
pub fn short_date(date: Date) -> String {
    date.strftime("%a %-d %b").to_string()
}
