//! The roads that the selection drives along, for the map.

use std::collections::HashMap;

use egui::Context;

use crate::app::desk::{Desk, Focus, Notice};
use crate::services::{Osrm, Server, ServiceError};
use crate::task::Task;
use crate::travel::position;

type Ends = [[f64; 2]; 2];
type Key = [[u64; 2]; 2];
type Fetching = Task<Result<Vec<(Key, Vec<[f64; 2]>)>, ServiceError>>;

#[derive(Default)]
pub struct Shapes {
    known: HashMap<Key, Vec<[f64; 2]>>,
    task: Option<(Option<Focus>, Fetching)>,
    /// A server that failed is left alone while this stays selected.
    failed_on: Option<Focus>,
}

fn key(ends: Ends) -> Key {
    ends.map(|at| at.map(f64::to_bits))
}

impl Shapes {
    /// Empty until the road is known.
    pub fn between(&self, from: [f64; 2], to: [f64; 2]) -> Vec<[f64; 2]> {
        self.known.get(&key([from, to])).cloned().unwrap_or_default()
    }
}

fn missing_legs(desk: &Desk, focus: Focus) -> Vec<Ends> {
    let places = match focus {
        Focus::Driver(driver) => {
            desk.board().lane(driver).work.iter().flat_map(|work| &work.calls).map(|call| call.place).collect()
        }
        Focus::Ride(ride) => desk.board().ride(ride).places.to_vec(),
    };
    let stops: Vec<_> = places.into_iter().filter_map(|place| position(&desk.day().places[place])).collect();
    let legs = stops.windows(2).map(|pair| [pair[0], pair[1]]);
    legs.filter(|&ends| ends[0] != ends[1] && !desk.places.shapes.known.contains_key(&key(ends))).collect()
}

pub fn poll(ctx: &Context, desk: &mut Desk) {
    desk.follow_day();
    let subject = desk.selection.map(|focus| desk.driver_of(focus).map_or(focus, Focus::Driver));
    let shapes = &mut desk.places.shapes;
    shapes.task.take_if(|(wanted_for, _)| *wanted_for != subject);
    if let Some(outcome) = shapes.task.as_ref().and_then(|(_, task)| task.poll()) {
        shapes.task = None;
        match outcome.and_then(|ended| ended.map_err(|error| error.to_string())) {
            Ok(fetched) => shapes.known.extend(fetched),
            Err(error) => {
                shapes.failed_on = subject;
                desk.notice = Some(Notice::Refused(format!("The map shows straight lines: {error}")));
            }
        }
    }
    let is_free = shapes.task.is_none() && shapes.failed_on != subject && !desk.settings.servers.osrm.is_empty();
    let legs = subject.filter(|_| is_free).map(|focus| missing_legs(desk, focus)).unwrap_or_default();
    if !legs.is_empty() {
        let (address, home) = (desk.settings.servers.osrm.clone(), desk.home.clone());
        let rate = desk.settings.servers.osrm_requests_per_s;
        let task = Task::spawn(ctx, move |cancel| {
            let osrm = Osrm::new(Server::at(&address)?, rate, &home);
            legs.into_iter().map(|ends| Ok((key(ends), osrm.shape(ends, cancel)?))).collect()
        });
        desk.places.shapes.task = Some((subject, task));
    }
}
