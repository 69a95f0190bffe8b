//! Room in the cars for what the rides take, where no sheet has said how much there is.

use super::counted;
use super::vocabulary::{Meaning, mentions};
use crate::day::spaces::{self, CHILD_SEAT, STRETCHER, SUITCASE, WHEELCHAIR};
use crate::day::{Car, Day, Ride, limits};

/// Any car can take luggage or be given a child seat. The others need a car that is said to be built for them.
const BUILT_FOR: [(&str, &[Meaning]); 4] =
    [(WHEELCHAIR, &["=wheelchair", "=accessible"]), (STRETCHER, &["=stretcher"]), (SUITCASE, &[]), (CHILD_SEAT, &[])];

fn booked(day: &Day) -> impl Iterator<Item = &Ride> {
    day.rides.iter().chain(day.attention.iter().flat_map(|row| &row.ride))
}

/// Gives the cars the spaces that none of them lists, and says what it did and which rides still fit no car.
pub fn provide(day: &mut Day) -> Vec<String> {
    let most = spaces::most_taken(booked(day));
    let mut notes = Vec::new();
    for (name, signs) in BUILT_FOR {
        let is_stated = day.cars.iter().any(|car| car.spaces.contains_key(name));
        let Some(&count) = most.get(name).filter(|_| !is_stated) else { continue };
        let mut given = Vec::new();
        for car in day.cars.iter_mut().filter(|car| signs.is_empty() || is_described_as(car, signs)) {
            // Shared rides add up, so there is room for as much with every seat.
            let room = if signs.is_empty() { count.saturating_mul(car.seats.max(1)) } else { count };
            car.spaces.insert(name.into(), room.min(*limits::SPACE_COUNT.end() as u32));
            given.push(car.id.as_str());
        }
        if !given.is_empty() {
            let what = match signs {
                [] => "every car was given enough for any ride".into(),
                _ => format!("{:.200} got {count}, going by name and features", given.join(", ")),
            };
            notes
                .push(format!("No car lists {name} spaces, so {what}. Give the cars their own numbers if they differ"));
        }
    }
    notes.extend(most.keys().filter_map(|name| too_little(day, name)));
    notes
}

fn is_described_as(car: &Car, signs: &[Meaning]) -> bool {
    car.features.iter().chain([&car.name]).any(|text| signs.iter().any(|sign| mentions(text, sign)))
}

fn too_little(day: &Day, name: &str) -> Option<String> {
    let room = day.cars.iter().filter(|car| !car.off_road).map(|car| spaces::count(&car.spaces, name)).max()?;
    let left: Vec<_> = booked(day).filter(|ride| spaces::count(&ride.takes, name) > room).map(|it| &*it.id).collect();
    let (rides, ids) = (counted(left.len(), "ride"), left.join(", "));
    (!left.is_empty()).then(|| {
        format!("No car has the {name:.60} spaces for {rides} ({ids:.200}): add them to a car that has the room")
    })
}
