//! The firm, and its usual rules. They are written into each record, so that a day means the same to every program. A record
//! follows them for as long as it agrees with them.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::edit::Calendar;
use super::model::record;
use super::{Break, Car, Day, Driver, Place, Ride, When, fold, spaces};

/// What it costs to send somebody other than a passenger's favourite driver, unless the ride says.
pub const FAVOURITE_COST: f64 = 20.0;
/// A break may begin this long before the hours after which it is owed.
const BREAK_WINDOW_MIN: f64 = 180.0;
/// Words in the name of an airport, and airports that are mostly named without one.
const AIRPORT: [&str; 22] = [
    "airport",
    "airfield",
    "flughafen",
    "aéroport",
    "aeropuerto",
    "aeroporto",
    "luchthaven",
    "heathrow",
    "gatwick",
    "stansted",
    "schiphol",
    "orly",
    "roissy",
    "barajas",
    "laguardia",
    "jfk",
    "lga",
    "ewr",
    "lhr",
    "lgw",
    "lax",
    "cdg",
];

record! {
    Firm {} optional {
        name: String,
        phone: String,
        /// The names of the cars' categories, from 0 up.
        classes: Vec<String>,
    }
}

record! {
    Usual {} optional {
        min_shift_min: f64,
        wage_per_h: f64,
        cost_per_km: f64,
        break_min: f64,
        /// A longer shift has the break.
        break_after_min: f64,
        grace_min: f64,
        /// How long before a pickup its driver is due. Absent where lateness within the grace costs nothing.
        early_min: Option<f64>,
        board_min: f64,
        airport_board_min: f64,
        flight_board_min: f64,
        /// At both ends of the ride.
        wheelchair_board_min: f64,
        vip_bump_cost: Option<f64>,
    }
}

/// What the usual rules say of one ride, or what a ride has in their place.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RideTerms {
    pub early_min: Option<f64>,
    pub grace_min: Option<f64>,
    pub board_min: f64,
    alight_min: f64,
    bump_cost: Option<f64>,
}

/// What makes boarding take longer.
#[derive(Clone, Copy, PartialEq)]
struct Boarding {
    at_airport: bool,
    from_flight: bool,
    with_wheelchair: bool,
}

/// The name of each place by its id, which is what tells an airport.
pub struct Airports<'a>(FxHashMap<&'a str, &'a str>);

impl<'a> Airports<'a> {
    pub fn among(places: impl IntoIterator<Item = &'a Place>) -> Self {
        Self(places.into_iter().map(|place| (place.id.as_str(), place.label())).collect())
    }

    fn boarding(&self, ride: &Ride) -> Boarding {
        let is_airport = |stop: &super::Stop| {
            let name = self.0.get(stop.place.as_str()).copied().unwrap_or(&stop.place);
            let mut words =
                [name, &stop.label].into_iter().flat_map(|text| text.split(|it: char| !it.is_alphanumeric()));
            words.any(|word| word.len() > 2 && AIRPORT.contains(&fold(word).as_str()))
        };
        let at_airport = ride.stops.first().is_some_and(is_airport);
        Boarding {
            at_airport,
            // Somebody who is going to catch a flight boards as quickly as anybody.
            from_flight: !ride.flight.is_empty() && (at_airport || !ride.destination().is_some_and(is_airport)),
            with_wheelchair: spaces::unseated(&ride.takes) > 0,
        }
    }
}

impl RideTerms {
    pub fn of(ride: &Ride, calendar: &Calendar) -> Self {
        let first = ride.stops.first().filter(|_| !ride.is_job());
        let from_pickup = |time: Option<When>| Some(calendar.minutes(first?.earliest?, time?));
        Self {
            early_min: from_pickup(first.and_then(|stop| stop.due)).map(|minutes| 0.0 - minutes),
            grace_min: from_pickup(first.and_then(|stop| stop.latest)),
            board_min: first.map_or(0.0, |stop| stop.dwell_min),
            alight_min: ride.destination().map_or(0.0, |stop| stop.dwell_min),
            bump_cost: ride.bump_cost,
        }
    }

    /// Those of a ride from a sheet, whose driver is due at the pickup time.
    pub fn as_read(self) -> Self {
        Self { early_min: Some(0.0), grace_min: self.grace_min, ..Self::default() }
    }

    /// Those of a ride that has only been given its time.
    pub fn bare() -> Self {
        Self { grace_min: Some(0.0), ..Self::default() }
    }

    /// Changes each of the ride's terms that is as in `self` to what `to` has.
    pub fn follow(self, to: Self, ride: &mut Ride, calendar: &Calendar) {
        let own = Self::of(ride, calendar);
        follow(&mut ride.bump_cost, self.bump_cost, to.bump_cost);
        let [first, .., last] = &mut ride.stops[..] else { return };
        follow(&mut first.dwell_min, self.board_min, to.board_min);
        follow(&mut last.dwell_min, self.alight_min, to.alight_min);
        let Some(pickup) = first.earliest else { return };
        if own.early_min == self.early_min && to.early_min != self.early_min {
            first.due = to.early_min.map(|minutes| calendar.after(pickup, -minutes));
        }
        if own.grace_min == self.grace_min && to.grace_min != self.grace_min {
            first.latest = to.grace_min.map(|minutes| calendar.after(pickup, minutes));
        }
    }
}

