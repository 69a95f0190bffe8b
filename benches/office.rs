//! Times an office. Usage: `office year FILE.office [RIDES]`, or `office week RIDES SEED SECONDS`.
//!
//! With a year at 700 rides a day, a date is to open in 0.3 s and a search to take 50 ms.

use std::error::Error;
use std::path::Path;
use std::time::Duration;

use runsheet::bench::office::{bench_week, bench_year};

fn main() -> Result<(), Box<dyn Error>> {
    let args: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    match &args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["year", file, rides @ ..] => {
            for (what, mut times) in bench_year(Path::new(file), rides.first().map_or(Ok(700), |it| it.parse())?)? {
                times.sort();
                println!("{what}: median {:.2?}, worst {:.2?}", times[times.len() / 2], times[times.len() - 1]);
            }
        }
        ["week", rides, seed, seconds] => {
            let [by_day, together] = bench_week(rides.parse()?, seed.parse()?, Duration::from_secs(seconds.parse()?))?;
            println!("day by day: {by_day}\ntogether:   {together}");
        }
        _ => return Err("give year FILE.office [RIDES], or week RIDES SEED SECONDS".into()),
    }
    Ok(())
}
