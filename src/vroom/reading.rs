//! A VROOM problem as a day.

use std::collections::HashMap;
use std::sync::Arc;

use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::{Input, Job, Losses, Table, Vehicle, Window};
use crate::day::{Break, Car, Day, Driver, FORMAT, Matrix, Place, Ride, Spaces, Stop, When};
use crate::travel::Estimates;

/// Smaller times count from the start of the planning, which is then put at the start of 2024.
const FIRST_TIMESTAMP: u64 = 100_000_000;
const START_OF_2024: i64 = 1_704_067_200;
/// A window that ends later than this after the first has no end.
const LONGEST_S: u64 = 50 * 86_400;
const USUAL_PER_HOUR: u32 = 3600;
/// VROOM serves all that it can, so leaving a task out costs this many times the dearest trip for it alone.
const UNSERVED_TRIPS: f64 = 10.0;

/// What a stop is in VROOM's terms. The depot's end of a job is none.
#[derive(Clone)]
pub(super) struct Task {
    pub kind: &'static str,
    pub job: Job,
}

type Stops = Vec<(Stop, Option<Task>)>;

pub struct Taken {
    pub day: Day,
    pub losses: Losses,
    /// What is added to VROOM's times to make Unix time.
    pub(super) origin: i64,
    pub(super) tasks: Vec<Vec<Option<Task>>>,
    pub(super) priorities: Vec<u32>,
    pub(super) vehicles: Vec<Vehicle>,
}

struct Reader {
    day: Day,
    losses: Losses,
    origin: i64,
    first: u64,
    /// Where there are no tables, the places by their coordinates.
    known: Option<HashMap<[u64; 2], usize>>,
}

fn skills(all: &[u32]) -> Vec<String> {
    all.iter().map(|skill| format!("skill {skill}")).collect()
}

/// The first amount is seats, and the others are spaces.
fn amounts(all: &[u32]) -> (u32, Spaces) {
    let others = all.iter().enumerate().skip(1).filter(|(_, count)| **count > 0);
    (
        all.first().copied().unwrap_or_default(),
        others.map(|(nth, &count)| (format!("amount {}", nth + 1), count)).collect(),
    )
}

impl Reader {
    fn when(&self, time: u64) -> When {
        let second = Timestamp::from_second(self.origin.saturating_add_unsigned(time)).unwrap_or(Timestamp::MAX);
        When::from(&second.to_zoned_datetime(TimeZone::UTC))
    }

    fn end(&self, window: Option<Window>) -> Option<When> {
        window.filter(|window| window[1].saturating_sub(self.first) < LONGEST_S).map(|window| self.when(window[1]))
    }

    fn widest(&mut self, windows: &[Window]) -> Option<Window> {
        self.losses.note_if(windows.len() > 1, "of several time windows, only the widest is kept");
        windows.iter().copied().rev().max_by_key(|window| window[1].saturating_sub(window[0]))
    }

    fn place(&mut self, who: &str, location: Option<[f64; 2]>, index: Option<usize>) -> Result<Option<String>, String> {
        let places = &mut self.day.places;
        let nth = match (&mut self.known, location, index) {
            (_, None, None) => return Ok(None),
            (Some(known), Some(at), _) => *known.entry(at.map(f64::to_bits)).or_insert_with(|| {
                places.push(Place { id: format!("P{}", places.len()), ..Place::default() });
                places.len() - 1
            }),
            (None, _, Some(index)) if index < places.len() => index,
            (None, _, Some(index)) => return Err(format!("{who}: the matrix has no row {index}")),
            (None, _, None) => return Err(format!("{who}: with a matrix, give the index of each location")),
            (Some(_), None, _) => return Err(format!("{who}: with no matrix, give the coordinates of each location")),
        };
        location.into_iter().for_each(|[lon, lat]| (places[nth].lon, places[nth].lat) = (Some(lon), Some(lat)));
        Ok(Some(places[nth].id.clone()))
    }

    fn vehicle(&mut self, vehicle: &Vehicle) -> Result<(), String> {
        let (id, who, costs) = (format!("V{}", vehicle.id), format!("vehicle {}", vehicle.id), &vehicle.costs);
        let (start, end) =
            (self.place(&who, vehicle.start, vehicle.start_index)?, self.place(&who, vehicle.end, vehicle.end_index)?);
        self.losses.note_if(start.is_none(), "a vehicle with no start begins where it ends");
        let base = start.or(end.clone()).ok_or_else(|| format!("{who}: give a start or an end"))?;
        let (hours, (seats, spaces)) = (vehicle.time_window, amounts(&vehicle.capacity));
        let opens = hours.map_or(self.first, |hours| hours[0]);
        let mut breaks = Vec::new();
        for it in &vehicle.breaks {
            self.losses.note_if(true, "a break is taken only if its route spans the whole of its window");
            let window = self.widest(&it.time_windows);
            let (earliest, latest) = (window.map(|window| self.when(window[0])), self.end(window));
            breaks.extend(latest.map(|_| Break {
                minutes: f64::from(it.service) / 60.0,
                earliest,
                latest,
                ..Break::default()
            }));
        }
        let rate = |rate: Option<u32>| f64::from(rate.unwrap_or_default());
        self.day.cars.push(Car {
            id: id.clone(),
            base: base.clone(),
            seats,
            spaces,
            cost_per_km: rate(costs.per_km),
            ..Car::default()
        });
        self.day.drivers.push(Driver {
            name: vehicle.description.clone(),
            car: Some(id.clone()),
            skills: skills(&vehicle.skills),
            ends_anywhere: end.is_none(),
            end: end.filter(|end| *end != base),
            start_earliest: self.when(opens),
            end_latest: self.end(hours),
            max_drive_min: vehicle.max_travel_time.map(|most| f64::from(most) / 60.0),
            fixed_cost: rate(costs.fixed),
            drive_cost_per_h: rate(costs.per_hour.or(Some(USUAL_PER_HOUR))),
            service_cost_per_h: rate(costs.per_task_hour),
            id,
            base,
            breaks,
            ..Driver::default()
        });
        Ok(())
    }

