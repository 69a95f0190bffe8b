//! What a car has on board through a shift of shared loads.

use egui_phosphor::regular as icon;

use crate::day::spaces::{self, STRETCHER, WHEELCHAIR};
use crate::day::{Ride, Spaces};
use crate::problem::Time;

/// The sign of a wheelchair or a stretcher, or nothing.
pub fn mark(takes: &Spaces) -> &'static str {
    let signs = [(STRETCHER, icon::BED), (WHEELCHAIR, icon::WHEELCHAIR)];
    signs.into_iter().find(|(name, _)| spaces::count(takes, name) > 0).map_or("", |(_, sign)| sign)
}

/// The signs of all that is special about a ride.
pub fn marks(ride: &Ride) -> String {
    let only = |applies: bool, sign| if applies { sign } else { "" };
    [
        only(ride.vip, icon::STAR),
        mark(&ride.takes),
        only(!ride.flight.is_empty(), icon::AIRPLANE_TILT),
        only(!ride.notes.is_empty(), icon::NOTE),
    ]
    .concat()
}

/// What is left of a ride's load, and its spaces.
#[derive(Clone)]
pub struct Load {
    pub ride: String,
    pub seats: u32,
    pub takes: Spaces,
}

impl Load {
    /// Its share of the chart's stack. A passenger with no seat is aboard all the same.
    pub fn size(&self) -> u32 {
        self.seats.saturating_add(spaces::unseated(&self.takes))
    }
}

/// A time in which nothing is loaded or unloaded.
pub struct Level {
    pub from: Time,
    pub to: Time,
    pub seats: u32,
    /// In the order of loading.
    pub aboard: Vec<Load>,
}

impl Level {
    pub fn load(&self) -> u32 {
        self.aboard.iter().map(|load| load.seats).sum()
    }

    pub fn takes(&self) -> Spaces {
        let mut sum = Spaces::new();
        for (name, count) in self.aboard.iter().flat_map(|load| &load.takes) {
            *sum.entry(name.clone()).or_default() += count;
        }
        sum
    }

    pub fn size(&self) -> u32 {
        self.aboard.iter().map(Load::size).sum()
    }

    /// "2 of 6", and after a plus those who take no seat, with their sign.
    pub fn fill(&self) -> String {
        let (seated, takes) = (format!("{} of {}", self.load(), self.seats), self.takes());
        match spaces::unseated(&takes) {
            0 => seated,
            unseated => format!("{seated} + {unseated}{}", mark(&takes)),
        }
    }

    pub fn words(&self) -> String {
        let part = |load: &Load| format!("{} ({})", load.ride, with_spaces(load.seats.to_string(), &load.takes));
        let all = with_spaces(format!("{} of {}", self.load(), self.seats), &self.takes());
        format!("{all} on board: {}", self.aboard.iter().map(part).collect::<Vec<_>>().join(", "))
    }
}

fn with_spaces(seats: String, takes: &Spaces) -> String {
    let words = spaces::in_words(takes);
    if words.is_empty() { seats } else { format!("{seats}, {words}") }
}

#[derive(Default)]
pub struct Cargo {
    /// In order of time. An empty car has none.
    pub levels: Vec<Level>,
    aboard: Vec<Load>,
    since: Time,
}

impl Cargo {
    /// A load counts from the start of its pickup to the end of its drop. Returns what is on board after the stop.
    pub fn call(&mut self, ride: &Ride, stop: usize, (start, end): (Time, Time), seats: u32) -> u32 {
        if !ride.is_job() {
            self.carry_until(if stop == 0 { start } else { end }, seats);
            if stop == 0 {
                self.aboard.push(Load { ride: ride.id.clone(), seats: ride.load(), takes: ride.takes.clone() });
            } else if stop + 1 >= ride.stops.len() {
                self.aboard.retain(|load| load.ride != ride.id);
            } else if let Some(load) = self.aboard.iter_mut().find(|load| load.ride == ride.id) {
                load.seats = load.seats.saturating_sub(ride.stops[stop].unload);
            }
        }
        self.aboard.iter().map(Load::size).sum()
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
        self.levels.iter().max_by_key(|level| level.size())
    }
}
