//! What a driver's or a contractor's page asks and sends.

use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::State;
use axum::http::header;
use axum::response::IntoResponse;
use axum::{Extension, Json};
use jiff::civil::Date;
use serde::Deserialize;
use serde_json::{Value, json};

use super::gate::Caller;
use super::hub::Hub;
use super::work::{Item, Work};
use super::{Answer, Denial, blocking, json};
use crate::day::{Day, GivenRide, Happening, Reply, When};
use crate::journal::{Change, Operation, PHONE};
use crate::session::Session;
use crate::store::access::{Admissions, Holder};

/// An older tap is of another day.
const OLDEST_S: f64 = 24.0 * 3600.0;
const LATEST_MIN: f64 = 240.0;

/// A phone numbers what it sends, and says how long ago that was: its own clock may be wrong.
#[derive(Deserialize)]
struct Sent<T> {
    phone: u32,
    number: u64,
    date: Date,
    age_s: f64,
    #[serde(flatten)]
    what: T,
}

#[derive(Deserialize)]
struct Answered {
    start: Option<When>,
    accepts: Vec<GivenRide>,
    declines: Vec<String>,
    lets_go: Vec<String>,
}

#[derive(Deserialize)]
#[serde(tag = "tap", rename_all = "snake_case")]
enum Tap {
    OnMyWay {
        ride: String,
    },
    Arrived {
        ride: String,
    },
    PickedUp {
        ride: String,
    },
    DroppedOff {
        ride: String,
    },
    NoShow {
        ride: String,
    },
    Late {
        ride: String,
        minutes: f64,
    },
    /// Takes back the tap of this number.
    Undo {
        of: u64,
    },
}

fn name_in(day: &Day, id: &str) -> Option<String> {
    let mut all =
        day.drivers.iter().map(|it| (&it.id, &it.name)).chain(day.contractors.iter().map(|it| (&it.id, &it.name)));
    all.find(|it| it.0 == id).map(|(id, name)| if name.is_empty() { id.clone() } else { name.clone() })
}

pub async fn work(State(hub): State<Arc<Hub>>, Extension(caller): Extension<Caller>) -> Answer<Json<Value>> {
    let (id, now, mut days, mut page) = (caller.name(), hub.ago(0.0), Vec::new(), json!({"name": caller.name()}));
    for date in hub.dates(-1..=1) {
        let reading = hub.read(date).await?;
        let work = Work::of(&reading, id, now);
        // Of yesterday, only a night shift that is still out.
        if date >= hub.today()
            || work.is_on_shift
            || work.items.iter().any(|item| matches!(item, Item::Job(job) if !job.is_past))
        {
            days.push(work);
        }
        if let Some(name) = name_in(&reading.day, id) {
            page = json!({"name": name, "firm": reading.day.firm.name, "firm_phone": reading.day.firm.phone});
        }
    }
    (page["days"], page["is_driver"]) = (json!(days), json!(matches!(caller, Caller::Holder(Holder::Driver(_)))));
    Ok(Json(page))
}

/// The answer says only whether it counted, since an outcome may name other drivers' rides.
async fn send<T: Send + 'static>(
    hub: Arc<Hub>,
    taker: String,
    Sent { phone, number, date, age_s, what }: Sent<T>,
    make: fn(&Session, &str, &str, T) -> Answer<Change>,
) -> Answer<Json<Value>> {
    if !hub.dates(-2..=1).contains(&date) || !(0.0..OLDEST_S).contains(&age_s) {
        return Err(Denial::conflict("that day is over"));
    }
    let (day, at, client) = (hub.day(Some(date)).await?, hub.ago(age_s), format!("{PHONE}{taker}:{phone:08x}"));
    let served = day.clone();
    let entry = blocking(move || {
        served.apply((client, number), move |session, client| {
            let (change, by) =
                (make(session, &client, &taker, what)?, name_in(&session.state().day, &taker).unwrap_or(taker));
            Ok(Operation { client, sequence: number, by, at, base_revision: session.revision(), change })
        })
    });
    let entry = entry.await?;
    day.posted(entry.revision).await;
    match &entry.operation.change {
        _ if entry.is_done() => Ok(Json(json!({}))),
        Change::Undo { .. } => Err(Denial::conflict("that can no longer be taken back: ring the office")),
        _ => Err(Denial::conflict(entry.outcome.words.clone())),
    }
}