    fn stop(&mut self, kind: &'static str, job: &Job) -> Result<(Stop, Option<Task>), String> {
        let who = format!("{kind} {}", job.id);
        let place =
            self.place(&who, job.location, job.location_index)?.ok_or_else(|| format!("{who}: has no location"))?;
        self.losses.note_if(job.setup > 0, "setup is added to service, also straight after a task at the same place");
        let (window, dwell_min) =
            (self.widest(&job.time_windows), (f64::from(job.setup) + f64::from(job.service)) / 60.0);
        let (earliest, latest) = (window.map(|window| self.when(window[0])), self.end(window));
        let stop = Stop { place, earliest, latest, dwell_min, label: job.description.clone(), ..Stop::default() };
        Ok((stop, Some(Task { kind, job: job.clone() })))
    }

    /// What a job delivers is loaded where all vehicles start, and what it picks up goes to where all end.
    fn stops_of(&mut self, job: &Job) -> Result<(Stops, Vec<u32>), String> {
        let (own, drivers) = (self.stop("job", job)?, &self.day.drivers);
        let [delivers, collects] = [&job.delivery, &job.pickup].map(|amounts| amounts.iter().any(|&amount| amount > 0));
        let common = |place: fn(&Driver) -> Option<&String>| {
            place(&drivers[0]).filter(|&first| drivers.iter().all(|it| place(it) == Some(first))).cloned()
        };
        let (start, end) = (
            common(|it| Some(&it.base)),
            common(|it| (!it.ends_anywhere).then(|| it.end.as_ref().unwrap_or(&it.base))),
        );
        let last_start = drivers.iter().map(|driver| driver.start_earliest).max_by_key(|when| when.local);
        let are_staggered = drivers.iter().any(|driver| Some(driver.start_earliest) != last_start);
        self.losses.note_if(delivers && collects, "of a job that delivers and picks up, only the delivery takes room");
        Ok(match (start.filter(|_| delivers), end.filter(|_| collects && !delivers)) {
            (Some(place), _) => {
                self.losses
                    .note_if(are_staggered, "a vehicle may load again at the depot until the last one has started");
                (vec![(Stop { place, latest: last_start, ..Stop::default() }, None), own], job.delivery.clone())
            }
            (_, Some(place)) => {
                self.losses.note_if(true, "what a job picks up may be unloaded at the depot before the route's end");
                (vec![own, (Stop { place, ..Stop::default() }, None)], job.pickup.clone())
            }
            _ => {
                self.losses.note_if(delivers || collects, "a job's amounts count only if all vehicles have one depot");
                (vec![own], Vec::new())
            }
        })
    }

    fn tables(&mut self, input: &mut Input) -> Result<(), String> {
        let profile = |vehicle: &Vehicle| vehicle.profile.clone().unwrap_or("car".into());
        let first = input.vehicles.first().map(profile).ok_or("vehicles: there are none")?;
        self.losses.note_if(
            input.vehicles.iter().any(|it| profile(it) != first),
            "all vehicles travel by the first one's profile",
        );
        let given = input.matrices.remove(&first).unwrap_or_default();
        let Some(durations) = given.durations.or(input.matrix.take()) else {
            self.losses
                .note_if(true, "with no matrix, travel times are estimates: `runsheet roads` gives a day real ones");
            self.known = Some(HashMap::new());
            return Ok(());
        };
        let filled = |table: Table| table.into_iter().map(|row| row.into_iter().map(Some).collect()).collect();
        let distances = given.distances.unwrap_or_else(|| durations.iter().map(|row| vec![0.0; row.len()]).collect());
        self.day.places = (0..durations.len()).map(|nth| Place { id: format!("P{nth}"), ..Place::default() }).collect();
        self.day.travel.matrix =
            Arc::new(Matrix { seconds: Some(filled(durations)), metres: Some(filled(distances)), network: None });
        Ok(())
    }

