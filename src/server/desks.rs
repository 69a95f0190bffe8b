//! What a desk asks of the server: to sign in, for news, and to have an order carried out.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::body::Bytes;
use axum::extract::{Query, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json};
use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::gate::{Caller, Ticket, too_often};
use super::hub::Hub;
use super::served::Served;
use super::{Answer, Denial, blocking, json, limits};
use crate::journal::{Change, DESK, Operation};
use crate::session::{Bulletin, Ending, Order, Presence, Request, SolveOrder};
use crate::store::access::{Holder, Medium, Role, linker};

/// A request for news is answered after so long even with none, which shows both ends that the other is there.
pub const NEWS_WITHIN: Duration = Duration::from_secs(4);
const GONE_AFTER: Duration = Duration::from_secs(12);

#[derive(Serialize, Deserialize)]
pub struct Credentials {
    pub name: String,
    pub password: String,
    /// A desk and its server work out the same costs only if they are the same program.
    pub version: String,
}

#[derive(Serialize, Deserialize)]
pub struct Welcome {
    pub token: String,
    pub name: String,
    pub role: Role,
    pub today: Date,
    pub is_office: bool,
    /// By the server's clock, which is the one that counts.
    pub now: jiff::Timestamp,
}

/// Which desk asks, about which day, and how much of it that has.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Standing {
    pub date: Date,
    pub desk: u32,
    pub run: u32,
    pub count: u64,
    pub revision: u64,
}

/// It stays the same when the desk signs in again, so that nothing counts twice. No account can pass for another.
pub fn client_id(name: &str, desk: u32) -> String {
    format!("{DESK}:{name}:{desk:08x}")
}

impl Role {
    /// Why not, if so.
    pub fn refuses(self, change: &Change, is_live: bool) -> Option<&'static str> {
        match (self, change) {
            (_, Change::Clock | Change::Logged | Change::Unreadable { .. } | Change::Reply { .. }) => {
                Some("No desk does that.")
            }
            (_, Change::Follow { .. }) => Some("A shared day takes events through its API, and follows no file."),
            (Self::Viewer, _) => Some("A viewer can only look."),
            (Self::Planner, _) if is_live || *change == Change::GoLive => {
                Some("A live day is for dispatchers and supervisors.")
            }
            (Self::Dispatcher, Change::Approve { .. }) => Some("A plan is approved by a planner or a supervisor."),
            (Self::Dispatcher, Change::Edit { patch, .. } | Change::Remedy { patch, .. })
                if patch.changes_approval() =>
            {
                Some("A plan is approved by a planner or a supervisor.")
            }
            _ => None,
        }
    }
}

pub async fn sign_in(
    State(hub): State<Arc<Hub>>,
    Extension(peer): Extension<IpAddr>,
    body: Bytes,
) -> Answer<Json<Welcome>> {
    let Credentials { name, password, version } = json(&body)?;
    let (rates, guesser) = (&hub.doors.rates, format!("{peer} {:.60}", name.trim().to_lowercase()));
    if !rates.admit(&peer.to_string(), limits::OF_ALL_SIGN_INS) || !rates.admit(&guesser, limits::OF_A_SIGN_IN) {
        return Err(too_often());
    }
    let (_turn, doors) = (hub.heavy_work.acquire().await, hub.clone());
    let wrong = || Denial(StatusCode::UNAUTHORIZED, "the name or the password is wrong".into());
    let (token, name, role) = blocking(move || doors.doors.sign_in(&name, &password).ok_or_else(wrong)).await?;
    rates.forgive(&guesser);
    if version != env!("CARGO_PKG_VERSION") {
        return Err(Denial::conflict(format!(
            "the server is Runsheet {}, and a desk must be the same",
            env!("CARGO_PKG_VERSION")
        )));
    }
    Ok(Json(Welcome { token, name, role, today: hub.today(), is_office: hub.is_office(), now: hub.now() }))
}

