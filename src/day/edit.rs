//! Edits of a day. Each gives a new day that is valid, or the causes for which it is refused.

mod calendar;
mod rename;
#[cfg(test)]
mod tests;
mod together;

use std::sync::Arc;

use rustc_hash::FxHashSet;

pub use super::cause::Cause;
use super::{Airports, Car, Contractor, Day, Driver, Place, Ride, RideTerms, Stop, Usual};
pub use calendar::{Calendar, EARLY_FOR_APPOINTMENT_MIN, clock_time};
pub use together::{Edit, merged};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum List {
    Rides,
    Drivers,
    Cars,
    Contractors,
    Places,
}

/// One thing that is edited as a whole.
#[derive(Clone, Debug, PartialEq)]
pub enum Entry {
    Ride(Box<Ride>),
    Driver(Box<Driver>),
    Car(Car),
    Contractor(Contractor),
    Place(Place),
    /// A day of which only the name, zone, currency, `now`, travel, firm and rules count.
    Settings(Box<Day>),
}

/// Metres and seconds from one place to another, for the travel tables' new row and column.
pub type Guess<'a> = &'a dyn Fn(&Place, &Place) -> Option<[f64; 2]>;

impl List {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Rides => "ride",
            Self::Drivers => "driver",
            Self::Cars => "car",
            Self::Contractors => "contractor",
            Self::Places => "place",
        }
    }
}

impl Entry {
    pub fn key(&self) -> Option<(List, &str)> {
        Some(match self {
            Self::Ride(ride) => (List::Rides, &ride.id),
            Self::Driver(driver) => (List::Drivers, &driver.id),
            Self::Car(car) => (List::Cars, &car.id),
            Self::Contractor(contractor) => (List::Contractors, &contractor.id),
            Self::Place(place) => (List::Places, &place.id),
            Self::Settings(_) => return None,
        })
    }

    /// A copy under a free id, without what was decided about the original.
    pub fn duplicate(mut self, day: &Day) -> Self {
        let id = self.key().map(|(list, _)| day.free_id(list)).unwrap_or_default();
        match &mut self {
            Self::Ride(ride) => (ride.id, ride.locked_to) = (id, None),
            Self::Driver(driver) => {
                driver.id = id;
                driver.forget_today();
            }
            Self::Car(car) => (car.id, car.off_road) = (id, false),
            Self::Contractor(contractor) => contractor.id = id,
            Self::Place(place) => place.id = id,
            Self::Settings(_) => {}
        }
        self
    }
}

impl Driver {
    pub(crate) fn unpin(&mut self) {
        (self.shift_locked, self.pinned_start, self.pinned_end, self.pinned_car) = (false, None, None, None);
    }

    fn forget_today(&mut self) {
        self.unpin();
        self.end_easing();
        (self.off_sick, self.called_in, self.leave_earliest) = (false, false, None);
    }
}

impl Day {
    pub(crate) fn ids(&self, list: List) -> Vec<&str> {
        match list {
            List::Rides => self.rides.iter().map(|ride| ride.id.as_str()).collect(),
            List::Drivers => self.drivers.iter().map(|driver| driver.id.as_str()).collect(),
            List::Cars => self.cars.iter().map(|car| car.id.as_str()).collect(),
            List::Contractors => self.contractors.iter().map(|contractor| contractor.id.as_str()).collect(),
            List::Places => self.places.iter().map(|place| place.id.as_str()).collect(),
        }
    }

    pub(crate) fn position(&self, list: List, id: &str) -> Option<usize> {
        self.ids(list).iter().position(|&other| other == id)
    }

    pub(crate) fn entry(&self, list: List, id: &str) -> Option<Entry> {
        let index = self.position(list, id)?;
        Some(match list {
            List::Rides => Entry::Ride(self.rides[index].clone().into()),
            List::Drivers => Entry::Driver(self.drivers[index].clone().into()),
            List::Cars => Entry::Car(self.cars[index].clone()),
            List::Contractors => Entry::Contractor(self.contractors[index].clone()),
            List::Places => Entry::Place(self.places[index].clone()),
        })
    }

    pub(crate) fn settings(&self) -> Entry {
        let mut settings = Self::default();
        settings.take_settings(self);
        settings.usual = Some(Usual::of(self));
        Entry::Settings(settings.into())
    }

    fn take_settings(&mut self, from: &Self) {
        (self.name, self.timezone, self.currency) = (from.name.clone(), from.timezone.clone(), from.currency.clone());
        (self.now, self.rules, self.firm) = (from.now, from.rules.clone(), from.firm.clone());
        // The tables go with the places.
        self.travel = super::Travel { matrix: self.travel.matrix.clone(), ..from.travel.clone() };
    }

