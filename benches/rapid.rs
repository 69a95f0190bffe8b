//! Times adaptive labelling's first plan and its warm updates: `cargo bench --features bench --bench rapid -- [DAY]`.

mod timing;

use runsheet::{DayError, bench::rapid::bench_rapid};

fn main() -> Result<(), DayError> {
    for (name, times) in bench_rapid(&timing::day_or("assets/drayage.ron")?) {
        timing::report(&name, times);
    }
    Ok(())
}
