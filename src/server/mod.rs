//! A day or an office over HTTP, for desks, phones and other programs. `docs/sharing.md` gives its rules and limits.

mod api;
mod desks;
mod gate;
mod hub;
mod limits;
mod listen;
mod passenger;
mod phones;
mod positions;
pub mod remote;
mod routes;
mod served;
#[cfg(test)]
pub mod tests;
mod work;

use std::path::Path;
use std::sync::Arc;

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use jiff::civil::Date;

use crate::region::Region;
use crate::session::{Handle, WallClock};
use crate::settings::Listening;
use crate::store::Home;
use crate::store::access::Admissions;
use hub::Hub;
pub use passenger::passenger_link;

/// What the served days work with.
#[derive(Clone)]
pub struct Means {
    pub home: Home,
    pub wall_clock: WallClock,
    pub region: Option<Arc<Region>>,
}

/// Dropping it ends the sharing, once all is on the disk.
pub struct Server {
    hub: Arc<Hub>,
    runtime: Option<tokio::runtime::Runtime>,
    /// Where others reach it.
    pub url: String,
    /// Plain HTTP on loopback, for a window of this process.
    own_url: String,
}

/// Why a request is not answered. It is sent as `{"error": …}`.
#[derive(Debug)]
struct Denial(StatusCode, String);

type Answer<T> = Result<T, Denial>;

impl Denial {
    fn bad(why: impl Into<String>) -> Self {
        Self(StatusCode::UNPROCESSABLE_ENTITY, why.into())
    }

    fn missing(why: impl Into<String>) -> Self {
        Self(StatusCode::NOT_FOUND, why.into())
    }

    fn conflict(why: impl Into<String>) -> Self {
        Self(StatusCode::CONFLICT, why.into())
    }

    /// Trying again later may work.
    fn unavailable(why: impl ToString) -> Self {
        Self(StatusCode::SERVICE_UNAVAILABLE, why.to_string())
    }
}

impl IntoResponse for Denial {
    fn into_response(self) -> Response {
        (self.0, axum::Json(serde_json::json!({"error": self.1}))).into_response()
    }
}

/// For work that waits for a session or a disk.
async fn blocking<T: Send + 'static>(work: impl FnOnce() -> Answer<T> + Send + 'static) -> Answer<T> {
    tokio::task::spawn_blocking(work)
        .await
        .unwrap_or_else(|_| Err(Denial(StatusCode::INTERNAL_SERVER_ERROR, "a fault in Runsheet".into())))
}

/// Names the field that is wrong.
fn json<T: serde::de::DeserializeOwned>(body: &[u8]) -> Answer<T> {
    let read = serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_slice(body));
    read.map_err(|error| Denial(StatusCode::BAD_REQUEST, format!("{:.300}", error.to_string())))
}

impl Server {
    /// `file` is a day or an office. With `has_window`, it also listens on a port of loopback for that.
    pub fn start(file: &Path, listening: &Listening, means: Means, has_window: bool) -> Result<Self, String> {
        let tls = listening.tls.as_ref().map(listen::tls).transpose()?;
        if tls.is_none() && !listening.address.ip().is_loopback() && !listening.allows_plain_http {
            let address = listening.address;
            return Err(format!(
                "on {address}, others could read passwords and links. Give a certificate, or allow plain HTTP"
            ));
        }
        let public = listening.public.as_deref().map(remote::base_of).transpose()?;
        let runtime = listen::runtime().map_err(|error| format!("the server cannot start: {error}"))?;
        let scheme = if tls.is_some() { "https" } else { "http" };
        let (listener, hub) = (listen::bind(listening.address)?, Hub::open(file, means)?);
        let bound = listen::serve(&runtime, listener, tls, routes::router(&hub))?;
        let own = if has_window {
            listen::serve(&runtime, listen::bind(([127, 0, 0, 1], 0).into())?, None, routes::router(&hub))?
        } else {
            bound
        };
        let url = public.unwrap_or_else(|| format!("{scheme}://{}", listen::reachable(bound)));
        Admissions::change(file, |all| {
            all.address.clone_from(&url);
            Ok(())
        })?;
        runtime.spawn(Hub::keep_house(hub.clone()));
        Ok(Self { hub, runtime: Some(runtime), url, own_url: format!("http://{own}") })
    }

    pub fn file(&self) -> &Path {
        &self.hub.file
    }

    /// Whoever shares a file may do anything with it, and so needs no account.
    pub fn own_desk(&self, name: &str) -> Result<remote::SignIn, String> {
        Ok(remote::SignIn {
            address: self.own_url.clone(),
            name: name.into(),
            password: self.hub.doors.own_password(name)?,
        })
    }

    /// The dates that it has open.
    pub fn hosted(&self) -> Vec<(Date, Handle)> {
        self.hub.open_days().iter().map(|day| (day.date, day.handle.clone())).collect()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.runtime.take().into_iter().for_each(|runtime| runtime.shutdown_timeout(std::time::Duration::from_secs(5)));
        self.hub.close();
    }
}
