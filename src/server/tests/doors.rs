use std::io::{Read, Write};

use super::*;
use crate::server::{limits, routes};

fn sign_in(firm: &Firm, name: &str, password: &str) -> (u16, Value) {
    firm.ask(
        "",
        "POST /desk/sign-in",
        &json!({"name": name, "password": password, "version": env!("CARGO_PKG_VERSION")}),
    )
}

#[test]
fn every_route_is_for_its_own_callers_and_nobody_else() {
    let (firm, date) = (Firm::live(), jiff::civil::date(2026, 3, 10));
    let mut callers = vec![("nobody", String::new()), ("guesser", "A".repeat(32))];
    for role in Role::ALL {
        firm.account(role.label(), role);
        callers.push((role.label(), sign_in(&firm, role.label(), PASSWORD).1["token"].as_str().unwrap().into()));
    }
    let id = || "D1".to_owned();
    let holders = [
        Holder::Driver(id()),
        Holder::Driver("D2".into()),
        Holder::Contractor("Metro".into()),
        Holder::Passenger { ride: "R1".into(), date },
        Holder::Calendar(id()),
        Holder::Tracker(id()),
        Holder::Program("site".into()),
    ];
    callers.extend(holders.map(|holder| (holder.kind(), firm.key(holder))));
    callers.push(("revoked", firm.key(Holder::Driver("D3".into()))));
    Admissions::change(&firm.file, |all| Ok(all.revoke("D3"))).unwrap();

    // Stated here once more, so that a wrong gate in the table of routes cannot vouch for itself.
    let admitted = |path: &str| match path {
        "/desk/sign-in" | "/api/v1/openapi.json" => None,
        "/desk/links" => Some("planner dispatcher supervisor"),
        "/desk/news" | "/desk/order" => Some("planner dispatcher supervisor viewer"),
        "/phone/work" | "/phone/reply" => Some("driver contractor"),
        "/phone/tap" | "/phone/position" | "/phone/calendar" => Some("driver"),
        "/phone/ride" => Some("passenger"),
        "/calendar.ics" => Some("calendar"),
        "/osmand" => Some("tracker"),
        api if api.starts_with("/api/v1/") => Some("program"),
        file => {
            assert_eq!(file.matches('/').count(), 1, "{file} is a new route");
            None
        }
    };
    for route in routes::all() {
        for (who, key) in &callers {
            let what = format!("{} {}?key={key}&id={key}", route.method, route.path.replace("{id}", "R9"));
            let (status, answer) = firm.ask(key, &what, &Value::Null);
            let is_admitted = admitted(route.path).is_none_or(|all| all.split(' ').any(|it| it == *who));
            assert_eq!(![401, 403].contains(&status), is_admitted, "{who}: {what} gave {status} {answer}");
            let is_open = admitted(route.path).is_none() || !is_admitted;
            assert!(status < 500 && !(is_open && answer.to_string().contains("Second")), "{who}: {what}: {answer}");
        }
    }
    assert_eq!(firm.ask(&callers[4].1, "GET /day.json", &Value::Null).0, 404);
}

#[test]
fn a_role_does_only_its_own_work() {
    let firm = Firm::of(&planned_day());
    let [mut planner, mut dispatcher, mut supervisor, mut viewer] = Role::ALL.map(|role| firm.desk(role.label(), role));
    assert_eq!(viewer.apply(give("R2", "D3")), "A viewer can only look.");
    assert!(dispatcher.apply(Change::Approve { note: String::new() }).contains("a planner or a supervisor"));
    assert!(planner.apply(Change::GoLive).contains("dispatchers and supervisors"));
    assert!(supervisor.apply(Change::Follow { path: Some("events.jsonl".into()) }).contains("follows no file"));
    assert_eq!(firm.visit(|session| session.revision()), 0);

    planner.apply(Change::Approve { note: String::new() });
    dispatcher.apply(Change::GoLive);
    assert!(planner.apply(give("R2", "D3")).contains("dispatchers and supervisors"));
    let signed = firm.visit(|it| it.history().entries.iter().map(|it| it.operation.by.clone()).collect::<Vec<_>>());
    assert_eq!(signed[..2], ["planner", "dispatcher"], "whatever name a desk sends");
}

#[test]
fn a_desk_makes_links_but_no_keys() {
    let firm = Firm::live();
    firm.account("desk", Role::Dispatcher);
    let token = sign_in(&firm, "desk", PASSWORD).1["token"].as_str().unwrap().to_owned();
    assert_eq!(firm.ask(&token, "POST /desk/links", &json!([[{"program": "mine"}], "message"])).0, 403);
    let links = firm.ask(&token, "POST /desk/links", &json!([[{"driver": "D2"}], "paper"])).1;
    let key = links[0].as_str().unwrap().strip_prefix(&format!("{}/work#", firm.url)).unwrap();
    assert_eq!(firm.get(key, "/phone/work")["name"], "D2");
    assert!(Admissions::read(&firm.file).unwrap().grants[0].expires.is_some());
}