    /// Of three legs that are each as long as any.
    fn dearest_trip(&self) -> f64 {
        let (day, matrix) = (&self.day, &self.day.travel.matrix);
        let longest =
            |table: &Option<crate::day::Table>| table.iter().flatten().flatten().flatten().copied().reduce(f64::max);
        let [metres, seconds] = longest(&matrix.metres).zip(longest(&matrix.seconds)).map_or_else(
            || {
                let legs =
                    day.places.iter().map(|place| Estimates::leg([day.places[0].clone(), place.clone()], &day.travel));
                legs.fold([0.0; 2], |[metres, seconds], leg| {
                    [(2000.0 * leg.km).max(metres), (2.0 * leg.free_flow_s).max(seconds)]
                })
            },
            Into::into,
        );
        let dwell_h =
            day.rides.iter().map(|ride| ride.stops.iter().map(|it| it.dwell_min / 60.0).sum()).fold(0.0, f64::max);
        let trip = |(driver, car): (&Driver, &Car)| {
            let way = driver.drive_cost_per_h * seconds / 3600.0 + car.cost_per_km * metres / 1000.0;
            driver.fixed_cost + 3.0 * way + driver.service_cost_per_h * dwell_h
        };
        day.drivers.iter().zip(&day.cars).map(trip).fold(1.0, f64::max)
    }
}

impl Taken {
    pub fn from_json(text: &str) -> Result<Self, String> {
        let (mut losses, mut json) = (Losses::default(), serde_json::Deserializer::from_str(text));
        let mut unknown = |path: serde_ignored::Path| {
            let path = path.to_string();
            let names: Vec<&str> =
                path.split('.').filter(|part| *part != "?" && part.parse::<usize>().is_err()).collect();
            losses.note_if(true, &format!("{:.100} is left out", names.join(".")));
        };
        let mut input: Input =
            serde_path_to_error::deserialize(serde_ignored::Deserializer::new(&mut json, &mut unknown))
                .map_err(|it| it.to_string())?;
        let ends = input.jobs.iter().chain(input.shipments.iter().flat_map(|it| [&it.pickup, &it.delivery]));
        let windows =
            ends.flat_map(|job| &job.time_windows).chain(input.vehicles.iter().flat_map(|it| &it.time_window));
        // A window that is open at its start begins at 0, among timestamps too.
        let first = windows
            .map(|window| window[0])
            .filter(|&start| start >= FIRST_TIMESTAMP)
            .min()
            .map_or(0, |first| first - 86_400);
        let (origin, mut day) = (
            if first == 0 { START_OF_2024 } else { 0 },
            Day { format: FORMAT, timezone: "UTC".into(), ..Day::default() },
        );
        day.travel.round_s = Some(1);
        let ends =
            input.jobs.iter_mut().chain(input.shipments.iter_mut().flat_map(|it| [&mut it.pickup, &mut it.delivery]));
        let windows = ends
            .flat_map(|job| &mut job.time_windows)
            .chain(input.vehicles.iter_mut().flat_map(|it| &mut it.time_window));
        windows.for_each(|window| window[0] = window[0].max(first));
        let mut reader = Reader { day, losses, origin, first, known: None };
        reader.tables(&mut input)?;
        input.vehicles.iter().try_for_each(|vehicle| reader.vehicle(vehicle))?;
        let (mut tasks, mut all) = (Vec::new(), Vec::new());
        for job in &input.jobs {
            all.push((format!("J{}", job.id), reader.stops_of(job)?, &job.skills, job.priority));
        }
        for it in &input.shipments {
            let stops = vec![reader.stop("pickup", &it.pickup)?, reader.stop("delivery", &it.delivery)?];
            all.push((format!("S{}", it.pickup.id), (stops, it.amount.clone()), &it.skills, it.priority));
        }
        let priorities = all.iter().map(|it| it.3.unwrap_or_default().into()).collect();
        let (shared, has_room) =
            (all.iter().any(|it| it.1.0.len() > 1), input.vehicles.iter().any(|it| !it.capacity.is_empty()));
        for (id, (stops, amount), needs, priority) in all {
            // Where nothing has an amount, each takes one of seats enough for all, which the router is quick with.
            let ((load, takes), (stops, own)) =
                (if has_room { amounts(&amount) } else { (1, Spaces::new()) }, stops.into_iter().unzip());
            let bump_cost = Some(1.0 + f64::from(priority.unwrap_or_default()));
            reader.day.rides.push(Ride {
                id,
                stops,
                load: Some(load),
                takes,
                shared,
                needs: skills(needs),
                bump_cost,
                ..Ride::default()
            });
            tasks.push(own);
        }
        let (worth, rides) = ((UNSERVED_TRIPS * reader.dearest_trip()).ceil(), reader.day.rides.len() as u32);
        reader.day.rides.iter_mut().flat_map(|ride| &mut ride.bump_cost).for_each(|cost| *cost *= worth);
        reader.day.cars.iter_mut().filter(|_| !has_room).for_each(|car| car.seats = rides.max(1));
        let day = reader.day.checked().map_err(|causes| causes[0].to_string())?;
        Ok(Self { day, losses: reader.losses, origin, tasks, priorities, vehicles: input.vehicles })
    }
}
