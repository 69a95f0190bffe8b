//! A booking as it is typed, and the ride that it makes.

use std::collections::BTreeMap;

use crate::app::desk::Desk;
use crate::app::dispatch::panels::fields;
use crate::day::edit::{Calendar, List};
use crate::day::{Airports, Day, FAVOURITE_COST, Place, Ride, Stop, When};
use crate::problem::Seconds;

const USUAL_JOB_MIN: f64 = 20.0;
const USUAL_GRACE_MIN: u16 = 15;

pub fn usual_grace(day: &Day) -> u16 {
    day.usual.as_ref().map_or(USUAL_GRACE_MIN, |usual| usual.grace_min as u16)
}

#[derive(Clone, Default, PartialEq)]
pub struct Draft {
    pub from: String,
    pub via: String,
    pub to: String,
    pub time: String,
    pub grace: String,
    pub arrive_by: String,
    pub load: String,
    pub needs: String,
    pub passenger: String,
    pub phone: String,
    pub flight: String,
    pub notes: String,
    pub category: String,
    pub takes: String,
    pub barred: String,
    pub prefers: String,
    pub longest: String,
    pub bump_cost: String,
    pub late_cost: String,
    pub fare: String,
    pub shared: Option<bool>,
    pub vip: bool,
}

/// "Hotel Astor 40.758, -73.985": a place that the day does not have yet.
pub fn new_place(day: &Day, typed: &str, earlier: &[Place]) -> Option<Place> {
    let mut words: Vec<&str> = typed.split([' ', ',', '@']).filter(|word| !word.is_empty()).collect();
    let mut degrees =
        |most: f64| words.pop().filter(|it| it.contains('.'))?.parse().ok().filter(|it: &f64| it.abs() <= most);
    let (lon, lat) = (degrees(180.0)?, degrees(90.0)?);
    let id = format!("{}{}", day.free_id(List::Places), ["", "b", "c"][earlier.len().min(2)]);
    let name = if words.is_empty() { format!("{lat}, {lon}") } else { words.join(" ") };
    Some(Place { id, name, lat: Some(lat), lon: Some(lon) })
}

fn tags(typed: &str) -> impl Iterator<Item = &str> {
    typed.split(',').map(str::trim).filter(|tag| !tag.is_empty())
}

/// "wheelchair, case 2".
fn amounts<T: std::str::FromStr + Copy>(typed: &str, usual: T) -> BTreeMap<String, T> {
    let counted =
        |item: &str| item.rsplit_once(' ').and_then(|(name, amount)| Some((name.trim().into(), amount.parse().ok()?)));
    tags(typed).map(|item| counted(item).unwrap_or((item.into(), usual))).collect()
}

