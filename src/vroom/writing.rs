//! A day as a VROOM problem. Times are Unix time, and costs are in cents.

use std::collections::{BTreeSet, HashSet};

use serde_json::Value;

use super::solution::without_nothing;
use super::{Break, Costs, Input, Job, Losses, Matrices, Shipment, Vehicle, Window};
use crate::day::{Car, Day, Driver, Ride, Spaces, When};
use crate::problem::{PlaceIx, Problem};
use crate::travel::{Leg, position};

/// With more, the tables would take gigabytes.
const MOST_PLACES: usize = 5_000;
/// For a pair of places with no way between them.
const NO_WAY: f64 = 1e6;
/// A last amount, of which a private ride takes all and a shared one 1.
const WHOLE_CAR: u32 = 1000;
const OPEN_FOR_S: u64 = 60 * 86_400;

struct Writer<'a> {
    problem: &'a Problem,
    day: &'a Day,
    /// All that some ride needs. A car's class is one of them.
    tags: Vec<String>,
    first: u64,
    losses: Losses,
}

fn class(category: u32) -> String {
    format!("class {category}")
}

impl Writer<'_> {
    fn window(&self, [from, until]: [Option<When>; 2]) -> Window {
        let unix = |when: When| when.unix(&self.day.zone()).max(0) as u64;
        [from.map_or(self.first, unix), until.map_or(self.first + OPEN_FOR_S, unix)]
    }

    fn at(&self, place: &str) -> (Option<[f64; 2]>, Option<usize>) {
        let nth = self.problem.names.place(place).map(PlaceIx::ix);
        (nth.and_then(|nth| position(&self.day.places[nth])).map(|[lat, lon]| [lon, lat]), nth)
    }

    fn skills(&self, has: impl Fn(&String) -> bool) -> Vec<u32> {
        self.tags.iter().zip(1..).filter(|(tag, _)| has(tag)).map(|(_, skill)| skill).collect()
    }

    fn amounts(&self, seats: u32, spaces: &Spaces, of_the_car: u32) -> Vec<u32> {
        let spaces = self.day.spaces_taken().into_iter().map(|name| spaces.get(name).copied().unwrap_or_default());
        [seats].into_iter().chain(spaces).chain([of_the_car]).collect()
    }

    fn vehicle(&mut self, id: u64, driver: &Driver, car: &Car) -> Vehicle {
        let losses = &mut self.losses;
        losses.note_if(
            driver.wage_per_h > 0.0,
            "wages are paid for driving and service only, with no overtime or least hours",
        );
        losses.note_if(
            driver.max_shift_min.is_some() || driver.start_latest.is_some(),
            "a shift's greatest length and latest start are left out",
        );
        losses.note_if(
            driver.breaks.iter().any(|it| it.earliest.is_none() || !it.places.is_empty()),
            "breaks after so many hours, or at set places, are left out",
        );
        losses.note_if(
            driver.on_duty || driver.wait_cost_per_h > 0.0 || driver.min_paid_km > 0.0,
            "duty, paid waiting and a least paid distance are left out",
        );
        let (end, cents) =
            ((!driver.ends_anywhere).then(|| self.at(driver.end.as_ref().unwrap_or(&driver.base))), |cost: f64| {
                Some((100.0 * cost).round() as u32)
            });
        let ((start, start_index), (end, end_index)) = (self.at(&driver.base), end.unwrap_or_default());
        let lowest = car.category.saturating_sub(self.day.rules.max_upgrade.unwrap_or(u32::MAX));
        let classes: HashSet<String> = self
            .day
            .rides
            .iter()
            .map(|it| it.category)
            .filter(|it| (lowest..=car.category).contains(it))
            .map(class)
            .collect();
        let by_the_clock = driver.breaks.iter().filter(|it| it.earliest.is_some() && it.places.is_empty());
        let rest = |(it, id): (&crate::day::Break, u64)| Break {
            id,
            time_windows: vec![self.window([it.earliest, it.latest])],
            service: (60.0 * it.minutes) as u32,
        };
        Vehicle {
            description: format!("{} in {}", driver.id, car.id),
            capacity: self.amounts(car.seats, &car.spaces, WHOLE_CAR),
            costs: Costs {
                fixed: cents(driver.fixed_cost + car.fixed_cost),
                per_hour: cents(driver.drive_cost_per_h + driver.wage_per_h),
                per_task_hour: cents(driver.service_cost_per_h + driver.wage_per_h),
                per_km: cents(car.cost_per_km + driver.pay_per_km),
            },
            skills: self.skills(|tag| {
                *tag == driver.id || driver.skills.contains(tag) || car.features.contains(tag) || classes.contains(tag)
            }),
            time_window: Some(self.window([Some(driver.start_earliest), driver.end_latest])),
            breaks: by_the_clock.zip(1..).map(rest).collect(),
            max_travel_time: driver.max_drive_min.map(|most| (60.0 * most) as u32),
            profile: None,
            id,
            start,
            start_index,
            end,
            end_index,
        }
    }

    /// `id` is that of its first task, and the next that of its second.
    fn add(&mut self, id: u64, ride: &Ride, input: &mut Input) {
        let losses = &mut self.losses;
        losses.note_if(ride.stops.len() > 2, "a ride with more than two stops is left out");
        losses.note_if(
            ride.stops.iter().any(|it| it.due.is_some()),
            "being late costs nothing, up to a stop's latest time",
        );
        losses.note_if(
            ride.stops.iter().any(|it| it.leg_min.is_some()),
            "a ride's own duration is replaced by the table's",
        );
        losses.note_if(
            ride.max_ride_min.is_some() || ride.booked_at.is_some(),
            "a longest ride and the time of booking are left out",
        );
        losses
            .note_if(!ride.barred.is_empty() || !ride.prefers.is_empty(), "barred and favourite drivers are left out");
        let task = |nth: usize| {
            let (stop, (location, location_index)) = (&ride.stops[nth], self.at(&ride.stops[nth].place));
            let time_windows =
                Vec::from_iter(stop.earliest.or(stop.latest).map(|_| self.window([stop.earliest, stop.latest])));
            let (id, service) = (id + nth as u64, (60.0 * stop.dwell_min).round() as u32);
            Job { id, description: ride.id.clone(), location, location_index, service, time_windows, ..Job::default() }
        };
        let skills = self.skills(|tag| {
            ride.needs.contains(tag) || ride.locked_to.as_ref() == Some(tag) || *tag == class(ride.category)
        });
        let amount = self.amounts(ride.load(), &ride.takes, if ride.shared { 1 } else { WHOLE_CAR });
        match ride.stops.len() {
            1 => input.jobs.push(Job {
                skills,
                delivery: vec![0; amount.len()],
                pickup: vec![0; amount.len()],
                ..task(0)
            }),
            2 => input.shipments.push(Shipment { pickup: task(0), delivery: task(1), amount, skills, priority: None }),
            _ => {}
        }
    }
}

