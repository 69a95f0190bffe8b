//! Plans a day of booked rides for a fleet: who drives what, in which car, and when.
//!
//! The library's interface is the day file: [`Day`] reads, validates, converts and writes one.

mod advice;
#[cfg(feature = "gui")]
mod app;
mod cli;
mod day;
mod live;
mod problem;
mod schedule;
mod search;
mod solve;
#[cfg(test)]
mod testing;
mod travel;
#[cfg(feature = "gui")]
mod worker;

#[cfg(feature = "gui")]
#[doc(hidden)]
pub use app::App;

#[doc(hidden)]
pub use cli::main;
pub use day::{Day, DayError};

fn tune(name: &str, default: f64) -> f64 {
    static SET: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| {
        std::env::vars().filter_map(|(k, v)| Some((k.strip_prefix("T_")?.to_owned(), v.parse().ok()?))).collect()
    });
    SET.iter().find(|set| set.0 == name).map_or(default, |set| set.1)
}
