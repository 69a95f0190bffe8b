//! The JSON API for other programs. `assets/openapi.json` describes it, and a test holds the two together.

mod bookings;

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use axum::body::Bytes;
use axum::extract::{Path, Query, State};
use axum::http::{HeaderMap, StatusCode};
use axum::response::IntoResponse;
use axum::response::sse::{Event, KeepAlive, Sse};
use axum::{Extension, Json};
use jiff::civil::Date;
use serde::Deserialize;
use serde_json::{Value, json};

use super::gate::{Caller, Ticket};
use super::hub::Hub;
use super::served::Served;
use super::{Answer, Denial, blocking, json};
use crate::clerk::changes;
use crate::day::{Day, digest};
use crate::journal::{API, Change, Entry, Operation};
use crate::office::Booking;
use bookings::{Asked, assignment, quotes};

const LONGEST_KEY: usize = 200;

#[derive(Deserialize)]
pub struct On {
    date: Option<Date>,
    since: Option<u64>,
}

/// The client and the sequence. One key with two requests is then one client with two sequences.
fn once(caller: &Caller, headers: &HeaderMap, request: [&str; 2]) -> Answer<(String, u64)> {
    let key = headers
        .get("idempotency-key")
        .and_then(|key| key.to_str().ok())
        .filter(|key| (1..=LONGEST_KEY).contains(&key.len()));
    let key = key.ok_or_else(|| {
        Denial(StatusCode::BAD_REQUEST, format!("give an Idempotency-Key of up to {LONGEST_KEY} characters"))
    })?;
    // Cut to what any reader of JSON holds exactly.
    Ok((format!("{API}{}:{:016x}", caller.name(), digest([key])), digest(request) >> 11))
}

/// Answers with the booking as it now stands.
async fn carry_out(
    day: Arc<Served>,
    (by, key): (String, (String, u64)),
    id: String,
    make: impl FnOnce(&Day) -> Answer<Change> + Send + 'static,
) -> Answer<Json<Value>> {
    let (served, sequence) = (day.clone(), key.1);
    let entry = blocking(move || {
        served.apply(key, move |session, client| {
            if session.history().entries.iter().any(|entry| entry.operation.client == client) {
                return Err(Denial::bad("this Idempotency-Key has been used for another request"));
            }
            Ok(Operation {
                client,
                sequence,
                by,
                at: session.present(),
                base_revision: session.revision(),
                change: make(&session.state().day)?,
            })
        })
    });
    let entry = entry.await?;
    if !entry.is_done() {
        return Err(Denial::conflict(entry.outcome.words.clone()));
    }
    day.posted(entry.revision).await;
    let state = day.edition().state;
    let statuses = state.live().map(|live| live.statuses());
    let booked =
        state.day.rides.iter().find(|ride| ride.id == id).map(|ride| assignment(&state.day, ride, statuses.as_ref()));
    let mut answer = booked.unwrap_or_else(|| json!({"id": id, "status": "cancelled"}));
    (answer["date"], answer["revision"]) = (json!(day.date), json!(entry.revision));
    Ok(Json(answer))
}

async fn day_of(hub: &Arc<Hub>, asked: &Asked) -> Answer<Date> {
    let (hub, time) = (hub.clone(), asked.first_time()?);
    if !hub.is_office() {
        return Ok(hub.today());
    }
    blocking(move || {
        let basis = crate::store::Office::open(&hub.file)
            .and_then(|office| office.basis())
            .map_err(|_| Denial::unavailable("the office cannot be read"))?;
        Ok(basis.date_of(crate::day::edit::Calendar::on(basis.date, &basis.fleet).local(time)))
    })
    .await
}

fn to_book(hub: &Hub, day: &Day, booking: &Booking) -> Answer<Change> {
    let (label, patch) = (format!("{} stays as it is", booking.ride.id), Box::default());
    let unchanged = || changes::edit_of(day, label, patch);
    changes::to_book(day, booking, hub.means.region.as_deref())
        .map(|change| change.unwrap_or_else(unchanged))
        .map_err(Denial::bad)
}

pub async fn book(
    State(hub): State<Arc<Hub>>,
    Extension(caller): Extension<Caller>,
    headers: HeaderMap,
    body: Bytes,
) -> Answer<impl IntoResponse> {
    let (key, asked) = (once(&caller, &headers, ["book", &String::from_utf8_lossy(&body)])?, json::<Asked>(&body)?);
    let id = asked.id.clone().unwrap_or_else(|| format!("A{:08X}", digest([key.0.as_str()]) as u32));
    let day = hub.day(Some(day_of(&hub, &asked).await?)).await?;
    let (date, own) = (day.date, id.clone());
    let booked = carry_out(day, (caller.name().into(), key), id, move |day| {
        if Booking::find(day, date, &own).is_some() {
            return Err(Denial::conflict(format!("there is a booking {own} already")));
        }
        to_book(&hub, day, &asked.booking(&own, day, date)?)
    });
    Ok((StatusCode::CREATED, booked.await?))
}