/// Each driver keeps one car: their own, or else the next free one of their base.
pub fn problem_of(problem: &Problem) -> Result<(Value, Losses), String> {
    let day = &*problem.day.standing_alone();
    if day.places.len() > MOST_PLACES {
        return Err(format!("has {} places, and VROOM's tables are written for up to {MOST_PLACES}", day.places.len()));
    }
    let needed =
        day.rides.iter().flat_map(|it| it.needs.iter().chain(&it.locked_to).cloned().chain([class(it.category)]));
    let first = day
        .drivers
        .iter()
        .map(|driver| driver.start_earliest.unix(&day.zone()).max(0) as u64)
        .min()
        .unwrap_or_default();
    let (tags, mut input) = (needed.collect::<BTreeSet<_>>().into_iter().collect(), Input::default());
    let mut writer = Writer { problem, day, tags, first, losses: Losses::default() };
    let mut free: Vec<&Car> = day.cars.iter().filter(|car| !day.is_off_the_road(car)).collect();
    for (driver, id) in day.drivers.iter().zip(1..).filter(|(driver, _)| !driver.off_sick) {
        let is_free =
            |car: &Car| car.base == driver.base && day.drivers.iter().all(|it| it.car.as_ref() != Some(&car.id));
        let car = free.iter().position(|car| driver.car.as_ref().map_or_else(|| is_free(car), |own| *own == car.id));
        writer.losses.note_if(car.is_none(), "cars are not handed over, so a driver for whom none is left is left out");
        input.vehicles.extend(car.map(|nth| writer.vehicle(id, driver, free.remove(nth))));
    }
    day.rides.iter().zip((1..).step_by(2)).for_each(|(ride, id)| writer.add(id, ride, &mut input));
    let (mut losses, rules) = (writer.losses, &day.rules);
    losses.note_if(!day.travel.traffic.is_empty(), "traffic is left out: times are those of free roads");
    losses.note_if(!day.contractors.is_empty(), "contractors are left out");
    losses.note_if(!day.rides.is_empty(), "VROOM serves all that it can, whatever leaving a ride out would cost");
    losses.note_if(
        !rules.reserve.is_empty() || rules.upgrade_cost > 0.0 || rules.weights != Default::default(),
        "the reserve, upgrade costs and weights are left out",
    );
    losses.note_if(rules.max_detour_min.or(rules.max_detour_pct).is_some(), "limits on detours are left out");
    let table = |of: fn(Leg) -> f64| {
        let all = || (0..day.places.len()).map(PlaceIx::new);
        Some(
            all()
                .map(|from| all().map(|to| of(problem.roads.leg(from, to)).min(NO_WAY * 10.0).round()).collect())
                .collect(),
        )
    };
    input.matrices.insert(
        "car".into(),
        Matrices { durations: table(|leg| leg.free_flow_s.min(NO_WAY)), distances: table(|leg| 1000.0 * leg.km) },
    );
    let mut json = serde_json::to_value(input).map_err(|error| error.to_string())?;
    without_nothing(&mut json);
    Ok((json, losses))
}
