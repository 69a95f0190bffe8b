//! A desk's side of HTTP: one thread waits for news, and another sends orders one at a time until each is answered.

use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender, unbounded};
use jiff::civil::Date;
use serde::de::DeserializeOwned;
use ureq::Agent;
use ureq::tls::{RootCerts, TlsConfig};

use super::desks::{Credentials, NEWS_WITHIN, Standing, Welcome, client_id};
use super::gate::held;
use crate::day::limits;
use crate::journal::Client;
use crate::session::{Bulletin, Order, Shared, Tidings, Upstream};
use crate::store::Stored;
use crate::store::access::{Holder, Linker, Medium};

const TRY_AGAIN_AFTER: Duration = Duration::from_millis(500);

/// It stays in memory, so that a desk finds its way back in after the server has been restarted.
#[derive(Clone, PartialEq)]
pub struct SignIn {
    pub address: String,
    pub name: String,
    pub password: String,
}

pub struct Joined {
    pub upstream: Upstream,
    pub stored: Stored,
    pub seat: Seat,
}

/// What a desk keeps of having joined.
#[derive(Clone)]
pub struct Seat {
    pub sign_in: SignIn,
    pub date: Date,
    pub is_office: bool,
    /// The server's clock, against this computer's.
    pub ahead: jiff::SignedDuration,
    pub links: Linker,
}

struct Connection {
    agent: Agent,
    sign_in: SignIn,
    token: Mutex<String>,
    /// How much has been handed to the session.
    standing: Mutex<Standing>,
    tidings: Sender<Tidings>,
}

enum Trouble {
    /// It may or may not have arrived.
    NoAnswer(String),
    SignedOut(String),
    Denied(String),
}

/// The address of a server, with no path or anything after it.
pub fn base_of(text: &str) -> Result<String, String> {
    let url =
        url::Url::parse(text.trim()).ok().filter(|url| ["http", "https"].contains(&url.scheme()) && url.has_host());
    url.map(|url| url.origin().ascii_serialization())
        .ok_or_else(|| "give an address such as https://cars.example:8642".into())
}

/// Whether an address leads to this computer, and so nowhere from a phone.
pub fn is_local(address: &str) -> bool {
    url::Url::parse(address).is_ok_and(|url| match url.host() {
        Some(url::Host::Ipv4(ip)) => ip.is_loopback(),
        Some(url::Host::Ipv6(ip)) => ip.is_loopback(),
        host => host == Some(url::Host::Domain("localhost")),
    })
}

/// As people type it. A password leaves this computer over plain HTTP only if they ask for that.
fn with_scheme(typed: &str) -> String {
    let (typed, plain) = (typed.trim(), format!("http://{}", typed.trim()));
    match () {
        () if typed.contains("://") => typed.into(),
        () if is_local(&plain) => plain,
        () => format!("https://{typed}"),
    }
}

fn silence_in_words(error: &ureq::Error) -> String {
    match error {
        ureq::Error::Io(error) if error.kind() == std::io::ErrorKind::ConnectionRefused => {
            "the server does not answer: nothing is shared at that address just now".into()
        }
        ureq::Error::Io(error) => format!("the server does not answer ({error})"),
        error => format!("the server does not answer ({error})"),
    }
}

fn answer<T: DeserializeOwned>(sent: Result<ureq::http::Response<ureq::Body>, ureq::Error>) -> Result<T, Trouble> {
    let silent = |error: ureq::Error| Trouble::NoAnswer(silence_in_words(&error));
    let mut response = sent.map_err(silent)?;
    let body = response.body_mut().with_config().limit(limits::FILE_BYTES).read_to_vec().map_err(silent)?;
    if response.status().is_success() {
        return serde_json::from_slice(&body)
            .map_err(|_| Trouble::NoAnswer("what answers there is no server of this Runsheet".into()));
    }
    let said =
        serde_json::from_slice::<serde_json::Value>(&body).ok().and_then(|it| Some(it["error"].as_str()?.to_owned()));
    let why = said.unwrap_or_else(|| format!("the server answers {}", response.status()));
    Err(match response.status().as_u16() {
        401 => Trouble::SignedOut(why),
        408 | 429 | 500.. => Trouble::NoAnswer(why),
        _ => Trouble::Denied(why),
    })
}

impl Trouble {
    fn words(self) -> String {
        let (Self::NoAnswer(why) | Self::SignedOut(why) | Self::Denied(why)) = self;
        why
    }
}

impl Connection {
    fn sign_in(&self) -> Result<Welcome, Trouble> {
        let SignIn { address, name, password } = self.sign_in.clone();
        let body = serde_json::to_vec(&Credentials { name, password, version: env!("CARGO_PKG_VERSION").into() })
            .unwrap_or_default();
        let welcome: Welcome = answer(self.agent.post(format!("{address}/desk/sign-in")).send(&body))?;
        held(&self.token).clone_from(&welcome.token);
        Ok(welcome)
    }

    /// With no order, waits for news.
    fn ask(&self, order: Option<&[u8]>) -> Result<Box<Bulletin>, Trouble> {
        let send = || {
            let Standing { date, desk, run, count, revision } = *held(&self.standing);
            let url = |what: &str| {
                format!(
                    "{}/desk/{what}?date={date}&desk={desk}&run={run}&count={count}&revision={revision}",
                    self.sign_in.address
                )
            };
            let bearer = self.bearer();
            answer(match order {
                Some(order) => self.agent.post(url("order")).header("Authorization", bearer).send(order),
                None => self
                    .agent
                    .get(url("news"))
                    .header("Authorization", bearer)
                    .config()
                    .timeout_recv_response(Some(2 * NEWS_WITHIN))
                    .build()
                    .call(),
            })
        };
        match send() {
            Err(Trouble::SignedOut(_)) => self.sign_in().and_then(|_| send()),
            answered => answered,
        }
    }

