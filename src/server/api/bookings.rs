//! A booking as the API takes it and gives it, and who could take one.

use std::collections::HashMap;
use std::sync::Arc;

use jiff::civil::Date;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::advice::{Lift, choices, taker_id, why_unassigned};
use crate::clerk::changes;
use crate::day::edit::Calendar;
use crate::day::{Airports, Day, Happening, Place, Ride, RideTerms, Spaces, Stop, Usual, When, fold};
use crate::journal::{Change, Difference};
use crate::live::RideStatus;
use crate::office::Booking;
use crate::problem::{Placement, Problem, Time};
use crate::region::Region;
use crate::schedule::{Line, Roster};
use crate::server::work::{shift_of, visits};
use crate::server::{Answer, Denial};
use crate::session::State;

const LONGEST_ID: usize = 60;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Asked {
    pub id: Option<String>,
    pickup_at: Option<When>,
    arrive_by: Option<When>,
    from: Option<Spot>,
    to: Option<Spot>,
    passenger: String,
    phone: String,
    flight: String,
    notes: String,
    seats: Option<u32>,
    takes: Spaces,
    needs: Vec<String>,
    class: u32,
    vip: bool,
    fare: Option<f64>,
}

/// With no position, it is one of the day's places.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Spot {
    name: Option<String>,
    lat: Option<f64>,
    lon: Option<f64>,
}

fn place(field: &str, spot: Option<&Spot>, day: &Day) -> Answer<Place> {
    let name = spot.and_then(|spot| spot.name.as_deref()).map(str::trim).filter(|name| !name.is_empty());
    match (spot.and_then(|spot| spot.lat.zip(spot.lon)), name) {
        (Some((lat, lon)), _) if lat.abs() > 90.0 || lon.abs() > 180.0 => {
            Err(Denial::bad(format!("{field}: that is no place on earth")))
        }
        (Some((lat, lon)), _) => Ok(Place {
            id: name.map_or_else(|| format!("{lat:.5}, {lon:.5}"), Into::into),
            name: String::new(),
            lat: Some(lat),
            lon: Some(lon),
        }),
        (None, Some(name)) => {
            let known = day
                .places
                .iter()
                .find(|place| place.id == name)
                .or_else(|| day.places.iter().find(|it| fold(it.label()) == fold(name)));
            known.cloned().ok_or_else(|| {
                Denial::bad(format!("{field}: \"{name:.100}\" is not a known place, so give its lat and lon"))
            })
        }
        (None, None) => Err(Denial::bad(format!("{field}: give a name, or lat and lon"))),
    }
}

impl Asked {
    pub fn first_time(&self) -> Answer<When> {
        let time = self.pickup_at.or(self.arrive_by).ok_or_else(|| Denial::bad("give pickup_at, arrive_by or both"))?;
        Some(time)
            .filter(|time| Day::YEARS.contains(&time.local.year()))
            .ok_or_else(|| Denial::bad(format!("{time} is no time to plan")))
    }

    /// With the firm's usual grace and time to board.
    pub fn booking(&self, id: &str, day: &Day, date: Date) -> Answer<Booking> {
        let calendar = Calendar::on(date, day);
        let asked = calendar.local(self.first_time()?).date();
        let has_others = day.rides.iter().filter_map(Ride::first_time).any(|it| calendar.local(it).date() == asked);
        if !(0..=1).contains(&(asked - date).get_days()) && !has_others {
            return Err(Denial::bad(format!("that time is not on {date}, which is the day shared here")));
        }
        if id.trim().is_empty() || id.len() > LONGEST_ID {
            return Err(Denial::bad(format!("id: give up to {LONGEST_ID} characters")));
        }
        let mut places = vec![place("from", self.from.as_ref(), day)?, place("to", self.to.as_ref(), day)?];
        if places[0].id == places[1].id && places[0] != places[1] {
            (places[1].name, places[1].id) = (places[1].id.clone(), format!("{} (2)", places[1].id));
        }
        let Self { passenger, phone, flight, notes, takes, needs, .. } = self;
        let [passenger, phone, flight, notes] = [passenger, phone, flight, notes].map(String::clone);
        let stops = places.iter().map(|place| Stop { place: place.id.clone(), ..Stop::default() }).collect();
        let (id, takes, needs, load) = (id.into(), takes.clone(), needs.clone(), self.seats);
        let mut ride = Ride {
            id,
            stops,
            passenger,
            phone,
            flight,
            notes,
            takes,
            needs,
            load,
            category: self.class,
            vip: self.vip,
            fare: self.fare,
            ..Ride::default()
        };
        self.pickup_at.into_iter().for_each(|time| calendar.set_pickup(&mut ride, time));
        calendar.set_appointment(&mut ride, self.arrive_by);
        RideTerms::bare().follow(Usual::of(day).terms(&ride, &Airports::among(&places)), &mut ride, &calendar);
        Ok(Booking { date, ride, places })
    }

