//! Who is asking, and whether a route is for them. A request gets no further unless its gate says so.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use axum::body::{Body, Bytes};
use axum::extract::Request;
use axum::http::{StatusCode, header};

use super::hub::Hub;
use super::limits::{self, Rates};
use super::{Answer, Denial, positions};
use crate::store::Stamp;
use crate::store::access::{Account, Admissions, Grant, Holder, Role, hash_of, new_secret};

/// A desk that has asked nothing for so long signs in again.
const SIGNED_IN_FOR: Duration = Duration::from_secs(12 * 3600);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gate {
    /// It holds nothing of the firm's.
    Anybody,
    Desk,
    Driver,
    /// A driver or a contractor.
    Taker,
    Passenger,
    Calendar,
    Tracker,
    Program,
}

#[derive(Clone, Debug)]
pub enum Caller {
    Nobody,
    Desk { name: String, role: Role },
    Holder(Holder),
}

struct SignedIn {
    /// None for the window that shares the file.
    account: Option<Account>,
    name: String,
    used: Instant,
}

#[derive(Default)]
struct Known {
    stamp: Option<Stamp>,
    all: Arc<Admissions>,
    grants: HashMap<String, Grant>,
}

pub struct Doors {
    shared: PathBuf,
    known: Mutex<Known>,
    /// By the hash of their tokens. They last as long as the server runs.
    desks: Mutex<HashMap<String, SignedIn>>,
    /// The name and the hashed password of the window that shares the file.
    owner: Mutex<Option<(String, String)>>,
    pub rates: Rates,
}

pub fn held<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn too_often() -> Denial {
    Denial(StatusCode::TOO_MANY_REQUESTS, "too many requests: wait a little".into())
}

impl Caller {
    /// The driver, contractor, ride, program or account.
    pub fn name(&self) -> &str {
        match self {
            Self::Nobody => "",
            Self::Desk { name, .. } => name,
            Self::Holder(holder) => holder.name(),
        }
    }
}

impl Doors {
    pub fn new(shared: PathBuf) -> Self {
        let (known, desks, owner, rates) = Default::default();
        Self { shared, known, desks, owner, rates }
    }

    /// A file that cannot be read admits nobody.
    fn known(&self) -> MutexGuard<'_, Known> {
        let (mut known, stamp) = (held(&self.known), Stamp::of(&Admissions::file_of(&self.shared)));
        if known.stamp != stamp {
            let all = Admissions::read(&self.shared).unwrap_or_default();
            *known = Known { stamp, grants: all.grants_by_hash(), all: Arc::new(all) };
        }
        known
    }

    pub fn own_password(&self, name: &str) -> Result<String, String> {
        new_secret().inspect(|password| *held(&self.owner) = Some((name.into(), hash_of(password))))
    }

    /// Slow on purpose. Returns the token, the account's own spelling of its name, and its role.
    pub fn sign_in(&self, name: &str, password: &str) -> Option<(String, String, Role)> {
        let is_owner = held(&self.owner).as_ref().is_some_and(|own| own.0 == name && own.1 == hash_of(password));
        let all = self.known().all.clone();
        let account = if is_owner { None } else { Some(all.account_with(name, password)?.clone()) };
        let (name, role) =
            account.as_ref().map_or((name.to_owned(), Role::Supervisor), |it| (it.name.clone(), it.role));
        let (token, mut desks) = (new_secret().ok()?, held(&self.desks));
        desks.retain(|_, desk| desk.used.elapsed() < SIGNED_IN_FOR);
        if let Some(oldest) = desks
            .iter()
            .min_by_key(|it| it.1.used)
            .filter(|_| desks.len() >= limits::DESKS_SIGNED_IN)
            .map(|it| it.0.clone())
        {
            desks.remove(&oldest);
        }
        desks.insert(hash_of(&token), SignedIn { account, name: name.clone(), used: Instant::now() });
        Some((token, name, role))
    }

    /// A changed or removed account signs its desks out.
    pub fn caller(&self, hash: &str) -> Option<Caller> {
        let known = self.known();
        if let Some(grant) = known.grants.get(hash) {
            return grant
                .expires
                .is_none_or(|at| jiff::Timestamp::now() < at)
                .then(|| Caller::Holder(grant.holder.clone()));
        }
        let mut desks = held(&self.desks);
        let desk = desks.get_mut(hash).filter(|it| {
            it.used.elapsed() < SIGNED_IN_FOR && it.account.as_ref().is_none_or(|it| known.all.accounts.contains(it))
        })?;
        desk.used = Instant::now();
        Some(Caller::Desk {
            name: desk.name.clone(),
            role: desk.account.as_ref().map_or(Role::Supervisor, |it| it.role),
        })
    }
}

