//! A ride with its places, so that it can go into any day.

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use crate::day::edit::{Calendar, Entry};
use crate::day::{Attention, Day, Lack, Matrix, Place, Ride, Stop};
use crate::travel::{position, with_entry};

pub const WILL_CALL: &str = "it is a will-call, and waits for its time";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Booking {
    /// Of the day that it belongs to.
    pub date: Date,
    /// With no time it is a will-call.
    pub ride: Ride,
    pub places: Vec<Place>,
}

/// The id under which the day has this place.
pub(super) fn same_place<'a>(day: &'a Day, place: &Place) -> Option<&'a str> {
    let there = || day.places.iter().filter(|own| position(own) == position(place));
    let own = there().find(|own| own.id == place.id).or_else(|| there().find(|own| own.label() == place.label()));
    own.map(|own| own.id.as_str())
}

/// Adds the place unless the day has it, and returns its id there.
pub(super) fn adopt_place(day: &mut Day, place: &Place) -> Result<String, String> {
    if let Some(id) = same_place(day, place) {
        return Ok(id.into());
    }
    let mut place = place.clone();
    if day.places.iter().any(|own| own.id == place.id) {
        let mut ids = (2..).map(|number: u32| format!("{} ({number})", place.id));
        let id = ids.find(|id| day.places.iter().all(|own| own.id != *id)).unwrap_or_default();
        (place.name, place.id) = (place.label().into(), id);
    }
    let id = place.id.clone();
    if *day.travel.matrix == Matrix::default() {
        day.places.push(place);
    } else {
        let plan = day.plan.take();
        let widened = with_entry(std::mem::take(day), None, Entry::Place(place));
        *day = Day { plan, ..widened.map_err(|causes| causes[0].to_string())? };
    }
    Ok(id)
}

impl Booking {
    pub fn of(ride: &Ride, day: &Day, date: Date) -> Self {
        let places = day.places.iter().filter(|place| ride.stops.iter().any(|stop| stop.place == place.id));
        Self { date, ride: ride.clone(), places: places.cloned().collect() }
    }

    /// A ride, or a row that waits.
    pub fn find(day: &Day, date: Date, id: &str) -> Option<Self> {
        let waiting = day.attention.iter().filter(|row| row.id == id).flat_map(|row| &row.ride);
        let ride = day.rides.iter().find(|ride| ride.id == id).into_iter().chain(waiting).next()?;
        Some(Self::of(&Ride { id: id.into(), ..ride.clone() }, day, date))
    }

    pub fn is_will_call(&self) -> bool {
        self.ride.first_time().is_none()
    }

    /// Its times are local, so any zone will do.
    pub fn moved_to(&self, date: Date) -> Self {
        let mut ride = Ride { booked_at: None, ..self.ride.clone() };
        let times = ride.stops.iter_mut().flat_map(|stop| [&mut stop.due, &mut stop.earliest, &mut stop.latest]);
        times.flatten().for_each(|time| time.offset = None);
        Calendar::on(self.date, &Day::default()).move_ride(&mut ride, date);
        Self { date, ride, places: self.places.clone() }
    }

    /// The same passenger the other way, with no time yet.
    pub fn way_back(&self) -> Self {
        let stop = |stop: &Stop| Stop { place: stop.place.clone(), label: stop.label.clone(), ..Stop::default() };
        let stops = [self.ride.stops.last(), self.ride.stops.first()].into_iter().flatten().map(stop).collect();
        let (id, flight) = (format!("{}-R", self.ride.id), String::new());
        Self { ride: Ride { id, stops, flight, locked_to: None, ..self.ride.clone() }, ..self.clone() }
    }

    /// Adds its places to the day, and returns the ride as it names them there.
    pub fn ride_in(&self, day: &mut Day) -> Result<Ride, String> {
        let mut ride = self.ride.clone();
        for stop in &mut ride.stops {
            if let Some(place) = self.places.iter().find(|place| place.id == stop.place) {
                stop.place = adopt_place(day, place)?;
            }
        }
        Ok(ride)
    }

    /// In the place of the day's booking of the same id, if it has one.
    pub fn add_to(&self, day: &mut Day) -> Result<(), String> {
        let ride = self.ride_in(day)?;
        day.attention.retain(|row| row.id != ride.id || row.ride.is_none());
        match day.rides.iter_mut().find(|own| own.id == ride.id) {
            _ if self.is_will_call() => {
                day.rides.retain(|own| own.id != ride.id);
                day.forget_rides_gone();
                let causes = vec![Lack { text: WILL_CALL.into(), field: "time".into(), name: String::new() }];
                let (file, list, id) = ("The office".into(), "rides".into(), ride.id.clone());
                day.attention.push(Attention { file, list, id, causes, ride: Some(ride), ..Attention::default() });
            }
            Some(own) => *own = ride,
            None => day.rides.push(ride),
        }
        Ok(())
    }

    pub fn label_of(&self, stop: Option<&Stop>) -> &str {
        self.places.iter().find(|place| Some(&place.id) == stop.map(|stop| &stop.place)).map_or("", Place::label)
    }
}