    /// What the firm has decided about it stays.
    pub fn in_place_of(&self, Booking { date, ride: old, .. }: Booking, day: &Day) -> Answer<Booking> {
        let new = self.booking(&old.id, day, date)?;
        let Ride { locked_to, prefers, barred, shared, booked_at, .. } = old;
        Ok(Booking { ride: Ride { locked_to, prefers, barred, shared, booked_at, ..new.ride }, ..new })
    }
}

pub fn assignment(day: &Day, ride: &Ride, statuses: Option<&HashMap<String, RideStatus>>) -> Value {
    let plan = day.plan.as_ref();
    let contractor = plan.and_then(|plan| plan.farmed.iter().find(|it| it.ride == ride.id)).map(|it| &it.contractor);
    let shift = plan.and_then(|plan| plan.taker_of(&ride.id)).and_then(|taker| shift_of(day, taker));
    let own = || shift.into_iter().flat_map(visits).filter(|visit| visit.ride.as_ref() == Some(&ride.id));
    let tour = shift.and_then(|shift| shift.tours.iter().find(|tour| own().any(|visit| tour.visits.contains(visit))));
    let status = match statuses.and_then(|all| all.get(&ride.id)) {
        Some(RideStatus::OnTheWay) => "on_the_way",
        Some(RideStatus::Waiting) => "at_the_pickup",
        Some(RideStatus::OnBoard) => "on_board",
        Some(RideStatus::Done) => "done",
        Some(RideStatus::Missed) => "missed",
        _ if shift.is_some() || contractor.is_some() => "assigned",
        _ => "unassigned",
    };
    json!({
        "id": ride.id, "status": status, "driver": shift.map(|it| &it.driver), "car": tour.map(|it| &it.car), "contractor": contractor,
        "pickup_at": own().next().map(|it| it.start), "dropoff_at": own().last().map(|it| it.arrive),
    })
}

/// The cheapest first, with no other ride moved. The inner error says why there is nobody.
pub fn quotes(state: &State, booking: &Booking, region: Option<&Region>) -> Answer<Result<Vec<Value>, String>> {
    let quote = |problem: &Problem, taker: &str, cost: f64, pickup: Option<Time>| {
        let kind = if problem.names.driver(taker).is_some() { "driver" } else { "contractor" };
        json!({kind: taker, "cost": (cost * 100.0).round() / 100.0, "pickup_at": pickup.map(|time| problem.clock.when(time))})
    };
    let mut day = Day::clone(&state.day);
    match (changes::to_book(&day, booking, region).map_err(Denial::bad)?, state.live()) {
        (Some(Change::Report { event: Happening::Book { ride, places, ways } }), Some(live)) => {
            let all = live.quote(&ride, &places, &ways);
            return Ok(
                all.map(|all| all.iter().map(|it| quote(live.problem(), &it.taker, it.cost, it.pickup)).collect())
            );
        }
        (Some(Change::Edit { patch, .. }), _) => patch.apply(&mut day),
        _ => {}
    }
    let problem = Problem::new(Arc::new(day.checked().map_err(|causes| Denial::bad(causes[0].to_string()))?));
    let roster = Roster::adopt(&problem, problem.day.plan.as_ref()).0;
    let ride = problem.names.ride(&booking.ride.id).ok_or_else(|| Denial::bad("that is no booking to plan"))?;
    let lift = Lift::new(&problem, &roster, ride);
    let of = |(to, _): (Placement, f64)| {
        let preview = lift.preview(to).ok()?;
        let pickup = if let Placement::Driver(driver) = to { lift.pickup(&preview, driver) } else { None };
        Some(quote(
            &problem,
            taker_id(&problem, to),
            preview.change - preview.lines[Line::Change] + problem[ride].bump_cost,
            pickup,
        ))
    };
    let all: Vec<Value> = choices(&problem, &roster, ride).ranked.into_iter().filter_map(of).collect();
    Ok(if all.is_empty() { Err(why_unassigned(&problem, &roster, ride)) } else { Ok(all) })
}
