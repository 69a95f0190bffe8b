//! What happens during a live day, and what the day file keeps of it.

use serde::{Deserialize, Serialize};

use super::model::{or_default, record};
use super::{Place, Ride, When};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Event {
    pub at: When,
    #[serde(flatten)]
    pub what: Happening,
    /// Who reported or decided it.
    #[serde(default, deserialize_with = "or_default", skip_serializing_if = "String::is_empty")]
    pub by: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Happening {
    Book {
        ride: Box<Ride>,
        #[serde(default, deserialize_with = "or_default")]
        places: Vec<Place>,
    },
    /// Replaces the booking of the same id.
    Edit {
        ride: Box<Ride>,
        #[serde(default, deserialize_with = "or_default")]
        places: Vec<Place>,
    },
    Cancel {
        ride_id: String,
    },
    NoShow {
        ride_id: String,
    },
    Retime {
        ride_id: String,
        minutes: f64,
    },
    Overrun {
        ride_id: String,
        minutes: f64,
    },
    Breakdown {
        car_id: String,
    },
    Traffic {
        factor: f64,
    },
    Sick {
        driver_id: String,
    },
    CallIn {
        driver_id: String,
    },
    Position {
        driver_id: String,
        lat: f64,
        lon: f64,
    },
    /// The real times of a ride: each happened at the event's `at`.
    Dispatch {
        ride_id: String,
    },
    Arrive {
        ride_id: String,
    },
    Pickup {
        ride_id: String,
    },
    Dropoff {
        ride_id: String,
    },
}

record! {
    /// Present in a day that has gone live. Its plan is what was driven until `clock`, and what is planned from then on.
    LiveState {
        clock: When,
    } optional {
        /// The factor of the last traffic event.
        traffic: Option<f64>,
        /// The factors before it, in order, so that a leg that was driven keeps its time.
        past_traffic: Vec<PastTraffic>,
        /// What it costs to take a ride from its driver just before the pickup.
        move_cost: f64,
        sick: Vec<String>,
        broken_cars: Vec<String>,
        /// Rides that a driver has been given for good, and those whose pickup was reported.
        dispatched: Vec<String>,
        boarded: Vec<String>,
        /// A digest of each event taken, so that a repeat is known.
        seen: Vec<String>,
        /// The events file that is followed.
        follows: Option<String>,
        log: Vec<LogEntry>,
    }
}

record! {
    /// Legs that began before `until`, and not before the last such record's, took `factor` times as long.
    PastTraffic {
        until: When,
        factor: f64,
    } optional {}
}

record! {
    LogEntry {
        at: When,
        text: String,
    } optional {
        by: String,
    }
}