pub async fn change(
    State(hub): State<Arc<Hub>>,
    Extension(caller): Extension<Caller>,
    (Path(id), Query(on)): (Path<String>, Query<On>),
    headers: HeaderMap,
    body: Bytes,
) -> Answer<Json<Value>> {
    let (key, asked) = (once(&caller, &headers, [&id, &String::from_utf8_lossy(&body)])?, json::<Asked>(&body)?);
    let date = day_of(&hub, &asked).await?;
    if on.date.is_some_and(|was| was != date) {
        return Err(Denial::bad(format!("that time belongs to {date}: book it there, and cancel this one")));
    }
    let (day, own) = (hub.day(Some(date)).await?, id.clone());
    carry_out(day, (caller.name().into(), key), id, move |day| {
        let was = Booking::find(day, date, &own)
            .ok_or_else(|| Denial::missing(format!("{date} has no booking {own:.60}")))?;
        to_book(&hub, day, &asked.in_place_of(was, day)?)
    })
    .await
}

pub async fn cancel(
    State(hub): State<Arc<Hub>>,
    Extension(caller): Extension<Caller>,
    (Path(id), Query(on)): (Path<String>, Query<On>),
    headers: HeaderMap,
) -> Answer<Json<Value>> {
    let (key, own) = (once(&caller, &headers, ["cancel", &id])?, id.clone());
    carry_out(hub.day(on.date).await?, (caller.name().into(), key), id, move |day| {
        changes::to_cancel(day, &own, &format!("Cancel {own}"))
            .ok_or_else(|| Denial::missing(format!("there is no booking {own:.60}")))
    })
    .await
}

pub async fn link(State(hub): State<Arc<Hub>>, Path(id): Path<String>, Query(on): Query<On>) -> Answer<Json<Value>> {
    let reading = hub.read(on.date.unwrap_or_else(|| hub.today())).await?;
    let link = blocking(move || {
        super::passenger_link(&hub.file, &reading.day, (&id, reading.date), hub.now()).map_err(Denial::missing)
    });
    Ok(Json(json!({"link": link.await?})))
}

pub async fn quote(State(hub): State<Arc<Hub>>, body: Bytes) -> Answer<Json<Value>> {
    let asked: Asked = json(&body)?;
    let day = hub.day(Some(day_of(&hub, &asked).await?)).await?;
    let (_turn, region) = (hub.heavy_work.acquire().await, hub.means.region.clone());
    blocking(move || {
        let state = day.edition().state;
        let booking = asked.booking(&state.day.free_id(crate::day::edit::List::Rides), &state.day, day.date)?;
        let (takers, why_nobody) =
            quotes(&state, &booking, region.as_deref())?.map_or_else(|why| (Vec::new(), Some(why)), |all| (all, None));
        Ok(Json(json!({"date": day.date, "currency": state.day.currency, "takers": takers, "why_nobody": why_nobody})))
    })
    .await
}

pub async fn assignments(State(hub): State<Arc<Hub>>, Query(on): Query<On>) -> Answer<Json<Value>> {
    let day = hub.day(on.date).await?;
    blocking(move || {
        let edition = day.edition();
        let (whole, statuses) = (&edition.state.day, edition.state.live().map(|live| live.statuses()));
        let all: Vec<Value> = whole.rides.iter().map(|ride| assignment(whole, ride, statuses.as_ref())).collect();
        Ok(Json(json!({"date": day.date, "revision": edition.revision, "state": crate::office::Stage::of(whole), "bookings": all})))
    })
    .await
}

fn event(entry: &Entry) -> Event {
    let (operation, outcome) = (&entry.operation, &entry.outcome);
    let moves: Vec<Value> =
        outcome.moves.iter().map(|it| json!({"booking": it.ride, "from": it.from, "to": it.to})).collect();
    let change = json!({"revision": entry.revision, "at": operation.at, "by": operation.by, "text": entry.text(), "bookings": outcome.rides, "moves": moves});
    Event::default().id(entry.revision.to_string()).event("change").data(change.to_string())
}

/// It ends when its key is revoked.
pub async fn changes(
    State(hub): State<Arc<Hub>>,
    Extension(Ticket(ticket)): Extension<Ticket>,
    Query(on): Query<On>,
    headers: HeaderMap,
) -> Answer<impl IntoResponse> {
    let place =
        hub.streams.clone().try_acquire_owned().map_err(|_| Denial::unavailable("too many streams are open"))?;
    let (day, resumed) =
        (hub.day(on.date).await?, headers.get("last-event-id").and_then(|id| id.to_str().ok()?.parse().ok()));
    let (board, since) = (day.board.subscribe(), resumed.or(on.since).unwrap_or_else(|| day.edition().revision));
    let stream = futures_util::stream::unfold((board, since, place), move |(mut board, since, place)| {
        let (hub, day, ticket) = (hub.clone(), day.clone(), ticket.clone());
        async move {
            loop {
                hub.doors.caller(&ticket).filter(|_| !board.borrow().is_closed)?;
                *super::gate::held(&day.used) = std::time::Instant::now();
                let entries = board.borrow_and_update().edition.history.clone();
                let later = &entries[entries.partition_point(|entry| entry.revision <= since)..];
                if let Some(entry) = later.iter().find(|entry| entry.is_done()) {
                    return Some((Ok::<_, Infallible>(event(entry)), (board, entry.revision, place)));
                }
                _ = tokio::time::timeout(Duration::from_secs(5), board.changed()).await;
            }
        }
    });
    Ok(Sse::new(stream).keep_alive(KeepAlive::default()))
}
