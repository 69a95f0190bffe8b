//! What happens during a live day, and what the day file keeps of it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::model::{or_default, record};
use super::{Approval, Car, Driver, Place, Ride, When};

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
        /// For each of `places` in turn. One that has none joins the travel tables at the estimate.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        ways: Vec<super::Ways>,
    },
    /// Replaces the booking of the same id.
    Edit {
        ride: Box<Ride>,
        #[serde(default, deserialize_with = "or_default")]
        places: Vec<Place>,
        /// For each of `places` in turn. One that has none joins the travel tables at the estimate.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        ways: Vec<super::Ways>,
    },
    Cancel {
        ride_id: String,
    },
    NoShow {
        ride_id: String,
    },
    /// Brings back a booking that was cancelled, or whose passenger was taken not to have come.
    Restore {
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
        /// Legs that start from then on take their usual time again.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        until: Option<When>,
    },
    /// The driver will reach the pickup so much later than planned.
    Late {
        ride_id: String,
        minutes: f64,
    },
    /// The ride is unassigned, though its driver has set off for it.
    TakeBack {
        ride_id: String,
    },
    /// The ride ends where its car stands, and a new one takes its passenger on from there.
    Rescue {
        ride_id: String,
    },
    /// The passenger knows that they have no car, or a late one.
    Rung {
        ride_id: String,
    },
    AddDriver {
        driver: Box<Driver>,
    },
    AddCar {
        car: Box<Car>,
    },
    /// A contractor takes so many more rides.
    Capacity {
        contractor_id: String,
        rides: u32,
    },
    /// The driver may work so much longer.
    Extend {
        driver_id: String,
        minutes: f64,
    },
    Repair {
        car_id: String,
    },
    SwapCar {
        driver_id: String,
        car_id: String,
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

impl Event {
    /// FNV-1a, since digests are stored and must stay the same from release to release.
    pub fn digest(&self) -> u64 {
        let text = serde_json::to_string(self).unwrap_or_default();
        text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3))
    }
}

impl Happening {
    /// The ride, the driver and the car that it is about.
    pub fn names(&self) -> [Option<&String>; 3] {
        use Happening::*;
        match self {
            Book { ride, .. } | Edit { ride, .. } => [Some(&ride.id), None, None],
            Cancel { ride_id }
            | Late { ride_id, .. }
            | TakeBack { ride_id }
            | Rescue { ride_id }
            | Rung { ride_id }
            | NoShow { ride_id }
            | Restore { ride_id }
            | Retime { ride_id, .. }
            | Overrun { ride_id, .. }
            | Dispatch { ride_id }
            | Arrive { ride_id }
            | Pickup { ride_id }
            | Dropoff { ride_id } => [Some(ride_id), None, None],
            Sick { driver_id } | CallIn { driver_id } | Position { driver_id, .. } => [None, Some(driver_id), None],
            Extend { driver_id, .. } | Capacity { contractor_id: driver_id, .. } => [None, Some(driver_id), None],
            AddDriver { driver } => [None, Some(&driver.id), None],
            SwapCar { driver_id, car_id } => [None, Some(driver_id), Some(car_id)],
            AddCar { car } => [None, None, Some(&car.id)],
            Breakdown { car_id } | Repair { car_id } => [None, None, Some(car_id)],
            Traffic { .. } => [None; 3],
        }
    }
}

record! {
    /// Present in a day that has gone live. Its plan is what was driven until `clock`, and what is planned from then on.
    LiveState {
        clock: When,
    } optional {
        /// The factor of the last traffic event.
        traffic: Option<f64>,
        /// When it is to end.
        traffic_until: Option<When>,
        /// The factors before it, in order, so that a leg that was driven keeps its time.
        past_traffic: Vec<PastTraffic>,
        /// The measure of what it costs to take a ride from a driver who has been told of it.
        move_cost: f64,
        sick: Vec<String>,
        broken_cars: Vec<String>,
        /// Rides that a driver has been given for good, and those whose pickup was reported.
        dispatched: Vec<String>,
        boarded: Vec<String>,
        bumped: Vec<Bump>,
        late: Vec<LateCar>,
        rung: Vec<Rung>,
        /// The plan and the bookings with which the day went live.
        planned: Option<Arc<Approval>>,
        /// The day is closed, and takes no more events.
        ended: bool,
        /// A digest of each event that was taken before the day had a history.
        seen: Vec<String>,
        /// The events file that is followed.
        follows: Option<String>,
        /// The history in words, from when the day went live.
        log: Vec<LogEntry>,
    }
}

record! {
    /// Why a ride has nobody, as it was when it lost its place.
    Bump {
        ride: String,
        cause: String,
    } optional {
        /// Its passenger expects a car: it had one, or was booked during the day.
        confirmed: bool,
    }
}

record! {
    /// A ride that no car could reach in time, and how long past its booked time it may be kept waiting.
    LateCar {
        ride: String,
        wait_min: f64,
    } optional {}
}

record! {
    /// What a passenger has been told.
    Rung {
        ride: String,
    } optional {
        by: String,
        /// None for that they have no car.
        wait_min: Option<f64>,
    }
}

record! {
    /// A booking that was taken off a live day.
    Cancelled {
        ride: Ride,
        at: When,
    } optional {
        by: String,
        no_show: bool,
        /// The driver or contractor who had it.
        taker: Option<String>,
    }
}

record! {
    /// The journal up to the moment at which the file was written. `journal` reads its entries.
    StoredHistory {
        id: String,
        revision: u32,
    } optional {
        entries: Vec<serde_json::Value>,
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
