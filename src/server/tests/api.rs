use std::collections::BTreeSet;
use std::io::BufRead;

use super::*;
use crate::clerk::tests::{TUESDAY, small_office};

fn asked(minutes: i64) -> Value {
    json!({"pickup_at": at(minutes), "from": {"name": "B"}, "to": {"name": "Station", "lat": 50.05, "lon": 6.01}, "passenger": "Fifth"})
}

impl Firm {
    fn once(&self, key: &str, what: &str, once: &str, body: &Value) -> (u16, Value) {
        self.send(what, &[("Authorization", &format!("Bearer {key}")), ("Idempotency-Key", once)], &body.to_string())
    }
}

#[test]
fn the_description_has_just_the_routes_that_there_are() {
    let described = Firm::of(&planned_day()).get("", "/api/v1/openapi.json");
    let operations = described["paths"].as_object().unwrap().iter().flat_map(|(path, item)| {
        let methods = item.as_object().unwrap().keys().filter(|key| *key != "parameters");
        methods.map(move |method| format!("{} {path}", method.to_uppercase()))
    });
    let routes = crate::server::routes::all().into_iter().filter(|it| it.path.starts_with("/api/"));
    assert_eq!(operations.collect::<BTreeSet<_>>(), routes.map(|it| format!("{} {}", it.method, it.path)).collect());
}

#[test]
fn a_booking_is_added_changed_and_cancelled_once_for_each_key() {
    for (mut firm, status) in [(Firm::of(&planned_day()), "unassigned"), (Firm::live(), "assigned")] {
        let key = firm.key(Holder::Program("site".into()));
        let (code, booked) = firm.once(&key, "POST /api/v1/bookings", "1", &asked(900));
        assert_eq!((code, &booked["status"]), (201, &json!(status)), "{booked}");
        firm.stop();
        firm.start();
        let again = firm.once(&key, "POST /api/v1/bookings", "1", &asked(900)).1;
        assert_eq!([&again["id"], &again["revision"]], [&booked["id"], &booked["revision"]]);
        assert_eq!(firm.once(&key, "POST /api/v1/bookings", "1", &asked(960)).0, 422);
        assert_eq!(firm.ask(&key, "POST /api/v1/bookings", &asked(960)).0, 400);
        assert_eq!(firm.get(&key, "/api/v1/assignments")["bookings"].as_array().unwrap().len(), 5);

        let path = format!("/api/v1/bookings/{}", booked["id"].as_str().unwrap());
        for once in ["2", "3"] {
            let (code, changed) = firm.once(&key, &format!("PUT {path}"), once, &asked(960));
            assert_eq!(code, 200, "{changed}");
        }
        assert_eq!(firm.day().rides[4].pickup_time().unwrap().local.to_string(), at(960));
        for _ in 0..2 {
            assert_eq!(firm.once(&key, &format!("DELETE {path}"), "4", &Value::Null).1["status"], "cancelled");
        }
        assert_eq!((firm.once(&key, &format!("DELETE {path}"), "5", &Value::Null).0, firm.day().rides.len()), (404, 4));
    }
}

#[test]
fn a_bad_booking_is_refused_with_its_field() {
    let firm = Firm::live();
    let key = firm.key(Holder::Program("site".into()));
    let wrong = [
        ("seats", json!("two"), "seats"),
        ("pickup", json!(1), "unknown field"),
        ("from", json!({"name": "Nowhere"}), "from: \"Nowhere\" is not a known place"),
        ("to", json!({"lat": 91, "lon": 0}), "to: that is no place"),
        ("pickup_at", json!("2026-04-10T09:00:00"), "not on 2026-03-10"),
        ("id", json!("R1"), "R1 already"),
    ];
    for (field, value, words) in wrong {
        let mut booking = asked(900);
        booking[field] = value;
        let (code, answer) = firm.once(&key, "POST /api/v1/bookings", field, &booking);
        assert!((400..500).contains(&code) && answer["error"].as_str().unwrap().contains(words), "{code} {answer}");
    }
    assert_eq!(firm.day().rides.len(), 4);
}

#[test]
fn a_quote_says_who_could_take_a_ride_and_books_nothing() {
    for firm in [Firm::of(&planned_day()), Firm::live()] {
        let key = firm.key(Holder::Program("site".into()));
        // D1 is paid between 09:00 and 12:00 anyway, and the cars cost nothing.
        let takers = firm.ask(&key, "POST /api/v1/quotes", &asked(630)).1["takers"].clone();
        assert_eq!((&takers[0]["driver"], &takers[0]["cost"]), (&json!("D1"), &json!(0.0)), "{takers}");
        assert_eq!((&takers[3]["contractor"], &takers[3]["cost"]), (&json!("Metro"), &json!(200.0)), "{takers}");
        assert_eq!(firm.day().rides.len(), 4);
    }
}

#[test]
fn a_stream_goes_on_from_where_its_reader_was() {
    let firm = Firm::of(&planned_day());
    let key = firm.key(Holder::Program("site".into()));
    firm.apply(give("R2", "D2"));
    firm.apply(give("R2", "D3"));
    let request = agent().get(format!("{}/api/v1/changes", firm.url)).header("Authorization", format!("Bearer {key}"));
    let stream =
        std::io::BufReader::new(request.header("Last-Event-ID", "1").call().unwrap().into_body().into_reader());
    let mut changes =
        stream.lines().filter_map(|line| serde_json::from_str::<Value>(line.unwrap().strip_prefix("data: ")?).ok());
    assert_eq!(changes.next().unwrap()["moves"], json!([{"booking": "R2", "from": "D2", "to": "D3"}]));
    firm.apply(give("R2", "D1"));
    assert_eq!(changes.next().unwrap()["revision"], 3);
}

#[test]
fn in_an_office_a_booking_finds_its_date() {
    let (folder, clerk) = small_office();
    let firm = Firm::on(folder, clerk.office.path().into());
    let (key, mut booking) = (firm.key(Holder::Program("site".into())), asked(2 * 1440 + 600));
    booking["from"] = json!({"name": "Garage"});
    assert_eq!(firm.once(&key, "POST /api/v1/bookings", "1", &booking).1["date"], "2026-03-12");
    assert_eq!(clerk.office.day(crate::office::days_after(TUESDAY, 2)).unwrap().day.rides[0].passenger, "Fifth");
}