/// With `Some`, the desk has turned to something else.
fn note_desk(day: &Served, id: &str, (name, role): (&str, Role), looks_at: Option<Option<String>>) {
    day.board.send_if_modified(|board| {
        let was = board.desks.get(id).map(|(presence, _)| presence.clone());
        let looks_at = looks_at.unwrap_or_else(|| was.as_ref().and_then(|was| was.looks_at.clone()));
        let now = Presence { name: name.into(), role, looks_at: looks_at.map(|id| format!("{id:.60}")) };
        let is_news = was.as_ref() != Some(&now);
        board.desks.insert(id.into(), (now, Instant::now()));
        board.count += u64::from(is_news);
        is_news
    });
}

pub fn forget_the_gone(day: &Served) {
    day.board.send_if_modified(|board| {
        let gone = board.desks.extract_if(.., |_, (_, seen)| seen.elapsed() > GONE_AFTER).count();
        board.count += gone as u64;
        gone > 0
    });
}

async fn bulletin(day: Arc<Served>, id: &str, standing: Standing, reply: Bulletin) -> Answer<Response> {
    let (mut bulletin, is_continued) = {
        let board = day.board.borrow();
        let (edition, is_continued) = (&board.edition, standing.run == day.run && standing.revision >= board.since);
        let is_for_all = |it: &(u64, Ending)| matches!(it.1, Ending::Said(_)) || board.solver_of == id;
        let bulletin = Bulletin {
            run: day.run,
            count: board.count,
            revision: edition.revision,
            lines: board
                .lines
                .iter()
                .filter(|line| is_continued && line.entry.revision > standing.revision)
                .cloned()
                .collect(),
            steps: edition.steps.get(id).cloned().unwrap_or_default(),
            solve: edition.solve.clone(),
            dispatch: edition.dispatch.clone(),
            unwritten: edition.unwritten.clone(),
            desks: board
                .desks
                .iter()
                .filter(|(other, _)| *other != id)
                .map(|(_, (presence, _))| presence.clone())
                .collect(),
            ending: board.ending.clone().filter(|it| it.0 > standing.count && is_for_all(it)),
            ..reply
        };
        (bulletin, is_continued)
    };
    let text = blocking(move || {
        if !is_continued {
            let (whole, history) =
                day.handle.visit(|it| (it.state().day.clone(), it.history().clone())).map_err(Denial::unavailable)?;
            (bulletin.revision, bulletin.whole) = (history.revision, Some(history.put_into((*whole).clone())));
        }
        serde_json::to_vec(&bulletin).map_err(Denial::unavailable)
    });
    Ok(([(header::CONTENT_TYPE, "application/json")], text.await?).into_response())
}

fn desk_of(caller: &Caller) -> Answer<(&str, Role)> {
    let Caller::Desk { name, role } = caller else {
        return Err(Denial(StatusCode::FORBIDDEN, "this is not for you".into()));
    };
    Ok((name, *role))
}

pub async fn news(
    State(hub): State<Arc<Hub>>,
    Extension(caller): Extension<Caller>,
    Extension(Ticket(ticket)): Extension<Ticket>,
    Query(standing): Query<Standing>,
) -> Answer<Response> {
    let (day, id) = (hub.day(Some(standing.date)).await?, client_id(caller.name(), standing.desk));
    note_desk(&day, &id, desk_of(&caller)?, None);
    let mut board = day.board.subscribe();
    let has_news =
        async { board.wait_for(|board| standing.run != day.run || board.count > standing.count).await.is_ok() };
    _ = tokio::time::timeout(NEWS_WITHIN, has_news).await;
    hub.doors.caller(&ticket).ok_or_else(|| Denial(StatusCode::UNAUTHORIZED, "this sign-in has ended".into()))?;
    bulletin(day, &id, standing, Bulletin::default()).await
}