#[test]
fn no_secret_is_kept_and_guessing_is_slowed() {
    let firm = Firm::live();
    assert_eq!(sign_in(&firm, "admin", "admin").0, 401, "there is no account to begin with");
    firm.account("desk", Role::Dispatcher);
    let (key, token) = (firm.key(Holder::Driver("D1".into())), sign_in(&firm, "Desk", PASSWORD).1["token"].clone());
    firm.get(&key, "/phone/work");
    for file in std::fs::read_dir(&firm.folder).unwrap().flatten().filter(|it| it.path().is_file()) {
        let text = String::from_utf8_lossy(&std::fs::read(file.path()).unwrap()).into_owned();
        assert!([PASSWORD, &key, token.as_str().unwrap()].iter().all(|it| !text.contains(it)), "{file:?}");
    }
    let refused = (0..30).map(|_| sign_in(&firm, "desk", "a wrong password").0).find(|status| *status != 401);
    assert_eq!(refused, Some(429));

    Admissions::change(&firm.file, |all| Ok(all.revoke("desk"))).unwrap();
    assert_eq!(firm.ask(token.as_str().unwrap(), "GET /desk/news", &Value::Null).0, 401);
    let past = Some(jiff::Timestamp::now() - jiff::SignedDuration::from_secs(1));
    let expired = Admissions::change(&firm.file, |all| all.grant(Holder::Driver("D1".into()), past)).unwrap();
    assert_eq!(firm.ask(&expired, "GET /phone/work", &Value::Null).0, 401);
}

#[test]
fn bodies_and_rates_have_limits() {
    let firm = Firm::live();
    let key = firm.key(Holder::Driver("D1".into()));
    assert_eq!(firm.ask(&key, "POST /phone/tap", &json!("x".repeat(limits::BODY_BYTES))).0, 413);
    let nested = "[".repeat(20_000);
    assert_eq!(firm.send("POST /phone/tap", &[("Authorization", &format!("Bearer {key}"))], &nested).0, 400);
    assert!((0..2_000).any(|_| firm.ask(&key, "POST /phone/tap", &Value::Null).0 == 429));
    firm.get(&firm.key(Holder::Driver("D2".into())), "/phone/work");
}

#[test]
fn plain_http_beyond_loopback_needs_a_yes() {
    let mut firm = Firm::of(&planned_day());
    firm.stop();
    let listening = Listening { address: "0.0.0.0:0".parse().unwrap(), ..Listening::default() };
    let refusal = Server::start(&firm.file, &listening, firm.means(), false).err().unwrap();
    assert!(refusal.contains("Give a certificate"), "{refusal}");
}

#[test]
fn with_a_certificate_it_speaks_tls_and_nothing_else() {
    let mut firm = Firm::of(&planned_day());
    firm.stop();
    let made = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=localhost -keyout key.pem -out cert.pem \
                -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE";
    let openssl =
        std::process::Command::new("openssl").args(made.split_whitespace()).current_dir(&firm.folder).output();
    assert!(openssl.unwrap().status.success());
    let [certificate, key] = ["cert.pem", "key.pem"].map(|name| firm.folder.path().join(name));
    let with = |tls| Listening { address: "127.0.0.1:0".parse().unwrap(), tls: Some(tls), ..Listening::default() };
    let swapped = Server::start(&firm.file, &with([key.clone(), certificate.clone()]), firm.means(), false);
    assert!(swapped.err().unwrap().contains("key.pem: is no certificate"));

    let server = Server::start(&firm.file, &with([certificate.clone(), key]), firm.means(), false).unwrap();
    let root = ureq::tls::Certificate::from_pem(&std::fs::read(certificate).unwrap()).unwrap();
    let tls = ureq::tls::TlsConfig::builder().root_certs([root].into()).build();
    let agent: ureq::Agent = ureq::Agent::config_builder().proxy(None).tls_config(tls).build().into();
    let page = agent.get(format!("{}/work", server.url)).call().unwrap();
    assert!(page.headers()["content-security-policy"].to_str().unwrap().starts_with("default-src 'none'"));

    let (mut plain, mut answer) = (std::net::TcpStream::connect(&server.url["https://".len()..]).unwrap(), Vec::new());
    plain.write_all(b"GET /work HTTP/1.1\r\nHost: localhost\r\n\r\n").unwrap();
    _ = plain.read_to_end(&mut answer);
    assert!(!answer.starts_with(b"HTTP"));
}
