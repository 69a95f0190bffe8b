//! What the timed benchmarks share.

use std::path::Path;
use std::time::Duration;

use runsheet::{Day, DayError};

/// The day named on the command line, or else this one.
pub fn day_or(default: &str) -> Result<Day, DayError> {
    let path = std::env::args().skip(1).find(|argument| !argument.starts_with("--"));
    Day::read(Path::new(path.as_deref().unwrap_or(default)))
}

pub fn report(name: &str, mut times: Vec<Duration>) {
    times.sort();
    if let (Some(median), Some(worst)) = (times.get(times.len() / 2), times.last()) {
        println!("{name:<36} median {median:>9.2?}   worst {worst:>9.2?}");
    }
}