    fn links(&self, holders: &[Holder], medium: Medium) -> Result<Vec<String>, String> {
        let body = serde_json::to_vec(&(holders, medium)).unwrap_or_default();
        let request = self.agent.post(format!("{}/desk/links", self.sign_in.address));
        answer(request.header("Authorization", self.bearer()).send(&body)).map_err(Trouble::words)
    }

    fn bearer(&self) -> String {
        format!("Bearer {}", held(&self.token))
    }

    /// The standing moves only with what the session has been handed, so no line is ever skipped.
    fn hand_over(&self, bulletin: Box<Bulletin>, wrap: fn(Box<Bulletin>) -> Tidings) -> bool {
        let mut standing = held(&self.standing);
        if standing.run != bulletin.run {
            *standing = Standing { run: bulletin.run, count: 0, revision: 0, ..*standing };
        }
        (standing.count, standing.revision) =
            (standing.count.max(bulletin.count), standing.revision.max(bulletin.revision));
        self.tidings.send(wrap(bulletin)).is_ok()
    }

    /// False once the desk is closed.
    fn report(&self, trouble: Trouble) -> bool {
        // A password that no longer holds is not tried again and again.
        let pause = if matches!(trouble, Trouble::NoAnswer(_)) { TRY_AGAIN_AFTER } else { 60 * TRY_AGAIN_AFTER };
        self.tidings.send(Tidings::Lost(trouble.words())).inspect(|()| std::thread::sleep(pause)).is_ok()
    }

    fn send_orders(&self, orders: &Receiver<Order>) {
        for order in orders {
            let body = serde_json::to_vec(&order).unwrap_or_default();
            let reply = loop {
                match self.ask(Some(&body)) {
                    Ok(bulletin) => break self.hand_over(bulletin, Tidings::Reply),
                    Err(Trouble::Denied(why)) => break self.tidings.send(Tidings::Denied(why)).is_ok(),
                    Err(trouble) => {
                        if !self.report(trouble) {
                            break false;
                        }
                    }
                }
            };
            if !reply {
                return;
            }
        }
    }
}

fn listen(connection: &Weak<Connection>) {
    while let Some(connection) = connection.upgrade() {
        if !connection
            .ask(None)
            .map_or_else(|trouble| connection.report(trouble), |news| connection.hand_over(news, Tidings::News))
        {
            return;
        }
    }
}

/// Of an office, today unless a date is given.
pub fn join(sign_in: &SignIn, date: Option<Date>) -> Result<Joined, String> {
    let address = base_of(&with_scheme(&sign_in.address))?;
    let mut config = Agent::config_builder()
        .http_status_as_error(false)
        .max_redirects(0)
        .timeout_connect(Some(NEWS_WITHIN))
        .timeout_global(Some(2 * super::limits::REQUEST_TIME))
        .tls_config(TlsConfig::builder().root_certs(RootCerts::PlatformVerifier).build());
    // A password for the firm's own network is not for a proxy to read.
    if address.starts_with("http:") {
        config = config.proxy(None);
    }
    let ((sender, tidings), (orders, outbox), desk) = (unbounded(), unbounded(), fastrand::u32(..));
    let standing = Mutex::new(Standing { date: Date::default(), desk, run: 0, count: 0, revision: 0 });
    let sign_in = SignIn { address: address.clone(), ..sign_in.clone() };
    let connection = Arc::new(Connection {
        agent: config.build().into(),
        sign_in,
        token: Mutex::default(),
        standing,
        tidings: sender,
    });
    let Welcome { name, role, today, is_office, now, .. } = connection.sign_in().map_err(Trouble::words)?;
    let ahead = now.duration_since(jiff::Timestamp::now());
    let date = date.filter(|_| is_office).unwrap_or(today);
    held(&connection.standing).date = date;
    let first = connection.ask(None).map_err(Trouble::words)?;
    *held(&connection.standing) = Standing { date, desk, run: first.run, count: first.count, revision: first.revision };
    let (client, shared) =
        (Client::named(&client_id(&name, desk)), Shared { address, role, others: Vec::new(), lost: None });
    let (upstream, stored) = Upstream::new(client, shared, *first, (orders, tidings))?;
    let (listener, asker) = (Arc::downgrade(&connection), Arc::downgrade(&connection));
    let links: Linker =
        Arc::new(move |holders, medium| asker.upgrade().ok_or("the desk is closed")?.links(holders, medium));
    let seat = Seat { sign_in: SignIn { name, ..connection.sign_in.clone() }, date, is_office, ahead, links };
    let spawned = std::thread::Builder::new().spawn(move || connection.send_orders(&outbox));
    spawned
        .and_then(|_| std::thread::Builder::new().spawn(move || listen(&listener)))
        .map_err(|error| error.to_string())?;
    Ok(Joined { upstream, stored, seat })
}

#[cfg(test)]
#[test]
fn an_address_with_no_scheme_is_plain_only_on_this_computer() {
    let typed = [" 127.0.0.1:8642", "localhost:1", "[::1]:1", "127.example:1", "cars.example", "http://cars.example"];
    let read = [
        "http://127.0.0.1:8642",
        "http://localhost:1",
        "http://[::1]:1",
        "https://127.example:1",
        "https://cars.example",
        "http://cars.example",
    ];
    assert_eq!(typed.map(with_scheme), read);
}
