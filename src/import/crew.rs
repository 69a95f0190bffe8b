//! Rows as drivers and cars, and the words that they share with rides.

use jiff::civil::Date;
use rustc_hash::FxHashMap;

use super::line::{Line, Taken};
use super::places::Gazetteer;
use super::stamp::Stamp;
use super::standing::Standing;
use super::{Role, number, vocabulary};
use crate::day::edit::Calendar;
use crate::day::{Break, Car, Day, Driver, Usual, When, fold, limits};

/// For a break that a sheet ticks or times, and gives no length.
const USUAL_BREAK_MIN: f64 = 30.0;
/// A break with no time starts between these minutes of a shift, and so is owed in one of over six hours.
const BREAK_WINDOW_MIN: [f64; 2] = [180.0, 360.0];
/// `0:45` in a column of breaks is a length, and `12:30` a time of day.
const LONGEST_BREAK_MIN: i64 = 180;
const GARAGES: [&str; 3] = ["garage", "depot", "base"];

/// The day's own spelling of its tags and ids, by their folded form.
pub struct Words {
    tags: FxHashMap<String, String>,
    takers: FxHashMap<String, String>,
    /// The names of the categories: the day's, and then the first word that a sheet has for each.
    pub classes: Vec<String>,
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
        Self {
            tags: tags.map(|tag| (fold(tag), tag.clone())).collect(),
            takers: names,
            classes: day.firm.classes.clone(),
        }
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

    /// Drivers by their names or ids. Anything else is a tag.
    pub fn drivers(&mut self, line: &Line, role: Role) -> Vec<String> {
        if let Some(driver) = self.taker(line.value(role)) {
            return vec![driver];
        }
        let tags = self.tags(line, role).into_iter().filter(|tag| !vocabulary::says(tag, "=nobody"));
        tags.map(|tag| self.taker(&tag).unwrap_or(tag)).collect()
    }

    /// A category, or for a type that has no rank, a tag that ride and car must share.
    pub fn vehicle(&mut self, line: &Line) -> (u32, Option<String>) {
        let text = line.value(Role::VehicleType);
        if let Some(category) = self.classes.iter().position(|name| !text.is_empty() && fold(name) == fold(text)) {
            return (category as u32, None);
        }
        let ranked = vocabulary::numbered(text, "=category-").map(|rank| rank as u16);
        if let Some(rank) = ranked.map(usize::from).filter(|_| !vocabulary::says(text, "=nobody")) {
            self.classes.resize(self.classes.len().max(rank + 1), String::new());
            self.classes
                .iter_mut()
                .skip(rank)
                .take(1)
                .filter(|name| name.is_empty())
                .for_each(|name| *name = text.into());
        }
        match ranked.or(fold(text).parse().ok()) {
            Some(category) => (category.into(), None),
            None => (0, (!text.is_empty()).then(|| self.tag(text))),
        }
    }
}

