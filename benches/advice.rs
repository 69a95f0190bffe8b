//! Times advice on a solved day: `cargo bench --features bench --bench advice -- [DAY]`.
//!
//! `drag` is every verdict on one ride with its words, and is to take under 5 ms on a day of 300 patients' rides.
//! `ride` is all the advice for one ride but its remedies, and is to take under 50 ms on a day of 685 rides.

mod timing;

use runsheet::{DayError, bench::bench_advice};

fn main() -> Result<(), DayError> {
    for (name, times) in bench_advice(timing::day_or("assets/sample.ron")?) {
        timing::report(name, times);
    }
    Ok(())
}
