//! Plans a day without the window: `cargo run --release --no-default-features --example plan -- [DAY]`.

use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use runsheet::{Day, DayError, Solver};

fn main() -> Result<(), DayError> {
    let day = match std::env::args_os().nth(1) {
        Some(path) => Day::read(Path::new(&path))?,
        None => Day::read(Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/sample.ron")))?,
    };
    let solution = Solver::default().time_limit(Duration::from_secs(2)).solve(&day, &AtomicBool::new(false))?;
    for (ride, taker) in solution.assignments() {
        println!("{ride}\t{}", taker.unwrap_or("unassigned"));
    }
    println!("The plan costs {:.2}.", solution.cost());
    if let Some(bound) = solution.lower_bound() {
        println!("None costs less than {bound:.2}.");
    }
    Ok(())
}
