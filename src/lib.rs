//! Plans a day of booked rides for a fleet: who drives what, in which car, and when.
//!
//! A [`Day`] is the problem, read from a day file or from JSON. A [`Solver`] plans it and gives a [`Solution`]. Depend on
//! the crate with `default-features = false` to leave the window out.
//!
//! ```no_run
//! use std::{path::Path, sync::atomic::AtomicBool};
//!
//! let day = runsheet::Day::read(Path::new("day.ron"))?;
//! let solution = runsheet::Solver::default().solve(&day, &AtomicBool::new(false))?;
//! println!("{:.2}", solution.cost());
//! solution.to_day().write(Path::new("planned.ron"))?;
//! # Ok::<(), runsheet::DayError>(())
//! ```

#![warn(missing_docs)]
#![cfg_attr(feature = "gui", warn(unused_crate_dependencies))]
// Some of the engine has no caller but the window. What is unused is judged in the build that has one.
#![cfg_attr(not(feature = "gui"), allow(dead_code, unused_imports))]

mod advice;
#[cfg(feature = "gui")]
mod app;
mod assign;
#[cfg(feature = "bench")]
pub mod bench;
mod clerk;
mod cli;
mod columns;
mod day;
#[cfg(test)]
mod fuzz;
mod handout;
mod import;
mod journal;
mod live;
mod network;
mod office;
mod problem;
mod region;
mod schedule;
mod search;
mod server;
mod services;
mod session;
mod settings;
mod solve;
mod solver;
mod store;
mod task;
#[cfg(test)]
mod testing;
mod travel;
mod vroom;
mod wording;

pub use cli::main;
pub use day::{Day, DayError};
pub use solver::{Solution, Solver};
