//! Times a live day's operations until they are on the disk: `cargo bench --features bench --bench journal -- [DAY [EVENTS]]`.
//!
//! A position is to take under 5 ms on a day of any size, and any other event under 20 ms on a day of 685 rides.

mod timing;

use std::error::Error;

use runsheet::bench::journal;

fn main() -> Result<(), Box<dyn Error>> {
    let day = timing::day_or("assets/sample.ron")?;
    timing::report("position", journal::positions(day.clone())?);
    if let Some(events) = std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).nth(1) {
        timing::report("event", journal::events(day, events.as_ref())?);
    }
    Ok(())
}