fn follow<T: PartialEq>(value: &mut T, from: T, to: T) {
    if *value == from {
        *value = to;
    }
}

/// The least, among equally common ones.
fn commonest(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut counts = BTreeMap::<u64, usize>::new();
    values.for_each(|value| *counts.entry(value.to_bits()).or_default() += 1);
    counts.into_iter().rev().max_by_key(|&(_, count)| count).map(|(bits, _)| f64::from_bits(bits))
}

impl Usual {
    pub(crate) fn sensible() -> Self {
        Self {
            min_shift_min: 240.0,
            wage_per_h: 20.0,
            cost_per_km: 0.3,
            break_min: 30.0,
            break_after_min: 360.0,
            grace_min: 15.0,
            early_min: Some(5.0),
            board_min: 3.0,
            airport_board_min: 10.0,
            flight_board_min: 20.0,
            wheelchair_board_min: 8.0,
            vip_bump_cost: Some(5000.0),
        }
    }

    /// The day's own, or else what is commonest among its records.
    pub(crate) fn of(day: &Day) -> Self {
        day.usual.clone().unwrap_or_else(|| {
            let (calendar, airports) = (Calendar::of(day), Airports::among(&day.places));
            let rides = day.rides.iter().filter(|ride| !ride.is_job());
            let rides: Vec<_> = rides.map(|ride| (RideTerms::of(ride, &calendar), airports.boarding(ride))).collect();
            let boarding = |is_meant: fn(Boarding) -> bool| {
                commonest(rides.iter().filter(|it| is_meant(it.1)).map(|it| it.0.board_min)).unwrap_or(0.0)
            };
            let of_drivers = |value: fn(&Driver) -> f64| commonest(day.drivers.iter().map(value)).unwrap_or(0.0);
            let break_after_min = of_drivers(|it| it.breaks.first().and_then(|rest| rest.before_min).unwrap_or(0.0));
            let break_min = of_drivers(|it| it.breaks.first().map_or(0.0, |rest| rest.minutes));
            Self {
                min_shift_min: of_drivers(|it| it.min_shift_min),
                wage_per_h: of_drivers(|it| it.wage_per_h),
                cost_per_km: commonest(day.cars.iter().map(|car| car.cost_per_km)).unwrap_or(0.0),
                break_min: if break_after_min > 0.0 { break_min } else { 0.0 },
                break_after_min: if break_after_min > 0.0 { break_after_min } else { Self::sensible().break_after_min },
                grace_min: commonest(rides.iter().filter_map(|it| it.0.grace_min)).unwrap_or(0.0),
                early_min: commonest(rides.iter().filter_map(|it| it.0.early_min)).filter(|&early| early >= 0.0),
                board_min: boarding(|it| !it.at_airport && !it.from_flight && !it.with_wheelchair),
                airport_board_min: boarding(|it| it.at_airport && !it.from_flight),
                flight_board_min: boarding(|it| it.from_flight),
                wheelchair_board_min: boarding(|it| it.with_wheelchair),
                vip_bump_cost: None,
            }
        })
    }

    pub(crate) fn terms(&self, ride: &Ride, airports: &Airports) -> RideTerms {
        let Boarding { at_airport, from_flight, with_wheelchair } = airports.boarding(ride);
        let only = |applies: bool, minutes: f64| if applies { minutes } else { 0.0 };
        let alight_min = only(with_wheelchair, self.wheelchair_board_min);
        let longer = only(at_airport, self.airport_board_min).max(only(from_flight, self.flight_board_min));
        let terms = RideTerms {
            board_min: self.board_min.max(longer).max(alight_min),
            alight_min,
            bump_cost: self.vip_bump_cost.filter(|_| ride.vip),
            ..RideTerms::bare()
        };
        match ride.stops.first().and_then(|stop| stop.earliest) {
            Some(_) => RideTerms { early_min: self.early_min, grace_min: Some(self.grace_min), ..terms },
            None => terms,
        }
    }

    pub(crate) fn rest(&self) -> Option<Break> {
        let (minutes, after) = (self.break_min, self.break_after_min);
        let (after_min, before_min) = (Some((after - BREAK_WINDOW_MIN).max(after / 2.0)), Some(after));
        (minutes > 0.0).then(|| Break { minutes, after_min, before_min, ..Break::default() })
    }

