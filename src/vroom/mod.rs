//! The JSON of the VROOM solver, for what both programs can state. `docs/vroom.md` has the mapping.

mod reading;
mod solution;
#[cfg(test)]
mod tests;
mod writing;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub use reading::Taken;
pub use writing::problem_of;

/// What could not be carried over, each with how often.
#[derive(Debug, Default)]
pub struct Losses(BTreeMap<String, usize>);

type Window = [u64; 2];
type Table = Vec<Vec<f64>>;

#[derive(Default, Serialize, Deserialize)]
struct Input {
    vehicles: Vec<Vehicle>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    jobs: Vec<Job>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    shipments: Vec<Shipment>,
    #[serde(default)]
    matrices: BTreeMap<String, Matrices>,
    /// The older form of one table of durations.
    #[serde(skip_serializing)]
    matrix: Option<Table>,
}

#[derive(Default, Serialize, Deserialize)]
struct Matrices {
    durations: Option<Table>,
    distances: Option<Table>,
}

/// A job, or with no amounts, skills or priority of its own, one end of a shipment.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Job {
    id: u64,
    #[serde(default)]
    description: String,
    /// Longitude first.
    location: Option<[f64; 2]>,
    location_index: Option<usize>,
    #[serde(default)]
    setup: u32,
    #[serde(default)]
    service: u32,
    #[serde(default)]
    time_windows: Vec<Window>,
    #[serde(default, alias = "amount")]
    delivery: Vec<u32>,
    #[serde(default)]
    pickup: Vec<u32>,
    #[serde(default)]
    skills: Vec<u32>,
    priority: Option<u8>,
}

#[derive(Default, Serialize, Deserialize)]
struct Shipment {
    pickup: Job,
    delivery: Job,
    #[serde(default)]
    amount: Vec<u32>,
    #[serde(default)]
    skills: Vec<u32>,
    priority: Option<u8>,
}

#[derive(Default, Serialize, Deserialize)]
struct Vehicle {
    id: u64,
    #[serde(default)]
    description: String,
    profile: Option<String>,
    start: Option<[f64; 2]>,
    start_index: Option<usize>,
    end: Option<[f64; 2]>,
    end_index: Option<usize>,
    #[serde(default)]
    capacity: Vec<u32>,
    #[serde(default)]
    costs: Costs,
    #[serde(default)]
    skills: Vec<u32>,
    time_window: Option<Window>,
    #[serde(default)]
    breaks: Vec<Break>,
    max_travel_time: Option<u32>,
}

#[derive(Default, Serialize, Deserialize)]
struct Costs {
    fixed: Option<u32>,
    per_hour: Option<u32>,
    per_task_hour: Option<u32>,
    per_km: Option<u32>,
}

#[derive(Default, Serialize, Deserialize)]
struct Break {
    id: u64,
    #[serde(default)]
    time_windows: Vec<Window>,
    #[serde(default)]
    service: u32,
}

impl Losses {
    fn note_if(&mut self, is_so: bool, what: &str) {
        if is_so {
            *self.0.entry(what.into()).or_default() += 1;
        }
    }

    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|(what, &count)| if count > 1 { format!("{what} ({count} times)") } else { what.clone() })
    }
}
