//! What a sheet can change in each kind of record, and what the day's own record keeps.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Role;
use super::reader::Reader;
use crate::day::edit::Calendar;
use crate::day::{Car, Driver, Place, Ride, Spaces, Stop, spaces};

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

fn keep_spaces(spaces: &mut Spaces, old: &Spaces, reader: &Reader) {
    spaces
        .extend(old.iter().filter(|(name, _)| !reader.counts_space(name)).map(|(name, &count)| (name.clone(), count)));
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
        ("spaces", "spaces", &[Role::Wheelchairs, Role::Stretchers, Role::Luggage, Role::ChildSeats]),
        ("category", "vehicle type", &[Role::VehicleType]),
        ("features", "features", &[Role::Features, Role::VehicleType]),
        ("cost_per_km", "costs", &[Role::DistanceCost]),
        ("fixed_cost", "costs", &[Role::FixedCost]),
        ("off_road", "availability", &[Role::Available, Role::Off, Role::Status]),
    ];
    keyed!();

    fn inherit(&mut self, old: &Self, reader: &Reader, _: &Calendar) -> Vec<&'static str> {
        keep_spaces(&mut self.spaces, &old.spaces, reader);
        if !reader.has(Role::Features) {
            keep_tags(&mut self.features, &old.features);
        }
        Vec::new()
    }
}

impl Record for Driver {
    const FIELDS: &[(&str, &str, &[Role])] = &[
        ("name", "name", &[Role::Name, Role::Surname]),
        ("base", "base", &[Role::Base]),
        ("end", "end", &[Role::End]),
        ("ends_anywhere", "end", &[Role::End]),
        ("breaks", "break", &[Role::Break, Role::BreakFrom]),
        ("start_earliest", "hours", &[Role::From, Role::Date]),
        ("end_latest", "hours", &[Role::Until, Role::From]),
        ("max_shift_min", "hours", &[Role::MaxHours]),
        ("max_drive_min", "hours at the wheel", &[Role::MaxDriving]),
        ("min_rest_h", "weekly rules", &[Role::MinRest]),
        ("max_week_h", "weekly rules", &[Role::MaxWeek]),
        ("max_days_in_row", "weekly rules", &[Role::DaysInRow]),
        ("week_overtime_after_h", "pay", &[Role::WeekOvertime]),
        ("contracted_h", "pay", &[Role::Contracted]),
        ("wage_per_h", "pay", &[Role::Wage]),
        ("fixed_cost", "pay", &[Role::FixedCost]),
        ("min_shift_min", "pay", &[Role::MinHours]),
        ("phone", "phone", &[Role::Phone]),
        ("skills", "skills", &[Role::Skills]),
        ("car", "car", &[Role::Car]),
        ("off_sick", "availability", &[Role::Available, Role::Off, Role::Status, Role::From]),
    ];
    keyed!();

    /// Hours alone do not bring back a driver who was marked off here, and a start alone keeps the end.
    fn inherit(&mut self, old: &Self, reader: &Reader, _: &Calendar) -> Vec<&'static str> {
        self.off_sick |= old.off_sick && ![Role::Available, Role::Off, Role::Status].iter().any(|&it| reader.has(it));
        self.end_latest = self.end_latest.or(old.end_latest.filter(|_| !reader.has(Role::Until)));
        Vec::new()
    }
}

impl Ride {
    /// A sheet may say how many travel and not how, or how and not how many. The rest is as the day has it.
    fn keep_party(&mut self, old: &Self, reader: &Reader) {
        let party = |ride: &Self| ride.load() + spaces::unseated(&ride.takes);
        let is_counted = [Role::Passengers, Role::Walking, Role::Escorts].iter().any(|&role| reader.has(role));
        let party = party(if is_counted { self } else { old });
        keep_spaces(&mut self.takes, &old.takes, reader);
        let seats = party.saturating_sub(spaces::unseated(&self.takes));
        self.load = if seats == old.load() { old.load } else { Some(seats).filter(|&seats| seats != 1) };
    }
}

