//! Weights to start from, scaled to what a shift costs on the day, so that they suit any currency and fleet.

use crate::day::{Day, Weights, limits};

/// The shift that presets are measured in.
const HOURS: f64 = 8.0;
const KM: f64 = 200.0;
/// What it is taken to cost on a day where drivers and cars are free.
const NOMINAL_COST: f64 = 100.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Preset {
    CostOnly,
    ServeEverything,
    SmallestFleet,
    LeastIdling,
    Limousines,
}

impl Preset {
    pub const ALL: [Self; 5] =
        [Self::CostOnly, Self::ServeEverything, Self::SmallestFleet, Self::LeastIdling, Self::Limousines];

    /// Its name, and what it does.
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::CostOnly => ("Cost only", "The cheapest plan by the day’s own costs."),
            Self::ServeEverything => ("Serve everything", "A ride is left only where nobody can take it."),
            Self::SmallestFleet => ("Fewest drivers and cars", "Longer and fuller shifts, at some cost."),
            Self::LeastIdling => ("Least driving and waiting", "Tighter routes, with more drivers if need be."),
            Self::Limousines => {
                ("Limousine service", "Work first, then drivers and cars, upgrades, driving and waiting.")
            }
        }
    }

    pub fn weights(self, day: &Day) -> Weights {
        // In shifts: an hour unserved, a driver, a car, an upgrade, an hour of driving and one of waiting. Whatever makes
        // serving dearer makes leaving dearer too, or rides would be dropped to save it.
        let shares = match self {
            Self::CostOnly => [0.0; 6],
            Self::ServeEverything => [20.0, 0.0, 0.0, 0.0, 0.0, 0.0],
            Self::SmallestFleet => [0.5, 1.0, 1.0, 0.0, 0.0, 0.0],
            Self::LeastIdling => [0.25, 0.0, 0.0, 0.0, 0.25, 0.125],
            // Laurent and Hao, 4.3.3: table 3's weights, each over its figure for one driver. Those are the means of
            // table 7, which has no unserved hours: half an hour is assumed.
            Self::Limousines => [100.0 / 0.5, 1.0, 1.0, 0.1 / 0.62, 0.01 / 1.63, 0.005 / 1.35],
        };
        let shift = cost_of_a_shift(day);
        let [unserved_per_h, driver, car, upgrade, driving_per_h, waiting_per_h] =
            shares.map(|share| to_two_digits(share * shift).min(*limits::COST.end()));
        Weights { unserved_per_h, driver, car, upgrade, driving_per_h, waiting_per_h }
    }
}

/// For the average driver in the average car, driving half of the time.
fn cost_of_a_shift(day: &Day) -> f64 {
    let drivers = day.drivers.iter().map(|it| {
        let hour = it.wage_per_h + (it.drive_cost_per_h + it.wait_cost_per_h) / 2.0;
        it.fixed_cost + HOURS * hour + KM * it.pay_per_km
    });
    let cost = mean(drivers) + mean(day.cars.iter().map(|it| it.fixed_cost + KM * it.cost_per_km));
    if cost > 0.0 { cost } else { NOMINAL_COST }
}

fn mean(amounts: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = amounts.len().max(1);
    amounts.sum::<f64>() / count as f64
}

/// And to whole cents.
fn to_two_digits(amount: f64) -> f64 {
    let step = 10_f64.powf((amount * 100.0).max(10.0).log10().floor() - 1.0);
    (amount * 100.0 / step).round() * step / 100.0
}