fn number<T: std::str::FromStr>(typed: &str, error: &'static str) -> Result<Option<T>, &'static str> {
    Some(typed.trim()).filter(|it| !it.is_empty()).map(|it| it.parse().map_err(|_| error)).transpose()
}

impl Draft {
    pub fn of(desk: &Desk, ride: &Ride) -> Self {
        let clock = |when: Option<When>| {
            when.map(|when| desk.document.problem().clock.hhmm(desk.format().time_of(&when))).unwrap_or_default()
        };
        let text = |amount: Option<f64>| amount.map(|it| it.to_string()).unwrap_or_default();
        let place = |stop: Option<&Stop>| stop.map(|stop| stop.place.clone()).unwrap_or_default();
        let window = ride
            .pickup_time()
            .zip(ride.stops[0].latest)
            .map(|(from, to)| desk.format().time_of(&to) - desk.format().time_of(&from));
        Self {
            from: place(ride.stops.first()),
            via: place(ride.stops.get(1).filter(|_| ride.stops.len() > 2)),
            to: place(ride.stops.last().filter(|_| !ride.is_job())),
            time: clock(ride.pickup_time()),
            grace: text(window.map(|it| f64::from(it.minutes_up()))),
            arrive_by: clock(ride.appointment()),
            load: ride.load().to_string(),
            needs: ride.needs.join(", "),
            passenger: ride.passenger.clone(),
            phone: ride.phone.clone(),
            flight: ride.flight.clone(),
            notes: ride.notes.clone(),
            category: desk.day().class_name(ride.category),
            fare: text(ride.fare),
            vip: ride.vip,
            takes: ride.takes.iter().map(|(name, count)| format!("{name} {count}")).collect::<Vec<_>>().join(", "),
            barred: ride.barred.join(", "),
            prefers: ride.prefers.iter().map(|(name, cost)| format!("{name} {cost}")).collect::<Vec<_>>().join(", "),
            longest: text(ride.max_ride_min),
            bump_cost: text(ride.bump_cost),
            late_cost: text(ride.late_cost_per_min),
            shared: Some(ride.shared),
        }
    }

    /// With no words about the passenger, which change no price. `was` is the booking that is edited, of which all that
    /// has not been typed over stays as it is. The error says what to mend.
    pub fn ride(&self, desk: &Desk, places: &[String], was: Option<&(Ride, Self)>) -> Result<Ride, &'static str> {
        let (day, clock) = (desk.booked_day(), &desk.document.problem().clock);
        let mut ride = was.map_or_else(|| Ride { id: free_id(day), ..Ride::default() }, |(ride, _)| ride.clone());
        let is_typed = |field: fn(&Self) -> &String| was.is_none_or(|(_, first)| field(first) != field(self));
        let is_job = places.len() == 1;
        if is_typed(|it| &it.from) || is_typed(|it| &it.via) || is_typed(|it| &it.to) {
            let old = std::mem::replace(
                &mut ride.stops,
                places.iter().enumerate().map(|(at, place)| stop(day, place, at, is_job)).collect(),
            );
            for (new, old) in [(0, old.first()), (places.len() - 1, old.last().filter(|_| !is_job && old.len() > 1))] {
                old.into_iter().for_each(|old| {
                    (ride.stops[new].earliest, ride.stops[new].due, ride.stops[new].latest) =
                        (old.earliest, old.due, old.latest)
                });
            }
        }
        if is_typed(|it| &it.time) || is_typed(|it| &it.grace) {
            let kept = ride.pickup_time().filter(|_| !is_typed(|it| &it.time)).map(|when| clock.time(&when));
            let pickup = kept.or_else(|| fields::time(desk, &self.time)).ok_or("Write the pickup as 9:30 or 2 pm.")?;
            let grace: u16 = number(&self.grace, "Write the minutes as a whole number.")?.unwrap_or(usual_grace(day));
            let [asked, latest] = [pickup, pickup + Seconds::minutes(grace.into())].map(|time| Some(clock.when(time)));
            let first = &mut ride.stops[0];
            (first.earliest, first.due, first.latest) = match self.time.trim() {
                "" if !self.arrive_by.trim().is_empty() => Default::default(),
                // A job is done however late.
                _ if is_job => (asked, latest, None),
                _ => (asked, asked, latest),
            };
        }
        if is_typed(|it| &it.arrive_by) && !is_job {
            let by = Some(&self.arrive_by)
                .filter(|it| !it.trim().is_empty())
                .map(|it| fields::time(desk, it).ok_or("Write the arrival as 9:30 or 2 pm."));
            let (by, last) = (by.transpose()?.map(|time| clock.when(time)), ride.stops.len() - 1);
            (ride.stops[last].due, ride.stops[last].latest) = (None, by);
        }
        let (passenger, phone, flight, notes) = Default::default();
        Ok(Ride {
            load: Some(number(&self.load, "Write the seats as a whole number.")?.unwrap_or(u32::from(!is_job))),
            category: self.category(day).ok_or("Write one of the firm’s car classes.")?,
            fare: number(&self.fare, "Write the fare as a number.")?,
            vip: self.vip,
            max_ride_min: number(&self.longest, "Write the longest ride in minutes.")?,
            bump_cost: number(&self.bump_cost, "Write the cost as a number.")?,
            late_cost_per_min: number(&self.late_cost, "Write the cost as a number.")?,
            shared: self.is_shared(day),
            needs: tags(&self.needs).map(Into::into).collect(),
            barred: tags(&self.barred).map(Into::into).collect(),
            prefers: amounts(&self.prefers, FAVOURITE_COST),
            takes: amounts(&self.takes, 1),
            passenger,
            phone,
            flight,
            notes,
            ..ride
        })
    }

    /// By the beginning of its name, or by its number.
    fn category(&self, day: &Day) -> Option<u32> {
        let typed = self.category.trim().to_lowercase();
        let named =
            day.firm.classes.iter().position(|name| name.to_lowercase().starts_with(&typed)).map(|it| it as u32);
        if typed.is_empty() { Some(0) } else { named.or_else(|| typed.trim_start_matches("class").trim().parse().ok()) }
    }

    /// With what the firm's rules say of it, which depends on its flight too.
    pub fn by_the_rules(&self, mut ride: Ride, day: &Day, new_places: &[Place], was: Option<&Ride>) -> Ride {
        let Some(usual) = &day.usual else { return ride };
        let airports = Airports::among(day.places.iter().chain(new_places));
        let terms = usual.terms(&self.with_its_passenger(ride.clone()), &airports);
        terms.as_read().follow(terms, &mut ride, &Calendar::of(day));
        was.into_iter().for_each(|was| usual.terms(was, &airports).follow(terms, &mut ride, &Calendar::of(day)));
        ride
    }

    pub fn is_shared(&self, day: &Day) -> bool {
        self.shared.unwrap_or_else(|| !day.rides.is_empty() && day.rides.iter().all(|ride| ride.shared))
    }

    pub fn with_its_passenger(&self, ride: Ride) -> Ride {
        let [passenger, phone, flight, notes] =
            [&self.passenger, &self.phone, &self.flight, &self.notes].map(|it| it.trim().into());
        Ride { passenger, phone, flight, notes, ..ride }
    }
}

/// Where the firm has no rules, boarding takes as long as it does for other rides from there, and a job as long as the day's others on average.
fn stop(day: &Day, place: &str, index: usize, is_job: bool) -> Stop {
    let jobs: Vec<f64> =
        day.rides.iter().filter(|ride| is_job && ride.is_job()).map(|job| job.stops[0].dwell_min).collect();
    let mut alike = day.rides.iter().filter_map(|ride| ride.stops.get(index));
    let dwell_min = match jobs.iter().sum::<f64>() {
        _ if !is_job && day.usual.is_some() => 0.0,
        _ if !is_job => alike.find(|stop| stop.place == place).map_or(0.0, |stop| stop.dwell_min),
        minutes if minutes > 0.0 => (minutes / jobs.len() as f64).round(),
        _ => USUAL_JOB_MIN,
    };
    Stop { place: place.into(), dwell_min, ..Stop::default() }
}

/// T for telephone, so as not to take the number that a booking system sends next. That of a cancelled ride is not given
/// out again.
fn free_id(day: &Day) -> String {
    let all = || day.rides.iter().chain(day.cancelled.iter().map(|it| &it.ride));
    (1_u32..=u32::MAX)
        .map(|number| format!("T{number}"))
        .find(|id| all().all(|ride| ride.id != *id))
        .unwrap_or_default()
}
