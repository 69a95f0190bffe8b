//! A real server on loopback, with real desks and plain HTTP clients.

mod api;
mod desks;
mod doors;
mod phones;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tempfile::TempDir;

use super::remote::{self, Joined, SignIn};
use super::{Means, Server};
use crate::day::Day;
use crate::journal::{Change, Client};
use crate::session::{self, Answer, Edition, Reader, Session, Writer};
use crate::settings::Listening;
use crate::store::access::{Admissions, Holder, Role};
use crate::store::{Home, Ledger};
use crate::testing::{at, compile, solved, transfer};

pub const PASSWORD: &str = "a long password";
const MIDNIGHT: &str = "2026-03-10T00:00:00Z";

/// D1 has R1 at 09:00 and R2 at 12:00, and D2 has R3 at 09:00. D3 is dear and idle, and Metro has R4, for nine.
pub fn planned_day() -> Day {
    let places = ["A", "B", "C"]
        .iter()
        .zip(0..)
        .map(|(id, nth)| json!({"id": id, "lat": 50.0 + 0.02 * f64::from(nth), "lon": 6.0}));
    let driver = |id: &str, wage: u32| json!({"id": id, "base": "A", "start_earliest": at(360), "end_latest": at(1200), "wage_per_h": wage});
    let ride = |id: &str, minutes: i64, passenger: &str, taker: &str| {
        let mut ride = transfer(id, "B", "C", minutes);
        (ride["passenger"], ride["locked_to"], ride["load"]) =
            (json!(passenger), json!(taker), json!(if id == "R4" { 9 } else { 1 }));
        ride
    };
    let problem = compile(&json!({
        "format": 1, "timezone": "UTC", "currency": "EUR", "places": places.collect::<Vec<_>>(),
        "cars": (["C1", "C2", "C3"].map(|id| json!({"id": id, "base": "A", "seats": 4}))),
        "drivers": [driver("D1", 10), driver("D2", 10), driver("D3", 90)],
        "contractors": [{"id": "Metro", "cost_per_ride": 200}],
        "rides": [ride("R1", 540, "First", "D1"), ride("R2", 720, "Second", "D1"), ride("R3", 540, "Third", "D2"), ride("R4", 600, "Fourth", "Metro")],
    }));
    let mut day = Day { plan: Some(solved(&problem, 20).roster.to_plan(&problem)), ..Day::clone(&problem.day) };
    day.rides.iter_mut().for_each(|ride| ride.locked_to = None);
    day
}

pub struct Firm {
    server: Option<Server>,
    pub url: String,
    pub file: PathBuf,
    /// Seconds after midnight. It moves only when a test says.
    clock: Arc<AtomicI64>,
    folder: TempDir,
}

#[derive(Clone)]
struct Nobody;

impl crate::task::Wake for Nobody {
    fn wake(&self) {}
}

