use std::io::{BufRead, BufReader};
use std::process::Child;

use serde_json::{Value, json};

use super::{Office, SAMPLE};

struct Serving(Child);

impl Drop for Serving {
    fn drop(&mut self) {
        _ = (self.0.kill(), self.0.wait());
    }
}

/// With what it printed, and its address.
fn serve(office: &Office, args: &str) -> (Serving, String, String) {
    let mut child =
        office.command(&format!("serve {args} --listen 127.0.0.1:0")).env("TMPDIR", office.0.path()).spawn().unwrap();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let said = lines.take_while(|line| !line.starts_with("Ctrl-C")).collect::<Vec<_>>().join("\n");
    let url = said.split_whitespace().find(|word| word.starts_with("http")).unwrap().trim_end_matches('.').into();
    (Serving(child), said, url)
}

fn agent() -> ureq::Agent {
    ureq::Agent::config_builder().proxy(None).build().into()
}

fn get(url: String, key: &str) -> Value {
    let mut response = agent().get(url).header("Authorization", format!("Bearer {key}")).call().unwrap();
    serde_json::from_slice(&response.body_mut().read_to_vec().unwrap()).unwrap()
}

#[test]
fn the_sample_is_shared_live_with_a_sign_in_and_a_link() {
    let office = Office::with(|_| {});
    let (_serving, said, url) = serve(&office, "--sample");
    let after = |start: &str| said.split_once(start).unwrap().1.split_whitespace().next().unwrap();
    let day = &get(format!("{url}/phone/work"), after("/work#"))["days"][0];
    assert!(day["is_live"] == true && day["items"][0]["is_past"] == false, "{day}");
    let credentials =
        json!({"name": after("Name:"), "password": after("Password:"), "version": env!("CARGO_PKG_VERSION")});
    agent().post(format!("{url}/desk/sign-in")).send(credentials.to_string()).unwrap();
}

#[test]
fn a_server_that_is_killed_has_every_booking_that_it_acknowledged() {
    let office = Office::with(|_| {});
    std::fs::copy(SAMPLE, office.0.path().join("day.ron")).unwrap();
    let (key, mut acknowledged) = (office.run("access day.ron link --program site").out.trim().to_owned(), Vec::new());
    for round in 0..4 {
        let (serving, _, url) = serve(&office, "day.ron");
        let all = get(format!("{url}/api/v1/assignments"), &key);
        let (date, ids) =
            (all["date"].as_str().unwrap(), all["bookings"].as_array().unwrap().iter().map(|it| &it["id"]));
        assert_eq!(ids.filter(|id| acknowledged.contains(*id)).count(), acknowledged.len());
        let (sender, answers) = std::sync::mpsc::channel();
        std::thread::scope(|scope| {
            scope.spawn(|| {
                for id in (0..100).map(|nth| format!("K{round}-{nth}")) {
                    let booking = json!({"id": id, "pickup_at": format!("{date}T15:00:00"), "from": {"name": "LIC"}, "to": {"name": "WEST"}});
                    let request = agent().post(format!("{url}/api/v1/bookings")).header("Idempotency-Key", &id);
                    match request.header("Authorization", format!("Bearer {key}")).send(booking.to_string()) {
                        Ok(_) => sender.send(json!(id)).unwrap(),
                        Err(_) => break,
                    }
                }
                drop(sender);
            });
            acknowledged.extend(answers.iter().take(3 + round));
            drop(serving);
        });
        acknowledged.extend(answers);
    }
    assert!(acknowledged.len() >= 18);
}

#[test]
fn access_is_given_listed_and_revoked() {
    let office = Office::with(|_| {});
    assert!(office.run("access day.json add desk --role planner").out.contains("with the password"));
    assert!(office.run("access day.json link --driver D1").err.contains("share it once"));
    drop(serve(&office, "day.json --public https://cars.example"));
    assert!(office.run("access day.json link --driver D1").out.starts_with("https://cars.example/work#"));
    assert!(office.run("access day.json link --driver D9").err.contains("has no driver"));
    assert_eq!(office.run("export day.json -o sheets.pdf --links").code, 0);
    assert!(office.run("access day.json list").out.contains(", until "));
    assert_eq!(office.run("access day.json revoke D1").out, "Ended 2 of D1\n");
    assert!(office.run("serve day.json --listen 0.0.0.0:0").err.contains("plain HTTP"));
}
