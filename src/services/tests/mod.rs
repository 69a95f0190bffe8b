//! The clients against servers on loopback, and what all three do when a server misbehaves.

mod addresses;
mod own_map;
mod roads;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use serde_json::json;
use tempfile::TempDir;

use super::mock::{self, Answer, Mock};
use super::*;
use crate::day::{Day, Place};
use crate::store::Home;

static GO_ON: AtomicBool = AtomicBool::new(false);

struct Office {
    mock: Mock,
    folder: TempDir,
    timeout: Duration,
}

impl Office {
    fn with(answer: impl Fn(&url::Url, usize) -> Answer + Send + Sync + 'static) -> Self {
        Self { mock: Mock::new(answer), folder: tempfile::tempdir().unwrap(), timeout: Duration::from_secs(600) }
    }

    fn server(&self) -> Server {
        Server::at(&self.mock.address).unwrap().impatient(self.timeout)
    }

    fn home(&self) -> Home {
        Home::at(self.folder.path())
    }

    fn osrm(&self) -> Osrm {
        Osrm::new(self.server(), Some(100.0), &self.home())
    }

    fn tables(&self, day: &Day) -> Result<RoadTables, ServiceError> {
        self.osrm().tables(day, &GO_ON, &mut |_| {})
    }

    fn search(&self, dialect: Dialect, address: &str) -> Result<Vec<Candidate>, ServiceError> {
        Geocoder::new(self.server(), dialect, 100.0, &self.home()).search(address, Some([43.73, 7.42]), &GO_ON)
    }

    /// Every file and folder in the cache.
    fn cached(&self) -> Vec<PathBuf> {
        let (mut all, mut next) = (vec![self.home().cache().to_owned()], 0);
        while let Some(path) = all.get(next).cloned() {
            all.extend(std::fs::read_dir(path).into_iter().flatten().map(|entry| entry.unwrap().path()));
            next += 1;
        }
        all
    }

    /// What the table, the route, Photon and Nominatim each make of this server.
    fn errors(&self) -> [String; 4] {
        [
            self.tables(&street(2)).unwrap_err(),
            self.osrm().shape([[43.0, 7.0], [43.1, 7.0]], &GO_ON).unwrap_err(),
            self.search(Dialect::Photon, "Port").unwrap_err(),
            self.search(Dialect::Nominatim, "Port").unwrap_err(),
        ]
        .map(|error| error.to_string())
    }
}

/// Places a thousandth of a degree apart, from south to north.
fn street(count: usize) -> Day {
    let place = |at| Place { id: format!("P{at}"), lat: Some(43.0 + at as f64 / 1e3), lon: Some(7.0), name: "".into() };
    Day { format: 1, timezone: "UTC".into(), places: (0..count).map(place).collect(), ..Day::default() }
}

#[test]
fn each_bad_reply_is_named_and_only_passing_faults_are_tried_again() {
    type Case = (fn() -> Answer, &'static str, usize);
    let cases: [Case; 12] = [
        (|| Answer::Text(200, String::new()), "sent an empty reply", 3),
        (|| Answer::Text(200, "<html>Welcome</html>".into()), "did not answer as", 1),
        (|| Answer::Text(200, "[".repeat(100_000)), "did not answer as", 1),
        (|| Answer::Text(200, " ".repeat(http::MOST_REPLY_BYTES + 1)), "limit of 8 MB", 1),
        (|| Answer::Text(403, String::new()), "denies access", 1),
        (|| Answer::Text(404, "Not found".into()), "HTTP 404", 1),
        (|| Answer::Text(429, String::new()), "too many requests", 3),
        (|| Answer::Text(503, String::new()), "HTTP 503", 3),
        (|| Answer::Raw("HTTP/1.1 429 X\r\nRetry-After: 3600\r\nConnection: close\r\n\r\n"), "wait of 3600 s", 1),
        (|| Answer::Raw("HTTP/1.1 302 X\r\nLocation: /moved\r\nConnection: close\r\n\r\n"), "another address", 1),
        (|| Answer::Raw("HTTP/1.1 200 X\r\nContent-Length: 99\r\n\r\n{"), "cannot be reached", 3),
        (|| Answer::Raw(""), "cannot be reached", 3),
    ];
    for (answer, words, tries) in cases {
        let office = Office::with(move |_, _| answer());
        for error in office.errors() {
            assert!(error.starts_with(&office.mock.address) && error.contains(words), "{words}: {error}");
        }
        assert_eq!(office.mock.asked().len(), 4 * tries, "{words}");
    }
}

#[test]
fn a_server_that_hangs_before_or_within_its_reply_is_given_up_on() {
    for start in ["", "HTTP/1.1 200 X\r\nContent-Length: 99\r\n\r\n{"] {
        let office = Office { timeout: Duration::from_millis(50), ..Office::with(move |_, _| Answer::Hang(start)) };
        for error in office.errors() {
            assert!(error.contains("did not answer within 0.05 s; tried 3 times"), "{error}");
        }
    }
}

#[test]
fn a_cancel_does_not_wait_for_a_hung_server() {
    let cancel = Arc::new(AtomicBool::new(false));
    let pressed = cancel.clone();
    let office = Office::with(move |_, _| {
        pressed.store(true, Ordering::Relaxed);
        Answer::Hang("")
    });
    assert_eq!(office.osrm().tables(&street(2), &cancel, &mut |_| {}).unwrap_err(), ServiceError::Cancelled);
}

#[test]
fn only_a_web_address_names_a_server_and_its_key_is_sent_but_never_shown() {
    for address in ["", "localhost:5000", "file:///maps", "http://"] {
        assert!(matches!(Server::at(address), Err(ServiceError::Address)), "{address}");
    }
    let mut office = Office::with(|_, _| Answer::Text(401, String::new()));
    office.mock.address += "/geo/api/?key=secret";
    assert!(!office.search(Dialect::Photon, "Port").unwrap_err().to_string().contains("secret"));
    let asked = &office.mock.asked()[0];
    assert_eq!((asked.path(), mock::parameter(asked, "key")), ("/geo/api", Some("secret".into())));
}

#[test]
fn a_key_anywhere_in_the_address_is_in_no_message_even_if_the_server_repeats_it() {
    let replies: [fn(String) -> Answer; 3] = [
        |said| Answer::Json(400, json!({"code": "InvalidKey", "message": said})),
        |said| Answer::Json(400, json!({"code": "InvalidKey", "message": "x".repeat(193) + "hush/hush" + &said})),
        |said| Answer::Json(200, json!(said)),
    ];
    for reply in replies {
        let mut office = Office::with(move |url, _| reply(format!("{url} {:?}", mock::parameter(url, "key"))));
        office.mock.address += "/hush1234/geo?key=hush%2Fhush";
        for error in office.errors() {
            assert!(!error.contains("hush"), "{error}");
        }
    }
    assert!(!Server::check("maps.example/?key=hush").unwrap_err().to_string().contains("hush"));
}

#[test]
fn a_key_is_nowhere_in_the_cache() {
    let mut office = Office::with(|url, _| mock::osrm(url));
    office.mock.address += "/hush1234?key=hush5678";
    office.tables(&street(2)).unwrap();
    assert!(office.cached().iter().any(|path| path.is_file()));
    for path in office.cached() {
        let bytes = std::fs::read(&path).unwrap_or_default();
        assert!(!format!("{path:?}{}", String::from_utf8_lossy(&bytes)).contains("hush"));
    }
}
