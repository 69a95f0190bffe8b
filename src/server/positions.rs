//! Where drivers are: from their page, or from a tracking app in the OsmAnd protocol.

use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::{RawQuery, State};
use axum::{Extension, Json};
use jiff::Timestamp;
use serde::Deserialize;
use serde_json::{Value, json};

use super::gate::{Caller, held};
use super::hub::Hub;
use super::work::is_on_shift;
use super::{Answer, Denial, blocking, json};
use crate::day::Happening;
use crate::journal::{Change, Client, PHONE};

/// An older position says nothing of when anybody will arrive.
const OLDEST_S: f64 = 15.0 * 60.0;
/// A larger number of a timestamp counts milliseconds.
const LAST_SECOND: f64 = 1e11;

/// As much of a tracker's message as could be read.
#[derive(Debug, Default, PartialEq)]
pub struct Fix {
    pub device: Option<String>,
    pub lat: Option<f64>,
    pub lon: Option<f64>,
    pub at: Option<Timestamp>,
}

#[derive(Deserialize)]
struct FromPage {
    lat: f64,
    lon: f64,
    age_s: f64,
}

fn timestamp(text: &str) -> Option<Timestamp> {
    match text.parse::<f64>() {
        Ok(number) => Timestamp::from_second(if number < LAST_SECOND { number } else { number / 1000.0 } as i64).ok(),
        Err(_) => text.parse().ok().or_else(|| format!("{}Z", text.replace(' ', "T")).parse().ok()),
    }
}

impl Fix {
    /// The Traccar client sends parameters, in the address or as a form, and since its version 9 JSON.
    pub fn read(query: &str, body: &[u8]) -> Self {
        if let Ok(message @ Value::Object(_)) = serde_json::from_slice(body) {
            let (location, text) = (&message["location"], |value: &Value| value.as_str().map(String::from));
            let [lat, lon] = ["latitude", "longitude"].map(|name| location["coords"][name].as_f64());
            return Self {
                device: text(&message["device_id"]),
                lat,
                lon,
                at: location["timestamp"].as_str().and_then(timestamp),
            };
        }
        let mut fix = Self::default();
        for (name, value) in url::form_urlencoded::parse(query.as_bytes()).chain(url::form_urlencoded::parse(body)) {
            match (&*name, value.split_once(',')) {
                ("id" | "deviceid", _) => fix.device = Some(value.into_owned()),
                ("lat", _) => fix.lat = value.parse().ok(),
                ("lon", _) => fix.lon = value.parse().ok(),
                ("location", Some((lat, lon))) => (fix.lat, fix.lon) = (lat.parse().ok(), lon.parse().ok()),
                ("timestamp", _) => fix.at = timestamp(&value),
                _ => {}
            }
        }
        fix
    }
}

/// One from outside the driver's shift is thrown away, with no error, since a tracker would only send it again.
async fn take(hub: Arc<Hub>, driver: String, [lat, lon]: [f64; 2], age_s: f64) -> Answer<Json<Value>> {
    if !(lat.abs() <= 90.0 && lon.abs() <= 180.0) {
        return Err(Denial::bad("that is no place on earth"));
    }
    let at = hub.ago(age_s);
    let day = hub.open_days().into_iter().find(|day| is_on_shift(&day.board.borrow().edition.state.day, &driver, at));
    let moment = Timestamp::from_second(at.unix(&hub.zone)).unwrap_or_default();
    let is_newest = held(&hub.whereabouts).get(&driver).is_none_or(|(_, last)| *last <= moment);
    let Some(day) = day.filter(|_| age_s < OLDEST_S && is_newest) else { return Ok(Json(json!({"is_taken": false}))) };
    held(&hub.whereabouts).insert(driver.clone(), ([lat, lon], moment));
    blocking(move || {
        let applied = day.handle.visit(move |session| {
            let change = Change::Report { event: Happening::Position { driver_id: driver.clone(), lat, lon } };
            session.apply(Client::named(&format!("{PHONE}{driver}")).operation(
                &driver,
                at,
                session.revision(),
                change,
            ));
        });
        applied.map(|()| Json(json!({"is_taken": true}))).map_err(Denial::unavailable)
    })
    .await
}

pub async fn from_page(
    State(hub): State<Arc<Hub>>,
    Extension(caller): Extension<Caller>,
    body: Bytes,
) -> Answer<Json<Value>> {
    let FromPage { lat, lon, age_s } = json(&body)?;
    take(hub, caller.name().into(), [lat, lon], age_s).await
}

pub async fn from_tracker(
    State(hub): State<Arc<Hub>>,
    Extension(caller): Extension<Caller>,
    RawQuery(query): RawQuery,
    body: Bytes,
) -> Answer<Json<Value>> {
    let Fix { lat, lon, at, .. } = Fix::read(&query.unwrap_or_default(), &body);
    let position = lat.zip(lon).ok_or_else(|| Denial::bad("a position has lat and lon"))?;
    take(
        hub,
        caller.name().into(),
        position.into(),
        at.map_or(0.0, |at| (Timestamp::now().as_second() - at.as_second()) as f64),
    )
    .await
}