impl Firm {
    /// At 08:00.
    pub fn of(day: &Day) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("day.json");
        day.write(&file).unwrap();
        Self::on(folder, file)
    }

    fn on(folder: TempDir, file: PathBuf) -> Self {
        let mut firm = Self { server: None, url: String::new(), file, clock: Arc::new((8 * 3600).into()), folder };
        firm.start();
        firm
    }

    fn live() -> Self {
        let firm = Self::of(&planned_day());
        firm.apply(Change::GoLive);
        firm
    }

    fn means(&self) -> Means {
        let (clock, midnight) = (self.clock.clone(), MIDNIGHT.parse::<jiff::Timestamp>().unwrap().as_second());
        let now = move || jiff::Timestamp::from_second(midnight + clock.load(Ordering::Relaxed)).unwrap();
        Means { home: Home::at(&self.folder.path().join("home")), wall_clock: Arc::new(now), region: None }
    }

    /// The second time, on the same port.
    pub fn start(&mut self) {
        let address = self.url.strip_prefix("http://").unwrap_or("127.0.0.1:0").parse().unwrap();
        let server =
            Server::start(&self.file, &Listening { address, ..Listening::default() }, self.means(), false).unwrap();
        (self.url, self.server) = (server.url.clone(), Some(server));
    }

    pub fn stop(&mut self) {
        self.server = None;
    }

    fn set_clock(&self, minutes: i64) {
        self.clock.store(60 * minutes, Ordering::Relaxed);
    }

    fn visit<T: Send + 'static>(&self, work: impl FnOnce(&mut Session) -> T + Send + 'static) -> T {
        self.server.as_ref().unwrap().hosted()[0].1.visit(work).unwrap()
    }

    pub fn apply(&self, change: Change) {
        let entry = self.visit(|session| session.apply_at_present(&Client::new("test"), "Office", change));
        assert!(entry.is_done(), "{}", entry.text());
        let day = self.server.as_ref().unwrap().hub.open_days().remove(0);
        until(|| day.edition().revision >= entry.revision);
    }

    pub fn day(&self) -> Day {
        self.visit(|session| Day::clone(&session.state().day))
    }

    pub fn taker_of(&self, ride: &str) -> Option<String> {
        self.day().plan.unwrap().taker_of(ride).map(Into::into)
    }

    fn key(&self, holder: Holder) -> String {
        Admissions::change(&self.file, |all| all.grant(holder, None)).unwrap()
    }

    pub fn account(&self, name: &str, role: Role) -> SignIn {
        Admissions::change(&self.file, |all| all.set_account(name, role, PASSWORD)).unwrap();
        SignIn { address: self.url.clone(), name: name.into(), password: PASSWORD.into() }
    }

    pub fn desk(&self, name: &str, role: Role) -> Desk {
        Desk::join(&self.account(name, role), None)
    }

    /// The status, and the answer as JSON or else as text. `what` is a method and a path.
    fn send(&self, what: &str, headers: &[(&str, &str)], body: &str) -> (u16, Value) {
        let (method, path) = what.split_once(' ').unwrap();
        let request = ureq::http::Request::builder().method(method).uri(format!("{}{path}", self.url));
        let request = headers.iter().fold(request, |request, (name, value)| request.header(*name, *value));
        let mut response = agent().run(request.body(body).unwrap()).unwrap();
        let is_stream = response.headers().get("content-type").is_some_and(|kind| kind == "text/event-stream");
        let bytes = if is_stream { Vec::new() } else { response.body_mut().read_to_vec().unwrap() };
        (response.status().as_u16(), serde_json::from_slice(&bytes).unwrap_or(json!(String::from_utf8_lossy(&bytes))))
    }

    fn ask(&self, key: &str, what: &str, body: &Value) -> (u16, Value) {
        let body = if body.is_null() { String::new() } else { body.to_string() };
        self.send(what, &[("Authorization", &format!("Bearer {key}"))], &body)
    }

    fn get(&self, key: &str, path: &str) -> Value {
        let (status, answer) = self.ask(key, &format!("GET {path}"), &Value::Null);
        assert_eq!(status, 200, "{answer}");
        answer
    }
}

fn agent() -> ureq::Agent {
    let config = ureq::Agent::config_builder().proxy(None).http_status_as_error(false).allow_non_standard_methods(true);
    config.timeout_global(Some(Duration::from_secs(60))).build().into()
}

/// The deadline only keeps a failure from hanging.
#[track_caller]
fn until(mut is_so: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !is_so() {
        assert!(Instant::now() < deadline, "it never happened");
        std::thread::sleep(Duration::from_millis(2));
    }
}

/// A window's session, with no window.
pub struct Desk {
    pub writer: Writer,
    reader: Reader<()>,
    edition: Edition,
    /// What it has been told.
    heard: Vec<String>,
}

impl Desk {
    fn join(sign_in: &SignIn, date: Option<jiff::civil::Date>) -> Self {
        let Joined { upstream, stored, .. } = remote::join(sign_in, date).unwrap();
        let copy = Session::open(stored, Ledger::default(), &Home::scratch()).0;
        let (writer, reader, edition, ()) = session::host_at(copy, Some(upstream), |_| (), &Nobody).unwrap();
        Self { writer, reader, edition, heard: Vec::new() }
    }

    #[track_caller]
    fn until(&mut self, is_so: impl Fn(&Self) -> bool) {
        until(|| {
            self.reader.gather();
            if let Some(news) = self.reader.take() {
                self.edition = news.edition;
                self.heard.extend(news.answers.into_iter().filter_map(|answer| match answer {
                    Answer::Entry(entry) => Some(entry.text()),
                    Answer::Done(words) | Answer::Trouble(words) => Some(words),
                    _ => None,
                }));
            }
            is_so(self)
        });
    }

    /// On the day as it last looked.
    fn send(&mut self, change: Change) {
        self.writer.apply("Somebody else", at(480).parse().unwrap(), self.edition.revision, change);
    }

    /// Returns the last that it was told.
    pub fn apply(&mut self, change: Change) -> String {
        self.send(change);
        self.until(|desk| !desk.writer.is_waiting(&desk.reader));
        self.heard.last().cloned().unwrap_or_default()
    }

    fn taker_of(&self, ride: &str) -> Option<&str> {
        self.edition.state.day.plan.as_ref()?.taker_of(ride)
    }
}

pub fn give(ride: &str, to: &str) -> Change {
    Change::Give { rides: vec![ride.into()], to: Some(to.into()), make_room: false }
}
