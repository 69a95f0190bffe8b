//! The roads that the selection and the cars under way drive along, for the map.

use std::collections::HashMap;

use egui::Context;

use crate::app::desk::{Desk, Focus, Notice};
use crate::services::{Osrm, Server, ServiceError};
use crate::task::Task;
use crate::travel::{crow_km, position};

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

    /// So far along the road, or along the straight line until that is known.
    pub fn along(&self, ends: Ends, share: f64) -> [f64; 2] {
        let line = self.known.get(&key(ends)).filter(|road| road.len() > 1).map_or(&ends[..], |road| road);
        let steps = line.windows(2).map(|step| (step, crow_km(step[0], step[1])));
        let mut left = share * steps.clone().map(|(_, km)| km).sum::<f64>();
        for (step, km) in steps {
            if left < km {
                return [0, 1].map(|axis| step[0][axis] + left / km * (step[1][axis] - step[0][axis]));
            }
            left -= km;
        }
        line[line.len() - 1]
    }
}

fn legs_of(desk: &Desk, focus: Focus) -> Vec<Ends> {
    let places = match focus {
        Focus::Driver(driver) => {
            desk.board().lane(driver).work.iter().flat_map(|work| &work.calls).map(|call| call.place).collect()
        }
        Focus::Ride(ride) => desk.board().ride(ride).places.to_vec(),
    };
    let stops: Vec<_> = places.into_iter().filter_map(|place| position(&desk.day().places[place])).collect();
    stops.windows(2).map(|pair| [pair[0], pair[1]]).collect()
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
    let (is_free, region) =
        (shapes.task.is_none() && (subject.is_none() || shapes.failed_on != subject), desk.region_for_roads().cloned());
    if !is_free || region.is_none() && desk.settings.servers.osrm.is_empty() {
        return;
    }
    let mut legs = subject.map(|focus| legs_of(desk, focus)).unwrap_or_default();
    // A server is not asked about a whole fleet.
    legs.extend(
        desk.document.past().iter().filter(|_| region.is_some()).flat_map(|past| &past.cars).map(|car| car.at.ends),
    );
    legs.retain(|&ends| ends[0] != ends[1] && !desk.places.shapes.known.contains_key(&key(ends)));
    if !legs.is_empty() {
        let (address, home) = (desk.settings.servers.osrm.clone(), desk.home.clone());
        let rate = desk.settings.servers.osrm_requests_per_s;
        let task = Task::spawn(ctx, move |cancel| {
            if let Some(region) = region {
                return Ok(legs.into_iter().map(|ends| (key(ends), region.shape(ends))).collect());
            }
            let osrm = Osrm::new(Server::at(&address)?, rate, &home);
            legs.into_iter().map(|ends| Ok((key(ends), osrm.shape(ends, cancel)?))).collect()
        });
        desk.places.shapes.task = Some((subject, task));
    }
}
