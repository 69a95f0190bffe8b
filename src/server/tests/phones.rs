use super::*;
use crate::live::Concern;
use crate::server::positions::Fix;

struct Phone<'a> {
    firm: &'a Firm,
    key: String,
    number: u64,
}

impl<'a> Phone<'a> {
    fn of(firm: &'a Firm, driver: &str) -> Self {
        Self { firm, key: firm.key(Holder::Driver(driver.into())), number: 0 }
    }

    fn work(&self) -> Value {
        self.firm.get(&self.key, "/phone/work")["days"][0].clone()
    }

    fn jobs(&self, field: &str) -> Vec<Value> {
        self.work()["items"].as_array().unwrap().iter().map(|job| job[field].clone()).collect()
    }

    fn send(&mut self, path: &str, mut message: Value, what: Value) -> u16 {
        self.number += 1;
        (message["phone"], message["number"], message["date"]) = (json!(1), json!(self.number), json!("2026-03-10"));
        message.as_object_mut().unwrap().extend(what.as_object().unwrap().clone());
        self.firm.ask(&self.key, &format!("POST {path}"), &message).0
    }

    fn tap(&mut self, what: Value) -> u16 {
        self.send("/phone/tap", json!({"age_s": 0}), what)
    }

    fn reply(&mut self, what: Value) {
        assert_eq!(
            self.send("/phone/reply", json!({"age_s": 0, "accepts": [], "declines": [], "lets_go": []}), what),
            200
        );
    }

    fn accept_all(&mut self) {
        let accepts = self
            .jobs("id")
            .into_iter()
            .zip(self.jobs("digest"))
            .map(|(ride, digest)| json!({"ride": ride, "digest": digest}));
        self.reply(json!({"accepts": accepts.collect::<Vec<_>>(), "lets_go": self.work()["gone"]}));
    }
}

fn concern(firm: &Firm, ride: &str) -> Option<Concern> {
    let queue = firm.visit(|session| session.state().live().unwrap().attention());
    queue.into_iter().find(|it| it.ride == ride).map(|it| it.concern)
}

#[test]
fn a_link_shows_and_changes_only_its_own_work_and_no_draft() {
    let firm = Firm::of(&planned_day());
    let mut phone = Phone::of(&firm, "D2");
    assert!(phone.jobs("id").is_empty() && phone.work()["is_ready"] == false);
    firm.apply(Change::GoLive);
    assert_eq!(phone.jobs("passenger"), ["Third"]);
    assert!(!phone.work().to_string().contains("R1"));
    assert_eq!(phone.tap(json!({"tap": "no_show", "ride": "R1"})), 409);
    phone.reply(json!({"declines": ["R1"]}));
    assert!(firm.day().replies.iter().all(|it| it.declined.is_empty()) && firm.taker_of("R1").is_some());

    let mut contractor = Phone { firm: &firm, key: firm.key(Holder::Contractor("Metro".into())), number: 0 };
    assert_eq!(contractor.jobs("id"), ["R4"]);
    contractor.reply(json!({"declines": ["R4"]}));
    assert_eq!(concern(&firm, "R4"), Some(Concern::Declined));
}

#[test]
fn a_change_stands_out_until_it_is_acknowledged() {
    let firm = Firm::live();
    let [mut first, mut second] = ["D1", "D2"].map(|driver| Phone::of(&firm, driver));
    first.accept_all();
    second.accept_all();
    assert_eq!(first.jobs("acceptance"), ["accepted", "accepted"]);
    firm.apply(give("R2", "D2"));
    assert_eq!(
        (&first.work()["gone"], second.jobs("acceptance")),
        (&json!(["R2"]), vec![json!("accepted"), json!("new")])
    );

    firm.set_clock(690);
    firm.apply(Change::Clock);
    assert_eq!(concern(&firm, "R2"), Some(Concern::Unseen));
    first.accept_all();
    second.accept_all();
    assert!(first.work()["gone"] == json!([]) && concern(&firm, "R2") != Some(Concern::Unseen));
}

