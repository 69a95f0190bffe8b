//! Requests to one server: one at a time, bounded in time and size, tried again when that may help, and cancellable.

use std::collections::BTreeMap;
use std::io::Read;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::RecvTimeoutError;
use serde::de::DeserializeOwned;
use ureq::Agent;
use ureq::tls::{RootCerts, TlsConfig};
use url::{Host, Url};

use super::{REQUESTS_PER_S, secrets};
use crate::day::printable;

const TIMEOUT: Duration = Duration::from_secs(30);
const FIRST_PAUSE: Duration = Duration::from_secs(1);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);
const TRIES: u32 = 3;
pub(super) const MOST_REPLY_BYTES: usize = 8 << 20;
/// How soon a cancel is noticed.
const GLANCE: Duration = Duration::from_millis(25);

/// When a server last answered. It is locked for the length of a request.
type Turn = Arc<Mutex<Option<Instant>>>;

/// Shared by all clients, so that stopping a job and starting another cannot exceed the user's rate.
static TURNS: Mutex<BTreeMap<String, Turn>> = Mutex::new(BTreeMap::new());

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ServiceError {
    /// What was typed is not repeated: it may hold a key.
    #[error("that is not a server’s address, such as http://localhost:5000")]
    Address,
    #[error("{server} {cause}")]
    Failed { server: String, cause: String },
    /// The server works, but will not take this request.
    #[error("{server} refused the request: {cause}")]
    Refused { server: String, cause: String },
    #[error("{0}")]
    Unfit(String),
    #[error("cancelled")]
    Cancelled,
}

#[derive(Clone)]
pub struct Server {
    base: Url,
    agent: Agent,
    timeout: Duration,
    first_pause: Duration,
    spacing: Duration,
}

pub(super) struct Reply {
    pub status: u16,
    pub body: Vec<u8>,
    retry_after: Option<Duration>,
}

/// A server's own words, made fit for one line of a message.
pub(super) fn excerpt(text: &str) -> String {
    printable(&text.trim().chars().take(200).collect::<String>())
}

pub(super) fn is_this_computer(address: &Url) -> bool {
    address.host().is_some_and(|host| match host {
        Host::Domain(name) => name == "localhost",
        Host::Ipv4(ip) => ip.is_loopback(),
        Host::Ipv6(ip) => ip.is_loopback(),
    })
}

impl Server {
    /// The address may have a path, and a query such as a provider's key.
    pub fn check(address: &str) -> Result<Url, ServiceError> {
        let url = Url::parse(address.trim()).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
        url.ok_or(ServiceError::Address)
    }

    pub fn at(address: &str) -> Result<Self, ServiceError> {
        let mut base = Self::check(address)?;
        base.set_fragment(None);
        let mut config = Agent::config_builder()
            .user_agent(concat!("Runsheet/", env!("CARGO_PKG_VERSION")))
            .http_status_as_error(false)
            // Customers' addresses go to the server that was named, and to no other.
            .max_redirects(0)
            .tls_config(TlsConfig::builder().root_certs(RootCerts::PlatformVerifier).build());
        if is_this_computer(&base) {
            config = config.proxy(None);
        }
        let agent = config.build().new_agent();
        Ok(Self { base, agent, timeout: TIMEOUT, first_pause: FIRST_PAUSE, spacing: Duration::ZERO })
    }

    #[cfg(test)]
    pub(super) fn impatient(self, timeout: Duration) -> Self {
        Self { timeout, first_pause: Duration::ZERO, ..self }
    }

    /// Leaves a pause between an answer and the next request.
    pub(super) fn spaced(self, requests_per_s: f64) -> Self {
        // Not `clamp`, which would pass a NaN on.
        let rate = requests_per_s.max(*REQUESTS_PER_S.start()).min(*REQUESTS_PER_S.end());
        Self { spacing: Duration::from_secs_f64(1.0 / rate), ..self }
    }

    pub(super) fn address(&self) -> &Url {
        &self.base
    }

    /// Scheme, host and port, which can be shown. A key may be in any other part of the address.
    pub(super) fn name(&self) -> String {
        self.base.origin().ascii_serialization()
    }

    /// The words of a server or a library, which may repeat the request, made fit for a message.
    pub(super) fn quote(&self, text: &str) -> String {
        excerpt(&secrets::hide(&self.base, text))
    }

    /// An address that already ends in the endpoint's name does not get it twice.
    pub(super) fn url(&self, endpoint: &str, query: &[(&str, &str)]) -> Url {
        let (mut url, path) = (self.base.clone(), self.base.path().trim_end_matches('/'));
        url.set_path(&format!("{}{endpoint}", path.strip_suffix(endpoint).unwrap_or(path)));
        url.query_pairs_mut().extend_pairs(query);
        url
    }

    pub(super) fn failed(&self, cause: impl Into<String>) -> ServiceError {
        ServiceError::Failed { server: self.name(), cause: cause.into() }
    }

