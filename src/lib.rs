//! Plans a day of booked rides for a fleet: who drives what, in which car, and when.
//!
//! The library's interface is the day file: [`Day`] reads, validates, converts and writes one.

// Some of the engine has no caller but the window. What is unused is judged in the build that has one.
#![cfg_attr(not(feature = "gui"), allow(dead_code, unused_imports))]

mod advice;
#[cfg(feature = "gui")]
mod app;
mod bench;
mod cli;
mod columns;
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
pub use bench::bench_advice;
#[doc(hidden)]
pub use cli::main;
pub use day::{Day, DayError};