    /// No longer than the driver can work.
    pub(crate) fn least_shift(&self, driver: &Driver, calendar: &Calendar) -> f64 {
        let hours = driver.end_latest.map(|end| calendar.minutes(driver.start_earliest, end).max(0.0));
        let pinned = driver.pinned_start.zip(driver.pinned_end).map(|(start, end)| calendar.minutes(start, end));
        [hours, pinned, driver.max_shift_min].into_iter().flatten().fold(self.min_shift_min, f64::min)
    }

    pub(crate) fn driver(&self, driver: Driver, calendar: &Calendar) -> Driver {
        let min_shift_min = self.least_shift(&driver, calendar);
        Driver { min_shift_min, wage_per_h: self.wage_per_h, breaks: Vec::from_iter(self.rest()), ..driver }
    }

    pub(crate) fn car(&self, car: Car) -> Car {
        Car { cost_per_km: self.cost_per_km, ..car }
    }
}

impl Day {
    /// Every record that kept to the old rules keeps to these.
    pub(crate) fn take_usual(&mut self, new: Usual) {
        let (old, calendar, airports) = (Usual::of(self), Calendar::of(self), Airports::among(&self.places));
        for driver in &mut self.drivers {
            let [from, to] = [&old, &new].map(|usual| usual.driver(driver.clone(), &calendar));
            follow(&mut driver.min_shift_min, from.min_shift_min, to.min_shift_min);
            follow(&mut driver.wage_per_h, from.wage_per_h, to.wage_per_h);
            follow(&mut driver.breaks, from.breaks, to.breaks);
        }
        self.cars.iter_mut().for_each(|car| follow(&mut car.cost_per_km, old.cost_per_km, new.cost_per_km));
        for ride in self.rides.iter_mut().chain(self.attention.iter_mut().flat_map(|row| &mut row.ride)) {
            old.terms(ride, &airports).follow(new.terms(ride, &airports), ride, &calendar);
        }
        self.usual = Some(new);
    }

    pub(crate) fn class_name(&self, category: u32) -> String {
        let name = self.firm.classes.get(category as usize).filter(|name| !name.is_empty());
        name.cloned().unwrap_or_else(|| format!("Class {category}"))
    }

    /// The skills, features and ids that a ride can need, prefer or bar.
    pub(crate) fn tags_on_offer(&self) -> impl Iterator<Item = &String> {
        let drivers = self.drivers.iter().flat_map(|it| it.skills.iter().chain([&it.id]));
        let firms = self.contractors.iter().flat_map(|it| it.skills.iter().chain([&it.id]));
        drivers.chain(firms).chain(self.cars.iter().flat_map(|car| &car.features))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;
    use crate::testing::{at, on_a_line, transfer};

    #[test]
    fn records_follow_the_usual_rules_unless_they_overrule_them() {
        let with = |mut ride: Value, field: &str, value: Value| {
            ride[field] = value;
            ride
        };
        let driver =
            |id: &str, wage: u32| json!({"id": id, "base": "A", "start_earliest": at(360), "wage_per_h": wage});
        let mut day: Day = serde_json::from_value(on_a_line(json!({
            "drivers": [driver("D1", 15), driver("D2", 15), with(driver("D3", 25), "end_latest", json!(at(480)))],
            "rides": [
                transfer("R1", "A", "B", 540),
                transfer("R2", "D", "B", 540),
                with(transfer("R3", "D", "B", 540), "flight", json!("LH 900")),
                with(transfer("R4", "B", "D", 540), "flight", json!("LH 901")),
                with(with(transfer("R5", "A", "B", 540), "takes", json!({"wheelchair": 1})), "vip", json!(true)),
            ],
        })))
        .unwrap();
        day.places[3].name = "Flughafen Köln/Bonn".into();
        day.take_usual(Usual::sensible());
        let pay: Vec<_> =
            day.drivers.iter().map(|it| (it.wage_per_h, it.min_shift_min, it.breaks[0].before_min)).collect();
        assert_eq!(pay, [(20.0, 240.0, Some(360.0)), (20.0, 240.0, Some(360.0)), (25.0, 120.0, Some(360.0))]);
        let boarding = |day: &Day| day.rides.iter().map(|ride| ride.stops[0].dwell_min).collect::<Vec<_>>();
        assert_eq!(boarding(&day), [3.0, 10.0, 20.0, 3.0, 8.0]);
        let Ride { stops, bump_cost, .. } = &day.rides[4];
        assert_eq!([stops[0].due, stops[0].latest].map(|it| it.unwrap().to_string()), [at(535), at(555)]);
        assert_eq!((stops[1].dwell_min, *bump_cost, day.validate()), (8.0, Some(5000.0), vec![]));

        day.rides[0].stops[0].dwell_min = 1.0;
        day.take_usual(Usual { board_min: 4.0, break_min: 0.0, ..Usual::sensible() });
        assert_eq!((boarding(&day), day.drivers[0].breaks.len()), (vec![1.0, 10.0, 20.0, 4.0, 8.0], 0));
    }
}