impl Record for Ride {
    const FIELDS: &[(&str, &str, &[Role])] = &[
        ("stops", "", &[Role::Time, Role::Date, Role::Appointment]),
        ("shared", "sharing", &[Role::Shared, Role::Private]),
        (
            "load",
            "passengers",
            &[Role::Passengers, Role::Walking, Role::Escorts, Role::Mobility, Role::Wheelchairs, Role::Stretchers],
        ),
        ("takes", "spaces", &[Role::Mobility, Role::Wheelchairs, Role::Stretchers, Role::Luggage, Role::ChildSeats]),
        ("max_ride_min", "longest ride", &[Role::MaxRide]),
        ("category", "vehicle type", &[Role::VehicleType]),
        ("needs", "requirements", &[Role::Needs, Role::VehicleType]),
        ("locked_to", "driver", &[Role::Driver]),
        ("passenger", "passenger", &[Role::Passenger, Role::Surname]),
        ("phone", "phone", &[Role::Phone]),
        ("flight", "flight", &[Role::Flight]),
        ("notes", "notes", &[Role::Notes]),
        ("prefers", "favourite driver", &[Role::Favourite]),
        ("barred", "barred driver", &[Role::Barred]),
        ("vip", "VIP", &[Role::Vip]),
        ("bump_cost", "VIP", &[Role::Vip]),
        ("fare", "fare", &[Role::Fare]),
    ];
    keyed!();

    /// Keeps the lock, and the stops' windows and waits, and any stops added in between.
    fn inherit(&mut self, old: &Self, reader: &Reader, calendar: &Calendar) -> Vec<&'static str> {
        self.locked_to = self.locked_to.take().or_else(|| old.locked_to.clone());
        if !reader.has(Role::Needs) {
            keep_tags(&mut self.needs, &old.needs);
        }
        self.keep_party(old, reader);
        if self.vip == old.vip {
            self.bump_cost = old.bump_cost;
        }
        self.prefers.iter_mut().for_each(|(tag, cost)| *cost = old.prefers.get(tag).copied().unwrap_or(*cost));
        let is_alike = old.pickup_time().is_some() && (!reader.has(Role::Via) || self.stops.len() == old.stops.len());
        let time = self.pickup_time().filter(|_| is_alike);
        let (Some(time), [first, between @ .., last], [_, .., _]) = (time, &self.stops[..], &old.stops[..]) else {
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
        let others = kept.stops.clone();
        if reader.has(Role::Via) {
            kept.stops[1..].iter_mut().zip(between).for_each(|(stop, new)| stop.place = new.place.clone());
        }
        let rerouted = kept.stops != others;
        let times = |stops: &[Stop]| (stops[0].latest, stops[end].latest);
        if reader.has(Role::Grace) {
            kept.stops[0].latest = first.latest;
        }
        if reader.has(Role::Appointment) {
            kept.stops[end].latest = last.latest;
        }
        let rewindowed = [times(&kept.stops).0 != times(&others).0, times(&old.stops).1 != times(&kept.stops).1];
        for (at, new, role) in [(0, first, Role::PickupName), (end, last, Role::DropoffName)] {
            if reader.has(role) {
                kept.stops[at].label = new.label.clone();
            }
        }
        let stop = &mut kept.stops[end];
        let before = (stop.leg_min, stop.leg_km);
        let sets = |roles: &[Role]| end == 1 && (moved.contains(&true) || roles.iter().any(|&role| reader.has(role)));
        stop.leg_min = if sets(&[Role::Duration, Role::DropoffTime]) { last.leg_min } else { stop.leg_min };
        stop.leg_km = if sets(&[Role::Distance]) { last.leg_km } else { stop.leg_km };
        let (duration, distance) = (stop.leg_min != before.0, stop.leg_km != before.1);
        self.stops = kept.stops;
        let names = ["pickup time", "pickup", "drop-off", "duration", "distance", "stops", "grace", "appointment"];
        names
            .into_iter()
            .zip([retimed, moved[0], moved[1], duration, distance, rerouted, rewindowed[0], rewindowed[1]])
            .filter(|it| it.1)
            .map(|it| it.0)
            .collect()
    }

    fn draft(&self) -> Option<Ride> {
        Some(self.clone())
    }
}
