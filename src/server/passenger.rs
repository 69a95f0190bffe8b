//! A passenger's link: the car and its expected time, for one ride and a few hours.

use std::path::Path;
use std::sync::Arc;

use axum::extract::State;
use axum::{Extension, Json};
use jiff::civil::Date;
use jiff::{SignedDuration, Timestamp};
use serde_json::{Value, json};

use super::gate::{Caller, held};
use super::hub::Hub;
use super::work::{Progress, clock, shift_of, visits};
use super::{Answer, Denial};
use crate::day::Day;
use crate::day::edit::Calendar;
use crate::store::access::{Admissions, Holder};

/// After the ride's booked time.
const LASTS: SignedDuration = SignedDuration::from_hours(4);
const FRESH_FOR_S: i64 = 120;
/// Sooner than this before the pickup, a car is on other passengers' errands.
const NEAR_MIN: f64 = 20.0;

/// `now` is by the day's clock.
pub fn passenger_link(shared: &Path, day: &Day, (id, date): (&str, Date), now: Timestamp) -> Result<String, String> {
    let ride = day.rides.iter().find(|ride| ride.id == id).ok_or_else(|| format!("there is no ride {id:.60}"))?;
    let ahead = ride.first_time().map_or(0, |time| time.unix(&day.zone()) - now.as_second());
    let left = Some(SignedDuration::from_secs(ahead) + LASTS)
        .filter(SignedDuration::is_positive)
        .ok_or_else(|| format!("{id} is long past"))?;
    Admissions::change(shared, |all| {
        all.link(Holder::Passenger { ride: id.into(), date }, Timestamp::now().checked_add(left).ok())
    })
}

pub async fn ride(State(hub): State<Arc<Hub>>, Extension(caller): Extension<Caller>) -> Answer<Json<Value>> {
    let Caller::Holder(Holder::Passenger { ride: id, date }) = &caller else {
        return Err(Denial::missing("there is no such ride"));
    };
    let reading = hub.read(*date).await?;
    let (day, calendar, now) = (&*reading.day, Calendar::on(*date, &reading.day), hub.ago(0.0));
    let mut page = json!({"firm": day.firm.name, "firm_phone": day.firm.phone, "state": "cancelled"});
    let Some(ride) = day.rides.iter().find(|ride| ride.id == *id) else { return Ok(Json(page)) };
    let pickup = day.places.iter().find(|place| place.id == ride.stops[0].place);
    (page["date"], page["place"]) =
        (json!(date.strftime("%A %-d %B").to_string()), json!(pickup.map(|it| ride.stops[0].called(it.label()))));
    (page["booked"], page["state"]) = (json!(ride.pickup_time().map(|time| clock(&calendar, time))), json!("booked"));
    let taker =
        day.plan.as_ref().and_then(|plan| plan.taker_of(id)).filter(|_| day.is_promised() || day.live.is_some());
    let Some(shift) = taker.and_then(|taker| shift_of(day, taker)) else { return Ok(Json(page)) };
    let own = || visits(shift).filter(|visit| visit.ride.as_ref() == Some(id));
    let Some((first, last)) = own().next().zip(own().last()) else { return Ok(Json(page)) };
    let progress = reading.progress().get(id.as_str()).copied().unwrap_or_default();
    if progress == Progress::DroppedOff || progress == Progress::Waiting && calendar.minutes(last.end, now) > 0.0 {
        return Ok(Json(json!({"firm": day.firm.name, "firm_phone": day.firm.phone, "state": "done"})));
    }
    let tour = shift.tours.iter().find(|tour| tour.visits.contains(first));
    let car = tour.and_then(|tour| day.cars.iter().find(|car| car.id == tour.car));
    let before = visits(shift).take_while(|visit| *visit != first).last();
    let is_coming = day.live.is_some()
        && before.is_none_or(|it| calendar.minutes(it.end, now) >= 0.0)
        && calendar.minutes(now, first.start) < NEAR_MIN;
    page["state"] = json!(match progress {
        Progress::PickedUp => "on_board",
        Progress::Arrived => "arrived",
        _ if is_coming || progress == Progress::OnMyWay => "on_the_way",
        _ => "planned",
    });
    (page["car"], page["expected"]) = (
        json!(car.map(|car| format!("{} {}", car.name, car.id).trim().to_owned())),
        json!(clock(&calendar, first.start)),
    );
    page["minutes"] = json!(calendar.minutes(now, first.start).ceil().max(0.0));
    let seen = held(&hub.whereabouts)
        .get(&shift.driver)
        .copied()
        .filter(|(_, at)| hub.now().as_second() - at.as_second() < FRESH_FOR_S);
    let away =
        seen.zip(pickup.and_then(crate::travel::position)).filter(|_| is_coming && progress != Progress::PickedUp);
    page["km_away"] = json!(away.map(|((car, _), place)| (crate::travel::crow_km(car, place) * 10.0).round() / 10.0));
    Ok(Json(page))
}
