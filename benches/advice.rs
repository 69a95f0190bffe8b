//! Times advice on a solved day: `cargo bench --bench advice -- [DAY]`.
//!
//! `ride` is all the advice for one ride but its remedies, and is to take under 50 ms on a day of 685 rides.

use std::error::Error;
use std::path::Path;
use std::time::Duration;

use runsheet::{Day, bench_advice};

fn report(name: &str, mut times: Vec<Duration>) {
    times.sort();
    if let (Some(median), Some(worst)) = (times.get(times.len() / 2), times.last()) {
        println!("{name:<10} median {median:>9.2?}   worst {worst:>9.2?}");
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().skip(1).find(|argument| !argument.starts_with("--"));
    let day = Day::read(Path::new(path.as_deref().unwrap_or("assets/sample.ron")))?;
    for (name, times) in bench_advice(day) {
        report(name, times);
    }
    Ok(())
}
