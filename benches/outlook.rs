//! How often the first choice for a ride is the one that solving again finds best:
//! `cargo bench --features bench --bench outlook -- [DAY [RIDES [SECONDS]]]`, with the seconds of each new solve.

use std::error::Error;
use std::path::Path;
use std::time::Duration;

use runsheet::{Day, bench::outlook::bench_outlook};

const FIRST_SOLVE: Duration = Duration::from_secs(8);
const CENT: f64 = 0.01;

fn least(changes: &[f64]) -> f64 {
    changes.iter().copied().fold(f64::INFINITY, f64::min)
}

fn mean(amounts: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = amounts.len() as f64;
    amounts.sum::<f64>() / count
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let day = Day::read(Path::new(&arguments.next().unwrap_or("assets/sample.ron".into())))?;
    let rides = arguments.next().map_or(Ok(20), |rides| rides.parse())?;
    let again = Duration::try_from_secs_f64(arguments.next().map_or(Ok(1.0), |seconds| seconds.parse())?)?;
    let trials = bench_outlook(day, rides, FIRST_SOLVE, again);
    let kinds = trials.first().ok_or("no ride has two choices")?.advised.len();
    println!(
        "{} rides, {:.1} candidates each",
        trials.len(),
        mean(trials.iter().map(|it| it.solved_again.len() as f64))
    );
    println!("{:<20}{:>8}{:>12}{:>12}{:>12}", "ranked by", "agrees", "mean loss", "mean error", "worst time");
    for kind in 0..kinds {
        let (mut losses, mut errors, mut worst) = (Vec::new(), Vec::new(), Duration::ZERO);
        for trial in &trials {
            let (_, changes, time) = &trial.advised[kind];
            let first = changes.iter().position(|&change| change < least(changes) + CENT).unwrap_or(0);
            losses.push(trial.solved_again[first] - least(&trial.solved_again));
            errors.extend(changes.iter().zip(&trial.solved_again).map(|(advised, real)| (advised - real).abs()));
            worst = worst.max(*time);
        }
        let (name, agrees) = (trials[0].advised[kind].0, losses.iter().filter(|&&loss| loss < CENT).count());
        let (loss, error) = (mean(losses.into_iter()), mean(errors.into_iter()));
        println!("{name:<20}{agrees:>8}{loss:>12.2}{error:>12.2}{worst:>12.1?}");
    }
    let by_chance = |score: fn(f64) -> f64| {
        mean(trials.iter().map(|it| mean(it.solved_again.iter().map(|real| score(real - least(&it.solved_again))))))
    };
    let agrees = by_chance(|loss| f64::from(loss < CENT)) * trials.len() as f64;
    println!("{:<20}{agrees:>8.1}{:>12.2}", "chance", by_chance(|loss| loss));
    Ok(())
}
