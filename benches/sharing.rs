//! Loads a real server on loopback, and kills it once. Usage: `sharing DAY CLOCK [PHONES] [MINUTES]`.
//!
//! With 685 rides, 5 desks and 200 phones, 99% of operations are to be acknowledged in 100 ms, and memory is to be level.

use std::error::Error;
use std::path::Path;
use std::time::Duration;

use runsheet::bench::sharing::{Load, bench_sharing};

fn main() -> Result<(), Box<dyn Error>> {
    let args: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    let [day, clock, rest @ ..] = &args[..] else {
        return Err("give a planned day, and a time on it such as 2026-03-10T08:00".into());
    };
    let (phones, minutes) =
        (rest.first().map_or(Ok(200), |it| it.parse())?, rest.get(1).map_or(Ok(10), |it| it.parse())?);
    let load = Load { desks: 5, phones, lasts: Duration::from_secs(60 * minutes), clock: clock.parse()? };
    println!(
        "{}",
        bench_sharing(Path::new(env!("CARGO_BIN_EXE_runsheet")), runsheet::Day::read(Path::new(day))?, &load)?
    );
    Ok(())
}