    /// The next number after the highest in use. An approved ride's id is not given out again.
    pub(crate) fn free_id(&self, list: List) -> String {
        let (prefix, mut taken) = match list {
            List::Rides => ("R", self.approved.iter().flat_map(|it| &it.rides).map(|it| it.id.as_str()).collect()),
            List::Drivers => ("D", self.ids(List::Contractors)),
            List::Cars => ("C", Vec::new()),
            List::Contractors => ("K", self.ids(List::Drivers)),
            List::Places => ("P", Vec::new()),
        };
        taken.extend(self.ids(list));
        taken.extend(self.cancelled.iter().map(|cancelled| cancelled.ride.id.as_str()));
        taken.extend(self.attention.iter().map(|row| row.id.as_str()));
        let highest = taken.iter().filter_map(|id| id.strip_prefix(prefix)?.parse::<u32>().ok()).max();
        format!("{prefix}{}", u64::from(highest.unwrap_or(0)) + 1)
    }

    /// A record to fill in.
    pub(crate) fn blank(&self, list: List) -> Entry {
        let id = self.free_id(list);
        let base = self.cars.last().map(|car| &car.base).or(self.places.first().map(|place| &place.id));
        let base = base.cloned().unwrap_or_default();
        let (usual, calendar) = (Usual::of(self), Calendar::of(self));
        match list {
            List::Rides => {
                let mut ride = Ride { id, stops: vec![Stop::default(); 2], ..Ride::default() };
                RideTerms::bare().follow(usual.terms(&ride, &Airports::among([])), &mut ride, &calendar);
                Entry::Ride(ride.into())
            }
            List::Drivers => {
                let driver = Driver { id, base, start_earliest: calendar.at_hour(6), ..Driver::default() };
                Entry::Driver(usual.driver(driver, &calendar).into())
            }
            List::Cars => Entry::Car(usual.car(Car { id, base, seats: 4, ..Car::default() })),
            List::Contractors => Entry::Contractor(Contractor { id, ..Contractor::default() }),
            List::Places => Entry::Place(Place { id, ..Place::default() }),
        }
    }

    /// Puts `entry` in the place of the record called `was`, or adds it. Whatever names the record follows a new id.
    pub(crate) fn with_entry(mut self, was: Option<&str>, entry: Entry, guess: Guess) -> Result<Self, Vec<Cause>> {
        self.enter(was, entry, guess)?;
        self.checked()
    }

    fn enter(&mut self, was: Option<&str>, entry: Entry, guess: Guess) -> Result<(), Vec<Cause>> {
        fn put<T>(records: &mut Vec<T>, index: Option<usize>, record: T) {
            match index {
                Some(index) => records[index] = record,
                None => records.push(record),
            }
        }
        let mut index = None;
        if let (Some((list, id)), Some(was)) = (entry.key(), was) {
            index = self.position(list, was);
            if index.is_some() && id != was {
                self.follow_rename(list, was, id);
            }
        }
        match entry {
            Entry::Ride(ride) => {
                self.settle(&ride.id);
                put(&mut self.rides, index, *ride);
            }
            Entry::Driver(mut driver) => {
                if driver.off_sick && index.is_some_and(|index| !self.drivers[index].off_sick) {
                    driver.unpin();
                    for ride in &mut self.rides {
                        ride.locked_to.take_if(|holder| *holder == driver.id);
                    }
                }
                put(&mut self.drivers, index, *driver);
            }
            Entry::Car(car) => {
                if car.off_road {
                    self.unpin_car(&car.id);
                }
                put(&mut self.cars, index, car);
            }
            Entry::Contractor(contractor) => put(&mut self.contractors, index, contractor),
            Entry::Place(place) => {
                if index.is_none() {
                    self.widen_tables(&place, guess)?;
                }
                put(&mut self.places, index, place);
            }
            Entry::Settings(settings) => {
                if let Some(usual) = settings.usual.clone().filter(|usual| *usual != Usual::of(self)) {
                    self.take_usual(usual);
                }
                self.take_settings(&settings);
            }
        }
        Ok(())
    }

    pub(crate) fn checked(self) -> Result<Self, Vec<Cause>> {
        let causes = self.validate();
        if causes.is_empty() { Ok(self) } else { Err(causes) }
    }

    /// Takes out whatever names a car, a driver or a ride that the day no longer has. Says what somebody will miss.
    pub(crate) fn release_what_is_gone(&mut self) -> Vec<String> {
        let mut notes = Vec::new();
        for driver in &mut self.drivers {
            for own in [&mut driver.car, &mut driver.pinned_car] {
                let is_there = |id: &String| self.cars.iter().any(|car| car.id == *id && car.base == driver.base);
                if let Some(car) = own.take_if(|id| !is_there(id)) {
                    notes.push(format!("{} no longer has {car}, which is gone or at another base", driver.id));
                }
            }
        }
        let takers: FxHashSet<_> =
            self.drivers.iter().map(|it| &it.id).chain(self.contractors.iter().map(|it| &it.id)).collect();
        let absent: FxHashSet<_> = self.drivers.iter().filter(|it| it.off_sick).map(|it| &it.id).collect();
        for ride in self.rides.iter_mut().chain(self.attention.iter_mut().flat_map(|row| &mut row.ride)) {
            if let Some(driver) = ride.locked_to.take_if(|id| !takers.contains(id)) {
                notes.push(format!("{} is no longer locked to {driver}, who is gone", ride.id));
            } else if let Some(driver) = ride.locked_to.take_if(|id| absent.contains(id)) {
                notes.push(format!("{} is not locked to {driver}, who is not available", ride.id));
            }
        }
        notes
    }

