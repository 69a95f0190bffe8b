//! Rows as drivers and cars, and the words that they share with rides.

use jiff::civil::Date;
use rustc_hash::FxHashMap;

use super::Role;
use super::line::{Line, Taken};
use super::places::Gazetteer;
use crate::day::{Car, Day, Driver, When, fold};

/// By category. A ride may have a car of its own category, or of a higher one.
const VEHICLES: [&str; 4] =
    ["sedan,saloon,standard,economy,taxi,car,any", "suv,estate,wagon", "van,minivan,mpv,sprinter", "minibus,bus,coach"];
const GARAGES: [&str; 3] = ["garage", "depot", "base"];

/// The day's own spelling of its tags and ids, by their folded form.
pub struct Words {
    tags: FxHashMap<String, String>,
    takers: FxHashMap<String, String>,
}

impl Words {
    pub fn of(day: &Day) -> Self {
        let drivers = day.drivers.iter().map(|it| (&it.id, &it.name, &it.skills));
        let takers: Vec<_> = drivers.chain(day.contractors.iter().map(|it| (&it.id, &it.name, &it.skills))).collect();
        let tags = day.rides.iter().flat_map(|ride| &ride.needs).chain(day.cars.iter().flat_map(|car| &car.features));
        let tags = tags.chain(takers.iter().flat_map(|(id, _, skills)| skills.iter().chain([*id])));
        let mut names = FxHashMap::default();
        for (id, name, _) in &takers {
            // A name that two share names neither.
            names.entry(fold(name)).and_modify(String::clear).or_insert_with(|| (*id).clone());
        }
        names.retain(|name, id| !name.is_empty() && !id.is_empty());
        names.extend(takers.iter().map(|(id, ..)| (fold(id), (*id).clone())));
        Self { tags: tags.map(|tag| (fold(tag), tag.clone())).collect(), takers: names }
    }

    pub fn taker(&self, name: &str) -> Option<String> {
        self.takers.get(&fold(name)).cloned()
    }

    fn tag(&mut self, text: &str) -> String {
        self.tags.entry(fold(text)).or_insert_with(|| text.trim().into()).clone()
    }

    pub fn tags(&mut self, line: &Line, role: Role) -> Vec<String> {
        let texts = line.value(role).split([';', ',', '|', '\n']).filter(|text| !text.trim().is_empty());
        texts.map(|text| self.tag(text)).collect()
    }

    /// A category, or for a type that has no rank, a tag that ride and car must share.
    pub fn vehicle(&mut self, line: &Line) -> (u32, Option<String>) {
        let (text, name) = (line.value(Role::VehicleType), fold(line.value(Role::VehicleType).trim_end_matches('.')));
        let rank = VEHICLES.iter().position(|names| names.split(',').any(|other| other == name));
        match rank.map(|rank| rank as u16).or(name.parse().ok()) {
            Some(category) => (category.into(), None),
            None => (0, (!text.is_empty()).then(|| self.tag(text))),
        }
    }
}

pub struct Crew<'a> {
    pub day: &'a Day,
    pub words: Words,
    pub places: Gazetteer<'a>,
}

impl Crew<'_> {
    /// A row that names no base has the fleet's, where there is just one.
    fn base(&mut self, line: &mut Line) -> String {
        let name = line.value(Role::Base);
        let found = if name.is_empty() {
            let mut bases = self.day.cars.iter().map(|car| &car.base);
            let only = bases.next().filter(|first| bases.all(|other| other == *first)).cloned();
            only.or_else(|| GARAGES.iter().find_map(|name| self.places.named(name)))
        } else {
            self.places.named(name)
        };
        found.unwrap_or_else(|| {
            let unknown = format!("its base \"{name:.100}\" is not a known place");
            line.lack_of(Role::Base, name, if name.is_empty() { "it has no base".into() } else { unknown });
            name.into()
        })
    }

    pub fn car(&mut self, mut line: Line) -> Taken<Car> {
        let (id, name) = id_and_name(&line);
        let (category, kind) = self.words.vehicle(&line);
        if line.value(Role::Seats).is_empty() {
            line.lack(Role::Seats, "it has no number of seats".into());
        }
        let car = Car {
            id,
            name: if name.is_empty() { line.value(Role::VehicleType).into() } else { name },
            base: self.base(&mut line),
            seats: line.count(Role::Seats).unwrap_or(0),
            category,
            features: self.words.tags(&line, Role::Features).into_iter().chain(kind).collect(),
            cost_per_km: line.money(Role::DistanceCost).unwrap_or(0.0),
            fixed_cost: line.money(Role::FixedCost).unwrap_or(0.0),
            ..Car::default()
        };
        line.finish(car)
    }

    pub fn driver(&mut self, mut line: Line, date: Date) -> Taken<Driver> {
        let (id, name) = id_and_name(&line);
        let from = line.moment(Role::From);
        let date = from.date.unwrap_or(date);
        let start = line.when(Role::From, &from.stamp, date).unwrap_or(When { local: date.into(), offset: None });
        let (end, zone) = (line.end(Role::Until, start), line.reader.zone);
        if end.is_some_and(|end| end.unix(zone) < start.unix(zone)) {
            line.lack(Role::Until, "the driver's hours end before they start".into());
        }
        if self.day.contractors.iter().any(|contractor| contractor.id == id) {
            line.lack(Role::Id, "a contractor has this id".into());
        }
        let base = self.base(&mut line);
        let driver = Driver {
            id,
            name,
            car: self.own_car(&mut line, &base),
            base,
            start_earliest: start,
            // From 06:00 until 06:00 is round the clock.
            end_latest: end.filter(|&end| end != start),
            max_shift_min: line.minutes(Role::MaxHours, 60.0),
            wage_per_h: line.money(Role::Wage).unwrap_or(0.0),
            fixed_cost: line.money(Role::FixedCost).unwrap_or(0.0),
            skills: self.words.tags(&line, Role::Skills),
            ..Driver::default()
        };
        line.finish(driver)
    }

    fn own_car(&self, line: &mut Line, base: &str) -> Option<String> {
        let name = Some(line.value(Role::Car)).filter(|name| !name.is_empty())?;
        let key = fold(name);
        match self.day.cars.iter().find(|car| fold(&car.id) == key) {
            Some(car) if car.base == base => return Some(car.id.clone()),
            Some(car) => line.lack(Role::Car, format!("the car {} is based at {}", car.id, car.base)),
            None => line.lack(Role::Car, format!("the car \"{name:.60}\" is not in the day")),
        }
        None
    }
}

fn id_and_name(line: &Line) -> (String, String) {
    match (line.value(Role::Id), line.value(Role::Name)) {
        ("", name) => (name.into(), String::new()),
        (id, name) => (id.into(), name.into()),
    }
}
