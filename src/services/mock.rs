//! A server on loopback for tests, and a small imitation of OSRM to run on it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

use serde_json::{Value, json};
use url::Url;

pub enum Answer {
    Json(u16, Value),
    Text(u16, String),
    /// Sent as it is, before hanging up.
    Raw(&'static str),
    /// Sent as it is, and then nothing until the client gives up.
    Hang(&'static str),
}

pub struct Mock {
    pub address: String,
    asked: Arc<Mutex<Vec<Url>>>,
}

impl Mock {
    /// `answer` gets each request, and how many came before it.
    pub fn new(answer: impl Fn(&Url, usize) -> Answer + Send + Sync + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mock = Self { address: format!("http://{}", listener.local_addr().unwrap()), asked: Arc::default() };
        let (address, asked) = (mock.address.clone(), mock.asked.clone());
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let lines = BufReader::new(&stream).lines().map_while(Result::ok);
                let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
                let Some(target) = head.first().and_then(|line| line.split(' ').nth(1)) else { continue };
                let url = Url::parse(&format!("{address}{target}")).unwrap();
                let before = asked.lock().unwrap().len();
                asked.lock().unwrap().push(url.clone());
                let answer = answer(&url, before);
                thread::spawn(move || send(stream, answer));
            }
        });
        mock
    }

    pub fn asked(&self) -> Vec<Url> {
        self.asked.lock().unwrap().clone()
    }
}

fn send(mut stream: TcpStream, answer: Answer) -> std::io::Result<()> {
    match answer {
        Answer::Json(status, body) => send(stream, Answer::Text(status, body.to_string())),
        Answer::Text(status, body) => {
            write!(stream, "HTTP/1.1 {status} X\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}", body.len())
        }
        Answer::Raw(text) => stream.write_all(text.as_bytes()),
        Answer::Hang(text) => stream.write_all(text.as_bytes()).and_then(|()| stream.read(&mut [0]).map(drop)),
    }
}

pub fn parameter(url: &Url, name: &str) -> Option<String> {
    url.query_pairs().find(|pair| pair.0 == name).map(|pair| pair.1.into_owned())
}

/// The longitudes and latitudes in a request to OSRM.
pub fn coordinates(url: &Url) -> Vec<[f64; 2]> {
    let pairs = url.path().rsplit('/').next().unwrap().split(';').map(|pair| pair.split_once(',').unwrap());
    pairs.map(|(lon, lat)| [lon, lat].map(|degrees| degrees.parse().unwrap())).collect()
}

/// The sources and the destinations.
pub fn ends(url: &Url) -> [Vec<[f64; 2]>; 2] {
    let all = coordinates(url);
    ["sources", "destinations"]
        .map(|name| parameter(url, name).unwrap().split(';').map(|at| all[at.parse::<usize>().unwrap()]).collect())
}

/// Has roads north of 40° N, with an island east of 8° E. A thousandth of a degree of latitude is 100 m, and takes
/// 10 s northwards and 20 s southwards. Every route turns one corner.
pub fn osrm(url: &Url) -> Answer {
    let snaps = |ends: &[[f64; 2]]| -> Vec<Value> {
        ends.iter().map(|at| json!({"distance": if at[1] > 40.0 { 4.2 } else { 5e6 }})).collect()
    };
    if url.path().starts_with("/route/") {
        let ends = coordinates(url);
        let route = json!({"geometry": {"coordinates": [ends[0], [ends[0][0], ends[1][1]], ends[1]]}});
        return Answer::Json(200, json!({"code": "Ok", "routes": [route], "waypoints": snaps(&ends)}));
    }
    let [from, to] = ends(url);
    let table = |north: f64, south: f64| -> Vec<Vec<Option<f64>>> {
        let cell = |a: &[f64; 2], b: &[f64; 2]| {
            ((a[0] > 8.0) == (b[0] > 8.0) || a[1].min(b[1]) < 40.0)
                .then(|| ((b[1] - a[1]) * north).max((a[1] - b[1]) * south))
        };
        from.iter().map(|a| to.iter().map(|b| cell(a, b)).collect()).collect()
    };
    let (distances, durations, sources, destinations) = (table(1e5, 1e5), table(1e4, 2e4), snaps(&from), snaps(&to));
    let body = json!({"code": "Ok", "distances": distances, "durations": durations, "sources": sources, "destinations": destinations});
    Answer::Json(200, body)
}