    /// Takes the rides that the day no longer has out of its plan and its overrides.
    pub(crate) fn forget_rides_gone(&mut self) {
        let rides: FxHashSet<_> = self.rides.iter().map(|ride| ride.id.as_str()).collect();
        self.overrides.retain(|forced| rides.contains(forced.ride.as_str()));
        if let Some(plan) = &mut self.plan {
            plan.bumped.retain(|ride| rides.contains(ride.as_str()));
            plan.farmed.retain(|farmed| rides.contains(farmed.ride.as_str()));
            for tour in plan.shifts.iter_mut().flat_map(|shift| &mut shift.tours) {
                tour.visits.retain(|visit| visit.ride.as_deref().is_none_or(|ride| rides.contains(ride)));
            }
        }
    }

    fn unpin_car(&mut self, id: &str) {
        for driver in &mut self.drivers {
            driver.pinned_car.take_if(|car| car == id);
        }
    }

    fn widen_tables(&mut self, new: &Place, guess: Guess) -> Result<(), Vec<Cause>> {
        let matrix = Arc::make_mut(&mut self.travel.matrix);
        for (unit, table) in [&mut matrix.metres, &mut matrix.seconds].into_iter().enumerate() {
            let Some(rows) = table else { continue };
            let ways = self.places.iter().map(|old| Some((guess(old, new)?[unit], guess(new, old)?[unit])));
            let Some(ways) = ways.collect::<Option<Vec<_>>>() else {
                let text = "the travel tables can only take a new place when every place has coordinates".into();
                return Err(vec![Cause { record: None, field: String::new(), text }]);
            };
            rows.iter_mut().zip(&ways).for_each(|(row, way)| row.push(Some(way.0)));
            rows.push(ways.iter().map(|way| Some(way.1)).chain([Some(0.0)]).collect());
        }
        Ok(())
    }

    /// Puts a place's row and column into the tables, as far as both reach.
    pub(crate) fn set_ways(&mut self, place: usize, ways: &super::Ways) {
        let matrix = Arc::make_mut(&mut self.travel.matrix);
        let tables = [(&mut matrix.metres, super::limits::METRES), (&mut matrix.seconds, super::limits::SECONDS)];
        for (unit, (table, range)) in tables.into_iter().enumerate() {
            let Some(rows) = table.as_mut().filter(|rows| place < rows.len()) else { continue };
            let cell = |way: &Option<[f64; 2]>| way.map(|way| way[unit].clamp(*range.start(), *range.end()));
            rows[place].iter_mut().zip(&ways.from).for_each(|(known, way)| *known = cell(way));
            rows.iter_mut().zip(&ways.to).for_each(|(row, way)| row[place] = cell(way));
            rows[place][place] = Some(0.0);
        }
    }

    fn remove(&mut self, list: List, id: &str) -> Result<(), String> {
        let index = self.position(list, id).ok_or("it is not in this day")?;
        match list {
            List::Rides => {
                self.rides.remove(index);
                self.forget_rides_gone();
            }
            List::Drivers => drop(self.drivers.remove(index)),
            List::Cars => {
                self.cars.remove(index);
                self.unpin_car(id);
            }
            List::Contractors => drop(self.contractors.remove(index)),
            List::Places => {
                self.places.remove(index);
                let matrix = Arc::make_mut(&mut self.travel.matrix);
                for rows in [&mut matrix.metres, &mut matrix.seconds].into_iter().flatten() {
                    rows.remove(index);
                    for row in rows {
                        row.remove(index);
                    }
                }
            }
        }
        Ok(())
    }

    /// Removes records, unless others rely on them: the error then says which.
    pub(crate) fn without(mut self, list: List, ids: &[impl AsRef<str>]) -> Result<Self, String> {
        ids.iter().try_for_each(|id| self.remove(list, id.as_ref()))?;
        let user = |cause: Cause| match &cause.record {
            Some(record) => format!("{} {}", record.list.trim_end_matches('s'), record.id),
            None => cause.to_string(),
        };
        let mut users: Vec<_> = self.validate().into_iter().map(user).collect();
        users.dedup();
        let verb = if matches!(list, List::Drivers | List::Contractors) { "holds a lock on" } else { "is used by" };
        match users.len() {
            0 => Ok(self),
            1..=3 => Err(format!("it {verb} {}", users.join(", "))),
            count => Err(format!("it {verb} {} and {} more", users[..3].join(", "), count - 3)),
        }
    }
}