pub struct Crew<'a> {
    pub day: &'a Day,
    pub calendar: Calendar,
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
            cost_per_km: line
                .money(Role::DistanceCost)
                .or(self.day.usual.as_ref().map(|it| it.cost_per_km))
                .unwrap_or(0.0),
            fixed_cost: line.money(Role::FixedCost).unwrap_or(0.0),
            off_road: line.standing() != Standing::Planned,
            spaces: line.spaces(),
            ..Car::default()
        };
        line.finish(car)
    }

    pub fn driver(&mut self, mut line: Line, date: Date) -> Taken<Driver> {
        let (id, name) = id_and_name(&line);
        let is_absent = line.standing() != Standing::Planned;
        let faults = line.lacks.len();
        let from = line.moment(Role::From);
        let date = from.date.unwrap_or(date);
        let start = line.when(Role::From, &from.stamp, date).unwrap_or(When { local: date.into(), offset: None });
        let (end, zone) = (line.end(Role::Until, start), line.reader.zone);
        if end.is_some_and(|end| end.unix(zone) < start.unix(zone)) {
            line.lack(Role::Until, "the driver's hours end before they start".into());
        }
        let (usual, is_unsaid) = (self.day.usual.clone().unwrap_or_default(), line.value(Role::Break).is_empty());
        let breaks = Vec::from_iter(rest(&mut line, start).or(usual.rest().filter(|_| is_unsaid)));
        if is_absent {
            // "Off" stands where the hours would.
            line.lacks.truncate(faults);
        }
        if self.day.contractors.iter().any(|contractor| contractor.id == id) {
            line.lack(Role::Id, "a contractor has this id".into());
        }
        let base = self.base(&mut line);
        let ends_anywhere = vocabulary::says(line.value(Role::End), "=anywhere");
        let mut driver = Driver {
            phone: line.text(Role::Phone),
            end: if ends_anywhere { None } else { self.end(&mut line).filter(|end| *end != base) },
            ends_anywhere,
            breaks,
            off_sick: is_absent,
            id,
            name,
            car: self.own_car(&mut line, &base),
            base,
            start_earliest: start,
            // From 06:00 until 06:00 is round the clock.
            end_latest: end.filter(|&end| end.unix(zone) > start.unix(zone)),
            max_shift_min: line.minutes(Role::MaxHours, 60.0),
            max_drive_min: line.minutes(Role::MaxDriving, 60.0).filter(|&minutes| minutes > 0.0),
            wage_per_h: line.money(Role::Wage).unwrap_or(usual.wage_per_h),
            fixed_cost: line.money(Role::FixedCost).unwrap_or(0.0),
            skills: self.words.tags(&line, Role::Skills),
            min_rest_h: hours(&mut line, Role::MinRest),
            max_week_h: hours(&mut line, Role::MaxWeek),
            max_days_in_row: line.count(Role::DaysInRow).filter(|&days| days > 0),
            week_overtime_after_h: hours(&mut line, Role::WeekOvertime),
            contracted_h: hours(&mut line, Role::Contracted),
            ..Driver::default()
        };
        let min_shift_min = line.minutes(Role::MinHours, 60.0).unwrap_or(usual.min_shift_min);
        driver.min_shift_min = Usual { min_shift_min, ..usual }.least_shift(&driver, &self.calendar);
        line.finish(driver)
    }

    fn end(&mut self, line: &mut Line) -> Option<String> {
        let name = Some(line.value(Role::End)).filter(|name| !name.is_empty())?;
        let found = self.places.named(name);
        if found.is_none() && fold(name) != "base" {
            line.lack_of(Role::End, name, format!("its end \"{name:.100}\" is not a known place"));
        }
        found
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

fn hours(line: &mut Line, role: Role) -> Option<f64> {
    let minutes = line.minutes(role, 60.0).filter(|&minutes| minutes > 0.0)?;
    // In "Min rest" the first word is no unit.
    let is_hours = number::bare(line.value(role)) == Some(minutes) && limits::REST_H.contains(&minutes);
    Some(if is_hours { minutes } else { minutes / 60.0 })
}

/// A break by its length, its start, its start and end, or a tick.
fn rest(line: &mut Line, shift_start: When) -> Option<Break> {
    let text = line.time_text(Role::Break);
    let is_clock = text != line.value(Role::Break)
        || (text.contains(':')
            && Stamp::parse(text).and_then(|it| it.time).is_some_and(|it| it.as_mins() > LONGEST_BREAK_MIN));
    let from = line.end(if is_clock { Role::Break } else { Role::BreakFrom }, shift_start);
    let length = match vocabulary::flag(text).filter(|_| text != "1") {
        Some(false) => return None,
        Some(true) => Some(USUAL_BREAK_MIN),
        None if is_clock => None,
        // Nobody rests for one minute, or for thirty hours.
        None => line.minutes(Role::Break, if number::bare(text).is_some_and(|it| it <= 3.0) { 60.0 } else { 1.0 }),
    };
    let Some(from) = from else {
        let [after_min, before_min] = BREAK_WINDOW_MIN.map(Some);
        return Some(Break { minutes: length.filter(|it| *it > 0.0)?, after_min, before_min, ..Break::default() });
    };
    let zone = line.reader.zone;
    let span = line.end(Role::BreakUntil, from).map(|until| (until.unix(zone) - from.unix(zone)) as f64 / 60.0);
    let minutes = length.or(span).unwrap_or(USUAL_BREAK_MIN);
    let latest = line.after(from, span.map_or(0.0, |span| (span - minutes).max(0.0)));
    (minutes > 0.0).then(|| Break { minutes, earliest: Some(from), latest: Some(latest), ..Break::default() })
}

fn id_and_name(line: &Line) -> (String, String) {
    match (line.value(Role::Id), line.full_name(Role::Name)) {
        ("", name) => (name, String::new()),
        (id, name) => (id.into(), name),
    }
}