pub async fn reply(
    State(hub): State<Arc<Hub>>,
    Extension(caller): Extension<Caller>,
    body: Bytes,
) -> Answer<Json<Value>> {
    send(hub, caller.name().into(), json::<Sent<Answered>>(&body)?, |session, _, taker, mut answered| {
        let day = &session.state().day;
        if !day.is_promised() && day.live.is_none() || name_in(day, taker).is_none() {
            return Err(Denial::conflict("there is nothing to answer yet"));
        }
        let own: Vec<&String> = day.rides_of(taker).map(|ride| &ride.id).collect();
        let mut named = std::collections::HashSet::new();
        answered.accepts.retain(|it| own.contains(&&it.ride) && it.digest.len() <= 16 && named.insert(it.ride.clone()));
        answered.declines.retain(|id| own.contains(&id) && named.insert(id.clone()));
        let Answered { start, accepts, declines, lets_go } = answered;
        let lets_go = day.rides_taken_from(taker).into_iter().filter(|id| lets_go.contains(id)).cloned().collect();
        Ok(Change::Reply { reply: Reply { from: taker.into(), start, accepts, declines, lets_go } })
    })
    .await
}

pub async fn tap(
    State(hub): State<Arc<Hub>>,
    Extension(caller): Extension<Caller>,
    body: Bytes,
) -> Answer<Json<Value>> {
    send(hub, caller.name().into(), json::<Sent<Tap>>(&body)?, |session, client, driver, tap| {
        let event = match tap {
            Tap::Undo { of } => {
                let earlier = session.answer_to(client, of).filter(|entry| entry.is_done());
                return earlier
                    .map(|entry| Change::Undo { revision: entry.revision })
                    .ok_or_else(|| Denial::conflict("that tap did not count"));
            }
            Tap::OnMyWay { ride } => Happening::Dispatch { ride_id: ride },
            Tap::Arrived { ride } => Happening::Arrive { ride_id: ride },
            Tap::PickedUp { ride } => Happening::Pickup { ride_id: ride },
            Tap::DroppedOff { ride } => Happening::Dropoff { ride_id: ride },
            Tap::NoShow { ride } => Happening::NoShow { ride_id: ride },
            Tap::Late { ride, minutes } => Happening::Late { ride_id: ride, minutes: minutes.min(LATEST_MIN) },
        };
        let is_own = event.names()[0].is_some_and(|id| session.state().day.rides_of(driver).any(|ride| ride.id == *id));
        if is_own { Ok(Change::Report { event }) } else { Err(Denial::conflict("that ride is not yours")) }
    })
    .await
}

pub async fn calendar_link(State(hub): State<Arc<Hub>>, Extension(caller): Extension<Caller>) -> Answer<Json<Value>> {
    let granted = blocking(move || {
        let link = Admissions::change(&hub.file, |all| all.link(Holder::Calendar(caller.name().into()), None));
        link.map_err(|_| Denial::unavailable("no link can be made just now"))
    });
    Ok(Json(json!({"link": granted.await?})))
}

pub async fn calendar(State(hub): State<Arc<Hub>>, Extension(caller): Extension<Caller>) -> Answer<impl IntoResponse> {
    let mut days = Vec::new();
    for date in hub.dates(-1..=7) {
        days.extend(Some(hub.read(date).await?.day).filter(|day| day.is_promised() || day.live.is_some()));
    }
    let (_turn, now) = (hub.heavy_work.acquire().await, hub.now());
    let text = blocking(move || Ok(crate::handout::feed(&days, caller.name(), now))).await?;
    Ok(([(header::CONTENT_TYPE, "text/calendar; charset=utf-8")], text))
}