pub async fn order(
    State(hub): State<Arc<Hub>>,
    Extension(caller): Extension<Caller>,
    Query(standing): Query<Standing>,
    body: Bytes,
) -> Answer<Response> {
    let (day, (name, role), id) =
        (hub.day(Some(standing.date)).await?, desk_of(&caller)?, client_id(caller.name(), standing.desk));
    let forbidden = |why: &str| Denial(StatusCode::FORBIDDEN, why.into());
    let (order, by, mut reply) = (blocking(move || json::<Order>(&body)).await?, name.to_owned(), Bulletin::default());
    // All but an operation count as ordering a plan.
    if !matches!(order, Order::Apply(_) | Order::Look(_)) {
        role.refuses(&Change::Plan { found: None }, day.edition().state.live().is_some())
            .map_or(Ok(()), |why| Err(forbidden(why)))?;
    }
    match order {
        Order::Apply(operation) => {
            let (served, key) = (day.clone(), (id.clone(), operation.sequence));
            let entry = blocking(move || {
                served.apply(key, move |session, client| {
                    role.refuses(&operation.change, session.state().live().is_some())
                        .map_or(Ok(()), |why| Err(forbidden(why)))?;
                    // What was done with no connection counts at its own time, but nothing counts in the future.
                    let (present, zone) = (session.present(), session.state().day.zone());
                    let is_own_time = matches!(operation.change, Change::Report { .. })
                        && operation.at.unix(&zone) <= present.unix(&zone);
                    Ok(Operation { client, by, at: if is_own_time { operation.at } else { present }, ..*operation })
                })
            });
            let entry = reply.entry.insert(entry.await?);
            day.posted(entry.revision).await;
        }
        Order::Solve(order) => {
            day.board.send_modify(|board| board.solver_of.clone_from(&id));
            let (limit, steady) =
                (order.limit.map(|it| it.min(crate::solve::Options::LONGEST_TIME)), order.steady.map(|_| hub.ago(0.0)));
            day.ask(Request::Solve(SolveOrder { by, desk: Some(id.clone()), limit, steady, ..order }));
        }
        Order::Stop => day.ask(Request::Stop),
        Order::AcceptOffer => day.ask(Request::AcceptOffer { by }),
        Order::DropOffer => day.ask(Request::DropOffer),
        Order::ReplanNow => day.ask(Request::ReplanNow),
        Order::AutoApply(is_on) => day.ask(Request::AutoApply(is_on)),
        Order::Look(at) => note_desk(&day, &id, (name, role), Some(at)),
    }
    bulletin(day, &id, standing, reply).await
}

/// Only those that a desk hands out. Accounts and keys are made where the file is.
pub async fn links(
    State(hub): State<Arc<Hub>>,
    Extension(caller): Extension<Caller>,
    body: Bytes,
) -> Answer<Json<Vec<String>>> {
    let forbidden = || Denial(StatusCode::FORBIDDEN, "you cannot make that link".into());
    (desk_of(&caller)?.1 != Role::Viewer).then_some(()).ok_or_else(forbidden)?;
    let (holders, medium): (Vec<Holder>, Medium) = json(&body)?;
    let is_taker =
        |it: &Holder| matches!(it, Holder::Driver(id) | Holder::Contractor(id) if id.len() <= limits::LONGEST_HOLDER);
    let links = match &holders[..] {
        [Holder::Passenger { ride, date }] => {
            let (reading, ride) = (hub.read(*date).await?, ride.clone());
            let link = move || super::passenger_link(&hub.file, &reading.day, (&ride, reading.date), hub.now());
            vec![blocking(move || link().map_err(Denial::conflict)).await?]
        }
        all if all.len() <= limits::LINKS_AT_ONCE && all.iter().all(is_taker) => {
            blocking(move || linker(hub.file.clone())(&holders, medium).map_err(Denial::conflict)).await?
        }
        _ => return Err(forbidden()),
    };
    Ok(Json(links))
}
