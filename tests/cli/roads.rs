//! `runsheet roads`, against a server on loopback.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;

use super::*;

/// Answers one request, and returns its address.
fn answering(status: u16, body: Value) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        let (mut stream, body) = (listener.accept().unwrap().0, body.to_string());
        BufReader::new(&stream).lines().map_while(Result::ok).take_while(|line| !line.is_empty()).for_each(drop);
        write!(stream, "HTTP/1.1 {status} X\r\nContent-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    });
    address
}

#[test]
fn roads_writes_the_tables_fits_the_plan_and_names_a_far_place() {
    let office = Office::with(|_| {});
    let day: Value = serde_json::from_str(&office.text("day.json")).unwrap();
    let count = day["places"].as_array().unwrap().len();
    let ends: Vec<_> = (0..count).map(|at| json!({"distance": if at == 1 { 900 } else { 3 }})).collect();
    let table = |cell: f64| vec![vec![cell; count]; count];
    let reply = json!({"code": "Ok", "durations": table(299.6), "distances": table(2000.0), "sources": ends, "destinations": ends});
    let line = format!("roads day.json --osrm {} -o out.json", answering(200, reply));

    let summary = office.summary(&line);
    assert_eq!(
        (&summary["fetched"], &summary["suspects"][0]["place"]),
        (&json!(count * count), &day["places"][1]["id"])
    );
    let out: Value = serde_json::from_str(&office.text("out.json")).unwrap();
    assert_eq!(out["travel"]["matrix"]["seconds"][0][2].as_f64(), Some(300.0));
    assert_eq!(office.summary("check out.json")["faults"], json!([]));

    let again = office.run(&line);
    assert!(again.out.contains("Ways fetched: 0;") && again.err.contains("is 900 m from"), "{}", again.err);
}

#[test]
fn roads_writes_nothing_without_a_good_answer() {
    let office = Office::with(|_| {});
    let refusing = answering(400, json!({"code": "InvalidQuery", "message": "Malformed"}));
    for (server, words) in [
        (refusing.as_str(), "Malformed (InvalidQuery)"),
        ("osrm", "not a server’s address"),
        ("osrm --rate 0", "from 0.01 to 100"),
    ] {
        let ran = office.run(&format!("roads day.json --osrm {server} -o out.json"));
        assert!(ran.code == 2 && ran.err.contains(words), "{}", ran.err);
        assert!(!office.0.path().join("out.json").exists());
    }
}
