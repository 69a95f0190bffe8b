//! What a car has on board through a shift of shared loads.

use crate::day::Ride;
use crate::problem::Time;

/// A time in which nothing is loaded or unloaded.
pub struct Level {
    pub from: Time,
    pub to: Time,
    pub seats: u32,
    /// Each ride's id and what is left of its load, in the order of loading.
    pub aboard: Vec<(String, u32)>,
}

impl Level {
    pub fn load(&self) -> u32 {
        self.aboard.iter().map(|(_, load)| load).sum()
    }

    pub fn words(&self) -> String {
        let parts: Vec<String> = self.aboard.iter().map(|(ride, load)| format!("{ride} ({load})")).collect();
        format!("{} of {} on board: {}", self.load(), self.seats, parts.join(", "))
    }
}

#[derive(Default)]
pub struct Cargo {
    /// In order of time. An empty car has none.
    pub levels: Vec<Level>,
    aboard: Vec<(String, u32)>,
    since: Time,
}

impl Cargo {
    /// A load counts from the start of its pickup to the end of its drop. Returns what is on board after the stop.
    pub fn call(&mut self, ride: &Ride, stop: usize, (start, end): (Time, Time), seats: u32) -> u32 {
        if !ride.is_job() {
            self.carry_until(if stop == 0 { start } else { end }, seats);
            if stop == 0 {
                self.aboard.push((ride.id.clone(), ride.load()));
            } else if stop + 1 >= ride.stops.len() {
                self.aboard.retain(|(id, _)| *id != ride.id);
            } else if let Some((_, load)) = self.aboard.iter_mut().find(|(id, _)| *id == ride.id) {
                *load = load.saturating_sub(ride.stops[stop].unload);
            }
        }
        self.aboard.iter().map(|(_, load)| load).sum()
    }

    pub fn carry_until(&mut self, time: Time, seats: u32) {
        if !self.aboard.is_empty() && self.since < time {
            self.levels.push(Level { from: self.since, to: time, seats, aboard: self.aboard.clone() });
        }
        self.since = time;
    }

    pub fn is_empty(&self) -> bool {
        self.aboard.is_empty()
    }

    pub fn fullest(&self) -> Option<&Level> {
        self.levels.iter().max_by_key(|level| level.load())
    }
}