#[test]
fn a_tap_counts_once_at_its_own_time_and_can_be_taken_back() {
    let firm = Firm::live();
    let mut phone = Phone::of(&firm, "D1");
    firm.set_clock(555);
    let tap = json!({"tap": "picked_up", "ride": "R1", "age_s": 600});
    for _ in 0..2 {
        phone.number = 0;
        assert_eq!(phone.tap(tap.clone()), 200);
    }
    let of_phone =
        firm.visit(|it| it.history().entries.iter().filter(|it| it.operation.by == "D1").cloned().collect::<Vec<_>>());
    assert_eq!(of_phone.iter().map(|it| it.operation.at.local.to_string()).collect::<Vec<_>>(), [at(545)]);

    assert_eq!(phone.tap(json!({"tap": "dropped_off", "ride": "R1"})), 200);
    assert_eq!(phone.jobs("progress")[0], "dropped_off");
    assert_eq!(phone.tap(json!({"tap": "undo", "of": 2})), 200);
    assert_eq!(phone.jobs("progress")[0], "picked_up");
    assert_eq!(Phone::of(&firm, "D2").tap(json!({"tap": "undo", "of": 1})), 409);
}

#[test]
fn positions_come_in_both_forms_of_osmand_and_count_only_on_shift() {
    let firm = Firm::live();
    let key = firm.key(Holder::Tracker("D1".into()));
    let message = json!({"device_id": key, "location": {"coords": {"latitude": 50.01, "longitude": 6.0}}}).to_string();
    let fields = format!("id={key}&lat=50.01&lon=6.0&speed=3");
    let all = || {
        let by_query = |method: &str| firm.send(&format!("{method} /osmand?{fields}"), &[], "");
        let sent = [
            by_query("GET"),
            by_query("POST"),
            firm.send("POST /osmand", &[], &fields),
            firm.send("POST /osmand", &[], &message),
        ];
        sent.map(|(status, answer)| (status, answer["is_taken"] == true))
    };
    assert_eq!(all(), [(200, false); 4]);
    firm.set_clock(535);
    assert_eq!(all(), [(200, true); 4]);
    assert_eq!(firm.send(&format!("GET /osmand?id={key}&lat=95&lon=NaN"), &[], "").0, 422);

    let moment = "2026-03-10T08:55:00Z".parse().ok();
    for time in ["1773132900", "1773132900000", "2026-03-10T08:55:00.000Z", "2026-03-10 08:55:00"] {
        assert_eq!(Fix::read(&format!("timestamp={time}"), b"").at, moment, "{time}");
    }
}

#[test]
fn a_passenger_sees_the_car_and_its_time_and_nobody_else() {
    let firm = Firm::live();
    let program = firm.key(Holder::Program("site".into()));
    let link = firm.ask(&program, "POST /api/v1/bookings/R1/link", &Value::Null).1["link"].as_str().unwrap().to_owned();
    let key = link.split_once("/ride#").unwrap().1;
    let ride = firm.get(key, "/phone/ride");
    assert_eq!(
        [&ride["state"], &ride["expected"], &ride["minutes"]],
        [&json!("planned"), &json!("09:00"), &json!(60.0)]
    );
    assert!(ride["car"].is_string() && !ride.to_string().contains("First"));

    firm.set_clock(538);
    let mut phone = Phone::of(&firm, "D1");
    firm.ask(&phone.key, "POST /phone/position", &json!({"lat": 50.01, "lon": 6.0, "age_s": 0}));
    assert_eq!(firm.get(key, "/phone/ride")["km_away"], 1.1);
    firm.set_clock(550);
    assert_eq!(phone.tap(json!({"tap": "dropped_off", "ride": "R1"})), 200);
    assert!(firm.get(key, "/phone/ride")["car"].is_null());
    let lasts = Admissions::read(&firm.file).unwrap().grants[1].expires.unwrap().duration_since(jiff::Timestamp::now());
    assert_eq!((lasts.as_mins() + 30) / 60, 5, "an hour to go, and four after");
    firm.set_clock(800);
    assert_eq!(firm.ask(&program, "POST /api/v1/bookings/R1/link", &Value::Null).0, 404);
}

#[test]
fn a_calendar_feed_has_the_drivers_own_work() {
    let firm = Firm::live();
    let link = firm.ask(&Phone::of(&firm, "D1").key, "POST /phone/calendar", &json!({})).1["link"].clone();
    let feed = firm.get("", link.as_str().unwrap().strip_prefix(&firm.url).unwrap());
    let feed = feed.as_str().unwrap();
    assert!(feed.starts_with("BEGIN:VCALENDAR") && feed.contains("Second") && !feed.contains("Third"), "{feed}");
}
