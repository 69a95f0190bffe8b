//! What a sheet can change in each kind of record, and what the day's own record keeps.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Role;
use super::reader::Reader;
use crate::day::edit::Calendar;
use crate::day::{Car, Driver, Place, Ride};

pub trait Record: Clone + Serialize + DeserializeOwned {
    /// Each field of the day file that a sheet can set, its name for people, and the columns that set it.
    const FIELDS: &[(&str, &str, &[Role])];

    fn id(&self) -> &str;
    fn set_id(&mut self, id: String);

    /// Takes from the day's record what was decided there, and names what changed beyond `FIELDS`.
    fn inherit(&mut self, _old: &Self, _reader: &Reader, _calendar: &Calendar) -> Vec<&'static str> {
        Vec::new()
    }

    fn draft(&self) -> Option<Ride> {
        None
    }
}

macro_rules! keyed {
    () => {
        fn id(&self) -> &str {
            &self.id
        }

        fn set_id(&mut self, id: String) {
            self.id = id;
        }
    };
}

/// For a file with no column of tags, whose vehicle type may still add one.
fn keep_tags(tags: &mut Vec<String>, old: &[String]) {
    tags.retain(|tag| !old.contains(tag));
    tags.splice(..0, old.iter().cloned());
}

impl Record for Place {
    const FIELDS: &[(&str, &str, &[Role])] =
        &[("name", "name", &[Role::Name]), ("lat", "position", &[Role::Lat]), ("lon", "position", &[Role::Lon])];
    keyed!();
}

impl Record for Car {
    const FIELDS: &[(&str, &str, &[Role])] = &[
        ("name", "name", &[Role::Name]),
        ("base", "base", &[Role::Base]),
        ("seats", "seats", &[Role::Seats]),
        ("category", "vehicle type", &[Role::VehicleType]),
        ("features", "features", &[Role::Features, Role::VehicleType]),
        ("cost_per_km", "costs", &[Role::DistanceCost]),
        ("fixed_cost", "costs", &[Role::FixedCost]),
    ];
    keyed!();

    fn inherit(&mut self, old: &Self, reader: &Reader, _: &Calendar) -> Vec<&'static str> {
        if !reader.has(Role::Features) {
            keep_tags(&mut self.features, &old.features);
        }
        Vec::new()
    }
}

impl Record for Driver {
    const FIELDS: &[(&str, &str, &[Role])] = &[
        ("name", "name", &[Role::Name]),
        ("base", "base", &[Role::Base]),
        ("start_earliest", "hours", &[Role::From, Role::Date]),
        ("end_latest", "hours", &[Role::Until]),
        ("max_shift_min", "hours", &[Role::MaxHours]),
        ("wage_per_h", "pay", &[Role::Wage]),
        ("fixed_cost", "pay", &[Role::FixedCost]),
        ("skills", "skills", &[Role::Skills]),
        ("car", "car", &[Role::Car]),
    ];
    keyed!();
}

impl Record for Ride {
    const FIELDS: &[(&str, &str, &[Role])] = &[
        ("stops", "", &[Role::Time, Role::Date]),
        ("load", "passengers", &[Role::Passengers]),
        ("category", "vehicle type", &[Role::VehicleType]),
        ("needs", "requirements", &[Role::Needs, Role::VehicleType]),
        ("locked_to", "driver", &[Role::Driver]),
        ("passenger", "passenger", &[Role::Passenger]),
        ("phone", "phone", &[Role::Phone]),
        ("flight", "flight", &[Role::Flight]),
        ("notes", "notes", &[Role::Notes]),
    ];
    keyed!();

    /// Keeps the lock, and the stops' windows and waits, and any stops added in between.
    fn inherit(&mut self, old: &Self, reader: &Reader, calendar: &Calendar) -> Vec<&'static str> {
        self.locked_to = self.locked_to.take().or_else(|| old.locked_to.clone());
        if !reader.has(Role::Needs) {
            keep_tags(&mut self.needs, &old.needs);
        }
        self.load = if self.load() == old.load() { old.load } else { self.load };
        let (Some(time), [first, .., last], [_, .., _]) = (self.pickup_time(), &self.stops[..], &old.stops[..]) else {
            return if self.stops == old.stops { Vec::new() } else { vec!["stops"] };
        };
        let mut kept = old.clone();
        let retimed = old.pickup_time().map(|old| old.unix(reader.zone)) != Some(time.unix(reader.zone));
        if retimed {
            calendar.set_pickup(&mut kept, time);
        }
        let end = kept.stops.len() - 1;
        let moved = [kept.stops[0].place != first.place, kept.stops[end].place != last.place];
        (kept.stops[0].place, kept.stops[end].place) = (first.place.clone(), last.place.clone());
        let stop = &mut kept.stops[end];
        let before = (stop.leg_min, stop.leg_km);
        let sets = |roles: &[Role]| end == 1 && (moved.contains(&true) || roles.iter().any(|&role| reader.has(role)));
        stop.leg_min = if sets(&[Role::Duration, Role::DropoffTime]) { last.leg_min } else { stop.leg_min };
        stop.leg_km = if sets(&[Role::Distance]) { last.leg_km } else { stop.leg_km };
        let (duration, distance) = (stop.leg_min != before.0, stop.leg_km != before.1);
        self.stops = kept.stops;
        let names = ["pickup time", "pickup", "drop-off", "duration", "distance"];
        names
            .into_iter()
            .zip([retimed, moved[0], moved[1], duration, distance])
            .filter(|it| it.1)
            .map(|it| it.0)
            .collect()
    }

    fn draft(&self) -> Option<Ride> {
        Some(self.clone())
    }
}