/// The hash of the secret that a request came with, so that a long answer can end when it is revoked.
#[derive(Clone)]
pub struct Ticket(pub String);

impl Gate {
    fn admits(self, caller: &Caller) -> Option<limits::Rate> {
        use Holder::*;
        match (self, caller) {
            (Self::Desk, Caller::Desk { .. }) => Some(limits::OF_A_DESK),
            (Self::Program, Caller::Holder(Program(_))) => Some(limits::OF_A_PROGRAM),
            (Self::Driver | Self::Taker, Caller::Holder(Driver(_)))
            | (Self::Taker, Caller::Holder(Contractor(_)))
            | (Self::Passenger, Caller::Holder(Passenger { .. }))
            | (Self::Calendar, Caller::Holder(Calendar(_)))
            | (Self::Tracker, Caller::Holder(Tracker(_))) => Some(limits::OF_A_LINK),
            _ => None,
        }
    }

    /// Gives the request its caller, and its whole body. Only somebody who is known may send a large one.
    pub async fn pass(self, hub: &Hub, request: Request) -> Answer<Request> {
        let (mut head, body) = request.into_parts();
        let read = async |body: Body, most: usize| {
            let too_large = |_| {
                Denial(
                    StatusCode::PAYLOAD_TOO_LARGE,
                    format!("the body is cut off, or is larger than the limit of {most} bytes"),
                )
            };
            axum::body::to_bytes(body, most).await.map_err(too_large)
        };
        let query = head.uri.query().unwrap_or_default();
        let (secret, body) = match self {
            Self::Tracker => {
                let bytes: Bytes = read(body, limits::BODY_BYTES).await?;
                (positions::Fix::read(query, &bytes).device, Body::from(bytes))
            }
            Self::Calendar => (
                url::form_urlencoded::parse(query.as_bytes()).find(|it| it.0 == "key").map(|it| it.1.into_owned()),
                body,
            ),
            _ => (
                head.headers
                    .get(header::AUTHORIZATION)
                    .and_then(|it| Some(it.to_str().ok()?.strip_prefix("Bearer ")?.into())),
                body,
            ),
        };
        let mut caller = Caller::Nobody;
        if self != Self::Anybody {
            let unknown =
                || Denial(StatusCode::UNAUTHORIZED, "this link, key or sign-in is not known, or has ended".into());
            let hash = hash_of(&secret.ok_or_else(unknown)?);
            caller = hub.doors.caller(&hash).ok_or_else(unknown)?;
            let rate =
                self.admits(&caller).ok_or_else(|| Denial(StatusCode::FORBIDDEN, "this is not for you".into()))?;
            hub.doors.rates.admit(&hash, rate).then_some(()).ok_or_else(too_often)?;
            head.extensions.insert(Ticket(hash));
        }
        let may_edit = matches!(caller, Caller::Desk { role, .. } if role != Role::Viewer);
        let body = read(body, if may_edit { limits::DESK_BODY_BYTES } else { limits::BODY_BYTES }).await?;
        head.extensions.insert(caller);
        Ok(Request::from_parts(head, body.into()))
    }
}
