//! Invented days of each kind and any size, for trials and benchmarks. A seed always gives the same day.

mod cars;
mod patients;
mod trucks;

use fastrand::Rng;
use serde_json::{Value, json};

use super::{Day, DayError};

/// Districts of New York that places are scattered around: latitude, longitude and reach, in degrees.
const DISTRICTS: [(f64, f64, f64); 8] = [
    (40.757, -73.983, 0.011),
    (40.757, -73.983, 0.011),
    (40.720, -73.997, 0.010),
    (40.790, -73.958, 0.011),
    (40.672, -73.950, 0.030),
    (40.735, -73.870, 0.028),
    (40.710, -73.790, 0.030),
    (40.850, -73.885, 0.025),
];
const AIRPORTS: [(&str, f64, f64); 3] = [("JFK", 40.645, -73.785), ("LGA", 40.772, -73.872), ("EWR", 40.692, -74.178)];
const GARAGES: [(&str, f64, f64); 3] = [("G1", 40.745, -73.935), ("G2", 40.768, -73.990), ("G3", 40.700, -73.805)];

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Kind {
    /// A car service: fixed pickups, traffic, overtime, categories and scarce cars
    Sedan,
    /// The same with an ordinary firm's rules: a meal break, ten minutes' grace and a few shared rides
    Office,
    /// A car service with only the rules that general routing solvers can state
    Plain,
    /// Fixed trips from several depots, where vehicles are most of the cost
    Depots,
    /// Languages, equipment, seven categories, fixed pairs and changes of car
    Limousine,
    /// Jobs on the spot with soft deadlines, for units that are out already
    Roadside,
    /// Full loads with revenues and wide windows, and duties that end anywhere
    Drayage,
    /// Shared loads in time windows, where vehicles are most of the cost
    Parcels,
    /// Shared loads over two days, with lunches, nights away, guaranteed pay and a reserve
    Freight,
    /// Shared rides to appointments and back, with wheelchairs, escorts, longest rides and limits on driving
    Patients,
}

pub fn generate(kind: Kind, rides: usize, seed: u64) -> Result<Day, DayError> {
    let landmarks = AIRPORTS.iter().chain(&GARAGES).map(|(id, lat, lon)| json!({"id": id, "lat": lat, "lon": lon}));
    let mut city = City { rng: Rng::with_seed(seed), places: landmarks.collect() };
    let mut day = match kind {
        Kind::Sedan => cars::sedan(&mut city, rides),
        Kind::Office => cars::office(&mut city, rides),
        Kind::Plain => cars::plain(&mut city, rides),
        Kind::Depots => cars::depots(&mut city, rides),
        Kind::Limousine => cars::limousine(&mut city, rides),
        Kind::Roadside => trucks::roadside(&mut city, rides),
        Kind::Drayage => trucks::drayage(&mut city, rides),
        Kind::Parcels => trucks::parcels(&mut city, rides),
        Kind::Freight => trucks::freight(&mut city, rides),
        Kind::Patients => patients::patients(&mut city, rides),
    };
    (day["format"], day["timezone"], day["currency"]) = (json!(super::FORMAT), json!("America/New_York"), json!("USD"));
    (day["name"], day["places"]) = (json!(format!("{kind:?}, {rides} rides, seed {seed}")), json!(city.places));
    for (list, letter) in [("rides", 'R'), ("drivers", 'D'), ("cars", 'C')] {
        for (position, record) in day[list].as_array_mut().into_iter().flatten().enumerate() {
            record["id"] = json!(format!("{letter}{}", position + 1));
        }
    }
    Day::from_json(&day.to_string())
}

struct City {
    rng: Rng,
    places: Vec<Value>,
}

/// A place's id, and where it is.
type Spot = (String, f64, f64);

impl City {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.u32(..choices.len() as u32) as usize]
    }

    fn chance(&mut self, share: f64) -> bool {
        self.rng.f64() < share
    }

    /// A new place, up to so many degrees from a point and mostly nearer.
    fn near(&mut self, (lat, lon, reach): (f64, f64, f64)) -> Spot {
        let mut scatter = |centre: f64| ((centre + reach * (self.rng.f64() - self.rng.f64())) * 1e5).round() / 1e5;
        let (lat, lon, id) = (scatter(lat), scatter(lon), format!("P{}", self.places.len()));
        self.places.push(json!({"id": id, "lat": lat, "lon": lon}));
        (id, lat, lon)
    }

    fn address(&mut self) -> Spot {
        let district = self.pick(&DISTRICTS);
        self.near(district)
    }

    fn airport(&mut self) -> Spot {
        let (id, lat, lon) = self.pick(&AIRPORTS);
        (id.into(), lat, lon)
    }

    fn tags(&mut self, names: &[&'static str], share: f64) -> Vec<&'static str> {
        names.iter().copied().filter(|_| self.chance(share)).collect()
    }
}

/// Minutes after the first midnight.
fn at(minutes: i64) -> String {
    format!("2027-05-{:02}T{:02}:{:02}:00", 11 + minutes / 1440, minutes / 60 % 24, minutes % 60)
}

/// The kilometres and the minutes that a booking states for its own way.
fn way(from: &Spot, to: &Spot) -> (f64, i64) {
    let km = 1.3 * ((111.2 * (from.1 - to.1)).powi(2) + (84.3 * (from.2 - to.2)).powi(2)).sqrt();
    ((km * 10.0).round() / 10.0, 6 + (1.6 * km) as i64)
}

fn own_car(driver: usize) -> String {
    format!("C{}", driver + 1)
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use clap::ValueEnum;

    use super::*;
    use crate::problem::Problem;
    use crate::testing::{assert_sound, solved};

    #[test]
    fn each_kind_repeats_for_a_seed_and_most_of_its_rides_can_be_served() {
        for &kind in Kind::value_variants() {
            let day = generate(kind, 30, 7).unwrap();
            assert!(day == generate(kind, 30, 7).unwrap() && day != generate(kind, 30, 8).unwrap());
            assert_eq!([day.rides.len(), generate(kind, 1, 7).unwrap().rides.len()], [30, 1]);
            let problem = Problem::new(Arc::new(day));
            let roster = solved(&problem, 20).roster;
            assert_sound(&problem, &roster);
            assert!(roster.to_plan(&problem).bumped.len() < 15, "{kind:?}");
        }
    }
}
