//! Every change to a day and what came of it, as plain data.

mod history;
mod operation;
mod outcome;
mod patch;
mod query;
#[cfg(test)]
mod tests;

pub use history::History;
pub use operation::{API, Change, Client, DESK, Found, Operation, PHONE};
pub use outcome::{Entry, Fate, Line, Outcome};
pub use patch::{Difference, Patch};
pub use query::{Filter, Subject, export};