    pub(super) fn refused(&self, cause: &str) -> ServiceError {
        ServiceError::Refused { server: self.name(), cause: self.quote(cause) }
    }

    /// The body of a good reply from a server that should be a `kind`.
    pub(super) fn read<T: DeserializeOwned>(&self, reply: &Reply, kind: &str) -> Result<T, ServiceError> {
        let status = reply.status;
        Err(self.failed(match status {
            200 if reply.body.trim_ascii().is_empty() => "sent an empty reply".into(),
            200 => match serde_json::from_slice(&reply.body) {
                Ok(value) => return Ok(value),
                Err(error) => format!("did not answer as {kind} does: {}", self.quote(&error.to_string())),
            },
            300..=399 => format!("points to another address (HTTP {status}): give that address instead"),
            401 | 403 => format!("denies access (HTTP {status}): check the key in its address"),
            _ => format!("answered HTTP {status}: is this the address of {kind}?"),
        }))
    }

    /// Any reply but one that says that the server is busy or broken.
    pub(super) fn get(&self, url: &Url, cancel: &AtomicBool) -> Result<Reply, ServiceError> {
        let (mut pause, mut cause) = (Duration::ZERO, String::new());
        for attempt in 0..TRIES {
            let outcome = self.attempt(url, pause, cancel)?;
            pause = self.first_pause * (1 << attempt);
            cause = match outcome {
                Ok(reply) if reply.body.len() > MOST_REPLY_BYTES => {
                    return Err(self.failed(format!("sent more than the limit of {} MB", MOST_REPLY_BYTES >> 20)));
                }
                Ok(Reply { status: status @ (408 | 429 | 500..), retry_after, .. }) => {
                    pause = retry_after.map_or(pause, |asked| asked.max(pause));
                    if pause > LONGEST_PAUSE {
                        return Err(self.failed(format!("is busy, and asks for a wait of {} s", pause.as_secs())));
                    }
                    format!("{} (HTTP {status})", if status == 429 { "has had too many requests" } else { "failed" })
                }
                Ok(reply) if reply.status == 200 && reply.body.is_empty() => "sent an empty reply".into(),
                Ok(reply) => return Ok(reply),
                Err(ureq::Error::Timeout(_)) => format!("did not answer within {} s", self.timeout.as_secs_f64()),
                Err(ureq::Error::Io(error)) => format!("cannot be reached: {}", self.quote(&error.to_string())),
                Err(error) => format!("cannot be reached: {}", self.quote(&error.to_string())),
            };
        }
        Err(self.failed(format!("{cause}; tried {TRIES} times")))
    }

    /// The request has a thread of its own, so that a cancel need not wait for a server that hangs.
    fn attempt(
        &self,
        url: &Url,
        pause: Duration,
        cancel: &AtomicBool,
    ) -> Result<Result<Reply, ureq::Error>, ServiceError> {
        if cancel.load(Ordering::Relaxed) {
            return Err(ServiceError::Cancelled);
        }
        let turn = TURNS.lock().unwrap_or_else(PoisonError::into_inner).entry(self.name()).or_default().clone();
        let (server, url) = (self.clone(), url.clone());
        let (sender, outcome) = crossbeam_channel::bounded(1);
        let (_waiting, given_up) = crossbeam_channel::bounded::<()>(0);
        let request = move || {
            let mut answered = turn.lock().unwrap_or_else(PoisonError::into_inner);
            let rest = answered.map_or(Duration::ZERO, |at| server.spacing.saturating_sub(at.elapsed()));
            if given_up.recv_timeout(rest.max(pause)) == Err(RecvTimeoutError::Timeout) {
                let reply = server.send(&url);
                *answered = Some(Instant::now());
                // Nobody listens after a cancel.
                let _ = sender.send(reply);
            }
        };
        thread::Builder::new().spawn(request).map_err(|error| self.failed(format!("cannot be asked: {error}")))?;
        loop {
            match outcome.recv_timeout(GLANCE) {
                Ok(outcome) => return Ok(outcome),
                Err(_) if cancel.load(Ordering::Relaxed) => return Err(ServiceError::Cancelled),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Err(self.failed("cannot be asked")),
            }
        }
    }

    fn send(&self, url: &Url) -> Result<Reply, ureq::Error> {
        let mut response = self.agent.get(url.as_str()).config().timeout_global(Some(self.timeout)).build().call()?;
        let retry_after = response.headers().get("retry-after").and_then(|value| value.to_str().ok()?.parse().ok());
        // Counted after unpacking, which the library's own limit is not.
        let mut body = Vec::new();
        response.body_mut().as_reader().take(MOST_REPLY_BYTES as u64 + 1).read_to_end(&mut body)?;
        Ok(Reply { status: response.status().as_u16(), body, retry_after: retry_after.map(Duration::from_secs) })
    }
}
